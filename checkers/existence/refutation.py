"""A proof that some facts cannot all hold: a tree of cases, each ended by an absurd sum."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from checkers.language.facts import Fact
from checkers.language.linear import PARAMETER, Clause, Form, Inequality, Variable, weighted
from fttc_exact.model.amounts import format_amount

NO_PROFILE = -1


class Placed(NamedTuple):
    """A fact about one numbered profile, or about two."""

    fact: Fact
    profile: int
    other: int | None = None

    @property
    def profiles(self) -> tuple[int, ...]:
        return (self.profile,) if self.other is None else (self.profile, self.other)

    def options(self) -> Clause:
        """The options, with the profiles' numbers in place of outcomes 0 and 1."""
        if self.profile == 0 and self.other in (None, 1) and not self.fact.parameters():
            return self.fact.options
        options = []
        for form, strict in self.fact.options:
            terms = ((factor, self._placed(variable)) for variable, factor in form.items())
            options.append(Inequality(weighted(terms), strict))  # both may be one profile
        return tuple(options)

    def _placed(self, variable: Variable | None) -> Form:
        if variable is None:
            return {None: 1}
        outcome, name, house = variable
        if outcome == PARAMETER:
            return signed_unknown(name)
        return {(self.profiles[outcome], name, house): 1}


def signed_unknown(parameter: str) -> Form:
    """A parameter may be negative, so it is a difference of two unknowns, of no profile."""
    return {(NO_PROFILE, parameter, "+"): 1, (NO_PROFILE, parameter, "-"): -1}


class Split(NamedTuple):
    """One case for each option of a fact. The steps after it refute them in order."""

    fact: int


class Absurd(NamedTuple):
    """Whole weights under which the options assumed of some facts add up to an absurdity."""

    weights: Mapping[int, int]


Step = Split | Absurd


class Refutation(NamedTuple):
    facts: Sequence[Placed]
    steps: Sequence[Step]

    @classmethod
    def of(cls, facts: Sequence[Placed], steps: Sequence[Step]) -> "Refutation":
        """Keeps only the facts that the steps use."""
        used, renumbered = trimmed(steps)
        return cls([facts[k] for k in used], renumbered)

    def profiles(self) -> set[int]:
        return {profile for placed in self.facts for profile in placed.profiles}

    def renumbered(self, number: Mapping[int, int]) -> "Refutation":
        facts = [Placed(p.fact, *map(number.__getitem__, p.profiles)) for p in self.facts]
        return Refutation(facts, self.steps)

    def to_dict(self) -> dict[str, object]:
        """The JSON form."""
        return {
            "clauses": [fact.name(profile, other) for fact, profile, other in self.facts],
            "steps": [
                {"split": step.fact}
                if isinstance(step, Split)
                else {"add": [[k, format_amount(weight)] for k, weight in step.weights.items()]}
                for step in self.steps
            ],
        }


def trimmed(steps: Sequence[Step]) -> tuple[list[int], list[Step]]:
    """The facts that the steps use, and the steps with only those numbered."""
    used = sorted({k for step in steps for k in _used(step)})
    number = {k: index for index, k in enumerate(used)}
    return used, [
        Split(number[step.fact])
        if isinstance(step, Split)
        else Absurd({number[k]: weight for k, weight in step.weights.items()})
        for step in steps
    ]


def _used(step: Step) -> Iterable[int]:
    return [step.fact] if isinstance(step, Split) else step.weights
