"""A lottery that keeps limits in two hierarchies (Budish, Che, Kojima and Milgrom 2013).

The assignment is a flow: down the sums of one hierarchy, across the cells, and up the other. Any
rounding of its arcs that is still a flow rounds every sum up or down. An arc's fractional part at
its head, and the rest of a unit at its tail, add up to a whole number at each node, so the arcs
round as the rows of a matrix do.
"""

from collections.abc import Iterator
from fractions import Fraction
from math import ceil, floor

from fttc_exact.deadline import check_time
from fttc_exact.lotteries.rounding import Rounding
from fttc_exact.model.amounts import ZERO, joint_denominator
from fttc_exact.model.assignment import Assignment
from fttc_exact.model.hierarchies import ROOT, Hierarchies
from fttc_exact.model.limits import NOTHING, UNASSIGNED, Possible
from fttc_exact.model.preference import Bundle

Changes = Iterator[tuple[Fraction, dict[str, Bundle]]]


class NestedRounding:
    """The arcs of an assignment's flow, in units of 1/`scale`. The cells' arcs come first."""

    def __init__(self, x: Assignment, possible: Possible, nests: Hierarchies) -> None:
        self.x, self.possible, self.scale = x, possible, joint_denominator(x.held.values())
        self.cells = [(i, h) for i in possible.people for h in x.held[i] if h != NOTHING]
        self.bounds = [each.bound for nest in nests for each in nest.sums]
        first_house, root = len(nests.of_agents.sums), len(self.bounds)
        self.through = [0] * (root + 1)
        self.arcs: list[tuple[int, int, int]] = []  # tail, head, units
        for agent, house in self.cells:
            tail = nests.of_agents.innermost(agent, house)
            head = first_house + nests.of_houses.innermost(house, agent)
            self.arcs.append((tail, head, units := int(x.held[agent][house] * self.scale)))
            self.through[tail] += units
            self.through[head] += units
        for offset, nest in zip((0, first_house), nests, strict=True):
            for node, each in reversed(list(enumerate(nest.sums, start=offset))):
                parent = root if each.parent == ROOT else offset + each.parent
                self.through[parent] += (units := self.through[node])
                self.arcs.append((node, parent, units) if offset else (parent, node, units))

    def keeps_the_limits(self) -> bool:
        """Whether each sum may be rounded either way. One with a fractional bound may not."""
        held, caps = self.x.held, self.possible.caps
        sums = (Fraction(units, self.scale) for units in self.through)
        return (
            all(
                bound is None or (bound.allows(floor(total)) and bound.allows(ceil(total)))
                for bound, total in zip(self.bounds, sums, strict=False)
            )
            and all(h not in caps[i] or ceil(held[i][h]) <= caps[i][h] for i, h in self.cells)
            and all(
                sum(held[i].values(), ZERO).denominator == 1
                for i in self.possible.people
                if NOTHING in held[i]
            )
        )

    def changes(self) -> Changes:
        """Each outcome's chance, and the rows in which it differs from the one before."""
        parts: dict[tuple[int, int], int] = {}
        for arc, (tail, head, units) in enumerate(self.arcs):
            if part := units % self.scale:
                parts |= {(arc, head): part, (arc, tail): self.scale - part}
        rounding = Rounding(parts, self.scale)
        rows = {agent: dict(row) for agent, row in self.x.held.items()}
        while rounding.mass:
            check_time()
            turned = rounding.choose()
            changed = dict.fromkeys(rows if rounding.mass == self.scale else ())
            for arc in sorted(arc for arc in turned if arc < len(self.cells)):
                _, head, units = self.arcs[arc]
                whole = units // self.scale + (head in rounding.up[arc])
                changed |= dict.fromkeys(_set_cell(rows, *self.cells[arc], whole))
            shown = {i: {h: units for h, units in rows[i].items() if units} for i in changed}
            yield Fraction(rounding.spend(), self.scale), dict(shown)


def _set_cell(
    rows: dict[str, dict[str, Fraction]], agent: str, house: str, units: int
) -> list[str]:
    """`(nothing)` and `(unassigned)` take up the difference. Gives the rows that changed."""
    more = units - rows[agent][house]
    agents = [agent, UNASSIGNED] if UNASSIGNED in rows else [agent]
    for each, sign in zip(agents, (1, -1), strict=False):
        rows[each][house] = rows[each].get(house, ZERO) + sign * more
        if NOTHING in rows[agent]:
            rows[each][NOTHING] = rows[each].get(NOTHING, ZERO) - sign * more
    return agents
