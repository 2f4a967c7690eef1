"""The formal statement of a ledger's claim, and what a finding shows of each part of it."""

from collections.abc import Callable, Iterator
from enum import Enum, auto
from typing import Any

from ..amounts import signed
from ..answer import require
from ..axioms import AXIOMS
from ..given import GIVEN
from ..kernel.market import NOTHING, UNASSIGNED, Ranks, Setting
from ..markets import difference, read_market, stating
from ..mechanisms.domains import KINDS, belongs
from ..outcomes import is_outcome
from ..shapes import COUNT, MARKET, RANKING, ROWS, SIGNED, TEXT, Either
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
_OUTSIDE = "outside option"
_DOMAIN = {"preferences": {*KINDS}, "endowment": {*_ENDOWMENTS}}
_OF_AXIOMS = {"axioms": [TEXT], "domain": {**_DOMAIN, "agents?": COUNT, "houses?": COUNT}}
PART = Either(
    {"kind": {"has", "lacks", "unique"}, "mechanism": TEXT, **_OF_AXIOMS, "whole?": True},
    {"kind": "impossible", **_OF_AXIOMS, "whole?": True},
    {"kind": "equals", "mechanism": TEXT, "other": TEXT, "domain": _OF_AXIOMS["domain"]},
    {"kind": "gives", "mechanism": TEXT, "market": MARKET, "assignment": ROWS},
    {"kind": "words", "says": TEXT},
)
_ANY_DOMAIN = {**_DOMAIN, "endowment": {*_ENDOWMENTS, _OUTSIDE}, "rankings?": [RANKING]}
_OF_ANY_AXIOMS = {"axioms": [TEXT], **GIVEN, "whole?": True}
_OF_ANY_AXIOMS |= {"domain": {**_ANY_DOMAIN, "agents?": COUNT, "houses?": COUNT}}
WIDER_PART = Either(
    {"kind": {"has", "lacks", "unique"}, "mechanism": TEXT, **_OF_ANY_AXIOMS},
    {"kind": "impossible", **_OF_ANY_AXIOMS, "every_size?": True},
    {"kind": "possible", **_OF_ANY_AXIOMS},
    {"kind": "optimum", **_OF_ANY_AXIOMS, "maximize": TEXT, "value": SIGNED},
    {"kind": "optimum", **_OF_ANY_AXIOMS, "minimize": TEXT, "value": SIGNED},
    *PART.options[2:],
)
UNCERTIFIABLE = ("equals", "words")
_SENTENCES = {
    "has": "{mechanism} has {axioms} on {domain}",
    "lacks": "{mechanism} does not have {axioms} on {domain}",
    "impossible": "no mechanism has {axioms} on {domain}",
    "possible": "some mechanism has {axioms} on {domain}",
    "optimum": "{value} is the {best} for which some mechanism has {axioms} on {domain}",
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
    words["axioms"] = axioms_named(part.get("axioms", ()), part, AXIOMS)
    words["market"] = fingerprint(part.get("market"))
    words["best"] = (
        f"greatest {words['maximize']}" if "maximize" in part else f"least {words.get('minimize')}"
    )
    if domain := part.get("domain"):
        sizes = [counted(domain[key], key[:-1]) for key in ("agents", "houses") if key in domain]
        owned = (
            "an outside option"
            if domain["endowment"] == _OUTSIDE
            else _ENDOWMENTS[domain["endowment"]][0]
        )
        listed = f" among {quoted(domain['rankings'])}" if "rankings" in domain else ""
        kinds = KINDS[domain["preferences"]] + listed, owned
        words["domain"] = f"the markets with {', '.join([*sizes, ' and '.join(kinds)])}"
        words["domain"] += ", with whole houses only" * ("whole" in part)
        words["domain"] += ", nor on those with more of both" * ("every_size" in part)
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
    mechanism = evidence.get("characterize", evidence.get("mechanism"))
    # A user's axiom is the part's only if both say so, in the same words.
    ours, theirs = part.get("given", {}), evidence.get("given", {})
    if any(ours.get(name) != theirs.get(name) for name in {*theirs, *_axioms(evidence)}):
        return Shown.UNRELATED
    if part.get("mechanism", mechanism) != mechanism:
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
    if (
        "domain" in evidence
        or "characterize" in evidence
        or not set() < _axioms(evidence) <= implied
    ):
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
    if "proof" in evidence and "within" not in evidence and answer in ("none", "proved"):
        if "every_size" in part and "every_size" not in evidence:
            return Shown.RELATED
        return Shown.TRUE if part["kind"] == "impossible" else Shown.FALSE
    if "table" not in evidence or _axioms(evidence) != stated or not _fills_domain(evidence, part):
        return Shown.RELATED
    if any(part.get(goal) != evidence.get(goal) for goal in ("maximize", "minimize")):
        return Shown.RELATED
    if part["kind"] == "optimum":
        if answer != "optimum":
            return Shown.RELATED
        is_best = evidence["reached"] and signed(evidence["value"]) == signed(part["value"])
        return Shown.TRUE if is_best else Shown.FALSE
    if part["kind"] == "unique" and "characterize" not in evidence:
        return Shown.RELATED
    return Shown.TRUE if part["kind"] in ("possible", answer) else Shown.FALSE


def _fills_domain(evidence: Any, part: Any) -> bool:
    """Whether a table has every market of the part's domain, which must then have one endowment."""
    ours, theirs = part["domain"], evidence["domain"]
    if ours["endowment"] not in ("equal", "own house") or not {"agents", "houses"} <= {*ours}:
        return False
    if "rankings" in theirs:
        s = read_market(evidence["market"])
        return "rankings" in ours and _listed(ours, s) <= _listed(theirs, s)
    by_reversal = ours["preferences"] == "single-peaked" and evidence["format"].endswith("/2")
    if by_reversal and "neutrality" in part["axioms"]:
        return False
    return bool(theirs["preferences"] == ours["preferences"])


def _axioms(evidence: Any) -> set[str]:
    """Those that the evidence is about."""
    if "strong" in evidence:
        return {"sp" if evidence["strong"] else "weak-sp"}
    domain = evidence.get("domain", {})
    assumed = ["balanced"] * domain.get("balanced", False) + ["ir"] * ("outside_option" in domain)
    return {*evidence.get("axioms", ()), *evidence.get("checks", ()), *assumed}


def _in_domain(evidence: Any, part: Any) -> bool:
    ours, theirs = part["domain"], evidence.get("domain", {})
    if (ours["endowment"] == _OUTSIDE) != ("outside_option" in {*evidence, *theirs}):
        return False
    # Renamed markets are not listed. A proof's stay in its own domain; a search's may leave it.
    if "rankings" in theirs:
        s = read_market(evidence["market"])
        if not all(_allows(ours, s, ranks) for ranks in _listed(theirs, s)):
            return False
    elif theirs and (
        "rankings" in ours or ours["preferences"] not in ("ties", theirs["preferences"])
    ):
        return False
    if "renaming" in evidence and (ours["preferences"] == "single-peaked" or "rankings" in ours):
        return False
    markets = list(_markets(evidence))
    # What a user's axiom relates a market to is part of that axiom.
    return all(
        _is_in(ours, s)
        for s in markets[: 1 if "related_market" in evidence and "clause" in evidence else None]
    )


def _is_in(domain: Any, s: Setting) -> bool:
    agents, houses = s.agents, s.houses
    if domain["endowment"] == _OUTSIDE:
        agents, houses = agents[:-1], houses[:-1]
        owns = {i: {NOTHING: s.scale} for i in agents}
        owned = s.owns == owns | {UNASSIGNED: dict.fromkeys(houses, s.scale)}
    else:
        owned = _ENDOWMENTS[domain["endowment"]][1](s)
    return (
        owned
        and not s.limits
        and all(_allows(domain, s, s.ranks(i)) for i in agents)
        and domain.get("agents", len(agents)) == len(agents)
        and domain.get("houses", len(houses)) == len(houses)
    )


def _allows(domain: Any, s: Setting, ranks: Ranks) -> bool:
    if "rankings" in domain and ranks not in _listed(domain, s):
        return False
    if domain["endowment"] == _OUTSIDE:  # `(nothing)` is the last house, and ends the ranking
        accepted = tuple(k for k in ranks if k <= ranks[-1])
        return domain["preferences"] in ("strict", "ties") and belongs(
            accepted, domain["preferences"]
        )
    return belongs(ranks, domain["preferences"])


def _listed(domain: Any, s: Setting) -> set[Ranks]:
    first = s.agents[0]
    return {stating(s, {first: prefers}).ranks(first) for prefers in domain["rankings"]}


def _markets(evidence: Any) -> Iterator[Setting]:
    if market := evidence.get("market"):
        yield (s := read_market(market))
        if "manipulated" in evidence:
            yield stating(s, {evidence["agent"]: evidence["prefers"]})
        if "related_market" in evidence:
            yield read_market(evidence["related_market"])
        yield from map(read_market, evidence.get("profiles", ()))


def rests_on_a_label(part: Any, finding: Any) -> bool:
    """Whether the evidence has outcomes of the part's mechanism that we cannot confirm."""
    evidence = finding["evidence"].get("counterexample", finding["evidence"])
    keys: tuple[str, ...] = (
        ("truthful", "manipulated") if "manipulated" in evidence else ("assignment",)
    )
    keys += ("related_assignment",) * ("related_market" in evidence)
    if "mechanism" not in part or keys[0] not in evidence:
        return False
    pairs = zip(_markets(evidence), keys, strict=True)
    return not all(is_outcome(part["mechanism"], s, s.assignment(evidence[k])) for s, k in pairs)
