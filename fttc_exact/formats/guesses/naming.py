"""Guesses which column names the agents, if any does."""

from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise

from fttc_exact.errors import quoted
from fttc_exact.formats import vocabulary as words
from fttc_exact.formats.cells import Kind, is_verdict, rough_number
from fttc_exact.formats.columns import Column, are_rankings, find_columns, rows_of, values_in
from fttc_exact.formats.guesses.clues import Clues, is_unique_kind
from fttc_exact.formats.names import loose
from fttc_exact.formats.plans.agents import names_in
from fttc_exact.formats.plans.plan import Layout, PlannedColumn, Values
from fttc_exact.formats.plans.reading import Job

_ROLL = words.Words("matri*")
_ENOUGH_ROWS = 5


def naming_columns(clues: Clues, taken: Collection[Column] = ()) -> list[Column]:
    """The column that names the agents: two for a name in parts, none in an anonymous form."""
    if clues.options.agent_column is not None:
        return find_columns(clues.table.columns, [clues.options.agent_column])
    taken = {*taken, *clues.chosen}
    free = [c for c in clues.columns if c not in taken and c.counts and not c.is_timestamp]
    corner = clues.columns[0]
    is_unfilled = corner.heading and not corner.counts and corner not in taken
    if is_unfilled and not clues.is_form and not any(map(_is_headed_as_names, free)):
        return [corner]  # so that the names are missed
    if not free:
        return []
    first = free[0]
    if not clues.is_form and _holds_a_preference(clues, first, free[1:]) and not taken:
        return []
    named = [c for c in free if _is_headed_as_names(c) and _could_name(c, free, clues)]
    personal = [c for c in named if not _counts_responses(c, clues)]
    if personal:
        leading = None if clues.is_form else first
        best = min(personal, key=lambda c: (not c.is_full, c is not leading and _is_makeshift(c)))
        whole = _with_other_part(best, free)
        if best.is_full or not clues.is_form:
            return whole
    texts = [c for c in free if c.is_distinct and c.holds(Kind.TEXT, Kind.EMAIL)]
    mails = [c for c in free if c.is_full and c.holds(Kind.EMAIL)]
    if clues.is_form:
        short = [c for c in free if _looks_like_names(c)]
        rolls = [c for c in free if c.is_distinct and c.says(_ROLL)]
        short = short if short and short[0].is_distinct else rolls or short
        return (mails or personal or short or named)[:1] or _first_if_distinct(first)
    if first.is_numeric and first.heading and not _labels_the_table(first) and len(clues.rows) > 1:
        only_text = len([c for c in free if not c.is_numeric]) == 1
        if only_text and texts and not texts[0].says(words.REMARK):
            return texts[:1]
    if first.says(words.ATTRIBUTE) and not first.is_distinct and texts:
        return texts[:1]
    return [first]


def agents_job(
    clues: Clues,
    layout: Layout,
    naming: Sequence[Column],
    holding: Mapping[Column, PlannedColumn],
    why: str,
    values: Values = Values.RANKS,
) -> Job:
    """The plan with a row for each agent. Addresses or numbers name them, if two have one name."""
    by_name = naming and clues.options.agent_column is None and not is_unique_kind(naming[0])
    for column in clues.columns if by_name else ():
        is_number = column.says(words.IDENTIFIER) and _is_headed_as_names(column)
        personal = column.holds(Kind.EMAIL) or (is_number and not _counts_responses(column, clues))
        if personal and column.is_full and (name := _namesake(naming, column)):
            job = clues.job(layout, [column], holding, why, values)
            job.notes.append(
                f"two people are called {quoted(name)}, so {quoted(column.name)} names the agents"
            )
            return job
    return clues.job(layout, naming, holding, why, values)


def _namesake(naming: Sequence[Column], personal: Column) -> str | None:
    first: dict[str, str] = {}
    for name, cell in zip(names_in(naming), personal.cells, strict=True):
        other = first.setdefault(name.casefold(), cell)
        if name and other != cell and loose(other) != loose(cell):
            return name
    return None


def may_have_no_names(clues: Clues) -> bool:
    """Whether what is taken for names repeats, has gaps, or is numbers under any other heading."""
    if clues.options.agent_column is not None or not (naming := naming_columns(clues)):
        return False
    names = names_in(naming)
    if clues.is_form and all(names):  # its repeats are second answers
        return False
    is_doubtful = naming[0].is_numeric and not _is_headed_as_names(naming[0])
    return len(set(names) - {""}) < len(names) or (is_doubtful and not _labels_the_table(naming[0]))


