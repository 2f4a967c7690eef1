"""Puts the JSON form of a market together from its file and the files beside it."""

from collections.abc import Mapping, Sequence
from os import fspath
from os.path import basename, isfile, realpath, splitext
from typing import TYPE_CHECKING

from fttc_exact.errors import InputError, located, note, quoted
from fttc_exact.formats.cells import is_number
from fttc_exact.formats.delimited import text_grid
from fttc_exact.formats.files import JSON, TABLES, extension, read_text
from fttc_exact.formats.grids import Grid
from fttc_exact.formats.guesses import read_by_guess
from fttc_exact.formats.guesses.clues import SupplyNames
from fttc_exact.formats.json_text import read_json
from fttc_exact.formats.names import loose
from fttc_exact.formats.options import FilePath, Options, Sources, UnclearTableError
from fttc_exact.formats.plans.plan import Plan
from fttc_exact.formats.plans.reading import Reading
from fttc_exact.formats.sheets import Sheets, SideFile
from fttc_exact.formats.side_files import Draft, Units
from fttc_exact.formats.supply_tables import headings_of, is_supply, likely_houses, names_minimum
from fttc_exact.formats.vocabulary import HOUSE
from fttc_exact.model.wording import listed

if TYPE_CHECKING:
    from fttc_exact.formats.rules import Rules

_SUPERVISORS = (".dat",)
_SAMPLE_ROWS = 20


class MarketFiles:
    """The files of one market, each opened once."""

    def __init__(self, options: Options, sources: Sources) -> None:
        self._options, self._sources = options, sources
        self._open: dict[str, Sheets] = {}
        self._supply = self._side(sources.supply, "supply")
        self._owned = self._side(sources.endowments, "endowments")

    def around(self, form: object) -> Draft:
        """A market that is no table, with what the other files add."""
        draft = Draft(form, None, self._owned, self._rules(self._supply))
        if self._supply is not None:
            draft.add_supply(self._supply, _setting_aside(self._options, draft.rules))
        return draft

    def table(self, file: str) -> Draft:
        """The market in a table. A refusal suggests only flags under which it reads."""
        sheets, plan = self._sheets(file), None
        if self._options.plan is not None:
            from fttc_exact.formats.plans.saved_plans import read_plan

            plan = read_plan(fspath(self._options.plan))
        try:
            draft = self._read(sheets, plan, self._options)
        except UnclearTableError as error:
            from fttc_exact.formats.advice import tried

            def attempt(options: Options) -> Draft:
                return self._read(sheets.afresh(), plan, options)

            raise tried(error, self._options, attempt, sheets.cells) from None
        for opened in self._open.values():
            opened.note_unread()
        return draft

    def _read(self, sheets: Sheets, plan: Plan | None, options: Options) -> Draft:
        """The preferences with their supply. A workbook may hold that, and the endowments too."""
        planned = plan.sheet if plan and sheets.is_workbook else None
        grid = sheets.grid("preferences", options.sheet or planned or None, self._holds_preferences)
        supply = self._supply or _found(sheets.beside("supply"))
        owned = self._owned or _found(sheets.beside("endowments"))
        rules = self._rules(supply)
        reading = _preferences(grid, plan, _setting_aside(options, rules), supply, owned)
        _tell(grid, reading)
        about_houses = reading.about_houses
        if (units := about_houses.pop(reading.job.plan.frame.units, None)) and supply:
            note(f"{grid.label}: the supply table overrides the row of units")
        elif units:
            supply = SideFile(grid.file, units.amounts())
            rules = self._rules(supply, list(about_houses))
        elif not supply and (other := sheets.only_other(lambda g: is_supply(g, reading.houses))):
            note(f"{other.label}: read as the supply")
            rules = self._rules(supply := _found(other))
        draft = Draft(reading.form(), reading, owned, rules)
        draft.about_houses += about_houses.values()
        if supply is not None:
            options = options._replace(supply_column=reading.job.plan.supply_column)
            draft.add_supply(supply, _setting_aside(options, rules))
        elif options.supply_column is not None:
            raise InputError("--supply-column names a column of the supply, but there is none")
        return draft

    def _rules(self, supply: SideFile | None, rows: Sequence[str] = ()) -> "Rules | None":
        """The flags for limits and priorities. `rows` label what a matrix says of its houses."""
        sources = self._sources
        if supply and isinstance(supply.content, Grid):
            rows = headings_of(supply.content)
        seeks = sources.minimum is None and (sources.finds_minimum or sources.may_close)
        if seeks and supply and (heading := next(filter(names_minimum, rows), None)):
            note(f"{basename(supply.file)}: {quoted(heading)} is read as the minimum sizes")
            sources = sources._replace(minimum=heading)
        if not sources.has_rules:
            return None
        from fttc_exact.formats.rules import Rules

        ranked = sources.priorities
        in_file = ranked is not None and (not isinstance(ranked, str) or _is_file_name(ranked))
        priorities = self._side(ranked, "priorities") if in_file else None
        return Rules(sources, self._side(sources.limits, "limits"), priorities)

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
            reading = read_by_guess(grid, self._options._replace(supply_column=None), SupplyNames())
        except UnclearTableError:
            return len(grid.rows[0].cells) > 2 and not is_supply(grid, ())
        except InputError:
            return False
        read = len(reading.job.table.columns) - len(reading.job.left_out)
        several = read > 2 or reading.layout == "lists"
        return several and not is_supply(grid, ())


def _is_file_name(text: str) -> bool:
    """Whether --priorities names a file. "Avg. mark" is a column."""
    ending = splitext(text)[1].lower()
    return ending in (*JSON, *TABLES) or (isfile(text) and bool(ending))


def _setting_aside(options: Options, rules: "Rules | None") -> Options:
    """The options, with the columns that limits and priorities use."""
    return options if rules is None else options._replace(attributes=rules.columns_named())


def _preferences(
    grid: Grid, plan: Plan | None, options: Options, supply: SideFile | None, owned: SideFile | None
) -> Reading:
    units = supply.content if supply else None
    keys = map(loose, map(str, units)) if isinstance(units, Mapping) else ()
    listed = likely_houses(units) if isinstance(units, Grid) else frozenset(keys)
    if plan is not None:
        from fttc_exact.formats.plans.saved_plans import read_by_plan

        return read_by_plan(grid, plan, options, listed)
    has_all = isinstance(units, Grid) and not (owned and _is_matrix(owned.content))
    return read_by_guess(grid, options, SupplyNames(listed, has_all))


def _is_matrix(endowments: object) -> bool:
    """Whether endowments have houses as their headings, whatever the supply says."""
    if not isinstance(endowments, Grid):
        return False
    header, *rows = endowments.rows[endowments.header_index() :][:_SAMPLE_ROWS]
    amounts = all(is_number(c) for row in rows for c in row.cells[1:2] if c.strip())
    return amounts and not any(map(HOUSE.are, header.cells))


def _found(grid: Grid | None) -> SideFile | None:
    return None if grid is None else SideFile(grid.file, grid)


def _tell(grid: Grid, reading: Reading) -> None:
    """Give the reading's notes, and name the columns left out that the user did not."""
    for text in reading.job.notes:
        note(f"{grid.label}: {text}")
    unasked = [f"{quoted(c.name)} ({why})" for c, why in reading.job.left_out.items() if why]
    if unasked:
        note(f"{grid.label}: these columns are left out: {listed(unasked)}")
