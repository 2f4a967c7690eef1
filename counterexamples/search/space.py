"""Numbered spaces of markets. A market depends on its number alone, so any worker can build it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from random import Random

from checkers.language.domain import PreferenceDomain
from counterexamples.search.numbering import Numbering
from fttc_exact import InputError, Market
from fttc_exact.errors import unknown_name
from fttc_exact.model.random_markets import RANKING_KINDS, random_market
from fttc_exact.model.wording import counted
from fttc_exact.sizes import check_pairs

_DEFAULT_DENOMINATORS = (2, 3, 4)
_LARGEST_DENOMINATOR = 1000
_MOST_TO_EXHAUST = 6
_PREFERENCE_WORDS = {"ties": "weak"}


@dataclass(frozen=True)
class Space:
    """Markets with one unit of each house, and as many units for each agent as for any other.

    An exhaustive space skips markets that only rename an earlier one's agents, if the mechanism is
    `anonymous`, or its houses, if it is `neutral`.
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

    def __post_init__(self) -> None:
        if self.preferences not in RANKING_KINDS:
            raise InputError(unknown_name("kind of preferences", self.preferences, RANKING_KINDS))
        if self.agents < 1:
            raise InputError("a search needs at least one agent")
        object.__setattr__(self, "houses", self.houses or self.agents)
        check_pairs(self.agents, self.houses)
        if self.houses % self.agents and not self.equal_division:
            raise InputError(
                f"{counted(self.houses, 'house')} cannot be dealt evenly to {self.agents} agents. "
                "Add --equal-division, or give a multiple."
            )
        if self.sparse and (self.exhaustive or self.preferences == "single-peaked"):
            raise InputError("--sparse does not go with --exhaustive or --single-peaked")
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
        return self.preferences in ("strict", "single-peaked")

    @property
    def reports(self) -> PreferenceDomain:
        """Gains are rare with sparse 0-1 preferences, so few reports are tried, in many markets."""
        return PreferenceDomain(
            self.preferences, only_fewer=self.sparse and self.preferences == "0-1"
        )

    def size(self) -> int | None:
        """How many numbers an exhaustive space has. A random one has no end."""
        return self._numbering.size if self.exhaustive else None

    def market(self, number: int) -> Market | None:
        """The market with this number, or None if it renames another."""
        if not self.exhaustive:
            random = Random(f"{self.seed} {self.agents} {number}")
            parts = (
                None
                if self.equal_division
                else self.denominator or random.choice(_DEFAULT_DENOMINATORS)
            )
            return random_market(
                random,
                self.agents,
                preferences=self.preferences,
                denominator=parts,
                houses=self.houses,
                sparse=self.sparse,
            )
        return self._numbering.market(number)

    def markets(self) -> Iterator[Market]:
        """Every market in turn."""
        size = self.size()
        return filter(None, map(self.market, count() if size is None else range(size)))

    def repeats_earlier(self, number: int) -> bool:
        """Whether an earlier market renames both this one's agents and its houses.

        `market` skips most renamings by a quick test. This finds the others, at more cost.
        """
        return self.exhaustive and self._numbering.repeats_earlier(number)

    @cached_property
    def _numbering(self) -> Numbering:
        parts = None if self.equal_division else self.denominator or _DEFAULT_DENOMINATORS[0]
        return Numbering(
            self.agents, self.houses, self.preferences, parts, self.anonymous, self.neutral
        )

    def __str__(self) -> str:
        if self.equal_division:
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
        kind = f"{self.agents} agents and {houses}, {'sparse ' * self.sparse}{words} preferences"
        kind += f" and {owned}"
        if not self.exhaustive:
            return f"random markets with {kind} (seed {self.seed})"
        renamed = " and ".join(["agents"] * self.anonymous + ["houses"] * self.neutral)
        return f"all markets with {kind}" + (f", up to renaming {renamed}" if renamed else "")
