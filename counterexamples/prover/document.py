"""A conclusion as JSON, in the oldest version of the format that can say it."""

from collections.abc import Iterator, Mapping

from checkers.language.facts import Fact, clause_form
from checkers.verdict import checks_form
from counterexamples.prover.conclusions import (
    Conclusion,
    Optimum,
    Possible,
    Proved,
    Unique,
    renames,
)
from counterexamples.prover.profiles.clauses import AxiomClauses
from counterexamples.prover.profiles.domain import Profile, ProfileDomain, Ranks, changed, sole_liar
from counterexamples.prover.profiles.proof import Proof
from counterexamples.prover.profiles.question import Question
from counterexamples.prover.tables import MechanismTable, table_entry
from fttc_exact.model.amounts import format_amount
from fttc_exact.views.result import Json

# The axioms that came after version 2.
_LATER_AXIOMS = "group-sp", "weak-group-sp", "non-wasteful"


def needs_version_3(question: Question, conclusion: Conclusion | None) -> bool:
    """Whether a reader of version 2 would refuse the question or the conclusion, or misread it."""
    if question.domain.is_listed or question.objective or question.has_stray_renamings:
        return True
    for axiom in question.axioms:
        if (axiom.relation and axiom.relation.given) or (
            not axiom.given and axiom.name in _LATER_AXIOMS
        ):
            return True
    if conclusion is None:
        return False
    if question.given and renames(conclusion):
        return True
    if isinstance(conclusion, Proved):
        return conclusion.cut_short or conclusion.proof.averaged
    if (
        isinstance(conclusion, Possible)
        and conclusion.difference
        and conclusion.difference.within_ties
    ):
        return True
    sides = conclusion.table.symmetry.sides
    return sides | question.demanded != sides


def fits_version_1(proof: Proof) -> bool:
    known = ("sp", "weak-sp", "given")
    links = (placed.fact.kind in known for placed in proof.facts() if placed.other is not None)
    return not proof.lemmas and not proof.renamed and all(links)


def table_form(conclusion: Possible | Unique | Optimum, version: int) -> Json:
    """The keys of a document that hold the mechanism."""
    table = conclusion.table
    difference = conclusion.difference if isinstance(conclusion, Possible) else None
    shown = {profile: profile for profile in table.entries}
    if difference:  # the profile at which they differ stands for its orbit
        shown[table.symmetry.representative(difference.profile)[0]] = difference.profile
    entries = [_entry_form(table, profile) for profile in shown.values()]
    sides = (
        table.symmetry.sides.names() if table.symmetry.order > 1 or not table.question.given else []
    )
    form: Json = {"table": {"renames": sides, "entries": entries}}

    of_links = [each for each in table.question.given if each.axiom.relation]
    if of_links and version > 2:
        form["table"]["related"] = [
            item for each in of_links for item in _related(each, list(shown.values()))
        ]
    elif of_links:
        for entry, profile in zip(entries, shown.values(), strict=True):
            entry["misreports"] = [item for each in of_links for item in _misreports(each, profile)]

    if table.value is not None:
        form["table"]["value"] = format_amount(table.value)
    if isinstance(conclusion, Optimum) and conclusion.limits:
        for entry, profile in zip(entries, shown, strict=True):
            entry["limit"] = conclusion.limits[profile].to_dict()
    if isinstance(conclusion, Unique):
        for entry, pins in zip(entries, conclusion.pins.values(), strict=True):
            entry["pinned_by"] = [pin.fact.name(pin.profile) for pin in pins]
    if difference:
        number = list(shown.values()).index(difference.profile)
        form["differs"] = {"entry": number, "outcome": difference.outcome.to_dict()}
    return form


def _entry_form(table: MechanismTable, profile: Profile) -> Json:
    question = table.question
    entry = table.entries.get(profile) or table_entry(question, profile, table.outcome(profile))
    assert entry
    return {
        "prefers": _rankings(question.domain, dict(enumerate(profile))),
        "assignment": entry.assignment.to_dict(),
        "checks": checks_form(entry.checks),
    }


def _related(clauses: AxiomClauses, profiles: list[Profile]) -> Iterator[Json]:
    """A user's clauses from these profiles. Those that need only the liar's ranking come once."""
    domain, last, forms = clauses.domain, None, []
    for profile, other in clauses.distinct_links(profiles):
        where, liar = dict(enumerate(profile[: domain.people])), sole_liar(profile, other)
        if liar is not None and clauses.of_own_rankings((liar, profile[liar], other[liar])):
            where = {liar: profile[liar]}
        if facts := clauses.between(profile, other):
            if facts is not last:  # many reports in a row have the same
                last, forms = facts, _clause_forms(facts)
            report = {i: ranks for i, ranks in enumerate(other) if ranks != profile[i]}
            yield {
                "axiom": clauses.axiom.name,
                "where": _rankings(domain, where),
                "report": _rankings(domain, report),
                "clauses": forms,
            }


def _misreports(clauses: AxiomClauses, profile: Profile) -> Iterator[Json]:
    """The same as version 2 has them, for each misreport from one profile."""
    domain = clauses.domain
    for liar, agent in enumerate(domain.market.agents):
        for stated in (ranks for ranks in domain.rankings if ranks != profile[liar]):
            yield {
                "axiom": clauses.axiom.name,
                "agent": agent,
                "prefers": domain.preference(stated).to_list(),
                "clauses": _clause_forms(clauses.between(profile, changed(profile, liar, stated))),
            }


def _rankings(domain: ProfileDomain, rankings: Mapping[int, Ranks]) -> Json:
    agents = domain.market.agents
    return {agents[i]: domain.preference(ranks).to_list() for i, ranks in rankings.items()}


def _clause_forms(facts: list[Fact]) -> list[object]:
    return [clause_form(fact.options) for fact in facts]
