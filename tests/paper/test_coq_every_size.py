"""A theorem for every size: Coq accepts it, from definitions that can be met at every size."""

from pathlib import Path

import pytest

from checkers import axiom
from checkers.verify import examine, verify
from checkers.verify.mechanisms.every_size import KEPT
from counterexamples import prove
from counterexamples.coq import coq_text
from counterexamples.coq.claim import read_claim
from counterexamples.coq.every_size import GeneralTheorem, SmallestSize
from counterexamples.coq.library import stored
from counterexamples.coq.theorem import CoqTheorem
from counterexamples.prover.every_size import LIFTING_AXIOMS
from fttc_exact import InputError
from tests.paper.coq_support import (
    assert_accepted,
    assert_compiles,
    assert_file_accepted,
    assert_rejected,
    needs_coq,
    theorem,
    tightened,
)
from tests.support import paper_market


def lifted(document):
    return document | {"format": "fttc-impossibility/3", "every_size": True}


@pytest.fixture(scope="module")
def bogomolnaia_moulin():
    return prove(axioms="efficiency,equal-treatment,sp", agents=4, every_size=True, time_limit=600)


@pytest.fixture(scope="module")
def with_every_axiom():
    return prove(axioms=LIFTING_AXIOMS, agents=3, every_size=True, time_limit=600)


@needs_coq
def test_coq_accepts_bogomolnaia_and_moulins_theorem_for_every_n(bogomolnaia_moulin, tmp_path):
    assert theorem(bogomolnaia_moulin) == (
        r"Theorem main : forall n, 4 <= n -> ~ exists f : mechanism n, "
        r"efficient n f /\ equal_treatment n f /\ strategyproof n f."
    )
    assert_file_accepted(coq_text(bogomolnaia_moulin), tmp_path)


@needs_coq
def test_coq_lifts_every_axiom_with_ties_and_from_ex_post_alone(tmp_path):
    axioms = [name for name in LIFTING_AXIOMS if name != "efficiency"]
    document = prove(axioms=axioms, agents=3, preferences="ties", every_size=True, time_limit=600)
    assert "forall n, 3 <= n" in theorem(document)
    assert_accepted([document], tmp_path)


@needs_coq
def test_coq_rejects_a_lifted_proof_with_one_bound_changed(bogomolnaia_moulin, tmp_path):
    assert_rejected([tightened(bogomolnaia_moulin)], tmp_path)


@needs_coq
def test_the_definitions_for_any_n_can_be_met_and_every_lemma_holds_of_them(
    with_every_axiom, tmp_path
):
    claim = read_claim(with_every_axiom)
    general = GeneralTheorem(claim)
    met = (Path(__file__).parent / "satisfiable_any_size.v").read_text()
    satisfiable = [*general.definitions(), *general.library.take(met), met]
    # Agents and houses are one type here, which can make a rewrite go on for ever.
    library = CoqTheorem(claim, SmallestSize(claim.market)).library
    wanted = " ".join(["after_renaming", *(lemma.name for lemma in library.clause_lemmas)])
    lemmas = ["Set Default Timeout 100.", *library.take(wanted)]
    assert_compiles(map("\n\n".join, [satisfiable, lemmas]), tmp_path)


def test_the_prover_the_verifier_and_coq_lift_the_same_axioms(with_every_axiom):
    names = {name for paragraph in stored("theory", "lifting") for name in paragraph.defines}
    assert set(LIFTING_AXIOMS) == KEPT
    assert sum(name.endswith("_kept") for name in names) == len(KEPT)
    assert coq_text(with_every_axiom).count("_kept n f g G") == len(KEPT)


def test_the_verifier_states_the_general_theorem(bogomolnaia_moulin):
    assert examine(bogomolnaia_moulin).statements[-1].startswith("for every n >= 4, with n agents")


@pytest.mark.parametrize(
    "question",
    [
        {"axioms": "efficiency,envy-free,sp,proportional", "agents": 3},
        {"axioms": "efficiency,envy-free,sp", "agents": 3, "houses": 4},
        {"axioms": "efficiency,envy-free,sp", "agents": 3, "preferences": "single-peaked"},
    ],
)
def test_a_true_theorem_that_does_not_lift_cannot_be_called_general(question):
    document = prove(**question, time_limit=600).to_dict() | {"format": "fttc-impossibility/3"}
    assert document["answer"] == "proved"
    assert verify(document)
    assert not verify(lifted(document))
    with pytest.raises(InputError, match="every size"):
        coq_text(lifted(document))


def test_the_verifier_lifts_no_axiom_of_a_users_though_it_has_our_name(with_every_axiom):
    document = with_every_axiom.to_dict()
    unused = document["unneeded"][0]
    assert verify(document)
    assert not verify(document | {"given": {unused: "something else"}})


@pytest.mark.parametrize("name", ["proportional", "ir", "anonymity", "group-sp", "dl-efficiency"])
def test_an_axiom_that_does_not_lift_is_refused_by_name(name):
    with pytest.raises(InputError, match=f"cannot carry {name} over"):
        prove(axioms=f"efficiency,sp,{name}", agents=6, every_size=True)


def test_a_users_axiom_is_refused_though_it_has_our_name():
    @axiom
    def efficiency(market, x):
        yield True

    with pytest.raises(InputError, match='your own axiom "efficiency"'):
        prove(axioms=[efficiency], agents=3, every_size=True)


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ({"market": paper_market("theorem-8")}, "needs equal division"),
        ({"agents": 4, "houses": 3}, "not 4 agents and 3 houses"),
        ({"agents": 3, "preferences": "0-1"}, "not 0-1 preferences"),
        ({"agents": 3, "domain": "a>b>c; b>a>c"}, "--domain of your own"),
        ({"agents": 3, "outside_option": True}, "an outside option"),
        ({"agents": 3, "characterize": "ps"}, "cannot go together"),
    ],
)
def test_a_setting_that_does_not_lift_is_refused(setting, cause):
    with pytest.raises(InputError, match=cause):
        prove(axioms="efficiency,sp", every_size=True, **setting)


def test_a_mechanism_for_one_size_is_not_said_to_serve_every_size():
    result = prove(axioms="envy-free,sp", agents=3, every_size=True, time_limit=600)
    assert result.answer == "possible"
    assert "every_size" not in result
