"""The properties that the theorem speaks of, and what the proof needs to know of each.

A built-in axiom's file defines `NAME_at P x` for one assignment, or `NAME f` for a mechanism.
For renamed lemmas it proves `NAME_moved`, or `NAME_twin`.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from checkers.axioms import AXIOMS
from counterexamples.coq.claim import ImpossibilityClaim, new_names
from counterexamples.coq.library import CoqParagraph, Library, stored, stored_names
from counterexamples.coq.spelling import wrapped
from fttc_exact import InputError
from fttc_exact.errors import unknown_name


class Hypothesis(NamedTuple):
    """A property of a mechanism. It may be one of an assignment, asked at every profile."""

    name: str
    at_each_profile: bool = False
    has_parameter: bool = False

    def of(self, mechanism: str) -> str:
        return f"{self.name}{' sought' * self.has_parameter} {mechanism}"

    def paragraphs(self) -> Iterator[str]:
        name = self.name
        has = f"Lemma has_{name} f : assumed f ->"
        if not self.at_each_profile:
            yield f"{has} {self.of('f')}.\nProof. unfold assumed. tauto. Qed."
            return
        yield (
            f"Definition {name} (f : mechanism) : Prop :=\n"
            f"  forall P, admissible P -> {name}_at P (f P)."
        )
        yield (
            f"{has} forall p, {name}_at (listed p) (f (listed p)).\n"
            f"Proof.\n  unfold assumed. intros H p. assert (E : {name} f) by tauto.\n"
            "  apply E, listed_admissible.\nQed."
        )
        yield self.twin(f"intros N T M. refine (everywhere_twin _ N T _). now apply {name}_moved.")

    def twin(self, proof: str) -> str:
        """The lemma that a renamed mechanism has it too."""
        return (
            f"Lemma {self.name}_twin {{s t f g}} :\n"
            f"  renaming s t -> twin s t f g -> may_move s t -> {self.of('f')} -> {self.of('g')}.\n"
            f"Proof. {proof} Qed."
        )


def add_built_in(library: Library, axiom: str, outside_option: bool = False) -> Hypothesis:
    """Add a built-in axiom. An outside option changes the definitions of a few."""
    if axiom not in AXIOMS:
        raise InputError(unknown_name("axiom", axiom, AXIOMS))
    for folder in ("outside_option", "axioms") if outside_option else ("axioms",):
        if axiom in stored_names(folder):
            return _add_defined(library, stored(folder, axiom))
    raise InputError(f"{axiom} has no definition for Coq, so this proof cannot be written for it")


def _add_defined(library: Library, paragraphs: Sequence[CoqParagraph]) -> Hypothesis:
    """Add an axiom's file, whose first paragraph ends with its definition."""
    name = paragraphs[0].defines[-1]
    hypothesis = Hypothesis(name.removesuffix("_at"), name.endswith("_at"))
    library.add(paragraphs)
    library.write(*hypothesis.paragraphs())
    return hypothesis


def add_joint_renaming(library: Library, claim: ImpossibilityClaim) -> list[Hypothesis]:
    """The further hypothesis of a proof that cannot rename agents and houses one after the other.

    With one whole house each, for instance, only a renaming of both keeps the endowment.
    """
    if not {"anonymity", "neutrality"} <= set(claim.axioms) - set(claim.given):
        return []
    owns = claim.market.endowment.held
    for clause in claim.clauses():
        if clause["kind"] == "renaming":
            agents, _ = new_names(claim.market, clause)
            if any(owns[old] != owns[new] for old, new in agents.items()):
                return [_add_defined(library, stored("settings", "renamed_at_once"))]
    library.add(stored("settings", "renamed_in_turn"))
    return []


def add_assumed(library: Library, hypotheses: Sequence[Hypothesis]) -> None:
    """Add the conjunction of them all, and the lemma that a renamed mechanism has it too."""
    every = conjunction(hypothesis.of("f") for hypothesis in hypotheses)
    library.write(wrapped(f"Definition assumed (f : mechanism) : Prop := {every}."))
    steps = "".join(f"  pose proof ({each.name}_twin N T).\n" for each in hypotheses)
    library.write(
        "Lemma assumed_twin {s t f g} :\n"
        "  renaming s t -> twin s t f g -> may_move s t -> assumed f -> assumed g.\n"
        f"Proof.\n  intros N T. unfold assumed.\n{steps}  tauto.\nQed."
    )


def conjunction(parts: Iterable[str]) -> str:
    return " /\\ ".join(parts) or "True"
