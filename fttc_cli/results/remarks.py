"""What a user may want to do next, given a result."""

from collections.abc import Iterator

from checkers.axioms.core import core
from checkers.axioms.efficiency import efficiency
from checkers.mechanisms import CORE, MECHANISMS, Mechanism
from checkers.report import Report
from fttc_exact import Assignment, Market
from fttc_exact.mechanisms.da import DA
from fttc_exact.mechanisms.fttc import FTTC
from fttc_exact.mechanisms.priority_ttc import PRIORITY_TTC
from fttc_exact.model.endow import UNASSIGNED
from fttc_exact.model.seating import is_whole, one_unit_each, people
from fttc_exact.model.wording import counted


def on_blocking(report: Report, mechanism: Mechanism) -> Iterator[str]:
    if mechanism is FTTC and core.name in report.failed() and not report.whole:
        yield "FTTC is blocked here. For an assignment in the core, use --mechanism core."


def on_repeating(mechanism: Mechanism) -> Iterator[str]:
    if mechanism is CORE:
        yield (
            "The core rule's chances can differ under another version of HiGHS. To repeat this "
            "draw anywhere, keep the report (-o report.json), and run fttc lottery on it with "
            "--draw and the same --seed."
        )


def on_endowment(market: Market, rule: str) -> Iterator[str]:
    if rule == "equal" and market.had_public_houses and not one_unit_each(market):
        yield (
            "The houses are divided equally, so agents do not get one unit each. "
            "For one seat each, use --endow seat."
        )


def on_priorities(market: Market, mechanism: Mechanism) -> Iterator[str]:
    if market.priorities and mechanism.name in MECHANISMS and mechanism not in (DA, PRIORITY_TTC):
        yield (
            f"{mechanism.name} does not use the priorities. The mechanisms da and priority-ttc "
            "do, and --axioms stable checks them."
        )


def on_order(market: Market, x: Assignment, mechanism: Mechanism) -> Iterator[str]:
    """Where agents compete for public houses, and not all get their best."""
    if mechanism is not FTTC or not (market.had_public_houses or UNASSIGNED in x):
        return
    if any(market.preferences[i].rank[house] for i in people(market) for house in x.held[i]):
        yield (
            "FTTC breaks ties by the order of the rows, which favours early ones. "
            "--shuffle SEED gives a random order that anybody can recheck."
        )


def on_totals(market: Market, x: Assignment, mechanism: Mechanism) -> Iterator[str]:
    if one_unit_each(market) and any(sum(x.held[i].values()) != 1 for i in people(market)):
        yield f"Not everybody gets one seat: {mechanism.name} does not keep to the endowments."


def on_chances(x: Assignment) -> Iterator[str]:
    if not is_whole(x):
        yield "These amounts are chances. For whole seats, add --draw."


def on_list(report: Report) -> Iterator[str]:
    """Whole seats that are checked against endowments of chances."""
    market, x = report.market, report.assignment
    if not is_whole(x):
        return
    if refused := sum(any(market.refuses(i, h) for h in x.held[i]) for i in people(market)):
        yield f"An unacceptable house goes to {counted(refused, 'agent')}."
    failed = set(report.failed()) - {efficiency.name, "feasible", "rank-efficiency", "stable"}
    if failed and market.had_public_houses and one_unit_each(market):
        yield (
            "The endowments are chances of seats, which few lists of whole seats match for "
            "everyone. To look only for swaps and empty seats, use --axioms "
            + "feasible," * bool(market.limits)
            + "efficiency."
        )
