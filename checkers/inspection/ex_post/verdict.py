"""The verdict, by column generation over the efficient draws inside x's holdings."""

from math import inf
from random import Random

from checkers.inspection.ex_post.cases import TOO_LARGE, CaseProof, DrawCases
from checkers.inspection.ex_post.draws import Draw, Draws, Weights, split_house, worth
from checkers.inspection.ex_post.packing import Packing, as_weights
from checkers.inspection.ex_post.turns import heavier_picks
from checkers.inspection.trades import TradeGraph
from checkers.verdict import Check, Verdict
from fttc_exact import Assignment, Market
from fttc_exact.deadline import LimitReachedError
from fttc_exact.model.amounts import format_amount

# With more open holdings than this, no lottery would be found in minutes. Only a short proof of
# failure is looked for, for about a second.
_MOST_OPEN_HOLDINGS = 300
_EFFORT_PAST_THAT = 1_500_000


def decide_ex_post(market: Market, x: Assignment) -> Check:
    """A lottery with mean `x`, or an inequality that `x` breaks and every such lottery obeys."""
    if (house := split_house(market)) is not None:
        return Check(Verdict.FAILS, {"house": house})
    # Every draw inside an efficient assignment's holdings is efficient, at the same prices.
    if not (graph := TradeGraph(market, x)).first_gain:
        return Check(Verdict.HOLDS, {"prices": list(map(str, graph.prices))})
    draws = Draws(market, x)
    held = {(i, house): units for i, row in enumerate(draws.rows) for house, units in row.items()}
    settled = {
        i for i, row in enumerate(draws.rows) if len(row) == 1 and draws.least[i] == draws.most[i]
    }
    limits = {cell: units for cell, units in held.items() if cell[0] not in settled}
    small = len(limits) <= _MOST_OPEN_HOLDINGS
    cases, random = DrawCases(draws, inf if small else _EFFORT_PAST_THAT), Random(0)

    def heavier(weights: Weights, at_most: int) -> list[Draw] | CaseProof:
        if small and not draws.few:
            guesses = heavier_picks(draws, weights, at_most, random)
            if efficient := [draw for draw in guesses if not cases.gainful_cycle(draw)]:
                return efficient
        found = cases.beyond(weights, at_most)
        return found if isinstance(found, CaseProof) else [found]

    known = [draw for draw in draws.efficient() if draw.keys() <= held.keys()] if draws.few else []
    while unused := held.keys() - set().union(*known):
        found = heavier(dict.fromkeys(unused, 1), 0)
        if isinstance(found, CaseProof):  # the same prices show it of any one of these holdings
            worst = min(unused, key=lambda cell: (-draws.rank(*cell), cell))
            return _fails(draws, {worst: 1}, 0, found)
        known += found
    if not small:
        raise LimitReachedError(TOO_LARGE)

    packing = Packing(limits, draws.lattice.denominator)
    packing.add(known)
    while not packing.full:
        weights = as_weights(dict.fromkeys(held, 0) | packing.costs())
        at_most = worth(weights, packing.lottery()[0][1])
        found = heavier(weights, at_most)
        if isinstance(found, CaseProof):
            return _fails(draws, weights, at_most, found)
        packing.add(found)
    lottery = [
        {
            "probability": format_amount(chance),
            "assignment": draws.by_name(draw),
            "prices": list(map(str, cases.prices(draw))),
        }
        for chance, draw in sorted(packing.lottery(), key=lambda outcome: -outcome[0])
    ]
    return Check(Verdict.HOLDS, {"lottery": lottery})


def _fails(draws: Draws, weights: Weights, at_most: int, proof: CaseProof) -> Check:
    inequality = {"weights": draws.by_name(weights), "at_most": format_amount(at_most)}
    return Check(Verdict.FAILS, {**inequality, "steps": proof.steps})
