"""A table that is being read by a plan, and the preferences that come of it."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from fttc_exact.errors import quoted
from fttc_exact.formats.attributes import Attribute
from fttc_exact.formats.columns import Column
from fttc_exact.formats.plans.frames import HeadedTable
from fttc_exact.formats.plans.plan import Layout, Plan, Role
from fttc_exact.model.wording import listed

Tiers = Sequence[Sequence[str]]


@dataclass(frozen=True)
class Job:
    """A table with a plan for each of its columns. `listed` has the supply's names, loosely."""

    table: HeadedTable
    plan: Plan
    listed: frozenset[str] = frozenset()
    notes: list[str] = field(default_factory=list)

    def columns(self, *roles: Role) -> list[Column]:
        """The columns that have these roles, by their places in the plan."""
        planned = self.plan.columns
        found = [column for column in self.table.columns if planned[column.index].role in roles]
        return sorted(found, key=lambda column: planned[column.index].place)

    def is_filler(self, cell: str) -> bool:
        """Whether a cell stands for no answer."""
        return self.plan.is_filler(cell, self.listed)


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


class Answers(NamedTuple):
    """What a layout gives: the houses, each agent's answer, and the index of its row."""

    houses: Sequence[str]
    of_agent: Mapping[str, Answer]
    rows: Mapping[str, int]


@dataclass(frozen=True)
class Reading:
    """The preferences in a table, with the plan that gave them, and `why` it was that one.

    `left_out` has the reason for each column, which is empty where a flag or a plan asked for it.
    """

    job: Job
    houses: Sequence[str]
    answers: Mapping[str, Answer]
    about_agents: Sequence[Attribute]
    about_houses: Sequence[Attribute]
    supply: Mapping[str, Fraction] | None
    why: str
    left_out: Mapping[Column, str]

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
    def open_houses(self) -> bool:
        """Whether houses are known only from being chosen, so that another table may name more."""
        return self.job.plan.layout is not Layout.MATRIX

    def form(self) -> dict[str, object]:
        """The JSON form of a market with these preferences, and no endowments."""
        agents = {agent: answer.form() for agent, answer in self.answers.items()}
        return {"houses": list(self.houses), "agents": agents}


def in_natural_order(names: Iterable[str]) -> list[str]:
    """Names sorted with "2" before "10"."""

    def key(name: str) -> list[tuple[int, str]]:
        parts = re.split(r"(\d+)", name.casefold())
        return [(len(part.lstrip("0")) if k % 2 else 0, part) for k, part in enumerate(parts)]

    return sorted(names, key=key)
