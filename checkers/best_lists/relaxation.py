"""What flows can say where the limits need an integer program: bounds, and a good list to start.

They take a small part of the time of one linear program, so a time limit seldom leaves no list.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import cast

from checkers.best_lists.chances import any_chances
from checkers.best_lists.flow import SeatFlow, flow_hierarchies
from checkers.best_lists.problem import NO_LIMIT, SeatList, SeatProblem
from fttc_exact.lotteries.cycles import draw_within
from fttc_exact.model.amounts import ZERO
from fttc_exact.model.limits import Bound, Limit, Rows


def relaxed(problem: SeatProblem) -> SeatProblem:
    """A flow that holds every list: `or_none` allows any smaller sum, or only caps are left."""
    limits = tuple(
        each._replace(at_least=ZERO) if each.or_none else each for each in problem.limits
    )
    if not flow_hierarchies(replace(problem, limits=limits)):
        limits = tuple(
            each if each.is_cap and each.at_most in (0, 1) else NO_LIMIT for each in limits
        )
    return replace(problem, limits=limits)


def best_flow(problem: SeatProblem, goal: str) -> tuple[SeatFlow, SeatList] | None:
    """The best flow and one of its lists, if the problem is a flow and has a list."""
    if (trees := flow_hierarchies(problem)) is None:
        return None
    if (flow := SeatFlow(problem, trees)).impossibility() is not None:
        return None
    flow.make_best(goal)
    return flow, draw_within(any_chances(flow), trees, 0)


def repaired(problem: SeatProblem, flow: SeatFlow, seats: SeatList, goal: str) -> SeatList | None:
    """A list that meets the limits, by closing or filling the houses that fall short in this one.

    Sums over a few agents, as for partners, are too many to settle so.
    """
    if any(limit.or_none and limit.agents is not None for limit in problem.limits):
        return None
    while broken := list(problem.possible.broken(cast("Rows", seats))):
        if not all(bound.or_none and total < bound.at_least for bound, total in broken):
            return None
        found = None
        for decisions in _ways_on(broken):
            tighter = replace(flow.problem, limits=flow.problem.limits + decisions)
            found = (attempt := best_flow(tighter, goal)) or found
            if attempt and problem.tally(attempt[1]).total() == problem.tally(seats).total():
                break
        if found is None:
            return None
        flow, seats = found
    return seats


def _ways_on(short: list[tuple[Bound, Fraction]]) -> Iterator[tuple[Limit, ...]]:
    """Close a third of those under half full; fill them all; or close or fill the emptiest."""
    short.sort(key=lambda each: each[1] / each[0].at_least)
    closed = tuple(Limit("", b.agents, b.houses, at_most=ZERO) for b, _ in short)
    filled = tuple(Limit("", b.agents, b.houses, at_least=b.at_least) for b, _ in short)
    sparse = sum(2 * total < bound.at_least for bound, total in short)
    ways = closed[: (sparse + 2) // 3], filled, closed[:1], filled[:1]
    return filter(None, dict.fromkeys(ways))
