"""Ex-post efficiency: lotteries over efficient whole assignments, and bounds that they all obey.

A draw is a whole assignment in which each agent's total is a given one, rounded up or down. It is
efficient unless holders could pass houses round a cycle, with a gain for one and a loss for none.
"""

from fractions import Fraction
from math import perm
from typing import Any

from .. import fields as f
from ..amounts import amount, integer
from ..answer import require
from .market import Bundle, Rows, Setting, total
from .prices import recheck_efficiency
from .records import Certificate, Clause, Inequality, Profile, Record, covers, exceeds

Cell = tuple[str, str]  # an agent and a house
_MOST_UNITS, _MOST_WAYS, _MOST_IN_A_PROOF = 8, 40_320, 200_000


def _is_a_lottery(s: Setting, x: Rows, certificate: Any) -> None:
    """A lottery of efficient draws has the mean x. If x is efficient, any lottery for it is one."""
    require(_whole(s, s.supply), "a supply is not whole")
    if "lottery" not in certificate:
        recheck_efficiency(s, x, certificate)
        return
    chances = [amount(entry["probability"]) for entry in certificate["lottery"]]
    require(sum(chances) == 1, "the probabilities do not add up to 1")
    draws = [s.assignment(entry["assignment"]) for entry in certificate["lottery"]]
    for draw, entry in zip(draws, certificate["lottery"], strict=True):
        for i, row in draw.items():
            require(_whole(s, row), "a draw is not whole")
            gap = Fraction(sum(row.values()) - sum(x[i].values()), s.scale)
            require(abs(gap) < 1, f"a draw changes the total of agent {i!r:.60}")
        recheck_efficiency(s, draw, entry)
    for i in s.agents:
        parts = zip(chances, draws, strict=True)
        mean = total({h: p * units for h, units in draw[i].items()} for p, draw in parts if p)
        require(mean == x[i], f"the lottery's mean is wrong for agent {i!r:.60}")


def _is_no_lottery(s: Setting, x: Rows, certificate: Any) -> None:
    """x is worth more than `at_most`, and the steps show that no efficient draw inside x is."""
    if "house" in certificate:
        require(s.supply.get(certificate["house"], 0) % s.scale, "that supply is whole")
        return
    weights, at_most = _inequality(s, certificate)
    worth = sum(weight * x[i].get(h, 0) for (i, h), weight in weights.items())
    require(worth > at_most * s.scale, "the assignment obeys the inequality")
    totals, steps = _rounded_totals(s, x), certificate["steps"]
    cases = [{h: [i for i in s.agents if h in x[i]] for h in s.houses}]  # who may hold each house
    for number, step in enumerate(steps, start=1):
        require(cases, f"step {number} comes after the last case")
        holders = cases.pop()
        if "cycle" in step:  # some house has no holder who would take the next, the first gladly
            cycle = step["cycle"]
            require(len(set(cycle)) == len(cycle) > 1, f"step {number} is not a cycle")
            require(len(cases) + len(cycle) <= len(steps) - number, "a case is left open")
            for k, h in reversed(list(enumerate(cycle))):
                g, least = cycle[(k + 1) % len(cycle)], int(k == 0)
                stay = [i for i in holders[h] if s.rank(i, h) - s.rank(i, g) < least]
                cases.append(holders | {h: stay})
            continue
        # Each agent is worth at most its units times its best weight net of price.
        require(step["prices"].keys() <= holders.keys(), f"step {number} prices an unknown house")
        prices = {h: integer(price) for h, price in step["prices"].items()}
        best: dict[str, int] = {}
        for h, agents in holders.items():
            for i in agents:
                net = weights.get((i, h), 0) - prices.get(h, 0)
                best[i] = max(net, best.get(i, net))
        bound = Fraction(sum(price * s.supply.get(h, 0) for h, price in prices.items()), s.scale)
        bound += sum(net * totals[i][net > 0] for i, net in best.items())
        starved = any(totals[i][0] and i not in best for i in s.agents)
        require(starved or bound <= at_most, f"step {number} is wrong")
    require(not cases, "a case is left open")


