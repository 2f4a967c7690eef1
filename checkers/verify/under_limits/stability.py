"""Stability: no agent wants a house that has a free seat for it, or a holder of lower priority."""

from collections.abc import Callable
from functools import cache, partial
from itertools import product
from typing import Any

from .. import fields as f
from ..amounts import Number
from ..answer import require
from ..kernel.market import NOTHING, UNASSIGNED, Limit, Rows, Setting
from ..kernel.records import SAME, Certificate, Clause, Inequality, Profile, Record, covers
from ..optimum_fields import BLOCKING_PAIR
from .moves import Move, changed, is_own, obstacles


def _move(s: Setting, agent: str, house: str, holder: str, gives: str | None = None) -> Move:
    """The agent's move, if it wants the house and has the better claim. Otherwise it is empty."""
    s.require_known([agent, holder], [house])
    if gives is None:
        wants, move = house != NOTHING and s.accepts(agent, house), {}
    else:
        wants, move = s.rank(agent, house) < s.rank(agent, gives), {(agent, gives): -1}
    claim = holder == UNASSIGNED or s.priority(house, agent) < s.priority(house, holder)
    return {(agent, house): 1, **move} if wants and claim and agent != UNASSIGNED else {}


def _bounds_on(s: Setting, move: Move, pair: Any) -> list[tuple[Limit, Number]]:
    """The agent's own limits bind its move. The others say only whether a seat is free."""
    return [
        (bound, change)
        for k, limit in enumerate(s.limits)
        if pair["agent"] in limit.agents
        for bound, change in changed(s, [k], move)
        if is_own(limit) or (pair["holder"] == UNASSIGNED and change > 0)
    ]


def _blocks(s: Setting, x: Rows, pair: Any, sum_of: Callable[[Limit], Number]) -> bool:
    i, gives = pair["agent"], pair.get("gives")
    has = sum(x[i].values()) < s.size(i) if gives is None else gives in x[i]
    if not (has and pair["house"] in x[pair["holder"]] and (move := _move(s, **pair))):
        return False
    for bound, change in _bounds_on(s, move, pair):
        units = sum_of(bound)
        most = units + s.scale if bound.at_most is None else bound.at_most
        room = most - units if change > 0 else units - bound.at_least
        closed = change > 0 and bound.or_none and not units and bound.at_least > s.scale
        if closed or room <= 0 or (s.whole and room < s.scale):
            return False
    return True


def _sums(s: Setting, x: Rows) -> Callable[[Limit], Number]:
    gaps = (limit.or_none and limit.at_least for limit in filter(is_own, s.limits))
    require(not any(gaps), "it has no meaning where an agent's own limit has or_none")
    return cache(lambda bound: sum(bound.totals(x).values()))


def _is_stable(s: Setting, x: Rows, _: Any) -> None:
    sum_of, people = _sums(s, x), [i for i in s.agents if i != UNASSIGNED]
    spare = {i for i in people if sum(x[i].values()) < s.size(i)}
    for h in s.houses:
        holders = sorted((j for j in people if h in x[j]), key=partial(s.priority, h))[-1:]
        holders += [UNASSIGNED] * (h in x.get(UNASSIGNED, ()))
        for i in people:
            worse = [g for g in x[i] if s.rank(i, g) > s.rank(i, h)]
            for gives, j in product([*worse, *[None] * (i in spare)], holders):
                pair = {"agent": i, "house": h, "holder": j, "gives": gives}
                require(not _blocks(s, x, pair, sum_of), f"it fails for agent {i!r:.60}")


def _no_blocking(at: Profile, **pair: str) -> list[Inequality]:
    require(move := _move(at.s, **pair), "the pair would not block")
    options = [covers({}, at.gets(pair["holder"], [pair["house"]]))]
    options += obstacles(at, move, _bounds_on(at.s, move, pair))
    full = covers(at.gets(pair["agent"], at.s.houses), at.units(at.s.size(pair["agent"])))
    return options if "gives" in pair else [*options, full]


STABLE = Record(
    "stable",
    under_limits=SAME,
    clauses=(Clause("stable", BLOCKING_PAIR, _no_blocking),),
    holds=Certificate(f.INSPECTION, _is_stable),
    fails=Certificate(BLOCKING_PAIR, lambda s, x, pair: _blocks(s, x, pair, _sums(s, x))),
    depends_on="placeholders",
)
