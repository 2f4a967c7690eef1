"""Exact amounts, read from their digits and written back as text.

CPython refuses to convert between `int` and `str` past 4,300 digits, so long numbers go through
`Decimal`. `Fraction(text)` would expand any exponent, so lengths are checked first.
"""

import re
from collections.abc import Collection, Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from itertools import chain
from math import lcm
from numbers import Rational, Real

from fttc_exact.errors import InputError, quoted
from fttc_exact.sizes import MAX_DIGITS

Number = int | Fraction

ZERO = Fraction(0)

_TOO_LARGE = 10**MAX_DIGITS
_TOO_LONG = f"an amount is over the limit of {MAX_DIGITS:,} digits"
_RATIO = re.compile(r"(?:([0-9]+)\s+)?([0-9]+)\s*/\s*([0-9]+)")
_DECIMAL = re.compile(r"(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[eE]([+-]?)([0-9]+))?")
_OTHER_SIGNS = str.maketrans("⁄−０１２３４５６７８９．／％", "/-0123456789./%")
_VULGAR = re.compile("[¼-¾⅐-⅞]")


def parse_amount(value: object) -> Fraction:
    """The exact, non-negative amount that `value` spells. Floats are refused.

    >>> [format_amount(parse_amount(v)) for v in (2, "1/3", "25%", "0.1", "5e-3", "1½")]
    ['2', '1/3', '1/4', '1/10', '1/200', '3/2']
    """
    if type(value) is Fraction:
        amount = value
    elif isinstance(value, str | Decimal):
        amount = parse_number(str(value))
    elif isinstance(value, Rational) and not isinstance(value, bool):
        amount = Fraction(int(value.numerator), int(value.denominator))
    elif isinstance(value, Real) and not isinstance(value, bool):
        raise InputError(
            f"{value} is a float, which is not exact. Give a Fraction or text such as "
            '"1/3", or snap a rounded assignment with fttc_exact.snap.'
        )
    else:
        raise _not_an_amount(value)
    if abs(amount.numerator) >= _TOO_LARGE or amount.denominator >= _TOO_LARGE:
        raise InputError(_TOO_LONG)
    if amount.numerator < 0:
        shown = value if isinstance(value, str) else format_amount(amount)
        raise InputError(f"the amount {quoted(shown)} is negative")
    return amount


def parse_number(text: str) -> Fraction:
    """The exact number, of either sign, that `text` spells."""
    if len(text.strip()) > 2 * MAX_DIGITS + 20:
        raise InputError(_TOO_LONG)
    scale, body = _scale_and_digits(text)
    if match := _DECIMAL.fullmatch(body):
        whole, decimals, sign, exponent = match.groups("")
        if len(exponent.lstrip("0")) > 6:
            raise InputError(_TOO_LONG)
        shift = _integer(sign + exponent) - len(decimals)
        if abs(shift) > 2 * MAX_DIGITS:
            raise InputError(_TOO_LONG)
        digits = scale[0] * _integer(whole + decimals)
        return Fraction(digits * 10 ** max(shift, 0), scale[1] * 10 ** max(-shift, 0))
    if match := _RATIO.fullmatch(body):
        units, numerator, denominator = map(_integer, match.groups(""))
        if denominator == 0:
            raise InputError(f"{quoted(text)} divides by zero")
        return Fraction(*scale) * (units + Fraction(numerator, denominator))
    raise _not_an_amount(text)


def spells_number(text: str) -> bool:
    """Whether `text` has the form of a number. It may still be past the limit."""
    body = _scale_and_digits(text)[1]
    ratio = _RATIO.fullmatch(body)
    return bool(ratio[3].strip("0") if ratio else _DECIMAL.fullmatch(body))


def format_amount(amount: Fraction | int) -> str:
    """`amount` as "2" or "1/3", whatever its length."""
    try:
        return str(amount)
    except ValueError:
        numerator, denominator = Decimal(amount.numerator), Decimal(amount.denominator)
        return f"{numerator}" if denominator == 1 else f"{numerator}/{denominator}"


def common_denominator(amounts: Iterable[Number], *, limited: bool = False) -> int:
    """The least L that makes every amount a multiple of 1/L. Input is held to the limit."""
    common = 1
    for denominator in {amount.denominator for amount in amounts}:
        common = lcm(common, denominator)
        if limited and common >= _TOO_LARGE:
            raise InputError(
                f"the amounts' common denominator is over the limit of {MAX_DIGITS:,} digits"
            )
    return common


def plain(number: Number) -> Number:
    """The same number, as an `int` if it is whole: those add and compare many times faster."""
    return number.numerator if number.denominator == 1 else number


def summed(amounts: Collection[Fraction]) -> Fraction:
    """Their sum, reduced once and not at each step."""
    scale = common_denominator(amounts)
    return Fraction(sum(a.numerator * (scale // a.denominator) for a in amounts), scale)


def parse_bundle(row: Mapping[str, str]) -> dict[str, Fraction]:
    """A bundle as a certificate writes it."""
    return {house: parse_number(amount) for house, amount in row.items()}


def joint_denominator(bundles: Iterable[Mapping[str, Fraction]], *, limited: bool = False) -> int:
    """The common denominator of some bundles. One that stands many times is read once."""
    distinct = {id(bundle): bundle for bundle in bundles}.values()
    amounts = chain.from_iterable(bundle.values() for bundle in distinct)
    return common_denominator(amounts, limited=limited)


def _scale_and_digits(text: str) -> tuple[tuple[int, int], str]:
    """The ratio that a sign and a "%" stand for, and the text between them."""
    body = text.strip() if text.isascii() else _in_ascii(text.strip())
    scale = -1 if body.startswith("-") else 1, 100 if body.endswith("%") else 1
    return scale, (body[1:] if body.startswith(("+", "-")) else body).removesuffix("%").strip()


def _integer(digits: str) -> int:
    return int(digits or 0) if len(digits) < 600 else int(Decimal(digits))


def _in_ascii(text: str) -> str:
    from unicodedata import normalize

    # The space keeps "1½" from turning into 11/2.
    spelled = _VULGAR.sub(lambda sign: " " + normalize("NFKC", sign[0]), text)
    return spelled.translate(_OTHER_SIGNS)


def _not_an_amount(value: object) -> InputError:
    return InputError(f'{quoted(value)} is not an amount. Write one like 2, 0.25, "1/3" or "25%".')
