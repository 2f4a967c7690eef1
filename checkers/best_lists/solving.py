"""Solves a problem of seats: by a flow where the limits allow, and by integer programs if not."""

from collections.abc import Mapping, Sequence
from enum import Enum
from fractions import Fraction
from typing import NamedTuple

from checkers.best_lists.chances import fair_chances
from checkers.best_lists.conflicts import Conflict, least_conflict
from checkers.best_lists.flow import SeatFlow, flow_hierarchies
from checkers.best_lists.goals import SeatCount, Stage, counts
from checkers.best_lists.problem import SeatList, SeatProblem
from checkers.programs.linear_program import Leaf, Split
from fttc_exact.deadline import off_the_clock
from fttc_exact.lotteries.cycles import draw_within
from fttc_exact.model.preference import Bundle


class Ties(Enum):
    """How one of the best lists was chosen."""

    LEXIMIN = "leximin"
    PARTLY_LEXIMIN = "partly leximin"  # without the top sets that cut across agents' own limits
    SEED = "seed"


class OpenCount(NamedTuple):
    """The first count that is not proved least, with the bound that is, if there is one."""

    counted: SeatCount
    bound: int | None


class BestLists(NamedTuple):
    """`tie_break` proves that the seed picks this list, where it is the seed that breaks ties."""

    chances: Mapping[str, Bundle]
    drawn: SeatList
    ties: Ties
    proof: Sequence[Stage]
    open: OpenCount | None = None
    tie_break: Sequence[Split | Leaf] = ()


def solve(problem: SeatProblem, goal: str, seed: int) -> BestLists | Conflict:
    if (trees := flow_hierarchies(problem)) is None:
        return _by_integer_programs(problem, goal, seed) or least_conflict(problem)
    with off_the_clock():
        flow = SeatFlow(problem, trees)
        if flow.impossibility() is None:
            flow.make_best(goal)
            chances, leximin = fair_chances(flow)
            ties = Ties.LEXIMIN if leximin else Ties.PARTLY_LEXIMIN
            return BestLists(chances, draw_within(chances, trees, seed), ties, [flow.proof()])
    return least_conflict(problem)


def _by_integer_programs(problem: SeatProblem, goal: str, seed: int) -> BestLists | None:
    from checkers.best_lists.integer_program import IntegerSearch

    search = IntegerSearch(problem)
    if (seats := search.best_list(goal, seed)) is None:
        return None
    chances = {i: {h: Fraction(units) for h, units in row.items()} for i, row in seats.items()}
    tally, proof = problem.tally(seats), list[Stage]()
    for count in counts(goal, lambda: max(tally, default=0)):
        value = count.of(tally)
        if count.is_least_at_zero and not value:
            proof.append(Stage([Leaf({})]))
            continue
        stage, bound = search.proved.get(count, (None, None))
        proof += [stage] if stage else []
        if bound != value:
            return BestLists(chances, seats, Ties.SEED, proof, OpenCount(count, bound))
    return BestLists(chances, seats, Ties.SEED, proof, None, search.tie_break)
