"""Exact numbers and distinct names, read from JSON."""

import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from math import lcm

from .answer import InvalidError, require

Number = int | Fraction
Written = str | int | Decimal

# The possessive ++ and *+ never backtrack, so matching takes time in proportion to the text.
_AMOUNT = re.compile(r"([0-9]++)/0*+([0-9]++)|((?:[0-9]*+\.)?[0-9]++(?:[eE][-+]?[0-9]{1,4})?)(%?)")
_MOST_DIGITS = 100_000


@lru_cache(maxsize=4096, typed=True)
def amount(value: Written) -> Fraction:
    """A number that is exact and not negative."""
    text = str(value)
    match = _AMOUNT.fullmatch(text) if len(text) < _MOST_DIGITS else None
    if not match:
        raise InvalidError(f"{value!r:.60} is not an amount")
    if match[1]:
        return Fraction(int(Decimal(match[1])), int(Decimal(match[2])))
    return Fraction(Decimal(match[3])) / (100 if match[4] else 1)


def signed(text: str) -> Fraction:
    return -amount(text[1:]) if text.startswith("-") else amount(text)


def integer(text: str) -> int:
    require(signed(text).denominator == 1, f"{text!r:.60} is not a whole number")
    return signed(text).numerator


def plain(number: Fraction) -> Number:
    """Whole numbers add and multiply many times faster as `int`."""
    return number.numerator if number.denominator == 1 else number


def names(listed: list[str]) -> set[str]:
    require(len(distinct := set(listed)) == len(listed), "a name is repeated")
    return distinct


class Units(dict[Written, Number]):
    """Amounts as multiples of 1/`scale`, the greatest unit in which the given ones are whole."""

    def __init__(self, given: Iterable[Written], whole: bool = False) -> None:
        self.scale, self.whole = 1, whole
        for denominator in {amount(value).denominator for value in set(given)}:
            self.scale = lcm(self.scale, denominator)
            require(self.scale.bit_length() < 4 * _MOST_DIGITS, "the amounts are too long")

    def __missing__(self, value: Written) -> Number:
        require(not self.whole or amount(value).denominator == 1, "an amount is not whole")
        return self.setdefault(value, plain(amount(value) * self.scale))
