"""Tries known mechanisms, any of which may show that the axioms are possible."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from itertools import chain, product

from checkers.mechanisms import CORE, MECHANISMS, Mechanism
from counterexamples.prover.findings import Difference, Possible
from counterexamples.prover.profiles.domain import Profile
from counterexamples.prover.profiles.question import Question
from counterexamples.prover.profiles.renaming import Renaming, Symmetry
from counterexamples.prover.tables import Table, can_list, tabulate
from counterexamples.prover.uniqueness import agree
from fttc_exact import Assignment
from fttc_exact.deadline import LimitReachedError, check_time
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


def difference(table: Table, mechanism: Mechanism, exactly: bool = False) -> Difference | None:
    """A profile at which the mechanism gives something else: of some class, or of any cell."""
    domain = table.question.domain
    others = () if _is_known_to_respect(mechanism, table) else domain.profiles()
    for profile in chain(table.entries, others):
        check_time()
        market, x = domain.market_at(profile), table.outcome(profile)
        if (outcome := mechanism(market)) != x and (exactly or not agree(market, x, outcome)):
            return Difference(profile, outcome)
    return None


def _is_known_to_respect(mechanism: Mechanism, table: Table) -> bool:
    """What a user declares is not believed, and with ties ours declare only equal welfare."""
    symmetry = table.symmetry
    return symmetry.most_renamings() == 1 or (
        mechanism in MECHANISMS.values()
        and table.question.domain.kind in ("strict", "single-peaked")
        and (mechanism.anonymous or not symmetry.moves_agents)
        and (mechanism.is_neutral(strict=True) or not symmetry.moves_houses)
    )


def own_table(question: Question, mechanism: Mechanism) -> Table | None:
    """The shortest table that is exactly the mechanism, or None if that lacks the axioms."""
    outcome = cache(lambda profile: mechanism(question.domain.market_at(profile)))
    for sides in product((True, False), repeat=2):
        if not can_list(symmetry := question.symmetry_with(*sides)):
            raise LimitReachedError(
                f"{mechanism.name} heeds names where there are ties, so its table is too long"
            )
        table = tabulate(question, symmetry, outcome)
        if isinstance(table, Table) and not difference(table, mechanism, exactly=True):
            return table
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
