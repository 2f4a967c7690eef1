"""Dictators and eaters who take the best that still leaves the limits possible to meet.

Each choice shrinks the polytope of assignments to a face. A limit with `or_none` is first left
open, and is split into its two cases where the outcome breaks it.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from copy import copy
from fractions import Fraction
from itertools import chain

from fttc_exact.integers.simplex import Polytope
from fttc_exact.mechanisms.domains import OutsideDomainError
from fttc_exact.model.amounts import Number
from fttc_exact.model.assignment import Assignment
from fttc_exact.model.limits import NOTHING, UNASSIGNED, Bound
from fttc_exact.model.market import Market
from fttc_exact.model.seating import has_seats, sizes

# Greater is better. No outcome of a part of the polytope has a greater one than the whole.
Merit = list[Number]


class StillPossible:
    """The assignments that are still possible. In a market of seats, none is unacceptable.

    If `balanced`, each agent gets as many units as it owns.
    """

    def __init__(self, market: Market, balanced: bool) -> None:
        self.market, self.polytope = market, Polytope()
        self.sizes = sizes(market) if balanced else {}
        self.cells = {agent: dict(self._cells_of(agent)) for agent in market.agents}
        self.may_be_none: list[tuple[int, Bound]] = []
        for house, units in market.supply.items():
            self._require(self._total(market.agents, [house]), units, units)
        for agent in market.possible.people if balanced else ():
            self._require(self._total([agent], market.houses), *[self.sizes[agent]] * 2)
        for bound in market.possible.bounds(caps=False):
            total = self._total(bound.agents, bound.houses)
            self._require(total, None if bound.or_none else bound.at_least, bound.at_most)
            if bound.or_none:
                self.may_be_none.append((total, bound))

    def copy(self) -> "StillPossible":
        twin = copy(self)
        twin.polytope = self.polytope.copy()
        return twin

    def top_sets(self, agent: str) -> Iterator[dict[int, Number]]:
        """The cells of the agent's best class, its best two, and so on, where they can differ."""
        cells, polytope = self.cells[agent], self.polytope
        top_set: dict[int, Number] = {}
        for tier in self.market.preferences[agent].best_first():
            added = [cells[house] for house in tier if house in cells]
            if added := [cell for cell in added if polytope.high[cell]]:
                yield (top_set := top_set | dict.fromkeys(added, 1))

    def assignment(self) -> Assignment:
        value = self.polytope.value
        held = {
            agent: {house: Fraction(value[cell]) for house, cell in row.items() if value[cell]}
            for agent, row in self.cells.items()
        }
        return Assignment(self.market.houses, held, limits=self.market.limits)

    def cumulative_shares(self, agents: Iterable[str]) -> Merit:
        held = self.assignment().held
        return list(chain(*(self.market.preferences[i].cumulative(held[i]) for i in agents)))

    def _cells_of(self, agent: str) -> Iterator[tuple[str, int]]:
        market, caps = self.market, self.market.possible.caps[agent]
        for house, units in market.supply.items():
            most = min(units, caps.get(house, units), self.sizes.get(agent, units))
            if most and not (has_seats(market) and market.refuses(agent, house)):
                # Nobody seated is the natural start: it keeps every `at_most`.
                is_idle = (agent == UNASSIGNED) != (house == NOTHING)
                yield house, self.polytope.variable(0, most, most if is_idle else 0)

    def _total(self, agents: Sequence[str], houses: Sequence[str]) -> int:
        rows = map(self.cells.__getitem__, agents)
        return self.polytope.total({row[h]: 1 for row in rows for h in houses if h in row})

    def _require(self, total: int, low: Number | None, high: Number | None) -> None:
        if not self.polytope.restrict(total, low, high):
            raise self.conflict()

    def conflict(self) -> OutsideDomainError:
        if has_seats(self.market):
            return OutsideDomainError(
                "no assignment of acceptable houses meets all the limits. "
                "fttc seats names those that conflict."
            )
        each = ", and gives each agent as many units as it owns" * bool(self.sizes)
        return OutsideDomainError(f"no assignment meets all the limits{each}")


def dictate(options: StillPossible, order: Sequence[str]) -> Assignment:
    """Serial dictatorship: each in turn gets the most that it can of each top set."""

    def choose(case: StillPossible) -> Merit:
        for agent in order:
            for top_set in case.top_sets(agent):
                if case.polytope.keep_best(top_set) == case.sizes[agent]:
                    break
        return case.cumulative_shares(order) if case.may_be_none else []

    return _best_case(options, choose)


def eat_together(options: StillPossible) -> Assignment:
    """Probabilistic serial, which is the leximin of all agents' cumulative shares."""

    def choose(case: StillPossible) -> Merit:
        _eat(case)
        return (
            sorted(case.cumulative_shares(case.market.possible.people)) if case.may_be_none else []
        )

    return _best_case(options, choose)


def _eat(options: StillPossible) -> None:
    """An eater's plate is its present top set, less the time: it may not fall below the start."""
    polytope, people = options.polytope, options.market.possible.people
    menus = {agent: options.top_sets(agent) for agent in people}
    plates: dict[str, int] = {}
    now: Number = 0
    while True:
        for agent in list(menus):
            if agent in plates and not polytope.is_fixed(plates[agent]):
                continue
            if options.sizes.get(agent) != now and (top_set := next(menus[agent], None)):
                plates[agent] = polytope.total(top_set)
                polytope.restrict(plates[agent], now, None)
            else:
                del menus[agent]
        if not menus:
            return
        until = min((options.sizes[agent] - now for agent in menus if options.sizes), default=None)
        time = polytope.variable(0, until, within={plates[agent]: -1 for agent in menus})
        now += polytope.keep_highest(time)
        for agent in [agent for agent in menus if options.sizes.get(agent) == now]:
            del menus[agent]


def _best_case(options: StillPossible, choose: Callable[[StillPossible], Merit]) -> Assignment:
    """Best first: the first outcome that breaks no `or_none` beats all that are left."""
    waiting: list[tuple[Merit, StillPossible, StillPossible]] = []
    cases = [options]
    while True:
        for case in cases:
            chosen = case.copy()
            waiting.append((choose(chosen), case, chosen))
        if not waiting:
            raise options.conflict()
        waiting.sort(key=lambda each: each[0])
        _, case, chosen = waiting.pop()
        value = chosen.polytope.value
        broken = next(
            (each for each in case.may_be_none if not each[1].allows(value[each[0]])), None
        )
        if broken is None:
            return chosen.assignment()
        (total, bound), closed, opened = broken, case.copy(), case.copy()
        cases = [closed] * closed.polytope.restrict(total, 0, 0)
        cases += [opened] * opened.polytope.restrict(total, bound.at_least, None)
