"""Rank efficiency (Featherstone): no assignment has a better count of first k choices for every k.

After all the choices come the seats that were not asked for, and last those who go without. Each
agent keeps its total, or a house could simply go to whoever ranks it highest; but where a limit
bounds all that an agent holds, that limit says how much it may have.
"""

from collections import defaultdict
from dataclasses import replace
from fractions import Fraction

from checkers.language.axiom import learnt
from checkers.language.explanations import allocation_in
from checkers.language.facts import Fact
from checkers.language.moves import trade_facts
from checkers.language.seat_moves import named_agents
from checkers.verdict import Certificate, Check
from fttc_exact import Assignment, Market
from fttc_exact.deadline import check_time
from fttc_exact.model.endow import UNASSIGNED
from fttc_exact.model.wording import short_amount
from fttc_exact.views.blocks import Explanation

_MOST_CHOICES_SHOWN = 15
_MOST_MOVERS_SHOWN = 8


def _level(market: Market, agent: str, house: str) -> int:
    """0 for a first choice, and so on; then one level for houses left out, and one for no seat."""
    if (choice := market.choice(agent, house)) is None:
        return len(market.houses) + 1
    return len(market.houses) if market.left_out(agent, house) else choice - 1


def _as_reported(market: Market) -> Market:
    """Houses left out count as a last choice, but in the markets whose reports remember them."""
    return (
        market
        if not market.listed or "listed" in market.in_document()
        else replace(market, listed={})
    )


def _counts(market: Market, x: Assignment) -> dict[int, Fraction]:
    counts: dict[int, Fraction] = defaultdict(Fraction)
    for i in market.possible.people:
        for house, units in x.held[i].items():
            counts[_level(market, i, house)] += units
    return counts


def _with_own_totals(market: Market) -> set[str]:
    free = set[str]()
    for limit in market.limits:
        agents, houses = market.possible.cells(limit)
        own = "house" not in limit.per and ("agent" in limit.per or len(agents) == 1)
        if own and limit.at_most is not None and len(houses) == len(market.houses):
            free.update(agents)
    return free - {UNASSIGNED}


def _check(market: Market, x: Assignment, whole: bool) -> Check:
    from checkers.programs.dominating import undominated
    from checkers.programs.possible import require_few_cells

    market = _as_reported(market)
    worst = max(_counts(market, x), default=-1)
    levels: list[list[tuple[str, str]]] = [[] for _ in range(worst + 1)]
    for i in market.possible.people:
        check_time()
        for house in market.houses:
            if (level := _level(market, i, house)) <= worst:
                levels[level].append((i, house))
        require_few_cells(sum(map(len, levels)))
    free = _with_own_totals(market)
    fixed = [i for i in market.agents if i not in free]
    return undominated(market, x, whole, {"everyone": levels}, same_total=fixed)


def _explain(market: Market, x: Assignment, certificate: Certificate) -> Explanation:
    market, rows = _as_reported(market), allocation_in(certificate)
    here, there = _counts(market, x), _counts(market, Assignment(market.houses, rows))
    last = {len(market.houses): "not asked for", len(market.houses) + 1: "no seat"}
    levels = sorted(here.keys() | there.keys())
    if len(levels) > _MOST_CHOICES_SHOWN:
        levels = [level for level in levels if here[level] != there[level]]
    headline = (
        "another assignment gives as many of the first k choices for every k, and more for some"
    )
    names = {k: f"choice {k + 1}" for k in levels} | last
    lines = [
        f"{names[k]}: {short_amount(here[k])} here, {short_amount(there[k])} there"
        for k in levels[:_MOST_CHOICES_SHOWN]
    ]
    lines += ["and so on"] * (len(levels) > _MOST_CHOICES_SHOWN)
    movers = [i for i in market.possible.people if rows[i] != x.held[i]]
    for i in movers[:_MOST_MOVERS_SHOWN]:
        has, gets = (market.bundle_text(i, row) for row in (x.held[i], rows[i]))
        lines.append(f"{named_agents([i])} has {has} here, and {gets} there")
    if (more := len(movers) - _MOST_MOVERS_SHOWN) > 0:
        lines.append(f"and {more:,} more move; --json gives every row")
    return Explanation([f"{headline}:", *(f"  {line}" for line in lines)], brief=headline)


def _learn(market: Market, x: Assignment, whole: bool, thorough: bool) -> list[Fact]:
    return trade_facts("rank-efficiency", _check, market, x, whole)


rank_efficiency = learnt(
    "rank-efficiency",
    "no assignment gives as many of the first k choices for every k, and more for some",
    "rank efficiency",
    title="rank efficiency",
    checker=_check,
    explain=_explain,
    learn=_learn,
)
