"""What a layout gives: the preferences in a table, and how it came to read them so."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from fttc_exact.formats import vocabulary as words
from fttc_exact.formats.cells import Kind
from fttc_exact.formats.columns import Column
from fttc_exact.formats.layouts.table import Table


class Answer(NamedTuple):
    """One agent's classes of houses, best first, and the houses that it refuses.

    `listed` counts the classes above those that it left empty or scored zero, if there are such.
    """

    prefers: Sequence[Sequence[str]]
    unacceptable: Sequence[str] = ()
    listed: int | None = None

    def form(self) -> dict[str, object]:
        """The agent's entry in the JSON form."""
        entry: dict[str, object] = {"prefers": self.prefers}
        if self.unacceptable:
            entry["unacceptable"] = self.unacceptable
        if self.listed is not None:
            entry["listed"] = self.listed
        return entry


@dataclass(frozen=True)
class Reading:
    """`open_houses` are known only from being chosen, so another table may name more.

    `left_out` has the reason for each column, which is empty where a flag asked for it.
    """

    table: Table
    layout: str
    why: str
    agents_from: str
    used: Sequence[Column]
    houses: Sequence[str]
    answers: Mapping[str, Answer]
    rows: Mapping[str, int]
    open_houses: bool = False
    supply: Mapping[str, Fraction] | None = None
    left_out: Mapping[Column, str] = field(default_factory=dict)
    notes: Sequence[str] = ()

    def form(self) -> dict[str, object]:
        """The JSON form of a market with these preferences, and no endowments."""
        agents = {agent: answer.form() for agent, answer in self.answers.items()}
        return {"houses": list(self.houses), "agents": agents}


def why_left_out(column: Column) -> str:
    """What a column holds, given that it holds no preferences."""
    if not column.counts:
        return "empty"
    if column.is_timestamp:
        return "times"
    if column.holds(Kind.EMAIL):
        return "e-mail addresses"
    if column.says(words.REMARK):
        return "remarks"
    return "numbers beside the preferences" if column.is_numeric else "text beside the preferences"


def in_natural_order(names: Iterable[str]) -> list[str]:
    """Names sorted with "2" before "10"."""

    def key(name: str) -> list[tuple[int, str]]:
        parts = re.split(r"(\d+)", name.casefold())
        return [(len(part.lstrip("0")) if k % 2 else 0, part) for k, part in enumerate(parts)]

    return sorted(names, key=key)
