"""The profiles that a mechanism is defined on: one endowment, with every allowed ranking."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import combinations, permutations, product
from math import comb, factorial

from checkers.language.domain import PreferenceDomain
from fttc_exact import Assignment, InputError, Market, Preference
from fttc_exact.errors import quoted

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
class ProfileDomain:
    """The profiles of `allowed` rankings over `market`'s endowment.

    If `balanced`, totals must be as owned. With an outside option the last agent only holds what is
    left over: it has one ranking, and is not among the `people`.
    """

    market: Market
    allowed: PreferenceDomain
    balanced: bool = False
    _preferences: dict[Ranks, Preference] = field(default_factory=dict, repr=False)
    _members: dict[Ranks, bool] = field(default_factory=dict, repr=False)
    _steps: dict[Ranks, list[Ranks]] = field(default_factory=dict, repr=False)

    def __post_init__(self) -> None:
        for agent, ranks in zip(self.market.agents[: self.people], self.start, strict=False):
            if not self.has(ranks):
                raise InputError(
                    f"the ranking of agent {quoted(agent)} is not among the {self.description}"
                )

    @cached_property
    def start(self) -> Profile:
        return self.profile_of(self.market)

    @cached_property
    def people(self) -> int:
        """How many agents state rankings."""
        return len(self.market.agents) - self.allowed.outside_option

    @property
    def is_listed(self) -> bool:
        """Whether its kind does not say which rankings it has."""
        return self.allowed.outside_option or self.allowed.restriction is not None

    @property
    def description(self) -> str:
        if restriction := self.allowed.restriction:
            return f"rankings allowed by {quoted(restriction.text)}"
        return KINDS[self.allowed.kind]

    @cached_property
    def has_ties(self) -> bool:
        """Whether an agent may be indifferent between two houses that it can get."""
        if not self.is_listed:
            return self.allowed.kind in ("ties", "0-1") and len(self.market.houses) > 1
        worst = (lambda ranks: ranks[-1]) if self.allowed.outside_option else max
        return any(ranks.count(k) > 1 for ranks in self.rankings for k in range(worst(ranks) + 1))

    @cached_property
    def rankings(self) -> Sequence[Ranks]:
        return sorted(map(self.ranks_of, self.allowed.rankings(self.market.houses)))

    @cached_property
    def ranking_count(self) -> int:
        """They are not listed for this, if their kind says how many they are."""
        if self.is_listed:
            return len(self.rankings)
        return count_rankings(len(self.market.houses), self.allowed.kind)

    def size(self) -> int:
        """How many profiles there are."""
        return int(self.ranking_count**self.people)

    def profiles(self) -> Iterator[Profile]:
        rest = self.start[self.people :]
        return (each + rest for each in product(self.rankings, repeat=self.people))

    def has(self, ranks: Ranks) -> bool:
        if ranks not in self._members:
            self._members[ranks] = self.allowed.allows(self.preference(ranks), self.market.houses)
        return self._members[ranks]

    def __contains__(self, profile: Profile) -> bool:
        return all(map(self.has, profile[: self.people]))

    def choices(self, agent: int) -> Sequence[Ranks]:
        """The rankings that the agent may state."""
        return self.rankings if agent < self.people else ()

    def steps(self, profile: Profile, agent: int) -> Sequence[Ranks]:
        """Those that are one step from its own. Steps join the domain, and each can be undone."""
        if agent >= self.people:
            return ()
        if (ranks := profile[agent]) not in self._steps:
            if self.is_listed:
                self._steps[ranks] = _with_none_between(ranks, self.rankings)
            else:
                changes = dict.fromkeys(map(_closed_up, _small_changes(ranks, self.allowed.kind)))
                self._steps[ranks] = [each for each in changes if each != ranks and self.has(each)]
        return self._steps[ranks]

    def preference(self, ranks: Ranks) -> Preference:
        if ranks not in self._preferences:
            classes: list[list[str]] = [[] for _ in range(max(ranks) + 1)]
            for house, rank in zip(self.market.houses, ranks, strict=True):
                classes[rank].append(house)
            self._preferences[ranks] = Preference(tuple(map(tuple, classes)))
        return self._preferences[ranks]

    def ranks_of(self, preference: Preference) -> Ranks:
        return tuple(map(preference.rank.__getitem__, self.market.houses))

    def profile_of(self, market: Market) -> Profile:
        return tuple(map(self.ranks_of, market.preferences.values()))

    def market_at(self, profile: Profile) -> Market:
        rankings = zip(self.market.agents, map(self.preference, profile), strict=True)
        return self.market.with_preferences(dict(rankings))

    def to_dict(self) -> dict[str, object]:
        """The JSON form, without the market."""
        form: dict[str, object] = {"preferences": self.allowed.kind, "balanced": self.balanced}
        if self.is_listed:
            form["rankings"] = [self.preference(ranks).to_list() for ranks in self.rankings]
        if self.allowed.restriction and self.allowed.named_houses is None:
            form["source"] = self.allowed.restriction.text
        return form | ({"outside_option": True} if self.allowed.outside_option else {})


def equal_division(agents: int, houses: Sequence[str], allowed: PreferenceDomain) -> ProfileDomain:
    """The setting of the literature on random assignment. It starts where all agents agree."""
    everyone, houses = [str(i + 1) for i in range(agents)], tuple(houses)
    owns = dict.fromkeys(everyone, dict.fromkeys(houses, Fraction(1, agents)))
    preferences = dict.fromkeys(everyone, next(allowed.rankings(houses)))
    return ProfileDomain(Market(houses, preferences, Assignment(houses, owns)), allowed, True)


def changed(profile: Profile, agent: int, ranks: Ranks) -> Profile:
    return (*profile[:agent], ranks, *profile[agent + 1 :])


def sole_liar(profile: Profile, other: Profile) -> int | None:
    """The agent whose ranking differs between two profiles, if there is just one."""
    liars = [agent for agent, ranks in enumerate(profile) if ranks != other[agent]]
    return liars[0] if len(liars) == 1 else None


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


def _with_none_between(ranks: Ranks, rankings: Sequence[Ranks]) -> list[Ranks]:
    """One ranking lies between two if it compares every pair of houses as one of them does."""
    own, nearest = _comparisons(ranks), dict[Ranks, int]()
    disputes = {other: _comparisons(other) ^ own for other in rankings if other != ranks}
    for other, disputed in sorted(disputes.items(), key=lambda item: item[1].bit_count()):
        if all(fewer & ~disputed for fewer in nearest.values()):
            nearest[other] = disputed
    return list(nearest)


def _comparisons(ranks: Ranks) -> int:
    """One bit for each ordered pair of houses, which says whether the first is better."""
    return sum((a < b) << k for k, (a, b) in enumerate(permutations(ranks, 2)))


def _small_changes(ranks: Ranks, kind: str) -> Iterator[Sequence[int]]:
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
