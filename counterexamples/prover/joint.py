"""One z3 problem over many profiles, for what lemmas leave open.

Each profile gets an unknown assignment, and the axioms of misreports link those that differ in one
agent's ranking.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress

from checkers.existence.problem import Problem
from checkers.existence.refutation import Refutation
from checkers.language.facts import Fact
from counterexamples.existence import MOST_UNKNOWNS
from counterexamples.prover.lemmas.claims import Argument, Claim
from counterexamples.prover.lemmas.derivation import NoArgumentError
from counterexamples.prover.lemmas.handover import Handover
from counterexamples.prover.lemmas.search import LemmaSearch
from counterexamples.prover.profiles.domain import Profile, changed
from counterexamples.prover.profiles.question import Question
from fttc_exact import deadline


class JointProblem:
    """`known` gives the lemmas about a profile, as facts."""

    def __init__(
        self, question: Question, known: Callable[[Profile], Iterable[Fact]] = lambda profile: ()
    ) -> None:
        self._question, self._known = question, known
        self.problem = Problem(question.axioms, question.whole, question.balanced)
        self.profiles: list[Profile] = []
        self.number: dict[Profile, int] = {}
        self._alike: dict[object, list[int]] = {}

    def add(self, profiles: Sequence[Profile]) -> None:
        """If time runs out, the profiles added so far are whole."""
        new, market = [p for p in profiles if p not in self.number], self._question.domain.market
        cells, most = len(market.agents) * len(market.houses), 10 * MOST_UNKNOWNS
        if (len(self.profiles) + len(new)) * cells > most:
            raise deadline.LimitReachedError(f"the search stops at {most:,} unknowns")
        for profile in new:
            deadline.check_time()
            with deadline.grace(0.5):
                self._add(profile)

    def conflict(self, among: Collection[int] | None = None) -> set[int] | None:
        """Profiles on which the axioms cannot all hold, if there are any."""
        if self.problem.solve(range(len(self.profiles)) if among is None else among) is not None:
            return None
        return self.problem.conflicting_profiles()

    def fewest(self, conflict: set[int]) -> list[Profile]:
        """The profiles of a smaller conflict, as far as a third of the time left finds one."""
        profiles = [self.profiles[k] for k in sorted(conflict)]
        with suppress(deadline.OutOfTimeError), deadline.time_limit(deadline.seconds_left() / 3):
            small = JointProblem(self._question, self._known)  # z3 is slow beside unused clauses
            small.add(profiles)
            conflict = set(range(len(profiles)))
            for number in sorted(conflict, reverse=True):
                if number in conflict:
                    conflict = small.conflict(conflict - {number}) or conflict
                    profiles = [small.profiles[k] for k in sorted(conflict)]
        return profiles

    def refutation(self, profiles: Sequence[Profile]) -> Refutation:
        """For profiles that are known to conflict."""
        self.add(profiles)
        self.conflict([self.number[profile] for profile in profiles])
        return self.problem.refutation()

    def _add(self, profile: Profile) -> None:
        question, problem = self._question, self.problem
        new = self.number[profile] = len(self.profiles)
        self.profiles.append(profile)
        problem.add_market(question.domain.market_at(profile))
        problem.add_facts(question.totals if question.domain.balanced else (), new)
        problem.add_facts(self._known(profile), new)
        for agent in range(len(profile)) if question.of_misreports else ():
            alike = self._alike.setdefault(changed(profile, agent, ()), [])
            for old in alike:
                for true, told in (old, new), (new, old):
                    stated = self.profiles[told][agent]
                    facts = question.misreport_facts(self.profiles[true], agent, stated)
                    problem.add_facts(facts, true, told)
            alike.append(new)
        if symmetry := question.demanded_symmetry:
            problem.add_facts(question.evenness_facts(profile), new, new)
            standing, there = symmetry.stands_for(profile)
            alike = self._alike.setdefault(standing, [])
            for old in alike[:1]:
                back = symmetry.stands_for(self.profiles[old])[1].inverse()
                problem.add_facts(question.renaming_facts(there.then(back)), new, old)
            alike.append(new)


def argued_jointly(search: LemmaSearch, claim: Claim) -> Argument:
    """The argument for a claim from its block of profiles, and the lemmas known before it."""
    context, here = search.context, claim.visit.profile
    handover = Handover(search, before=claim.visit.number)
    joint = JointProblem(context.question, handover.known)
    joint.add([here, *(each for each in claim.visit.block if each != here)])
    denial = None if claim.slot is None else context.denial(claim.slot, claim.bound)
    joint.problem.add_facts([denial] if denial else (), 0)
    if joint.conflict() is None:
        raise NoArgumentError
    return handover.argument(joint.problem.refutation(), joint.profiles, denial)
