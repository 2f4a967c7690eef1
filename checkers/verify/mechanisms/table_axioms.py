"""That a table covers its domain, and has the built-in axioms.

It covers the domain if, from each entry, every misreport of every agent is in it: any profile is a
few misreports from any other. An axiom that holds at an entry holds at its renamings.
"""

from collections.abc import Collection, Iterator
from functools import cache
from itertools import combinations, product
from typing import Any

from ..answer import about, require
from ..axioms import AXIOMS
from ..kernel.market import Ranks
from ..renamings import Renaming
from ..verdicts import recheck_verdict
from .question import Question
from .tables import (
    Amounts,
    Entry,
    MechanismTable,
    Outcome,
    Rankings,
    house_renamings,
    order_of,
    renamed,
)

_MOST_PAIRS_OF_PROFILES = 20_000_000


def recheck_verdicts(question: Question, entry: Entry, checks: Any) -> None:
    """Those of the built-in axioms of one assignment, and of those that the domain assumes."""
    due = {*question.of_relation(None), *question.domain.assumed} - question.given
    require(checks.keys() - question.given == due, "the checks are not the axioms'")
    for axiom, check in checks.items():
        require(check["verdict"] == "holds", f"{axiom!r:.60} does not hold")
        if axiom in due:
            recheck_verdict(entry.s, entry.x, axiom, check, given=False)
    for axiom in question.given.intersection(question.domain.assumed):
        with about("an agent does not get as much as it owns"):
            recheck_by_inspection(entry, axiom)


def recheck_by_inspection(entry: Entry, axiom: str) -> None:
    check = {"verdict": "holds", "certificate": {"by": "inspection"}}
    recheck_verdict(entry.s, entry.x, axiom, check, given=False)


def misreports(question: Question, entry: Entry) -> Iterator[tuple[int, Rankings]]:
    """The place of an agent, and the profile in which it alone states another ranking."""
    for k, true in enumerate(entry.rankings):
        if entry.s.agents[k] in question.domain.reporters:
            for stated in (ranks for ranks in question.domain.rankings if ranks != true):
                yield k, (*entry.rankings[:k], stated, *entry.rankings[k + 1 :])


def recheck_misreports(question: Question, table: MechanismTable, axioms: Collection[str]) -> None:
    records, market = [AXIOMS[name] for name in axioms], cache(table.market)
    own_rows = all(record.depends_on == "own rows" for record in records)
    allowed: set[object] = set()  # most of what the axioms depend on comes up many times
    for number, entry in enumerate(table.entries):
        for k, told in misreports(question, entry):
            before, after = entry.outcome, table.at(told)
            seen = (entry.rankings[k], told[k], before[k], after[k]) if own_rows else None
            if seen not in allowed:
                i, y = entry.s.agents[k], table.rows(after)
                for record in records:
                    kept = record.broken and not record.broken(entry.s, entry.x, market(told), y, i)
                    require(kept, f"entry {number}: {record.name} fails for agent {i!r:.60}")
                allowed |= {seen} - {None}


def recheck_groups(question: Question, table: MechanismTable, axioms: Collection[str]) -> None:
    """Each entry is tried against every profile in which no liar loses."""
    domain, s = question.domain, table.s
    pairs = len(domain.rankings) ** len(domain.reporters) * len(table.entries)
    require(pairs <= _MOST_PAIRS_OF_PROFILES, "the table is too large to try every group")
    choices = [domain.rankings if i in domain.reporters else [s.ranks(i)] for i in s.agents]
    outcomes, market = {told: table.at(told) for told in product(*choices)}, cache(table.market)

    @cache
    def loses(true: Ranks, before: Amounts, after: Amounts) -> bool:
        alike = market((true,) * len(s.agents))
        return not alike.at_least(s.agents[0], table.bundle(after), table.bundle(before))

    for number, entry in enumerate(table.entries):
        for told, after in outcomes.items():
            agents = zip(entry.rankings, told, entry.outcome, after, strict=True)
            if told == entry.rankings or any(a != b and loses(a, x, y) for a, b, x, y in agents):
                continue
            for record in map(AXIOMS.__getitem__, axioms):
                other = market(told), table.rows(after)
                kept = record.broken and not record.broken(entry.s, entry.x, *other, "")
                require(kept, f"entry {number}: {record.name} fails")


def is_anonymous(question: Question, table: MechanismTable) -> bool:
    s = question.s
    exchanges = ([{i: j, j: i}.get(k, k) for k in s.agents] for i, j in combinations(s.agents, 2))
    renamings = (Renaming.read(s, {"agents": agents}) for agents in exchanges)
    keeping = filter(question.keeps_endowment, renamings)
    return "agents" in table.renames or all(_follows(question, table, new) for new in keeping)


def is_neutral(question: Question, table: MechanismTable) -> bool:
    """Beside anonymity, the owners may take new names with their houses."""
    with_agents = "anonymity" in question.built_in
    built_in = {"houses", *["agents"] * with_agents} <= table.renames
    return all(
        (built_in and question.domain.is_kept_by(new)) or _follows(question, table, new)
        for new in house_renamings(question, with_agents)
    )


def _follows(question: Question, table: MechanismTable, new: Renaming) -> bool:
    """Whether each entry that a renaming takes into the domain has the renamed outcome there."""
    order, source = order_of(new), [list(new.agents.values()).index(i) for i in table.s.agents]
    reports = [i in question.domain.reporters for i in table.s.agents]
    for entry in table.entries:
        rankings = tuple(renamed(entry.rankings[k], order) for k in source)
        if all(
            ranks in question.domain for ranks, told in zip(rankings, reports, strict=True) if told
        ):
            outcome: Outcome = [renamed(entry.outcome[k], order) for k in source]
            if table.at(rankings) != outcome:
                return False
    return True
