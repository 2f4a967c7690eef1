"""Puts the JSON form of a market together from its file and the files beside it."""

from collections.abc import Mapping
from dataclasses import replace
from os import fspath
from os.path import isfile, realpath, splitext
from typing import TYPE_CHECKING, Any, NamedTuple

from fttc_exact.errors import InputError, located, note, quoted
from fttc_exact.formats.attributes import Roster, attributes_of
from fttc_exact.formats.delimited import text_grid
from fttc_exact.formats.files import JSON, TABLES, extension, read_text
from fttc_exact.formats.grids import Grid
from fttc_exact.formats.json_text import read_json
from fttc_exact.formats.layouts import read_preferences
from fttc_exact.formats.layouts.reading import Reading
from fttc_exact.formats.options import FilePath, Options, Sources, UnclearTableError
from fttc_exact.formats.sheets import Sheets
from fttc_exact.formats.side_files import Draft, SideFile, Units, add_endowments, add_supply
from fttc_exact.formats.supply_tables import is_supply, minimum_heading
from fttc_exact.model.market_form import outline
from fttc_exact.model.wording import listed

if TYPE_CHECKING:
    from fttc_exact.formats.rules import Rules

_SUPERVISORS = (".dat",)


class Assembled(NamedTuple):
    """The JSON form of a market, its supply, and for a table how it was read."""

    form: object
    units: Units | None
    reading: Reading | None = None


