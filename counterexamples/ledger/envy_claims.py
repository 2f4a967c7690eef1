"""Claims about justified envy, and about controlled consuming (CC)."""

from collections.abc import Iterator

from counterexamples.ledger import samples
from counterexamples.ledger.bench import Bench, Finding, fails, finding, report
from counterexamples.manipulation import manipulate
from counterexamples.proofs.existence import existence
from fttc_exact import Market

_NONE = {"answer": "none"}


def theorem_7(bench: Bench) -> Iterator[Finding]:
    paper, repaired = bench.market("theorem-7-paper"), bench.market("theorem-7-repaired")
    yield finding(
        "argument",
        "on the paper's market, FTTC's outcome is in the core and has justified envy",
        {"core": "holds", "nje": "fails"},
        report(paper, "fttc", ["nje", "core"]),
    )
    yield _none_has(
        "argument",
        "there, no assignment of one unit each has both axioms",
        paper,
        "balanced,nje,core",
    )
    yield _none_has(
        "note", "none has both if houses are whole", paper, "balanced,nje,core", whole=True
    )
    yield _none_has(
        "note", "none has both if the core is the strict core", paper, "balanced,nje,strict-core"
    )
    yield _none_has(
        "repair",
        "with four agents, no assignment of one unit each has both",
        repaired,
        "balanced,nje,core",
    )
    yield _none_has("repair", "nor does any that is individually rational", repaired, "ir,nje,core")
    yield _none_has("note", "nor does any, if totals may differ", repaired, "nje,core")
    three = bench.market("theorem-7-strong-nje")
    yield _none_has(
        "note", "with strong-nje, three agents are enough", three, "balanced,strong-nje,core"
    )


def _none_has(role: str, says: str, market: Market, axioms: str, whole: bool = False) -> Finding:
    return finding(role, says, _NONE, existence(market, axioms.split(","), whole))


def corollary_3(bench: Bench) -> Iterator[Finding]:
    outcome = report(bench.market("theorem-7-paper"), "fttc", ["nje"])
    yield finding("argument", "FTTC's outcome has justified envy", {"nje": "fails"}, outcome)


def corollary_4(bench: Bench) -> Iterator[Finding]:
    for role, name, where in (
        ("argument", "theorem-7-paper", "the paper's market"),
        ("repair", "theorem-7-repaired", "the market with four agents"),
    ):
        outcome = report(bench.market(name), "cc", ["core"])
        yield finding(role, f"CC's outcome is blocked on {where}", {"core": "fails"}, outcome)


def table_2(bench: Bench) -> Iterator[Finding]:
    sample = samples.one_unit_each("ties", 6)
    yield bench.trial("FTTC is individually rational", sample, 100, fails("fttc", "ir"))
    outcome = report(bench.market("theorem-4-three-agents"), "fttc", ["core"])
    yield finding("claim", "FTTC is in the core", {"core": "holds"}, outcome)
    yield from corollary_3(bench)
    says = "CC is individually rational and has no justified envy"
    yield bench.trial(says, sample, 100, fails("cc", "ir", "nje"))
    outcome = report(bench.market("theorem-7-repaired"), "cc", ["core"])
    yield finding("argument", "CC is not in the core", {"core": "fails"}, outcome)
    for mechanism in "fttc", "cc":
        attempt = manipulate(
            bench.market("theorem-8"), mechanism, reports="strict", time_limit=None
        )
        says = f"{mechanism.upper()} is not weakly strategyproof"
        yield finding("argument", says, {"answer": "found"}, attempt)
