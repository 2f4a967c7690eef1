"""Weak strategyproofness: a misreport's outcome may be incomparable, but not better."""

from collections.abc import Iterator
from functools import partial

from checkers.language.axiom import built_in
from checkers.language.dominance import is_ahead_somewhere, not_worse
from checkers.language.facts import Named, named
from checkers.language.linear import Unknowns
from checkers.language.relation import MISREPORT
from fttc_exact import Assignment, Market, Preference


def _allows(market: Market, x: Assignment, agent: str, stated: Preference, y: Assignment) -> bool:
    truthful, other = x.held[agent], y.held[agent]
    ahead = partial(is_ahead_somewhere, market.preferences[agent])
    return truthful == other or ahead(truthful, other) or not ahead(other, truthful)


@built_in(
    "agent {agent} gains nothing by reporting as in {there}",
    title="weak strategyproofness",
    relation=MISREPORT,
    allows=_allows,
)
def weak_sp(
    market: Market, x: Unknowns, agent: str, stated: Preference, y: Unknowns
) -> Iterator[Named]:
    """No misreport gives an outcome that the agent strictly prefers."""
    yield named(not_worse(market.preferences[agent], x[agent], y[agent]))
