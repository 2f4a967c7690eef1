"""Inequalities, profiles and renamings in words."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from checkers.language.linear import Form, Inequality, Number
from checkers.language.notation import inequality_text
from counterexamples.prover.profiles.proof import Proof
from fttc_exact.model.wording import listed, printable, ranking_text, short_amount


class Share(NamedTuple):
    """One agent's amount of some houses at one profile."""

    profile: int
    agent: str
    houses: tuple[str, ...]


class Phrases:
    """Words for one proof. The renamings of profile 3 are called 3a, 3b and so on."""

    def __init__(self, proof: Proof) -> None:
        self._proof, self.market = proof, proof.domain.market
        self._names: dict[int, str] = {}
        renamings = Counter[int]()
        for refutation in proof.refutations():
            for number in sorted(refutation.profiles() - self._names.keys()):
                origin, renaming = proof.origin(number)
                letter = _letter(renamings[origin]) if renaming else ""
                renamings[origin] += bool(renaming)
                self._names[number] = f"{origin + 1}{letter}"

    def title(self, profile: int) -> str:
        return f"profile {self._names.get(profile, profile + 1)}"

    def place(self, profile: int, here: int) -> str:
        return "" if profile == here else f" in {self.title(profile)}"

    def rankings(self, profile: int) -> list[str]:
        """As "1, 2: a > b", for each ranking in the profile."""
        alike: dict[str, list[str]] = {}
        for agent, ranks in zip(self.market.agents, self._proof.profile(profile), strict=True):
            alike.setdefault(ranking_text(self._proof.domain.preference(ranks)), []).append(agent)
        return [f"{printable(', '.join(agents))}: {text}" for text, agents in alike.items()]

    def rank_alike(self, first: tuple[int, str], second: tuple[int, str]) -> bool:
        """Of two (profile, agent) pairs."""
        ranks = dict(zip(self.market.agents, self._proof.profile(first[0]), strict=True))
        return first[0] == second[0] and ranks[first[1]] == ranks[second[1]]

    def moves(self, renaming: Mapping[str, object]) -> str:
        """A renaming, from its JSON form."""
        parts = []
        for kind, old in ("agents", self.market.agents), ("houses", self.market.houses):
            if isinstance(new := renaming.get(kind), list):
                before, after = zip(
                    *((a, b) for a, b in zip(old, new, strict=True) if a != b), strict=True
                )
                if len(before) == 2:
                    parts.append(f"{kind} {listed(before)} swap names")
                else:
                    parts.append(printable(f"{kind} {', '.join(before)} become {', '.join(after)}"))
        return " and ".join(parts)

    def houses(self, houses: Collection[str]) -> str:
        """As "a" or "a + b"."""
        return " + ".join(printable(house) for house in self.market.houses if house in houses)

    def of(self, houses: Collection[str]) -> str:
        """As "of a + b", or "in all"."""
        everything = len(houses) == len(self.market.houses) > 1
        return "in all" if everything else f"of {self.houses(houses)}"

    def amount(self, inequality: Inequality) -> tuple[Share, str] | None:
        """If it bounds one share: the share, and words such as "at least 1/2 of a"."""
        shares = _shares(inequality.form)
        if len(shares) != 1:
            return None
        (share, factor), strict = shares[0], inequality.strict
        bound, what = Fraction(-inequality.form.get(None, 0)) / factor, self.houses(share.houses)
        if bound == 0 and (factor > 0) == strict:
            return share, f"some of {what}" if strict else f"none of {what}"
        sides = {True: ("at least", "more than"), False: ("at most", "less than")}
        return share, f"{sides[factor > 0][strict]} {short_amount(bound)} {self.of(share.houses)}"

    def comparison(self, inequality: Inequality, here: int) -> tuple[Share, bool, Share] | None:
        """If it compares two shares: the one to name first, whether it is the larger, the other."""
        shares = _shares(inequality.form)
        if len(shares) != 2 or shares[0][1] != -shares[1][1] or None in inequality.form:
            return None
        agents = self.market.agents
        (first, factor), (second, _) = sorted(
            shares, key=lambda s: (s[0].profile != here, agents.index(s[0].agent))
        )
        return first, factor > 0, second

    def between_agents(self, inequality: Inequality, here: int) -> tuple[str, str] | None:
        """If it compares two agents on one set: the words up to the second, and that agent."""
        if compared := self.comparison(inequality, here):
            first, larger, second = compared
            if (first.profile, first.houses) == (second.profile, second.houses):
                return self._more_or_less(first, larger, inequality.strict, here), second.agent
        return None

    def says(self, inequality: Inequality, here: int) -> str:
        """As a clause of a sentence that is about the profile `here`."""
        if bounded := self.amount(inequality):
            share, words = bounded
            return f"{who([share.agent])} {words}{self.place(share.profile, here)}"
        if compared := self.comparison(inequality, here):
            first, larger, second = compared
            other = [
                who([second.agent]) * (second.agent != first.agent),
                f"of {self.houses(second.houses)}" * (second.houses != first.houses),
                f"in {self.title(second.profile)}" * (second.profile != first.profile),
            ]
            return self._more_or_less(first, larger, inequality.strict, here) + " ".join(
                filter(None, other)
            )
        if weighed := self._weighed(inequality, here):
            return weighed
        profiles = {variable[0] for variable in inequality.form if variable}
        letters = {profile: "x" if profile == here else "y" for profile in profiles}
        key = (
            f"{letter}[i: a] is what i gets of a{self.place(p, here) or ' here'}"
            for p, letter in letters.items()
        )
        return inequality_text(inequality, letters) + f", where {' and '.join(sorted(key))}" * bool(
            letters
        )

    def _weighed(self, inequality: Inequality, here: int) -> str | None:
        """Words for a comparison of one weighted sum of two rows."""
        rows: dict[tuple[int, str], dict[str, Number]] = {}
        for variable, factor in inequality.form.items():
            if variable:
                rows.setdefault(variable[:2], {})[variable[2]] = factor
        if len(rows) != 2 or None in inequality.form:
            return None
        less, more = sorted(rows, key=lambda row: min(rows[row].values()))
        if min(rows[more].values()) < 0 or rows[less] != {h: -f for h, f in rows[more].items()}:
            return None
        terms = sorted(rows[more].items(), key=lambda term: -term[1])
        what = " + ".join(f"{short_amount(f)} × " * (f != 1) + printable(h) for h, f in terms)
        here_too = " here" * (less[0] != more[0])
        first, second = (f"{who([i])}{self.place(p, here) or here_too}" for p, i in (more, less))
        return f"of {what}, {first} {'more than' if inequality.strict else 'no less than'} {second}"

    def _more_or_less(self, share: Share, larger: bool, strict: bool, here: int) -> str:
        words = (("no more", "less"), ("no less", "more"))[larger][strict]
        what = self.houses(share.houses) + self.place(share.profile, here)
        return f"{who([share.agent])} {words} of {what} than "


def who(agents: Sequence[str]) -> str:
    """The subject and the verb: "agent 1 gets", or "agents 1 and 2 each get"."""
    return (
        f"agent {listed(agents)} gets" if len(agents) == 1 else f"agents {listed(agents)} each get"
    )


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def _letter(number: int) -> str:
    return chr(ord("a") + number % 26) * (1 + number // 26)


def _shares(form: Form) -> list[tuple[Share, Number]]:
    groups: dict[tuple[int, str, Number], list[str]] = {}
    for variable, factor in form.items():
        if variable:
            groups.setdefault((*variable[:2], factor), []).append(variable[2])
    return [(Share(p, i, tuple(sorted(hs))), factor) for (p, i, factor), hs in groups.items()]
