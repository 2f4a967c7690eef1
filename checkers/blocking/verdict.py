"""The verdict on the core or the strict core: a blocking coalition, or a proof that none is.

Limits only take options away. So prices that rule out every coalition do so under limits too, and
a coalition that keeps the limits still blocks. The rest goes to the general route.
"""

from math import inf

from checkers.blocking.candidates import Gain, blocking_question
from checkers.blocking.coalition import Blocking, allocation, shrink
from checkers.blocking.tree import search
from checkers.verdict import Check, Verdict, improved_by
from fttc_exact import Assignment, Market
from fttc_exact.deadline import grace, seconds_left, time_limit

_MOST_AGENTS_TO_EXHAUST = 9  # eight, and `(unassigned)`
_MOST_CELLS_BEYOND = 100_000  # in all the programs of a larger market: some seconds' work


def unblocked(
    market: Market, x: Assignment, whole: bool, strict: bool, most_splits: float = inf
) -> Check:
    """Whether no coalition can make all its members better off, or if `strict` some of them."""
    question = blocking_question(market, x, Gain.of(whole, strict))
    found = search(question, most_splits)
    if not isinstance(found, Blocking):
        return Check(Verdict.HOLDS, {"steps": found})
    with time_limit(seconds_left() / 2):
        found = shrink(question, found)
    with grace(1):  # a coalition in hand is worth the moment that it takes to write down
        rows = allocation(question, found)
        if not market.limits or not any(market.among(rows).possible.broken(rows)):
            return improved_by(market, rows)
    from checkers.programs.coalitions import Coalitions

    cells = inf if len(market.agents) <= _MOST_AGENTS_TO_EXHAUST else _MOST_CELLS_BEYOND
    return Coalitions(market, x, whole, strict, cells).decide(suspects=list(rows))
