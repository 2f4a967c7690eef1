"""Documents that say which mechanisms have some axioms: none, some, or just one."""

from fractions import Fraction
from typing import Any

from .. import statements as say
from ..amounts import names, signed
from ..answer import about, require
from ..axioms import AXIOMS
from ..kernel.refutation import recheck_refutation
from ..markets import difference, strict_orders
from ..marks import setting_of
from ..proofs import REFUTATION, theory_of
from ..reports import IN_MARKET
from ..shapes import COUNT, FLAG, MARKET, RANKING, ROWS, SIGNED, TEXT, Either
from ..statements import Format, Lines
from ..verdicts import CHECKS
from . import table_axioms
from .domains import ANY_DOMAIN, OF_A_KIND, read_profiles
from .every_size import for_every_size
from .independence import without_each
from .labels import KEPT_IN_MIXTURES, KEPT_WITH_THE_SUPPORT, recheck_labels, taken_on_trust
from .lemmas import CITATION, ENDING, LEMMAS, Lemmas
from .question import SIDES, Question
from .table_clauses import MISREPORTS, RELATED, GivenClauses
from .tables import MechanismTable

_QUESTION = {"format": "fttc-impossibility/1", **IN_MARKET, "axioms": [TEXT]}
IMPOSSIBILITY = Either(
    {**_QUESTION, "answer": "proved", "profiles": [MARKET], "proof": REFUTATION},
    {**_QUESTION, "answer": "unknown", "reason": TEXT},
)

_ENTRY = {
    "prefers": {TEXT: RANKING},
    "assignment": ROWS,
    "checks": CHECKS,
    "misreports?": MISREPORTS,
}
_PINS = {"pinned_by": [CITATION]}
_PROOF = {"profiles": [MARKET], "unneeded": [TEXT]}
_DIFFERS = {"differs?": {"entry": COUNT, "outcome": ROWS}}
TABLE = {"renames": SIDES, "entries": [_ENTRY]}
PINNED_TABLE = {"renames": SIDES, "entries": [_ENTRY | _PINS]}
_ASKED = {**_QUESTION, "format": "fttc-impossibility/2", "domain": OF_A_KIND, "characterize?": TEXT}
ON_A_DOMAIN = Either(
    {**_ASKED, "answer": "proved", **_PROOF, "proof": {**LEMMAS, **ENDING}},
    {**_ASKED, "answer": "possible", "table": TABLE, **_DIFFERS},
    {**_ASKED, "answer": "unique", **_PROOF, "proof": LEMMAS, "table": PINNED_TABLE},
    {**_ASKED, "answer": "unknown", "reason": TEXT},
)

_WIDER = {**_ASKED, "format": "fttc-impossibility/3", "domain": ANY_DOMAIN, "ignores_names?": SIDES}
_WIDER |= {"maximize?": TEXT, "minimize?": TEXT}
_SHORTENED = {**_PROOF, "cut_short?": True}
_REFUTED = {**_SHORTENED, "proof": {**LEMMAS, **ENDING, "averaged?": True}}
_RELATING = {**TABLE, "related?": RELATED}
_APPROACHING = {**_RELATING, "entries": [{**_ENTRY, "limit?": ROWS}], "value": SIGNED}
_EXAMPLE = {"table": {**_RELATING, "value?": SIGNED}, "mechanism?": TEXT, **_DIFFERS}
_BEST = {"value": SIGNED, "reached": FLAG, "table": _APPROACHING}
PROVED = {**_WIDER, "answer": "proved", **_REFUTED, "every_size?": True}
POSSIBLE = {**_WIDER, "answer": "possible", **_EXAMPLE}
UNDECIDED = {**_WIDER, "answer": "unknown", "reason": TEXT}
ON_ANY_DOMAIN = Either(
    {**PROVED, "without?": {TEXT: Either(PROVED, POSSIBLE, UNDECIDED)}},
    POSSIBLE,
    {
        **_WIDER,
        "answer": "unique",
        **_SHORTENED,
        "proof": LEMMAS,
        "table": _RELATING | PINNED_TABLE,
    },
    {**_WIDER, "answer": "optimum", **_REFUTED, **_BEST},
    UNDECIDED,
)


