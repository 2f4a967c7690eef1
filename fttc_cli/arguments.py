"""The commands and their flags."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from typing import NoReturn

from checkers.axioms import AXIOMS, DEFAULT_AXIOMS
from fttc_exact.deadline import DEFAULT_SECONDS
from fttc_exact.endow import RULES
from fttc_exact.wording import printable

_MARKET_HELP = "a market or a report (.json), a PrefLib file, or a table (.csv .tsv .xlsx)"
_MECHANISM_HELP = (
    "fttc (default), core, ttc, plaxton, attc, serial-dictatorship, ps, multi-unit-ps, cc, "
    "endowment, or your own module:function"
)


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {printable(message)}\nSee {self.prog} --help.\n")


def parse_arguments(argv: Sequence[str] | None) -> Namespace:
    """The parsed command line; `handler` names the module and the function that serve it."""
    parser = _Parser(
        prog="fttc",
        description="Fractional Top Trading Cycles in exact arithmetic, with certified checks.",
        epilog="Try: fttc replay theorem-4",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="store_true", help="show the version")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")

    def command(name: str, module: str, summary: str, market: bool = True) -> ArgumentParser:
        sub = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        sub.set_defaults(handler=(module, name))
        _add_output_flags(sub)
        if market:
            sub.add_argument("market", metavar="MARKET", help=_MARKET_HELP)
            _add_market_flags(sub)
        return sub

    run = command("run", "assignment_commands", "compute an assignment and check it")
    run.add_argument("--mechanism", metavar="M", default="fttc", help=_MECHANISM_HELP)
    run.add_argument("--trace", action="store_true", help="record each round of FTTC")

    check = command("check", "assignment_commands", "check anybody's assignment")
    check.add_argument("assignment", metavar="ASSIGNMENT", help="a report, JSON or a table")
    _add_snap_flags(check)

    verify = command("verify", "verify_command", "recheck the certificates in a JSON file", False)
    verify.add_argument("report", metavar="REPORT", help="any JSON that fttc printed")

    compare = command("compare", "assignment_commands", "run every mechanism side by side")
    compare.add_argument("--mechanism", metavar="M,M", help="only these mechanisms")

    lottery = command("lottery", "assignment_commands", "turn an assignment into a lottery")
    lottery.add_argument(
        "assignment", metavar="ASSIGNMENT", nargs="?", help="if MARKET is no report"
    )
    lottery.add_argument("--draw", action="store_true", help="pick one outcome")
    lottery.add_argument("--seed", metavar="S", type=int, help="makes the draw repeatable")
    _add_snap_flags(lottery)

    replay = command("replay", "research_commands", "run the paper's claims", False)
    replay.add_argument("claim", metavar="CLAIM", nargs="?", help="one claim, such as theorem-8")
    replay.add_argument("--seed", metavar="S", type=int, default=0, help="for the random trials")

    exists = command("exists", "research_commands", "is there an assignment with these axioms?")

    prove = command("prove", "research_commands", "seek a proof that no mechanism has the axioms")
    prove.add_argument("--rings", metavar="K", type=int, help="go at most K changes from MARKET")

    manipulate = command("manipulate", "research_commands", "seek a profitable misreport")
    manipulate.add_argument("--mechanism", metavar="M", default="fttc", help=_MECHANISM_HELP)
    manipulate.add_argument(
        "--strong", action="store_true", help="count any outcome that the truth does not dominate"
    )
    manipulate.add_argument(
        "--reports", choices=("ties", "strict", "0-1"), default="ties", help="which reports to try"
    )

    search = command(
        "search", "research_commands", "seek a small market where an axiom fails", False
    )
    _add_search_flags(search)

    for sub in run, check, compare, exists, prove, search:
        _add_axiom_flags(sub)
    args = parser.parse_args(argv)
    if args.version:
        from importlib.metadata import version

        print(f"fttc-exact {version('fttc-exact')}")
        parser.exit()
    if "handler" not in args:
        parser.exit(2, parser.format_help())
    return args


def _add_output_flags(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON document and no text")
    parser.add_argument(
        "-o", "--output", metavar="FILE", help="also write .json .html .tex .csv .tsv .xlsx or .txt"
    )
    parser.add_argument("--full", action="store_true", help="print every row, however many")
    parser.add_argument(
        "--time-limit",
        metavar="SECONDS",
        type=float,
        default=DEFAULT_SECONDS,
        help=f"for the whole command (default {DEFAULT_SECONDS}; inf for none)",
    )


def _add_market_flags(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("reading the market")
    group.add_argument(
        "--endow",
        choices=RULES,
        default="equal",
        help="how unowned houses are shared (default equal)",
    )
    group.add_argument("--supply", metavar="FILE", help="the units of each house (default 1)")
    group.add_argument("--endowments", metavar="FILE", help="a table of who owns what")
    group.add_argument(
        "--prefs", choices=("ranks", "scores", "choices"), help="what a table of preferences holds"
    )
    group.add_argument("--encoding", metavar="NAME", help="the code page of files not in Unicode")


def _add_axiom_flags(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--axioms",
        metavar="A,B",
        default=",".join(DEFAULT_AXIOMS),
        help=f"all, none, or some of {', '.join(AXIOMS)}; for prove and search also weak-sp, sp "
        "(default %(default)s)",
    )
    parser.add_argument("--whole", action="store_true", help="only whole houses may change hands")


def _add_snap_flags(parser: ArgumentParser) -> None:
    parser.add_argument("--snap", action="store_true", help="make rounded amounts exact")
    parser.add_argument(
        "--precision",
        metavar="P",
        help="how far --snap may move an amount (default: by its digits)",
    )


def _add_search_flags(parser: ArgumentParser) -> None:
    parser.add_argument("--mechanism", metavar="M", default="fttc", help=_MECHANISM_HELP)
    space = parser.add_argument_group("the markets")
    space.add_argument("--agents", metavar="N", type=int, default=4, help="and houses (default 4)")
    kind = space.add_mutually_exclusive_group()
    for flag, value in ("--ties", "ties"), ("--zero-one", "0-1"):
        summary = f"preferences with {value}" if value == "ties" else "0-1 preferences"
        kind.add_argument(
            flag,
            dest="preferences",
            action="store_const",
            const=value,
            default="strict",
            help=summary,
        )
    space.add_argument("--denominator", metavar="K", type=int, help="endowments in steps of 1/K")
    space.add_argument("--equal-division", action="store_true", help="everyone owns 1/N of each")
    space.add_argument("--exhaustive", action="store_true", help="every market, not random ones")
    space.add_argument("--markets", metavar="COUNT", type=int, help="stop after so many")
    space.add_argument("--seed", metavar="S", type=int, default=0, help="for the random markets")
    sweep = parser.add_argument_group("long sweeps")
    sweep.add_argument("--workers", metavar="N", type=int, help="start a local Dask cluster")
    sweep.add_argument("--scheduler", metavar="ADDRESS", help="join a Dask cluster")
    sweep.add_argument("--checkpoint", metavar="FILE", help="save progress here, and go on from it")
