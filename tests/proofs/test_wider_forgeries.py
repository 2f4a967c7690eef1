"""What version 3 adds cannot be made to prove more: domains, relations, optima and neutrality."""

import json

import pytest

from checkers.verify import InvalidError, examine, unchecked_in
from tests.support import ROOT


def document(name):
    return json.loads((ROOT / "tests" / "proofs" / "documents" / f"{name}.json").read_text("utf-8"))


def assert_refused(forged, cause):
    with pytest.raises(InvalidError, match=cause):
        examine(forged)


def without(form, key):
    return {each: value for each, value in form.items() if each != key}


def two_agents(axioms, outcomes, **more):
    """A table for equal division of a and b, by the two agents' first choices."""
    half = {"a": "1/2", "b": "1/2"}
    entries = [
        {"prefers": {"1": first, "2": second}, "checks": {}}
        | {"assignment": outcomes.get(first + second, {"1": half, "2": half})}
        for first in "ab"
        for second in "ab"
    ]
    return {
        "format": "fttc-impossibility/3",
        "market": {
            "houses": ["a", "b"],
            "agents": {i: {"prefers": "a", "owns": half} for i in "12"},
        },
        "axioms": axioms,
        "domain": {"preferences": "strict", "balanced": False},
        "answer": "possible",
        "table": {"renames": [], "entries": entries, **more},
    }


FIRST_GETS_A, FIRST_GETS_B = {"1": {"a": 1}, "2": {"b": 1}}, {"1": {"b": 1}, "2": {"a": 1}}


def test_an_old_table_that_follows_only_reversal_is_not_said_to_be_neutral():
    old = document("reversal-only")
    assert "it is NOT neutral" in examine(old).statements[0]
    assert "weak-sp, anonymity;" in examine(old).statements[0]
    assert_refused(old | {"format": "fttc-impossibility/3"}, "does not show neutrality")
    assert "no mechanism has" in examine(document("neutrality")).statements[0]


@pytest.mark.parametrize("axiom", ["anonymity", "neutrality"])
def test_a_table_that_renames_nothing_is_still_tried_under_renamings(axiom):
    assert examine(two_agents([axiom], {}))
    assert_refused(two_agents([axiom], {"aa": FIRST_GETS_A}), f"does not show {axiom}")


def test_only_neutrality_may_use_a_renaming_that_leaves_the_domain():
    proof = document("neutrality")
    assert_refused(proof | {"unneeded": ["neutrality"]}, "neutrality is not assumed")
    averaged = proof | {"unneeded": ["neutrality"], "proof": proof["proof"] | {"averaged": True}}
    assert_refused(averaged, "neutrality is not assumed")


def test_a_table_covers_the_listed_rankings_and_its_statement_names_them():
    table = document("listed-domain")
    domain, answer = table["domain"], examine(table)
    assert 'only the rankings ["a", "b", "c", "d"]' in answer.statements[0]
    assert answer.unchecked == unchecked_in(table) != []
    for rankings, cause in [
        ([*domain["rankings"], "d > c > b > a"], "does not cover"),
        ([*domain["rankings"], domain["rankings"][0]], "listed twice"),
        (domain["rankings"][1:], "outside the domain"),
    ]:
        assert_refused(table | {"domain": domain | {"rankings": rankings}}, cause)
    assert_refused(table | {"mechanism": "endowment"}, "not the outcome of endowment")


def with_an_outside_option(axioms, accepted):
    """One agent, who accepts the one house or does not, and gets `accepted` of it if it does."""
    agents = {"1": {"prefers": "a", "owns": {"(nothing)": 1}}}
    agents["(unassigned)"] = {"prefers": [], "owns": {"a": 1}}
    holds = {"verdict": "holds", "certificate": {"by": "inspection"}}
    rankings = ["a > (nothing)", "(nothing) > a"]
    entries = [
        {"prefers": {"1": ranking}, "checks": dict.fromkeys([*axioms, "ir", "balanced"], holds)}
        | {
            "assignment": {
                "1": {"a": k, "(nothing)": 1 - k},
                "(unassigned)": {"a": 1 - k, "(nothing)": k},
            }
        }
        for ranking, k in zip(rankings, accepted, strict=True)
    ]
    domain = {"preferences": "strict", "balanced": True, "rankings": rankings}
    return two_agents(axioms, {}, entries=entries) | {
        "market": {"houses": ["a", "(nothing)"], "agents": agents},
        "domain": domain | {"outside_option": True},
    }


