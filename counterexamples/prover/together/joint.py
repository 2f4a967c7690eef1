"""An encoding as one problem for z3, which decides it exactly, cases and all.

z3 proposes outcomes. The clauses that they break and that were not listed, such as a cycle of
trades or a group's misreport, are added, until there are none or no outcomes are left.
"""

from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from itertools import combinations

from checkers.existence.refutation import Placed, Refutation
from counterexamples.prover.profiles.domain import Profile
from counterexamples.prover.profiles.question import Question
from counterexamples.prover.profiles.renaming import NEITHER, Symmetry
from counterexamples.prover.together.encoding import Encoding, Lemmas, Solution, Wish
from counterexamples.prover.work import OutOfWorkError, Steps, finish

_EFFORT_IN_A_UNIT_OF_WORK = 500
_FIRST_EFFORT = 2_000_000
_MOST_EFFORT = 2**31
_WORK_FOR_DROPPING = 100_000


class JointProblem:
    """With no symmetry, no solution means that no mechanism has the axioms on the members.

    With one, it means only that none of them respects the renamings. `explains` lets it say which
    members are at fault, and solve for some of them, which makes z3 slower.
    """

    def __init__(
        self,
        question: Question,
        symmetry: Symmetry | None = None,
        known: Lemmas | None = None,
        explains: bool = False,
    ) -> None:
        from checkers.existence.problem import Learner  # loads z3
        from checkers.existence.z3_clauses import ClauseSolver

        self.encoding = Encoding(question, symmetry or Symmetry(question.domain, NEITHER), known)
        self._question, self._explains, self._has_lemmas = question, explains, known is not None
        self._axioms = [each.axiom for each in question.of_outcomes]
        self._learner = Learner(self._axioms, question.whole)
        self._solver, self._loaded = ClauseSolver(), 0
        self._switches: dict[int, int] = {}  # the encoding's clause behind each

    def add(self, profiles: Iterable[Profile]) -> Steps["JointProblem"]:
        for profile in profiles:
            if profile not in self.encoding.members:
                yield from self.encoding.add([profile])
                self.encoding.require(self._question.learnt.get(profile, ()), profile)
                if self._has_lemmas:
                    self._rule_out_swaps(profile)
        return self

    def solve(
        self, wish: Wish | None = None, among: Collection[Profile] | None = None
    ) -> Steps[Solution | None]:
        """Outcomes that have every axiom, at the members or at those `among` them."""
        encoding = self.encoding
        wished = [encoding.clause(wish.fact, encoding.number(wish.profile))] if wish else []
        wishes = list(map(self._solver.add, wished))
        while (yield from self._satisfiable(wishes, among)):
            solution, stated = encoding.solution(self._solver.solution()), len(encoding.clauses)
            yield from encoding.link_offenders(solution, among)
            for profile in encoding.members if among is None else among:
                market, x = self._question.domain.market_at(profile), solution.outcomes[profile]
                learnt = self._learner.broken(encoding.number(profile), market, x)
                encoding.require(learnt, profile)
                self._question.learnt.setdefault(profile, []).extend(learnt)
                yield 1
            if len(encoding.clauses) == stated:
                return solution
        return None

    def conflict(self) -> list[Profile]:
        """Members that were enough for the last `solve` to find nothing, if it `explains`."""
        numbers = {number for placed in self._conflicting_facts() for number in placed.profiles}
        return [self.encoding.profiles[number] for number in sorted(numbers)]

    def refutation(self, wish: Wish | None) -> Refutation:
        """Why the last `solve` found nothing, if it `explains`, in the encoding's numbers."""
        from checkers.existence.problem import Problem

        facts = self._conflicting_facts()
        facts += [Placed(wish.fact, self.encoding.number(wish.profile))] if wish else []
        exact = Problem((), whole=False)
        for placed in facts:
            exact.add_facts([placed.fact], placed.profile, placed.other)
        exact.solve({number for placed in facts for number in placed.profiles})
        return exact.refutation()

    def _conflicting_facts(self) -> list[Placed]:
        switches = self._switches
        return [self.encoding.facts[switches[k]] for k in self._solver.conflict() if k in switches]

    def _satisfiable(self, wishes: list[int], among: Collection[Profile] | None) -> Steps[bool]:
        encoding, solver = self.encoding, self._solver
        for k in range(self._loaded, len(encoding.clauses)):
            if self._explains:
                self._switches[solver.add(encoding.clauses[k])] = k
            else:
                solver.require(encoding.clauses[k])
        self._loaded = len(encoding.clauses)
        inside = set(map(encoding.number, encoding.members if among is None else among))
        on = [s for s, k in self._switches.items() if inside.issuperset(encoding.facts[k].profiles)]
        answer, effort = None, _FIRST_EFFORT
        while answer is None:
            before = solver.effort_spent()
            answer = solver.solve_within(on + wishes, effort)
            yield 1 + (solver.effort_spent() - before) / _EFFORT_IN_A_UNIT_OF_WORK
            effort = min(2 * effort, _MOST_EFFORT)
        return answer

    def _rule_out_swaps(self, profile: Profile) -> None:
        """The unlisted clauses about two open cells, which z3 would be slow to meet one by one."""
        learners = [axiom.learn_from_support for axiom in self._axioms if axiom.learn_from_support]
        market, meaning = self._question.domain.market_at(profile), self.encoding.members[profile]
        possible = [cell for cell, form in meaning.items() if any(form.values())]
        for learn in learners:
            for one, other in combinations(possible, 2):
                if one[0] != other[0] and one[1] != other[1]:
                    self.encoding.require(learn(market, [one, other]), profile)


def fewest_profiles(
    question: Question, profiles: Sequence[Profile], known: Lemmas | None, wish: Wish | None = None
) -> list[Profile]:
    """Some of these profiles, which conflict, as few as a fixed amount of work finds."""
    kept = [wish.profile] if wish else []
    fewest = list(dict.fromkeys([*kept, *profiles]))

    def drop() -> Steps[None]:
        # z3 is slow beside unused clauses, so the problem is made afresh.
        problem = yield from JointProblem(question, known=known, explains=True).add(fewest)
        for profile in reversed(fewest.copy()):
            others = [each for each in fewest if each != profile]
            can_go = profile in fewest and profile not in kept and others
            if can_go and not (yield from problem.solve(wish, others)):
                fewest[:] = dict.fromkeys([*kept, *problem.conflict()])

    with suppress(OutOfWorkError):
        finish(drop(), _WORK_FOR_DROPPING)
    return fewest


def refutation_on(
    question: Question, profiles: Sequence[Profile], known: Lemmas | None, wish: Wish | None = None
) -> tuple[Refutation, list[Profile]] | None:
    """The proof that these profiles conflict, with the profile that each of its numbers means."""
    unsettled = (lambda profile: known(profile)._replace(settled={})) if known else None
    problem = finish(JointProblem(question, known=unsettled, explains=True).add(profiles))
    if finish(problem.solve(wish)):
        return None
    return problem.refutation(wish), problem.encoding.profiles
