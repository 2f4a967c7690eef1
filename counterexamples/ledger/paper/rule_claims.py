"""Claims about what FTTC computes, and about the rules that it extends."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import permutations

from checkers.axioms.ir import ir
from checkers.axioms.strict_core import strict_core
from counterexamples.ledger import samples
from counterexamples.ledger.claims import Claim, ReplayContext, Scope, claim
from counterexamples.ledger.findings import Finding, Role, report
from counterexamples.ledger.statements import Amounts, MarketClass, equals, gives, has, in_words
from counterexamples.ledger.trials import holds, trial_of
from fttc_exact import Assignment, Market, fttc
from fttc_exact.mechanisms import fttc_rounds

_CLASSIC = MarketClass(endowment="one house")
_QUICK = in_words("FTTC takes at most m^3 n^4 steps")
_PROPORTIONAL = has("fttc", "proportional", MarketClass(endowment="equal"))
_STABLE = has("fttc", "efficiency,core", _CLASSIC, whole=True)
_STRICTLY_STABLE = in_words("with one house each, FTTC is in the strict core if any matching is")
_STRATEGYPROOF = has("fttc", "sp", _CLASSIC)
_IS_TTC = equals("fttc", "ttc", MarketClass("strict", "one house"))
_IS_PLAXTON = equals("fttc", "plaxton", _CLASSIC)
_IS_ATTC = equals("fttc", "attc", MarketClass("strict", "whole"))
_IS_DICTATORSHIP = in_words("with public houses and --endow priority, FTTC is serial dictatorship")


def _example(name: str, says: str, printed: Amounts) -> Claim:
    @claim(says, Scope.FINITE, lambda context: gives("fttc", context.market(name), printed))
    def example(context: ReplayContext) -> Iterator[Finding]:
        outcome = report(context.market(name), "fttc")
        says = "FTTC gives the matrix in the paper"
        yield Finding(Role.CLAIM, says, {"assignment": printed}, outcome)

    return example


example_1 = _example(
    "example-1",
    "everyone gets its first choice",
    {"1": {"b": "1"}, "2": {"c": "1"}, "3": {"a": "1"}},
)
example_2 = _example(
    "example-2",
    "FTTC makes one trade, of 0.99",
    {
        "1": {"a": "99/100", "c": "1/100"},
        "2": {"b": "99/100", "c": "1/100"},
        "3": {"a": "1/100", "b": "1/100", "c": "49/50"},
    },
)


@claim("FTTC takes O(m^3 n^4) time", Scope.GENERAL, _QUICK)
def theorem_1(context: ReplayContext) -> Iterator[Finding]:
    def too_slow(market: Market) -> bool:
        n, m = len(market.agents), len(market.houses)
        return sum(1 for _ in fttc_rounds(market)) * n * m > m**3 * n**4

    says = "the rounds, at n m steps each, come to at most m^3 n^4"
    for sample, count in (samples.one_unit_each("ties", 20), 100), (samples.uneven("ties"), 200):
        yield context.trial(says, _QUICK, sample, count, Role.ARGUMENT, too_slow)


def _fttc_has(axiom: str, says: str) -> Claim:
    statement = has("fttc", axiom)

    @claim(says, Scope.GENERAL, statement)
    def theorem(context: ReplayContext) -> Iterator[Finding]:
        for sample in samples.uneven("ties"), samples.one_unit_each("strict", 8):
            yield context.trial(f"FTTC's outcome has {axiom}", statement, sample, 200)

    return theorem


theorem_2 = _fttc_has("ir", "FTTC is individually rational")
theorem_3 = _fttc_has("efficiency", "FTTC is SD-efficient")
theorem_9 = _fttc_has("dl-efficiency", "FTTC is DL-efficient")


@claim("FTTC from equal division is proportional", Scope.GENERAL, _PROPORTIONAL)
def proportional(context: ReplayContext) -> Iterator[Finding]:
    sample = samples.unowned("ties", "equal")
    yield context.trial("the outcome is proportional", _PROPORTIONAL, sample, 300)


@claim(
    "with one whole house each, FTTC is stable and strategyproof",
    Scope.GENERAL,
    _STABLE,
    _STRICTLY_STABLE,
    _STRATEGYPROOF,
    _IS_PLAXTON,
)
def theorem_5(context: ReplayContext) -> Iterator[Finding]:
    small, larger = (samples.one_unit_each("ties", most, whole=True) for most in (4, 7))
    yield context.trial("the outcome is Pareto optimal and in the core", _STABLE, larger, 150)
    says = "it is in the strict core if any matching is"
    yield context.trial(says, _STRICTLY_STABLE, small, 150, test=_misses_strict_core)
    yield context.trial("no report beats the truth", _STRATEGYPROOF, small, 60)
    yield _plaxton_trial(context)


@claim("FTTC extends TTC", Scope.GENERAL, _IS_TTC)
def corollary_1(context: ReplayContext) -> Iterator[Finding]:
    sample = samples.one_unit_each("strict", 9, whole=True)
    yield context.trial("FTTC equals TTC", _IS_TTC, sample, 300)


@claim("FTTC extends ATTC", Scope.GENERAL, _IS_ATTC)
def theorem_6(context: ReplayContext) -> Iterator[Finding]:
    yield context.trial("FTTC equals ATTC", _IS_ATTC, samples.several_houses_each("strict"), 300)


@claim(
    "four known rules are special cases of FTTC",
    Scope.GENERAL,
    _IS_TTC,
    _IS_PLAXTON,
    _IS_ATTC,
    _IS_DICTATORSHIP,
)
def table_1(context: ReplayContext) -> Iterator[Finding]:
    yield from corollary_1.findings(context)
    yield _plaxton_trial(context)
    yield from theorem_6.findings(context)
    says = "with no endowments and --endow {}, FTTC equals serial dictatorship"
    divided = equals("fttc", "serial-dictatorship", MarketClass("strict", "equal"))
    by_priority, equally = (samples.unowned("strict", endow) for endow in ("priority", "equal"))
    yield context.trial(
        says.format("priority"), _IS_DICTATORSHIP, by_priority, 300, test=trial_of(divided)
    )
    yield context.trial(says.format("equal"), divided, equally, 300, Role.NOTE)


def _plaxton_trial(context: ReplayContext) -> Finding:
    sample = samples.one_unit_each("ties", 9, whole=True)
    return context.trial("FTTC equals Plaxton's rule", _IS_PLAXTON, sample, 300)


def _misses_strict_core(market: Market) -> bool:
    matchings = (
        Assignment(
            market.houses, {i: {h: Fraction(1)} for i, h in zip(market.agents, order, strict=True)}
        )
        for order in permutations(market.houses)
    )
    return not holds(market, fttc(market), strict_core) and any(
        holds(market, x, ir) and holds(market, x, strict_core) for x in matchings
    )
