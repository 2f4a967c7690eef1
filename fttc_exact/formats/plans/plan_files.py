"""Plans as JSON files."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict
from typing import Any

from fttc_exact.errors import InputError, located, quoted, unknown_name
from fttc_exact.formats.files import write_whole
from fttc_exact.formats.json_layout import json_text
from fttc_exact.formats.json_text import read_json
from fttc_exact.formats.options import KEEP
from fttc_exact.formats.plans.plan import Frame, Layout, Plan, PlannedColumn, Role, Values
from fttc_exact.model.json_values import as_count, as_list, as_object

FORMAT = "fttc-plan/1"

Parse = Callable[[Any], Any]


def write_plan(file: str, plan: Plan) -> None:
    """Save a plan, with a line for each column."""
    columns = [
        {key: value for key, value in column._asdict().items() if value or key == "heading"}
        for column in plan.columns
    ]
    settings = {key: value for key, value in asdict(plan).items() if key != "columns"}
    write_whole(file, f"{json_text({'format': FORMAT, **settings, 'columns': columns})}\n".encode())


def read_plan(file: str) -> Plan:
    """The plan in a file."""
    with located(file=file):
        form = read_json(file)
        if not isinstance(form, dict) or form.pop("format", None) != FORMAT:
            raise InputError(f"this is no {FORMAT}. Write one with fttc read --save-plan.")
        return Plan(**_fields(form, "a plan", _PLAN, ("frame", "layout", "columns", "values")))


def _fields(
    value: object, what: str, parsers: Mapping[str, Parse], required: Sequence[str] = ()
) -> dict[str, Any]:
    fields = {}
    for key, each in as_object(value, what, parsers, required).items():
        with located(quoted(key)):
            fields[key] = parsers[key](each)
    return fields


def _of_type(kind: type, called: str) -> Parse:
    def parse(value: object) -> object:
        if not isinstance(value, kind):
            raise InputError(f"expected {called}, not {quoted(value)}")
        return value

    return parse


def _one_of(choices: Iterable[object]) -> Parse:
    known = {str(choice): choice for choice in choices}

    def parse(value: object) -> object:
        if str(value) not in known:
            raise InputError(unknown_name("value", str(value), known))
        return known[str(value)]

    return parse


def _each(parse: Parse, kind: str) -> Parse:
    def parse_all(values: object) -> tuple[object, ...]:
        parsed = []
        for number, value in enumerate(as_list(values, kind), start=1):
            with located(f"{kind} {number}"):
                parsed.append(parse(value))
        return tuple(parsed)

    return parse_all


_TEXT, _SWITCH = _of_type(str, "text in quotes"), _of_type(bool, "true or false")
_WORDS = _each(_TEXT, "word")
_FRAME: dict[str, Parse] = {
    "transposed": _SWITCH,
    "title_rows": as_count,
    "heading_rows": _one_of(range(3)),
    "units": _TEXT,
    "about_houses": _WORDS,
    "left_out": _WORDS,
    "margins": _SWITCH,
    "boxes": _SWITCH,
}
_COLUMN: dict[str, Parse] = {
    "heading": _TEXT,
    "role": _one_of(Role),
    "house": _TEXT,
    "place": as_count,
}
_PLAN: dict[str, Parse] = {
    "frame": lambda value: Frame(**_fields(value, "a frame", _FRAME)),
    "layout": _one_of(Layout),
    "columns": _each(
        lambda value: PlannedColumn(**_fields(value, "a column", _COLUMN, ("heading", "role"))),
        "column",
    ),
    "values": _one_of(Values),
    "scale": _each(_WORDS, "level"),
    "separator": _TEXT,
    "fillers": _WORDS,
    "never": _WORDS,
    "keep": _one_of((*KEEP, "latest")),
    "sheet": _TEXT,
    "supply_column": lambda value: None if value is None else _TEXT(value),
}
