"""Coq states the wider questions faithfully: domains, an outside option, renamings and bounds."""

from pathlib import Path

import pytest

from checkers.example_axioms import nearly_sp
from checkers.language.domain import PreferenceDomain
from checkers.language.outside_option import outside_option_market
from counterexamples import prove
from counterexamples.coq import coq_text
from counterexamples.coq.claim import read_claim
from counterexamples.coq.theorem import CoqTheorem
from fttc_exact import InputError
from tests.paper.coq_support import (
    assert_accepted,
    assert_compiles,
    assert_rejected,
    comparison,
    divided_equally,
    needs_coq,
    prover_clauses,
    stating,
    theorem,
)


def with_an_outside_option(axioms, among_people=True):
    start = outside_option_market(["1", "2"], ["a", "b"])
    market = stating(start, "2", "b > (nothing) > a")
    told = stating(market, "1", "(nothing) > a ~ b")
    profiles = [market, told, stating(told, "2", "a > b > (nothing)")]
    clauses = prover_clauses(profiles, [market.endowment], axioms, each=20, outside=among_people)
    document = comparison(profiles, axioms, clauses, "strict", balanced=True)
    rankings = PreferenceDomain("strict", True).rankings(market.houses)
    listed = {"outside_option": True, "rankings": [list(map(list, r.classes)) for r in rankings]}
    return document | {"format": "fttc-impossibility/3", "domain": document["domain"] | listed}


def sure_share(ignored="agents", reached=True):
    """Of two equals, not each is sure of more than half of a. The mean of a mechanism shows it."""
    market = divided_equally("a > b", "a > b")
    sure = {"terms": [["1", "a", "1"]], "parameters": {"share": "-1"}, "at_least": "0"}
    swap = {"agents": ["2", "1"], "profile": 0, "report": 0}
    clauses = [
        {"kind": "given", "axiom": "sure", "profile": 0, "options": [sure]},
        {"kind": "renaming", **swap, "agent": "1", "house": "a", "bound": "at most"},
        {"kind": "supply", "profile": 0, "house": "a", "bound": "at most"},
        {"kind": "better", "profile": 0},
    ]
    steps = [{"add": [[0, "1"], [1, "1/2"], [2, "1/2"], [3, "1"]]}]
    return {
        "format": "fttc-impossibility/3",
        "market": market.to_dict(),
        "axioms": ["sure"],
        "given": {"sure": "Each agent gets `share` of a"},
        "ignores_names": [ignored],
        "domain": {"preferences": "strict", "balanced": True},
        "maximize": "share",
        "answer": "optimum",
        "value": "1/2",
        "reached": reached,
        "profiles": [market.to_dict()],
        "proof": {"clauses": clauses, "steps": steps, "averaged": True},
    }


OUTSIDE = ["non-wasteful", "envy-free", "weak-envy-free", "ir", "sp", "group-sp", "weak-group-sp"]


@needs_coq
def test_coq_accepts_groups_an_outside_option_and_the_bound_of_an_optimum(tmp_path):
    axioms = ["efficiency", "envy-free", nearly_sp]
    least_gain = prove(axioms=axioms, agents=3, minimize="gain", time_limit=600)
    assert theorem(least_gain).endswith("given_1 sought f -> sought >= 1/12.")
    assert "under_any_names" in coq_text(least_gain)
    assert theorem(sure_share()).endswith("given_1 sought f -> sought <= 1/2.")
    assert_accepted([least_gain, sure_share(), with_an_outside_option(OUTSIDE)], tmp_path)


@needs_coq
def test_the_definitions_with_an_outside_option_can_be_met(tmp_path):
    market = outside_option_market(["1", "2"], ["a"])
    empty = {"market": market.to_dict(), "profiles": [], "proof": {"clauses": []}}
    document = with_an_outside_option(OUTSIDE) | empty | {"axioms": OUTSIDE}
    document["domain"]["rankings"] = [["a", "(nothing)"], ["(nothing)", "a"]]
    met = (Path(__file__).parent / "satisfiable_outside.v").read_text()
    needs = CoqTheorem(read_claim(document)).library.take(met)
    assert_compiles(["\n\n".join([*needs, met])], tmp_path)


@needs_coq
def test_coq_rejects_what_does_not_follow(tmp_path):
    forged = [
        sure_share(reached=False),
        sure_share(ignored="houses"),
        with_an_outside_option(["envy-free"], among_people=False),
    ]
    assert_rejected(forged, tmp_path)


def test_nothing_is_renamed_beside_an_axiom_that_may_heed_names():
    with pytest.raises(InputError, match="may heed names"):
        coq_text(sure_share() | {"ignores_names": []})
