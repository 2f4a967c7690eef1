"""Axioms that forbid a move, as clauses: a holding is missing, or a limit stands in the way."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction

from checkers.language.explanations import allocation_in
from checkers.language.facts import Fact
from checkers.language.linear import Condition, Sum, any_of
from checkers.verdict import Check
from fttc_exact import Assignment, Market
from fttc_exact.model.amounts import format_amount
from fttc_exact.model.limits import Bound

Move = Mapping[tuple[str, str], Fraction | int]  # the change in each cell


def under_limits(market: Market) -> str | None:
    """Why an axiom that knows no limits refuses a market, if it has some."""
    return "has no meaning in a market with limits" if market.limits else None


def sum_of(agents: Iterable[str], houses: Iterable[str]) -> Sum:
    """The unknown sum of a rectangle of cells."""
    return Sum({(0, i, h): 1 for i in agents for h in houses})


def change_in(bound: Bound, move: Move) -> Fraction | int:
    return sum(units for (i, h), units in move.items() if i in bound.agents and h in bound.houses)


def obstacles(move: Move, bounds: Iterable[Bound], whole: bool) -> Iterator[Condition]:
    """What could stop a move from an assignment that meets the limits, however small a part of it.

    With `whole`, the move is made in full.
    """
    for (i, h), units in sorted(move.items()):
        if units < 0:
            yield sum_of([i], [h]) + units < 0 if whole else sum_of([i], [h]) <= 0
    for bound in sorted(bounds, key=lambda bound: (bound.limit, bound.agent, bound.house)):
        if change := change_in(bound, move):
            total, least, most = sum_of(bound.agents, bound.houses), bound.at_least, bound.at_most
            if change > 0 and most is not None:
                yield total + change > most if whole else total >= most
            if change < 0 and least:
                yield total + change < least if whole else total <= least
            if change > 0 and bound.or_none and least > change * whole:
                yield total <= 0


def trade_facts(
    axiom: str,
    decide: Callable[[Market, Assignment, bool], Check],
    market: Market,
    x: Assignment,
    whole: bool,
) -> list[Fact]:
    """The clause against the trade that improves on x. None where only a jump over a gap does."""
    certificate = decide(market, x, whole).certificate or {}
    if "allocation" not in certificate:
        return []
    y = allocation_in(certificate)
    move = {
        (i, h): change
        for i in market.agents
        for h in market.houses
        if (change := y[i].get(h, 0) - x.held[i].get(h, 0))
    }
    changes: dict[str, dict[str, str]] = {}
    for (i, h), change in move.items():
        changes.setdefault(i, {})[h] = format_amount(change)
    (clause,) = any_of(obstacles(move, market.possible.bounds(), whole)).clauses
    wording = f"{axiom}: otherwise a trade would improve on it"
    fact = Fact(axiom, {"changes": changes}, clause, wording, (axiom,))
    return [] if fact.holds(x) else [fact]
