"""What no record offers is refused, and no limit or priority is ever passed over."""

import pytest

from checkers.axioms import AXIOMS as CHECKED
from checkers.verify import InvalidError, examine
from checkers.verify.axioms import AXIOMS
from checkers.verify.markets import read_market
from checkers.verify.proofs import theory_of

KEEP, SWAP = {"1": {"a": 1}, "2": {"b": 1}}, {"1": {"b": 1}, "2": {"a": 1}}
HALVES = {i: {"a": "1/2", "b": "1/2"} for i in "12"}
BARRED = {"name": "barred", "agents": ["1"], "houses": ["b"], "at_most": "0"}
INSPECTION = {"by": "inspection"}


def market(**rules):
    agents = {"1": {"prefers": "b", "owns": {"a": 1}}, "2": {"prefers": "a", "owns": {"b": 1}}}
    return {"houses": ["a", "b"], "agents": agents, **rules}


def report(x, axiom=None, verdict="holds", certificate=INSPECTION, **rules):
    checks = {axiom: {"verdict": verdict, "certificate": certificate}} if axiom else {}
    return {"format": "fttc-report/2", "market": market(**rules), "assignment": x, "checks": checks}


def assert_refused(document, cause, yours=None):
    with pytest.raises(InvalidError, match=cause):
        examine(document, yours)


def test_every_built_in_axiom_has_a_record_of_its_kind():
    assert AXIOMS.keys() == CHECKED.keys()
    for name, record in AXIOMS.items():
        of_one_assignment = CHECKED[name].relation is None
        assert (record.holds is not None, record.fails is not None) == (of_one_assignment,) * 2
        assert (record.relation is None) == of_one_assignment


def test_an_axiom_or_a_clause_without_a_record_is_refused():
    assert_refused(report(KEEP, "popularity"), "unknown axiom")
    assert_refused(report(KEEP, "sp"), "unknown axiom")
    theory = theory_of([read_market(market())], list(AXIOMS))
    envy = {"agent": "1", "other": "2", "house": "a"}
    assert theory.clause({"kind": "envy-free", **envy})
    for name in {"kind": "popularity", **envy}, {"kind": "ir", **envy}:
        with pytest.raises(InvalidError, match="is not assumed"):
            theory.clause(name)


@pytest.mark.parametrize(
    "rules", [{"limits": [BARRED]}, {"priorities": {"a": ["2"]}}, {"limits": []}]
)
def test_a_released_version_holds_neither_limits_nor_priorities(rules):
    assert examine(report(KEEP, **rules))
    assert_refused(report(KEEP, **rules) | {"format": "fttc-report/1"}, "unknown key")
    unknown = {"market": market(**rules), "axioms": [], "answer": "unknown", "reason": ""}
    assert_refused(unknown | {"format": "fttc-impossibility/1"}, "unknown key")


@pytest.mark.parametrize("axiom", ["dl-efficiency", "ex-post"])
def test_an_axiom_with_no_meaning_under_limits_is_refused_there(axiom):
    assert examine(report(SWAP, axiom, "holds", {"prices": [1, 1]}))
    assert_refused(report(SWAP, axiom, "holds", {"prices": [1, 1]}, limits=[BARRED]), "no meaning")


@pytest.mark.parametrize("axiom", ["efficiency", "core", "strict-core", "rank-efficiency"])
def test_an_improvement_that_breaks_a_limit_shows_nothing(axiom):
    assert examine(report(KEEP, axiom, "fails", {"allocation": SWAP}))
    forged = report(KEEP, axiom, "fails", {"allocation": SWAP}, limits=[BARRED])
    assert_refused(forged, "breaks a limit|shows nothing")


@pytest.mark.parametrize(
    "clause",
    [
        {"kind": "cycle", "trades": [["1", "a"], ["2", "b"]]},
        {"kind": "coalition", "gains": {"1": "b", "2": "a"}},
        {"kind": "core", "allocation": SWAP},
    ],
    ids=lambda clause: clause["kind"],
)
def test_a_clause_about_a_trade_that_a_limit_forbids_is_refused(clause):
    axioms = ["efficiency", "core", "feasible"]
    assert theory_of([read_market(market())], axioms).clause(clause)
    with pytest.raises(InvalidError, match="limit"):
        theory_of([read_market(market(limits=[BARRED]))], axioms).clause(clause)


