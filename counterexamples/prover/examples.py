"""Tries known mechanisms, any of which may show that the axioms are possible."""

from collections.abc import Iterator
from contextlib import suppress

from checkers.mechanisms import CORE, MECHANISMS, Mechanism
from counterexamples.prover.findings import Difference, Possible
from counterexamples.prover.profiles.domain import Profile
from counterexamples.prover.profiles.question import Question
from counterexamples.prover.profiles.renaming import Renaming, Symmetry
from counterexamples.prover.tables import Table, can_list, tabulate
from counterexamples.prover.uniqueness import agree
from fttc_exact import Assignment
from fttc_exact.mechanisms.domains import OutsideDomainError


def symmetry_of(question: Question, mechanism: Mechanism) -> Symmetry:
    """The renamings that the mechanism is declared to respect, or that the axioms demand."""
    strict = question.domain.kind in ("strict", "single-peaked")
    return question.symmetry_with(mechanism.anonymous, mechanism.is_neutral(strict))


def table_of(question: Question, mechanism: Mechanism) -> Table | None:
    """The mechanism's table, if it has the axioms."""
    market_at = question.domain.market_at
    table = tabulate(question, symmetry_of(question, mechanism), lambda p: mechanism(market_at(p)))
    return table if isinstance(table, Table) else None


def known_examples(question: Question, besides: Mechanism | None) -> Iterator[Possible]:
    """Those with the shortest tables first. The core rule is too slow to try everywhere."""
    others = (each for each in MECHANISMS.values() if each not in (CORE, besides))
    for mechanism in sorted(others, key=lambda m: -symmetry_of(question, m).most_renamings()):
        if can_list(symmetry_of(question, mechanism)):
            table = None
            with suppress(OutsideDomainError):
                table = table_of(question, mechanism)
            if table:
                yield Possible(table, f"the outcomes of {mechanism.name}")


def difference(table: Table, mechanism: Mechanism) -> Difference | None:
    """An entry at which the mechanism gives something else."""
    for profile, entry in table.entries.items():
        market = table.question.domain.market_at(profile)
        if not agree(market, entry.assignment, outcome := mechanism(market)):
            return Difference(profile, outcome)
    return None


def favouring(table: Table) -> Renaming | None:
    """A renaming under which lemmas hold, but which the table does not respect."""
    symmetry, market_at = table.question.symmetry, table.question.domain.market_at
    for profile, (x, _) in table.entries.items():
        for renaming in symmetry.stands_for(profile)[1], *symmetry.keeping(profile):
            there = renaming.profile(profile)
            if not agree(market_at(there), renaming.assignment(x), table.outcome(there)):
                return renaming
    return None


def renamed(table: Table, renaming: Renaming) -> Table:
    """The table of the same mechanism after a renaming, which has the same axioms."""

    def outcome(profile: Profile) -> Assignment:
        return renaming.inverse().assignment(table.outcome(renaming.profile(profile)))

    result = tabulate(table.question, table.symmetry, outcome)
    assert isinstance(result, Table)
    return result
