"""What each kind of document claims, and so what must be rechecked in it."""

from collections.abc import Callable
from fractions import Fraction
from math import ceil, floor
from typing import Any

from .clauses import Theory, only_differs_in
from .ledger import agrees, status
from .refutation import recheck_refutation
from .setting import InvalidError, Setting, amount, names, require, total
from .verdicts import AXIOMS, recheck_verdict


def recheck_document(document: Any) -> list[str]:
    """One line for each thing that the document proves."""
    require(
        type(document) is dict and "format" in document, "this is not a report: it has no format"
    )
    require(document["format"] in _KINDS, f"unknown format {document['format']!r:.60}")
    return _KINDS[document["format"]](document)


def _report(document: Any) -> list[str]:
    if document["assignment"] is None:  # the mechanism ran out of time
        require(
            all(c["verdict"] == "unknown" for c in document["checks"].values()), "no assignment"
        )
        return ["there is no assignment, and so nothing to recheck"]
    setting = Setting(document["market"], document.get("whole", False), document["assignment"])
    x = setting.assignment(document["assignment"])
    lines = ["the assignment hands out exactly the supply"]
    for axiom, check in document["checks"].items():
        try:
            recheck_verdict(setting, x, axiom, check)
        except InvalidError as error:
            raise InvalidError(f"{axiom:.60}: {error}") from None
        unknown = check["verdict"] == "unknown"
        lines.append(f"{axiom} {'is unknown: nothing to recheck' if unknown else check['verdict']}")
    return lines


def _lottery(document: Any) -> list[str]:
    lines = _report(document)
    setting = Setting(document["market"], False, document["assignment"])
    x, scale = setting.assignment(document["assignment"]), setting.scale
    chances = [amount(outcome["probability"]) for outcome in document["lottery"]]
    draws = [setting.assignment(outcome["assignment"]) for outcome in document["lottery"]]
    require(all(chances) and sum(chances) == 1, "the probabilities do not add up to 1")
    for i, row in x.items():
        expected = Fraction(sum(row.values()), scale)
        chance_of: dict[frozenset[Any], Fraction] = {}
        for chance, y in zip(chances, draws, strict=True):
            drawn = frozenset(y[i].items())
            chance_of[drawn] = chance_of.get(drawn, 0) + chance
        for drawn in chance_of:
            require(all(units % scale == 0 for _, units in drawn), "a draw is not whole")
            got = sum(units for _, units in drawn) // scale
            require(
                floor(expected) <= got <= ceil(expected),
                "a draw's total is not the mean's, rounded",
            )
        mean = total(
            {h: chance * units for h, units in drawn} for drawn, chance in chance_of.items()
        )
        require(mean == row, "the lottery's mean is not the assignment")
    if "draw" in document:
        require(
            setting.assignment(document["draw"]["assignment"]) in draws, "the draw is not listed"
        )
    return [*lines, "the lottery's mean is the assignment"]


def _existence(document: Any) -> list[str]:
    axioms, within = names(document["axioms"]), document.get("within")
    require(set(axioms) <= set(AXIOMS), "unknown axiom")
    theory = Theory([Setting(document["market"], document.get("whole", False))], axioms, within)
    where = "" if within is None else " outside the stated bounds"
    if document["answer"] == "none":
        require("assignment" not in document, "there is an assignment, yet the answer is none")
        recheck_refutation(theory, document["proof"])
        return [f"no assignment{where} has {', '.join(axioms)}"]
    if document["answer"] != "found":
        return _nothing(document, "unknown")
    require(document["assignment"] is not None, "there is no assignment")
    lines = _report(document)
    require(
        all(document["checks"][a]["verdict"] == "holds" for a in axioms), "an axiom does not hold"
    )
    if within is not None:
        x = {
            (0, i, h): amount(a)
            for i, row in document["assignment"].items()
            for h, a in row.items()
        }
        sides = (
            sum(factor * (x.get(v, 0) if v else 1) for v, factor in option.form.items())
            for option in theory.clause({"kind": "outside"})
        )
        require(any(side > 0 for side in sides), "the assignment is within the bounds")
    return lines