def test_with_an_outside_option_nobody_gets_what_it_refuses_or_envies_what_is_left_over():
    statement = examine(with_an_outside_option(["non-wasteful"], [1, 0])).statements[0]
    assert statement.startswith("for 1 agent and 1 house")
    assert examine(with_an_outside_option(["envy-free"], [0, 0]))
    assert_refused(with_an_outside_option(["non-wasteful"], [0, 0]), "shows nothing")
    assert_refused(with_an_outside_option([], [1, 1]), "it fails for agent '1'")
    assert_refused(with_an_outside_option(["core"], [1, 0]), "no meaning")
    owner = with_an_outside_option([], [1, 0])
    owner["market"]["agents"]["1"]["owns"] = {"a": 1}
    assert_refused(owner, "no outside option")


@pytest.mark.parametrize("axiom", ["group-sp", "weak-group-sp"])
def test_a_table_is_tried_against_the_misreports_of_groups(axiom):
    assert examine(document("groups") | {"axioms": ["ir", "efficiency", axiom]})
    perverse = {"ba": FIRST_GETS_A}
    assert_refused(two_agents([axiom], perverse), f"{axiom} fails")


def test_a_groups_misreport_is_no_clause_of_one_agents():
    proof = document("group-proof")
    (clause,) = (c for c in proof["proof"]["clauses"] if c["kind"] == "weak-group-sp")
    clause |= {"kind": "weak-sp", "agent": "1"}
    assert_refused(proof, "more than one agent misreports")


def test_a_users_relation_is_tried_wherever_its_rankings_match():
    same_of_a = [
        [{"terms": [["1", "a", "1"]], "report_terms": [["1", "a", "-1"]], "at_least": "0"}]
    ]
    item = {"axiom": "mine", "where": {"2": "a"}, "report": {"2": "b"}, "clauses": same_of_a}

    def table(outcomes, **changes):
        return two_agents(["mine"], outcomes, related=[item | changes]) | {"given": {"mine": "So."}}

    assert "relate no profiles but" in examine(table({"bb": FIRST_GETS_B})).unchecked[0]
    assert_refused(table({"bb": FIRST_GETS_A}), "'mine' fails")
    assert_refused(table({}, axiom="other"), "of no axiom")
    assert_refused(table({}, report={"2": "a ~ b"}), "outside the domain")


@pytest.mark.parametrize("sides", [[], ["agents"], ["houses"]])
def test_a_users_axiom_is_renamed_only_as_far_as_is_taken_as_given(sides):
    best = document("optimum")
    assert "ignore the names of agents and houses" in examine(best).unchecked[0]
    assert_refused(best | {"ignores_names": sides}, "may heed names")


@pytest.mark.parametrize(("value", "cause"), [("7/10", "fails"), ("3/5", "no contradiction")])
def test_an_optimum_can_be_neither_raised_nor_lowered(value, cause):
    best = document("optimum")
    assert examine(best).statements[-1].endswith('the greatest value of "sure" is 2/3')
    assert_refused(best | {"value": value, "table": best["table"] | {"value": value}}, cause)


def test_an_optimum_needs_its_own_value_its_own_side_and_its_own_parameter():
    best = document("optimum")
    assert_refused(best | {"table": best["table"] | {"value": "1/2"}}, "another value")
    assert_refused(without(best, "maximize") | {"minimize": "sure"}, "no contradiction")
    assert_refused(best | {"maximize": "other"}, "not the question's parameter")
    as_proved = without(without(without(best, "table"), "value"), "reached") | {"answer": "proved"}
    assert_refused(as_proved, "nothing is denied")


def test_the_mean_of_the_renamings_is_used_only_where_no_clause_has_cases():
    best = document("optimum")
    assert_refused(best | {"proof": without(best["proof"], "averaged")}, "is not assumed")
    best["proof"]["clauses"].append({"kind": "holding", "agent": "1", "house": "a"})
    assert_refused(best, "a clause with cases")


def test_a_value_that_is_only_approached_is_not_reached_and_its_limit_is_tried():
    near = document("approached")
    assert examine(near).statements[-1].endswith("approaches 1/3, and does not reach it")
    assert_refused(near | {"reached": True}, '"reached" is wrong')
    assert_refused(near | {"value": "1/2"}, "fails")
    for entry in near["table"]["entries"]:
        entry["limit"] = {i: dict.fromkeys("abc", "1/3") for i in "123"}
    assert_refused(near, "holds other houses")


def test_a_dictatorship_is_confirmed_where_only_houses_are_renamed():
    table = two_agents(["sp"], {"aa": FIRST_GETS_A, "ab": FIRST_GETS_A})
    table["table"] = {"renames": ["houses"], "entries": table["table"]["entries"][:2]}
    named = table | {"mechanism": "serial-dictatorship"}
    assert examine(named).statements[-1].endswith("the table is serial-dictatorship")
    assert unchecked_in(table | {"mechanism": "fttc"}) == [
        'that the mechanism in the table is "fttc"'
    ]
