"""Trials and ledgers. A claim's status follows from its findings, and each from its evidence."""

from collections.abc import Iterable
from typing import Any

from .. import existence, reports, searches
from ..amounts import amount, signed
from ..answer import about, require
from ..markets import difference, read_market
from ..mechanisms import impossibility
from ..shapes import COUNT, FLAG, MARKET, ROWS, SEED, SIGNED, TEXT, Either
from ..statements import (
    Format,
    Line,
    Lines,
    fingerprint,
    lines_of,
    proved,
    quoted,
    uncertified,
    unchecked,
    where,
)
from .claims import PART, UNCERTIFIABLE, WIDER_PART, Shown, rests_on_a_label, sentence, shown

_SAMPLED = {"format": "fttc-trial/1", "space": TEXT, "seed": SEED, "tested": COUNT}
_COUNTEREXAMPLE = Either(reports.REPORT, searches.MANIPULATION)
TRIAL = Either(
    {**_SAMPLED, "answer": "found", "market": MARKET, "counterexample?": _COUNTEREXAMPLE},
    {**_SAMPLED, "answer": "none"},
    {"format": "fttc-trial/1", "answer": "unknown"},
)
_FINDING = {
    "role": {"claim", "argument", "repair", "note"},
    "says": TEXT,
    "expects": {TEXT: Either({"holds", "fails", "found", "none", "proved"}, ROWS)},
    "agrees": Either(FLAG, None),
    "evidence": Either(
        reports.REPORT,
        searches.MANIPULATION,
        existence.EXISTENCE,
        impossibility.IMPOSSIBILITY,
        TRIAL,
    ),
    "matrix?": {TEXT: {TEXT: TEXT}},
    "brief?": FLAG,
}
_CLAIM = {
    "says": TEXT,
    "scope": {"finite", "general", "open"},
    "status": {"proved", "tested", "refuted", "repaired", "open"},
    "reason?": TEXT,
    "findings": [_FINDING],
}
REPLAY = {"format": "fttc-replay/1", "seed": SEED, "claims": {TEXT: _CLAIM}}

_ANSWERED = searches.FORMATS | existence.FORMATS | impossibility.FORMATS
_TIED_FINDING = {
    **_FINDING,
    "expects": {TEXT: Either({"holds", "fails", "found", "none", "proved", "unique"}, ROWS)},
    "evidence": Either(reports.REPORT, *(each.shape for each in _ANSWERED.values()), TRIAL),
    "tries?": PART,
    "step?": {TEXT: TEXT},
    "command?": TEXT,
    "stored?": True,
}
_REMARKS = {"caveat?": TEXT, "source?": TEXT, "size?": TEXT}
_STATED_CLAIM = {**_CLAIM, **_REMARKS, "statement": [PART], "findings": [_TIED_FINDING]}
REPLAY_2 = {"format": "fttc-replay/2", "seed": SEED, "claims": {TEXT: _STATED_CLAIM}}

_ANSWERS = {"holds", "fails", "found", "none", "proved", "unique", "possible", "optimum"}
_WIDER_FINDING = {
    **_TIED_FINDING,
    "expects": {TEXT: Either(_ANSWERS, ROWS, SIGNED)},
    "tries?": WIDER_PART,
}
_WIDER_CLAIM = {**_STATED_CLAIM, "statement": [WIDER_PART], "findings": [_WIDER_FINDING]}
REPLAY_3 = {"format": "fttc-replay/3", "seed": SEED, "claims": {TEXT: _WIDER_CLAIM}}


def agrees(expects: Any, evidence: Any) -> bool | None:
    """Whether the evidence shows what was expected; None if it leaves that unknown."""
    require(expects, "a finding must expect something")
    outcomes = {_shows(evidence, key, expected) for key, expected in expects.items()}
    return False if False in outcomes else None if None in outcomes else True


def _shows(evidence: Any, key: str, expected: Any) -> bool | None:
    if key == "assignment":
        return None if evidence[key] is None else _cells(evidence[key]) == _cells(expected)
    if key == "value":
        return signed(evidence[key]) == signed(expected) if key in evidence else None
    if key == "answer":
        found = evidence[key]
        about_all = evidence["format"] in impossibility.FORMATS
        possible = ("proved", "unique", "possible", "optimum") if about_all else ("found", "none")
    else:
        require(key not in evidence.get("given", ()), "a finding is about a user's axiom")
        found, possible = evidence["checks"][key]["verdict"], ("holds", "fails")
    require(expected in possible, "a finding expects what its evidence could never show")
    return None if found == "unknown" else bool(found == expected)


def _cells(rows: Any) -> set[Any]:
    return {(i, h, amount(a)) for i, row in rows.items() for h, a in row.items() if amount(a)}


def status(scope: str, findings: Iterable[tuple[str, bool | None]]) -> str:
    """The status of a "finite", "general" or "open" claim, from each finding's role and outcome.

    A "claim" finding that disagrees is a counterexample; an "argument" that does is only a gap,
    which "repair" findings may fill. A "note" counts for nothing.
    """
    outcomes: dict[str, list[bool | None]] = {"claim": [], "argument": [], "repair": [], "note": []}
    for role, outcome in findings:
        outcomes[role].append(outcome)
    if False in outcomes["claim"]:
        return "refuted"
    support = outcomes["claim"] + outcomes["argument"]
    if support and all(support):
        return {"finite": "proved", "general": "tested", "open": "open"}[scope]
    if False in outcomes["argument"] and outcomes["repair"] and all(outcomes["repair"]):
        return "repaired"
    return "open"


