"""The verifier's own mechanisms, which confirm that an outcome is the one that its label says."""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from itertools import permutations
from math import factorial
from typing import Any

from .amounts import Number
from .answer import require
from .kernel.market import NOTHING, UNASSIGNED, Bundle, Rows, Setting, total
from .markets import strict_orders

# Larger markets are left unchecked, so that verifying stays quick.
MOST_HOUSES, MOST_HOLDINGS, MOST_PAIRS = 2_000, 250_000, 1_000_000

# In a market of seats these may have an agent stop at its own, unlike our textbook rules.
_STOP_AT_A_SEAT = "ps", "serial-dictatorship", "rsd"

Offer = tuple[int, int, int]  # a house, the holder that it points to, and the house that one wants


def is_outcome(mechanism: str, s: Setting, x: Rows) -> bool:
    """True if x is the mechanism's outcome, False if we cannot tell. Any other x is refused."""
    outcome = _outcome(mechanism, s)
    if _may_differ(mechanism, s):
        return outcome == x
    require(outcome is None or outcome == x, f"the assignment is not the outcome of {mechanism}")
    return outcome is not None


def is_known(mechanism: str, s: Setting) -> bool:
    """Whether we can tell, of any assignment, if it is the mechanism's outcome."""
    return not _may_differ(mechanism, s) and _outcome(mechanism, s) is not None


def _may_differ(mechanism: str, s: Setting) -> bool:
    return mechanism in _STOP_AT_A_SEAT and (UNASSIGNED in s.owns or NOTHING in s.houses)


def _outcome(mechanism: str, s: Setting) -> Rows | None:
    m, holdings = len(s.houses), sum(map(len, s.owns.values()))
    small = m <= MOST_HOUSES and holdings <= MOST_HOLDINGS and len(s.agents) * m <= MOST_PAIRS
    known = mechanism in _MECHANISMS and (not s.limits or mechanism == "endowment")
    return _MECHANISMS[mechanism](s) if small and known else None


class _Trading:
    """FTTC's graph. Agents and houses are numbered in order, and a set of them is an int's bits."""

    def __init__(self, s: Setting) -> None:
        self.number = {house: h for h, house in enumerate(s.houses)}
        self.held = [{self.number[h]: units for h, units in row.items()} for row in s.owns.values()]
        self.holders, self.wanted_by = [0] * len(s.houses), [0] * len(s.houses)
        for i, row in enumerate(self.held):
            for h in row:
                self.holders[h] |= 1 << i
        # The last class stands for the houses left out: all the others have retired by then.
        self.classes = [iter([*s.ranked[agent], s.houses]) for agent in s.agents]
        self.best, self.live = [0] * len(s.agents), (1 << len(s.houses)) - 1
        self.layers: list[int] = []  # the live houses, by distance from an attractor
        self.near: dict[int, int] = {}  # the agents through whom a house has its distance

    def measure(self) -> list[int]:
        """Find the distances, and retire the houses that reach no attractor until all do."""
        retired: list[int] = []
        while self.live:
            for i, classes in enumerate(self.classes):
                while not self.best[i] & self.live:
                    for h in map(self.number.__getitem__, next(classes)):
                        self.best[i] |= 1 << h
                        self.wanted_by[h] |= 1 << i
            self.layers = []
            far = {h: ~self.wanted_by[h] for h in _members(self.live)}
            while layer := {h: near for h, near in far.items() if self.holders[h] & near}:
                self.near |= layer
                self.layers.append(sum(1 << h for h in layer))
                reached = 0
                for h in layer:
                    reached |= self.wanted_by[h]
                far = {h: reached for h in far if h not in layer}
            if not far:
                break
            retired += far
            self.live -= sum(1 << h for h in far)
        return retired

    def offer(self, h: int) -> Offer | None:
        """Where a house points, or None if its distance has grown since it was measured."""
        if not (holders := self.holders[h] & self.near[h]):
            return None
        i = _first(holders)
        for layer in self.layers:
            if wanted := self.best[i] & layer:
                return h, i, _first(wanted)
        raise AssertionError("every live house has a distance")

    def trade(self, cycle: list[Offer]) -> Number:
        units = min([self.held[i][gives] for gives, i, _ in cycle])
        for gives, i, gets in cycle:
            row = self.held[i]
            row[gets] = row.get(gets, 0) + units
            self.holders[gets] |= 1 << i
            row[gives] -= units
            if not row[gives]:
                del row[gives]
                self.holders[gives] ^= 1 << i
        return units


