"""The formal statement of a ledger's claim, and what a finding shows of each part of it."""

from collections.abc import Callable, Iterator
from enum import Enum, auto
from typing import Any

from ..answer import require
from ..axioms import AXIOMS
from ..kernel.market import Setting
from ..markets import difference, read_market
from ..mechanisms.domains import KINDS, belongs
from ..outcomes import is_outcome
from ..shapes import COUNT, MARKET, ROWS, TEXT, Either
from ..statements import axioms_named, counted, fingerprint, quoted

# A truthful row that is at least as good as another is not worse than it.
_IMPLIES = {"sp": {"weak-sp"}}


def _whole(s: Setting) -> bool:
    return not any(units % s.scale for row in s.owns.values() for units in row.values())


def _one_of_each(s: Setting) -> bool:
    return s.supply == dict.fromkeys(s.houses, s.scale)


def _unit(s: Setting) -> bool:
    return _one_of_each(s) and all(sum(row.values()) == s.scale for row in s.owns.values())


_ENDOWMENTS: dict[str, tuple[str, Callable[[Setting], bool]]] = {
    "any": ("any endowments", lambda s: True),
    "whole": ("whole endowments", _whole),
    "unit": ("one unit of each house and for each agent", _unit),
    "one house": ("one house owned by each agent", lambda s: _unit(s) and _whole(s)),
    "own house": (
        "the k-th house owned by the k-th agent",
        lambda s: list(s.owns.values()) == [{h: s.scale} for h in s.houses],
    ),
    "equal": (
        "one unit of each house divided equally",
        lambda s: _one_of_each(s) and all(row == s.owns[s.agents[0]] for row in s.owns.values()),
    ),
}
_DOMAIN = {"preferences": {*KINDS}, "endowment": {*_ENDOWMENTS}}
_OF_AXIOMS = {"axioms": [TEXT], "domain": {**_DOMAIN, "agents?": COUNT, "houses?": COUNT}}
PART = Either(
    {"kind": {"has", "lacks", "unique"}, "mechanism": TEXT, **_OF_AXIOMS, "whole?": True},
    {"kind": "impossible", **_OF_AXIOMS, "whole?": True},
    {"kind": "equals", "mechanism": TEXT, "other": TEXT, "domain": _OF_AXIOMS["domain"]},
    {"kind": "gives", "mechanism": TEXT, "market": MARKET, "assignment": ROWS},
    {"kind": "words", "says": TEXT},
)
UNCERTIFIABLE = ("equals", "words")
_SENTENCES = {
    "has": "{mechanism} has {axioms} on {domain}",
    "lacks": "{mechanism} does not have {axioms} on {domain}",
    "impossible": "no mechanism has {axioms} on {domain}",
    "unique": "{mechanism} is the only mechanism with {axioms} on {domain}",
    "equals": "{mechanism} equals {other} on {domain}",
    "gives": "{mechanism} gives {assignment} {market}",
    "words": "{says}",
}


class Shown(Enum):
    """What a finding's evidence, once rechecked, shows of one part."""

    UNRELATED = auto()
    RELATED = auto()  # it is about the part's mechanism, axioms and markets, and settles nothing
    TRUE = auto()
    FALSE = auto()


def sentence(part: Any) -> str:
    words = {key: quoted(value) for key, value in part.items()}
    words["axioms"] = axioms_named(part.get("axioms", ()), {}, AXIOMS)
    words["market"] = fingerprint(part.get("market"))
    if domain := part.get("domain"):
        sizes = [counted(domain[key], key[:-1]) for key in ("agents", "houses") if key in domain]
        kinds = KINDS[domain["preferences"]], _ENDOWMENTS[domain["endowment"]][0]
        words["domain"] = f"the markets with {', '.join([*sizes, ' and '.join(kinds)])}"
        words["domain"] += ", with whole houses only" * ("whole" in part)
    return _SENTENCES[part["kind"]].format(**words)


def shown(part: Any, finding: Any) -> Shown:
    kind, evidence = part["kind"], finding["evidence"]
    if evidence["format"] == "fttc-trial/1":
        if finding.get("tries") != part:
            return Shown.RELATED if evidence["answer"] == "unknown" else Shown.UNRELATED
        if "counterexample" not in evidence or kind in UNCERTIFIABLE:
            return Shown.RELATED
        evidence = evidence["counterexample"]
    if kind in UNCERTIFIABLE:
        return Shown.RELATED if kind == "words" else Shown.UNRELATED
    mechanism = evidence.get("mechanism", evidence.get("characterize"))
    if "given" in evidence or part.get("mechanism", mechanism) != mechanism:
        return Shown.UNRELATED
    if kind == "gives":
        s = read_market(part["market"])
        if not evidence.get("assignment") or difference(s, read_market(evidence["market"])):
            return Shown.UNRELATED
        same = s.assignment(part["assignment"]) == s.assignment(evidence["assignment"])
        return Shown.TRUE if same else Shown.FALSE
    if evidence.get("whole", False) != ("whole" in part) or not _in_domain(evidence, part):
        return Shown.UNRELATED
    if kind in ("has", "lacks"):
        return _of_mechanism(part, evidence)
    return _of_all_mechanisms(part, evidence, finding.get("step"))


