"""The circulation that is leximin in some arcs' shares: the least is greatest, then the next...

A level rises under all the shares until a cut of the network is tight, which Newton's method
finds. That settles the arcs across the cut, and the rest fall into parts that go on alone, each
in units of its own.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import gcd
from typing import NamedTuple

from fttc_exact.integers.circulation import Circulation


class Arc(NamedTuple):
    """`flow` is the arc's amount in some circulation, to start from."""

    tail: int
    head: int
    low: int
    high: int
    flow: int


class SharedArc(NamedTuple):
    """`holders` agents divide the flow of an arc, and `besides` more, equally."""

    holders: int
    besides: int = 0


def leximin(arcs: Sequence[Arc], shares: Mapping[int, SharedArc]) -> list[Fraction]:
    """Each arc's flow. Arcs that cannot vary may be left out, since only changes are balanced.

    >>> one_seat = [Arc(0, 1, 0, 1, 1), Arc(0, 1, 0, 2, 0)]
    >>> [str(flow) for flow in leximin(one_seat, {0: SharedArc(1), 1: SharedArc(2)})]
    ['1/3', '2/3']
    """
    flows = [(arc.flow, 1) for arc in arcs]
    waiting = _Part(arcs, shares, range(len(arcs)), flows).raised_to(Fraction(0))
    while waiting:
        members = waiting.pop()
        if any(arc in shares for arc in members):
            waiting += _Part(arcs, shares, members, flows).raised_to()
    return [Fraction(units, scale) for units, scale in flows]


class _Part:
    """Some arcs, with their room to fall and to rise in units of 1/`scale`."""

    def __init__(
        self,
        arcs: Sequence[Arc],
        shares: Mapping[int, SharedArc],
        members: Sequence[int],
        flows: list[tuple[int, int]],
    ) -> None:
        self._members, self._flows = members, flows
        finer = flows[members[0]][1] if members else 1
        common = gcd(finer, *(flows[arc][0] for arc in members))
        self._scale = scale = finer // common
        self._units = [flows[arc][0] // common for arc in members]
        self._nodes: dict[int, int] = {}
        self._room: list[tuple[int, int, int, int]] = []
        self._shares: dict[int, tuple[int, int]] = {}  # the holders, and what they have now
        for k, (arc, units) in enumerate(zip(members, self._units, strict=True)):
            tail, head, low, high, _ = arcs[arc]
            tail = self._nodes.setdefault(tail, len(self._nodes))
            head = self._nodes.setdefault(head, len(self._nodes))
            self._room.append((tail, head, units - low * scale, high * scale - units))
            if share := shares.get(arc):
                self._shares[k] = share.holders, share.besides * scale + units

    def raised_to(self, level: Fraction | None = None) -> list[list[int]]:
        """Raise the shares as far as all can go, or to `level`, and give the parts left."""
        if level is None:
            highest = {(have + self._room[k][3], n) for k, (n, have) in self._shares.items()}
            level = min(Fraction(units, holders) for units, holders in highest)
        while cut := (changes := self._changes(level)).balance():
            level = self._level_across(set(cut))
        for k, (arc, units) in enumerate(zip(self._members, self._units, strict=True)):
            self._flows[arc] = (
                units * level.denominator + changes.flow(k),
                self._scale * level.denominator,
            )
        return [[self._members[k] for k in part] for part in changes.parts()]

    def _changes(self, level: Fraction) -> Circulation:
        """The changes of flow that leave no share below `level`, in units that make it whole."""
        network, height, finer = Circulation(len(self._nodes)), level.numerator, level.denominator
        for k, (tail, head, fall, rise) in enumerate(self._room):
            least = -fall * finer
            if share := self._shares.get(k):
                least = max(least, share[0] * height - share[1] * finer)
            network.arc(tail, head, least, rise * finer)
        return network

    def _level_across(self, cut: set[int]) -> Fraction:
        """The highest level at which these nodes can send on all that they take in."""
        slack, floors = 0, dict[tuple[int, int], int]()
        for k, (tail, head, fall, rise) in enumerate(self._room):
            if tail in cut:
                slack += 0 if head in cut else rise
            elif head in cut:
                slack += fall
                if share := self._shares.get(k):
                    floor = share[1] - fall, share[0]
                    floors[floor] = floors.get(floor, 0) + 1
        levels, raised = [], 0
        for (units, holders), arcs in sorted(floors.items(), key=lambda each: Fraction(*each[0])):
            slack, raised = slack + arcs * units, raised + arcs * holders
            levels.append(Fraction(slack, raised))
        return min(levels)
