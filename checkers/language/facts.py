"""A clause together with what it follows from, and what a proof calls it."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import NamedTuple

from checkers.language.linear import (
    PARAMETER,
    Clause,
    Condition,
    Inequality,
    Sum,
    Unknowns,
    Variable,
    parameters_of,
    total,
)
from fttc_exact import Assignment, Market
from fttc_exact.model.amounts import ZERO, format_amount
from fttc_exact.model.wording import printable

_BOUNDS = ("at least", "at most")


class Named(NamedTuple):
    """A condition with the fields that tell the verifier which of an axiom's clauses it is.

    One that is `if_balanced` binds only where everyone gets as many units as it owns. One that is
    `unless_balanced` holds there in any case.
    """

    condition: Condition
    fields: Mapping[str, object]
    if_balanced: bool = False
    unless_balanced: bool = False


def named(condition: Condition, **fields: object) -> Named:
    return Named(condition, fields)


class Fact(NamedTuple):
    """One of `options` holds. Outcome 0 is that of this profile, and 1 that of another.

    `wording` is the reason in words, with a place for each field. `grounds` are the names of the
    axioms that it rests on.
    """

    kind: str
    fields: Mapping[str, object]
    options: Clause
    wording: str
    grounds: tuple[str, ...] = ()
    given: bool = False

    def holds(self, *outcomes: Assignment) -> bool:
        def amount(variable: Variable) -> Fraction:
            outcome, agent, house = variable
            return outcomes[outcome].held[agent].get(house, ZERO)

        return any(option.holds(amount) for option in self.options)

    def parameters(self) -> set[str]:
        """The names of those that it leaves unknown."""
        return {name for option in self.options for name in parameters_of(option.form)}

    def zeros(self) -> list[tuple[str, str]]:
        """If it says that one of some holdings is zero, those holdings."""
        cells = [
            variable[1:]
            for form, strict in self.options
            for variable, factor in form.items()
            if variable and not variable[0] and factor < 0 and len(form) == 1 and not strict
        ]
        return cells if len(cells) == len(self.options) else []

    def reason(self, other: str = "the other profile") -> str:
        """`other` is what to call the profile of outcome 1."""
        words = {key: printable(str(value)) for key, value in self.fields.items()}
        return self.wording.format_map(words | {"there": other})

    def name(self, profile: int, other: int | None = None) -> dict[str, object]:
        """The JSON form. The verifier rebuilds a built-in clause, and takes a user's as given."""
        name = {"kind": self.kind, **self.fields, "profile": profile}
        if other is not None:
            name["report"] = other
        return name | {"options": clause_form(self.options)} if self.given else name


def facts_of(kind: str, each: Named, wording: str, *grounds: str) -> Iterator[Fact]:
    """The clauses of a named condition. An equation's two have a `bound`, and more a `case`."""
    clauses = each.condition.clauses
    for k, clause in enumerate(clauses):
        fields = each.fields
        if len(clauses) > 1:
            fields = {**fields, **({"bound": _BOUNDS[k]} if len(clauses) == 2 else {"case": k})}
        yield Fact(kind, fields, clause, wording, grounds)


def unknowns(market: Market, outcome: int = 0) -> Unknowns:
    return Unknowns(market.agents, market.houses, outcome)


def supply_facts(market: Market) -> Iterator[Fact]:
    """Every assignment hands out exactly the supply."""
    for house, supply in market.supply.items():
        column = Sum({(0, agent, house): 1 for agent in market.agents})
        yield from facts_of("supply", named(column == supply, house=house), "the supply of {house}")


def unbalanced(market: Market) -> Clause:
    """Somebody gets fewer units than it owns."""
    x, owns = unknowns(market), market.endowment.held
    return tuple(
        Inequality((total(owns[i], market.houses) - total(x[i], market.houses)).form, True)
        for i in market.agents
    )


def clause_form(clause: Clause) -> list[dict[str, object]]:
    """The JSON form of a clause that the verifier takes as given."""
    options = []
    for form, strict in clause:
        terms: tuple[list[list[str]], ...] = [], []
        parameters = {}
        for variable, factor in form.items():
            if variable and variable[0] == PARAMETER:
                parameters[variable[1]] = format_amount(factor)
            elif variable:
                terms[variable[0]].append([*variable[1:], format_amount(factor)])
        option: dict[str, object] = {"terms": terms[0]}
        if terms[1]:
            option["report_terms"] = terms[1]
        if parameters:
            option["parameters"] = parameters
        option["more_than" if strict else "at_least"] = format_amount(-form.get(None, 0))
        options.append(option)
    return options
