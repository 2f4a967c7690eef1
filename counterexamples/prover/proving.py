"""`prove`: from what a user asks to a question, and from the prover's conclusion to a result."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from os import PathLike, fspath
from typing import TYPE_CHECKING

from checkers.axioms import DEFAULT_AXIOMS, Axioms, find_axioms
from checkers.checking import require_whole
from checkers.language.axiom import Axiom
from checkers.language.domain import Allowed, preference_domain
from checkers.mechanisms import Mechanism, Rule, find_mechanism
from counterexamples.prover.conclusions import ANSWERS
from counterexamples.prover.every_size import require_liftable
from counterexamples.prover.impossibility import Impossibility
from counterexamples.prover.independence import without_each
from counterexamples.prover.profiles.domain import ProfileDomain
from counterexamples.prover.profiles.objective import Objective
from counterexamples.prover.profiles.question import Question
from counterexamples.prover.settings import domain_of_market, domain_of_size
from fttc_exact import InputError, Market, deadline
from fttc_exact.errors import quoted
from fttc_exact.mechanisms.domains import is_strict
from fttc_exact.model.wording import counted

if TYPE_CHECKING:
    from counterexamples.prover.prover import Prover, Strategy

_SECONDS_TO_READ = 2  # even `unknown` must state the domain

# Each of these asks its own kind of question, and cannot go with those beside it.
_CLASHES = {
    "maximize": ("minimize", "characterize", "rings", "every-size", "independence"),
    "minimize": ("characterize", "rings", "every-size", "independence"),
    "characterize": ("every-size", "independence"),
    "every-size": ("whole",),
    "try": ("rings",),
}


def prove(
    market: Market | None = None,
    axioms: Axioms = DEFAULT_AXIOMS,
    *,
    agents: int | None = None,
    houses: int | None = None,
    preferences: str | None = None,
    domain: Allowed = None,
    outside_option: bool = False,
    characterize: str | Rule | None = None,
    try_: str | Rule | Iterable[str | Rule] | None = None,
    maximize: str | None = None,
    minimize: str | None = None,
    every_size: bool = False,
    independence: bool = False,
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
    `preferences` is "strict", "ties", "0-1" or "single-peaked", and `domain` allows only some
    rankings: it is a function of a `Preference`, or a list. With an `outside_option`, agents rank
    only the houses that they accept.

    With `characterize`, the answer is "unique" if that mechanism alone has the axioms. With
    `maximize` or `minimize`, it is the "optimum" of the parameter of that name. `try_` names
    mechanisms to try as the example. `every_size` extends a theorem to all greater numbers of
    agents, and `independence` asks the question again without each axiom.

    `rings` keeps the search within so many steps of the start. `workers`, `scheduler` and
    `checkpoint` are for long runs, as in `search`. `on_start` is given a function that says how far
    the search has come.

    >>> result = prove(axioms="efficiency,envy-free,sp", agents=3)
    >>> result.answer, len(result.profiles)
    ('proved', 2)
    """
    asked = {"maximize": maximize, "minimize": minimize, "characterize": characterize}
    switches = {"every-size": every_size, "independence": independence, "whole": whole}
    _require_one_question({**asked, **switches, "rings": rings, "try": try_})
    if rings is not None and rings < 0:
        raise InputError(f"the number of rings must be zero or more, not {rings}")
    with deadline.time_limit(time_limit), ExitStack() as stack:
        with deadline.grace(_SECONDS_TO_READ):
            profiles = _domain(market, agents, houses, preferences, domain, outside_option)
        chosen = find_axioms(axioms, of_mechanisms=True)
        question = Question(profiles, chosen, whole, _objective(maximize, minimize, chosen))
        if whole:
            require_whole(profiles.market.endowment, "owns")
        if every_size:
            require_liftable(profiles.market, profiles.allowed, profiles.balanced, chosen)
        target = None if characterize is None else find_mechanism(characterize)
        suggested = _mechanisms(try_)

        from counterexamples.prover.prover import STRATEGIES, Prover, Strategy  # loads HiGHS
        from counterexamples.prover.strategies.rings import by_rings

        prover = Prover(question, target, suggested)
        if (workers, scheduler, checkpoint) != (None, None, None):
            from counterexamples.prover.lemmas.sweep import Sweep
            from counterexamples.workers import open_workers

            pool = stack.enter_context(open_workers(workers, scheduler))
            sweep = Sweep(pool, None if checkpoint is None else fspath(checkpoint))
            prover = Prover(question, target, suggested, sweep)
        on_start(lambda: ", and ".join(prover.covered()) or "searching")
        strategies = STRATEGIES if rings is None else [Strategy(partial(by_rings, radius=rings))]
        as_first_released = market is not None and preferences is None and target is None
        result = _result(prover, strategies, 1 if as_first_released else 2, every_size)
        if not independence or result.answer != "proved":
            return result

        def ask(fewer: Sequence[Axiom]) -> Impossibility:
            nonlocal prover
            prover = Prover(question.with_axioms(fewer), suggested=suggested)
            return _result(prover, STRATEGIES, 3, every_size)

        result = replace(result, oldest_version=3)
        return replace(result, without=without_each(result, ask))


