"""Claims about strategyproofness: Theorem 8, its corollaries, and the conjecture."""

from collections.abc import Generator, Iterator
from typing import Any

from checkers.axioms.core import core
from checkers.axioms.efficiency import efficiency
from checkers.axioms.ir import ir
from checkers.axioms.sp import sp
from checkers.axioms.weak_sp import weak_sp
from counterexamples.existence import existence
from counterexamples.ledger import samples
from counterexamples.ledger.claims import Claim, ReplayContext, Scope, claim
from counterexamples.ledger.findings import NONE, PROVED, Finding, Role, report
from counterexamples.ledger.statements import MarketClass, has, impossible, in_words
from counterexamples.ledger.stored import stored_proof
from counterexamples.manipulation import manipulate
from counterexamples.prover.impossibility import Impossibility
from counterexamples.prover.proving import prove, prove_on
from fttc_exact import Market, Preference

_MISREPORTS = {"2": "h5 > h1 > h3 > h2 > h4", "1": "h1 > h3 > h2 > h4 > h5"}
_STRICT_UNITS = MarketClass("strict", "unit")
_THEOREM_8 = impossible([ir, efficiency, weak_sp], MarketClass(endowment="unit"))
_COROLLARY_5 = impossible([efficiency, core, weak_sp], MarketClass(endowment="unit"))
_PROFILES_OF_TWO = (
    ("c > b > a", "b > a > c"),
    ("c > a ~ b", "b ~ c > a"),
    ("c > b > a", "b ~ c > a"),
    ("c > a ~ b", "b > a > c"),
    ("b > a ~ c", "b > a > c"),
)
_MISREPORTS_OF_FOUR = ("4", "a > b ~ c > d"), ("3", "a > c > b > d")
_CONJECTURE = has("fttc", sp, MarketClass("0-1"))
_PAIRS = {
    "FTTC is IR and efficient": has("fttc", [ir, efficiency], _STRICT_UNITS),
    "keeping the endowment is IR": has("endowment", ir, _STRICT_UNITS),
    "keeping the endowment is strategyproof": has("endowment", sp, _STRICT_UNITS),
    "multi-unit PS is efficient, at one unit each": has("multi-unit-ps", efficiency, _STRICT_UNITS),
    "multi-unit PS is weakly strategyproof": has("multi-unit-ps", weak_sp, _STRICT_UNITS),
}

corollary_2 = Claim(
    "manipulating FTTC is NP-hard",
    Scope.OPEN,
    [in_words("it is NP-hard to decide whether an agent gains by a misreport under FTTC")],
    lambda context: (),
    if_open="no run can show hardness",
)


@claim("no mechanism is IR, efficient and weakly strategyproof", Scope.FINITE, _THEOREM_8)
def theorem_8(context: ReplayContext) -> Iterator[Finding]:
    market = context.market("theorem-8")
    covered = yield from _argument_by_family(market)
    says = "these ranges cover every λ, so " * covered
    says += "whichever assignment a mechanism picks, one of the two reports gains"
    conclusion = _three_profile_proof(context)
    yield Finding(Role.ARGUMENT, says, PROVED, conclusion, brief=True)
    if conclusion.answer != "proved":
        nearby = prove(market, _THEOREM_8.axioms, rings=1, time_limit=None)
        yield Finding(Role.REPAIR, "other profiles nearby prove the theorem", PROVED, nearby)


def _argument_by_family(market: Market) -> Generator[Finding, None, bool]:
    """The paper's steps. Returns whether one of its misreports gains at every λ."""
    from counterexamples.ledger.paper.family import rational_and_efficient  # loads sympy

    family = rational_and_efficient(market)
    if family.dimension != 1:
        says = f"the IR and efficient assignments have {family.dimension} parameters, not one"
        yield Finding(Role.NOTE, says, NONE, family.proof)
        return False
    says = f"every IR and efficient assignment is z(λ), for some λ in {_set_text(family.values)}"
    yield Finding(Role.ARGUMENT, says, NONE, family.proof, matrix=family.rows())
    # IR is convex and efficiency depends on the support alone, so these three cover every λ.
    low, high = family.values.inf, family.values.sup
    for value in low, (low + high) / 2, high:
        outcome = report(market, family.at(value), [ir, efficiency])
        says, expects = f"z({value}) is IR and efficient", dict.fromkeys(outcome, "holds")
        yield Finding(Role.ARGUMENT, says, expects, outcome, brief=True)
    safe = family.values
    for agent, profile in _misreported(market).items():
        forced = rational_and_efficient(profile)
        if forced.dimension == 0:
            gains = family.where_better(agent, forced.at(0))
            safe -= gains
            says = (
                f"agent {agent}'s report {profile.preferences[agent]} leaves only this "
                f"assignment, which it truly prefers to z(λ) for λ in {_set_text(gains)}"
            )
            yield Finding(Role.ARGUMENT, says, NONE, forced.proof, matrix=forced.rows())
    return bool(safe.is_empty)


