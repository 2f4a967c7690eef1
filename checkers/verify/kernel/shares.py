"""Axioms that bound what agents get: by their endowments, the limits, and each other's bundles."""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterator
from fractions import Fraction
from typing import Any

from .. import fields as f
from ..amounts import Number
from ..answer import require
from .market import NOTHING, UNASSIGNED, Bundle, Rows, Setting
from .records import SAME, Certificate, Clause, Inequality, Profile, Record, add, bounded, covers


def _guarantee(name: str, due: Callable[[Setting, str], tuple[Bundle, int]]) -> Record:
    """Each agent likes its bundle as well as its due: one of so many equal parts of a bundle."""

    def falls_short(s: Setting, x: Rows, witness: Any) -> bool:
        i, (bundle, parts) = witness["agent"], due(s, witness["agent"])
        top = s.top_set(i, witness["down_to"])
        return sum(parts * x[i].get(h, 0) - bundle.get(h, 0) for h in top) < 0

    def holds(s: Setting, x: Rows, _: Any) -> None:
        for i in s.agents:
            bundle, parts = due(s, i)
            has = {h: parts * units for h, units in x[i].items()}
            require(s.at_least(i, has, bundle), f"it fails for agent {i!r:.60}")

    def build(at: Profile, agent: str, house: str) -> list[Inequality]:
        bundle, parts = due(at.s, agent)
        share = at.known({h: Fraction(units, parts) for h, units in bundle.items()})
        return [at.as_much(agent, at.row(agent), share, house)]

    verdicts = Certificate(f.INSPECTION, holds), Certificate(f.SHORTFALL, falls_short)
    return Record(name, SAME, (Clause(name, f.HOLDING, build),), *verdicts)


def _balanced(s: Setting, x: Rows, i: str) -> bool:
    return sum(x[i].values()) == s.size(i)


def _total(at: Profile, agent: str, bound: str) -> list[Inequality]:
    return [bounded(at.gets(agent, at.s.houses), bound, at.units(at.s.size(agent)))]


def _breaks_a_limit(s: Setting, x: Rows, witness: Any) -> bool:
    limit = s.bound(witness["limit"], witness.get("agent"), witness.get("house"))
    return not limit.allows(sum(limit.totals(x).values()))


def _limit(at: Profile, limit: int, bound: str, **part: str) -> list[Inequality]:
    one = at.s.bound(limit, part.get("agent"), part.get("house"))
    cells = add(at.gets(i, one.houses) for i in one.agents)
    if bound == "at least":
        return [covers(cells, at.units(one.at_least)), *[covers({}, cells)] * one.or_none]
    require(one.at_most is not None, "the limit has no such side")
    return [covers(at.units(one.at_most or 0), cells)]


def _wants(s: Setting, x: Rows, i: str, h: str) -> bool:
    """Whether an agent holds something worse than a house, or has units to spare and accepts it."""
    spare = h != NOTHING and s.accepts(i, h) and sum(x[i].values()) < s.size(i)
    return i != UNASSIGNED and (spare or any(s.rank(i, g) > s.rank(i, h) for g in x[i]))


def _no_waste(at: Profile, agent: str, house: str, lacks: str) -> list[Inequality]:
    s = at.s
    require(agent != UNASSIGNED, "it wants nothing")
    taken = add(at.gets(i, [house]) for i in s.agents if i != UNASSIGNED)
    used_up = covers(taken, at.known(s.supply)([house]))
    if lacks == "better":
        return [used_up, covers({}, at.gets(agent, {*s.houses} - {*s.top_set(agent, house)}))]
    require(house != NOTHING and s.accepts(agent, house), "the agent does not accept the house")
    return [used_up, *_total(at, agent, "at least")]


