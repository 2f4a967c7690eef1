"""Decides whether an assignment has an axiom, with a certificate that `verify` rechecks."""

from importlib import import_module
from typing import TYPE_CHECKING

from checkers.verify import verify
from fttc_exact.deadline import time_limit

__all__ = [
    "Check",
    "Report",
    "Verdict",
    "axiom",
    "check",
    "core_rule",
    "incentive_axiom",
    "parameter",
    "relation_axiom",
    "seats",
    "time_limit",
    "verify",
]

if TYPE_CHECKING:
    from checkers.best_lists.answer import seats
    from checkers.checking import check
    from checkers.core_selection import core_rule
    from checkers.language.axiom import axiom, incentive_axiom, relation_axiom
    from checkers.language.linear import parameter
    from checkers.report import Report
    from checkers.verdict import Check, Verdict
else:
    _HOMES = {
        "Check": "verdict",
        "Report": "report",
        "Verdict": "verdict",
        "axiom": "language.axiom",
        "check": "checking",
        "core_rule": "core_selection",
        "incentive_axiom": "language.axiom",
        "parameter": "language.linear",
        "relation_axiom": "language.axiom",
        "seats": "best_lists.answer",
    }

    def __getattr__(name: str) -> object:
        """The rest load when they are asked for, so that the verifier starts without them."""
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
