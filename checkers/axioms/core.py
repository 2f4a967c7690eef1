"""The SD-core. Its clauses, one for each way to block, are learnt from blocked assignments."""

from functools import partial
from typing import Any

from checkers.language import explanations
from checkers.language.axiom import Axiom, learnt
from checkers.language.facts import Fact
from checkers.verdict import Check
from fttc_exact import Assignment, Market


def _check(market: Market, x: Assignment, whole: bool, strict: bool) -> Check:
    from checkers.blocking.verdict import unblocked

    return unblocked(market, x, whole, strict, to_show=True)


def _by_program(market: Market, x: Assignment, whole: bool, strict: bool) -> Check:
    from checkers.programs.coalitions import Coalitions

    return Coalitions(market, x, whole, strict).decide()


def _learn(market: Market, x: Assignment, whole: bool, thorough: bool, strict: bool) -> list[Fact]:
    from checkers.existence.coalition_clauses import blocking_facts

    return blocking_facts(market, x, whole, strict, thorough)


def of_coalitions(name: str, sentence: str, they: str, strict: bool, **parts: Any) -> Axiom:
    """The axiom that no coalition blocks. `they` says how the members of one would fare."""
    title = "the " + name.replace("-", " ")
    return learnt(
        name,
        sentence,
        title,
        title=title,
        checker=partial(_check, strict=strict),
        by_program=partial(_by_program, strict=strict),
        searches=True,
        explain=partial(explanations.coalition, they=they),
        learn=partial(_learn, strict=strict),
        **parts,
    )


core = of_coalitions(
    "core",
    "no coalition can make all its members better off",
    "do better on their own",
    strict=False,
)
