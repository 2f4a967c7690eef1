"""What a guesser goes on, and what it gives back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from fttc_exact.formats import vocabulary as words
from fttc_exact.formats.cells import Kind, choice_number
from fttc_exact.formats.columns import Column, find_columns
from fttc_exact.formats.grids import GridRow
from fttc_exact.formats.names import loose
from fttc_exact.formats.options import Options
from fttc_exact.formats.plans.frames import HeadedTable
from fttc_exact.formats.plans.plan import Layout, Plan, PlannedColumn, Role, Values
from fttc_exact.formats.plans.reading import Job


class SupplyNames(NamedTuple):
    """The names in a supply, loosely spelled, which are surely houses. No others are, if `all`."""

    names: frozenset[str] = frozenset()
    all: bool = False


class Proposal(NamedTuple):
    """A plan for a table, the evidence for it, and the reason for each column left out."""

    job: Job
    why: str
    reasons: Mapping[Column, str]


@dataclass(frozen=True)
class Clues:
    """A table with the flags and the supply. `columns` are those that no flag has set aside."""

    table: HeadedTable
    options: Options
    supply: SupplyNames
    columns: Sequence[Column]
    notes: list[str] = field(default_factory=list)

    @classmethod
    def of(
        cls, table: HeadedTable, options: Options, supply: SupplyNames, ignore: Sequence[str]
    ) -> "Clues":
        """The clues in the columns that neither --ignore nor a limit refers to."""
        ignored = set(find_columns(table.columns, ignore)) if ignore else set()
        ignored.update(c for c in table.columns if _is_attribute(c, options, supply.names))
        return cls(table, options, supply, [c for c in table.columns if c not in ignored])

    def afresh(self) -> "Clues":
        """The same for another guesser, which has notes of its own."""
        return replace(self, notes=[])

    @property
    def listed(self) -> frozenset[str]:
        return self.supply.names

    @property
    def rows(self) -> Sequence[GridRow]:
        return self.table.rows

    @property
    def corner(self) -> str:
        """The first cell of the headings."""
        return self.table.first.cells[0] if self.table.frame.heading_rows else ""

    @property
    def at_headings(self) -> str:
        """The place of the first row."""
        return self.table.grid.place(self.table.first)

    @cached_property
    def chosen(self) -> list[Column]:
        """The columns that --columns names."""
        return find_columns(self.columns, self.options.columns) if self.options.columns else []

    @cached_property
    def is_form(self) -> bool:
        """Whether a form saved it, so that any column may answer some other question."""
        return any(column.is_timestamp for column in self.table.columns)

    def job(
        self,
        layout: Layout,
        naming: Sequence[Column],
        holding: Mapping[Column, PlannedColumn],
        values: Values = Values.IN_ORDER,
    ) -> Job:
        """The plan in which these columns name the agents and hold the preferences."""
        planned = {c: PlannedColumn(c.heading, Role.AGENT, place=k) for k, c in enumerate(naming)}
        planned |= holding
        by_name = self.options.agent_column is None and not any(map(is_unique_kind, naming))
        for column in self.table.columns:
            is_address = self.is_form and by_name and _holds_own_addresses(column)
            other = Role.TIME if column.is_timestamp else Role.LEFT_OUT
            planned.setdefault(
                column, PlannedColumn(column.heading, Role.ADDRESS if is_address else other)
            )
        columns = tuple(map(planned.__getitem__, self.table.columns))
        plan = Plan(self.table.frame, layout, columns, values, sheet=self.table.grid.sheet)
        return Job(self.table, plan.edited(self.options), self.listed, self.notes)

    def proposal(self, job: Job, why: str, reasons: Mapping[Column, str] = {}) -> Proposal:
        """A job with the reason for each column that it leaves out though no flag says so."""
        unasked = set() if self.options.columns else set(self.columns)
        unread = job.columns(Role.TIME, Role.ADDRESS, Role.LEFT_OUT)
        found = {c: reasons.get(c) or _what_it_holds(c) for c in unread if c in unasked}
        return Proposal(job, why, found)


def is_unique_kind(naming: Column) -> bool:
    """Whether a column holds addresses or identifiers, which two people never share."""
    return naming.holds(Kind.EMAIL) or naming.says(words.IDENTIFIER)


def _holds_own_addresses(column: Column) -> bool:
    return column.holds(Kind.EMAIL) and not column.says(words.SOMEONE_ELSE)


def _is_attribute(column: Column, options: Options, listed: frozenset[str]) -> bool:
    """Whether a limit or a flag uses a column that neither names agents nor holds a choice."""
    if not any(map(column.is_called, options.attributes)) or loose(column.heading) in listed:
        return False
    names = column.index == 0 or column.says(words.NAME) or column.holds(Kind.EMAIL)
    return not (names and column.is_distinct) and choice_number(column.heading) is None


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
