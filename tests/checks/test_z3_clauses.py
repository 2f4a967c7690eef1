import pytest
import z3

from checkers.existence.z3_clauses import satisfiable
from fttc_exact.deadline import LimitReachedError, OutOfTimeError, time_limit


def pigeons(holes):
    """Unsatisfiable, and exponentially hard to show so."""
    context = z3.Context()
    solver = z3.SolverFor("QF_LRA", ctx=context)
    sits = [[z3.Bool(f"{p} in {h}", context) for h in range(holes)] for p in range(holes + 1)]
    solver.add(*map(z3.Or, sits))
    for p, row in enumerate(sits):
        solver.add(*(z3.Or(~a, ~b) for other in sits[:p] for a, b in zip(row, other, strict=True)))
    return solver


def test_z3_running_out_of_time_is_told_from_its_giving_up():
    assert not satisfiable(pigeons(3))
    solver = pigeons(14)
    with time_limit(0.1), pytest.raises(OutOfTimeError):
        satisfiable(solver)
    solver.set(rlimit=100)
    with pytest.raises(LimitReachedError, match="z3 gave up: ") as stopped:
        satisfiable(solver)
    assert not isinstance(stopped.value, TimeoutError)
