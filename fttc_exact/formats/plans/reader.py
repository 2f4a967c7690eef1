"""Carries out a plan. Each cell is read as its column's role says, or is refused with its place."""

from collections import Counter
from collections.abc import Mapping, Sequence

from fttc_exact.errors import InputError, quoted
from fttc_exact.formats.attributes import Attribute, attributes_of
from fttc_exact.formats.columns import Column
from fttc_exact.formats.grids import GridRow
from fttc_exact.formats.names import tidy
from fttc_exact.formats.plans.chosen_houses import read_chosen
from fttc_exact.formats.plans.judged_houses import read_long, read_matrix
from fttc_exact.formats.plans.plan import Layout, Plan, Role
from fttc_exact.formats.plans.reading import Answers, Job, Reading
from fttc_exact.formats.vocabulary import folded
from fttc_exact.model.wording import listed

_READERS = {
    Layout.MATRIX: read_matrix,
    Layout.CHOICES: read_chosen,
    Layout.LISTS: read_chosen,
    Layout.LONG: read_long,
}
_MOST_ALIKE = 5


def carry_out(job: Job, why: str, reasons: Mapping[Column, str]) -> Reading:
    """The preferences that a plan gives. `reasons` says why it leaves out some columns."""
    table, plan = job.table, job.plan
    _check_roles(plan)
    job.notes[:0] = table.notes
    read = _READERS[plan.layout](job)
    if not read.of_agent or not read.houses:
        raise InputError(f"the table names no {'house' if read.of_agent else 'agent'}")
    about_houses = _rows_about_houses(job)
    units = about_houses.pop(plan.frame.units, None)
    if units is not None:
        row = table.about_houses[plan.frame.units]
        job.notes.append(f"{table.grid.place(row)}: read as the units of each house")
    _note_slips(job, read)
    unread = job.columns(Role.TIME, Role.ADDRESS, Role.LEFT_OUT)
    return Reading(
        job,
        read.houses,
        read.of_agent,
        attributes_of(table.grid, table.rows, table.columns, read.rows),
        list(about_houses.values()),
        None if units is None else units.amounts(),
        why,
        {column: reasons.get(column, "") for column in unread},
    )


def _check_roles(plan: Plan) -> None:
    """A plan from a file, or one that flags have edited, may not add up."""
    roles = Counter(column.role for column in plan.columns if column.role.holds_preferences)
    judged = plan.values.judge
    if plan.layout is Layout.LONG:
        named = any(column.role is Role.AGENT for column in plan.columns)
        fits = named and roles == Counter({Role.HOUSE: 1, Role.VALUE: int(judged)})
        needs = "a column of agents, one of houses, and one of values unless those are in order"
    elif plan.layout is Layout.MATRIX:
        named = all(column.house for column in plan.columns if column.role is Role.HOUSE)
        fits = set(roles) == {Role.HOUSE} and judged and named
        needs = "a column for each house, with its name, and ranks, scores or words"
    else:
        fits = set(roles) == {Role.CHOICE} and not judged
        fits &= bool(plan.separator) == (plan.layout is Layout.LISTS)
        needs = "columns of choices, in order, and a separator only for lists"
    if not fits:
        raise InputError(f"the layout {quoted(plan.layout.value)} needs {needs}")


def _rows_about_houses(job: Job) -> dict[str, Attribute]:
    """The rows of a matrix that give each house's units, its minimum, or the like."""
    table = job.table
    if job.plan.layout is not Layout.MATRIX:
        for row in table.about_houses.values():
            job.notes.append(f"{table.grid.place(row)}: left out, as the headings are no houses")
        return {}
    index = {job.plan.columns[c.index].house: c.index for c in job.columns(Role.HOUSE)}

    def attribute(row: GridRow) -> Attribute:
        def place(k: int) -> str:
            return table.grid.place(row, table.columns[k].name)

        return Attribute(Column(-1, tidy(row.label), row.cells), index, table.grid, place)

    return {label: attribute(row) for label, row in table.about_houses.items()}


def _note_slips(job: Job, read: Answers) -> None:
    """Point out two spellings of one house, and a line of text that passes for an agent."""
    if job.plan.layout is not Layout.MATRIX and not job.listed:
        job.notes.extend(f"{names} are read as different houses" for names in _alike(read.houses))
    marked = [agent for agent in read.of_agent if agent[0] == "#" and agent[1:2].isalpha()]
    if 0 < 2 * len(marked) <= len(read.of_agent):
        job.notes.append(f'read as agents, since a comment starts with "# ": {listed(marked)}')
    rows = job.table.rows
    silent = [
        agent
        for agent, answer in read.of_agent.items()
        if not answer.prefers or (answer.listed == 0 and not rows[read.rows[agent]].is_wide)
    ]
    if silent:
        job.notes.append(f"read as agents who like all houses equally: {listed(silent)}")


def _alike(houses: Sequence[str]) -> list[str]:
    spellings: dict[str, list[str]] = {}
    for house in houses:
        spellings.setdefault(folded(house.lower()).replace(" ", ""), []).append(quoted(house))
    return [listed(names) for key, names in spellings.items() if key and names[1:]][:_MOST_ALIKE]
