"""An assignment as a list: a row for each agent and its house, with an amount or without."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import chain
from os.path import basename
from typing import Any, NamedTuple

from fttc_exact.errors import InputError, located, note, quoted, unknown_name
from fttc_exact.formats import vocabulary as words
from fttc_exact.formats.amount_tables import amount_matrix
from fttc_exact.formats.cells import Kind, choice_number, is_number, kind_of
from fttc_exact.formats.columns import Column, columns_of
from fttc_exact.formats.grids import Grid, GridRow
from fttc_exact.formats.names import Names, shape_of, tidy
from fttc_exact.model.amounts import ZERO, parse_amount
from fttc_exact.model.assignment import Assignment, pooled
from fttc_exact.model.endow import NOTHING, UNASSIGNED
from fttc_exact.model.market import Market
from fttc_exact.model.seating import has_seats, one_unit_each, people, seated, sizes
from fttc_exact.model.wording import listed, short_amount

Amounts = dict[str, dict[str, Fraction | str]]
Seats = dict[str, dict[str, Fraction]]

_NOT_AMOUNTS = (words.RANKS, words.SCORES, words.CHOICE, words.ORDER, words.ATTRIBUTE)
_CHANCE = words.Words("probability prob chance weight")
_ROUNDING = Fraction(1, 50)


class Holding(NamedTuple):
    """One house that a list gives to one agent, as they are written there, and where."""

    agent: str
    house: str
    amount: str
    place: str


def amounts_in(content: Any, market: Market, rounded: bool) -> tuple[Any, bool]:
    """The amounts in a table or a JSON value, and whether it is a list of some of them."""
    agents, houses = Names(market.agents, "agent"), Names(market.houses, "house")
    if isinstance(content, Grid):
        several = not one_unit_each(market)
        units = None if _is_of_seats(market) else sum(market.supply.values(), ZERO)
        if (holdings := holdings_in(content, agents, houses, several, units)) is None:
            return amount_matrix(content, market.agents, market.houses, rounded), False
    elif (holdings := holdings_in_json(content, houses)) is None:
        return content, False
    amounts = amounts_of(holdings, agents, houses, rounded)
    return with_rounded_rest(market, amounts) if rounded else amounts, True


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
    unread = [c for c in others if c is not amount_column and c.heading != "rank"]
    if unread:
        note(
            f"{grid.label}: these columns are left out: {listed([quoted(c.name) for c in unread])}"
        )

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
    as_long_as_a_row = all(len(seats) == len(houses.known) for seats in lists.values())
    if as_long_as_a_row and not all(
        isinstance(h, str) and not is_number(h) for h in chain(*lists.values())
    ):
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


def published_seats(
    content: object, file: str, agents: Sequence[str], houses: Sequence[str], several: bool
) -> Seats | None:
    """The seats on a published list, or None for a matrix. Those who have left get a note."""
    of_agent, of_house = Names(agents, "agent"), Names(houses, "house")
    if isinstance(content, Grid):
        holdings = holdings_in(content, of_agent, of_house, several)
    else:
        holdings = holdings_in_json(content, of_house) or _holdings_in_document(content)
    if holdings is None:
        return None
    seats = [h for h in holdings if tidy(h.house) != NOTHING and tidy(h.agent) != UNASSIGNED]
    gone = (tidy(h.agent) for h in seats if not (of_agent.get(h.agent) or _is_nobody(h.agent)))
    if left := list(dict.fromkeys(gone)):
        _check_spelling(left, holdings, of_agent)
        note(f"{basename(file)}: on the list, but no longer among the agents: {listed(left)}")
    return real_seats(amounts_of((h for h in seats if of_agent.get(h.agent)), of_agent, of_house))


def _check_spelling(left: Sequence[str], holdings: Sequence[Holding], agents: Names) -> None:
    """One who seems to have left may be a newcomer's name, but for its accents or its dots."""
    on_list = {agents.get(holding.agent) for holding in holdings}
    newcomers = {words.folded(agent): agent for agent in agents.known if agent not in on_list}
    for name in left:
        if words.folded(name) and (alike := newcomers.get(words.folded(name))):
            place = next(holding.place for holding in holdings if tidy(holding.agent) == name)
            raise InputError(unknown_name("agent", name, [alike]), place)


def real_seats(amounts: Amounts) -> Seats:
    """The positive amounts, without those that stand for empty seats or for no seat."""
    seats = {
        agent: {h: amount for h, v in row.items() if h != NOTHING and (amount := parse_amount(v))}
        for agent, row in amounts.items()
    }
    return {agent: row for agent, row in seats.items() if row and agent != UNASSIGNED}


