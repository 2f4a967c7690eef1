"""Reads markets and assignments from files. The extension says which reader to load."""

import gc
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction
from os import fspath
from typing import TYPE_CHECKING, Any

from fttc_exact.errors import InputError, located, quoted
from fttc_exact.formats.files import JSON, PREFLIB, TABLES, extension
from fttc_exact.formats.json_text import read_json
from fttc_exact.formats.options import FilePath, Listed, Options, parsed
from fttc_exact.model.assignment import Assignment
from fttc_exact.model.endow import NOTHING
from fttc_exact.model.market import Market
from fttc_exact.model.wording import listed
from fttc_exact.snapping import snap as snap_amounts

if TYPE_CHECKING:
    from fttc_exact.formats.plans.reading import Reading


def read_market(
    path: FilePath,
    *,
    endow: str = "equal",
    supply: FilePath | Mapping[str, object] | None = None,
    endowments: FilePath | None = None,
    limits: FilePath | None = None,
    seats_each: int | str | None = None,
    minimum: int | str | None = None,
    may_close: bool = False,
    only_listed: bool = False,
    priorities: FilePath | None = None,
    priorities_are: str | None = None,
    prefs: str | None = None,
    encoding: str | None = None,
    agent_column: str | None = None,
    columns: Listed | None = None,
    ignore: Listed | None = None,
    scale: Listed | None = None,
    never: Listed | None = None,
    filler: Listed | None = None,
    keep: str | None = None,
    transpose: bool = False,
    no_headings: bool = False,
    headings: bool = False,
    plan: FilePath | None = None,
    sheet: str | None = None,
    supply_column: str | None = None,
) -> Market:
    """Read a market or a report (JSON), a PrefLib file, or a table of preferences.

    `endow` shares out the houses that nobody owns. `supply` gives the units of each house, and
    `endowments` says who owns what. `encoding` names the code page of text that is not Unicode.
    The rest add limits and priorities, or say how to read a table, as the command's flags of the
    same names do.
    """
    flags = locals() | {"headings": False if no_headings else headings or None}
    return market_and_reading(fspath(path), flags)[0]


def market_and_reading(file: str, flags: Mapping[str, Any]) -> "tuple[Market, Reading | None]":
    """The market in a file, and for a table how it was read."""
    options, sources = parsed(flags)
    with located(file=file), _without_collections():
        kind = extension(file, JSON + PREFLIB + TABLES)
        if kind not in TABLES and options != Options(
            options.prefs, supply_column=options.supply_column
        ):
            raise InputError("the flags that name columns, words or sheets are for tables only")
        form: Any = None
        units = reading = None
        if kind in JSON:
            form = read_json(file, sources.encoding)
        elif kind in PREFLIB:
            from fttc_exact.formats.preflib import read_preflib

            form = read_preflib(file, sources.encoding)
        beside = sources.supply is not None or sources.endowments is not None
        if kind in TABLES or beside or sources.has_rules:
            from fttc_exact.formats.market_files import MarketFiles

            files = MarketFiles(options, sources)
            draft = files.table(file) if kind in TABLES else files.around(form)
            form, units, reading = (
                draft.completed(sources.endow == "seat"),
                draft.units,
                draft.reading,
            )
        market = Market.from_dict(
            form, endow=sources.endow, supply=units, only_listed=sources.only_listed
        )
        return market, reading


@contextmanager
def _without_collections() -> Iterator[None]:
    """Reading makes many small containers and no cycles, so looking for those only costs time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def read_list(
    path: FilePath, market: Market, encoding: str | None = None
) -> dict[str, dict[str, Fraction]]:
    """The seats that a published list gives to those who are still in the market."""
    from fttc_exact.formats.assignment_lists import kept_seats

    with located(file=(file := fspath(path))):
        return kept_seats(_assignment_file(file, encoding), file, market)


def _assignment_file(file: str, encoding: str | None) -> Any:
    if extension(file, JSON + TABLES) in JSON:
        return read_json(file, encoding)
    from fttc_exact.formats.sheets import Sheets

    return Sheets(file, encoding).grid("assignment")


def read_assignment(
    path: FilePath,
    market: Market,
    *,
    snap: bool = False,
    precision: object = None,
    encoding: str | None = None,
) -> Assignment:
    """Read an assignment or a report (JSON), a list of who gets what, or a table of amounts.

    With `snap`, rounded amounts become the simplest exact ones, as in `fttc_exact.snap`.
    """
    wider, x = read_assignment_in(path, market, snap=snap, precision=precision, encoding=encoding)
    if wider is not market:
        unseated = [agent for agent in market.agents if x.held[agent].get(NOTHING)]
        raise InputError(
            f"the list gives no whole seat to {listed(unseated)}, but the market has too little "
            f"of {quoted(NOTHING)} to give them. Give them a house, or leave them out of the "
            "preferences.",
            file=fspath(path),
        )
    return x


def read_assignment_in(
    path: FilePath,
    market: Market,
    *,
    snap: bool = False,
    precision: object = None,
    encoding: str | None = None,
) -> tuple[Market, Assignment]:
    """The same, with its market: one with more `(nothing)`, if a list leaves out too many."""
    file = fspath(path)
    with located(file=file):
        amounts = _assignment_file(file, encoding)
        if not (isinstance(amounts, dict) and any(isinstance(v, dict) for v in amounts.values())):
            from fttc_exact.formats import assignment_lists

            amounts, is_list = assignment_lists.amounts_in(amounts, market, rounded=snap)
            if is_list and not snap:
                return assignment_lists.completed(market, amounts)
        x = snap_amounts(market, amounts, precision) if snap else market.assignment(amounts)
        return market, x
