"""Feasibility: the assignment meets every limit."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import islice

from checkers.language.axiom import built_in
from checkers.language.facts import Named, named
from checkers.language.linear import Unknowns
from checkers.language.moves import sum_of
from checkers.language.seat_moves import named_agents
from checkers.verdict import Certificate, Check, inspected
from fttc_exact import Assignment, Market
from fttc_exact.model.limits import Bound
from fttc_exact.model.wording import MOST_NAMES, listed, printable, short_amount
from fttc_exact.views.blocks import Explanation

_MOST_BOUNDS_SHOWN = 50


def _name(bound: Bound) -> dict[str, object]:
    name = {"limit": bound.limit, "agent": bound.agent, "house": bound.house}
    return {key: value for key, value in name.items() if value is not None}


def _check(market: Market, x: Assignment, whole: bool) -> Check:
    return inspected(next((_name(bound) for bound, _ in market.possible.broken(x)), None))


def _explain(market: Market, x: Assignment, certificate: Certificate) -> Explanation:
    broken = market.possible.broken(x)
    lines = [_breach(bound, total, x) for bound, total in islice(broken, _MOST_BOUNDS_SHOWN)]
    if len(lines) == 1:
        return Explanation(lines)
    more = sum(1 for _ in broken)
    headline = f"{len(lines) + more:,} limits are broken:"
    lines += [f"and {more:,} more"] * bool(more)
    return Explanation([headline, *(f"  {line}" for line in lines)])


def _breach(bound: Bound, total: Fraction, x: Assignment) -> str:
    """As "Dr Rao takes at most 3, and has 4: Ana and Ben in Bio; Chidi and Dana in Chem"."""
    if bound.at_most is not None and total > bound.at_most:
        says = f"takes at most {short_amount(bound.at_most)}"
    else:
        says = f"needs at least {short_amount(bound.at_least)}{' or none' * bound.or_none}"
    holders: dict[str, list[str]] = {house: [] for house in bound.houses}
    for agent in bound.agents:
        for house, units in x.held[agent].items():
            if house in holders:
                holders[house].append(agent + f" ({short_amount(units)})" * (units != 1))
    parts = [
        f"{named_agents(names)} in {printable(house)}" for house, names in holders.items() if names
    ]
    if len(parts) > MOST_NAMES:
        parts[MOST_NAMES:] = [f"and {len(parts) - MOST_NAMES:,} more"]
    who = "; ".join(parts) or f"it counts {named_agents(bound.agents)} in {listed(bound.houses)}"
    return f"{bound.title} {says}, and has {short_amount(total)}: {who}"


@built_in("a limit of the market", title="the limits", checker=_check, explain=_explain)
def feasible(market: Market, x: Unknowns) -> Iterator[Named]:
    """Every limit is met."""
    for bound in market.possible.bounds():
        total = sum_of(bound.agents, bound.houses)
        if bound.at_least:
            enough = total >= bound.at_least
            either = enough | (total <= 0) if bound.or_none else enough
            yield named(either, **_name(bound), bound="at least")
        if bound.at_most is not None:
            yield named(total <= bound.at_most, **_name(bound), bound="at most")
