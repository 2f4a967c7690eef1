"""Runs the named benchmarks, or all, and prints their tables as Markdown."""

import sys

from benchmarks import (
    axioms,
    commands,
    coq,
    core,
    growth,
    ledger,
    limits,
    mechanisms,
    open_problems,
    proofs,
    reading,
    seats,
    studies,
    verifier,
)

BENCHMARKS = {
    "ttc": mechanisms.whole_houses,
    "ps": mechanisms.probabilistic_serial,
    "da": mechanisms.deferred_acceptance,
    "snap": mechanisms.snapping,
    "ties": mechanisms.ties,
    "core-data": core.real_files,
    "core-random": core.random_markets,
    "core-forms": core.spare_seats,
    "axioms": axioms.against_release,
    "tiny-markets": axioms.tiny_markets,
    "axioms-at-scale": axioms.at_scale,
    "ex-post": axioms.ex_post,
    "under-limits": limits.beside_floats,
    "proofs": proofs.theorems,
    "own-axioms": proofs.users_twins,
    "slow-twins": proofs.slow_twins,
    "coq": coq.compiling,
    "seats": seats.best_lists,
    "may-close": seats.houses_that_may_close,
    "draws-at-scale": seats.large_draws,
    "literature": ledger.literature,
    "axiom-table": ledger.axiom_table,
    "verify": commands.verification,
    "rechecking": verifier.rechecking,
    "reading": reading.against_the_release,
    "layouts": reading.layouts,
    "startup": commands.startup,
    "limits": commands.limits,
    "time-limit": commands.time_limits,
    "workers": commands.workers,
    "growth": growth.growth,
    "core-rule": studies.core_rule_rate,
    "blocked": studies.blocked_share,
    "three-agents": open_problems.three_agents,
    "corollary-5": open_problems.corollary_5,
    "finding-certificates": open_problems.certificates,
    "corollary-5-frontier": open_problems.corollary_5_frontier,
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(BENCHMARKS):
        sys.exit(f"Unknown: {', '.join(unknown)}. The benchmarks are {', '.join(BENCHMARKS)}.")
    for name in sys.argv[1:] or BENCHMARKS:
        print(f"\n## {name}\n", flush=True)
        try:
            for number, row in enumerate(BENCHMARKS[name]()):
                print("|", " | ".join(map(str, row)), "|", flush=True)
                if number == 0:
                    print("|---" * len(row) + "|")
        except (FileNotFoundError, ModuleNotFoundError) as error:
            print(f"Skipped: {error}")
