"""Strategyproofness, under stochastic dominance."""

from collections.abc import Iterator

from checkers.language.axiom import built_in
from checkers.language.dominance import is_ahead_somewhere, leads
from checkers.language.facts import Named, named
from checkers.language.linear import Unknowns
from checkers.language.relation import MISREPORT
from fttc_exact import Assignment, Market, Preference


def _allows(market: Market, x: Assignment, agent: str, stated: Preference, y: Assignment) -> bool:
    truthful, other = x.held[agent], y.held[agent]
    return truthful == other or not is_ahead_somewhere(market.preferences[agent], other, truthful)


@built_in(
    "agent {agent} does at least as well as by reporting as in {there}",
    relation=MISREPORT,
    allows=_allows,
    title="strategyproofness",
)
def sp(market: Market, x: Unknowns, agent: str, stated: Preference, y: Unknowns) -> Iterator[Named]:
    """The truth gives as much of every top set as any misreport."""
    for house, lead in leads(market.preferences[agent], x[agent], y[agent]):
        yield named(lead >= 0, house=house)
