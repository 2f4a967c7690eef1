"""Which markets an axiom of a mechanism compares with a given one.

A relation yields them lazily and nearest first, since a group's misreports are too many to list.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, combinations, permutations, product
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from checkers.language.outside_option import cut_after, with_unassigned, without_unassigned
from checkers.language.user_clauses import LanguageError, place_of, yielded_by
from fttc_exact import Market, Preference
from fttc_exact.deadline import check_time
from fttc_exact.errors import quoted
from fttc_exact.model.endow import NOTHING
from fttc_exact.model.seating import people

if TYPE_CHECKING:  # every command loads the relations, and few need a domain
    from checkers.language.domain import PreferenceDomain

Agent = TypeVar("Agent")
Ranking = TypeVar("Ranking")

_MOST_LIFTS_REMEMBERED = 10_000
# Profiles are finitely many. So a relation without end repeats itself, or leaves the profiles.
_MOST_REPEATS_IN_A_ROW = 10_000
_MOST_BEYOND_RANKINGS = 10_000


class Link(NamedTuple):
    """A related market, and what the axiom's function takes between the two outcomes.

    `fields` join those of each clause in a certificate.
    """

    other: Market
    arguments: tuple[Any, ...]
    fields: Mapping[str, str] = {}


@dataclass(frozen=True, eq=False, repr=False)
class Relation:
    """`links` yields the markets related to one, given the rankings that agents may have.

    `recognise` finds the link to one market without listing the others. `function` is a user's.
    A relation of misreports has `most_liars`, the size of its largest group.
    """

    name: str
    links: Callable[[Market, PreferenceDomain], Iterator[Link]]
    recognise: Callable[[Market, Market], Link | None] | None = None
    function: Callable[..., object] | None = None
    most_liars: int = 0

    @property
    def given(self) -> bool:
        return self.function is not None

    @property
    def place(self) -> tuple[str, str]:
        """The line and the file of a user's function, for an `InputError`."""
        return place_of(self.function) if self.function else ("", "")

    def between(self, market: Market, other: Market, domain: PreferenceDomain) -> Link | None:
        """The link from `market` to `other`, which are both in the domain, if there is one."""
        if self.recognise:
            return self.recognise(market, other)
        return next((link for link in self.links(market, domain) if link.other == other), None)

    def reports(
        self, profile: tuple[Ranking, ...], choices: Callable[[int], Iterable[Ranking]]
    ) -> Iterator[tuple[Ranking, ...]]:
        """The profiles that misreports lead to, with no markets built. Single agents come first."""
        lies = {i: [r for r in choices(i) if r != truth] for i, truth in enumerate(profile)}
        for stated in joint_reports(lies, range(1, min(self.most_liars, len(profile)) + 1)):
            yield tuple(stated.get(i, truth) for i, truth in enumerate(profile))

    def __repr__(self) -> str:
        return f"<relation {self.name}>"

    def __reduce__(self) -> str | tuple[Any, ...]:
        """A built-in relation is known by its identity, so it is pickled by its name here."""
        if self.function:
            return users_relation, (self.function,)
        return self.name.upper().replace(" ", "_")


def misreporters(market: Market, other: Market) -> list[str]:
    """The agents whose rankings differ between two profiles."""
    return [i for i, truth in market.preferences.items() if other.preferences[i] != truth]


def differs_only_in_rankings(market: Market, other: Market) -> bool:
    def rest(each: Market) -> tuple[object, ...]:
        return each.agents, each.houses, each.endowment, each.limits, each.priorities

    return rest(market) == rest(other)


def misreports(market: Market, domain: PreferenceDomain) -> Iterator[tuple[str, Preference]]:
    """Each agent with each false ranking. Those that lift one house come first: gains lie there."""
    agents = people(market)
    if domain.only_fewer:
        yield from ((i, stated) for i in agents for stated in _liking_fewer(market, i))
        return
    seen = {(i, market.preferences[i].classes) for i in agents}
    for distance in range(1, len(market.houses)) if domain.kind in ("strict", "ties") else ():
        for agent in agents:
            for stated in _lifts(market, agent, distance, domain):
                if (agent, stated.classes) not in seen:
                    if len(seen) < _MOST_LIFTS_REMEMBERED:
                        seen.add((agent, stated.classes))
                    yield agent, stated
    for stated in domain.rankings(market.houses):
        yield from ((i, stated) for i in agents if (i, stated.classes) not in seen)


def joint_reports(
    lies: Mapping[Agent, Sequence[Ranking]], sizes: Iterable[int]
) -> Iterator[dict[Agent, Ranking]]:
    """For each group of these sizes, each way for all its members to state one of their `lies`."""
    for size in sizes:
        for group in combinations(lies, size):
            for reports in product(*map(lies.__getitem__, group)):
                check_time()
                yield dict(zip(group, reports, strict=True))


def _lifts(
    market: Market, agent: str, distance: int, domain: PreferenceDomain
) -> Iterator[Preference]:
    order = [(house,) for tier in market.preferences[agent].classes for house in tier]
    for k in range(distance, len(order)):
        lifted = [*order[:k], *order[k + 1 :]]
        lifted.insert(k - distance, order[k])
        classes: tuple[tuple[str, ...], ...] = tuple(lifted)
        if domain.outside_option:
            classes = cut_after(classes[: lifted.index((NOTHING,))], market.houses)
        stated = Preference(classes)
        if domain.restriction is None or domain.allows(stated, market.houses):
            yield stated


