"""A least set of limits that no list meets: each is dropped in turn, unless the rest can be met."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from checkers.best_lists.flow import SeatFlow, flow_hierarchies
from checkers.best_lists.problem import ONE_IN_A_HOUSE, SeatProblem
from checkers.programs.linear_program import Leaf, Split
from fttc_exact.deadline import OutOfTimeError

Steps = Sequence[Split | Leaf]


class Conflict(NamedTuple):
    """The places of the limits, and the proof. Unless `least`, time ran out while it shrank."""

    places: list[int]
    steps: Steps
    least: bool

    def cited(self) -> Iterator[tuple[object, ...]]:
        """The names of the constraints that the proof uses."""
        for step in self.steps:
            yield from step.multipliers if isinstance(step, Leaf) else [step.name]


def least_conflict(problem: SeatProblem) -> Conflict:
    """For a problem that has no list."""
    everything = [k for k, limit in enumerate(problem.limits) if limit is not ONE_IN_A_HOUSE]
    conflict = _conflict(problem, everything)
    assert conflict is not None
    with suppress(OutOfTimeError):
        for place in reversed(everything):
            if place in conflict.places:
                others = [other for other in conflict.places if other != place]
                conflict = _conflict(problem, others) or conflict
        return conflict._replace(least=True)
    return conflict


def _conflict(problem: SeatProblem, places: list[int]) -> Conflict | None:
    """Those of these limits that a proof needs, or None if they can all be met."""
    fewer = problem.under(set(places))
    if trees := flow_hierarchies(fewer):
        cut = SeatFlow(fewer, trees).impossibility()
        steps: Steps | None = None if cut is None else [cut]
    else:
        from checkers.best_lists.integer_program import IntegerSearch

        steps = IntegerSearch(fewer).impossibility()
    if steps is None:
        return None
    conflict = Conflict(places, steps, least=False)
    used = {name[1] for name in conflict.cited() if name[0] == "limit"}
    return conflict._replace(places=[k for k in places if k in used or problem.limits[k].is_cap])
