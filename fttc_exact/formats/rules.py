"""What the flags add to a market's JSON form: seats, limits, minimum sizes and priorities.

The model's own validation is run on each part, while its file and its row are still known.
"""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any

from fttc_exact.errors import InputError, located, note, quoted
from fttc_exact.formats.attributes import Roster
from fttc_exact.formats.cells import is_number
from fttc_exact.formats.grids import Grid
from fttc_exact.formats.limit_tables import LimitForm, LimitTable, limits_by_amount
from fttc_exact.formats.options import Sources
from fttc_exact.formats.priority_tables import common_priority, priorities_in
from fttc_exact.formats.sheets import SideFile
from fttc_exact.model.amounts import format_amount, parse_amount
from fttc_exact.model.json_values import as_count, as_list, as_object
from fttc_exact.model.limit_form import parse_limits, parse_priorities
from fttc_exact.model.limits import NOTHING, UNASSIGNED
from fttc_exact.model.rankings import Rankings
from fttc_exact.model.wording import listed


class Rules:
    """The flags for limits and priorities, with the contents of the files that they name."""

    def __init__(self, sources: Sources, limits: SideFile | None, priorities: SideFile | None):
        self._sources, self._limits, self._priorities = sources, limits, priorities
        self._table: LimitTable | None = None
        if limits is not None and isinstance(limits.content, Grid):
            with located(file=limits.file):
                self._table = LimitTable(limits.content)

    def columns_named(self) -> tuple[str, ...]:
        """The headings that the flags and the limits refer to. No such column is a house."""
        sources = self._sources
        flags = sources.seats_each, sources.minimum, not self._priorities and sources.priorities
        named = self._table.columns_named() if self._table else set()
        return (*filter(None, map(_heading, flags)), *sorted(named))

    def seats(self, agents: Roster) -> dict[str, int]:
        """How many seats each agent is to have."""
        if (given := self._sources.seats_each) is None:
            return {}
        with located("--seats-each"):
            if (heading := _heading(given)) is None:
                return dict.fromkeys(_real(agents).names, as_count(given))
            column = agents.find(heading)
        seats = {agent: int(count) for agent, count in column.amounts(_count).items()}
        if blank := [agent for agent in agents.names if agent not in seats]:
            note(f"{quoted(column.column.name)} is empty, so one seat, for {listed(blank)}")
        return seats

    def limits_and_priorities(
        self, market: Mapping[str, Any], agents: Roster, houses: Roster
    ) -> dict[str, object]:
        """The two keys, with what the market had under them."""
        added: dict[str, object] = {}
        if limits := [*self._stated(agents, houses), *self._minimums(_real(houses))]:
            with located('"limits"'):
                added["limits"] = [*as_list(market.get("limits", ()), "limit"), *limits]
        if self._sources.priorities is not None:
            if market.get("priorities"):
                note("--priorities takes the place of the market's own")
            added["priorities"] = self._ranked(agents, _real(houses))
        return added

    def _stated(self, agents: Roster, houses: Roster) -> Iterator[object]:
        if self._limits is None:
            return
        with located(file=self._limits.file):
            if self._table is not None:
                limits: Any = list(self._table.limits(_real(agents), _real(houses)))
            else:
                limits = _unwrapped(self._limits.content, "limits")
                parse_limits(limits, agents.names, houses.names)
        if not limits:
            note(f"{self._limits.file}: there is no limit in it")
        yield from limits

    def _minimums(self, houses: Roster) -> list[LimitForm]:
        if (given := self._sources.minimum) is None:
            if self._sources.may_close:
                raise InputError("--may-close needs --minimum, or minimums in the supply table")
            return []
        limit: LimitForm = {"name": "minimum size", "per": ["house"]}
        if self._sources.may_close:
            limit["or_none"] = True
        with located("--minimum"):
            if (heading := _heading(given)) is None:
                return [limit | {"at_least": format_amount(parse_amount(given))}]
            amounts = {house: n for house, n in houses.find(heading).amounts().items() if n}
        limits = limits_by_amount(limit, "at_least", houses, amounts)
        return [limit for limit in limits if "at_least" in limit]

    def _ranked(self, agents: Roster, houses: Roster) -> object:
        kind = self._sources.priorities_are
        if self._priorities is None:
            with located("--priorities"):
                column = agents.find(str(self._sources.priorities))
            return dict.fromkeys(houses.names, common_priority(column, kind))
        file, content = self._priorities
        with located(file=file):
            if isinstance(content, Grid):
                found = priorities_in(content, agents.names, houses.names, kind)
                return {house: found[house] for house in houses.names if house in found}
            priorities = _unwrapped(content, "priorities")
            parse_priorities(priorities, agents.names, Rankings(houses.names))
            return priorities


def _heading(given: object) -> str | None:
    """The column that a flag names, unless it gives a number."""
    return given if isinstance(given, str) and not is_number(given) else None


def _count(text: str) -> Fraction:
    return Fraction(as_count(text))


def _real(roster: Roster) -> Roster:
    return roster._replace(names=[n for n in roster.names if n not in (UNASSIGNED, NOTHING)])


def _unwrapped(value: object, key: str) -> object:
    """A file may hold the value alone, or under its key in the JSON form."""
    if isinstance(value, Mapping) and key in value:
        return as_object(value, f"the {key}", ("limits", "priorities", "$schema"))[key]
    return value
