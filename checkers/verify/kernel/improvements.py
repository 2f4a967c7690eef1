"""Efficiency and the cores, which say that no trade improves on an assignment; and unanimity."""

from functools import lru_cache, partial
from itertools import accumulate
from operator import or_
from typing import Any

from .. import fields as f
from ..answer import require
from ..outcomes import fttc
from .market import Bundle, Rows, Setting, total
from .prices import recheck_efficiency, recheck_tree
from .records import SAME, Certificate, Clause, Inequality, Profile, Record, add, covers, exceeds

MOST_HOUSES_IN_HALL = 8


def _shared_out(s: Setting, allocation: Any) -> dict[str, Bundle]:
    """Rows that share out exactly what their agents own, within the limits."""
    y = {agent: s.bundle(row) for agent, row in allocation.items()}
    require(y and y.keys() <= s.owns.keys(), "the coalition is empty or unknown")
    require(total(y.values()) == total(s.owns[i] for i in y), "the coalition's sums are off")
    require(s.keeps_limits(y), "the allocation breaks a limit")
    return y


def _improves(s: Setting, x: Rows, witness: Any, everyone: str = "") -> bool:
    y = _shared_out(s, witness["allocation"])
    require(everyone != "joins" or len(y) == len(x), "an improvement needs every agent")
    gains = [s.better(i, y[i], x[i]) for i in y]
    enough = all(gains) if everyone == "gains" else any(gains)
    return enough and all(s.at_least(i, y[i], x[i]) for i in y)


def _no_cycle(at: Profile, trades: Any) -> list[Inequality]:
    """Each agent would take the next house for its own, one gladly; so one has none to give."""
    require(not at.s.limits, "a limit may forbid the cycle")
    steps = zip(trades, trades[1:] + trades[:1], strict=True)
    gains = [at.s.rank(i, gives) - at.s.rank(i, gets) for (i, gives), (_, gets) in steps]
    require(min(gains) >= 0 and any(gains), "the cycle is not an improvement")
    return [covers({}, at.gets(i, [house])) for i, house in trades]


def _no_block(at: Profile, allocation: Any, strict: bool) -> list[Inequality]:
    y = _shared_out(at.s, allocation)
    options = [at.not_worse(i, at.row(i), at.known(y[i])) for i in y]
    if not strict:
        return [option for each in options for option in each]
    no_gain = Inequality(add(each[-1].form for each in options))
    return [*(option for each in options for option in each[:-1]), no_gain]


def _hall(at: Profile, gains: Any, strict: bool) -> list[Inequality]:
    """Hall's condition fails for the members' top sets, or is tight where one is to gain."""
    s = at.s
    require(not s.limits, "a limit may forbid the coalition's trade")
    require(strict or not (s.whole or None in gains.values()), "the core allows this coalition")
    require(any(gains.values()) and len(s.houses) <= MOST_HOUSES_IN_HALL, "no such clause")
    tops = {i: list(accumulate(map(frozenset, s.classes(i)), or_)) for i in gains}
    wanted = {i: frozenset(s.top_set(i, h)) for i, h in gains.items() if h is not None}
    unions, options = {frozenset[str]()}, []
    for sets in tops.values():
        unions |= {union | top for union in unions for top in sets}
    for union in sorted(filter(None, unions), key=lambda u: [h in u for h in s.houses]):
        stock = add(at.known(s.owns[i])(union) for i in gains)
        needs = {i: at.gets(i, max(filter(union.issuperset, tops[i]), default=())) for i in gains}
        options.append(exceeds(add(needs.values()), stock))
        for i in (i for i in wanted if wanted[i] <= union):
            options.append(covers(add((needs | {i: at.gets(i, wanted[i])}).values()), stock))
    return options


def _core(name: str, strict: bool, *clauses: Clause) -> Record:
    blocked = Clause(name, f.ALLOCATION, partial(_no_block, strict=strict))
    hall = Clause("coalition", f.GAINS, partial(_hall, strict=strict))
    holds = Certificate(f.TREE, partial(recheck_tree, strict=strict))
    fails = Certificate(f.ALLOCATION, partial(_improves, everyone="" if strict else "gains"))
    return Record(name, SAME, (blocked, hall, *clauses), holds, fails)


def _unanimous(s: Setting, x: Rows, certificate: Any) -> bool:
    """Everyone has only its best houses, or those who want only some houses own more than those."""
    if "overdemanded" not in certificate:
        return all(s.rank(i, h) == 0 for i in x for h in x[i])
    s.require_known(houses=(houses := set(certificate["overdemanded"])))
    demand = sum(s.size(i) for i in x if houses.issuperset((*s.ranked[i], s.houses)[0]))
    return demand > sum(s.supply.get(h, 0) for h in houses)


def _not_unanimous(s: Setting, x: Rows, witness: Any) -> bool:
    i, y = witness["agent"], s.assignment(witness["allocation"])
    return _is_ideal(s, y) and any(s.rank(i, h) for h in x[i])


def _only_the_best(at: Profile, agent: str, house: str) -> list[Inequality]:
    require(at.s.rank(agent, house) and _has_an_ideal(at.s), "unanimity allows the holding")
    return [covers({}, at.gets(agent, [house]))]


@lru_cache(maxsize=64)
def _has_an_ideal(s: Setting) -> bool:
    """FTTC finds one if there is one. Its outcome is checked here, and not trusted."""
    return total((y := fttc(s)).values()) == s.supply and _is_ideal(s, y)


def _is_ideal(s: Setting, y: Rows) -> bool:
    return all(s.by_class(i, y[i]).keys() <= {0} and sum(y[i].values()) == s.size(i) for i in y)


_CYCLE = Clause("cycle", f.CYCLE, _no_cycle)
_PRICES = Certificate(f.PRICES, recheck_efficiency)
_TRADE = Certificate(f.ALLOCATION, partial(_improves, everyone="joins"))
EFFICIENCY = Record("efficiency", SAME, (_CYCLE,), _PRICES, _TRADE)  # dominance.py adds to it
CORE, STRICT_CORE = _core("core", False), _core("strict-core", True, _CYCLE)
RECORDS = (
    Record("dl-efficiency", None, (_CYCLE,), _PRICES, _TRADE),  # an SD-gain is lexicographic too
    Record(
        "unanimity",
        under_limits=None,
        clauses=(Clause("unanimity", f.HOLDING, _only_the_best),),
        holds=Certificate(f.UNANIMOUS, _unanimous),
        fails=Certificate(f.NOT_UNANIMOUS, _not_unanimous),
    ),
)
