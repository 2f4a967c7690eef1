"""Stability: no agent wants a house that has a free seat for it, or a holder of lower priority."""

from checkers.inspection.blocking_pairs import Blockers, BlockingPair, is_own
from checkers.language.axiom import learnt
from checkers.language.facts import Fact
from checkers.language.linear import any_of
from checkers.language.moves import obstacles, sum_of
from checkers.language.seat_moves import named_agents
from checkers.verdict import Certificate, Check, inspected
from fttc_exact import Assignment, Market
from fttc_exact.model.endow import NOTHING, UNASSIGNED
from fttc_exact.model.wording import printable
from fttc_exact.views.blocks import Explanation


def _refuses(market: Market) -> str | None:
    for place, limit in enumerate(market.limits):
        if limit.or_none and limit.at_least and is_own(market, limit):
            title = market.possible.bound(place).title
            return f"has no meaning where an agent's own limit says 'or none', as {title} does"
    return None


def _fields(pair: BlockingPair) -> dict[str, str]:
    return {key: name for key, name in pair._asdict().items() if name is not None}


def _check(market: Market, x: Assignment, whole: bool) -> Check:
    return inspected(next(map(_fields, Blockers(market, x, whole)), None))


def _explain(market: Market, x: Assignment, certificate: Certificate) -> Explanation:
    agent, house, holder, gives = BlockingPair(**certificate)
    has = "a unit to spare" if gives is None else "no seat" if gives == NOTHING else gives
    start = f"{named_agents([agent])} has {printable(has)} and"
    if house == NOTHING:
        return Explanation([f"{start} would rather go without"])
    wants = f"{start} {'accepts' if gives is None else 'prefers'} {printable(house)}"
    if holder == UNASSIGNED:
        return Explanation([f"{wants}, which has a free seat"])
    return Explanation([f"{wants}, where {named_agents([holder])} sits with a lower priority"])


def _learn(market: Market, x: Assignment, whole: bool, thorough: bool) -> list[Fact]:
    blockers, facts = Blockers(market, x, whole), []
    for pair in blockers:
        options = [
            sum_of([pair.holder], [pair.house]) <= 0,
            *obstacles(pair.move(), blockers.bounds_on(pair), whole),
        ]
        if pair.gives is None:
            owned = sum(market.endowment.held[pair.agent].values())
            options.append(sum_of([pair.agent], market.houses) >= owned)
        (clause,) = any_of(options).clauses
        wording = "stability: otherwise agent {agent} and {house} would block"
        facts.append(Fact("stable", _fields(pair), clause, wording, ("stable",)))
    return [fact for fact in facts if not fact.holds(x)]


stable = learnt(
    "stable",
    "nobody prefers a house that has a free seat, or a holder of lower priority",
    "stability",
    title="stability",
    refuses=_refuses,
    checker=_check,
    explain=_explain,
    learn=_learn,
)
