"""A theorem about one market or domain: a page of definitions, the claim, and then its proof."""

from collections.abc import Iterable, Iterator

from counterexamples.coq.claim import ImpossibilityClaim
from counterexamples.coq.hypotheses import (
    Hypothesis,
    add_assumed,
    add_built_in,
    add_joint_renaming,
    conjunction,
)
from counterexamples.coq.library import Library, stored
from counterexamples.coq.refutations import Refutations
from counterexamples.coq.spelling import Spelling, comment, sequence, wrapped
from counterexamples.coq.stated import StatedHypotheses, within_bound
from fttc_exact import InputError

_THEORY = (
    *("finite", "sums", "refutations", "clauses"),
    *("cycles", "coalitions", "hall", "renamings", "averages"),
)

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


def whole_file(what: str, definitions: Iterable[str], claim: str, proof: Iterable[str]) -> str:
    """A file which says that no `what` has some properties. Its proof ends with `main`."""
    summary = (
        f"No {what} has the properties in [main]. To see what that says, read the definitions "
        "down to the claim; Coq checks the rest. Written by fttc-exact. Check it with coqc."
    )
    parts = [
        comment(summary),
        IMPORTS,
        "(** * Definitions *)",
        *definitions,
        f"(** * The claim, which ends this file as [main]\n\n{wrapped(claim, '  ')}\n*)",
        *proof,
        "Print Assumptions main.",
    ]
    return "\n\n".join(parts) + "\n"


def add_model(library: Library, claim: ImpossibilityClaim) -> None:
    """Add assignments, admissible profiles and mechanisms, as the claim understands them."""
    library.add(stored("theory", "model"))
    library.add(stored("settings", "whole" if claim.whole else "divisible"))
    library.add(stored("settings", "balanced_totals" if claim.balanced else "free_totals"))
    for name in ("one_profile",) if claim.domain is None else (claim.domain, "many_profiles"):
        library.add(stored("settings", name))
    if claim.outside_option:
        library.add(stored("settings", "outside_option"))


class CoqTheorem:
    """A claim, with the library of all that its file may need."""

    def __init__(self, claim: ImpossibilityClaim, spelling: Spelling | None = None) -> None:
        self._claim, self._spelling = claim, spelling or Spelling(claim.market)
        self.library = Library()
        self._stated = StatedHypotheses(claim, self._spelling, self.library)
        self._add_setting()
        self._hypotheses = self._add_hypotheses()
        beyond = [] if claim.bound is None else [self._stated.add_beyond(claim.bound)]
        add_assumed(self.library, self._hypotheses + beyond)
        self.statement, self._script = self._main()

    def text(self) -> str:
        what = "assignment in this market" if self._claim.domain is None else "mechanism"
        if self._claim.bound is not None:
            what += " that does better than the bound"
        definitions = self.library.take(self.statement)
        return whole_file(what, definitions, self.statement, self.proof("Theorem main"))

    def proof(self, heading: str) -> Iterator[str]:
        """All that follows the definitions, down to the statement under this heading."""
        lemmas = self.library.clause_lemmas
        argument = list(Refutations(self._claim, self._spelling, lemmas, self._stated).paragraphs())
        for_any_value = self._claim.parameter is not None
        yield "(** * From the definitions to clauses, and a checker of refutations *)"
        yield _KEPT_FOLDED
        yield from ["Section Any_value.\nContext (sought : R)."] * for_any_value
        yield from self.library.take("\n".join([*argument, self._script]))
        yield "(** * The argument *)"
        yield from argument
        yield from ["End Any_value."] * for_any_value
        yield f"{wrapped(f'{heading} : {self.statement}.')}\nProof.\n{self._script}\nQed."

    def _add_setting(self) -> None:
        claim, library, spelling = self._claim, self.library, self._spelling
        library.write(*spelling.paragraphs())
        library.write(*spelling.roles(claim.ignored_names if claim.given else None))
        library.write(spelling.domain(claim.rankings))
        add_model(library, claim)
        for name in _THEORY:
            library.add(stored("theory", name))
        library.add(spelling.overrides())
        if claim.parameter is None:
            library.write("(* This theorem seeks no number. *)\nDefinition sought : R := 0.")
        library.write(*(spelling.profile(*each) for each in enumerate(claim.profiles)))
        every = sequence(f"profile_{number}" for number in range(len(claim.profiles)))
        library.write(wrapped(f"Definition profiles : list profile := {every}."))

    def _add_hypotheses(self) -> list[Hypothesis]:
        claim = self._claim
        hypotheses = [
            self._stated.add_given(axiom)
            if axiom in claim.given
            else add_built_in(self.library, axiom, claim.outside_option)
            for axiom in claim.axioms
        ]
        if claim.outside_option and "ir" not in set(claim.axioms) - set(claim.given):
            hypotheses.insert(0, add_built_in(self.library, "ir"))  # nothing unacceptable
        if claim.within is not None:
            hypotheses.append(self._stated.add_outside(claim.within))
        if claim.domain is None and not all(each.at_each_profile for each in hypotheses):
            raise InputError("an axiom of a mechanism is asked of one assignment")
        return hypotheses + add_joint_renaming(self.library, claim)

    def _main(self) -> tuple[str, str]:
        """The theorem's statement, and the script that proves it."""
        claim = self._claim
        if claim.domain is None:
            every = conjunction(
                ["assignment x", *(f"{each.name}_at profile_0 x" for each in self._hypotheses)]
            )
            return f"~ exists x : allocation, {every}", (
                "  intros (x & H). assert (A : assignment x) by tauto.\n"
                "  set (f := {| outcome := fun _ => x; feasible := fun _ _ => A |}).\n"
                "  apply (no_mechanism last_case f).\n"
                "  unfold assumed. repeat apply conj; try intros P ->; cbn [outcome f]; tauto."
            )
        every = conjunction(each.of("f") for each in self._hypotheses)
        if claim.parameter is None:
            script = "  intros [f H]. exact (no_mechanism last_case f H)."
            return f"~ exists f : mechanism, {every}", script
        refuted = "no_mechanism sought (last_case sought) f"
        if claim.bound is None:
            script = f"  intros (sought & f & H). exact ({refuted} H)."
            return f"~ exists (sought : R) (f : mechanism), {every}", script
        within = within_bound(claim.bound)
        return f"forall (sought : R) (f : mechanism), {every} -> {within}", (
            f"  intros sought f H. enough (~ ~ {within}) by lra. intro Beyond.\n"
            f"  apply ({refuted}). unfold assumed, beyond. tauto."
        )
