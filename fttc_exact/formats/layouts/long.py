"""A row for each agent and house, with the rank, score or bid in a third column."""

from collections.abc import Sequence
from functools import cache, partial
from typing import NamedTuple

from fttc_exact.errors import InputError, quoted
from fttc_exact.formats import vocabulary as words
from fttc_exact.formats.cells import Kind, is_verdict, kind_of
from fttc_exact.formats.columns import Column, find_columns, joined
from fttc_exact.formats.layouts.agents import SendingOrder, source_of
from fttc_exact.formats.layouts.levels import Judgements, is_ranking, levels_of, said_by
from fttc_exact.formats.layouts.reading import Answer, Reading, in_natural_order
from fttc_exact.formats.layouts.strays import rough_number
from fttc_exact.formats.layouts.table import Table
from fttc_exact.formats.names import loose, tidy
from fttc_exact.formats.options import Way, unclear
from fttc_exact.sizes import check_pairs

_VALUE = (words.RANKS, words.SCORES, words.CHOICE, words.ORDER, words.WEIGHT)
_TITLE = words.Words("title titel titre")
_WIDEST = 30
_MOST_WORDS = 12
Bids = dict[str, dict[str, int]]  # the index of the row for each agent and house


class _Roles(NamedTuple):
    agent: Column
    house: Column
    values: list[Column]


def read(table: Table) -> Reading | None:
    """Agents that stand in several rows, each time beside another house."""
    forced = table.options.prefs == "long"
    if not table.rows or (len(table.columns) > _WIDEST and not forced):
        return None
    roles = _roles(table, forced)
    if roles is None:
        if forced:
            raise InputError("expected a column of agents, one of houses, and one of ranks or bids")
        return None
    if roles.values and table.options.prefs == "choices":
        return None
    if _is_data(table, roles):
        table = table.without_headings()
        columns = {column.index: column for column in table.columns}
        values = [columns[column.index] for column in roles.values]
        roles = _Roles(columns[roles.agent.index], columns[roles.house.index], values)
    if len(roles.values) > 1:
        ways = (Way("that one", ["--columns", joined([roles.house, c])]) for c in roles.values[:6])
        raise unclear("several columns could hold the ranks or bids", *ways)
    bids, houses = _bids(table, roles)
    if roles.values:
        answers, why = _judged(table, roles.values[0], bids, houses)
    else:
        answers, why = _unjudged(table, bids)
    why = f"each row has one agent and one house, under {quoted(roles.house.name)}, {why}"
    used = [roles.agent, roles.house, *roles.values]
    rows = {agent: min(own.values()) for agent, own in bids.items() if own}
    return Reading(table, "long", why, source_of([roles.agent]), used, houses, answers, rows, True)


def _roles(table: Table, forced: bool) -> _Roles | None:
    """The columns of agents, houses and values, if the headings or the repeats show them."""
    usable = [c for c in table.columns if c.counts and not _is_aside(c)]
    if (agent := _agent_column(table, usable)) is None:
        return None
    others = [column for column in table.chosen or usable if column is not agent]
    candidates = [column for column in others if _could_name_houses(column, agent)]
    if not candidates:
        return None
    house = max(candidates, key=partial(_house_evidence, table, agent))
    rest = [column for column in others if column is not house]
    values = rest if table.chosen else _value_columns(rest, agent, house)
    headed = _names_agents(agent), _names_houses(house), any(map(_is_headed_as_value, values))
    if not forced:
        few_will_do = (
            (headed[2] or bool(table.options.prefs))
            and len(rest) == 1
            and not (house.is_numeric or table.is_form)
        )
        repeats = (few_will_do or _repeats(agent)) and _pairs_differ(agent, house)
        if not (repeats or (all(headed) and (len(rest) == 1 or not agent.is_distinct))):
            return None
        if not all(headed) and _could_be_wide(table, agent, house, rest, values):
            return None
    if not any(headed[:2]) and table.options.agent_column is None and len(values) == 1:
        ranks_turned = _ranks_within(house, values[0]) and not _ranks_within(agent, values[0])
        if ranks_turned or house.values & table.listed < agent.values & table.listed:
            agent, house = house, agent
        table.notes.append(
            f"{quoted(agent.name)} is read as the agents, and {quoted(house.name)} as the houses. "
            "--agent-column overrides that."
        )
    elif table.options.agent_column is None and len(values) == 1:
        _check_who_ranks(agent, house, values[0])
    return _Roles(agent, house, values)


def _check_who_ranks(agent: Column, house: Column, value: Column) -> None:
    """Schools may rank students, whatever the headings suggest."""
    if not value.says(words.RANKS) or not _ranks_within(house, value):
        return
    if not _ranks_within(agent, value, strict=False):
        raise unclear(
            f"cannot tell who ranks whom: the ranks count up for each {quoted(house.name)}",
            *(Way("these are the agents", ["--agent-column", c.name]) for c in (house, agent)),
        )


