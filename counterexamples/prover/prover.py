"""Decides a question about all mechanisms: the strategies share one budget of work.

The turn goes to the strategy that has used the least of its share. Work is counted and not timed,
so the answer is the same on every machine that has the time for it.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

from checkers.mechanisms import Mechanism
from counterexamples.prover.conclusions import ANSWERS, Conclusion, Proved, renames
from counterexamples.prover.lemmas.search import LemmaSearch
from counterexamples.prover.profiles.lookout import looking_everywhere
from counterexamples.prover.profiles.observation import Observation, Use
from counterexamples.prover.profiles.question import Question
from counterexamples.prover.profiles.renaming import SIDES
from counterexamples.prover.strategies.attempt import Attempt, Outcome, Runner
from counterexamples.prover.strategies.blocks import by_blocks
from counterexamples.prover.strategies.examples import by_examples
from counterexamples.prover.strategies.optimum import by_optimising
from counterexamples.prover.strategies.proofs import by_lemmas
from counterexamples.prover.strategies.rings import by_rings
from counterexamples.prover.strategies.uniqueness import by_pinning
from counterexamples.prover.strategies.whole_domain import (
    by_linear_program,
    by_settled_outcomes,
    by_z3,
)
from counterexamples.prover.tables import can_list
from fttc_exact.deadline import LimitReachedError, OutOfTimeError
from fttc_exact.model.wording import listed

_PROFILES_WORTH_A_WORKER = 50_000


class Strategy(NamedTuple):
    """A way to an answer. It has turns while it is `wanted`, from when `delay` work is done."""

    work: Callable[[Attempt], Outcome]
    wanted: Callable[[Attempt], bool] = lambda attempt: True
    share: float = 1
    delay: float = 0


def _seeks_a_table(attempt: Attempt) -> bool:
    return attempt.has_all_lemmas and not attempt.reference and not attempt.question.objective


def _z3_may_find_a_table(attempt: Attempt) -> bool:
    """Where no axiom links two profiles, each is a small problem that needs no lemmas."""
    needs_lemmas = attempt.is_linked or attempt.target or attempt.question.objective
    return _seeks_a_table(attempt) or not needs_lemmas


def _rings_may_help(attempt: Attempt) -> bool:
    """Not once z3 can have all profiles and all lemmas."""
    takes_all = attempt.has_all_lemmas and attempt.can_list_all
    return not attempt.reference and not takes_all


STRATEGIES = (
    Strategy(by_lemmas),
    Strategy(by_examples, lambda attempt: not attempt.question.objective, share=inf),
    Strategy(by_rings, _rings_may_help, share=1 / 2, delay=10_000),
    Strategy(by_settled_outcomes, _seeks_a_table, share=20),
    Strategy(
        by_linear_program, lambda attempt: _seeks_a_table(attempt) and attempt.is_linear, share=20
    ),
    Strategy(by_z3, _z3_may_find_a_table),
    Strategy(by_blocks, _seeks_a_table, delay=10_000),
    Strategy(by_pinning, lambda attempt: attempt.has_all_lemmas and bool(attempt.reference)),
    Strategy(
        by_optimising,
        lambda attempt: (
            bool(attempt.question.objective) and (attempt.has_all_lemmas or attempt.is_linear)
        ),
        share=100,
    ),
)


class Prover:
    """Raises `LimitReachedError` where it cannot decide; `covered` then says how far it came."""

    def __init__(
        self,
        question: Question,
        target: Mechanism | None = None,
        suggested: Sequence[Mechanism] = (),
        run: Runner = LemmaSearch.run,
    ) -> None:
        self.attempt = Attempt(question, target, suggested, run)
        self._unconfirmed: tuple[str, Observation] | None = None

    def covered(self) -> list[str]:
        """What is known so far, in words."""
        question = self.attempt.question
        names = listed([each.axiom.name for each in question.given])
        if self._unconfirmed:
            answer, observation = self._unconfirmed
            return [
                f"the answer is {answer} if names do not matter to {names}, which "
                f"{observation.calls:,} calls had shown so far"
            ]
        parts = list(self.attempt.covered.values())
        if parts and question.given and question.symmetry.order > 1:
            parts[0] = f"if names do not matter to {names}, {parts[0]}"
        return parts

    def decide(self, strategies: Sequence[Strategy] = STRATEGIES) -> Conclusion:
        """With as many renamings as users' axioms are seen to allow."""
        asked, offences = self.attempt.question, list[Use]()
        for sides in SIDES:
            question = asked.with_axioms(asked.axioms, sides)
            observation = Observation(question)
            if observation.offence(
                observation.samples(), whole_orbits=False
            ) or observation.offence(offences):
                continue
            question.symmetry.choose(question.domain.start)
            earlier = self.attempt
            run = LemmaSearch.run if offences else earlier.run  # a checkpoint's bounds were false
            self.attempt = Attempt(question, earlier.target, earlier.suggested, run)
            if isinstance(result := self._confirmed(strategies, observation), Use):
                offences.append(result)
            else:
                return result
        raise AssertionError("with no renaming there is no offence")

    def _confirmed(
        self, strategies: Sequence[Strategy], observation: Observation
    ) -> Conclusion | Use:
        """The attempt's conclusion, or else a use at which a user's axiom heeds names after all."""
        attempt, question = self.attempt, self.attempt.question
        # A characterisation nearly always ends in a table, which rests on every profile.
        meanwhile = (
            bool(attempt.target and question.given)
            and question.symmetry.order > 1
            and question.domain.size() >= _PROFILES_WORTH_A_WORKER
            and can_list(question, question.symmetry)
        )
        with looking_everywhere(observation, meanwhile) as offence_anywhere:
            try:
                conclusion = _shared_out(attempt, strategies)
            except LimitReachedError as error:  # false lemmas may have led it astray
                can_look = attempt.can_list_all and not isinstance(error, OutOfTimeError)
                if can_look and (offence := offence_anywhere()):
                    return offence
                raise
            if not renames(conclusion):
                return conclusion
            self._unconfirmed = ANSWERS[type(conclusion)], observation
            if isinstance(conclusion, Proved):
                offence = observation.offence(_uses(conclusion))
            else:
                offence = offence_anywhere()
        self._unconfirmed = None
        return offence or conclusion


