"""Efficiency as clauses: of holdings that could trade in a gainful cycle, one is zero."""

from collections.abc import Collection

from checkers.language.facts import Fact
from checkers.language.linear import Inequality
from fttc_exact import Market

Cell = tuple[str, str]

_MOST_CYCLES = 8


def cycle_facts(axiom: str, market: Market, held: Collection[Cell]) -> list[Fact]:
    """The shortest cycles among these holdings; none if an assignment of them is efficient."""
    if market.limits:
        return []  # a limit may forbid a cycle
    takes: dict[str, dict[str, str]] = {house: {} for house in market.houses}
    gains = []
    for agent, house in held:
        rank = market.preferences[agent].rank
        for wanted, place in rank.items():
            if wanted != house and place <= rank[house]:
                takes[house].setdefault(wanted, agent)
                if place < rank[house]:
                    gains.append((agent, house, wanted))
    ways: dict[str, dict[str, list[Cell]]] = {}
    cycles: dict[frozenset[Cell], list[Cell]] = {}
    for agent, house, wanted in gains:
        if wanted not in ways:
            ways[wanted] = _ways_from(wanted, takes)
        if house in ways[wanted]:
            cycle = [(agent, house), *ways[wanted][house]]
            cycles.setdefault(frozenset(cycle), cycle)
    return [
        Fact(
            "cycle",
            {"trades": list(map(list, cycle))},
            tuple(Inequality({(0, *cell): -1}) for cell in cycle),
            "efficiency: these holdings could trade in a cycle",
            (axiom,),
        )
        for cycle in sorted(cycles.values(), key=len)[:_MOST_CYCLES]
    ]


def _ways_from(start: str, takes: dict[str, dict[str, str]]) -> dict[str, list[Cell]]:
    """A shortest chain of holders to each house, of whom each would take the next one's house."""
    ways: dict[str, list[Cell]] = {start: []}
    queue = [start]
    for house in queue:
        for wanted, holder in takes[house].items():
            if wanted not in ways:
                ways[wanted] = [*ways[house], (holder, house)]
                queue.append(wanted)
    return ways
