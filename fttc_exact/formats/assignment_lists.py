"""Completes an assignment that is given as a list, which says nothing of empty seats."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from fttc_exact.errors import InputError, note, quoted
from fttc_exact.formats.amount_tables import amount_matrix
from fttc_exact.formats.grids import Grid
from fttc_exact.formats.holdings import Amounts, amounts_of, holdings_in, holdings_in_json
from fttc_exact.formats.names import Names
from fttc_exact.model.amounts import ZERO, parse_amount
from fttc_exact.model.assignment import Assignment, pooled
from fttc_exact.model.endow import NOTHING, UNASSIGNED
from fttc_exact.model.market import Market
from fttc_exact.model.seating import has_seats, one_unit_each, people, seated, sizes
from fttc_exact.model.wording import listed, short_amount

_ROUNDING = Fraction(1, 50)


def amounts_in(content: Any, market: Market, rounded: bool) -> tuple[Any, bool]:
    """The amounts in a table or a JSON value, and whether it is a list of some of them."""
    agents, houses = Names(market.agents, "agent"), Names(market.houses, "house")
    if isinstance(content, Grid):
        several = not one_unit_each(market)
        units = None if _is_of_seats(market) else sum(market.supply.values(), ZERO)
        if (holdings := holdings_in(content, agents, houses, several, units)) is None:
            return amount_matrix(content, market.agents, market.houses, rounded), False
    elif (holdings := holdings_in_json(content, houses)) is None:
        return content, False
    amounts = amounts_of(holdings, agents, houses, rounded)
    return with_rounded_rest(market, amounts) if rounded else amounts, True


def _is_of_seats(market: Market) -> bool:
    """Whether a list may leave seats empty, and agents without."""
    return one_unit_each(market) or (has_seats(market) and not market.is_plain)


def completed(market: Market, amounts: Amounts) -> tuple[Market, Assignment]:
    """The assignment that a list stands for, and its market, which `seated` may have widened."""
    exact = {i: {h: parse_amount(v) for h, v in row.items()} for i, row in amounts.items()}
    if _is_of_seats(market):
        seats = sizes(market)
        if greedy := [i for i in people(market) if sum(exact.get(i, {}).values()) > seats[i]]:
            many = "one seat" if one_unit_each(market) else "their number of seats"
            note(f"the list gives more than {many} to {listed(greedy)}")
        return seated(market, exact)
    handed = pooled(exact.values())
    for house, units in market.supply.items():
        if (gap := units - handed.get(house, ZERO)) and gap.denominator == 1:
            hint = ". With --endow seat, seats may stay empty." if gap > 0 else ""
            raise InputError(
                f"the list hands out {short_amount(units - gap)}, but the supply is "
                f"{short_amount(units)}{hint}",
                f"house {quoted(house)}",
            )
    return market, market.assignment(exact)


def with_rounded_rest(market: Market, amounts: Amounts) -> Amounts:
    """A rounded list with what it leaves unsaid, as amounts that snapping may move too."""

    def rest(total: Fraction, parts: Iterable[Fraction | str]) -> Fraction | str:
        gap = total - sum(map(parse_amount, parts), ZERO)
        if gap < _ROUNDING or gap.denominator == 1:
            return Fraction(round(max(gap, ZERO)))
        return f"{float(gap):.6f}".rstrip("0")

    full = {agent: dict(row) for agent, row in amounts.items()}
    if _is_of_seats(market):
        seats = sizes(market)
        for agent in people(market) if NOTHING in market.houses else ():
            full[agent].pop(NOTHING, None)
            full[agent][NOTHING] = rest(seats[agent], full[agent].values())
        if full.pop(UNASSIGNED, None) is not None:
            full[UNASSIGNED] = {
                house: rest(units, (row[house] for row in full.values() if house in row))
                for house, units in market.supply.items()
            }
    return full
