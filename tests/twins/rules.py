"""The other mechanisms, the slow and obvious way."""

from fractions import Fraction
from itertools import permutations, product

import z3

from fttc_exact.mechanisms import serial_dictatorship
from tests.twins.definitions import tops, unknown_rows


def stepwise_eating(market, mouths):
    left = dict(market.supply)
    x = {agent: dict.fromkeys(market.houses, Fraction(0)) for agent in market.agents}
    while any(left.values()):
        plates = [
            (agent, house)
            for agent, preference in market.preferences.items()
            for house in [h for (h,) in preference.classes if left[h]][:mouths]
        ]
        eaten = [house for _, house in plates]
        time = min(left[house] / eaten.count(house) for house in eaten)
        for agent, house in plates:
            x[agent][house] += time
            left[house] -= time
    return x


def _most(constraints, objective):
    optimizer = z3.Optimize()
    optimizer.add(constraints)
    optimizer.maximize(objective)
    assert optimizer.check() == z3.sat
    return Fraction(optimizer.model().eval(objective, model_completion=True).as_string())


def _top_sets(market):
    solver = z3.SimpleSolver()
    y = unknown_rows(market, market.agents, solver)
    return list(solver.assertions()), {i: tops(market, i, y[i]) for i in market.agents}


def leximin_top_sets(market):
    """Raise all cumulative shares together over IR assignments; fix each when it cannot rise."""
    constraints, shares = _top_sets(market)
    for i in market.agents:
        owned = tops(market, i, market.endowment[i])
        constraints += [share >= floor for share, floor in zip(shares[i], owned, strict=True)]
    fixed, level = {}, z3.FreshReal()
    while rising := [(i, k) for i in shares for k in range(len(shares[i])) if (i, k) not in fixed]:
        height = _most([*constraints, *(shares[i][k] >= level for i, k in rising)], level)
        constraints += [shares[i][k] >= height for i, k in rising]
        fixed |= {(i, k): height for i, k in rising if _most(constraints, shares[i][k]) == height}
    return [[fixed[i, k] for k in range(len(shares[i]))] for i in shares]


def dictators_top_sets(market):
    """Each agent in turn gets the most of each top set that the earlier ones leave possible."""
    constraints, shares = _top_sets(market)
    constraints += [shares[i][-1] == sum(market.endowment[i].values()) for i in shares]
    result = []
    for i in market.agents:
        result.append([])
        for share in shares[i]:
            result[-1].append(_most(constraints, share))
            constraints.append(share == result[-1][-1])
    return result


def mean_over_orders(market):
    """Serial dictatorship under every order of the agents, averaged."""
    orders = list(permutations(market.agents))
    x = {agent: dict.fromkeys(market.houses, Fraction(0)) for agent in market.agents}
    for order in orders:
        outcome = serial_dictatorship(market.among(order))
        for agent, house in product(market.agents, market.houses):
            x[agent][house] += outcome[agent][house] / len(orders)
    return x


def largest_balanced_trades(market):
    """Each round is one linear program: trade as much as balance and equal supplies allow."""
    owns = {agent: market.endowment[agent] for agent in market.agents}
    x = {agent: dict.fromkeys(market.houses, Fraction(0)) for agent in market.agents}
    while live := [h for h in market.houses if any(owns[i][h] for i in owns)]:
        best = {i: min(live, key=market.preferences[i].rank.get) for i in owns}
        each = {h: z3.FreshReal() for h in live}
        gets = {i: z3.RealVal(0) + sum(each[h] for h in live if owns[i][h]) for i in owns}
        rules = [each[h] >= 0 for h in live]
        rules += [each[h] <= owns[i][h] for i, h in product(owns, live) if owns[i][h]]
        for h in live:
            supplied = sum(each[h] for i in owns if owns[i][h])
            rules.append(supplied == sum(gets[i] for i in owns if best[i] == h))
        for h, amount in [(h, _most(rules, each[h])) for h in live]:
            for i in (i for i in owns if owns[i][h]):
                owns[i][h] -= amount
                x[i][best[i]] += amount
    return x
