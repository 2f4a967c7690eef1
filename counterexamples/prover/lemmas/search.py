"""Visits profiles, the most promising first, and hands each new bound on to their neighbours."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from counterexamples.prover.lemmas.agenda import Agenda, Prospect, by_highest_bounds
from counterexamples.prover.lemmas.links import ProfileLink
from counterexamples.prover.lemmas.quantities import LEAST_GAIN, NOISE, Bounds, Quantities
from counterexamples.prover.lemmas.situation import LemmaContext, Neighbour
from counterexamples.prover.lemmas.tightening import BoundTightening
from counterexamples.prover.profiles.domain import Profile
from fttc_exact import Assignment
from fttc_exact.deadline import check_time

_MOST_VISITS_TO_ONE_PROFILE = 25


@dataclass(frozen=True, eq=False)
class Visit:
    """The bounds at a profile before they were tightened, and after: None if nothing is possible.

    A visit with a `block` was made by z3, on those profiles together.
    """

    number: int
    profile: Profile
    before: Bounds
    after: Bounds | None
    block: Sequence[Profile] = ()


class LemmaSearch:
    """The bounds shown so far at each representative, and the queue of those worth a visit.

    It keeps to the profiles `among`, if there are any. Any misreport then links two of them.
    """

    def __init__(
        self,
        context: LemmaContext,
        among: Collection[Profile] | None = None,
        memory: dict[object, Bounds | None] | None = None,
        merits: Callable[[Quantities, Prospect], Sequence[float]] = by_highest_bounds,
    ) -> None:
        self.context, self._among, self._memory = context, among, memory
        self.visits: dict[Profile, list[Visit]] = {}
        self.settled: set[Profile] = set()
        self.contradiction: Visit | None = None
        self.work = self.made = 0
        self.example: Callable[[Profile], Assignment] | None = None  # a mechanism with the axioms
        self._links: dict[Profile, Sequence[ProfileLink]] = {}
        self._known: dict[Profile, Bounds] = {}
        self.agenda, self._merits = Agenda(), merits

    @property
    def finished(self) -> bool:
        return self.contradiction is not None or not self.agenda

    def begin_at(self, profiles: Iterable[Profile]) -> "LemmaSearch":
        for profile in profiles:
            if profile not in self._known:
                self._known[profile] = self.context.quantities.trivial.copy()
                self._enqueue(profile)
        return self

    def run(self, work: float = float("inf")) -> "LemmaSearch":
        """Go on until the search is finished, or has done this much more work."""
        end = self.work + work
        while not self.finished and self.work < end:
            check_time()
            profile = self.agenda.pop()
            before = self.known(profile)
            self.record(profile, before, self._tightened(profile, before))
        return self

    def known(self, profile: Profile) -> Bounds:
        """What visits have shown there, and what neighbours have handed on since."""
        return self.context.at(profile).symmetric(self._known[profile].copy())

    def take(self, profile: Profile, after: Bounds | None, stale: bool) -> None:
        """Record a visit that was made elsewhere. A `stale` one is made again in its turn."""
        if (link := self.context.links.to(profile)).representative != profile:
            profile, back = link.representative, np.argsort(self.context.slots_there(link))
            after = None if after is None else after[back]
        if self.contradiction is None:
            before = self.begin_at([profile]).known(profile)
            if not stale:
                self.agenda.discard(profile)
            self.record(profile, before, None if after is None else np.maximum(before, after))

    def assume(self, profile: Profile, slot: int, bound: float, block: Sequence[Profile]) -> None:
        """Record a bound that z3 found at any profile, in the names in which it will be cited."""
        profile, renaming = self.context.question.symmetry.representative(profile)
        slot = self.context.quantities.moved(renaming, slot)
        if orbit := self.context.at(profile).orbits.get(slot):
            slot, renaming = orbit[0], renaming.then(orbit[1].inverse())
        block = list(map(renaming.profile, block))
        before = self.begin_at([profile]).bounds(profile)
        after = before.copy()
        after[slot] = bound
        self.record(profile, before, self.context.at(profile).symmetric(after), block)
        self._enqueue(profile)

    def record(
        self, profile: Profile, before: Bounds, after: Bounds | None, block: Sequence[Profile] = ()
    ) -> None:
        earlier = self.visits.setdefault(profile, [])
        if earlier and after is not None and not (after > self.bounds(profile) + NOISE).any():
            return
        earlier.append(Visit(self.made, profile, before, after, block))
        self.made += 1
        if after is None:
            self.contradiction = earlier[-1]
            return
        self._known[profile] = np.maximum(self._known[profile], after)
        if (room := self.context.quantities.room(after)) < NOISE:
            self.settled.add(profile)
        for link in self.links(profile):
            if self._hand_on(profile, after, link):
                self._enqueue(link.representative, room)

    def links(self, profile: Profile) -> Sequence[ProfileLink]:
        if self._among is None:
            return self.context.links.of(profile)
        if profile not in self._links:
            self._links[profile] = self.context.links.into(profile, self._among)
        return self._links[profile]

    def bounds(self, profile: Profile, before: float = float("inf")) -> Bounds:
        """What the visits before this number showed."""
        for visit in reversed(self.visits.get(profile, ())):
            if visit.number < before and visit.after is not None:
                return visit.after
        return self.context.quantities.trivial

    def neighbours(self, profile: Profile, before: float = float("inf")) -> list[Neighbour]:
        """Those that say more of this profile than can be carried."""
        context, found = self.context, []
        for link in self.links(profile):
            if (
                link.representative not in self.visits
                or not context.links.carry(profile, link).has_cases
            ):
                continue
            bounds = self.bounds(link.representative, before)
            if bounds is not context.quantities.trivial:
                found.append(Neighbour(link, bounds[context.slots_there(link)]))
        return found

    def amounts(self, profile: Profile) -> list[float] | None:
        """The example's outcome, cell by cell."""
        return self.example and [float(a) for row in self.example(profile).rows() for a in row]

    def _tightened(self, profile: Profile, before: Bounds) -> Bounds | None:
        neighbours = self.neighbours(profile)
        key = profile, _key(before), *((link.there, _key(bounds)) for link, bounds in neighbours)
        self.work += 3
        if self._memory is not None and key in self._memory:
            return self._memory[key]
        tightening = BoundTightening(
            self.context, profile, before, neighbours, self.amounts(profile)
        )
        after = tightening.bounds()
        self.work += tightening.work
        if self._memory is not None:
            self._memory[key] = after
        return after

    def _hand_on(self, profile: Profile, bounds: Bounds, link: ProfileLink) -> bool:
        """Whether the profile across the link is now worth a visit."""
        quantities, carry = self.context.quantities, self.context.links.carry(profile, link)
        news = carry.has_cases or link.representative not in self._known
        if link.representative not in self._known:
            self._known[link.representative] = quantities.trivial.copy()
        known = self._known[link.representative]
        offered = bounds[link.agent * quantities.count + carry.outward]  # empty for no one agent
        slots = quantities.images(link.renaming.houses)[carry.outward]
        slots += link.renaming.agents[link.agent] * quantities.count
        if (better := offered > known[slots] + LEAST_GAIN).any():
            known[slots[better]] = offered[better]
            news = True
        return news and len(self.visits.get(link.representative, ())) < _MOST_VISITS_TO_ONE_PROFILE

    def _enqueue(self, profile: Profile, room: float = 0) -> None:
        prospect = Prospect(profile, self._known[profile], len(self.visits.get(profile, ())), room)
        self.agenda.add(profile, self._merits(self.context.quantities, prospect))


def _key(bounds: Bounds) -> bytes:
    return (bounds.round(8) + 0.0).tobytes()
