"""The objects, lists and amounts that the JSON form of a market is made of."""

from collections.abc import Collection, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Any

from fttc_exact.errors import InputError, quoted, unknown_name
from fttc_exact.model.amounts import parse_amount

# A float this short was typed, not computed, so its digits are the amount that was meant.
_TYPED_DIGITS = 12

_parse_again = lru_cache(maxsize=1024)(parse_amount)


def as_amount(value: object) -> Fraction:
    if type(value) is float and float(f"{value:.{_TYPED_DIGITS}g}") == value:
        value = repr(value)
    return _parse_again(value) if type(value) in (str, int) else parse_amount(value)


def as_count(value: object) -> int:
    if (amount := as_amount(value)).denominator != 1:
        raise InputError(f"expected a whole number, not {quoted(str(amount))}")
    return amount.numerator


def as_list(value: object, kind: str) -> Collection[object]:
    if not isinstance(value, list | tuple):
        raise InputError(f"expected a list of {kind}s in [ ], not {quoted(value)}")
    return value


def as_object(
    value: object, what: str, keys: Collection[str] = (), required: Collection[str] = ()
) -> Mapping[Any, Any]:
    if not isinstance(value, dict | Mapping):  # the first test is the faster
        raise InputError(f"expected {what} in {{ }}, not {quoted(value)}")
    for key in value if keys else ():
        if key not in keys:
            raise InputError(unknown_name("key", key, keys))
    for key in required:
        if key not in value:
            raise InputError(f"the key {quoted(key)} is missing")
    return value
