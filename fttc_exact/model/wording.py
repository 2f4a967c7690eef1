"""Amounts, bundles and lists of names as short text for people."""

import re
from collections.abc import Container, Sequence
from decimal import Context
from fractions import Fraction

from fttc_exact.model.amounts import format_amount
from fttc_exact.model.preference import Bundle, Preference

_LONGEST_AMOUNT = 70
_MOST_TERMS = 6
MOST_NAMES = 12
_CONTROL = "[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"


def short_amount(amount: Fraction | int, longest: int = _LONGEST_AMOUNT) -> str:
    """The exact amount if it is short, and otherwise four digits after a "~".

    >>> short_amount(Fraction(1, 3)), short_amount(Fraction(1, 3**200))
    ('1/3', '~3.765e-96')
    """
    text = format_amount(amount)
    if len(text) <= longest:
        return text
    return f"~{Context(prec=4).divide(amount.numerator, amount.denominator):g}"


def bundle_text(
    bundle: Bundle,
    preference: Preference | None = None,
    full: bool = False,
    refused: Container[str] = (),
) -> str:
    """A bundle as "3/4 c + 1/4 b", best house first. Only a `full` one is never cut short."""
    houses = [house for house, amount in bundle.items() if amount]
    if preference:
        houses.sort(key=preference.rank.__getitem__)
    shown = houses if full or len(houses) <= _MOST_TERMS + 1 else houses[:_MOST_TERMS]
    terms = [
        portion(short_amount(bundle[house]), house) + " (unacceptable)" * (house in refused)
        for house in shown
    ]
    if len(shown) < len(houses):
        terms.append(counted(len(houses) - len(shown), "more house"))
    return " + ".join(terms) or "nothing"


def portion(amount: str, house: str) -> str:
    """An amount of a house: "1/2 a", or "1/2 of 17" where the name looks like a number."""
    return f"{amount} {'of ' if house[0].isdigit() else ''}{printable(house)}"


def ranking_text(preference: Preference, longest: int = 100) -> str:
    """A ranking as "c > a ~ b", cut short if it is long."""
    text = str(Preference(tuple(tier[:longest] for tier in preference.classes[:longest])))
    return printable(text if len(text) <= longest else text[:longest] + "...")


def listed(names: Sequence[str], among: int = 0) -> str:
    """Names as "1, 2 and 3", with a count for the tail of a long list, or of one `among` long."""
    shown = [printable(name) for name in names[:MOST_NAMES]]
    if more := max(among, len(names)) - len(shown):
        shown.append(f"{more:,} more")
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def counted(number: int, noun: str) -> str:
    """A number with its noun: "1 house", "2 houses"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def printable(text: str) -> str:
    """`text` with control characters spelled out, so that it cannot steer a terminal."""
    if text.isprintable():
        return text
    return re.sub(_CONTROL, lambda match: ascii(match[0])[1:-1], text)
