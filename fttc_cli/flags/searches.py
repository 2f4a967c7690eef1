"""The flags of manipulate and search."""

from argparse import ArgumentParser

from fttc_cli.flags.shared import MECHANISM_HELP, NewCommand, add_axiom_flags

_DOMAIN_HELP = 'only these rankings: your own rules.py:allowed, or a list such as "a>b>c; b>a>c"'


def add_commands(command: NewCommand) -> None:
    manipulate = command("manipulate", "searches", "seek a profitable misreport")
    manipulate.add_argument("--mechanism", metavar="M", default="fttc", help=MECHANISM_HELP)
    manipulate.add_argument(
        "--strong", action="store_true", help="count any outcome that the truth does not dominate"
    )
    manipulate.add_argument(
        "--reports",
        choices=("ties", "strict", "0-1", "single-peaked"),
        default="ties",
        help="which reports to try",
    )
    manipulate.add_argument("--domain", metavar="D", help=_DOMAIN_HELP)
    manipulate.add_argument(
        "--axioms",
        metavar="A,B",
        help="try these in place of weak-sp: $of_mechanisms, or your own rules.py:name",
    )

    search = command("search", "searches", "seek a small market where an axiom fails", False)
    add_search_flags(search)
    add_axiom_flags(search)


def add_search_flags(parser: ArgumentParser) -> None:
    parser.add_argument("--mechanism", metavar="M", default="fttc", help=MECHANISM_HELP)
    space = parser.add_argument_group("the markets")
    space.add_argument("--agents", metavar="N", type=int, default=4, help="how many (default 4)")
    space.add_argument("--houses", metavar="M", type=int, help="how many (default N)")
    kind = space.add_mutually_exclusive_group()
    for flag, value, summary in (
        ("--ties", "ties", "preferences with ties"),
        ("--zero-one", "0-1", "0-1 preferences"),
        ("--single-peaked", "single-peaked", "single-peaked on the order of the houses"),
    ):
        kind.add_argument(
            flag,
            dest="preferences",
            action="store_const",
            const=value,
            default="strict",
            help=summary,
        )
    space.add_argument("--domain", metavar="D", help=_DOMAIN_HELP)
    space.add_argument(
        "--outside-option", action="store_true", help="agents rank only the houses that they accept"
    )
    space.add_argument("--sparse", action="store_true", help="each likes 1 to 3 popular houses")
    space.add_argument("--denominator", metavar="K", type=int, help="endowments in steps of 1/K")
    space.add_argument("--equal-division", action="store_true", help="everyone owns 1/N of each")
    space.add_argument("--exhaustive", action="store_true", help="every market, not random ones")
    space.add_argument("--markets", metavar="COUNT", type=int, help="stop after so many")
    space.add_argument("--seed", metavar="S", type=int, default=0, help="for the random markets")
    sweep = parser.add_argument_group("long sweeps")
    sweep.add_argument("--workers", metavar="N", type=int, help="share the work among N processes")
    sweep.add_argument("--scheduler", metavar="ADDRESS", help="join a Dask cluster")
    sweep.add_argument("--checkpoint", metavar="FILE", help="save progress here, and go on from it")
