"""The exact optimum of a program, with a proof: branch and bound, where floats only suggest.

The proof is a tree of cases. It splits on a sum that may be zero, or on a whole variable, and each
leaf has multipliers that bound the objective there. Where rounded floats do not settle a case, the
exact simplex method does.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from math import floor, inf
from operator import attrgetter

from checkers.programs.exact_simplex import exact_vertex
from checkers.programs.linear_program import (
    BasicSolution,
    Constraint,
    Leaf,
    Numbered,
    Program,
    Split,
    StandardForm,
    Terms,
)
from checkers.programs.suggestions import FloatRelaxation, suggested_solution
from fttc_exact.deadline import OutOfTimeError, check_time, seconds_left, time_limit
from fttc_exact.model.amounts import Number

__all__ = ["Constraint", "Program", "ProgramOptimum", "maximize"]

# Small trees end before HiGHS could be asked for a good solution, which prunes the large ones.
_CASES_BEFORE_ASKING = 500

Ends = dict[int, tuple[Number, Number]]  # by unknown


@dataclass(frozen=True)
class ProgramOptimum:
    """The best solution found, and `steps` that prove that no solution exceeds `bound`.

    A bound of None says that there is no solution. Unless `finished`, the search was cut short.
    """

    solution: Terms | None
    value: Number | None
    bound: Number | None
    steps: Sequence[Split | Leaf]
    finished: bool


@dataclass
class _Case:
    """A node of the tree. Until it is settled, its parent's multipliers bound it."""

    ends: Ends
    multipliers: Numbered
    bound: Number | float  # minus infinity, if it is empty
    split: Split | None = None
    parts: Sequence["_Case"] = ()


def maximize(
    program: Program,
    objective: Terms,
    *,
    start: Terms | None = None,
    above: Number | None = None,
    first: bool = False,
) -> ProgramOptimum:
    """The best solution, or the best within the time limit.

    It must beat `above`, and the solution `start`. With `first`, any that does so will do.

    >>> pair = Program({"a": 3, "b": 3}, {"room": Constraint({"a": 2, "b": 2}, at_most=5)}, True)
    >>> best = maximize(pair, {"a": 3, "b": 2})
    >>> best.solution, best.bound
    ({'a': 2}, 6)
    """
    search = _Search(StandardForm(program, objective), -inf if above is None else above)
    if start is not None:
        search.offer(search.form.numbered(start))
    known, root = search.best, _Case({}, {}, inf)
    waiting = search.settle(root)
    with suppress(OutOfTimeError):
        while waiting and not (first and search.best is not known):
            # Go on down while a case splits, and then back to the one with the greatest bound.
            if not (parts := search.settle(waiting.pop())):
                waiting.sort(key=attrgetter("bound"))
            waiting += parts
    return search.optimum(root)


class _Search:
    """The best solution so far, and the means to settle one case after another."""

    def __init__(self, form: StandardForm, to_beat: Number | float) -> None:
        self.form, self._to_beat = form, to_beat
        self.best: Numbered | None = None
        self._relaxation = FloatRelaxation(form)
        self._unmoved: Ends = {}  # the program's own ends, where the present case has others
        self._settled = 0

    def offer(self, point: Numbered) -> None:
        """Keep a point if it is a solution, and the best so far."""
        if (value := self.form.value(point)) > self._to_beat and self.form.contains(point):
            self.best, self._to_beat = point, value

    def settle(self, case: _Case) -> list[_Case]:
        """Close a case, or give what is left of it: itself, or its parts, the best one last."""
        self._settled += 1
        if self._settled == _CASES_BEFORE_ASKING:
            self._ask_for_a_solution()
        if case.bound <= self._to_beat:
            return []
        for point, multipliers in self._vertices(case.ends):
            multipliers = self.form.stated(multipliers)
            if point is None:
                if self.form.bound(multipliers, empty=True) < 0:
                    case.multipliers, case.bound = multipliers, -inf
                    return []
                continue
            case.multipliers, case.bound = multipliers, self.form.bound(multipliers)
            if case.bound > self._to_beat:
                if self._relaxation.add_cuts(point):
                    return [case]
                if parts := self._split(case, point):
                    return parts
            self.offer(point)
            if case.bound <= self._to_beat:
                return []
        raise AssertionError("an exact vertex closes its case or splits it")

    def optimum(self, root: _Case) -> ProgramOptimum:
        form, waiting = self.form, [root]
        steps: list[Split | Leaf] = []
        bounds = []
        while waiting:
            case = waiting.pop()
            waiting += reversed(case.parts)
            if case.split:
                steps.append(case.split)
            else:
                named = {form.names[form.count + r]: m for r, m in case.multipliers.items()}
                steps.append(Leaf(named, empty=case.bound == -inf))
                bounds.append(case.bound)
        bound = max(bounds)
        solution = value = None
        if self.best is not None:
            solution = {form.names[j]: self.best[j] for j in sorted(self.best) if j < form.count}
            value = form.value(self.best)
        proved = None if isinstance(bound, float) else bound
        return ProgramOptimum(solution, value, proved, steps, finished=bound <= self._to_beat)

    def _vertices(self, ends: Ends) -> Iterator[BasicSolution]:
        """The optimum of a case, relaxed: as floats suggest, and then exactly."""
        check_time()
        self._enter(ends)
        if suggested := self._relaxation.vertex():
            yield suggested
        yield exact_vertex(self.form, *self._relaxation.basis())

    def _enter(self, ends: Ends) -> None:
        low, high = self.form.low, self.form.high
        wanted = self._unmoved | ends
        self._unmoved = {j: self._unmoved.get(j, (low[j], high[j])) for j in ends}
        for j, pair in wanted.items():
            if pair != (low[j], high[j]):
                self._relaxation.confine(j, *pair)

    def _split(self, case: _Case, point: Numbered) -> list[_Case]:
        """Split where the point is furthest from both sides. Sums come before variables."""
        form = self.form
        gaps: dict[int, tuple[Number, Number]] = {
            j: (0, least)
            for j, least in form.optional.items()
            if j not in case.ends and 0 < point.get(j, 0) < least
        }
        if not gaps and form.program.whole:
            gaps = {
                j: (floor(amount), floor(amount) + 1)
                for j, amount in point.items()
                if j < form.count and amount % 1 and form.low[j] < amount < form.high[j]
            }
        if not gaps:
            return []
        way_up = {
            j: Fraction(point[j] - below, above - below) for j, (below, above) in gaps.items()
        }
        j = min(gaps, key=lambda j: abs(2 * way_up[j] - 1))
        below, above = gaps[j]
        case.split = Split(form.names[j], int(below) if j < form.count else None)
        case.parts = [
            _Case(case.ends | {j: ends}, case.multipliers, case.bound)
            for ends in ((form.low[j], below), (above, form.high[j]))
        ]
        return sorted(case.parts, key=lambda part: part.ends[j][0], reverse=2 * way_up[j] < 1)

    def _ask_for_a_solution(self) -> None:
        self._enter({})
        form, suggested = self.form, None
        with suppress(OutOfTimeError), time_limit(seconds_left() / 3):
            suggested = suggested_solution(form)
        if suggested is None:
            return
        self.offer(suggested)
        if not form.program.whole:  # make it exact, with the same sums at zero
            ends: Ends = {
                j: (least, form.high[j]) if 2 * suggested.get(j, 0) > least else (0, 0)
                for j, least in form.optional.items()
            }
            self.settle(_Case(ends, {}, inf))