def _no_envy(
    name: str,
    weak: bool = False,
    justified: bool = False,
    group: Callable[[Setting, str], Hashable] = lambda s, i: None,
) -> Record:
    """No i envies a j of its group. Envy is justified if j would have i's bundle for its own."""

    def among(s: Setting, i: str) -> Hashable:
        return group(s, i), s.outside_option and i == UNASSIGNED

    def offends(s: Setting, x: Rows, i: str, j: str) -> bool:
        envies = s.better(i, x[j], x[i]) if weak else not s.at_least(i, x[i], x[j])
        return envies and (not justified or s.at_least(j, x[i], s.owns[j]))

    def holds(s: Setting, x: Rows, _: Any) -> None:
        groups: dict[Hashable, dict[Hashable, str]] = defaultdict(dict)
        for j in s.agents:  # one agent stands for all its equals that have its row
            groups[among(s, j)][_equals(s, j), frozenset(x[j].items())] = j
        for members in groups.values():
            for i, j in _partly_envious(s, x, members.values()):
                require(not offends(s, x, i, j), f"it fails for agent {i!r:.60}")

    def fails(s: Setting, x: Rows, witness: Any) -> bool:
        i, j = witness["agent"], witness["other"]
        return among(s, i) == among(s, j) and offends(s, x, i, j)

    def build(at: Profile, agent: str, other: str, house: str = "") -> list[Inequality]:
        require(among(at.s, agent) == among(at.s, other), f"{name} does not compare the two")
        mine, theirs = at.row(agent), at.row(other)
        excuses = at.ahead(other, at.known(at.s.owns[other]), mine) if justified else []
        if weak:
            return excuses + at.not_worse(agent, mine, theirs)
        return [*excuses, at.as_much(agent, mine, theirs, house)]

    verdicts = Certificate(f.INSPECTION, holds), Certificate(f.PAIR, fails)
    return Record(name, SAME, (Clause(name, f.PAIR if weak else f.ENVY, build),), *verdicts)


def _partly_envious(s: Setting, x: Rows, agents: Collection[str]) -> Iterator[tuple[str, str]]:
    """The pairs in which j has more than i of one of i's top sets. No other pair has any envy."""
    holders: dict[str, list[tuple[str, Number]]] = defaultdict(list)
    for j in agents:
        for h, units in x[j].items():
            holders[h].append((j, units))
    most = max(sum(x[j].values()) for j in agents)
    for i in agents:
        own: Number = 0
        has, envied = defaultdict[str, Number](int), set[str]()
        for tier in s.classes(i):
            if (own := own + sum(x[i][h] for h in tier & x[i].keys())) >= most:
                break
            for h in tier:
                for j, units in holders[h]:
                    has[j] += units
                    if has[j] > own:
                        envied.add(j)
        yield from ((i, j) for j in envied)


def _equals(s: Setting, i: str) -> Hashable:
    return frozenset(s.owns[i].items()), s.ranks(i)


RECORDS = (
    _guarantee("ir", lambda s, i: (s.owns[i], 1)),
    _guarantee("proportional", lambda s, i: (s.supply, len(s.agents))),
    _no_envy("envy-free"),
    _no_envy("weak-envy-free", weak=True),
    _no_envy("nje", weak=True, justified=True),
    _no_envy("strong-nje", justified=True),
    _no_envy("eene", group=lambda s, i: frozenset(s.owns[i].items())),
    _no_envy("equal-treatment", group=_equals),
    Record(
        "balanced",
        under_limits=SAME,
        clauses=(Clause("balanced", f.TOTAL, _total),),
        holds=Certificate(f.INSPECTION, lambda s, x, _: all(_balanced(s, x, i) for i in x)),
        fails=Certificate(f.AGENT, lambda s, x, witness: not _balanced(s, x, witness["agent"])),
    ),
    Record(
        "feasible",
        under_limits=SAME,
        clauses=(Clause("feasible", f.SIDE_OF_A_LIMIT, _limit),),
        holds=Certificate(f.INSPECTION, lambda s, x, _: s.keeps_limits(x)),
        fails=Certificate(f.BROKEN_LIMIT, _breaks_a_limit),
    ),
    Record(
        "non-wasteful",
        under_limits=None,
        depends_on="placeholders",
        clauses=(Clause("non-wasteful", f.WASTE, _no_waste),),
        holds=Certificate(
            f.INSPECTION,
            lambda s, x, _: not any(_wants(s, x, i, h) for h in x.get(UNASSIGNED, ()) for i in x),
        ),
        fails=Certificate(
            f.HOLDING,
            lambda s, x, w: w["house"] in x[UNASSIGNED] and _wants(s, x, w["agent"], w["house"]),
        ),
    ),
)
