"""Fair chances: the leximin of the agents' top sets, over all the mixtures of best lists.

A top set becomes one more arc, above the cells that it holds. One that cuts across an agent's own
bounds, as across periods, can be no arc. It takes linear programs, or in a large job is
shared piece by piece.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from typing import NamedTuple

from checkers.best_lists.flow import Equals, SeatFlow
from fttc_exact.integers.leximin import Arc, SharedArc, leximin
from fttc_exact.model.preference import Bundle

# Each sum may take a program over all the arcs. Time cannot decide, as the draw must not vary.
MOST_ARCS_TIMES_SUMS = 300_000


class Chances(NamedTuple):
    """Unless `leximin`, top sets that cut across an agent's own bounds were taken in pieces."""

    rows: Mapping[str, Bundle]
    leximin: bool = True


def fair_chances(flow: SeatFlow) -> Chances:
    """The chances over the lists that a flow's bounds allow."""
    face = _Face(flow, in_pieces=False)
    work = len(face.arcs) * (len(face.shares) + len(face.crossing))
    if in_pieces := bool(face.crossing) and work > MOST_ARCS_TIMES_SUMS:
        face = _Face(flow, in_pieces=True)
    if face.crossing:
        from checkers.best_lists.crossing import leximin_of_sums

        singly = [([arc], share) for arc, share in face.shares.items()]
        amounts = leximin_of_sums(face.arcs, singly + face.crossing)
    else:
        amounts = leximin(face.arcs, face.shares)

    def amount(arc: int) -> Fraction | int:
        return amounts[face.place[arc]] if arc in face.place else flow.network.flow(arc)

    return Chances(_rows(flow, amount), not in_pieces)


def any_chances(flow: SeatFlow) -> Mapping[str, Bundle]:
    """The flow as it stands, divided among equal agents."""
    return _rows(flow, flow.network.flow)


def _rows(flow: SeatFlow, amount: Callable[[int], Fraction | int]) -> Mapping[str, Bundle]:
    rows: dict[str, Bundle] = {}
    in_hubs: dict[int, dict[str, Fraction | int]] = {}
    for equals in flow.equals:
        row: dict[str, Fraction | int] = {}
        for arc, _, house in equals.cells:
            if not (units := amount(arc)):
                continue
            if house is not None:
                row[house] = units
            elif hub := equals.hub:
                if id(hub) not in in_hubs:
                    in_hubs[id(hub)] = {h: amount(a) for h, a in hub.items() if amount(a)}
                row |= _taken(units, in_hubs[id(hub)])
        each = {house: Fraction(units, len(equals.members)) for house, units in row.items()}
        rows |= dict.fromkeys(equals.members, each)
    return rows


def _taken(
    units: Fraction | int, stock: dict[str, Fraction | int]
) -> Iterator[tuple[str, Fraction | int]]:
    """So many units, taken out of the first houses that have some."""
    while units:
        house = next(iter(stock))
        yield house, (part := min(units, stock[house]))
        units, stock[house] = units - part, stock[house] - part
        if not stock[house]:
            del stock[house]


class _Face:
    """The arcs on which best lists differ, and the shares that are to be fair."""

    def __init__(self, flow: SeatFlow, in_pieces: bool) -> None:
        self._network = network = flow.network
        varying = sorted(arc for part in network.parts() for arc in part)
        self.place = {arc: k for k, arc in enumerate(varying)}
        self.arcs = [Arc(*network.ends(a), *network.bounds(a), network.flow(a)) for a in varying]
        self.shares: dict[int, SharedArc] = {}
        self.crossing: list[tuple[list[int], SharedArc]] = []
        self._nodes = network.nodes
        for equals in flow.equals:
            self._add_top_sets(equals, in_pieces)

    def _add_top_sets(self, equals: Equals, in_pieces: bool) -> None:
        """Give a share to each top set that varies, smallest first."""
        varying = [(self.place[arc], depth) for arc, depth, _ in equals.cells if arc in self.place]
        if not varying:
            return
        holders, above = len(equals.members), self._arcs_above(equals)
        most = equals.applicant.seats * holders
        for depth in sorted({depth for _, depth in varying}):
            inside = [arc for arc, own in varying if own <= depth]
            outside = [arc for arc, own in varying if own > depth]
            held = sum(self._network.flow(arc) for arc, own, _ in equals.cells if own <= depth)
            tops = self._tops(inside, outside, above, self.place.get(equals.own_arcs[0]))
            share = SharedArc(holders, held - sum(self.arcs[arc].flow for arc in tops))
            pieces = defaultdict(list)
            for arc in tops:
                pieces[self.arcs[arc].tail].append(arc)
            if len(pieces) > 1 and not in_pieces:
                self.crossing.append((tops, share))
                continue
            for piece in pieces.values():
                arc = self._joined(piece, most, above) if piece[1:] else piece[0]
                self.shares.setdefault(arc, SharedArc(holders) if len(pieces) > 1 else share)

    def _arcs_above(self, equals: Equals) -> dict[int, int]:
        """The varying arc into each of their own nodes that has one."""
        own = (self.place[arc] for arc in equals.own_arcs if arc in self.place)
        return {self.arcs[arc].head: arc for arc in own}

    def _tops(
        self, inside: list[int], outside: list[int], above: Mapping[int, int], row: int | None
    ) -> list[int]:
        """The highest arcs, up to the `row`, that hold only cells `inside`.

        Where these are all that leave a node, and no varying arc enters it, their sum is fixed.
        """
        mixed = set()
        for arc in outside:
            mixed.add(node := self.arcs[arc].tail)
            while node in above:
                mixed.add(node := self.arcs[above[node]].tail)
        tops: dict[int, None] = {}
        for arc in inside:
            while (node := self.arcs[arc].tail) not in mixed and node in above:
                arc = above[node]
            if node in mixed or arc == row:
                tops[arc] = None
        return list(tops)

    def _joined(self, arcs: list[int], most: int, above: dict[int, int]) -> int:
        """A new arc that feeds these, which have one tail."""
        node, self._nodes = self._nodes, self._nodes + 1
        flow = sum(self.arcs[arc].flow for arc in arcs)
        self.arcs.append(Arc(self.arcs[arcs[0]].tail, node, 0, most, flow))
        for arc in arcs:
            self.arcs[arc] = self.arcs[arc]._replace(tail=node)
        above[node] = len(self.arcs) - 1
        return above[node]
