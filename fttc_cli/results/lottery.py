"""The result of `fttc lottery`."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice

from checkers.report import Report
from fttc_exact import Assignment, Market
from fttc_exact.lotteries.decomposition import Outcome, Step, replayed
from fttc_exact.model.amounts import format_amount
from fttc_exact.model.preference import Bundle
from fttc_exact.model.wording import MOST_NAMES, counted, listed, portion, short_amount
from fttc_exact.views.blocks import Block, Heading, Overview, Table, Text
from fttc_exact.views.result import Json, Rows
from fttc_exact.views.seats import seat_table


@dataclass(frozen=True)
class Lottery:
    """Whole assignments with mean `assignment`. With `as_list`, the main table is of seats."""

    market: Market
    assignment: Assignment
    steps: Sequence[Step]
    seed: int | None = None
    drawn: Outcome | None = None
    as_list: bool = False

    def seats(self) -> Table:
        """Who gets what in the draw, or else with which chance."""
        return seat_table(self.market, self.drawn.assignment if self.drawn else self.assignment)

    def outline(self) -> Iterator[Block]:
        yield Heading(f"A lottery over {counted(len(self.steps), 'whole assignment')}")
        rows = [[short_amount(p), self._allotment(held)] for p, held in replayed(self.steps)]
        rounded = any(chance.startswith("~") for chance, _ in rows)
        yield Table(["probability" + " (~ is rounded)" * rounded, "who gets what"], rows)
        if rounded:
            yield Text("The rounded ones need not add up to 1. JSON and CSV have them exactly.")
        if self.drawn:
            x = self.drawn.assignment
            yield Heading(f"The draw with --seed {self.seed}")
            yield Table(["agent", "gets"], [[i, self._houses(row)] for i, row in x.held.items()])
            yield Overview("Choices and houses in the draw", self.market, x)

    def tables(self) -> Mapping[str, Rows]:
        seats = {"seats": self.seats().with_header()} if self.as_list and self.drawn else {}
        return {**seats, "lottery": self._rows()}

    def to_dict(self) -> Json:
        document = Report(self.market, self.assignment, {}).to_dict() | {
            "format": self.market.format("lottery")
        }
        document["lottery"] = list(self._forms(self.steps))
        if self.drawn:
            document["draw"] = {"seed": self.seed, **next(self._forms(self._shown()))}
        return document

    def _shown(self) -> Sequence[Step]:
        drawn = self.drawn
        return [Step(drawn.probability, drawn.assignment.held)] if drawn else self.steps

    def _forms(self, steps: Sequence[Step]) -> Iterator[Json]:
        """Outcomes share the rows that they agree on."""
        held: dict[str, dict[str, str]] = {}
        for chance, rows in steps:
            held = held | Assignment(self.market.houses, rows).to_dict()
            yield {"probability": format_amount(chance), "assignment": held}

    def _rows(self) -> Iterator[list[str]]:
        yield ["outcome", "probability", "agent", "house", "units"]
        for number, outcome in enumerate(self._forms(self._shown()), start=1):
            for agent, row in outcome["assignment"].items():
                for house, units in row.items():
                    yield [str(number), outcome["probability"], agent, house, units]

    def _allotment(self, held: Mapping[str, Bundle]) -> str:
        first = [f"{i}: {self._houses(row)}" for i, row in islice(held.items(), MOST_NAMES)]
        return listed(first, among=len(held))

    def _houses(self, row: Bundle) -> str:
        houses = sorted(row, key=self.market.houses.index) if len(row) > 1 else row
        parts = (h if row[h] == 1 else portion(format_amount(row[h]), h) for h in houses)
        return " + ".join(parts) or "nothing"
