"""The flags that say how to read a market, and the command that shows how one was read."""

from argparse import Action, ArgumentParser, BooleanOptionalAction, Namespace

from fttc_cli.flags.shared import NewCommand
from fttc_exact.formats.options import KEEP, LAYOUTS, NUMBERS
from fttc_exact.model.endow import RULES

MARKET_HELP = "a market or a report (.json), a PrefLib file, or a table (.csv .tsv .xlsx)"


class _SeatsEach(Action):
    """Sets `endow` too, so that a command need look at nothing else."""

    def __call__(
        self, parser: ArgumentParser, args: Namespace, value: object, flag: str | None = None
    ) -> None:
        args.seats_each = value
        if args.endow == "equal":
            args.endow = "seat"


def add_commands(command: NewCommand) -> None:
    read = command(
        "read", "reading", "show how a file is understood; with --json, print its market"
    )
    read.add_argument("--save-plan", metavar="FILE", help="write how the table is read, for --plan")


def add_market_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("reading the market").add_argument
    add(
        "--endow",
        choices=RULES,
        default="equal",
        help="how unowned houses are shared (default equal); seat gives each agent one seat",
    )
    add("--supply", metavar="FILE", help="the units of each house (default 1)")
    add("--endowments", metavar="FILE", help="who owns what: a matrix, or a list of seats")
    add("--encoding", metavar="NAME", help="the code page of files not in Unicode")

    add = parser.add_argument_group("limits and priorities").add_argument
    add(
        "--limits",
        metavar="FILE",
        help="a table with a row for each limit, JSON, or a PrefLib .dat",
    )
    add(
        "--seats-each",
        metavar="K|COLUMN",
        action=_SeatsEach,
        help="so many different houses for each agent; implies --endow seat",
    )
    add("--minimum", metavar="N|COLUMN", help="the least that each house takes")
    add("--may-close", action="store_true", help="a house may take nobody in place of its minimum")
    add(
        "--only-listed",
        action="store_true",
        help="a house that an agent left out, or scored zero, is unacceptable to it",
    )
    add(
        "--priorities",
        metavar="FILE|COLUMN",
        help="how each house ranks the agents, or one column that ranks them for all",
    )
    add("--priorities-are", choices=NUMBERS, help="whether low or high numbers come first there")

    add = parser.add_argument_group(
        "reading a table, where it does not show by itself"
    ).add_argument
    add("--prefs", choices=LAYOUTS, help="the layout; long has a row for each agent and house")
    add("--agent-column", metavar="NAME", help='the column that names the agents; "" for none')
    add("--columns", metavar="A,B", action="append", help="the columns that hold preferences")
    add("--ignore", metavar="A,B", action="append", help="columns, or rows, that do not")
    add("--scale", metavar="WORDS", help='words in place of ranks, best first: "yes>maybe>no"')
    add("--never", metavar="WORD", action="append", help="marks a house as unacceptable")
    add("--filler", metavar="WORD", action="append", help="stands for no answer, as N/A does")
    add("--keep", choices=KEEP, help="which row counts where an agent has several")
    add("--transpose", action="store_true", help="agents are across, and houses down")
    add("--headings", action=BooleanOptionalAction, help="whether the first row is not an answer")
    add("--plan", metavar="FILE", help="read by this plan from fttc read, and guess nothing")
    add("--sheet", metavar="NAME", help="the sheet of preferences")
    add("--supply-column", metavar="NAME", help="the column of units in the supply table")
