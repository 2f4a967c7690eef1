"""The optimum of a small program, by z3."""

from fractions import Fraction

import z3


def slow_maximum(program, objective):
    """The greatest value, or None if there is no solution."""
    kind = z3.Int if program.whole else z3.Real
    unknowns = {v: kind(f"v{k}") for k, v in enumerate(program.most)}

    def total(terms):
        return z3.RealVal(0) + sum(z3.RealVal(c) * unknowns.get(v, 0) for v, c in terms.items())

    solver = z3.Optimize()
    for v, most in program.most.items():
        solver.add(unknowns[v] >= 0, total({v: 1}) <= z3.RealVal(most))
    for terms, at_least, at_most, or_none in program.constraints.values():
        if at_most is not None:
            solver.add(total(terms) <= z3.RealVal(at_most))
        if at_least is not None:
            solver.add(z3.Or(total(terms) >= z3.RealVal(at_least), or_none and total(terms) == 0))
    solver.maximize(total(objective))
    if solver.check() == z3.unsat:
        return None
    return Fraction(str(solver.model().eval(total(objective), model_completion=True)))
