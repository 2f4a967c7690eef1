"""JSON read without loss: decimals keep their digits, and a repeated key is an error."""

import json
from decimal import Decimal, InvalidOperation
from typing import Any

from fttc_exact.errors import InputError, quoted
from fttc_exact.formats.files import read_text
from fttc_exact.model.rankings import first_repeat
from fttc_exact.sizes import MAX_DIGITS, MAX_JSON_DEPTH

_TOO_DEEP = f"the JSON is nested deeper than the limit of {MAX_JSON_DEPTH} levels"


def read_json(file: str, encoding: str | None = None) -> Any:
    """The value in a JSON file, with a `Decimal` for each number that has a point or is long."""
    repeats: dict[int, tuple[str, object]] = {}

    def as_dict(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        mapping = dict(pairs)
        if len(mapping) < len(pairs):
            repeats[id(mapping)] = first_repeat([key for key, _ in pairs]) or "", mapping
        return mapping

    try:
        value = json.loads(
            read_text(file, encoding),
            object_pairs_hook=as_dict,
            parse_float=Decimal,
            parse_int=lambda digits: int(digits) if len(digits) < 100 else Decimal(digits),
            parse_constant=str,
        )
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"not valid JSON: {_syntax_cause(error)}", place) from None
    except RecursionError:
        raise InputError(_TOO_DEEP) from None
    except InvalidOperation:
        raise InputError(f"an amount is over the limit of {MAX_DIGITS:,} digits") from None
    _check_structure(value, repeats)
    return value


def _check_structure(value: Any, repeats: dict[int, tuple[str, object]]) -> None:
    containers = {dict, list}
    pending: list[tuple[Any, tuple[object, ...]]] = (
        [(value, ())] if type(value) in containers else []
    )
    while pending:
        container, path = pending.pop()
        if len(path) >= MAX_JSON_DEPTH:
            raise InputError(_TOO_DEEP)
        if id(container) in repeats:
            key = quoted(repeats[id(container)][0])
            raise InputError(f"the key {key} is repeated", ", ".join(map(quoted, path)))
        is_dict = type(container) is dict
        if not containers.isdisjoint(map(type, container.values() if is_dict else container)):
            items = container.items() if is_dict else enumerate(container)
            pending += ((item, (*path, key)) for key, item in items if type(item) in containers)


def _syntax_cause(error: json.JSONDecodeError) -> str:
    if not error.doc[error.pos :].strip():
        return "the file ends before a brace or bracket is closed"
    if error.doc[error.pos] in "]}" and error.doc[: error.pos].rstrip().endswith(","):
        return "a comma stands before the closing brace or bracket"
    return error.msg[0].lower() + error.msg[1:].removesuffix(" at")
