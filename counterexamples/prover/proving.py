"""`prove`: from what a user asks to a question, and from the prover's finding to a result."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from functools import partial
from math import log10
from os import PathLike, fspath
from typing import TYPE_CHECKING

from checkers.axioms import DEFAULT_AXIOMS, Axioms, find_axioms
from checkers.checking import require_whole
from checkers.mechanisms import Rule, find_mechanism
from counterexamples.prover.findings import Finding, Possible
from counterexamples.prover.impossibility import Impossibility
from counterexamples.prover.profiles.domain import (
    KINDS,
    MOST_CELLS,
    MOST_HOUSES,
    Domain,
    count_rankings,
    equal_division,
)
from counterexamples.prover.profiles.proof import Proof
from counterexamples.prover.profiles.question import Question
from fttc_exact import InputError, Market, deadline
from fttc_exact.errors import unknown_name
from fttc_exact.mechanisms.domains import is_strict

if TYPE_CHECKING:
    from counterexamples.prover.prover import Prover


def prove(
    market: Market | None = None,
    axioms: Axioms = DEFAULT_AXIOMS,
    *,
    agents: int | None = None,
    houses: int | None = None,
    preferences: str | None = None,
    characterize: str | Rule | None = None,
    whole: bool = False,
    rings: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    checkpoint: str | PathLike[str] | None = None,
    time_limit: deadline.Seconds = deadline.DEFAULT_SECONDS,
    on_start: Callable[[Callable[[], str]], object] = lambda progress: None,
) -> Impossibility:
    """Prove that no mechanism has the axioms, or give one that has them.

    The profiles have `market`'s endowment, or equal division of `houses` among `agents`.
    `preferences` is "strict", "ties", "0-1" or "single-peaked". With `characterize`, the answer is
    "unique" if that mechanism alone has the axioms. `rings` keeps the search within so many steps
    of the start. `workers`, `scheduler` and `checkpoint` are for long runs, as in `search`.
    `on_start` is given a function that says how far the search has come.

    >>> result = prove(axioms="efficiency,envy-free,sp", agents=3)
    >>> result.answer, len(result.profiles)
    ('proved', 2)
    """
    domain = _domain(market, agents, houses, preferences)
    if whole:
        require_whole(domain.market.endowment, "owns")
    if rings is not None and characterize is not None:
        raise InputError("a characterisation covers every profile, so it cannot keep to rings")
    question = Question(domain, find_axioms(axioms, of_mechanisms=True), whole)
    target = None if characterize is None else find_mechanism(characterize)
    plain = market is not None and preferences is None and target is None
    result = partial(_result, question, target.name if target else None, plain)
    with deadline.time_limit(time_limit), ExitStack() as stack:
        from counterexamples.prover.lemmas.search import LemmaSearch  # loads HiGHS
        from counterexamples.prover.prover import Prover, Runner

        run: Runner = LemmaSearch.run
        if (workers, scheduler, checkpoint) != (None, None, None):
            from counterexamples.prover.lemmas.sweep import Sweep
            from counterexamples.workers import open_workers

            pool = stack.enter_context(open_workers(workers, scheduler))
            run = Sweep(pool, None if checkpoint is None else fspath(checkpoint))
        prover = Prover(question, target, run)
        on_start(lambda: ", and ".join(prover.covered()) or "searching")
        return result(prover, prover.decide if rings is None else partial(prover.near, rings))


def prove_on(market: Market, axioms: Axioms, profiles: Sequence[Market]) -> Impossibility:
    """As `prove`, on given profiles alone. They have the endowment of `market`."""
    from counterexamples.prover.prover import Prover

    kind = "strict" if all(map(is_strict, [market, *profiles])) else "ties"
    question = Question(Domain(market, kind), find_axioms(axioms, of_mechanisms=True))
    prover, among = Prover(question), [Domain(each, kind).start for each in profiles]
    return _result(question, None, True, prover, partial(prover.among, among))


def _result(
    question: Question,
    target: str | None,
    plain: bool,
    prover: "Prover",
    work: Callable[[], Finding],
) -> Impossibility:
    finding, reason, answer = None, None, "unknown"
    try:
        finding = work()
        answer = (
            "proved"
            if isinstance(finding, Proof)
            else "possible"
            if isinstance(finding, Possible)
            else "unique"
        )
    except deadline.LimitReachedError as error:
        reason = ", and ".join([*prover.covered(), str(error)])
    asked = question.domain, question.axioms, question.whole, target
    return Impossibility(answer, *asked, finding, reason, plain)


def _domain(
    market: Market | None, agents: int | None, houses: int | None, kind: str | None
) -> Domain:
    if kind is not None and kind not in KINDS:
        raise InputError(unknown_name("kind of preferences", kind, KINDS))
    if market is not None:
        if agents is not None or houses is not None:
            raise InputError("give either a market, or the numbers of agents and houses")
        return Domain(market, kind or ("strict" if is_strict(market) else "ties"))
    if agents is None:
        raise InputError("give a market, or --agents N for equal division")
    houses, kind = agents if houses is None else houses, kind or "strict"
    if agents < 1 or houses < 1:
        raise InputError("there must be at least one agent and one house")
    if houses > MOST_HOUSES or agents * houses > MOST_CELLS:
        raise InputError(
            f"{agents:,} agents and {houses:,} houses have {_size(agents, houses, kind)} profiles, "
            f"which is too many to try. The limit is {MOST_HOUSES} houses and {MOST_CELLS} "
            "agent-house pairs."
        )
    return equal_division(agents, houses, kind)


def _size(agents: int, houses: int, kind: str) -> str:
    """As a power of ten. Past a hundred houses, counting the rankings would itself take long."""
    digits = min(agents, 10**9) * log10(count_rankings(min(houses, 100), kind))
    return f"{'over' if houses > 100 or agents > 10**9 else 'about'} 10^{digits:.0f}"
