"""Reads the market that a command line names, and shows how it was understood."""

from argparse import Namespace
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, repeat
from typing import TYPE_CHECKING

from checkers.checking import require_whole
from fttc_cli.console import Console
from fttc_exact import Market
from fttc_exact.errors import InputError, located, quoted
from fttc_exact.formats import market_and_reading
from fttc_exact.model.limits import NOTHING, Limit
from fttc_exact.model.seating import people
from fttc_exact.model.wording import counted, listed, printable, ranking_text, short_amount
from fttc_exact.views.blocks import Block, Heading, Lines, Table, Text, size
from fttc_exact.views.result import Json

if TYPE_CHECKING:
    from fttc_exact.formats.plans.reading import Reading

_FIRST_AGENTS = 5
_FIRST_RULES = 8
_FIRST_ROWS = 3
_FIRST_HOUSES = 8
_COLUMNS_ABREAST = 5
_WIDEST_CELL = 20


@dataclass(frozen=True)
class Understanding:
    """A market, and for a table how it was read. `full` shows every agent and house."""

    file: str
    market: Market
    reading: "Reading | None"
    full: bool

    def outline(self) -> Iterator[Block]:
        """The layout and why, the agents' column, the houses, what is left out, some agents."""
        market = self.market
        yield Heading(f"{self.file}: {size(market)}")
        yield Lines([f"{label:<10}{text}" for label, text in self._facts()])
        yield Text("")
        yield from self._first_rows()
        shown = market.agents if self.full else market.agents[:_FIRST_AGENTS]
        header = ["agent", "prefers", *["unacceptable"] * bool(market.unacceptable)]
        rows = [[i, ranking_text(market.preferences[i]), listed(self._refused(i))] for i in shown]
        yield Table(header, [row[: len(header)] for row in rows], whole=True)
        if rest := len(market.agents) - len(shown):
            yield Text(f"... and {counted(rest, 'more agent')}; --full shows them")

    def account(self) -> list[str]:
        """The same in a few sentences, for an organiser."""
        market, reading = self.market, self.reading
        houses = {house: units for house, units in market.supply.items() if house != NOTHING}
        named = f", named by {reading.agents_from}" if reading else ""
        sentences = [
            f"{printable(self.file)} has {counted(len(people(market)), 'agent')}{named}, and "
            f"{counted(len(houses), 'house')} with {short_amount(sum(houses.values()))} seats."
        ]
        if reading:
            sentences.append(f"It is read as {reading.layout}: {printable(reading.job.why)}.")
        if reading and (
            unread := [quoted(c.name) for c, why in reading.job.left_out.items() if why]
        ):
            sentences.append(f"Left out: {listed(unread)}.")
        if silent := [agent for agent, classes in market.listed.items() if not classes]:
            sentences.append(f"No house was asked for by {listed(silent)}.")
        return sentences

    def to_dict(self) -> Json:
        """The market file, which says what each agent finds unacceptable."""
        form = self.market.to_dict()
        for agent in self.market.unacceptable:
            form["agents"][agent]["unacceptable"] = self._refused(agent)
        for agent, classes in self.market.listed.items():
            form["agents"][agent]["listed"] = classes
        return form

    def _first_rows(self) -> Iterator[Block]:
        """The top of the table, with each column's role above it, a few columns at a time."""
        if self.reading is None:
            return
        table, roles = self.reading.job.table, self.reading.job.plan.roles()
        houses = [column for column in table.columns if roles[column.index].startswith("house")]
        hidden = set() if self.full else set(houses[_FIRST_HOUSES:])
        columns = [column for column in table.columns if column not in hidden]
        for start in range(0, len(columns), _COLUMNS_ABREAST):
            part = columns[start : start + _COLUMNS_ABREAST]
            rows: list[Sequence[str]] = [[c.heading for c in part]] * bool(table.frame.heading_rows)
            rows += zip(*(column.cells[:_FIRST_ROWS] for column in part), strict=True)
            header = [_cut(roles[column.index]) for column in part]
            yield Table(header, [list(map(_cut, row)) for row in rows], whole=True)
            yield Text("")
        if hidden:
            yield from (Text(f"... and {counted(len(hidden), 'more column')} of houses"), Text(""))

    def _facts(self) -> Iterator[tuple[str, str]]:
        if self.reading:
            yield "layout", self.reading.layout
            yield "why", self.reading.job.why
            yield "agents", f"named by {self.reading.agents_from}"
        houses = [
            house if units == 1 else f"{house} ({short_amount(units)})"
            for house, units in self.market.supply.items()
        ]
        yield "houses", ", ".join(houses) if self.full else listed(houses)
        for k, (column, why) in enumerate(
            self.reading.job.left_out.items() if self.reading else ()
        ):
            yield "" if k else "left out", f"{quoted(column.name)}: {why or 'as the flags say'}"
        yield from self._some("limits", [_limit_text(limit) for limit in self.market.limits])
        yield from self._some("priority", list(self._priorities()))

    def _some(self, label: str, lines: list[str]) -> Iterator[tuple[str, str]]:
        shown = lines if self.full else lines[:_FIRST_RULES]
        if rest := len(lines) - len(shown):
            shown.append(f"... and {rest:,} more; --full shows them")
        return zip(chain([label], repeat("")), shown, strict=False)

    def _priorities(self) -> Iterator[str]:
        """A line for each ranking of the agents, with the houses that have it."""
        alike: dict[int, list[str]] = {}
        for house, ranking in self.market.priorities.items():
            alike.setdefault(id(ranking), []).append(house)
        for houses in alike.values():
            yield f"{listed(houses)}: {ranking_text(self.market.priorities[houses[0]], 70)}"

    def _refused(self, agent: str) -> list[str]:
        refused = self.market.unacceptable.get(agent, ())
        return [house for house in self.market.houses if house in refused]


def _cut(cell: str) -> str:
    text = printable(" ".join(cell[:1000].split()))
    return text if len(text) <= _WIDEST_CELL else f"{text[: _WIDEST_CELL - 3]}..."


def _limit_text(limit: Limit) -> str:
    return f"{printable(limit.name)} ({limit})" if limit.name else str(limit)


def read(args: Namespace, console: Console) -> int:
    understood = _understood(args)
    if args.save_plan is not None:
        from fttc_exact.formats.plans.saved_plans import write_plan

        if understood.reading is None:
            raise InputError("--save-plan is for tables only", file=args.market)
        write_plan(args.save_plan, understood.reading.job.plan)
        console.note(f"wrote {args.save_plan}")
    return console.present(understood)


def load_market(args: Namespace) -> Market:
    """The market that the flags describe."""
    market = _understood(args).market
    if getattr(args, "whole", False) and not market.limits:
        with located(file=args.market):
            require_whole(market.endowment, "owns")
    return market


def load_form(args: Namespace) -> Understanding:
    """The same for an organiser: with seats, and with any minimums that the supply has."""
    if args.endow != "seat":
        raise InputError(f"a list of seats is made with --endow seat, not with {args.endow}")
    return _understood(args, finds_minimum=True)


def _understood(args: Namespace, finds_minimum: bool = False) -> Understanding:
    flags = vars(args) | {"finds_minimum": finds_minimum}
    market, reading = market_and_reading(args.market, flags)
    return Understanding(args.market, market, reading, getattr(args, "full", False))
