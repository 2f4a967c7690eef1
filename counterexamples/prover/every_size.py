"""Which theorems for n agents and n houses hold for every greater n too.

A mechanism for n + 1 gives one for n. Add an agent who ranks a new house first, and let the others
rank it last: efficiency, or ex-post, gives it that house, and the others share the rest. Coq and
the verifier each know for themselves which axioms the smaller mechanism keeps.

Neither efficiency nor ex-post is demanded here. Without both, equal shares have all the other
axioms, so the answer is `possible` and there is nothing to lift.
"""

from collections.abc import Sequence

from checkers.language.axiom import Axiom
from checkers.language.domain import PreferenceDomain
from fttc_exact import InputError, Market
from fttc_exact.errors import quoted
from fttc_exact.model.wording import counted, listed

LIFTING_AXIOMS = (
    *("efficiency", "ex-post", "equal-treatment", "envy-free", "weak-envy-free"),
    *("sp", "weak-sp", "upper-invariance", "lower-invariance"),
)


def require_liftable(
    market: Market, allowed: PreferenceDomain, balanced: bool, axioms: Sequence[Axiom]
) -> None:
    """Refuse a question whose theorem would not carry over. `balanced` marks equal division."""
    if cause := _other_setting(market, allowed, balanced):
        raise InputError(f"--every-size {cause}")
    lost = [
        f"your own axiom {quoted(axiom.name)}" if axiom.given else axiom.name
        for axiom in axioms
        if axiom.given or axiom.name not in LIFTING_AXIOMS
    ]
    if lost:
        raise InputError(
            f"--every-size cannot carry {listed(lost)} over to more agents. "
            f"It covers {listed(LIFTING_AXIOMS)}."
        )


def _other_setting(market: Market, allowed: PreferenceDomain, balanced: bool) -> str | None:
    if allowed.outside_option:
        return "does not cover an outside option"
    if not balanced:
        return "needs equal division: give --agents N, and no MARKET"
    if len(market.agents) != len(market.houses):
        size = f"{counted(len(market.agents), 'agent')} and {counted(len(market.houses), 'house')}"
        return f"needs as many houses as agents, not {size}"
    if allowed.restriction is not None:
        return "does not cover a --domain of your own, which has the houses of one size"
    if allowed.kind not in ("strict", "ties"):
        return f"covers strict preferences and --ties, not {allowed.kind} preferences"
    return None
