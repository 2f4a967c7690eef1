"""One unknown assignment for each of some markets, and the search for ones with given axioms."""

from collections import Counter
from collections.abc import Collection, Iterable
from fractions import Fraction
from typing import Any

from checkers.existence.axiom_clauses import Name, broken_clauses, standing_clauses
from checkers.existence.refute import refute
from checkers.existence.z3_clauses import ClauseSolver
from checkers.verify.clauses import Inequality, Theory
from checkers.verify.setting import Setting
from fttc_exact import Assignment, Market

_ALLOCATIONS_BEFORE_THOROUGH = 6


class Problem:
    """z3 proposes assignments; the checkers turn each fault into a clause, until either stops."""

    def __init__(self, axioms: Collection[str], whole: bool, within: Any = None) -> None:
        self.markets: list[Market] = []
        self._axioms, self._whole = axioms, whole
        self._settings: list[Setting] = []
        self._theory = Theory(self._settings, axioms, within)
        self._solver = ClauseSolver()
        self._names: list[Name] = []
        self._clauses: list[list[Inequality]] = []
        self._allocations = Counter[int]()
        self._sound: set[tuple[int, Assignment]] = set()

    def add_market(self, market: Market) -> int:
        """Add a profile, and give its number."""
        profile = len(self.markets)
        self.markets.append(market)
        self._settings.append(Setting(market.to_dict(), self._whole))
        self.add_clauses(profile, standing_clauses(market, self._axioms))
        return profile

    def add_clauses(self, profile: int, names: Iterable[Name]) -> None:
        for name in names:
            self._names.append({**name, "profile": profile})
            self._clauses.append(self._theory.clause(self._names[-1]))
            self._solver.add(self._clauses[-1])

    def solve(self, profiles: Collection[int]) -> dict[int, Assignment] | None:
        """An assignment for each of these profiles that has all the axioms, or None if none can."""
        while self._solver.solve(
            k for k, name in enumerate(self._names) if all(p in profiles for p in _profiles(name))
        ):
            held: dict[int, dict[str, dict[str, Fraction]]]
            held = {p: {agent: {} for agent in self.markets[p].agents} for p in profiles}
            for (p, agent, house), amount in self._solver.solution().items():
                if p in held:
                    held[p][agent][house] = amount
            outcomes = {p: Assignment(self.markets[p].houses, rows) for p, rows in held.items()}
            for p, x in outcomes.items():
                if (p, x) not in self._sound:
                    thorough = self._allocations[p] >= _ALLOCATIONS_BEFORE_THOROUGH
                    broken = broken_clauses(self.markets[p], x, self._axioms, self._whole, thorough)
                    self._allocations[p] += any("allocation" in name for name in broken)
                    self.add_clauses(p, broken)
                    if not broken:
                        self._sound.add((p, x))
            if self._sound.issuperset(outcomes.items()):
                return outcomes
        return None

    def conflicting_profiles(self) -> set[int]:
        """The profiles that were enough for the last `solve` to find nothing."""
        return {p for k in self._solver.conflict() for p in _profiles(self._names[k])}

    def proof(self) -> tuple[list[Market], dict[str, Any]]:
        """Why the last `solve` found nothing: the markets that it takes, and the refutation."""
        needed = self._solver.conflict()
        for k in reversed(list(needed)):  # a smaller conflict has a shorter proof
            if k in needed and not self._solver.solve(other for other in needed if other != k):
                needed = self._solver.conflict()
        lemmas = self._forced_zeros(needed)
        names = lemmas + [self._names[k] for k in needed]
        proof = refute(names, [self._theory.clause(name) for name in names], len(lemmas))
        used = sorted({p for name in proof["clauses"] for p in _profiles(name)})
        proof["clauses"] = [
            name | {key: used.index(name[key]) for key in ("profile", "report") if key in name}
            for name in proof["clauses"]
        ]
        return [self.markets[p] for p in used], proof

    def _forced_zeros(self, needed: list[int]) -> list[Name]:
        """Holdings that efficiency rules out. Shown once, they spare later cases the repetition."""
        cycles = [k for k in needed if self._names[k]["kind"] == "cycle"]
        facts = cycles + [k for k in needed if len(self._clauses[k]) == 1]
        if not self._solver.solve(facts):
            return []
        scratch, zeros = ClauseSolver(), []
        known = [scratch.add(self._clauses[k]) for k in facts]
        for name in map(self._names.__getitem__, cycles):
            for agent, house in name["trades"]:
                lemma = {
                    "kind": "holding",
                    "agent": agent,
                    "house": house,
                    "profile": name["profile"],
                }
                if not scratch.solve([*known, scratch.add(self._theory.clause(lemma)[:1])]):
                    zeros.append(lemma)
                    break
        return zeros


def _profiles(name: Name) -> tuple[int, ...]:
    return (name["profile"], name["report"]) if "report" in name else (name["profile"],)