def _liking_fewer(market: Market, agent: str) -> Iterator[Preference]:
    liked = market.preferences[agent].classes[0]
    for size in range(1, len(liked)):
        for kept in combinations(liked, size):
            yield Preference((kept, tuple(house for house in market.houses if house not in kept)))


def _misreport_links(market: Market, domain: PreferenceDomain) -> Iterator[Link]:
    for agent, stated in misreports(market, domain):
        yield Link(market.with_preferences({agent: stated}), (agent, stated), {"agent": agent})


def _misreport_link(market: Market, other: Market) -> Link | None:
    if len(liars := misreporters(market, other)) != 1:
        return None
    return Link(other, (liars[0], other.preferences[liars[0]]), {"agent": liars[0]})


def _group_links(market: Market, domain: PreferenceDomain) -> Iterator[Link]:
    lies: dict[str, list[Preference]] = {agent: [] for agent in people(market)}
    for link in _misreport_links(market, domain):
        agent, stated = link.arguments
        lies[agent].append(stated)
        yield Link(link.other, (link.other,))
    for reports in joint_reports(lies, range(2, len(lies) + 1)):
        other = market.with_preferences(reports)
        yield Link(other, (other,))


def _group_link(market: Market, other: Market) -> Link | None:
    return Link(other, (other,)) if misreporters(market, other) else None


def _swaps(names: Sequence[str], of: Iterable[str]) -> Iterator[dict[str, str]]:
    """Swaps of two names, of which every renaming is made."""
    same = {name: name for name in names}
    return (same | {a: b, b: a} for a, b in combinations(of, 2))


def _agent_renamings(market: Market, domain: PreferenceDomain) -> Iterator[Link]:
    for names in _swaps(market.agents, people(market)):
        yield Link(market.renamed(agents=names), (names,))


def _house_renamings(market: Market, domain: PreferenceDomain) -> Iterator[Link]:
    if domain.restriction is None and domain.kind != "single-peaked":
        for names in _swaps(market.houses, (h for h in market.houses if h != NOTHING)):
            yield Link(market.renamed(houses=names), (names,))
        return
    # Such a domain may hold a renaming, and none of the swaps that lead to it.
    agents = people(market)
    for ranking in domain.rankings(market.houses):
        for new in _renamings_onto(market.preferences[agents[0]], ranking):
            check_time()
            names = {house: new[house] for house in market.houses}
            if new.get(NOTHING, NOTHING) == NOTHING and any(a != b for a, b in names.items()):
                other = market.renamed(houses=names)
                if all(domain.allows(other.preferences[i], market.houses) for i in agents):
                    yield Link(other, (names,))


def _renamings_onto(old: Preference, new: Preference) -> Iterator[dict[str, str]]:
    """The new names of houses that turn one ranking into the other."""
    if list(map(len, old.classes)) == list(map(len, new.classes)):
        for classes in product(*map(permutations, new.classes)):
            yield dict(zip(chain(*old.classes), chain(*classes), strict=True))


MISREPORT = Relation("misreport", _misreport_links, _misreport_link, most_liars=1)
GROUP_MISREPORT = Relation("group misreport", _group_links, _group_link, most_liars=sys.maxsize)
AGENT_RENAMING = Relation("agent renaming", _agent_renamings)
HOUSE_RENAMING = Relation("house renaming", _house_renamings)


def users_relation(function: Callable[..., object]) -> Relation:
    """The relation of a function (market, rankings) that yields markets."""
    name = getattr(function, "__name__", "the relation")

    def links(market: Market, domain: PreferenceDomain) -> Iterator[Link]:
        rankings = _DomainRankings(domain, market.houses)
        seen = without_unassigned(market) if domain.outside_option else market
        return yielded_by(name, function, (seen, rankings), _NewLinks(market).read)

    return Relation(name, links, function=function)


class _NewLinks:
    """Passes over the markets that a user's relation repeats, and stops one that has no end."""

    def __init__(self, market: Market) -> None:
        self._market = market
        self._seen: set[object] = set()
        self._repeats = self._beyond_rankings = 0

    def read(self, other: object) -> Iterator[Link]:
        if not isinstance(other, Market):
            raise LanguageError(f"{quoted(other)} is not a market. A relation yields markets")
        other = with_unassigned(other)
        is_profile = differs_only_in_rankings(self._market, other)
        key = tuple(other.preferences.values()) if is_profile else other
        if key in self._seen:
            self._repeats += 1
        else:
            self._seen.add(key)
            self._repeats = 0
            self._beyond_rankings += not is_profile
            yield Link(other, (other,))
        # Loops over groups pass again through all that their subgroups have yielded.
        if self._repeats > _MOST_REPEATS_IN_A_ROW + len(self._seen):
            raise LanguageError(
                f"the relation never ends: it has repeated markets {self._repeats:,} times in a row"
            )
        if self._beyond_rankings > _MOST_BEYOND_RANKINGS:
            raise LanguageError(
                f"the relation never ends, or is past the limit of {_MOST_BEYOND_RANKINGS:,} "
                "markets that differ from one in more than rankings"
            )


class _DomainRankings(Sequence[Preference]):
    """A domain's rankings, which are listed only if the user's function indexes them."""

    def __init__(self, domain: PreferenceDomain, houses: Sequence[str]) -> None:
        self._domain, self._houses = domain, houses

    def __iter__(self) -> Iterator[Preference]:
        return self._domain.rankings(self._houses)

    def __len__(self) -> int:
        return len(self._listed)

    def __getitem__(self, index: Any) -> Any:
        return self._listed[index]

    @cached_property
    def _listed(self) -> list[Preference]:
        return list(self._domain.rankings(self._houses))
