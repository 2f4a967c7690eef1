"""A market, its limits, and stochastic dominance."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import accumulate, product, repeat
from typing import Any, NamedTuple, TypeVar

from ..amounts import Number, Units
from ..answer import InvalidError, require

UNASSIGNED, NOTHING = "(unassigned)", "(nothing)"
Bundle = Mapping[str, Number]  # by house, with no zeros
Rows = Mapping[str, Bundle]  # by agent
Ranks = tuple[int, ...]  # the class of each house, from 0 for the best
Part = tuple[str | None, str | None]  # of a limit: its agent and its house, where it is per those
Key = TypeVar("Key")


def total(bundles: Iterable[Mapping[Key, Number]]) -> dict[Key, Number]:
    pool: dict[Key, Number] = defaultdict(int)
    for bundle in bundles:
        for house, units in bundle.items():
            pool[house] += units
    return dict(pool)


class Limit(NamedTuple):
    """A bound on the sum of some cells, or one such bound `per` agent, house or both."""

    name: str | None
    agents: frozenset[str]
    houses: frozenset[str]
    per: frozenset[str]
    at_least: Number
    at_most: Number | None
    or_none: bool

    def keys(self) -> Iterable[Part]:
        agents = self.agents if "agent" in self.per else [None]
        return product(agents, self.houses if "house" in self.per else [None])

    def totals(self, x: Rows) -> dict[Part, Number]:
        by_agent, by_house = "agent" in self.per, "house" in self.per
        held = ((i, h) for i in self.agents if i in x for h in x[i] if h in self.houses)
        return total({(i if by_agent else None, h if by_house else None): x[i][h]} for i, h in held)

    def allows(self, units: Number) -> bool:
        enough = units >= self.at_least or (self.or_none and not units)
        return enough and (self.at_most is None or units <= self.at_most)


@dataclass(eq=False)
class Setting:
    """A market. Its amounts are in units of 1/`scale`, which makes the endowment whole numbers."""

    houses: list[str]
    units: Units
    owns: dict[str, Bundle]
    ranked: dict[str, list[list[str]]]  # an agent's classes, best first; those left out come next
    unacceptable: Mapping[str, set[str]]
    limits: list[Limit]
    priorities: Mapping[str, Mapping[str, int]]  # by house, the class of every agent
    listed: Mapping[str, int] = field(default_factory=dict)  # how many classes an agent listed
    outside_option: bool = False  # if so, `(unassigned)` only stands for what is left over

    def __post_init__(self) -> None:
        self.agents, self.supply = list(self.owns), total(self.owns.values())
        self.scale, self.whole, self._known = self.units.scale, self.units.whole, set(self.houses)
        self._rank = {
            i: {house: k for k, tier in enumerate(classes) for house in tier}
            for i, classes in self.ranked.items()
        }

    def require_known(self, agents: Iterable[str] = (), houses: Iterable[str] = ()) -> None:
        known = self.owns.keys() >= set(agents) and self._known.issuperset(houses)
        require(known, "unknown agent or house")

    def size(self, agent: str) -> Number:
        """How much the agent owns in all."""
        return sum(self.owns[agent].values())

    def bundle(self, row: Any) -> Bundle:
        require(row.keys() <= self._known, "a bundle names an unknown house")
        return {house: units for house, value in row.items() if (units := self.units[value])}

    def assignment(self, rows: Any) -> dict[str, Bundle]:
        """Rows that hand out exactly the supply. An agent left out gets nothing."""
        require(rows.keys() <= self.owns.keys(), "the assignment names an unknown agent")
        x = {agent: self.bundle(rows.get(agent, {})) for agent in self.agents}
        require(total(x.values()) == self.supply, "the assignment does not hand out the supply")
        return x

    def bound(self, index: int, agent: str | None, house: str | None) -> Limit:
        """One of a limit's bounds, as a limit of its own."""
        limit = self.limits[index]
        for side, name, known in ("agent", agent, limit.agents), ("house", house, limit.houses):
            require(name in known if side in limit.per else name is None, "there is no such bound")
        agents = limit.agents if agent is None else frozenset([agent])
        houses = limit.houses if house is None else frozenset([house])
        return limit._replace(agents=agents, houses=houses, per=frozenset())

    def keeps_limits(self, y: Rows) -> bool:
        """Whether a coalition keeps each `at_most`, and each `at_least` about its members alone."""
        for limit in self.limits:
            totals, all_in = limit.totals(y), limit.agents <= y.keys()
            if limit.at_most is not None and max(totals.values(), default=0) > limit.at_most:
                return False
            for i, h in totals if limit.allows(0) else limit.keys():
                if (all_in or i in y) and not limit.allows(totals.get((i, h), 0)):
                    return False
        return True

    def priority(self, house: str, agent: str) -> int:
        return self.priorities[house][agent] if house in self.priorities else 0

    def accepts(self, agent: str, house: str) -> bool:
        below = NOTHING in self._known and self.rank(agent, house) > self.rank(agent, NOTHING)
        return not below and house not in self.unacceptable.get(agent, ())

    def rank(self, agent: str, house: str) -> int:
        if house not in self._known:
            raise InvalidError(f"unknown house {house!r:.60}")
        return self._rank[agent].get(house, len(self.ranked[agent]))

    def ranks(self, agent: str) -> Ranks:
        return tuple(map(self._rank[agent].get, self.houses, repeat(len(self.ranked[agent]))))

    def classes(self, agent: str) -> list[set[str]]:
        """The agent's whole ranking."""
        rest = self._known - self._rank[agent].keys()
        return [set(tier) for tier in (*self.ranked[agent], rest) if tier]

    def top_set(self, agent: str, down_to: str) -> list[str]:
        depth = self.rank(agent, down_to)
        return [h for h, k in zip(self.houses, self.ranks(agent), strict=True) if k <= depth]

    def by_class(self, agent: str, bundle: Bundle) -> dict[int, Number]:
        rank, last = self._rank[agent], len(self.ranked[agent])
        totals: dict[int, Number] = defaultdict(int)
        for house, units in bundle.items():
            totals[rank.get(house, last)] += units
        return totals

    def leads(self, agent: str, mine: Bundle, other: Bundle) -> list[Number]:
        """How much more `mine` gives of each top set that ends in a class that either holds."""
        gaps = self.by_class(agent, mine)
        for k, units in self.by_class(agent, other).items():
            gaps[k] -= units
        return list(accumulate(gaps[k] for k in sorted(gaps)))

    def at_least(self, agent: str, mine: Bundle, other: Bundle) -> bool:
        return min(self.leads(agent, mine, other), default=0) >= 0

    def better(self, agent: str, mine: Bundle, other: Bundle) -> bool:
        leads = self.leads(agent, mine, other)
        return any(leads) and min(leads) >= 0
