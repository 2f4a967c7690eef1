"""SD-efficiency. It has a clause for each cycle of trades, or under limits for each trade."""

from functools import partial

from checkers.language import explanations
from checkers.language.axiom import learnt
from checkers.language.cycles import cycle_facts
from checkers.language.facts import Fact
from checkers.language.moves import trade_facts
from checkers.verdict import Check
from fttc_exact import Assignment, Market


def _check(market: Market, x: Assignment, whole: bool) -> Check:
    from checkers.inspection.trades import decide_efficiency

    return decide_efficiency(market, x, whole)


def _by_program(market: Market, x: Assignment, whole: bool) -> Check:
    from checkers.inspection.trades import efficiency_by_program

    return efficiency_by_program(market, x, whole)


def _learn(market: Market, x: Assignment, whole: bool, thorough: bool) -> list[Fact]:
    return trade_facts("efficiency", _check, market, x, whole) if market.limits else []


efficiency = learnt(
    "efficiency",
    "nobody can gain unless somebody loses",
    "efficiency",
    checker=_check,
    by_program=_by_program,
    explain=explanations.trade,
    learn=_learn,
    learn_from_support=partial(cycle_facts, "efficiency"),
)
