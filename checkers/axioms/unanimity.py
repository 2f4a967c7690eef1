"""Unanimity. Whether everyone can have only its best houses is a question of maximum flow."""

from collections.abc import Iterator
from itertools import product

from checkers.language.axiom import built_in
from checkers.language.facts import Named, named
from checkers.language.linear import Unknowns
from checkers.language.moves import under_limits
from checkers.verdict import Certificate, Check, Verdict, inspected
from fttc_exact import Assignment, Market
from fttc_exact.integers.bitsets import members
from fttc_exact.integers.lattice import Lattice
from fttc_exact.integers.transport import Transport
from fttc_exact.model.amounts import parse_bundle
from fttc_exact.model.wording import printable
from fttc_exact.views.blocks import Explanation


def _serve_best_classes(lattice: Lattice) -> Transport:
    """Each agent's owned total from its best class, until some houses are overdemanded."""
    market, flow = lattice.market, Transport(lattice.supply())
    for preference, owns in zip(
        market.preferences.values(), lattice.rows(market.endowment), strict=True
    ):
        if flow.serve(lattice.house_set(preference.classes[0]), sum(owns.values())):
            break
    return flow


def _check(market: Market, x: Assignment, whole: bool) -> Check:
    ranks = market.preferences
    below_best = (i for i, row in x.held.items() if not row.keys() <= set(ranks[i].classes[0]))
    if (agent := next(below_best, None)) is None:
        return inspected(None)
    lattice = Lattice(market)
    flow = _serve_best_classes(lattice)
    if flow.overdemanded:
        houses = [market.houses[house] for house in members(flow.overdemanded)]
        return Check(Verdict.HOLDS, {"overdemanded": houses})
    ideal = lattice.assignment(flow.taken)
    return Check(Verdict.FAILS, {"agent": agent, "allocation": ideal.to_dict()})


def _explain(market: Market, x: Assignment, certificate: Certificate) -> Explanation:
    agent = certificate["agent"]
    ideal = parse_bundle(certificate["allocation"].get(agent, {}))
    has, could = (market.bundle_text(agent, row) for row in (x.held[agent], ideal))
    lines = [
        "everyone could have only its best houses, as many units as it owns;",
        f"  agent {printable(agent)} would then have {could}, but it has {has}",
    ]
    return Explanation(lines, {agent: ideal})


@built_in(
    "unanimity: everyone can have only its best houses, and {house} is not agent {agent}'s",
    refuses=under_limits,
    checker=_check,
    explain=_explain,
)
def unanimity(market: Market, x: Unknowns) -> Iterator[Named]:
    """If everyone can have only its best houses, everyone does."""
    if not _serve_best_classes(Lattice(market)).overdemanded:
        for i, house in product(market.agents, market.houses):
            if market.preferences[i].rank[house]:
                yield named(x[i][house] <= 0, agent=i, house=house)
