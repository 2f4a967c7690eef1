"""The cores under limits, straight from the definition: z3 tries every coalition."""

from itertools import combinations

import z3

from tests.twins.definitions import tops, unknown_rows
from tests.twins.limits import rectangles


def blocks(market, x, coalition, strict, whole=False):
    y = unknown_rows(market, coalition, solver := z3.SimpleSolver(), whole)
    for agents, houses, least, most, or_none in rectangles(market):
        total = z3.RealVal(0) + sum(y[i][h] for i in agents if i in y for h in houses)
        solver.add(most is None or total <= most)
        if all(i in y for i in agents):
            solver.add(z3.Or(total >= least, or_none and total == 0))
    gains = []
    for i in coalition:
        pairs = list(zip(tops(market, i, y[i]), tops(market, i, x[i]), strict=True))
        solver.add([new >= old for new, old in pairs])
        gains.append(z3.Or([new > old for new, old in pairs]))
    return solver.check(z3.Or(gains) if strict else z3.And(gains)) == z3.sat


def is_in_core(market, x, strict, whole=False):
    agents = market.agents
    coalitions = (c for size in range(len(agents)) for c in combinations(agents, size + 1))
    return not any(blocks(market, x, coalition, strict, whole) for coalition in coalitions)
