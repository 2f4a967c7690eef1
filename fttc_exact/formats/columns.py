"""A table as headed columns, and what the cells of each column show."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import filterfalse, zip_longest

from fttc_exact.errors import InputError, quoted, unknown_name
from fttc_exact.formats import vocabulary as words
from fttc_exact.formats.cells import Kind, is_ranking, is_verdict, kind_of, rough_number
from fttc_exact.formats.grids import GridRow
from fttc_exact.formats.names import loose, tidy
from fttc_exact.formats.options import Way, unclear

_SAMPLE = 200
_SAMPLE_ROWS = 60
_ON_THE_QUARTER = re.compile(r".*[ T]\d\d?:(?:00|15|30|45)(?::00)?(?: ?[AP]M)?", re.IGNORECASE)
_BRACKETED = re.compile(r"([^\[]*)\[(.+)\]")
_SEPARATOR = re.compile(r"[:?]? [-–—] |: | >> |\?[ .]|(?<=[a-z)]{2})\.(?=[A-Z])")
_ASKED = re.compile(
    r"(.*?\b(?:rank|ranking|rate|rating|score|interested|like)"
    r"(?: (?:are|you|in|of|for|the)){0,4}) (.+)\?",
    re.IGNORECASE,
)
_PREFIXED = re.compile(r"(rank|score|rating|pref|preference|bid)[_.](.+)", re.IGNORECASE)
_PHRASED = re.compile(
    r"((?:rank|ranking|rating|score|preference)(?: of | for |/)|please (?:rank|rate) "
    r"|(?:rank|rate) the \w+?(?:_| \())(\D.*)",
    re.IGNORECASE,
)
_SUFFIXED = re.compile(r"(.+)[_ ]\(?(rank|score|rating)\)?", re.IGNORECASE)


class Column:
    """The cells under one heading. `other_heading` is from a second row of headings."""

    def __init__(self, index: int, heading: str, cells: Sequence[str], other_heading: str = ""):
        self.index, self.cells = index, cells
        self.heading, self.other_heading = heading, other_heading

    @property
    def name(self) -> str:
        """What messages and flags call it."""
        return self.heading or f"#{self.index + 1}"

    @cached_property
    def all_counts(self) -> Counter[str]:
        """How often each cell stands, be it filled or blank."""
        return Counter(self.cells)

    @cached_property
    def counts(self) -> Counter[str]:
        """How often each filled cell stands."""
        counts = self.all_counts.copy()
        for blank in list(filterfalse(str.strip, counts)):
            del counts[blank]
        return counts

    @cached_property
    def kinds(self) -> Counter[Kind]:
        """How many cells there are of each kind, among an even sample of the distinct ones."""
        kinds = Counter[Kind]()
        for cell in list(self.counts)[:: len(self.counts) // _SAMPLE + 1]:
            kinds[kind_of(cell)] += self.counts[cell]
        del kinds[Kind.FILLER]
        return kinds

    @cached_property
    def values(self) -> frozenset[str]:
        """The distinct answers, loosely spelled."""
        return frozenset(loose(cell) for cell in self.counts if kind_of(cell) is not Kind.FILLER)

    def holds(self, *kinds: Kind) -> bool:
        """Whether more than half of the answers are of these kinds."""
        return 2 * sum(self.kinds[kind] for kind in kinds) > self.kinds.total()

    @property
    def is_numeric(self) -> bool:
        """Whether it holds numbers, or places such as "1st"."""
        return self.holds(Kind.NUMBER, Kind.PLACE)

    @property
    def is_full(self) -> bool:
        """Whether every cell is filled."""
        return self.counts.total() == len(self.cells)

    @property
    def is_distinct(self) -> bool:
        """Whether every cell is filled, and no two are the same."""
        return len(self.counts) == len(self.cells)

    @property
    def repeats_heading(self) -> bool:
        """Whether each filled cell is the heading again."""
        return len(self.counts) == 1 and tidy(next(iter(self.counts))) == self.heading

    @cached_property
    def is_timestamp(self) -> bool:
        """Whether it says when each row was sent. Times that people choose are round."""
        if words.TIMESTAMP.are(self.heading) and words.folded(self.heading) != "date":
            return True
        if not self.holds(Kind.MOMENT) or words.CHOICE.within(self.heading):
            return False
        times = (cell for cell in self.counts if kind_of(cell) is Kind.MOMENT)
        return not (self.index and all(map(_ON_THE_QUARTER.fullmatch, times)))

    def is_called(self, name: str) -> bool:
        """Whether a flag or a limit means it by this name: a heading, or a place such as "#3"."""
        known = (self.heading, self.other_heading, f"#{self.index + 1}")
        return bool(name.strip()) and loose(name) in map(loose, known)

    def says(self, *vocabularies: words.Words) -> bool:
        """Whether one of these words stands in a heading."""
        headings = filter(None, (self.heading, self.other_heading))
        return any(words.any_within(heading, *vocabularies) for heading in headings)

    def doubt(self, doubt: str, *ways: Way) -> InputError:
        """A refusal that has this column as its place."""
        return unclear(doubt, *ways, place=f"column {quoted(self.name)}")

    @property
    def has_verdict(self) -> bool:
        """Whether some cell is a word such as "yes" or "never"."""
        return any(map(is_verdict, self.counts))

    @property
    def is_verdicts(self) -> bool:
        """Whether each filled cell is such a word."""
        return all(map(is_verdict, self.counts))

    @cached_property
    def question_and_item(self) -> tuple[str, str] | None:
        """The parts of a heading such as "Rank the clubs [Art]"."""
        heading = self.heading[:1000]
        if match := _BRACKETED.fullmatch(heading) or _PREFIXED.fullmatch(heading):
            return match[1].strip(), tidy(match[2])
        if match := _SUFFIXED.fullmatch(heading):
            return match[2], tidy(match[1])
        if cut := _SEPARATOR.search(heading):
            return heading[: cut.start()], tidy(heading[cut.end() :])
        if match := _ASKED.fullmatch(heading):
            return match[1], match[2]
        if match := _PHRASED.fullmatch(heading):
            return match[1].strip(" _/("), match[2].removesuffix(")" * match[1].endswith("("))
        return None


def columns_of(
    rows: Sequence[GridRow], headings: Sequence[str] = (), other_headings: Sequence[str] = ()
) -> list[Column]:
    """The columns of some rows, under any headings that they have."""
    columns = zip(*(row.cells for row in rows), strict=True)
    headed = zip_longest(columns, map(tidy, headings), other_headings, fillvalue="")
    return [Column(k, heading, cells, other) for k, (cells, heading, other) in enumerate(headed)]


def rows_of(block: Iterable[Column]) -> Iterator[tuple[str, ...]]:
    """The cells of some columns, a row at a time."""
    return zip(*(column.cells for column in block), strict=True)


def values_in(block: Iterable[Column]) -> frozenset[str]:
    """The distinct answers in some columns, loosely spelled."""
    return frozenset[str]().union(*(column.values for column in block))


def are_rankings(block: Sequence[Column], strict: bool = False) -> bool:
    """Whether the numbers of each row count up from 1."""
    return all(is_ranking(row, strict) for row in sample_rows(block))


def sample_rows(block: Sequence[Column]) -> list[list[float]]:
    """The numbers in some rows from all over the table."""
    step = len(block[0].cells) // _SAMPLE_ROWS + 1
    columns = (map(rough_number, column.cells[::step]) for column in block)
    return list(map(list, zip(*columns, strict=True)))


def find_columns(columns: Sequence[Column], typed: Sequence[str]) -> list[Column]:
    """The columns that a flag names: by heading, by a grid's question or item, or as "#3"."""
    spellings: list[Callable[[Column], str]] = [
        lambda column: column.heading,
        lambda column: column.other_heading,
        lambda column: (column.question_and_item or ("", ""))[1],
        lambda column: (column.question_and_item or ("", ""))[0],
        lambda column: f"#{column.index + 1}",
    ]
    by_name: dict[str, list[Column]] = {}
    for spell in spellings if typed else ():
        level: dict[str, list[Column]] = {}
        for column in columns:
            level.setdefault(loose(spell(column)), []).append(column)
        by_name = level | by_name
    by_name.pop("", None)
    found = []
    for name in split_names(typed, lambda name: loose(name) in by_name):
        if loose(name) not in by_name:
            raise InputError(unknown_name("column", name.strip(), [c.name for c in columns]))
        found += by_name[loose(name)]
    return list(dict.fromkeys(found))


def split_names(typed: Iterable[str], is_known: Callable[[str], bool]) -> list[str]:
    """The names in lists with commas between them. A known name may have commas of its own.

    >>> split_names(["Year,If so, why?"], {"If so, why?"}.__contains__)
    ['Year', 'If so, why?']
    """
    names = []
    for text in typed:
        pieces, start = text.split(","), 0
        while start < len(pieces):
            ends = range(min(len(pieces), start + 12), start, -1)
            end = next((k for k in ends if is_known(",".join(pieces[start:k]))), start + 1)
            names.append(",".join(pieces[start:end]))
            start = end
    return [name for name in names if name.strip()]


def joined(columns: Iterable[Column]) -> str:
    """Columns as a flag lists them."""
    return ",".join(column.name for column in columns)
