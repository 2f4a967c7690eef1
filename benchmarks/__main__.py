"""Runs the named benchmarks, or all, and prints their tables as Markdown."""

import sys

from benchmarks import commands, core, growth, mechanisms, studies

BENCHMARKS = {
    "ttc": mechanisms.whole_houses,
    "ps": mechanisms.probabilistic_serial,
    "snap": mechanisms.snapping,
    "ties": mechanisms.ties,
    "core-data": core.real_files,
    "core-random": core.random_markets,
    "verify": commands.verification,
    "startup": commands.startup,
    "limits": commands.limits,
    "time-limit": commands.time_limits,
    "workers": commands.workers,
    "growth": growth.growth,
    "core-rule": studies.core_rule_rate,
    "blocked": studies.blocked_share,
    "impossibilities": studies.impossibilities,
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
