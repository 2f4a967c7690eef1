"""The search by lemmas, and the way from any contradiction to a proof."""

from collections.abc import Sequence
from dataclasses import replace

from checkers.existence.refutation import Placed, Refutation
from counterexamples.prover.conclusions import Proved
from counterexamples.prover.lemmas.arguing import argue
from counterexamples.prover.lemmas.deductions import Deduction, NoArgumentError
from counterexamples.prover.lemmas.handover import Handover
from counterexamples.prover.lemmas.search import LemmaSearch, Visit
from counterexamples.prover.lemmas.shortening import short_proof
from counterexamples.prover.lemmas.writing import ProofWriter
from counterexamples.prover.profiles.domain import Profile
from counterexamples.prover.profiles.proof import Proof
from counterexamples.prover.profiles.question import Question
from counterexamples.prover.profiles.renaming import Renaming
from counterexamples.prover.strategies.attempt import Attempt
from counterexamples.prover.together.joint import fewest_profiles, refutation_on
from counterexamples.prover.work import Steps
from fttc_exact.model.wording import counted

_FIRST_WORK = 1_500
_SECOND_WORK = 10_000


def by_lemmas(attempt: Attempt) -> Steps[Proved | None]:
    """Visits profiles until one has no possible outcome, or no bound can be tightened."""
    search, work = attempt.search, _FIRST_WORK
    while search and not search.finished:
        before, search.example = search.work, attempt.reference and attempt.reference.table.outcome
        try:
            attempt.run(search, work)
        finally:
            attempt.covered["lemmas"] = _covered(search)
        if not search.finished:
            yield search.work - before
        work = max(_SECOND_WORK, search.work)
    attempt.has_all_lemmas = True
    return _from_lemmas(attempt, search) if search else None


def by_lemmas_among(attempt: Attempt, profiles: Sequence[Profile]) -> Proved | None:
    """A proof from these profiles and their renamings, if lemmas alone find one."""
    if attempt.search is None:
        return None
    among = dict.fromkeys(attempt.question.symmetry.representative(p)[0] for p in profiles)
    return _from_lemmas(attempt, LemmaSearch(attempt.search.context, among).begin_at(among).run())


def from_conflict(
    attempt: Attempt, profiles: Sequence[Profile], uses_lemmas: bool
) -> Proved | None:
    """The proof for profiles on which z3 found no outcomes. Lemmas make it, if they can."""
    attempt.covered["conflict"] = "z3 met a contradiction, which was being made into a proof"
    question, known = attempt.question, attempt.known if uses_lemmas else None
    profiles = fewest_profiles(question, profiles, known)
    if known and (search := attempt.search):
        representative, renaming = question.symmetry.representative(profiles[0])
        block = list(map(renaming.profile, profiles))
        search.record(representative, search.bounds(representative), None, block)
        return _from_lemmas(attempt, search)
    if proved := by_lemmas_among(attempt, profiles):
        return proved
    found = refutation_on(question, profiles, None)
    return found and Proved(ending_in(attempt, *found))


def ending_in(attempt: Attempt, refutation: Refutation, profiles: Sequence[Profile]) -> Proof:
    """A refutation whose numbers stand for these profiles, after the lemmas that it cites."""
    search = attempt.search
    last = max((p.profile for p in refutation.facts if p.fact.kind != "better"), default=0)
    refutation = _with_better_at(refutation, last)
    if search is None or all(placed.fact.kind != "lemma" for placed in refutation.facts):
        proof = _without_lemmas(attempt.question, refutation, profiles)
    else:
        ending = Handover(search).argument(refutation, profiles)
        where = attempt.question.symmetry.representative(profiles[last])[0]
        claim = Deduction(Visit(search.made, where, search.bounds(where), None))
        proof = ProofWriter(search.context, {claim: ending, **argue(search, ending.cited())}).proof
    return replace(proof, ending=proof.ending and _with_better_at(proof.ending, 0))


def _with_better_at(refutation: Refutation, profile: int) -> Refutation:
    """That a parameter is better speaks of no profile, so it should bring none into a proof."""
    facts = [Placed(p.fact, profile) if p.fact.kind == "better" else p for p in refutation.facts]
    return Refutation(facts, refutation.steps)


def _from_lemmas(attempt: Attempt, search: LemmaSearch) -> Proved | None:
    if not search.contradiction:
        return None
    attempt.covered["lemmas"] = "lemmas met a contradiction, which was being made exact"
    try:
        return Proved(*short_proof(search))
    except NoArgumentError as error:
        attempt.search, attempt.covered["lemmas"] = None, str(error)
        return None


def _covered(search: LemmaSearch) -> str:
    size = search.context.question.domain.size()
    return (
        f"lemmas found no contradiction on {counted(len(search.visits), 'profile')} and their "
        f"renamings, of {size:,} in all, and settled the outcome at {len(search.settled):,}"
    )


def _without_lemmas(
    question: Question, refutation: Refutation, profiles: Sequence[Profile]
) -> Proof:
    first: dict[Profile, tuple[int, Renaming]] = {}
    listed: list[int] = []
    renamed: dict[int, tuple[int, Renaming]] = {}
    for number in sorted(refutation.profiles()) or [0]:
        representative, renaming = question.symmetry.representative(profiles[number])
        if representative in first:
            origin, there = first[representative]
            renamed[number] = origin, there.then(renaming.inverse())
        else:
            first[representative] = len(listed), renaming
            listed.append(number)
    ending = refutation.renumbered({old: new for new, old in enumerate([*listed, *renamed])})
    return Proof(question.domain, [profiles[k] for k in listed], list(renamed.values()), [], ending)
