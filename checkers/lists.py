"""An assignment as other programs return one: each agent's house, or a list of its houses."""

from collections import Counter
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from fttc_exact import Assignment, InputError, Market
from fttc_exact.model.amounts import parse_amount
from fttc_exact.model.assignment_form import cells
from fttc_exact.model.endow import UNASSIGNED


def as_assignment(market: Market, given: object) -> tuple[Market, Assignment]:
    """The assignment, and its market, which may need more `(nothing)` for those left without.

    A list is completed with the empty seats. Fractions are not, since they may be rounded.
    """
    if not isinstance(given, Mapping) or isinstance(given, Assignment):
        return market, market.assignment(given)
    if _names_houses(market, given):
        given = {agent: Counter(_listed(row)) for agent, row in given.items()}
    elif market.is_plain or UNASSIGNED not in market.preferences:
        return market, market.assignment(given)
    seats: dict[str, dict[str, Any]] = {}
    for agent, house, value in cells(market.preferences, market.supply, given):
        seats.setdefault(agent, {})[house] = _amount(value)
    amounts = (units for row in seats.values() for units in row.values())
    if UNASSIGNED in seats or any(units is None or units % 1 for units in amounts):
        return market, market.assignment(given)
    from fttc_exact.formats.assignment_lists import completed

    return completed(market, seats)


def _listed(row: object) -> list[object]:
    if row is None:
        return []
    return list(row) if isinstance(row, list | tuple | set | frozenset) else [row]


def _names_houses(market: Market, given: Mapping[object, object]) -> bool:
    """Whether the rows name houses. Rows that each have a number for every house are amounts."""
    rows = list(map(_listed, given.values()))
    entries = [entry for row in rows for entry in row]
    if not all(isinstance(entry, str | int) for entry in entries):
        return False
    if all(len(row) == len(market.houses) for row in rows):
        return all(entry in market.supply and _amount(entry) is None for entry in entries)
    return not entries or any(str(entry) in market.supply for entry in entries)


def _amount(value: object) -> Fraction | None:
    try:
        return parse_amount(value)
    except InputError:
        return None
