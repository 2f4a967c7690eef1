"""Plans saved as JSON, and later tables read by them. Columns are matched by heading."""

from collections import Counter
from collections.abc import Iterable, Sequence
from enum import StrEnum
from typing import Any, Literal, get_args, get_origin

from fttc_exact.errors import InputError, located, quoted, unknown_name
from fttc_exact.formats.columns import Column, find_columns, joined
from fttc_exact.formats.files import write_whole
from fttc_exact.formats.grids import Grid
from fttc_exact.formats.json_layout import json_text
from fttc_exact.formats.json_text import read_json
from fttc_exact.formats.names import loose
from fttc_exact.formats.options import NUMBERS, Options, Way, unclear
from fttc_exact.formats.plans.frames import HeadedTable, framed, ignored_in
from fttc_exact.formats.plans.plan import Layout, Plan, PlannedColumn, Role, Values
from fttc_exact.formats.plans.reader import carry_out
from fttc_exact.formats.plans.reading import Job, Reading
from fttc_exact.model.json_values import as_count, as_list, as_object
from fttc_exact.model.wording import listed

FORMAT = "fttc-plan/1"

_MOST_TITLE_ROWS = 20
_ITEMS = {"columns": "column", "scale": "level"}


def write_plan(file: str, plan: Plan) -> None:
    """Save a plan, with a line for each column."""
    form = {"format": FORMAT, **plan._asdict(), "frame": plan.frame._asdict()}
    form["columns"] = [
        {key: value for key, value in column._asdict().items() if value or key == "heading"}
        for column in form.pop("columns")
    ]
    write_whole(file, f"{json_text(form)}\n".encode())


def read_plan(file: str) -> Plan:
    """The plan in a file."""
    with located(file=file):
        form = read_json(file)
        if not isinstance(form, dict) or form.pop("format", None) != FORMAT:
            raise InputError(f"this is no {FORMAT}. Write one with fttc read --save-plan.")
        plan: Plan = _parsed(form, Plan, required=["values"])
        return plan


def _parsed(
    value: Any, kind: Any, place: str = "", item: str = "", required: Iterable[str] = ()
) -> Any:
    """A JSON value as the type that a plan declares for it. `item` is what a list holds."""
    with located(place):
        if fields := getattr(kind, "_fields", ()):
            needed = [*(key for key in fields if key not in kind._field_defaults), *required]
            types, given = kind.__annotations__, as_object(value, "an object", fields, needed)
            return kind(
                **{
                    k: _parsed(v, types[k], quoted(k), _ITEMS.get(k, "word"))
                    for k, v in given.items()
                }
            )
        if get_origin(kind) is tuple:
            items = enumerate(as_list(value, item), start=1)
            return tuple(_parsed(v, get_args(kind)[0], f"{item} {k}", "word") for k, v in items)
        if get_origin(kind) is Literal or kind in StrEnum.__subclasses__():
            choices = {str(choice): choice for choice in get_args(kind) or kind}
            if str(value) not in choices:
                raise InputError(unknown_name("value", str(value), choices))
            return choices[str(value)]
        if kind is not int and not isinstance(value, kind):
            expected = "true or false" if kind is bool else "text in quotes"
            raise InputError(f"expected {expected}, not {quoted(value)}")
        return as_count(value) if kind is int else value


def read_by_plan(grid: Grid, plan: Plan, options: Options, listed: frozenset[str]) -> Reading:
    """The preferences in a table, by a saved plan as the flags edit it."""
    plan = _with_kind(plan, options).edited(options)
    frame = plan.frame
    grid = grid.transposed() if frame.transposed else grid
    is_by_place = plan.layout is Layout.MATRIX and not frame.heading_rows
    grid = grid.with_empty_columns() if is_by_place else grid
    frame = frame._replace(title_rows=_title_rows(grid, plan))
    ignore, rows = ignored_in(grid.rows[frame.title_rows :], options.ignore)
    table = framed(grid, frame := frame._replace(left_out=(*frame.left_out, *rows)))
    ignored = find_columns(table.columns, ignore)
    notes: list[str] = []
    planned = _matched(table, plan, ignored, notes)
    if options.agent_column is not None:
        planned = [c._replace(role=Role.LEFT_OUT) if c.role is Role.AGENT else c for c in planned]
        for place, column in enumerate(find_columns(table.columns, [options.agent_column])):
            planned[column.index] = PlannedColumn(column.heading, Role.AGENT, place=place)
    plan = plan._replace(frame=frame, columns=tuple(planned))
    job = Job(table, plan, listed, "the plan says so")
    job.notes += notes
    return carry_out(job)


