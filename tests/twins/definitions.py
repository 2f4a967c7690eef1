"""Each axiom straight from its definition. Coalitions are enumerated, and z3 tries each exactly."""

from itertools import combinations, product

import z3


def tops(market, agent, row):
    rank = market.preferences[agent].rank
    return [sum(row[g] for g in market.houses if rank[g] <= k) for k in sorted(set(rank.values()))]


def at_least(market, agent, a, b):
    return all(p >= q for p, q in zip(tops(market, agent, a), tops(market, agent, b), strict=True))


def better(market, agent, a, b):
    return at_least(market, agent, a, b) and not at_least(market, agent, b, a)


def unknown_rows(market, coalition, solver, whole=False):
    """Variables for any way in which the coalition can share out its own houses."""
    number = (lambda: z3.ToReal(z3.FreshInt())) if whole else z3.FreshReal
    y = {i: {h: number() for h in market.houses} for i in coalition}
    for h in market.houses:
        solver.add([y[i][h] >= 0 for i in coalition])
        solver.add(
            sum(y[i][h] for i in coalition) == sum(market.endowment[i][h] for i in coalition)
        )
    return y


def can_improve(market, x, coalition, all_gain, whole=False, lexicographic=False):
    solver = z3.SimpleSolver()
    y, gains = unknown_rows(market, coalition, solver, whole), []
    for i in coalition:
        pairs = list(zip(tops(market, i, y[i]), tops(market, i, x[i]), strict=True))
        if lexicographic:
            same = [new == old for new, old in pairs]
            gains.append(
                z3.Or([z3.And(*same[:k], new > old) for k, (new, old) in enumerate(pairs)])
            )
            solver.add(z3.Or(gains[-1], z3.And(same)))
        else:
            solver.add([new >= old for new, old in pairs])
            gains.append(z3.Or([new > old for new, old in pairs]))
    solver.add(z3.And(gains) if all_gain else z3.Or(gains))
    return solver.check() == z3.sat


def holds(market, x, axiom, whole=False):
    agents, e = market.agents, market.endowment
    if axiom in ("core", "strict-core"):
        coalitions = (c for size in range(len(agents)) for c in combinations(agents, size + 1))
        return not any(can_improve(market, x, c, axiom == "core", whole) for c in coalitions)
    if axiom in ("efficiency", "dl-efficiency"):
        return not can_improve(market, x, agents, False, whole, axiom == "dl-efficiency")
    split = {h: market.supply[h] / len(agents) for h in market.houses}
    prefers = market.preferences
    fine = {
        "ir": lambda i, j: at_least(market, i, x[i], e[i]),
        "balanced": lambda i, j: sum(x[i].values()) == sum(e[i].values()),
        "proportional": lambda i, j: at_least(market, i, x[i], split),
        "envy-free": lambda i, j: at_least(market, i, x[i], x[j]),
        "weak-envy-free": lambda i, j: not better(market, i, x[j], x[i]),
        "nje": lambda i, j: not (better(market, i, x[j], x[i]) and at_least(market, j, x[i], e[j])),
        "strong-nje": lambda i, j: (
            not at_least(market, j, x[i], e[j]) or at_least(market, i, x[i], x[j])
        ),
        "equal-treatment": lambda i, j: (
            (prefers[i], e[i]) != (prefers[j], e[j])
            or tops(market, i, x[i]) == tops(market, i, x[j])
        ),
    }[axiom]
    return all(fine(i, j) for i, j in product(agents, repeat=2))
