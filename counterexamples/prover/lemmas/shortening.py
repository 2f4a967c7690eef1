"""From a contradiction to a short proof: few profiles, few axioms, and small steps."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from random import Random

from counterexamples.prover.lemmas.arguing import Arguments, argue, profiles_of
from counterexamples.prover.lemmas.deductions import Deduction, NoArgumentError
from counterexamples.prover.lemmas.quantities import Bounds
from counterexamples.prover.lemmas.search import LemmaSearch
from counterexamples.prover.lemmas.situation import LemmaContext
from counterexamples.prover.lemmas.writing import ProofWriter
from counterexamples.prover.profiles.domain import Profile
from counterexamples.prover.profiles.proof import Proof
from counterexamples.prover.profiles.question import Question
from counterexamples.prover.profiles.renaming import NEITHER
from fttc_exact.deadline import OutOfTimeError, seconds_left, time_limit

# Budgets of work, so that a proof is the same on every machine that has the time.
_WORK_FOR_ANOTHER_SEARCH = 1_500
_WORK_FOR_DROPPING = 60_000
_WORK_FOR_EXCHANGING = 7_000
_NEWCOMERS = 5
_FEW_PROFILES = 7
_MOST_PROFILES_UNRENAMED = 4


def short_proof(search: LemmaSearch) -> tuple[Proof, bool]:
    """A proof of the search's contradiction, and whether the time limit cut its shortening off."""
    shortener, cut_short = _Shortener(search), False
    stages = (
        (shortener.do_without_z3, 0.5),
        (shortener.search_again, 0.3),
        (shortener.drop_profiles, 0.7),
        (shortener.exchange_profiles, 0.5),
        (shortener.polish, 0.7),
        (shortener.drop_axioms, 0.5),
        (shortener.drop_renamings, 0.5),
    )
    for stage, share_of_time in stages:
        try:
            with suppress(NoArgumentError), time_limit(seconds_left() * share_of_time):
                stage()
        except OutOfTimeError:
            cut_short = True
        if shortener.rests_on_z3:  # the later stages search among fewer profiles by lemmas alone
            break
    return ProofWriter(shortener.context, shortener.arguments).proof, cut_short


