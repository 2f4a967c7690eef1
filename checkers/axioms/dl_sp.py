"""Lexicographic strategyproofness."""

from collections.abc import Iterator

from checkers.language.axiom import built_in
from checkers.language.dominance import leads
from checkers.language.facts import Named, named
from checkers.language.linear import Condition, Unknowns
from checkers.language.relation import MISREPORT
from fttc_exact import Assignment, Market, Preference


def _allows(market: Market, x: Assignment, agent: str, stated: Preference, y: Assignment) -> bool:
    by_class = market.preferences[agent].by_class
    return by_class(x.held[agent]) >= by_class(y.held[agent])


@built_in(
    "agent {agent} gains nothing lexicographically by reporting as in {there}",
    relation=MISREPORT,
    allows=_allows,
    title="lexicographic strategyproofness",
)
def dl_sp(
    market: Market, x: Unknowns, agent: str, stated: Preference, y: Unknowns
) -> Iterator[Named]:
    """No misreport is lexicographically better."""
    ahead_earlier = Condition(())
    for house, lead in leads(market.preferences[agent], x[agent], y[agent]):
        yield named(ahead_earlier | (lead >= 0), house=house)
        ahead_earlier |= lead > 0