def _no_better(at: Profile, **form: Any) -> list[Inequality]:
    """Some agent gets less than it owns, or x obeys a bound that every efficient draw does."""
    s, (weights, at_most) = at.s, _inequality(at.s, form)
    if s not in at.draws:
        at.draws[s] = _efficient_draws(s) if _whole(s, s.supply) else []
        require(sum(map(len, at.draws.values())) <= _MOST_IN_A_PROOF, "too many draws to list")
    obeyed = all(sum(weights.get(cell, 0) for cell in draw) <= at_most for draw in at.draws[s])
    require(obeyed, "an efficient whole assignment breaks the clause")
    bound = covers({None: at_most}, {(at.number, *cell): w for cell, w in weights.items()})
    return [*(exceeds(at.units(s.size(i)), at.gets(i, s.houses)) for i in s.agents), bound]


def _never_drawn(at: Profile, agent: str, house: str) -> list[Inequality]:
    options = _no_better(at, weights={agent: {house: "1"}}, at_most="0")
    return options[-1:] if at.balanced else options


def _efficient_draws(s: Setting) -> list[tuple[Cell, ...]]:
    """Those with the owned totals. Units are placed in turn, never so as to close a cycle."""
    totals, count = _rounded_totals(s, s.owns), sum(s.supply.values()) // s.scale
    owners = [i for i in s.agents if totals[i][1]]
    few = count <= _MOST_UNITS and perm(sum(totals[i][1] for i in owners), count) <= _MOST_WAYS
    require(few, "the market has too many whole assignments to list")
    as_good, better = dict[Cell, set[str]](), dict[Cell, set[str]]()
    for i in owners:
        rank = {h: s.rank(i, h) for h in s.supply}
        as_good |= {(i, h): {g for g in rank if rank[g] <= rank[h]} for h in rank}
        better |= {(i, h): {g for g in rank if rank[g] < rank[h]} for h in rank}

    def closes_cycle(held: tuple[Cell, ...]) -> bool:
        """Whether trades lead from the last holding back to its house, with a gain on the way."""
        reached, gained, size = set(as_good[held[-1]]), set(better[held[-1]]), 0
        while size < (size := len(reached) + len(gained)):
            for cell in held:
                if cell[1] in reached:
                    reached |= as_good[cell]
                    gained |= as_good[cell] if cell[1] in gained else better[cell]
        return held[-1][1] in gained

    def has(draw: tuple[Cell, ...], i: str) -> int:
        return [j for j, _ in draw].count(i)

    draws: list[tuple[Cell, ...]] = [()]
    for h in (h for h, units in s.supply.items() for _ in range(units // s.scale)):
        longer = ((*d, (i, h)) for d in draws for i in owners if has(d, i) < totals[i][1])
        draws = [draw for draw in longer if not closes_cycle(draw)]
    due = [i for i in owners if totals[i][0]]
    return [draw for draw in draws if all(has(draw, i) >= totals[i][0] for i in due)]


def _inequality(s: Setting, form: Any) -> tuple[dict[Cell, int], int]:
    weights = {(i, h): integer(w) for i, row in form["weights"].items() for h, w in row.items()}
    s.require_known((i for i, _ in weights), (h for _, h in weights))
    return weights, integer(form["at_most"])


def _rounded_totals(s: Setting, rows: Rows) -> dict[str, tuple[int, int]]:
    totals = {i: sum(rows[i].values()) for i in s.agents}
    return {i: (units // s.scale, -(-units // s.scale)) for i, units in totals.items()}


def _whole(s: Setting, bundle: Bundle) -> bool:
    return not any(units % s.scale for units in bundle.values())


EX_POST = Record(
    "ex-post",
    under_limits=None,
    clauses=(
        Clause("ex-post", f.HOLDING, _never_drawn),
        Clause("ex-post", f.DRAWS_BOUND, _no_better),
    ),
    holds=Certificate(f.EX_POST, _is_a_lottery),
    fails=Certificate(f.NOT_EX_POST, _is_no_lottery),
)
