"""Assignments given as lists, which say nothing of empty seats.

One that was published earlier may also name agents who have left since.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from os.path import basename
from typing import Any

from fttc_exact.errors import InputError, note, quoted, unknown_name
from fttc_exact.formats.amount_tables import amount_matrix
from fttc_exact.formats.grids import Grid
from fttc_exact.formats.holdings import (
    Amounts,
    Holding,
    amounts_of,
    holdings_in,
    holdings_in_json,
    is_nobody,
)
from fttc_exact.formats.names import Names, tidy
from fttc_exact.formats.vocabulary import folded
from fttc_exact.model.amounts import ZERO, parse_amount
from fttc_exact.model.assignment import Assignment, pooled
from fttc_exact.model.endow import NOTHING, UNASSIGNED
from fttc_exact.model.market import Market
from fttc_exact.model.seating import has_seats, one_unit_each, people, seated, sizes
from fttc_exact.model.wording import listed, short_amount

Seats = dict[str, dict[str, Fraction]]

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


def kept_seats(content: Any, file: str, market: Market) -> Seats:
    """The seats that a published list or matrix gives to those who are still in the market."""
    agents, houses = market.agents, market.houses
    seats = published_seats(content, file, agents, houses, not one_unit_each(market))
    return _real_seats(amount_matrix(content, agents, houses)) if seats is None else seats


def published_seats(
    content: object, file: str, agents: Sequence[str], houses: Sequence[str], several: bool
) -> Seats | None:
    """The seats on a published list, or None for a matrix. Those who have left get a note."""
    of_agent, of_house = Names(agents, "agent"), Names(houses, "house")
    if isinstance(content, Grid):
        holdings = holdings_in(content, of_agent, of_house, several)
    else:
        holdings = holdings_in_json(content, of_house) or _holdings_in_document(content)
    if holdings is None:
        return None
    seats = [h for h in holdings if tidy(h.house) != NOTHING and tidy(h.agent) != UNASSIGNED]
    gone = (tidy(h.agent) for h in seats if not (of_agent.get(h.agent) or is_nobody(h.agent)))
    if left := list(dict.fromkeys(gone)):
        _check_spelling(left, holdings, of_agent)
        note(f"{basename(file)}: on the list, but no longer among the agents: {listed(left)}")
    return _real_seats(amounts_of((h for h in seats if of_agent.get(h.agent)), of_agent, of_house))


def _check_spelling(left: Sequence[str], holdings: Sequence[Holding], agents: Names) -> None:
    """One who seems to have left may be a newcomer's name, but for its accents or its dots."""
    on_list = {agents.get(holding.agent) for holding in holdings}
    newcomers = {folded(agent): agent for agent in agents.known if agent not in on_list}
    for name in left:
        if folded(name) and (alike := newcomers.get(folded(name)) or agents.get(name.rstrip("."))):
            place = next(holding.place for holding in holdings if tidy(holding.agent) == name)
            raise InputError(unknown_name("agent", name, [alike]), place)


def _real_seats(amounts: Amounts) -> Seats:
    """The positive amounts, without those that stand for empty seats or for no seat."""
    seats = {
        agent: {h: amount for h, v in row.items() if h != NOTHING and (amount := parse_amount(v))}
        for agent, row in amounts.items()
    }
    return {agent: row for agent, row in seats.items() if row and agent != UNASSIGNED}


def _holdings_in_document(document: Any) -> list[Holding]:
    """The drawn seats of a report, or else its assignment."""
    for key in "draw", "assignment":
        if isinstance(document, dict) and isinstance(document.get(key), dict):
            document = document[key]
    if not isinstance(document, dict) or not all(isinstance(r, dict) for r in document.values()):
        raise InputError('expected a report, or each agent\'s seats, as in {"Ana": ["Art"]}')
    return [
        Holding(agent, house, str(amount), f"agent {quoted(agent)}")
        for agent, row in document.items()
        for house, amount in row.items()
    ]
