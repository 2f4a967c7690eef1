"""A row for each agent and house, with the rank, score or bid in a third column."""

from collections.abc import Iterable, Sequence
from functools import cache, partial
from typing import NamedTuple

from fttc_exact.errors import InputError, quoted
from fttc_exact.formats import vocabulary as words
from fttc_exact.formats.cells import Kind, is_ranking, kind_of, rough_number
from fttc_exact.formats.columns import Column, are_rankings, find_columns
from fttc_exact.formats.guesses.clues import Clues, doubt_among
from fttc_exact.formats.guesses.frames import without_headings
from fttc_exact.formats.guesses.values import (
    MOST_WORDS,
    Rows,
    Said,
    said_around,
    said_by,
    settle_values,
)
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


def guess(clues: Clues) -> Job | None:
    """Agents that stand in several rows, each time beside another house."""
    forced = clues.options.prefs == "long"
    if (roles := _roles(clues)) is None and forced:
        raise InputError("expected a column of agents, one of houses, and one of ranks or bids")
    if roles is None or (roles.values and clues.options.prefs == "choices"):
        return None
    if _is_data(clues, roles):
        clues = without_headings(clues)
    agent, house, *values = (clues.table.columns[c.index] for c in (*roles[:2], *roles.values))
    if len(values) > 1:
        raise doubt_among(
            "several columns could hold the ranks or bids", ([house, c] for c in values)
        )
    notes: list[str] = []
    if values and clues.options.agent_column is None:
        agent, house, notes = _who_ranks(clues, agent, house, values[0])
    holding = {column: PlannedColumn(column.heading, Role.VALUE) for column in values}
    holding[house] = PlannedColumn(house.heading, Role.HOUSE)
    why = f"each row has one agent and one house, under {quoted(house.name)},"
    if not values:
        order = _order_of_rows(clues)
        return clues.job(Layout.LONG, [agent], holding, f"{why} {order}", order)
    job = clues.job(Layout.LONG, [agent], holding, f"{why} and {quoted(values[0].name)} holds")
    job.notes += notes
    _settle(clues, job, agent, house, values[0])
    return job


def is_surely_long(clues: Clues) -> bool:
    """Whether it has a row for each bid, and its houses could not be somebody's ranks."""
    if (roles := _roles(clues)) is None:
        return False
    return _names_houses(roles.house) or not (roles.house.is_numeric and roles.values)


def _roles(clues: Clues) -> _Roles | None:
    """The columns of agents, houses and values, if the headings or the repeats show them."""
    forced = clues.options.prefs == "long"
    if len(clues.columns) > _WIDEST and not forced:
        return None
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
    has_value = any(map(_is_headed_as_value, values))
    is_headed = has_value and _names_agents(agent) and _names_houses(house)
    is_plain = len(rest) == 1 and not (house.is_numeric or clues.is_form)
    few_will_do = is_plain and (has_value or clues.options.prefs)
    repeats = (few_will_do or _repeats(agent)) and _pairs_differ(agent, house)
    if is_headed:
        is_long = repeats or len(rest) == 1 or not agent.is_distinct
    else:
        is_long = repeats and not _could_be_wide(clues, agent, house, rest, values)
    return _Roles(agent, house, values) if forced or is_long else None


def _who_ranks(
    clues: Clues, agent: Column, house: Column, value: Column
) -> tuple[Column, Column, list[str]]:
    """The agents and the houses, with any note. Schools may rank students."""
    if _names_agents(agent) or _names_houses(house):
        if (
            value.says(words.RANKS)
            and _ranks_within(house, value)
            and not _ranks_within(agent, value, strict=False)
        ):
            raise unclear(
                f"cannot tell who ranks whom: the ranks count up for each {quoted(house.name)}",
                *(Way("these are the agents", agent_column=c.name) for c in (house, agent)),
            )
        return agent, house, []
    ranks_turned = _ranks_within(house, value) and not _ranks_within(agent, value)
    if ranks_turned or house.values & clues.listed < agent.values & clues.listed:
        agent, house = house, agent
    roles = f"{quoted(agent.name)} is read as the agents, and {quoted(house.name)} as the houses"
    return agent, house, [f"{roles}. --agent-column overrides that."]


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
    names = column.says(words.AGENT, words.NAME) or column.holds(Kind.EMAIL)
    return names and not column.says(words.HOUSE, words.SOMEONE_ELSE)


