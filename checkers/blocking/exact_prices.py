"""From float prices to whole ones that may prove the same thing.

Rounding is enough while its error is below one unit of the amounts. With finer amounts, the ties
between prices and the zero surpluses must hold exactly, so they are solved as a linear system.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from heapq import nlargest
from math import gcd

from checkers.blocking.candidates import BlockingQuestion, Candidate
from fttc_exact.deadline import check_time
from fttc_exact.integers.bitsets import members

_SMALL_DENOMINATORS = 720_720  # divisible by 1 to 16, so that simple prices come out exact
_FINE = _SMALL_DENOMINATORS * 2**12
_TOLERANCE = 1e-7
# An exact solve cannot be interrupted. Within these limits on the length of its solution, and on
# that times its size, it takes about half a second at most.
_MOST_BITS = 100_000
_MOST_WORK = 25_000_000


def rounded_prices(prices: Sequence[float]) -> list[int]:
    """Whole prices in nearly the same proportions, as small as the floats allow."""
    scaled = [max(price, 0.0) * _SMALL_DENOMINATORS for price in prices]
    if any(abs(price - round(price)) > 1e-3 for price in scaled):
        scaled = [max(price, 0.0) * _FINE for price in prices]
    return _in_lowest_terms([round(price) for price in scaled])


def solved_prices(
    question: BlockingQuestion,
    prices: Sequence[float],
    sure: Collection[int],
    free: Collection[int],
) -> list[int]:
    """Prices near these, in which what is nearly tied or nearly zero is exactly so."""
    values, level = _levels(prices)
    unknowns = range(1, len(values))  # level 0 is the price zero
    equations = _zero_surpluses(question, values, level, sure, free)
    rows = {tuple(_in_lowest_terms([equation[k] for k in unknowns])) for equation in equations}
    rank = min(len(rows), len(unknowns))
    bits = sum(nlargest(rank, (max(map(int.bit_length, row), default=0) for row in rows)))
    if not rank or bits > _MOST_BITS or bits * rank * len(unknowns) > _MOST_WORK:
        return rounded_prices(prices)
    from flint import fmpz_mat

    reduced, denominator, rank = fmpz_mat(sorted(rows)).rref()
    near, scale = [round(value * _FINE) for value in values[1:]], int(denominator)
    exact = [price * scale for price in near]
    for row in reduced.tolist()[:rank]:
        check_time()
        pivot, *others = (k for k, entry in enumerate(row) if entry)
        exact[pivot] = -sum(int(row[k]) * near[k] for k in others)
    by_level = _in_lowest_terms([0, *(max(0, price if scale > 0 else -price) for price in exact)])
    return [by_level[k] for k in level]


def _levels(prices: Sequence[float]) -> tuple[list[float], list[int]]:
    """The distinct prices, rising from zero, and each house's place among them."""
    values, level = [0.0], [0] * len(prices)
    for house in sorted(range(len(prices)), key=prices.__getitem__):
        if prices[house] - values[-1] > _TOLERANCE * max(1.0, values[-1]):
            values.append(prices[house])
        level[house] = len(values) - 1
    return values, level


def _zero_surpluses(
    question: BlockingQuestion,
    values: Sequence[float],
    level: Sequence[int],
    sure: Collection[int],
    free: Collection[int],
) -> Iterator[Counter[int]]:
    total = Counter[int]()
    for j in (*sure, *free):
        check_time()
        surplus = _surplus(question.candidates[j], level)
        sign = _sign(surplus, values)
        if j in sure or sign > 0:
            total.update(surplus)
        elif sign == 0:
            yield surplus
    if _sign(total, values) >= 0:
        yield total


def _surplus(candidate: Candidate, level: Sequence[int]) -> Counter[int]:
    """The candidate's surplus, as units of each price level."""
    surplus = Counter[int]()
    for house, units in candidate.owns.items():
        surplus[level[house]] += units
    for accepts, _, units in candidate.needs:
        surplus[min(level[house] for house in members(accepts))] -= units
    return surplus


def _sign(surplus: Counter[int], values: Sequence[float]) -> int:
    largest = max(map(abs, surplus.values()), default=0) or 1
    terms = [units / largest * values[k] for k, units in surplus.items()]
    if abs(sum(terms)) <= _TOLERANCE * sum(map(abs, terms)):
        return 0
    return 1 if sum(terms) > 0 else -1


def _in_lowest_terms(prices: list[int]) -> list[int]:
    divisor = gcd(*prices) or 1
    return [price // divisor for price in prices]
