"""The inequalities of one proof, and what they follow from, in words."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from fractions import Fraction
from typing import NamedTuple

from checkers.language.linear import Form, Inequality, Number
from counterexamples.prose.names import Names, joined
from counterexamples.prose.reading import ShareBound, SpelledPremise, WrittenProof, bound_of
from fttc_exact.views.markup import citation, house, index, number, sign

_BOUNDS = {True: ("at least", "more than"), False: ("at most", "less than")}
_RENAMES = {"agents": "anonymity", "houses": "neutrality"}
_COMPARED = {True: ("no less", "more"), False: ("no more", "less")}


class Share(NamedTuple):
    """One agent's amount of some houses at one profile."""

    profile: int
    agent: str
    houses: frozenset[str]


class Source(NamedTuple):
    """An axiom, or the label of a claim. `renamed` says how that claim is to be read."""

    axiom: str = ""
    label: tuple[int, int] = 0, 0
    renamed: str = ""


class Phrases(Names):
    """`sources` has the claims that show each lemma told so far, and each renaming of one."""

    def __init__(self, proof: WrittenProof) -> None:
        super().__init__(proof.document)
        self.proof = proof
        self.sources: dict[tuple[int, object], list[Source]] = {}
        self._numbers: dict[int, str] = {p: str(p + 1) for p in range(proof.listed)}
        self._renamings = Counter[int]()
        self.has_formulas = False
        self._names = {"agents": self.all_agents, "houses": self.all_houses}

    def profile(self, profile: int) -> str:
        """The renamings of profile 3 are 3a, 3b and so on, in the order in which they are met."""
        if profile not in self._numbers:
            origin = self.proof.origin(profile)[0]
            count, self._renamings[origin] = self._renamings[origin], self._renamings[origin] + 1
            self._numbers[profile] = f"{origin + 1}{chr(ord('a') + count % 26) * (1 + count // 26)}"
        return f"profile {self._numbers[profile]}"

    def place(self, profile: int, here: int) -> str:
        return "" if profile == here else f" in {self.profile(profile)}"

    def amount(self, bound: ShareBound, exact: bool = False) -> str:
        """As "at least 1/2 of a"."""
        if bound.amount == 0 and (exact or bound.at_least == bound.strict):
            return f"{'some' if bound.strict else 'none'} {self.of(bound.houses)}"
        side = "exactly" if exact else _BOUNDS[bound.at_least][bound.strict]
        return f"{side} {number(bound.amount)} {self.of(bound.houses)}"

    def bounds(self, bounds: Collection[ShareBound]) -> str:
        """Several about one profile, agent by agent. Two that meet are said as one."""
        said: dict[str, list[str]] = defaultdict(list)
        for bound in sorted(set(bounds), key=self._order):
            exact = bound._replace(at_least=not bound.at_least) in bounds
            if not (exact and bound.at_least):
                said[bound.agent].append(self.amount(bound, exact))
        alike: dict[str, list[str]] = defaultdict(list)
        for agent, amounts in said.items():
            sizes, _, houses = zip(*(each.partition(" of ") for each in amounts), strict=True)
            is_repeated = len(sizes) > 1 == len(set(sizes)) and sizes[0] != "none"
            words = f"{sizes[0]} of each of {joined(houses)}" if is_repeated else joined(amounts)
            alike[words].append(agent)
        clauses = [f"{self.who(agents)} {amounts}" for amounts, agents in alike.items()]
        return "; ".join(clauses) if any(len(a) > 1 for a in said.values()) else joined(clauses)

    def says(self, inequality: Inequality, here: int) -> str:
        """As a clause of a sentence that is about the profile `here`."""
        if bound := bound_of(inequality):
            return (
                f"{self.who([bound.agent])} {self.amount(bound)}{self.place(bound.profile, here)}"
            )
        if compared := self.comparison(inequality, here):
            first, larger, second = compared
            if larger and first.profile == second.profile:
                first, larger, second = second, False, first
            same = first.houses == second.houses
            other = [
                (self.agents if same else self.who)([second.agent]) * (second.agent != first.agent),
                self.of(second.houses) * (not same),
                f"in {self.profile(second.profile)}" * (second.profile != first.profile),
            ]
            than = " ".join(filter(None, other))
            return f"{self.more_or_less(first, larger, inequality.strict, here)} than {than}"
        shares = _shares(inequality.form)
        if (
            len({(share.profile, share.houses, factor) for share, factor in shares}) == 1
            and shares[0][0].profile >= 0
        ):
            first, factor = shares[0]
            bound = ShareBound(
                *first,
                factor > 0,
                Fraction(-inequality.form.get(None, 0)) / factor,
                inequality.strict,
            )
            agents = self.agents([share.agent for share, _ in shares])
            return f"{agents} together get {self.amount(bound)}{self.place(first.profile, here)}"
        return self.formula(inequality, here)

    def formula(self, inequality: Inequality, here: int) -> str:
        """As "x(1: a, b) >= x2(1: a) + 1/2"."""
        self.has_formulas = True
        more, less = (self._sum(inequality.form, way, here) for way in (1, -1))
        return more + sign(">" if inequality.strict else ">=") + less

    def comparison(self, inequality: Inequality, here: int) -> tuple[Share, bool, Share] | None:
        """If it compares two shares: the one to name first, whether it is the larger, the other."""
        shares = _shares(inequality.form)
        if len(shares) != 2 or shares[0][1] != -shares[1][1] or None in inequality.form:
            return None
        if any(share.profile < 0 for share, _ in shares):
            return None
        (first, factor), (second, _) = sorted(
            shares, key=lambda s: (s[0].profile != here, self.all_agents.index(s[0].agent))
        )
        return first, factor > 0, second

    def more_or_less(self, share: Share, larger: bool, strict: bool, here: int) -> str:
        what = self.of(share.houses) + self.place(share.profile, here)
        return f"{self.who([share.agent])} {_COMPARED[larger][strict]} {what}"

    def axiom_of(self, premise: SpelledPremise) -> str:
        """What a clause follows from, or "" for one that is true of any assignment."""
        if premise.kind == "given":
            return self.cited(premise.name["axiom"])
        if premise.kind == "renaming":
            moved = [
                axiom
                for side, axiom in _RENAMES.items()
                if premise.name.get(side, self._names[side]) != self._names[side]
            ]
            houses, averaged = (
                self.new_houses(premise.name),
                "averaged" in self.proof.document["proof"],
            )
            return ("symmetry" if averaged else joined(moved)) + f" (with {houses})" * bool(houses)
        ground = self.proof.grounds.get(premise.kind, "")
        return self.cited(ground) if ground in self.proof.document["axioms"] else ""

    def sources_of(self, premise: SpelledPremise) -> list[Source]:
        if premise.kind != "lemma":
            axiom = "" if premise.is_supposed else self.axiom_of(premise)
            return [Source(axiom)] * bool(axiom)
        k, cited = premise.name["lemma"], bound_of(premise.options[0])
        if restated := self.sources.get((k, cited)):
            return restated
        original = self.proof.lemmas[k].bound
        covered = cited and cited.agent in self.proof.equals(original.profile, original.agent)
        houses = self.new_houses(premise.name)
        renamed = [f"for its {self.agents([original.agent])}"] * (not covered)
        renamed += [f"with {houses}"] * bool(houses)
        return [each._replace(renamed=" ".join(renamed)) for each in self.sources[k, None]]

    def by(self, sources: Iterable[Source]) -> str:
        """As " by IR and (1.2)", or nothing if there are none."""
        ordered = sorted(set(sources), key=lambda s: (bool(s.renamed), s.renamed, s.label, s.axiom))
        words = []
        for k, source in enumerate(ordered):
            ends_a_run = [later.renamed for later in ordered[k + 1 : k + 2]] != [source.renamed]
            cited = source.axiom or citation("{}.{}".format(*source.label))
            words.append(cited + f" {source.renamed}" * (ends_a_run and bool(source.renamed)))
        return f" by {joined(words)}" * bool(words)

    def _order(self, bound: ShareBound) -> tuple[object, ...]:
        places = sorted(map(self.all_houses.index, bound.houses))
        return self.all_agents.index(bound.agent), len(places), places, not bound.at_least

    def _sum(self, form: Form, way: int, here: int) -> str:
        """The terms of one sign. A parameter is a difference, of which one part is shown."""
        terms = []
        for (profile, agent, houses), factor in _shares(form):
            times = (number(factor * way) + sign("times")) * (factor * way != 1)
            if profile < 0 and "+" in houses and factor * way > 0:
                terms.append(times + house(agent))
            elif profile >= 0 and factor * way > 0:
                x = sign("x") + index(self.profile(profile).split()[1]) * (profile != here)
                cells = sign(",").join(house(h) for h in self.all_houses if h in houses)
                terms.append(
                    f"{times}{x}{sign('(')}{house(self.name(agent))}{sign(':')}{cells}{sign(')')}"
                )
        constant = form.get(None, 0) * way
        return sign("+").join(terms + [number(constant)] * (constant > 0)) or number(0)


def _shares(form: Mapping[tuple[int, str, str] | None, Number]) -> list[tuple[Share, Number]]:
    groups: dict[tuple[int, str, Number], list[str]] = defaultdict(list)
    for variable, factor in form.items():
        if variable:
            groups[(*variable[:2], factor)].append(variable[2])
    return [(Share(p, i, frozenset(hs)), factor) for (p, i, factor), hs in groups.items()]