def _holdings_in_document(document: Any) -> list[Holding]:
    """The drawn seats of a report, or else its assignment."""
    for key in "draw", "assignment":
        if isinstance(document, dict) and isinstance(document.get(key), dict):
            document = document[key]
    if not isinstance(document, dict) or not all(isinstance(r, dict) for r in document.values()):
        raise InputError('expected a report, or each agent\'s seats, as in {"Ana": ["Art"]}')
    return [
        Holding(agent, house, str(amount), f"agent {quoted(agent)}")
        for agent, row in document.items()
        for house, amount in row.items()
    ]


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
                return replace(grid, rows=[GridRow(top.number, ["agent", "house"]), *pairs])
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
    start = next(named, 0)
    while start and any(map(houses.get, grid.rows[start - 1].cells)):
        start -= 1
    rows = grid.rows[start:]
    if words.SUMMARY.are(rows[-1].cells[0]) and not agents.get(rows[-1].cells[0]) and rows[1:]:
        note(f"{grid.label}, {grid.place(rows.pop())}: left out, as a row of totals")
    above = grid.rows[start - 1] if start else None
    cells = above.cells if above and above.is_wide else [""] * len(rows[0].cells)
    return rows, columns_of(rows, [(tidy(cell), "") for cell in cells])


def _agents_and_houses(
    columns: Sequence[Column], agents: Names, houses: Names, several: bool
) -> list[Column] | None:
    """The column of agents and those of their houses, by the names in them and their headings."""
    ours = list(columns[:2])
    if [c.heading for c in ours] == ["agent", "house"] and agents.share_of(ours[0].cells):
        return ours

    def naming(names: Names) -> dict[Column, Fraction]:
        shares = {}
        for column in columns:
            parts = {part for cell in column.counts for part in _parts(cell, names)}
            cells = [part for part in parts if names.get(part) or not _is_nobody(part)]
            found = sum(names.get(cell) is not None for cell in cells)
            if 2 * found >= len(cells) and (found or column.says(words.HOUSE)):
                shares[column] = Fraction(found + 1, len(cells) + 1)
        return shares

    def is_other(column: Column) -> bool:
        if column.says(words.PLACED) and not column.says(words.RANKS):
            return False
        numbers = column.is_numeric and any(
            map(column.says, (*_NOT_AMOUNTS[:4], words.AMOUNT, _CHANCE))
        )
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
    numeric = [c for c in others if c.kinds[Kind.NUMBER] and not any(map(c.says, _NOT_AMOUNTS))]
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


def _is_nobody(cell: str) -> bool:
    blank = kind_of(cell) in (Kind.EMPTY, Kind.FILLER)
    return blank or words.NOBODY.are(cell) or tidy(cell) in ("0", "-1")


def _named(cell: str, names: Names) -> str | None:
    return names.get(cell) or (None if _is_nobody(cell) else names.find(cell))


def _is_of_seats(market: Market) -> bool:
    """Whether a list may leave seats empty, and agents without."""
    return one_unit_each(market) or (has_seats(market) and not market.is_plain)


def completed(market: Market, amounts: Amounts) -> tuple[Market, Assignment]:
    """The assignment that a list stands for, and its market, which `seated` may have widened."""
    exact = {i: {h: parse_amount(v) for h, v in row.items()} for i, row in amounts.items()}
    if _is_of_seats(market):
        seats = sizes(market)
        if greedy := [i for i in people(market) if sum(exact.get(i, {}).values()) > seats[i]]:
            many = "one seat" if one_unit_each(market) else "their number of seats"
            note(f"the list gives more than {many} to {listed(greedy)}")
        return seated(market, exact)
    handed = pooled(exact.values())
    for house, units in market.supply.items():
        if (gap := units - handed.get(house, ZERO)) and gap.denominator == 1:
            hint = ". With --endow seat, seats may stay empty." if gap > 0 else ""
            raise InputError(
                f"the list hands out {short_amount(units - gap)}, but the supply is "
                f"{short_amount(units)}{hint}",
                f"house {quoted(house)}",
            )
    return market, market.assignment(exact)


def with_rounded_rest(market: Market, amounts: Amounts) -> Amounts:
    """A rounded list with what it leaves unsaid, as amounts that snapping may move too."""

    def rest(total: Fraction, parts: Iterable[Fraction | str]) -> Fraction | str:
        gap = total - sum(map(parse_amount, parts), ZERO)
        if gap < _ROUNDING or gap.denominator == 1:
            return Fraction(round(max(gap, ZERO)))
        return f"{float(gap):.6f}".rstrip("0")

    full = {agent: dict(row) for agent, row in amounts.items()}
    if _is_of_seats(market):
        seats = sizes(market)
        for agent in people(market) if NOTHING in market.houses else ():
            full[agent].pop(NOTHING, None)
            full[agent][NOTHING] = rest(seats[agent], full[agent].values())
        if full.pop(UNASSIGNED, None) is not None:
            full[UNASSIGNED] = {
                house: rest(units, (row[house] for row in full.values() if house in row))
                for house, units in market.supply.items()
            }
    return full
