"""The best list under any limits: an integer program for each count of the goal in turn.

Floats cannot weigh the counts in one objective, so each is fixed for those that follow. The best
lists are not a face of any polytope that we know, and the seed breaks ties, by a weight for each
cell. That also makes the optimum unique, and so the same under every version of the solver.
"""

from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from hashlib import sha256

from checkers.best_lists.goals import Counted, SeatCount, Stage, counts
from checkers.best_lists.problem import LEFT_OUT, SeatList, SeatProblem
from checkers.programs.linear_program import Constraint, Leaf, Program, Split, Terms, dot
from checkers.programs.optimum import Optimum, maximize
from checkers.programs.possible import MOST_CELLS
from fttc_exact.deadline import (
    LimitReachedError,
    OutOfTimeError,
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
    _cells: Cells = field(default_factory=dict)
    _list: Terms | None = None
    _rows: dict[Hashable, Constraint] = field(default_factory=dict)
    _is_open: bool = False

    def impossibility(self) -> Sequence[Split | Leaf] | None:
        """The proof that no list meets the limits, or None if one does."""
        best = maximize(self._program(_cells(self.problem)), {})
        if best.solution is None and not best.finished:
            raise out_of_time("seeking a list that meets the limits")
        return best.steps if best.solution is None else None

    def best_list(self, goal: str, seed: int) -> SeatList | None:
        """The best that the time allows. None says that the limits cannot be met."""
        self._cells = _cells(self.problem, listed_only=True)
        if not self._seats_everyone():
            self._cells = _cells(self.problem)
        with suppress(OutOfTimeError):
            for count in counts(goal, self._worst):
                if count not in self.proved and not self._improve(count):
                    return None
                self._keep(count)
            weights = {cell: -tie_weight(seed, *cell) for cell in self._cells}
            best = self._search(weights, 1)
            self.tie_break = best.steps if best.finished and not self._is_open else ()
        if self._list is None:
            raise out_of_time("seeking a list that meets the limits")
        seats: dict[str, dict[str, int]] = {agent: {} for agent in self.problem.applicants}
        for (agent, house), units in self._list.items():
            seats[agent][house] = int(units)
        return seats

    def _seats_everyone(self) -> bool:
        """Try first without the houses left out, which are most of the cells."""
        wanted, count = self.problem.wanted, SeatCount(Counted.SEATS)
        with suppress(OutOfTimeError), time_limit(seconds_left() / 3):
            program = self._program(self._cells)
            self._list = maximize(program, dict.fromkeys(self._cells, 1), above=wanted - 1).solution
        if self._list is not None:
            one_each = Leaf({("total", agent): 1 for agent in self.problem.applicants})
            self.proved[count] = Stage([one_each]), -wanted
        return self._list is not None

    def _improve(self, count: SeatCount) -> bool:
        """Make a count least. False says that there is no list at all."""
        objective = {cell: -count.cost(choice) for cell, choice in self._cells.items()}
        if self._list is not None and count.is_least_at_zero and not dot(objective, self._list):
            return True
        best = self._search(objective, _SHARE_OF_TIME_FOR_A_COUNT)
        if self._list is None and not best.finished:
            raise out_of_time()
        if best.bound is not None and not self._is_open:
            self.proved[count] = Stage(best.steps), -int(best.bound)
        self._is_open |= not best.finished
        return self._list is not None

    def _search(self, objective: Terms, share: float) -> Optimum:
        with time_limit(seconds_left() * share):
            best = maximize(self._program(self._cells), objective, start=self._list)
        self._list = best.solution
        return best

    def _keep(self, count: SeatCount) -> None:
        """Let no later list be worse by this count. At zero, that takes its cells away."""
        costs = {cell: cost for cell, choice in self._cells.items() if (cost := count.cost(choice))}
        if (value := dot(costs, self._list or {})) or not count.is_least_at_zero:
            self._rows["row", count.name] = Constraint(costs, at_most=value)
        else:
            self._cells = {cell: k for cell, k in self._cells.items() if cell not in costs}

    def _worst(self) -> int:
        return max(map(self._cells.__getitem__, self._list or ()), default=0)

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
        constraints = dict(self._rows)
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
