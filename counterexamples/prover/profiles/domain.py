"""One endowment, with every profile of one kind of preferences."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache
from itertools import combinations, pairwise, permutations, product
from math import comb, factorial
from string import ascii_lowercase

from fttc_exact import Assignment, InputError, Market, Preference
from fttc_exact.errors import quoted, unknown_name

Ranks = tuple[int, ...]  # the class of each house, from 0 for the best
Profile = tuple[Ranks, ...]

# Lemmas bound every set of houses, so past these sizes they are too many.
MOST_HOUSES = 6
MOST_CELLS = 48

KINDS = {
    "strict": "strict preferences",
    "ties": "preferences with ties",
    "0-1": "0-1 preferences",
    "single-peaked": "single-peaked preferences",
}


@dataclass(frozen=True, eq=False)
class Domain:
    """The profiles over `market`'s endowment. If `balanced`, totals must be as owned."""

    market: Market
    kind: str
    balanced: bool = False
    _preferences: dict[Ranks, Preference] = field(default_factory=dict, repr=False)

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise InputError(unknown_name("kind of preferences", self.kind, KINDS))
        for agent, ranks in zip(self.market.agents, self.start, strict=True):
            if not _belongs(ranks, self.kind):
                raise InputError(
                    f"the ranking of agent {quoted(agent)} is not among the {KINDS[self.kind]}"
                )

    @property
    def start(self) -> Profile:
        houses, preferences = self.market.houses, self.market.preferences.values()
        return tuple(tuple(map(each.rank.__getitem__, houses)) for each in preferences)

    @property
    def has_ties(self) -> bool:
        """Whether an agent may be indifferent between two houses."""
        return any(len(set(ranks)) < len(ranks) for ranks in self.rankings())

    def size(self) -> int:
        """How many profiles there are."""
        return int(count_rankings(len(self.market.houses), self.kind) ** len(self.market.agents))

    def __contains__(self, profile: Profile) -> bool:
        return all(_belongs(ranks, self.kind) for ranks in profile)

    def profiles(self) -> Iterator[Profile]:
        return product(self.rankings(), repeat=len(self.market.agents))

    def rankings(self) -> Sequence[Ranks]:
        return _rankings(len(self.market.houses), self.kind)

    def nearby(self, ranks: Ranks) -> Sequence[Ranks]:
        """The rankings one step away. Each step can be taken back."""
        return _nearby(ranks, self.kind)

    def preference(self, ranks: Ranks) -> Preference:
        if ranks not in self._preferences:
            classes: list[list[str]] = [[] for _ in range(max(ranks) + 1)]
            for house, rank in zip(self.market.houses, ranks, strict=True):
                classes[rank].append(house)
            self._preferences[ranks] = Preference(tuple(map(tuple, classes)))
        return self._preferences[ranks]

    def market_at(self, profile: Profile) -> Market:
        preferences = dict(zip(self.market.agents, map(self.preference, profile), strict=True))
        return Market(self.market.houses, preferences, self.market.endowment)


def equal_division(agents: int, houses: int, kind: str) -> Domain:
    """The setting of the literature on random assignment. It starts where all agents agree."""
    names = tuple(ascii_lowercase[:houses])
    tiers = (names[:1], names[1:]) if kind == "0-1" else tuple((house,) for house in names)
    everyone = [str(i + 1) for i in range(agents)]
    owns = dict.fromkeys(everyone, dict.fromkeys(names, Fraction(1, agents)))
    preferences = dict.fromkeys(everyone, Preference(tuple(filter(None, tiers))))
    return Domain(Market(names, preferences, Assignment(names, owns)), kind, balanced=True)


def changed(profile: Profile, agent: int, ranks: Ranks) -> Profile:
    return (*profile[:agent], ranks, *profile[agent + 1 :])


def count_rankings(houses: int, kind: str) -> int:
    """
    >>> [count_rankings(4, kind) for kind in KINDS]
    [24, 75, 15, 8]
    """
    if kind == "ties":
        counts = [1]
        for size in range(1, houses + 1):
            counts.append(sum(comb(size, k) * counts[k] for k in range(size)))
        return counts[-1]
    by_kind = {"strict": factorial(houses), "0-1": (1 << houses) - 1}
    return by_kind.get(kind, 1 << houses - 1)


def _belongs(ranks: Ranks, kind: str) -> bool:
    if kind in ("ties", "0-1"):
        return kind == "ties" or max(ranks) <= 1
    if max(ranks) < len(ranks) - 1:
        return False
    rises = [a < b for a, b in pairwise(ranks)]
    return kind == "strict" or rises == sorted(rises)


@cache
def _rankings(houses: int, kind: str) -> list[Ranks]:
    if kind in ("ties", "0-1"):
        every = product(range(2 if kind == "0-1" else houses), repeat=houses)
        return [ranks for ranks in every if len(set(ranks)) == max(ranks) + 1]
    return [ranks for ranks in permutations(range(houses)) if _belongs(ranks, kind)]


@cache
def _nearby(ranks: Ranks, kind: str) -> list[Ranks]:
    steps = dict.fromkeys(map(_closed_up, _steps(ranks, kind)))
    return [each for each in steps if each != ranks and _belongs(each, kind)]


def _steps(ranks: Ranks, kind: str) -> Iterator[Sequence[int]]:
    """Swap two adjacent classes, join them, or split one. With 0-1, like or dislike one house."""
    if kind == "0-1":
        for house, rank in enumerate(ranks):
            yield [*ranks[:house], 1 - rank, *ranks[house + 1 :]]
            if sum(ranks) == 0:
                yield [int(other != house) for other in range(len(ranks))]
        return
    for k in range(max(ranks) + 1):
        if k:
            yield [{k: k - 1, k - 1: k}.get(rank, rank) for rank in ranks]
        if kind == "ties":
            yield [rank - (rank == k) for rank in ranks]
            tier = [house for house, rank in enumerate(ranks) if rank == k]
            for size in range(1, len(tier)) if len(tier) <= 6 else (1, len(tier) - 1):
                for lifted in combinations(tier, size):
                    yield [2 * rank - (house in lifted) for house, rank in enumerate(ranks)]


def _closed_up(levels: Sequence[int]) -> Ranks:
    place = {level: k for k, level in enumerate(sorted(set(levels)))}
    return tuple(map(place.__getitem__, levels))
