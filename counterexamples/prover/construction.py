"""Asks z3 for a mechanism that respects some renamings: one unknown assignment for each class.

Finding none proves nothing, unless the axioms demand those renamings.
"""

from collections.abc import Callable, Iterable

from checkers.existence.problem import Problem
from checkers.existence.refutation import Placed
from checkers.language.facts import Fact
from checkers.language.linear import Inequality, Variable
from counterexamples.prover.profiles.domain import Profile, Ranks, changed
from counterexamples.prover.profiles.question import Question
from counterexamples.prover.profiles.renaming import Renaming, Symmetry, renaming_facts
from counterexamples.prover.tables import Offence, Table, classes, tabulate
from fttc_exact.deadline import LimitReachedError

_MOST_RANKINGS_TO_LINK_AT_ONCE = 13


class Construction:
    """`known` gives the lemmas about a profile, as facts."""

    def __init__(
        self, question: Question, symmetry: Symmetry, known: Callable[[Profile], Iterable[Fact]]
    ) -> None:
        self._question, self._symmetry, domain = question, symmetry, question.domain
        self._problem = problem = Problem(question.axioms, question.whole, question.balanced)
        self.number = {p: problem.add_market(domain.market_at(p)) for p in classes(symmetry)}
        far = len(domain.rankings()) <= _MOST_RANKINGS_TO_LINK_AT_ONCE
        for profile, number in self.number.items():
            problem.add_facts([*question.totals, *known(profile)], number)
            for renaming in symmetry.keeping(profile):
                problem.add_facts(renaming_facts(domain.market, renaming, ()), number, number)
            for renaming, other in question.strays_from(profile):
                standing, onward = symmetry.stands_for(other)
                same = renaming_facts(domain.market, renaming.then(onward), ())
                problem.add_facts(same, number, self.number[standing])
            for agent, truth in enumerate(profile):
                for stated in domain.rankings() if far else domain.nearby(truth):
                    if stated != truth:
                        self._link(profile, agent, stated)

    def table(self, wish: tuple[Fact, Profile] | None = None) -> Table | None:
        """A mechanism with the axioms, whose outcome at a profile also has the wished fact."""
        also = [self._placed(*wish)] if wish else []
        while outcomes := self._problem.solve(self.number.values(), also):
            found = {profile: outcomes[number] for profile, number in self.number.items()}
            table = tabulate(self._question, self._symmetry, found.__getitem__)
            if not isinstance(table, Offence):
                return table
            if table.agent is None:
                raise LimitReachedError("an outcome that z3 found could not be certified")
            standing, renaming = self._symmetry.stands_for(table.profile)
            there = renaming.profile(changed(table.profile, table.agent, table.stated))
            self._link(standing, renaming.agents[table.agent], there[renaming.agents[table.agent]])
        return None

    def _placed(self, fact: Fact, profile: Profile) -> Placed:
        standing, renaming = self._symmetry.stands_for(profile)
        return Placed(self._renamed(fact, renaming, outcome=0), self.number[standing])

    def _link(self, profile: Profile, agent: int, stated: Ranks) -> None:
        standing, renaming = self._symmetry.stands_for(changed(profile, agent, stated))
        facts = self._question.misreport_facts(profile, agent, stated)
        renamed = (self._renamed(fact, renaming, outcome=1) for fact in facts)
        self._problem.add_facts(renamed, self.number[profile], self.number[standing])

    def _renamed(self, fact: Fact, renaming: Renaming, outcome: int) -> Fact:
        """The fact with one of its outcomes read off the entry that stands for it."""
        market = self._question.domain.market
        agents = {i: market.agents[k] for i, k in zip(market.agents, renaming.agents, strict=True)}
        houses = {h: market.houses[k] for h, k in zip(market.houses, renaming.houses, strict=True)}

        def moved(v: Variable | None) -> Variable | None:
            return (outcome, agents[v[1]], houses[v[2]]) if v and v[0] == outcome else v

        forms = (({moved(v): f for v, f in form.items()}, strict) for form, strict in fact.options)
        return fact._replace(options=tuple(Inequality(*each) for each in forms))