def fttc(s: Setting) -> Rows:
    """No distance ever falls, so a cycle found by old distances is a cycle of some round."""
    graph = _Trading(s)
    graph.measure()
    while graph.live:
        path: dict[int, Offer] = {}
        h = _first(graph.live)
        while offer := graph.offer(h):
            path[h], h = offer, offer[2]
            if h in path:
                cycle = [path.popitem()[1]]
                while h in path:
                    cycle.append(path.popitem()[1])
                graph.trade(cycle)
        graph.measure()
    rows = ({s.houses[h]: units for h, units in row.items()} for row in graph.held)
    return dict(zip(s.agents, rows, strict=True))


def fttc_rounds(s: Setting) -> Iterator[tuple[list[str], list[Any], list[dict[str, str]]]]:
    """Each round's retired houses, its cycles as (units, trades), and all its pointers."""

    def named(offers: Iterable[Offer]) -> list[dict[str, str]]:
        return [
            {"agent": s.agents[i], "gives": s.houses[h], "gets": s.houses[g]} for h, i, g in offers
        ]

    graph = _Trading(s)
    while graph.live:
        retired, cycles = graph.measure(), []
        offers = {h: offer for h in _members(graph.live) if (offer := graph.offer(h))}
        unvisited = dict(offers)
        for h in offers:
            path = {}
            while h in unvisited:
                path[h], h = offers[h], unvisited.pop(h)[2]
            if h in path:
                cycle = list(path.values())[list(path).index(h) :]
                cycles.append((graph.trade(cycle), named(cycle)))
        yield [s.houses[h] for h in retired], cycles, named(offers.values())


def _ttc(s: Setting) -> Rows:
    """In its domain, FTTC's rounds are those of TTC."""
    one_each = all(list(row.values()) == [s.scale] for row in s.owns.values())
    distinct = len(s.supply) == len(s.houses) == len(s.agents)
    require(one_each and distinct and strict_orders(s), "ttc is not defined on this market")
    return fttc(s)


def _ps(s: Setting) -> Rows | None:
    if not (orders := strict_orders(s)):
        return None
    x: dict[str, dict[str, Number]] = {i: {} for i in s.agents}
    # A house runs out at (its supply + the times at which its eaters began) / their number.
    stock, began = dict(s.supply), dict[str, dict[str, Fraction]]()
    now, hungry, ends = Fraction(0), list(s.agents), {}
    while stock:
        for i in hungry:
            house = next(h for h in orders[i] if h in stock)
            began.setdefault(house, {})[i] = now
            stock[house] += now
            ends[house] = Fraction(stock[house]) / len(began[house])
        house = min(ends, key=ends.__getitem__)
        now, hungry = ends.pop(house), list(began[house])
        del stock[house]
        for i in hungry:
            x[i][house] = now - began[house][i]
    return {i: {h: units for h, units in row.items() if units} for i, row in x.items()}


def _dictatorships(s: Setting, turns: Iterable[Iterable[str]], count: int) -> Rows | None:
    """The mean, over `count` orders, of each agent taking the best left, as much as it owns."""
    if not (orders := strict_orders(s)):
        return None
    taken: dict[str, list[Bundle]] = {i: [] for i in s.agents}
    for agents in turns:
        left = dict(s.supply)
        for i in agents:
            wanted = s.size(i)
            for house in orders[i]:
                if units := min(wanted, left.get(house, 0)):
                    taken[i].append({house: units})
                    left[house], wanted = left[house] - units, wanted - units
    return {i: {h: Fraction(u, count) for h, u in total(taken[i]).items()} for i in s.agents}


def _rsd(s: Setting) -> Rows | None:
    n = len(s.agents)
    few = factorial(min(n, 10)) * n * len(s.houses) <= MOST_PAIRS
    return _dictatorships(s, permutations(s.agents), factorial(n)) if few else None


def _first(bits: int) -> int:
    return (bits & -bits).bit_length() - 1


def _members(bits: int) -> list[int]:
    return [k for k, digit in enumerate(reversed(bin(bits))) if digit == "1"]


_MECHANISMS: dict[str, Callable[[Setting], Rows | None]] = {
    "fttc": fttc,
    "ttc": _ttc,
    "ps": _ps,
    "serial-dictatorship": lambda s: _dictatorships(s, [s.agents], 1),
    "rsd": _rsd,
    "endowment": lambda s: s.owns,
}
