"""A parameter whose best value is sought, and the truth of facts once it has a value."""

from fractions import Fraction
from typing import NamedTuple

from checkers.language.facts import Fact
from checkers.language.linear import PARAMETER, Inequality, Number, Variable, weighted
from fttc_exact import Assignment
from fttc_exact.model.amounts import ZERO


class Objective(NamedTuple):
    """`sign` is 1 to maximise the parameter, and -1 to minimise it."""

    parameter: str
    sign: int

    @property
    def verb(self) -> str:
        """Its key in a document."""
        return "maximize" if self.sign > 0 else "minimize"

    def better(self, value: Fraction, strictly: bool = True) -> Fact:
        """That the parameter is better than this, or at least as good."""
        lead = weighted([(self.sign, {(PARAMETER, self.parameter, ""): 1, None: -value})])
        return Fact("better", {}, (Inequality(lead, strictly),), "the parameter is better")


def holds(fact: Fact, value: Fraction | None, *outcomes: Assignment) -> bool:
    """Whether it is true of these outcomes, with any parameter at this value."""
    if value is None:
        return fact.holds(*outcomes)

    def amount(variable: Variable) -> Number:
        outcome, agent, house = variable
        return value if outcome == PARAMETER else outcomes[outcome].held[agent].get(house, ZERO)

    return any(option.holds(amount) for option in fact.options)
