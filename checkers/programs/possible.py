"""The assignments that a market allows, as a program over its cells. A cell is (agent, house)."""

from collections.abc import Collection, Iterable, Mapping
from fractions import Fraction
from typing import Any

from checkers.programs.linear_program import Constraint, Leaf, Program, Split, Terms
from fttc_exact import Assignment, Market
from fttc_exact.deadline import LimitReachedError, check_time
from fttc_exact.model.amounts import format_amount, plain

MOST_CELLS = 1_500_000  # PuLP and HiGHS hold about 1.5 kB for each

_KEYS = {"supply": "prices", "total": "totals", "row": "rows"}


def possible_program(
    market: Market,
    allowed: Mapping[str, Collection[str]] | None = None,
    *,
    balanced: bool = False,
    whole: bool = False,
) -> Program:
    """Hand out the supply, and meet every limit.

    An agent in `allowed` may hold only those houses. If `balanced`, each gets as much as it owns.
    """
    open_to = dict.fromkeys(market.agents, market.houses) | dict(allowed or {})
    require_few_cells(sum(map(len, open_to.values())))
    supply, caps = {h: plain(units) for h, units in market.supply.items()}, market.possible.caps
    size = {i: plain(sum(row.values())) for i, row in market.endowment.held.items() if balanced}
    most = {}
    for i, houses in open_to.items():
        check_time()
        for h in houses:
            if cap := min(supply[h], plain(caps[i].get(h, supply[h])), size.get(i, supply[h])):
                most[i, h] = cap

    def cells(agents: Iterable[str], houses: Collection[str]) -> Terms:
        check_time()
        return {(i, h): 1 for i in agents for h in houses if (i, h) in most}

    constraints: dict[object, Constraint] = {}
    for h, units in supply.items():
        constraints["supply", h] = Constraint(cells(market.agents, [h]), units, units)
    for i, units in size.items():
        constraints["total", i] = Constraint(cells([i], open_to[i]), units, units)
    for bound in market.possible.bounds(caps=False):
        terms = cells(bound.agents, bound.houses)
        if bound.agent is not None and bound.at_most is not None and bound.at_most <= 1:
            most |= {cell: min(most[cell], plain(bound.at_most)) for cell in terms}  # for cuts
        if terms or not bound.allows(0):
            sides = bound.at_least or None, bound.at_most, bound.or_none
            constraints["limit", bound.limit, bound.agent, bound.house] = Constraint(terms, *sides)
    return Program(most, constraints, whole, with_cuts=True)


def require_few_cells(count: int) -> None:
    if count > MOST_CELLS:
        raise LimitReachedError(f"a linear program takes at most {MOST_CELLS:,} agent-house pairs")


def assignment_of(market: Market, solution: Terms) -> Assignment:
    """The cells of a solution, without any further variables."""
    rows: dict[str, dict[str, Fraction]] = {agent: {} for agent in market.agents}
    for cell, units in solution.items():
        if isinstance(cell, tuple) and cell[0] in rows and cell[-1] in market.supply:
            rows[cell[0]][cell[1]] = Fraction(units)
    return Assignment(market.houses, rows)


def proof_form(steps: Iterable[Split | Leaf]) -> list[dict[str, Any]]:
    """The JSON form of a proof, whose further constraints are named ("row", text)."""
    return [_split_form(step) if isinstance(step, Split) else _leaf_form(step) for step in steps]


def _split_form(split: Split) -> dict[str, Any]:
    if split.at is None:
        return {"split": list(split.name[1:])}
    return {"cell": list(split.name), "at": split.at}


def _leaf_form(leaf: Leaf) -> dict[str, Any]:
    form: dict[str, Any] = {"empty": True} if leaf.empty else {}
    for (kind, *name), multiplier in leaf.multipliers.items():
        if kind == "limit":
            form.setdefault("multipliers", []).append([*name, format_amount(multiplier)])
        else:
            form.setdefault(_KEYS[kind], {})[name[0]] = format_amount(multiplier)
    return form
