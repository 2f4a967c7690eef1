"""Claims about what FTTC computes, and about the rules that it extends."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import permutations

from checkers.mechanisms import MECHANISMS
from counterexamples.ledger import samples
from counterexamples.ledger.bench import (
    Bench,
    Finding,
    Test,
    fails,
    finding,
    holds,
    manipulated,
    report,
)
from fttc_exact import Assignment, Market, fttc
from fttc_exact.mechanisms import fttc_rounds


def example_1(bench: Bench) -> Iterator[Finding]:
    printed = {"1": {"b": "1"}, "2": {"c": "1"}, "3": {"a": "1"}}
    outcome = report(bench.market("example-1"), "fttc")
    yield finding("claim", "FTTC gives the matrix in the paper", {"assignment": printed}, outcome)


def example_2(bench: Bench) -> Iterator[Finding]:
    printed = {
        "1": {"a": "99/100", "c": "1/100"},
        "2": {"b": "99/100", "c": "1/100"},
        "3": {"a": "1/100", "b": "1/100", "c": "49/50"},
    }
    outcome = report(bench.market("example-2"), "fttc")
    yield finding("claim", "FTTC gives the matrix in the paper", {"assignment": printed}, outcome)


def theorem_1(bench: Bench) -> Iterator[Finding]:
    def too_slow(market: Market) -> bool:
        n, m = len(market.agents), len(market.houses)
        return sum(1 for _ in fttc_rounds(market)) * n * m > m**3 * n**4

    says = "the rounds, at n m steps each, come to at most m^3 n^4"
    yield bench.trial(says, samples.one_unit_each("ties", 20), 100, too_slow, role="argument")
    yield bench.trial(says, samples.uneven("ties"), 200, too_slow, role="argument")


def fttc_has(axiom: str) -> Callable[[Bench], Iterator[Finding]]:
    def findings(bench: Bench) -> Iterator[Finding]:
        for sample in samples.uneven("ties"), samples.one_unit_each("strict", 8):
            yield bench.trial(f"FTTC's outcome has {axiom}", sample, 200, fails("fttc", axiom))

    return findings


def proportional(bench: Bench) -> Iterator[Finding]:
    sample = samples.unowned("ties", "equal")
    yield bench.trial("the outcome is proportional", sample, 300, fails("fttc", "proportional"))


def theorem_5(bench: Bench) -> Iterator[Finding]:
    small, larger = (samples.one_unit_each("ties", most, whole=True) for most in (4, 7))
    stable = fails("fttc", "efficiency", "core", whole=True)
    yield bench.trial("the outcome is Pareto optimal and in the core", larger, 150, stable)
    yield bench.trial(
        "it is in the strict core if any matching is", small, 150, _misses_strict_core
    )
    yield bench.trial("no report beats the truth", small, 60, manipulated("fttc", "ties", True))
    yield from equals_plaxton(bench)


def equals_ttc(bench: Bench) -> Iterator[Finding]:
    sample = samples.one_unit_each("strict", 9, whole=True)
    yield bench.trial("FTTC equals TTC", sample, 300, _differs_from("ttc"))


def equals_plaxton(bench: Bench) -> Iterator[Finding]:
    sample = samples.one_unit_each("ties", 9, whole=True)
    yield bench.trial("FTTC equals Plaxton's rule", sample, 300, _differs_from("plaxton"))


def equals_attc(bench: Bench) -> Iterator[Finding]:
    sample = samples.several_houses_each("strict")
    yield bench.trial("FTTC equals ATTC", sample, 300, _differs_from("attc"))


def table_1(bench: Bench) -> Iterator[Finding]:
    for equivalence in equals_ttc, equals_plaxton, equals_attc:
        yield from equivalence(bench)
    for endow, role in ("priority", "claim"), ("equal", "note"):
        says = f"with no endowments and --endow {endow}, FTTC equals serial dictatorship"
        differs = _differs_from("serial-dictatorship")
        yield bench.trial(says, samples.unowned("strict", endow), 300, differs, role)


def _differs_from(mechanism: str) -> Test:
    return lambda market: fttc(market) != MECHANISMS[mechanism](market)


def _misses_strict_core(market: Market) -> bool:
    matchings = (
        Assignment(
            market.houses, {i: {h: Fraction(1)} for i, h in zip(market.agents, order, strict=True)}
        )
        for order in permutations(market.houses)
    )
    return not holds(market, fttc(market), "strict-core") and any(
        holds(market, x, "ir") and holds(market, x, "strict-core") for x in matchings
    )
