"""What a cell holds, judged by its text alone."""

import re
from collections.abc import Iterable
from enum import Enum, auto
from fractions import Fraction
from functools import lru_cache

from fttc_exact.errors import InputError
from fttc_exact.formats import vocabulary as words
from fttc_exact.formats.vocabulary import folded
from fttc_exact.model.amounts import parse_number, spells_number

_MONTH = (
    r"(?:j[aä]n|ene|f[eé][bv]|m[aä]r|mrz|a[pvb]r|ma[iy]|ju[nli]|aug|ago|sep|o[ck]t|nov|d[eéi][cz])"
)
_DATE = re.compile(r"\d{1,4}([-/.])\d{1,2}\1\d{1,4}(?:[ Tt][\d:.]+)?")  # 01/02/2026
_DAY_AND_WORD = re.compile(r"\d\d?[-/. ]+[^\W\d]|[^\W\d]{3,4}\.?[-/ ]\d\d")
_DATE_WITH_MONTH = (  # slow to compile, so that waits for a text that may be one
    rf"(?i)\d{{1,2}}[-/. ]+{_MONTH}[^\W\d]*\.?(?:[-/ ]\d+)?"  # 2-Jan
    rf"|{_MONTH}[^\W\d]?\.?[-/ ]\d{{2,4}}"  # Jan-02
)
MOMENT = re.compile(
    r"(\d{1,4})[-/.] ?(\d{1,2})[-/.] ?(\d{1,4})\D{1,6}(\d{1,2})[:.](\d\d)(?:[:.](\d\d))?.{0,24}"
)
_EMAIL = re.compile(r"[^@\s]{1,80}@[^@\s]{1,80}")
_DASHES = re.compile(r"[-–—−_./?]{1,5}")
_SPREADSHEET_ERROR = re.compile(r"#(?:REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!)")
_SUFFIX = r"(?:st|nd|rd|th|er|ere|re|e|eme|de|ste|o|a)"
_ORDINAL = re.compile(rf"(?<![a-z\d])(\d{{1,4}}){_SUFFIX}(?![a-z])|第 ?(\d{{1,4}})")
_BARE_ORDINAL = re.compile(r"(\d{1,9})(?:st|nd|rd|th|er|ere|eme)")
_NUMBERED_CHOICE = (
    rf"(?<![a-z]){words.CHOICE.pattern} ?(?:(?:no|nr|n|number) ?)?(\d{{1,3}})(?!\d)"
    rf"|(?<!\d)(?<!top )(\d{{1,3}}) ?{words.CHOICE.pattern}(?![a-z])(?<!ces)"
)
_COMPOUND = re.compile(r"(?<=t)(?=wunsch|wahl)")  # Erstwunsch
_LABELLED_NUMBER = re.compile(r"(\d{1,3}) ?(?:[-–=:(] ?([^\W\d].{0,60})|stars?|points?)")
_ALSO_NAMES = ("Nan", "Na", "Nil")
TICKS = frozenset("✓✔☑✅√●•○◯〇*+👍")
CROSSES = frozenset("✗✘✕×❌☐👎")


class Kind(Enum):
    """A date is TEXT, and with a time of day a MOMENT. A PLACE is "2nd choice" or "1 (best)"."""

    EMPTY = auto()
    FILLER = auto()
    NUMBER = auto()
    PLACE = auto()
    MOMENT = auto()
    EMAIL = auto()
    TEXT = auto()


@lru_cache(maxsize=1 << 16)
def kind_of(cell: str) -> Kind:
    """What the cell holds.

    >>> [kind_of(cell).name for cell in ("N/A", "0,5", "2nd choice", "3/4/25 9:01", "Art")]
    ['FILLER', 'NUMBER', 'PLACE', 'MOMENT', 'TEXT']
    """
    text = cell.strip()
    if not text:
        return Kind.EMPTY
    if MOMENT.fullmatch(text):
        return Kind.MOMENT
    if is_number(text):
        return Kind.TEXT if is_date(text) else Kind.NUMBER
    if _EMAIL.fullmatch(text):
        return Kind.EMAIL
    if _DASHES.fullmatch(text) or (words.FILLER.are(text.lower()) and text not in _ALSO_NAMES):
        return Kind.FILLER
    return Kind.TEXT if place_in_cell(text) is None else Kind.PLACE


def is_blank(cell: str) -> bool:
    """Whether a cell is empty, or has one of the usual fillers."""
    return kind_of(cell) in (Kind.EMPTY, Kind.FILLER)