def _holds_a_preference(clues: Clues, first: Column, rest: Sequence[Column]) -> bool:
    """Whether the first column is like the others: a house's ranks, or the first choices."""
    if not rest:
        return True
    if clues.lists(first.heading) and not _is_headed_as_names(first):
        return first.is_numeric and not _labels_the_table(first)
    is_headless = not clues.table.frame.heading_rows
    if not is_headless and (_labels_the_table(first) or _is_headed_as_names(first)):
        return False
    are_numbers = first.is_numeric and all(column.is_numeric for column in rest if column.counts)
    if are_numbers and clues.options.prefs != "choices":
        # Each row is a ranking with its first number, and some row is none without it.
        may_rank = clues.options.prefs != "scores" and len(clues.rows) > 1
        is_rank = may_rank and are_rankings([first, *rest], strict=True) and not are_rankings(rest)
        return is_rank or (is_headless and not _numbers_agents(first))
    if not is_headless:
        return False
    others = values_in(rest)
    if all(map(is_verdict, first.values)) and all(map(is_verdict, others)):
        return True
    rows = rows_of([first, *rest])
    is_chosen = 2 * len(first.values & others) >= len(first.values)
    names_all = first.is_distinct and first.values >= others  # people who choose each other
    if first.is_distinct and first.is_numeric:
        names_all = clues.options.headings is None or _numbers_agents(first)
    return is_chosen and not names_all and not any(own in more for own, *more in rows)


def _numbers_agents(first: Column) -> bool:
    """Whether numbers count the rows, or are too long for a rank or a score."""
    numbers = list(map(rough_number, first.cells))
    steps = {b - a for a, b in pairwise(numbers)}
    counts = steps == {1} or (len(numbers) >= _ENOUGH_ROWS and min(steps) > 0)
    return first.is_distinct and (counts or min(numbers) > 100)


def _is_headed_as_names(column: Column) -> bool:
    if column.says(words.SOMEONE_ELSE) or (column.index and column.says(words.HOUSE)):
        return False
    is_number = column.says(words.IDENTIFIER) and column.says(words.AGENT, words.RESPONSE)
    if column.says(words.NAME) or is_number:
        return True
    if words.folded(column.heading) in ("id", "uid", "netid", "roll no", "roll number"):
        return True
    brief = len(column.heading.split()) <= 3
    return brief and column.says(words.AGENT) and not column.says(words.ATTRIBUTE)


def _is_makeshift(column: Column) -> bool:
    """Whether it holds addresses, or may only describe the agents, as "User language" does."""
    plain = words.AGENT.are(column.heading) or column.says(words.NAME, words.IDENTIFIER)
    return column.holds(Kind.EMAIL) or not (plain or column.is_distinct)


def _could_name(column: Column, free: Sequence[Column], clues: Clues) -> bool:
    """Whether the cells bear the heading out: a house may be called Reviewer."""
    first = free[0]
    if column is first and not clues.is_form:
        return True
    whole = _with_other_part(column, free)
    names = set(names_in(whole)) if whole[1:] else column.counts
    if 2 * len(names) < len(column.cells) or column.is_verdicts:
        return False
    if not column.is_numeric or clues.is_form:
        return True
    if clues.numbers_rows(first):
        is_headed = column.says(words.IDENTIFIER) or words.AGENT.are(column.heading)
        return is_headed and _numbers_agents(column)
    is_agent = words.AGENT.are(column.heading) and not first.is_distinct
    plainly = column.is_distinct and (column.says(words.IDENTIFIER) or is_agent)
    return plainly and first.is_numeric and not _labels_the_table(first)


def _labels_the_table(corner: Column) -> bool:
    return not corner.heading or corner.says(words.RANKS, words.SCORES)


def _counts_responses(column: Column, clues: Clues) -> bool:
    """Whether a form made the column up, as it does with a number before the times."""
    if not clues.is_form:
        return False
    before_times = any(c.is_timestamp and c.index > column.index for c in clues.columns)
    own_number = words.folded(column.heading) == "id" and column.is_numeric and before_times
    return own_number or (column.says(words.RESPONSE) and column.says(words.IDENTIFIER))


def _with_other_part(name: Column, free: Sequence[Column]) -> list[Column]:
    """A given name and a family name side by side make one name."""
    for a, b in pairwise(free):
        given = [c.says(words.GIVEN_NAME) for c in (a, b)]
        family = [c.says(words.FAMILY_NAME) or words.folded(c.heading) == "name" for c in (a, b)]
        if name in (a, b) and ((given[0] and family[1]) or (given[1] and family[0])):
            return [a, b]
    return [name]


def _looks_like_names(column: Column) -> bool:
    return (
        column.is_full
        and column.holds(Kind.TEXT)
        and 3 * len(column.counts) >= 2 * len(column.cells)
        and not column.says(words.REMARK, words.ATTRIBUTE, words.CHOICE, words.RANKS)
        and (column.is_distinct or not column.says(words.MAYBE_ATTRIBUTE))
        and not any(len(cell.split()) > 6 or ";" in cell for cell in column.counts)
        and not column.is_verdicts
    )


def _first_if_distinct(first: Column) -> list[Column]:
    numbered = first.is_numeric and all(len(cell) > 3 for cell in first.counts)
    is_corner = words.RANKS.are(first.heading) or words.SCORES.are(first.heading)
    is_corner &= first.index == 1 and first.heading.islower()  # a quiz has a column "Score"
    return [first] if first.is_distinct and (numbered or is_corner) else []
