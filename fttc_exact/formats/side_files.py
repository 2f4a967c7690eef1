"""Adds supplies and endowments, kept in files of their own, to a market that is being read."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from fttc_exact.errors import InputError, located, note, quoted, unknown_name
from fttc_exact.formats.attributes import Attribute, Roster
from fttc_exact.formats.grids import Grid
from fttc_exact.formats.names import Names, tidy
from fttc_exact.formats.options import Options
from fttc_exact.formats.plans.plan import Layout
from fttc_exact.formats.plans.reading import NOT_IN_SUPPLY, Reading
from fttc_exact.formats.sheets import SideFile
from fttc_exact.formats.supply_tables import supply_table
from fttc_exact.model.amounts import parse_amount
from fttc_exact.model.assignment import pooled
from fttc_exact.model.market_form import outline
from fttc_exact.model.wording import listed

if TYPE_CHECKING:
    from fttc_exact.formats.rules import Rules

Units = Mapping[str, object]


class Draft:
    """A market that is being put together: its JSON form, and for a table how that was read.

    With `open_houses`, houses are known only from being chosen, so another file may name more.
    """

    def __init__(
        self, form: Any, reading: Reading | None, owned: SideFile | None, rules: "Rules | None"
    ) -> None:
        self.form, self.reading, self.owned, self.rules = form, reading, owned, rules
        houses, agents = (reading.houses, list(reading.answers)) if reading else outline(form)[1:]
        self.houses: Sequence[str] = houses
        self.agents: Sequence[str] = agents
        self.open_houses = reading is not None and reading.job.plan.layout is not Layout.MATRIX
        self.units: Units | None = None
        self.about_houses: list[Attribute] = []

    def add_supply(self, supply: SideFile, options: Options) -> None:
        """Give the houses their units. Beside a table, the supply says which houses there are."""
        with located(file=supply.file):
            units = self.units = self._units(supply, options)
        known = set(self.houses)
        strange = [str(house) for house in units if house not in known]
        unlisted = [house for house in self.houses if house not in units]
        if self.open_houses:
            # Beside a list of houses, a choice that is not on it is a slip, not one more house.
            if unlisted:
                cause = _mismatch(unlisted, strange, "the choices", "the supply")
                raise InputError(cause, "among the choices, but not in the supply")
            self.houses, self.open_houses = tuple(units), False
        elif strange and supply.file:
            reasons = self.reading.job.reasons if self.reading else {}
            unlisted += (column.name for column, why in reasons.items() if why == NOT_IN_SUPPLY)
            cause = _mismatch(strange, unlisted, "the supply", "the preferences", self.houses)
            places = (c.place(strange[0]) for c in self.about_houses if strange[0] in c.index)
            raise InputError(cause, next(places, "").split(", column")[0], supply.file)
        elif unlisted and self.reading and isinstance(supply.content, Grid) and not self.owned:
            raise InputError(
                f"the supply has no row for {listed(list(map(quoted, unlisted)))}. Add one, with 0 "
                "units for a house that is closed, or leave the column out with --ignore.",
                file=supply.file,
            )
        elif unlisted and supply.file:
            note(f"{supply.file}: no units are given for {listed(unlisted)}, so the default holds")

    def completed(self, as_seats: bool) -> Any:
        """The JSON form with the endowments, the limits and the priorities."""
        is_report = "agents" not in self.form
        market = dict(self.form["market"] if is_report else self.form)

        def give(key: str, values: Mapping[str, object]) -> None:
            entries = zip(self.agents, market["agents"].values(), strict=True)
            market["agents"] = {
                i: {**entry, key: values[i]}
                if i in values and isinstance(entry, Mapping)
                else entry
                for i, entry in entries
            }

        if self.owned is not None:
            with located(file=self.owned.file):
                owns = self._owns(self.owned, as_seats)
            market.setdefault("public", {})
            give("owns", {agent: owns.get(agent, {}) for agent in self.agents})
        market["houses"] = list(self.houses)
        if self.rules is not None:
            agents = Roster("agent", self.agents, self.reading.about_agents if self.reading else ())
            houses = Roster("house", self.houses, self.about_houses)
            give("seats", self.rules.seats(agents))
            market |= self.rules.limits_and_priorities(market, agents, houses)
        return {**self.form, "market": market} if is_report else market

    def _units(self, supply: SideFile, options: Options) -> Units:
        known = Names(self.houses, "house")
        if isinstance(supply.content, Grid):
            in_table, columns = supply_table(supply.content, known, options, self.open_houses)
            self.about_houses[:0] = columns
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

    def _owns(self, owned: SideFile, as_seats: bool) -> Mapping[str, Mapping[str, Fraction | str]]:
        """Who owns what, from a matrix or from a list of seats."""
        from fttc_exact.formats.amount_tables import amount_matrix, arranged
        from fttc_exact.formats.assignment_lists import published_seats

        content: Any = owned.content
        seats = published_seats(content, owned.file, self.agents, self.houses, as_seats)
        if seats is not None:
            if as_seats and self.units is None:  # a house that nobody holds still has its seat
                held = pooled(seats.values())
                self.units = {house: max(held.get(house, 1), 1) for house in self.houses}
            return seats
        if self.open_houses:
            known = Names(self.houses, "house")
            content = arranged(content, [*self.agents, *self.houses])
            header = filter(str.strip, content.header_and_body()[0].cells[1:])
            self.houses = (*self.houses, *(tidy(c) for c in header if known.get(c) is None))
        return amount_matrix(content, self.agents, self.houses)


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
