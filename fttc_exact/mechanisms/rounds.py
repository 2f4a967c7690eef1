"""FTTC round by round, as it is defined, for traces. Each round, among the live houses:

1. A holding is an attractor if its house is not among its holder's best.
2. Houses that cannot reach an attractor retire; if any do, the round starts again.
3. Each house points to its holder nearest to an attractor, and each agent to its best house
   nearest to one. The market's orders break ties.
4. Every cycle trades the smallest holding on it.

Under caps on cells, an agent's best houses are those that it has room for, and a cycle trades no
more than that room. What it holds of better classes leaves the market with it. Houses that retire
together are then still held only by agents who can gain nothing later, so the outcome is efficient.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import lcm
from typing import Any, NamedTuple

from fttc_exact.deadline import check_time
from fttc_exact.integers.bitsets import lowest, members
from fttc_exact.integers.lattice import Lattice
from fttc_exact.model.amounts import format_amount, joint_denominator
from fttc_exact.model.assignment import Assignment
from fttc_exact.model.market import Market
from fttc_exact.model.read_only import distinct_rows

# Past this many houses a trace keeps the cycles alone; the other pointers would dwarf them.
_MOST_HOUSES_WITH_POINTERS = 12


class Offer(NamedTuple):
    """House `gives` points to `agent`, which points to house `gets`."""

    agent: str
    gives: str
    gets: str


class Cycle(NamedTuple):
    """Offers that close up, each carried out for `amount`."""

    amount: Fraction
    trades: tuple[Offer, ...]


@dataclass(frozen=True)
class Round:
    """The houses that retire, then the cycles that trade. The last round only retires."""

    retired: tuple[str, ...]
    cycles: tuple[Cycle, ...]
    pointers: tuple[Offer, ...]

    def to_dict(self) -> dict[str, Any]:
        """The JSON form."""
        return {
            "retired": list(self.retired),
            "cycles": [
                {"amount": format_amount(amount), "trades": [trade._asdict() for trade in trades]}
                for amount, trades in self.cycles
            ],
            "pointers": [offer._asdict() for offer in self.pointers],
        }


def fttc_rounds(market: Market) -> Iterator[Round]:
    """The rounds of FTTC. Carrying out their trades on the endowment gives `fttc(market)`."""
    graph = _Graph(market)
    while graph.live:
        check_time()
        retired: list[str] = []
        while unreached := graph.measure_distances():
            retired += (market.houses[house] for house in members(unreached))
            graph.retire(unreached)
        pointers = {house: graph.pointer(house) for house in members(graph.live)}
        shown = pointers if len(market.houses) <= _MOST_HOUSES_WITH_POINTERS else {}
        yield Round(
            tuple(retired),
            tuple(graph.trade(cycle) for cycle in _cycles(pointers)),
            tuple(graph.offer(house, *pointer) for house, pointer in shown.items()),
        )


def capped_outcome(market: Market) -> Assignment:
    """Where the rounds end, under the market's caps on cells."""
    graph = _Graph(market)
    while graph.live:
        check_time()
        if unreached := graph.measure_distances():
            graph.retire(unreached)
            continue
        for cycle in _cycles({house: graph.pointer(house) for house in members(graph.live)}):
            graph.trade(cycle)
    return graph.lattice.assignment(graph.holdings)


def _cycles(pointers: dict[int, tuple[int, int]]) -> Iterator[list[tuple[int, int, int]]]:
    visited_from: dict[int, int] = {}
    for start in pointers:
        house, path = start, []
        while house not in visited_from:
            visited_from[house] = start
            path.append(house)
            house = pointers[house][1]
        if path and visited_from[house] == start:
            yield [(step, *pointers[step]) for step in path[path.index(house) :]]


class _Graph:
    def __init__(self, market: Market) -> None:
        caps = market.possible.caps
        lattice = Lattice(market, lcm(market.denominator, joint_denominator(caps.values())))
        self.lattice = lattice
        self.live = (1 << len(market.houses)) - 1
        self.holdings = [dict(row) for row in lattice.rows(market.endowment)]
        self.holders = [0] * len(market.houses)
        for agent, held in enumerate(self.holdings):
            for house in held:
                self.holders[house] |= 1 << agent
        self.classes_left = [preference.best_first() for preference in market.preferences.values()]
        self.best = [0] * len(market.agents)
        self.wanted_by = [0] * len(market.houses)
        self.nearest_holders: dict[int, int] = {}
        self.layers: list[int] = []
        in_units = {
            key: dict.fromkeys(map(lattice.position.__getitem__, row), 0) | lattice.units(row)
            for key, row in distinct_rows(caps).items()
        }
        self.caps = [in_units[id(row)] for row in caps.values()]
        self.full = [0] * len(market.agents)  # the houses at their caps
        self.full_for = [0] * len(market.houses)
        for agent, row in enumerate(self.caps):
            for house in row:
                self._note_room(agent, house)
        self.retire(0)

    def retire(self, houses: int) -> None:
        self.live &= ~houses
        for agent in range(len(self.best)):
            self._find_best(agent)

    def _find_best(self, agent: int) -> None:
        while not self.best[agent] & self.live & ~self.full[agent]:
            for house in members(self.best[agent] & self.live):
                self.holders[house] &= ~(1 << agent)
            self.best[agent] = self.lattice.house_set(next(self.classes_left[agent], ()))
            if not self.best[agent]:
                return
            for house in members(self.best[agent] & self.live):
                self.wanted_by[house] |= 1 << agent

    def _note_room(self, agent: int, house: int) -> None:
        cap = self.caps[agent].get(house)
        is_full = cap is not None and self.holdings[agent].get(house, 0) >= cap
        if is_full != self.full[agent] >> house & 1:
            self.full[agent] ^= 1 << house
            self.full_for[house] ^= 1 << agent

    def measure_distances(self) -> int:
        """Sort the live houses into layers by distance, and give those in none."""
        self.layers, unreached, reached_agents = [], self.live, 0
        while unreached:
            layer = next_agents = 0
            for house in members(unreached):
                near = reached_agents if self.layers else ~self.wanted_by[house]
                if holders := self.holders[house] & near:
                    self.nearest_holders[house] = holders
                    layer |= 1 << house
                    next_agents |= self.wanted_by[house] & ~self.full_for[house]
            if not layer:
                break
            self.layers.append(layer)
            unreached ^= layer
            reached_agents = next_agents
        return unreached

    def pointer(self, house: int) -> tuple[int, int]:
        agent = lowest(self.nearest_holders[house])
        wanted = self.best[agent] & ~self.full[agent]
        return agent, lowest(next(filter(None, map(wanted.__and__, self.layers))))

    def trade(self, cycle: list[tuple[int, int, int]]) -> Cycle:
        units = min(self.holdings[agent][gives] for gives, agent, _ in cycle)
        for _, agent, gets in cycle:
            if gets in self.caps[agent]:
                units = min(units, self.caps[agent][gets] - self.holdings[agent].get(gets, 0))
        for gives, agent, gets in cycle:
            held = self.holdings[agent]
            held[gives] -= units
            if not held[gives]:
                self.holders[gives] ^= 1 << agent
            held[gets] = held.get(gets, 0) + units
            self.holders[gets] |= 1 << agent
            if self.caps[agent]:
                self._note_room(agent, gives)
                self._note_room(agent, gets)
                self._find_best(agent)
        return Cycle(self.lattice.amount(units), tuple(self.offer(*step) for step in cycle))

    def offer(self, gives: int, agent: int, gets: int) -> Offer:
        market = self.lattice.market
        return Offer(market.agents[agent], market.houses[gives], market.houses[gets])