def prove_on(market: Market, axioms: Axioms, profiles: Sequence[Market]) -> Impossibility:
    """As `prove`, on given profiles alone. They have the endowment of `market`."""
    from counterexamples.prover.prover import Prover, Strategy
    from counterexamples.prover.strategies.rings import by_z3_among

    kind = "strict" if all(map(is_strict, [market, *profiles])) else "ties"
    domain = domain_of_market(market, kind)
    question = Question(domain, find_axioms(axioms, of_mechanisms=True))
    among = Strategy(partial(by_z3_among, profiles=list(map(domain.profile_of, profiles))))
    return _result(Prover(question), [among], oldest_version=1)


def _result(
    prover: "Prover",
    strategies: Sequence["Strategy"],
    oldest_version: int,
    every_size: bool = False,
) -> Impossibility:
    conclusion, answer, reason = None, "unknown", None
    try:
        conclusion = prover.decide(strategies)
        answer = ANSWERS[type(conclusion)]
    except deadline.LimitReachedError as error:
        reason = ", and ".join([*(prover.covered() or ["no profile was covered"]), str(error)])
    attempt = prover.attempt
    if every_size and answer == "possible":
        size = counted(attempt.question.domain.people, "agent")
        attempt.notes.append(f"That is with {size}, and says nothing of other sizes.")
    return Impossibility(
        answer,
        attempt.question,
        attempt.question.axioms,
        attempt.target.name if attempt.target else None,
        conclusion,
        reason,
        attempt.notes,
        oldest_version,
        every_size and answer == "proved",
    )


def _require_one_question(options: dict[str, object]) -> None:
    given = {name for name, value in options.items() if value is not None and value is not False}
    if {"characterize", "rings"} <= given:
        raise InputError("a characterisation covers every profile, so it cannot keep to rings")
    for name, others in _CLASHES.items():
        for other in given.intersection(others) if name in given else ():
            raise InputError(f"--{name} and --{other} cannot go together")


def _domain(
    market: Market | None,
    agents: int | None,
    houses: int | None,
    kind: str | None,
    rankings: Allowed,
    outside_option: bool,
) -> ProfileDomain:
    if market is None and agents is None:
        raise InputError("give a market, or --agents N for equal division")
    if agents is not None and market is None:
        return domain_of_size(
            agents, houses, preference_domain(kind or "strict", rankings, outside_option)
        )
    if market is None or agents is not None or houses is not None:
        raise InputError("give either a market, or the numbers of agents and houses")
    if outside_option:
        raise InputError(
            "with an outside option nobody owns a house: give --agents N, and no market"
        )
    return domain_of_market(market, kind, rankings)


def _objective(
    maximize: str | None, minimize: str | None, axioms: Sequence[Axiom]
) -> Objective | None:
    if (name := minimize if maximize is None else maximize) is None:
        return None
    if not isinstance(name, str):
        raise InputError('name the parameter to maximize or minimize in a string, such as "gain"')
    if not any(axiom.given for axiom in axioms):
        raise InputError(f"no axiom has the parameter {quoted(name)}: only your own can have one")
    return Objective(name, -1 if maximize is None else 1)


def _mechanisms(rules: str | Rule | Iterable[str | Rule] | None) -> list[Mechanism]:
    if isinstance(rules, str) or callable(rules):
        return [find_mechanism(rules)]
    return [find_mechanism(rule) for rule in rules or ()]
