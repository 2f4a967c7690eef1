"""The axioms under limits and priorities, against their definitions and on real data."""

import json
from collections import Counter
from fractions import Fraction
from itertools import product
from random import Random

import pytest

from checkers import check, verify
from checkers.axioms.stable import stable
from checkers.testing import assert_axioms
from counterexamples import exists, prove, search
from fttc_exact import InputError, Market, fttc, read_market
from fttc_exact.mechanisms import serial_dictatorship
from tests.support import ROOT, alterations, paper_market, real_data
from tests.test_docs import fenced
from tests.twins import limits as slow

AXIOMS = "feasible", "efficiency", "rank-efficiency", "stable"


def seats(rankings, limits=(), supply=None, each=1, **more):
    houses = sorted({h for ranking in rankings.values() for h in ranking})
    agents = {i: {"prefers": list(ranking), "seats": each} for i, ranking in rankings.items()}
    form = {"houses": houses, "agents": agents, "limits": list(limits), **more}
    return Market.from_dict(form, endow="seat", supply=supply)


def clash(houses):
    return {"per": ["agent"], "houses": list(houses), "at_most": 1}


def why(report, axiom):
    assert verify(report)
    return list(report.explain(axiom).lines)


def on_the_page(file):
    """The names that one of the examples of other tools defines."""
    page = fenced(ROOT / "docs" / "other-tools.md", "python")
    exec(next(code for code in page if code.startswith(f"# {file}\n")), names := {})
    return names


def test_both_routes_agree_with_the_definitions_under_random_limits():
    random, seen = Random(2), Counter()
    for number in range(36):
        market, x = slow.random_case(random, whole := number % 3 == 0)
        axioms = AXIOMS[:3] if stable.refuses(market) else AXIOMS
        for _ in range(2):  # the witness of a failure is often efficient
            expected = {axiom: slow.holds(market, x, axiom, whole) for axiom in axioms}
            for solver in "auto", "pulp":
                report = check(market, x, axioms, whole=whole, solver=solver)
                assert {axiom: bool(found) for axiom, found in report.items()} == expected
                assert verify(report)
                assert all(report.explain(axiom).lines for axiom in axioms)
            seen.update(expected.items())
            seen["split"] += len(report["efficiency"].certificate.get("cases", ())) > 1
            x = market.assignment(report["efficiency"].certificate.get("allocation", x))
    assert all(seen[case] for case in ("split", *product(AXIOMS, [True, False])))


def test_no_altered_report_gives_a_false_verdict():
    market = seats({"1": "ab", "2": "ba"}, [{"houses": ["a"], "at_least": 2, "or_none": True}],
                   {"a": 2, "b": 2}, priorities={"a": ["2", "1"]})  # fmt: skip
    report = check(market, {"1": "b", "2": "b"}, AXIOMS)
    assert report.failed() == []
    assert report["efficiency"].certificate["cases"][0]["multipliers"]
    document, refused = report.to_dict(), 0
    for limits in alterations(document["market"]["limits"], lambda old: ["1", "3", False]):
        altered = {**document, "market": {**document["market"], "limits": limits}}
        if verify(altered):
            other = Market.from_dict(altered)
            assert all(slow.holds(other, report.assignment, axiom) for axiom in AXIOMS)
        else:
            refused += 1
    assert refused
    assert not verify({**document, "market": {**document["market"], "limits": []}})
    assert not verify({**document, "format": "fttc-report/1"})


def test_a_clash_needs_a_trade_that_no_cycle_of_single_swaps_makes():
    """Either swap alone would leave agent 1 with a clash."""
    market = seats(
        {"1": "acbd", "2": "bdac"}, [clash("ad"), clash("cb"), clash("ab"), clash("cd")], each=2
    )
    assert why(check(market, {"1": ["b", "d"], "2": ["a", "c"]}, "efficiency"), "efficiency") == [
        "agents 1 and 2 would both gain by swapping:",
        "  agent 1 has b and prefers a",
        "  agent 1 has d and prefers c",
        "  agent 2 has a and prefers b",
        "  agent 2 has c and prefers d",
    ]


def test_clashes_may_allow_a_trade_of_fractions_and_no_whole_one():
    tied = [["a", "b", "c"]]
    form = {"houses": list("abc"), "agents": {"1": {"prefers": tied, "seats": 2}}}
    market = Market.from_dict(form | {"limits": [*map(clash, ["ab", "bc", "ac"])]}, endow="seat")
    assert "--whole" in why(check(market, {"1": "a"}, "efficiency"), "efficiency")[-1]
    assert_axioms(market, {"1": "a"}, "efficiency", "rank-efficiency", whole=True)
    with pytest.raises(InputError, match="leave out the cores"):
        check(market, {"1": "a"}, whole=True)


def test_amounts_too_fine_for_floats_are_decided_exactly():
    dust = Fraction(1, 10**40)
    agents = {
        "1": {"prefers": "a > b", "owns": {"b": 1}},
        "2": {"prefers": "b > a", "owns": {"a": 1}},
    }
    limit = {"agents": ["1"], "houses": ["a"], "at_most": Fraction(1, 3)}
    market = Market.from_dict({"houses": ["a", "b"], "agents": agents, "limits": [limit]})
    for share in limit["at_most"], limit["at_most"] - dust:
        report = check(market, [[share, 1 - share], [1 - share, share]], "efficiency")
        assert verify(report)
        assert bool(report) == (share == limit["at_most"])


