"""What the strategies share while they work on one question."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, islice

from checkers.mechanisms import Mechanism
from counterexamples.prover.conclusions import Conclusion, Possible
from counterexamples.prover.lemmas.agenda import by_highest_bounds, for_exploring
from counterexamples.prover.lemmas.handover import Handover
from counterexamples.prover.lemmas.search import LemmaSearch
from counterexamples.prover.lemmas.situation import LemmaContext
from counterexamples.prover.profiles.domain import MOST_CELLS, MOST_HOUSES
from counterexamples.prover.profiles.question import Question
from counterexamples.prover.profiles.renaming import NEITHER, Symmetry
from counterexamples.prover.tables import can_list, representatives
from counterexamples.prover.together.encoding import Lemmas
from counterexamples.prover.work import Steps

Runner = Callable[[LemmaSearch, float], object]
Outcome = Steps[Conclusion | None]

_FINEST_ENDOWMENT = 1000  # floats cannot tell much finer bounds apart
_PROFILES_LOOKED_AT = 20


@dataclass
class Attempt:
    """`target` is the mechanism to be characterised, and `suggested` ones are tried as examples.

    `run` does so much work on a lemma search, perhaps with workers or a checkpoint.
    """

    question: Question
    target: Mechanism | None = None
    suggested: Sequence[Mechanism] = ()
    run: Runner = LemmaSearch.run
    has_all_lemmas: bool = False  # whether visits to single profiles have shown all that they can
    # A mechanism with the axioms that agrees with the target, up to any difference within ties.
    reference: Possible | None = None
    covered: dict[str, str] = field(default_factory=dict)  # by each strategy, in words
    notes: list[str] = field(default_factory=list)  # what an answer should say as well

    @cached_property
    def search(self) -> LemmaSearch | None:
        """None where lemmas are too many or too fine for floats, or floats have misled them."""
        domain = self.question.domain
        houses = len(domain.market.houses) - domain.allowed.outside_option
        too_many = houses > MOST_HOUSES or domain.people * houses > MOST_CELLS
        if too_many or domain.market.denominator > _FINEST_ENDOWMENT:
            return None
        # A user's market is a hint at where a proof lies, so the search keeps near to it.
        merits = for_exploring if domain.balanced else by_highest_bounds
        return LemmaSearch(LemmaContext(self.question), merits=merits).begin_at([domain.start])

    @property
    def known(self) -> Lemmas | None:
        return Handover(self.search).known if self.search else None

    @property
    def is_linked(self) -> bool:
        """Whether some axiom compares the outcomes at two profiles."""
        return bool(self.question.of_links) or any(self.question.demanded)

    @cached_property
    def is_linear(self) -> bool:
        """Whether the axioms seem to have no cases, by their clauses around the start."""
        question = self.question
        learns = any(e.axiom.learn or e.axiom.learn_from_support for e in question.of_outcomes)
        if learns or question.whole or not can_list(question, question.symmetry):
            return False
        for profile in islice(representatives(question, question.symmetry), _PROFILES_LOOKED_AT):
            links = (question.link_facts(profile, other) for other in question.steps(profile))
            if any(
                len(fact.options) > 1 for fact in chain(question.outcome_facts(profile), *links)
            ):
                return False
        return True

    @cached_property
    def can_list_all(self) -> bool:
        """Whether a table with no renaming is short enough."""
        return can_list(self.question, Symmetry(self.question.domain, NEITHER))

    def symmetries(self) -> list[Symmetry]:
        """Those that a table might respect, the shortest tables first."""
        question = self.question
        return [each for each in question.table_symmetries() if can_list(question, each)]
