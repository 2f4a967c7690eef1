"""The flags of verify."""

from fttc_cli.flags.reading import add_market_flags
from fttc_cli.flags.shared import NewCommand


def add_commands(command: NewCommand) -> None:
    summary = "recheck a JSON file, and say what it proves and what it only asserts"
    verify = command("verify", "verify", summary, False)
    verify.add_argument(
        "report", metavar="REPORT", help="any JSON that fttc printed; -o typesets a proof"
    )
    verify.add_argument("--market", metavar="FILE", help="require that it is about this market")
    add_market_flags(verify)
    verify.set_defaults(own_kinds=(".v",))