class _Shortener:
    """Searches again among fewer profiles or axioms. `arguments` is always a whole proof."""

    def __init__(self, search: LemmaSearch) -> None:
        self.context, self.arguments = search.context, _arguments(search)
        self._memory: dict[object, Bounds | None] = {}
        self._work = 0.0

    @property
    def rests_on_z3(self) -> bool:
        return any(claim.visit.block for claim in self.arguments)

    def do_without_z3(self) -> None:
        """Lemmas may do as much, once they have the links that z3 used."""
        if not self.rests_on_z3:
            return
        for claim, argument in self.arguments.items():
            for premise in argument.premises if claim.visit.block else ():
                if len(ends := [link.there for link in premise.where if link]) == 2:
                    self.context.links.add(*ends)
        search = self._search(self.context, profiles_of(self.arguments), self._memory)
        if search.contradiction:
            self.arguments = _arguments(search)

    def search_again(self) -> None:
        """In another order, which may soon meet a contradiction that needs fewer profiles."""
        if len(profiles_of(self.arguments)) > _FEW_PROFILES:
            search = LemmaSearch(self.context)
            search.begin_at([self.context.question.domain.start]).run(_WORK_FOR_ANOTHER_SEARCH)
            if search.contradiction:
                other = _arguments(search)
                self.arguments = min(self.arguments, other, key=lambda a: len(profiles_of(a)))

    def drop_profiles(self) -> None:
        for arguments in self._fewer(_latest_first(self.arguments), _WORK_FOR_DROPPING):
            self.arguments = arguments

    def exchange_profiles(self) -> None:
        """Let in some profiles that touch several of the proof's, and drop the old ones first."""
        random, end = Random(0), self._work + _WORK_FOR_EXCHANGING
        while self._work < end and len(old := _latest_first(self.arguments)) > 3:
            touched: dict[Profile, set[Profile]] = {}
            for profile in old:
                for link in self.context.links.of(profile):
                    touched.setdefault(link.representative, set()).add(profile)
            outside = [p for p in touched if p not in old]
            outside.sort(key=lambda p: -len(touched[p]) - 2 * random.random())
            random.shuffle(old)
            for arguments in self._fewer(old + outside[:_NEWCOMERS], end):
                if len(profiles_of(arguments)) <= len(profiles_of(self.arguments)):
                    self.arguments = arguments

    def drop_axioms(self) -> None:
        for axiom in reversed(self.context.question.axioms):
            others = [each for each in self.context.question.axioms if each is not axiom]
            self._adopt(self.context.question.with_axioms(others), _latest_first(self.arguments))

    def drop_renamings(self) -> None:
        """A proof that renames nothing assumes less of a user's axioms."""
        question, proof = self.context.question, ProofWriter(self.context, self.arguments).proof
        count = len(proof.profiles) + len(proof.renamed)
        if question.given and proof.renames and count <= _MOST_PROFILES_UNRENAMED:
            profiles = list(map(proof.profile, range(count)))
            self._adopt(question.with_axioms(question.axioms, NEITHER), profiles)

    def polish(self) -> None:
        question = self.context.question
        self._adopt(question.with_axioms(question.axioms), list(self._well_named()))

    def _fewer(self, order: list[Profile], end: float) -> Iterator[Arguments]:
        """Try to do without each of these profiles in turn, and give each proof that does."""
        among = set(order)
        for profile in order:
            if profile in among and self._work < end:
                search = self._search(self.context, among - {profile}, self._memory)
                if search.contradiction:
                    yield (arguments := _arguments(search))
                    among = profiles_of(arguments)

    def _adopt(self, question: Question, profiles: list[Profile]) -> None:
        for profile in profiles:
            question.symmetry.choose(profile)
        search = self._search(LemmaContext(question, like=self.context), profiles)
        if search.contradiction:
            self.arguments, self.context = _arguments(search, careful=True), search.context

    def _search(
        self,
        context: LemmaContext,
        among: Collection[Profile],
        memory: dict[object, Bounds | None] | None = None,
    ) -> LemmaSearch:
        start = context.question.domain.start
        search = LemmaSearch(context, among, memory)
        search.begin_at(sorted(among, key=lambda p: (p != start, len(set(p)), p))).run()
        self._work += (search.work + 10) * len(context.cells) / 16
        return search

    def _well_named(self) -> Iterator[Profile]:
        """The profiles, renamed so that each is literally one misreport from an earlier one."""
        claims = sorted(self.arguments, key=lambda claim: claim.visit.number)
        edges = [
            (claim.visit.profile, link)
            for claim in claims
            for premise in self.arguments[claim].premises
            for link in premise.where
            if link
        ]
        symmetry, start = self.context.question.symmetry, self.context.question.domain.start
        first = start if start in profiles_of(self.arguments) else claims[0].visit.profile
        names = {first: symmetry.identity}
        while edge := next(
            (e for e in edges if (e[0] in names) != (e[1].representative in names)), None
        ):
            profile, link = edge
            if profile in names:
                names[link.representative] = link.renaming.inverse().then(names[profile])
            else:
                names[profile] = link.renaming.then(names[link.representative])
        for profile in _latest_first(self.arguments):
            yield names.get(profile, symmetry.identity).profile(profile)


def _arguments(search: LemmaSearch, careful: bool = False) -> Arguments:
    assert search.contradiction
    return argue(search, [Deduction(search.contradiction)], careful)


def _latest_first(arguments: Arguments) -> list[Profile]:
    visited = (claim.visit for claim in sorted(arguments, key=lambda claim: claim.visit.number))
    return list(
        dict.fromkeys([*(visit.profile for visit in visited), *sorted(profiles_of(arguments))])
    )[::-1]
