"""The axioms that depend on limits, straight from the JSON form of the limits, and random cases."""

from fractions import Fraction
from itertools import product

import z3

from fttc_exact import Market
from tests.twins.definitions import tops, unknown_rows

UNASSIGNED, NOTHING = "(unassigned)", "(nothing)"


def rectangles(market):
    """Each bounded sum: its agents, its houses, its least, its most, and whether it may be zero."""
    for limit in market.to_dict().get("limits", ()):
        agents = limit.get("agents", [i for i in market.agents if i != UNASSIGNED])
        houses = limit.get("houses", [h for h in market.houses if h != NOTHING])
        per, most = limit.get("per", ()), limit.get("at_most")
        sides = Fraction(limit.get("at_least", 0)), None if most is None else Fraction(most)
        for some, where in product(
            [[i] for i in agents] if "agent" in per else [agents],
            [[h] for h in houses] if "house" in per else [houses],
        ):
            yield some, where, *sides, limit.get("or_none", False)


def is_feasible(market, x):
    for agents, houses, least, most, or_none in rectangles(market):
        total = sum(x[i][h] for i in agents for h in houses)
        if (most is not None and total > most) or (total < least and not (or_none and total == 0)):
            return False
    return True


def possible_rows(market, solver, whole):
    """Variables for any assignment that meets the limits."""
    y = unknown_rows(market, market.agents, solver, whole)
    for agents, houses, least, most, or_none in rectangles(market):
        total = z3.RealVal(0) + sum(y[i][h] for i in agents for h in houses)
        solver.add(z3.Or(total >= least, or_none and total == 0))
        solver.add(most is None or total <= most)
    return y


def _can_dominate(solver, pairs):
    solver.add([z3.RealVal(0) + new >= old for new, old in pairs])
    solver.add(z3.Or([z3.RealVal(0) + new > old for new, old in pairs]))
    return solver.check() == z3.sat


def is_efficient(market, x, whole=False):
    y = possible_rows(market, solver := z3.SimpleSolver(), whole)
    pairs = [zip(tops(market, i, y[i]), tops(market, i, x[i]), strict=True) for i in y]
    return not _can_dominate(solver, [pair for each in pairs for pair in each])


def is_rank_efficient(market, x, whole=False):
    y = possible_rows(market, solver := z3.SimpleSolver(), whole)
    for i in market.agents:
        if i == UNASSIGNED or not any(
            (agents, len(houses)) == ([i], len(market.houses)) and most is not None
            for agents, houses, _, most, _ in rectangles(market)
        ):
            solver.add(sum(y[i].values()) == sum(x[i].values()))
    seats = [(i, h) for i in y for h in y[i] if i != UNASSIGNED and market.choice(i, h)]
    remembers = "listed" in market.in_document()
    asked = [(i, h) for i, h in seats if not (remembers and market.left_out(i, h))]
    firsts = [[c for c in asked if market.choice(*c) <= k + 1] for k in range(len(market.houses))]
    counts = [[sum(z[i][h] for i, h in cells) for z in (y, x)] for cells in (*firsts, seats)]
    return not _can_dominate(solver, counts)


def is_stable(market, x, whole=False):
    """Try every move of a small amount."""
    step = 1 if whole else Fraction(1, 10**6)
    for i, h, j, g in product(market.agents, market.houses, market.agents, [*market.houses, None]):
        rank = market.preferences[i].rank
        if g is None:
            spare = sum(x[i].values()) < sum(market.endowment[i].values())
            wants = spare and h != NOTHING and not market.refuses(i, h)
        else:
            wants = x[i][g] and rank[h] < rank[g]
        yields = j == UNASSIGNED or market.priority(h, i) < market.priority(h, j)
        if i == UNASSIGNED or not (wants and yields and x[j][h]):
            continue
        for agents, houses, least, most, or_none in rectangles(market):
            total = sum(x[k][f] for k in agents for f in houses)
            after = total + step * (i in agents) * ((h in houses) - (g in houses))
            full = (most is not None and after > most) or (or_none and not total and least > 1)
            if after > total and full and (agents == [i] or j == UNASSIGNED):
                break
            if after < min(total, least) and agents == [i]:
                break
        else:
            return False
    return True


def holds(market, x, axiom, whole=False):
    if axiom == "feasible":
        return is_feasible(market, x)
    tests = {"efficiency": is_efficient, "rank-efficiency": is_rank_efficient, "stable": is_stable}
    return tests[axiom](market, x, whole)


def random_case(random, whole, most_agents=4):
    """A market with random limits and priorities, and an assignment that often meets them."""
    agents = [f"i{k}" for k in range(random.randint(2, most_agents))]
    houses = [f"h{k}" for k in range(random.randint(2, 4))]

    def some(names, least=1):
        return random.sample(names, random.randint(least, len(names)))

    def ranking(names):
        classes = [[] for _ in range(random.randint(1, 4) + 1)]
        for name in some(names):
            random.choice(classes).append(name)
        return [tier for tier in classes if tier]

    form = {"houses": houses, "agents": {i: {"prefers": ranking(houses)} for i in agents}}
    form["priorities"] = {h: ranking(agents) for h in some(houses, 0)}
    seats = random.random() < 0.5
    for entry in form["agents"].values():
        entry |= (
            {"seats": random.randint(1, 2)} if seats else {"owns": dict.fromkeys(some(houses), 1)}
        )
    options = (
        {"endow": "seat", "supply": {h: random.randint(1, 3) for h in houses}} if seats else {}
    )
    form["limits"] = [{"at_least": 0}]  # so that a market of seats has room for all to go without
    x = _random_rows(
        random, Market.from_dict(form, **options), 1 if whole else random.choice([1, 2])
    )
    form["limits"] = []
    for _ in range(random.randint(1, 3)):
        limit = {"agents": some(agents), "houses": some(houses), "per": some(["agent", "house"], 0)}
        parts = product(
            [[i] for i in limit["agents"]] if "agent" in limit["per"] else [limit["agents"]],
            [[h] for h in limit["houses"]] if "house" in limit["per"] else [limit["houses"]],
        )
        totals = [sum(x[i][h] for i in part for h in where) for part, where in parts]
        slack = random.choice([0, 0, 0, 0, Fraction(1, 2), 1, -1])
        kind = random.choice(["at_most", "at_most", "at_least", "or_none"])
        if kind == "at_most":
            limit["at_most"] = max(0, max(totals) + slack)
        elif kind == "at_least":
            limit["at_least"] = max(0, min(totals) - slack)
        else:
            limit |= {"at_least": min(filter(None, totals), default=2), "or_none": True}
        form["limits"].append(limit)
    market = Market.from_dict(form, **options)
    return market, market.assignment(x)


def _random_rows(random, market, parts):
    """Each agent gets about as much as it owns, in pieces of 1/`parts`."""
    pieces = [h for h, units in market.supply.items() for _ in range(int(units * parts))]
    owners = [
        i for i in market.agents for _ in range(int(sum(market.endowment[i].values()) * parts))
    ]
    if random.random() < 0.2:
        owners[0] = random.choice(market.agents)
    random.shuffle(pieces)
    x = {i: dict.fromkeys(market.houses, Fraction(0)) for i in market.agents}
    for i, h in zip(owners, pieces, strict=True):
        x[i][h] += Fraction(1, parts)
    return x
