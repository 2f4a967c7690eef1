"""The mechanisms with some axioms on a list of rankings: z3 on all profiles, with no renaming.

A ranking is a string of the houses that an agent accepts, best first. Each house has one unit. With
an outside option, agents and houses may fall short of one unit, and there is nothing more to it.
"""

from functools import cache
from itertools import combinations, permutations, product

import z3


class Bundle(dict):
    """An agent's unknown amounts, known by its identity."""

    __hash__, __eq__ = object.__hash__, object.__eq__


@cache
def tops(ranking, row):
    return [z3.Sum([row[house] for house in ranking[: k + 1]]) for k in range(len(ranking))]


def at_least(ranking, mine, other, slack=None):
    pairs = zip(tops(ranking, mine), tops(ranking, other), strict=True)
    return z3.And([a >= b if slack is None else a + slack >= b for a, b in pairs])


def better(ranking, mine, other):
    return z3.And(at_least(ranking, mine, other), z3.Not(at_least(ranking, other, mine)))


def of_outcome(axiom, profile, x, houses, parameter):
    agents = range(len(profile))
    if axiom in ("envy-free", "equal-treatment"):
        for i, j in permutations(agents, 2):
            if axiom == "envy-free" or profile[i] == profile[j]:
                yield at_least(profile[i], x[i], x[j])
    if axiom in ("non-wasteful", "efficiency"):
        for i in agents:
            for house, as_good in zip(profile[i], tops(profile[i], x[i]), strict=True):
                yield z3.Or(z3.Sum([row[house] for row in x]) == 1, as_good == 1)
    if axiom == "efficiency":  # what a holder prefers to its house is dearer
        price = {house: z3.FreshReal() for house in houses}
        for i in agents:
            for good, bad in combinations(profile[i], 2):
                yield z3.Implies(x[i][bad] > 0, price[good] > price[bad])
    if axiom == "more-than-a-share":
        yield from (x[i][profile[i][0]] > parameter for i in agents)


def of_report(axiom, profile, x, told, y, parameter):
    liars = [i for i in range(len(profile)) if profile[i] != told[i]]
    if axiom in ("sp", "nearly-sp") and len(liars) == 1:
        (i,) = liars
        yield at_least(profile[i], x[i], y[i], parameter if axiom == "nearly-sp" else None)
    if axiom == "weak-group-sp":
        yield z3.Not(z3.And([better(profile[i], y[i], x[i]) for i in liars]))
    if axiom == "group-sp":
        none_loses = z3.And([at_least(profile[i], y[i], x[i]) for i in liars])
        one_gains = z3.Or([better(truth, y[i], x[i]) for i, truth in enumerate(profile)])
        yield z3.Not(z3.And(none_loses, one_gains))


def mechanisms(rankings, axioms, houses="abc", outside_option=False):
    """A solver whose solutions are the mechanisms for three agents, and the parameter."""
    solver, outcomes, parameter = z3.SolverFor("QF_LRA"), {}, z3.FreshReal()
    for profile in product(rankings, repeat=3):
        x = outcomes[profile] = [Bundle({h: z3.FreshReal() for h in houses}) for _ in profile]
        for ranking, row in zip(profile, x, strict=True):
            solver.add([row[h] >= 0 if h in ranking else row[h] == 0 for h in houses])
        lines = [list(row.values()) for row in x] + [[row[h] for row in x] for h in houses]
        solver.add([z3.Sum(line) <= 1 if outside_option else z3.Sum(line) == 1 for line in lines])
        for axiom in axioms:
            solver.add(*of_outcome(axiom, profile, x, houses, parameter))
    for (profile, told), axiom in product(permutations(outcomes, 2), axioms):
        solver.add(*of_report(axiom, profile, outcomes[profile], told, outcomes[told], parameter))
    return solver, parameter
