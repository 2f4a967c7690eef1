"""A proof about all mechanisms: profiles, lemmas about them, and a refutation at the end."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from checkers.existence.refutation import Placed, Refutation
from checkers.language.linear import Form, Inequality
from counterexamples.prover.profiles.domain import Profile, ProfileDomain
from counterexamples.prover.profiles.renaming import Renaming
from fttc_exact import Market
from fttc_exact.model.amounts import format_amount


class AmountBound(NamedTuple):
    """An agent gets at least `amount` of some houses together, or at most."""

    agent: str
    houses: tuple[str, ...]
    at_least: bool
    amount: Fraction

    def inequality(self, denied: bool = False) -> Inequality:
        sign = 1 if self.at_least != denied else -1
        form: Form = {(0, self.agent, house): sign for house in self.houses}
        return Inequality(form | {None: -sign * self.amount} if self.amount else form, denied)


class Lemma(NamedTuple):
    """Under every mechanism with the axioms. `proof` refutes its denial."""

    profile: int
    bound: AmountBound
    proof: Refutation

    def to_dict(self) -> dict[str, object]:
        agent, houses, at_least, amount = self.bound
        says = {"profile": self.profile, "agent": agent, "houses": list(houses)}
        side = "at_least" if at_least else "at_most"
        return {**says, side: format_amount(amount), **self.proof.to_dict()}


@dataclass(frozen=True)
class Proof:
    """The `renamed` profiles are numbered after the others.

    `ending` shows that profile `ends_at` is left with no outcome. Without it there are only lemmas.
    If `averaged`, the ending is about the mean of a mechanism's renamings.
    """

    domain: ProfileDomain
    profiles: Sequence[Profile]
    renamed: Sequence[tuple[int, Renaming]]
    lemmas: Sequence[Lemma]
    ending: Refutation | None
    ends_at: int = 0
    averaged: bool = False

    def markets(self) -> list[Market]:
        return list(map(self.domain.market_at, self.profiles))

    def origin(self, number: int) -> tuple[int, Renaming | None]:
        """The listed profile that this one is, or is a renaming of."""
        listed = len(self.profiles)
        return (number, None) if number < listed else self.renamed[number - listed]

    def profile(self, number: int) -> Profile:
        origin, renaming = self.origin(number)
        return renaming.profile(self.profiles[origin]) if renaming else self.profiles[origin]

    def refutations(self) -> Iterator[Refutation]:
        yield from (lemma.proof for lemma in self.lemmas)
        if self.ending:
            yield self.ending

    def facts(self) -> Iterator[Placed]:
        return (placed for refutation in self.refutations() for placed in refutation.facts)

    @property
    def renames(self) -> bool:
        """Whether it rests on a renamed mechanism's having the axioms too."""
        cited = (fact.fields for fact, _, _ in self.facts() if fact.kind == "lemma")
        return self.averaged or any("agents" in each or "houses" in each for each in cited)

    def grounds(self) -> set[str]:
        """The names of the axioms that it uses."""
        return {name for placed in self.facts() for name in placed.fact.grounds}

    def to_dict(self) -> dict[str, object]:
        """The JSON form."""
        form: dict[str, object] = {}
        if self.renamed:
            names = ({"profile": k, **each.names(self.domain.market)} for k, each in self.renamed)
            form["renamed"] = list(names)
        if self.lemmas:
            form["lemmas"] = [lemma.to_dict() for lemma in self.lemmas]
        if self.averaged:
            form["averaged"] = True
        return form | (self.ending.to_dict() if self.ending else {})
