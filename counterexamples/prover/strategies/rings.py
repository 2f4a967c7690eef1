"""The profiles within k steps of one, as one z3 problem that grows with k."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

from checkers.mechanisms import Mechanism
from counterexamples.prover.conclusions import Proved
from counterexamples.prover.profiles.domain import Profile
from counterexamples.prover.profiles.question import Question
from counterexamples.prover.profiles.renaming import NEITHER, Symmetry
from counterexamples.prover.strategies.attempt import Attempt
from counterexamples.prover.strategies.proofs import by_lemmas_among, from_conflict
from counterexamples.prover.tables import tabulate
from counterexamples.prover.together.joint import JointProblem
from counterexamples.prover.work import Steps
from fttc_exact import Assignment
from fttc_exact.deadline import LimitReachedError
from fttc_exact.mechanisms.domains import OutsideDomainError
from fttc_exact.mechanisms.endowment import ENDOWMENT
from fttc_exact.mechanisms.fttc import FTTC
from fttc_exact.mechanisms.ps import PS
from fttc_exact.model.wording import counted

_MOST_PROFILES = 20_000


def rings(question: Question, centre: Profile) -> Iterator[list[Profile]]:
    """The profiles at most 0, 1, 2... steps from the centre, until there are no more."""
    inside, last = {centre: None}, [centre]
    while last:
        yield list(inside)
        size = len(inside)
        for profile in last:
            inside |= dict.fromkeys(question.steps(profile))
            if len(inside) > _MOST_PROFILES:
                raise LimitReachedError(f"the search stops at {_MOST_PROFILES:,} profiles")
        last = list(inside)[size:]


def by_rings(attempt: Attempt, radius: int | None = None) -> Steps[Proved | None]:
    """A contradiction around the start. Within a fixed `radius`, lemmas have the first try."""
    question, problem = attempt.question, None
    examples = [] if question.objective else [ENDOWMENT, FTTC, PS]
    count = None if radius is None else radius + 1
    for profiles in islice(rings(question, question.domain.start), count):
        # While a known mechanism has the axioms on every profile, z3 need not be asked.
        while examples and not (yield from _has_axioms(question, examples[0], profiles)):
            del examples[0]
        if not examples:
            if radius is not None and (proved := by_lemmas_among(attempt, profiles)):
                return proved
            problem = yield from (problem or JointProblem(question, explains=True)).add(profiles)
            if not (yield from problem.solve()):
                return from_conflict(attempt, problem.conflict() or profiles[:1], uses_lemmas=False)
        nearest = counted(len(profiles), "profile")
        attempt.covered["rings"] = f"the axioms can all hold on the nearest {nearest}"
    if radius is not None:
        raise LimitReachedError(f"the search was kept to {counted(radius, 'ring')}")
    return None


def by_z3_among(attempt: Attempt, profiles: Sequence[Profile]) -> Steps[Proved | None]:
    """A contradiction on these profiles by z3 alone, which is quicker than making lemmas short."""
    attempt.search = None
    problem = yield from JointProblem(attempt.question, explains=True).add(profiles)
    if not (yield from problem.solve()):
        return from_conflict(attempt, problem.conflict(), uses_lemmas=False)
    given = counted(len(set(profiles)), "profile")
    attempt.covered["rings"] = f"the axioms can all hold on {given}"
    return None


def _has_axioms(question: Question, rule: Mechanism, profiles: list[Profile]) -> Steps[bool]:
    def outcome(profile: Profile) -> Assignment:
        return rule(question.domain.market_at(profile))

    plain, among = Symmetry(question.domain, NEITHER), dict.fromkeys(profiles)
    with suppress(OutsideDomainError):
        return (yield from tabulate(question, plain, outcome, among=among)) is not None
    return False
