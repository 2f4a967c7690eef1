"""The verdict on the core or the strict core: a blocking coalition, or a proof that none is.

Limits only take options away. So prices that rule out every coalition do so under limits too, and
a coalition that keeps the limits still blocks. The rest goes to the general route.
"""

from contextlib import suppress
from math import inf

from checkers.blocking.candidates import BlockingQuestion, Gain, blocking_question
from checkers.blocking.coalition import Blocking, allocation, judge, shrink
from checkers.blocking.tree import search
from checkers.verdict import Check, Verdict, improved_by
from fttc_exact import Assignment, Market
from fttc_exact.deadline import OutOfTimeError, grace, seconds_left, time_limit

_MOST_TO_PROPOSE_AMONG = 12
# The core rule goes on from the coalition, so its published draws rest on the tree's own choice.
_SPLITS_BEFORE_ANY_WALK = 256
_MOST_AGENTS_TO_EXHAUST = 9  # eight, and `(unassigned)`
_MOST_CELLS_BEYOND = 100_000  # in all the programs of a larger market: some seconds' work


def unblocked(
    market: Market,
    x: Assignment,
    whole: bool,
    strict: bool,
    *,
    to_show: bool = False,
    most_splits: float = inf,
) -> Check:
    """Whether no coalition can make all its members better off, or if `strict` some of them.

    A coalition `to_show` to a person is the smallest that a program can propose.
    """
    question = blocking_question(market, x, Gain.of(whole, strict))
    found = search(question, most_splits, first_walk=0 if to_show else _SPLITS_BEFORE_ANY_WALK)
    if not isinstance(found, Blocking):
        return Check(Verdict.HOLDS, {"steps": found})
    with suppress(OutOfTimeError), time_limit(seconds_left() / 2):
        found = shrink(question, found)
        if to_show:
            found = _proposed(question, found)
    with grace(1):  # a coalition in hand is worth the moment that it takes to write down
        rows = allocation(question, found)
        if not market.limits or not any(market.among(rows).possible.broken(rows)):
            return improved_by(market, rows)
    from checkers.programs.coalitions import Coalitions

    return Coalitions(market, x, whole, strict, _cells_to_spend(market)).decide(list(rows))


def _cells_to_spend(market: Market) -> float:
    """A short proof takes two programs for each agent. Without room for one, we look briefly."""
    agents = len(market.agents)
    if agents <= _MOST_AGENTS_TO_EXHAUST:
        return inf
    has_room = agents**2 * len(market.houses) <= _MOST_CELLS_BEYOND
    return _MOST_CELLS_BEYOND if has_room else _MOST_CELLS_BEYOND / 5


def _proposed(question: BlockingQuestion, found: Blocking) -> Blocking:
    """The program's coalition, if it does block. In a large market it picks from the one found."""
    from checkers.blocking.proposal import propose_coalition

    everyone = range(len(question.candidates))
    among = everyone if len(everyone) <= _MOST_TO_PROPOSE_AMONG else found.members
    proposed = question.one_each(propose_coalition(question, among, favoured=found.members))
    if 0 < len(proposed) <= len(found.members):
        outcome = judge(question, proposed)
        if isinstance(outcome, Blocking):
            return shrink(question, outcome)
    return found
