"""Whether a user's axiom ignores names: it is called on renamed profiles, and the clauses compared.

A function can heed names at any one profile, so each renaming of each profile that an answer uses
must be covered by a call. A call covers all profiles that differ only in what it did not look at.
An orbit is walked by a few generating renamings, and every step must rename the clauses too.
"""

from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from functools import cached_property, partial
from itertools import islice
from operator import itemgetter
from random import Random
from typing import NamedTuple, TypeVar

from checkers.language.outside_option import without_unassigned
from checkers.language.relation import MISREPORT
from counterexamples.prover.profiles.clause_numbers import ClauseNumbers
from counterexamples.prover.profiles.clauses import AxiomClauses, with_rankings
from counterexamples.prover.profiles.domain import Profile, Ranks, changed, sole_liar
from counterexamples.prover.profiles.masks import MaskedProfile, masks_for, masks_in
from counterexamples.prover.profiles.question import Question
from counterexamples.prover.profiles.quick_calls import (
    RememberingOutcome,
    RememberingPreference,
)
from counterexamples.prover.profiles.renaming import Renaming
from counterexamples.prover.tables import representatives
from fttc_exact import Market, Preference
from fttc_exact.deadline import LimitReachedError, check_time
from fttc_exact.model.read_only import ReadOnly
from fttc_exact.stoppable import stoppable

Key = TypeVar("Key", bound=Hashable)
Value = TypeVar("Value")
# What an axiom is called on: a profile, followed by the related one if it has a relation.
# A ranking that the axiom does not look at is () if it is of misreports, and otherwise a mask.
Call = tuple[Ranks, ...]

_SAMPLES = 4
_CALLS_AT_ONCE = 32


class Use(NamedTuple):
    """The named axiom's clauses at a profile, or between it and another."""

    axiom: str
    profile: Profile
    other: Profile = ()


class Observation:
    """Tests the users' axioms of a question under its renamings. `calls` counts those made."""

    def __init__(self, question: Question) -> None:
        self.question, self.calls = question, 0
        self._clauses = {each.axiom.name: each for each in question.given}
        self._walks = {
            name: partial(_Walker.first_offence, _Walker(question, name)) for name in self._clauses
        }

    def offence(self, uses: Iterable[Use], whole_orbits: bool = True) -> Use | None:
        """A use at some renaming of which the axiom does not give the renamed clauses."""
        by_call = {(use.axiom, _call(self._clauses[use.axiom], use)): use for use in uses}
        for name in self._clauses if self.question.symmetry.order > 1 else ():
            calls = [call for axiom, call in by_call if axiom == name]
            if (call := self._first_offence(name, calls, whole_orbits)) is not None:
                return by_call[name, call]
        return None

    def _first_offence(self, name: str, calls: list[Call], whole_orbits: bool) -> Call | None:
        domain = self.question.domain
        if len(calls) > domain.ranking_count**2 and all(() in call for call in calls):
            # This process has most of these misreports' clauses, which a worker would make again.
            return _Walker(self.question, name).first_offence(calls, whole_orbits)[0]
        for start in range(0, len(calls), _CALLS_AT_ONCE):
            batch = calls[start : start + _CALLS_AT_ONCE]
            call, made = stoppable(f"running {name}", self._walks[name], batch, whole_orbits)
            self.calls += made
            if call is not None:
                return call
        return None

    def samples(self) -> Iterator[Use]:
        """A few uses, the same on every run, that show most axioms that heed names."""
        question, random = self.question, Random(0)
        profile = question.domain.start
        for _ in range(_SAMPLES if question.symmetry.order > 1 else 0):
            for each in question.given:
                near = (
                    question.steps(profile)
                    if each.axiom.relation is MISREPORT
                    else each.related(profile)
                )
                others = list(islice(near, 3)) if each.axiom.relation else [()]
                yield from (Use(each.axiom.name, profile, other) for other in others)
            for _ in range(len(profile) * len(profile[0])):
                profile = random.choice([profile, *question.steps(profile)])

    def everywhere(self) -> Iterator[Use]:
        """All uses in the domain, up to renaming."""
        question = self.question
        profiles = list(representatives(question, question.symmetry) if question.given else ())
        for each in question.given:
            name, relation = each.axiom.name, each.axiom.relation
            if relation is not MISREPORT:  # a user's relation is tested though it lists nothing
                yield from (Use(name, profile, profile if relation else ()) for profile in profiles)
            yield from (Use(name, *link) for link in each.distinct_links(profiles))


