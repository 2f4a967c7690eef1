"""The flags that several commands have."""

from argparse import ArgumentParser
from typing import Protocol

from checkers.axioms import DEFAULT_AXIOMS
from fttc_exact.deadline import DEFAULT_SECONDS

MECHANISM_HELP = "$mechanisms, or your own module:function (default fttc)"


class NewCommand(Protocol):
    """Adds the command `name`, which the function of that name in `commands/module.py` serves."""

    def __call__(
        self, name: str, module: str, summary: str, market: bool = True
    ) -> ArgumentParser: ...


def with_names(help_text: str) -> str:
    """Fills in the lists of names, which only the help needs the registries loaded for."""
    from string import Template

    from checkers.axioms import AXIOMS, OF_ASSIGNMENTS
    from checkers.mechanisms import MECHANISMS

    return Template(help_text).safe_substitute(
        mechanisms=", ".join(MECHANISMS),
        of_assignments=", ".join(OF_ASSIGNMENTS),
        of_mechanisms=", ".join(name for name in AXIOMS if name not in OF_ASSIGNMENTS),
    )


def add_output_flags(parser: ArgumentParser) -> None:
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
        help=f"for the whole command (default {DEFAULT_SECONDS.seconds}; inf for none)",
    )


def add_axiom_flags(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--axioms",
        metavar="A,B",
        default=",".join(DEFAULT_AXIOMS),
        help="all, none, your own rules.py:name, or any of $of_assignments; for prove and search "
        "also $of_mechanisms "
        "(default: ir,efficiency,core, and feasible where there are limits)",
    )
    parser.add_argument("--whole", action="store_true", help="only whole houses may change hands")
