"""A row for each agent and house, with the rank, score or bid in a third column."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

from fttc_exact.errors import InputError, quoted
from fttc_exact.formats import vocabulary as words
from fttc_exact.formats.cells import Kind, is_ranking, is_verdict, kind_of, rough_number
from fttc_exact.formats.columns import Column, find_columns, joined, sample_rows
from fttc_exact.formats.guesses.clues import Clues, Proposal
from fttc_exact.formats.guesses.frames import without_headings
from fttc_exact.formats.guesses.values import BY_NAME, MOST_WORDS, Rows, Said, said_by, with_values
from fttc_exact.formats.names import tidy
from fttc_exact.formats.options import Way, unclear
from fttc_exact.formats.plans.judged_houses import filled_down
from fttc_exact.formats.plans.plan import Layout, PlannedColumn, Role, Values
from fttc_exact.formats.plans.reading import Job

_VALUE = (words.RANKS, words.SCORES, words.CHOICE, words.ORDER, words.WEIGHT)
_TITLE = words.Words("title titel titre")
_WIDEST = 30


class _Roles(NamedTuple):
    agent: Column
    house: Column
    values: list[Column]


def guess(clues: Clues) -> Proposal | None:
    """Agents that stand in several rows, each time beside another house."""
    forced = clues.options.prefs == "long"
    if len(clues.columns) > _WIDEST and not forced:
        return None
    roles = _roles(clues, forced)
    if roles is None:
        if forced:
            raise InputError("expected a column of agents, one of houses, and one of ranks or bids")
        return None
    if roles.values and clues.options.prefs == "choices":
        return None
    if _is_data(clues, roles):
        clues = without_headings(clues)
        columns = clues.table.columns
        values = [columns[column.index] for column in roles.values]
        roles = _Roles(columns[roles.agent.index], columns[roles.house.index], values)
    if len(roles.values) > 1:
        ways = (Way("that one", columns=joined([roles.house, c])) for c in roles.values[:6])
        raise unclear("several columns could hold the ranks or bids", *ways)
    holding = {column: PlannedColumn(column.heading, Role.VALUE) for column in roles.values}
    holding[roles.house] = PlannedColumn(roles.house.heading, Role.HOUSE)
    if roles.values:
        job, why = _judged(
            clues, roles, clues.job(Layout.LONG, [roles.agent], holding, Values.RANKS)
        )
    else:
        why = order = _order_of_rows(clues)
        job = clues.job(Layout.LONG, [roles.agent], holding, order)
    why = f"each row has one agent and one house, under {quoted(roles.house.name)}, {why}"
    return clues.proposal(job, why)


def is_surely_long(clues: Clues) -> bool:
    """Whether it has a row for each bid, and its houses could not be somebody's ranks."""
    try:
        roles = _roles(clues.afresh(), clues.options.prefs == "long")
    except InputError:
        return True
    if roles is None:
        return False
    return _names_houses(roles.house) or not (roles.house.is_numeric and roles.values)


def _roles(clues: Clues, forced: bool) -> _Roles | None:
    """The columns of agents, houses and values, if the headings or the repeats show them."""
    usable = [c for c in clues.columns if c.counts and not _is_aside(c)]
    if (agent := _agent_column(clues, usable)) is None:
        return None
    others = [column for column in clues.chosen or usable if column is not agent]
    candidates = [column for column in others if _could_name_houses(column, agent)]
    if not candidates:
        return None
    house = max(candidates, key=partial(_house_evidence, clues, agent))
    rest = [column for column in others if column is not house]
    values = rest if clues.chosen else _value_columns(rest, agent, house)
    headed = _names_agents(agent), _names_houses(house), any(map(_is_headed_as_value, values))
    if not forced:
        few_will_do = (
            (headed[2] or bool(clues.options.prefs))
            and len(rest) == 1
            and not (house.is_numeric or clues.is_form)
        )
        repeats = (few_will_do or _repeats(agent)) and _pairs_differ(agent, house)
        if not (repeats or (all(headed) and (len(rest) == 1 or not agent.is_distinct))):
            return None
        if not all(headed) and _could_be_wide(clues, agent, house, rest, values):
            return None
    if not any(headed[:2]) and clues.options.agent_column is None and len(values) == 1:
        ranks_turned = _ranks_within(house, values[0]) and not _ranks_within(agent, values[0])
        if ranks_turned or house.values & clues.listed < agent.values & clues.listed:
            agent, house = house, agent
        clues.notes.append(
            f"{quoted(agent.name)} is read as the agents, and {quoted(house.name)} as the houses. "
            "--agent-column overrides that."
        )
    elif clues.options.agent_column is None and len(values) == 1:
        _check_who_ranks(agent, house, values[0])
    return _Roles(agent, house, values)


