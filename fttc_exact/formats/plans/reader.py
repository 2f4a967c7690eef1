"""Carries out a plan. Each cell is read as its column's role says, or is refused with its place."""

from collections import Counter
from collections.abc import Sequence

from fttc_exact.errors import InputError, quoted
from fttc_exact.formats.plans.chosen_houses import read_chosen
from fttc_exact.formats.plans.judged_houses import read_long, read_matrix
from fttc_exact.formats.plans.plan import Layout, Plan, Role
from fttc_exact.formats.plans.reading import Job, Reading
from fttc_exact.formats.vocabulary import folded
from fttc_exact.model.wording import listed

_READERS = {
    Layout.MATRIX: read_matrix,
    Layout.CHOICES: read_chosen,
    Layout.LISTS: read_chosen,
    Layout.LONG: read_long,
}
_MOST_ALIKE = 5


def carry_out(job: Job) -> Reading:
    """The preferences that a plan gives."""
    _check_roles(job.plan)
    reading = _READERS[job.plan.layout](job)
    if not reading.answers or not reading.houses:
        raise InputError(f"the table names no {'house' if reading.answers else 'agent'}")
    for label, row in job.table.about_houses.items():
        if job.plan.layout is not Layout.MATRIX:
            job.notes.append(
                f"{job.table.grid.place(row)}: left out, as the headings are no houses"
            )
        elif label == job.plan.frame.units:
            job.notes.append(f"{job.table.grid.place(row)}: read as the units of each house")
    _note_slips(job, reading)
    return reading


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


def _note_slips(job: Job, read: Reading) -> None:
    """Point out two spellings of one house, and a line of text that passes for an agent."""
    if job.plan.layout is not Layout.MATRIX and not job.listed:
        job.notes.extend(f"{names} are read as different houses" for names in _alike(read.houses))
    marked = [agent for agent in read.answers if agent[0] == "#" and agent[1:2].isalpha()]
    if 0 < 2 * len(marked) <= len(read.answers):
        job.notes.append(f'read as agents, since a comment starts with "# ": {listed(marked)}')
    rows = job.table.rows
    silent = [
        agent
        for agent, answer in read.answers.items()
        if not answer.prefers or (answer.listed == 0 and not rows[read.rows[agent]].is_wide)
    ]
    if silent:
        job.notes.append(f"read as agents who like all houses equally: {listed(silent)}")


def _alike(houses: Sequence[str]) -> list[str]:
    spellings: dict[str, list[str]] = {}
    for house in houses:
        spellings.setdefault(folded(house.lower()).replace(" ", ""), []).append(quoted(house))
    return [listed(names) for key, names in spellings.items() if key and names[1:]][:_MOST_ALIKE]
