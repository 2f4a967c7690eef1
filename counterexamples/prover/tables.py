"""A mechanism as a table over a whole domain, with one entry for each class of renamings."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import permutations
from typing import NamedTuple

from checkers import Check, Verdict
from checkers.checking import run_checks
from checkers.language.facts import clause_form
from checkers.verdict import checks_form
from counterexamples.prover.profiles.domain import Profile, Ranks, changed
from counterexamples.prover.profiles.question import Question
from counterexamples.prover.profiles.renaming import Renaming, Symmetry
from fttc_exact import Assignment
from fttc_exact.deadline import LimitReachedError, check_time
from fttc_exact.model.amounts import joint_denominator
from fttc_exact.model.assignment import pooled

MOST_ENTRIES = 20_000

Outcomes = Callable[[Profile], Assignment]


class Entry(NamedTuple):
    assignment: Assignment
    checks: Mapping[str, Check]


class Offence(NamedTuple):
    """Where a table breaks an axiom: in one outcome, or by a misreport."""

    profile: Profile
    agent: int | None = None
    stated: Ranks = ()


@dataclass(frozen=True)
class Table:
    """Its outcome at a renamed profile is the entry's, renamed."""

    question: Question
    symmetry: Symmetry
    entries: Mapping[Profile, Entry]

    def outcome(self, profile: Profile) -> Assignment:
        standing, renaming = self.symmetry.stands_for(profile)
        return renaming.inverse().assignment(self.entries[standing].assignment)

    def renames(self) -> list[str]:
        moves = self.symmetry.moves_agents, self.symmetry.moves_houses
        return [side for side, moved in zip(("agents", "houses"), moves, strict=True) if moved]

    def entry_forms(self, showing: Profile | None = None) -> Iterator[dict[str, object]]:
        """The JSON form of each entry. The profile `showing` stands for its class."""
        question, domain = self.question, self.question.domain
        for profile, (x, checks) in self.entries.items():
            if showing and self.symmetry.stands_for(showing)[0] == profile:
                profile, x, market = showing, self.outcome(showing), domain.market_at(showing)
                checks = dict(run_checks(market, x, question.of_outcomes, question.whole))
            rankings = (domain.preference(ranks).to_list() for ranks in profile)
            form: dict[str, object] = {"prefers": dict(zip(x, rankings, strict=True))}
            form |= {"assignment": x.to_dict(), "checks": checks_form(checks)}
            yield form | ({"misreports": given} if (given := list(self._given(profile))) else {})

    def _given(self, profile: Profile) -> Iterator[dict[str, object]]:
        """The clauses of a user's axioms, for each misreport."""
        domain = self.question.domain
        for axiom in (each for each in self.question.of_misreports if each.given):
            market = domain.market_at(profile)
            for agent, truth in zip(market.agents, profile, strict=True):
                for stated in (domain.preference(r) for r in domain.rankings() if r != truth):
                    facts = axiom.misreport_facts(market, agent, stated)
                    names = {"axiom": axiom.name, "agent": agent, "prefers": stated.to_list()}
                    yield {**names, "clauses": [clause_form(fact.options) for fact in facts]}


def can_list(symmetry: Symmetry) -> bool:
    return symmetry.domain.size() <= MOST_ENTRIES * symmetry.most_renamings()


def classes(symmetry: Symmetry) -> Iterator[Profile]:
    """One profile of each class, the nearest to the start first."""
    queue = [symmetry.stands_for(symmetry.domain.start)[0]]
    seen = set(queue)
    for profile in queue:
        check_time()
        yield profile
        for agent, truth in enumerate(profile):
            for stated in symmetry.domain.nearby(truth):
                if (
                    standing := symmetry.stands_for(changed(profile, agent, stated))[0]
                ) not in seen:
                    seen.add(standing)
                    queue.append(standing)


def tabulate(question: Question, symmetry: Symmetry, outcomes: Outcomes) -> Table | Offence:
    """The table with these outcomes, if it has every axiom. It stops at the first offence."""
    tabulator, entries = _Tabulator(question, symmetry, outcomes), {}
    for profile in classes(symmetry):
        market, x, checks = question.domain.market_at(profile), tabulator.outcome(profile), {}
        if question.whole and joint_denominator(x.held.values()) > 1:
            return Offence(profile)
        for axiom, check in run_checks(market, x, question.of_outcomes, question.whole):
            if check.verdict is Verdict.UNKNOWN:
                raise LimitReachedError(check.reason)
            if check.verdict is Verdict.FAILS:
                return Offence(profile)
            checks[axiom] = check
        entries[profile] = Entry(x, checks)
        for renaming, other in question.strays_from(profile):
            standing, onward = symmetry.stands_for(other)
            if renaming.then(onward).assignment(x) != tabulator.outcome(standing):
                return Offence(profile)
        if offence := tabulator.manipulation(profile):
            return offence
    return Table(question, symmetry, entries)


class _Tabulator:
    def __init__(self, question: Question, symmetry: Symmetry, outcomes: Outcomes) -> None:
        self._question, self._symmetry, self._outcomes = question, symmetry, outcomes
        self._made: dict[Profile, Assignment] = {}
        self._done: set[tuple[Profile, int]] = set()
        self._amounts: dict[object, int] = {}  # numbers hash much faster than fractions
        self._allowed: set[object] = set()

    def outcome(self, standing: Profile) -> Assignment:
        if standing not in self._made:
            self._made[standing] = _even(self._outcomes(standing), self._symmetry.keeping(standing))
        return self._made[standing]

    def manipulation(self, profile: Profile) -> Offence | None:
        """Tries every truth and misreport of each agent, while the others rank as here."""
        question = self._question
        for agent, name in (
            enumerate(question.domain.market.agents) if question.of_misreports else ()
        ):
            if (profile, agent) in self._done:
                continue
            column = []
            for ranks in question.domain.rankings():
                check_time()
                standing, renaming = self._symmetry.stands_for(changed(profile, agent, ranks))
                self._done.add((standing, renaming.agents[agent]))
                x = renaming.inverse().assignment(self.outcome(standing))
                row = (self._amounts.setdefault(a, len(self._amounts)) for a in x[name].values())
                column.append((ranks, x, tuple(zip(ranks, row, strict=True))))
            for (truth, x, mine), (stated, y, other) in permutations(column, 2):
                # Built-in axioms ignore the houses' names, so their order is no part of the case.
                if (case := tuple(sorted(zip(mine, other, strict=True)))) not in self._allowed:
                    if question.forbids(changed(profile, agent, truth), x, agent, stated, y):
                        return Offence(changed(profile, agent, truth), agent, stated)
                    if question.only_own_rows_matter:
                        self._allowed.add(case)
        return None


def _even(x: Assignment, renamings: list[Renaming]) -> Assignment:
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
