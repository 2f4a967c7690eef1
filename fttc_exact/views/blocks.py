"""The parts that every view is made of. All their text is plain, and may hold users' names."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from fttc_exact.mechanisms.rounds import Round
from fttc_exact.model.assignment import Assignment
from fttc_exact.model.market import Market
from fttc_exact.model.preference import Bundle
from fttc_exact.model.wording import bundle_text, counted, ranking_text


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

    def with_header(self) -> list[Sequence[str]]:
        return [self.header, *self.rows]


class Matrix(NamedTuple):
    title: str
    market: Market
    assignment: Assignment


class ListDetails(NamedTuple):
    """A best list's seats by choice, and each agent's reasons.

    A house has its name, its seats, how many put it first, how many it has, and who is next in.
    """

    tally: Mapping[str, int]
    houses: Sequence[tuple[str, int, int, int, Sequence[str]]]
    reasons: Mapping[str, Sequence[str]]


class Overview(NamedTuple):
    """A page's chart of choices, its houses' demand and fill, and a list of who gets what.

    Other views show the list alone, and only if it is to be `printed`.
    """

    title: str
    market: Market
    assignment: Assignment
    seats: Table | None = None
    printed: bool = False
    details: Callable[[], ListDetails] | None = None


class Explanation(NamedTuple):
    """Why a verdict is what it is: a sentence, and any lines under it.

    For each agent that a failure names, `rows` has the bundle that it compares with its own.
    `label` says what those bundles are, as in "owns" or "could have". `brief` stands for
    the first line where that says too little without the others.
    """

    lines: Sequence[str]
    rows: Mapping[str, Bundle] = {}
    label: str = "could have"
    brief: str = ""

    @property
    def sentence(self) -> str:
        """The first line where `rows` tell the rest, and otherwise all of them."""
        first, *rest = map(str.strip, self.lines)
        return first if self.rows or not rest else f"{first} {'; '.join(rest)}"


class VerdictRow(NamedTuple):
    axiom: str
    verdict: str
    why: Explanation


class Verdicts(NamedTuple):
    """`width` aligns the verdicts of blocks that are printed one at a time."""

    market: Market
    assignment: Assignment
    rows: Sequence[VerdictRow]
    width: int = 0
    caption: str = ""


class Trace(NamedTuple):
    market: Market
    rounds: Sequence[Round]
    complete: bool


class Node(NamedTuple):
    """`name` is what edges call it, and heads its box."""

    name: str
    lines: Sequence[str] = ()
    marked: bool = False


class Edge(NamedTuple):
    source: str
    target: str
    label: str = ""


class Graph(NamedTuple):
    """A picture that only a page shows. The first node is at the top."""

    title: str
    nodes: Sequence[Node]
    edges: Sequence[Edge]
    legend: str = ""


class Paragraph(NamedTuple):
    """Running text, with the marks of `markup.py`. `depth` counts the cases that it lies in."""

    text: str
    depth: int = 0


class Grid(NamedTuple):
    """A small displayed table of marked text. Its first `labels` columns name the rows."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    labels: int = 1


class Gallery(NamedTuple):
    """Many grids side by side on paper, and the table that says the same on a screen."""

    grids: Iterable[Grid]
    table: Table


class Theorem(NamedTuple):
    """A theorem with what leads up to it and follows it. `key` tells its labels from another's.

    `every_step` is the proof with nothing left out. It is made only where it is shown.
    """

    key: str
    setting: Sequence[Paragraph | Grid]
    statement: str
    proof: Callable[[], Iterable[Paragraph | Grid | Gallery]]
    every_step: Callable[[], Iterable[Paragraph | Grid | Gallery]] | None = None
    remarks: Sequence[Paragraph | Grid] = ()


class Section(NamedTuple):
    """Blocks that a page folds away under a summary, and a terminal shows only with --full."""

    summary: str
    blocks: Iterable["Block"]


Block = (
    Heading
    | Text
    | Lines
    | Table
    | Matrix
    | Overview
    | Verdicts
    | Trace
    | Graph
    | Section
    | Theorem
)


def market_table(market: Market) -> Table:
    """Each agent's ranking and endowment."""
    rows = [
        [agent, ranking_text(preference), bundle_text(market.endowment.held[agent], preference)]
        for agent, preference in market.preferences.items()
    ]
    return Table(["agent", "prefers", "owns"], rows)


def size(market: Market) -> str:
    """A market's size, as "3 agents, 4 houses"."""
    parts = [counted(len(market.agents), "agent"), counted(len(market.houses), "house")]
    parts += [counted(len(market.limits), "limit")] * bool(market.limits)
    return ", ".join(parts + ["priorities"] * bool(market.priorities))
