"""A walk among coalitions, one member in or out at a time, towards one that blocks.

Where most agents own the same, blocking coalitions can be plentiful and yet all far from where the
tree looks first. The walk lowers the shortfall in the conditions that it has broken so far, and a
condition weighs more each time that it holds the walk up. It proves nothing.
"""

from collections.abc import Sequence
from itertools import compress
from random import Random

import numpy as np

from checkers.blocking.candidates import BlockingQuestion
from checkers.blocking.coalition import Blocking, judge
from checkers.blocking.hall_cuts import Floats, HallCuts, times
from checkers.blocking.prices import Valuation
from fttc_exact.deadline import check_time

_CUTS_AT_ONCE = 12
_CUTS_TO_HEED = 60  # those with the least slack
_LONGEST_REST = 8  # moves for which a candidate that came or went stays as it is


def walk(
    question: BlockingQuestion, cuts: HallCuts, fewest: int, moves: int, random: Random
) -> Blocking | None:
    """A blocking coalition of at least `fewest` candidates, if so many moves reach one."""
    among = cuts.among
    joins, rests_until = np.zeros(len(among)), np.zeros(len(among))
    joins[random.sample(range(len(among)), fewest)] = 1
    rows, weights = np.zeros((0, len(among))), np.zeros(0)
    for move in range(moves):
        check_time()
        if (times(rows, joins) >= 0).all():
            if not (broken := cuts.broken_by(joins)[:_CUTS_AT_ONCE]):
                outcome = judge(question, question.one_each(compress(among, joins)))
                if isinstance(outcome, Blocking):
                    return outcome
                broken = [_with_gains(question, outcome.prices, cuts)]
            rows, weights = np.vstack([rows, *broken]), np.append(weights, np.ones(len(broken)))
        slacks = times(rows, joins)
        heeded = np.argsort(slacks, kind="stable")[:_CUTS_TO_HEED]
        after = slacks[heeded, None] + rows[heeded] * (1 - 2 * joins)
        shortfall = times(np.maximum(-after, 0).T, weights[heeded])
        shortfall[(rests_until > move) | (joins > 0) & (joins.sum() <= fewest)] = np.inf
        j = shortfall.argmin()
        if shortfall[j] >= (weights * np.maximum(-slacks, 0)).sum():
            weights += slacks < 0
        if shortfall[j] < np.inf:
            joins[j], rests_until[j] = 1 - joins[j], move + random.randint(2, _LONGEST_REST)
    return None


def _with_gains(question: BlockingQuestion, prices: Sequence[int], cuts: HallCuts) -> Floats:
    """The condition that a coalition which only breaks even lacks: that each can pay for a gain."""
    valuation, scale = Valuation(question, prices, cuts.among), max(prices) * cuts.scale
    return np.array([(valuation.surplus[j] - valuation.gap[j]) / scale for j in cuts.among])
