"""Linear programs over bounded variables, in exact numbers, and the proofs of their bounds.

Take any multiple of each constraint away from the objective. What is left is greatest with each
variable at one of its ends. So any multipliers prove some bound, and those of floats need only be
rounded (Neumaier and Shcherbina, "Safe bounds in linear and mixed-integer linear programming").
"""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from math import floor
from typing import Any, NamedTuple

from fttc_exact.deadline import check_time
from fttc_exact.model.amounts import Number, common_denominator, plain

Terms = Mapping[Any, Number]  # by variable, which is anything hashable
Numbered = dict[int, Number]  # by the number of a variable or of a constraint, without zeros

_SLIGHT = Fraction(1, 100)  # a cut that is broken by less is not worth its row


class Constraint(NamedTuple):
    """Bounds on a sum. With `or_none`, its terms are not negative and it may be zero instead."""

    terms: Terms
    at_least: Number | None = None
    at_most: Number | None = None
    or_none: bool = False


@dataclass(frozen=True)
class Program:
    """Variables from zero to their `most`, and constraints by name. Any other variable is zero.

    `with_cuts` lets a proof use this: a sum with `or_none` is at least `at_least` times each of
    its variables whose most is 1. The constraint's name, and then the variable, name such a cut.
    """

    most: Terms
    constraints: Mapping[Any, Constraint]
    whole: bool = False
    with_cuts: bool = False

    def requiring(
        self, constraints: Mapping[Any, Constraint], most: Terms | None = None
    ) -> "Program":
        """The program with further constraints, and further variables."""
        return replace(
            self,
            most={**self.most, **most} if most else self.most,
            constraints={**self.constraints, **constraints},
        )


class Split(NamedTuple):
    """Two cases: a whole variable is at most `at` or is more; a sum with `or_none` is 0 or not."""

    name: Any
    at: int | None = None


class Leaf(NamedTuple):
    """Multipliers, by constraint, that bound the objective in a case or show that it is empty.

    A positive one takes its constraint's `at_most`, and a negative one its `at_least`.
    """

    multipliers: Terms
    empty: bool = False


class BasicSolution(NamedTuple):
    """A linear program's answer, by numbers. Without a point, the multipliers say there is none."""

    point: Numbered | None
    multipliers: Numbered


class StandardForm:
    """A program in which each constraint's sum is one more unknown, and every unknown has two ends.

    The `count` variables come first, and then the sums. A case of a proof moves some of the ends.
    """

    def __init__(self, program: Program, objective: Terms) -> None:
        self.program, self.count = program, len(program.most)
        self.names: list[Any] = [*program.most, *program.constraints]
        self.place = {variable: j for j, variable in enumerate(program.most)}
        self.constraints = list(program.constraints.values())
        self.objective = self.numbered(objective)
        self.rows = [self.numbered(constraint.terms) for constraint in self.constraints]
        self.low: list[Number] = [0] * self.count
        self.high = list(map(floor if program.whole else plain, program.most.values()))
        self.optional: Numbered = {}  # each sum that may be zero instead, with its least
        for row, constraint in zip(self.rows, self.constraints, strict=True):
            self._add_sum(row, constraint)
        self._cuts: set[Hashable] = set()
        self._whole_value = program.whole and all(
            factor.denominator == 1 for factor in self.objective.values()
        )

    def numbered(self, terms: Terms) -> Numbered:
        check_time()
        place = self.place
        return {place[v]: plain(factor) for v, factor in terms.items() if factor and v in place}

    def value(self, point: Numbered) -> Number:
        return dot(self.objective, point)

    def contains(self, point: Numbered) -> bool:
        """Whether these amounts of the variables are a solution of the program."""
        amounts = {j: amount for j, amount in point.items() if j < self.count}
        for j, amount in amounts.items():
            if not 0 <= amount <= self.program.most[self.names[j]]:
                return False
            if self.program.whole and amount.denominator != 1:
                return False
        for row, (_, at_least, at_most, or_none) in zip(self.rows, self.constraints, strict=True):
            total = dot(row, amounts)
            if at_most is not None and total > at_most:
                return False
            if at_least is not None and total < at_least and (total or not or_none):
                return False
        return True

    def stated(self, multipliers: Numbered) -> Numbered:
        """Without those on an end that no constraint states, which the variables' ends imply."""

        def has_side(r: int, multiplier: Number) -> bool:
            _, at_least, at_most, or_none = self.constraints[r]
            if multiplier < 0:
                return at_least is not None
            if or_none and not self.high[self.count + r]:
                return True
            return at_most is not None

        return {r: each for r, each in multipliers.items() if has_side(r, each)}

    def gains(self, objective: Numbered, multipliers: Numbered) -> Numbered:
        """The objective, less these multiples of the equations that define the sums."""
        gains = dict(objective)
        for r, multiplier in multipliers.items():
            gains[self.count + r] = gains.get(self.count + r, 0) + multiplier
            for j, factor in self.rows[r].items():
                gains[j] = gains.get(j, 0) - multiplier * factor
        return gains

    def bound(self, multipliers: Numbered, empty: bool = False) -> Number:
        """The most that the objective can be in this case. With `empty`, the most that 0 can be."""
        scale = common_denominator(multipliers.values())
        objective = {} if empty else {j: scale * factor for j, factor in self.objective.items()}
        gains = self.gains(objective, {r: int(scale * each) for r, each in multipliers.items()})
        low, high = self.low, self.high
        most = sum(gain * (high[j] if gain > 0 else low[j]) for j, gain in gains.items() if gain)
        return most // scale if self._whole_value else plain(Fraction(most, scale))

    def add_cuts(self, point: Numbered) -> None:
        """Add the cuts that a point breaks: it opens a house for just the few who want it most."""
        for total, least in self.optional.items() if self.program.with_cuts else ():
            if 0 < (has := point.get(total, 0)) < least:
                for j in sorted(self.rows[total - self.count].keys() & point.keys()):
                    if least * point[j] > has + _SLIGHT and self.program.most[self.names[j]] <= 1:
                        self._add_cut(total, j)

    def _add_cut(self, total: int, j: int) -> None:
        if (name := (*self.names[total], *self.names[j])) not in self._cuts:
            row = dict(self.rows[total - self.count])
            if factor := row.pop(j) - self.optional[total]:
                row[j] = factor
            self._cuts.add(name)
            self.names.append(name)
            self.rows.append(row)
            self.constraints.append(Constraint({}, at_least=0))
            self._add_sum(row, self.constraints[-1])

    def _add_sum(self, row: Numbered, constraint: Constraint) -> None:
        _, at_least, at_most, or_none = constraint
        if or_none and at_least:
            self.optional[len(self.low)], low = plain(at_least), plain(0)
        elif at_least is None:
            low = sum(factor * self.high[j] for j, factor in row.items() if factor < 0)
        else:
            low = plain(at_least)
        if at_most is None:
            reach = sum(factor * self.high[j] for j, factor in row.items() if factor > 0)
            at_most = max(reach, at_least or 0, or_none)
        self.low.append(min(low, plain(at_most)))
        self.high.append(plain(at_most))


def dot(terms: Terms, amounts: Terms) -> Number:
    """The sum of each factor times its amount."""
    return sum(terms[key] * amounts[key] for key in terms.keys() & amounts.keys())
