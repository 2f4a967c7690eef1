"""Exact circulations: whole amounts on the arcs of a network, within bounds, balanced at each node.

Dinic's method balances one, and the primal-dual method makes it cheapest. Each arc is two edges
of the residual graph, `2 * arc` forwards and `2 * arc + 1` backwards. People publish seeds, and
draws rest on these flows, so every step follows the order of the arcs.
"""

from collections.abc import Iterable, Mapping, Sequence
from heapq import heappop, heappush

from fttc_exact.deadline import check_time

_UNREACHED = -2


class Circulation:
    """A network and a flow on it, which keeps the bounds and may not be balanced yet.

    >>> net = Circulation(2)
    >>> dear, cheap, back = net.arc(0, 1, 0, 5), net.arc(0, 1, 0, 2), net.arc(1, 0, 3, 3)
    >>> net.balance(), net.cheapen({dear: 4, cheap: 1}), net.flow(dear), net.flow(cheap)
    ([], [-4, 0], 1, 2)
    """

    def __init__(self, nodes: int = 0) -> None:
        self._end: list[int] = []  # by edge
        self._room: list[int] = []  # by edge
        self._low: list[int] = []
        self._excess = [0] * nodes
        self._free: list[int] = []

    @property
    def nodes(self) -> int:
        return len(self._excess)

    def node(self) -> int:
        """Add a node."""
        self._excess.append(0)
        return len(self._excess) - 1

    def arc(self, tail: int, head: int, low: int, high: int, flow: int = 0) -> int:
        """Add an arc, with the amount between its bounds that is nearest to `flow`."""
        arc = len(self._low)
        flow = low if flow < low else high if flow > high else flow
        self._end += head, tail
        self._room += high - flow, flow - low
        self._low.append(low)
        if flow:
            self._excess[head] += flow
            self._excess[tail] -= flow
        if low < high:
            self._free.append(arc)
        return arc

    def flow(self, arc: int) -> int:
        return self._low[arc] + self._room[2 * arc + 1]

    def ends(self, arc: int) -> tuple[int, int]:
        """The tail and the head."""
        return self._end[2 * arc + 1], self._end[2 * arc]

    def bounds(self, arc: int) -> tuple[int, int]:
        """The least and the most, as `cheapen` has narrowed them."""
        low = self._low[arc]
        return low, low + self._room[2 * arc] + self._room[2 * arc + 1]

    def balance(self) -> list[int]:
        """Balance every node. If that cannot be done, give nodes that take in more at the least
        than they can send on at the most (Hoffman's cut)."""
        return self._route(self._edges_at(self._free))

    def cheapen(self, costs: Mapping[int, int]) -> list[int]:
        """Make a balanced flow cheapest, and narrow the bounds to just the cheapest flows.

        The potentials come back. An arc's cost, plus its tail's potential, less its head's, is
        positive only at its least flow, and negative only at its most.
        """
        end, room = self._end, self._room
        cost = [0] * len(end)
        for arc, each in costs.items():
            cost[2 * arc], cost[2 * arc + 1] = each, -each
        gainful = [2 * arc + (each > 0) for arc, each in costs.items() if each]
        for edge in gainful:
            if units := room[edge]:
                self._excess[end[edge]] += units
                self._excess[end[edge ^ 1]] -= units
                room[edge], room[edge ^ 1] = 0, room[edge ^ 1] + units
        potentials = [0] * len(self._excess)
        level, edges_at = self._level_arcs(cost, potentials), None
        while any(self._excess) and self._route(self._edges_at(self._without_dead_ends(level))):
            edges_at = edges_at or self._edges_at(self._free)
            self._reprice(edges_at, cost, potentials)
            level = self._level_arcs(cost, potentials)
        if edges_at and not any(room[edge] for edge in gainful):  # the costs are proof enough
            potentials = [0] * len(potentials)
            level = self._level_arcs(cost, potentials)
        for arc in set(self._free).difference(level):
            self._low[arc] += room[2 * arc + 1]
            room[2 * arc] = room[2 * arc + 1] = 0
        self._free = level
        return potentials

    def parts(self) -> list[list[int]]:
        """Sets of arcs whose flows vary apart from each other's. No other arc's flow can vary."""
        end, component = self._end, self._strong_components()
        inner = [a for a in self._free if component[end[2 * a]] == component[end[2 * a + 1]]]
        edges_at = self._edges_at(inner)
        degree, pendant = list(map(len, edges_at)), set[int]()
        leaves = [node for node, count in enumerate(degree) if count == 1]
        for node in leaves:
            for edge in edges_at[node]:
                if edge >> 1 not in pendant:
                    pendant.add(edge >> 1)
                    degree[end[edge]] -= 1
                    if degree[end[edge]] == 1:
                        leaves.append(end[edge])
        parts: dict[int, list[int]] = {}
        for arc in inner:
            if arc not in pendant:
                parts.setdefault(component[end[2 * arc]], []).append(arc)
        return list(parts.values())

    def _edges_at(self, arcs: Iterable[int]) -> list[list[int]]:
        end = self._end
        edges_at: list[list[int]] = [[] for _ in self._excess]
        for arc in arcs:
            edge = 2 * arc
            edges_at[end[edge + 1]].append(edge)
            edges_at[end[edge]].append(edge + 1)
        return edges_at

    def _without_dead_ends(self, arcs: list[int]) -> list[int]:
        """No way leads through a balanced node that has one arc, as most agents soon do."""
        end, ways = self._end, [1 if units else 0 for units in self._excess]
        for arc in arcs:
            ways[end[2 * arc]] += 1
            ways[end[2 * arc + 1]] += 1
        return [arc for arc in arcs if ways[end[2 * arc + 1]] > 1 and ways[end[2 * arc]] > 1]

    def _level_arcs(self, cost: Sequence[int], potentials: Sequence[int]) -> list[int]:
        end = self._end
        return [
            arc
            for arc in self._free
            if cost[2 * arc] + potentials[end[2 * arc + 1]] == potentials[end[2 * arc]]
        ]

    def _reprice(self, edges_at: list[list[int]], cost: list[int], potentials: list[int]) -> None:
        """Dijkstra's method: afterwards each node in excess has a way of no cost to one in need."""
        check_time()
        end, room, excess = self._end, self._room, self._excess
        waiting = sum(units > 0 for units in excess)
        found = {0: [node for node, units in enumerate(excess) if units < 0]}
        distances, distance = [0], 0
        settled = [-1] * len(excess)
        while waiting:
            distance = heappop(distances)
            for node in found[distance]:
                if settled[node] >= 0:
                    continue
                settled[node] = distance
                waiting -= excess[node] > 0
                base = distance - potentials[node]
                for edge in edges_at[node]:
                    if room[edge ^ 1] and settled[other := end[edge]] < 0:
                        further = base + potentials[other] - cost[edge]
                        if further in found:
                            found[further].append(other)
                        else:
                            found[further] = [other]
                            heappush(distances, further)
        for node, own in enumerate(settled):
            potentials[node] -= distance if own < 0 else own

    def _route(self, edges_at: list[list[int]]) -> list[int]:
        """Send on all the excess that can be. If some is left, give the nodes that hold it in."""
        excess, shut_in = self._excess, list[int]()
        sources = [node for node, units in enumerate(excess) if units > 0]
        needy = [node for node, units in enumerate(excess) if units < 0]
        while sources:
            check_time()
            steps = self._steps_to(needy, edges_at, sources)
            if any(steps[node] == _UNREACHED for node in sources):  # and so they will stay
                shut_in = [node for node, count in enumerate(steps) if count == _UNREACHED]
                sources = [node for node in sources if steps[node] > 0]
            self._send(edges_at, sources, steps)
            sources, needy = ([node for node in some if excess[node]] for some in (sources, needy))
        return shut_in

    def _steps_to(
        self, needy: list[int], edges_at: list[list[int]], sources: list[int]
    ) -> list[int]:
        """Each node's distance from the needy, as far out as the last of the sources."""
        end, room = self._end, self._room
        steps, waiting = [_UNREACHED] * len(edges_at), list(sources)
        for node in needy:
            steps[node] = 0
        ring, distance = needy, 0
        while ring and waiting:
            inner, ring, distance = ring, [], distance + 1
            for node in inner:
                for edge in edges_at[node]:
                    if room[edge ^ 1] and steps[other := end[edge]] < 0:
                        steps[other] = distance
                        ring.append(other)
            while waiting and steps[waiting[-1]] > 0:
                waiting.pop()
        return steps

    def _send(self, edges_at: list[list[int]], sources: list[int], steps: list[int]) -> None:
        """A blocking flow along shortest paths."""
        end, room, excess = self._end, self._room, self._excess
        tried = [0] * len(excess)
        for source in sources:
            node, path = source, list[int]()
            while excess[source]:
                if excess[node] < 0:
                    units = min(excess[source], -excess[node], *map(room.__getitem__, path))
                    for edge in path:
                        room[edge] -= units
                        room[edge ^ 1] += units
                    excess[source] -= units
                    excess[node] += units
                    node, path = source, []
                    continue
                edges, nearer = edges_at[node], steps[node] - 1
                for k in range(tried[node], len(edges) if nearer >= 0 else 0):
                    if room[edge := edges[k]] and steps[end[edge]] == nearer:
                        tried[node], node = k, end[edge]
                        path.append(edge)
                        break
                else:
                    steps[node] = _UNREACHED
                    if not path:
                        break
                    node = end[path.pop() ^ 1]

    def _strong_components(self) -> list[int]:
        """Kosaraju's method on the residual graph. Each node gets the first of its component."""
        end, room, edges_at = self._end, self._room, self._edges_at(self._free)
        seen, finished = [False] * len(edges_at), []
        for start, edges in enumerate(edges_at):
            stack = [] if seen[start] else [(start, iter(edges))]
            seen[start] = True
            while stack:
                for edge in stack[-1][1]:
                    if room[edge] and not seen[other := end[edge]]:
                        seen[other] = True
                        stack.append((other, iter(edges_at[other])))
                        break
                else:
                    finished.append(stack.pop()[0])
        component = [-1] * len(edges_at)
        for start in reversed(finished):
            if component[start] < 0:
                component[start], queue = start, [start]
                for node in queue:
                    for edge in edges_at[node]:
                        if room[edge ^ 1] and component[other := end[edge]] < 0:
                            component[other] = start
                            queue.append(other)
        return component
