"""Some axioms on a domain, and the facts that they give at each profile and between two."""

from collections.abc import Iterator, Sequence
from functools import cache, cached_property, partial

from checkers.axioms.balanced import balanced
from checkers.language.axiom import Axiom, Subject
from checkers.language.facts import Fact, supply_facts
from counterexamples.prover.profiles.domain import Domain, Profile, Ranks
from counterexamples.prover.profiles.renaming import Renaming, Symmetry, renaming_facts
from fttc_exact import Assignment


class Question:
    """Has any mechanism these axioms on this domain?"""

    def __init__(
        self, domain: Domain, axioms: Sequence[Axiom], whole: bool = False, renames: bool = True
    ) -> None:
        self.domain, self.axioms, self.whole = domain, tuple(axioms), whole
        self.balanced = domain.balanced or balanced in axioms
        self.of_outcomes = self._about(Subject.ASSIGNMENT)
        if domain.balanced and balanced not in axioms:
            self.of_outcomes.insert(0, balanced)
        self.of_misreports = self._about(Subject.MISREPORT)
        self._of_names = self._about(Subject.AGENT_NAMES), self._about(Subject.HOUSE_NAMES)
        self.ignores_names = renames and all(axiom.ignores_names for axiom in axioms)
        # A table shows that names do not matter by renaming, which a user's axiom may forbid.
        self.can_be_tabulated = self.ignores_names or not any(self._of_names)
        # A built-in axiom of misreports speaks only of the agent's two rankings.
        self.only_own_rankings_matter = not any(axiom.given for axiom in self.of_misreports)
        self._misreport_facts: dict[tuple[int, Ranks, Ranks], list[Fact]] = {}
        self._symmetry = cache(partial(Symmetry, domain))

    def with_axioms(self, axioms: Sequence[Axiom]) -> "Question":
        """The same question about some of the axioms, with no profiles chosen yet."""
        return Question(self.domain, axioms, self.whole, self.ignores_names)

    @cached_property
    def symmetry(self) -> Symmetry:
        """The renamings under which lemmas hold."""
        return self._symmetry(self.ignores_names, self.ignores_names)

    def symmetry_with(self, agents: bool, houses: bool) -> Symmetry:
        """The renamings for a table: these where they are allowed, and those that are demanded."""
        wanted = zip((agents, houses), self._of_names, strict=True)
        return self._symmetry(
            *((side and self.ignores_names) or bool(must) for side, must in wanted)
        )

    @cached_property
    def demanded_symmetry(self) -> Symmetry | None:
        """The renamings that the mechanism itself must respect, if any."""
        agents, houses = map(bool, self._of_names)
        return self._symmetry(agents, houses, within_domain=False) if agents or houses else None

    @cached_property
    def stray_renamings(self) -> list[Renaming]:
        """Demanded ones that do not keep the domain. They bind the profiles that stay in it."""
        if self.demanded_symmetry is None:
            return []
        keeping = set(self.symmetry_with(False, False).of_houses())
        return [each for each in self.demanded_symmetry.of_houses() if each not in keeping]

    def strays_from(self, profile: Profile) -> Iterator[tuple[Renaming, Profile]]:
        """Those that turn this profile into another of the domain, each with that one."""
        for renaming in self.stray_renamings:
            if (other := renaming.profile(profile)) in self.domain:
                yield renaming, other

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
        market = self.domain.market_at(profile)
        for axiom in self.of_outcomes:
            if axiom is not balanced:
                yield from axiom.facts(market, self.balanced)

    def evenness_facts(self, profile: Profile) -> Iterator[Fact]:
        """Those between the outcome and itself, where a demanded renaming keeps the profile."""
        for renaming in self.demanded_symmetry.keeping(profile) if self.demanded_symmetry else ():
            yield from self.renaming_facts(renaming)

    def misreport_facts(self, profile: Profile, agent: int, stated: Ranks) -> list[Fact]:
        key = agent, profile[agent], stated
        if (facts := self._misreport_facts.get(key)) is None:
            market, told = self.domain.market_at(profile), self.domain.preference(stated)
            facts = [
                fact
                for axiom in self.of_misreports
                for fact in axiom.misreport_facts(market, market.agents[agent], told)
            ]
            if self.only_own_rankings_matter:
                self._misreport_facts[key] = facts
        return facts

    def forbids(
        self, profile: Profile, x: Assignment, agent: int, stated: Ranks, y: Assignment
    ) -> bool:
        """Whether an axiom rules out x at a profile together with y after a misreport."""
        market, told = self.domain.market_at(profile), self.domain.preference(stated)
        link = market, x, market.agents[agent], told, y
        return any(axiom.broken_by_misreport(*link) for axiom in self.of_misreports)

    @cached_property
    def only_own_rows_matter(self) -> bool:
        """Whether the axioms of misreports compare nothing but the agent's own two rows."""
        start, first = self.domain.start, self.domain.market.agents[0]
        facts = (f for r in self.domain.rankings() for f in self.misreport_facts(start, 0, r))
        agents = {v[1] for fact in facts for option in fact.options for v in option.form if v}
        return self.only_own_rankings_matter and agents <= {first}

    def renaming_facts(self, renaming: Renaming) -> Iterator[Fact]:
        sides = zip(self._of_names, renaming, self.symmetry.identity, strict=True)
        grounds = [axioms[0].name for axioms, new, old in sides if new != old]
        return renaming_facts(self.domain.market, renaming, grounds)

    def _about(self, subject: Subject) -> list[Axiom]:
        return [axiom for axiom in self.axioms if axiom.subject is subject]
