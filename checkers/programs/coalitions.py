"""The general route to the cores: can a coalition that keeps the limits improve on x?

A case is the coalitions with all of `sure`, and any of `free`. Its program lets the free join in
part, so if it has no solution, none of them blocks. Otherwise the case is split on a free agent.
With nobody free, the program is the definition of blocking.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import accumulate
from math import inf
from typing import Any

from checkers.programs.linear_program import Leaf, Split, Terms, dot
from checkers.programs.optimum import Constraint, Program, ProgramOptimum, maximize
from checkers.programs.possible import assignment_of, proof_form, require_few_cells
from checkers.verdict import Check, Verdict, improved_by
from fttc_exact import Assignment, Market
from fttc_exact.deadline import (
    LimitReachedError,
    check_time,
    out_of_time,
    seconds_left,
    time_limit,
)
from fttc_exact.model.amounts import Number, format_amount, plain

# The variables are the cells; each agent's name, for how far it joins; and the least gain.
_LEAST_GAIN = None

Agents = Sequence[str]
Constraints = Iterator[tuple[tuple[Any, ...], Constraint]]


@dataclass
class Coalitions:
    """The search for agents who can all do better, or if `strict` as well and one better.

    It gives up once its programs have had `cells_left` cells in all.
    """

    market: Market
    x: Assignment
    whole: bool
    strict: bool
    cells_left: float = inf
    _solved: dict[frozenset[str], ProgramOptimum] = field(default_factory=dict)

    def decide(self, suspects: Agents = ()) -> Check:
        """A coalition that blocks, or the cases that rule all out. `suspects` are tried first."""
        steps: list[dict[str, Any]] = []
        waiting: list[tuple[Agents, Agents]] = [([], self.market.agents)]
        while not (suspects and self._alone(suspects).solution):
            if not waiting:
                return Check(Verdict.HOLDS, {"coalitions": steps})
            sure, free = waiting.pop()
            best = self._solve(sure, free) if free else self._alone(sure)
            if best.solution is None:
                steps.append({"cases": [self._form(step, [*sure, *free]) for step in best.steps]})
                continue
            joins = {i: best.solution.get(i, 0) for i in free}
            if set(joins.values()) <= {0, 1}:
                suspects = [*sure, *(i for i in free if joins[i])]
            if free:
                # One who has only its best houses can seldom gain, and so is soon out of the way.
                agent = max(free, key=lambda i: (self._is_content(i), joins[i]))
                rest = [i for i in free if i != agent]
                steps.append({"agent": agent})
                waiting += [(sure, rest)] if sure or rest else []
                waiting.append(([*sure, agent], rest))
        members = self._fewest(suspects)
        y = assignment_of(self.market, self._alone(members).solution or {})
        return improved_by(self.market, {i: row for i, row in y.held.items() if i in members})

    def _fewest(self, members: Agents) -> Agents:
        """Some members of a blocking coalition who block without the others."""
        with suppress(LimitReachedError), time_limit(seconds_left() / 2):
            for leaver in reversed(members):
                if (rest := [i for i in members if i != leaver]) and self._alone(rest).solution:
                    members = rest
        return members

    def _alone(self, members: Agents) -> ProgramOptimum:
        if (key := frozenset(members)) not in self._solved:
            self._solved[key] = self._solve([i for i in self.market.agents if i in key], [])
        return self._solved[key]

    def _solve(self, sure: Agents, free: Agents) -> ProgramOptimum:
        market, agents = self.market, [*sure, *free]
        require_few_cells(cells := len(agents) * len(market.houses))
        self.cells_left -= cells
        if self.cells_left < 0:
            raise LimitReachedError(
                "a coalition would block but for the limits, and there are too many coalitions "
                "to try them all; --solver pulp goes on until the time limit"
            )
        supply, caps = market.supply, market.possible.caps
        most: dict[Any, Number] = {
            (i, h): plain(cap)
            for i in agents
            for h in market.houses
            if (cap := min(supply[h], caps[i].get(h, supply[h])))
        }
        constraints = (
            *((("sure", i), Constraint({i: 1}, at_least=1)) for i in sure),
            *self._own_houses(agents),
            *self._better_off(sure, free),
            *self._within_limits(sure, free),
        )
        most |= dict.fromkeys([*agents, _LEAST_GAIN], 1)
        program = Program(most, dict(constraints), whole=self.whole and not free)
        best = maximize(program, {_LEAST_GAIN: 1}, above=0, first=True)
        if best.solution is None and not best.finished:
            raise out_of_time()
        return best

    def _own_houses(self, agents: Agents) -> Constraints:
        """The members share out what they bring."""
        owns = self.market.endowment.held
        for h in self.market.houses:
            terms: dict[Any, Number] = {(i, h): 1 for i in agents}
            terms |= {i: -owns[i][h] for i in agents if h in owns[i]}
            yield ("supply", h), Constraint(terms, 0, 0)

    def _better_off(self, sure: Agents, free: Agents) -> Constraints:
        """No member has less of a top set than in x. Its gain is what it has more of them all."""
        gains: dict[str, Terms] = {}
        for i in (*sure, *free):
            check_time()
            preference, has = self.market.preferences[i], self.x.held[i]
            top: dict[Any, Number] = {}
            for k, tier in enumerate(preference.classes):
                top |= {(i, h): 1 for h in tier}
                if more := sum(has[h] for h in tier if h in has):
                    top[i] = top.get(i, 0) - more
                    yield ("top", i, k), Constraint(dict(top), at_least=0)
            worth = {h: len(preference.classes) - k for h, k in preference.rank.items()}
            gains[i] = {i: -dot(worth, has), **{(i, h): worth[h] for h in self.market.houses}}
        if self.strict:
            overall = {variable: a for gain in gains.values() for variable, a in gain.items()}
            yield ("gain",), Constraint({**overall, _LEAST_GAIN: -1}, at_least=0)
            return
        for i, gain in gains.items():
            if self.whole:
                yield ("gain", i), Constraint({**gain, i: gain[i] - 1}, at_least=0)
            elif i in sure:
                yield ("gain", i), Constraint({**gain, _LEAST_GAIN: -1}, at_least=0)

    def _within_limits(self, sure: Agents, free: Agents) -> Constraints:
        """Every `at_most`, and each `at_least` whose agents are all members."""
        possible, agents = self.market.possible, {*sure, *free}
        for bound in possible.bounds(caps=False):
            check_time()
            name = "limit", bound.limit, bound.agent, bound.house
            cells = {(i, h): 1 for i in bound.agents if i in agents for h in bound.houses}
            if bound.agent in free:  # its own limits bind as far as it joins
                if bound.at_most is not None:
                    yield name, Constraint({**cells, bound.agent: -bound.at_most}, at_most=0)
                if bound.at_least and not bound.or_none:
                    yield (*name, "least"), Constraint({**cells, bound.agent: -bound.at_least}, 0)
            elif bound.at_least and set(bound.agents).issubset(sure):
                yield name, Constraint(cells, bound.at_least, bound.at_most, bound.or_none)
            elif cells and bound.at_most is not None:
                yield name, Constraint(cells, at_most=bound.at_most)
        for i in free:
            for h, cap in possible.caps[i].items():
                if 0 < cap < self.market.supply[h]:
                    yield ("cap", i, h), Constraint({(i, h): 1, i: -cap}, at_most=0)

    def _form(self, step: Split | Leaf, agents: Agents) -> Mapping[str, Any]:
        """The JSON form, in which the multipliers of top sets and gains add up to utilities."""
        if isinstance(step, Split):
            return proof_form([step])[0]
        times, utilities = step.multipliers, {}
        for i in agents:
            for_gain = times.get(("gain",) if self.strict else ("gain", i), 0)
            worst_first = reversed(range(len(self.market.preferences[i].classes)))
            rises = [-for_gain - times.get(("top", i, k), 0) for k in worst_first]
            if any(rises):
                utilities[i] = list(map(format_amount, accumulate(rises)))[::-1]
        stated: dict[Any, Number] = defaultdict(int)
        for name, multiplier in times.items():
            if name[0] in ("supply", "limit"):
                stated[name[:4]] += multiplier  # the two sides of a limit are one there
        return {
            "utilities": utilities,
            **proof_form([Leaf({n: m for n, m in stated.items() if m})])[0],
        }

    def _is_content(self, agent: str) -> bool:
        return not any(map(self.market.preferences[agent].rank.__getitem__, self.x.held[agent]))
