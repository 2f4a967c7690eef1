"""A parameter's best value for three agents: one program in floats over all 216 profiles.

There is no renaming, and a strict inequality counts as a weak one. z3 is too slow at this size.
"""

from itertools import accumulate, combinations, permutations, product

import highspy

AGENTS, RANKINGS = range(3), list(permutations("abc"))


def tops(ranking, row):
    return accumulate(row[house] for house in ranking[:-1])


def at_least(ranking, mine, other, slack=0):
    return (a + slack >= b for a, b in zip(tops(ranking, mine), tops(ranking, other), strict=True))


def of_outcome(axiom, profile, x, parameter, model):
    if axiom == "envy-free":
        for i, j in permutations(AGENTS, 2):
            yield from at_least(profile[i], x[i], x[j])
    if axiom == "efficiency":  # in some order of prices, what a holder prefers is dearer
        chosen = {order: model.addBinary() for order in RANKINGS}
        yield sum(chosen.values()) == 1
        for i in AGENTS:
            for good, bad in combinations(profile[i], 2):
                yield x[i][bad] <= sum(c for o, c in chosen.items() if o.index(good) < o.index(bad))
    firsts = [ranking[0] for ranking in profile]
    if axiom == "more-than-a-share" or (axiom == "sure-of-first-choice" and len({*firsts}) == 3):
        yield from (x[i][firsts[i]] >= parameter for i in AGENTS)


def best_constant(axioms, maximize):
    model = highspy.Highs()
    model.silent()
    parameter, outcomes = model.addVariable(lb=-1, ub=1), {}
    for profile in product(RANKINGS, repeat=3):
        x = outcomes[profile] = [{house: model.addVariable() for house in "abc"} for _ in AGENTS]
        model.addConstrs(sum(row.values()) == 1 for row in x)
        model.addConstrs(sum(row[house] for row in x) == 1 for house in "abc")
        model.addConstrs(c for a in axioms for c in of_outcome(a, profile, x, parameter, model))
    for profile, i, stated in product(outcomes, AGENTS, RANKINGS):
        mine, lying = outcomes[profile][i], outcomes[*profile[:i], stated, *profile[i + 1 :]][i]
        for axiom in {"sp", "nearly-sp"}.intersection(axioms) if stated != profile[i] else ():
            model.addConstrs(at_least(profile[i], mine, lying, 0 if axiom == "sp" else parameter))
    (model.maximize if maximize else model.minimize)(parameter)
    assert model.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return model.val(parameter)