@pytest.mark.parametrize(
    ("limit", "part", "keeps"),
    [
        ({"per": ["house"], "agents": ["1"], "at_least": 1}, {"house": "b"}, False),
        ({"per": ["house"], "agents": ["1"], "at_least": 1, "or_none": True}, {"house": "b"}, True),
        (
            {"per": ["house"], "agents": ["1"], "at_least": 2, "or_none": True},
            {"house": "a"},
            False,
        ),
        ({"per": ["agent"], "at_most": "1/2"}, {"agent": "2"}, False),
        ({"houses": ["a"], "at_least": 1, "at_most": 1}, {}, True),
    ],
)
def test_feasible_holds_or_fails_just_as_the_limit_says(limit, part, keeps):
    holds = report(KEEP, "feasible", limits=[limit])
    fails = report(KEEP, "feasible", "fails", {"limit": 0, **part}, limits=[limit])
    assert examine(holds if keeps else fails)
    assert_refused(fails if keeps else holds, "shows nothing")


def test_a_coalition_answers_only_for_the_minimums_of_its_own_members():
    s = read_market(market(limits=[{"houses": ["b"], "at_least": 1}]))
    assert s.keeps_limits({"1": {"a": 1}})
    s = read_market(market(limits=[{"per": ["agent"], "houses": ["b"], "at_least": 1}]))
    assert (s.keeps_limits({"1": {"a": 1}}), s.keeps_limits({"2": {"b": 1}})) == (False, True)


def test_a_statement_names_the_limits_and_says_when_they_are_broken_unasked():
    statements, unchecked, _ = examine(report(SWAP, "ir", limits=[BARRED]) | {"mechanism": "fttc"})
    assert all('with 1 limit ("barred")' in line for line in statements)
    assert any(line.endswith("does NOT keep the limits") for line in statements)
    assert unchecked == ['that the assignment is the outcome of "fttc"']


def test_no_draw_and_no_outcome_of_a_lottery_breaks_a_limit():
    at_most_half = [BARRED | {"at_most": "1/2"}]
    mean = report(HALVES, limits=at_most_half)
    assert examine(mean | {"draw": {"seed": 0, "assignment": KEEP, "checks": {}}})
    assert_refused(mean | {"draw": {"seed": 0, "assignment": SWAP, "checks": {}}}, "breaks a limit")
    lottery = [{"probability": "1/2", "assignment": each} for each in (KEEP, SWAP)]
    assert_refused(mean | {"format": "fttc-lottery/2", "lottery": lottery}, "breaks a limit")


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ({"limits": []}, "'barred' is changed"),
        ({"limits": [BARRED | {"at_most": "1"}]}, "'barred' is changed"),
        ({"limits": [BARRED | {"agents": ["2"]}]}, "'barred' is changed"),
        ({"limits": [BARRED, {"at_most": "9"}]}, "number 1 is changed"),
        ({"priorities": {}}, "another priority"),
        ({"priorities": {"a": ["1"]}}, "another priority"),
    ],
)
def test_market_notices_a_limit_or_a_priority_that_is_changed_or_dropped(rules, cause):
    ours = {"limits": [BARRED], "priorities": {"a": ["2"]}}
    respelled = {"limits": [BARRED | {"at_most": 0}], "priorities": {"a": "2 > 1"}}
    assert examine(report(KEEP, **respelled), market(**ours))
    assert_refused(report(KEEP, **ours | rules), cause, market(**ours))


@pytest.mark.parametrize(
    ("limit", "cause"),
    [
        ({"agents": ["3"]}, "agents is unknown"),
        ({"houses": ["c"]}, "houses is unknown"),
        ({"at_least": 2, "at_most": 1}, "is above"),
        ({"per": ["period"]}, "expected 'agent' or 'house'"),
    ],
)
def test_a_malformed_limit_is_refused(limit, cause):
    assert_refused(report(KEEP, limits=[limit]), cause)


def test_what_agents_listed_and_owned_is_tied_to_the_readers_market():
    marks = {"listed": {"1": 1}, "tenants": {"1": {"a": 1}}}
    yours = {"market": market(), **marks}
    assert examine(report(KEEP) | marks, yours)
    assert 'without your "listed" and "tenants"' in examine(report(KEEP), yours).statements[0]
    assert_refused(report(KEEP) | marks | {"listed": {"1": 0}}, 'another "listed"', yours)
    assert_refused(report(KEEP) | {"tenants": {"1": {"b": 1}}}, "has lost a house")


def test_where_agents_may_go_without_an_outcome_that_is_not_the_textbooks_is_unchecked():
    agents = {i: {"prefers": "a", "owns": {"a": 1, "(nothing)": "1/2"}} for i in "12"}
    run = report({"1": {"a": 2}, "2": {"(nothing)": 1}}) | {"mechanism": "ps"}
    seats = {"houses": ["a", "(nothing)"], "agents": agents}
    assert examine(run | {"market": seats}).unchecked == [
        'that the assignment is the outcome of "ps"'
    ]
    textbook = {i: entry["owns"] for i, entry in agents.items()}
    assert not examine(run | {"market": seats, "assignment": textbook}).unchecked
