"""What is tried on all profiles at once, within the bounds that lemmas have left."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import islice

from counterexamples.prover.conclusions import Possible, Proved
from counterexamples.prover.lemmas.quantities import exact
from counterexamples.prover.offences import LinkCheck
from counterexamples.prover.profiles.domain import Profile
from counterexamples.prover.profiles.proof import Proof
from counterexamples.prover.profiles.renaming import NEITHER, Symmetry
from counterexamples.prover.strategies.attempt import Attempt, Outcome
from counterexamples.prover.strategies.proofs import ending_in, from_conflict
from counterexamples.prover.strategies.targets import as_answer
from counterexamples.prover.tables import MechanismTable, can_list, representatives, tabulate
from counterexamples.prover.together.encoding import Encoding, Solution, Wish
from counterexamples.prover.together.joint import JointProblem
from counterexamples.prover.together.linear import LinearProgram
from counterexamples.prover.work import Steps
from fttc_exact import Assignment
from fttc_exact.deadline import LimitReachedError

_UNLINKED_PROFILES_AT_ONCE = 8
_ENTRIES_IN_A_UNIT_OF_WORK = 500  # of a program's rows times its profiles


def by_settled_outcomes(attempt: Attempt) -> Outcome:
    """If lemmas leave one outcome at every profile, that is a table or it breaks some link."""
    question, search = attempt.question, attempt.search
    if not search or len(search.settled) < len(search.visits):
        return None

    def outcome(profile: Profile) -> Assignment:
        lows, _ = search.context.quantities.lows_and_highs(search.bounds(profile))
        return question.domain.market.assignment([list(map(exact, row)) for row in lows.tolist()])

    links = LinkCheck(question, question.symmetry, cache(outcome))
    for profile in search.visits:
        if offence := next(links.offences(profile), None):
            return from_conflict(attempt, [offence.profile, offence.other], uses_lemmas=True)
        yield links.take_work()
    if can_list(question, question.symmetry) and (
        table := (yield from tabulate(question, question.symmetry, outcome))
    ):
        return (yield from as_answer(attempt, Possible(table)))
    return None


def by_linear_program(attempt: Attempt) -> Outcome:
    """The clauses without cases decide, unless their solution breaks one that has cases."""
    encoding, program = yield from relaxation(attempt)
    if (solution := program.solution()) is None:
        proof = averaged_proof(attempt, encoding, program)
        return Proved(proof) if proof else None
    if table := (yield from table_of(encoding, solution)):
        return (yield from as_answer(attempt, Possible(table)))
    return None


def by_z3(attempt: Attempt) -> Outcome:
    """A table that respects all renamings, or fewer. With none, finding no table is a proof."""
    question = attempt.question
    for symmetry in symmetries_and_none(attempt):
        outcomes: dict[Profile, Assignment] = {}
        for part in _unlinked_parts(attempt, symmetry):
            problem = JointProblem(question, symmetry, attempt.known, explains=symmetry.order == 1)
            if (solution := (yield from (yield from problem.add(part)).solve())) is None:
                break
            outcomes |= solution.outcomes
        else:
            table = yield from certified(problem, Solution(outcomes, None, {}))
            return (yield from as_answer(attempt, Possible(table)))
        if symmetry.order == 1:
            return from_conflict(attempt, problem.conflict() or part[:1], uses_lemmas=True)
        names = " and ".join(symmetry.sides.names())
        attempt.covered.setdefault(
            "z3", f"no mechanism that ignores the names of {names} has the axioms"
        )
    return None


def _unlinked_parts(attempt: Attempt, symmetry: Symmetry) -> Iterator[list[Profile]]:
    """The representatives: all at once, or a few at a time if no axiom links two of them."""
    waiting = representatives(attempt.question, symmetry)
    while part := list(islice(waiting, None if attempt.is_linked else _UNLINKED_PROFILES_AT_ONCE)):
        yield part


def relaxation(attempt: Attempt) -> Steps[tuple[Encoding, LinearProgram]]:
    """The linear program of the whole domain, with every link that its solutions would break."""
    question, known = attempt.question, attempt.known
    unsettled = (lambda profile: known(profile)._replace(settled={})) if known else None
    encoding = Encoding(question, question.symmetry, unsettled)
    yield from encoding.add(representatives(question, question.symmetry))
    while True:
        yield len(encoding.clauses) * len(encoding.members) / _ENTRIES_IN_A_UNIT_OF_WORK
        program, stated = LinearProgram.without_cases(encoding), len(encoding.facts)
        if solution := program.solution():
            yield from encoding.link_offenders(solution)
        if not any(len(placed.fact.options) == 1 for placed in encoding.facts[stated:]):
            return encoding, program


def averaged_proof(
    attempt: Attempt, encoding: Encoding, program: LinearProgram, wish: Wish | None = None
) -> Proof | None:
    if (refutation := program.refutation(wish)) is None:
        return None
    averaged = any(p.fact.kind == "renaming" and not p.fact.grounds for p in refutation.facts)
    return replace(ending_in(attempt, refutation, encoding.profiles), averaged=averaged)


def symmetries_and_none(attempt: Attempt) -> list[Symmetry]:
    """Those of tables, and at last none at all, which alone can prove that there is no table."""
    symmetries = attempt.symmetries()
    if attempt.can_list_all and symmetries[-1].order > 1:
        symmetries.append(Symmetry(attempt.question.domain, NEITHER))
    return symmetries


def whole_problem(attempt: Attempt, symmetry: Symmetry) -> Steps[JointProblem]:
    question = attempt.question
    problem = JointProblem(question, symmetry, attempt.known, explains=symmetry.order == 1)
    return (yield from problem.add(representatives(question, symmetry)))


def table_of(encoding: Encoding, solution: Solution) -> Steps[MechanismTable | None]:
    """The solution as a table, if it is one: it hands out the supply, and has every axiom."""
    question = encoding.question
    for x in solution.outcomes.values():
        if not all(fact.holds(x) for fact in question.supply) or any(
            amount < 0 for row in x.held.values() for amount in row.values()
        ):
            return None
    outcome = solution.outcomes.__getitem__
    return (yield from tabulate(question, encoding.symmetry, outcome, solution.value))


def certified(problem: JointProblem, solution: Solution) -> Steps[MechanismTable]:
    if (table := (yield from table_of(problem.encoding, solution))) is None:
        raise LimitReachedError("an outcome that z3 found could not be certified")
    return table
