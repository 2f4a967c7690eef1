"""Tables of amounts, with agents down and houses across: assignments and endowments."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from fttc_exact.formats.cells import is_number
from fttc_exact.formats.grids import Grid, GridRow
from fttc_exact.formats.margins import arranged
from fttc_exact.formats.matrices import read_matrix
from fttc_exact.formats.names import Names, guarded
from fttc_exact.model.amounts import parse_amount, parse_number


def amount_matrix(
    grid: Grid, agents: Sequence[str], houses: Sequence[str], rounded: bool = False
) -> dict[str, dict[str, Fraction | str]]:
    """Each agent's amounts. `rounded` ones stay as text, whose digits show their precision."""

    def amount(cell: str) -> Fraction | str:
        text = grid.number_text(cell)
        if not rounded:
            return parse_amount(text)
        parse_number(text)
        return text

    grid = arranged(_with_names(grid, agents, houses), [*agents, *houses])
    return read_matrix(grid, Names(agents, "agent").find, Names(houses, "house").find, amount)[1]


def _with_names(grid: Grid, agents: Sequence[str], houses: Sequence[str]) -> Grid:
    """A matrix of exactly the market's shape may leave out the names, and follow their order."""
    first, *rest = rows = grid.rows
    if len(first.cells) != len(houses):
        return grid
    if len(rows) == len(agents) and all(map(is_number, first.cells)):
        first, rest = GridRow(first.number, list(map(guarded, houses))), rows
    elif len(rest) != len(agents) or not all(map(Names(houses, "house").get, first.cells)):
        return grid
    named = (
        GridRow(row.number, [guarded(i), *row.cells]) for i, row in zip(agents, rest, strict=True)
    )
    return replace(grid, rows=[GridRow(first.number, ["", *first.cells]), *named])
