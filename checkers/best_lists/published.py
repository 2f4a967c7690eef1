"""The seats that stay as they are on a published list."""

from collections.abc import Collection, Mapping

from checkers.best_lists.problem import Kept
from fttc_exact.errors import InputError, located, quoted, unknown_name
from fttc_exact.model.amounts import parse_amount
from fttc_exact.model.assignment import Assignment
from fttc_exact.model.endow import NOTHING, UNASSIGNED
from fttc_exact.model.market import Market


def kept_seats(market: Market, published: object) -> Kept:
    """The real seats of those who are still in the market. A row is a house, some, or amounts."""
    rows = published.held if isinstance(published, Assignment) else published
    if not isinstance(rows, Mapping):
        raise InputError(f"a published list gives each agent's houses, not {quoted(rows)}")
    kept = {}
    for agent, row in rows.items():
        if agent != UNASSIGNED:
            with located(f"the published list, agent {quoted(agent)}"):
                houses = _houses(row, market)
            if houses and agent in market.preferences:
                kept[agent] = houses
    return kept


def _houses(row: object, market: Market) -> list[str]:
    named = row if isinstance(row, Collection) and not isinstance(row, str) else [row]
    houses = set()
    for house in (house for house in named if house != NOTHING):
        if not isinstance(house, str) or house not in market.supply:
            raise InputError(unknown_name("house", house, market.houses))
        units = parse_amount(row[house]) if isinstance(row, Mapping) else 1
        if units not in (0, 1):
            raise InputError("a list has whole seats, at most one in a house, and no chances")
        if units:
            houses.add(house)
    return sorted(houses)
