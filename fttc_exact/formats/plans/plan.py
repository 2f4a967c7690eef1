"""A plan: all that there is to decide about reading a table of preferences."""

from collections.abc import Iterable
from enum import StrEnum
from typing import Literal, NamedTuple

from fttc_exact.errors import InputError
from fttc_exact.formats.names import loose, tidy
from fttc_exact.formats.options import Options

BLANK = "(blank)"
USUAL = "(usual)"


class Layout(StrEnum):
    """What a row holds: a cell for each house, houses in order, one list of them, or one bid."""

    MATRIX = "matrix"
    CHOICES = "choices"
    LISTS = "lists"
    LONG = "long"


class Values(StrEnum):
    """What shows how well a house is liked: a number, a word, its place, or nothing."""

    RANKS = "ranks"
    RANKS_FROM_ZERO = "ranks from 0"
    SCORES = "scores"
    WORDS = "words"
    IN_ORDER = "in order"
    EQUAL = "liked equally"

    @property
    def judge(self) -> bool:
        """Whether there is a cell that judges each house."""
        return self not in (Values.IN_ORDER, Values.EQUAL)


class Role(StrEnum):
    """What a column is for. Times and addresses only settle which of two answers counts."""

    AGENT = "agent"
    HOUSE = "house"
    CHOICE = "choice"
    VALUE = "value"
    TIME = "time"
    ADDRESS = "address"
    LEFT_OUT = "left out"

    @property
    def holds_preferences(self) -> bool:
        return self in (Role.HOUSE, Role.CHOICE, Role.VALUE)


class PlannedColumn(NamedTuple):
    """A column's role. `house` is its own in a matrix. `place` orders choices or names."""

    heading: str
    role: Role
    house: str = ""
    place: int = 0


class Frame(NamedTuple):
    """Which rows are headings, and which are not answers. Those go by their first filled cell.

    `about_houses` are rows such as one of minimums. `margins` leaves out totals, remarks and
    repeated headings. With `boxes`, a cell that repeats its heading is a tick.
    """

    transposed: bool = False
    title_rows: int = 0
    heading_rows: Literal[0, 1, 2] = 1
    units: str = ""
    about_houses: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()
    margins: bool = True
    boxes: bool = False


class Plan(NamedTuple):
    """`scale` has classes of words, best first; beside numbers, they rank below them all."""

    frame: Frame
    layout: Layout
    columns: tuple[PlannedColumn, ...]
    values: Values = Values.IN_ORDER
    scale: tuple[tuple[str, ...], ...] = ()
    separator: str = ""
    fillers: tuple[str, ...] = (USUAL,)
    never: tuple[str, ...] = ()
    keep: Literal["first", "last", "latest"] = "latest"
    sheet: str = ""
    supply_column: str | None = None

    def roles(self) -> list[str]:
        """Each column's role in words: "agent", "choice 2", "house Art"."""
        choice = "choices" if self.layout is Layout.LISTS else "choice {place}"
        details = {Role.CHOICE: choice, Role.VALUE: self.values, Role.HOUSE: "house {house}"}
        return [details.get(c.role, c.role).format(**c._asdict()).strip() for c in self.columns]

    def edited(self, options: Options) -> "Plan":
        """The plan with what the flags say of cells and of second answers."""
        plan = self._replace(
            fillers=typed_words(options.filler) if options.filler else self.fillers,
            never=typed_words([*self.never, *options.never]),
            keep=options.keep or self.keep,
            supply_column=(self if options.supply_column is None else options).supply_column,
        )
        if options.scale is not None and plan.values.judge:
            return plan._replace(values=Values.WORDS, scale=_typed_scale(options.scale))
        return plan


def typed_words(typed: Iterable[str]) -> tuple[str, ...]:
    """The words that a flag gives, each text also as a whole."""
    words = (tidy(word) for text in typed for word in (text, *text.split(",")))
    return tuple(dict.fromkeys(filter(None, words)))


def _typed_scale(text: str) -> tuple[tuple[str, ...], ...]:
    scale = tuple(tuple(map(tidy, tier.split("~"))) for tier in text.split(">"))
    words = [word for tier in scale for word in set(map(loose, tier))]
    if "" in words or len(set(words)) < len(words):
        raise InputError('--scale should list each word once, as in "yes>maybe>no"')
    return scale
