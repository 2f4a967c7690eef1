"""Compares a mechanism that has the axioms with the one that is to be characterised.

Two outcomes agree when each agent has as much of each of its classes in both.
"""

from fractions import Fraction
from functools import cache
from itertools import chain

from checkers.mechanisms import MECHANISMS, Mechanism
from counterexamples.prover.conclusions import Difference, Possible
from counterexamples.prover.profiles.domain import Profile
from counterexamples.prover.profiles.question import Question
from counterexamples.prover.profiles.renaming import NEITHER, Renaming, Sides
from counterexamples.prover.strategies.attempt import Attempt
from counterexamples.prover.tables import MechanismTable, tabulate
from counterexamples.prover.work import Steps
from fttc_exact import Assignment, Market
from fttc_exact.deadline import LimitReachedError, check_time

_WORK_OF_A_RUN = 4


def agree(market: Market, x: Assignment, y: Assignment) -> bool:
    return x == y or all(
        p.by_class(x.held[i]) == p.by_class(y.held[i]) for i, p in market.preferences.items()
    )


def as_answer(attempt: Attempt, found: Possible) -> Steps[Possible | None]:
    """The mechanism or a renaming of it, if that is not the target. Else it is the reference."""
    if (target := attempt.target) is None:
        return found
    candidates = [found]
    if renaming := _favouring(found.table):
        label = found.mechanism and f"{found.mechanism}, renamed"
        candidates.append(Possible((yield from _renamed(found.table, renaming)), label))
    for each in candidates:
        everywhere = attempt.reference is None  # or the target is known to respect renamings
        difference = yield from differing(each.table, target, everywhere or renaming is not None)
        if difference and not difference.within_ties:
            return each._replace(difference=difference)
    if attempt.reference is None:
        attempt.reference = each._replace(difference=difference)
        attempt.covered["target"] = f"{target.name} agrees with a mechanism that has the axioms"
    return None


def differing(
    table: MechanismTable, mechanism: Mechanism, everywhere: bool = True
) -> Steps[Difference | None]:
    """A profile at which the mechanism disagrees with the table, or else differs within ties."""
    question, within_ties = table.question, None
    is_declared = table.symmetry.sides == table.symmetry.sides & known_to_ignore(
        question, mechanism
    )
    entries_suffice = not everywhere or is_declared or table.symmetry.order == 1
    for profile in chain(table.entries, () if entries_suffice else question.domain.profiles()):
        check_time()
        market, x = question.domain.market_at(profile), table.outcome(profile)
        if (outcome := mechanism(market)) != x:
            if not agree(market, x, outcome):
                return Difference(profile, outcome, within_ties=False)
            within_ties = within_ties or Difference(profile, outcome, within_ties=True)
        yield _WORK_OF_A_RUN
    return within_ties


def known_to_ignore(question: Question, mechanism: Mechanism) -> Sides:
    """What a user declares is not believed, and with ties ours declare only equal welfare."""
    domain = question.domain
    if mechanism not in MECHANISMS.values() or domain.has_ties or domain.allowed.outside_option:
        return NEITHER
    return Sides(mechanism.anonymous, mechanism.is_neutral(strict=True))


def own_table(
    attempt: Attempt, mechanism: Mechanism, value: Fraction | None = None
) -> Steps[MechanismTable | None]:
    """The shortest table that is exactly the mechanism, or None if that lacks the axioms."""
    question = attempt.question
    outcome = cache(lambda profile: mechanism(question.domain.market_at(profile)))
    for symmetry in attempt.symmetries():
        table = yield from tabulate(question, symmetry, outcome, value)
        if table and not (yield from differing(table, mechanism)):
            return table
    if attempt.symmetries() != question.table_symmetries():
        raise LimitReachedError(f"a table of {mechanism.name} with no renaming would be too long")
    return None


def _favouring(table: MechanismTable) -> Renaming | None:
    """A renaming under which lemmas hold, but which the table does not respect."""
    symmetry, market_at = table.question.symmetry, table.question.domain.market_at
    for profile, (x, _) in table.entries.items() if table.symmetry is not symmetry else ():
        for renaming in symmetry.representative(profile)[1], *symmetry.stabiliser(profile):
            there = renaming.profile(profile)
            if not agree(market_at(there), renaming.assignment(x), table.outcome(there)):
                return renaming
    return None


def _renamed(table: MechanismTable, renaming: Renaming) -> Steps[MechanismTable]:
    """The table of the same mechanism after a renaming, which has the same axioms."""

    def outcome(profile: Profile) -> Assignment:
        return renaming.inverse().assignment(table.outcome(renaming.profile(profile)))

    if (renamed := (yield from tabulate(table.question, table.symmetry, outcome))) is None:
        raise LimitReachedError("a renamed mechanism lost an axiom that was taken to ignore names")
    return renamed
