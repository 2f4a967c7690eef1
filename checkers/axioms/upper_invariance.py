"""Upper invariance, one of the three parts of strategyproofness."""

from collections.abc import Iterator

from checkers.language.axiom import built_in
from checkers.language.facts import Named, named
from checkers.language.linear import Unknowns
from checkers.language.relation import MISREPORT
from checkers.language.swaps import adjacent_swap
from fttc_exact import Market, Preference


@built_in(
    "upper invariance, for agent {agent} reporting as in {there}",
    relation=MISREPORT,
    title="upper invariance",
)
def upper_invariance(
    market: Market, x: Unknowns, agent: str, stated: Preference, y: Unknowns
) -> Iterator[Named]:
    """Swapping two adjacent houses leaves the agent's amount of each house above them."""
    if swap := adjacent_swap(market.preferences[agent], stated):
        for house in swap.above:
            yield named(x[agent][house] == y[agent][house], house=house)
