"""The best lists of a small job, by trying every list. A job is a market's JSON form."""

from collections import Counter
from fractions import Fraction
from itertools import combinations, product

from checkers.programs.optimum import Constraint, Program
from tests.twins.optimum import slow_maximum


def choice(job, agent, house):
    """None for a house that was left out."""
    ranking = job["agents"][agent]["prefers"]
    return next((k for k, tier in enumerate(ranking, 1) if house in tier), None)


def accepted(job, agent):
    refused = job["agents"][agent].get("unacceptable", ())
    return [house for house in job["houses"] if house not in refused]


def top_sets(job, agent):
    ranking = job["agents"][agent]["prefers"]
    listed = [[h for tier in ranking[: k + 1] for h in tier] for k in range(len(ranking))]
    return [*listed, accepted(job, agent)]


def meets(job, limit, seats):
    agents, houses = limit.get("agents", job["agents"]), limit.get("houses", job["houses"])
    per = limit.get("per", ())
    for some, where in product(
        [[i] for i in agents] if "agent" in per else [agents],
        [[h] for h in houses] if "house" in per else [houses],
    ):
        total = sum(h in seats[i] for i in some for h in where)
        if total > Fraction(limit.get("at_most", total)):
            return False
        if total < Fraction(limit.get("at_least", 0)) and (total or not limit.get("or_none")):
            return False
    return True


def all_lists(job, after=None):
    """Every list that meets the limits, keeps the seats `after` and leaves no tenant worse off."""
    supply, bundles = Counter(job["public"]), []
    for agent, entry in job["agents"].items():
        owns, kept = entry.get("owns", {}), set((after or {}).get(agent, ()))
        supply.update(owns)
        houses = sorted({*accepted(job, agent), *kept})
        sizes = range(entry.get("seats", 1) + 1)
        bundles.append(
            [
                bundle
                for size in sizes
                for bundle in map(set, combinations(houses, size))
                if kept <= bundle
                if all(len(bundle & {*t}) >= len(owns.keys() & t) for t in top_sets(job, agent))
            ]
        )
    for each in product(*bundles):
        seats = dict(zip(job["agents"], each, strict=True))
        fits = Counter(house for bundle in each for house in bundle) <= supply
        if fits and all(meets(job, limit, seats) for limit in job.get("limits", ())):
            yield seats


def badness(job, goal, seats):
    got = Counter(choice(job, i, h) for i in seats for h in seats[i])
    choices = range(1, len(job["houses"]) + 1)
    worst = [got[k] for k in reversed(choices)]
    by_goal = {
        "total": [sum(k * got[k] for k in choices), *worst],
        "worst": worst,
        "first": [-got[k] for k in choices],
    }
    return [-got.total(), got[None], *by_goal[goal]]


def best_lists(job, goal, after=None):
    lists = [(badness(job, goal, seats), seats) for seats in all_lists(job, after)]
    least = min((bad for bad, _ in lists), default=None)
    return [seats for bad, seats in lists if bad == least]


def shares(job, x):
    """How much each agent has of each of its top sets. A row is a set of houses, or amounts."""
    rows = {i: row if isinstance(row, dict) else dict.fromkeys(row, 1) for i, row in x.items()}
    return tuple(
        sum(rows[i].get(h, 0) for h in top) for i in job["agents"] for top in top_sets(job, i)
    )


def leximin_shares(job, lists):
    """The leximin over all mixtures of the lists."""
    vectors = sorted({shares(job, seats) for seats in lists})
    columns = list(zip(*vectors, strict=True))
    settled = {column: column[0] for column in columns if len(set(column)) == 1}

    def most(objective, floors):
        rows = {"all": Constraint(dict.fromkeys(range(len(vectors)), 1), 1, 1)}
        for column in columns:
            level = {} if column in floors else {"level": -1}
            rows[column] = Constraint(dict(enumerate(column)) | level, floors.get(column, 0))
        variables = dict.fromkeys(range(len(vectors)), 1) | {"level": 99}
        return slow_maximum(Program(variables, rows), objective)

    while rising := set(columns) - settled.keys():
        level = most({"level": 1}, settled)
        floors = dict.fromkeys(rising, level) | settled
        settled |= {c: level for c in rising if most(dict(enumerate(c)), floors) == level}
    return tuple(settled[column] for column in columns)