def _call(clauses: AxiomClauses, use: Use) -> Call:
    _, profile, other = use
    liar = sole_liar(profile, other) if other else None
    if liar is None or clauses.of_own_rankings((liar, profile[liar], other[liar])) is None:
        return profile + other
    unseen: Profile = ((),) * len(profile)
    return changed(unseen, liar, profile[liar]) + changed(unseen, liar, other[liar])


class _Lookup(dict[Key, Value]):
    """A function's values, which are found again at the speed of a dict."""

    def __init__(self, function: Callable[[Key], Value]) -> None:
        self._function = function

    def __missing__(self, key: Key) -> Value:
        value = self[key] = self._function(key)
        return value


class _MasksLiftedError(Exception):
    """The axiom needs the rankings behind these masks."""

    def __init__(self, masks: Collection[Ranks]) -> None:
        self.masks = masks


class _Walker:
    """Walks the orbits of one axiom's calls. A worker gets it before it caches anything."""

    def __init__(self, question: Question, name: str) -> None:
        self._question, self._name, self._domain = question, name, question.domain
        # Only calls that leave rankings out come up again.
        self._walked: set[Call] = set()
        self._lifted: dict[Call, Collection[Ranks]] = {}
        self._fillings: Collection[Ranks] = ()
        self._of_own: dict[int, frozenset[int]] = {}
        self._made = 0

    def first_offence(self, calls: Sequence[Call], whole_orbits: bool) -> tuple[Call | None, int]:
        """The first of these whose orbit shows that names matter, and the number of calls made."""
        self._made = 0
        offence = next((each for each in calls if not self._passes(each, whole_orbits)), None)
        return offence, self._made

    def _passes(self, call: Call, whole: bool) -> bool:
        """All rankings are masked at first, and each that the axiom needs is then shown."""
        masks = {} if self._clauses.axiom.relation else masks_for(call[: self._domain.people])
        self._fillings = list(masks)
        while (masked := tuple(map(masks.get, call, call))) not in self._walked:
            if masked not in self._lifted:
                try:
                    return self._passes_as_it_is(masked, whole)
                except _MasksLiftedError as look:
                    self._lifted[masked] = look.masks
            masks = {
                ranks: mask for ranks, mask in masks.items() if mask not in self._lifted[masked]
            }
        return True

    def _passes_as_it_is(self, call: Call, whole: bool) -> bool:
        orbit = {call: self._numbers(call)}
        passes = self._walk(orbit, whole)
        if passes and whole and (() in call or masks_in(call)):
            self._walked.update(orbit)
        return passes

    def _walk(self, orbit: dict[Call, frozenset[int]], whole: bool) -> bool:
        """A step to a known profile needs no test once the first one's stabiliser has passed."""
        queue = list(orbit)
        is_profile = len(queue[0]) == len(self._domain.start) and not masks_in(queue[0])
        for renaming in self._question.symmetry.stabiliser(queue[0]) if is_profile else ():
            cells, numbers = renaming.cells(self._domain.market), orbit[queue[0]]
            renamed = frozenset(self._table.renamed(cells, number) for number in numbers)
            if renamed != numbers and not self._table.say_the_same(renamed, numbers):
                return False
        for call in queue:
            check_time()
            numbers = orbit[call]
            for reordered, renamed_ranks, renamed_clause in self._moves:
                image = tuple(map(renamed_ranks, reordered(call)))
                if (there := orbit.get(image)) is None:
                    there = orbit[image] = self._numbers(image)
                    if whole:
                        queue.append(image)
                elif is_profile:
                    continue
                renamed = frozenset(map(renamed_clause, numbers))
                if renamed != there and not self._table.say_the_same(renamed, there):
                    return False
        return True

    def _numbers(self, call: Call) -> frozenset[int]:
        """The clauses. What else must be the same throughout an orbit has a negative number."""
        agents, clauses = len(self._domain.start), self._clauses
        profile, other = call[:agents], call[agents:]
        self._made += 1
        if not other and min(profile)[0] < 0:  # it has a mask
            return self._with_masks(profile)
        if not other:
            return self._quickly(profile, other, self._outcomes[0])
        liar = sole_liar(profile, other)
        if liar is not None and () in call:
            own = clauses.of_own_rankings((liar, profile[liar], other[liar]))
            if id(own) not in self._of_own:  # `clauses` keeps it alive
                self._of_own[id(own)] = (
                    frozenset([-1]) if own is None else self._table.of_facts(own)
                )
            return self._of_own[id(own)]
        x, y = self._outcomes
        if clauses.axiom.relation is MISREPORT:
            assert liar is not None
            report = self._domain.market.agents[liar], self._preferences(other[liar])
            return self._quickly(profile, other, x, *report, y)
        related = clauses.listed(profile)
        count = frozenset([-2 - len(related)] if profile == other else ())
        if other not in related:
            return count | {-1}
        return count | self._quickly(profile, other, x, self._market(other), x if count else y)

    def _quickly(self, profile: Profile, other: Profile, *arguments: object) -> frozenset[int]:
        clauses = self._clauses
        try:
            return self._table.of_conditions(clauses.axiom(self._market(profile), *arguments))
        except (LimitReachedError, MemoryError):
            raise
        except (Exception, SystemExit):  # the plain call takes more, and names the user's line
            if other:
                return self._table.of_facts(clauses.between(profile, other))
            return self._table.of_facts(clauses.at(profile, self._question.balanced))

    def _with_masks(self, profile: Profile) -> frozenset[int]:
        masked = MaskedProfile(profile, self._fillings, self._preferences)
        try:
            market = self._market_with(masked.preferences)
            numbers = self._table.of_conditions(self._clauses.axiom(market, self._outcomes[0]))
        except (LimitReachedError, MemoryError):
            raise
        except (Exception, SystemExit):  # if the fault is the user's, it comes again unmasked
            raise _MasksLiftedError(masks_in(profile)) from None
        if masked.lifted:
            raise _MasksLiftedError(masked.lifted)
        return numbers

    def _market(self, profile: Profile) -> Market:
        return self._market_with(map(self._preferences, profile))

    def _market_with(self, rankings: Iterable[Preference]) -> Market:
        return with_rankings(self._seen, ReadOnly(zip(self._seen.agents, rankings, strict=False)))

    @cached_property
    def _clauses(self) -> AxiomClauses:
        return next(each for each in self._question.given if each.axiom.name == self._name)

    @cached_property
    def _seen(self) -> Market:
        """The market as the axiom sees it."""
        market = self._domain.market_at(self._domain.start)
        market = without_unassigned(market) if self._clauses.axiom.among_people else market
        assert market.supply  # cached now, for all copies
        return market

    @cached_property
    def _preferences(self) -> Callable[[Ranks], Preference]:
        plain = self._domain.preference
        return _Lookup[Ranks, Preference](
            lambda r: RememberingPreference(plain(r).classes)
        ).__getitem__

    @cached_property
    def _outcomes(self) -> list[RememberingOutcome]:
        return [RememberingOutcome(self._seen, outcome) for outcome in (0, 1)]

    @cached_property
    def _table(self) -> ClauseNumbers:
        return ClauseNumbers()

    @cached_property
    def _moves(
        self,
    ) -> list[tuple[Callable[[Call], Call], Callable[[Ranks], Ranks], Callable[[int], int]]]:
        """For each generator: the agents' new order, and what a ranking and a clause become."""
        return list(map(self._move, self._question.symmetry.generators()))

    def _move(
        self, renaming: Renaming
    ) -> tuple[Callable[[Call], Call], Callable[[Ranks], Ranks], Callable[[int], int]]:
        agents, houses = renaming.inverse()
        if self._clauses.axiom.relation:
            agents += tuple(len(agents) + i for i in agents)
        ranks = _Lookup[Ranks, Ranks](lambda r: r and tuple(map(r.__getitem__, houses)))
        clause = _Lookup(partial(self._table.renamed, renaming.cells(self._domain.market)))
        reordered: Callable[[Call], Call] = itemgetter(*agents) if len(agents) > 1 else tuple
        return reordered, ranks.__getitem__, clause.__getitem__
