"""Axioms of a mechanism. x is its outcome in the true market s, and y that in the market told."""

from collections.abc import Callable
from functools import partial

from .. import fields as f
from ..answer import require
from .market import UNASSIGNED, Rows, Setting
from .records import SAME, Clause, Inequality, Profile, Record, bounded, covers, exceeds


def liars(s: Setting, told: Setting) -> list[str]:
    return [i for i in s.agents if s.ranks(i) != told.ranks(i)]


def _swap(s: Setting, told: Setting, i: str) -> dict[str, int]:
    """1 for the raised house and -1 for the lowered, if just two untied neighbours are swapped."""
    true, stated = s.ranks(i), told.ranks(i)
    moves = {h: old - new for h, old, new in zip(s.houses, true, stated, strict=True) if old != new}
    alone = all(true.count(s.rank(i, h)) == stated.count(told.rank(i, h)) == 1 for h in moves)
    return moves if sorted(moves.values()) == [-1, 1] and alone else {}


def _fixed(s: Setting, told: Setting, i: str, side: int) -> list[str]:
    """The houses above the swapped pair (side -1), or below it (1)."""
    pair = [side * s.rank(i, h) for h in _swap(s, told, i)]
    return [h for h in s.houses if pair and side * s.rank(i, h) > max(pair)]


def _unchanged(at: Profile, agent: str, report: Profile, house: str, bound: str) -> Inequality:
    return bounded(at.gets(agent, [house]), bound, report.gets(agent, [house]))


def _invariance(name: str, side: int) -> Record:
    def build(at: Profile, agent: str, report: Profile, house: str, bound: str) -> list[Inequality]:
        require(house in _fixed(at.s, report.s, agent, side), "no swap keeps the house in place")
        return [_unchanged(at, agent, report, house, bound)]

    def broken(s: Setting, x: Rows, told: Setting, y: Rows, i: str) -> bool:
        return any(x[i].get(h) != y[i].get(h) for h in _fixed(s, told, i, side))

    return _of_misreports(name, broken, Clause(name, f.UNCHANGED, build))


def _monotone(at: Profile, agent: str, report: Profile, moved: str, **of: str) -> list[Inequality]:
    require(moved in (moves := _swap(at.s, report.s, agent)), "no swap moves the house")
    more, less = (report.gets(agent, [moved]), at.gets(agent, [moved]))[:: moves[moved]]
    if not of:
        return [covers(more, less)]
    return [exceeds(more, less), _unchanged(at, agent, report, **of)]


def _not_monotone(s: Setting, x: Rows, told: Setting, y: Rows, i: str) -> bool:
    gains = (way * (y[i].get(h, 0) - x[i].get(h, 0)) for h, way in _swap(s, told, i).items())
    return x[i] != y[i] and any(gain <= 0 for gain in gains)


def _not_bossy(at: Profile, agent: str, report: Profile, other: str, **of: str) -> list[Inequality]:
    cells = [(at.gets(agent, [h]), report.gets(agent, [h])) for h in at.s.houses]
    changes = (exceeds(*pair[::way]) for pair in cells for way in (1, -1))
    return [*changes, _unchanged(at, other, report, **of)]


def _no_gain(at: Profile, agent: str, report: Profile) -> list[Inequality]:
    return at.not_worse(agent, at.row(agent), report.row(agent))


def _no_loss(at: Profile, agent: str, report: Profile, house: str) -> list[Inequality]:
    return [at.as_much(agent, at.row(agent), report.row(agent), house)]


def _no_first_loss(at: Profile, agent: str, report: Profile, house: str) -> list[Inequality]:
    earlier = at.ahead(agent, at.row(agent), report.row(agent))[: at.s.rank(agent, house)]
    return earlier + _no_loss(at, agent, report, house)


def _no_joint_gain(at: Profile, report: Profile, agent: str | None = None) -> list[Inequality]:
    """Some liar does not gain; or, with an `agent`, it does not unless a liar loses somewhere."""
    group = liars(at.s, report.s)
    require(group and UNASSIGNED not in (*group, agent), "no group of agents misreports")
    members = {i: _no_gain(at, i, report) for i in at.s.agents if i in (*group, agent)}
    if agent is None:
        return [option for options in members.values() for option in options]
    return [
        *(option for options in members.values() for option in options[:-1]),
        members[agent][-1],
    ]


def _group_gains(s: Setting, x: Rows, told: Setting, y: Rows, _: str, each: bool) -> bool:
    """A member of the group may tell the truth."""
    group, gain = liars(s, told), {i for i in x if i != UNASSIGNED and s.better(i, y[i], x[i])}
    no_loss = all(s.at_least(i, y[i], x[i]) for i in group)
    return UNASSIGNED not in group and (gain.issuperset(group) if each else no_loss and bool(gain))


def _of_misreports(name: str, broken: Callable[..., bool], *clauses: Clause) -> Record:
    return Record(name, SAME, clauses, relation="misreport", broken=broken, depends_on="own rows")


def _of_groups(name: str, fields: object, each: bool) -> Record:
    clauses, broken = (Clause(name, fields, _no_joint_gain),), partial(_group_gains, each=each)
    return Record(name, SAME, clauses, relation="group", broken=broken, depends_on="placeholders")


_WEAK_SP = Clause("weak-sp", f.MISREPORT, _no_gain)
RECORDS = (
    _of_misreports("weak-sp", lambda s, x, told, y, i: s.better(i, y[i], x[i]), _WEAK_SP),
    _of_misreports(
        "sp",
        lambda s, x, told, y, i: not s.at_least(i, x[i], y[i]),
        Clause("sp", f.TOP_SET, _no_loss),
        _WEAK_SP,
    ),
    _of_misreports(
        "dl-sp",
        lambda s, x, told, y, i: next(filter(None, s.leads(i, y[i], x[i])), 0) > 0,
        Clause("dl-sp", f.TOP_SET, _no_first_loss),
    ),
    _invariance("upper-invariance", -1),
    _invariance("lower-invariance", 1),
    _of_misreports(
        "swap-monotonicity",
        _not_monotone,
        *(Clause("swap-monotonicity", fields, _monotone) for fields in (f.MOVED, f.UNMOVED)),
    ),
    _of_misreports(
        "non-bossiness",
        lambda s, x, told, y, i: x[i] == y[i] and x != y,
        Clause("non-bossiness", f.NOT_BOSSED, _not_bossy),
    )._replace(depends_on="all rows"),
    _of_groups("weak-group-sp", f.RELATED, each=True),
    _of_groups("group-sp", f.MISREPORT, each=False),
    Record("anonymity", SAME, relation="agents"),
    Record("neutrality", SAME, relation="houses"),
)
