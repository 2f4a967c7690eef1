"""Blocks merge and settle unknowns. The twin keeps one for every cell."""

from itertools import product

from hypothesis import example, given, settings
from hypothesis import strategies as st

from checkers import verify
from checkers.axioms import find_axioms
from counterexamples import prove
from counterexamples.prover import endgame
from counterexamples.prover.blocks import Block
from counterexamples.prover.lemmas.search import LemmaSearch
from counterexamples.prover.lemmas.situation import Context
from counterexamples.prover.profiles.domain import equal_division
from counterexamples.prover.profiles.question import Question
from tests.twins.all_profiles import some_mechanism

DOMAIN = equal_division(2, 3, "strict")
PROFILES = list(product(DOMAIN.rankings(), repeat=2))
NAMES = ["efficiency", "envy-free", "weak-envy-free", "proportional", "sp", "upper-invariance"]


@example({"efficiency", "envy-free", "sp"})  # impossible
@settings(max_examples=8)
@given(st.sets(st.sampled_from(NAMES), min_size=2))
def test_a_block_of_all_profiles_has_a_solution_just_when_the_twin_has(names):
    question = Question(DOMAIN, find_axioms(names, of_mechanisms=True))
    block = Block(LemmaSearch(Context(question)), PROFILES)
    twin = some_mechanism(map(DOMAIN.market_at, PROFILES), [*sorted(names), "balanced"])
    assert (block.outcomes() is not None) == bool(twin)


def test_a_plane_gives_a_verified_proof_where_lemmas_are_kept_from_one(monkeypatch):
    monkeypatch.setattr(endgame, "_MOST_PROFILES_AT_ONCE", 0)
    monkeypatch.setattr(endgame.Endgame, "_constructed", lambda *_: None)
    monkeypatch.setattr(endgame.Endgame, "_settled", lambda _: None)
    monkeypatch.setattr(LemmaSearch, "_narrowed", lambda self, profile, before: before)
    result = prove(axioms="efficiency,envy-free,sp", agents=3, time_limit=None)
    assert result.answer == "proved"
    assert verify(result)
