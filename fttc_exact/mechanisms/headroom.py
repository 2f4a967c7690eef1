"""How much more of a cell the `at_most` limits allow, as units are handed out one by one."""

from collections import defaultdict
from collections.abc import Iterable

from fttc_exact.model.amounts import Number, plain
from fttc_exact.model.limits import Bound


class Headroom:
    """What is left under each of some bounds."""

    def __init__(self, bounds: Iterable[Bound]) -> None:
        self._left: list[Number] = []
        self._of_agent: dict[str, set[int]] = defaultdict(set)
        self._of_house: dict[str, set[int]] = defaultdict(set)
        for bound in bounds:
            if bound.at_most is not None:
                for agent in bound.agents:
                    self._of_agent[agent].add(len(self._left))
                for house in bound.houses:
                    self._of_house[house].add(len(self._left))
                self._left.append(plain(bound.at_most))

    def allowed(self, agent: str, house: str, wanted: Number) -> Number:
        """As much of `wanted` as fits."""
        return min([wanted, *map(self._left.__getitem__, self._around(agent, house))])

    def take(self, agent: str, house: str, units: Number) -> None:
        """Count these units. A negative number gives them back."""
        for bound in self._around(agent, house):
            self._left[bound] -= units

    def _around(self, agent: str, house: str) -> Iterable[int]:
        return self._of_agent[agent] & self._of_house[house] if self._left else ()
