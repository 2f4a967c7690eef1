"""The leximin of sums of arcs, by one exact linear program after another.

Each finds the highest level that all the open sums can reach. A sum with a multiplier cannot pass
it in any such flow, and is settled. The levels are unique. The flow that reaches them is made so by
weights that look random, so that no version of the solver gives another.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from fractions import Fraction
from random import Random

from checkers.programs.linear_program import Constraint, Leaf, Program, Terms
from checkers.programs.optimum import ProgramOptimum, maximize
from fttc_exact.deadline import out_of_time
from fttc_exact.integers.leximin import Arc, SharedArc

_LEVEL = -1  # the variable that is no arc
_BITS_OF_A_WEIGHT = 24


def leximin_of_sums(
    arcs: Sequence[Arc], sums: Sequence[tuple[list[int], SharedArc]]
) -> list[Fraction]:
    """Each arc's flow. A variable is what an arc carries above its least."""
    through: dict[int, dict[int, int]] = defaultdict(dict)
    for k, arc in enumerate(arcs):
        through[arc.tail][k], through[arc.head][k] = -1, 1
    constraints: dict[Hashable, Constraint] = {}
    for node, terms in through.items():
        total = sum(sign * (arcs[k].flow - arcs[k].low) for k, sign in terms.items())
        constraints["node", node] = Constraint(terms, total, total)
    most: dict[Hashable, int] = {k: arc.high - arc.low for k, arc in enumerate(arcs)}
    least = [share.besides + sum(arcs[k].low for k in terms) for terms, share in sums]
    most[_LEVEL] = max(least) + sum(most.values())

    rising = dict(enumerate(sums))
    while rising:
        for k, (members, share) in rising.items():
            terms_at_level = dict.fromkeys(members, 1) | {_LEVEL: -share.holders}
            constraints[k] = Constraint(terms_at_level, -least[k])
        best = _optimum(Program(most, dict(constraints)), {_LEVEL: 1})
        (leaf,) = best.steps
        assert isinstance(leaf, Leaf)
        for k in rising.keys() & leaf.multipliers.keys():
            members, share = rising.pop(k)
            units = (best.value or 0) * share.holders - least[k]
            constraints[k] = Constraint(dict.fromkeys(members, 1), units)
    random = Random(0)
    weights = {k: random.getrandbits(_BITS_OF_A_WEIGHT) for k in range(len(arcs))}
    above = _optimum(Program(most, constraints), weights).solution or {}
    return [Fraction(arc.low + above.get(k, 0)) for k, arc in enumerate(arcs)]


def _optimum(program: Program, objective: Terms) -> ProgramOptimum:
    if not (best := maximize(program, objective)).finished:
        raise out_of_time("finding fair chances")
    return best
