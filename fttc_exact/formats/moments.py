"""The times in a form's timestamps, near enough to put its answers in order."""

import re
from collections.abc import Sequence
from datetime import datetime, timedelta

from fttc_exact.formats.cells import MOMENT
from fttc_exact.formats.vocabulary import folded

_AFTERNOON = re.compile(r"(?<![a-z])p\.? ?m|午後|下午|오후|ös", re.IGNORECASE)
_MORNING = re.compile(r"(?<![a-z])a\.? ?m(?![a-z])|午前|上午|오전|öö", re.IGNORECASE)
_CLOCK = re.compile(r"\d{1,2}:\d\d(?::\d\d)?")
_MONTHS = (
    *("jan|ene|gen", "fe[bv]", "mar|mrz|maa|mrt", "a[pvb]r", "ma[iyg]|mei", "jun|juin|giu"),
    *("jul|juil|lug", "aug|ago|aou", "se[pt]", "o[cktu]t", "nov", "de[cz]|dic"),
)


def clocks_in(cells: Sequence[str]) -> list[list[datetime]]:
    """The cells' times under each way to read dates that fits. One that keeps them in order wins.

    >>> [str(t) for t in clocks_in(["4/3/25 9:01", "Tue, March 4th 2025 1:05pm"])[0]]
    ['2025-03-04 09:01:00', '2025-03-04 13:05:00']
    """
    clocks = list(filter(None, (_moments(cells, day_first) for day_first in (False, True))))
    return [clock for clock in clocks if clock == sorted(clock)] or clocks


def _moments(cells: Sequence[str], day_first: bool) -> list[datetime]:
    if all(re.fullmatch(r"[3-6]\d{4}\.\d{1,20}", cell) for cell in cells):  # a spreadsheet's days
        return [datetime(1900, 1, 1) + timedelta(float(cell)) for cell in cells]
    moments = []
    for cell in cells:
        text = cell.strip()[:100]
        match = MOMENT.fullmatch(text) or MOMENT.fullmatch(text + " 0:00")
        if not (match := match or MOMENT.fullmatch(_in_digits(text))):
            return []
        a, b, c, hour, minute, second = map(int, match.groups("0"))
        year, month, day = (a, b, c) if a > 31 else (c, b, a) if day_first else (c, a, b)
        if _AFTERNOON.search(text) or _MORNING.search(text):
            hour = hour % 12 + 12 * bool(_AFTERNOON.search(text))
        try:
            moments.append(datetime(year % 100 + 2000, month, day, hour, minute, second))
        except ValueError:
            return []
    return moments


def _in_digits(text: str) -> str:
    """A time that names its month, as year-month-day and the clock. Empty if it names none."""
    clock = _CLOCK.search(text)
    date = folded(_CLOCK.sub(" ", text))
    words = re.findall("[a-z]+", date)
    months = [k for word in words for k, m in enumerate(_MONTHS, 1) if re.match(m, word)]
    numbers = [int(digits) for digits in re.findall(r"\d+", date)[:2]]
    if not months or len(numbers) < 2:
        return ""
    year, day = numbers if numbers[0] > 31 else reversed(numbers)
    # The last, since a weekday such as "mardi" stands before the month.
    return f"{year % 100 + 2000}-{months[-1]}-{day} {clock[0] if clock else '0:00'}"
