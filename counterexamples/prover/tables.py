"""A mechanism as a table over a whole domain, with one entry for each orbit of renamings."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import islice
from typing import NamedTuple

from checkers import Check, Verdict
from checkers.checking import run_checks
from checkers.language.facts import clause_form
from checkers.language.relation import GROUP_MISREPORT
from counterexamples.prover.offences import LinkCheck
from counterexamples.prover.profiles.domain import MOST_HOUSES, Profile
from counterexamples.prover.profiles.objective import holds
from counterexamples.prover.profiles.question import Question
from counterexamples.prover.profiles.renaming import Renaming, Symmetry
from counterexamples.prover.work import Steps
from fttc_exact import Assignment
from fttc_exact.deadline import LimitReachedError, check_time
from fttc_exact.model.amounts import joint_denominator
from fttc_exact.model.assignment import pooled

MOST_ENTRIES = 20_000

_MOST_GROUP_MISREPORTS = 5_000_000
_WORK_OF_AN_ENTRY = 5
_PROFILES_IN_A_BATCH = 32

Outcomes = Callable[[Profile], Assignment]


class TableEntry(NamedTuple):
    """An outcome, with the verdict of each axiom of one assignment."""

    assignment: Assignment
    checks: Mapping[str, Check]


@dataclass(frozen=True)
class MechanismTable:
    """A mechanism that has a question's axioms, with any parameter at `value`.

    Its outcome at a renamed profile is the entry's, renamed.
    """

    question: Question
    symmetry: Symmetry
    entries: Mapping[Profile, TableEntry]
    value: Fraction | None = None

    def outcome(self, profile: Profile) -> Assignment:
        representative, renaming = self.symmetry.representative(profile)
        return renaming.inverse().assignment(self.entries[representative].assignment)


def can_list(question: Question, symmetry: Symmetry) -> bool:
    """Whether a table with these renamings is short enough to make, and to verify."""
    domain = question.domain
    entries = domain.size() // symmetry.order
    of_groups = any(each.axiom.relation is GROUP_MISREPORT for each in question.of_links)
    houses = len(domain.market.houses) - domain.allowed.outside_option
    return (
        entries <= MOST_ENTRIES
        and not (of_groups and entries * domain.size() > _MOST_GROUP_MISREPORTS)
        and not (question.demanded.houses and houses > MOST_HOUSES)
    )


def representatives(question: Question, symmetry: Symmetry) -> Iterator[Profile]:
    """One profile of each orbit, the nearest to the start first."""
    queue = [symmetry.representative(question.domain.start)[0]]
    seen = set(queue)
    for profile in queue:
        check_time()
        yield profile
        for other in question.steps(profile):
            if (representative := symmetry.representative(other)[0]) not in seen:
                seen.add(representative)
                queue.append(representative)


def tabulate(
    question: Question,
    symmetry: Symmetry,
    outcomes: Outcomes,
    value: Fraction | None = None,
    among: Collection[Profile] | None = None,
) -> Steps[MechanismTable | None]:
    """The table of these outcomes, at all representatives or those `among`, if it has no fault."""
    outcome = cache(lambda profile: _evened(outcomes(profile), symmetry.stabiliser(profile)))
    links, entries = LinkCheck(question, symmetry, outcome, value, among), {}
    for profile in among or _expected(question, representatives(question, symmetry)):
        if (entry := table_entry(question, profile, outcome(profile), value)) is None:
            return None
        if next(links.offences(profile), None):
            return None
        entries[profile] = entry
        yield _WORK_OF_AN_ENTRY + links.take_work()
    return MechanismTable(question, symmetry, entries, value)


def _expected(question: Question, profiles: Iterator[Profile]) -> Iterator[Profile]:
    """The same profiles, for which users' axioms are called in batches once a trial has lasted."""
    yield from islice(profiles, _PROFILES_IN_A_BATCH)
    while batch := list(islice(profiles, _PROFILES_IN_A_BATCH)):
        for each in question.of_outcomes:
            if each.axiom.given:
                each.expect(batch, question.balanced)
        yield from batch


def table_entry(
    question: Question, profile: Profile, x: Assignment, value: Fraction | None = None
) -> TableEntry | None:
    """The entry for an outcome, if that has every axiom of one assignment."""
    if question.whole and joint_denominator(x.held.values()) > 1:
        return None
    market, checks = question.domain.market_at(profile), {}
    built_in = [each.axiom for each in question.of_outcomes if not each.axiom.given]
    for name, check in run_checks(market, x, built_in, question.whole):
        if check.verdict is Verdict.UNKNOWN:
            check_time()
            raise LimitReachedError(check.reason)
        if check.verdict is Verdict.FAILS:
            return None
        checks[name] = check
    for each in (each for each in question.of_outcomes if each.axiom.given):
        facts = each.at(profile, question.balanced)
        if not all(holds(fact, value, x) for fact in facts):
            return None
        certificate = {"clauses": [clause_form(fact.options) for fact in facts]}
        checks[each.axiom.name] = Check(Verdict.HOLDS, certificate, given=each.axiom.sentence)
    return TableEntry(x, checks)


def _evened(x: Assignment, renamings: list[Renaming]) -> Assignment:
    """The mean of all that these renamings make of x, which they leave as it is."""
    if all(renaming.assignment(x) == x for renaming in renamings):
        return x
    images = [x]
    seen = set(images)
    for each in images:
        check_time()
        new = {renaming.assignment(each) for renaming in renamings} - seen
        images += new
        seen |= new
    sums = {agent: pooled(image.held[agent] for image in images) for agent in x}
    return Assignment(
        x.houses, {i: {h: a / len(images) for h, a in row.items()} for i, row in sums.items()}
    )
