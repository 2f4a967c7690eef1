"""The cost of each published result, and the table of mechanisms against axioms."""

from functools import partial
from time import process_time

import counterexamples
from benchmarks.measuring import Rows, agree
from checkers import verify
from checkers.axioms import AXIOMS
from checkers.mechanisms import MECHANISMS, Mechanism
from counterexamples.ledger.literature import CLAIMS

# Those about limits, priorities or leftovers say nothing here, and a group's reports are too many.
_LEFT_OUT = {"feasible", "stable", "rank-efficiency", "non-wasteful", "group-sp", "weak-group-sp"}
_AXIOMS = [axiom for name, axiom in AXIOMS.items() if name not in _LEFT_OUT]
_MECHANISMS = {name: m for name, m in MECHANISMS.items() if name not in ("da", "priority-ttc")}
# How many random markets of 2, 3 and 4 agents; None is all. Misreports multiply the work.
_PLAN = (
    ([axiom for axiom in _AXIOMS if not axiom.relation], (None, 300, 100)),
    ([axiom for axiom in _AXIOMS if axiom.relation], (None, 60, 8)),
)


def literature() -> Rows:
    """Every row as `fttc replay --literature` runs it, verifying included."""
    yield ["claim", "status", "size", "CPU seconds"]
    first = process_time()
    for name in CLAIMS:
        began = process_time()
        entry = counterexamples.replay(name, literature=True).claims[name]
        yield [name, entry.status, entry.size, f"{process_time() - began:.1f}"]
    yield ["all", "", "", f"{process_time() - first:.1f}"]


def axiom_table() -> Rows:
    """Each cell has the number of agents in a verified counterexample, or is empty without one."""
    yield ["axiom", *_MECHANISMS]
    columns = [_failures(mechanism) for mechanism in _MECHANISMS.values()]
    for axiom in _AXIOMS:
        yield [axiom.name, *(column.get(axiom.name, "") for column in columns)]


def _failures(mechanism: Mechanism) -> dict[str, str]:
    """Equal division comes first. A star marks what fails only under other endowments."""
    failures: dict[str, str] = {}
    for equal in [False] if mechanism.domain.whole_only else [True, False]:
        star = "*" * (not equal and not mechanism.domain.whole_only)
        for axioms, samples in _PLAN:
            for agents, sample in enumerate(samples, start=2):
                space = partial(
                    counterexamples.search,
                    agents=agents,
                    equal_division=equal,
                    exhaustive=sample is None or (equal and agents < 4),
                    markets=None if equal and agents < 4 else sample,
                    time_limit=None,
                )
                while left := [axiom for axiom in axioms if axiom.name not in failures]:
                    result = space(mechanism, left)
                    if result.axiom is None or result.market is None:
                        agree(result.answer == "none" or result.tested == sample, "the sample")
                        break
                    agree(verify(result), "a counterexample")
                    failures[result.axiom] = f"{len(result.market.agents)}{star}"
    return failures
