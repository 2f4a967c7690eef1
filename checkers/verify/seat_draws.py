"""Repeats the draw of a list from chances, as docs/certificates.md lays it down.

The cells that are not whole, and the sums that hold them, are the arcs of a network. A step turns
a cycle until an arc is whole, with odds that keep every arc's mean. So each sum ends as its chance
rounded, and meets any limit whose sides are whole.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from math import lcm
from random import Random
from typing import Any

from .answer import require
from .kernel.market import Limit, Rows, Setting

Name = tuple[Any, ...]  # of a node, or of an arc. A sum names its node, and the arc above it.


def drawn_by(seed: int, chances: Rows, s: Setting) -> Rows:
    cells = sorted((i, h) for i, row in chances.items() for h in row if row[h].denominator != 1)
    unit = lcm(*{chances[i][h].denominator for i, h in cells})
    flow, ends = _network({(i, h): int(chances[i][h] * unit) for i, h in cells}, s)
    open_arcs: dict[Name, list[Name]] = defaultdict(list)
    for arc in (arc for arc in flow if flow[arc] % unit):
        for node in ends[arc]:
            open_arcs[node].append(arc)
    random = Random(seed)
    for cell in cells:
        nodes, arcs = list[Name](), list[Name]()  # the walk leaves each node by its arc
        while arcs or flow[cell] % unit:
            if not arcs:
                nodes, arcs = [ends[cell][0]], [cell]
            tail, head = ends[arcs[-1]]
            if (node := head if nodes[-1] == tail else tail) not in nodes:
                nodes.append(node)
                arcs.append(next(arc for arc in open_arcs[node] if arc != arcs[-1]))
                continue
            k = nodes.index(node)
            signs = {
                a: 1 if ends[a][0] == n else -1 for n, a in zip(nodes[k:], arcs[k:], strict=True)
            }
            for arc in _turn(flow, signs, unit, random):
                for node in ends[arc]:
                    open_arcs[node].remove(arc)
            del nodes[k:], arcs[k:]
    drawn = {i: dict(row) for i, row in chances.items()}
    for i, h in cells:
        drawn[i][h] = flow[i, h] // unit
    return {i: {h: units for h, units in row.items() if units} for i, row in drawn.items()}


def _turn(flow: dict[Name, int], signs: dict[Name, int], unit: int, random: Random) -> list[Name]:
    """Turn a cycle forwards or backwards, and give the arcs that this makes whole."""
    along = [sign * flow[arc] % unit for arc, sign in signs.items()]
    ahead, back = unit - max(along), min(along)
    odds = Fraction(back, ahead + back)
    while (ticket := random.getrandbits(odds.denominator.bit_length())) >= odds.denominator:
        pass
    step = ahead if ticket < odds.numerator else -back
    for arc, sign in signs.items():
        flow[arc] += sign * step
    return [arc for arc in signs if not flow[arc] % unit]


def _network(
    cells: dict[tuple[str, str], int], s: Setting
) -> tuple[dict[Name, int], dict[Name, tuple[Name, Name]]]:
    """Each arc's amount and its ends. Arcs lead down the agents' side, and up the houses'."""
    limits_of = defaultdict(list)
    for k, limit in enumerate(s.limits):
        is_whole = limit.at_least.denominator == (limit.at_most or 0).denominator == 1
        require(
            is_whole and not (limit.or_none and limit.at_least > 1), "rounding may break a limit"
        )
        for i in limit.agents if _needs_an_arc(limit, s) else ():
            limits_of[i].append(k)
    sums = {cell: list(_sums_around(*cell, limits_of[cell[0]], s)) for cell in cells}
    size = Counter(name for around in sums.values() for name in around)
    flow: dict[Name, int] = defaultdict(int)
    ends: dict[Name, tuple[Name, Name]] = {}
    for (i, h), around in sums.items():
        rising = sorted(around, key=lambda name: (size[name], name[1]))
        rows, columns = ([*(n for n in rising if n[0] == side), (side,)] for side in (0, 1))
        arcs = {(i, h): (rows[0], columns[0])}
        arcs |= {inner: (outer, inner) for inner, outer in pairwise(rows)}
        arcs |= {inner: (inner, outer) for inner, outer in pairwise(columns)}
        for arc, pair in arcs.items():
            require(ends.setdefault(arc, pair) == pair, "the limits do not form two hierarchies")
            flow[arc] += cells[i, h]
    return flow, ends


def _needs_an_arc(limit: Limit, s: Setting) -> bool:
    """Not if it only caps single cells, or holds single agents to no less than their seats."""
    if limit.at_least or not _has_one("agent", limit):
        return bool(limit.at_least) or limit.at_most != 0
    if limit.at_most is None or limit.at_most == 0 or _has_one("house", limit):
        return False
    return any(s.size(i) > limit.at_most for i in limit.agents)


def _has_one(kind: str, limit: Limit) -> bool:
    return kind in limit.per or len(limit.agents if kind == "agent" else limit.houses) == 1


def _sums_around(agent: str, house: str, places: list[int], s: Setting) -> Iterator[Name]:
    """Each as its side, which is 0 for the agents', its limit's number, its agent and its house."""
    yield from ((0, -1, agent, None), (1, -1, None, house))
    for k in places:
        if house in (limit := s.limits[k]).houses:
            whole_rows = not _has_one("house", limit) and len(limit.houses) == len(s.houses) - 1
            side = 0 if _has_one("agent", limit) or whole_rows else 1
            per = agent if "agent" in limit.per else None, house if "house" in limit.per else None
            yield side, k, *per
