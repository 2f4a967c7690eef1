"""Markets in which each agent is to have one seat, and lists of who sits where."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

from fttc_exact.errors import InputError, quoted
from fttc_exact.model.amounts import ZERO, summed
from fttc_exact.model.assignment import Assignment, pooled
from fttc_exact.model.endow import NOTHING, UNASSIGNED
from fttc_exact.model.market import Market
from fttc_exact.model.preference import Bundle, Preference
from fttc_exact.model.read_only import distinct_rows
from fttc_exact.model.wording import short_amount


def people(market: Market) -> list[str]:
    """The agents, without the one that stands for empty seats."""
    return [agent for agent in market.agents if agent != UNASSIGNED]


def sizes(market: Market) -> dict[str, Fraction]:
    """How much each agent owns in all: under `seat`, its number of seats."""
    held = market.endowment.held
    totals = {key: summed(row.values()) for key, row in distinct_rows(held).items()}
    return {agent: totals[id(row)] for agent, row in held.items()}


def has_seats(market: Market) -> bool:
    """Whether seats may stay empty, or agents go without, as under the rule `seat`."""
    return UNASSIGNED in market.preferences or NOTHING in market.supply


def one_unit_each(market: Market) -> bool:
    """Whether everybody owns one unit in all, as under the rules `seat` and `unit`."""
    return all(size == 1 for agent, size in sizes(market).items() if agent != UNASSIGNED)


def one_seat_each(market: Market) -> bool:
    """Whether it is a market of seats in which everybody is to have just one."""
    return has_seats(market) and one_unit_each(market)


def is_whole(x: Assignment) -> bool:
    """Whether every amount is a whole number."""
    return all(amount.denominator == 1 for row in x.held.values() for amount in row.values())


def seated(market: Market, listed: Mapping[str, Bundle]) -> tuple[Market, Assignment]:
    """Complete a list: who lacks a seat holds `(nothing)`, and `(unassigned)` the empty seats.

    A list may leave out more agents than the market has `(nothing)` for. The market that comes
    back then has that much more, owned by `(unassigned)`; otherwise it is `market` itself.
    """
    held = {agent: dict(listed.get(agent, {})) for agent in people(market)}
    seats = sizes(market)
    for agent, row in held.items():
        if (lack := seats[agent] - sum(row.values(), ZERO)) > 0:
            row[NOTHING] = row.get(NOTHING, ZERO) + lack
    taken = pooled(held.values())
    if (short := taken.get(NOTHING, ZERO) - market.supply.get(NOTHING, ZERO)) > 0:
        market = _with_more_nothing(market, short)
    for house, units in market.supply.items():
        if taken.get(house, ZERO) > units:
            raise InputError(
                f"the list hands out {short_amount(taken[house])}, but the supply is "
                f"{short_amount(units)}",
                f"house {quoted(house)}",
            )
    if UNASSIGNED in market.preferences:
        held[UNASSIGNED] = {h: units - taken.get(h, ZERO) for h, units in market.supply.items()}
    return market, market.assignment(held)


def with_room_to_go_without(market: Market) -> Market:
    """The market with enough `(nothing)` for everybody, if anybody might take that."""
    if NOTHING not in market.supply and not market.unacceptable:
        return market
    everybody = sum(map(sizes(market).__getitem__, people(market)), ZERO)
    short = everybody - market.supply.get(NOTHING, ZERO)
    return _with_more_nothing(market, short) if short > 0 else market


def _with_more_nothing(market: Market, units: Fraction) -> Market:
    houses, preferences = market.houses, dict(market.preferences)
    if NOTHING not in houses:
        houses += (NOTHING,)
        for agent, preference in market.preferences.items():
            refused = market.unacceptable.get(agent, frozenset())
            accepted = sum(refused.isdisjoint(tier) for tier in preference.classes)
            above, below = preference.classes[:accepted], preference.classes[accepted:]
            preferences[agent] = Preference((*above, (NOTHING,), *below))
    preferences[UNASSIGNED] = Preference((houses,))
    owns = dict(market.endowment.held)
    owns[UNASSIGNED] = pooled([owns.get(UNASSIGNED, {}), {NOTHING: units}])
    return replace(
        market, houses=houses, preferences=preferences, endowment=Assignment(houses, owns)
    )
