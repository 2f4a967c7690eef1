"""Two linear programs that, in turn, move an assignment towards a market equilibrium.

One finds prices that support the assignment with the least total surplus. The other finds an
individually rational assignment that those prices support, with costs nearest to incomes. With no
surplus left anywhere, the prices alone prove that the assignment is in the core.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import reduce
from itertools import accumulate
from math import inf
from operator import add
from random import Random
from typing import NamedTuple

from checkers.programs.least_cost import LowerBound, Real, Terms, least_exactly, least_in_floats
from checkers.programs.solver import MOST_VARIABLES
from fttc_exact import Assignment, Market
from fttc_exact.deadline import check_time

Rows = list[dict[str, Real]]

_MOST_TURNS = 12
_MOST_GROWTH_IN_DIGITS = 16
_LARGEST_DENOMINATOR = 10**6


class Arithmetic(NamedTuple):
    """Floats, which are quick, or fractions, which see the smallest amounts."""

    number: Callable[[Real], Real]
    fraction: Callable[[Real], Fraction]
    least: Callable[[Terms, Sequence[LowerBound]], Terms | None]
    tolerance: Real


def _exactly(amount: Real) -> Fraction:
    return Fraction(amount)


FLOATS = Arithmetic(
    float, lambda a: Fraction(a).limit_denominator(_LARGEST_DENOMINATOR), least_in_floats, 1e-7
)
FRACTIONS = Arithmetic(_exactly, _exactly, least_exactly, 0)


def approach_equilibrium(
    market: Market, start: Assignment, random: Random, arithmetic: Arithmetic
) -> list[dict[str, Fraction]] | None:
    """Rows near an equilibrium, from an efficient `start`. Floats leave them infeasible."""
    if len(market.agents) * len(market.houses) > 4 * MOST_VARIABLES:
        return None
    scale = max(market.supply.values())
    owns, rows = (
        [{h: arithmetic.number(a / scale) for h, a in row.items()} for row in x.held.values()]
        for x in (market.endowment, start)
    )
    most_bits = _MOST_GROWTH_IN_DIGITS * _denominator_bits(owns)
    surplus: Real = inf
    for _ in range(_MOST_TURNS):
        # Random weights lead repeated attempts to different places.
        weights: Terms = {i: 1 + random.random() for i in range(len(owns))}
        prices = _supporting_prices(market, owns, rows, weights, arithmetic)
        solved = prices and _affordable_rows(market, owns, prices, weights, arithmetic)
        if not solved:
            return None
        rows, before, surplus = solved[0], surplus, solved[1]
        if surplus <= arithmetic.tolerance or surplus * 100 > before * 99:
            break
        # Each exact turn can triple the digits, so a fresh start is quicker than going on.
        if _denominator_bits(rows) > most_bits:
            break
    return [{h: arithmetic.fraction(amount) * scale for h, amount in row.items()} for row in rows]


def _total(amounts: Iterable[Real]) -> Real:
    """The sum from left to right. From Python 3.12, `sum` rounds floats in another way."""
    return reduce(add, amounts, 0)


def _denominator_bits(rows: Rows) -> int:
    """The length of the longest denominator. Floats have none."""
    exact = (amount for row in rows for amount in row.values() if isinstance(amount, Fraction))
    return max((amount.denominator.bit_length() for amount in exact), default=0)


def _supporting_prices(
    market: Market, owns: Rows, rows: Rows, weights: Terms, arithmetic: Arithmetic
) -> dict[str, Real] | None:
    """The unknowns are each house's price, by its name, and each agent's surplus, by its number."""
    bounds = [LowerBound({house: 1}, 1) for house in market.houses]
    margins: dict[tuple[str, str], bool] = {}
    for i, preference in enumerate(market.preferences.values()):
        check_time()
        for held in rows[i]:
            for k, tier in enumerate(preference.classes[: preference.rank[held] + 1]):
                for house in tier:
                    margins[house, held] = margins.get((house, held)) or k < preference.rank[held]
        bought = {h: rows[i].get(h, 0) - owns[i].get(h, 0) for h in (*owns[i], *rows[i])}
        bounds.append(LowerBound(dict([(i, 1), *bought.items()]), 0))
    for (wanted, held), margin in margins.items():
        if wanted != held:
            bounds.append(LowerBound({wanted: 1, held: -1}, int(margin)))
    least = arithmetic.least({**dict.fromkeys(market.houses, 0), **weights}, bounds)
    return None if least is None else {house: least[house] for house in market.houses}


def _affordable_rows(
    market: Market, owns: Rows, prices: dict[str, Real], weights: Terms, arithmetic: Arithmetic
) -> tuple[Rows, Real] | None:
    """The unknowns are each agent's surplus, by its number, and its amounts, by (number, house)."""
    bounds, usable, costs = [], [], dict(weights)
    takers: dict[str, dict[Hashable, Real]] = {house: {} for house in market.houses}
    for i, preference in enumerate(market.preferences.values()):
        check_time()
        ranks = dict(_supported(preference.classes, prices, arithmetic.tolerance))
        owned = list(
            accumulate(_total(owns[i].get(h, 0) for h in tier) for tier in preference.classes)
        )
        for depth in {rank - 1 for rank in ranks.values() if rank} | {len(owned) - 1}:
            bounds.append(LowerBound({(i, h): 1 for h in ranks if ranks[h] <= depth}, owned[depth]))
        income = _total(prices[house] * amount for house, amount in owns[i].items())
        bounds.append(LowerBound(dict([(i, 1), *(((i, h), prices[h]) for h in ranks)]), income))
        usable.append(ranks)
        for house in ranks:
            costs[i, house], takers[house][i, house] = 0, 1
    for house, terms in takers.items():
        if terms:
            bounds.append(LowerBound(terms, _total(row.get(house, 0) for row in owns), equal=True))
    if (least := arithmetic.least(costs, bounds)) is None:
        return None
    rows = [
        {h: least[i, h] for h in houses if least[i, h] > arithmetic.tolerance}
        for i, houses in enumerate(usable)
    ]
    return rows, _total(least[i] for i in weights)


def _supported(
    classes: Sequence[Sequence[str]], prices: dict[str, Real], tolerance: Real
) -> Iterator[tuple[str, int]]:
    """Each house, with its class, that is cheapest in it and cheaper than all that are better."""
    floor: Real = inf
    for rank, tier in enumerate(classes):
        cheapest = min(prices[house] for house in tier)
        if cheapest < floor - tolerance:
            floor = cheapest
            yield from ((house, rank) for house in tier if prices[house] <= floor + tolerance)
