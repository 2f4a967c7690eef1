"""The set of a market's IR and efficient assignments, as a sympy matrix with parameters.

Start from one such assignment, and ask for another outside the affine hull of those known, until
there is a proof that there is none.
"""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import sympy

from checkers.axioms.efficiency import efficiency
from checkers.axioms.ir import ir
from checkers.language.linear import Sum
from counterexamples.existence import Existence, existence
from fttc_exact import Assignment, Market, fttc
from fttc_exact.deadline import OutOfTimeError

LAMBDA = sympy.Symbol("lambda", real=True)


@dataclass(frozen=True)
class Family:
    """Every IR and efficient assignment is `matrix` for some λ in `values`; `proof` shows it.

    `matrix` is None where one parameter is not enough.
    """

    market: Market
    dimension: int
    proof: Existence
    matrix: Any = None
    values: Any = None

    def at(self, value: Any) -> Assignment:
        return self.market.assignment(self.matrix.subs(LAMBDA, value))

    def rows(self) -> dict[str, dict[str, str]]:
        """The matrix as text, zeros left out."""
        cells = zip(self.market.agents, self.matrix.tolist(), strict=True)
        return {
            agent: {
                h: str(a).replace("lambda", "λ")
                for h, a in zip(self.market.houses, row, strict=True)
                if a != 0
            }
            for agent, row in cells
        }

    def where_better(self, agent: str, other: Assignment) -> Any:
        """The λ at which the agent strictly prefers its row in `other`."""
        row = dict(
            zip(self.market.houses, self.matrix.row(self.market.agents.index(agent)), strict=True)
        )
        lead, at_least, ahead = sympy.S.Zero, self.values, sympy.S.EmptySet
        for tier in self.market.preferences[agent].classes:
            lead += sum(sympy.Rational(other[agent][house]) - row[house] for house in tier)
            at_least &= _where_positive(lead, or_zero=True)
            ahead |= _where_positive(lead, or_zero=False)
        return at_least & ahead


def rational_and_efficient(market: Market) -> Family:
    """The smallest affine family that holds every IR and efficient assignment."""
    cells = [(agent, house) for agent in market.agents for house in market.houses]
    origin = _point(fttc(market))
    directions = sympy.zeros(0, len(cells))
    while True:
        bounds = [
            (sign * (_along(normal, cells) - _exact(normal.dot(origin))) >= 0).clauses[0][0]
            for normal in directions.nullspace()
            for sign in (1, -1)
        ]
        proof = existence(market, [ir, efficiency], within=bounds)
        if proof.answer == "unknown":
            raise OutOfTimeError(proof.reason)
        if proof.assignment is None:
            break
        directions = directions.col_join(_point(proof.assignment) - origin)
    if directions.rows > 1:
        return Family(market, directions.rows, proof)
    line = origin
    if directions.rows:
        direction, (first,) = directions.rref()  # λ is the first amount that varies
        line = origin + (LAMBDA - origin[first]) * direction
    matrix = line.reshape(len(market.agents), len(market.houses)).expand()
    values = sympy.Intersection(*(_where_positive(a, or_zero=True) for a in set(matrix)))
    return Family(market, directions.rows, proof, matrix, values)


def _where_positive(linear: Any, or_zero: bool) -> Any:
    """The set of λ. `solveset` gives the same, but takes half a second to load what it needs."""
    constant, slope = linear.coeff(LAMBDA, 0), linear.coeff(LAMBDA, 1)
    if slope == 0:
        return sympy.S.Reals if constant > 0 or (or_zero and constant == 0) else sympy.S.EmptySet
    ends = (-constant / slope, sympy.oo) if slope > 0 else (-sympy.oo, -constant / slope)
    return sympy.Interval(*ends, left_open=not or_zero, right_open=not or_zero)


def _along(normal: Any, cells: list[tuple[str, str]]) -> Sum:
    return Sum({(0, *cell): _exact(f) for cell, f in zip(cells, normal, strict=True) if f})


def _exact(number: Any) -> Fraction:
    return Fraction(int(number.p), int(number.q))


def _point(x: Assignment) -> Any:
    return sympy.Matrix([[sympy.Rational(amount) for row in x.rows() for amount in row]])