class MarketFiles:
    """The files of one market, each opened once."""

    def __init__(self, options: Options, sources: Sources) -> None:
        self._options, self._sources = options, sources
        self._open: dict[str, Sheets] = {}

    def around(self, form: object) -> Assembled:
        """A market that is no table, with what the other files add."""
        supply = self._side(self._sources.supply, "supply")
        owned = self._side(self._sources.endowments, "endowments")
        _, houses, agents = outline(form)
        return self._completed(form, Draft(agents, houses), supply, owned, self._rules(supply))

    def table(self, file: str) -> Assembled:
        """The market in a table, whose workbook may hold the supply and the endowments too."""
        sheets, sources = self._sheets(file), self._sources
        grid = sheets.grid("preferences", self._options.sheet, self._holds_preferences)
        supply = self._side(sources.supply, "supply") or _found(sheets.beside("supply"))
        owned = self._side(sources.endowments, "endowments") or _found(sheets.beside("endowments"))
        rules = self._rules(supply)
        reading = read_preferences(grid, self._options, supply.names() if supply else frozenset())
        _tell(grid, reading)
        if reading.supply is not None:
            if supply is not None:
                note(f"{grid.label}: the supply table overrides the row of units")
            supply = supply or SideFile(file, reading.supply)
        if supply is None:
            supply = _found(sheets.only_other(lambda other: is_supply(other, reading.houses)))
            if supply is not None and isinstance(supply.content, Grid):
                note(f"{supply.content.label}: read as the supply")
                rules = self._rules(supply)
            elif self._options.supply_column is not None:
                raise InputError("--supply-column names a column of the supply, but there is none")
        for opened in self._open.values():
            opened.note_unread()
        draft = Draft(list(reading.answers), reading.houses, reading.open_houses)
        return self._completed(reading.form(), draft, supply, owned, rules, reading)

    def _completed(
        self,
        form: Any,
        draft: Draft,
        supply: SideFile | None,
        owned: SideFile | None,
        rules: "Rules | None",
        reading: Reading | None = None,
    ) -> Assembled:
        is_report = "agents" not in form
        market = dict(form["market"] if is_report else form)
        if supply is not None:
            add_supply(draft, supply, self._options)
        if owned is not None:
            add_endowments(draft, owned, self._sources.endow == "seat")
        market["houses"] = list(draft.houses)
        more: dict[str, dict[str, object]] = {}
        if draft.owns is not None:
            market.setdefault("public", {})
            more["owns"] = {agent: draft.owns.get(agent, {}) for agent in draft.agents}
        if rules is not None:
            about = () if reading is None else _about_agents(reading)
            agents = Roster("agent", draft.agents, about)
            houses = Roster("house", draft.houses, draft.about_houses)
            more["seats"] = dict(rules.seats(agents))
            market |= rules.limits_and_priorities(market, agents, houses)
        for key, values in more.items():
            market["agents"] = {
                i: {**entry, key: values[i]}
                if i in values and isinstance(entry, Mapping)
                else entry
                for i, entry in zip(draft.agents, market["agents"].values(), strict=True)
            }
        return Assembled({**form, "market": market} if is_report else market, draft.units, reading)

    def _rules(self, supply: SideFile | None) -> "Rules | None":
        """What the flags say of limits and priorities. The columns that they use are set aside."""
        sources = self._sources
        table = supply.content if supply and isinstance(supply.content, Grid) else None
        seeks = sources.minimum is None and (sources.finds_minimum or sources.may_close)
        if seeks and table and (heading := minimum_heading(table)):
            note(f"{table.label}: {quoted(heading)} is read as the least that each house takes")
            sources = replace(sources, minimum=heading)
        if not sources.has_rules:
            return None
        from fttc_exact.formats.rules import Rules

        ranked = sources.priorities
        in_file = ranked is not None and (not isinstance(ranked, str) or _is_file_name(ranked))
        priorities = self._side(ranked, "priorities") if in_file else None
        rules = Rules(sources, self._side(sources.limits, "limits"), priorities)
        self._options = replace(self._options, attributes=rules.columns_named())
        return rules

    def _sheets(self, file: str) -> Sheets:
        if realpath(file) not in self._open:
            self._open[realpath(file)] = Sheets(file, self._sources.encoding)
        return self._open[realpath(file)]

    def _side(self, given: FilePath | Units | None, role: str) -> SideFile | None:
        if given is None or isinstance(given, Mapping):
            return None if given is None else SideFile("", given)
        encoding = self._sources.encoding
        with located(file=(file := fspath(given))):
            kind = extension(file, JSON + TABLES + _SUPERVISORS * (role == "limits"))
            if kind in JSON:
                return SideFile(file, read_json(file, encoding))
            if kind in _SUPERVISORS:
                return SideFile(file, text_grid(read_text(file, encoding), file))
            sheets, for_tenants = self._sheets(file), self._sources.endow == "seat"
            ours = sheets.our_list() if role == "endowments" and for_tenants else None
            return SideFile(file, ours or sheets.grid(role))

    def _holds_preferences(self, grid: Grid) -> bool:
        """Whether a sheet reads as a table of several preferences for each agent."""
        try:
            reading = read_preferences(grid, replace(self._options, supply_column=None))
        except UnclearTableError:
            return len(grid.rows[0].cells) > 2 and not is_supply(grid, ())
        except InputError:
            return False
        several = len(reading.used) > 2 or reading.layout == "lists"
        return several and not is_supply(grid, ())


def _is_file_name(text: str) -> bool:
    """Whether --priorities names a file. "Avg. mark" is a column."""
    ending = splitext(text)[1].lower()
    return ending in (*JSON, *TABLES) or (isfile(text) and bool(ending))


def _about_agents(reading: Reading) -> Any:
    table = reading.table
    return attributes_of(table.grid, table.rows, [*table.columns, *table.ignored], reading.rows)


def _found(grid: Grid | None) -> SideFile | None:
    return None if grid is None else SideFile(grid.file, grid)


def _tell(grid: Grid, reading: Reading) -> None:
    """Give the reading's notes, and name the columns left out that the user did not."""
    for text in reading.notes:
        note(f"{grid.label}: {text}")
    unasked = [f"{quoted(c.name)} ({why})" for c, why in reading.left_out.items() if why]
    if unasked:
        note(f"{grid.label}: these columns are left out: {listed(unasked)}")
