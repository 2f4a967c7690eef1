"""Help for testing mechanisms and assignments in pytest: assertions, and markets to try them on.

Only users' tests import this module. It stands above the layers, and so may use the search.
"""

from collections.abc import Sequence
from contextlib import suppress
from pprint import pformat
from typing import TYPE_CHECKING, Any

from checkers.axioms import DEFAULT_AXIOMS, find_axioms
from checkers.checking import check
from checkers.language.axiom import Axiom
from checkers.mechanisms import Rule
from checkers.report import Report
from checkers.strategies import markets
from checkers.verdict import Verdict
from checkers.verify import recheck
from fttc_exact import InputError, Market
from fttc_exact.deadline import DEFAULT_SECONDS, Seconds
from fttc_exact.views.blocks import Block, Heading, Lines, Matrix, Table, Text, Verdicts

if TYPE_CHECKING:
    from counterexamples.search.result import Search

__all__ = ["assert_axioms", "assert_mechanism", "markets"]

_MOST_MARKETS_TO_EXHAUST = 10_000
_SAMPLE = 300
_OF_THE_SPACE = (
    "houses",
    "preferences",
    "domain",
    "outside_option",
    "denominator",
    "equal_division",
    "whole",
)


def assert_axioms(
    market: Market,
    assignment: object,
    *axioms: str | Axiom,
    whole: bool = False,
    time_limit: Seconds = DEFAULT_SECONDS,
) -> Report:
    """Fail unless every axiom is proved to hold; by default, ir, efficiency and core.

    "unknown" fails too. The message has the witness, and code that rebuilds the case.
    """
    __tracebackhide__ = True
    report = check(market, assignment, axioms or DEFAULT_AXIOMS, whole=whole, time_limit=time_limit)
    if not report.checks:
        raise ValueError("there is no axiom to assert")
    document = report.to_dict()
    recheck(document)
    lines = []
    for axiom, result in report.items():
        if result.verdict is not Verdict.HOLDS:
            headline, *details = report.explain(axiom).lines
            verdict = "fails" if result.verdict is Verdict.FAILS else "is unknown"
            lines += [f"{axiom} {verdict}: {headline}", *details]
    if lines:
        code = f"{_code('market', market)}\nx = {_literal(document['assignment'])}"
        raise AssertionError("\n".join([*lines, "", "To reproduce:", code]))
    return report


def assert_mechanism(
    rule: str | Rule, *axioms: str | Axiom, agents: int = 3, **options: Any
) -> "Search":
    """Fail with the counterexample if `search`, which takes the `options`, finds one.

    Unless `exhaustive` or `markets` says otherwise, it tries every market where there are at most
    10,000, and 300 random ones where there are more. A search that a limit cuts short fails too.

    >>> assert_mechanism("ps", "envy-free", "weak-sp", equal_division=True).answer
    'none'
    """
    from counterexamples.search import search

    __tracebackhide__ = True
    if not (chosen := find_axioms(axioms or DEFAULT_AXIOMS, of_mechanisms=True)):
        raise ValueError("there is no axiom to assert")
    if not options.keys() & {"exhaustive", "markets", "seed", "sparse"}:
        with suppress(InputError):  # such as that there are too many to number
            space = {name: options[name] for name in _OF_THE_SPACE if name in options}
            size = search(rule, chosen, agents, exhaustive=True, time_limit=0, **space).space.size()
            options["exhaustive"] = size is not None and size <= _MOST_MARKETS_TO_EXHAUST
    if not options.get("exhaustive") and options.get("markets") is None:
        options["markets"] = _SAMPLE
    result = search(rule, chosen, agents, **options)
    if result.answer == "none" or (result.answer == "unknown" and not result.cut_short):
        return result
    recheck(result.to_dict())
    lines = [line for block in result.outline() for line in _plain(block)]
    if result.market is not None:
        lines += ["", "To reproduce:", _code("market", result.market)]
    if result.related_market is not None:
        lines.append(_code("other", result.related_market))
    raise AssertionError("\n".join(lines))


def _plain(block: Block) -> Sequence[str]:
    """A block of a search's outline, as lines that need no terminal."""
    match block:
        case Heading(text) | Text(text):
            return [text]
        case Lines(lines):
            return lines
        case Table():
            return [" | ".join(row) for row in block.with_header()]
        case Matrix(title, market, x):
            return [
                f"{title}:",
                *(f"  {i}: {market.bundle_text(i, row)}" for i, row in x.held.items()),
            ]
        case Verdicts(rows=rows):
            return [line for axiom, _, why in rows for line in (f"{axiom} fails:", *why.lines)]
    return []


def _code(name: str, market: Market) -> str:
    return f"{name} = Market.from_dict({_literal(market.to_dict())})"


def _literal(value: Any) -> str:
    return pformat(value, width=100, sort_dicts=False, compact=True)
