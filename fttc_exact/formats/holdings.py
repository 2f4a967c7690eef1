"""Finds who holds what in a list, whatever its headings and whichever tool wrote it."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import chain
from typing import NamedTuple

from fttc_exact.errors import InputError, located, note, quoted
from fttc_exact.formats import vocabulary as words
from fttc_exact.formats.cells import Kind, choice_number, is_blank, is_number
from fttc_exact.formats.columns import Column, columns_of
from fttc_exact.formats.grids import Grid, GridRow
from fttc_exact.formats.names import Names, shape_of, tidy
from fttc_exact.model.amounts import parse_amount
from fttc_exact.model.wording import listed

Amounts = dict[str, dict[str, Fraction | str]]
_JUDGING = (words.RANKS, words.SCORES, words.CHOICE, words.ORDER)
_OURS = ["agent", "house"]
_CHANCE = words.Words("probability prob chance weight")


class Holding(NamedTuple):
    """One house that a list gives to one agent, as they are written there, and where."""

    agent: str
    house: str
    amount: str
    place: str


def holdings_in(
    grid: Grid, agents: Names, houses: Names, several: bool, units: Fraction | None = None
) -> list[Holding] | None:
    """What a list gives out, or None if the table is no list.

    With `several`, an agent may have several seats. `units` is what the list must add up to.
    """
    grid = _rosters_as_list(grid, agents, houses)
    if _is_matrix(grid, agents, houses):
        return None
    rows, columns = _body(grid, agents, houses)
    if (found := _agents_and_houses(columns, agents, houses, several)) is None:
        return None
    agent_column, *house_columns = found
    others = [column for column in columns if column not in found]
    amount_column = _amount_column(others, agent_column, units)
    unread = [quoted(c.name) for c in others if c is not amount_column and c.heading != "rank"]
    if unread:
        note(f"{grid.label}: these columns are left out: {listed(unread)}")

    holdings: list[Holding] = []
    for k, row in enumerate(rows):
        with located(place := grid.place(row)):
            amount = grid.number_text(amount_column.cells[k]) if amount_column else ""
        seats = [part for column in house_columns for part in _parts(column.cells[k], houses)]
        holders = _parts(agent_column.cells[k], agents)
        holdings += (Holding(i, h, amount, place) for i in holders for h in seats or [""])
    return holdings


def holdings_in_json(value: object, houses: Names) -> list[Holding] | None:
    """The same for {"Ana": ["Art", "Bio"], "Bo": "Art"}. A row of amounts is no such list."""
    if not isinstance(value, dict) or any(isinstance(v, dict) for v in value.values()):
        return None
    if "assignment" in value or "format" in value:
        return None
    lists = {i: seats if isinstance(seats, list) else [seats] for i, seats in value.items()}
    entries = [str(entry) for entry in chain(*lists.values()) if entry is not None]
    as_long_as_a_row = all(len(seats) == len(houses.known) for seats in lists.values())
    if any(is_number(entry) and (as_long_as_a_row or not houses.get(entry)) for entry in entries):
        return None
    return [
        Holding(agent, "" if house is None else str(house), "", f"agent {quoted(agent)}")
        for agent, seats in lists.items()
        for house in seats
    ]


def amounts_of(
    holdings: Iterable[Holding], agents: Names, houses: Names, rounded: bool = False
) -> Amounts:
    """Each agent's amounts. `rounded` ones stay as text, whose digits show their precision."""
    amounts: Amounts = {agent: {} for agent in agents.known}
    for holding in holdings:
        with located(holding.place):
            house, agent = _named(holding.house, houses), _named(holding.agent, agents)
            if agent is None or house is None:
                continue
            if house in amounts[agent]:
                raise InputError(f"agent {quoted(agent)} is given house {quoted(house)} twice")
            amount = parse_amount(holding.amount or 1)
            amounts[agent][house] = holding.amount if rounded and holding.amount else amount
    return amounts


def _rosters_as_list(grid: Grid, agents: Names, houses: Names) -> Grid:
    """A column for each house with its agents under it, or a row for each, as pairs."""
    top, *body = grid.rows
    across = ((row, *pair) for row in body for pair in zip(top.cells, row.cells, strict=True))
    rosters = grid.rows if houses.get(top.cells[0]) else body
    down = ((row, row.cells[0], cell) for row in rosters for cell in row.cells[1:])
    for cells in (across, down) if top.cells[2:] else (across,):
        pairs = []
        for row, house, agent in (each for each in cells if each[2].strip()):
            known = houses.get(house) and agents.get(agent)
            if not known or is_number(agent) or agents.get(house):
                break
            pairs.append(GridRow(row.number, [agent, house]))
        else:
            if pairs:
                return replace(grid, rows=[GridRow(top.number, _OURS), *pairs])
    return grid


def _is_matrix(grid: Grid, agents: Names, houses: Names) -> bool:
    first, rows = grid.rows[0].cells, len(grid.rows)
    if len(first) == len(houses.known):  # the names may be left out
        if rows == len(agents.known) and all(is_number(c) for r in grid.rows for c in r.cells):
            return True
        if rows == len(agents.known) + 1 and all(map(houses.get, first)):
            return True
    (corner, *headings), *body = (row.cells for row in grid.rows[grid.header_index() :][:20])
    if agents.get(corner) or any(agents.get(c) and not houses.get(c) for c in headings):
        return False
    named_below = any(houses.get(c) and not is_number(c) for row in body for c in row[1:])
    return any(map(houses.get, headings)) and not named_below


