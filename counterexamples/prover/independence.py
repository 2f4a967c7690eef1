"""Whether a theorem needs each of its axioms: the same question, without each in turn."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from checkers.language.axiom import Axiom
from counterexamples.prover.impossibility import Impossibility
from fttc_exact.deadline import keeping_back, seconds_left, time_limit

_FOR_WRITING = 1 / 8  # of a typed limit, since the answers may be long tables
_ROUNDS = 1 / 3, 1, 1  # the part of an equal share that a question gets in each
_WORTH_ANOTHER_TRY = 1.5  # times the seconds that were not enough


def without_each(
    theorem: Impossibility, ask: Callable[[Sequence[Axiom]], Impossibility]
) -> dict[str, Impossibility]:
    """By the axiom's name: a mechanism with all the others, the stronger theorem, or "unknown".

    Each question first gets a short turn, which settles the easy ones. Those that ran out then
    share what is left equally, for as long as that is much more than they had.
    """
    others = {
        axiom.name: tuple(each for each in theorem.axioms if each is not axiom)
        for axiom in theorem.axioms
    }
    answers = {name: replace(theorem, axioms=others[name]) for name in theorem.unneeded}
    too_few_seconds = {name: 0.0 for name in others if name not in answers}
    with keeping_back(_FOR_WRITING):
        for part in _ROUNDS:
            waiting = list(too_few_seconds)
            for k, name in enumerate(waiting):
                share = seconds_left() / (len(waiting) - k)
                share *= part if len(too_few_seconds) > 1 else 1
                if name in answers and share <= _WORTH_ANOTHER_TRY * too_few_seconds[name]:
                    continue
                with time_limit(share):
                    answers[name], too_few_seconds[name] = ask(others[name]), share
                    if answers[name].answer != "unknown" or seconds_left():
                        del too_few_seconds[name]
    return {name: answers[name] for name in others}
