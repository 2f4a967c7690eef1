"""A mechanism whose outcome is individually rational, efficient and in the SD-core.

It proposes assignments and returns the first that the checker certifies. FTTC's outcome is the
first proposal. Each later one is an individually rational assignment that FTTC then trades on from,
which makes it efficient: one near a market equilibrium, or the last blocking coalition's own.
In a small market with amounts too fine for floats, equilibria are sought in exact arithmetic, and
where all that keeps failing, z3 is asked. Under limits only a few proposals are made.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import count
from math import floor, inf, lcm
from random import Random

from checkers.verdict import Check, Verdict
from fttc_exact import Assignment, Market, fttc
from fttc_exact.deadline import (
    DEFAULT_SECONDS,
    LimitReachedError,
    OutOfTimeError,
    check_time,
    seconds_left,
    time_limit,
)
from fttc_exact.integers.lattice import Lattice
from fttc_exact.integers.transport import Transport
from fttc_exact.mechanisms.domains import OutsideDomainError
from fttc_exact.mechanisms.fttc import FTTC
from fttc_exact.mechanisms.keeping import kept
from fttc_exact.model.amounts import joint_denominator, parse_bundle
from fttc_exact.model.preference import Bundle

# Coarse grids first: their amounts are easier to read, and often lie in the core already.
_REFINEMENTS = (1, 2, 12, 5040)
_FINEST_FROM_FLOATS = 10**12  # a finer grid shows that the true fractions were not recovered
_FIRST_PATIENCE = 24  # splits for one proposal; another may have a shorter proof
_SECESSIONS_UNDER_LIMITS = 12
_RESTARTS_BEFORE_EXACT_SEARCH = 12
_MOST_PAIRS_FOR_EXACT_SEARCH = 100
_MOST_PAIRS_FOR_FRACTIONS = 200
_MOST_UNITS_FOR_FLOATS = 10**5
_ROUNDING_ERROR = Fraction(1, 10**5)


def core_rule(market: Market) -> Assignment:
    """An assignment certified to be in the core. Raises `TimeoutError` if none is in time."""
    with time_limit(DEFAULT_SECONDS if seconds_left() == inf else None):
        return certified_core(market)[0]


def certified_core(market: Market) -> tuple[Assignment, Check]:
    """The outcome of the core rule, with its proof."""
    try:
        return _within_limits(market) if market.limits else _search(market)
    except OutOfTimeError:
        raise OutOfTimeError(
            "the time limit was reached before any assignment was certified to be in the core"
        ) from None


def _in_core(market: Market, x: Assignment, most_splits: float = inf) -> Check:
    from checkers.blocking.verdict import unblocked  # every command lists this rule; few run it

    return unblocked(market, x, whole=False, strict=False, most_splits=most_splits)


def _within_limits(market: Market) -> tuple[Assignment, Check]:
    """FTTC's outcome, or one after some secessions. Or else the outcome without the limits."""
    random = Random(0)
    with suppress(OutsideDomainError, LimitReachedError):
        x = FTTC(market)
        for _ in range(_SECESSIONS_UNDER_LIMITS):
            if check := _in_core(market, x):
                return kept(market, x, "core"), check
            x = _after_secession(market, check, random)
    x, check = _search(market.without_limits())
    return kept(market, x, "core"), check


def _search(market: Market) -> tuple[Assignment, Check]:
    first, random = FTTC(market), Random(0)
    blocked = _in_core(market, first)
    if blocked.verdict is Verdict.HOLDS:
        return first, blocked
    x, refuted, patience = first, {first}, _FIRST_PATIENCE
    restarts = count()
    while True:
        check_time()
        restart = next(restarts)
        proposals: Iterable[Assignment]
        if restart == _RESTARTS_BEFORE_EXACT_SEARCH:
            proposals = _found_exactly(market)
        else:
            # Secessions alone can drift far from the core, so every other start is FTTC's outcome.
            start = x if restart % 2 else first
            exact = restart > 0 and _floats_miss(market)
            proposals = _proposals(market, start, random, exact)
        for proposal in proposals:
            if proposal in refuted:
                continue
            with suppress(LimitReachedError):
                verdict = _in_core(market, proposal, patience)
                if verdict.verdict is Verdict.HOLDS:
                    return proposal, verdict
                refuted.add(proposal)
                blocked = verdict
        x, patience = _after_secession(market, blocked, random), patience + patience // 8


def _proposals(
    market: Market, start: Assignment, random: Random, exact: bool
) -> Iterator[Assignment]:
    from checkers.programs.equilibrium import FLOATS, FRACTIONS, approach_equilibrium

    if rows := approach_equilibrium(market, start, random, FRACTIONS if exact else FLOATS):
        grids = [market.denominator * parts for parts in _REFINEMENTS]
        own_grid = lcm(market.denominator, joint_denominator(rows))
        if exact or own_grid < market.denominator * _FINEST_FROM_FLOATS:
            grids.append(own_grid)
        for denominator in grids:
            if rounded := _round_down(market, rows, denominator):
                yield fttc(market.with_endowment(rounded))
    yield start


def _floats_miss(market: Market) -> bool:
    """Whether the market has amounts too fine for floats, and is small enough for fractions."""
    fine = max(market.supply.values()) * market.denominator > _MOST_UNITS_FOR_FLOATS
    return fine and len(market.agents) * len(market.houses) <= _MOST_PAIRS_FOR_FRACTIONS


def _found_exactly(market: Market) -> list[Assignment]:
    """The search behind `fttc exists`, which is thorough, but quick only in small markets."""
    if len(market.agents) * len(market.houses) <= _MOST_PAIRS_FOR_EXACT_SEARCH:
        from checkers.axioms.core import core
        from checkers.axioms.efficiency import efficiency
        from checkers.axioms.ir import ir
        from checkers.existence.problem import Problem

        with suppress(OutOfTimeError), time_limit(seconds_left() / 2):
            problem = Problem([ir, efficiency, core], whole=False)
            return list((problem.solve([problem.add_market(market)]) or {}).values())
    return []


def _after_secession(market: Market, verdict: Check, random: Random) -> Assignment:
    """The blocking coalition keeps what it can reach; all then trade on, in a random order."""
    rows: dict[str, Bundle] = dict(market.endowment.held)
    for agent, row in (verdict.certificate or {}).get("allocation", {}).items():
        rows[agent] = parse_bundle(row)
    order = random.sample(market.agents, len(market.agents))
    x = fttc(market.with_endowment(Assignment(market.houses, rows)).among(order))
    return Assignment(market.houses, {agent: x.held[agent] for agent in market.agents})


def _round_down(
    market: Market, rows: Sequence[Mapping[str, Fraction]], denominator: int
) -> Assignment | None:
    """An individually rational assignment that gives about as much of each top set as `rows`."""
    lattice = Lattice(market, denominator)
    flow, owners = Transport(lattice.supply()), []
    for agent, (name, preference) in enumerate(market.preferences.items()):
        owned = preference.cumulative(market.endowment.held[name])
        top_set = served = 0
        for tier, due, near in zip(
            preference.classes, owned, preference.cumulative(rows[agent]), strict=True
        ):
            top_set |= lattice.house_set(tier)
            units = floor(max(due, min(near, owned[-1])) * denominator + _ROUNDING_ERROR)
            if units > served:
                if flow.serve(top_set, units - served):
                    return None
                owners.append(agent)
                served = units
    return lattice.assignment(flow.rows(owners, len(rows)))