def _names_houses(column: Column) -> bool:
    """Whether it is headed "Project" or "Paper ID". "Project 7" and "Lab B" are houses."""
    about = (words.HOUSE, words.IDENTIFIER, words.NAME, _TITLE)
    return column.says(words.HOUSE) and words.made_of(column.heading, *about)


def _is_headed_as_value(column: Column) -> bool:
    return column.says(*_VALUE) and not column.says(words.HOUSE)


def _could_name_houses(column: Column, agent: Column) -> bool:
    judges = len(column.counts) <= MOST_WORDS and column.has_verdict
    ranks = column.is_numeric and column.says(words.RANKS, words.SCORES)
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
    able = [c for c in able if not c.says(words.ATTRIBUTE, words.HOUSE, words.NAME)]
    if len(rest) == 1 and able and (able[0].is_numeric or able[0].has_verdict):
        return able
    return [c for c in able if not _follows(c, agent) and not _follows(c, house)]


def _could_be_wide(
    clues: Clues, agent: Column, house: Column, rest: Sequence[Column], values: Sequence[Column]
) -> bool:
    """Whether the repeated names are more likely second answers in a table of another layout."""
    is_counted = agent.is_numeric and not _names_agents(agent)
    if house.index == 0 and house.is_distinct and (is_counted or not _names_houses(house)):
        return True
    if len(values) > 1 and not _is_headed_as_value(values[0]):
        return True
    if _names_houses(house) and values:
        return is_counted and len(rest) > 1
    if not values:
        lists = any(mark in cell for cell in house.counts for mark in ";,>")
        are_ranks = house.is_numeric and is_counted and any(c.is_numeric for c in rest)
        return lists or are_ranks or clues.is_form or not all(_follows(c, agent) for c in rest)
    if house.is_numeric:
        if not _is_headed_as_value(values[0]) and are_rankings([house, *rest]):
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


def _cells_by(key: Column, value: Column) -> Iterable[list[str]]:
    """The values in the rows of each agent, or of each house."""
    groups: dict[str, list[str]] = {}
    for name, cell in zip(filled_down(key.cells), value.cells, strict=True):
        groups.setdefault(name, []).append(cell)
    return groups.values()


def _ranks_within(key: Column, value: Column, strict: bool = True) -> bool:
    groups = (map(rough_number, cells) for cells in _cells_by(key, value))
    return value.is_numeric and all(is_ranking(group, strict) for group in groups)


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


def _settle(clues: Clues, job: Job, agent: Column, house: Column, value: Column) -> None:
    """Complete the plan with its fillers and the kind of its values."""

    @cache
    def rows() -> list[list[str]]:
        houses = len(house.values)
        return [own + [""] * (len(own) < houses) for own in _cells_by(agent, value)]

    bids = zip(house.cells, value.cells, strict=True)
    odd = {cell for cell in house.counts if cell.isalpha() and job.is_filler(cell)}
    if odd and not clues.options.filler and any(h in odd and not job.is_filler(v) for h, v in bids):
        # A house that has a rank is one, though it be called "NA".
        cells = {*house.counts, *value.counts} - odd
        job.plan = job.plan._replace(
            fillers=tuple(sorted(set(map(tidy, filter(job.is_filler, cells)))))
        )
    settle_values(clues, job, _said(clues, job, value, rows), rows)


def _said(clues: Clues, job: Job, value: Column, rows: Rows) -> Said | None:
    if kind := said_by(value.heading):
        return kind, "its heading says so"
    rankings = value.is_numeric and all(is_ranking(map(rough_number, row)) for row in rows())
    counts_up = rankings and any(rough_number(cell) > 1 for cell in value.counts)
    by_count = "ranks", "each agent's numbers count up from 1"
    if counts_up and value.says(words.CHOICE, words.ORDER):
        return by_count
    if value.says(words.WEIGHT) and not rankings:
        return "scores", "its heading says so"
    if (said := said_around(clues)) or not counts_up or clues.options.prefs != "long":
        return said
    job.notes.append("read as ranks, with 1 the best. --prefs scores overrides that.")
    return by_count


def _order_of_rows(clues: Clues) -> Values:
    if clues.options.prefs is None:
        raise unclear(
            "each agent has several rows, but no column ranks them",
            Way("its rows are in order, best first", prefs="choices"),
            Way("it likes those houses equally", prefs="long"),
        )
    return Values.IN_ORDER if clues.options.prefs in ("choices", "ranks") else Values.EQUAL
