"""The mechanisms and lotteries under limits, straight from their definitions, in z3."""

from fractions import Fraction
from itertools import product
from math import ceil, floor

import z3

from fttc_exact.model.seating import has_seats, people
from tests.twins.definitions import tops, unknown_rows


def sums(market, x):
    """Each limit with each of its sums."""
    for limit in market.limits:
        agents = people(market) if limit.agents is None else limit.agents
        real = [house for house in market.houses if house != "(nothing)"]
        houses = real if limit.houses is None else limit.houses
        down = [[i] for i in agents] if "agent" in limit.per else [agents]
        across = [[h] for h in houses] if "house" in limit.per else [houses]
        for some, these in product(down, across):
            yield limit, sum(x[i][h] for i in some for h in these)


def keeps_limits(market, x):
    return all(
        (limit.or_none and total == 0)
        or (total >= limit.at_least and (limit.at_most is None or total <= limit.at_most))
        for limit, total in sums(market, x)
    )


def possible(market, balanced):
    """A solver whose models are the assignments that a mechanism may give, and their top sets."""
    solver = z3.SimpleSolver()
    y = unknown_rows(market, market.agents, solver)
    for limit, total in sums(market, y):
        total = z3.RealVal(0) + total
        solver.add(z3.Or(total >= limit.at_least, z3.And(limit.or_none, total == 0)))
        solver.add([] if limit.at_most is None else total <= limit.at_most)
    for i in people(market):
        solver.add([y[i][h] == 0 for h in y[i] if has_seats(market) and market.refuses(i, h)])
        solver.add([sum(y[i].values()) == sum(market.endowment[i].values())] * balanced)
    return solver, [share for i in people(market) for share in tops(market, i, y[i])]


def shares_of(market, x):
    return [share for i in people(market) for share in tops(market, i, x[i])]


def can_beat(solver, ours, theirs):
    """Whether some model's list of terms is lexicographically greater than ours."""
    pairs = list(zip(theirs, ours, strict=True))
    greater = (z3.And(*(a == b for a, b in pairs[:k]), a > b) for k, (a, b) in enumerate(pairs))
    return solver.check(z3.Or(*greater)) == z3.sat


def ascending(terms):
    """z3 terms, sorted by a network of comparisons."""
    terms = list(terms)
    for end in range(len(terms), 1, -1):
        for k in range(1, end):
            a, b = terms[k - 1], terms[k]
            terms[k - 1], terms[k] = z3.If(a < b, a, b), z3.If(a < b, b, a)
    return terms


def has_lottery(market, x):
    """Whether x is a mean of its roundings that keep the limits."""
    cells = list(product(market.agents, market.houses))
    solver, chances = z3.SimpleSolver(), []
    for amounts in product(*({floor(x[i][h]), ceil(x[i][h])} for i, h in cells)):
        z = {i: {} for i in market.agents}
        for (i, h), amount in zip(cells, amounts, strict=True):
            z[i][h] = amount
        if (
            all(sum(z[i][h] for i in z) == units for h, units in market.supply.items())
            and all(abs(sum(z[i].values()) - sum(x[i].values())) < 1 for i in z)
            and keeps_limits(market, z)
        ):
            chances.append((z3.FreshReal(), z))
    solver.add([p >= 0 for p, _ in chances] + [z3.RealVal(0) + sum(p for p, _ in chances) == 1])
    for i, h in cells:
        solver.add(z3.RealVal(0) + sum(p * z[i][h] for p, z in chances) == x[i][h])
    return solver.check() == z3.sat


def _strict(market):
    wants = {
        i: [h for tier in market.preferences[i].classes for h in tier if market.choice(i, h)]
        for i in people(market)
    }
    return wants, lambda h: sorted(wants, key=lambda i: market.priority(h, i))


def one_proposal_at_a_time(market):
    """Deferred acceptance for one seat each."""
    wants, ranked = _strict(market)
    held = {house: [] for house in market.houses}
    while free := [i for i in wants if wants[i] and not any(i in each for each in held.values())]:
        house = wants[free[0]].pop(0)
        proposers = [*held[house], free[0]]
        held[house] = [i for i in ranked(house) if i in proposers][: int(market.supply[house])]
    return {i: house for house, agents in held.items() for i in agents}


def one_cycle_at_a_time(market):
    """Top trading cycles with priorities, for one seat each."""
    (wants, ranked), left, seats = _strict(market), dict(market.supply), {}
    while best := {
        i: next(h for h in wants[i] if left[h])
        for i in wants
        if i not in seats and any(left[h] for h in wants[i])
    }:
        path = [next(iter(best))]
        while path[-1] not in path[:-1]:
            house = best[path[-1]]
            tenants = [i for i in best if house in market.tenants.get(i, ())]
            path.append(next(i for i in tenants + ranked(house) if i in best))
        for i in path[path.index(path[-1]) : -1]:
            seats[i] = best[i]
            left[best[i]] -= Fraction(1)
    return seats
