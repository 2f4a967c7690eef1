"""The bounds that visits found, as claims, and the exact arguments for them."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from checkers.existence.refutation import Step
from checkers.language.facts import Fact
from counterexamples.prover.lemmas.links import ProfileLink
from counterexamples.prover.lemmas.quantities import NOISE
from counterexamples.prover.lemmas.search import LemmaSearch, Visit
from counterexamples.prover.profiles.domain import Profile
from counterexamples.prover.profiles.renaming import Renaming
from fttc_exact.deadline import LimitReachedError


class NoArgumentError(LimitReachedError):
    """No exact argument was found in the steps allowed."""

    def __init__(self) -> None:
        super().__init__("a bound that floats found could not be made exact")


class Deduction(NamedTuple):
    """A visit's claim: a slot is at least `bound`, or with no slot, nothing is possible."""

    visit: Visit
    slot: int | None = None
    bound: float = 0
    carried: bool = False


class Citation(NamedTuple):
    """A claim after a renaming, which makes it one about `slot` of another profile."""

    claim: Deduction
    renaming: Renaming
    slot: int


class Premise(NamedTuple):
    """A fact, an earlier claim, or (None) the denial of this one.

    `where` has a link for each outcome that it speaks of, and None for the claim's own profile.
    """

    what: Fact | Citation | None
    where: tuple[ProfileLink | None, ...] = (None,)


class Argument(NamedTuple):
    """The premises, all of them used, contradict each other."""

    premises: Sequence[Premise]
    steps: Sequence[Step]

    def cited(self) -> Iterator[Deduction]:
        return (each.what.claim for each in self.premises if isinstance(each.what, Citation))

    def size(self) -> int:
        """Roughly, how much there is to read."""
        return len(self.premises) + 2 * len(self.steps)


def cite(search: LemmaSearch, profile: Profile, slot: int, bound: float) -> Citation:
    """The claim that first showed this bound."""
    identity = search.context.question.symmetry.identity
    first, renaming = search.context.at(profile).orbits.get(slot, (slot, identity))
    if bound < search.context.quantities.trivial[first] + NOISE:  # the supply alone shows it
        return Citation(Deduction(search.visits[profile][0], first, bound), renaming, slot)
    for visit in search.visits[profile]:
        for carried, bounds in (True, visit.before), (False, visit.after):
            if bounds is not None and bounds[first] > bound - NOISE:
                return Citation(
                    Deduction(visit, first, float(bounds[first]), carried), renaming, slot
                )
    raise NoArgumentError


def cite_across(search: LemmaSearch, link: ProfileLink, slot: int, bound: float) -> Citation:
    """The same for a slot of a neighbour, in the names on this side."""
    there = search.context.quantities.moved(link.renaming, slot)
    claim, renaming, _ = cite(search, link.representative, there, bound)
    return Citation(claim, renaming.then(link.renaming.inverse()), slot)
