"""Axioms as a researcher would write them: twins of ours, and some that heed names."""

from itertools import permutations

from checkers import axiom, incentive_axiom, parameter, relation_axiom

share = parameter("share")


@axiom
def equals_alike(market, x):
    for i, j in permutations(market.agents, 2):
        if market.preferences[i] == market.preferences[j]:
            for house in market.houses:
                yield x[i][house] == x[j][house]


@axiom
def no_envy(market, x):
    for i, j in permutations(market.agents, 2):
        top_sets = market.preferences[i].cumulative
        for mine, theirs in zip(top_sets(x[i]), top_sets(x[j]), strict=True):
            yield mine >= theirs


@incentive_axiom
def truthful(market, x, agent, report, y):
    top_sets = market.preferences[agent].cumulative
    for honest, lying in zip(top_sets(x[agent]), top_sets(y[agent]), strict=True):
        yield honest >= lying


@incentive_axiom
def weakly_truthful(market, x, agent, report, y):
    top_sets = market.preferences[agent].cumulative
    leads = [a - b for a, b in zip(top_sets(x[agent]), top_sets(y[agent]), strict=True)]
    no_gain = sum(leads) >= 0
    for lead in leads:
        no_gain |= lead > 0
    yield no_gain


def one_other_report(market, rankings):
    for i in market.agents:
        for ranking in rankings:
            yield market.with_preference(i, ranking)


@relation_axiom(one_other_report)
def truthful_by_relation(market, x, other, y):
    for i, truth in market.preferences.items():
        if other.preferences[i] != truth:
            for honest, lying in zip(truth.cumulative(x[i]), truth.cumulative(y[i]), strict=True):
                yield honest >= lying


@axiom
def second_gets_c(market, x):
    """Agent 2 gets c when it ranks c > a > b."""
    if str(market.preferences["2"]) == "c > a > b":
        yield x["2"]["c"] >= 1


@axiom
def more_than_a_share(market, x):
    """Everyone gets more than `share` of its first choice."""
    for i, ranking in market.preferences.items():
        yield x[i][ranking.classes[0][0]] > share


def a_and_b_first(ranking):
    return max(ranking.rank["a"], ranking.rank["b"]) == 1


def d_last(ranking):
    return ranking.classes[-1] == ("d",)