def _corollary(says: str, axioms: str) -> Claim:
    statement = impossible(axioms)
    step = {old.name: (old if old in statement.axioms else sp).name for old in _THEOREM_8.axioms}

    @claim(says, Scope.FINITE, statement)
    def corollary(context: ReplayContext) -> Iterator[Finding]:
        says = "these axioms imply those of Theorem 8, so its proof serves"
        yield Finding(Role.ARGUMENT, says, PROVED, _three_profile_proof(context), step=step)

    return corollary


corollary_6 = _corollary(
    "Theorem 8 with weak envy-freeness added", "ir,efficiency,weak-envy-free,weak-sp"
)
corollary_7 = _corollary("Theorem 8 with no justified envy added", "ir,efficiency,nje,weak-sp")
corollary_8 = _corollary("Theorem 8 with full strategyproofness", "ir,efficiency,sp")


@claim(
    "no mechanism is in the core, efficient and weakly strategyproof",
    Scope.OPEN,
    _COROLLARY_5,
    if_open="the core does not imply IR, so it does not follow from Theorem 8, and the proofs "
    "below need agents who own different totals, or who each get just one unit",
    caveat="proved if totals differ or outcomes are balanced; otherwise open",
)
def corollary_5(context: ReplayContext) -> Iterator[Finding]:
    market = context.market("theorem-8")
    rational = [fact.options[0] for fact in ir.facts(market)]
    says = "on Theorem 8's market, every efficient assignment in the core is individually rational"
    yield Finding(Role.ARGUMENT, says, NONE, existence(market, [efficiency, core], within=rational))
    says = "five profiles of two agents, with ties and unequal totals, rule out every mechanism"
    proof = _two_agent_proof(context) if context.afresh else stored_proof("corollary-5")
    yield Finding(Role.NOTE, says, PROVED, proof)
    says = "three profiles of four agents who each own and get one unit rule out every mechanism"
    proof = _balanced_proof(context) if context.afresh else stored_proof("corollary-5-balanced")
    yield Finding(Role.NOTE, says, PROVED, proof)


def _balanced_proof(context: ReplayContext) -> Impossibility:
    profiles = [context.market("corollary-5-four-agents")]
    for agent, ranking in _MISREPORTS_OF_FOUR:
        profiles.append(profiles[-1].with_preference(agent, Preference.parse(ranking)))
    return prove_on(profiles[0], [*_COROLLARY_5.axioms, "balanced"], profiles)


def _two_agent_proof(context: ReplayContext) -> Impossibility:
    market = context.market("two-agents")
    profiles = [
        market.with_preference("1", first).with_preference("2", second)
        for first, second in (map(Preference.parse, texts) for texts in _PROFILES_OF_TWO)
    ]
    return prove_on(profiles[0], _COROLLARY_5.axioms, profiles)


@claim("any two of Theorem 8's axioms are possible", Scope.GENERAL, *_PAIRS.values())
def independence(context: ReplayContext) -> Iterator[Finding]:
    for says, statement in _PAIRS.items():
        # Every misreport is tried, so those markets are smaller and fewer.
        most_agents, count = (4, 40) if {sp, weak_sp} & {*statement.axioms} else (6, 100)
        yield context.trial(says, statement, samples.one_unit_each("strict", most_agents), count)
    says = "multi-unit PS is efficient at several units each"
    several = has("multi-unit-ps", efficiency, MarketClass("strict", "whole"))
    yield context.trial(says, several, samples.several_houses_each("strict"), 100, Role.NOTE)


@claim(
    "FTTC is strategyproof for 0-1 utilities",
    Scope.OPEN,
    _CONJECTURE,
    if_open="no counterexample was found, and there is no proof",
)
def conjecture(context: ReplayContext) -> Iterator[Finding]:
    says, small = "no 0-1 report beats the truth", samples.one_unit_each("0-1", 4)
    yield context.trial(f"{says} in small markets", _CONJECTURE, small, 200)
    attempt = manipulate(context.market("conjecture-six-agents"), reports="0-1", time_limit=None)
    yield Finding(Role.CLAIM, f"{says} in this market of six agents", NONE, attempt)


def _misreported(market: Market) -> dict[str, Market]:
    return {i: market.with_preference(i, Preference.parse(text)) for i, text in _MISREPORTS.items()}


def _three_profile_proof(context: ReplayContext) -> Impossibility:
    if "theorem-8" not in context.proofs:
        market = context.market("theorem-8")
        profiles = [market, *_misreported(market).values()]
        context.proofs["theorem-8"] = prove_on(market, _THEOREM_8.axioms, profiles)
    return context.proofs["theorem-8"]


def _set_text(values: Any) -> str:
    if getattr(values, "is_Interval", False):
        opening, closing = "[("[bool(values.left_open)], "])"[bool(values.right_open)]
        return f"{opening}{values.inf}, {values.sup}{closing}"
    return str(values)
