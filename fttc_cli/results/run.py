"""The result of `fttc run` and `fttc check`: a report, and what was asked for beside it."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from checkers.report import Report
from checkers.verdict import Check, checks_form, given_in
from fttc_exact.model.endow import UNASSIGNED
from fttc_exact.model.market import Market
from fttc_exact.model.shuffle import shuffle_form
from fttc_exact.views.blocks import (
    Block,
    Heading,
    Matrix,
    Overview,
    Section,
    Table,
    Text,
    Trace,
    market_table,
)
from fttc_exact.views.result import Json, Rows
from fttc_exact.views.seats import seat_table, seats_text

ON_CHANCES = "Verdicts on the chances, before the draw"

_MOST_AGENTS_AT_A_GLANCE = 30


class Draw(NamedTuple):
    """Whole seats, with the verdicts that are about them."""

    seed: int
    report: Report


class Run(NamedTuple):
    """`order` lists the agents as their file did. With `as_list`, the main table is of seats."""

    report: Report
    order: Sequence[str] = ()
    as_list: bool = False
    shuffle: int | None = None
    draw: Draw | None = None
    trace: Trace | None = None
    remarks: Sequence[str] = ()

    def heading(self) -> Iterator[Block]:
        """What was checked."""
        yield from self.report.heading()
        sentences = []
        if self.as_list and UNASSIGNED in self.report.assignment:
            sentences.append(f"One of the agents, {UNASSIGNED}, stands for the empty seats.")
        if self.shuffle is not None:
            sentences.append(f"Ties are broken in the order that --shuffle {self.shuffle} gives.")
        if sentences:
            yield from (Text(" ".join(sentences)), Text(""))

    def seats(self) -> Table:
        """Who gets what: the drawn seats, if there are any."""
        final = (self.draw or self).report
        return seat_table(final.market, final.assignment, self.order)

    def drawn(self) -> Iterator[Block]:
        """The draw, if there is one."""
        if self.draw:
            seats, title = self.draw.report, f"The draw with --seed {self.draw.seed}"
            yield seats.verdicts(caption="Verdicts on the drawn seats")
            yield Overview(title, seats.market, seats.assignment, self.seats(), printed=True)
            yield Text(seats_text(seats.market, seats.assignment))

    def outline(self) -> Iterator[Block]:
        report, market = self.report, self.report.market
        yield from self.heading()
        yield report.verdicts(caption=ON_CHANCES if self.draw else "")
        yield from self.drawn()
        overview = Overview("Who gets what", market, report.assignment, self.seats())
        # In a small market the witnesses and the matrix say more than a summary does.
        leads = self.as_list or len(market.agents) > _MOST_AGENTS_AT_A_GLANCE
        if leads and not self.draw:
            yield overview
        for remark in self.remarks:
            yield from (Text(""), Text(remark))
        yield from report.shares("Chances" if self.draw else "Assignment")
        if not leads:
            yield overview
        yield Matrix("Endowment", market, market.endowment)
        yield Section("Preferences", [market_table(market)])
        if self.trace:
            yield self.trace

    def tables(self) -> Mapping[str, Rows]:
        tables = self.report.tables()
        if not self.as_list:
            return tables
        tables["verdicts"] = header, *on_chances = self.report.verdict_rows()
        if self.draw:
            # No sheet is called "assignment", so that the workbook reads back as the seats.
            tables["chances"] = tables.pop("assignment")
            tables["verdicts"] = [
                [*header, "about"],
                *([*row, "the chances"] for row in on_chances),
                *([*row, "the drawn seats"] for row in self.draw.report.verdict_rows()[1:]),
            ]
            tables["seeds"] = [["flag", "seed"], ["--seed", str(self.draw.seed)]]
        if self.shuffle is not None:
            seeds = tables.get("seeds", [["flag", "seed"]])
            tables["seeds"] = [*seeds, ["--shuffle", str(self.shuffle)]]
        return {"seats": self.seats().with_header(), **tables}

    def to_dict(self) -> Json:
        document = self.report.to_dict() | shuffle_form(self.shuffle)
        if self.draw:
            document["draw"] = {
                "seed": self.draw.seed,
                "assignment": self.draw.report.assignment.to_dict(),
                "checks": checks_form(self.draw.report.checks),
            }
        if self.trace:
            document["trace"] = [each.to_dict() for each in self.trace.rounds]
            document["trace_complete"] = self.trace.complete
        return document


class NoOutcome(NamedTuple):
    """The report of a mechanism that a limit stopped. Every verdict is unknown."""

    market: Market
    mechanism: str
    checks: Mapping[str, Check]
    shuffle: int | None = None

    def outline(self) -> Iterator[Block]:
        yield Heading(f"unknown: {self.mechanism} was stopped before it had an outcome")

    def to_dict(self) -> Json:
        return {
            "format": self.market.format("report"),
            **self.market.in_document(),
            "mechanism": self.mechanism,
            "assignment": None,
            **given_in(self.checks),
            "checks": checks_form(self.checks),
            **shuffle_form(self.shuffle),
        }
