"""Documents that show a mechanism breaking an axiom: manipulations and searches."""

from dataclasses import replace
from fractions import Fraction
from typing import Any

from . import statements as say
from .amounts import names
from .answer import require
from .axioms import AXIOMS, record_of
from .given import CLAUSE, GIVEN, clause_holds
from .kernel.market import NOTHING, UNASSIGNED, Rows, Setting
from .kernel.misreports import liars
from .markets import difference, read_market, stating
from .marks import MARKS, recheck_marks, setting_of
from .outcomes import is_outcome
from .renamings import Renaming
from .reports import CHECKED, IN_MARKET, report
from .shapes import COUNT, FLAG, LIMITED_MARKET, MARKET, RANKING, ROWS, TEXT, Either
from .statements import Format, Lines, second_version

_MISREPORT = {"agent": TEXT, "prefers": RANKING, "truthful": ROWS, "manipulated": ROWS}
_ATTEMPT = {"format": "fttc-manipulation/1", "market": MARKET, "mechanism": TEXT, "strong": FLAG}
_NOT_FOUND = {"answer": {"none", "unknown"}, "covered": TEXT, "tried": COUNT}
MANIPULATION = Either({**_ATTEMPT, "answer": "found", **_MISREPORT}, {**_ATTEMPT, **_NOT_FOUND})
_SWEEP = {"format": "fttc-search/1", "mechanism": TEXT, "axioms": [TEXT], **GIVEN}
_SWEEP |= {"space": TEXT, "tested": COUNT}
_FOUND = {**_SWEEP, "answer": "found", "axiom": TEXT, "market": MARKET}
_RENAMING = Either({"agents": {TEXT: TEXT}}, {"houses": {TEXT: TEXT}})
_BREACHES: tuple[dict[str, Any], ...] = (
    {**_MISREPORT, "clause?": CLAUSE},
    {"assignment": ROWS, "renaming": _RENAMING, "renamed_assignment": ROWS},
)
SEARCH = Either(
    {**_FOUND, **IN_MARKET, **CHECKED},
    *({**_FOUND, **how} for how in _BREACHES),
    {**_SWEEP, "answer": "none"},
    {**_SWEEP, "answer": "unknown", "reason": TEXT},
    {**_SWEEP, "answer": "error", "market": Either(MARKET, None), "error": TEXT},
)
_RELATED = {"assignment": ROWS, "related_market": LIMITED_MARKET, "related_assignment": ROWS}
_BY_RELATION = {**_RELATED, "group": [TEXT]}, {**_RELATED, "clause": CLAUSE}
_ON_AXIOMS = {"format": "fttc-manipulation/1", "market": MARKET, "mechanism": TEXT}
_ON_AXIOMS |= {"axioms": [TEXT], **GIVEN}
_MANIPULATION_2 = Either(
    *MANIPULATION.options,
    *({**_ON_AXIOMS, "answer": "found", "axiom": TEXT, **how} for how in _BREACHES + _BY_RELATION),
    {**_ON_AXIOMS, **_NOT_FOUND},
)
_SEARCH_2 = Either(*SEARCH.options, *({**_FOUND, **how} for how in _BY_RELATION))


def _setting(document: Any) -> Setting:
    return _in_kind(setting_of(document), document)


def _in_kind(s: Setting, document: Any) -> Setting:
    """With an outside option, `(unassigned)` must only stand for what is left over."""
    if "outside_option" not in document:
        return s
    holds_the_rest = UNASSIGNED in s.agents and not any(s.ranks(UNASSIGNED))
    require(holds_the_rest and NOTHING in s.houses, "the market has no outside option")
    return replace(s, outside_option=True)


def _manipulation(document: Any) -> Lines:
    yield from recheck_marks(document, setting_of(document))
    asked = document.get("axioms", ["sp" if document.get("strong") else "weak-sp"])
    axioms = say.axioms_named(asked, document, AXIOMS)
    if document["answer"] == "found":
        axiom = document.get("axiom") or asked[0]
        require(axiom in asked, "the axiom was not tried")
        yield from _breach(document, axiom)
        if others := [name for name in asked if name != axiom]:
            yield say.unchecked(f"that {say.axioms_named(others, document, AXIOMS)} was asked too")
        return
    outcome = "has" if document["answer"] == "none" else "may or may not have"
    yield say.uncertified(
        document,
        f"that {say.quoted(document['mechanism'])} {outcome} {axioms} "
        f"{say.place(setting_of(document), document)}, after "
        f"{say.counted(document['tried'], 'misreport')}: {say.quoted(document['covered'])}",
    )


def _breach(document: Any, axiom: str) -> Lines:
    if "related_market" in document:
        return _related(document, axiom)
    return (_renaming if "renaming" in document else _misreport)(document, axiom)


def _search(document: Any) -> Lines:
    axioms = say.axioms_named(document["axioms"], document, AXIOMS)
    if any(key[:-1] in document for key in MARKS):
        yield from recheck_marks(document, setting_of(document))
    searched = (
        f"that {say.quoted(document['mechanism'])} was tested for {axioms} on "
        f"{document['tested']} of {say.quoted(document['space'])}"
    )
    searched += ", with an outside option" * ("outside_option" in document)
    if document["answer"] != "found":
        ending = {"none": "has them throughout", "unknown": "the answer is unknown"}
        ending["error"] = "it went wrong"
        said = [ending[document["answer"]]]
        if document.get("market"):
            said.append(say.place(setting_of(document), document))
        said += (f"({say.quoted(document[key])})" for key in ("reason", "error") if key in document)
        yield say.uncertified(document, f"{searched}, and {' '.join(said)}")
        return
    axiom = document["axiom"]
    require(axiom in document["axioms"], "the axiom was not searched for")
    if "checks" in document:
        require(document["checks"][axiom]["verdict"] == "fails", "the axiom does not fail")
        yield from report(document, _setting(document))
    else:
        yield from _breach(document, axiom)
    yield say.unchecked(f"{searched}, and that this market is of that kind")


