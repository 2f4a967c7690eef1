"""The commands that seek counterexamples: manipulate and search."""

from argparse import Namespace

import counterexamples
from checkers.axioms import find_axioms
from checkers.mechanisms import find_mechanism
from fttc_cli.commands.reading import load_market
from fttc_cli.console import Console
from fttc_exact.errors import located


def manipulate(args: Namespace, console: Console) -> int:
    market, mechanism = load_market(args), find_mechanism(args.mechanism)
    axioms = None if args.axioms is None else find_axioms(args.axioms, of_mechanisms=True)
    with located(file=args.market), console.progress("trying reports"):
        result = counterexamples.manipulate(
            market,
            mechanism,
            strong=args.strong,
            axioms=axioms,
            reports=args.reports,
            domain=args.domain,
            time_limit=None,
        )
    return console.present(result)


def search(args: Namespace, console: Console) -> int:
    passed_on = (
        *("preferences", "denominator", "equal_division", "whole", "exhaustive", "markets", "seed"),
        *("houses", "sparse", "workers", "scheduler", "checkpoint", "domain", "outside_option"),
    )
    options = {name: getattr(args, name) for name in passed_on}
    with console.progress("searching"):
        result = counterexamples.search(
            args.mechanism, args.axioms, args.agents, time_limit=None, **options
        )
    return console.present(result)