def _impossibility(document: Any) -> list[str]:
    if document["answer"] != "proved":
        return _nothing(document, "unknown")
    axioms = names(document["axioms"])
    require(set(axioms) <= {*AXIOMS, "weak-sp", "sp"}, "unknown axiom")
    profiles = [Setting(market, document.get("whole", False)) for market in document["profiles"]]
    recheck_refutation(Theory(profiles, axioms), document["proof"])
    return [f"no mechanism has {', '.join(axioms)}"]


def _manipulation(document: Any) -> list[str]:
    if document["answer"] != "found":
        return _nothing(document, "none", "unknown")
    market, i = document["market"], document["agent"]
    entry = {"prefers": document["prefers"], "owns": market["agents"][i].get("owns", {})}
    true, told = Setting(market), Setting({**market, "agents": {**market["agents"], i: entry}})
    require(only_differs_in(true, told, i), "the report changes more than one ranking")
    x, y = true.assignment(document["truthful"]), true.assignment(document["manipulated"])
    require(type(document["strong"]) is bool, '"strong" must be true or false')
    gains = not true.at_least(i, x[i], y[i]) if document["strong"] else true.better(i, y[i], x[i])
    require(gains, "the misreport gains nothing")
    return [f"the stated outcomes give agent {i!r:.60} a gain"]


def _search(document: Any) -> list[str]:
    if document["answer"] != "found":
        return _nothing(document, "none", "unknown", "error")
    axiom = document["axiom"]
    require(axiom in document["axioms"], "the axiom was not searched for")
    if axiom in ("weak-sp", "sp"):
        return _manipulation({**document, "strong": axiom == "sp"})
    require(document["checks"][axiom]["verdict"] == "fails", "the axiom does not fail")
    return _report(document)


def _comparison(document: Any) -> list[str]:
    shared = {key: document[key] for key in ("market", "whole") if key in document}
    setting, lines = Setting(document["market"]), list[str]()
    for name, outcome in document["mechanisms"].items():
        if set(outcome) != {"refused"}:
            lines += (f"{name:.60}: {line}" for line in _report({**outcome, **shared}))
            rows = setting.assignment(outcome["assignment"]).items()
            held = [setting.by_class(i, row) for i, row in rows if i != "(unassigned)"]
            everything = sum(sum(row.values()) for row in held) or 1
            shares = [Fraction(sum(row.get(k, 0) for row in held), everything) for k in range(3)]
            require(
                list(map(amount, outcome["choices"])) == shares, "the shares of choices are off"
            )
    return lines


def _trial(document: Any) -> list[str]:
    if "counterexample" in document:
        require(document["answer"] == "found", "the answer hides a counterexample")
        return recheck_document(document["counterexample"])
    return _nothing(document, "none", "unknown", "found")


def _replay(document: Any) -> list[str]:
    for name, claim in document["claims"].items():
        try:
            for finding in claim["findings"]:
                recheck_document(finding["evidence"])
                agreed = agrees(finding["expects"], finding["evidence"])
                require(finding["agrees"] is agreed, "a finding misstates its evidence")
            outcomes = [(finding["role"], finding["agrees"]) for finding in claim["findings"]]
            require(
                claim["status"] == status(claim["scope"], outcomes), "the status does not follow"
            )
        except InvalidError as error:
            raise InvalidError(f"{name:.60}: {error}") from None
    return [f"{name:.60} is {claim['status']}" for name, claim in document["claims"].items()]


def _verification(document: Any) -> list[str]:
    require(set(document) <= {"format", "valid", "rechecked", "reason"}, "unknown key")
    return ["this is the result of an earlier verify, which has no certificate to recheck"]


def _nothing(document: Any, *answers: str) -> list[str]:
    require(document["answer"] in answers, f"unknown answer {document['answer']!r:.60}")
    require(
        not {"checks", "proof", "manipulated"} & set(document), "the answer hides a certificate"
    )
    return [f"the answer is {document['answer']}, which has no certificate to recheck"]


_KINDS: dict[str, Callable[[Any], list[str]]] = {
    "fttc-report/1": _report,
    "fttc-lottery/1": _lottery,
    "fttc-existence/1": _existence,
    "fttc-impossibility/1": _impossibility,
    "fttc-manipulation/1": _manipulation,
    "fttc-search/1": _search,
    "fttc-comparison/1": _comparison,
    "fttc-trial/1": _trial,
    "fttc-replay/1": _replay,
    "fttc-verification/1": _verification,
}
