"""A table that is being read by a plan, and the preferences that come of it."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from fttc_exact.errors import quoted
from fttc_exact.formats.attributes import Attribute
from fttc_exact.formats.cells import Kind, kind_of
from fttc_exact.formats.columns import Column
from fttc_exact.formats.names import loose, tidy
from fttc_exact.formats.plans.frames import HeadedTable
from fttc_exact.formats.plans.plan import USUAL, Layout, Plan, Role
from fttc_exact.model.wording import listed

NOT_IN_SUPPLY = "not in the supply"

Tiers = Sequence[Sequence[str]]


class Job:
    """A table with its plan, and `why` it is that one. `listed` has the supply's names, loosely.

    `reasons` says why a column is left out, unless a flag or a saved plan asked for that.
    """

    def __init__(self, table: HeadedTable, plan: Plan, listed: frozenset[str], why: str) -> None:
        self.table, self.plan, self.listed, self.why = table, plan, listed, why
        self.reasons: dict[Column, str] = {}
        self.notes = list(table.notes)

    def columns(self, *roles: Role) -> list[Column]:
        """The columns that have these roles, by their places in the plan."""
        planned = self.plan.columns
        found = [column for column in self.table.columns if planned[column.index].role in roles]
        return sorted(found, key=lambda column: planned[column.index].place)

    @property
    def holding(self) -> list[Column]:
        """The columns that hold the preferences."""
        return self.columns(Role.HOUSE, Role.CHOICE, Role.VALUE)

    @property
    def left_out(self) -> dict[Column, str]:
        """Each column that holds neither names nor preferences, with its reason."""
        unread = self.columns(Role.TIME, Role.ADDRESS, Role.LEFT_OUT)
        return {column: self.reasons.get(column, "") for column in unread}

    def is_filler(self, cell: str) -> bool:
        """Whether a cell stands for no answer. None of the usual ones does that names a house."""
        if not cell.strip() or loose(cell) in loosely(self.plan.fillers):
            return True
        is_usual = USUAL in self.plan.fillers and kind_of(cell) is Kind.FILLER
        return is_usual and loose(cell) not in self.listed

    def is_refusal(self, cell: str) -> bool:
        """Whether a cell marks a house as unacceptable."""
        return bool(self.plan.never) and loose(cell) in loosely(self.plan.never)


class Answer(NamedTuple):
    """One agent's classes of houses, best first, and the houses that it refuses.

    `listed` counts the classes above those that it left empty or scored zero, if there are such.
    """

    prefers: Tiers
    unacceptable: Sequence[str] = ()
    listed: int | None = None

    def form(self) -> dict[str, object]:
        """The agent's entry in the JSON form."""
        entry: dict[str, object] = {"prefers": [t[0] if len(t) == 1 else t for t in self.prefers]}
        if self.unacceptable:
            entry["unacceptable"] = self.unacceptable
        if self.listed is not None:
            entry["listed"] = self.listed
        return entry


class Reading(NamedTuple):
    """The houses in a table, each agent's answer, and the index of that agent's row."""

    job: Job
    houses: Sequence[str]
    answers: Mapping[str, Answer]
    rows: Mapping[str, int]

    @property
    def layout(self) -> str:
        """The layout, which for a matrix is called after its values."""
        plan = self.job.plan
        return plan.values if plan.layout is Layout.MATRIX else plan.layout

    @property
    def agents_from(self) -> str:
        """Where the agents' names come from, in words."""
        naming = [quoted(column.name) for column in self.job.columns(Role.AGENT)]
        return f"the column{'s' * bool(naming[1:])} {listed(naming)}" if naming else "their rows"

    @property
    def about_agents(self) -> list[Attribute]:
        """Each column, as something that the table says of its agents."""
        table = self.job.table
        return [Attribute(column, self.rows, table.grid, table.rows) for column in table.columns]

    @property
    def about_houses(self) -> dict[str, Attribute]:
        """The rows of a matrix that give each house's units, its minimum, or the like."""
        table, plan = self.job.table, self.job.plan
        index = {plan.columns[c.index].house: c.index for c in self.job.columns(Role.HOUSE)}
        return {
            label: Attribute(Column(-1, tidy(row.label), row.cells), index, table.grid, row)
            for label, row in table.about_houses.items()
            if plan.layout is Layout.MATRIX
        }

    def form(self) -> dict[str, object]:
        """The JSON form of a market with these preferences, and no endowments."""
        agents = {agent: answer.form() for agent, answer in self.answers.items()}
        return {"houses": list(self.houses), "agents": agents}


@lru_cache(maxsize=64)
def loosely(words: tuple[str, ...]) -> frozenset[str]:
    """The loose spellings of some words."""
    return frozenset(map(loose, words))


def in_natural_order(names: Iterable[str]) -> list[str]:
    """Names sorted with "2" before "10"."""

    def key(name: str) -> list[tuple[int, str]]:
        parts = re.split(r"(\d+)", name.casefold())
        return [(len(part.lstrip("0")) if k % 2 else 0, part) for k, part in enumerate(parts)]

    return sorted(names, key=key)
