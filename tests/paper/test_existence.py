from itertools import permutations
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from checkers import verify
from checkers.axioms import AXIOMS, find_axioms
from checkers.existence import problem
from checkers.testing import markets
from counterexamples import exists, prove
from counterexamples.prose.refutations import narrate
from fttc_exact import InputError, Market, fttc
from fttc_exact.mechanisms import cc
from tests.support import alterations, assignments, paper_market, renamed, small_markets
from tests.twins import definitions

RESULTS = [
    ("theorem-7-paper", "ir,efficiency,core,nje", False, "found"),
    ("theorem-7-paper", "core,nje", True, "none"),
    ("theorem-7-paper", "strict-core,nje,balanced", False, "none"),
    ("theorem-7-repaired", "core,nje,balanced", False, "none"),
    ("theorem-7-repaired", "core,nje,ir", False, "none"),
    ("theorem-7-repaired", "core,nje", False, "found"),
    ("theorem-7-strong-nje", "core,strong-nje,balanced", False, "none"),
    ("theorem-7-strong-nje", "core,strong-nje,ir", False, "none"),
    ("example-3", "strict-core,balanced", False, "none"),
    ("example-3", "strict-core", False, "found"),
    ("theorem-4-every-priority", "ir,efficiency,core", False, "found"),
]


def satisfies(x, facts):
    return all(fact.holds(x) for fact in facts)


@pytest.mark.parametrize("shuffle", range(3))
@pytest.mark.parametrize(("name", "axioms", "whole", "answer"), RESULTS)
def test_each_existence_result_holds_under_any_names_and_order(
    name, axioms, whole, answer, shuffle
):
    market = renamed(paper_market(name), Random(shuffle)) if shuffle else paper_market(name)
    document = exists(market, axioms, whole=whole)
    assert document["answer"] == answer
    assert verify(document)
    if answer == "found":
        x = market.assignment(document)
        assert all(definitions.holds(market, x, axiom, whole) for axiom in axioms.split(","))
    else:
        told = [line for line in narrate(document.proof) if "Impossible" in line]
        assert len(told) == sum("add" in step for step in document["proof"]["steps"])


def test_clauses_about_whole_coalitions_prove_the_same(monkeypatch):
    monkeypatch.setattr(problem, "_LESSONS_BEFORE_THOROUGH", 0)
    document = exists(paper_market("theorem-7-repaired"), "core,nje,ir")
    assert "coalition" in {name["kind"] for name in document["proof"]["clauses"]}
    assert verify(document)
    assert any("the coalition" in line for line in narrate(document.proof))


@settings(max_examples=25)
@given(
    markets(min_agents=3, max_agents=3, endowments="whole"),
    st.sets(st.sampled_from([axiom.name for axiom in find_axioms("all")]), max_size=3),
)
def test_existence_of_a_matching_agrees_with_trying_every_one(market, axioms):
    matchings = (
        market.assignment({i: {house: 1} for i, house in zip(market.agents, order, strict=True)})
        for order in permutations(market.houses)
    )
    there_is = any(
        all(definitions.holds(market, x, a, whole=True) for a in axioms) for x in matchings
    )
    document = exists(market, [*axioms, "balanced"], whole=True)
    assert document["answer"] == ("found" if there_is else "none")
    assert verify(document)


@given(st.data(), small_markets(max_agents=3))
def test_an_axioms_clauses_hold_exactly_where_the_axiom_does(data, market):
    x = data.draw(assignments(market))
    for axiom in find_axioms("all"):
        if not axiom.learn and not axiom.learn_from_support:
            assert satisfies(x, axiom.facts(market)) == definitions.holds(market, x, axiom.name)


@settings(max_examples=100)
@given(
    st.data(),
    small_markets(max_agents=3),
    st.sampled_from(["efficiency", "core", "strict-core"]),
    st.booleans(),
)
def test_a_learnt_clause_rules_out_the_faulty_assignment_and_no_sound_one(
    data, market, axiom, thorough
):
    x = data.draw(assignments(market))
    learn, from_support = AXIOMS[axiom].learn, AXIOMS[axiom].learn_from_support
    support = [(i, house) for i, row in x.held.items() for house in row]
    by_cycles = axiom == "efficiency"
    learnt = from_support(market, support) if by_cycles else learn(market, x, False, thorough)
    assert satisfies(x, learnt) == definitions.holds(market, x, axiom)
    for other in fttc(market), cc(market), data.draw(assignments(market)):
        assert satisfies(other, learnt) or not definitions.holds(market, other, axiom)


@pytest.mark.parametrize("name", ["theorem-8", "theorem-8-four-agents", "two-agents"])
def test_theorem_8_is_proved_from_one_market_on_three_profiles(name):
    document = prove(paper_market(name), "ir,efficiency,weak-sp")
    assert (document["answer"], len(document["profiles"])) == ("proved", 3)
    assert verify(document)
    for dropped in document["axioms"]:
        assert not verify({**document, "axioms": [a for a in document["axioms"] if a != dropped]})


def test_no_mechanism_is_in_the_core_efficient_and_fully_strategyproof():
    document = prove(paper_market("two-agents"), "core,efficiency,sp")
    assert document["answer"] == "proved"
    assert verify(document)
    assert not verify({**document, "axioms": ["core", "efficiency", "weak-sp"]})


def test_altered_proofs_are_rejected():
    document = prove(paper_market("two-agents"), "ir,efficiency,weak-sp")
    for steps in alterations(
        document["proof"]["steps"], lambda old: ["0"] if isinstance(old, str) else []
    ):
        assert not verify({**document, "proof": {**document["proof"], "steps": steps}})
    for k, profile in enumerate(document["profiles"]):
        for agent, entry in profile["agents"].items():
            changed = {**entry, "prefers": entry["prefers"][::-1]}
            profiles = list(document["profiles"])
            profiles[k] = {**profile, "agents": {**profile["agents"], agent: changed}}
            assert not verify({**document, "profiles": profiles})


def test_a_proof_of_none_passes_for_no_market_that_has_such_an_assignment():
    document = exists(paper_market("theorem-7-strong-nje"), "core,strong-nje,ir")
    possible = 0
    for form in alterations(
        document["market"], lambda old: [old[::-1]] if isinstance(old, list) else ["2"]
    ):
        try:
            answer = exists(Market.from_dict(form), document["axioms"])["answer"]
        except InputError:
            continue
        possible += answer == "found"
        assert answer == "none" or not verify({**document, "market": form})
    assert possible > 3


def test_out_of_time_the_answer_is_unknown():
    market = paper_market("theorem-8")
    for document in exists(market, "core", time_limit=0), prove(market, "ir,sp", time_limit=0):
        assert document["answer"] == "unknown"
        assert verify(document)
