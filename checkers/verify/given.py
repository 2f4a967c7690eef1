"""Clauses that a document spells out for a user's own axiom, which are taken as given."""

from collections.abc import Collection, Mapping
from fractions import Fraction
from typing import Any

from . import fields as f
from .amounts import Number, signed
from .answer import require
from .kernel.market import Rows, Setting
from .kernel.records import SAME, Certificate, Clause, Form, Inequality, Profile, Record, combine
from .shapes import SIGNED, TEXT, Either

TERMS = [(TEXT, TEXT, SIGNED)]
_SUMS = {"terms": TERMS, "report_terms?": TERMS, "parameters?": {TEXT: SIGNED}}
CLAUSE = [Either({**_SUMS, "at_least": SIGNED}, {**_SUMS, "more_than": SIGNED})]
GIVEN = {"given?": {TEXT: TEXT}}
_NAMED = {"axiom": TEXT, "options": CLAUSE}

Outcome = tuple[Setting, Rows]


def parameter(name: str) -> Form:
    """A parameter may have either sign, so it is the difference of two amounts."""
    return {(-1, name, "+"): 1, (-1, name, "-"): -1}


def _sums(option: Any, outcomes: int) -> list[Any]:
    require(outcomes == 2 or "report_terms" not in option, "there is no second outcome here")
    return [option["terms"], option.get("report_terms", ())][:outcomes]


def _bound(option: Any) -> Fraction:
    return signed(option["more_than" if "more_than" in option else "at_least"])


def inequality(option: Any, *profiles: Profile, parameters: Collection[str] = ()) -> Inequality:
    """An option about the unknown outcome of a profile, and perhaps that of a related one."""
    parts: list[tuple[Number, Form]] = [(-1, {None: _bound(option)})]
    for at, terms in zip(profiles, _sums(option, len(profiles)), strict=True):
        at.s.require_known((i for i, _, _ in terms), (h for _, h, _ in terms))
        parts += ((signed(factor), at.gets(i, [h])) for i, h, factor in terms)
    for name, factor in option.get("parameters", {}).items():
        require(name in parameters, f"{name!r:.60} is not the question's parameter")
        parts.append((signed(factor), parameter(name)))
    return Inequality(combine(parts), "more_than" in option)


def excess(option: Any, *outcomes: Outcome, values: Mapping[str, Fraction] = {}) -> Fraction:
    """By how much the sum of an option is over its bound, in known outcomes."""
    over = -_bound(option)
    for (s, x), terms in zip(outcomes, _sums(option, len(outcomes)), strict=True):
        s.require_known((i for i, _, _ in terms), (h for _, h, _ in terms))
        over += Fraction(sum(signed(k) * x[i][h] for i, h, k in terms if h in x[i]), s.scale)
    return over + sum(signed(k) * values[name] for name, k in option.get("parameters", {}).items())


def clause_holds(clause: Any, *outcomes: Outcome, values: Mapping[str, Fraction] = {}) -> bool:
    over = [excess(option, *outcomes, values=values) for option in clause]
    return any(d > 0 or (d == 0 and "at_least" in o) for o, d in zip(clause, over, strict=True))


def users_records(axioms: Collection[str], parameters: Collection[str] = ()) -> list[Record]:
    """Those of the user's axioms: in general, and where one agent misreports."""

    def build(at: Profile, axiom: str, options: Any, **related: Any) -> list[Inequality]:
        require(axiom in axioms, f"{axiom!r:.60} is not a given axiom")
        profiles = (at, related["report"]) if related else (at,)
        return [inequality(option, *profiles, parameters=parameters) for option in options]

    general = Clause("given", _NAMED, build), Clause("given", _NAMED | f.RELATED, build)
    misreport = Clause("given", _NAMED | f.MISREPORT, build)
    return [Record("", SAME, general), Record("", SAME, (misreport,), relation="misreport")]


USERS_VERDICTS = Record(
    "",
    under_limits=SAME,
    holds=Certificate(
        {"clauses": [CLAUSE]},
        lambda s, x, listed: all(clause_holds(clause, (s, x)) for clause in listed["clauses"]),
    ),
    fails=Certificate(
        {"clauses": (CLAUSE,)}, lambda s, x, one: not clause_holds(one["clauses"][0], (s, x))
    ),
)
