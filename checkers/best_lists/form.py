"""A market of seats as the form that gives it, for a document.

Starting chances, and the houses that each agent left out, are as many as all the agent-house pairs.
The rule `seat` makes them again when the document is read.
"""

from typing import Any

from checkers.best_lists.problem import SeatProblem, accepted_classes
from fttc_exact.model.amounts import format_amount
from fttc_exact.model.assignment import pooled
from fttc_exact.model.endow import NOTHING
from fttc_exact.model.market import Market
from fttc_exact.model.preference import Preference


def form_in_document(market: Market, problem: SeatProblem) -> dict[str, Any]:
    """The keys by which a document of seats holds its market."""
    classes = {i: accepted_classes(market, i) for i in market.agents if i in problem.applicants}
    listed = {agent: len(problem.applicants[agent].choices) for agent in classes}
    only_listed = any(refused for _, refused in classes.values()) and all(
        len(accepted) == listed[agent] for agent, (accepted, _) in classes.items()
    )
    houses = [house for house in market.houses if house != NOTHING]
    owns = {
        i: {h: a for h, a in market.tenants.get(i, {}).items() if h != NOTHING} for i in classes
    }
    agents = {}
    for agent, (accepted, refused) in classes.items():
        # One class need not be written, since the houses that are not written tie.
        if only_listed:
            written = accepted + refused[:-1]
        else:
            written = accepted[: max(listed[agent], len(accepted) - 1)]
            written += refused if len(refused) > 1 else ()
        entry: dict[str, Any] = {"prefers": Preference(written).to_list()}
        if len(written) > listed[agent]:
            entry["listed"] = listed[agent]
        if refused and not only_listed:
            entry["unacceptable"] = [house for tier in refused for house in tier]
        if owns[agent]:
            entry["owns"] = {house: format_amount(units) for house, units in owns[agent].items()}
        if (seats := problem.applicants[agent].seats) != 1:
            entry["seats"] = seats
        agents[agent] = entry
    owned = pooled(owns.values())
    public = {house: format_amount(problem.supply[house] - owned.get(house, 0)) for house in houses}
    form: dict[str, Any] = {"houses": houses, "public": public, "agents": agents}
    if problem.stated:
        form["limits"] = [limit.to_dict() for limit in problem.limits[: problem.stated]]
    if market.priorities:
        form["priorities"] = {house: p.to_list() for house, p in market.priorities.items()}
    return {"endow": "seat", **({"only_listed": True} if only_listed else {}), "market": form}
