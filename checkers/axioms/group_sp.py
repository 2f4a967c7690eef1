"""Group strategyproofness, under stochastic dominance. The one who gains may tell the truth."""

from collections.abc import Iterator

from checkers.language.axiom import built_in
from checkers.language.dominance import ahead_somewhere, level_overall
from checkers.language.facts import Named, named
from checkers.language.linear import Unknowns, any_of
from checkers.language.relation import GROUP_MISREPORT, misreporters
from fttc_exact import Assignment, Market
from fttc_exact.model.seating import people


def _allows(market: Market, x: Assignment, other: Market, y: Assignment) -> bool:
    truth, liars = market.preferences, misreporters(market, other)
    if not all(truth[i].sd_at_least(y.held[i], x.held[i]) for i in liars):
        return True
    return not any(truth[j].sd_better(y.held[j], x.held[j]) for j in people(market))


@built_in(
    "agent {agent} gains nothing by the reports of {there}, unless one who misreports loses",
    title="group strategyproofness",
    relation=GROUP_MISREPORT,
    allows=_allows,
)
def group_sp(market: Market, x: Unknowns, other: Market, y: Unknowns) -> Iterator[Named]:
    """No group can misreport together so that each member does as well, and one better."""
    truth, liars = market.preferences, misreporters(market, other)
    for j in people(market):
        group = [i for i in market.agents if i in liars or i == j]
        one_loses = any_of(ahead_somewhere(truth[i], x[i], y[i]) for i in group)
        yield named(one_loses | level_overall(truth[j], x[j], y[j]), agent=j)
