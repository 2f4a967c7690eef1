"""Swap monotonicity, one of the three parts of strategyproofness."""

from collections.abc import Iterator

from checkers.language.axiom import built_in
from checkers.language.facts import Named, named
from checkers.language.linear import Unknowns
from checkers.language.relation import MISREPORT
from checkers.language.swaps import adjacent_swap
from fttc_exact import Market, Preference


@built_in(
    "swap monotonicity, for agent {agent} reporting as in {there}",
    relation=MISREPORT,
    title="swap monotonicity",
)
def swap_monotonicity(
    market: Market, x: Unknowns, agent: str, stated: Preference, y: Unknowns
) -> Iterator[Named]:
    """Swapping two adjacent houses gives more of the raised one and less of the other, or
    leaves the agent's row as it was.
    """
    if swap := adjacent_swap(market.preferences[agent], stated):
        old, new = x[agent], y[agent]
        for moved, change in (
            (swap.raised, new[swap.raised] - old[swap.raised]),
            (swap.lowered, old[swap.lowered] - new[swap.lowered]),
        ):
            yield named(change >= 0, moved=moved)
            for house in market.houses:
                if house != moved:
                    yield named((change > 0) | (old[house] == new[house]), moved=moved, house=house)
