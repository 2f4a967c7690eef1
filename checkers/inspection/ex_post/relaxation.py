"""The draw that is worth most, efficient or not: a transportation problem, solved by prices.

An agent whose total may be rounded up has one more demand, for a single unit, which a dummy house
can meet. Forbidding holdings leaves the prices a valid bound, so a case starts from its parent's
solution and only places again what was forbidden.
"""

from collections.abc import Callable, Iterable, Sequence
from copy import copy
from heapq import heappop, heappush

from checkers.inspection.ex_post.draws import Draw, Draws, Weights


class DrawRelaxation:
    """`bound` is never less than the worth of a draw inside the holdings still allowed."""

    def __init__(self, draws: Draws, weights: Weights) -> None:
        self._dummy = len(draws.supply)
        self._agents: list[int] = []
        self._options: list[Sequence[tuple[int, int]]] = []  # each demand's houses and weights
        self._lacks: dict[int, int] = {}
        for agent, row in enumerate(draws.rows):
            options = [(house, weights.get((agent, house), 0)) for house in row]
            if draws.least[agent]:
                self._add_demand(agent, draws.least[agent], options)
            if draws.most[agent] > draws.least[agent]:
                self._add_demand(agent, 1, [*options, (self._dummy, 0)])
        self._left = [*draws.supply, sum(draws.most) - sum(draws.supply)]
        self._prices = [0] * len(self._left)
        self._forbidden = [0] * len(self._left)  # for each house, a set of agents
        self._takers: list[dict[int, int]] = [{} for _ in self._left]
        self._surplus = [max(weight for _, weight in options) for options in self._options]
        self.bound = sum(self._surplus[demand] * units for demand, units in self._lacks.items())

    def without(self, house: int, agents: int) -> "DrawRelaxation":
        """The case in which none of a set of agents holds the house."""
        case = copy(self)
        case._left, case._prices = self._left.copy(), self._prices.copy()
        case._surplus, case._forbidden = self._surplus.copy(), self._forbidden.copy()
        case._takers = [takers.copy() for takers in self._takers]
        case._forbidden[house] |= agents
        takers = case._takers[house]
        case._lacks = {d: takers.pop(d) for d in list(takers) if agents >> self._agents[d] & 1}
        case._left[house] += sum(case._lacks.values())
        return case

    def beats(self, at_most: int, spend: Callable[[int], None]) -> Draw | None:
        """The best draw, unless the bound falls to `at_most`. `spend` is told of the work."""
        for demand in self._lacks:
            while self._lacks[demand] and self.bound > at_most:
                spend(self._serve(demand, self.bound - at_most))
        if self.bound <= at_most:
            return None
        draw: Draw = {}
        for house, takers in enumerate(self._takers[:-1]):
            for demand, units in takers.items():
                cell = self._agents[demand], house
                draw[cell] = draw.get(cell, 0) + units
        return draw

    def prices(self) -> list[int]:
        """The houses' prices that show the bound, with the dummy's at zero."""
        return [price - self._prices[-1] for price in self._prices[:-1]]

    def _add_demand(self, agent: int, units: int, options: Sequence[tuple[int, int]]) -> None:
        self._lacks[len(self._agents)] = units
        self._agents.append(agent)
        self._options.append(options)

    def _serve(self, start: int, excess: int) -> int:
        """Raise prices until a chain of moves ends at a spare unit, or the excess is gone."""
        prices, forbidden, left = self._prices, self._forbidden, self._left
        demands = {start: (0, -1)}  # the distance, and the house that it would give up
        houses: dict[int, tuple[int, int]] = {}  # the distance, and the demand that takes it
        nearest: dict[int, int] = {}
        heap: list[tuple[int, bool, int, int]] = []
        reached: Iterable[int] = [start]
        distance, end, work = 0, None, 0
        while end is None:
            for demand in reached:
                agent, base = self._agents[demand], distance + self._surplus[demand]
                work += 1 + len(self._options[demand])
                for house, weight in self._options[demand]:
                    further = base + prices[house] - weight
                    if further < nearest.get(house, excess) and not forbidden[house] >> agent & 1:
                        nearest[house] = further
                        heappush(heap, (further, not left[house], house, demand))
            if not heap:
                distance = excess
                break
            further, full, house, demand = heappop(heap)
            reached = ()
            if house not in houses:
                distance, end = further, None if full else house
                houses[house] = distance, demand
                reached = [d for d in self._takers[house] if d not in demands] if full else ()
                demands |= dict.fromkeys(reached, (distance, house))
        for house, (settled, _) in houses.items():
            prices[house] += distance - settled
        for demand, (settled, _) in demands.items():
            self._surplus[demand] -= distance - settled
            self.bound -= (distance - settled) * self._lacks.get(demand, 0)
        moves = []  # a demand, the house that it takes, and the one that it gives up
        while end is not None and end >= 0:
            taker = houses[end][1]
            moves.append((taker, end, end := demands[taker][1]))
        if moves:
            self._move(moves)
        return work

    def _move(self, moves: list[tuple[int, int, int]]) -> None:
        start, spare = moves[-1][0], moves[0][1]
        given_up = (self._takers[old][demand] for demand, _, old in moves[:-1])
        units = min(self._lacks[start], self._left[spare], *given_up)
        self._lacks[start] -= units
        self._left[spare] -= units
        for demand, new, old in moves:
            self._takers[new][demand] = self._takers[new].get(demand, 0) + units
            if old >= 0 and (kept := self._takers[old].pop(demand) - units):
                self._takers[old][demand] = kept
