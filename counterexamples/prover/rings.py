"""Rings of profiles around one, each a step further out, handed to z3 in turn."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from checkers import Verdict
from checkers.checking import run_checks
from checkers.mechanisms import Mechanism
from counterexamples.prover.profiles.domain import Domain, Profile, changed
from counterexamples.prover.profiles.question import Question
from fttc_exact import Assignment
from fttc_exact.deadline import LimitReachedError, check_time
from fttc_exact.mechanisms.endowment import ENDOWMENT
from fttc_exact.mechanisms.fttc import FTTC
from fttc_exact.mechanisms.ps import PS
from fttc_exact.model.amounts import joint_denominator

if TYPE_CHECKING:
    from counterexamples.prover.joint import JointProblem

_MOST_PROFILES = 20_000


def next_ring(domain: Domain, inside: Sequence[Profile]) -> list[Profile]:
    """The profiles that are one step from these."""
    seen = dict.fromkeys(inside)
    for profile in inside:
        check_time()
        for agent, truth in enumerate(profile):
            seen |= dict.fromkeys(changed(profile, agent, each) for each in domain.nearby(truth))
        if len(seen) > _MOST_PROFILES:
            raise LimitReachedError(f"the search stops at {_MOST_PROFILES:,} profiles")
    return list(seen)[len(inside) :]


class Rings:
    """Can be taken up again after the time has run out."""

    def __init__(self, question: Question, profiles: Sequence[Profile]) -> None:
        self._question, self.profiles = question, list(profiles)
        self.covered = 0  # the axioms can all hold on so many of the profiles
        # While a known mechanism has the axioms on every profile, z3 need not be asked.
        examples = () if question.demanded_symmetry else (ENDOWMENT, FTTC, PS)
        self._examples = {mechanism: _Example(question, mechanism) for mechanism in examples}

    @cached_property
    def joint(self) -> "JointProblem":
        from counterexamples.prover.joint import JointProblem  # loads z3

        return JointProblem(self._question)

    def has_example(self) -> bool:
        for mechanism, example in list(self._examples.items()):
            if example.extends_to(self.profiles):
                return True
            del self._examples[mechanism]
        return False

    def conflict(self) -> set[int] | None:
        """Profiles of `joint` on which the axioms cannot all hold, if there are any."""
        if not self.has_example():
            self.joint.add(self.profiles)
            if (conflict := self.joint.conflict()) is not None:
                return conflict
        self.covered = len(self.profiles)
        return None

    def widen(self) -> bool:
        """Add a ring, if there is one."""
        ring = next_ring(self._question.domain, self.profiles)
        self.profiles += ring
        return bool(ring)


class _Example:
    def __init__(self, question: Question, mechanism: Mechanism) -> None:
        self._question, self._mechanism = question, mechanism
        self._outcomes: dict[Profile, Assignment] = {}
        self._alike: dict[Profile, list[Profile]] = {}

    def extends_to(self, profiles: Sequence[Profile]) -> bool:
        question = self._question
        for profile in profiles[len(self._outcomes) :]:
            market = question.domain.market_at(profile)
            x = self._mechanism(market)
            if question.whole and joint_denominator(x.held.values()) > 1:
                return False
            verdicts = (
                c.verdict for _, c in run_checks(market, x, question.of_outcomes, question.whole)
            )
            if any(verdict is not Verdict.HOLDS for verdict in verdicts):
                check_time()
                return False
            for true, first, agent, told, second in self._links(profile, x):
                if question.forbids(true, first, agent, told[agent], second):
                    return False
            self._outcomes[profile] = x
            for agent in range(len(profile)):
                self._alike.setdefault(changed(profile, agent, ()), []).append(profile)
        return True

    def _links(
        self, profile: Profile, x: Assignment
    ) -> Iterator[tuple[Profile, Assignment, int, Profile, Assignment]]:
        for agent in range(len(profile)):
            for other in self._alike.get(changed(profile, agent, ()), ()):
                check_time()
                yield profile, x, agent, other, self._outcomes[other]
                yield other, self._outcomes[other], agent, profile, x
