"""Marks in running text: amounts, houses, signs, and labels that claims cite each other by.

A mark lies between two code points that `printable` spells out, so users' text cannot make one.

>>> plain(f"{label('2.1')} It gets {number(1)} of {house('a')}{sign('prefers')}{house('b')}")
'(2.1) It gets 1 of a > b'
"""

import re
from collections.abc import Iterator, Mapping
from enum import StrEnum
from fractions import Fraction

from fttc_exact.model.wording import printable, short_amount

_MARK = re.compile("\ufffe(.)([^\uffff]*)\uffff")
SIGNS = {
    "prefers": " > ",
    "ties": " ~ ",
    "at least": ">= ",
    "at most": "<= ",
    "to": " to ",
    "of": " ",
    "times": " × ",
    "weight": "× ",
    "unknown": ".",
    **{sign: f" {sign} " for sign in ("+", "-", "/", "=", "<", "<=", ">", ">=")},
    **{sign: f"{sign} " for sign in ",:"},
    **{sign: sign for sign in "(){}nx"},
}
ON_A_PAGE = SIGNS | {"prefers": " ≻ ", "at least": "≥ ", "at most": "≤ ", "unknown": "·"}
ON_A_PAGE |= {"-": " − ", "<=": " ≤ ", ">=": " ≥ "}


class Mark(StrEnum):
    TEXT = "t"
    NUMBER = "n"
    HOUSE = "h"
    SIGN = "s"
    INDEX = "i"
    LABEL = "l"
    CITATION = "c"
    TERM = "e"
    TITLE = "b"


def _marked(mark: Mark, text: str) -> str:
    return f"\ufffe{mark}{printable(text)}\uffff"


def number(amount: Fraction | int) -> str:
    return _marked(Mark.NUMBER, short_amount(amount))


def house(name: str) -> str:
    return _marked(Mark.HOUSE, name)


def sign(name: str) -> str:
    """One of `SIGNS`."""
    return _marked(Mark.SIGN, name)


def index(text: str) -> str:
    """A superscript."""
    return _marked(Mark.INDEX, text)


def label(name: str) -> str:
    return _marked(Mark.LABEL, name)


def citation(name: str) -> str:
    return _marked(Mark.CITATION, name)


def term(text: str) -> str:
    """A word where it is defined."""
    return _marked(Mark.TERM, text)


def title(text: str) -> str:
    return _marked(Mark.TITLE, text)


def spans(text: str) -> Iterator[tuple[Mark, str]]:
    parts = _MARK.split(text)
    marks = [Mark.TEXT, *(each for kind in parts[1::3] for each in (Mark(kind), Mark.TEXT))]
    contents = [part for k, part in enumerate(parts) if k % 3 != 1]
    return (span for span in zip(marks, contents, strict=True) if span[1])


def plain(text: str, signs: Mapping[str, str] = SIGNS) -> str:
    """The text for a screen."""

    def shown(mark: Mark, content: str) -> str:
        if mark in (Mark.LABEL, Mark.CITATION):
            return f"({content})"
        return signs[content] if mark is Mark.SIGN else content

    return "".join(shown(*span) for span in spans(text))
