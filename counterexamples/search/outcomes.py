"""Remembers a mechanism's outcomes, since one market's misreports are its neighbours' too.

Under strict preferences, a mechanism that ignores names is run once for all renamings of a market.
Number the houses as one agent, the pivot, ranks them, and sort the agents. The least result over
all pivots is the same for every renaming.
"""

from collections.abc import Hashable, Sequence
from fractions import Fraction
from functools import cache
from typing import Generic, TypeVar

from checkers.mechanisms import Mechanism
from fttc_exact import Assignment, Market
from fttc_exact.model.preference import Bundle
from fttc_exact.model.read_only import ReadOnly

_MOST_KEPT = 100_000

Value = TypeVar("Value", bound=Hashable)
Classes = tuple[tuple[str, ...], ...]
Order = tuple[str, ...]
PlacedRow = tuple[tuple[int, Fraction], ...]  # with each house as its place in an order


class Outcomes:
    """Stands in for a mechanism. `anonymous` and `neutral` need strict preferences."""

    def __init__(self, mechanism: Mechanism, anonymous: bool, neutral: bool) -> None:
        self._mechanism, self._anonymous, self._neutral = mechanism, anonymous, neutral
        self._memory = _Memory()

    def __call__(self, market: Market) -> Assignment:
        if len(self._memory.outcomes) > _MOST_KEPT:
            self._memory = _Memory()
        memory, agents = self._memory, market.agents
        types = memory.types(market)
        orders: Sequence[Order] = [market.houses]
        if self._neutral:
            orders = [memory.order(each) for each in (types if self._anonymous else types[:1])]
        views = [[memory.view(each, order) for each in types] for order in orders]
        keys = [sorted(view) for view in views] if self._anonymous else views
        pivot = keys.index(min(keys))
        key, order = tuple(keys[pivot]), orders[pivot]
        places = range(len(agents))
        listed = sorted(places, key=views[pivot].__getitem__) if self._anonymous else places
        if (rows := memory.outcomes.get(key)) is None:
            x = self._mechanism(market)
            memory.outcomes[key] = [memory.row(x.held[agents[i]], order) for i in listed]
            return x
        held = {
            agents[i]: memory.bundle(row, order)
            for i, row in sorted(zip(listed, rows, strict=True))
        }
        return Assignment(market.houses, held)


class _Memory:
    """Gives each distinct value a number, so that keys are quick to hash and to compare."""

    def __init__(self) -> None:
        self.outcomes: dict[tuple[int, ...], list[int]] = {}
        self._types = _Numbering[tuple[Classes, int]]()
        self._views = _Numbering[Hashable]()
        self._rows = _Numbering[PlacedRow]()
        self._endowment: Assignment | None = None
        self._houses: Order = ()
        self._owns: list[int] = []
        self.order, self.view = cache(self._order), cache(self._view)
        self.bundle = cache(self._bundle)

    def types(self, market: Market) -> list[int]:
        """Each agent's ranking and endowment, as one number."""
        if market.endowment is not self._endowment:
            self._owns = [self.row(row, market.houses) for row in market.endowment.held.values()]
            self._endowment, self._houses = market.endowment, market.houses
        return [
            self._types((p.classes, owns))
            for p, owns in zip(market.preferences.values(), self._owns, strict=True)
        ]

    def row(self, bundle: Bundle, order: Order) -> int:
        row = tuple(sorted((order.index(house), amount) for house, amount in bundle.items()))
        return self._rows(row)

    def _bundle(self, row: int, order: Order) -> Bundle:
        return ReadOnly({order[place]: amount for place, amount in self._rows.values[row]})

    def _order(self, agent_type: int) -> Order:
        return tuple(house for (house,) in self._types.values[agent_type][0])

    def _view(self, agent_type: int, order: Order) -> int:
        """A type, with each house as its place in `order`."""
        classes, owns = self._types.values[agent_type]
        ranking = tuple(tuple(map(order.index, tier)) for tier in classes)
        return self._views((ranking, self.row(self._bundle(owns, self._houses), order)))


class _Numbering(Generic[Value]):
    def __init__(self) -> None:
        self.values: list[Value] = []
        self._numbers: dict[Value, int] = {}

    def __call__(self, value: Value) -> int:
        number = self._numbers.setdefault(value, len(self.values))
        if number == len(self.values):
            self.values.append(value)
        return number
