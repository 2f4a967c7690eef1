"""What a guesser goes on, the plan that it gives back, and the doubts that several share."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from fttc_exact.errors import InputError
from fttc_exact.formats import vocabulary as words
from fttc_exact.formats.cells import Kind, choice_number
from fttc_exact.formats.columns import Column, find_columns, joined
from fttc_exact.formats.names import loose
from fttc_exact.formats.options import Options, Way, unclear
from fttc_exact.formats.plans.frames import HeadedTable
from fttc_exact.formats.plans.plan import Layout, Plan, PlannedColumn, Role, Values
from fttc_exact.formats.plans.reading import Job

_MOST_WAYS = 6


class SupplyNames(NamedTuple):
    """The names in a supply, loosely spelled, which are surely houses. No others are, if `all`."""

    names: frozenset[str] = frozenset()
    all: bool = False


class Clues:
    """A table with the flags and the supply. `columns` are those that no flag has set aside.

    `chosen` are those that --columns names. If it `is_form`, any may answer some other question.
    """

    def __init__(
        self, table: HeadedTable, options: Options, supply: SupplyNames, ignore: Sequence[str]
    ) -> None:
        self.table, self.options, self.supply = table, options, supply
        self.rows, self.listed = table.rows, supply.names
        ignored = find_columns(table.columns, ignore)
        self.columns = [c for c in table.columns if c not in ignored and not self._is_attribute(c)]
        if not self.columns:
            raise InputError("--ignore leaves no column")
        self.chosen = find_columns(self.columns, options.columns)
        self.is_form = any(column.is_timestamp for column in table.columns)
        self.corner = table.first.cells[0] if table.frame.heading_rows else ""
        self.at_headings = table.grid.place(table.first)

    def numbers_rows(self, column: Column) -> bool:
        """Whether a first column under an empty corner only counts, as pandas writes one."""
        if column.index or self.corner.strip() or not self.table.frame.heading_rows:
            return False
        start = int(column.cells[0] == "1")
        return all(cell == str(k) for k, cell in enumerate(column.cells, start))

    def lists(self, name: str) -> bool:
        """Whether the supply has a house of this name."""
        return loose(name) in self.listed

    def job(
        self,
        layout: Layout,
        naming: Sequence[Column],
        holding: Mapping[Column, PlannedColumn],
        why: str,
        values: Values = Values.RANKS,
    ) -> Job:
        """The plan in which these columns name the agents and hold the preferences."""
        planned = {c: PlannedColumn(c.heading, Role.AGENT, place=k) for k, c in enumerate(naming)}
        planned |= holding
        by_name = self.options.agent_column is None and not any(map(is_unique_kind, naming))
        unread = [column for column in self.table.columns if column not in planned]
        for column in unread:
            is_own = column.holds(Kind.EMAIL) and not column.says(words.SOMEONE_ELSE)
            other = Role.TIME if column.is_timestamp else Role.LEFT_OUT
            role = Role.ADDRESS if self.is_form and by_name and is_own else other
            planned[column] = PlannedColumn(column.heading, role)
        columns = tuple(map(planned.__getitem__, self.table.columns))
        plan = Plan(self.table.frame, layout, columns, values, sheet=self.table.grid.sheet)
        job = Job(self.table, plan.edited(self.options), self.listed, why)
        unasked = () if self.chosen else set(self.columns)
        job.reasons = {column: _what_it_holds(column) for column in unread if column in unasked}
        return job

    def doubt_of_direction(self) -> InputError:
        """The refusal of a table that reads as well when it is turned over."""
        ways = Way("across", transpose=True), Way("down", agent_column=self.columns[0].name)
        doubt = "cannot tell whether the agents are down or across"
        return unclear(doubt, *ways, place=self.at_headings)

    def _is_attribute(self, column: Column) -> bool:
        """Whether a limit or a flag uses a column that neither names agents nor holds a choice."""
        if not any(map(column.is_called, self.options.attributes)) or self.lists(column.heading):
            return False
        names = column.index == 0 or column.says(words.NAME) or column.holds(Kind.EMAIL)
        return not (names and column.is_distinct) and choice_number(column.heading) is None


def doubt_among(doubt: str, blocks: Iterable[Collection[Column]]) -> InputError:
    """The refusal of a table in which several sets of columns could hold the preferences."""
    ways = (Way("these" if len(b) > 1 else "that one", columns=joined(b)) for b in blocks)
    return unclear(doubt, *islice(ways, _MOST_WAYS))


def doubt_about(column: Column, with_it: Sequence[Column], what: str, why: str = "") -> InputError:
    """The refusal of a column that may be one more house, or one more choice."""
    doubt = f"cannot tell whether this column is a {what}{why and ': '}{why}"
    without = Way(f"it is no {what}", ignore=column.name)
    return column.doubt(doubt, without, Way(f"it is a {what}", columns=joined(with_it)))


def is_unique_kind(naming: Column) -> bool:
    """Whether a column holds addresses or identifiers, which two people never share."""
    return naming.holds(Kind.EMAIL) or naming.says(words.IDENTIFIER)


def _what_it_holds(column: Column) -> str:
    if not column.counts:
        return "empty"
    if column.is_timestamp:
        return "times"
    if column.holds(Kind.EMAIL):
        return "e-mail addresses"
    if column.says(words.REMARK):
        return "remarks"
    return "numbers beside the preferences" if column.is_numeric else "text beside the preferences"
