"""The best list under any limits: an integer program for each count of the goal in turn.

Floats cannot weigh the counts in one objective, so each is fixed for those that follow. The best
lists are not a face of any polytope that we know, and the seed breaks ties, by a weight for each
cell. That also makes the optimum unique, and so the same under every version of the solver.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from hashlib import sha256
from math import inf

from checkers.best_lists.flow import SeatFlow
from checkers.best_lists.goals import SeatCount, Stage, Tally, counts
from checkers.best_lists.problem import LEFT_OUT, SeatList, SeatProblem
from checkers.best_lists.relaxation import best_flow, relaxed, repaired
from checkers.programs.linear_program import Constraint, Leaf, Program, Split, Terms
from checkers.programs.optimum import ProgramOptimum, maximize
from checkers.programs.possible import MOST_CELLS
from fttc_exact.deadline import (
    LimitReachedError,
    check_time,
    out_of_time,
    seconds_left,
    time_limit,
)

Cells = Mapping[tuple[str, str], int]  # which choice each is

_SHARE_OF_TIME_FOR_A_COUNT = 2 / 3  # the rest improves the list by the counts that follow


@dataclass
class IntegerSearch:
    """A list that gets better count by count. `proved` ends at the first count still open."""

    problem: SeatProblem
    proved: dict[SeatCount, tuple[Stage, int]] = field(default_factory=dict)  # with the bound
    tie_break: Sequence[Split | Leaf] = ()
    _list: Terms | None = None
    _kept: dict[SeatCount, int] = field(default_factory=dict)  # no later list may have more
    _is_open: bool = False

    def impossibility(self) -> Sequence[Split | Leaf] | None:
        """The proof that no list meets the limits, or None if one does."""
        best = maximize(self._program(_cells(self.problem)), {})
        if best.solution is None and not best.finished:
            raise out_of_time("seeking a list that meets the limits")
        return best.steps if best.solution is None else None

    def best_list(self, goal: str, seed: int) -> SeatList | None:
        """The best that the time allows. None says that the limits cannot be met."""
        if (found := best_flow(relaxed(self.problem), goal)) is None:
            return None
        if (start := repaired(self.problem, *found, goal)) is not None:
            self._list = {(i, h): units for i, row in start.items() for h, units in row.items()}
        elif not self._start_by_program():
            return None
        self._take_bounds(*found)
        with suppress(LimitReachedError):
            for count in counts(goal, lambda: max(self._tally(), default=0)):
                self._improve(count)
            best = self._search(lambda cell, _: -tie_weight(seed, *cell), 1)
            self.tie_break = best.steps if best.finished and not self._is_open else ()
        return self._seats()

    def _start_by_program(self) -> bool:
        """Find a fairly good list. Try first without the houses left out, which are most cells."""
        for listed_only in True, False:
            cells = _cells(self.problem, listed_only)
            depth = max(cells.values(), default=0) + 1
            worth = {cell: 4 * depth - (choice or 2 * depth) for cell, choice in cells.items()}
            best = maximize(self._program(cells), worth, first=True)
            if best.solution is not None:
                self._list = best.solution
                return True
            if not best.finished:
                raise out_of_time("seeking a list that meets the limits")
        return False

    def _take_bounds(self, flow: SeatFlow, its_list: SeatList) -> None:
        """The flow bounds each count, as far as the first where our list is worse than its own."""
        ideal, ours, before = self.problem.tally(its_list), self._tally(), list[SeatCount]()
        for count in flow.potentials:
            (leaf,), _, base = flow.proof(len(before) + 1)
            assert isinstance(leaf, Leaf)
            places = enumerate(reversed(before), start=1)
            rows = {
                ("row", each.name): base**k for k, each in places if _is_row(each, each.of(ideal))
            }
            self.proved[count] = (
                Stage([Leaf({**leaf.multipliers, **rows})]),
                count.of(ideal),
            )
            if count.of(ours) > count.of(ideal):
                return
            before.append(count)

    def _improve(self, count: SeatCount) -> None:
        """Make a count least, and keep it so."""
        _, bound = self.proved.get(count, (None, 0 if count.is_least_at_zero else -inf))
        if count.of(self._tally()) > bound:
            best = self._search(lambda _, choice: -count.cost(choice), _SHARE_OF_TIME_FOR_A_COUNT)
            if best.bound is not None and -best.bound >= bound and not self._is_open:
                self.proved[count] = Stage(best.steps), -int(best.bound)
            self._is_open |= not best.finished
        self._kept[count] = count.of(self._tally())

    def _search(self, worth: Callable[[tuple[str, str], int], int], share: float) -> ProgramOptimum:
        """Better the list within the counts kept. One that is zero takes its cells away."""
        zero = [count for count, value in self._kept.items() if not _is_row(count, value)]
        barred = cache(lambda choice: any(count.cost(choice) for count in zero))
        cells = {c: k for c, k in _cells(self.problem, barred(LEFT_OUT)).items() if not barred(k)}
        rows = {
            ("row", count.name): Constraint(
                {c: count.cost(k) for c, k in cells.items()}, None, value
            )
            for count, value in self._kept.items()
            if count not in zero
        }
        objective = {cell: worth(cell, choice) for cell, choice in cells.items()}
        with time_limit(seconds_left() * share):
            best = maximize(self._program(cells).requiring(rows), objective, start=self._list)
        self._list = best.solution
        return best

    def _seats(self) -> SeatList:
        seats: dict[str, dict[str, int]] = {agent: {} for agent in self.problem.applicants}
        for (agent, house), units in (self._list or {}).items():
            seats[agent][house] = int(units)
        return seats

    def _tally(self) -> Tally:
        return self.problem.tally(self._seats())

    def _program(self, cells: Cells) -> Program:
        problem, possible = self.problem, self.problem.possible
        of_agent: dict[str, list[str]] = {agent: [] for agent in problem.applicants}
        of_house: dict[str, dict[Hashable, int]] = {house: {} for house in problem.supply}
        most = {}
        for agent, house in cells:
            seats = problem.applicants[agent].seats
            most[agent, house] = min(seats, possible.caps[agent].get(house, seats))
            of_agent[agent].append(house)
            of_house[house][agent, house] = 1
        constraints: dict[Hashable, Constraint] = {}
        for house, terms in of_house.items():
            constraints["supply", house] = Constraint(terms, at_most=problem.supply[house])
        for agent, houses in of_agent.items():
            terms = {(agent, house): 1 for house in houses}
            constraints["total", agent] = Constraint(terms, at_most=problem.applicants[agent].seats)
        for bound in possible.bounds(caps=False):
            check_time()
            terms = {(i, h): 1 for i in bound.agents for h in bound.houses if (i, h) in most}
            if terms or not bound.allows(0):
                sides = bound.at_least or None, bound.at_most, bound.or_none
                constraints["limit", *bound[:3]] = Constraint(terms, *sides)
        return Program(most, constraints, whole=True, with_cuts=True)


def tie_weight(seed: int, agent: str, house: str) -> int:
    """Among the best lists, the one whose seats weigh least is taken."""
    return int.from_bytes(sha256(f"{seed}:{agent}:{house}".encode()).digest()[:3])


def _is_row(count: SeatCount, value: int) -> bool:
    return bool(value) or not count.is_least_at_zero


def _cells(problem: SeatProblem, listed_only: bool = False) -> Cells:
    cells: dict[tuple[str, str], int] = {}
    for agent, (_, choices, others, _) in problem.applicants.items():
        check_time()
        for choice, tier in enumerate(choices, start=1):
            cells |= {(agent, house): choice for house in tier}
        for tier in () if listed_only else others:
            cells |= {(agent, house): LEFT_OUT for house in sorted(tier)}
        if len(cells) > MOST_CELLS:
            raise LimitReachedError(
                f"these limits need an integer program, which takes at most {MOST_CELLS:,} "
                "agent-house pairs. --only-listed makes them fewer"
            )
    return cells
