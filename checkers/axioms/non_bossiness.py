"""Non-bossiness: nobody changes what others get without changing what it gets."""

from collections.abc import Iterator
from itertools import product

from checkers.language.axiom import built_in
from checkers.language.facts import Named, named
from checkers.language.linear import Unknowns, any_of
from checkers.language.relation import MISREPORT
from fttc_exact import Assignment, Market, Preference


def _allows(market: Market, x: Assignment, agent: str, stated: Preference, y: Assignment) -> bool:
    return x.held[agent] != y.held[agent] or x == y


@built_in(
    "non-bossiness, for agent {agent} reporting as in {there}",
    relation=MISREPORT,
    allows=_allows,
)
def non_bossiness(
    market: Market, x: Unknowns, agent: str, stated: Preference, y: Unknowns
) -> Iterator[Named]:
    """A misreport that leaves the agent's row as it was leaves every row as it was."""
    own_row_changes = any_of(x[agent][house] != y[agent][house] for house in market.houses)
    for j, house in product(market.agents, market.houses):
        if j != agent:
            yield named(own_row_changes | (x[j][house] == y[j][house]), other=j, house=house)
