"""Tries known mechanisms, any of which may show that the axioms are possible."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import chain, islice

from checkers.mechanisms import MECHANISMS, Mechanism
from counterexamples.prover.conclusions import Possible
from counterexamples.prover.profiles.domain import Profile
from counterexamples.prover.profiles.question import Question
from counterexamples.prover.profiles.renaming import Renaming, Sides, Symmetry
from counterexamples.prover.strategies.attempt import Attempt, Outcome
from counterexamples.prover.strategies.targets import agree, as_answer, known_to_ignore, own_table
from counterexamples.prover.tables import can_list, tabulate
from counterexamples.prover.work import Steps
from fttc_exact import Assignment
from fttc_exact.mechanisms.domains import OutsideDomainError

_MOST_RENAMINGS_TRIED = 36
_TOO_SLOW = "core", "best"  # they search, and so cannot be run at every profile


def by_examples(attempt: Attempt) -> Outcome:
    """The user's suggestions, the target, and then the built-in mechanisms."""
    for example in examples(attempt):
        if (found := (yield from example)) and (answer := (yield from as_answer(attempt, found))):
            return answer
    if attempt.symmetries() and not attempt.target:
        attempt.covered["examples"] = "no known mechanism has the axioms"
    return None


def examples(attempt: Attempt, value: Fraction | None = None) -> Iterator[Steps[Possible | None]]:
    """One trial for each mechanism and renaming."""
    question, named = attempt.question, [*attempt.suggested, *filter(None, [attempt.target])]
    yield from (_users_choice(attempt, mechanism, value) for mechanism in named)
    known = [each for each in MECHANISMS.values() if each.name not in _TOO_SLOW]
    known.sort(key=lambda mechanism: -_symmetry_of(question, mechanism).order)
    same = question.symmetry.identity
    plain = ((each, same) for each in known if each not in named)
    renamed = ((each, by) for each in (*named, *known) for by in _renamings_of(question, each))
    for mechanism, renaming in chain(plain, renamed):
        if can_list(question, symmetry := _symmetry_of(question, mechanism)):
            yield _if_it_runs(_trial(attempt, mechanism, symmetry, renaming, value))


def _users_choice(
    attempt: Attempt, mechanism: Mechanism, value: Fraction | None
) -> Steps[Possible | None]:
    """The mechanism itself where it can be listed whole, and else one made from its outcomes."""
    question, symmetries = attempt.question, attempt.symmetries()
    if mechanism in attempt.suggested and symmetries == question.table_symmetries():
        if table := (yield from own_table(attempt, mechanism, value)):
            return Possible(table, mechanism.name)
        attempt.notes.append(f"{mechanism.name} does not have the axioms.")
        return None
    for symmetry in symmetries:
        if found := (yield from _trial(attempt, mechanism, symmetry, symmetry.identity, value)):
            return found
    return None


def _trial(
    attempt: Attempt,
    mechanism: Mechanism,
    symmetry: Symmetry,
    renaming: Renaming,
    value: Fraction | None,
) -> Steps[Possible | None]:
    question = attempt.question

    def outcome(profile: Profile) -> Assignment:
        x = mechanism(question.domain.market_at(renaming.inverse().profile(profile)))
        return x if renaming == symmetry.identity else renaming.assignment(x)

    if (reference := attempt.reference) and symmetry is reference.table.symmetry:
        market_at, entries = question.domain.market_at, reference.table.entries.items()
        if all(agree(market_at(p), x, outcome(p)) for p, (x, _) in entries):
            return None
    if (table := (yield from tabulate(question, symmetry, outcome, value))) is None:
        return None
    label = mechanism.name
    for side, names in renaming.names(question.domain.market).items():
        label += f", with the {side} in the order {' '.join(names)}"
    if symmetry.order > 1 and symmetry.sides != symmetry.sides & known_to_ignore(
        question, mechanism
    ):
        label += ", made to respect renamings"
    return Possible(table, label)


def _if_it_runs(trial: Steps[Possible | None]) -> Steps[Possible | None]:
    with suppress(OutsideDomainError):
        return (yield from trial)
    return None


def _declared(question: Question, mechanism: Mechanism) -> Sides:
    return Sides(mechanism.anonymous, mechanism.is_neutral(not question.domain.has_ties))


def _symmetry_of(question: Question, mechanism: Mechanism) -> Symmetry:
    """The renamings that the mechanism is declared to respect, or that the axioms demand."""
    return question.table_symmetry(_declared(question, mechanism))


def _renamings_of(question: Question, mechanism: Mechanism) -> Iterator[Renaming]:
    """Those that may matter: of names that both the mechanism and some axiom heed."""
    heeded = Sides(*(not side for side in question.ignored | _declared(question, mechanism)))
    if any(heeded) and can_list(question, _symmetry_of(question, mechanism)):
        yield from islice(Symmetry(question.domain, heeded).renamings(), 1, _MOST_RENAMINGS_TRIED)
