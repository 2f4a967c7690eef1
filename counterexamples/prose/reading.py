"""A document's proof as values: its lemmas, and for each a tree of cases that ends in sums."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from checkers.language.linear import Inequality
from checkers.verify import spell_out
from fttc_exact import Market
from fttc_exact.model.amounts import parse_amount
from fttc_exact.model.endow import NOTHING, UNASSIGNED

Classes = Sequence[frozenset[str]]  # a ranking, best first


class SpelledPremise(NamedTuple):
    """A clause: its name in the document, and its options, of which one holds."""

    name: Mapping[str, Any]
    options: Sequence[Inequality]

    @property
    def kind(self) -> str:
        return str(self.name["kind"])

    @property
    def profile(self) -> int:
        return int(self.name.get("profile", 0))

    @property
    def is_supposed(self) -> bool:
        """Whether it holds only for the sake of the argument, or in the case in hand."""
        return self.kind in ("denial", "better") or len(self.options) != 1


class Contradiction(NamedTuple):
    """The weights under which some premises, by their numbers, add up to an absurdity."""

    weights: Mapping[int, Fraction]


class Cases(NamedTuple):
    """One case for each option of a premise."""

    premise: int
    cases: Sequence["Contradiction | Cases"]


Tree = Contradiction | Cases


class SpelledArgument(NamedTuple):
    premises: Sequence[SpelledPremise]
    tree: Tree

    @property
    def denial(self) -> int | None:
        return next((k for k, each in enumerate(self.premises) if each.kind == "denial"), None)

    def citations(self) -> list[SpelledPremise]:
        return [premise for premise in self.premises if premise.kind == "lemma"]

    def profiles(self) -> list[int]:
        """Those that its inequalities are about, the most frequent first."""
        forms = (option.form for premise in self.premises for option in premise.options)
        seen = [p for form in forms for p in {v[0] for v in form if v and v[0] >= 0}]
        return sorted(set(seen), key=lambda p: (-seen.count(p), p))


class ShareBound(NamedTuple):
    """At a profile, an agent gets at least `amount` of some houses together, or at most."""

    profile: int
    agent: str
    houses: frozenset[str]
    at_least: bool
    amount: Fraction
    strict: bool = False


class ProvedBound(NamedTuple):
    """A lemma. Its argument refutes its denial."""

    bound: ShareBound
    argument: SpelledArgument


class WrittenProof:
    """The proof of a document, which the verifier has rechecked."""

    def __init__(self, document: Any) -> None:
        spelled, form = spell_out(document), document["proof"]
        self.document, self.grounds = document, spelled.grounds
        self.market = Market.from_dict(document["market"])
        self.profiles: list[dict[str, Classes]] = [
            {i: list(map(frozenset, classes)) for i, classes in profile.items()}
            for profile in spelled.profiles
        ]
        self.listed = len(self.profiles) - len(form.get("renamed", ()))
        lemmas = form.get("lemmas", [])
        arguments = list(map(_argument, [*lemmas, form], spelled.clauses))
        self.lemmas = list(map(ProvedBound, map(_stated, lemmas), arguments))
        self.ending = arguments[-1] if "steps" in form else None

    @property
    def balanced(self) -> bool:
        return "balanced" in self.grounds

    def origin(self, profile: int) -> tuple[int, Mapping[str, Any]]:
        """The listed profile that this one is a renaming of, and the renaming."""
        if profile < self.listed:
            return profile, {}
        renaming = self.document["proof"]["renamed"][profile - self.listed]
        return renaming["profile"], renaming

    def equals(self, profile: int, agent: str) -> list[str]:
        """The agents of which all that is shown of this one is true too, by a renaming."""
        users = set(self.document.get("given", ())) - set(self.document.get("unneeded", ()))
        heeded = users and "agents" not in self.document.get("ignores_names", ())
        if heeded or "domain" not in self.document or agent == UNASSIGNED:
            return [agent]
        ranks, owns = self.profiles[profile], self.market.endowment.held
        alike = (i for i in ranks if (ranks[i], owns[i]) == (ranks[agent], owns[agent]))
        return [i for i in alike if i != UNASSIGNED]


def bound_of(inequality: Inequality) -> ShareBound | None:
    """The inequality as a bound on one agent's amount of some houses, if it is one."""
    cells = {variable: factor for variable, factor in inequality.form.items() if variable}
    rows = {(*variable[:2], factor) for variable, factor in cells.items()}
    if len(rows) != 1 or min(rows)[0] < 0:
        return None
    (profile, agent, factor), houses = min(rows), frozenset(variable[2] for variable in cells)
    amount = Fraction(-inequality.form.get(None, 0)) / factor
    return ShareBound(profile, agent, houses, factor > 0, amount, inequality.strict)


def has_outside_option(document: Any) -> bool:
    return (
        "outside_option" in document.get("domain", ()) and NOTHING in document["market"]["houses"]
    )


def _stated(lemma: Any) -> ShareBound:
    at_least = "at_least" in lemma
    amount = parse_amount(lemma["at_least" if at_least else "at_most"])
    return ShareBound(
        lemma["profile"], lemma["agent"], frozenset(lemma["houses"]), at_least, amount
    )


def _argument(form: Any, clauses: Sequence[Sequence[Any]]) -> SpelledArgument:
    premises = [
        SpelledPremise(name, [Inequality(*option) for option in options])
        for name, options in zip(form["clauses"], clauses, strict=True)
    ]

    def read(steps: Iterator[Any]) -> Tree:
        step = next(steps)
        if "split" in step:
            return Cases(step["split"], [read(steps) for _ in premises[step["split"]].options])
        weights: dict[int, Fraction] = {}
        for k, weight in step["add"]:
            weights[k] = weights.get(k, 0) + parse_amount(weight)
        return Contradiction({k: weight for k, weight in weights.items() if weight})

    return SpelledArgument(premises, read(iter(form["steps"])))
