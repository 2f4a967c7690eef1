"""A linear program in PuLP, and what the floats of HiGHS suggest about it."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache

import highspy
import numpy as np
import pulp

from checkers.programs.highs import Status, run_highs
from checkers.programs.linear_program import BasicSolution, Numbered, StandardForm
from checkers.programs.solver import numbered_variables, solve, weighted_sum
from fttc_exact.deadline import check_time
from fttc_exact.model.amounts import Number, plain

_GRID = 720_720  # divisible by 1 to 16, so that simple fractions come out exact
_LARGEST_COST = 1024
_LARGEST = 10**12  # HiGHS refuses much larger factors


def in_pulp(form: StandardForm, relaxed: bool) -> pulp.LpProblem:
    """The program. If `relaxed`, nothing need be whole, and `or_none` allows any smaller sum."""
    problem = pulp.LpProblem("optimum", pulp.LpMinimize)
    whole = range(form.count if form.program.whole and not relaxed else 0)
    unknowns = numbered_variables(problem, _floats(form.low), _floats(form.high), whole)

    def total(terms: Numbered) -> pulp.LpAffineExpression:
        check_time()
        return weighted_sum(zip([unknowns[j] for j in terms], _floats(terms.values()), strict=True))

    problem += total({j: -form.objective.get(j, 0) for j in range(len(unknowns))}) / _unit(form)
    for j, row in enumerate(form.rows, form.count):
        problem += total(row | {j: -1}) == 0
    if not relaxed:
        for j, least in form.optional.items():
            is_open = problem.add_variable(f"y{j}", cat=pulp.LpBinary)
            problem += unknowns[j] >= _float(least) * is_open
            problem += unknowns[j] <= _float(form.high[j]) * is_open
    return problem


def suggested_solution(form: StandardForm) -> Numbered | None:
    """The best that HiGHS finds in time, rounded. It may be a little outside the program."""
    problem = in_pulp(form, relaxed=False)
    solve(problem, mip_rel_gap=0.0)
    found = problem.solverModel.getSolution()
    if not found.value_valid:
        return None
    return _rounded(found.col_value[: len(form.low)], 1 if form.program.whole else _GRID)


class FloatRelaxation:
    """The relaxed program in HiGHS, which starts each case from the basis of the one before."""

    def __init__(self, form: StandardForm) -> None:
        self._form, problem = form, in_pulp(form, relaxed=True)
        self._status: Status | None = solve(problem)
        self._highs = problem.solverModel
        self._highs.setOptionValue("presolve", "off")  # it would hide why a case is empty

    def confine(self, j: int, low: Number, high: Number) -> None:
        """Move the ends of an unknown, here and in the form."""
        self._form.low[j], self._form.high[j] = low, high
        self._highs.changeColBounds(j, _float(low), _float(high))
        self._status = None

    def add_cuts(self, point: Numbered) -> bool:
        """Add the cuts that a point breaks, here and in the form. False if there are none."""
        form, first = self._form, len(self._form.low)
        form.add_cuts(point)
        for j in range(first, len(form.low)):
            row = form.rows[j - form.count] | {j: -1}
            self._highs.addVar(_float(form.low[j]), _float(form.high[j]))
            self._highs.addRow(0, 0, len(row), list(row), _floats(row.values()))
            self._status = None
        return len(form.low) > first

    def vertex(self) -> BasicSolution | None:
        """The optimum of the present case, rounded, or None if HiGHS gives up."""
        if self._status is not Status.SOLVED:
            self._status = run_highs(self._highs)
        if self._status is Status.SOLVED:
            found = self._highs.getSolution()
            multipliers = np.multiply(found.row_dual, -_unit(self._form))
            return BasicSolution(_rounded(found.col_value), _rounded(multipliers))
        if self._status is Status.INFEASIBLE:
            _, has_ray, ray = self._highs.getDualRay()
            if has_ray and np.any(ray):
                return BasicSolution(None, _rounded(ray / -np.abs(ray).max()))
        return None

    def basis(self) -> tuple[list[int], list[int]]:
        """The unknowns that are basic, and those at their upper ends."""
        found, kinds = self._highs.getBasis(), highspy.HighsBasisStatus
        columns, rows = (list(map(int, part)) for part in (found.col_status, found.row_status))
        basic = [j for j, kind in enumerate(columns) if kind == int(kinds.kBasic)]
        # The slack of an equation stands for its sum.
        basic += [j for j, kind in enumerate(rows, self._form.count) if kind == int(kinds.kBasic)]
        return basic, [j for j, kind in enumerate(columns) if kind == int(kinds.kUpper)]


def _unit(form: StandardForm) -> float:
    """What the objective is divided by. With factors in the millions, HiGHS's simplex gives up."""
    return max([_LARGEST_COST, *map(abs, _floats(form.objective.values()))]) / _LARGEST_COST


def _float(number: Number) -> float:
    return float(max(-_LARGEST, min(number, _LARGEST)))


def _floats(numbers: Iterable[Number]) -> list[float]:
    return [float(n) if -_LARGEST < n < _LARGEST else _float(n) for n in numbers]


def _rounded(floats: Sequence[float], grid: int = _GRID) -> Numbered:
    steps = np.nan_to_num(np.rint(np.multiply(floats, grid)))
    places = np.flatnonzero(steps)
    pairs = zip(places.tolist(), steps[places].tolist(), strict=True)
    return {j: _on_grid(step, grid) for j, step in pairs}


@lru_cache(maxsize=4096)
def _on_grid(steps: float, grid: int) -> Number:
    return plain(Fraction(int(steps), grid))
