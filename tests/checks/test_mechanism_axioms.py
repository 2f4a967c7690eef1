from fractions import Fraction
from itertools import permutations

import pytest
import z3
from hypothesis import given, settings
from hypothesis import strategies as st

from checkers.axioms import AXIOMS
from checkers.language.relation import MISREPORT, Link
from fttc_exact import Assignment, Market, Preference
from tests.twins import definitions

OF_MISREPORTS = [name for name, axiom in AXIOMS.items() if axiom.relation is MISREPORT]
PARTS_OF_SP = "swap-monotonicity", "upper-invariance", "lower-invariance"
HOUSES = ("a", "b", "c", "d")


def market_of(*rankings, houses=HOUSES):
    agents = {str(i): {"prefers": ranking} for i, ranking in enumerate(rankings)}
    return Market.from_dict({"houses": list(houses), "agents": agents})


def some_ranking(random):
    ranks = {house: random.randrange(12) for house in HOUSES}
    return [[h for h in HOUSES if ranks[h] == rank] for rank in sorted(set(ranks.values()))]


def changed(x, random):
    """A few amounts drawn again. Feasibility plays no part in these axioms."""
    rows = {agent: dict(x[agent]) for agent in x}
    for _ in range(random.randrange(4)):
        rows[random.choice(list(rows))][random.choice(HOUSES)] = Fraction(random.randrange(3), 3)
    return Assignment(HOUSES, {i: {h: a for h, a in row.items() if a} for i, row in rows.items()})


@pytest.mark.parametrize("name", OF_MISREPORTS)
def test_the_clauses_and_the_shortcut_allow_just_the_misreports_that_the_definition_does(name):
    axiom, answers = AXIOMS[name], set()

    @settings(max_examples=250)
    @given(st.randoms(use_true_random=True))
    def agree(random):
        truth = some_ranking(random)
        market, k = market_of(truth, some_ranking(random)), random.randrange(3)
        swapped = [*truth[:k], *truth[k : k + 2][::-1], *truth[k + 2 :]]
        stated = Preference(swapped if random.random() < 0.8 else some_ranking(random))
        x = changed(market.endowment, random)
        y = changed(x, random)
        allowed = definitions.allows_misreport(market, x, "0", stated, y, name)
        answers.add(allowed)
        assert all(f.holds(x, y) for f in axiom.misreport_facts(market, "0", stated)) == allowed
        assert not axiom.allows or axiom.allows(market, x, "0", stated, y) == allowed
        broken = axiom.broken_by_misreport(market, x, "0", stated, y)
        assert allowed if broken is None else axiom.failure_lines(broken, x, y) and not allowed

    agree()
    assert answers == {True, False}


@pytest.mark.parametrize("name", ["anonymity", "neutrality"])
@given(st.randoms(use_true_random=True))
def test_the_clauses_allow_just_the_renamed_outcome(name, random):
    market = market_of(*(some_ranking(random) for _ in range(3)))
    x = changed(changed(market.endowment, random), random)
    old = market.agents if name == "anonymity" else HOUSES
    new = dict(zip(old, random.sample(old, len(old)), strict=True))
    held = {new.get(i, i): {new.get(h, h): a for h, a in r.items()} for i, r in x.held.items()}
    renamed = Assignment(HOUSES, held)
    assert AXIOMS[name].broken_by(market, x, Link(market, (new,)), renamed) is None
    for y in x, changed(renamed, random):
        allowed = definitions.allows_renaming(market, x, new, y, name)
        assert (AXIOMS[name].broken_by(market, x, Link(market, (new,)), y) is None) == allowed


def test_sp_is_its_three_parts_together_and_needs_each():
    """For every way to give one agent a unit of three houses, under each strict ranking."""
    orders = list(permutations("abc"))
    rows = {order: {house: z3.FreshReal() for house in "abc"} for order in orders}

    def demands(name):
        clauses = []
        for truth, stated in permutations(orders, 2):
            market = market_of(list(truth), houses="abc")
            for fact in AXIOMS[name].misreport_facts(market, "0", Preference(stated)):
                options = []
                for form, strict in fact.options:
                    value = sum(f * rows[(truth, stated)[k]][h] for (k, _, h), f in form.items())
                    options.append(value > 0 if strict else value >= 0)
                clauses.append(z3.Or(options))
        return z3.And(clauses)

    solver = z3.SimpleSolver()
    solver.add([sum(row.values()) == 1 for row in rows.values()])
    sp, parts = demands("sp"), list(map(demands, PARTS_OF_SP))
    assert solver.check(sp != z3.And(parts)) == z3.unsat
    for k in range(3):
        assert solver.check(z3.Not(sp), *parts[:k], *parts[k + 1 :]) == z3.sat
