import json

import pytest

from checkers import seats
from checkers.verify import InvalidError, examine
from tests.seats.jobs import form, market_of

PAIRS = {"per": ["house"], "at_least": 2, "or_none": True}


def document(job, **asked):
    return json.loads(json.dumps(seats(market_of(job), seed=1, **asked).to_dict()))


def with_list(best, **seats):
    """The document with some seats changed, both in the list and in the chances."""
    rows = best["draw"]["assignment"] | {agent: {house: "1"} for agent, house in seats.items()}
    return best | {"assignment": rows, "draw": best["draw"] | {"assignment": rows}}


def refusal(forged):
    with pytest.raises(InvalidError) as error:
        examine(forged)
    return str(error.value)


def test_a_worse_list_is_refused_with_the_proof_of_the_best():
    best = document(form({"a": 1, "b": 1}, x="a > b", y="b > a"))
    assert "does not reach the list" in refusal(with_list(best, x="b", y="a"))
    assert "does not give the stated answer" in refusal(best | {"proof": []})


def test_a_base_too_small_to_keep_the_counts_in_order_is_refused():
    best = document(form({"a": 1, "b": 1}, x="a > b", y="a"))
    best["proof"][0]["base"] = 1
    assert "too small" in refusal(best)


@pytest.mark.parametrize("limits", [[], [PAIRS]])
def test_an_equally_good_list_that_the_seed_does_not_give_is_refused(limits):
    best = document(form({"a": 2, "b": 2}, limits, **dict.fromkeys("wxyz", "a > b")))
    swapped = {
        i: {"b" if "a" in row else "a": "1"}
        for i, row in best["draw"]["assignment"].items()
        if i in "wxyz"
    }
    best["draw"]["assignment"] |= swapped
    best["assignment"] |= swapped if limits else {}
    assert "another list" in refusal(best)


def test_chances_that_a_draw_could_round_past_a_limit_are_refused():
    best = document(form({"a": 2, "b": 2}, **dict.fromkeys("wxyz", "a > b")))
    best["market"]["limits"] = [{"agents": ["w", "x", "y"], "houses": ["a"], "at_most": "5/2"}]
    assert "rounding may break a limit" in refusal(best)


def test_a_tenant_may_not_lose_nor_anybody_get_what_it_refuses():
    job = form({"a": 0, "b": 1}, x={"prefers": "a > b", "owns": {"a": 1}}, y="a > b")
    assert "breaks a limit" in refusal(with_list(document(job), x="b", y="a"))
    job = form({"a": 1, "b": 1}, x={"prefers": "a", "unacceptable": ["b"]}, y="a > b")
    assert "is refused" in refusal(with_list(document(job), x="b", y="a"))


def test_a_conflict_must_follow_from_the_limits_that_it_names():
    limits = [{"houses": ["a"], "at_least": 1}, {"agents": ["x"], "houses": ["a"], "at_most": 0}]
    conflict = document(form({"a": 1, "b": 1}, limits, x="a"))
    assert conflict["conflict"]["limits"] == [0, 1]
    conflict["conflict"]["limits"] = [0]
    assert "not shown to be empty" in refusal(conflict)
