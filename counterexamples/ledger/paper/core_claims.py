"""Claims about the core and the strict core."""

from collections.abc import Iterator
from itertools import permutations

from checkers import Report
from checkers.axioms.core import core
from checkers.axioms.efficiency import efficiency
from checkers.axioms.strict_core import strict_core
from counterexamples.existence import existence
from counterexamples.ledger import samples
from counterexamples.ledger.claims import ReplayContext, Scope, claim
from counterexamples.ledger.findings import NONE, Finding, Role, report
from counterexamples.ledger.statements import MarketClass, has, impossible, in_words
from counterexamples.ledger.trials import holds
from fttc_exact import Market, fttc
from fttc_exact.mechanisms import cc
from fttc_exact.model.assignment import pooled

IN_CORE = {"core": "holds"}
FTTC_IN_CORE = has("fttc", "core")

_NO_STRICT_CORE = impossible("balanced,strict-core", MarketClass("0-1"))
_STRICT_IS_STRONGER = in_words("an assignment in the strict core is efficient and in the core")
_CLONES_SUFFICE = in_words("an outcome that is stable among clones adds up to one in the core")
_WHOLE_IR, _WHOLE_EFFICIENT, _WHOLE_STABLE = (
    has("fttc", axiom, MarketClass(endowment="whole"), whole=True)
    for axiom in ("ir", "efficiency", "core")
)


@claim("the strict core can be empty with 0-1 preferences", Scope.FINITE, _NO_STRICT_CORE)
def example_3(context: ReplayContext) -> Iterator[Finding]:
    market = context.market("example-3")
    says = "no assignment of one unit each is in the strict core"
    yield Finding(Role.ARGUMENT, says, NONE, existence(market, _NO_STRICT_CORE.axioms))
    says = "none is, even if totals may differ"
    yield Finding(Role.NOTE, says, NONE, existence(market, strict_core))


@claim("the strict core implies core and efficiency", Scope.GENERAL, _STRICT_IS_STRONGER)
def remark_1(context: ReplayContext) -> Iterator[Finding]:
    def breaks(market: Market) -> Report | bool:
        for x in dict.fromkeys((fttc(market), cc(market), market.endowment)):
            if holds(market, x, strict_core) and not all(
                holds(market, x, axiom) for axiom in (efficiency, core)
            ):
                return report(market, x, [efficiency, core, strict_core])
        return False

    says = "FTTC's, CC's and the initial assignment have both wherever they are in the strict core"
    sample = samples.one_unit_each("ties", 5)
    yield context.trial(says, _STRICT_IS_STRONGER, sample, 80, test=breaks)


@claim("FTTC is in the SD-core", Scope.OPEN, FTTC_IN_CORE)
def theorem_4(context: ReplayContext) -> Iterator[Finding]:
    outcome = report(context.market("theorem-4-three-agents"), "fttc", core)
    yield Finding(Role.CLAIM, "FTTC's outcome is in the core, with three agents", IN_CORE, outcome)
    # Preferences are strict, so the order of the houses breaks no tie.
    market = context.market("theorem-4-every-priority")
    for number, order in enumerate(permutations(market.agents)):
        outcome = report(market.among(order), "fttc", core)
        says = f"with four agents it is in the core under the priority {', '.join(order)}"
        yield Finding(Role.CLAIM, says, IN_CORE, outcome, brief=number > 0)


@claim("stability among clones gives the SD-core", Scope.OPEN, _CLONES_SUFFICE)
def lemma_1(context: ReplayContext) -> Iterator[Finding]:
    market = context.market("theorem-4-three-agents")
    clones, pieces = _in_pieces(market, 2 * market.denominator, one_piece_each=True)
    among_clones = report(clones, "fttc", core, whole=True)
    says = "among clones who own one small piece each, FTTC's outcome is in the core"
    yield (premise := Finding(Role.NOTE, says, IN_CORE, among_clones))
    if premise.agrees:
        rows = {
            agent: pooled(
                {pieces[piece]: amount / (2 * market.denominator)}
                for clone, row in among_clones.assignment.held.items()
                for piece, amount in row.items()
                if clone.rpartition(".")[0] == agent
            )
            for agent in market.agents
        }
        says = "so the clones' pieces, added up for each agent, are in the core"
        yield Finding(Role.CLAIM, says, IN_CORE, report(market, market.assignment(rows), core))


@claim(
    "with whole houses the results hold for responsive preferences",
    Scope.GENERAL,
    _WHOLE_IR,
    _WHOLE_EFFICIENT,
    _WHOLE_STABLE,
)
def responsive(context: ReplayContext) -> Iterator[Finding]:
    """A set beats another under every responsive preference just when it SD-dominates it."""
    with_ties, strict = map(samples.several_houses_each, ("ties", "strict"))
    yield context.trial("ir carries over", _WHOLE_IR, with_ties, 200)
    yield context.trial("efficiency carries over", _WHOLE_EFFICIENT, with_ties, 200)
    says = "the core carries over under strict preferences"
    yield context.trial(says, _WHOLE_STABLE, strict, 150)
    market = context.market("theorem-4-three-agents")
    tied, _ = _in_pieces(market, 2 * market.denominator, one_piece_each=False)
    says = "the core carries over with ties"
    yield Finding(Role.CLAIM, says, IN_CORE, report(tied, "fttc", core, whole=True))


def _in_pieces(market: Market, parts: int, one_piece_each: bool) -> tuple[Market, dict[str, str]]:
    """The market with each house cut into tied whole pieces, and the house that each came from."""
    pieces = {
        house: [f"{house}{k + 1}" for k in range(int(supply * parts))]
        for house, supply in market.supply.items()
    }
    unowned = {house: iter(names) for house, names in pieces.items()}
    agents = {}
    for agent, preference in market.preferences.items():
        prefers = [
            [piece for house in tier for piece in pieces[house]] for tier in preference.classes
        ]
        owns = market.endowment.held[agent]
        owned = [next(unowned[house]) for house in owns for _ in range(int(owns[house] * parts))]
        if one_piece_each:
            for k, piece in enumerate(owned, start=1):
                agents[f"{agent}.{k}"] = {"prefers": prefers, "owns": {piece: 1}}
        else:
            agents[agent] = {"prefers": prefers, "owns": dict.fromkeys(owned, 1)}
    origin = {piece: house for house, names in pieces.items() for piece in names}
    return Market.from_dict({"houses": list(origin), "agents": agents}), origin
