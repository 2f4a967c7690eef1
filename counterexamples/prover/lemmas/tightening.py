"""Bound tightening at one profile: the best lower bound on each quantity, given what is known.

Each is a linear program, split into cases wherever its solution breaks a clause. Every solution
found shows how far no bound can rise, which spares most of the programs.
"""

from collections.abc import Mapping, Sequence
from math import inf

import numpy as np

from checkers.programs.inequalities import HalfSpace, PointProgram
from counterexamples.prover.lemmas.links import NO_ONE_AGENT
from counterexamples.prover.lemmas.quantities import LEAST_GAIN, NOISE, Bounds, exact
from counterexamples.prover.lemmas.situation import LemmaContext, Neighbour
from counterexamples.prover.lemmas.splitting import Splitter
from counterexamples.prover.profiles.domain import Profile

_WORK_OF_SETTING_UP = 20
_MOST_RUNS_FOR_ONE_BOUND = 150
_MOST_RUNS_FOR_A_FIRST_POINT = 1500


class _GaveUpError(Exception):
    """The cases are too many, or HiGHS failed. The bound stays as it is."""


class BoundTightening:
    """The linear programs of one visit. `work` counts them and their set-up.

    An `example` is the outcome of a mechanism that has the axioms, which spares the search for one.
    """

    def __init__(
        self,
        context: LemmaContext,
        profile: Profile,
        known: Bounds,
        neighbours: Sequence[Neighbour] = (),
        example: Sequence[float] | None = None,
    ) -> None:
        self._quantities = quantities = context.quantities
        self._situation, self._known = context.at(profile), known
        rows, cases = [each.rows[0] for each in self._situation.plain], [*self._situation.cases]
        rows += (
            context.bound_row(s, known[s])
            for s in quantities.telling(known)
            if not quantities.is_cell[s]
        )
        for copy, (link, bounds) in enumerate(neighbours, start=1):
            facts = context.across(profile, link, copy)
            rows += (each.rows[0] for each in facts if len(each.rows) == 1)
            cases += (each for each in facts if len(each.rows) != 1)
            telling = quantities.telling(bounds)
            rows += (
                context.bound_row(s, bounds[s], copy)
                for s in telling
                if not quantities.is_cell[s] and link.agent in (s // quantities.count, NO_ONE_AGENT)
            )
        cells = [quantities.lows_and_highs(b) for b in (known, *(n.bounds for n in neighbours))]
        self._lows, self._highs = (
            np.concatenate(side).ravel() for side in zip(*cells, strict=True)
        )
        self._program, self._splitter = PointProgram(self._lows, self._highs, rows), Splitter(cases)
        self._attained = np.full(len(known), inf)
        if example:
            self._note(example)
        self.work, self._allowed = _WORK_OF_SETTING_UP, 0
        self._best = self._enough = inf

    def bounds(self) -> Bounds | None:
        """The new bounds, or None if no outcome is possible."""
        quantities, situation, bounds = self._quantities, self._situation, self._known.copy()
        if (self._lows > self._highs + NOISE).any():
            return None
        own = situation.firsts == np.arange(len(bounds))
        for stage in quantities.is_cell, ~quantities.is_cell:
            slots = np.flatnonzero(own & stage & (self._attained > bounds + LEAST_GAIN))
            for slot in sorted(slots.tolist(), key=self._difficulty):
                if self._attained[slot] > bounds[slot] + LEAST_GAIN:
                    if (least := self._least(slot, bounds[slot])) == inf:
                        return None
                    if least > bounds[slot] + LEAST_GAIN:
                        bounds[slot] = exact(least)
                        self._confine(slot, bounds[slot])
                        if (settled := quantities.settled(situation.symmetric(bounds))) is not None:
                            return settled
            bounds = situation.symmetric(bounds)
            bounds = np.where(
                quantities.is_cell, bounds, np.maximum(bounds, quantities.implied(bounds))
            )
        return bounds

    def _difficulty(self, slot: int) -> tuple[int, int]:
        """What agents are sure of comes first, from their best houses down, as in a paper."""
        agent, houses, sign = self._quantities.quantity(slot)
        return -sign, self._situation.profile[agent][houses[0]]

    def _confine(self, slot: int, bound: float) -> None:
        """A cell that is known to be zero ends many cases before they start."""
        agent, houses, sign = self._quantities.quantity(slot)
        if len(houses) == 1:
            cell = agent * self._quantities.houses + houses[0]
            (self._lows if sign > 0 else self._highs)[cell] = sign * bound
            self._program.confine(cell, self._lows[cell], self._highs[cell])

    def _least(self, slot: int, known: float) -> float:
        quantities, costs = self._quantities, np.zeros(len(self._lows))
        agent, number = divmod(slot, quantities.count)
        costs[agent * quantities.houses :][: quantities.houses] = quantities.vectors[number]
        self._program.aim_at(costs)
        self._best, self._enough = self._attained[slot], known + LEAST_GAIN
        first = self.work == _WORK_OF_SETTING_UP
        self._allowed = self.work + (
            _MOST_RUNS_FOR_A_FIRST_POINT if first else _MOST_RUNS_FOR_ONE_BOUND
        )
        try:
            self._explore([], {})
        except _GaveUpError:
            relaxed = self._program.solve()
            return relaxed.value if relaxed else known
        return self._best if self._best > self._enough else known

    def _explore(
        self, assumed: list[HalfSpace], explored: Mapping[HalfSpace, set[HalfSpace]]
    ) -> set[HalfSpace]:
        """Lower `_best` to this case's least, and give the assumptions that set it.

        Clauses share options. One that is `explored` is so wherever its assumptions still hold.
        """
        self.work += 1
        if self.work > self._allowed or (solution := self._program.solve(assumed)) is None:
            raise _GaveUpError
        if solution.point is None or solution.value >= self._best - NOISE / 100:
            return set(solution.binding)
        point = solution.point
        splitter = self._situation.against_support(point) or self._splitter
        if (cases := splitter.cases(point, self._lows, self._highs)) is None:
            self._best = solution.value
            self._note(point)
            return set(solution.binding)
        binding: set[HalfSpace] = set()
        for option in cases.options:
            if option not in explored:
                needed = self._explore([*assumed, option], explored)
                if self._best <= self._enough or option not in needed:
                    return needed
                explored = {**explored, option: needed - {option}}
            binding |= explored[option]
        return binding

    def _note(self, point: Sequence[float]) -> None:
        quantities = self._quantities
        outcome = np.array(point[: quantities.agents * quantities.houses])
        values = (outcome.reshape(quantities.agents, -1) @ quantities.vectors.T).ravel()
        np.minimum(self._attained, values, out=self._attained)
        if self._situation.orbits:
            np.minimum.at(self._attained, self._situation.firsts, values)
