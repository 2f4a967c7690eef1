"""Axioms of the literature that are not built in, written as you would write your own.

Copy one to start from, or name it as it stands: `--axioms checkers.example_axioms:popularity`.
docs/literature.md has their sources.
"""

from collections.abc import Iterable, Iterator
from itertools import combinations, permutations
from typing import Any

from checkers import axiom, incentive_axiom, parameter, relation_axiom
from fttc_exact import Market, Preference


@axiom
def popularity(market: Market, x: Any) -> Iterator[Any]:
    """No assignment of one house each wins a majority vote against it, in expectation."""
    votes = {}  # of an agent, for x and against the offer of one house
    for i, p in market.preferences.items():
        for offer in market.houses:
            better = sum(x[i][h] for h in market.houses if p.rank[h] < p.rank[offer])
            worse = sum(x[i][h] for h in market.houses if p.rank[h] > p.rank[offer])
            votes[i, offer] = better - worse
    seats = [house for house in market.houses for _ in range(int(market.supply[house]))]
    for rival in dict.fromkeys(permutations(seats, len(market.agents))):
        yield sum(votes[pair] for pair in zip(market.agents, rival, strict=True)) >= 0


@axiom
def ordinal_fairness(market: Market, x: Any) -> Iterator[Any]:
    """Whoever gets some of a house has no more of that house or better than anybody else has."""
    for house in market.houses:
        surplus = {i: p.cumulative(x[i])[p.rank[house]] for i, p in market.preferences.items()}
        for i, j in permutations(market.agents, 2):
            yield (x[i][house] <= 0) | (surplus[i] <= surplus[j])


@axiom
def pair_efficiency(market: Market, x: Any) -> Iterator[Any]:
    """No two agents both gain by a swap."""
    for i, j in combinations(market.agents, 2):
        mine, theirs = market.preferences[i].rank, market.preferences[j].rank
        for a, b in permutations(market.houses, 2):
            if mine[b] < mine[a] and theirs[a] < theirs[b]:
                yield (x[i][a] <= 0) | (x[j][b] <= 0)


@incentive_axiom
def bounded_invariance(
    market: Market, x: Any, agent: str, report: Preference, y: Any
) -> Iterator[Any]:
    """A report that is true down to some house changes nobody's amount of that house."""
    for true, stated in zip(market.preferences[agent].classes, report.classes, strict=False):
        if true != stated:
            break
        for i in market.agents:
            yield sum(x[i][h] for h in true) == sum(y[i][h] for h in true)


def one_withholds(market: Market, rankings: Iterable[Preference]) -> Iterator[Market]:
    """An agent keeps half of what it owns of one house out of the market, or all of it."""
    for i, owns in market.endowment.held.items():
        for house, amount in owns.items():
            for offered in amount / 2, 0:
                yield market.with_endowment({i: {**owns, house: offered}})


@relation_axiom(one_withholds)
def withholding_proofness(market: Market, x: Any, other: Market, y: Any) -> Iterator[Any]:
    """Nobody does better by withholding part of its endowment, and adding that to what it gets."""
    for i, p in market.preferences.items():
        kept = {h: market.endowment[i][h] - other.endowment[i][h] for h in market.houses}
        if any(kept.values()):
            withholding = p.cumulative({h: y[i][h] + kept[h] for h in market.houses})
            leads = [a - b for a, b in zip(p.cumulative(x[i]), withholding, strict=True)]
            not_better = sum(leads) >= 0
            for lead in leads:
                not_better |= lead > 0
            yield not_better


gain = parameter("gain")


@incentive_axiom
def nearly_sp(market: Market, x: Any, agent: str, report: Preference, y: Any) -> Iterator[Any]:
    """No misreport gains more than `gain` of any top set."""
    p = market.preferences[agent]
    for truthful, lying in zip(p.cumulative(x[agent]), p.cumulative(y[agent]), strict=True):
        yield truthful + gain >= lying


sure = parameter("sure")


@axiom
def sure_of_first_choice(market: Market, x: Any) -> Iterator[Any]:
    """When all first choices differ, everyone gets at least `sure` of its own."""
    firsts = {i: p.classes[0] for i, p in market.preferences.items()}
    if len(set().union(*firsts.values())) == sum(map(len, firsts.values())):
        for i, first in firsts.items():
            yield sum(x[i][h] for h in first) >= sure
