"""The bounds that visits found, as claims, and the exact arguments for them."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from checkers.existence.refutation import Step
from checkers.language.facts import Fact
from counterexamples.prover.lemmas.links import Link
from counterexamples.prover.lemmas.quantities import NOISE
from counterexamples.prover.lemmas.search import LemmaSearch, Visit
from counterexamples.prover.profiles.domain import Profile
from counterexamples.prover.profiles.renaming import Renaming


class Claim(NamedTuple):
    """A slot is at least `bound`, as a visit found. With no slot: nothing is possible there."""

    visit: Visit
    slot: int | None = None
    bound: float = 0
    carried: bool = False


class Citation(NamedTuple):
    """A claim after a renaming, which makes it one about `slot` of another profile."""

    claim: Claim
    renaming: Renaming
    slot: int


class Premise(NamedTuple):
    """A fact, an earlier claim, or (None) the denial of this one.

    `where` has a link for each outcome that it speaks of, and None for the claim's own profile.
    """

    what: Fact | Citation | None
    where: tuple[Link | None, ...] = (None,)


class Argument(NamedTuple):
    """The premises, all of them used, contradict each other."""

    premises: Sequence[Premise]
    steps: Sequence[Step]

    def cited(self) -> Iterator[Claim]:
        return (each.what.claim for each in self.premises if isinstance(each.what, Citation))

    def size(self) -> int:
        """Roughly, how much there is to read."""
        return len(self.premises) + 2 * len(self.steps)


def cite(search: LemmaSearch, profile: Profile, slot: int, bound: float) -> Citation:
    """The claim that first showed this bound."""
    identity = search.context.question.symmetry.identity
    first, renaming = search.context.at(profile).orbits.get(slot, (slot, identity))
    if bound < search.context.quantities.trivial[first] + NOISE:  # the supply alone shows it
        return Citation(Claim(search.visits[profile][0], first, bound), renaming, slot)
    for visit in search.visits[profile]:
        for carried, bounds in (True, visit.before), (False, visit.after):
            if bounds is not None and bounds[first] > bound - NOISE:
                return Citation(Claim(visit, first, float(bounds[first]), carried), renaming, slot)
    raise AssertionError("every known bound comes from some visit")


def cite_across(search: LemmaSearch, link: Link, slot: int, bound: float) -> Citation:
    """The same for a slot of a neighbour, in the names on this side."""
    there = search.context.quantities.moved(link.renaming, slot)
    claim, renaming, _ = cite(search, link.standing, there, bound)
    return Citation(claim, renaming.then(link.renaming.inverse()), slot)
