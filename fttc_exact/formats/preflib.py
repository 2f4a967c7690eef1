"""PrefLib's ordinal and categorical files, in the current format and the older one.

A current file has "# KEY: value" lines, then orders such as "13: 1,{4,3},2". An older one has the
number of alternatives, "number,name" for each, a line of totals, then orders such as "13,1,4,3,2".
"""

import re
from collections.abc import Sequence

from fttc_exact.errors import InputError, located, quoted
from fttc_exact.formats.files import PREFLIB, extension, read_text
from fttc_exact.model.rankings import first_repeat
from fttc_exact.sizes import check_pairs

Line = tuple[int, str]

_NAME = re.compile(r"ALTERNATIVE NAME (\d+)")
_TIER = re.compile(r"\s*+(?:\{([^{}]*+)\}|([^{},]++))\s*+(?:,|$)")


class _Contents:
    """What a file declares, and its lines of orders."""

    def __init__(self, alternatives: int | None = None, orders: Sequence[Line] = ()) -> None:
        self.alternatives, self.orders = alternatives, list(orders)
        self.names: dict[int, str] = {}
        self.voters: tuple[int, int] | None = None  # the line that declares them, and how many
        self.imbued = False  # what a voter left out was added as a last tie


def read_preflib(file: str, encoding: str | None = None) -> dict[str, object]:
    """The JSON form of the market, with agents "1", "2", ... in the file's order."""
    kind = extension(file, PREFLIB)
    numbered = enumerate(map(str.strip, read_text(file, encoding).split("\n")), start=1)
    lines = [(number, text) for number, text in numbered if text]
    older = lines[0][1].isdigit()
    contents = _older_contents(lines) if older else _current_contents(lines)
    orders = _counted_orders(contents, "," if older else ":")
    houses = _houses(contents, orders)

    agents: dict[str, object] = {}
    for number, count, order in orders:
        with located(f"line {number}"):
            tiers = _ranking(order, houses, kind)
        if contents.imbued and kind == ".toc" and tiers and len(tiers[-1]) > 1:
            tiers.pop()
        entry = {"prefers": tiers}
        agents |= {str(len(agents) + 1 + copy): entry for copy in range(count)}
    if contents.voters and contents.voters[1] != len(agents):
        raise InputError(
            f"the file declares {contents.voters[1]} voters, but its orders have {len(agents)}",
            f"line {contents.voters[0]}",
        )
    return {"houses": list(houses.values()), "agents": agents}


def _current_contents(lines: list[Line]) -> _Contents:
    contents = _Contents()
    for number, text in lines:
        if not text.startswith("#"):
            contents.orders.append((number, text))
            continue
        key, _, value = text[1:].partition(":")
        key = " ".join(key.upper().split())
        if match := _NAME.fullmatch(key):
            _add_name(contents, number, match[1], value)
        elif key == "NUMBER ALTERNATIVES":
            contents.alternatives = _number(value, number)
        elif key == "MODIFICATION TYPE":
            contents.imbued = value.strip().lower() == "imbued"
        elif key == "NUMBER VOTERS":
            contents.voters = number, _number(value, number)
    return contents


def _older_contents(lines: list[Line]) -> _Contents:
    count = _number(lines[0][1], lines[0][0])
    check_pairs(1, count)
    if len(lines) < count + 2:
        raise InputError(f"the file ends before its {count} alternatives and its totals")
    contents = _Contents(alternatives=count, orders=lines[count + 2 :])
    for number, text in lines[1 : count + 1]:
        _add_name(contents, number, *text.partition(",")[::2])
    number, totals = lines[count + 1]
    if totals.count(",") != 2:
        raise InputError("expected three totals: voters, votes and orders", f"line {number}")
    contents.voters = number, _number(totals.split(",")[1], number)
    return contents


def _add_name(contents: _Contents, line: int, index: str, name: str) -> None:
    alternative = _number(index, line)
    if alternative in contents.names:
        raise InputError(f"alternative {alternative} is named twice", f"line {line}")
    contents.names[alternative] = name.strip() or str(alternative)


def _counted_orders(contents: _Contents, separator: str) -> list[tuple[int, int, str]]:
    """Each order's line, count and text. The limit is checked before anything is expanded."""
    orders, agents = [], 0
    for number, text in contents.orders:
        count, found, order = text.partition(separator)
        if not found:
            raise InputError(
                f'expected a count and an order, as in "3{separator} 1,2"', f"line {number}"
            )
        orders.append((number, _number(count, number), order.strip()))
        agents += orders[-1][1]
        with located(f"line {number}"):
            check_pairs(
                agents, contents.alternatives or len(contents.names) or order.count(",") + 1
            )
    if not agents:
        raise InputError("the file has no orders")
    return orders


def _houses(contents: _Contents, orders: list[tuple[int, int, str]]) -> dict[str, str]:
    """The name of each alternative, by its number."""
    first = 0 if 0 in contents.names else 1
    numbers: Sequence[int] = sorted(contents.names)
    if contents.alternatives is not None and contents.alternatives != len(numbers):
        numbers = range(first, first + contents.alternatives)
        if extra := [k for k in contents.names if k not in numbers]:
            raise InputError(
                f"alternative {extra[0]} is named, but only {len(numbers)} are declared"
            )
    elif not numbers:
        numbers = sorted(
            {_number(k, n) for n, _, order in orders for k in re.findall(r"\d+", order)}
        )
    houses = {str(k): contents.names.get(k, str(k)) for k in numbers}
    if (repeated := first_repeat(list(houses.values()))) is not None:
        raise InputError(f"two alternatives are both named {quoted(repeated)}")
    return houses


def _ranking(order: str, houses: dict[str, str], kind: str) -> list[list[str]]:
    tiers, position = [], 0
    while position < len(order):
        match = _TIER.match(order, position)
        if not match:
            unclosed = order.count("{") > order.count("}")
            cause = "a brace is not closed" if unclosed else "a comma or a brace is out of place"
            raise InputError(f"{cause} at {quoted(order[position:])}")
        listed = match[2] or match[1].strip()
        try:
            tiers.append([houses[k.strip()] for k in listed.split(",")] if listed else [])
        except KeyError as error:
            raise InputError(f"unknown alternative {quoted(error.args[0])}") from None
        position = match.end()
    ranked = [house for tier in tiers for house in tier]
    if (repeated := first_repeat(ranked)) is not None:
        raise InputError(f"house {quoted(repeated)} is ranked twice")
    if kind in (".soc", ".toc") and len(ranked) < len(houses):
        raise InputError(
            f"the order ranks {len(ranked)} of {len(houses)} alternatives, but a {kind} file ranks "
            f"them all. If that is meant, name the file {kind[:-1]}i."
        )
    return tiers


def _number(text: str, line: int) -> int:
    digits = text.strip()
    if not (digits.isascii() and digits.isdigit()):
        raise InputError(f"{quoted(digits)} is not a whole number", f"line {line}")
    return int(digits.lstrip("0")[:30] or 0)  # far past every limit already