@dataclass
class _Turn:
    strategy: Strategy
    steps: Outcome
    due: float | None = None  # the work that a strategy with a share of 1 will have done by then


def _shared_out(attempt: Attempt, strategies: Sequence[Strategy]) -> Conclusion:
    turns = [_Turn(strategy, strategy.work(attempt)) for strategy in strategies]
    now, limits = 0.0, []
    while wanted := [turn for turn in turns if turn.strategy.wanted(attempt)]:
        for turn in wanted:
            turn.due = now + turn.strategy.delay if turn.due is None else turn.due
        turn = min(wanted, key=lambda turn: turn.due or 0)
        now = max(now, turn.due or 0)
        try:
            turn.due = now + next(turn.steps) / turn.strategy.share
            continue
        except StopIteration as end:
            if end.value is not None:
                conclusion: Conclusion = end.value
                return conclusion
        except OutOfTimeError:
            raise
        except LimitReachedError as error:
            limits.append(str(error))
        turns.remove(turn)
    raise LimitReachedError(
        ", and ".join(dict.fromkeys(limits)) or "there is nothing further to try"
    )


def _uses(conclusion: Proved) -> Iterator[Use]:
    """Where a proof takes users' axioms to ignore names."""
    proof = conclusion.proof
    for fact, *numbers in (placed for placed in proof.facts() if placed.fact.given):
        yield Use(fact.grounds[0], *(proof.profile(k) for k in numbers if k is not None))
