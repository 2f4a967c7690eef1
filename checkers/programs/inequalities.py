"""Linear programs over inequalities in unknowns that are numbered from 0.

Two small ones switch inequalities on and off, for many quick runs: one finds a point, and the other
a sum that shows there is none. `least_point` is for one large run.
"""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache
from itertools import accumulate, chain
from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from checkers.language.linear import Number
from checkers.programs.exact_simplex import SingularError, solved
from checkers.programs.highs import Status, new_highs, run_highs, status_of
from fttc_exact.deadline import LimitReachedError, check_time
from fttc_exact.model.amounts import common_denominator

Floats = NDArray[np.float64]

MARGIN = 1e-6  # by which a strict inequality must hold

_INFINITY = highspy.kHighsInf
_OPTIONS: dict[str, str | float] = {"presolve": "off", "primal_feasibility_tolerance": 1e-9}


class HalfSpace(NamedTuple):
    """constant + the sum of factor × unknown is at least 0, or above 0 if strict."""

    unknowns: tuple[int, ...]
    factors: tuple[Number, ...]
    constant: Number
    strict: bool = False

    def slack(self, point: Sequence[float]) -> float:
        """How far the point is inside; below zero if it is outside."""
        value = float(self.constant) - self.strict * MARGIN / 2
        for unknown, factor in zip(self.unknowns, self.factors, strict=True):
            value += factor * point[unknown]
        return value


class Solution(NamedTuple):
    """`value` is the infimum, as if strict rows could be met exactly. `binding` rows set it."""

    value: float
    point: list[float] | None  # None where there is none, and the value is infinite
    binding: Collection[HalfSpace]


class PointProgram:
    """Minimises over the `fixed` rows, and any others that a run asks for."""

    def __init__(self, lows: Floats, highs: Floats, fixed: Sequence[HalfSpace]) -> None:
        self._highs = new_highs(**_OPTIONS)
        self._highs.addVars(len(lows), lows, highs)
        self._unknowns = np.arange(len(lows), dtype=np.int32)
        self._rows = 0
        self._add(fixed)
        self._strict = [k for k, row in enumerate(fixed) if row.strict]
        self._place: dict[HalfSpace, int] = {}
        self._on: set[HalfSpace] = set()

    def aim_at(self, costs: Floats) -> None:
        self._highs.changeColsCost(len(costs), self._unknowns, costs)

    def confine(self, unknown: int, low: float, high: float) -> None:
        self._highs.changeColBounds(unknown, low, high)

    def solve(self, rows: Collection[HalfSpace] = ()) -> Solution | None:
        """None if HiGHS gives up."""
        highs, wanted = self._highs, set(rows)
        if new := [row for row in dict.fromkeys(rows) if row not in self._place]:
            self._place |= {row: self._rows + k for k, row in enumerate(new)}
            self._add(new)
            self._on.update(new)
        for row in wanted ^ self._on:
            floor = _floor(row) if row in wanted else -_INFINITY
            highs.changeRowBounds(self._place[row], floor, _INFINITY)
        self._on = wanted
        status = run_highs(highs)
        if status is Status.INFEASIBLE:
            _, found, ray = highs.getDualRay() if rows else (None, False, ())
            binding = [row for row in rows if not found or abs(ray[self._place[row]]) > 1e-9]
            return Solution(_INFINITY, None, binding)
        if status is not Status.SOLVED:
            highs.clearSolver()
            return None
        solution, value = highs.getSolution(), highs.getObjectiveValue()
        if not rows and not self._strict:
            return Solution(value, solution.col_value, ())
        duals = solution.row_dual
        strict = chain(self._strict, (self._place[row] for row in wanted if row.strict))
        value -= MARGIN * sum(map(duals.__getitem__, strict))
        binding = [row for row in rows if abs(duals[self._place[row]]) > 1e-9]
        return Solution(value, solution.col_value, binding)

    def _add(self, rows: Sequence[HalfSpace]) -> None:
        floors = np.array(list(map(_floor, rows)))
        entries = _sparse([row.unknowns for row in rows], [row.factors for row in rows])
        self._highs.addRows(len(rows), floors, np.full(len(rows), _INFINITY), *entries)
        self._rows += len(rows)


