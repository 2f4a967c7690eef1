"""Tables with a row for each limit, and PrefLib's lists of supervisors, as the JSON form's limits.

A row may pick agents or houses by a column of their own tables, and may stand for one limit for
each value in such a column. Both are spelled out here, so that a market holds only names.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from math import isclose, prod
from typing import Any, NamedTuple

from fttc_exact.errors import InputError, located, note, quoted, unknown_name
from fttc_exact.formats import vocabulary as words
from fttc_exact.formats.attributes import Attribute, Roster, unknown_column
from fttc_exact.formats.cells import grade_of, is_number, rough_number
from fttc_exact.formats.grids import Grid, GridRow
from fttc_exact.formats.names import Names, loose, tidy
from fttc_exact.model.amounts import format_amount, parse_amount
from fttc_exact.model.limit_form import bounds_in, parse_limit
from fttc_exact.sizes import MAX_BOUNDS

LimitForm = dict[str, Any]

_SUPERVISOR = words.Words("supervisors? advis[eo]rs? lecturers? teachers?")
_HEADINGS = {
    "name": (words.Words("names? label rule description limit_name"), _SUPERVISOR),
    "agents": (words.AGENT,),
    "houses": (words.HOUSE,),
    "per": (words.Words("per each for_each"),),
    "at least": (words.Words("at_?least min minimum lower"),),
    "at most": (words.Words("at_?most load"), words.CAPACITY),
    "or none": (words.Words("or_?none may_close"),),
}
_BOUNDS = ("at least", "at most")
_PER = {
    "agent": ["agent"],
    "agents": ["agent"],
    "house": ["house"],
    "houses": ["house"],
    "both": ["agent", "house"],
}
_BETWEEN_PER = re.compile(r"[+;,&]| and ")


class _Group(NamedTuple):
    """The agents, or the houses, that have one value in a column. None stands for them all."""

    values: tuple[str, ...]
    names: list[str] | None


@dataclass(frozen=True)
class _LimitRow:
    """The cells of one row, by the headings of `_HEADINGS`."""

    grid: Grid
    row: GridRow
    columns: Mapping[str, int]
    header: GridRow

    def __getitem__(self, key: str) -> str:
        cell = self.row.cells[self.columns[key]].strip() if key in self.columns else ""
        return "" if cell in ("-", "–", "—") else cell

    def at(self, key: str) -> AbstractContextManager[None]:
        heading = tidy(self.header.cells[self.columns[key]]) if key in self.columns else None
        return located(self.grid.place(self.row, heading), file=self.grid.file)


class LimitTable:
    """A table of limits. Its rows are read once the agents and the houses are known."""

    def __init__(self, grid: Grid) -> None:
        bounded = (k for k, row in enumerate(grid.rows[:50]) if _has_bound(row))
        if (start := next(bounded, None)) is None:
            raise InputError(
                f"expected a row of headings such as {', '.join(_HEADINGS)}, with "
                '"at least" or "at most" among them',
                grid.place(grid.rows[0]),
            )
        header, *rows = grid.rows[start:]
        columns = _columns(grid, header)
        self._rows = [_LimitRow(grid, row, columns, header) for row in rows]
        if _sums_up(self._rows):
            note(f"{grid.label}, {grid.place(self._rows.pop().row)}: left out, as a row of totals")
        self._of_supervisors = "name" in columns and _SUPERVISOR.are(header.cells[columns["name"]])

    def columns_named(self) -> set[str]:
        """What may be the headings of columns that its cells refer to."""
        cells = {row[key] for row in self._rows for key in ("per", *_BOUNDS)}
        named = {part for cell in cells for part in (cell, *_BETWEEN_PER.split(cell))}
        picks = (part for row in self._rows for part in re.split("[;&]", row["agents"]))
        named |= {pick.partition("=")[0] for pick in picks if "=" in pick}
        named = {name.strip().removeprefix("agent.") for name in named}
        return {name for name in named if name and loose(name) not in _PER and not is_number(name)}

    def limits(self, agents: Roster, houses: Roster) -> Iterator[LimitForm]:
        """The limits that the rows stand for."""
        pickers = _Picker(agents), _Picker(houses, self._of_supervisors)
        known = dict.fromkeys(agents.names), dict.fromkeys(houses.names)
        room = MAX_BOUNDS
        for row in self._rows:
            if self._of_supervisors and "houses" in row.columns and not row["houses"]:
                continue  # one who offers no project
            for limit in _limits_in(row, pickers, room):
                with row.at("at least"):
                    room -= bounds_in(parse_limit(limit, *known), *map(len, known))
                with row.at("per"):
                    _check_room(room)
                yield limit


def _check_room(room: int) -> None:
    if room < 0:
        raise InputError(f"with this row there are over {MAX_BOUNDS:,} limits, the most read")


def _sums_up(rows: Sequence[_LimitRow]) -> bool:
    """Whether the last row only adds up the others. Any other "Total" is a limit on all cells."""
    if len(rows) < 3 or not words.SUMMARY.are(rows[-1].row.label):
        return False
    *parts, total = rows
    return not any(total[key] for key in ("houses", "per")) and all(
        isclose(rough_number(total[key]), sum(rough_number(row[key]) for row in parts))
        for key in _BOUNDS
        if total[key]
    )


def _key(heading: str) -> str | None:
    return next((k for k, known in _HEADINGS.items() if any(w.are(heading) for w in known)), None)


def _has_bound(row: GridRow) -> bool:
    keys = list(filter(None, map(_key, row.cells)))
    return bool(set(_BOUNDS) & set(keys)) and (len(keys) > 1 or len(row.cells) == 1)


def _columns(grid: Grid, header: GridRow) -> dict[str, int]:
    """Where each heading stands. An unknown one is refused, since it may have held a rule."""
    columns: dict[str, int] = {}
    for k, heading in enumerate(map(tidy, header.cells)):
        place = grid.place(header, heading or f"#{k + 1}")
        key = "name" if k == 0 and loose(heading) in ("", "limit") else _key(heading)
        if key is None and words.REMARK.are(heading):
            note(f"{grid.label}: the column {quoted(heading)} is left out")
        elif key is None:
            raise InputError(unknown_name("heading", heading, _HEADINGS), place)
        elif columns.setdefault(key, k) != k:
            raise InputError(f"an earlier column already gives {quoted(key)}", place)
    return columns


class _Picker:
    """Finds the agents, or the houses, that a cell stands for."""

    def __init__(self, roster: Roster, numbered: bool = False) -> None:
        self.roster = roster
        self._names = Names(roster.names, roster.kind)
        self._numbered = numbered

    def pick(self, cell: str) -> list[str] | None:
        """Names and picks such as "Track=evening", with ";" between. An empty cell is None."""
        if not cell:
            return None
        if name := self._name(cell):
            return [name]
        parts = [part.strip() for part in re.split("[;\n]", cell) if part.strip()]
        if not parts:
            raise InputError(f"{quoted(cell)} names no {self.roster.kind}")
        return list(dict.fromkeys(name for part in parts for name in self._part(part)))

    def _name(self, text: str) -> str | None:
        # PrefLib's supervisors list "Project 142" as 142.
        project = self._names.get(f"Project {text}") if self._numbered else None
        return project or self._names.get(text)

    def _part(self, text: str) -> Sequence[str]:
        if name := self._name(text):
            return [name]
        if "=" in text:
            picks = text.split("&")
            first, *others = map(self._having, picks if all("=" in p for p in picks) else [text])
            shared = set(first).intersection(*others)
            if not shared:
                raise InputError(f"no {self.roster.kind} has {quoted(text)}")
            return [name for name in first if name in shared]
        for pieces in text.split(","), text.split():
            is_list = "," in text or all(map(str.isdigit, pieces)) or all(map(self._name, pieces))
            if is_list and any(map(self._name, pieces)):
                return [self._name(piece) or self._names.find(piece) for piece in pieces]
        return [self._names.find(text)]

    def _having(self, pick: str) -> list[str]:
        heading, _, value = pick.partition("=")
        groups = self.roster.find(heading).groups
        values = Names(groups, f"value of {quoted(heading.strip())},")
        return groups[values.find(value.strip().rstrip("."))]


def _limits_in(row: _LimitRow, pickers: Sequence[_Picker], room: int) -> list[LimitForm]:
    """The limits that one row stands for. `room` is how many more there may be."""
    rosters = [picker.roster for picker in pickers]
    with row.at("per"):
        per, splitting = _per(row["per"], rosters)
    sides = []
    for picker in pickers:
        kind = picker.roster.kind
        with row.at(f"{kind}s"):
            groups = [_Group((), picker.pick(row[f"{kind}s"]))]
        for attribute in splitting[kind]:
            groups = [part for group in groups for part in _split(group, attribute)]
        sides.append(groups)
    with row.at("per"):
        if not all(sides):
            raise InputError("that column is empty for all that this row is about")
        _check_room(room - prod(map(len, sides)))
    with row.at("or none"):
        or_none = _is_yes(row["or none"])
    if not (row["at least"] or row["at most"]):
        with row.at("at most"):
            raise InputError('a limit needs a number under "at least" or "at most"')
    limits = []
    for agents, houses in product(*sides):
        values = ", ".join(agents.values + houses.values)
        name = ": ".join(filter(None, [tidy(row["name"]), values]))
        form: LimitForm = {"name": name, "agents": agents.names, "houses": houses.names, "per": per}
        limits.append({key: value for key, value in (form | {"or_none": or_none}).items() if value})
    for heading in filter(row.__getitem__, _BOUNDS):
        limits = _with_amount(limits, row, heading, rosters)
    return [limit for limit in limits if "at_least" in limit or "at_most" in limit]


def _per(cell: str, rosters: Sequence[Roster]) -> tuple[list[str], dict[str, list[Attribute]]]:
    """The JSON form's `per`, and the columns of agents and of houses that divide the row."""
    whole = loose(cell) not in _PER and any(roster.get(cell) for roster in rosters)
    per: set[str] = set()
    splitting: dict[str, list[Attribute]] = {roster.kind: [] for roster in rosters}
    for part in filter(str.strip, [cell] if whole else _BETWEEN_PER.split(cell)):
        if loose(part) in _PER:
            per.update(_PER[loose(part)])
        else:
            roster, attribute = _column(part.strip(), rosters)
            splitting[roster.kind].append(attribute)
    return sorted(per), splitting


