"""Weak group strategyproofness, under stochastic dominance."""

from collections.abc import Iterator

from checkers.language.axiom import built_in
from checkers.language.dominance import not_worse
from checkers.language.facts import Named, named
from checkers.language.linear import Unknowns, any_of
from checkers.language.relation import GROUP_MISREPORT, misreporters
from fttc_exact import Assignment, Market


def _allows(market: Market, x: Assignment, other: Market, y: Assignment) -> bool:
    liars = misreporters(market, other)
    return not all(market.preferences[i].sd_better(y.held[i], x.held[i]) for i in liars)


@built_in(
    "the agents who would report as in {there} do not all gain by it",
    title="weak group strategyproofness",
    relation=GROUP_MISREPORT,
    allows=_allows,
)
def weak_group_sp(market: Market, x: Unknowns, other: Market, y: Unknowns) -> Iterator[Named]:
    """No group can misreport together so that each member does better."""
    liars = misreporters(market, other)
    yield named(any_of(not_worse(market.preferences[i], x[i], y[i]) for i in liars))