def test_a_failure_names_each_broken_limit_and_who_is_in_it():
    limits = [
        {"name": "small", "per": ["house"], "at_least": 2, "or_none": True},
        {"agents": ["Ana"], "houses": ["b"], "at_least": 1},
    ]
    market = seats({"Ana": "ab", "Ben": "ab"}, limits)
    assert why(check(market, {"Ana": "a", "Ben": None}), "feasible") == [
        "2 limits are broken:",
        "  small (a) needs at least 2 or none, and has 1: Ana in a",
        "  limit 2 needs at least 1, and has 0: it counts Ana in b",
    ]


def test_the_lists_of_axioms_follow_the_market():
    plain, limited = paper_market("example-1"), seats({"1": "ab"}, [clash("ab")])
    assert list(check(plain, fttc(plain))) == ["ir", "efficiency", "core"]
    assert list(check(limited, {"1": "a"})) == ["feasible", "ir", "efficiency", "core"]
    everything = check(limited, {"1": "a"}, "all")
    assert verify(everything)
    assert everything.keys() >= set(AXIOMS)
    for axiom in "dl-efficiency", "ex-post", "unanimity":
        assert axiom not in everything
        with pytest.raises(InputError, match=f"{axiom} has no meaning"):
            check(limited, {"1": "a"}, axiom)
    with pytest.raises(InputError, match="solver"):
        check(plain, fttc(plain), solver="cbc")


def test_a_list_may_name_houses_but_rounded_fractions_are_not_completed():
    market = seats({"1": "ab", "2": "ab"}, [clash("ab")])
    same = [{"1": "a"}, {"1": ["a"], "2": []}, {"1": {"a": 1}}, {1: {"a"}, 2: None}]
    assert len({check(market, each, "none").assignment for each in same}) == 1
    with pytest.raises(InputError, match="--snap"):
        check(market, {"1": {"a": "0.33"}})
    with pytest.raises(InputError, match="unknown house"):
        check(market, {"1": "a", "2": "z"})


def test_a_house_left_out_counts_after_every_choice():
    market = seats({"1": "a", "2": "abc"}, [{"houses": ["b"], "at_most": 0}])
    assert_axioms(market, {"1": "a", "2": "c"}, "rank-efficiency")
    assert why(check(market, {"1": "c", "2": "a"}, "rank-efficiency"), "rank-efficiency")[1:4] == [
        "  choice 1: 1 here, 1 there",
        "  choice 3: 0 here, 1 there",
        "  not asked for: 1 here, 0 there",
    ]


def test_exists_finds_what_the_definitions_allow_or_proves_that_there_is_none():
    random, answers = Random(1), Counter()
    for number in range(25):
        market, x = slow.random_case(random, whole=False, most_agents=3)
        axioms = [AXIOMS[1 + number % 2], random.choice(["ir", "envy-free", "balanced"])]
        answer = exists(market, axioms)
        assert verify(answer)
        if answer.assignment is None:
            assert not check(market, x, ["feasible", *axioms])
        else:
            assert all(slow.holds(market, answer.assignment, a) for a in ("feasible", axioms[0]))
        answers[answer.answer] += 1
    assert answers.keys() == {"found", "none"}


@pytest.mark.parametrize("whole", [False, True])
def test_no_assignment_need_be_both_stable_and_efficient(whole):
    rankings, priorities = (
        {"1": "bac", "2": "abc", "3": "abc"},
        {"a": "132", "b": "213", "c": "213"},
    )
    agents = {
        i: {"prefers": list(p), "owns": {h: 1}}
        for (i, p), h in zip(rankings.items(), "abc", strict=True)
    }
    form = {"houses": list("abc"), "agents": agents, "limits": [clash("abc")]}
    market = Market.from_dict(form | {"priorities": {h: list(p) for h, p in priorities.items()}})
    document = exists(market, "stable,efficiency", whole=whole).to_dict()
    assert (document["answer"], document["format"]) == ("none", "fttc-existence/2")
    assert verify(document)
    for dropped in document["axioms"]:
        assert not verify({**document, "axioms": [a for a in document["axioms"] if a != dropped]})


def test_the_prover_and_the_search_take_rank_efficiency():
    assert search("ps", "rank-efficiency", 3).answer == "found"
    proof = prove(paper_market("two-agents"), "ir,rank-efficiency,weak-sp")
    assert proof.answer == "proved"
    assert verify(proof)


@pytest.mark.parametrize("file", ["test_fairpyx.py", "test_matching.py"])
def test_the_page_on_other_tools_runs_where_they_are_installed(file):
    tests = [test for name, test in on_the_page(file).items() if name.startswith("test_")]
    assert len(tests) == 2
    for test in tests:
        test()


def test_ariels_courses_are_stated_allocated_and_verified():
    courses = json.loads(real_data("ariel/ariel_5783_input.json").read_text("utf-8"))
    market = on_the_page("test_fairpyx.py")["market_of"](**courses)
    x = serial_dictatorship(market)
    assert_axioms(market, x, "feasible", "efficiency")
    assert slow.is_feasible(market, x)


def test_a_list_made_without_glasgows_supervisors_overloads_some():
    bids, loads = map(real_data, ["preflib/00038-00000007.soi", "glasgow/00038-00000007.dat"])
    x = serial_dictatorship(read_market(bids, endow="seat"))
    listed = {i: list(row) for i, row in x.held.items() if i != "(unassigned)"}
    market = read_market(bids, endow="seat", limits=loads)
    report = check(market, listed, "feasible")
    overloaded = sum(
        sum(x[i][h] for i in agents for h in houses) > most
        for agents, houses, _, most, _ in slow.rectangles(market)
    )
    assert sum("Supervisor" in line for line in why(report, "feasible")) == overloaded > 1
