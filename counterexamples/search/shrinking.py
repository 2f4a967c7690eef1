"""Makes a counterexample smaller, within the kind of market that was searched.

Taking out an agent and a house often loses the failure, so smaller sizes are also sampled afresh.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import combinations, islice, product

from checkers.language.outside_option import cut_after
from counterexamples.search.counterexample import Counterexample, Fault
from counterexamples.search.space import Space, counts_of, places
from counterexamples.search.task import Task
from fttc_exact import InputError, Market, Preference, lottery
from fttc_exact.deadline import LimitReachedError, check_time
from fttc_exact.model.endow import NOTHING
from fttc_exact.model.random_markets import Ranking, numbered_market
from fttc_exact.model.seating import people

_SAMPLES_PER_SIZE = 3000
_SPARSE_SAMPLES = 200  # small sparse markets soon repeat
_LARGEST_SAMPLED_SIZE = 4
_MIXTURES_PER_DENOMINATOR = 30


def shrink(task: Task, number: int) -> Counterexample:
    """The finding in the smallest market reached from market `number`, within the time limit."""
    market = task.space.market(number)
    finding = task.finding(market) if market else None
    if not market or not finding:
        cause = "the failure did not happen again, so the mechanism is not a function of the market"
        return Fault(market, cause)
    tried = {market}
    with suppress(LimitReachedError):
        candidates = _smaller(market, task.space)
        while (candidate := next(candidates, None)) is not None:
            check_time()
            if candidate not in tried:
                tried.add(candidate)
                found = _finding_in(candidate, task)
                if found and isinstance(found, Fault) == isinstance(finding, Fault):
                    finding, candidates = found, _smaller(candidate, task.space)
    return finding


def _finding_in(market: Market, task: Task) -> Counterexample | None:
    """A user's axiom may be written for one size, and name an agent that has gone."""
    try:
        return task.finding(market)
    except InputError:
        return None


def _smaller(market: Market, space: Space) -> Iterator[Market]:
    place = {house: j for j, house in enumerate(market.houses)}
    rankings = [places(market.preferences[agent], place) for agent in people(market)]
    if space.outside_option:
        return _smaller_with_outside_option(market, rankings, space)
    if space.restriction:  # it is about just these houses
        coarser = () if space.equal_division else _coarser(market, space)
        return (space.build(rankings, counts) for counts in coarser)
    return _smaller_with_owners(market, rankings, space)


def _smaller_with_outside_option(
    market: Market, rankings: list[Ranking], space: Space
) -> Iterator[Market]:
    """With one agent less, one house less, or one agent who accepts less."""
    n, m = len(rankings), len(market.houses) - 1
    for agent in range(n) if n > 1 else ():
        yield replace(space, agents=n - 1, houses=m).build(
            rankings[:agent] + rankings[agent + 1 :], ()
        )
    for house in range(m) if m > 1 and not space.restriction else ():
        yield replace(space, agents=n, houses=m - 1).build(
            [_without(r, house) for r in rankings], ()
        )
    for name in people(market):
        ranking = market.preferences[name]
        shorter = Preference(
            cut_after(ranking.classes[: ranking.rank[NOTHING]][:-1], market.houses)
        )
        if space.reports.allows(shorter, market.houses):
            yield market.with_preferences({name: shorter})


def _smaller_with_owners(market: Market, rankings: list[Ranking], space: Space) -> Iterator[Market]:
    n, m, counts = len(market.agents), len(market.houses), counts_of(market)
    if space.houses == space.agents:
        for agent, house in product(range(n), repeat=2) if n > 1 else ():
            kept = [_without(ranking, house) for i, ranking in enumerate(rankings) if i != agent]
            equal = [[1] * (n - 1)] * (n - 1)
            yield numbered_market(
                kept, equal if space.equal_division else _closed_up(counts, agent, house)
            )
    if not space.equal_division:
        for coarser in _coarser(market, space):
            yield numbered_market(rankings, coarser)
    for size in range(2, min(n, _LARGEST_SAMPLED_SIZE + 1)):
        if size * m % n == 0:  # each agent keeps as many units
            sampled = replace(space, agents=size, houses=size * m // n, exhaustive=False)
            yield from islice(
                sampled.markets(), _SPARSE_SAMPLES if space.sparse else _SAMPLES_PER_SIZE
            )


def _without(ranking: Ranking, house: int) -> Ranking:
    tiers = (tuple(h - (h > house) for h in tier if h != house) for tier in ranking)
    return tuple(filter(None, tiers))


def _closed_up(counts: list[list[int]], agent: int, house: int) -> list[list[int]]:
    """Those who owned the house that leaves get what the agent that leaves owned."""
    bequest, rows = list(counts[agent]), []
    bequest[house] = 0
    for row in map(list, counts[:agent] + counts[agent + 1 :]):
        for other, units in enumerate(bequest):
            moved = min(units, row[house])
            row[other], row[house], bequest[other] = (
                row[other] + moved,
                row[house] - moved,
                units - moved,
            )
        rows.append(row[:house] + row[house + 1 :])
    return rows


def _coarser(market: Market, space: Space) -> Iterator[list[list[int]]]:
    """Endowments that mix fewer of the permutations that this one mixes."""
    layers = [
        outcome.assignment.rows()
        for outcome in lottery(market.endowment)
        for _ in range(int(outcome.probability * market.denominator))
    ]
    for parts in range(1, market.denominator):
        if space.denominator is None or space.denominator % parts == 0:
            for mixture in islice(combinations(layers, parts), _MIXTURES_PER_DENOMINATOR):
                yield [
                    [int(sum(cell)) for cell in zip(*rows, strict=True)]
                    for rows in zip(*mixture, strict=True)
                ]
