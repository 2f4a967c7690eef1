"""The fast path to efficiency: no cycle of the trade graph has a strict edge.

That decides every market without limits. Limits only take options away, so under them prices still
prove efficiency, and a cycle refutes it if the trade keeps them. The rest goes to the program.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import reduce
from itertools import pairwise
from operator import or_

from checkers.blocking.candidates import Gain, blocking_question
from checkers.blocking.trade_graph import ordering_prices
from checkers.verdict import Check, Verdict, improved_by
from fttc_exact import Assignment, Market, Preference
from fttc_exact.deadline import OutOfTimeError, check_time, seconds_left, time_limit
from fttc_exact.integers.bitsets import lowest, members
from fttc_exact.model.assignment import pooled


def decide_efficiency(market: Market, x: Assignment, whole: bool) -> Check:
    """Prices that support `x`, or an assignment that improves on it."""
    graph = TradeGraph(market, x)
    if not graph.first_gain:
        return Check(Verdict.HOLDS, {"prices": list(map(str, graph.prices))})
    if not market.limits:
        better = _largest_improvement(market, x) or _traded(x, graph.gainful_cycle())
        return improved_by(market, better.held)
    if (graph := TradeGraph(market, x, _full_sets(market, x))).first_gain:
        better = _traded(x, graph.gainful_cycle())
        if not any(market.possible.broken(better)):
            return improved_by(market, better.held)
    return efficiency_by_program(market, x, whole)


def _full_sets(market: Market, x: Assignment) -> dict[str, list[int]]:
    """For each agent, the sets of houses of which it alone holds all that a limit allows."""
    bit = {house: 1 << position for position, house in enumerate(market.houses)}
    full: dict[str, list[int]] = {agent: [] for agent in market.agents}
    for limit in market.limits:
        if (most := limit.at_most) is None:
            continue
        check_time()
        agents, houses = market.possible.cells(limit)
        inside = sum(map(bit.__getitem__, houses))
        for agent in agents:
            held = {bit[h]: units for h, units in x.held[agent].items() if bit[h] & inside}
            if "house" in limit.per and most:
                full[agent] += (house for house, units in held.items() if units >= most)
            elif sum(held.values()) >= most:
                full[agent].append(inside)
    return full


def efficiency_by_program(market: Market, x: Assignment, whole: bool) -> Check:
    """The general route, in which each agent judges its own cells."""
    from checkers.programs.dominating import undominated

    judges = {}
    for i, preference in market.preferences.items():
        check_time()
        worst = max(map(preference.rank.__getitem__, x.held[i]), default=-1)
        judges[i] = [[(i, h) for h in tier] for tier in preference.classes[: worst + 1]]
    return undominated(market, x, whole, judges)


class TradeGraph:
    """h -> g where a holder of h likes g at least as well.

    `first_gain` is a holder, its house, and a house on a cycle with it that the holder prefers.
    An agent enters none of its `full` sets of houses from outside.
    """

    def __init__(
        self, market: Market, x: Assignment, full: Mapping[str, list[int]] | None = None
    ) -> None:
        self._market = market
        position = {house: index for index, house in enumerate(market.houses)}
        self._holders: list[list[tuple[str, int, int]]] = [[] for _ in position]
        self._edges = [0] * len(position)
        for agent, preference in market.preferences.items():
            check_time()
            for house, accepts, better in wanted(preference, x.held[agent], position):
                shut = reduce(or_, (s for s in full[agent] if not s >> house & 1), 0) if full else 0
                self._holders[house].append((agent, accepts & ~shut, better & ~shut))
                self._edges[house] |= accepts & ~shut
        self.prices = ordering_prices(self._edges)
        self._components = components(self.prices)
        gains = (
            (agent, house, lowest(better & component))
            for house, component in enumerate(self._components)
            for agent, _, better in self._holders[house]
            if better & component
        )
        self.first_gain = next(gains, None)

    def gainful_cycle(self) -> list[tuple[str, str]]:
        """Agents and the houses that they give up; each gets the next one's, the first gladly."""
        assert self.first_gain
        agent, house, better = self.first_gain
        cycle, path = [(agent, house)], shortest_path(1 << better, house, self._edges)
        for gives, gets in pairwise(path):
            holders = self._holders[gives]
            cycle.append((next(i for i, accepts, _ in holders if accepts >> gets & 1), gives))
        return [(agent, self._market.houses[house]) for agent, house in cycle]


def wanted(
    preference: Preference, held: Iterable[str], position: Mapping[str, int]
) -> Iterator[tuple[int, int, int]]:
    """For each house held: its position, the set of those as good, and of those that are better."""
    classes, rank = preference.classes, preference.rank
    accepts = better = done = 0
    for house in sorted(held, key=rank.__getitem__):
        while done <= rank[house]:
            better, done = accepts, done + 1
            if done == len(classes):  # the last class is often most of the houses
                accepts = (1 << len(position)) - 1
            else:
                for other in classes[done - 1]:
                    accepts |= 1 << position[other]
        yield position[house], accepts, better


def components(prices: Sequence[int]) -> list[int]:
    """For each house, the set of those at its ordering price, which are on a cycle with it."""
    at_price: dict[int, int] = {}
    for house, price in enumerate(prices):
        at_price[price] = at_price.get(price, 0) | 1 << house
    return [at_price[price] for price in prices]


def shortest_path(starts: int, end: int, edges: Sequence[int]) -> list[int]:
    """From one of a set of houses to another house, which it must reach. Edges are bit sets."""
    came_from: dict[int, int | None] = dict.fromkeys(members(starts))
    queue, seen = list(came_from), starts
    for house in queue:
        if end in came_from:
            break
        queue += (new := list(members(edges[house] & ~seen)))
        seen |= edges[house]
        came_from |= dict.fromkeys(new, house)
    path = [end]
    while (before := came_from[path[-1]]) is not None:
        path.append(before)
    return path[::-1]


def _traded(x: Assignment, cycle: list[tuple[str, str]]) -> Assignment:
    rows = {agent: dict(row) for agent, row in x.held.items()}
    units = min(rows[agent][house] for agent, house in cycle)
    for (agent, gives), (_, gets) in zip(cycle, cycle[1:] + cycle[:1], strict=True):
        rows[agent][gives] -= units
        rows[agent][gets] = rows[agent].get(gets, 0) + units
    return Assignment(x.houses, {i: {h: u for h, u in row.items() if u} for i, row in rows.items()})


def _largest_improvement(market: Market, x: Assignment) -> Assignment | None:
    from checkers.inspection.improvement import propose_improvement

    question, rows = blocking_question(market, x, Gain.SOME), None
    with suppress(OutOfTimeError), time_limit(seconds_left() / 3):
        rows = propose_improvement(question)
    if rows is None:
        return None
    y = question.lattice.assignment(rows)
    compared = [(p, y.held[agent], x.held[agent]) for agent, p in market.preferences.items()]
    improves = (
        pooled(y.held.values()) == pooled(x.held.values())
        and all(preference.sd_at_least(new, old) for preference, new, old in compared)
        and any(preference.sd_better(new, old) for preference, new, old in compared)
    )
    return y if improves else None
