"""What the prover can find out about a question."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from checkers.existence.refutation import Placed, Refutation
from counterexamples.prover.profiles.domain import Profile
from counterexamples.prover.profiles.proof import Proof
from counterexamples.prover.profiles.question import Question
from counterexamples.prover.profiles.renaming import Renaming
from counterexamples.prover.tables import Table
from fttc_exact import Assignment


class Difference(NamedTuple):
    """An entry's profile, and what the mechanism to be characterised gives there."""

    profile: Profile
    outcome: Assignment


class Possible(NamedTuple):
    """`origin` says where the table came from."""

    table: Table
    origin: str
    difference: Difference | None = None


class Uniqueness(NamedTuple):
    """Lemmas, and for each of a table's profiles the ones that pin its outcome."""

    proof: Proof
    pins: Mapping[Profile, Sequence[Placed]]


class Unique(NamedTuple):
    table: Table
    uniqueness: Uniqueness


Finding = Proof | Possible | Unique


def without_lemmas(question: Question, refutation: Refutation, profiles: list[Profile]) -> Proof:
    """The proof that is one refutation, whose numbers stand for these profiles."""
    first: dict[Profile, tuple[int, Renaming]] = {}
    listed: list[int] = []
    renamed: dict[int, tuple[int, Renaming]] = {}
    for number in sorted(refutation.profiles()) or [0]:
        standing, renaming = question.symmetry.stands_for(profiles[number])
        if standing in first:
            origin, there = first[standing]
            renamed[number] = origin, there.then(renaming.inverse())
        else:
            first[standing] = len(listed), renaming
            listed.append(number)
    ending = refutation.renumbered({old: new for new, old in enumerate([*listed, *renamed])})
    return Proof(question.domain, [profiles[k] for k in listed], list(renamed.values()), [], ending)