def _is_aside(column: Column) -> bool:
    return column.is_timestamp or (column.says(words.REMARK) and not column.holds(Kind.EMAIL))


def _agent_column(table: Table, usable: Sequence[Column]) -> Column | None:
    if table.options.agent_column is not None:
        return next(iter(find_columns(table.columns, [table.options.agent_column])), None)
    free = [column for column in usable if column not in table.chosen]
    if named := [column for column in free if _names_agents(column)]:
        return next(filter(_repeats, named), named[0])
    if table.options.prefs != "long" and free and _is_headed_as_value(free[0]):
        return None  # the corner of a matrix
    plain = [c for c in free if not _names_houses(c) and not _is_headed_as_value(c)]
    if len(plain) > 1 and plain[0].is_distinct and plain[0].is_numeric and len(usable) > 3:
        return plain[1]  # after the rows' own numbers
    return next(iter(plain), None)


def _names_agents(column: Column) -> bool:
    if column.says(words.HOUSE) or column.says(words.SOMEONE_ELSE):
        return False
    return column.says(words.AGENT) or column.says(words.NAME) or column.holds(Kind.EMAIL)


def _names_houses(column: Column) -> bool:
    """Whether it is headed "Project" or "Paper ID". "Project 7" and "Lab B" are houses."""
    parts = words.folded(column.heading).split()
    about = (words.HOUSE, words.IDENTIFIER, words.NAME, _TITLE)
    return column.says(words.HOUSE) and all(any(w.within(p) for w in about) for p in parts)


def _is_headed_as_value(column: Column) -> bool:
    return any(map(column.says, _VALUE)) and not column.says(words.HOUSE)


def _could_name_houses(column: Column, agent: Column) -> bool:
    judges = len(column.counts) <= _MOST_WORDS and any(map(is_verdict, column.counts))
    ranks = column.is_numeric and (column.says(words.RANKS) or column.says(words.SCORES))
    return _names_houses(column) or not (judges or ranks or _follows(column, agent))


def _house_evidence(table: Table, agent: Column, column: Column) -> tuple[bool, ...]:
    return (
        not column.values.isdisjoint(table.listed) and not _is_headed_as_value(column),
        _names_houses(column),
        _pairs_differ(agent, column),
        not column.is_numeric,
        not _is_headed_as_value(column),
    )


def _value_columns(rest: Sequence[Column], agent: Column, house: Column) -> list[Column]:
    """The columns that judge: those headed so, or else those that vary with agent and house."""
    able = [c for c in rest if c.is_numeric or len(c.counts) <= _MOST_WORDS]
    if headed := [column for column in able if _is_headed_as_value(column)]:
        return [column for column in headed if not _follows(column, agent)] or headed
    able = [c for c in able if not any(map(c.says, (words.ATTRIBUTE, words.HOUSE, words.NAME)))]
    varying = [c for c in able if not _follows(c, agent) and not _follows(c, house)]
    if len(rest) == 1 and able and (able[0].is_numeric or any(map(is_verdict, able[0].counts))):
        return able
    return varying


def _could_be_wide(
    table: Table, agent: Column, house: Column, rest: Sequence[Column], values: Sequence[Column]
) -> bool:
    """Whether the repeated names are more likely second answers in a table of another layout."""
    if house.index == 0 and house.is_distinct and not _names_houses(house):
        return True
    if len(values) > 1 and not _is_headed_as_value(values[0]):
        return True
    if _names_houses(house) and values:
        return agent.is_numeric and not _names_agents(agent) and len(rest) > 1
    if not values:
        lists = any(mark in cell for cell in house.counts for mark in ";,>")
        return lists or table.is_form or not all(_follows(c, agent) for c in rest)
    if house.is_numeric:
        seldom = 2 * len(agent.counts) > len(agent.cells)
        return len(rest) > 1 or (seldom and not _is_headed_as_value(values[0]))
    return any(column.values & house.values for column in rest)


def _repeats(column: Column) -> bool:
    """Whether a third of the rows, or more, name again someone named above."""
    return 3 * len(column.counts) <= 2 * len(column.cells)


def _pairs_differ(agent: Column, house: Column) -> bool:
    pairs = set(zip(_filled_down(agent), house.cells, strict=True))
    return 10 * len(pairs) >= 7 * len(agent.cells) and len(pairs) > len(agent.counts)


def _follows(column: Column, key: Column) -> bool:
    """Whether a column only describes the agent, or the house, in `key`."""
    pairs = set(zip(key.cells, column.cells, strict=True))
    return len(pairs) == len(set(key.cells)) < len(key.cells)


def _ranks_within(key: Column, value: Column, strict: bool = True) -> bool:
    groups: dict[str, list[float]] = {}
    for name, cell in zip(_filled_down(key), value.cells, strict=True):
        groups.setdefault(name, []).append(rough_number(cell))
    return value.is_numeric and all(is_ranking(group, strict) for group in groups.values())