def _on_listed_profiles(document: Any) -> Lines:
    s, axioms = setting_of(document), say.axioms_named(document["axioms"], document, AXIOMS)
    place = say.place(s, document)
    if document["answer"] == "unknown":
        yield _unknown(document, place, axioms)
        return
    profiles = read_profiles(document, s)
    theory = theory_of(profiles, document["axioms"], given=document.get("given", ()))
    recheck_refutation(theory, document["proof"])
    ranked = "strict rankings" if all(map(strict_orders, profiles)) else "rankings with ties"
    own = "include" if any(not difference(s, p) for p in profiles) else "leave out"
    yield say.proved(
        f"{place}, no mechanism has {axioms} on a domain that contains the "
        f"{say.counted(len(profiles), 'listed profile')} of {ranked}, which {own} the market's own",
        f"no mechanism has {axioms}",
    )


def _on_a_domain(document: Any) -> Lines:
    axioms, answer = say.axioms_named(document["axioms"], document, AXIOMS), document["answer"]
    question = Question(document)
    place = question.domain.words(document)
    if answer == "unknown":
        yield _unknown(document, place, axioms)
    elif answer == "proved":
        lemmas, needed, by = _lemmas(document, question)
        lemmas.recheck_ending(document)
        whatever = "".join(f", whatever {say.quoted(name)} is" for name in question.parameters)
        none = f"{place}, no mechanism has {needed}{whatever}, {by}"
        yield say.proved(none, f"no mechanism has {axioms}")
        if document["unneeded"] or "characterize" in document:
            yield say.proved(f"{place}, no {_mechanism(document)} has {axioms}")
        if "every_size" in document:
            yield for_every_size(document, question)
        if "without" in document:
            yield from without_each(document, _on_a_domain)
    else:
        table = MechanismTable(document, question)
        yield from _example(document, question, table, place)
        if answer == "unique":
            yield _unique(document, question, table, place)
        elif answer == "optimum":
            yield from _optimum(document, question, place)
        yield from recheck_labels(document, question, table, place)
    yield from taken_on_trust(document, question)


def _unknown(document: Any, place: str, axioms: str) -> say.Line:
    asked, reason = f"a {_mechanism(document)} has {axioms}", say.quoted(document["reason"])
    for goal in document.keys() & {"maximize", "minimize"}:
        asked += f", and how to {goal} {say.quoted(document[goal])}"
    return say.uncertified(document, f"{place}, it is unknown if {asked}: {reason}")


def _mechanism(document: Any) -> str:
    target = document.get("characterize")
    return "mechanism" if target is None else f"mechanism other than {say.quoted(target)}"


def _lemmas(document: Any, question: Question) -> tuple[Lemmas, str, str]:
    """The lemmas; and, in words, the axioms and the profiles that they may use."""
    unneeded = names(document["unneeded"])
    require(unneeded <= set(document["axioms"]), "an unneeded axiom is not listed")
    used = [name for name in document["axioms"] if name not in unneeded]
    by = f"by {say.counted(len(document['profiles']), 'listed profile')} and their renamings"
    return Lemmas(document, question, used), say.axioms_named(used, document, used), by


