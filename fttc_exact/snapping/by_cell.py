"""Snapping cell by cell, for amounts with many digits.

A fraction with denominator base × d lands in a given narrow range by chance about base × d² times
as often as a whole number does. So the cell that is least likely to be chance is settled first, and
its denominator becomes a base for the others: in computed assignments they share most factors.
The least certain cells are then set by the totals of the rows and columns.
"""

from collections.abc import Iterable
from fractions import Fraction
from heapq import heapify, heappop
from math import lcm
from typing import Any

from fttc_exact.deadline import check_time
from fttc_exact.snapping.ranges import Cell, Line, Range, Ranges

_MOST_TRIALS = 200_000


def snap_cells(ranges: Ranges) -> dict[Cell, Fraction] | None:
    """Simple amounts within the ranges and with the right totals, if this finds any."""
    guesses = _guesses(set(ranges.cells.values()), ranges.market.denominator)
    order = {span: place for place, span in enumerate(guesses)}
    amounts = {cell: guesses[span] for cell, span in ranges.cells.items()}
    lines = [*ranges.columns().values(), *ranges.balanced_rows().values()]
    doubtful_first = sorted(amounts, key=lambda cell: -order[ranges.cells[cell]])
    _meet_totals(amounts, lines, doubtful_first)
    fits = all(span.low <= amounts[cell] <= span.high for cell, span in ranges.cells.items())
    adds_up = all(sum(amounts[cell] for cell in cells) == total for cells, total in lines)
    return amounts if fits and adds_up else None


def simplest_between(low: Fraction, high: Fraction) -> Fraction:
    """The fraction with the least denominator from `low` to `high`, by continued fractions.

    >>> simplest_between(Fraction("0.1425"), Fraction("0.1435"))
    Fraction(1, 7)
    """
    a, b, c, d = low.numerator, low.denominator, high.numerator, high.denominator
    numerator, denominator, last_numerator, last_denominator = 1, 0, 0, 1
    while (term := -(-a // b)) * d > c:
        term -= 1
        a, b, c, d = d, c - term * d, b, a - term * b
        numerator, last_numerator = term * numerator + last_numerator, numerator
        denominator, last_denominator = term * denominator + last_denominator, denominator
    return Fraction(term * numerator + last_numerator, term * denominator + last_denominator)


def _guesses(spans: set[Range], market_denominator: int) -> dict[Range, Fraction]:
    """A fraction for each range, the most certain first."""
    settled: dict[Range, Fraction] = {}
    best = {span: _guess(span, 1) for span in sorted(spans)}
    bases, new_bases, common, trials = {1}, {market_denominator}, 1, 0
    queue: list[tuple[int, Range]] = []
    while best:
        check_time()
        if not queue or (new_bases and trials < _MOST_TRIALS):
            for base in new_bases:
                best = {span: min(guess, _guess(span, base)) for span, guess in best.items()}
                trials += len(best)
            bases |= new_bases
            queue = [(chance, span) for span, (chance, _) in best.items()]
            heapify(queue)
        _, span = heappop(queue)
        settled[span] = amount = best.pop(span)[1]
        common = lcm(common, amount.denominator) if trials < _MOST_TRIALS else 1
        new_bases = {amount.denominator, common} - bases
    return settled


def _guess(span: Range, base: int) -> tuple[int, Fraction]:
    scaled = simplest_between(span.low * base, span.high * base)
    return base * scaled.denominator**2, scaled / base


def _meet_totals(
    amounts: dict[Cell, Fraction], lines: list[Line], doubtful: Iterable[Cell]
) -> None:
    """Reset a spanning forest of the most doubtful cells so that the lines have their totals."""
    import networkx as nx

    ends: dict[Cell, list[int]] = {cell: [] for cell in amounts}
    for index, (cells, _) in enumerate(lines):
        for cell in cells:
            ends[cell].append(index)
    free_row = len(lines)  # stands for every row whose total is not fixed
    forest: nx.Graph[int] = nx.Graph()
    joined: Any = nx.utils.UnionFind()
    for cell in doubtful:
        first, second = [*ends[cell], free_row][:2]
        if joined[first] != joined[second]:
            joined.union(first, second)
            forest.add_edge(first, second, cell=cell)
    for tree in nx.connected_components(forest):
        for parent, line in reversed(list(nx.bfs_edges(forest, max(tree)))):
            cells, total = lines[line]
            amounts[forest[parent][line]["cell"]] += total - sum(amounts[cell] for cell in cells)
