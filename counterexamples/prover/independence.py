"""Whether a theorem needs each of its axioms: the same question, without each in turn."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from checkers.language.axiom import Axiom
from counterexamples.prover.impossibility import Impossibility
from fttc_exact.deadline import keeping_back, seconds_left, time_limit

_FOR_WRITING = 1 / 8  # of a typed limit, since the answers may be long tables
_FIRST_TURN = 1 / 3  # of an equal share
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
    waiting = [(name, 0.0) for name in others if name not in answers]
    with keeping_back(_FOR_WRITING):
        while waiting:
            name, too_few = waiting.pop(0)
            share = seconds_left() / (len(waiting) + 1)
            if waiting and name not in answers:
                share *= _FIRST_TURN
            if name in answers and share <= _WORTH_ANOTHER_TRY * too_few:
                continue
            with time_limit(share):
                answers[name] = ask(others[name])
                if answers[name].answer == "unknown" and not seconds_left():
                    waiting.append((name, share))
    return {name: answers[name] for name in others}