def _with_kind(plan: Plan, options: Options) -> Plan:
    """Flags may say what the numbers are, but a table of another shape needs another plan."""
    frame = plan.frame
    if options.prefs in NUMBERS and plan.values.judge:
        is_so = plan.values.startswith(options.prefs) or plan.values is Values.WORDS
        plan = plan if is_so else plan._replace(values=Values(options.prefs))
    is_laid_out = (
        options.prefs in (None, plan.layout) or (options.prefs in NUMBERS) == plan.values.judge
    )
    conflicts = {
        "--columns": options.columns,
        "--prefs": not is_laid_out and plan.layout is not Layout.LISTS,
        "--scale": options.scale is not None and not plan.values.judge,
        "--transpose": options.transpose and not frame.transposed,
        "--no-headings": options.headings is False and frame.heading_rows,
        "--headings": options.headings and not frame.heading_rows,
    }
    for flag in (flag for flag, conflict in conflicts.items() if conflict):
        raise InputError(f"{flag} cannot go with this plan. Leave out --plan, and save a new one.")
    return plan


def _title_rows(grid: Grid, plan: Plan) -> int:
    """Where the plan's one row of headings stands, since a title may come or go."""
    planned = plan.frame.title_rows
    if plan.frame.heading_rows != 1 or plan.frame.units:
        return planned
    headings = {loose(column.heading) for column in plan.columns} - {""}
    starts = (k for k in (planned, *range(_MOST_TITLE_ROWS)) if k < len(grid.rows))
    found = (
        k for k in starts if 2 * len(headings & set(map(loose, grid.rows[k].cells))) > len(headings)
    )
    return next(found, planned)


def _keys(headings: Iterable[str]) -> list[tuple[str, int]]:
    """Each heading, with how often it has stood before."""
    seen, keys = Counter[str](), []
    for heading in map(loose, headings):
        keys.append((heading, seen[heading]))
        seen[heading] += 1
    return keys


def _matched(
    table: HeadedTable, plan: Plan, ignored: Sequence[Column], notes: list[str]
) -> list[PlannedColumn]:
    """The plan of each column. A new heading is refused, as is a lost one that had a part."""
    lost = dict(zip(_keys(c.heading for c in plan.columns), plan.columns, strict=True))
    planned: list[PlannedColumn] = []
    new = []
    for column, key in zip(table.columns, _keys(c.heading for c in table.columns), strict=True):
        found = lost.pop(key, None)
        if found is None and not column.heading and planned and _is_open_ended(planned[-1]):
            found = planned[-1]._replace(place=planned[-1].place + 1)
        if found is None and column not in ignored:
            new.append(column)
        is_read = found is not None and column not in ignored
        planned.append(found if found and is_read else PlannedColumn(column.heading, Role.LEFT_OUT))
    gone = [column for column in lost.values() if not _is_open_ended(column)]
    names = listed([quoted(c.heading or f"#{plan.columns.index(c) + 1}") for c in gone])
    needed = any(c.role is Role.AGENT or c.role.holds_preferences for c in gone)
    if new or needed:
        changes = [f"Only in the plan: {names}"] * bool(gone)
        changes += [f"Only in this table: {listed([quoted(c.name) for c in new])}"] * bool(new)
        ways = [Way("the new ones hold no preferences", ignore=joined(new))] * (not needed)
        cause = ". ".join(["the headings have changed since the plan was saved", *changes])
        raise unclear(cause, *ways, place=table.grid.place(table.first))
    if gone:
        notes.append(f"the plan leaves out {names}, which this table no longer has")
    return planned


def _is_open_ended(column: PlannedColumn) -> bool:
    """Without headings, there are as many columns of choices as the longest ranking needs."""
    return column.role is Role.CHOICE and not column.heading
