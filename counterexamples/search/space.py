"""Numbered spaces of markets. A market depends on its number alone, so any worker can build it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from math import inf
from random import Random
from string import ascii_lowercase

from checkers.language.domain import PreferenceDomain, RankingList, RankingTest, all_rankings
from checkers.language.outside_option import outside_option_market
from counterexamples.search.numbering import Numbering
from fttc_exact import InputError, Market, Preference
from fttc_exact.deadline import grace
from fttc_exact.errors import unknown_name
from fttc_exact.model.endow import NOTHING
from fttc_exact.model.random_markets import (
    RANKING_KINDS,
    Counts,
    Ranking,
    numbered_market,
    random_market,
    random_ranking,
)
from fttc_exact.model.wording import counted
from fttc_exact.sizes import check_pairs

_DEFAULT_DENOMINATORS = (2, 3, 4)
_LARGEST_DENOMINATOR = 1000
_MOST_TO_EXHAUST = 6
_MOST_HOUSES_TO_FILTER = 7
_PREFERENCE_WORDS = {"ties": "weak"}


@dataclass(frozen=True)
class Space:
    """Markets with one unit of each house, and as many units for each agent as for any other.

    An exhaustive space skips markets that only rename an earlier one's agents, if the mechanism is
    `anonymous`, or its houses, if it is `neutral`. Houses are h1, h2, ..., but with a `restriction`
    or an `outside_option` they are a, b, ..., as the prover's are.
    """

    agents: int
    preferences: str = "strict"
    denominator: int | None = None
    equal_division: bool = False
    exhaustive: bool = False
    seed: int = 0
    anonymous: bool = False
    neutral: bool = False
    houses: int = 0  # as many as agents
    sparse: bool = False
    restriction: RankingTest | RankingList | None = None
    outside_option: bool = False

    def __post_init__(self) -> None:
        if self.preferences not in RANKING_KINDS:
            raise InputError(unknown_name("kind of preferences", self.preferences, RANKING_KINDS))
        if self.agents < 1:
            raise InputError("a search needs at least one agent")
        object.__setattr__(self, "houses", self.houses or self.agents)
        check_pairs(self.agents, self.houses)
        if self.houses % self.agents and self._is_dealt:
            raise InputError(
                f"{counted(self.houses, 'house')} cannot be dealt evenly to {self.agents} agents. "
                "Add --equal-division, or give a multiple."
            )
        if self.sparse and (self.exhaustive or self.preferences == "single-peaked"):
            raise InputError("--sparse does not go with --exhaustive or --single-peaked")
        if self.sparse and self._is_lettered:
            raise InputError("--sparse does not go with --domain or --outside-option")
        if self.outside_option and self.denominator is not None:
            raise InputError("with an outside option nobody owns a house, so give no denominator")
        if self._is_lettered and self.houses > len(ascii_lowercase):
            raise InputError(
                f"with --domain or --outside-option the limit is {len(ascii_lowercase)} houses"
            )
        if isinstance(self.restriction, RankingTest) and self.houses > _MOST_HOUSES_TO_FILTER:
            raise InputError(
                "a domain's function is tried on every ranking, so the limit is "
                f"{_MOST_HOUSES_TO_FILTER} houses. List its rankings instead."
            )
        if self.denominator is not None and not 1 <= self.denominator <= _LARGEST_DENOMINATOR:
            raise InputError(f"the denominator must be from 1 to {_LARGEST_DENOMINATOR}")
        if self.denominator is not None and self.equal_division:
            raise InputError("equal division sets the denominator; give one or the other")
        if self.exhaustive and max(self.agents, self.houses) > _MOST_TO_EXHAUST:
            raise InputError(
                f"an exhaustive search has a limit of {_MOST_TO_EXHAUST} agents and as many houses"
            )

    @property
    def is_strict(self) -> bool:
        may_tie = self.outside_option or isinstance(self.restriction, RankingList)
        return self.preferences in ("strict", "single-peaked") and not may_tie

    @property
    def reports(self) -> PreferenceDomain:
        """Gains are rare with sparse 0-1 preferences, so few reports are tried, in many markets."""
        only_fewer = self.sparse and self.preferences == "0-1"
        return PreferenceDomain(self.preferences, self.outside_option, self.restriction, only_fewer)

    def size(self) -> int | None:
        """How many numbers an exhaustive space has. A random one has no end."""
        return self._numbering.size if self.exhaustive else None

    def market(self, number: int) -> Market | None:
        """The market with this number, or None if it renames another."""
        if not self.exhaustive:
            return self._random_market(Random(f"{self.seed} {self.agents} {number}"))
        parts = self._numbering.market(number)
        return self.build(*parts) if parts else None

    def build(self, rankings: Sequence[Ranking], counts: Counts) -> Market:
        """Its market with these rankings of the houses' places, where `(nothing)` comes last."""
        if not self._is_lettered:
            return numbered_market(rankings, counts)
        if self.outside_option:
            market = self._outside_option_market
        else:
            market = numbered_market(rankings, counts)
            market = market.renamed(houses=dict(zip(market.houses, self._names, strict=True)))
        named = (
            Preference(tuple(tuple(market.houses[j] for j in tier) for tier in r)) for r in rankings
        )
        return market.with_preferences(dict(zip(market.agents, named, strict=False)))

    def markets(self) -> Iterator[Market]:
        """Every market in turn."""
        size = self.size()
        return filter(None, map(self.market, count() if size is None else range(size)))

    def repeats_earlier(self, number: int) -> bool:
        """Whether an earlier market renames both this one's agents and its houses.

        `market` skips most renamings by a quick test. This finds the others, at more cost.
        """
        return self.exhaustive and self._numbering.repeats_earlier(number)

    @property
    def _is_dealt(self) -> bool:
        return not self.equal_division and not self.outside_option

    @property
    def _is_lettered(self) -> bool:
        return self.outside_option or self.restriction is not None

    @cached_property
    def _names(self) -> tuple[str, ...]:
        """Letters, unless a list of rankings has its own name for every house."""
        listed = self.reports.named_houses or ()
        return listed if len(listed) == self.houses else tuple(ascii_lowercase[: self.houses])

    @cached_property
    def _outside_option_market(self) -> Market:
        return outside_option_market([str(i + 1) for i in range(self.agents)], self._names)

    @cached_property
    def _rankings(self) -> list[Ranking]:
        if not self._is_lettered:
            with grace(inf):  # brief, and needed even to say that nothing was tested
                return list(all_rankings(range(self.houses), self.preferences))
        place = {house: j for j, house in enumerate((*self._names, NOTHING))}
        return [places(ranking, place) for ranking in self.reports.rankings(self._names)]

    @cached_property
    def _numbering(self) -> Numbering:
        parts = (self.denominator or _DEFAULT_DENOMINATORS[0]) if self._is_dealt else None
        return Numbering(
            self.agents, self.houses, self._rankings, parts, self.anonymous, self.neutral
        )

    def _random_market(self, random: Random) -> Market:
        parts = (
            (self.denominator or random.choice(_DEFAULT_DENOMINATORS)) if self._is_dealt else None
        )
        market = random_market(
            random,
            self.agents,
            preferences=self.preferences,
            denominator=parts,
            houses=self.houses,
            sparse=self.sparse,
        )
        if not self._is_lettered:
            return market
        return self.build([self._random_ranking(random) for _ in market.agents], counts_of(market))

    def _random_ranking(self, random: Random) -> Ranking:
        if self.restriction:
            return random.choice(self._rankings)
        classes = random_ranking(random, self.houses, self.preferences)
        # Longer lists are likelier, as they compete more.
        accepted = random.choices(range(len(classes) + 1), range(1, len(classes) + 2))[0]
        if self.preferences == "0-1" and accepted > 1:
            return tuple(range(self.houses)), (self.houses,)
        refused = tuple(sorted(house for tier in classes[accepted:] for house in tier))
        return tuple(filter(None, (*classes[:accepted], (self.houses,), refused)))

    def __str__(self) -> str:
        if self.outside_option:
            owned = "an outside option"
        elif self.equal_division:
            owned = "equal division"
        elif self.denominator == 1:
            each = self.houses // self.agents
            owned = "one whole house each" if each == 1 else f"{each} whole houses each"
        elif self.denominator or self.exhaustive:
            owned = f"endowments in multiples of 1/{self.denominator or _DEFAULT_DENOMINATORS[0]}"
        else:
            owned = "endowments in halves, thirds or quarters"
        words = _PREFERENCE_WORDS.get(self.preferences, self.preferences)
        houses = "houses" if self.houses == self.agents else counted(self.houses, "house")
        rankings = f"{'sparse ' * self.sparse}{words} preferences"
        if isinstance(self.restriction, RankingList):
            rankings = f"the rankings {self.restriction.text}"
        elif self.restriction:
            rankings += f" that {self.restriction.text} allows"
        kind = f"{self.agents} agents and {houses}, {rankings} and {owned}"
        if not self.exhaustive:
            return f"random markets with {kind} (seed {self.seed})"
        renamed = " and ".join(["agents"] * self.anonymous + ["houses"] * self.neutral)
        return f"all markets with {kind}" + (f", up to renaming {renamed}" if renamed else "")


def places(ranking: Preference, place: Mapping[str, int]) -> Ranking:
    """The ranking, with each house as its place."""
    return tuple(tuple(map(place.__getitem__, tier)) for tier in ranking.classes)


def counts_of(market: Market) -> list[list[int]]:
    """The endowment in whole numbers."""
    return [[int(a * market.denominator) for a in row] for row in market.endowment.rows()]