def _body(grid: Grid, agents: Names, houses: Names) -> tuple[list[GridRow], list[Column]]:
    """The rows from the first that names someone, under the headings of the row before it."""
    named = (k for k, row in enumerate(grid.rows) if any(map(agents.get, row.cells)))
    start = next(named, int(grid.rows[0].cells[:2] == _OURS and len(grid.rows) > 1))
    while start and any(map(houses.get, grid.rows[start - 1].cells)):
        start -= 1
    rows = grid.without_totals(grid.rows[start:], agents.get)
    is_headed = start and grid.rows[start - 1].is_wide
    return rows, columns_of(rows, grid.rows[start - 1].cells if is_headed else ())


def _agents_and_houses(
    columns: Sequence[Column], agents: Names, houses: Names, several: bool
) -> list[Column] | None:
    """The column of agents and those of their houses, by the names in them and their headings."""
    ours = list(columns[:2])
    if [c.heading for c in ours] == _OURS and (
        agents.share_of(ours[0].cells) or houses.share_of(ours[1].cells)
    ):
        return ours

    def naming(names: Names) -> dict[Column, Fraction]:
        shares = {}
        for column in columns:
            parts = {part for cell in column.counts for part in _parts(cell, names)}
            cells = [part for part in parts if names.get(part) or not is_nobody(part)]
            found = sum(names.get(cell) is not None for cell in cells)
            # Most of those on a published list may have left.
            is_headed = found and names is agents and words.AGENT.are(column.heading)
            if is_headed or (2 * found >= len(cells) and (found or column.says(words.HOUSE))):
                shares[column] = Fraction(found + 1, len(cells) + 1)
        return shares

    def is_other(column: Column) -> bool:
        if column.says(words.PLACED) and not column.says(words.RANKS):
            return False
        numbers = column.is_numeric and column.says(*_JUDGING, words.AMOUNT, _CHANCE)
        return numbers or choice_number(column.heading) is not None

    of_agents, of_houses = naming(agents), naming(houses)

    def evidence(pair: tuple[Column, Column]) -> tuple[int, Fraction, int]:
        agent, house = pair
        said = agent.says(words.AGENT) + agent.says(words.NAME) - agent.says(words.HOUSE)
        said += 2 * house.says(words.PLACED) + house.says(words.HOUSE) - house.says(words.AGENT)
        said += 2 * (house.heading == "house") - house.says(words.CHOICE)
        return said, of_agents[agent] + of_houses[house], len(agent.counts)

    pairs = [
        (agent, house)
        for agent in list(of_agents)[:20]
        for house in list(of_houses)[:50]
        if agent is not house and not is_other(agent) and not is_other(house)
    ]
    if not pairs:
        return None
    best = max(pairs, key=evidence)
    series = [house for agent, house in pairs if agent is best[0] and _alike(house, best[1])]
    if several and len(series) > 1:
        return [best[0], *series]
    for agent, house in pairs:
        rival = agent is best[0] and house.cells != best[1].cells and house.heading
        if rival and evidence((agent, house)) == evidence(best):
            raise InputError(
                f"cannot tell whether {quoted(best[1].name)} or {quoted(house.name)} holds the "
                'house that each agent gets. Give that column the heading "house".'
            )
    return list(best)


def _alike(one: Column, other: Column) -> bool:
    """Whether two columns are like "Course 1" and "Course 2", which give an agent several seats."""
    if not (one.heading and other.heading):
        return not (one.is_numeric or other.is_numeric)
    return shape_of(one.heading) == shape_of(other.heading)


def _amount_column(
    others: Sequence[Column], agents: Column, units: Fraction | None
) -> Column | None:
    """The column headed as amounts, or else one of numbers that could be nothing else."""
    numeric = [c for c in others if c.kinds[Kind.NUMBER] and not c.says(*_JUDGING, words.ATTRIBUTE)]
    for vocabulary in words.AMOUNT, _CHANCE:
        if headed := [column for column in numeric if column.says(vocabulary)]:
            return headed[0]
    for column in numeric:
        try:
            amounts = [parse_amount(cell.replace(",", ".").strip() or 1) for cell in column.cells]
        except InputError:
            continue
        shares = min(amounts) < 1 >= max(amounts) and not agents.is_distinct
        if shares or (sum(amounts) == units and not column.heading):
            return column
    return None


def _parts(cell: str, names: Names) -> list[str]:
    """The names in a cell, which may list everyone in a house, or all of an agent's houses."""
    if names.get(cell) or is_number(cell):
        return [cell]
    parts = re.split(";" if ";" in cell else "[,\n]", cell)
    return parts if any(map(names.get, parts)) else [cell]


def is_nobody(cell: str) -> bool:
    return is_blank(cell) or words.NOBODY.are(cell) or tidy(cell) in ("0", "-1")


def _named(cell: str, names: Names) -> str | None:
    return names.get(cell) or (None if is_nobody(cell) else names.find(cell))
