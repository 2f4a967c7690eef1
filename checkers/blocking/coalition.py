"""Decides exactly whether one given coalition blocks, with a flow and no solver.

If its houses cannot meet its needs, the overdemanded houses are the proof. If some are left over,
every member can have more. Otherwise a member can gain exactly when the trade graph has a cycle
that is a gain for it, and by averaging, members who can each gain can all gain at once.
"""

from bisect import bisect_left
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from checkers.blocking.candidates import BlockingQuestion, Candidate, Gain, Need
from checkers.blocking.prices import Valuation
from checkers.blocking.trade_graph import ordering_prices
from fttc_exact.deadline import OutOfTimeError, check_time
from fttc_exact.integers.lattice import Lattice
from fttc_exact.integers.transport import Transport
from fttc_exact.model.preference import Bundle


class Blocking(NamedTuple):
    """A coalition that blocks, and for each gainer the need to raise (None: more in total)."""

    members: Sequence[int]
    gains: dict[int, int | None]


def judge(question: BlockingQuestion, members: Sequence[int]) -> Blocking | Valuation:
    """How `members` block, or prices that show they do not."""
    flow, _ = _serve(question, [question.candidates[j] for j in members])
    if flow.overdemanded:
        prices = [flow.overdemanded >> house & 1 for house in range(question.houses)]
        return Valuation(question, prices, members)
    if question.gain is Gain.WHOLE_HOUSE:
        return Blocking(members, {})
    if flow.spare:
        return Blocking(members, dict.fromkeys(members))
    edges = [0] * question.houses
    for accepts, taken in zip(flow.accepts, flow.taken, strict=True):
        for house in taken:
            edges[house] |= accepts
    valuation = Valuation(question, ordering_prices(edges), members)
    if valuation.slack(members) < 0:
        return valuation
    gainers = [j for j in members if valuation.gap[j] == 0]
    return Blocking(members, {j: valuation.free_gain(question.candidates[j]) for j in gainers})


def shrink(question: BlockingQuestion, blocking: Blocking) -> Blocking:
    """Remove members until none can leave, or until time runs out."""
    refutations: list[Valuation] = []  # each covers every member that is still there
    size = max(1, len(blocking.members) // 2)
    with suppress(OutOfTimeError):
        while True:
            before = blocking
            for start in reversed(range(0, len(before.members), size)):
                check_time()
                rest = [*blocking.members[:start], *blocking.members[start + size :]]
                if not rest or _refuted(refutations, rest):
                    continue
                outcome = judge(question, rest)
                if isinstance(outcome, Blocking):
                    blocking = outcome
                else:
                    refutations.insert(0, Valuation(question, outcome.prices, blocking.members))
            if size == 1 and blocking is before:
                break
            size = max(1, size // 2)
    return blocking


def allocation(question: BlockingQuestion, blocking: Blocking) -> dict[str, Bundle]:
    """The coalition's houses, shared out so that each gainer gains a large, round step."""
    market, candidates, gains = question.lattice.market, question.candidates, blocking.gains
    if question.gain is Gain.SOME:
        gains = dict([next(iter(gains.items()))])
    movable = (
        question.lattice.denominator if need is None else candidates[j].needs[need].units
        for j, need in gains.items()
    )
    most = min(movable, default=1)

    # (step, factor) is a gain of step/factor units. Each gainer can have one unit alone, so all
    # can have 1/len(gains) of one together, and the last of these is always possible.
    sizes = [(most >> k, 1) for k in range(most.bit_length())]
    sizes += [(1, 2 << k) for k in range(len(gains).bit_length())]

    def serve(size: tuple[int, int]) -> tuple[Transport, list[int]]:
        coalition = {j: _scaled(candidates[j], size[1]) for j in blocking.members}
        for j, need in gains.items():
            coalition[j] = coalition[j].raised(need, size[0], question.everything)
        return _serve(question, list(coalition.values()))

    size = sizes[bisect_left(sizes[:-1], True, key=lambda size: not serve(size)[0].overdemanded)]
    flow, owners = serve(size)
    rows = flow.rows(owners, len(blocking.members))
    for house, units in enumerate(flow.left):
        rows[0][house] = rows[0].get(house, 0) + units
    finer = Lattice(market, question.lattice.denominator * size[1])
    names = (market.agents[question.candidates[j].agent] for j in blocking.members)
    return dict(zip(names, map(finer.bundle, rows), strict=True))


def _refuted(refutations: list[Valuation], members: Sequence[int]) -> bool:
    for index, valuation in enumerate(refutations):
        if valuation.slack(members) < 0:
            refutations.insert(0, refutations.pop(index))
            return True
    return False


def _scaled(candidate: Candidate, factor: int) -> Candidate:
    return candidate._replace(
        owns={house: units * factor for house, units in candidate.owns.items()},
        needs=tuple(
            Need(accepts, better, units * factor) for accepts, better, units in candidate.needs
        ),
    )


def _serve(
    question: BlockingQuestion, coalition: Sequence[Candidate]
) -> tuple[Transport, list[int]]:
    """The best flow from the coalition's houses to its needs, and the member behind each demand."""
    supply = [0] * question.houses
    for candidate in coalition:
        for house, units in candidate.owns.items():
            supply[house] += units
    demands = [(need, owner) for owner, member in enumerate(coalition) for need in member.needs]
    demands.sort(key=lambda demand: demand[0].accepts.bit_count())  # the choosy need no rerouting
    flow = Transport(supply)
    for need, _ in demands:
        flow.serve(need.accepts, need.units)
    return flow, [owner for _, owner in demands]
