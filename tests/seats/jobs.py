"""Small random jobs, with each kind of limit."""

from fractions import Fraction

from fttc_exact import Market

KINDS = (
    *("none", "tenants", "after", "several seats", "periods", "clashes", "supervisors", "minimum"),
    *("may close", "partners", "apart", "fixed", "barred", "mix", "group", "halves"),
)


def random_job(random, kinds):
    """A market's JSON form, and a published list."""
    several = not {"several seats", "periods", "clashes"}.isdisjoint(kinds)
    houses = list("dbca"[: random.randint(3, 4)])
    names = ["Eve", "Ana", "Dara", "Ben", "Cy"][: random.randint(2, 3 if several else 5)]
    agents = {}
    for name in names:
        order, prefers = random.sample(houses, len(houses)), []
        if random.random() < 0.5:
            order.sort()
        listed = random.randint(0, len(houses))
        for house in order[:listed]:
            if prefers and random.random() < 0.25:
                prefers[-1].append(house)
            else:
                prefers.append([house])
        agents[name] = {"prefers": prefers, "seats": random.choice([1, 2, 2]) if several else 1}
        if random.random() < 0.3:
            agents[name]["unacceptable"] = order[random.randint(listed, len(houses)) :]
    public = {house: random.choice([0, 1, 1, 2, 3]) for house in houses}
    job, after = {"houses": houses, "public": public, "agents": agents, "limits": []}, {}
    for kind in kinds:
        two, pair = random.sample(houses, 2), random.sample(names, 2)
        if kind == "tenants":
            for name, house in zip(pair, two, strict=True):
                agents[name]["owns"] = {house: 1}
        if kind == "after":
            after = {pair[0]: two[:1], "Gone": two[1:]}
        job["limits"] += _limits(kind, houses, two, pair, random.randint(1, 2))
    return job, after


def _limits(kind, houses, two, pair, number):
    one_each = {"per": ["agent"], "at_most": 1}
    return {
        "periods": [{"houses": part, **one_each} for part in (houses[:2], houses[2:])],
        "clashes": [{"houses": part, **one_each} for part in (houses[:2], houses[1:3])],
        "supervisors": [{"name": "Dr Rao", "houses": two, "at_most": number}],
        "minimum": [{"houses": two, "per": ["house"], "at_least": 1}],
        "may close": [{"per": ["house"], "at_least": 2, "or_none": True}],
        "partners": [{"agents": pair, "per": ["house"], "at_least": 2, "or_none": True}],
        "apart": [{"agents": pair, "per": ["house"], "at_most": 1}],
        "fixed": [{"agents": pair[:1], "houses": two[:number], "at_least": 1}],
        "barred": [{"agents": pair[:number], "houses": two, "at_most": 0}],
        "mix": [{"agents": pair, "houses": two, "at_least": 1, "at_most": number}],
        "group": [{"agents": pair, "at_least": 1, "at_most": number}],
        "halves": [{"houses": two, "at_least": "1/2", "at_most": "5/2"}],
    }.get(kind, [])


def form(public, limits=(), **prefers):
    agents = {i: p if isinstance(p, dict) else {"prefers": p} for i, p in prefers.items()}
    return {"houses": list(public), "public": public, "agents": agents, "limits": list(limits)}


def market_of(job):
    return Market.from_dict(job, endow="seat")


def real_rows(rows):
    """A document's assignment, without the empty seats and without `(nothing)`."""
    return {
        agent: {house: Fraction(units) for house, units in row.items() if house != "(nothing)"}
        for agent, row in rows.items()
        if agent != "(unassigned)"
    }