def _check_who_ranks(agent: Column, house: Column, value: Column) -> None:
    """Schools may rank students, whatever the headings suggest."""
    if not value.says(words.RANKS) or not _ranks_within(house, value):
        return
    if not _ranks_within(agent, value, strict=False):
        raise unclear(
            f"cannot tell who ranks whom: the ranks count up for each {quoted(house.name)}",
            *(Way("these are the agents", agent_column=c.name) for c in (house, agent)),
        )


def _is_aside(column: Column) -> bool:
    return column.is_timestamp or (column.says(words.REMARK) and not column.holds(Kind.EMAIL))


def _agent_column(clues: Clues, usable: Sequence[Column]) -> Column | None:
    if clues.options.agent_column is not None:
        return next(iter(find_columns(clues.columns, [clues.options.agent_column])), None)
    free = [column for column in usable if column not in clues.chosen]
    if named := [column for column in free if _names_agents(column)]:
        return next(filter(_repeats, named), named[0])
    if clues.options.prefs != "long" and free and _is_headed_as_value(free[0]):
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
    judges = len(column.counts) <= MOST_WORDS and any(map(is_verdict, column.counts))
    ranks = column.is_numeric and (column.says(words.RANKS) or column.says(words.SCORES))
    return _names_houses(column) or not (judges or ranks or _follows(column, agent))


def _house_evidence(clues: Clues, agent: Column, column: Column) -> tuple[bool, ...]:
    return (
        not column.values.isdisjoint(clues.listed) and not _is_headed_as_value(column),
        _names_houses(column),
        _pairs_differ(agent, column),
        not column.is_numeric,
        not _is_headed_as_value(column),
    )


def _value_columns(rest: Sequence[Column], agent: Column, house: Column) -> list[Column]:
    """The columns that judge: those headed so, or else those that vary with agent and house."""
    able = [c for c in rest if c.is_numeric or len(c.counts) <= MOST_WORDS]
    if headed := [column for column in able if _is_headed_as_value(column)]:
        return [column for column in headed if not _follows(column, agent)] or headed
    able = [c for c in able if not any(map(c.says, (words.ATTRIBUTE, words.HOUSE, words.NAME)))]
    varying = [c for c in able if not _follows(c, agent) and not _follows(c, house)]
    if len(rest) == 1 and able and (able[0].is_numeric or any(map(is_verdict, able[0].counts))):
        return able
    return varying


