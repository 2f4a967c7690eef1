"""The order in which profiles are visited. It only decides how soon a proof is found.

Proofs in the literature go through profiles at which many amounts are known exactly and many agents
are alike. No one measure of that suits every theorem, so two take turns.
"""

from collections.abc import Sequence
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from counterexamples.prover.lemmas.quantities import NOISE, Bounds, Quantities
from counterexamples.prover.profiles.domain import Profile


class Prospect(NamedTuple):
    """What is known of a profile that waits for a visit."""

    profile: Profile
    bounds: Bounds
    visits: int  # so far
    room: float  # how far from settled the profile was that brought the last news


def for_exploring(quantities: Quantities, prospect: Prospect) -> Sequence[float]:
    lows, highs = quantities.lows_and_highs(prospect.bounds)
    is_exact = highs - lows < NOISE
    cells, units = int(is_exact.sum()), float(lows[is_exact].sum())
    rankings, visits = len(set(prospect.profile)), prospect.visits
    return cells + 3 * units - 2 * rankings - 5 * visits, cells - 2 * prospect.room - 3 * visits


def by_highest_bounds(quantities: Quantities, prospect: Prospect) -> Sequence[float]:
    """It keeps near to what is known, which gives short proofs, but can dwell there for long."""
    return (float(prospect.bounds.sum()),)


class Agenda:
    """The profiles that wait for a visit, in one queue for each of their merits."""

    def __init__(self) -> None:
        self._waiting: dict[Profile, tuple[float, ...]] = {}
        self._queues: dict[int, list[tuple[float, int, Profile]]] = {}
        self._arrival, self._turn = count(), count()

    def __contains__(self, profile: Profile) -> bool:
        return profile in self._waiting

    def __len__(self) -> int:
        return len(self._waiting)

    def add(self, profile: Profile, merits: Sequence[float]) -> None:
        places = tuple(-round(merit, 6) for merit in merits)
        if self._waiting.get(profile) != places:
            self._waiting[profile] = places
            for k, place in enumerate(places):
                heappush(self._queues.setdefault(k, []), (place, next(self._arrival), profile))

    def discard(self, profile: Profile) -> None:
        self._waiting.pop(profile, None)

    def pop(self) -> Profile:
        k = next(self._turn) % len(self._queues)
        while True:
            place, _, profile = heappop(self._queues[k])
            if profile in self._waiting and self._waiting[profile][k] == place:
                del self._waiting[profile]
                return profile
