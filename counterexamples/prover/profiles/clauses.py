"""One axiom's clauses at the profiles of a domain, with as few calls of its function as will do.

Most axioms of misreports look only at the liar's ranking. That is observed, by calling the function
on a market that has no other. If it then gives its clauses, it gives the same at every profile.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import cache, lru_cache, partial
from itertools import groupby
from typing import Any

from checkers.language.axiom import Axiom
from checkers.language.facts import Fact
from checkers.language.linear import PARAMETER
from checkers.language.outside_option import without_unassigned
from checkers.language.relation import MISREPORT, Link, differs_only_in_rankings
from checkers.language.user_clauses import AxiomError
from counterexamples.prover.profiles.domain import Profile, ProfileDomain, Ranks, changed, sole_liar
from fttc_exact import InputError, Market, Preference
from fttc_exact.stoppable import stoppable

Misreport = tuple[int, Ranks, Ranks]  # the agent, its ranking, and the one that it states

_MOST_PROFILES_KEPT = 5_000
_MOST_REPORTS_AT_ONCE = 100


class AxiomClauses:
    """For an axiom of one assignment, or of any relation but a renaming."""

    def __init__(self, axiom: Axiom, domain: ProfileDomain) -> None:
        self.axiom, self.domain = axiom, domain
        self._own: dict[Misreport, list[Fact] | None] = {}
        self._expected: dict[tuple[Profile, bool], list[Fact]] = {}
        self._on_one_ranking = partial(_facts_on_one_ranking, axiom, domain.market)
        self.is_about_own_rows = cache(self._is_about_own_rows)
        self.at = lru_cache(_MOST_PROFILES_KEPT)(self._at)
        self.listed = lru_cache(_MOST_PROFILES_KEPT)(self._listed_by_user)
        self._between = lru_cache(_MOST_PROFILES_KEPT)(self._between_markets)

    def related(self, profile: Profile) -> Iterable[Profile]:
        """The profiles whose outcomes the axiom compares with this one's, lazily where it can."""
        if (relation := self.axiom.relation) is None:
            return ()
        return (
            self.listed(profile)
            if relation.given
            else relation.reports(profile, self.domain.choices)
        )

    def distinct_links(self, profiles: Iterable[Profile]) -> Iterator[tuple[Profile, Profile]]:
        """Each with its related ones. A misreport that needs no other ranking comes only once."""
        if self.axiom.relation is not MISREPORT:
            yield from ((each, other) for each in profiles for other in self.related(each))
            return
        recurring: dict[tuple[int, Ranks], list[Ranks]] = {}
        for profile in profiles:
            for liar, truth in enumerate(profile):
                if (reports := recurring.get((liar, truth))) is None:
                    reports = [ranks for ranks in self.domain.choices(liar) if ranks != truth]
                    recurring[liar, truth] = [
                        ranks
                        for ranks in reports
                        if self.of_own_rankings((liar, truth, ranks)) is None
                    ]
                yield from ((profile, changed(profile, liar, stated)) for stated in reports)

    def expect(self, profiles: Sequence[Profile], balanced: bool) -> None:
        """Have the clauses ready for `at`, in one trip if the function runs in a worker."""
        call = partial(_facts_at, self.axiom, self.domain)
        if self.axiom.given:
            found = stoppable(f"running {self.axiom.name}", call, profiles, balanced)
        else:
            found = call(profiles, balanced)
        self._expected.update(zip(((each, balanced) for each in profiles), found, strict=True))

    def between(self, profile: Profile, other: Profile) -> list[Fact]:
        """Its clauses about the outcomes at two profiles; none if they are not related."""
        if self.axiom.relation is MISREPORT:
            if (liar := sole_liar(profile, other)) is None:
                return []
            if (facts := self.of_own_rankings((liar, profile[liar], other[liar]))) is not None:
                return facts
        return self._between(profile, other)

    def of_own_rankings(self, misreport: Misreport) -> list[Fact] | None:
        """The clauses for a misreport, if they are the same however the others rank."""
        if self.axiom.relation is not MISREPORT:
            return None
        if misreport not in self._own:
            self._own.update(self._call_on_own_rankings(*misreport))
        return self._own[misreport]

    def _call_on_own_rankings(
        self, liar: int, truth: Ranks, stated: Ranks
    ) -> Iterable[tuple[Misreport, list[Fact] | None]]:
        domain, axiom = self.domain, self.axiom
        agent, profile = domain.market.agents[liar], changed(domain.start, liar, truth)
        if not axiom.given:
            facts = axiom.misreport_facts(
                domain.market_at(profile), agent, domain.preference(stated)
            )
            return [((liar, truth, stated), list(facts))]
        reports = [stated]
        # Whoever asks for a far report will ask for all, and each trip to a worker costs time.
        are_few = domain.ranking_count <= _MOST_REPORTS_AT_ONCE
        if are_few and stated not in domain.steps(profile, liar):
            others = (ranks for ranks in domain.rankings if ranks not in (truth, stated))
            reports += (ranks for ranks in others if (liar, truth, ranks) not in self._own)
        arguments = agent, domain.preference(truth), list(map(domain.preference, reports))
        found = stoppable(f"running {axiom.name}", self._on_one_ranking, *arguments)
        return zip(((liar, truth, ranks) for ranks in reports), found, strict=True)

    def _is_about_own_rows(self, misreport: Misreport) -> bool:
        """Whether the liar's two rankings and its two rows alone decide if the axiom is kept."""
        if (facts := self.of_own_rankings(misreport)) is None:
            return False
        terms = (variable for fact in facts for form, _ in fact.options for variable in form)
        liar = self.domain.market.agents[misreport[0]]
        return all(term[0] == PARAMETER or term[1] == liar for term in terms if term)

    def _at(self, profile: Profile, balanced: bool) -> list[Fact]:
        if (profile, balanced) not in self._expected:
            self.expect([profile], balanced)
        return self._expected.pop((profile, balanced))

    def _between_markets(self, profile: Profile, other: Profile) -> list[Fact]:
        relation, domain = self.axiom.relation, self.domain
        assert relation
        if relation.given and other not in self.listed(profile):
            return []
        market, there = domain.market_at(profile), domain.market_at(other)
        link = (
            Link(there, (there,))
            if relation.given
            else relation.between(market, there, domain.allowed)
        )
        return list(self.axiom.link_facts(market, link)) if link else []

    def _listed_by_user(self, profile: Profile) -> Collection[Profile]:
        relation, domain = self.axiom.relation, self.domain
        assert relation
        market, listed = domain.market_at(profile), dict[Profile, None]()
        for link in relation.links(market, domain.allowed):
            if not differs_only_in_rankings(market, link.other):
                raise AxiomError(
                    f"{relation.name} yields a market with other agents, houses or endowments. "
                    "prove compares only profiles of rankings; fttc search takes any market.",
                    *relation.place,
                )
            if (other := domain.profile_of(link.other)) in domain:
                listed[other] = None
        return listed


