"""The mechanisms with some axioms on a list of rankings: z3 on all profiles, with no renaming.

A ranking is a string of the houses that an agent accepts, best first. Each house has one unit. With
an outside option, agents and houses may fall short of one unit, and there is nothing more to it.
Formulas are SMT-LIB text, since z3's Python operators are too slow for all pairs of profiles.
"""

from fractions import Fraction
from itertools import combinations, permutations, product

import z3

from fttc_exact import Preference

AGENTS = range(3)


def every_ranking(houses, outside_option=False):
    sizes = range(len(houses) + 1) if outside_option else [len(houses)]
    return ["".join(order) for size in sizes for order in permutations(houses, size)]


def total(amounts):
    return f"(+ 0 {' '.join(amounts)})"


def every(formulas):
    return f"(and true {' '.join(formulas)})"


def some(formulas):
    return f"(or false {' '.join(formulas)})"


def tops(ranking, row):
    return [total(row[house] for house in ranking[: k + 1]) for k in range(len(ranking))]


def at_least(ranking, mine, other, slack=0):
    pairs = list(zip(tops(ranking, mine), tops(ranking, other), strict=True))
    if refused := [house for house in mine if house not in ranking]:  # worse than nothing
        pairs.append((total(other[h] for h in refused), total(mine[h] for h in refused)))
    return every(f"(>= (+ {a} {slack}) {b})" for a, b in pairs)


def better(ranking, mine, other):
    return f"(and {at_least(ranking, mine, other)} (not {at_least(ranking, other, mine)}))"


def of_outcome(axiom, profile, x, price):
    if axiom in ("envy-free", "equal-treatment"):
        for i, j in permutations(AGENTS, 2):
            if axiom == "envy-free" or profile[i] == profile[j]:
                yield at_least(profile[i], x[i], x[j])
    if axiom in ("non-wasteful", "efficiency"):
        for i in AGENTS:
            for house, as_good in zip(profile[i], tops(profile[i], x[i]), strict=True):
                yield f"(or (= {total(row[house] for row in x)} 1) (= {as_good} 1))"
    if axiom == "efficiency":  # what a holder prefers to its house is dearer
        for i in AGENTS:
            for good, bad in combinations(profile[i], 2):
                yield f"(=> (> {x[i][bad]} 0) (> {price[good]} {price[bad]}))"
    if axiom == "more-than-a-share":
        yield from (f"(> {x[i][profile[i][0]]} parameter)" for i in AGENTS)


def of_report(axiom, profile, x, told, y):
    liars = [i for i in AGENTS if profile[i] != told[i]]
    if axiom in ("sp", "nearly-sp") and len(liars) == 1:
        (i,) = liars
        yield at_least(profile[i], x[i], y[i], "parameter" if axiom == "nearly-sp" else 0)
    if axiom == "weak-group-sp":
        yield f"(not {every(better(profile[i], y[i], x[i]) for i in liars)})"
    if axiom == "group-sp":
        none_loses = every(at_least(profile[i], y[i], x[i]) for i in liars)
        one_gains = some(better(profile[i], y[i], x[i]) for i in AGENTS)
        yield f"(not (and {none_loses} {one_gains}))"
    if axiom == "tops-only" and [each[:1] for each in profile] == [each[:1] for each in told]:
        yield from (f"(= {x[i][h]} {y[i][h]})" for i in AGENTS for h in profile[i][:1])


def mechanisms(rankings, axioms, houses="abc", outside_option=False, only=None):
    """A solver whose solutions are the mechanisms for three agents, and the parameter.

    `only` gives the rows at each profile of the one mechanism to be tried.
    """
    unknowns, formulas, outcomes = ["parameter"], [], {}
    for k, profile in enumerate(product(rankings, repeat=len(AGENTS))):
        x = outcomes[profile] = [{h: f"x{k}_{i}{h}" for h in houses} for i in AGENTS]
        price = {h: f"price{k}{h}" for h in houses}
        unknowns += (name for row in (*x, price) for name in row.values())
        for ranking, row in zip(profile, x, strict=True):
            formulas += (f"({'>=' if h in ranking else '='} {row[h]} 0)" for h in houses)
        lines = [row.values() for row in x] + [[row[h] for row in x] for h in houses]
        formulas += (f"({'<=' if outside_option else '='} {total(line)} 1)" for line in lines)
        for row, amounts in zip(x, only(profile), strict=True) if only else ():
            formulas += (f"(= {row[h]} (/ {a.numerator} {a.denominator}))" for h, a in amounts)
        for axiom in axioms:
            formulas += of_outcome(axiom, profile, x, price)
    for (profile, told), axiom in product(permutations(outcomes, 2), axioms):
        formulas += of_report(axiom, profile, outcomes[profile], told, outcomes[told])
    solver = z3.SolverFor("QF_LRA", ctx=z3.Context())
    solver.from_string("".join(f"(declare-const {name} Real)" for name in unknowns))
    solver.from_string(f"(assert {every(formulas)})")
    return solver, z3.Real("parameter", solver.ctx)


def agrees(result, rankings, axioms, houses="abc", outside_option=False):
    """Whether the prover's answer is right. A table is tried as it stands, since z3 is slow."""

    def rows(profile):
        market = result.market
        for agent, ranking in zip(market.agents, profile, strict=False):
            stated = " > ".join([*ranking, "(nothing)"] if outside_option else ranking)
            market = market.with_preference(agent, Preference.parse(stated))
        x = result.mechanism(market)
        return [[(h, Fraction(x[agent][h])) for h in houses] for agent in market.agents[:3]]

    question = rankings, axioms, houses, outside_option
    if result.answer == "possible":
        return mechanisms(*question, only=rows)[0].check() == z3.sat
    solver, parameter = mechanisms(*question)
    if result.answer != "optimum":
        return result.answer == "proved" and solver.check() == z3.unsat
    lead = (parameter - result.value) * (1 if "maximize" in result else -1)
    if result.reached:
        return (solver.check(lead > 0), solver.check(lead == 0)) == (z3.unsat, z3.sat)
    return (solver.check(lead >= 0), solver.check(10**9 * lead > -1)) == (z3.unsat, z3.sat)