def _filled_down(agent: Column) -> Sequence[str]:
    """The agent of each row, where a name is written once above the rest of its rows."""
    if agent.is_full or max(agent.counts.values(), default=0) > 1:
        return agent.cells
    names = [""]
    for cell in agent.cells:
        names.append(cell if cell.strip() else names[-1])
    return names[1:]


def _is_data(table: Table, roles: _Roles) -> bool:
    """Whether the first row is a bid like the others."""
    first = table.header.cells
    return (
        first[roles.agent.index] in roles.agent.counts
        or first[roles.house.index] in roles.house.counts
        or any(kind_of(first[column.index]) is Kind.NUMBER for column in roles.values)
    )


def _bids(table: Table, roles: _Roles) -> tuple[Bids, list[str]]:
    spelling: dict[str, str] = {}
    name = cache(tidy)
    house_of = cache(lambda c: "" if table.is_filler(c) else spelling.setdefault(loose(c), tidy(c)))
    bids: Bids = {}
    repeated: dict[tuple[str, str], list[int]] = {}
    for k, cells in enumerate(zip(_filled_down(roles.agent), roles.house.cells, strict=True)):
        agent, house = name(cells[0]), house_of(cells[1])
        if not agent:
            raise InputError(
                "the cell should name the agent, but is empty", table.place(k, roles.agent)
            )
        own = bids.setdefault(agent, {})
        if not house:
            if any(not table.is_filler(column.cells[k]) for column in roles.values):
                raise InputError("the cell should name the house", table.place(k, roles.house))
        elif own.setdefault(house, k) != k:
            repeated.setdefault((agent, house), [own[house]]).append(k)
    check_pairs(len(bids), len(spelling))
    if repeated:
        order = SendingOrder(table)
        for (agent, house), rows in repeated.items():
            if any(len({loose(column.cells[k]) for k in rows}) > 1 for column in roles.values):
                who = f"agent {quoted(agent)} with house {quoted(house)}"
                bids[agent][house] = order.counting(rows, who)
        table.notes.append("where an agent has several rows for one house, only one counts")
    return bids, in_natural_order(spelling.values())


def _judged(
    table: Table, value: Column, bids: Bids, houses: Sequence[str]
) -> tuple[dict[str, Answer], str]:
    def rows() -> list[list[str]]:
        return [[value.cells[k] for k in own.values()] for own in bids.values()]

    cells = dict.fromkeys(cell for row in rows() for cell in row)
    if any(len(own) < len(houses) for own in bids.values()):
        cells[""] = None
    judged = Judgements(
        table, cells, rows, lambda c: table.place(value.cells.index(c), value), False
    )
    levels = levels_of(judged, _said(table, value, rows()))
    # Houses with no row tie last by themselves, unless some cell ranks as low as they do.
    spell_out = any(level >= levels.of_empty for c, level in levels.of_cell.items() if c.strip())
    answers = {}
    for agent, own in bids.items():
        named = houses if spell_out else own
        answers[agent] = levels.answer(
            named, (value.cells[own[h]] if h in own else "" for h in named)
        )
    return answers, f"and {quoted(value.name)} holds {levels.kind}: {levels.why}"


def _said(table: Table, value: Column, rows: Sequence[Sequence[str]]) -> tuple[str, str] | None:
    if kind := said_by(value.heading):
        return kind, "its heading says so"
    rankings = value.is_numeric and all(is_ranking(map(rough_number, row)) for row in rows)
    counts_up = rankings and any(rough_number(cell) > 1 for cell in value.counts)
    if counts_up and (value.says(words.CHOICE) or value.says(words.ORDER)):
        return "ranks", "each agent's numbers count up from 1"
    if value.says(words.WEIGHT) and not rankings:
        return "scores", "its heading says so"
    titles = " ".join(cell for row in table.titles for cell in row.cells)
    if kind := said_by(titles) or said_by(table.grid.label):
        table.notes.append(f"read as {kind}, as its name says. --prefs overrides that.")
        return kind, "the title or the file's name says so"
    if counts_up and table.options.prefs == "long":
        table.notes.append("read as ranks, with 1 the best. --prefs scores overrides that.")
        return "ranks", "each agent's numbers count up from 1"
    return None


def _unjudged(table: Table, bids: Bids) -> tuple[dict[str, Answer], str]:
    if table.options.prefs in ("choices", "ranks"):
        return {i: Answer([[house] for house in own]) for i, own in bids.items()}, "best first"
    if table.options.prefs is None:
        raise unclear(
            "each agent has several rows, but no column ranks them",
            Way("its rows are in order, best first", ["--prefs", "choices"]),
            Way("it likes those houses equally", ["--prefs", "long"]),
        )
    return {i: Answer([list(own)]) for i, own in bids.items()}, "which are liked equally"
