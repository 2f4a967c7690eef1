"""Finds the related profiles at which a mechanism's outcomes break an axiom."""

from collections.abc import Callable, Collection, Iterable, Iterator
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import product
from math import factorial
from typing import NamedTuple

from checkers.language.facts import Fact
from checkers.language.relation import GROUP_MISREPORT, MISREPORT
from counterexamples.prover.profiles.clauses import AxiomClauses
from counterexamples.prover.profiles.domain import Profile, changed
from counterexamples.prover.profiles.objective import holds
from counterexamples.prover.profiles.question import Question
from counterexamples.prover.profiles.renaming import Symmetry
from fttc_exact import Assignment
from fttc_exact.deadline import check_time

_MOST_PROFILES_KEPT = 50_000
_LINKS_IN_A_UNIT_OF_WORK = 5


class Offence(NamedTuple):
    """Facts about the outcomes at two profiles, which those break."""

    facts: list[Fact]
    profile: Profile
    other: Profile


class LinkCheck:
    """Tries the axioms that compare two outcomes on a mechanism that respects a symmetry.

    `outcomes` gives its outcome at each representative. With `among`, it has only those profiles.
    """

    def __init__(
        self,
        question: Question,
        symmetry: Symmetry,
        outcomes: Callable[[Profile], Assignment],
        value: Fraction | None = None,
        among: Collection[Profile] | None = None,
    ) -> None:
        self._question, self._symmetry, self._outcomes = question, symmetry, outcomes
        self._value, self._among, self._tried = value, among, 0
        self._of_misreports = [e for e in question.of_links if e.axiom.relation is MISREPORT]
        self._of_others = [each for each in question.of_links if each not in self._of_misreports]
        self._columns: dict[Profile, list[Profile]] = {}
        for profile in among or ():
            for agent in range(question.domain.people):
                self._columns.setdefault(changed(profile, agent, ()), []).append(profile)

        market = question.domain.market
        # A user's axiom is tested for names only if the table renames, so only that may be assumed.
        every_renaming = factorial(len(market.agents)) * factorial(len(market.houses))
        self._names_matter = symmetry.order < every_renaming and any(
            each.axiom.given for each in self._of_misreports
        )
        self._allowed: set[object] = set()
        self._done: set[tuple[Profile, int]] = set()
        self._amounts: dict[Fraction, int] = {}  # numbers hash much faster than fractions
        keep = lru_cache(_MOST_PROFILES_KEPT)
        self._outcome, self._numbered = keep(self._renamed_outcome), keep(self._numbered_rows)
        self._market = keep(question.domain.market_at)

    def offences(self, profile: Profile) -> Iterator[Offence]:
        """Those of the links from one profile."""
        for agent in range(self._question.domain.people) if self._of_misreports else ():
            yield from self._by_misreports(profile, agent)
        for clauses in self._of_others:
            for other in self._related(clauses, profile):
                if facts := self._broken(clauses, profile, other):
                    yield Offence(facts, profile, other)
        for renaming, other in self._question.renamed(profile, self._symmetry):
            if self._among is not None and other not in self._among:
                continue
            if renaming.assignment(self._outcome(profile)) != self._outcome(other):
                yield Offence(list(self._question.renaming_facts(renaming)), profile, other)

    def take_work(self) -> float:
        """The work done since this was last asked."""
        tried, self._tried = self._tried, 0
        return tried / _LINKS_IN_A_UNIT_OF_WORK

    def _by_misreports(self, profile: Profile, agent: int) -> Iterator[Offence]:
        """A column is the profiles that differ only in one agent's ranking.

        Where only its own rows matter, the same pairs and whole columns come up many times. Each
        is then tried once, and a column for all its truths together.
        """
        if (profile, agent) in self._done:
            return
        column = {
            p: tuple(zip(p[agent], self._row(p, agent), strict=True))
            for p in self._column(profile, agent)
        }
        self._tried += len(column)
        whose = agent if self._names_matter else None
        if all_truths := self._mostly_own_rows:
            for other in column:
                representative, renaming = self._symmetry.representative(other)
                self._done.add((representative, renaming.agents[agent]))
        if (whole := (whose, *column.values())) in self._allowed:
            return
        all_allowed = all_truths
        for truth, other in product(column if all_truths else [profile], column):
            houses = zip(column[truth], column[other], strict=True)
            case = (agent, *houses) if self._names_matter else tuple(sorted(houses))
            if other == truth or case in self._allowed:
                continue
            facts = [f for each in self._of_misreports for f in self._broken(each, truth, other)]
            if facts:
                yield Offence(facts, truth, other)
            if not facts and self._is_about_own_rows(truth, other, agent):
                self._allowed.add(case)
            else:
                all_allowed = False
        if all_allowed:
            self._allowed.add(whole)

    @cached_property
    def _mostly_own_rows(self) -> bool:
        start = self._question.domain.start
        others = (other for other in self._question.steps(start) if other[0] != start[0])
        return all(self._is_about_own_rows(start, other, 0) for other in others)

    def _column(self, profile: Profile, agent: int) -> Iterable[Profile]:
        if self._among is not None:
            return self._columns[changed(profile, agent, ())]
        return (changed(profile, agent, ranks) for ranks in self._question.domain.rankings)

    def _related(self, clauses: AxiomClauses, profile: Profile) -> Iterable[Profile]:
        if self._among is None:
            return clauses.related(profile)
        if clauses.axiom.relation is GROUP_MISREPORT:
            return (other for other in self._among if other != profile)
        return filter(self._among.__contains__, clauses.related(profile))

    def _broken(self, clauses: AxiomClauses, profile: Profile, other: Profile) -> list[Fact]:
        check_time()
        self._tried += 2
        x, y, axiom = self._outcome(profile), self._outcome(other), clauses.axiom
        if axiom.allows and axiom.relation:
            market, allowed = self._market(profile), self._question.domain.allowed
            link = axiom.relation.between(market, self._market(other), allowed)
            if link is None or axiom.allows(market, x, *link.arguments, y):
                return []
        facts = clauses.between(profile, other)
        return [fact for fact in facts if not holds(fact, self._value, x, y)]

    def _is_about_own_rows(self, profile: Profile, other: Profile, agent: int) -> bool:
        misreport = agent, profile[agent], other[agent]
        return all(each.is_about_own_rows(misreport) for each in self._of_misreports)

    def _renamed_outcome(self, profile: Profile) -> Assignment:
        representative, renaming = self._symmetry.representative(profile)
        x = self._outcomes(representative)
        return x if profile == representative else renaming.inverse().assignment(x)

    def _row(self, profile: Profile, agent: int) -> Iterator[int]:
        representative, (agents, houses) = self._symmetry.representative(profile)
        return map(self._numbered(representative)[agents[agent]].__getitem__, houses)

    def _numbered_rows(self, representative: Profile) -> list[list[int]]:
        amounts, rows = self._amounts, self._outcomes(representative).rows()
        return [[amounts.setdefault(amount, len(amounts)) for amount in row] for row in rows]