def _misreport(document: Any, axiom: str) -> Lines:
    true, i = _setting(document), document["agent"]
    told = stating(true, {i: document["prefers"]})
    require(true.ranks(i) != told.ranks(i), "the misreport is the true ranking")
    x, y = true.assignment(document["truthful"]), true.assignment(document["manipulated"])
    if axiom in document.get("given", ()):
        broken = not clause_holds(document["clause"], (true, x), (told, y))
    else:
        require("clause" not in document, "only a user's axiom has a clause")
        test = record_of(axiom, true).broken
        broken = test is not None and test(true, x, told, y, i)
    require(broken, f"the two outcomes do not break {axiom:.60}")
    how = f"when agent {say.quoted(i)} states {say.quoted(document['prefers'])}"
    brief = f"the stated outcomes give agent {i!r:.60} a gain"
    is_gain = axiom in ("weak-sp", "sp") and "clause" not in document
    yield from _broken(document, axiom, how, [(true, x), (told, y)], brief * is_gain)


def _related(document: Any, axiom: str) -> Lines:
    """The outcomes in two markets, which a group's misreport or a user's relation connects."""
    s, other = _setting(document), read_market(document["related_market"])
    x, y = s.assignment(document["assignment"]), other.assignment(document["related_assignment"])
    require(difference(s, other) or x == _in_units_of(s, other, y), "one market has two outcomes")
    second = say.fingerprint(document["related_market"])
    if axiom in document.get("given", ()):
        broken = not clause_holds(document["clause"], (s, x), (other, y))
        how = f"between it and another {second}"
        yield say.unchecked(f"that the axiom {say.quoted(axiom)} relates those two markets")
    else:
        record, group = record_of(axiom, s), names(document["group"])
        differs = difference(s, other, rankings=False)
        require(not differs, f"a misreport changes nothing but rankings: {differs}")
        require(set() < set(liars(s, other)) <= group - {UNASSIGNED}, "others misreport, or none")
        y = s.assignment(document["related_assignment"])
        gains = [s.better(i, y[i], x[i]) for i in group]
        require(any(gains) and all(s.at_least(i, y[i], x[i]) for i in group), "the group loses")
        test = record.broken if record.relation == "group" else None
        broken = test is not None and test(s, x, other, y, "")
        how = f"when the agents {say.quoted(document['group'])} report as in another {second}"
        other = replace(s, ranked=other.ranked)
    require(broken, f"the two outcomes do not break {axiom:.60}")
    yield from _broken(document, axiom, how, [(s, x), (other, y)])


def _in_units_of(s: Setting, other: Setting, y: Rows) -> Rows:
    ratio = Fraction(s.scale, other.scale)
    return {i: {h: units * ratio for h, units in row.items()} for i, row in y.items()}


def _renaming(document: Any, axiom: str) -> Lines:
    market, ((kind, moved),) = document["market"], document["renaming"].items()
    s, built_in = _in_kind(read_market(market), document), axiom not in document.get("given", ())
    require(built_in and record_of(axiom, s).relation == kind, f"renaming {kind} does not test it")
    permutes = set(moved) == set(moved.values()) <= set(market[kind])
    require(permutes, "the renaming is no permutation")
    new = Renaming.read(s, {kind: [moved.get(name, name) for name in market[kind]]})
    other = new.market(s)
    x, y = s.assignment(document["assignment"]), other.assignment(document["renamed_assignment"])
    require(difference(s, other) or x == y, "one market has two outcomes")
    require(y != new.rows(x), f"the two outcomes do not break {axiom}")
    how = f"when its {kind} are renamed by {say.quoted(moved)}"
    yield from _broken(document, axiom, how, [(s, x), (other, y)])


def _broken(
    document: Any, axiom: str, how: str, outcomes: list[tuple[Setting, Rows]], brief: str = ""
) -> Lines:
    mechanism, name = document["mechanism"], say.axioms_named([axiom], document, AXIOMS)
    confirmed = False not in [is_outcome(mechanism, s, x) for s, x in outcomes]
    subject = mechanism if confirmed else "any mechanism with the two stated outcomes"
    yield say.proved(
        f"{say.place(outcomes[0][0], document)}, {subject} fails {name} {how}",
        brief or f"the stated outcomes break {name}",
    )
    if not confirmed:
        yield say.unchecked(f"that the two stated outcomes are those of {say.quoted(mechanism)}")


FORMATS = {
    "fttc-manipulation/1": Format(MANIPULATION, _manipulation),
    "fttc-search/1": Format(SEARCH, _search),
    "fttc-manipulation/2": Format(second_version(_MANIPULATION_2, **MARKS), _manipulation),
    "fttc-search/2": Format(
        second_version(_SEARCH_2, **MARKS, **{"outside_option?": True}), _search
    ),
}
