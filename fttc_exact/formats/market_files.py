"""Puts the JSON form of a market together from its file and the files beside it."""

from collections.abc import Mapping, Sequence
from os import fspath
from os.path import basename, isfile, realpath, splitext
from typing import TYPE_CHECKING, Any, NamedTuple

from fttc_exact.errors import InputError, located, note, quoted
from fttc_exact.formats.attributes import Roster
from fttc_exact.formats.delimited import text_grid
from fttc_exact.formats.files import JSON, TABLES, extension, read_text
from fttc_exact.formats.grids import Grid
from fttc_exact.formats.guesses import read_by_guess
from fttc_exact.formats.guesses.clues import SupplyNames
from fttc_exact.formats.guesses.matrix import NOT_IN_SUPPLY
from fttc_exact.formats.json_text import read_json
from fttc_exact.formats.options import FilePath, Options, Sources, UnclearTableError
from fttc_exact.formats.plans.plan import Plan
from fttc_exact.formats.plans.reading import Reading
from fttc_exact.formats.sheets import Sheets
from fttc_exact.formats.side_files import Draft, SideFile, Units, add_endowments, add_supply
from fttc_exact.formats.supply_tables import headings_of, is_supply, names_minimum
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


class _TableRead(NamedTuple):
    reading: Reading
    draft: Draft
    owned: SideFile | None
    rules: "Rules | None"


class MarketFiles:
    """The files of one market, each opened once."""

    def __init__(self, options: Options, sources: Sources) -> None:
        self._options, self._sources = options, sources
        self._open: dict[str, Sheets] = {}
        self._plan: Plan | None = None

    def around(self, form: object) -> Assembled:
        """A market that is no table, with what the other files add."""
        supply = self._side(self._sources.supply, "supply")
        owned = self._side(self._sources.endowments, "endowments")
        _, houses, agents = outline(form)
        draft, rules = Draft(agents, houses), self._rules(supply)
        if supply is not None:
            add_supply(draft, supply, _setting_aside(self._options, rules), owned is not None)
        return self._completed(form, draft, owned, rules)

    def table(self, file: str) -> Assembled:
        """The market in a table. A refusal suggests only flags under which it reads."""
        sheets, sources = self._sheets(file), self._sources
        supply = self._side(sources.supply, "supply")
        owned = self._side(sources.endowments, "endowments")
        if self._options.plan is not None:
            from fttc_exact.formats.plans.plan_files import read_plan

            self._plan = read_plan(fspath(self._options.plan))
        try:
            read = self._read(sheets, self._options, supply, owned)
        except UnclearTableError as error:
            from fttc_exact.formats.advice import tried

            def attempt(options: Options) -> tuple[Reading, Draft]:
                found = self._read(sheets.afresh(), options, supply, owned)
                return found.reading, found.draft

            raise tried(error, self._options, attempt, sheets.cells) from None
        for opened in self._open.values():
            opened.note_unread()
        return self._completed(
            read.reading.form(), read.draft, read.owned, read.rules, read.reading
        )

    def _read(
        self, sheets: Sheets, options: Options, supply: SideFile | None, owned: SideFile | None
    ) -> _TableRead:
        """The preferences with their supply. A workbook may hold that, and the endowments too."""
        plan = self._plan
        title = options.sheet or (
            plan.sheet if plan and plan.sheet and sheets.is_workbook else None
        )
        grid = sheets.grid("preferences", title, self._holds_preferences)
        supply = supply or _found(sheets.beside("supply"))
        owned = owned or _found(sheets.beside("endowments"))
        rules = self._rules(supply)
        reading = _preferences(grid, plan, _setting_aside(options, rules), supply, owned)
        _tell(grid, reading)
        if reading.supply is not None and supply is not None:
            note(f"{grid.label}: the supply table overrides the row of units")
        elif reading.supply is not None:
            supply = SideFile(grid.file, reading.supply)
            rules = self._rules(supply, [row.column.heading for row in reading.about_houses])
        elif supply is None:
            supply = _found(sheets.only_other(lambda other: is_supply(other, reading.houses)))
            if supply is not None and isinstance(supply.content, Grid):
                note(f"{supply.content.label}: read as the supply")
                rules = self._rules(supply)
            elif options.supply_column is not None:
                raise InputError("--supply-column names a column of the supply, but there is none")
        unlisted = [c.name for c, why in reading.left_out.items() if why == NOT_IN_SUPPLY]
        draft = Draft(list(reading.answers), reading.houses, True, reading.open_houses, unlisted)
        draft.about_houses = reading.about_houses
        if supply is not None:
            options = options._replace(supply_column=reading.job.plan.supply_column)
            add_supply(draft, supply, _setting_aside(options, rules), owned is not None)
        return _TableRead(reading, draft, owned, rules)

    def _completed(
        self,
        form: Any,
        draft: Draft,
        owned: SideFile | None,
        rules: "Rules | None",
        reading: Reading | None = None,
    ) -> Assembled:
        is_report = "agents" not in form
        market = dict(form["market"] if is_report else form)
        if owned is not None:
            add_endowments(draft, owned, self._sources.endow == "seat")
        market["houses"] = list(draft.houses)
        more: dict[str, dict[str, object]] = {}
        if draft.owns is not None:
            market.setdefault("public", {})
            more["owns"] = {agent: draft.owns.get(agent, {}) for agent in draft.agents}
        if rules is not None:
            about = () if reading is None else reading.about_agents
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
        several = (
            len(reading.job.table.columns) - len(reading.left_out) > 2 or reading.layout == "lists"
        )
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
    listed = supply.names() if supply else frozenset()
    if plan is not None:
        from fttc_exact.formats.plans.saved_plans import read_by_plan

        return read_by_plan(grid, plan, options, listed)
    has_all = supply is not None and isinstance(supply.content, Grid)
    has_all &= owned is None or not owned.may_add_houses
    return read_by_guess(grid, options, SupplyNames(listed, has_all))


def _found(grid: Grid | None) -> SideFile | None:
    return None if grid is None else SideFile(grid.file, grid)


def _tell(grid: Grid, reading: Reading) -> None:
    """Give the reading's notes, and name the columns left out that the user did not."""
    for text in reading.job.notes:
        note(f"{grid.label}: {text}")
    unasked = [f"{quoted(c.name)} ({why})" for c, why in reading.left_out.items() if why]
    if unasked:
        note(f"{grid.label}: these columns are left out: {listed(unasked)}")
