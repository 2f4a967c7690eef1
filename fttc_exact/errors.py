"""The one error for bad input: it names the file, the place and the cause."""

import json
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

_LONGEST_QUOTE = 60


class InputError(ValueError):
    """Input that cannot be used as it is.

    >>> print(InputError("the amount is negative", "row 2", "bids.csv"))
    bids.csv, row 2: the amount is negative
    """

    def __init__(self, cause: str, place: str = "", file: str = "") -> None:
        super().__init__(cause, place, file)
        self.cause = cause
        self.place = place
        self.file = file

    def __str__(self) -> str:
        where = ", ".join(part for part in (self.file, self.place) if part)
        return f"{where}: {self.cause}" if where else self.cause


class ReadingNote(UserWarning):
    """How a file was read, where that was inferred and the reader should know."""


def note(text: str) -> None:
    """Tell the user how something was read."""
    warnings.warn(text, ReadingNote, stacklevel=2)


@contextmanager
def located(place: str = "", *, file: str = "") -> Iterator[None]:
    """Add the surrounding place to errors raised inside, unless they already name a file."""
    try:
        yield
    except InputError as error:
        if not error.file:
            error.place = ", ".join(part for part in (place, error.place) if part)
            error.file = file
        raise


def quoted(value: object) -> str:
    """A user's value as a message shows it: short, with control characters escaped."""
    if not isinstance(value, str):
        try:
            return _shortened(repr(value))
        except (ValueError, RecursionError):  # too many digits, or nested too deeply
            return f"this {type(value).__name__}"
    return json.dumps(_shortened(value), ensure_ascii=False)


def unknown_name(kind: str, name: object, known: Iterable[str]) -> str:
    """The cause to give for a name that is not among `known`, with the nearest that is.

    >>> unknown_name("house", "Lab b", ["Lab B", "Hall"])
    'unknown house "Lab b". Did you mean "Lab B"?'
    """
    from difflib import get_close_matches

    cause = f"unknown {kind} {quoted(name)}"
    if not isinstance(name, str):
        return cause
    by_folded = {other.casefold(): other for other in known}
    if nearest := get_close_matches(name.casefold()[:200], by_folded, n=1):
        return f"{cause}. Did you mean {quoted(by_folded[nearest[0]])}?"
    if 0 < len(by_folded) <= 16:
        return f"{cause}. The choices are {', '.join(map(quoted, by_folded.values()))}."
    return cause


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "..."
