import signal
from random import Random
from threading import Timer, active_count

import highspy
import pulp
import pytest
import z3
from hypothesis import given
from hypothesis import strategies as st

from checkers.programs.highs import Status, new_highs, run_highs
from checkers.programs.least_cost import LowerBound, least_exactly
from checkers.programs.solver import solve
from fttc_exact.deadline import time_limit


def two_numbers(total):
    program = pulp.LpProblem("two", pulp.LpMinimize)
    x, y = program.add_variable("x", 0, 1), program.add_variable("y", 0, 1)
    program += x + y >= total
    program += x - y
    return program, x, y


def test_a_program_with_one_feasible_point_is_solved():
    program, x, y = two_numbers(2)
    assert (solve(program), x.value(), y.value()) == (Status.SOLVED, 1, 1)


def test_an_infeasible_program_is_read_as_such():
    assert solve(two_numbers(3)[0]) is Status.INFEASIBLE


def test_a_row_that_highs_refuses_stops_the_program():
    program, x, _ = two_numbers(1)
    program += 1e16 * x >= 1
    assert solve(program) is Status.STOPPED


small = st.integers(-3, 3)
bounds = st.builds(
    LowerBound, st.dictionaries(st.sampled_from("abc"), small, min_size=1), small, st.booleans()
)


@given(st.fixed_dictionaries(dict.fromkeys("abc", st.integers(0, 3))), st.lists(bounds, max_size=4))
def test_the_exact_simplex_agrees_with_z3(costs, bounds):
    amounts, twin = {key: z3.Real(key) for key in costs}, z3.Solver()
    twin.add(*(amount >= 0 for amount in amounts.values()))
    for terms, total, equal in bounds:
        side = sum(factor * amounts[key] for key, factor in terms.items())
        twin.add(side == total if equal else side >= total)
    if (least := least_exactly(costs, bounds)) is None:
        assert twin.check() == z3.unsat
    else:
        cost = sum(costs[key] * amounts[key] for key in costs)
        assert twin.check(*(amounts[key] == z3.RealVal(least[key]) for key in costs)) == z3.sat
        assert twin.check(cost < z3.RealVal(sum(costs[k] * least[k] for k in costs))) == z3.unsat


def endless_program():
    """Market split: any point is feasible, and no solver proves the optimum at this size."""
    random, program = Random(0), pulp.LpProblem("split", pulp.LpMinimize)
    picks = [program.add_variable(f"x{k}", 0, 1, cat="Integer") for k in range(60)]
    misses = [program.add_variable(f"m{k}", 0) for k in range(7)]
    for miss in misses:
        weights = [random.randrange(100) for _ in picks]
        load = pulp.lpSum(w * pick for w, pick in zip(weights, picks, strict=True))
        program += load + miss == sum(weights) // 2
    program += pulp.lpSum(misses)
    return program


def test_a_program_stopped_with_an_incumbent_is_not_called_solved():
    program = endless_program()
    with time_limit(0.5):
        assert solve(program) is Status.STOPPED


def test_ctrl_c_stops_a_run_that_has_no_time_limit(request):
    # A test run in the background inherits a Ctrl-C that is ignored, and would never end.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, before))
    program, threads = endless_program(), active_count()
    timer = Timer(0.5, signal.raise_signal, [signal.SIGINT])
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        solve(program)
    timer.join()
    assert active_count() == threads


def users_highs(threads):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", threads)
    x = highs.addVariable(1, 3)
    highs.minimize(x)
    return highs.val(x)


def users_pulp(threads):
    program, x, _ = two_numbers(2)
    program.solve(pulp.HiGHS(msg=False, threads=threads))
    return x.value()


@pytest.mark.parametrize("users", [users_highs, users_pulp])
@pytest.mark.parametrize("integer", [False, True])
@pytest.mark.parametrize("threads", [0, 1, 3])
def test_a_users_highs_works_before_and_after_ours(users, integer, threads):
    highspy.Highs.resetGlobalScheduler(True)  # as in a process that has not used HiGHS yet
    for _ in range(2):
        ours = new_highs()
        (ours.addIntegral if integer else ours.addVariable)(1, 3, obj=1)
        assert run_highs(ours) is Status.SOLVED
        assert users(threads) == 1
        assert solve(two_numbers(2)[0]) is Status.SOLVED
        assert users(threads) == 1
