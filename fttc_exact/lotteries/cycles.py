"""One whole assignment, drawn with given chances, that rounds every sum of two hierarchies.

The cells and the sums are the arcs of a network, in which those that are not whole form cycles.
A cycle is turned one way or the other until one of its arcs is whole, with odds that keep the mean
(Budish, Che, Kojima and Milgrom 2013). No table of outcomes is built. People publish seeds, so the
order of every step is part of the format, and docs/certificates.md gives it.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping
from math import gcd
from random import Random

from fttc_exact.deadline import check_time
from fttc_exact.model.amounts import joint_denominator
from fttc_exact.model.hierarchies import ROOT, Hierarchies, Hierarchy
from fttc_exact.model.preference import Bundle


def draw_within(
    chances: Mapping[str, Bundle], trees: Hierarchies, seed: int
) -> dict[str, dict[str, int]]:
    """Each agent's whole units. The chances must add up to a whole number."""
    unit = joint_denominator(chances.values())
    amounts: dict[Hashable, int] = defaultdict(int)
    ends: dict[Hashable, tuple[Hashable, Hashable]] = {}
    cells = []
    for agent in sorted(chances):
        for house, chance in sorted(chances[agent].items()):
            if chance.denominator == 1:
                continue
            row = trees.of_agents.innermost(agent, house)
            column = trees.of_houses.innermost(house, agent)
            cells.append(cell := (agent, house))
            arcs: list[tuple[Hashable, tuple[Hashable, Hashable]]] = [
                (cell, ((0, row), (1, column)))
            ]
            arcs += (((0, k), ((0, up), (0, k))) for k, up in _climb(trees.of_agents, row))
            arcs += (((1, k), ((1, k), (1, up))) for k, up in _climb(trees.of_houses, column))
            units = chance.numerator * (unit // chance.denominator)
            for arc, pair in arcs:
                ends[arc] = pair
                amounts[arc] += units
    _make_whole(amounts, ends, cells, unit, Random(seed))
    return {
        agent: {
            house: units
            for house, chance in row.items()
            if (units := amounts[agent, house] // unit if chance.denominator > 1 else int(chance))
        }
        for agent, row in chances.items()
    }


def _climb(tree: Hierarchy, place: int) -> Iterator[tuple[int, int]]:
    """A sum and those above it, each with its parent."""
    while place != ROOT:
        yield place, (place := tree.sums[place].parent)


def _make_whole(
    amounts: dict[Hashable, int],
    ends: Mapping[Hashable, tuple[Hashable, Hashable]],
    starts: list[tuple[str, str]],
    unit: int,
    random: Random,
) -> None:
    """Walk from each start by the first arcs that are not whole, and turn each cycle met."""
    arcs_at: dict[Hashable, dict[Hashable, None]] = defaultdict(dict)
    part = {arc: rest for arc, units in amounts.items() if (rest := units % unit)}
    for arc in part:
        amounts[arc] -= part[arc]
        for node in ends[arc]:
            arcs_at[node][arc] = None
    for start in starts:
        walk: dict[Hashable, Hashable] = {}  # the arc by which each node was left
        while walk or start in part:
            if not walk:
                node, arc = ends[start][0], start
            walk[node] = arc
            node = ends[arc][ends[arc][0] == node]
            if node not in walk:
                arc = next(other for other in arcs_at[node] if other != arc)
                continue
            check_time()
            cycle = []
            while node in walk:
                left, arc = walk.popitem()
                cycle.append((arc, ends[arc][0] == left))
            rooms = [unit - part[arc] if forward else part[arc] for arc, forward in cycle]
            ahead, back = min(rooms), unit - max(rooms)
            step = ahead if _happens(back, ahead + back, random) else -back
            for arc, forward in cycle:
                part[arc] += step if forward else -step
                if part[arc] in (0, unit):
                    amounts[arc] += part.pop(arc)
                    for end in ends[arc]:
                        del arcs_at[end][arc]
            if walk:
                node, arc = walk.popitem()


def _happens(cases: int, among: int, random: Random) -> bool:
    """True with just this chance, whatever the units."""
    common = gcd(cases, among)
    tickets = among // common
    while (ticket := random.getrandbits(tickets.bit_length())) >= tickets:
        pass
    return ticket < cases // common
