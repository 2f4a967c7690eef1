"""The parts that every view is made of. All their text is plain, and may hold users' names."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from checkers import Report
from fttc_exact import Assignment, Market


class Heading(NamedTuple):
    text: str


class Text(NamedTuple):
    text: str


class Lines(NamedTuple):
    """Lines whose indentation matters."""

    lines: Sequence[str]


class Table(NamedTuple):
    """`whole` keeps a terminal from cutting it short."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    whole: bool = False


class Matrix(NamedTuple):
    title: str
    market: Market
    assignment: Assignment


class Verdicts(NamedTuple):
    """`width` aligns the verdicts of blocks that are printed one at a time."""

    report: Report
    axioms: Sequence[str]
    width: int = 0


class Trace(NamedTuple):
    market: Market
    rounds: Sequence[Any]
    complete: bool


class Section(NamedTuple):
    """Blocks that a page folds away under a summary, and a terminal shows only with --full."""

    summary: str
    blocks: Iterable["Block"]


Block = Heading | Text | Lines | Table | Matrix | Verdicts | Trace | Section
