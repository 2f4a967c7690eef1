"""Numbers claims and profiles in the order in which they are best read, which makes a proof."""

from collections import Counter
from collections.abc import Iterable
from graphlib import TopologicalSorter

from checkers.existence.refutation import Placed, Refutation
from checkers.language.facts import Fact
from counterexamples.prover.lemmas.arguing import Arguments, profiles_of
from counterexamples.prover.lemmas.deductions import Citation, Deduction, Premise
from counterexamples.prover.lemmas.links import ProfileLink
from counterexamples.prover.lemmas.situation import LemmaContext
from counterexamples.prover.profiles.domain import Profile
from counterexamples.prover.profiles.proof import Lemma, Proof
from counterexamples.prover.profiles.renaming import Renaming

_MOST_CLAIMS_READ = 1500  # nobody reads more, so any sound order will do


class ProofWriter:
    """Makes the `proof` of some arguments. It lists the profiles `also`, used or not."""

    def __init__(
        self, context: LemmaContext, arguments: Arguments, also: Iterable[Profile] = ()
    ) -> None:
        self._context, self._arguments = context, arguments
        claims = _in_reading_order(arguments)
        visited = [claim.visit.profile for claim in claims]
        listed = list(dict.fromkeys([*visited, *also, *sorted(profiles_of(arguments))]))
        self.number = {profile: k for k, profile in enumerate(listed)}
        self._lemma = {claim: k for k, claim in enumerate(claims)}
        self._renamed: list[tuple[int, Renaming]] = []
        self._citations: dict[Citation, Fact] = {}
        lemmas, ending, ends_at = [], None, 0
        for claim in claims:
            facts = [self._placed(claim, premise) for premise in arguments[claim].premises]
            refutation = Refutation(facts, arguments[claim].steps)
            if claim.slot is None:
                ending, ends_at = refutation, self.number[claim.visit.profile]
            else:
                bound = self._context.bound(claim.slot, claim.bound)
                lemmas.append(Lemma(self.number[claim.visit.profile], bound, refutation))
        self.proof = Proof(context.question.domain, listed, self._renamed, lemmas, ending, ends_at)

    def citing(self, citation: Citation) -> Fact:
        """The fact by which one of the proof's lemmas is cited."""
        if citation not in self._citations:
            claim, renaming, slot = citation
            fields = {
                "lemma": self._lemma[claim],
                **renaming.names(self._context.question.domain.market),
            }
            options = (self._context.bound(slot, claim.bound).inequality(),)
            self._citations[citation] = Fact("lemma", fields, options, "lemma {lemma}")
        return self._citations[citation]

    def _placed(self, claim: Deduction, premise: Premise) -> Placed:
        here = self.number[claim.visit.profile]
        where = [self.number_across(link) if link else here for link in premise.where]
        if isinstance(premise.what, Fact):
            return Placed(premise.what, *where)
        if premise.what:
            return Placed(self.citing(premise.what), *where)
        assert claim.slot is not None
        return Placed(self._context.denial(claim.slot, claim.bound), here)

    def number_across(self, link: ProfileLink) -> int:
        """The number of the profile that a link leads to. A new one joins the proof."""
        if link.there not in self.number:
            self.number[link.there] = len(self.number)
            self._renamed.append((self.number[link.representative], link.renaming.inverse()))
        return self.number[link.there]


def _in_reading_order(arguments: Arguments) -> list[Deduction]:
    """Each claim comes after those it cites, and with others of its profile as far as it can.

    The order is built from the end, so that nothing is shown long before it is needed.
    """
    cites = {claim: dict.fromkeys(argument.cited()) for claim, argument in arguments.items()}
    if len(cites) > _MOST_CLAIMS_READ:
        return list(TopologicalSorter(cites).static_order())
    citers = Counter(cited for each in cites.values() for cited in each)
    left = Counter(claim.visit.profile for claim in arguments)
    free: dict[Profile, list[Deduction]] = {}
    for claim in arguments:
        if not citers[claim]:
            free.setdefault(claim.visit.profile, []).append(claim)

    def all_can_go(profile: Profile) -> bool:
        released, ready = Counter[Deduction](), list(free[profile])
        for claim in ready:
            released.update(list(cites[claim]))
            ready += (
                c for c in cites[claim] if c.visit.profile == profile and released[c] == citers[c]
            )
        return len(ready) == left[profile]

    order: list[Deduction] = []
    while free:
        latest_first = sorted(free, key=lambda p: -max(c.visit.number for c in free[p]))
        profile = next(filter(all_can_go, latest_first[:20]), latest_first[0])
        while free[profile]:
            free[profile].remove(claim := max(free[profile], key=_lateness))
            order.append(claim)
            left[profile] -= 1
            for cited in cites[claim]:
                citers[cited] -= 1
                if not citers[cited]:
                    free.setdefault(cited.visit.profile, []).append(cited)
        del free[profile]
    return order[::-1]


def _lateness(claim: Deduction) -> tuple[float, ...]:
    return not claim.carried, claim.visit.number, claim.slot or 0, claim.bound
