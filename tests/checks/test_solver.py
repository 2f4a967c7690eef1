from random import Random

import pulp

from checkers.blocking.candidates import Gain, blocking_question
from checkers.blocking.coalition import Blocking, judge
from checkers.programs.blocking_coalition import propose_coalition
from checkers.programs.solver import Status, solve
from fttc_exact import fttc
from fttc_exact.deadline import time_limit
from tests.support import paper_market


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


def test_a_program_stopped_with_an_incumbent_is_not_called_solved():
    # Market split: any point is feasible, and no solver proves the optimum at this size.
    random, program = Random(0), pulp.LpProblem("split", pulp.LpMinimize)
    picks = [program.add_variable(f"x{k}", 0, 1, cat="Integer") for k in range(60)]
    misses = [program.add_variable(f"m{k}", 0) for k in range(7)]
    for miss in misses:
        weights = [random.randrange(100) for _ in picks]
        load = pulp.lpSum(w * pick for w, pick in zip(weights, picks, strict=True))
        program += load + miss == sum(weights) // 2
    program += pulp.lpSum(misses)
    with time_limit(0.5):
        assert solve(program) is Status.STOPPED


def test_the_mixed_integer_program_proposes_a_coalition_only_where_one_blocks():
    for gain in Gain.EVERY, Gain.SOME:
        blocked, stable = (
            blocking_question(market, fttc(market), gain)
            for market in map(paper_market, ["theorem-4-three-agents", "theorem-7-paper"])
        )
        assert isinstance(judge(blocked, propose_coalition(blocked, range(3))), Blocking)
        assert propose_coalition(stable, range(3)) == []
