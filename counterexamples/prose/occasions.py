"""What a clause is about, where its inequalities do not show that: a trade, or a coalition."""

from collections.abc import Callable, Mapping
from typing import Any

from counterexamples.prose.names import Names, capital, joined
from fttc_exact.model.amounts import parse_number
from fttc_exact.views.markup import house, number, sign


def occasion(name: Mapping[str, Any], names: Names) -> str:
    """A sentence without its full stop, for the clause of this name. It may be empty."""
    told = (words(name, names) for field, words in _BY_FIELD.items() if field in name)
    return capital(next(told, ""))


def _cycle(name: Mapping[str, Any], names: Names) -> str:
    trades = name["trades"]
    return joined(
        f"{names.agents([i])} would give {house(gives)} for {house(gets)}"
        for (i, gives), (_, gets) in zip(trades, trades[1:] + trades[:1], strict=True)
    )


def _allocation(name: Mapping[str, Any], names: Names) -> str:
    rows = name["allocation"]
    shares = (f"{_bundle(row)} to {names.agents([i])}" for i, row in rows.items())
    return f"from their own endowments, {names.agents(rows)} could give {joined(shares)}"


def _changes(name: Mapping[str, Any], names: Names) -> str:
    moves = (f"{names.agents([i])} by {_bundle(row)}" for i, row in name["changes"].items())
    return f"it would be an improvement to change the shares of {joined(moves)}"


def _blocking_pair(name: Mapping[str, Any], names: Names) -> str:
    for_what = f" for {house(name['gives'])}" if "gives" in name else ""
    wants = f"{names.agents([name['agent']])} would take {house(name['house'])}{for_what}"
    return f"{wants}, and has a better claim to it than {names.agents([name['holder']])}"


def _coalition(name: Mapping[str, Any], names: Names) -> str:
    return f"by Hall's theorem, {names.agents(name['gains'])} block unless some houses are too few"


def _bundle(row: Mapping[str, Any]) -> str:
    text = ""
    for h, written in row.items():
        units = parse_number(written)
        between = sign("+" if units >= 0 else "-") * bool(text)
        text += between + number(max(units, -units) if text else units) + sign("of") + house(h)
    return text or "nothing"


_BY_FIELD: dict[str, Callable[[Mapping[str, Any], Names], str]] = {
    "trades": _cycle,
    "allocation": _allocation,
    "changes": _changes,
    "holder": _blocking_pair,
    "gains": _coalition,
}
