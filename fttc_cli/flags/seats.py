"""The flags of `fttc seats`."""

from fttc_cli.flags.shared import NewCommand


def add_commands(command: NewCommand) -> None:
    seats = command("seats", "seats", "give the best list of seats for a form, with a proof")
    seats.set_defaults(endow="seat")
    seats.add_argument(
        "--goal",
        choices=("total", "worst", "first"),
        help="the least sum of choices (default), the fewest bad choices, or the most first ones",
    )
    seats.add_argument("--seed", metavar="S", type=int, help="makes the draw repeatable")
    seats.add_argument(
        "--after", metavar="LIST", help="those on this published list keep their seats"
    )
    seats.add_argument("--why", metavar="AGENT", help="say why this agent got its seat")
    seats.add_argument("--seats", metavar="FILE", help="also write the list, as .csv .tsv or .xlsx")