def _of_mechanism(part: Any, evidence: Any) -> Shown:
    implied = {a for axiom in part["axioms"] for a in (axiom, *_IMPLIES.get(axiom, ()))}
    if "characterize" in evidence or not set() < _axioms(evidence) <= implied:
        return Shown.UNRELATED
    verdicts = [check["verdict"] for check in evidence.get("checks", {}).values()]
    if "fails" in verdicts or evidence.get("answer") == "found":
        return Shown.TRUE if part["kind"] == "lacks" else Shown.FALSE
    return Shown.RELATED


def _of_all_mechanisms(part: Any, evidence: Any, step: Any) -> Shown:
    used, stated, answer = _axioms(evidence), {*part["axioms"]}, evidence.get("answer")
    if step is not None:
        valid = all(old == new or old in _IMPLIES.get(new, ()) for old, new in step.items())
        require(valid and step.keys() == used, "the step does not give the proof's axioms")
        used = {*step.values()}
    if not used <= stated:
        return Shown.UNRELATED
    impossible = part["kind"] == "impossible"
    if "proof" in evidence and "within" not in evidence and answer in ("none", "proved"):
        return Shown.TRUE if impossible else Shown.FALSE
    # A table of outcomes is about one endowment, so the domain must have no other.
    domain = part["domain"]
    fixed = domain["endowment"] in ("equal", "own house") and {"agents", "houses"} <= {*domain}
    if answer not in ("possible", "unique") or not fixed or _axioms(evidence) != stated:
        return Shown.RELATED
    if evidence["domain"]["preferences"] != domain["preferences"]:
        return Shown.RELATED
    by_reversal = domain["preferences"] == "single-peaked" and evidence["format"].endswith("/2")
    if by_reversal and "neutrality" in stated:
        return Shown.RELATED
    return Shown.TRUE if answer == "unique" and not impossible else Shown.FALSE


def _axioms(evidence: Any) -> set[str]:
    """Those that the evidence is about."""
    if "strong" in evidence:
        return {"sp" if evidence["strong"] else "weak-sp"}
    balanced = ["balanced"] * evidence.get("domain", {}).get("balanced", False)
    return {*evidence.get("axioms", ()), *evidence.get("checks", ()), *balanced}


def _in_domain(evidence: Any, part: Any) -> bool:
    domain = part["domain"]
    _, owned = _ENDOWMENTS[domain["endowment"]]
    if "rankings" in evidence.get("domain", ()) or "related_market" in evidence:
        return False
    # Renamed markets are not listed. A proof's stay in its own domain; a search's may lose a peak.
    wanted = domain["preferences"]
    if wanted not in ("ties", evidence.get("domain", domain)["preferences"]):
        return False
    if wanted == "single-peaked" and "renaming" in evidence:
        return False
    return all(
        all(belongs(s.ranks(i), wanted) for i in s.agents)
        and owned(s)
        and not s.limits
        and domain.get("agents", len(s.agents)) == len(s.agents)
        and domain.get("houses", len(s.houses)) == len(s.houses)
        for s in _markets(evidence)
    )


def _markets(evidence: Any) -> Iterator[Setting]:
    if market := evidence.get("market"):
        yield read_market(market)
        if "manipulated" in evidence:
            told = {"prefers": evidence["prefers"]}
            told["owns"] = market["agents"][evidence["agent"]].get("owns", {})
            yield read_market({**market, "agents": {**market["agents"], evidence["agent"]: told}})
        yield from map(read_market, evidence.get("profiles", ()))


def rests_on_a_label(part: Any, finding: Any) -> bool:
    """Whether the evidence has outcomes of the part's mechanism that we cannot confirm."""
    evidence = finding["evidence"].get("counterexample", finding["evidence"])
    keys = ("truthful", "manipulated") if "manipulated" in evidence else ("assignment",)
    if "mechanism" not in part or keys[0] not in evidence:
        return False
    pairs = zip(_markets(evidence), keys, strict=True)
    return not all(is_outcome(part["mechanism"], s, s.assignment(evidence[k])) for s, k in pairs)
