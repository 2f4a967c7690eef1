"""The commands that seek proofs and counterexamples."""

from argparse import Namespace
from typing import Any

import counterexamples
from checkers.mechanisms import find_mechanism
from fttc_cli.assignment_commands import load_market, present
from fttc_cli.console import Console
from fttc_cli.views.blocks import Text
from fttc_cli.views.ledger import LEDGER_FOOTER, ledger_line, story
from fttc_exact.errors import located


def replay(args: Namespace, console: Console) -> int:
    def show(name: str, entry: dict[str, Any]) -> None:
        console.show(story(name, entry) if args.claim else [Text(ledger_line(name, entry))])

    document = counterexamples.replay(args.claim, seed=args.seed, time_limit=None, on_claim=show)
    if not args.claim:
        console.show([Text(""), Text(LEDGER_FOOTER)])
    console.finish(lambda: document)
    return 0


def exists(args: Namespace, console: Console) -> int:
    market = load_market(args)
    with console.progress("searching"):
        document = counterexamples.exists(market, args.axioms, whole=args.whole, time_limit=None)
    return present(document, console)


def prove(args: Namespace, console: Console) -> int:
    market = load_market(args)
    with console.progress("searching"):
        document = counterexamples.prove(
            market, args.axioms, whole=args.whole, rings=args.rings, time_limit=None
        )
    return present(document, console)


def manipulate(args: Namespace, console: Console) -> int:
    market, mechanism = load_market(args), find_mechanism(args.mechanism)
    with located(file=args.market), console.progress("trying reports"):
        document = counterexamples.manipulate(
            market, mechanism, strong=args.strong, reports=args.reports, time_limit=None
        )
    return present(document, console)


def search(args: Namespace, console: Console) -> int:
    passed_on = (
        *("preferences", "denominator", "equal_division", "whole", "exhaustive", "markets", "seed"),
        *("workers", "scheduler", "checkpoint"),
    )
    options = {name: getattr(args, name) for name in passed_on}
    with console.progress("searching"):
        document = counterexamples.search(
            args.mechanism, args.axioms, args.agents, time_limit=None, **options
        )
    return present(document, console)
