"""The lists as a circulation, where the limits form two hierarchies.

Seats flow from a root down the agents' hierarchy, across the cells, and up the houses' hierarchy.
Equal agents are one node. Those with one seat reach the houses that they left out through a hub,
which they share: no best list goes through it to a house that was listed, since that costs more.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from checkers.best_lists.goals import Counted, SeatCount, Stage, counts
from checkers.best_lists.problem import LEFT_OUT, Applicant, SeatProblem
from checkers.programs.linear_program import Leaf
from fttc_exact.deadline import check_time
from fttc_exact.integers.circulation import Circulation
from fttc_exact.model.hierarchies import ROOT, Hierarchies, NestedSum, hierarchies
from fttc_exact.model.limits import Bound
from fttc_exact.model.read_only import distinct_rows

Hub = dict[str, int]  # its arc to each house


class CellArc(NamedTuple):
    """`depth` is the place of the house's class in the ranking. A hub's arc has no house."""

    arc: int
    depth: int
    house: str | None


@dataclass
class Equals:
    """Agents whom neither their answers nor the limits tell apart."""

    members: list[str]
    applicant: Applicant
    own_arcs: list[int] = field(default_factory=list)  # their row's, then their own bounds'
    cells: list[CellArc] = field(default_factory=list)
    hub: Hub | None = None


def flow_hierarchies(problem: SeatProblem) -> Hierarchies | None:
    """The two hierarchies, if the whole lists are just the vertices of a flow through them."""
    for limit in problem.possible.limits:
        sides = limit.at_least, limit.at_most or 0
        if any(side.denominator != 1 for side in sides) or (limit.or_none and limit.at_least > 1):
            return None
    return hierarchies(problem.possible)


class SeatFlow:
    """The network of a problem. After `make_best`, its bounds allow just the best lists."""

    def __init__(self, problem: SeatProblem, trees: Hierarchies) -> None:
        self.problem, self._trees, self.network = problem, trees, Circulation(1)
        bounds = (each.bound for tree in trees for each in tree.sums if each.bound)
        self._ample = problem.wanted + sum(int(bound.at_least) for bound in bounds) + 1
        self.potentials: dict[SeatCount, list[int]] = {}
        self._shared_arcs: dict[int, NestedSum] = {}
        self._by_choice: dict[int, list[int]] = defaultdict(list)
        self._hubs: dict[Hashable, tuple[int, Hub]] = {}
        self._of_houses, self._of_agents = {ROOT: 0}, {ROOT: 0}
        for place, each in enumerate(trees.of_houses.sums):
            node = self._of_houses[place] = self.network.node()
            sides = self._sides(each.bound) if each.bound else (0, problem.supply[each.line or ""])
            self._shared_arcs[self.network.arc(node, self._of_houses[each.parent], *sides)] = each
        for place, each in enumerate(trees.of_agents.sums):
            if each.bound is None:
                break
            node = self._of_agents[place] = self.network.node()
            arc = self.network.arc(self._of_agents[each.parent], node, *self._sides(each.bound))
            self._shared_arcs[arc] = each
        self.equals = [self._add(*each) for each in self._grouped()]

    def impossibility(self) -> Leaf | None:
        """Find some list. If there is none, give the proof of that, which is a cut."""
        if cut := set(self.network.balance()):
            nodes = range(self.network.nodes)
            return Leaf(self._multipliers([-(node in cut) for node in nodes], 0), empty=True)
        return None

    def make_best(self, goal: str) -> None:
        """Narrow the bounds to the best lists."""
        found = {
            each: self.network.cheapen(self._costs(each)) for each in counts(goal, self._worst)
        }
        worst = self._worst()
        self.potentials = {each: found[each] for each in counts(goal, lambda: worst)}

    def proof(self, digits: int | None = None) -> Stage:
        """That no list is better by the goal's counts, or by the first few."""
        by_count = list(self.potentials.values())[:digits]
        depth = max(self._by_choice, default=0) + 1
        widest = max(max(potentials) - min(potentials) for potentials in by_count)
        base = 10 ** len(str(max(self._ample * depth, 4 * (widest + depth))))
        combined = [0] * self.network.nodes
        for potentials in by_count:
            combined = [high * base + low for high, low in zip(combined, potentials, strict=True)]
        leaf = Leaf(self._multipliers(combined, base ** (len(by_count) - 1)))
        return Stage([leaf], len(by_count), base)

    def _worst(self) -> int:
        in_use = (
            choice
            for choice in sorted(self._by_choice, reverse=True)
            if any(map(self.network.flow, self._by_choice[choice]))
        )
        return next(in_use, 0)

    def _costs(self, count: SeatCount) -> dict[int, int]:
        if count.what is Counted.SEATS:  # on the rows, so that it costs one for each agent
            return {equals.own_arcs[0]: -1 for equals in self.equals}
        costs: dict[int, int] = {}
        for choice, arcs in self._by_choice.items():
            if cost := count.cost(choice):
                costs |= dict.fromkeys(arcs, cost)
        return costs

    def _multipliers(self, potentials: list[int], seat: int) -> dict[Hashable, int]:
        """Each bound's worth: the rise in potential along its arc, and for a row a `seat` too."""
        multipliers: dict[Hashable, int] = {}

        def add(arc: int, sums: Iterator[NestedSum], kind: str, more: int = 0) -> None:
            tail, head = self.network.ends(arc)
            worth = potentials[head] - potentials[tail] + more
            for _, bound, line in sums if worth else ():
                if worth > 0 or (bound and self._sides(bound)[0]):
                    multipliers[("limit", *bound[:3]) if bound else (kind, line)] = worth

        for arc, each in self._shared_arcs.items():
            add(arc, iter([each]), "supply")
        sums, row_of = self._trees.of_agents.sums, self._trees.of_agents.node_of
        for equals in self.equals:
            for k, arc in enumerate(equals.own_arcs):
                add(arc, (sums[row_of[i] + k] for i in equals.members), "total", 0 if k else seat)
        return multipliers

    def _sides(self, bound: Bound, times: int = 1) -> tuple[int, int]:
        least = 0 if bound.or_none else int(bound.at_least) * times
        return least, self._ample if bound.at_most is None else int(bound.at_most) * times

    def _own_sums(self, agent: str) -> Iterator[tuple[int, int, Bound]]:
        """The bounds inside an agent's row: each one's place, its parent's, and itself."""
        sums = self._trees.of_agents.sums
        place = self._trees.of_agents.node_of[agent] + 1
        while place < len(sums) and (bound := sums[place].bound):
            yield place, sums[place].parent, bound
            place += 1

    def _grouped(self) -> list[tuple[Equals, Hashable]]:
        """The equals, in the order of their answers, each with what decides its way to a house."""
        possible = self.problem.possible
        groups_of = defaultdict(list)
        for place, limit in enumerate(possible.limits):
            if not limit.is_cap and "agent" not in limit.per and len(limit.agents or ()) > 1:
                for agent in limit.agents or ():
                    groups_of[agent].append(place)
        caps = {key: frozenset(row.items()) for key, row in distinct_rows(possible.caps).items()}
        grouped: dict[Hashable, tuple[Equals, Hashable]] = {}
        for agent, applicant in self.problem.applicants.items():
            groups = tuple(groups_of.get(agent, ()))
            way: Hashable = applicant.refused, caps[id(possible.caps[agent])], groups
            own = [(bound.houses, *self._sides(bound)) for _, _, bound in self._own_sums(agent)]
            key = applicant.seats, applicant.choices, applicant.others[:-1], way, *own
            if key not in grouped:
                grouped[key] = Equals([], applicant), way
            grouped[key][0].members.append(agent)
        return sorted(grouped.values(), key=lambda each: each[0].applicant[:2])

    def _add(self, equals: Equals, way: Hashable) -> Equals:
        check_time()
        network, rows, nodes = self.network, self._trees.of_agents, self._of_agents
        agent, times, (seats, choices, others, _) = (
            equals.members[0],
            len(equals.members),
            equals.applicant,
        )
        row = nodes[rows.node_of[agent]] = network.node()
        above = nodes[rows.sums[rows.node_of[agent]].parent]
        equals.own_arcs.append(network.arc(above, row, 0, seats * times))
        through_hub = seats == len(others) == 1
        for place, parent, bound in self._own_sums(agent):
            nodes[place] = network.node()
            equals.own_arcs.append(
                network.arc(nodes[parent], nodes[place], *self._sides(bound, times))
            )
            through_hub = through_hub and set(bound.houses).isdisjoint(others[0])
        caps, column_of = self.problem.possible.caps[agent], self._trees.of_houses.innermost
        for depth, tier in enumerate(choices if through_hub else choices + others):
            arcs = self._by_choice[depth + 1 if depth < len(choices) else LEFT_OUT]
            for house in tier if depth < len(choices) else sorted(tier):
                if cap := int(caps.get(house, seats)):
                    tail = nodes[rows.innermost(agent, house)]
                    head = self._of_houses[column_of(house, agent)]
                    arc = network.arc(tail, head, 0, cap * times if cap < seats else self._ample)
                    arcs.append(arc)
                    equals.cells.append(CellArc(arc, depth, house))
        if through_hub:
            if way not in self._hubs:
                self._hubs[way] = self._hub(agent)
            node, equals.hub = self._hubs[way]
            self._by_choice[LEFT_OUT].append(arc := network.arc(row, node, 0, self._ample))
            equals.cells.append(CellArc(arc, len(choices), None))
        return equals

    def _hub(self, agent: str) -> tuple[int, Hub]:
        node, caps = self.network.node(), self.problem.possible.caps[agent]
        column_of = self._trees.of_houses.innermost
        return node, {
            house: self.network.arc(node, self._of_houses[column_of(house, agent)], 0, self._ample)
            for house in sorted(self.problem.applicants[agent].accepted())
            if caps.get(house, 1)
        }