class SumProgram:
    """Seeks a cheap sum of rows that no unknowns of zero or more can satisfy."""

    def __init__(self, unknowns: int, runs_once: bool = False) -> None:
        self._highs = new_highs(solver="ipm") if runs_once else new_highs(presolve="off")
        self._unknowns = unknowns
        # After the unknowns: the constant may not be positive, and it or a strict row must count.
        lows, highs = np.full(unknowns + 2, -_INFINITY), np.zeros(unknowns + 2)
        lows[-1], highs[-1] = 1, _INFINITY
        self._highs.addRows(unknowns + 2, lows, highs, *_sparse([], []))
        self._rows: list[HalfSpace] = []
        self._costs: list[float] = []
        self._loaded = 0

    def add(self, row: HalfSpace, cost: float = 1) -> int:
        """Offer a row, and give its number."""
        self._rows.append(row)
        self._costs.append(cost)
        return len(self._rows) - 1

    def solve(self, numbers: Sequence[int]) -> dict[int, int] | None:
        """Whole weights for some of these rows, checked exactly; None if none are found."""
        self._load()
        count, highs = len(self._rows), self._highs
        most = np.zeros(count)
        most[numbers] = _INFINITY
        highs.changeColsBounds(count, np.arange(count, dtype=np.int32), np.zeros(count), most)
        if run_highs(highs) is not Status.SOLVED:
            return None
        found = {k: w for k, w in enumerate(highs.getSolution().col_value) if w > 1e-9}
        least = min(found.values())
        weights = _whole({k: _ratio(round(weight / least, 8)) for k, weight in found.items()})
        return weights if self._is_absurd(weights) else self._at_the_basis()

    def point(self) -> list[float] | None:
        """After `solve` has found no sum, Farkas's alternative: a point that meets those rows."""
        if status_of(self._highs) is not Status.INFEASIBLE:
            return None
        _, found, ray = self._highs.getDualRay()
        return (ray[:-2] / (ray[-2] - ray[-1])).tolist() if found else None

    def clash(self, number: int, numbers: Sequence[int]) -> dict[int, int] | None:
        """The weights if one of these rows contradicts this one by itself."""
        unknowns, factors, _, _ = self._rows[number]
        opposite = tuple(-factor for factor in factors)
        for k in numbers:
            if self._rows[k][:2] == (unknowns, opposite) and self._is_absurd({k: 1, number: 1}):
                return {k: 1, number: 1}
        return None

    def fewest(self, weights: dict[int, int]) -> dict[int, int]:
        """A sum of fewer of these rows. It is sought only if theirs has something to spare."""
        if sum(weight * self._rows[k].constant for k, weight in weights.items()):
            for k in list(weights):
                if k in weights and len(weights) > 2:
                    weights = self.solve([other for other in weights if other != k]) or weights
        return weights

    def _is_absurd(self, weights: Mapping[int, int]) -> bool:
        totals: dict[int, Number] = {}
        constant: Number = 0
        for k, weight in weights.items():
            row = self._rows[k]
            if row.constant:
                constant += weight * row.constant
            for unknown, factor in zip(row.unknowns, row.factors, strict=True):
                totals[unknown] = totals.get(unknown, 0) + weight * factor
        strict = any(self._rows[k].strict for k in weights)
        return max(totals.values(), default=0) <= 0 and (constant < 0 or (strict and not constant))

    def _at_the_basis(self) -> dict[int, int] | None:
        """The exact weights of HiGHS's last basis, for where they are no simple fractions."""
        basic, tight = _basis(self._highs)
        sums: dict[int, dict[int, Number]] = {unknown: {} for unknown in tight}
        for k in basic:
            for unknown, factor in zip(*self._column(self._rows[k]), strict=True):
                if factor and unknown in sums:
                    sums[unknown][k] = factor
        with suppress(SingularError):
            exact = solved(sums, {unknown: int(unknown > self._unknowns) for unknown in tight})
            weights = _whole({k: Fraction(weight) for k, weight in exact.items() if weight > 0})
            return weights if self._is_absurd(weights) else None
        return None

    def _column(self, row: HalfSpace) -> tuple[tuple[int, ...], tuple[Number, ...]]:
        places = *row.unknowns, self._unknowns, self._unknowns + 1
        return places, (*row.factors, row.constant, row.strict - row.constant)

    def _load(self) -> None:
        if rows := self._rows[self._loaded :]:
            entries = _sparse(*zip(*map(self._column, rows), strict=True))
            costs, zeros = np.array(self._costs[self._loaded :]), np.zeros(len(rows))
            self._highs.addCols(len(rows), costs, zeros, zeros, *entries)
            self._loaded = len(self._rows)


