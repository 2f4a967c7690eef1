"""Bare scripts that only find a list: `python seat_peers.py ortools|scipy FORM SUPPLY`.

A form has ratings under houses, or houses under choices. The sum of the choices is printed.
"""

import csv
import sys

NOT_LISTED = 10**5


def read(form: str, supply: str) -> tuple[list[dict[str, int]], dict[str, int]]:
    with open(form) as answers, open(supply) as rooms:
        (_, *headings), *rows = csv.reader(answers)
        seats = {house: int(units) for house, units, *_ in csv.reader(rooms) if units.isdigit()}
    if headings[0] not in seats:
        return [{h: k for k, h in enumerate(row[1:], start=1) if h} for row in rows], seats
    choices = []
    for row in rows:
        rated = {h: score for h, score in zip(headings, map(float, row[1:]), strict=True) if score}
        scores = sorted(set(rated.values()), reverse=True)
        choices.append({house: scores.index(score) + 1 for house, score in rated.items()})
    return choices, seats


def by_ortools(choices: list[dict[str, int]], seats: dict[str, int]) -> int:
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    flow, node = SimpleMinCostFlow(), {house: k for k, house in enumerate(seats, start=1)}
    for house, units in seats.items():
        flow.add_arc_with_capacity_and_unit_cost(node[house], 0, units, 0)
    for agent, listed in enumerate(choices, start=len(seats) + 1):
        flow.set_node_supply(agent, 1)
        flow.add_arc_with_capacity_and_unit_cost(agent, 0, 1, NOT_LISTED)
        for house, choice in listed.items():
            flow.add_arc_with_capacity_and_unit_cost(agent, node[house], 1, choice)
    flow.set_node_supply(0, -len(choices))
    flow.solve()
    return flow.optimal_cost() % NOT_LISTED


def by_scipy(choices: list[dict[str, int]], seats: dict[str, int]) -> int:
    import numpy as np
    from scipy.optimize import linear_sum_assignment

    by_house = [[listed.get(house, NOT_LISTED) for house in seats] for listed in choices]
    costs = np.repeat(by_house, list(seats.values()), axis=1)
    return int(costs[linear_sum_assignment(costs)].sum()) % NOT_LISTED


if __name__ == "__main__":
    print({"ortools": by_ortools, "scipy": by_scipy}[sys.argv[1]](*read(*sys.argv[2:4])))
