"""Runs a PuLP program on HiGHS and reads its status rightly.

PuLP 3 calls a run "Optimal" when the time limit stopped it, and PuLP 4 reports status in another
way, so the status comes from HiGHS itself. Variables are named by number, never by users' text.
"""

from collections.abc import Container, Sequence

import pulp

from checkers.programs.highs import Status, run_highs, status_of
from fttc_exact.deadline import check_time

# PuLP does not look at the time while it hands a program to HiGHS; this size takes under a second.
MOST_VARIABLES = 30_000

# The quick way from pairs of a variable and its factor to their sum, in PuLP 4 and in PuLP 3.
weighted_sum = getattr(pulp, "lpSum_vars_coefs", pulp.LpAffineExpression)


class _StoppedError(Exception):
    """PuLP must not read this run."""


class _OurHighs(pulp.HiGHS):  # type: ignore[misc]
    def callSolver(self, lp: pulp.LpProblem, **_: object) -> None:  # noqa: N802
        # HiGHS leaves out a row with a factor of 1e15 or more. Only the latest PuLP raises then.
        if lp.solverModel.getNumRow() < lp.numConstraints():
            raise _StoppedError
        # PuLP raises a KeyError for some reasons to stop, such as a limit on nodes.
        if run_highs(lp.solverModel) is Status.STOPPED:
            raise _StoppedError


def numbered_variables(
    program: pulp.LpProblem,
    low: Sequence[float],
    high: Sequence[float | None],
    whole: Container[int] = (),
) -> list[pulp.LpVariable]:
    """Variables that reach HiGHS in this order: PuLP 3 sorts by name, and PuLP 4 by age."""
    variables = []
    for j, ends in enumerate(zip(low, high, strict=True)):
        check_time()
        kind = pulp.LpInteger if j in whole else pulp.LpContinuous
        variables.append(program.add_variable(f"x{j:09}", *ends, kind))
    return variables


def solve(program: pulp.LpProblem, **options: float | str) -> Status:
    """Solve within the time limit, with these options of HiGHS. Only SOLVED gives an optimum."""
    check_time()
    try:
        program.solve(_OurHighs(msg=False, threads=1, **options))
    except (_StoppedError, pulp.PulpSolverError):
        return Status.STOPPED
    return status_of(program.solverModel)
