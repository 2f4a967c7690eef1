"""An axiom's record, and the linear inequalities that its clauses are made of.

A proof only names a clause, as in {"kind": "ir", "agent": "1", "house": "a"}. Its inequalities are
built from the market by the record. A clause holds when at least one of them does.
"""

from collections.abc import Callable, Iterable
from fractions import Fraction
from itertools import accumulate
from operator import or_
from typing import Any, Final, Literal, NamedTuple

from ..amounts import Number
from .market import Bundle, Rows, Setting

Form = dict[tuple[int, str, str] | None, Number]  # by profile, agent and house; None is a constant
Share = Callable[[Iterable[str]], Form]  # a bundle, known or not: its amount of some houses
SAME: Final = "same"


class Inequality(NamedTuple):
    """form > 0 if strict, and otherwise form >= 0."""

    form: Form
    strict: bool = False


class Certificate(NamedTuple):
    """What shows a verdict. `shows` raises, or gives False, if it does not."""

    shape: Any
    shows: Callable[[Setting, Rows, Any], bool | None]


class Clause(NamedTuple):
    """A kind of clause. `build` takes a `Profile`, and the fields by name."""

    kind: str
    fields: Any
    build: Callable[..., list[Inequality]]


class Record(NamedTuple):
    """All that is known of an axiom. What its record does not offer is refused."""

    name: str
    under_limits: "Literal['same'] | Record | None"  # the record that stands in, if any
    clauses: tuple[Clause, ...] = ()
    holds: Certificate | None = None  # for an axiom of one assignment
    fails: Certificate | None = None
    # For an axiom of a mechanism: what relates two markets, and whether their outcomes break it.
    relation: Literal["misreport", "group", "agents", "houses"] | None = None
    broken: Callable[[Setting, Rows, Setting, Rows, str], bool] | None = None  # last, the liar
    # Only the liar's rows and rankings; or all; or also which are `(unassigned)` and `(nothing)`.
    depends_on: Literal["own rows", "all rows", "placeholders"] = "all rows"


class Profile(NamedTuple):
    """A market whose outcome is unknown. Forms count whole units."""

    s: Setting
    number: int
    balanced: bool  # whether each agent is known to get as many units as it owns
    draws: dict[Setting, list[Any]]  # the efficient whole assignments listed so far, by market

    def gets(self, agent: str, houses: Iterable[str]) -> Form:
        return {(self.number, agent, house): 1 for house in houses}

    def row(self, agent: str) -> Share:
        return lambda houses: self.gets(agent, houses)

    def known(self, bundle: Bundle) -> Share:
        return lambda houses: self.units(sum(bundle.get(house, 0) for house in houses))

    def units(self, units: Number) -> Form:
        return {None: Fraction(units, self.s.scale)}

    def as_much(self, agent: str, a: Share, b: Share, down_to: str) -> Inequality:
        """a gives as much as b of one of the agent's top sets."""
        top = self.s.top_set(agent, down_to)
        return covers(a(top), b(top))

    def ahead(self, agent: str, a: Share, b: Share) -> list[Inequality]:
        """a gives more than b of some top set."""
        tops = map(sorted, accumulate(self.s.classes(agent), or_))
        return [exceeds(a(top), b(top)) for top in tops]

    def not_worse(self, agent: str, a: Share, b: Share) -> list[Inequality]:
        """a is ahead of b somewhere, or, last, its top sets add up to as much as b's."""
        options = self.ahead(agent, a, b)
        return [*options, Inequality(add(option.form for option in options))]


def combine(parts: Iterable[tuple[Number, Form]]) -> Form:
    """A weighted sum of forms."""
    total: Form = {}
    for weight, form in parts:
        for variable, factor in form.items():
            term = factor if weight == 1 else weight * factor
            total[variable] = total[variable] + term if variable in total else term
    return {variable: factor for variable, factor in total.items() if factor}


def add(forms: Iterable[Form]) -> Form:
    return combine((1, form) for form in forms)


def covers(a: Form, b: Form) -> Inequality:
    return Inequality(combine([(1, a), (-1, b)]))


def exceeds(a: Form, b: Form) -> Inequality:
    return Inequality(covers(a, b).form, True)


def bounded(a: Form, side: str, b: Form) -> Inequality:
    return covers(a, b) if side == "at least" else covers(b, a)
