"""Domains, an outside option, groups and parameters, each against z3 on all profiles."""

import json
from fractions import Fraction

import pytest
import z3

from checkers import axiom, relation_axiom
from checkers.example_axioms import nearly_sp, sure_of_first_choice
from checkers.verify import examine
from counterexamples import prove
from counterexamples.prover.strategies import optimum
from fttc_exact import InputError, Market
from fttc_exact.mechanisms import ps
from tests.proofs import users_axioms
from tests.proofs.users_axioms import more_than_a_share, share
from tests.support import paper_market
from tests.twins.listed_domains import mechanisms

OWN = {"nearly-sp": nearly_sp, "more-than-a-share": more_than_a_share}


def verified(axioms, rankings=None, **options):
    listed = rankings and [">".join(ranking) or "(nothing)" for ranking in rankings.split(",")]
    named = [OWN.get(name, name) for name in axioms.split(",")] if type(axioms) is str else axioms
    result = prove(axioms=named, domain=listed, time_limit=None, **{"agents": 3, **options})
    examine(json.loads(json.dumps(result)))
    assert result.answer in result._repr_html_()
    return result


@pytest.mark.parametrize(
    ("axioms", "rankings", "houses", "answer"),
    [
        ("efficiency,envy-free,sp", "abc,acb,bac", None, "proved"),
        ("efficiency,envy-free,sp", "abc,bac,cba", None, "possible"),
        ("efficiency,envy-free,weak-group-sp", "abc,acb,bac", None, "proved"),
        ("efficiency,equal-treatment,group-sp", "abc,bac", None, "possible"),
        ("non-wasteful,envy-free,sp", "ab,ba,a", "ab", "proved"),
        ("non-wasteful,envy-free,sp", "ab,a,", "ab", "possible"),
    ],
)
def test_listed_domains_agree_with_trying_all_profiles(axioms, rankings, houses, answer):
    outside = {"outside_option": True} if houses else {}
    twin, _ = mechanisms(rankings.split(","), axioms.split(","), houses or "abc", **outside)
    expected = "possible" if twin.check() == z3.sat else "proved"
    assert verified(axioms, rankings, **outside).answer == expected == answer


@pytest.mark.parametrize("by_z3_alone", [False, True])
@pytest.mark.parametrize(
    ("axioms", "goal", "reached"),
    [
        ("efficiency,envy-free,nearly-sp", {"minimize": "gain"}, True),
        ("efficiency,sp,more-than-a-share", {"maximize": "share"}, False),
    ],
)
def test_an_optimum_agrees_with_trying_all_profiles(
    axioms, goal, reached, by_z3_alone, monkeypatch
):
    if by_z3_alone:
        monkeypatch.setattr(optimum, "averaged_proof", lambda *_: None)
    result, sign = verified(axioms, "abc,acb,bac", **goal), 1 if "maximize" in goal else -1
    twin, parameter = mechanisms(["abc", "acb", "bac"], axioms.split(","))
    lead = sign * (parameter - result.value)
    assert (result.answer, result.reached) == ("optimum", reached)
    assert twin.check(lead > 0) == z3.unsat
    assert twin.check(lead == 0) == (z3.sat if reached else z3.unsat)
    assert twin.check(lead > Fraction(-1, 10**9)) == z3.sat
    assert ("not reached" in result.headline()) != reached


def test_the_best_constants_of_three_agents_are_exact():
    assert verified("efficiency,envy-free,nearly-sp", minimize="gain").value == Fraction(1, 12)
    sure = verified(["envy-free", "sp", sure_of_first_choice], maximize="sure")
    assert (sure.value, sure["value"]) == (Fraction(2, 3), "2/3")


def test_a_parameter_may_be_negative_or_unbounded_or_never_enough():
    @axiom
    def just_below(market, x):
        yield x["1"]["a"] - 2 == share

    assert verified([just_below], agents=2, maximize="share").value == -1
    assert verified([just_below], agents=2, minimize="share").value == -2
    assert "unbounded" in verified([more_than_a_share], agents=2, minimize="share").reason
    hopeless = verified("efficiency,envy-free,sp,more-than-a-share", maximize="share")
    assert "proved" in hopeless.headline()
    assert "for any value of share" in hopeless.headline()


@pytest.mark.parametrize(
    ("market", "axioms", "options", "known"),
    [
        (paper_market("example-1"), "ir,efficiency,group-sp", {"agents": None}, "ttc"),
        (
            None,
            "efficiency,equal-treatment,sp",
            {"agents": 4, "domain": users_axioms.a_and_b_first},
            "ps",
        ),
        (None, "equal-treatment,sp,non-wasteful", {"houses": 2, "outside_option": True}, "rsd"),
    ],
)
def test_nothing_is_proved_against_a_known_mechanism(
    market, axioms, options, known, without_examples
):
    options = {"agents": 3, **options}
    assert prove(market, axioms, try_=known, **options)["mechanism"] == known
    without_examples()
    result = prove(market, axioms, time_limit=None, **options)
    assert (result.answer, "mechanism" in result) == ("possible", False)
    examine(result)


def test_a_suggested_mechanism_is_the_example_or_is_said_to_fail():
    def my_ps(market):
        return ps(market)

    result = verified("efficiency,envy-free", try_=my_ps)
    assert result.conclusion.mechanism == "my_ps"
    assert "ps does not have the axioms" in verified("efficiency,sp", try_="ps")._repr_html_()


def poorer(market, rankings):
    yield market.with_endowment({"1": {}})


def without_end(market, rankings):
    while True:
        yield market


def anything(market, x, other, y):
    yield True


SEATS = {"houses": ["a"], "agents": {"1": {"prefers": "a", "owns": {"a": 1}}}}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (
            {"axioms": relation_axiom(poorer)(anything)},
            r"line \d+.*poorer yields a market with other",
        ),
        ({"axioms": relation_axiom(without_end)(anything)}, r"line \d+.*never ends"),
        ({"domain": lambda ranking: False}, r"line \d+.*the domain is empty"),
        ({"axioms": nearly_sp}, r"line \d+.*gain has no value"),
        ({"axioms": users_axioms.truthful, "maximize": "gain"}, "no clause .* has the parameter"),
        ({"maximize": "gain"}, "only your own"),
        ({"maximize": "gain", "minimize": "gain"}, "cannot go together"),
        ({"axioms": "core", "outside_option": True}, "no meaning with an outside option"),
        ({"market": paper_market("ties"), "agents": None, "outside_option": True}, "give --agents"),
        (
            {"market": Market.from_dict(SEATS | {"limits": [{"at_most": 1}]}), "agents": None},
            "limits",
        ),
        (
            {"market": Market.from_dict(SEATS | {"priorities": {"a": ["1"]}}), "agents": None},
            "priorities",
        ),
    ],
)
def test_a_wider_question_that_cannot_be_asked_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        prove(**{"axioms": "sp", "agents": 2, **options})
