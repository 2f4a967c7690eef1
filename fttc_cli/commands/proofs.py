"""The commands that seek proofs: exists and prove."""

from argparse import Namespace
from contextlib import ExitStack

import counterexamples
from fttc_cli.commands.reading import load_market
from fttc_cli.console import Console

_OPTIONS_OF_PROVE = (
    *("agents", "houses", "preferences", "domain", "outside_option", "whole", "rings"),
    *("characterize", "try_", "maximize", "minimize", "every_size", "independence"),
    *("workers", "scheduler", "checkpoint"),
)


def exists(args: Namespace, console: Console) -> int:
    market = load_market(args)
    with console.progress("searching"):
        document = counterexamples.exists(market, args.axioms, whole=args.whole, time_limit=None)
    return console.present(document)


def prove(args: Namespace, console: Console) -> int:
    market = None if args.market is None else load_market(args)
    options = {name: getattr(args, name) for name in _OPTIONS_OF_PROVE}
    with ExitStack() as stack:
        result = counterexamples.prove(
            market,
            args.axioms,
            time_limit=None,
            on_start=lambda covered: stack.enter_context(console.progress(covered)),
            **options,
        )
    return console.present(result)
