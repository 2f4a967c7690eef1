"""Made-up forms, on which students list their first few choices of course."""

from random import Random

from fttc_exact import Market


def form_with_spare_seats(
    random: Random, students: int = 200, courses: int = 20, seats_each: float = 1.2
) -> Market:
    """Each lists 3 to 12 courses. The kth course is k times less popular than the first."""
    names = [f"Course {k + 1}" for k in range(courses)]
    sizes = [random.uniform(1, 3) for _ in names]
    seats = [max(1, round(size / sum(sizes) * students * seats_each)) for size in sizes]
    agents = {}
    for i in range(students):
        order = sorted(range(courses), key=lambda k: random.expovariate(1 / (k + 1)))
        agents[f"Student {i + 1}"] = {"prefers": [names[k] for k in order[: random.randint(3, 12)]]}
    supply = dict(zip(names, seats, strict=True))
    return Market.from_dict({"houses": names, "agents": agents}, endow="seat", supply=supply)
