"""Bounds on a linear objective over the assignments that meet a market's limits.

A proof is a tree of cases. At a leaf, multiples of the constraints are taken from the objective.
What is left is greatest with each cell at its cap or at its floor.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import product
from math import lcm
from typing import Any, NamedTuple

from ..amounts import Number, plain, signed
from ..answer import InvalidError, require
from ..kernel.market import Limit, Part, Setting, total

Form = Mapping[Part, Number]  # by agent and house, where None is every one. The terms add up.
Case = dict[tuple[Any, ...], tuple[Number, Number | None]]  # the ends of some bounds and cells


class BoundedSum(NamedTuple):
    form: Form
    at_least: Number | None = None
    at_most: Number | None = None


@dataclass
class Region:
    """The assignments that meet the limits and the further `rows`, in the setting's units.

    An agent in `allowed` holds only those houses. If `balanced`, each gets as much as it owns.
    """

    s: Setting
    allowed: Mapping[str, Collection[str]] = field(default_factory=dict)
    rows: Mapping[str, BoundedSum] = field(default_factory=dict)
    balanced: bool = False
    whole: bool = False

    def __post_init__(self) -> None:
        self._capping: dict[str, list[Limit]] = defaultdict(list)
        for limit in self.s.limits:
            for i in () if limit.at_most is None else limit.agents:
                self._capping[i].append(limit)

    def proved_bound(self, objective: Form, steps: Any) -> Number | None:
        """What the objective cannot exceed. None says that there is no such assignment."""
        bounds = []
        for case, leaf in self.leaves(steps):
            if leaf.get("empty"):
                require(self.highest({}, case, leaf) < 0, "a case is not shown to be empty")
            else:
                bounds.append(self.highest(objective, case, leaf))
        if bounds and self.whole and all(factor.denominator == 1 for factor in objective.values()):
            return max(bounds) // self.s.scale * self.s.scale
        return max(bounds, default=None)

    def leaves(self, steps: Any) -> Iterator[tuple[Case, Any]]:
        """Each leaf, with its case. Together these cover the region."""
        waiting: list[Case] = [{}]
        for step in steps:
            require(waiting, "a step comes after the last case")
            case = waiting.pop()
            if "split" in step:
                bound = self.s.bound(*(name := tuple(step["split"])))
                waiting += [case | {name: (bound.at_least, bound.at_most)}, case | {name: (0, 0)}]
            elif "cell" in step:
                require(self.whole, "only a whole cell can be split")
                low, high = case.get(cell := tuple(step["cell"]), (0, None))
                at, unit = step["at"] * self.s.scale, self.s.scale
                waiting += [case | {cell: (at + unit, high)}, case | {cell: (low, at)}]
            else:
                yield case, step
        require(not waiting, "a case is left open")

    def highest(self, objective: Form, case: Case, leaf: Any) -> Number:
        """The bound that a leaf's multipliers put on the objective."""
        gains: dict[Part, Number] = defaultdict(int, objective)
        sides: Number = 0
        for (form, at_least, at_most), text in self._multiplied(case, leaf):
            multiplier = plain(signed(text))
            if (side := at_most if multiplier > 0 else at_least) is None:
                raise InvalidError("a multiplier has the wrong sign")
            sides += multiplier * side
            for part, factor in form.items():
                gains[part] -= multiplier * factor
        scale = lcm(*(gain.denominator for gain in gains.values()))
        whole = {part: int(gain * scale) for part, gain in gains.items()}
        return sides + Fraction(self._most_of(whole, case), scale)

    def _multiplied(self, case: Case, leaf: Any) -> Iterator[tuple[BoundedSum, str]]:
        s = self.s
        for h, text in leaf.get("prices", {}).items():
            yield BoundedSum({(None, h): 1}, s.supply.get(h, 0), s.supply.get(h, 0)), text
        for i, text in leaf.get("totals", {}).items():
            require(self.balanced, "the agents' totals are not fixed")
            yield BoundedSum({(i, None): 1}, s.size(i), s.size(i)), text
        for *name, text in leaf.get("multipliers", ()):
            bound, cell = s.bound(*name[:3]), name[3:]
            unsplit = 0 if bound.or_none else bound.at_least, bound.at_most
            whole_sum = BoundedSum(self._form_of(bound), *case.get(tuple(name), unsplit))
            yield self._cut(bound, *cell) if cell else whole_sum, text
        for name, text in leaf.get("rows", {}).items():
            yield self.rows[name], text

    def _cut(self, bound: Limit, agent: str, house: str) -> BoundedSum:
        """If the cell holds anything, the sum is `at_least`; and the cell holds at most 1."""
        inside = agent in bound.agents and house in bound.houses
        require(inside and self._cap(agent, house, {}) <= self.s.scale, "there is no such cut")
        least = plain(Fraction(bound.at_least, self.s.scale))
        return BoundedSum(total([self._form_of(bound), {(agent, house): -least}]), at_least=0)

    def _form_of(self, bound: Limit) -> Form:
        cells = product(_briefly(bound.agents, self.s.owns), _briefly(bound.houses, self.s.houses))
        return {(i, h): a * b for (i, a), (h, b) in cells}

    def _most_of(self, form: Mapping[Part, int], case: Case) -> Number:
        """The most that a form can be, with each cell between its floor and its cap."""
        terms: dict[str | None, dict[str | None, int]] = defaultdict(dict)
        for (i, h), factor in form.items():
            terms[i][h] = factor
        column = {h: terms[None].get(h, 0) + terms[None].get(None, 0) for h in self.s.houses}
        falling = sorted(column, key=column.__getitem__, reverse=True)
        most: Number = 0
        for i in self.s.agents:
            own, row = terms[i], terms[i].get(None, 0)
            # Where it has no term of its own, only the first few houses have a gain.
            first = falling[: bisect_left(falling, row, key=lambda h: -column[h])]
            gaining = {*first, *(h for h in own if h is not None and h in column)}
            for h in self.allowed.get(i, gaining):
                if (gain := row + column[h] + own.get(h, 0)) > 0:
                    most += gain * self._cap(i, h, case)
        for (i, h), (low, _) in ((cell, ends) for cell, ends in case.items() if len(cell) == 2):
            most += low * min(0, terms[i].get(None, 0) + column[h] + terms[i].get(h, 0))
        return most

    def _cap(self, agent: str, house: str, case: Case) -> Number:
        caps = [limit.at_most for limit in self._capping[agent] if house in limit.houses]
        caps += self.s.supply.get(house, 0), case.get((agent, house), (0, None))[1]
        caps.append(self.s.size(agent) if self.balanced else None)
        cap = min(each for each in caps if each is not None)
        return cap // self.s.scale * self.s.scale if self.whole else cap


def _briefly(some: frozenset[str], every: Collection[str]) -> list[tuple[str | None, int]]:
    """Some names as a sum: each of them, or every name less the others."""
    if 2 * len(some) <= len(every):
        return [(name, 1) for name in some]
    return [(None, 1), *((name, -1) for name in set(every) - some)]
