"""The axioms of an assignment. Each is a function (market, assignment, whole) -> Check."""

from collections.abc import Callable, Collection, Iterable
from importlib import import_module
from typing import NamedTuple

from checkers.report import Check
from fttc_exact import Assignment, InputError, Market
from fttc_exact.errors import quoted, unknown_name

Checker = Callable[[Market, Assignment, bool], Check]


class Axiom(NamedTuple):
    """Where an axiom's checker is, and what to say when it holds."""

    checker: str
    meaning: str
    searches: bool = False

    def load(self) -> Checker:
        module, _, function = self.checker.partition(":")
        checker: Checker = getattr(import_module(f"{__name__}.{module}"), function)
        return checker


# Quick ones first: checks run, and are shown, in this order.
AXIOMS = {
    "ir": Axiom("guarantees:ir", "everyone likes its share at least as well as its endowment"),
    "balanced": Axiom("guarantees:balanced", "everyone gets as many units as it owns"),
    "proportional": Axiom(
        "guarantees:proportional", "everyone likes its share at least as well as an equal split"
    ),
    "efficiency": Axiom("efficiency:efficiency", "nobody can gain unless somebody loses"),
    "dl-efficiency": Axiom(
        "efficiency:efficiency", "nobody can gain lexicographically unless somebody loses"
    ),
    "equal-treatment": Axiom("envy:equal_treatment", "equal agents do equally well"),
    "envy-free": Axiom("envy:envy_free", "everyone likes its share at least as well as any other"),
    "weak-envy-free": Axiom("envy:weak_envy_free", "nobody strictly prefers another's share"),
    "nje": Axiom("envy:nje", "nobody has justified envy"),
    "strong-nje": Axiom("envy:strong_nje", "nobody has justified envy, even in part"),
    "core": Axiom("core:core", "no coalition can make all its members better off", searches=True),
    "strict-core": Axiom(
        "core:strict_core", "no coalition can make one member better off and none worse", True
    ),
}
DEFAULT_AXIOMS = ("ir", "efficiency", "core")
MECHANISM_AXIOMS = ("weak-sp", "sp")


def axiom_names(axioms: str | Iterable[str], also: Collection[str] = ()) -> list[str]:
    """Validate "a,b", "all", "none" or a list of names, and put them in the table's order."""
    given = axioms.split(",") if isinstance(axioms, str) else axioms
    names = [str(name).strip().lower() for name in given]
    known = [*AXIOMS, *also]
    for name in names:
        if name in MECHANISM_AXIOMS and name not in also:
            raise InputError(
                f"{quoted(name)} is an axiom of a mechanism, not of one assignment. "
                "Use fttc manipulate, fttc search or fttc prove."
            )
        if name not in (*known, "all", "none"):
            raise InputError(unknown_name("axiom", name, known))
    return [name for name in known if name in names or ("all" in names and name in AXIOMS)]
