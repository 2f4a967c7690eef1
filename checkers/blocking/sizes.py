"""Rules out coalitions by their size, where all candidates own the same.

A coalition of at most n has at most n endowments of any house, so a member who needs more than
that must take dearer houses too. Plain prices do not see this: to them, a third of a member can use
up a whole house. So each range of sizes gets prices of its own, and a range that resists is halved.
"""

from collections.abc import Sequence
from itertools import accumulate
from math import inf, isqrt
from typing import NamedTuple

from checkers.blocking.candidates import BlockingQuestion, Candidate, Need
from checkers.blocking.exact_prices import rounded_prices
from checkers.programs.highs import Status, new_highs, run_highs
from fttc_exact.deadline import check_time
from fttc_exact.integers.bitsets import members

_MOST_CELLS = 20_000
_PRICES_TO_RETRY = 4
_HOUSES_OF_A_NARROW_NEED = 40  # a need that accepts more, and most of the houses, is easily met


class SizeRange(NamedTuple):
    """Prices at which no coalition larger than the range before, and at most `up_to`, can pay."""

    up_to: int
    prices: list[int]


def ruled_out_by_size(question: BlockingQuestion, among: Sequence[int]) -> list[SizeRange] | None:
    """Ranges that cover every coalition of these candidates, or None if some size resists."""
    candidates = [question.candidates[j] for j in among]
    owns = [candidates[0].owns.get(house, 0) for house in range(question.houses)]
    widest = max(_HOUSES_OF_A_NARROW_NEED, question.houses // 2)
    narrow = [[n for n in c.needs if n.accepts.bit_count() <= widest] for c in candidates]
    cells = sum(needs[-1].accepts.bit_count() for needs in narrow if needs)
    if cells > _MOST_CELLS or any(c.owns is not candidates[0].owns for c in candidates):
        return None
    ranges, waiting = [], [(1, len(candidates))]
    known: list[list[int]] = []  # prices for one range often serve its neighbours

    def closes(prices: list[int]) -> bool:
        return _most_surplus(owns, candidates, prices, least, most) < 0

    while waiting:
        least, most = waiting.pop()
        if prices := next(filter(closes, reversed(known[-_PRICES_TO_RETRY:])), None):
            ranges.append(SizeRange(most, prices))
            continue
        prices, size = _suggested_prices(owns, narrow, least, most)
        known.append(prices)
        if closes(prices):
            ranges.append(SizeRange(most, prices))
        elif least == most:
            return None
        else:
            middle = isqrt(least * most)
            halves = [(least, middle), (middle + 1, most)]
            waiting += halves if size > middle else reversed(halves)  # the likelier to resist first
    return sorted(ranges)


def _most_surplus(
    owns: Sequence[int], candidates: Sequence[Candidate], prices: list[int], least: int, most: int
) -> float:
    """The greatest surplus of a coalition with a size in this range, exactly."""
    worth = sum(price * units for price, units in zip(prices, owns, strict=True))
    cheapest_first = sorted(range(len(prices)), key=prices.__getitem__)
    surpluses = []
    for candidate in candidates:
        check_time()
        left, cost, unmet = [most * units for units in owns], 0, 0
        for accepts, _, units in candidate.needs:
            for house in cheapest_first:
                if units and accepts >> house & 1:
                    taken = min(units, left[house])
                    left[house] -= taken
                    units, cost = units - taken, cost + taken * prices[house]
            unmet += units
        if not unmet:
            surpluses.append(worth - cost)
    return max(list(accumulate(sorted(surpluses, reverse=True)))[least - 1 : most], default=-inf)


def _suggested_prices(
    owns: Sequence[int], needs_of: Sequence[Sequence[Need]], least: int, most: int
) -> tuple[list[int], float]:
    """Let candidates join in part, with the least shortfall in a house. Its duals, and its size."""
    highs, unit = new_highs(), max(owns)

    def add_column(low: float, high: float, cost: float = 0) -> int:
        highs.addCol(cost, low, high, 0, [], [])
        return int(highs.getNumCol()) - 1

    def at_most_zero(terms: dict[int, float], low: float = -inf) -> None:
        highs.addRow(low, 0, len(terms), list(terms), list(terms.values()))

    size, shortfall = add_column(0, most), add_column(-inf, inf, cost=1)
    houses = [{size: -units / unit, shortfall: -1.0} for units in owns]
    everyone = {size: -1.0}
    for needs in needs_of:
        check_time()
        totals = list(accumulate(need.units for need in needs))
        stock = (most * sum(owns[h] for h in members(need.accepts)) for need in needs)
        if any(has < total for has, total in zip(stock, totals, strict=True)):
            continue
        everyone[joins := add_column(0, 1)] = 1
        takes = {h: add_column(0, inf) for h in members(needs[-1].accepts if needs else 0)}
        for need, total in zip(needs, totals, strict=True):
            at_most_zero({joins: total / unit, **{takes[h]: -1 for h in members(need.accepts)}})
        for h, column in takes.items():
            houses[h][column] = 1
            if most * owns[h] < totals[-1]:
                at_most_zero({column: 1, joins: -most * owns[h] / unit})
    at_most_zero(everyone, low=0)
    highs.changeColBounds(size, least, most)
    for terms in houses:
        at_most_zero(terms)
    if run_highs(highs) is not Status.SOLVED:
        return [0] * len(owns), least
    solution = highs.getSolution()
    duals = solution.row_dual[-len(owns) :]
    return rounded_prices([dual / min(duals) for dual in duals]), solution.col_value[size]
