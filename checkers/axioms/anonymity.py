"""Anonymity: the agents' names, and their order, do not matter."""

from collections.abc import Iterator, Mapping
from itertools import product

from checkers.language.axiom import built_in
from checkers.language.facts import Named, named
from checkers.language.linear import Unknowns
from checkers.language.relation import AGENT_RENAMING
from fttc_exact import Market


@built_in("anonymity", relation=AGENT_RENAMING)
def anonymity(market: Market, x: Unknowns, new: Mapping[str, str], y: Unknowns) -> Iterator[Named]:
    """Renaming the agents renames the outcome."""
    for i, house in product(market.agents, market.houses):
        yield named(x[i][house] == y[new[i]][house], agent=i, house=house)
