"""Runs a PuLP program on HiGHS and reads its status rightly.

PuLP 3 calls a run "Optimal" when the time limit stopped it, and PuLP 4 reports status in another
way, so the status comes from HiGHS itself. Variables are named by number, never by users' text.
"""

from enum import Enum, auto

import highspy
import pulp

from fttc_exact.deadline import check_time, seconds_left

# PuLP cannot be interrupted while it hands a program to HiGHS; this size takes under a second.
MOST_VARIABLES = 30_000


class Status(Enum):
    """How a run ended. None of these is a verdict."""

    SOLVED = auto()
    INFEASIBLE = auto()
    STOPPED = auto()


def solve(program: pulp.LpProblem) -> Status:
    """Solve within the time limit. The variables have values only when it is SOLVED."""
    check_time()
    program.solve(pulp.HiGHS(msg=False, timeLimit=min(seconds_left(), 1e9)))
    status = program.solverModel.getModelStatus()
    if status == highspy.HighsModelStatus.kOptimal:
        return Status.SOLVED
    return Status.INFEASIBLE if status == highspy.HighsModelStatus.kInfeasible else Status.STOPPED
