"""Sums of unknown amounts, and the conditions that comparing them gives.

An axiom's function runs on unknowns, so that one definition serves to check an assignment and to
search for one. Whatever would need an unknown's value is refused as not linear.

>>> x = Unknowns(["1"], ["a", "b"])
>>> either = (x["1"]["a"] >= Fraction(1, 2)) | (x["1"]["a"] + x["1"]["b"] < 1)
>>> [len(clause) for clause in either.clauses]
[2]
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from math import gcd
from numbers import Rational, Real
from typing import NamedTuple, NoReturn

from checkers.language.user_clauses import LanguageError
from fttc_exact.deadline import LimitReachedError
from fttc_exact.errors import InputError, quoted
from fttc_exact.model.read_only import ReadOnly

Number = int | Fraction
Variable = tuple[int, str, str]  # which outcome, the agent and the house
Form = dict[Variable | None, Number]  # None is the constant term

PARAMETER = 2  # in place of an outcome: the variable (PARAMETER, name, "") is no amount

_MOST_CLAUSES_IN_A_CONDITION = 100_000
_NO_DIVIDING = "dividing by an unknown amount, or by a parameter, is not linear"


class NotLinearError(LanguageError):
    """Something was asked of an unknown amount that a linear comparison cannot say."""


class Inequality(NamedTuple):
    """form > 0 if strict, and otherwise form >= 0."""

    form: Form
    strict: bool = False

    def holds(self, amount: Callable[[Variable], Number]) -> bool:
        # The sum is kept as two integers, since Fractions are slow.
        numerator, denominator = 0, 1
        for variable, factor in self.form.items():
            above, below = (amount(variable) if variable else 1).as_integer_ratio()
            below *= factor.denominator
            if denominator % below:
                scale = below // gcd(below, denominator)
                numerator, denominator = numerator * scale, denominator * scale
            numerator += factor.numerator * above * (denominator // below)
        return numerator > 0 if self.strict else numerator >= 0


Clause = tuple[Inequality, ...]  # at least one of them holds


class Condition:
    """Clauses that must all hold. `|` is "or", and `&` is "and"."""

    __slots__ = ("clauses",)
    __array_ufunc__ = None  # numpy's booleans then leave `|` to us

    def __init__(self, *clauses: Clause) -> None:
        self.clauses = clauses

    def __or__(self, other: object) -> "Condition":
        theirs = condition(other).clauses
        if len(self.clauses) * len(theirs) > _MOST_CLAUSES_IN_A_CONDITION:
            raise LimitReachedError(
                f"a condition comes to over {_MOST_CLAUSES_IN_A_CONDITION:,} clauses"
            )
        return Condition(*(a + b for a in self.clauses for b in theirs))

    def __and__(self, other: object) -> "Condition":
        return Condition(*self.clauses, *condition(other).clauses)

    __ror__, __rand__ = __or__, __and__

    def __bool__(self) -> NoReturn:
        raise NotLinearError(
            "a comparison of unknown amounts is not true or false yet, so or, and, not, if, min, "
            "max and a < b < c are not linear. Yield each comparison, and join cases with |"
        )

    def __invert__(self) -> NoReturn:
        raise NotLinearError("~ is not linear. Turn the comparison round instead")


def condition(value: object) -> Condition:
    """A comparison of known amounts is a plain bool, which counts as a condition too."""
    if isinstance(value, Condition):
        return value
    if type(value).__name__ in ("bool", "bool_"):  # Python's or numpy's
        return Condition() if value else Condition(())
    what = "a sum" if isinstance(value, Sum) else quoted(value)
    raise NotLinearError(f"{what} is not a linear comparison, such as x[i][h] >= 0")


def any_of(conditions: Iterable[Condition]) -> Condition:
    """The conditions joined by `|`."""
    either = Condition(())
    for each in conditions:
        either |= each
    return either


def _refuses(cause: str) -> Callable[..., NoReturn]:
    def refuse(*operands: object) -> NoReturn:
        raise NotLinearError(cause)

    return refuse


class Sum:
    """A constant, plus unknown amounts with exact factors."""

    __slots__ = ("form",)
    __array_ufunc__ = None

    def __init__(self, form: Form) -> None:
        self.form = form

    def __add__(self, other: object) -> "Sum":
        return Sum(_plus(self.form, _form(other), 1))

    def __sub__(self, other: object) -> "Sum":
        return Sum(_plus(self.form, _form(other), -1))

    def __rsub__(self, other: object) -> "Sum":
        return Sum(_plus(_form(other), self.form, -1))

    def __neg__(self) -> "Sum":
        return self * -1

    def __pos__(self) -> "Sum":
        return self

    def __mul__(self, other: object) -> "Sum":
        if isinstance(other, Sum):
            if parameters_of(self.form) or parameters_of(other.form):
                raise NotLinearError(
                    "a parameter times an amount, or times a parameter, is not linear. "
                    "Add the parameter to one side, times a constant"
                )
            raise NotLinearError("a product of two unknown amounts is not linear")
        factor = _exact(other)
        return Sum({v: f * factor for v, f in self.form.items()} if factor else {})

    def __truediv__(self, other: object) -> "Sum":
        if isinstance(other, Sum):
            raise NotLinearError(_NO_DIVIDING)
        return self * (1 / Fraction(_exact(other)))

    def __ge__(self, other: object) -> Condition:
        return Condition((Inequality((self - other).form),))

    def __gt__(self, other: object) -> Condition:
        return Condition((Inequality((self - other).form, True),))

    def __le__(self, other: object) -> Condition:
        return Condition((Inequality(self.__rsub__(other).form),))

    def __lt__(self, other: object) -> Condition:
        return Condition((Inequality(self.__rsub__(other).form, True),))

    def __eq__(self, other: object) -> Condition:  # type: ignore[override]
        return (self >= other) & (self <= other)

    def __ne__(self, other: object) -> Condition:  # type: ignore[override]
        return (self > other) | (self < other)

    __radd__, __rmul__ = __add__, __mul__
    __rtruediv__ = _refuses(_NO_DIVIDING)
    __pow__ = __rpow__ = _refuses("a power of an unknown amount is not linear")
    __abs__ = _refuses("abs() is not linear. Yield two comparisons, or join them with |")
    __floordiv__ = __rfloordiv__ = __mod__ = __rmod__ = __round__ = __trunc__ = _refuses(
        "rounding an unknown amount is not linear"
    )
    __bool__ = __float__ = __int__ = __hash__ = _refuses(
        "an unknown amount has no value yet. Use it only in linear comparisons"
    )
    __or__ = __ror__ = __and__ = __rand__ = _refuses(
        "| and & join linear comparisons, each in its own brackets: (a >= b) | (c >= d)"
    )


def parameter(name: str) -> Sum:
    """A constant of an axiom whose best value is sought, by `--maximize` or `--minimize`.

    >>> parameters_of((2 * parameter("gain") + 1).form)
    ['gain']
    """
    if not isinstance(name, str) or not name.isidentifier():
        raise InputError(f'a parameter\'s name is one word, such as "gain", not {quoted(name)}')
    return Sum({(PARAMETER, name, ""): 1})


def parameters_of(form: Form) -> list[str]:
    return [variable[1] for variable in form if variable and variable[0] == PARAMETER]


def _exact(value: object) -> Number:
    if type(value) is int:
        return value
    if type(value) is Fraction:
        return value.numerator if value.denominator == 1 else value
    if isinstance(value, Rational):
        return _exact(Fraction(int(value.numerator), int(value.denominator)))
    if isinstance(value, Real):
        raise NotLinearError(
            f"{value} is a float, and linear comparisons are exact. Write Fraction(1, 2) for 0.5"
        )
    what = "a comparison" if isinstance(value, Condition) else quoted(value)
    raise NotLinearError(f"{what} is not an amount, so it has no place in a linear sum")


def _form(value: object) -> Form:
    if isinstance(value, Sum):
        return value.form
    return {None: number} if (number := _exact(value)) else {}


def _plus(first: Form, second: Form, sign: int) -> Form:
    if sign == 1 and first.keys().isdisjoint(second.keys()):
        return first | second
    total = first.copy()
    for variable, factor in second.items():
        if new := total.get(variable, 0) + sign * factor:
            total[variable] = new
        else:
            del total[variable]
    return total


def weighted(parts: Iterable[tuple[Number, Mapping[Variable | None, Number]]]) -> Form:
    """A weighted sum of forms."""
    total: Form = {}
    for weight, form in parts:
        for variable, factor in form.items():
            total[variable] = total.get(variable, 0) + weight * factor
    return {variable: factor for variable, factor in total.items() if factor}


AnyBundle = Mapping[str, Sum] | Mapping[str, Fraction]


def total(row: AnyBundle, houses: Iterable[str]) -> Sum:
    """What a row, known or unknown, has of some houses."""
    return Sum(weighted((1, _form(row.get(house, 0))) for house in houses))


class Unknowns(Mapping[str, Mapping[str, Sum]]):
    """An assignment whose amounts are unknown: `x[agent][house]` is a `Sum`."""

    def __init__(self, agents: Iterable[str], houses: Sequence[str], outcome: int = 0) -> None:
        self._rows: dict[str, Mapping[str, Sum] | None] = dict.fromkeys(agents)
        self._outcome = outcome
        self.houses = houses

    def without(self, agent: str) -> "Unknowns":
        return Unknowns((i for i in self._rows if i != agent), self.houses, self._outcome)

    def __getitem__(self, agent: str) -> Mapping[str, Sum]:
        if (row := self._rows[agent]) is None:
            cells = {house: Sum({(self._outcome, agent, house): 1}) for house in self.houses}
            row = self._rows[agent] = ReadOnly(cells)
        return row

    def __iter__(self) -> Iterator[str]:
        return iter(self._rows)

    def __len__(self) -> int:
        return len(self._rows)
