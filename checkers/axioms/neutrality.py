"""Neutrality: the houses' names, and their order, do not matter."""

from collections.abc import Iterator, Mapping
from itertools import product

from checkers.language.axiom import built_in
from checkers.language.facts import Named, named
from checkers.language.linear import Unknowns
from checkers.language.relation import HOUSE_RENAMING
from fttc_exact import Market


@built_in("neutrality", relation=HOUSE_RENAMING)
def neutrality(market: Market, x: Unknowns, new: Mapping[str, str], y: Unknowns) -> Iterator[Named]:
    """Renaming the houses renames the outcome."""
    for i, house in product(market.agents, market.houses):
        yield named(x[i][house] == y[i][new[house]], agent=i, house=house)
