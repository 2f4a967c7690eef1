"""The linear program that proposes the largest SD-improvement of an assignment."""

from fractions import Fraction

import pulp

from checkers.blocking.candidates import BlockingQuestion
from checkers.programs.highs import Status
from checkers.programs.solver import MOST_VARIABLES, solve, weighted_sum
from fttc_exact.deadline import check_time
from fttc_exact.integers.bitsets import members
from fttc_exact.integers.lattice import Units


def propose_improvement(question: BlockingQuestion) -> list[Units] | None:
    """Rows that meet every need with the least total rank, rounded to whole units.

    It is a transportation problem, so its vertices are whole: rounding only removes float error.
    """
    needs = [
        (candidate.agent, need) for candidate in question.candidates for need in candidate.needs
    ]
    if sum(need.accepts.bit_count() for _, need in needs) > MOST_VARIABLES:
        return None
    market, supply = question.lattice.market, question.lattice.supply()
    scale = max(supply)
    program = pulp.LpProblem("improvement", pulp.LpMinimize)
    flows: list[tuple[int, int, pulp.LpVariable]] = []
    into: list[list[pulp.LpVariable]] = [[] for _ in supply]
    ranks = []
    for index, (agent, need) in enumerate(needs):
        check_time()
        rank = market.preferences[market.agents[agent]].rank
        # Padded names give one order in every PuLP: version 3 sorts by name, and 4 by age.
        shares = {h: program.add_variable(f"y{index:09}_{h:09}", 0) for h in members(need.accepts)}
        program += weighted_sum((share, 1) for share in shares.values()) == need.units / scale
        for house, share in shares.items():
            flows.append((agent, house, share))
            into[house].append(share)
            ranks.append((share, 1 + rank[market.houses[house]]))
    for shares_of_house, units in zip(into, supply, strict=True):
        if shares_of_house:
            program += weighted_sum((share, 1) for share in shares_of_house) == units / scale
    program += weighted_sum(ranks)
    if solve(program) is not Status.SOLVED:
        return None
    rows: list[Units] = [{} for _ in market.agents]
    for agent, house, share in flows:
        if share.value() and (units := round(Fraction(share.value()) * scale)) > 0:
            rows[agent][house] = rows[agent].get(house, 0) + units
    return rows
