"""Claims about justified envy, and about controlled consuming (CC)."""

from collections.abc import Iterator

from counterexamples.existence import existence
from counterexamples.ledger import samples
from counterexamples.ledger.claims import ReplayContext, Scope, claim
from counterexamples.ledger.findings import FOUND, NONE, Finding, Role, report
from counterexamples.ledger.paper.core_claims import FTTC_IN_CORE, IN_CORE
from counterexamples.ledger.statements import MarketClass, has, impossible, lacks
from counterexamples.manipulation import manipulate
from fttc_exact import Market

_BLOCKED = {"core": "fails"}
_FTTC_RATIONAL = has("fttc", "ir")
_FTTC_ENVIOUS = lacks("fttc", "nje")
_CC_FAIR = has("cc", "ir,nje")
_CC_UNSTABLE = lacks("cc", "core")


@claim(
    "core and no justified envy are incompatible",
    Scope.FINITE,
    impossible("balanced,nje,core", MarketClass(endowment="unit")),
    impossible("ir,nje,core", MarketClass(endowment="unit")),
)
def theorem_7(context: ReplayContext) -> Iterator[Finding]:
    paper, repaired, three = (
        context.market(f"theorem-7-{name}") for name in ("paper", "repaired", "strong-nje")
    )
    says = "on the paper's market, FTTC's outcome is in the core and has justified envy"
    outcome = report(paper, "fttc", "nje,core")
    yield Finding(Role.ARGUMENT, says, {"core": "holds", "nje": "fails"}, outcome)
    says = "there, no assignment of one unit each has both axioms"
    yield _none_has(Role.ARGUMENT, says, paper, "balanced,nje,core")
    says = "none has both if houses are whole"
    yield _none_has(Role.NOTE, says, paper, "balanced,nje,core", whole=True)
    says = "none has both if the core is the strict core"
    yield _none_has(Role.NOTE, says, paper, "balanced,nje,strict-core")
    says = "with four agents, no assignment of one unit each has both"
    yield _none_has(Role.REPAIR, says, repaired, "balanced,nje,core")
    says = "nor does any that is individually rational"
    yield _none_has(Role.REPAIR, says, repaired, "ir,nje,core")
    yield _none_has(Role.NOTE, "nor does any, if totals may differ", repaired, "nje,core")
    says = "with strong-nje, three agents are enough"
    yield _none_has(Role.NOTE, says, three, "balanced,strong-nje,core")


def _none_has(role: Role, says: str, market: Market, axioms: str, whole: bool = False) -> Finding:
    return Finding(role, says, NONE, existence(market, axioms, whole))


@claim("FTTC has justified envy", Scope.FINITE, _FTTC_ENVIOUS)
def corollary_3(context: ReplayContext) -> Iterator[Finding]:
    outcome = report(context.market("theorem-7-paper"), "fttc", "nje")
    yield Finding(Role.ARGUMENT, "FTTC's outcome has justified envy", {"nje": "fails"}, outcome)


@claim(
    "CC is not in the core",
    Scope.FINITE,
    _CC_UNSTABLE,
    caveat="the status rests on our reading of controlled consuming",
)
def corollary_4(context: ReplayContext) -> Iterator[Finding]:
    for role, name, where in (
        (Role.ARGUMENT, "theorem-7-paper", "the paper's market"),
        (Role.REPAIR, "theorem-7-repaired", "the market with four agents"),
        (Role.REPAIR, "example-2", "the paper's Example 2, with three agents"),
    ):
        outcome = report(context.market(name), "cc", "core")
        yield Finding(role, f"CC's outcome is blocked on {where}", _BLOCKED, outcome)


@claim(
    "which axioms CC and FTTC have",
    Scope.GENERAL,
    _FTTC_RATIONAL,
    FTTC_IN_CORE,
    _FTTC_ENVIOUS,
    lacks("fttc", "weak-sp"),
    _CC_FAIR,
    _CC_UNSTABLE,
    lacks("cc", "weak-sp"),
)
def table_2(context: ReplayContext) -> Iterator[Finding]:
    sample = samples.one_unit_each("ties", 6)
    yield context.trial("FTTC is individually rational", _FTTC_RATIONAL, sample, 100)
    outcome = report(context.market("theorem-4-three-agents"), "fttc", "core")
    yield Finding(Role.CLAIM, "FTTC is in the core", IN_CORE, outcome)
    yield from corollary_3.findings(context)
    says = "CC is individually rational and has no justified envy"
    yield context.trial(says, _CC_FAIR, sample, 100)
    outcome = report(context.market("theorem-7-repaired"), "cc", "core")
    yield Finding(Role.ARGUMENT, "CC is not in the core", _BLOCKED, outcome)
    market = context.market("theorem-8")
    for mechanism in "fttc", "cc":
        attempt = manipulate(market, mechanism, reports="strict", time_limit=None)
        says = f"{mechanism.upper()} is not weakly strategyproof"
        yield Finding(Role.ARGUMENT, says, FOUND, attempt)
