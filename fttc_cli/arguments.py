"""The commands and their flags."""

import sys
from argparse import ArgumentParser, HelpFormatter, Namespace
from collections.abc import Sequence
from functools import partial
from typing import Any, NoReturn

from fttc_cli.flags import assignments, proofs, reading, replay, searches, seats, verify
from fttc_cli.flags.reading import MARKET_HELP, add_market_flags
from fttc_cli.flags.shared import add_output_flags, with_names
from fttc_exact.model.wording import printable


class _Parser(ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # Each flag makes a formatter, and asking for the terminal's width is slow to import.
        super().__init__(formatter_class=partial(HelpFormatter, width=80), **options)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {printable(message)}\nSee {self.prog} --help.\n")

    def format_help(self) -> str:
        self.formatter_class = HelpFormatter
        for action in self._actions:
            action.help = action.help and with_names(action.help)
        return super().format_help()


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
    words = sys.argv[1:] if argv is None else argv
    asked = next((word for word in words if word[:1] != "-"), None)

    def command(name: str, module: str, summary: str, market: bool = True) -> ArgumentParser:
        sub = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        sub.set_defaults(handler=(module, name))
        if name == asked:  # the others' shared flags would only slow the start
            add_output_flags(sub)
            if market:
                sub.add_argument("market", metavar="MARKET", help=MARKET_HELP)
                add_market_flags(sub)
        return sub

    for group in reading, seats, assignments, verify, replay, proofs, searches:
        group.add_commands(command)
        if words and words[0] in commands.choices:  # only the help needs the rest
            break
    args = parser.parse_args(argv)
    if args.version:
        from importlib.metadata import version

        print(f"fttc-exact {version('fttc-exact')}")
        parser.exit()
    if "handler" not in args:
        parser.exit(2, parser.format_help())
    return args
