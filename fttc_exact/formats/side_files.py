"""Adds supplies and endowments, kept in files of their own, to the JSON form of a market."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from fttc_exact.errors import InputError, located, note, quoted, unknown_name
from fttc_exact.formats.attributes import Attribute
from fttc_exact.formats.cells import is_number
from fttc_exact.formats.grids import Grid
from fttc_exact.formats.names import Names, loose, tidy
from fttc_exact.formats.options import Options
from fttc_exact.formats.supply_tables import likely_houses, supply_table
from fttc_exact.formats.vocabulary import HOUSE
from fttc_exact.model.amounts import parse_amount
from fttc_exact.model.assignment import pooled
from fttc_exact.model.wording import listed

_SAMPLE_ROWS = 20

Units = Mapping[str, object]


class SideFile(NamedTuple):
    """A table or a JSON value, and the file that it is from. Units given in Python have none."""

    file: str
    content: object

    @property
    def may_add_houses(self) -> bool:
        """Whether endowments are a matrix, whose headings are houses whatever the supply says."""
        if not isinstance(self.content, Grid):
            return False
        header, *rows = self.content.rows[self.content.header_index() :][:_SAMPLE_ROWS]
        amounts = all(is_number(c) for row in rows for c in row.cells[1:2] if c.strip())
        return amounts and not any(map(HOUSE.are, header.cells))

    def names(self) -> frozenset[str]:
        """The houses that a supply seems to list, loosely spelled."""
        if isinstance(self.content, Grid):
            return likely_houses(self.content)
        keys = self.content if isinstance(self.content, Mapping) else ()
        return frozenset(loose(str(key)) for key in keys)


@dataclass
class Draft:
    """A market that is being put together. More houses may join `open_houses`.

    `unlisted_columns` were left out of its table for not being in the supply.
    """

    agents: Sequence[str]
    houses: Sequence[str]
    is_table: bool = False
    open_houses: bool = False
    unlisted_columns: Sequence[str] = ()
    units: Units | None = None
    owns: Mapping[str, Mapping[str, Fraction | str]] | None = None
    about_houses: Sequence[Attribute] = ()


def add_supply(draft: Draft, supply: SideFile, options: Options, has_owners: bool) -> None:
    """Give the houses their units. Beside a table, the supply says which houses there are."""
    with located(file=supply.file):
        units = draft.units = _units(draft, supply, options)
    known = set(draft.houses)
    strange = [str(house) for house in units if house not in known]
    unlisted = [house for house in draft.houses if house not in units]
    if draft.open_houses:
        # Beside a list of houses, a choice that is not on it is a slip, not one more house.
        if unlisted:
            cause = _mismatch(unlisted, strange, "the choices", "the supply")
            raise InputError(cause, "among the choices, but not in the supply")
        draft.houses, draft.open_houses = tuple(units), False
    elif strange and supply.file:
        lacking = [*unlisted, *draft.unlisted_columns]
        cause = _mismatch(strange, lacking, "the supply", "the preferences", draft.houses)
        raise InputError(cause, _place_of(strange[0], draft), supply.file)
    elif unlisted and draft.is_table and isinstance(supply.content, Grid) and not has_owners:
        raise InputError(
            f"the supply has no row for {listed(list(map(quoted, unlisted)))}. Add one, with 0 "
            "units for a house that is closed, or leave the column out with --ignore.",
            file=supply.file,
        )
    elif unlisted and supply.file:
        note(f"{supply.file}: no units are given for {listed(unlisted)}, so the default holds")


def _mismatch(
    here: Sequence[str], there: Sequence[str], this: str, that: str, known: Sequence[str] = ()
) -> str:
    """The first unknown name, and the names that only one of two files has, side by side."""
    cause = unknown_name("house", here[0], [*there, *known]).split(". The choices are")[0]
    sides = ((this, here), (that, there))
    only = (
        f"Only in {file}: {listed(list(map(quoted, names)))}." for file, names in sides if names
    )
    return " ".join([cause if cause.endswith("?") else f"{cause}.", *only])


def _place_of(house: str, draft: Draft) -> str:
    column = next((each for each in draft.about_houses if house in each.index), None)
    return column.place(column.index[house]).split(", column")[0] if column else ""


def _units(draft: Draft, supply: SideFile, options: Options) -> Units:
    known = Names(draft.houses, "house")
    if isinstance(supply.content, Grid):
        in_table, columns = supply_table(supply.content, known, options, draft.open_houses)
        draft.about_houses = [*columns, *draft.about_houses]
        return in_table
    if not isinstance(supply.content, Mapping):
        raise InputError('expected the units of each house, as in {"a": 2}')
    if not supply.file:
        return supply.content
    units = {}
    for key, amount in supply.content.items():
        with located(f"house {quoted(key)}"):
            if (name := known.get(key) or tidy(key)) in units:
                raise InputError("it is named twice")
            units[name] = parse_amount(amount)
    return units


def add_endowments(draft: Draft, endowments: SideFile, as_seats: bool) -> None:
    """Say who owns what, from a matrix or from a list of seats."""
    from fttc_exact.formats.amount_tables import amount_matrix
    from fttc_exact.formats.margins import arranged
    from fttc_exact.formats.published_lists import published_seats

    with located(file=endowments.file):
        content = endowments.content
        seats = published_seats(content, endowments.file, draft.agents, draft.houses, as_seats)
        if seats is not None:
            draft.owns = seats
            if (
                as_seats and draft.units is None
            ):  # a house that nobody on the list holds has its seat all the same
                held = pooled(seats.values())
                draft.units = {house: max(held.get(house, 1), 1) for house in draft.houses}
        elif isinstance(content, Grid):
            if draft.open_houses:
                known = Names(draft.houses, "house")
                content = arranged(content, [*draft.agents, *draft.houses])
                header = filter(str.strip, content.header_and_body()[0].cells[1:])
                draft.houses = (*draft.houses, *(tidy(c) for c in header if known.get(c) is None))
            draft.owns = amount_matrix(content, draft.agents, draft.houses)