def _example(document: Any, question: Question, table: MechanismTable, place: str) -> Lines:
    """The table is a mechanism with the axioms."""
    form, tables = document["table"], [table]
    require(("value" in form) == bool(question.parameters), "a parameter goes with a value")
    values = [signed(form["value"]) if "value" in form else Fraction(0)]
    table_axioms.recheck_misreports(question, table, question.of_relation("misreport"))
    for number, (written, entry) in enumerate(zip(form["entries"], table.entries, strict=True)):
        with about(f"entry {number}"):
            table_axioms.recheck_verdicts(question, entry, written["checks"])
            require(("limit" in written) != document.get("reached", True), '"reached" is wrong')
    if of_groups := question.of_relation("group"):
        table_axioms.recheck_groups(question, table, of_groups)
    if not document.get("reached", True):
        tables.append(_limit(document, question, table))
        values.append(signed(document["value"]))
    GivenClauses(question, tables, values).recheck(form)

    axioms = say.axioms_named(document["axioms"], document, AXIOMS)
    if "anonymity" in question.built_in:
        anonymous = all(table_axioms.is_anonymous(question, each) for each in tables)
        require(anonymous, "the table does not show anonymity")
    if "neutrality" in question.built_in and not all(
        table_axioms.is_neutral(question, each) for each in tables
    ):
        # Version 2 asked only for the renamings that keep the whole domain.
        is_old = document["format"].endswith("/2") and question.domain.kind == "single-peaked"
        require(is_old and "houses" in table.renames, "the table does not show neutrality")
        others = [name for name in document["axioms"] if name != "neutrality"]
        axioms = say.axioms_named(others, document, AXIOMS)
        axioms += "; it is NOT neutral, but does follow a reversal of the order of the houses"
    axioms += "".join(f", where {say.quoted(name)} is {values[0]}" for name in question.parameters)
    entries = (
        f"{len(table.entries)} entries, up to renaming {' and '.join(form['renames']) or 'nothing'}"
    )
    has = f"the mechanism in the table ({entries}) has {axioms}"
    yield say.proved(f"{place}, {has}", f"a mechanism has {axioms}")


def _limit(document: Any, question: Question, table: MechanismTable) -> MechanismTable:
    """A second table, all of whose mixtures with some of the first have the axioms."""
    with about("the limit"):
        limit = MechanismTable(document, question, "limit")
        linear = KEPT_IN_MIXTURES & {*question.built_in, *question.domain.assumed}
        table_axioms.recheck_misreports(
            question, limit, linear & {*question.of_relation("misreport")}
        )
        for end, entry in zip(limit.entries, table.entries, strict=True):
            inside = all(end.x[i].keys() <= entry.x[i].keys() for i in entry.x)
            require(
                inside or not KEPT_WITH_THE_SUPPORT & question.built_in, "it holds other houses"
            )
            for axiom in (name for name in linear if AXIOMS[name].relation is None):
                table_axioms.recheck_by_inspection(end, axiom)
    return limit


def _unique(document: Any, question: Question, table: MechanismTable, place: str) -> say.Line:
    """Lemmas hold under the table's renamings, so an entry's pins hold at every renamed entry."""
    require("characterize" in document, "no mechanism is characterized")
    lemmas, needed, by = _lemmas(document, question)
    for written, entry in zip(document["table"]["entries"], table.entries, strict=True):
        lemmas.recheck_pinned(written["pinned_by"], entry.s, entry.x)
    agrees = "gives every agent as much of each of its classes as the table does"
    brief = "it is unique" + ", up to exchanges among tied houses" * (not question.domain.is_strict)
    return say.proved(f"{place}, every mechanism with {needed} {agrees}, {by}", brief)


def _optimum(document: Any, question: Question, place: str) -> Lines:
    require(question.parameters, "an optimum needs a parameter")
    lemmas, needed, by = _lemmas(document, question)
    lemmas.recheck_ending(document)
    name, value, reached = (
        say.quoted(*question.parameters),
        signed(document["value"]),
        document["reached"],
    )
    require(
        not reached or value == signed(document["table"]["value"]), "the table has another value"
    )
    side, best = ("above", "greatest") if "maximize" in document else ("below", "least")
    beyond = f"{side} {value}" if reached else f"{value} or {side}"
    yield say.proved(f"{place}, no mechanism has {needed} where {name} is {beyond}, {by}")
    if reached:
        found = f"the {best} value of {name} is {value}"
        yield say.proved(f"{place}, {found}", found)
    elif question.built_in <= KEPT_IN_MIXTURES | KEPT_WITH_THE_SUPPORT:
        found = f"{name} approaches {value}, and does not reach it"
        yield say.proved(f"{place}, in mixtures of the table and its limit {found}", found)


FORMATS = {
    "fttc-impossibility/1": Format(IMPOSSIBILITY, _on_listed_profiles),
    "fttc-impossibility/2": Format(ON_A_DOMAIN, _on_a_domain),
    "fttc-impossibility/3": Format(ON_ANY_DOMAIN, _on_a_domain),
}
