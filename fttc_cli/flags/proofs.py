"""The flags of exists and prove."""

from fttc_cli.flags.reading import MARKET_HELP, add_market_flags
from fttc_cli.flags.shared import NewCommand, add_axiom_flags

DOMAIN_HELP = 'the rankings allowed: rules.py:function, or a list such as "a>b>c; b>a>c"'
_DOMAINS = (
    ("--ties", "ties", "preferences with ties"),
    ("--zero-one", "0-1", "0-1 preferences"),
    ("--single-peaked", "single-peaked", "single-peaked on the order of the houses"),
)


def add_commands(command: NewCommand) -> None:
    exists = command("exists", "proofs", "is there an assignment with these axioms?")

    prove = command("prove", "proofs", "has any mechanism these axioms?", False)
    prove.add_argument("market", metavar="MARKET", nargs="?", help=MARKET_HELP)
    prove.add_argument("--characterize", metavar="M", help="is M the only mechanism that has them?")
    prove.add_argument(
        "--try", metavar="M", dest="try_", action="append", help="a mechanism to try as the example"
    )
    prove.add_argument("--maximize", metavar="NAME", help="find a parameter's greatest value")
    prove.add_argument("--minimize", metavar="NAME", help="find a parameter's least value")
    prove.add_argument(
        "--every-size", action="store_true", help="prove it for every greater number of agents too"
    )
    prove.add_argument(
        "--independence",
        action="store_true",
        help="for each axiom, a mechanism with all the others",
    )
    profiles = prove.add_argument_group("the profiles (strict, unless MARKET has ties)")
    profiles.add_argument("--agents", metavar="N", type=int, help="equal division, and no MARKET")
    profiles.add_argument("--houses", metavar="M", type=int, help="with --agents (default N)")
    kind = profiles.add_mutually_exclusive_group()
    for flag, value, summary in _DOMAINS:
        kind.add_argument(flag, dest="preferences", action="store_const", const=value, help=summary)
    profiles.add_argument("--domain", metavar="D", help=DOMAIN_HELP)
    profiles.add_argument(
        "--outside-option", action="store_true", help="agents rank only the houses that they accept"
    )
    profiles.add_argument(
        "--rings", metavar="K", type=int, help="go at most K steps from the start"
    )
    long_runs = prove.add_argument_group("long runs")
    long_runs.add_argument("--workers", metavar="N", type=int, help="processes on this machine")
    long_runs.add_argument("--scheduler", metavar="ADDRESS", help="join a Dask cluster")
    long_runs.add_argument("--checkpoint", metavar="FILE", help="save progress, and go on from it")
    add_market_flags(prove)

    for sub in exists, prove:
        add_axiom_flags(sub)
        sub.set_defaults(own_kinds=(".v",))
