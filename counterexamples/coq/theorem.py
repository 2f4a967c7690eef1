"""The whole file: a page of definitions, the claim, and then its proof."""

from collections.abc import Sequence

from counterexamples.coq.claim import Claim, read_claim
from counterexamples.coq.hypotheses import (
    Hypothesis,
    Stated,
    add_assumed,
    add_defined,
    add_joint_renaming,
    conjunction,
)
from counterexamples.coq.library import Library, stored
from counterexamples.coq.refutations import Refutations
from counterexamples.coq.spelling import Spelling, comment, sequence, wrapped
from fttc_exact import InputError
from fttc_exact.errors import quoted

_THEORY = ("finite", "sums", "refutations", "clauses", "cycles", "coalitions", "hall", "renamings")

# Rocq 9 calls the library Stdlib, which Coq 8 does not know, and only warns of the old name.
IMPORTS = """Set Warnings "-unknown-warning,-deprecated-from-Coq".
From Coq Require Import Bool List ZArith QArith Qround Rbase Qreals Lia Lra.
From Coq Require Import FunctionalExtensionality Permutation.
Import ListNotations.
Local Open Scope bool_scope.
Local Open Scope R_scope.
Unset Lia Cache. Unset Nra Cache."""

# So that the general lemmas take the same time in a market of any size.
_KEPT_FOLDED = "Local Opaque agents houses.\nArguments sum : simpl never."


def coq_text(document: object) -> str:
    """A Coq file for the answer "proved" of `prove`, or "none" of `exists`.

    Any other document is an `InputError`. The proof is not rechecked here: that is left to Coq.
    """
    try:
        return Theorem(read_claim(document)).text()
    except InputError:
        raise
    except KeyError as error:
        raise InputError(f"{quoted(error.args[0])} is missing or unknown in the proof") from error
    except (TypeError, AttributeError, IndexError, ValueError) as error:
        raise InputError(f"the proof is malformed ({error!s:.120})") from error


class Theorem:
    """A claim, with the library of all that its file may need."""

    def __init__(self, claim: Claim) -> None:
        self._claim, self._spelling = claim, Spelling(claim.profiles[0])
        self.library = Library()
        self._stated = Stated(claim, self._spelling, self.library)
        self._add_setting()
        self._hypotheses = self._add_hypotheses()
        add_assumed(self.library, self._hypotheses)

    def text(self) -> str:
        claim, proof = self._main()
        lemmas = self.library.clause_lemmas
        argument = list(Refutations(self._claim, self._spelling, lemmas, self._stated).paragraphs())
        parts = [
            comment(self._summary()),
            IMPORTS,
            "(** * Definitions *)",
            *self.library.take(claim),
            f"(** * The claim, which ends this file as [main]\n\n{wrapped(claim, '  ')}\n*)",
            "(** * From the definitions to clauses, and a checker of refutations *)",
            _KEPT_FOLDED,
            *self.library.take("\n".join([*argument, proof])),
            "(** * The argument *)",
            *argument,
            f"{wrapped(f'Theorem main : {claim}.')}\nProof.\n{proof}\nQed.",
            "Print Assumptions main.",
        ]
        return "\n\n".join(parts) + "\n"

    def _add_setting(self) -> None:
        claim, library = self._claim, self.library
        library.write(*self._spelling.paragraphs())
        library.add(stored("theory", "model"))
        library.add(stored("settings", "whole" if claim.whole else "divisible"))
        library.add(stored("settings", "balanced_totals" if claim.balanced else "free_totals"))
        for name in ("one_profile",) if claim.domain is None else (claim.domain, "many_profiles"):
            library.add(stored("settings", name))
        for name in _THEORY:
            library.add(stored("theory", name))
        library.write(*(self._spelling.profile(*each) for each in enumerate(claim.profiles)))
        every = sequence(f"profile_{number}" for number in range(len(claim.profiles)))
        library.write(wrapped(f"Definition profiles : list profile := {every}."))

    def _add_hypotheses(self) -> Sequence[Hypothesis]:
        claim = self._claim
        hypotheses = [
            self._stated.add_given(axiom)
            if axiom in claim.given
            else add_defined(self.library, stored("axioms", axiom))
            for axiom in claim.axioms
        ]
        if claim.within is not None:
            hypotheses.append(self._stated.add_outside(claim.within))
        if claim.domain is None and not all(each.at_each_profile for each in hypotheses):
            raise InputError("an axiom of a mechanism is asked of one assignment")
        return hypotheses + add_joint_renaming(self.library, claim)

    def _main(self) -> tuple[str, str]:
        """The theorem's statement, and the script that proves it."""
        if self._claim.domain is not None:
            every = conjunction(f"{each.name} f" for each in self._hypotheses)
            proof = "  intros [f H]. exact (no_mechanism last_case f H)."
            return f"~ exists f : mechanism, {every}", proof
        every = conjunction(
            ["assignment x", *(f"{each.name}_at profile_0 x" for each in self._hypotheses)]
        )
        proof = (
            "  intros (x & H). assert (A : assignment x) by tauto.\n"
            "  set (f := {| outcome := fun _ => x; feasible := fun _ _ => A |}).\n"
            "  apply (no_mechanism last_case f).\n"
            "  unfold assumed. repeat apply conj; try intros P ->; cbn [outcome f]; tauto."
        )
        return f"~ exists x : allocation, {every}", proof

    def _summary(self) -> str:
        what = "assignment in this market" if self._claim.domain is None else "mechanism"
        return (
            f"No {what} has the properties in [main]. To see what that says, read the definitions "
            "down to the claim; Coq checks the rest. Written by fttc-exact. Check it with coqc."
        )
