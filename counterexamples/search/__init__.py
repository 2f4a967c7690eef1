"""Seeks a small market in which a mechanism fails an axiom."""

from collections.abc import Sequence
from functools import partial
from os import PathLike, fspath

from checkers.axioms import DEFAULT_AXIOMS, Axioms, find_axioms
from checkers.language.axiom import Axiom
from checkers.language.domain import Allowed, RankingTest, preference_domain
from checkers.language.relation import AGENT_RENAMING, HOUSE_RENAMING
from checkers.mechanisms import MECHANISMS, Rule, find_mechanism
from counterexamples.search.checkpoint import Checkpoint
from counterexamples.search.counterexample import Fault
from counterexamples.search.result import Search
from counterexamples.search.shrinking import shrink
from counterexamples.search.space import Space
from counterexamples.search.sweep import sweep
from counterexamples.search.task import Task
from counterexamples.workers import open_workers
from fttc_exact import InputError, deadline
from fttc_exact.model.wording import counted

_SECONDS_TO_SHOW_A_FINDING = 0.5
_HEAD_START_SECONDS = 0.1


def search(
    mechanism: str | Rule,
    axioms: Axioms = DEFAULT_AXIOMS,
    agents: int = 4,
    *,
    houses: int | None = None,
    preferences: str = "strict",
    domain: Allowed = None,
    outside_option: bool = False,
    sparse: bool = False,
    denominator: int | None = None,
    equal_division: bool = False,
    whole: bool = False,
    exhaustive: bool = False,
    markets: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    scheduler: str | None = None,
    checkpoint: str | PathLike[str] | None = None,
    time_limit: deadline.Seconds = deadline.DEFAULT_SECONDS,
) -> Search:
    """A result whose `answer` is "found", "none", "unknown" or "error".

    "none" means that an exhaustive search came to its end. "error" gives a market in which the
    mechanism raised or was infeasible. The answer does not depend on `workers` or `scheduler`.
    `domain` restricts the rankings, true and reported: a function of a `Preference`, or a list.
    """
    rule, chosen = find_mechanism(mechanism), tuple(find_axioms(axioms, of_mechanisms=True))
    if whole and (equal_division or denominator not in (None, 1)):
        raise InputError("whole houses cannot be owned in fractions or divided equally")
    if markets is not None and markets < 1:
        raise InputError("the number of markets must be at least 1")
    if houses is not None and houses < 1:
        raise InputError("a search needs at least one house")
    if outside_option:
        chosen = tuple(axiom.with_outside_option() for axiom in chosen)
    elif denominator is None and not equal_division and (whole or rule.domain.whole_only):
        denominator = 1
    renames = _allow_renaming(chosen)
    anonymous = renames and rule.anonymous
    rankings = preference_domain(preferences, domain, outside_option)
    # Only the plain domains stay as they are under every renaming of their houses.
    plain = preferences != "single-peaked" and domain is None and not outside_option
    neutral = renames and plain and rule.is_neutral(preferences == "strict")
    space = Space(
        *(agents, preferences, denominator, equal_division, exhaustive, seed, anonymous, neutral),
        houses=houses or len(rankings.named_houses or ()) or agents,
        sparse=sparse,
        restriction=rankings.restriction,
        outside_option=outside_option,
    )
    task = Task(rule, chosen, whole, space)
    saved = Checkpoint(None if checkpoint is None else fspath(checkpoint), task.describe())
    result = partial(Search, mechanism=rule.name, axioms=chosen, space=space, tested=0)

    with deadline.time_limit(time_limit):
        try:
            end = min(filter(None, (markets, space.size())), default=None)
        except deadline.LimitReachedError as error:
            return result(
                "unknown", reason=f"{error} before the rankings were listed", cut_short=True
            )
        # A user's code goes to the workers at once, since it may crash the process that runs it.
        ours = rule in MECHANISMS.values() and not any(axiom.given for axiom in chosen)
        ours = ours and not isinstance(rankings.restriction, RankingTest)
        with open_workers(workers, scheduler, _HEAD_START_SECONDS * ours, not ours) as pool:
            progress, stopped = sweep(task, end, pool, saved)
        result = partial(result, tested=progress.tested)
        if progress.found:
            try:
                with deadline.grace(_SECONDS_TO_SHOW_A_FINDING):
                    finding = shrink(task, progress.next)
            except deadline.LimitReachedError as error:
                return result(
                    "unknown",
                    reason=f"a market fails, but {error} before it was shown",
                    cut_short=True,
                )
            return result("error" if isinstance(finding, Fault) else "found", finding=finding)
    if progress.next == space.size():
        return result("none")
    none_in = f"no counterexample in {counted(progress.tested, 'market')}"
    if space.reports.only_fewer and any(a.relation and a.relation.most_liars for a in chosen):
        none_in += " among the misreports that leave out liked houses"
    return result(
        "unknown", reason=f"{none_in}, but {stopped or 'it is a sample'}", cut_short=bool(stopped)
    )


def _allow_renaming(axioms: Sequence[Axiom]) -> bool:
    """A mechanism's word that it ignores names is not taken where that is the very question."""
    of_names = AGENT_RENAMING, HOUSE_RENAMING
    return all(axiom.ignores_names and axiom.relation not in of_names for axiom in axioms)
