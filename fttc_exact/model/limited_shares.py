"""Starting chances of seats that keep every `at_most`.

Where the shares would overfill a bound, all of its cells shrink by one factor. A cell in several
bounds takes the least of their factors.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction

from fttc_exact.model.amounts import ZERO
from fttc_exact.model.limits import NOTHING, Limit, Rows
from fttc_exact.model.preference import Bundle

# Factors with longer denominators are rounded down, or their common one would grow with each bound.
_FINEST_FACTOR = 720_720


def within_limits(added: Rows, owns: Rows, limits: Sequence[Limit]) -> dict[str, Bundle]:
    """Shares of real houses, no more than `added`, that fit beside what the agents own."""
    ceilings = [limit for limit in limits if limit.at_most is not None]
    for_all = [limit for limit in ceilings if limit.agents is None]
    named_in: dict[str, list[int]] = defaultdict(list)
    for place, limit in enumerate(ceilings):
        for agent in limit.agents or ():
            named_in[agent].append(place)
    alike: dict[object, list[str]] = defaultdict(list)
    for agent, own in owns.items():
        alike[id(added.get(agent)), tuple(own.items()), tuple(named_in[agent])].append(agent)

    groups = [
        _Alike(agents, added.get(agents[0], {}), owns[agents[0]]) for agents in alike.values()
    ]
    members: dict[int, list[_Alike]] = defaultdict(list)
    for group in groups:
        for place in named_in[group.agents[0]]:
            members[place].append(group)
    for limit, inside in [(limit, groups) for limit in for_all] + [
        (ceilings[place], inside) for place, inside in members.items()
    ]:
        for together in [[group] for group in inside] if "agent" in limit.per else [inside]:
            _shrink(limit, together)
    return {agent: row for group in groups for row in [group.row()] for agent in group.agents}


class _Alike:
    """Agents with the same shares, holdings and limits."""

    def __init__(self, agents: list[str], shares: Bundle, owns: Bundle) -> None:
        self.agents, self.owns = agents, owns
        self.shares = {house: units for house, units in shares.items() if house != NOTHING}
        self.factors: dict[str, Fraction] = {}

    def row(self) -> Bundle:
        if not self.factors:
            return self.shares
        shrunk = (
            (house, units * self.factors.get(house, 1)) for house, units in self.shares.items()
        )
        return {house: units for house, units in shrunk if units}


def _shrink(limit: Limit, groups: Sequence[_Alike]) -> None:
    assert limit.at_most is not None
    inside = None if limit.houses is None else set(limit.houses)

    def sums(rows: Sequence[Bundle]) -> Mapping[str | None, Fraction]:
        totals: dict[str | None, Fraction] = defaultdict(Fraction)
        for group, row in zip(groups, rows, strict=True):
            count = 1 if "agent" in limit.per else len(group.agents)
            for house, units in row.items():
                if house != NOTHING if inside is None else house in inside:
                    totals[house if "house" in limit.per else None] += units * count
        return totals

    owned = sums([group.owns for group in groups])
    for house, wanted in sums([group.shares for group in groups]).items():
        if wanted > (room := max(ZERO, limit.at_most - owned.get(house, ZERO))):
            factor = room / wanted
            if factor.denominator > _FINEST_FACTOR:
                factor = Fraction(int(factor * _FINEST_FACTOR), _FINEST_FACTOR)
            for group in groups:
                for each in [house] if house is not None else inside or group.shares:
                    group.factors[each] = min(factor, group.factors.get(each, factor))
