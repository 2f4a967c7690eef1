"""Each strategy alone reaches an answer that verifies, and work is counted and not timed."""

import itertools

import pytest

from checkers import verify
from counterexamples import prove
from counterexamples.prover import prover
from counterexamples.prover.lemmas import shortening
from counterexamples.prover.prover import Strategy
from counterexamples.prover.strategies import blocks, whole_domain
from counterexamples.prover.strategies.proofs import by_lemmas
from counterexamples.prover.strategies.rings import by_rings
from fttc_exact import deadline

FEW = "a>b>c; a>c>b; b>a>c"


@pytest.mark.parametrize(
    ("strategy", "axioms", "domain", "answer"),
    [
        (by_rings, "efficiency,envy-free,sp", FEW, "proved"),
        (whole_domain.by_z3, "efficiency,envy-free,sp", FEW, "proved"),
        (whole_domain.by_z3, "efficiency,weak-envy-free,weak-sp", None, "possible"),
        (whole_domain.by_linear_program, "unanimity,envy-free,sp", None, "proved"),
        (whole_domain.by_linear_program, "unanimity,equal-treatment,sp", None, "possible"),
        (blocks.by_planes, "efficiency,envy-free,sp", FEW, "proved"),
    ],
)
def test_a_strategy_needs_no_other(strategy, axioms, domain, answer, monkeypatch):
    monkeypatch.setattr(prover, "STRATEGIES", [Strategy(strategy)])
    result = prove(axioms=axioms, agents=3, domain=domain, time_limit=None)
    assert (result.answer, verify(result)) == (answer, True)


def test_cubes_settle_what_lemmas_leave_open(monkeypatch):
    settled = []

    def lemmas_and_cubes(attempt):
        for strategy in by_lemmas, blocks.by_cubes:
            yield from strategy(attempt)
            settled.append(len(attempt.search.settled))

    asked = {"axioms": "efficiency,weak-envy-free,sp", "agents": 3, "characterize": "rsd"}
    first, *others = prover.STRATEGIES
    monkeypatch.setattr(prover, "STRATEGIES", [first._replace(work=lemmas_and_cubes), *others])
    result = prove(**asked, time_limit=None)
    assert settled[0] < settled[1]
    assert (result.answer, verify(result)) == ("unique", True)


def test_a_slower_clock_gives_the_same_proof(monkeypatch):
    asked = {"axioms": "efficiency,anonymity,neutrality,weak-sp", "agents": 2, "houses": 4}
    first, ticks = prove(**asked, time_limit=None), itertools.count()
    monkeypatch.setattr(deadline, "monotonic", lambda: float(next(ticks)))
    assert prove(**asked, time_limit=10**9) == first


def test_a_proof_that_was_not_shortened_in_time_says_so(monkeypatch):
    monkeypatch.setattr(shortening, "seconds_left", lambda: 0)
    result = prove(axioms="efficiency,envy-free,sp", agents=3)
    assert result.cut_short
    assert "time limit" in result._repr_html_()
    assert verify(result)


def test_unknown_says_what_was_covered_however_early_it_comes():
    result = prove(axioms="efficiency,equal-treatment,sp", agents=5, time_limit=0)
    assert result.answer == "unknown"
    assert "profile" in result.reason


def test_z3_does_not_wait_for_lemmas_where_no_axiom_links_profiles(without_examples, monkeypatch):
    without_examples()
    monkeypatch.setattr(prover, "STRATEGIES", prover.STRATEGIES[1:])
    result = prove(axioms="efficiency,weak-envy-free", agents=3)
    assert (result.answer, verify(result)) == ("possible", True)


def test_an_answer_says_what_confined_it():
    assert "kept to 0 rings" in prove(axioms="efficiency,envy-free,sp", agents=3, rings=0).reason
    assert "with 2 agents" in prove(axioms="efficiency,sp", agents=2, every_size=True)._repr_html_()