def is_number(cell: str) -> bool:
    """Whether a cell is meant as a number, readable or not."""
    text = cell.strip().removeprefix("'")
    return spells_number(text.replace(",", ".")) or is_date(text)


@lru_cache(maxsize=4096)
def rough_number(cell: str) -> float:
    """A cell's number, near enough to judge a layout by, or 0. No preference is read from it."""
    if kind_of(cell) is Kind.PLACE:
        return place_in_cell(cell) or 0
    try:
        return float(parse_number(cell.replace(",", ".")))
    except (InputError, OverflowError):
        return 0


def is_ranking(numbers: Iterable[Fraction | float], strict: bool = False) -> bool:
    """Whether numbers run from 1 with no gap, other than the gap after a tie. Zeros do not count.

    >>> [is_ranking(row) for row in ([2, 1, 3], [1, 1, 3], [1, 1, 2], [2, 3], [1, 2, 11])]
    [True, True, True, False, False]
    """
    previous: Fraction | float = 0
    for count, number in enumerate(sorted(filter(None, numbers)), start=1):
        if number != count and (strict or number not in (previous, previous + 1)):
            return False
        previous = number
    return True


def is_date(text: str) -> bool:
    """Whether text is a date, as a spreadsheet writes one."""
    if _DAY_AND_WORD.match(text := text[:40]):
        return bool(re.fullmatch(_DATE_WITH_MONTH, text))
    return bool(_DATE.fullmatch(text))


def is_spreadsheet_error(cell: str) -> bool:
    """Whether a cell shows a formula that failed."""
    return bool(_SPREADSHEET_ERROR.fullmatch(cell.strip()))


def labelled_number(cell: str) -> int | None:
    """The number in a cell such as "2 - meh", whatever its label."""
    labelled = _LABELLED_NUMBER.fullmatch(cell.strip())
    return int(labelled[1]) if labelled else None


def place_in_cell(cell: str) -> int | None:
    """The number in a cell such as "2nd", "Choice 2" or "2 - neutral"."""
    if len(cell) > 70:
        return None
    if labelled := _LABELLED_NUMBER.fullmatch(cell.strip()):
        label = labelled[2] or "best"  # "12 - Robotics" is a house
        if is_verdict(label) or words.BEST.within(label) or words.WORST.within(label):
            return int(labelled[1])
    if re.fullmatch(r"#\d{1,3}", cell.strip()):
        return int(cell.strip()[1:])
    if folded(cell) in ("top choice", "top pick"):
        return 1
    return choice_number(cell) if len(folded(cell).split()) <= 4 else None


@lru_cache(maxsize=4096)
def choice_number(text: str) -> int | None:
    """Which choice the text speaks of.

    >>> [choice_number(t) for t in ("Q7. Your first choice?", "2. Wahl", "3rd", "First name")]
    [1, 2, 3, None]
    """
    plain = _COMPOUND.sub(" ", folded(text))
    if bare := _BARE_ORDINAL.fullmatch(plain):
        return int(bare[1])
    if words.CHOICE.within(plain):
        if (number := ordinal_in(plain)) is not None:
            return number
        numbered = re.search(_NUMBERED_CHOICE, plain)
        return int(numbered[1] or numbered[2]) if numbered else None
    if not plain.isalpha():
        return None
    return next((k for k, word in enumerate(words.ORDINALS, 1) if word.are(plain)), None)


def ordinal_in(text: str) -> int | None:
    """The number of the earliest ordinal in the text, as in "2nd" or "second"."""
    for word in folded(text).replace("第 ", "第").split():
        if match := _ORDINAL.search(word):
            return int(match[1] or match[2])
        for number, ordinal in enumerate(words.ORDINALS, 1):
            if ordinal.within(word):
                return number
    return None


def grade_of(cell: str) -> int | None:
    """How much liking a well-known word or sign shows, with 0 for the most."""
    text = cell.strip().removesuffix("\ufe0f")
    if text in TICKS or text in ("x", "X"):
        return words.GRADES.index(words.YES)
    if text in CROSSES:
        return words.GRADES.index(words.NO)
    return next((k for k, grade in enumerate(words.GRADES) if grade.are(text)), None)


@lru_cache(maxsize=4096)
def is_verdict(cell: str) -> bool:
    """Whether a cell passes judgement on a house, and so does not name one."""
    return grade_of(cell) is not None or words.NEVER.are(cell)