def with_rankings(market: Market, preferences: Mapping[str, Preference]) -> Market:
    """A quick copy that holds these as they are. It shares the rest, and all that is cached."""
    copy = object.__new__(type(market))
    vars(copy).update(vars(market), preferences=preferences)
    return copy


class _OneRanking(Mapping[str, Preference]):
    """The agents' rankings, of which only one is there. It notes a look at any other."""

    def __init__(self, agents: Collection[str], agent: str, ranking: Preference) -> None:
        self._agents, self._agent, self._ranking = agents, agent, ranking
        self.was_enough = True

    def __getitem__(self, agent: str) -> Preference:
        if agent != self._agent:
            self.was_enough = False
            raise KeyError(agent)
        return self._ranking

    def __contains__(self, agent: Any) -> bool:
        return agent in self._agents

    def __iter__(self) -> Iterator[str]:
        return iter(self._agents)

    def __len__(self) -> int:
        return len(self._agents)


def _facts_at(
    axiom: Axiom, domain: ProfileDomain, profiles: Iterable[Profile], balanced: bool
) -> list[list[Fact]]:
    return [list(axiom.facts(domain.market_at(profile), balanced)) for profile in profiles]


def _facts_on_one_ranking(
    axiom: Axiom, market: Market, agent: str, truth: Preference, reports: Iterable[Preference]
) -> list[list[Fact] | None]:
    market = without_unassigned(market) if axiom.among_people else market

    def facts_for(stated: Preference) -> list[Fact] | None:
        rankings = _OneRanking(market.agents, agent, truth)
        try:
            facts = list(axiom.misreport_facts(with_rankings(market, rankings), agent, stated))
        except InputError:  # if the fault is the user's, it comes again on the whole market
            return None
        return facts if rankings.was_enough else None

    # Many reports give the same clauses. As one object they are sent, and then read, only once.
    return [first for first, same in groupby(map(facts_for, reports)) for _ in same]
