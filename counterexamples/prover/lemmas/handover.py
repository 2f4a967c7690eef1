"""Hands a search's lemmas to z3 as facts, and takes z3's refutations back as arguments."""

from collections.abc import Iterator, Sequence
from math import inf

from checkers.existence.refutation import Refutation
from checkers.language.facts import Fact
from counterexamples.prover.lemmas.claims import Argument, Citation, Premise, cite_across
from counterexamples.prover.lemmas.links import Link
from counterexamples.prover.lemmas.quantities import Bounds
from counterexamples.prover.lemmas.search import LemmaSearch
from counterexamples.prover.profiles.domain import Profile


class Handover:
    """Uses only the visits that are numbered below `before`."""

    def __init__(self, search: LemmaSearch, before: float = inf) -> None:
        self._search, self._before = search, before
        self._citations: dict[int, tuple[Fact, Citation]] = {}

    def bounds(self, profile: Profile) -> Bounds:
        """What the search has shown at any profile, or at a renaming of it."""
        search, link = self._search, self._link(profile)
        return search.bounds(link.standing, self._before)[search.context.slots_there(link)]

    def known(self, profile: Profile) -> Iterator[Fact]:
        """The same as facts."""
        context, link, bounds = self._search.context, self._link(profile), self.bounds(profile)
        for slot in context.quantities.telling(bounds).tolist():
            fact = Fact("lemma", {}, (context.bound(slot, bounds[slot]).inequality(),), "")
            self._citations[id(fact)] = fact, cite_across(self._search, link, slot, bounds[slot])
            yield fact

    def argument(
        self, refutation: Refutation, profiles: Sequence[Profile], denial: Fact | None = None
    ) -> Argument:
        """`profiles` are those that the refutation's numbers stand for."""
        premises = []
        for placed in refutation.facts:
            _, what = self._citations.get(id(placed.fact), (None, placed.fact))
            where = tuple(self._link(profiles[number]) for number in placed.profiles)
            premises.append(Premise(None if what is denial else what, where))
        return Argument(premises, refutation.steps)

    def _link(self, profile: Profile) -> Link:
        """Any profile can be reached so, though no one agent's misreport leads to it."""
        return Link(-1, profile, *self._search.context.question.symmetry.stands_for(profile))
