"""A theorem for n agents and n houses, for every n from the size of its proof.

The definitions are those of any other file, but with n left open. The proof for the smallest size
has them again with n put in, so that Coq sees the two to be the same. `theory/lifting.v` then makes
a mechanism for n from one for n + 1, and has a lemma `NAME_kept` for each axiom that survives.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from counterexamples.coq.claim import ImpossibilityClaim
from counterexamples.coq.hypotheses import add_built_in, conjunction
from counterexamples.coq.library import CoqParagraph, Library, stored
from counterexamples.coq.spelling import Identifiers, Spelling, sequence, wrapped
from counterexamples.coq.theorem import CoqTheorem, add_model, whole_file
from fttc_exact import InputError, Market


class SmallestSize(Spelling):
    """Agents and houses as the values of the general definitions' types, at the market's size."""

    def paragraphs(self) -> list[str]:
        general = (paragraph.text for paragraph in stored("settings", "any_size"))
        size = f"Definition n : nat := {len(self.market.agents)}."
        return [size, *general, _values(self.agent), _values(self.house)]

    def overrides(self) -> Sequence[CoqParagraph]:
        return stored("settings", "smallest_size")

    def profile(self, number: int, market: Market) -> str:
        rankings = sequence(map(self.classes, market.preferences.values()))
        return wrapped(
            f"Definition profile_{number} : profile := fun i =>"
            f" ranked (nth (N.to_nat (agent_number i)) {rankings} [])."
        )


def _values(names: Identifiers) -> str:
    return "\n".join(
        f"Definition {name} : {names.kind} := {'Some (' * k}None{')' * k}."
        for k, name in enumerate(names.identifiers())
    )


class GeneralTheorem:
    """A claim for every size, with the library of the general definitions and of the step."""

    def __init__(self, claim: ImpossibilityClaim) -> None:
        _require_equal_division(claim)
        self._claim, self._size = claim, len(claim.market.agents)
        self.library = library = Library()
        library.add(stored("settings", "any_size"))
        add_model(library, claim)
        library.add(stored("theory", "sums"))
        library.add(stored("theory", "lifting"))
        self._names = [self._add_axiom(axiom) for axiom in claim.axioms]

    def text(self) -> str:
        every = conjunction(f"{name} n f" for name in self._names)
        claim = f"forall n, {self._size} <= n -> ~ exists f : mechanism n, {every}"
        what = f"mechanism for {self._size} or more agents, and as many houses,"
        return whole_file(what, self.definitions(), claim, self._proof(claim))

    def definitions(self) -> list[str]:
        """Those that need no n, and then a section in which each takes n first."""
        return [
            *self.library.take("things sum"),
            "(* After this section, each of its definitions takes n as its first argument. *)\n"
            "Section Any_size.\nContext (n : nat).",
            *self.library.take(" ".join(self._names)),
            "End Any_size.",
        ]

    def _add_axiom(self, axiom: str) -> str:
        name = None if axiom in self._claim.given else add_built_in(self.library, axiom).name
        if name is None or not self.library.defines(f"{name}_kept"):
            raise InputError(f"a theorem with {axiom!r:.60} is not known to hold for every size")
        return name

    def _proof(self, claim: str) -> Iterator[str]:
        smallest = CoqTheorem(self._claim, SmallestSize(self._claim.market))
        yield f"(** * The same definitions for n = {self._size}, and the theorem there *)"
        yield "Module Smallest."
        yield from smallest.library.take(smallest.statement)
        yield from smallest.proof("Lemma none")
        yield "End Smallest."
        script = self._induction()
        yield "(** * From a mechanism for n + 1 agents, one for n *)"
        yield from self.library.take(script)
        yield "Local Open Scope nat_scope."
        yield f"{wrapped(f'Theorem main : {claim}.')}\nProof.\n{script}\nQed."

    def _induction(self) -> str:
        lemmas = (f"{name}_gives_new_house" for name in self._names)
        gives = next(filter(self.library.defines, lemmas), None)
        if gives is None:
            raise InputError("a theorem for every size needs efficiency or ex-post")
        kept = "".join(f"    pose proof ({name}_kept n f g G).\n" for name in self._names)
        return (
            "  induction 1 as [|n _ IH]; intros [f H].\n"
            "  - apply Smallest.none.\n"
            "    exists (Smallest.Build_mechanism f (feasible _ f)). exact H.\n"
            f"  - destruct (has_smaller n f) as [g G]; [apply {gives}; tauto|].\n"
            f"{kept}    apply IH. exists g. tauto."
        )


def _require_equal_division(claim: ImpossibilityClaim) -> None:
    market = claim.market
    shares = dict.fromkeys(market.houses, Fraction(1, len(market.houses)))
    is_equal = all(row == shares for row in market.endowment.held.values())
    is_square = len(market.agents) == len(market.houses)
    is_usual = claim.domain in ("strict", "ties") and claim.balanced and claim.parameter is None
    if not (is_equal and is_square and is_usual) or claim.whole or claim.outside_option:
        raise InputError(
            "a theorem for every size needs equal division of as many houses as agents, "
            "with all strict preferences or all with ties"
        )
