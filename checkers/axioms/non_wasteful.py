"""Non-wastefulness. What is left over is what `(unassigned)` holds."""

from collections.abc import Iterator

from checkers.language.axiom import built_in
from checkers.language.facts import Named, named
from checkers.language.linear import Sum, Unknowns, total
from checkers.verdict import Certificate, Check, inspected
from fttc_exact import Assignment, Market
from fttc_exact.deadline import check_time
from fttc_exact.model.endow import NOTHING, UNASSIGNED
from fttc_exact.model.seating import people
from fttc_exact.model.wording import printable, short_amount
from fttc_exact.views.blocks import Explanation


def _refuses(market: Market) -> str | None:
    if market.limits:
        return "has no meaning under limits, which may keep a house empty. Use efficiency."
    return None


def _waste(market: Market, x: Assignment) -> dict[str, object] | None:
    left_over = x.held.get(UNASSIGNED, {})
    for i in people(market) if left_over else ():
        check_time()
        rank, row = market.preferences[i].rank, x.held[i]
        worst = max(map(rank.__getitem__, row), default=0)
        is_short = sum(row.values()) < sum(market.endowment.held[i].values())
        for house in left_over:
            if rank[house] < worst or (is_short and _accepts(market, i, house)):
                return {"agent": i, "house": house}
    return None


def _accepts(market: Market, agent: str, house: str) -> bool:
    return house != NOTHING and not market.refuses(agent, house)


def _check(market: Market, x: Assignment, whole: bool) -> Check:
    return inspected(_waste(market, x))


def _explain(market: Market, x: Assignment, certificate: Certificate) -> Explanation:
    agent, house = certificate["agent"], certificate["house"]
    has = f"agent {printable(agent)} has {market.bundle_text(agent, x.held[agent])}"
    if house == NOTHING:
        return Explanation([f"{has}, and would rather go without"])
    left = f"{short_amount(x.held[UNASSIGNED][house])} of {printable(house)} is left over"
    return Explanation([f"{left}, though {has}, and would take more of it"])


@built_in(
    "non-wastefulness: {house} is used up, or agent {agent} has no use for more of it",
    title="non-wastefulness",
    refuses=_refuses,
    checker=_check,
    explain=_explain,
)
def non_wasteful(market: Market, x: Unknowns) -> Iterator[Named]:
    """No house is left over while an agent holds something worse, or has room and accepts it."""
    agents = people(market)
    for house in market.houses:
        used_up = sum((x[i][house] for i in agents), Sum({})) >= market.supply[house]
        for i in agents:
            rank = market.preferences[i].rank
            if worse := [other for other in market.houses if rank[other] > rank[house]]:
                yield named(
                    used_up | (total(x[i], worse) <= 0), agent=i, house=house, lacks="better"
                )
            if _accepts(market, i, house):
                is_full = total(x[i], market.houses) >= sum(market.endowment.held[i].values())
                fields = {"agent": i, "house": house, "lacks": "units"}
                yield Named(used_up | is_full, fields, unless_balanced=True)
