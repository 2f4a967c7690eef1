"""A pool of Hall's conditions, each a linear inequality in who joins.

For a set of houses, a candidate's surplus is what it owns of the set, less its needs that accept
nothing else. A blocking coalition's surpluses add up to zero or more. That holds in every case of
the tree, so a cut that is found in one case serves all the others.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from math import gcd

import numpy as np
from numpy.typing import NDArray

from checkers.blocking.candidates import BlockingQuestion
from fttc_exact.deadline import check_time
from fttc_exact.integers.transport import Transport

Floats = NDArray[np.float64]

TOLERANCE = 1e-6
_FEWEST_CUTS = 500
_MOST_CUTS = 3000
_MOST_ENTRIES = 4_000_000
_WEIGHT_OF_A_MEMBER = 2**20


class HallCuts:
    """The cuts for the candidates in `among`, which are the columns of `rows`, in that order.

    Each row is computed exactly and then scaled to length 1, so small amounts are not lost beside
    large ones. A full pool forgets the cut that has been idle longest.
    """

    def __init__(self, question: BlockingQuestion, among: Sequence[int]) -> None:
        self.among, self._houses = among, question.houses
        candidates = [question.candidates[j] for j in among]
        self._needs = sorted(
            ((need, column) for column, c in enumerate(candidates) for need in c.needs),
            key=lambda entry: entry[0].accepts.bit_count(),
        )
        total = sum(question.lattice.supply()) + 1
        self.scale = 1 << total.bit_length()  # floats divide by a power of two exactly
        self._exact = exact = np.int64 if total < 2**62 else object
        accepts = np.array([self._words(need.accepts) for need, _ in self._needs], np.uint64)
        self._accepts = accepts.reshape(len(self._needs), len(self._words(0)))
        self._needed = np.array([need.units for need, _ in self._needs], exact)
        self._needer = np.array([column for _, column in self._needs], np.intp)

        self._endowments = list({id(c.owns): c.owns for c in candidates}.values())
        place = {id(owns): k for k, owns in enumerate(self._endowments)}
        self._endowment = np.array([place[id(c.owns)] for c in candidates], np.intp)
        self._owner = np.array([k for k, e in enumerate(self._endowments) for _ in e], np.intp)
        self._house = np.array([house for e in self._endowments for house in e], np.intp)
        self._owned = np.array([units for e in self._endowments for units in e.values()], exact)

        capacity = max(_FEWEST_CUTS, min(_MOST_CUTS, _MOST_ENTRIES // len(among)))
        self._rows = np.zeros((capacity, len(among)))
        self._largest = np.zeros(capacity)
        self._last_used = np.zeros(capacity)
        self._clock = count(1)
        self._sets: list[int] = []
        self._lengths: list[int] = []
        self._known: set[int] = set()
        top_sets = dict.fromkeys([question.everything, *(need.accepts for need, _ in self._needs)])
        self._add(list(top_sets)[: capacity // 2])

    @property
    def rows(self) -> Floats:
        return self._rows[: len(self._sets)]

    def slacks(self, shares: Floats) -> Floats:
        """Each cut's total surplus where the candidates join to these extents."""
        return times(self.rows, shares)

    def most_decisive(self, sure: Floats, free: Floats) -> int | None:
        """The cut that on its own closes this case, or else decides most free candidates."""
        best = times(self.rows, sure) + times(np.maximum(self.rows, 0), free) + TOLERANCE
        near = np.flatnonzero(best < self._largest[: len(best)])
        if not near.size:
            return None
        decided = (np.abs(self.rows[near]) * free > best[near, None]).sum(axis=1)
        return int(near[decided.argmax()]) if decided.any() else None

    def pin(self, cuts: Sequence[int]) -> None:
        """Keep these cuts in their rows until they are released."""
        self._last_used[cuts] = np.inf

    def release(self, cuts: Sequence[int]) -> None:
        self._last_used[cuts] = next(self._clock)

    def prices(self, weights: dict[int, float], precision: float) -> list[int]:
        """Whole prices for this sum of cuts, with each weight rounded to about `precision`."""
        longest = max(map(self._lengths.__getitem__, weights))
        prices = np.zeros(self._houses, object)
        for cut, weight in weights.items():
            price = round(weight / precision) * longest // self._lengths[cut]
            prices[self._inside(self._sets[cut])] += price
        return list(prices // (gcd(*prices) or 1))

    def separate(self, shares: Floats) -> None:
        """Add the sets of houses that are overdemanded where candidates join to these extents."""
        self._add(self._overdemanded(np.rint(shares * _WEIGHT_OF_A_MEMBER).astype(int).tolist()))

    def broken_by(self, joins: Floats) -> list[Floats]:
        """Cuts that one coalition breaks, the worst first. They do not join the pool."""

        def slack(row: Floats) -> float:
            return float((row * joins).sum())

        sets = dict.fromkeys(self._overdemanded(joins.astype(int).tolist()))
        rows = [(self._surpluses(houses) / self.scale).astype(float) for houses in sets]
        return sorted((row for row in rows if slack(row) < 0), key=slack)

    def _overdemanded(self, weights: list[int]) -> Iterator[int]:
        owners = np.bincount(self._endowment, weights).astype(int).tolist()
        supply = [0] * self._houses
        for owns, weight in zip(self._endowments, owners, strict=True):
            for house, units in owns.items() if weight else ():
                supply[house] += units * weight
        flow = Transport(supply)
        for (accepts, _, units), column in self._needs:
            unsettled = weights[column] and accepts & ~flow.overdemanded
            if unsettled and flow.serve(accepts, units * weights[column]):
                yield flow.overdemanded
                yield flow.contested(accepts)

    def _add(self, sets: Iterable[int]) -> None:
        for houses in sets:
            if houses in self._known:
                continue
            check_time()
            self._known.add(houses)
            surpluses = self._surpluses(houses)
            if surpluses.min() >= 0:
                continue
            largest = int(np.abs(surpluses).max())
            row = (surpluses / largest).astype(float)
            length = np.sqrt(times(row[None], row)[0])
            if (cut := self._free_place()) is None:
                return
            self._sets[cut], self._rows[cut], self._largest[cut] = houses, row / length, 1 / length
            self._lengths[cut] = largest * round(length * 2**30)
            self._last_used[cut] = next(self._clock)

    def _free_place(self) -> int | None:
        if len(self._sets) < len(self._rows):
            self._sets.append(0)
            self._lengths.append(0)
            return len(self._sets) - 1
        cut = int(self._last_used.argmin())
        if self._last_used[cut] == np.inf:
            return None
        self._known.remove(self._sets[cut])
        return cut

    def _surpluses(self, houses: int) -> NDArray[np.int64]:
        worth = np.zeros(len(self._endowments), self._exact)
        inside = self._inside(houses)[self._house]
        np.add.at(worth, self._owner[inside], self._owned[inside])
        surpluses = worth[self._endowment]
        confined = ~(self._accepts & ~self._words(houses)).any(axis=1)
        np.subtract.at(surpluses, self._needer[confined], self._needed[confined])
        return surpluses

    def _words(self, houses: int) -> NDArray[np.uint64]:
        return np.frombuffer(houses.to_bytes(self._houses // 64 * 8 + 8, "little"), np.uint64)

    def _inside(self, houses: int) -> NDArray[np.bool_]:
        bits = np.unpackbits(self._words(houses).view(np.uint8), bitorder="little")
        return bits[: self._houses].view(bool)


def times(rows: Floats, vector: Floats) -> Floats:
    """The product, without the threads that BLAS would start for it."""
    product: Floats = np.einsum("ij,j->i", rows, vector)
    return product
