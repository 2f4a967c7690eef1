"""How a claim's status follows from its findings. Each finding's evidence is rechecked apart."""

from collections.abc import Iterable
from typing import Any

from .setting import require


def agrees(expects: Any, evidence: Any) -> bool | None:
    """Whether the evidence shows what was expected; None if it leaves that unknown."""
    shown = {axiom: check["verdict"] for axiom, check in evidence.get("checks", {}).items()}
    shown |= {key: evidence[key] for key in ("answer", "assignment") if key in evidence}
    require(expects, "a finding must expect something")
    if any(shown.get(key) not in (value, "unknown") for key, value in expects.items()):
        return False
    return True if all(shown[key] == value for key, value in expects.items()) else None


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
