"""For each axiom of a theorem, an answer about all the others."""

from types import SimpleNamespace

import pytest

from checkers.axioms import find_axioms
from checkers.verify import InvalidError, examine
from counterexamples import prove
from counterexamples.prover.independence import without_each
from fttc_exact import deadline
from tests.checks import own_axioms


@pytest.fixture(scope="module")
def theorem():
    axioms = "efficiency,equal-treatment,envy-free,sp"
    return prove(axioms=axioms, agents=3, every_size=True, independence=True, time_limit=600)


def test_each_needed_axiom_has_a_known_mechanism_with_all_the_others(theorem):
    named = {name: each.get("mechanism") for name, each in theorem["without"].items()}
    assert named == {
        "efficiency": "endowment",
        "equal-treatment": None,
        "envy-free": "rsd",
        "sp": "ps",
    }
    assert "for 3 agents, the theorem needs sp" in examine(theorem).statements
    assert examine(theorem.without["sp"]).rechecked == [
        "a mechanism has efficiency, equal-treatment, envy-free"
    ]


def test_an_axiom_that_is_not_needed_has_the_stronger_theorem(theorem):
    stronger = theorem.without["equal-treatment"]
    assert stronger.answer == "proved"
    assert (
        "for every n >= 3, no mechanism has efficiency, envy-free, sp"
        in examine(stronger).rechecked
    )
    assert "for 3 agents, the theorem does not need equal-treatment" in examine(theorem).statements


def test_a_users_axiom_can_be_left_out_and_the_rest_checked():
    result = prove(axioms=["efficiency", "envy-free", own_axioms.sp], agents=3, independence=True)
    assert [each.answer for each in result.without.values()] == ["possible"] * 3
    assert "given" not in result.without["sp"]
    assert any("(without " in line for line in examine(result).unchecked)


def test_only_a_theorem_has_independence():
    assert "without" not in prove(axioms="envy-free,sp", agents=3, independence=True)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda w: w.pop("sp"), "one answer for each axiom"),
        (lambda w: w.update(sp=w["efficiency"]), "not about the other axioms"),
        (lambda w: w.update(sp=w["efficiency"] | {"axioms": w["sp"]["axioms"]}), "without 'sp'"),
        (lambda w: w.update(sp=w["sp"] | {"given": {"efficiency": "?"}}), "is another one"),
        (
            lambda w: w.update(
                sp=w["sp"] | {"domain": {"preferences": "strict", "balanced": False}}
            ),
            'differs in "domain"',
        ),
    ],
)
def test_the_verifier_refuses_an_answer_to_another_question(theorem, change, cause):
    without = dict(theorem["without"])
    change(without)
    with pytest.raises(InvalidError, match=cause):
        examine(theorem.to_dict() | {"without": without})


@pytest.mark.parametrize(
    ("seconds", "answered"),
    [
        ({"efficiency": 10**6, "envy-free": 1, "sp": 1}, {"envy-free", "sp"}),
        ({"efficiency": 60, "envy-free": 1, "sp": 1}, {"efficiency", "envy-free", "sp"}),
        ({"efficiency": 10**6, "envy-free": 20, "sp": 20}, {"envy-free", "sp"}),
    ],
)
def test_a_hard_question_starves_no_other_and_gets_what_they_leave(seconds, answered, monkeypatch):
    clock = SimpleNamespace(now=0.0)
    monkeypatch.setattr(deadline, "monotonic", lambda: clock.now)

    def ask(others):
        (left_out,) = seconds.keys() - {each.name for each in others}
        needed, left = seconds[left_out], deadline.seconds_left()
        clock.now += min(needed, left + 0.001)
        return SimpleNamespace(answer="possible" if needed <= left else "unknown")

    axioms = find_axioms(list(seconds), of_mechanisms=True)
    with deadline.time_limit(100):
        answers = without_each(SimpleNamespace(axioms=axioms, unneeded=[]), ask)
    assert {name for name, each in answers.items() if each.answer == "possible"} == answered
    assert clock.now < 100
