"""Efficiency under limits, and rank efficiency: no possible assignment dominates x."""

from collections.abc import Callable, Collection, Mapping
from functools import partial
from itertools import accumulate, groupby, pairwise
from typing import Any, NamedTuple

from .. import fields as f
from ..amounts import Number, plain, signed
from ..answer import require
from ..kernel.improvements import EFFICIENCY
from ..kernel.market import NOTHING, UNASSIGNED, Part, Rows, Setting, total
from ..kernel.prices import recheck_efficiency
from ..kernel.records import SAME, Certificate, Clause, Inequality, Profile, Record
from ..optimum_fields import CASES, CHANGES
from ..shapes import Either
from .moves import Move, changed, is_own, obstacles
from .optimum import BoundedSum, Region


class _Judges(NamedTuple):
    """Groups that each judge their cells by level, 0 the best; and agents who keep their totals."""

    groups: Mapping[str, Collection[str]]
    level: Callable[[str, str], int]
    same_total: Collection[str] = ()


def _each_agent(s: Setting) -> _Judges:
    return _Judges({i: [i] for i in s.agents}, s.rank)


def _by_choice(s: Setting) -> _Judges:
    """Choices in order, then houses left out, then no seat. A limit on a total sets that free."""

    def level(i: str, h: str) -> int:
        if h == NOTHING or not s.accepts(i, h):
            return len(s.houses) + 1
        return s.rank(i, h) if s.rank(i, h) < s.listed.get(i, len(s.houses)) else len(s.houses)

    on_totals = (k for k in s.limits if "house" not in k.per and len(k.houses) == len(s.houses))
    free = {i for k in on_totals if is_own(k) and k.at_most is not None for i in k.agents}
    people = {*s.agents} - {UNASSIGNED}
    return _Judges({"everyone": people}, level, {*s.agents} - (free & people))


def _undominated(judges: Callable[[Setting], _Judges], s: Setting, x: Rows, proof: Any) -> None:
    """An improvement has a greater sum than x under any falling utilities; no case has one.

    It gives each group its total again, and so nothing below the worst level that it has in x.
    """
    groups, level, same_total = judges(s)
    worst = {g: max((level(i, h) for i in groups[g] for h in x[i]), default=-1) for g in groups}
    group = {i: g for g in groups for i in groups[g]}
    levels = {
        i: {h: k for h in s.houses if (k := level(i, h)) <= worst[g]} for i, g in group.items()
    }
    rows = {i: BoundedSum({(i, None): 1}, *[sum(x[i].values())] * 2) for i in same_total}
    region = Region(s, levels, rows, whole=s.whole)
    for case, leaf in region.leaves(proof["cases"]):
        require(leaf["utilities"].keys() <= {*groups}, "the utilities name an unknown agent")
        values = {g: [plain(signed(u)) for u in leaf["utilities"][g]] for g in groups}
        utility: dict[Part, Number] = {
            (i, h): values[group[i]][k] for i in group for h, k in levels[i].items()
        }
        step = min((a - b for row in values.values() for a, b in pairwise(row)), default=1)
        has = sum(utility[i, h] * units for i in levels for h, units in x[i].items())
        excess = region.highest(utility, case, leaf) - has
        least_gain = step * s.scale if s.whole else 0
        require(step >= 0, "a utility rises down a ranking")
        require(excess < least_gain or (step > 0 and excess == 0), "a case may have an improvement")


def _improves(judges: _Judges, move: Move) -> bool:
    """Whether a move keeps the supply and the totals, fills some top set, and empties none."""
    groups, level, same_total = judges
    group = {i: g for g in groups for i in groups[g]}
    sums = total({(h, None): d, (None, i): d * (i in same_total)} for (i, h), d in move.items())
    gains = total({(group[i], level(i, h)): d} for (i, h), d in move.items() if i in group)
    by_group = groupby(sorted(gains), key=lambda key: key[0])
    leads = [lead for _, keys in by_group for lead in accumulate(map(gains.__getitem__, keys))]
    return not any(sums.values()) and any(leads) and min(leads) >= 0


def _ranks_better(s: Setting, x: Rows, witness: Any) -> bool:
    y = s.assignment(witness["allocation"])
    move = {(i, h): y[i].get(h, 0) - x[i].get(h, 0) for i in x for h in {*x[i], *y[i]}}
    return s.keeps_limits(y) and _improves(_by_choice(s), move)


def _no_trade(judges: Callable[[Setting], _Judges], at: Profile, changes: Any) -> list[Inequality]:
    s = at.s
    move = {(i, h): signed(text) for i, row in changes.items() for h, text in row.items()}
    s.require_known(changes, (h for _, h in move))
    require(_improves(judges(s), move), "the trade is no improvement")
    require(not s.whole or all(d.denominator == 1 for d in move.values()), "the trade is not whole")
    return list(obstacles(at, move, changed(s, range(len(s.limits)), move)))


def _efficient(s: Setting, x: Rows, proof: Any) -> None:
    if "prices" in proof:  # limits only take options away
        return recheck_efficiency(s, x, proof)
    return _undominated(_each_agent, s, x, proof)


_TRADE = Clause("efficiency", CHANGES, partial(_no_trade, _each_agent))
RECORDS = (
    EFFICIENCY._replace(
        clauses=(*EFFICIENCY.clauses, _TRADE),
        holds=Certificate(Either(f.PRICES, CASES), _efficient),
    ),
    Record(
        "rank-efficiency",
        under_limits=SAME,
        clauses=(Clause("rank-efficiency", CHANGES, partial(_no_trade, _by_choice)),),
        holds=Certificate(CASES, partial(_undominated, _by_choice)),
        fails=Certificate(f.ALLOCATION, _ranks_better),
        depends_on="placeholders",
    ),
)
