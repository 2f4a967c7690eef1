"""The shapes of JSON values. The strict reading and the JSON Schemas both follow from them.

"close", True, None       that very value        {"drop", "keep"}    one of these words
TEXT, COUNT, AMOUNT, ...  a `Leaf`               Either(a, b)        one of these shapes
[shape]                   a list of any length   (a, b)              a list of just these
{TEXT: shape}             an object, by name     {"k": a, "l?": b}   these keys; l is optional
"""

from collections.abc import Callable, Iterable
from decimal import Decimal
from operator import call
from typing import Any

from .amounts import amount, signed
from .answer import InvalidError

Shape = Any
Test = Callable[[Any], object]


class Leaf:
    def __init__(self, name: str, test: Test) -> None:
        self.name, self.test = name, test


class Either:
    def __init__(self, *options: Shape) -> None:
        self.options = options


def _is_amount(value: Any, read: Callable[[Any], object] = amount) -> bool:
    try:
        return type(value) in (str, int, Decimal) and read(value) is not None
    except InvalidError:
        return False


def _is_seed(value: Any) -> bool:
    return type(value) in (int, Decimal) and str(Decimal(value)).lstrip("-").isdigit()


TEXT = Leaf("text", str.__instancecheck__)
FLAG = Leaf("true or false", lambda value: type(value) is bool)
COUNT = Leaf("a whole number from 0", lambda value: type(value) is int and value >= 0)
SEED = Leaf("a whole number", _is_seed)
AMOUNT = Leaf("an amount", _is_amount)
SIGNED = Leaf("an amount as text", lambda value: type(value) is str and _is_amount(value, signed))

ROWS = {TEXT: {TEXT: AMOUNT}}
RANKING = Either(TEXT, [Either(TEXT, [TEXT])])
_AGENT = {"prefers": RANKING, "owns?": {TEXT: AMOUNT}, "unacceptable?": [TEXT]}
MARKET = {"houses": [TEXT], "agents": {TEXT: _AGENT}, "public?": {}, "$schema?": TEXT}
_CELLS = {"agents?": [TEXT], "houses?": [TEXT], "per?": [{"agent", "house"}]}
_LIMIT = {"name?": TEXT, **_CELLS, "at_least?": AMOUNT, "at_most?": AMOUNT, "or_none?": FLAG}
LIMITED_MARKET = {**MARKET, "limits?": [_LIMIT], "priorities?": {TEXT: RANKING}}
_TESTS: dict[int, tuple[Shape, Test]] = {}  # by id, which stays a shape's own while it is kept here


def distinct(shapes: Iterable[Shape]) -> list[Shape]:
    listed = list(shapes)
    return [shape for k, shape in enumerate(listed) if shape not in listed[:k]]


def fit(value: Any, shape: Shape) -> None:
    """Refuse a value that does not have the shape, and say where."""
    if not _test(shape)(value):
        place, cause = _fault(value, shape)
        raise InvalidError(f"at {place}: {cause}" if place else cause)


def _test(shape: Shape) -> Test:
    if id(shape) not in _TESTS:
        _TESTS[id(shape)] = shape, _make_test(shape)
    return _TESTS[id(shape)][1]


def _make_test(shape: Shape) -> Test:
    if isinstance(shape, Leaf):
        return shape.test
    if isinstance(shape, Either) and all(map(_has_a_kind, shape.options)):
        by_kind: dict[str, list[Test]] = {}
        for option in shape.options:
            by_kind.setdefault(option["kind"], []).append(_test(option))
        return lambda v: _has_a_kind(v) and any(test(v) for test in by_kind.get(v["kind"], ()))
    if isinstance(shape, Either):
        options = list(map(_test, shape.options))

        def either(value: Any) -> bool:
            for test in options:  # noqa: SIM110  (twice as fast as `any`)
                if test(value):
                    return True
            return False

        return either
    if isinstance(shape, list):
        item = _test(shape[0])
        return lambda v: isinstance(v, list) and all(map(item, v))
    if isinstance(shape, tuple):
        items = list(map(_test, shape))
        return lambda v: isinstance(v, list) and len(v) == len(items) and all(map(call, items, v))
    if isinstance(shape, dict) and TEXT in shape:
        name, item = TEXT.test, _test(shape[TEXT])
        return lambda v: isinstance(v, dict) and all(map(name, v)) and all(map(item, v.values()))
    if isinstance(shape, dict):
        parts = {key: _test(part) for key, part in _by_key(shape).items()}
        needed, known, part = parts.keys() & shape, set(parts), parts.__getitem__
        return lambda v: (
            isinstance(v, dict)
            and needed <= v.keys() <= known
            and all(map(call, map(part, v), v.values()))
        )
    if isinstance(shape, set):
        return lambda v: isinstance(v, str) and v in shape
    return lambda v: isinstance(v, type(shape)) and v == shape


def _has_a_kind(value: Any) -> bool:
    return isinstance(value, dict) and isinstance(value.get("kind"), str)


def _by_key(shape: dict[str, Shape]) -> dict[str, Shape]:
    return {key.removesuffix("?"): part for key, part in shape.items()}


# The rest only words a refusal.


def _fault(value: Any, shape: Shape) -> tuple[str, str]:
    """The place and the cause, for a value that does not fit."""
    shape, parts = _nearest(value, shape), dict[Any, Shape]()
    if isinstance(shape, list | tuple) and isinstance(value, list):
        parts = dict(enumerate(shape * len(value) if type(shape) is list else shape[: len(value)]))
    if is_object := isinstance(shape, dict) and isinstance(value, dict):
        parts = dict.fromkeys(value, shape[TEXT]) if TEXT in shape else _by_key(shape)
    for key, part in parts.items():
        if (not is_object or key in value) and not _test(part)(value[key]):
            place, cause = _fault(value[key], part)
            return f"/{key!s:.60}{place}", cause
    if is_object and (unknown := [k for k in value if k not in parts or type(k) is not str]):
        return "", f"unknown key {unknown[0]!r:.60}"
    if is_object:
        return "", f"the key {min((parts.keys() & shape) - value.keys())!r} is missing"
    if isinstance(shape, Leaf | set):
        wanted = shape.name if isinstance(shape, Leaf) else " or ".join(map(repr, sorted(shape)))
    elif isinstance(shape, tuple):
        wanted = f"a list of {len(shape)}"
    else:
        kinds: dict[type, str] = {list: "a list", dict: "an object"}
        wanted = kinds.get(type(shape), repr(shape))
    return "", f"expected {wanted}, not {value!r:.60}"


def _nearest(value: Any, shape: Shape) -> Shape:
    """The option that was most likely meant: by its type, then its fixed words, then its keys."""

    def distance(option: Shape) -> tuple[int, ...]:
        if isinstance(value, dict) and isinstance(option, dict) and TEXT not in option:
            words = (k for k in value if isinstance(option.get(k), str | set | bool))
            known = _by_key(option).keys()
            odd_keys = (value.keys() - known) | ((known & option) - value.keys())
            return 0, sum(not _test(option[k])(value[k]) for k in words), len(odd_keys)
        return (type(value) is not (list if type(option) is tuple else type(option)),)

    if not isinstance(shape, Either):
        return shape
    return min((_nearest(value, option) for option in shape.options), key=distance)
