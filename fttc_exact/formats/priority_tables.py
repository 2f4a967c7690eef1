"""How houses rank agents: in a table of their own, or in one column of the agents' table."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import groupby
from operator import itemgetter

from fttc_exact.errors import InputError, located, note, quoted
from fttc_exact.formats import vocabulary as words
from fttc_exact.formats.amount_tables import arranged, read_matrix
from fttc_exact.formats.attributes import Attribute
from fttc_exact.formats.cells import Kind, is_ranking, kind_of, place_in_cell
from fttc_exact.formats.grids import Grid, GridRow
from fttc_exact.formats.guesses import read_by_guess
from fttc_exact.formats.guesses.clues import SupplyNames
from fttc_exact.formats.guesses.values import said_by
from fttc_exact.formats.moments import clocks_in
from fttc_exact.formats.names import Names, loose
from fttc_exact.formats.options import Options, Way, unclear
from fttc_exact.model.amounts import parse_number

Tiers = list[list[str]]

_LOW_FIRST = words.Words("lottery draw order position queue distance")
_HIGH_FIRST = words.Words("gpa cgpa wam marks? grades? merit seniority credits ects average years?")
_WAYS = (
    Way("the lowest comes first", priorities_are="ranks"),
    Way("the highest does", priorities_are="scores"),
)


def common_priority(attribute: Attribute, kind: str | None) -> Tiers:
    """The agents in the order of one column: of ranks, of scores, or of the times of answers."""
    column = attribute.column
    if column.is_timestamp:
        return _in_order(_by_time(attribute), kind or "ranks")
    numbers = attribute.amounts(_number)
    if not numbers:
        raise InputError("the column has no numbers", f"column {quoted(column.name)}")
    if kind is None:
        said = said_by(column.heading) or _implied_by(column.heading)
        with located(f"column {quoted(column.name)}"):
            kind = said or _shown_by([numbers.values()])
        first = "lowest" if kind == "ranks" else "highest"
        note(
            f"the {first} {quoted(column.name)} has the highest priority. "
            "--priorities-are overrides that."
        )
    return _in_order(numbers, kind)


def priorities_in(
    grid: Grid, agents: Sequence[str], houses: Sequence[str], kind: str | None
) -> dict[str, Tiers]:
    """Each house's ranking. The names show which way the table runs."""
    of_agent, of_house = Names(agents, "agent"), Names(houses, "house")
    grid = arranged(grid, [*agents, *houses])
    header, body = grid.header_and_body()
    across, down = header.cells[1:], [row.cells[0] for row in body]
    upright = of_house.share_of(across) * of_agent.share_of(down)
    turned = of_agent.share_of(across) * of_house.share_of(down)
    names_agents = any(kind_of(c) is Kind.TEXT and of_agent.get(c) for c in body[0].cells[1:])
    if (upright or turned) and not names_agents:
        matrix = grid if upright >= turned else grid.transposed()
        return _down_each_column(matrix, of_agent, of_house, kind)
    if of_house.share_of(header.cells) == 1:  # a column for each house, with its agents in order
        grid = grid.transposed()
        counting = ["house", *(f"choice {k}" for k in range(1, len(grid.rows[0].cells)))]
        grid = replace(grid, rows=[GridRow(0, counting), *grid.rows[-len(header.cells) :]])
    return _as_preferences(grid, of_agent, of_house, kind)


def _down_each_column(
    grid: Grid, agents: Names, houses: Names, kind: str | None
) -> dict[str, Tiers]:
    def number(cell: str) -> Fraction | None:
        return None if kind_of(cell) is Kind.FILLER else _number(grid.number_text(cell))

    named, rows = read_matrix(grid, agents, houses, number)
    columns = {
        house: {i: value for i, row in rows.items() if (value := row.get(house)) is not None}
        for house in named
    }
    if kind is None:
        top = grid.rows[: grid.header_index() + 1]
        kind = said_by(" ".join(row.cells[0] for row in top)) or said_by(grid.label)
    if kind is None:
        with located(grid.place(grid.rows[0])):
            kind = _shown_by([column.values() for column in columns.values()])
        note(f"{grid.label}: the priorities are read as {kind}. --priorities-are overrides that.")
    return {house: _in_order(column, kind) for house, column in columns.items()}


def _as_preferences(grid: Grid, agents: Names, houses: Names, kind: str | None) -> dict[str, Tiers]:
    """Any other layout of preferences, with the houses as those who rank."""
    columns = list(zip(*(row.cells for row in grid.rows), strict=True))
    ranking = max(range(len(columns)), key=lambda k: houses.share_of(columns[k]))
    if not houses.share_of(columns[ranking]):
        raise InputError(
            "expected the agents down and the houses across, but no house is named",
            grid.place(grid.rows[0]),
        )
    options = Options(prefs=kind, agent_column=f"#{ranking + 1}")
    reading = read_by_guess(grid, options, SupplyNames(frozenset(map(loose, agents.known))))
    priorities = {}
    for house, answer in reading.answers.items():
        with located(reading.job.table.place(reading.rows[house])):
            tiers = answer.prefers[: answer.listed]
            priorities[houses.find(house)] = [list(map(agents.find, tier)) for tier in tiers]
    return priorities


def _number(text: str) -> Fraction:
    place = place_in_cell(text) if kind_of(text) is Kind.PLACE else None
    return parse_number(text) if place is None else Fraction(place)


def _implied_by(heading: str) -> str | None:
    low, high = _LOW_FIRST.within(heading), _HIGH_FIRST.within(heading)
    return None if low == high else "ranks" if low else "scores"


def _shown_by(rankings: Sequence[Collection[Fraction]]) -> str:
    """Ranks count up from 1, and no rank is a fraction below 1."""
    if all(min(numbers) == 1 and is_ranking(numbers) for numbers in rankings if numbers):
        return "ranks"
    if any(0 < number < 1 for numbers in rankings for number in numbers):
        return "scores"
    raise unclear("cannot tell whether these priorities are ranks or scores", *_WAYS)


def _by_time(attribute: Attribute) -> dict[str, Fraction]:
    """Each agent's place in time, where both ways to read a date give the same."""
    cells = attribute.cells
    orders = []
    for clock in clocks_in(list(cells.values())):
        place = {moment: Fraction(k) for k, moment in enumerate(sorted(set(clock)), start=1)}
        orders.append([place[moment] for moment in clock])
    if not orders or orders[0] != orders[-1]:
        raise InputError(
            "cannot put these times in order. Write them as 2027-03-01 09:30.",
            f"column {quoted(attribute.column.name)}",
        )
    return dict(zip(cells, orders[0], strict=True))


def _in_order(numbers: Mapping[str, Fraction], kind: str) -> Tiers:
    """Classes of agents with the same number. Its leading bits are far faster to compare."""
    keyed = {i: ((n.numerator << 64) // n.denominator, n) for i, n in numbers.items()}
    ordered = sorted(keyed.items(), key=itemgetter(1), reverse=kind == "scores")
    return [[agent for agent, _ in tier] for _, tier in groupby(ordered, itemgetter(1))]