def _column(heading: str, rosters: Sequence[Roster]) -> tuple[Roster, Attribute]:
    """A column of either table. Where both have it, "agent.Year" or "house.Year" says which."""
    found = [
        (roster, attribute)
        for roster in rosters
        if (attribute := roster.get(heading) or roster.get(heading.removeprefix(f"{roster.kind}.")))
    ]
    if len(found) > 1:
        raise InputError(
            f"both the agents and the houses have a column {quoted(heading)}. "
            f"Write agent.{heading} or house.{heading}."
        )
    if not found:
        raise unknown_column(heading, *rosters)
    return found[0]


def _split(group: _Group, attribute: Attribute) -> Iterator[_Group]:
    """A group's members, by their values in a column. One with an empty cell is in none."""
    members = None if group.names is None else set(group.names)
    for value, names in attribute.groups.items():
        if inside := names if members is None else [name for name in names if name in members]:
            yield _Group((*group.values, value), inside)


def _is_yes(cell: str) -> bool:
    answer = {"1": words.YES, "0": words.NO, "": words.NO}.get(tidy(cell))
    if answer is None and (grade := grade_of(cell)) is not None:
        answer = words.GRADES[grade]
    if answer not in (words.YES, words.NO):
        raise InputError(f'{quoted(cell)} is not "yes" or "no"')
    return answer is words.YES


