from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from checkers import verify
from checkers.language.domain import all_rankings
from checkers.testing import markets
from counterexamples import manipulate
from fttc_exact import Preference
from fttc_exact.mechanisms import ps
from tests.support import paper_market
from tests.twins import definitions
from tests.twins.algorithm_1 import literal_fttc


def every_ranking(houses):
    return {
        tuple(
            tuple(h for h, s in zip(houses, scores, strict=True) if s == k)
            for k in sorted(set(scores))
        )
        for scores in product(range(len(houses)), repeat=len(houses))
    }


def test_agent_1_gains_on_theorem_8s_market():
    document = manipulate(paper_market("theorem-8"))
    assert (document["agent"], document["prefers"]) == ("1", ["h1", "h3", "h2", "h4", "h5"])
    assert verify(document)
    assert not verify({**document, "manipulated": document["truthful"]})


@pytest.mark.parametrize(("mechanism", "tried"), [("fttc", 3 * 12), ("ttc", 3 * 5)])
def test_nobody_gains_on_example_1_after_every_report_was_tried(mechanism, tried):
    document = manipulate(paper_market("example-1"), mechanism, strong=True)
    assert (document["answer"], document["tried"]) == ("none", tried)


def test_a_0_1_report_doubles_an_agents_utility_under_the_literal_algorithm():
    market = paper_market("conjecture-six-agents")
    document = manipulate(market, reports="0-1")
    assert (document["agent"], document["prefers"][0]) == ("5", "f")
    told = market.with_preference("5", Preference.parse("f"))
    honest, gained = (literal_fttc(profile)[0]["5"] for profile in (market, told))
    assert gained["a"] + gained["f"] == 2 * (honest["a"] + honest["f"]) == 1


def test_out_of_time_it_does_not_say_none():
    document = manipulate(paper_market("example-1"), time_limit=0)
    assert document["answer"] == "unknown"
    assert "0 reports" in document["covered"]


@pytest.mark.parametrize("houses", ["a", "abc", "abcde"])
def test_each_ranking_is_listed_once(houses):
    every = every_ranking(houses)
    assert sorted(all_rankings(houses, "ties")) == sorted(every)
    assert sorted(all_rankings(houses, "strict")) == sorted(
        r for r in every if len(r) == len(houses)
    )
    assert sorted(all_rankings(houses, "0-1")) == sorted(r for r in every if len(r) <= 2)


@settings(max_examples=30)
@given(markets(min_agents=3, max_agents=3), st.booleans())
def test_the_answer_agrees_with_trying_every_report(market, strong):
    truth, gain = ps(market), False
    for i, classes in product(market.agents, every_ranking(market.houses)):
        row = ps(market.with_preference(i, Preference(classes)))[i]
        weak = definitions.better(market, i, row, truth[i])
        gain |= not definitions.at_least(market, i, truth[i], row) if strong else weak
    assert manipulate(market, ps, strong=strong)["answer"] == ("found" if gain else "none")