class BestPoint(NamedTuple):
    """A best point, or None if there is none; and the numbers of the rows that show it."""

    point: list[Fraction] | None
    binding: list[int]


def least_point(unknowns: int, rows: Sequence[HalfSpace], cost: HalfSpace) -> BestPoint | None:
    """Minimises over unknowns of zero or more, as if no row were strict. None if there is no least.

    The point is exactly that of HiGHS's basis. It may still break a row, by less than floats see.
    """
    highs, costs = new_highs(solver="ipm"), np.zeros(unknowns)
    costs[list(cost.unknowns)] = cost.factors
    highs.addCols(
        unknowns,
        costs,
        np.zeros(unknowns),
        np.full(unknowns, _INFINITY),
        *_sparse([[]] * unknowns, []),
    )
    floors = np.array([-float(row.constant) for row in rows])
    entries = _sparse([row.unknowns for row in rows], [row.factors for row in rows])
    highs.addRows(len(rows), floors, np.full(len(rows), _INFINITY), *entries)
    if run_highs(highs) is Status.SOLVED:
        return BestPoint(_exact_point(highs, rows), _binding(highs))
    # Let every row fall short by one amount, and minimise that instead.
    highs.changeColsCost(unknowns, np.arange(unknowns, dtype=np.int32), np.zeros(unknowns))
    highs.addCol(
        1, 0, _INFINITY, len(rows), np.arange(len(rows), dtype=np.int32), np.ones(len(rows))
    )
    if run_highs(highs) is not Status.SOLVED:
        check_time()
        raise LimitReachedError("HiGHS could not solve a linear program")
    return BestPoint(None, _binding(highs)) if highs.getObjectiveValue() > 1e-9 else None


def _exact_point(highs: highspy.Highs, rows: Sequence[HalfSpace]) -> list[Fraction]:
    """Rounding is much quicker than solving the tight rows, and is mostly enough."""
    point = [_ratio(round(value, 10)) for value in highs.getSolution().col_value]
    basic, tight = _basis(highs)
    equations = {
        k: {unknown: f for unknown, f in zip(*rows[k][:2], strict=True) if unknown in basic}
        for k in tight
    }
    sides = {k: -rows[k].constant for k in tight}
    if any(sum(f * point[j] for j, f in equations[k].items()) != sides[k] for k in tight):
        with suppress(SingularError):
            exact = solved(equations, sides)
            return [Fraction(exact.get(unknown, 0)) for unknown in range(len(point))]
    return point


def _basis(highs: highspy.Highs) -> tuple[set[int], list[int]]:
    """The columns that are basic, and the rows that are not."""
    basis, is_basic = highs.getBasis(), highspy.HighsBasisStatus.kBasic
    columns = {k for k, status in enumerate(basis.col_status) if status == is_basic}
    return columns, [k for k, status in enumerate(basis.row_status) if status != is_basic]


def _whole(weights: Mapping[int, Fraction]) -> dict[int, int]:
    scale = common_denominator(weights.values())
    return {k: w.numerator * (scale // w.denominator) for k, w in weights.items()}


def _binding(highs: highspy.Highs) -> list[int]:
    return np.flatnonzero(np.abs(highs.getSolution().row_dual) > 1e-9).tolist()


@cache
def _ratio(value: float) -> Fraction:
    return Fraction(value).limit_denominator(10_000)


def _floor(row: HalfSpace) -> float:
    return row.strict * MARGIN - float(row.constant)


def _sparse(
    places: Sequence[Sequence[int]], values: Sequence[Sequence[Number | float]]
) -> tuple[int, NDArray[np.int32], NDArray[np.int32], Floats]:
    starts = np.fromiter(accumulate(map(len, places), initial=0), np.int32)
    indices = np.fromiter(chain.from_iterable(places), np.int32)
    return len(indices), starts[:-1], indices, np.fromiter(chain.from_iterable(values), float)