def _with_amount(
    limits: list[LimitForm], row: _LimitRow, heading: str, rosters: Sequence[Roster]
) -> list[LimitForm]:
    """The limits with a row's "at least" or "at most": a number, or a column of them."""
    cell, key = row[heading], heading.replace(" ", "_")
    with row.at(heading):
        if is_number(cell) or not ("." in cell or any(roster.get(cell) for roster in rosters)):
            amount = format_amount(parse_amount(row.grid.number_text(cell)))
            return [limit | {key: amount} for limit in limits]
        roster, attribute = _column(cell, rosters)
        amounts = attribute.amounts()
        return [each for limit in limits for each in limits_by_amount(limit, key, roster, amounts)]


def limits_by_amount(
    limit: LimitForm, key: str, roster: Roster, amounts: Mapping[str, Fraction]
) -> list[LimitForm]:
    """A limit whose `key` comes from a column: one for each amount, and one for those with none."""
    side = f"{roster.kind}s"
    alike: dict[Fraction | None, list[str]] = {}
    for name in limit.get(side, roster.names):
        alike.setdefault(amounts.get(name), []).append(name)
    if roster.kind not in limit.get("per", ()):  # the names share one amount, written once or more
        given = [amount for amount in alike if amount is not None]
        if len(given) > 1:
            one, other = (quoted(alike[amount][0]) for amount in given[:2])
            raise InputError(f"{one} and {other} are in one limit, but have different amounts")
        return [limit | {key: format_amount(given[0])} if given else limit]
    return [
        limit | {side: names} | ({} if amount is None else {key: format_amount(amount)})
        for amount, names in alike.items()
    ]
