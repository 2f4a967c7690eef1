"""A parameter's best value.

The clauses without cases give a bound, and if they are all, a mechanism that reaches it. Otherwise
z3 finds a mechanism, a linear program finds the best value in that mechanism's cases, and z3 is
asked for a better one, until there is none.
"""

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from checkers.language.linear import Inequality
from counterexamples.prover.conclusions import Optimum, Proved
from counterexamples.prover.profiles.domain import Profile
from counterexamples.prover.profiles.objective import Objective
from counterexamples.prover.profiles.proof import Proof
from counterexamples.prover.strategies.attempt import Attempt, Outcome
from counterexamples.prover.strategies.examples import examples
from counterexamples.prover.strategies.proofs import ending_in, from_conflict
from counterexamples.prover.strategies.whole_domain import (
    averaged_proof,
    certified,
    relaxation,
    symmetries_and_none,
    table_of,
    whole_problem,
)
from counterexamples.prover.tables import MechanismTable, can_list
from counterexamples.prover.together.encoding import Encoding, Solution, Wish
from counterexamples.prover.together.joint import JointProblem, fewest_profiles, refutation_on
from counterexamples.prover.together.linear import LinearProgram
from counterexamples.prover.work import Steps
from fttc_exact import Assignment, InputError
from fttc_exact.deadline import LimitReachedError
from fttc_exact.errors import quoted
from fttc_exact.model.amounts import format_amount


class _Best(NamedTuple):
    """The best value so far. With `limits`, the table's mixtures with them only approach it."""

    value: Fraction
    table: MechanismTable
    limits: Mapping[Profile, Assignment] | None = None


def by_optimising(attempt: Attempt) -> Outcome:
    question, objective = attempt.question, attempt.question.objective
    assert objective
    if not can_list(question, question.symmetry):
        raise LimitReachedError("a mechanism on this domain would have too long a table")
    encoding, program = yield from relaxation(attempt)
    if not any(placed.fact.parameters() for placed in encoding.facts):
        raise InputError(
            f"no clause of these axioms has the parameter {quoted(objective.parameter)}"
        )
    if (solution := program.solution()) is None:
        if proof := averaged_proof(attempt, encoding, program):
            return Proved(proof)
        return (yield from _Ascent(attempt, objective).climb())
    assert solution.value is not None
    bound = solution.value
    wish = Wish(objective.better(bound), question.domain.start)
    if (proof := averaged_proof(attempt, encoding, program, wish)) is None:
        return (yield from _Ascent(attempt, objective).climb())
    attempt.covered["bound"] = f"no mechanism does better than {_named(objective, bound)}"
    for example in examples(attempt, bound):
        if found := (yield from example):
            return Optimum(bound, found.table, proof, found.mechanism)
    if table := (yield from table_of(encoding, solution)):
        return Optimum(bound, table, proof)
    return (yield from _Ascent(attempt, objective, (bound, proof)).climb())


class _Ascent:
    """Raises the value case by case. `ceiling` is a value, with a proof that none is better."""

    def __init__(
        self, attempt: Attempt, objective: Objective, ceiling: tuple[Fraction, Proof] | None = None
    ) -> None:
        self._attempt, self._objective, self._ceiling = attempt, objective, ceiling
        self._best: _Best | None = None

    def climb(self) -> Outcome:
        attempt = self._attempt
        for symmetry in symmetries_and_none(attempt):
            problem = yield from whole_problem(attempt, symmetry)
            if self._ceiling and (
                solution := (yield from problem.solve(self._wish(self._ceiling[0], False)))
            ):
                return Optimum(
                    self._ceiling[0], (yield from certified(problem, solution)), self._ceiling[1]
                )
            while solution := (yield from problem.solve(self._improvement())):
                self._best = best = yield from self._best_near(problem, solution)
                verb = "approach" if best.limits else "reach"
                attempt.covered["best"] = f"mechanisms {verb} {_named(self._objective, best.value)}"
            if symmetry.order == 1:
                return self._conclusion(problem.conflict())
        return None

    def _improvement(self) -> Wish | None:
        return self._best and self._wish(self._best.value, strictly=self._best.limits is None)

    def _wish(self, value: Fraction, strictly: bool) -> Wish:
        return Wish(self._objective.better(value, strictly), self._attempt.question.domain.start)

    def _best_near(self, problem: JointProblem, solution: Solution) -> Steps[_Best]:
        """The best of the mechanisms that take the same option of each clause as this one."""
        encoding = problem.encoding
        while True:
            program = LinearProgram(encoding, _cases_of(encoding, solution))
            if program.is_unbounded and encoding.is_fully_linked:
                raise LimitReachedError(
                    f"{self._objective.parameter} has no best value: it is unbounded"
                )
            limit = program.solution()
            if limit and limit.value is not None:
                as_good = self._wish(limit.value, strictly=False)
                if reached := (yield from problem.solve(as_good)):
                    solution, limit = reached, None
            if encoding.is_fully_linked or not (limit or program.is_unbounded):
                break
            yield from encoding.link_all()
        table = yield from certified(problem, solution)
        assert solution.value is not None
        if limit and limit.value is not None and _approaches(encoding, solution, limit):
            return _Best(limit.value, table, limit.outcomes)
        return _Best(solution.value, table)

    def _conclusion(self, conflict: list[Profile]) -> Optimum | Proved | None:
        attempt, best, wish = self._attempt, self._best, self._improvement()
        if best is None:
            return from_conflict(attempt, conflict, uses_lemmas=True)
        profiles = fewest_profiles(attempt.question, conflict, attempt.known, wish)
        found = refutation_on(attempt.question, profiles, attempt.known, wish)
        return found and Optimum(
            best.value, best.table, ending_in(attempt, *found), None, best.limits
        )


def _cases_of(encoding: Encoding, solution: Solution) -> dict[int, Inequality]:
    """An option of each clause that the solution has. Under efficiency, zeros stay zero too."""
    amounts = solution.amounts
    cases = [
        next(
            option
            for option in sorted(clause, key=lambda o: o.strict)
            if option.holds(lambda v: amounts.get(v, 0))
        )
        for clause in encoding.clauses
    ]
    if any(each.axiom.learn_from_support for each in encoding.question.of_outcomes):
        unknowns = (
            v for cells in encoding.members.values() for form in cells.values() for v in form
        )
        cases += (Inequality({v: -1}) for v in dict.fromkeys(unknowns) if v and not amounts.get(v))
    return dict(enumerate(cases))


def _approaches(encoding: Encoding, solution: Solution, limit: Solution) -> bool:
    """Whether every mixture of the two has the axioms, short of the limit itself."""
    question = encoding.question
    if question.whole:
        return False
    if any(a.searches or (a.learn and not a.learn_from_support) for a in question.axioms):
        raise LimitReachedError(
            "the best value seems not to be reached, which these axioms cannot certify"
        )
    cases = _cases_of(encoding, solution).values()
    return min(limit.amounts.values(), default=0) >= 0 and all(
        case._replace(strict=False).holds(lambda v: limit.amounts.get(v, 0)) for case in cases
    )


def _named(objective: Objective, value: Fraction) -> str:
    return f"{objective.parameter} = {format_amount(value)}"