def _could_be_wide(
    clues: Clues, agent: Column, house: Column, rest: Sequence[Column], values: Sequence[Column]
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
        return lists or clues.is_form or not all(_follows(c, agent) for c in rest)
    if house.is_numeric:
        if not _is_headed_as_value(values[0]) and all(map(is_ranking, sample_rows([house, *rest]))):
            return True  # two houses' ranks, beside a group
        seldom = 2 * len(agent.counts) > len(agent.cells)
        return len(rest) > 1 or (seldom and not _is_headed_as_value(values[0]))
    return any(column.values & house.values for column in rest)


def _repeats(column: Column) -> bool:
    """Whether a third of the rows, or more, name again someone named above."""
    return 3 * len(column.counts) <= 2 * len(column.cells)


def _pairs_differ(agent: Column, house: Column) -> bool:
    pairs = set(zip(filled_down(agent.cells), house.cells, strict=True))
    return 10 * len(pairs) >= 7 * len(agent.cells) and len(pairs) > len(agent.counts)


def _follows(column: Column, key: Column) -> bool:
    """Whether a column only describes the agent, or the house, in `key`."""
    pairs = set(zip(key.cells, column.cells, strict=True))
    return len(pairs) == len(set(key.cells)) < len(key.cells)


def _ranks_within(key: Column, value: Column, strict: bool = True) -> bool:
    groups: dict[str, list[float]] = {}
    for name, cell in zip(filled_down(key.cells), value.cells, strict=True):
        groups.setdefault(name, []).append(rough_number(cell))
    return value.is_numeric and all(is_ranking(group, strict) for group in groups.values())


def _is_data(clues: Clues, roles: _Roles) -> bool:
    """Whether the first row is a bid like the others."""
    if clues.options.headings or not clues.table.frame.heading_rows:
        return False
    first = clues.table.first.cells
    return (
        first[roles.agent.index] in roles.agent.counts
        or first[roles.house.index] in roles.house.counts
        or any(kind_of(first[column.index]) is Kind.NUMBER for column in roles.values)
    )


def _judged(clues: Clues, roles: _Roles, job: Job) -> tuple[Job, str]:
    (value,) = roles.values

    @cache
    def rows() -> list[list[str]]:
        cells: dict[str, list[str]] = {}
        for agent, cell in zip(filled_down(roles.agent.cells), value.cells, strict=True):
            cells.setdefault(agent, []).append(cell)
        houses = len(roles.house.values)
        return [own + [""] * (len(own) < houses) for own in cells.values()]

    bids = zip(roles.house.cells, value.cells, strict=True)
    odd = {cell for cell in roles.house.counts if cell.isalpha() and job.is_filler(cell)}
    if odd and not clues.options.filler and any(h in odd and not job.is_filler(v) for h, v in bids):
        # A house that has a rank is one, though it be called "NA".
        cells = (cell for column in (roles.house, value) for cell in column.counts)
        fillers = {tidy(cell) for cell in cells if job.is_filler(cell) and cell not in odd}
        job = replace(job, plan=replace(job.plan, fillers=tuple(sorted(fillers))))
    job, why = with_values(clues, job, _said(clues, value, rows), rows)
    return job, f"and {quoted(value.name)} holds {why}"


def _said(clues: Clues, value: Column, rows: Rows) -> Said | None:
    if kind := said_by(value.heading):
        return kind, "its heading says so"
    rankings = value.is_numeric and all(is_ranking(map(rough_number, row)) for row in rows())
    counts_up = rankings and any(rough_number(cell) > 1 for cell in value.counts)
    if counts_up and (value.says(words.CHOICE) or value.says(words.ORDER)):
        return "ranks", "each agent's numbers count up from 1"
    if value.says(words.WEIGHT) and not rankings:
        return "scores", "its heading says so"
    if kind := said_by(clues.table.title):
        return kind, "the title says so"
    if kind := said_by(clues.table.grid.label):
        return kind, BY_NAME
    if counts_up and clues.options.prefs == "long":
        clues.notes.append("read as ranks, with 1 the best. --prefs scores overrides that.")
        return "ranks", "each agent's numbers count up from 1"
    return None


def _order_of_rows(clues: Clues) -> Values:
    if clues.options.prefs is None:
        raise unclear(
            "each agent has several rows, but no column ranks them",
            Way("its rows are in order, best first", prefs="choices"),
            Way("it likes those houses equally", prefs="long"),
        )
    return Values.IN_ORDER if clues.options.prefs in ("choices", "ranks") else Values.EQUAL
