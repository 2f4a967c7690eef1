"""Each axiom's definition, and what its certificate must show for either verdict."""

from collections.abc import Callable
from typing import Any

from .prices import Assignment, recheck_efficiency, recheck_tree
from .setting import Bundle, InvalidError, Setting, require, total


def _proportional(s: Setting, x: Assignment, i: str) -> tuple[Bundle, Bundle]:
    return {house: units * len(s.agents) for house, units in x[i].items()}, s.supply


# The two bundles of which agent i must like the first at least as well.
_GUARANTEES: dict[str, Callable[[Setting, Assignment, str], tuple[Bundle, Bundle]]] = {
    "ir": lambda s, x, i: (x[i], s.owns[i]),
    "proportional": _proportional,
}
# When the pair (i, j) breaks the axiom.
_OFFENCES: dict[str, Callable[[Setting, Assignment, str, str], bool]] = {
    "envy-free": lambda s, x, i, j: not s.at_least(i, x[i], x[j]),
    "weak-envy-free": lambda s, x, i, j: s.better(i, x[j], x[i]),
    "nje": lambda s, x, i, j: s.better(i, x[j], x[i]) and s.at_least(j, x[i], s.owns[j]),
    "strong-nje": lambda s, x, i, j: (
        not s.at_least(i, x[i], x[j]) and s.at_least(j, x[i], s.owns[j])
    ),
    "equal-treatment": lambda s, x, i, j: (
        s.owns[i] == s.owns[j] and not s.at_least(i, x[i], x[j]) and s.classes(i) == s.classes(j)
    ),
}
_IMPROVEMENTS = ("efficiency", "dl-efficiency", "core", "strict-core")
AXIOMS = ("balanced", *_GUARANTEES, *_OFFENCES, *_IMPROVEMENTS)


def recheck_verdict(setting: Setting, x: Assignment, axiom: str, check: Any) -> None:
    require(axiom in AXIOMS, "unknown axiom")
    if check["verdict"] == "holds":
        _recheck_holds(setting, x, axiom, check["certificate"])
    elif check["verdict"] == "fails":
        require(
            _shows_failure(setting, x, axiom, check["certificate"]), "the witness shows nothing"
        )
    elif check["verdict"] != "unknown":
        raise InvalidError(f"unknown verdict {check['verdict']!r:.60}")


def coalition_rows(setting: Setting, allocation: Any) -> dict[str, Bundle]:
    """Rows that share out exactly what their agents own."""
    y = {agent: setting.bundle(row) for agent, row in allocation.items()}
    require(y and y.keys() <= setting.owns.keys(), "the coalition is empty or unknown")
    require(total(y.values()) == total(setting.owns[i] for i in y), "the coalition's sums are off")
    return y


def _recheck_holds(s: Setting, x: Assignment, axiom: str, certificate: Any) -> None:
    if axiom.endswith("efficiency"):
        recheck_efficiency(s, x, certificate)
    elif axiom.endswith("core"):
        recheck_tree(s, x, certificate, strict=axiom == "strict-core")
    else:
        require(certificate == {"by": "inspection"}, "the certificate is not one for holds")
        for i in s.agents:
            if axiom in _OFFENCES:
                holds = not any(_OFFENCES[axiom](s, x, i, j) for j in s.agents)
            elif axiom in _GUARANTEES:
                holds = s.at_least(i, *_GUARANTEES[axiom](s, x, i))
            else:
                holds = sum(x[i].values()) == sum(s.owns[i].values())
            require(holds, f"it fails for agent {i!r:.60}")


def _shows_failure(s: Setting, x: Assignment, axiom: str, certificate: Any) -> bool:
    if axiom in _IMPROVEMENTS:
        y = coalition_rows(s, certificate["allocation"])
        require(axiom.endswith("core") or len(y) == len(x), "an improvement needs every agent")
        gains = [s.better(i, y[i], x[i]) for i in y]
        # An SD-improvement is a DL-improvement too.
        return all(gains) or (
            axiom != "core" and any(gains) and all(s.at_least(i, y[i], x[i]) for i in y)
        )
    i = certificate["agent"]
    if axiom in _OFFENCES:
        return _OFFENCES[axiom](s, x, i, certificate["other"])
    if axiom == "balanced":
        return sum(x[i].values()) != sum(s.owns[i].values())
    has, due = _GUARANTEES[axiom](s, x, i)
    return sum(has.get(h, 0) - due.get(h, 0) for h in s.top_set(i, certificate["down_to"])) < 0
