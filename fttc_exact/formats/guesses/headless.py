"""Tables with no row of headings: the first row is an answer like the others."""

from itertools import pairwise

from fttc_exact.errors import InputError
from fttc_exact.formats import vocabulary as words
from fttc_exact.formats.cells import Kind, choice_number, is_verdict, kind_of, rough_number
from fttc_exact.formats.columns import Column
from fttc_exact.formats.guesses.clues import Clues
from fttc_exact.formats.guesses.fillers import propose_choices
from fttc_exact.formats.guesses.frames import SAMPLE_ROWS, names_in_cells, without_headings
from fttc_exact.formats.guesses.naming import naming_columns
from fttc_exact.formats.names import loose, shape_of
from fttc_exact.formats.options import Way, unclear
from fttc_exact.formats.plans.reading import Job

NO_HEADINGS = Way("the first row is an answer", headings=False)

_NAMES = (Kind.TEXT, Kind.MOMENT)
_ROLES = words.Words(
    """teams? groups? pairs? tutors? staff judges? referees? workers? doctors? nurses? drivers?
    family guests? interns? faculty lecturers? instructors? ta man men woman women customers?
    clients? kids? boys? girls? rows? gruppe groupe grupo mitarbeiter"""
)
_CORNER = (
    *(words.AGENT, words.NAME, words.IDENTIFIER, words.SOMEONE_ELSE, _ROLES),
    *(words.RANKS, words.SCORES, words.HOUSE, words.CHOICE),
)


def choices(clues: Clues) -> Job | None:
    """Choices with no headings: the first row names houses that other rows name too."""
    options = clues.options
    if options.prefs not in (None, "choices") or options.scale or options.headings:
        return None
    why = "--no-headings says that the first row is an answer"
    judging = [c.is_numeric or c.is_verdicts for c in clues.columns[1:] if c.counts]
    if clues.table.frame.heading_rows:
        if not _first_row_is_an_agent(clues):
            return None
        clues = without_headings(clues)
        why = "the first row names houses as the others do, so there are no headings"
    elif not options.prefs and 2 * sum(judging) > len(judging):
        return None
    naming = naming_columns(clues)
    block = [c for c in clues.columns if c not in naming and not c.holds(Kind.EMAIL)]
    if texts := [c for c in block if c.holds(*_NAMES) or "~" in "".join(c.counts)]:
        houses = clues.listed | names_in_cells(cell for column in texts for cell in column.counts)
        block = [c for c in block if c in texts or c.values & houses or not c.values]
    block = clues.chosen or [column for column in block if not column.is_timestamp]
    after_colon = {loose(cell.partition(": ")[2]) for c in naming[:1] for cell in c.cells}
    if "" not in after_colon and any(after_colon & column.values for column in block):
        cause = "each name runs on into its first choice. Write a comma in place of the colon"
        raise InputError(cause, clues.table.place(0))
    return propose_choices(clues, naming, block, why) if block else None


def plain_choices(clues: Clues) -> Job | None:
    """The same where the evidence outweighs houses that look like headings, as "Room 1" does."""
    cells = clues.table.first.cells[1:]
    may_be_a_list = len(cells) == 1 and any(mark in cells[0] for mark in ",;|/\n")
    if may_be_a_list or not clues.table.frame.heading_rows:
        return None
    top = names_in_cells(cells)
    recurring = top & _names_below(clues)
    if not recurring or 2 * len(recurring) < len(top):
        return None
    is_counted = any(choice_number(cell) is not None for cell in cells)
    if is_counted or clues.columns[-1].has_verdict:
        return None
    first = clues.columns[0]
    return choices(clues) if first.is_distinct or first.values & recurring else None


def first_row_fits_in(clues: Clues) -> bool:
    """Whether the headings are numbers or grades like those below, under no word of a corner."""
    table, corner = clues.table, clues.corner
    if clues.options.headings is not None or table.frame.heading_rows != 1 or clues.is_form:
        return False
    names = table.columns[0]
    is_labelled = words.any_within(corner, *_CORNER) and not _is_like(corner, names)
    if is_labelled or (not corner.strip() and names.is_distinct):
        return False
    headed = [c for c in table.columns[1:] if kind_of(c.heading) not in (Kind.EMPTY, Kind.FILLER)]
    numbers = [column for column in headed if column.is_numeric]
    if not headed:
        return corner.strip() != ""
    if not numbers:
        return all(is_verdict(column.heading) for column in headed)
    if any(kind_of(column.heading) not in (Kind.NUMBER, Kind.PLACE) for column in numbers):
        return False
    highest = max(rough_number(cell) for column in numbers for cell in column.counts)
    return max(rough_number(c.heading) for c in numbers) <= 2 * max(highest, len(table.columns))


def check_headings(clues: Clues, kind: str | None) -> list[str]:
    """Refuse headings of a matrix that are like an answer, or give a note if they only may be."""
    if not first_row_fits_in(clues):
        return []
    numbers = [rough_number(column.heading) for column in clues.table.columns[1:]]
    count_up = all(a < b and b == int(b) for a, b in pairwise(numbers))
    if not count_up or _is_like(clues.corner, clues.table.columns[0]):
        raise unclear(
            "cannot tell whether the first row names the houses",
            NO_HEADINGS.then(Way(f"of {kind}", prefs=kind)) if kind else NO_HEADINGS,
            Way("the first row has headings", headings=True),
            place=clues.at_headings,
        )
    return [f"{clues.at_headings} is read as the houses' names. Or say {NO_HEADINGS}."]


def _is_like(corner: str, names: Column) -> bool:
    """Whether the corner is one more of a series such as "s2", "s3", or of people's names."""
    sample = list(names.counts)[:SAMPLE_ROWS]
    in_series = "0" in shape_of(corner) or shape_of(corner) == "A"
    if sample and in_series and shape_of(corner) == shape_of(sample[0]):
        return True
    styles = {(n.istitle(), n.islower(), " " in n.strip(), kind_of(n)) for n in (corner, *sample)}
    are_words = not any(map(str.isdigit, corner + "".join(sample))) or kind_of(corner) is Kind.EMAIL
    return len(styles) == 1 and are_words and not words.any_within(corner, *_CORNER)


def _names_below(clues: Clues) -> set[str]:
    return names_in_cells(cell for row in clues.rows[:SAMPLE_ROWS] for cell in row.cells[1:])


def _first_row_is_an_agent(clues: Clues) -> bool:
    name, *cells = clues.table.first.cells
    top = names_in_cells(cells)
    alike = shape_of(name) == shape_of(clues.rows[0].cells[0])
    if not name.strip() or (not alike and (words.AGENT.are(name) or words.NAME.are(name))):
        return False
    if not clues.options.prefs:
        top = {house for house in top if kind_of(house) in _NAMES and not is_verdict(house)}
        if 2 * sum(column.is_numeric for column in clues.columns[1:]) > len(cells):
            return False
    elif not alike and [loose(cell) for cell in cells] == [str(k + 1) for k in range(len(cells))]:
        if _is_like(name, clues.table.columns[0]):
            check_headings(clues, None)
        return False
    are_numbers = all(map(str.isdigit, top)) and _is_like(name, clues.table.columns[0])
    numbered_alike = are_numbers or (alike and any(map(str.isdigit, name)))
    answers = top or any(kind_of(cell) is Kind.FILLER for cell in cells)
    return bool(answers and numbered_alike) or 4 * len(top & _names_below(clues)) >= len(top) > 0
