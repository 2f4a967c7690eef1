"""The mixed-integer program that proposes the smallest blocking coalition."""

from collections.abc import Collection, Sequence

import pulp

from checkers.blocking.candidates import BlockingQuestion, Gain
from checkers.blocking.flow_model import FlowModel
from checkers.programs.solver import MOST_VARIABLES, numbered_variables, solve, weighted_sum
from fttc_exact.deadline import check_time

_SMALLEST_VISIBLE_GAIN = 1e-4
# It stops by work, not time. Heuristics, restarts and trial splits cost more than they save here.
_OPTIONS: dict[str, float | str] = {
    "mip_max_nodes": 100,
    "mip_rel_gap": 0.0,
    "mip_pscost_minreliable": 0,
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
}


def propose_coalition(
    question: BlockingQuestion, among: Sequence[int], favoured: Collection[int] = ()
) -> list[int]:
    """The fewest of these candidates that seem to block, or none. A tie goes to `favoured`."""
    model = FlowModel(question, among)
    if len(model.columns) > MOST_VARIABLES:
        return []
    least_gain = max(model.unit / len(among), _SMALLEST_VISIBLE_GAIN)
    someone_joins = model.add_row()
    for j, column in model.member.items():
        model.columns[column][someone_joins] = 1
        if question.gain is Gain.EVERY:
            model.columns[column][model.gain_row[j]] = -least_gain

    program = pulp.LpProblem("coalition", pulp.LpMinimize)
    members = set(model.member.values())
    most = [1 if column in members else None for column in range(len(model.columns))]
    amounts = numbered_variables(program, [0] * len(most), most, whole=members)
    joins = {j: amounts[column] for j, column in model.member.items()}
    program += weighted_sum((joins[j], len(among) + (j not in favoured)) for j in among)
    rows: list[list[tuple[pulp.LpVariable, float]]] = [[] for _ in range(model.rows)]
    for amount, column_of_factors in zip(amounts, model.columns, strict=True):
        check_time()
        for row, factor in column_of_factors.items():
            rows[row].append((amount, factor))
    for row, terms in enumerate(rows):
        if terms:
            program += weighted_sum(terms) >= int(row == someone_joins)
    if question.gain is Gain.SOME:
        gains = (term for row in model.gain_row.values() for term in rows[row])
        program += weighted_sum(gains) >= least_gain
    solve(program, **_OPTIONS)
    found = program.solverModel.getSolution()
    return [j for j in among if found.value_valid and found.col_value[model.member[j]] > 0.5]
