"""The ledger of the paper's claims. Every status is computed from evidence made by running."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from checkers.verify.ledger import status
from counterexamples.ledger import core_claims, envy_claims, incentive_claims, rule_claims
from counterexamples.ledger.bench import Bench, Finding
from fttc_exact import InputError, Market, deadline
from fttc_exact.errors import unknown_name

REPLAY_FORMAT = "fttc-replay/1"


class Claim(NamedTuple):
    """What the paper says, and how to find out.

    Running can prove a "finite" claim, test a "general" one, and only refute an "open" one.
    """

    says: str
    scope: str
    findings: Callable[[Bench], Iterable[Finding]]
    if_open: str = "the evidence does not settle it"


CLAIMS = {
    "example-1": Claim("everyone gets its first choice", "finite", rule_claims.example_1),
    "example-2": Claim("FTTC makes one trade, of 0.99", "finite", rule_claims.example_2),
    "example-3": Claim(
        "the strict core can be empty with 0-1 preferences", "finite", core_claims.example_3
    ),
    "remark-1": Claim(
        "the strict core implies core and efficiency", "general", core_claims.remark_1
    ),
    "theorem-1": Claim("FTTC takes O(m^3 n^4) time", "general", rule_claims.theorem_1),
    "theorem-2": Claim("FTTC is individually rational", "general", rule_claims.fttc_has("ir")),
    "theorem-3": Claim("FTTC is SD-efficient", "general", rule_claims.fttc_has("efficiency")),
    "lemma-1": Claim("stability among clones gives the SD-core", "open", core_claims.lemma_1),
    "theorem-4": Claim("FTTC is in the SD-core", "open", core_claims.theorem_4),
    "theorem-5": Claim(
        "with one whole house each, FTTC is stable and strategyproof",
        "general",
        rule_claims.theorem_5,
    ),
    "corollary-1": Claim("FTTC extends TTC", "general", rule_claims.equals_ttc),
    "theorem-6": Claim("FTTC extends ATTC", "general", rule_claims.equals_attc),
    "corollary-2": Claim(
        "manipulating FTTC is NP-hard", "open", lambda bench: (), "no run can show hardness"
    ),
    "theorem-7": Claim(
        "core and no justified envy are incompatible", "finite", envy_claims.theorem_7
    ),
    "corollary-3": Claim("FTTC has justified envy", "finite", envy_claims.corollary_3),
    "corollary-4": Claim("CC is not in the core", "finite", envy_claims.corollary_4),
    "theorem-8": Claim(
        "no mechanism is IR, efficient and weakly strategyproof",
        "finite",
        incentive_claims.theorem_8,
    ),
    "corollary-5": Claim(
        "no mechanism is in the core, efficient and weakly strategyproof",
        "open",
        incentive_claims.corollary_5,
        "the core does not imply IR, so it does not follow from Theorem 8",
    ),
    "corollary-6": Claim(
        "Theorem 8 with weak envy-freeness added",
        "finite",
        incentive_claims.corollary("ir", "efficiency", "weak-envy-free", "weak-sp"),
    ),
    "corollary-7": Claim(
        "Theorem 8 with no justified envy added",
        "finite",
        incentive_claims.corollary("ir", "efficiency", "nje", "weak-sp"),
    ),
    "corollary-8": Claim(
        "Theorem 8 with full strategyproofness",
        "finite",
        incentive_claims.corollary("ir", "efficiency", "sp"),
    ),
    "theorem-9": Claim("FTTC is DL-efficient", "general", rule_claims.fttc_has("dl-efficiency")),
    "independence": Claim(
        "any two of Theorem 8's axioms are possible", "general", incentive_claims.independence
    ),
    "table-1": Claim("four known rules are special cases of FTTC", "general", rule_claims.table_1),
    "table-2": Claim("which axioms CC and FTTC have", "general", envy_claims.table_2),
    "proportional": Claim(
        "FTTC from equal division is proportional", "general", rule_claims.proportional
    ),
    "responsive": Claim(
        "with whole houses the results hold for responsive preferences",
        "general",
        core_claims.responsive,
    ),
    "conjecture": Claim(
        "FTTC is strategyproof for 0-1 utilities",
        "open",
        incentive_claims.conjecture,
        "no counterexample was found, and there is no proof",
    ),
}


def replay(
    claim: str | None = None,
    *,
    markets: Mapping[str, Market] | None = None,
    seed: int = 0,
    time_limit: float | None = deadline.DEFAULT_SECONDS,
    on_claim: Callable[[str, dict[str, Any]], None] = lambda name, entry: None,
) -> dict[str, Any]:
    """A JSON document with the status and the evidence of one claim, or of all.

    `markets` replaces packaged markets by name. `on_claim` is told of each claim as it is settled.

    >>> replay("theorem-4")["claims"]["theorem-4"]["status"]
    'refuted'
    """
    if claim is not None and claim not in CLAIMS:
        raise InputError(unknown_name("claim", claim, CLAIMS))
    bench, entries = Bench(markets or {}, seed), {}
    with deadline.time_limit(time_limit):
        for name in CLAIMS if claim is None else [claim]:
            entries[name] = _entry(CLAIMS[name], bench)
            on_claim(name, entries[name])
    return {"format": REPLAY_FORMAT, "seed": seed, "claims": entries}


def _entry(claim: Claim, bench: Bench) -> dict[str, Any]:
    findings: list[Finding] = []
    try:
        findings.extend(claim.findings(bench))
    except deadline.OutOfTimeError:
        findings.append(bench.unfinished())
    entry = {
        "says": claim.says,
        "scope": claim.scope,
        "status": status(claim.scope, ((f["role"], f["agrees"]) for f in findings)),
    }
    if entry["status"] == "open":
        entry["reason"] = claim.if_open if deadline.seconds_left() else "the time limit was reached"
    return {**entry, "findings": findings}
