"""A lottery that keeps any limits, where there is one, by column generation in exact arithmetic.

The outcomes are the roundings of the assignment that meet the limits. One linear program packs as
much probability of the outcomes found so far as fits under the assignment. Its prices show, by
branch and bound, a further outcome that would help, or that none would.
"""

from collections.abc import Collection, Iterable, Mapping
from fractions import Fraction
from math import ceil, floor

from fttc_exact.integers.simplex import Polytope, Terms
from fttc_exact.model.amounts import Number
from fttc_exact.model.assignment import Assignment
from fttc_exact.model.limits import Possible
from fttc_exact.model.preference import Bundle

Cell = tuple[str, str]


def sought_lottery(x: Assignment, possible: Possible) -> list[tuple[Fraction, dict[str, Bundle]]]:
    """The outcomes with their chances. Empty if there is no such lottery."""
    roundings, packing = _Roundings(x, possible), Polytope()
    everything = packing.total({})
    packing.restrict(everything, None, 1)
    room = {cell: packing.total({}) for cell in roundings.up}
    for (agent, house), total in room.items():
        packing.restrict(total, None, x.held[agent][house] % 1)
    outcomes: dict[int, Collection[Cell]] = {}
    while packing.maximize(objective := dict.fromkeys(outcomes, 1)) < 1:
        prices = packing.prices(objective)
        costs = {cell: prices[total] for cell, total in room.items() if total in prices}
        if (up := roundings.cheaper_than(1 - prices.get(everything, 0), costs)) is None:
            return []
        uses = dict.fromkeys([everything, *map(room.__getitem__, up)], 1)
        outcomes[packing.variable(0, None, within=uses)] = up
    chances = ((packing.value[chance], up) for chance, up in outcomes.items())
    return [(Fraction(chance), roundings.rows(up)) for chance, up in chances if chance]


class _Roundings:
    """The whole assignments that meet the limits, and round each amount and total of x."""

    def __init__(self, x: Assignment, possible: Possible) -> None:
        self.x, self.polytope, self.exist = x, Polytope(), True
        self.up = {
            (i, h): self.polytope.variable(
                0, int(ceil(units) <= possible.caps[i].get(h, ceil(units)))
            )
            for i, row in x.held.items()
            for h, units in row.items()
            if units.denominator != 1
        }
        self.may_be_none: list[tuple[int, Number, int]] = []  # a total, its sure part, its least
        for house, units in possible.supply.items():
            self._require(x.held, {house}, units, units)
        for agent, row in x.held.items():
            self._require([agent], row, floor(size := sum(row.values())), ceil(size))
        for bound in possible.bounds(caps=False):
            self._require(
                bound.agents, set(bound.houses), bound.at_least, bound.at_most, bound.or_none
            )

    def cheaper_than(self, budget: Number, costs: Mapping[Cell, Number]) -> Collection[Cell] | None:
        """The cells that some rounding puts up, at a cost below the budget."""
        objective: Terms = {self.up[cell]: -cost for cell, cost in costs.items()}
        if not self.exist or -self.polytope.maximize(objective) >= budget:
            return None
        cases = [self.polytope]
        while cases:
            case = cases.pop()
            if -case.maximize(objective) >= budget:
                continue
            if (split := self._split(case.value)) is None:
                return dict.fromkeys(cell for cell, up in self.up.items() if case.value[up])
            variable, below, above = split
            lower, upper = case.copy(), case.copy()
            cases += [lower] * lower.restrict(variable, None, below)
            cases += [upper] * upper.restrict(variable, above, None)
        return None

    def rows(self, up: Collection[Cell]) -> dict[str, Bundle]:
        return {
            i: {h: Fraction(n) for h, units in row.items() if (n := floor(units) + ((i, h) in up))}
            for i, row in self.x.held.items()
        }

    def _split(self, value: list[Number]) -> tuple[int, Number, Number] | None:
        """A variable that must be at most one number or at least another, and is neither."""
        for total, sure, least in self.may_be_none:
            if 0 < value[total] + sure < least:
                return total, -sure, least - sure
        return next(((up, 0, 1) for up in self.up.values() if 0 < value[up] < 1), None)

    def _require(
        self,
        agents: Iterable[str],
        houses: Collection[str],
        least: Number,
        most: Number | None,
        or_none: bool = False,
    ) -> None:
        cells = [(i, h) for i in agents for h in self.x.held[i] if h in houses]
        sure = sum(floor(self.x.held[i][h]) for i, h in cells)
        total = self.polytope.total({self.up[cell]: 1 for cell in cells if cell in self.up})
        if or_none:
            self.may_be_none.append((total, sure, ceil(least)))
        low, high = (
            None if or_none else ceil(least) - sure,
            None if most is None else floor(most) - sure,
        )
        self.exist = self.exist and self.polytope.restrict(total, low, high)