def _trial(document: Any) -> Lines:
    if document["answer"] == "unknown":
        yield uncertified(document, "a trial was left unfinished")
        return
    require(document["tested"], "a trial tests at least one market")
    tried = (
        f"that a trial drew {document['tested']} random markets of {quoted(document['space'])} "
        f"from the seed {document['seed']}"
    )
    if document["answer"] == "none":
        yield uncertified(document, f"{tried}, and found nothing wrong")
        return
    s = read_market(document["market"])
    found = f"{tried}, and found something wrong {where(s)} {fingerprint(document['market'])}"
    if (witness := document.get("counterexample")) is None:
        yield uncertified(document, found)
        return
    require(
        not difference(s, read_market(witness["market"])), "the counterexample is in another market"
    )
    verdicts = [check["verdict"] for check in witness.get("checks", {}).values()]
    require(
        "fails" in verdicts or witness.get("answer") == "found", "the counterexample shows no fault"
    )
    yield from lines_of(witness, _EVIDENCE)
    yield unchecked(found)


def _replay(document: Any) -> Lines:
    for name, claim in document["claims"].items():
        with about(name):
            checked = [list(lines_of(each["evidence"], _EVIDENCE)) for each in claim["findings"]]
            lines = [
                Line(is_proved, f"under {quoted(name)}, finding {number}: {text}")
                for number, finding in enumerate(claim["findings"], start=1)
                for is_proved, text, _ in [
                    *checked[number - 1],
                    _finding(finding, document["seed"]),
                ]
            ]
            outcomes = [(finding["role"], finding["agrees"]) for finding in claim["findings"]]
            follows = claim["status"] == status(claim["scope"], outcomes)
            require(follows, "the status does not follow")
            require(claim["status"] == "open" or "reason" not in claim, "only open has a reason")
            tie = "that its findings bear on it"
            if "statement" in claim:
                yield from _statement(name, claim, checked)
                tie = f"that it means this: {'; and '.join(map(sentence, claim['statement']))}"
        because = f" because {quoted(claim['reason'])}" if "reason" in claim else ""
        yield unchecked(
            f"that {quoted(name)} is the {claim['scope']} claim {quoted(claim['says'])}"
            f"{_remarks(claim, 'source', 'size', 'caveat')}, and {tie}; "
            f"only then is it {claim['status']}{because}",
            f"{name:.60} is {claim['status']}",
        )
        yield from lines


def _statement(name: str, claim: Any, checked: list[list[Line]]) -> Lines:
    """Holds the findings, and the status, to the claim's statement."""
    parts, findings, state = claim["statement"], claim["findings"], claim["status"]
    require(parts, "the statement is empty")
    shows = [[shown(part, finding) for finding in findings] for part in parts]
    for k, finding in enumerate(findings):
        related = any(row[k] is not Shown.UNRELATED for row in shows)
        require(related or finding["role"] == "note", f"finding {k + 1} is not about the statement")
    refuted = any(Shown.FALSE in row for row in shows)
    on_trust = any(part["kind"] in UNCERTIFIABLE for part in parts)
    require(state == "refuted" or not refuted, "the evidence refutes the statement")
    require(state != "refuted" or refuted or on_trust, "nothing refutes the statement")
    for part, row in zip(parts, shows, strict=True):
        said = sentence(part)
        require(state not in ("proved", "repaired") or Shown.TRUE in row, f"nothing proves: {said}")
        require(state != "tested" or {*row} != {Shown.UNRELATED}, f"nothing tests: {said}")
        settling = [k for k, each in enumerate(row) if each in (Shown.TRUE, Shown.FALSE)]
        if not settling:
            yield unchecked(f"under {quoted(name)}: whether {said}")
        for k in settling[:1]:
            step = findings[k].get("step", {}).items()
            by = "".join(f", as {new} implies {old}" for old, new in step if old != new)
            in_doubt = part["kind"] == "unique" and not all(line.is_proved for line in checked[k])
            if in_doubt or rests_on_a_label(part, findings[k]):
                by += f", if its outcomes are those of {quoted(part['mechanism'])}"
            truth = row[k].name.lower()
            yield proved(f"under {quoted(name)}, by finding {k + 1}{by}: it is {truth} that {said}")


def _remarks(form: Any, *keys: str) -> str:
    return "".join(f", with the {key} {quoted(form[key])}" for key in keys if key in form)


def _finding(finding: Any, seed: Any) -> Line:
    evidence = finding["evidence"]
    require(evidence.get("seed", seed) == seed, "a trial has another seed than its ledger")
    agreed = agrees(finding["expects"], evidence)
    require(finding["agrees"] is agreed, "a finding misstates its evidence")
    require("tries" not in finding or evidence["format"] == "fttc-trial/1", "only a trial tries")
    require("step" not in finding or "proof" in evidence, "only a proof has a step")
    remarks = _remarks(finding, "matrix", "tries", "step", "command")
    stored = ", and that it was stored and not made by this run" * ("stored" in finding)
    return unchecked(
        f"that {quoted(finding['expects'])} of this evidence would mean "
        f"{quoted(finding['says'])}{remarks}, in the role of {finding['role']}{stored}"
    )


FORMATS = {
    "fttc-trial/1": Format(TRIAL, _trial),
    "fttc-replay/1": Format(REPLAY, _replay),
    "fttc-replay/2": Format(REPLAY_2, _replay),
    "fttc-replay/3": Format(REPLAY_3, _replay),
}
_EVIDENCE = FORMATS | reports.FORMATS | _ANSWERED
