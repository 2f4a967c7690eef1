"""Some axioms on a domain, and the facts that they give at each profile and between two."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, cached_property, partial
from itertools import chain, islice

from checkers.axioms.balanced import balanced
from checkers.axioms.ir import ir
from checkers.language.axiom import Axiom
from checkers.language.facts import Fact, supply_facts
from checkers.language.relation import AGENT_RENAMING, HOUSE_RENAMING, MISREPORT
from counterexamples.prover.profiles.clauses import AxiomClauses
from counterexamples.prover.profiles.domain import Profile, ProfileDomain, sole_liar
from counterexamples.prover.profiles.objective import Objective
from counterexamples.prover.profiles.renaming import (
    BOTH,
    SIDES,
    Renaming,
    Sides,
    Symmetry,
    renaming_facts,
)

_MOST_RANKINGS_TO_LINK_AT_ONCE = 13
_MOST_NEIGHBOURS_BY_A_RELATION = 40


class Question:
    """Has any mechanism these axioms on this domain? With an `objective`: at which best value?

    The axioms are taken to ignore the `ignored` names. Built-in ones do, and for a user's it must
    be observed before an answer is given.
    """

    def __init__(
        self,
        domain: ProfileDomain,
        axioms: Sequence[Axiom],
        whole: bool = False,
        objective: Objective | None = None,
        ignored: Sides = BOTH,
        like: "Question | None" = None,
    ) -> None:
        self.domain, self.axioms, self.whole = domain, tuple(axioms), whole
        self.objective, self.ignored = objective, ignored
        self.balanced = domain.balanced or balanced in axioms
        taken_for_granted = [balanced] * domain.balanced + [ir] * domain.allowed.outside_option
        self._granted = [axiom for axiom in taken_for_granted if axiom not in axioms]
        self._demanding = [
            next((axiom.name for axiom in axioms if axiom.relation is relation), None)
            for relation in (AGENT_RENAMING, HOUSE_RENAMING)
        ]
        self.demanded = Sides(*map(bool, self._demanding))  # by anonymity and neutrality

        self._clauses: dict[Axiom, AxiomClauses] = like._clauses if like else {}
        every = [
            self._clauses_of(axiom)
            for axiom in (*self._granted, *axioms)
            if axiom.relation not in (AGENT_RENAMING, HOUSE_RENAMING)
        ]
        self.of_outcomes = [each for each in every if each.axiom.relation is None]
        self.of_links = [each for each in every if each.axiom.relation]
        self.given = [each for each in every if each.axiom.given]
        self._symmetry = cache(partial(Symmetry, domain))
        # Unlisted facts of these axioms that some solution has broken, for later problems.
        self.learnt: dict[Profile, list[Fact]] = {}
        self._beyond: dict[Sides, list[Renaming]] = {}

    def __reduce__(self) -> tuple[object, ...]:
        return Question, (self.domain, self.axioms, self.whole, self.objective, self.ignored)

    def with_axioms(self, axioms: Sequence[Axiom], ignored: Sides | None = None) -> "Question":
        """The same question about some of the axioms, with no representatives chosen yet."""
        ignored = self.ignored if ignored is None else ignored
        return Question(self.domain, axioms, self.whole, self.objective, ignored, like=self)

    @cached_property
    def symmetry(self) -> Symmetry:
        """The renamings under which lemmas hold."""
        return self._symmetry(self.ignored)

    def table_symmetry(self, sides: Sides) -> Symmetry:
        """The renamings for a table: these and the demanded ones, as far as names are ignored."""
        return self._symmetry((sides | self.demanded) & self.ignored)

    def table_symmetries(self) -> list[Symmetry]:
        """All that differ, those of the shortest tables first."""
        by_order = {each.order: each for each in map(self.table_symmetry, reversed(SIDES))}
        return [by_order[order] for order in sorted(by_order, reverse=True)]

    @cached_property
    def supply(self) -> list[Fact]:
        return list(supply_facts(self.domain.market))

    @cached_property
    def totals(self) -> list[Fact]:
        """If totals are fixed, two facts for each agent: at least, then at most."""
        facts = balanced.facts(self.domain.market) if self.balanced else ()
        return [fact._replace(grounds=()) if self.domain.balanced else fact for fact in facts]

    def outcome_facts(self, profile: Profile) -> Iterator[Fact]:
        """The listed facts about one outcome, besides the supply and the totals."""
        for each in self.of_outcomes:
            if each.axiom is balanced:
                continue
            facts = each.at(profile, self.balanced)
            is_granted = each.axiom in self._granted
            yield from (fact._replace(grounds=()) for fact in facts) if is_granted else facts

    def facts_with_itself(self, profile: Profile) -> Iterator[Fact]:
        """Those between an outcome and itself, where a relation leads back to the profile."""
        for renaming in self._demanded.stabiliser(profile) if any(self.demanded) else ():
            yield from self.renaming_facts(renaming)
        yield from self.link_facts(profile, profile)

    def link_facts(self, profile: Profile, other: Profile) -> list[Fact]:
        """Those about the outcomes at two profiles, other than by renaming."""
        return [fact for each in self.of_links for fact in each.between(profile, other)]

    def depends_on_own_rankings(self, profile: Profile, other: Profile) -> bool:
        """Whether one agent's two rankings decide the link's facts, however the others rank."""
        if (liar := sole_liar(profile, other)) is None:
            return False
        misreport = liar, profile[liar], other[liar]
        return all(each.of_own_rankings(misreport) is not None for each in self.of_links)

    def steps(self, profile: Profile) -> Iterator[Profile]:
        """The profiles in which one agent's ranking is one step from that here."""
        return MISREPORT.reports(profile, partial(self.domain.steps, profile))

    def neighbours(self, profile: Profile) -> Iterable[Profile]:
        """The profiles that are linked from the outset. Others are, once they prove to matter."""
        is_small = self.domain.ranking_count <= _MOST_RANKINGS_TO_LINK_AT_ONCE
        near = MISREPORT.reports(profile, self.domain.choices) if is_small else self.steps(profile)
        return dict.fromkeys(chain(near, self.few_related(profile)))

    def few_related(self, profile: Profile) -> Iterator[Profile]:
        """The others that users' relations list, unless they list many."""
        most = _MOST_NEIGHBOURS_BY_A_RELATION
        for each in self.of_links:
            if each.axiom.relation and each.axiom.relation.given:
                listed = list(islice(each.related(profile), most + 1))
                yield from (other for other in listed if other != profile and len(listed) <= most)

    def renamed(self, profile: Profile, beyond: Symmetry) -> Iterator[tuple[Renaming, Profile]]:
        """The demanded renamings that stay in the domain and are not among those of `beyond`."""
        if beyond.sides not in self._beyond:
            common = self._symmetry(beyond.sides & self.demanded)
            inside = {*common.of_agents(), *common.of_houses()}
            every = *self._demanded.of_agents(), *self._demanded.of_houses()
            self._beyond[beyond.sides] = [each for each in every if each not in inside]
        for renaming in self._beyond[beyond.sides]:
            if (other := renaming.profile(profile)) in self.domain:
                yield renaming, other

    def renaming_facts(self, renaming: Renaming) -> Iterator[Fact]:
        sides = zip(self._demanding, renaming, self.symmetry.identity, strict=True)
        grounds = [axiom for axiom, new, old in sides if axiom and new != old]
        return renaming_facts(self.domain.market, renaming, grounds)

    @cached_property
    def has_stray_renamings(self) -> bool:
        """Whether a demanded renaming leads some profiles out of the domain."""
        return self._demanded.order > self._symmetry(self.demanded).order

    @cached_property
    def _demanded(self) -> Symmetry:
        return Symmetry(self.domain, self.demanded, within_domain=False)

    def _clauses_of(self, axiom: Axiom) -> AxiomClauses:
        if axiom not in self._clauses:
            meant = axiom.with_outside_option() if self.domain.allowed.outside_option else axiom
            if self.objective:
                meant = meant.with_parameters({self.objective.parameter: None})
            self._clauses[axiom] = AxiomClauses(meant, self.domain)
        return self._clauses[axiom]
