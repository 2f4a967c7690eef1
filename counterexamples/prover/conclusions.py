"""What the prover can conclude about a question, each with what shows it."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from checkers.existence.refutation import Placed
from counterexamples.prover.profiles.domain import Profile
from counterexamples.prover.profiles.proof import Proof
from counterexamples.prover.tables import MechanismTable
from fttc_exact import Assignment


class Proved(NamedTuple):
    """No mechanism has the axioms. The time limit may have `cut_short` the proof's shortening."""

    proof: Proof
    cut_short: bool = False


class Difference(NamedTuple):
    """A profile, and what the mechanism to be characterised gives there.

    If `within_ties`, every agent has as much of each of its classes as in the table.
    """

    profile: Profile
    outcome: Assignment
    within_ties: bool


class Possible(NamedTuple):
    """A mechanism that has the axioms. `mechanism` names the known one that it was made from."""

    table: MechanismTable
    mechanism: str | None = None
    difference: Difference | None = None


class Unique(NamedTuple):
    """The characterised mechanism, and for each entry the lemmas that pin its outcome."""

    table: MechanismTable
    proof: Proof
    pins: Mapping[Profile, Sequence[Placed]]


class Optimum(NamedTuple):
    """A parameter's best value, a mechanism, and a proof that none does better.

    With `limits` the value is not reached. Mixtures of the table with those outcomes approach it.
    """

    value: Fraction
    table: MechanismTable
    proof: Proof
    mechanism: str | None = None
    limits: Mapping[Profile, Assignment] | None = None


Conclusion = Proved | Possible | Unique | Optimum
ANSWERS = {Proved: "proved", Possible: "possible", Unique: "unique", Optimum: "optimum"}


def renames(conclusion: Conclusion) -> bool:
    """Whether it rests on the axioms' ignoring some names."""
    by_proof = not isinstance(conclusion, Possible) and conclusion.proof.renames
    return by_proof or (not isinstance(conclusion, Proved) and conclusion.table.symmetry.order > 1)
