"""Domains, an outside option, groups and parameters, each against z3 on all profiles."""

import json
from fractions import Fraction
from itertools import product

import pytest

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
from tests.twins.best_constants import best_constant
from tests.twins.listed_domains import agrees, every_ranking

FEW = ["abc", "acb", "bac"]
OUTSIDE = {"houses": "ab", "outside_option": True}


def same_first_choices(market, rankings):
    for profile in product(rankings, repeat=len(market.agents)):
        stated = dict(zip(market.agents, profile, strict=True))
        if all(p.classes[0] == market.preferences[i].classes[0] for i, p in stated.items()):
            yield market.with_preferences(stated)


@relation_axiom(same_first_choices)
def tops_only(market, x, other, y):
    """What agents get of their first choices depends on first choices alone."""
    for i, ranking in market.preferences.items():
        yield x[i][ranking.classes[0][0]] == y[i][ranking.classes[0][0]]


OWN = {each.name: each for each in (nearly_sp, sure_of_first_choice, more_than_a_share, tops_only)}


def verified(axioms, rankings=None, **options):
    listed = rankings and [">".join(ranking) or "(nothing)" for ranking in rankings]
    named = [OWN.get(name, name) for name in axioms.split(",")] if type(axioms) is str else axioms
    result = prove(axioms=named, domain=listed, time_limit=None, **{"agents": 3, **options})
    examine(json.loads(json.dumps(result)))
    assert result.answer in result._repr_html_()
    return result


def agreed(axioms, rankings=None, houses="abc", outside_option=False, **goal):
    """The verified result, once the twin agrees. With no `rankings`, the domain has them all."""
    result = verified(axioms, rankings, houses=len(houses), outside_option=outside_option, **goal)
    rankings = rankings or every_ranking(houses, outside_option)
    assert agrees(result, rankings, axioms.split(","), houses, outside_option)
    return result


@pytest.mark.parametrize(
    ("axioms", "options", "answer"),
    [
        ("efficiency,envy-free,sp", {"rankings": FEW}, "proved"),
        ("efficiency,envy-free,sp", {"rankings": ["abc", "bac", "cba"]}, "possible"),
        ("efficiency,envy-free,weak-group-sp", {"rankings": FEW}, "proved"),
        ("efficiency,equal-treatment,group-sp", {"rankings": ["abc", "bac"]}, "possible"),
        ("efficiency,envy-free,tops-only", {}, "proved"),
        ("non-wasteful,envy-free,sp", OUTSIDE, "proved"),
        ("non-wasteful,equal-treatment,sp", OUTSIDE, "possible"),
        ("non-wasteful,envy-free,sp", {**OUTSIDE, "rankings": ["ab", "a", ""]}, "possible"),
    ],
)
def test_domains_and_relations_agree_with_trying_all_profiles(axioms, options, answer):
    assert agreed(axioms, **options).answer == answer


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
    result = agreed(axioms, FEW, **goal)
    assert (result.answer, result.reached) == ("optimum", reached)
    assert ("not reached" in result.headline()) != reached


@pytest.mark.parametrize(
    ("axioms", "goal", "value", "reached"),
    [
        ("efficiency,envy-free,nearly-sp", {"minimize": "gain"}, "1/12", True),
        ("envy-free,sp,sure-of-first-choice", {"maximize": "sure"}, "2/3", True),
        ("efficiency,sp,more-than-a-share", {"maximize": "share"}, "1/3", False),
    ],
)
def test_the_best_constants_for_all_rankings_are_exact(axioms, goal, value, reached):
    result = verified(axioms, **goal)
    assert (result.value, result["value"], result.reached) == (Fraction(value), value, reached)
    assert result.value == pytest.approx(best_constant(axioms.split(","), "maximize" in goal))


def test_no_bound_is_proved_that_a_known_mechanism_passes():
    """Under ps everyone gets a first choice that nobody else has, and under rsd nobody gains."""
    assert verified("efficiency,envy-free,sure-of-first-choice", maximize="sure").value == 1
    assert verified("efficiency,equal-treatment,nearly-sp", minimize="gain").value == 0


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
        (
            None,
            ["efficiency", users_axioms.truthful_by_relation],
            {"agents": 2, "houses": 3},
            "serial-dictatorship",
        ),
        (
            None,
            "efficiency,weak-group-sp",
            {"houses": 2, "outside_option": True},
            "serial-dictatorship",
        ),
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
