"""The mixed-integer program that proposes a blocking coalition."""

from collections.abc import Sequence

import pulp

from checkers.blocking.candidates import Gain, Question
from checkers.blocking.flow_model import FlowModel
from checkers.programs.highs import Status
from checkers.programs.solver import MOST_VARIABLES, solve
from fttc_exact.deadline import check_time

_SMALLEST_VISIBLE_GAIN = 1e-4


def propose_coalition(question: Question, among: Sequence[int]) -> list[int]:
    """Some of these candidates that seem to block; empty if none were found."""
    model = FlowModel(question, among)
    if not among or len(model.columns) > MOST_VARIABLES:
        return []
    program = pulp.LpProblem("coalition", pulp.LpMinimize)
    joins = {j: program.add_variable(f"s{j}", 0, 1, cat="Integer") for j in among}
    by_column = {column: joins[j] for j, column in model.member.items()}
    terms: list[list[pulp.LpAffineExpression]] = [[] for _ in range(model.rows)]
    for index, column in enumerate(model.columns):
        check_time()
        variable = by_column[index] if index in by_column else program.add_variable(f"y{index}", 0)
        for row, coefficient in column.items():
            terms[row].append(coefficient * variable)

    gain = max(model.unit / len(joins), _SMALLEST_VISIBLE_GAIN)
    if question.gain is Gain.EVERY:
        for j, row in model.gain_row.items():
            terms[row].append(-gain * joins[j])
    elif question.gain is Gain.SOME:
        program += (
            pulp.lpSum(term for row in model.gain_row.values() for term in terms[row]) >= gain
        )
    for row_terms in filter(None, terms):
        program += pulp.lpSum(row_terms) >= 0
    program += pulp.lpSum(joins.values()) >= 1
    if solve(program) is not Status.SOLVED:
        return []
    return [j for j, variable in joins.items() if variable.value() > 0.5]
