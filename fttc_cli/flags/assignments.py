"""The flags of run, check, compare and lottery."""

from argparse import ArgumentParser

from fttc_cli.flags.shared import MECHANISM_HELP, NewCommand, add_axiom_flags


def add_commands(command: NewCommand) -> None:
    run = command("run", "assignments", "compute an assignment and check it")
    run.add_argument("--mechanism", metavar="M", default="fttc", help=MECHANISM_HELP)
    run.add_argument("--trace", action="store_true", help="record each round of FTTC")

    check = command("check", "assignments", "check anybody's assignment")
    check.add_argument(
        "assignment", metavar="ASSIGNMENT", help="a report, JSON, a table, or a list of seats"
    )
    add_snap_flags(check)

    compare = command("compare", "assignments", "run every mechanism side by side")
    compare.add_argument("--mechanism", metavar="M,M", help="only these mechanisms")

    lottery = command("lottery", "assignments", "turn an assignment into a lottery")
    lottery.add_argument(
        "assignment", metavar="ASSIGNMENT", nargs="?", help="if MARKET is no report"
    )
    add_snap_flags(lottery)

    for sub in run, check, compare:
        add_axiom_flags(sub)
        sub.add_argument(
            "--solver",
            choices=("auto", "pulp"),
            default="auto",
            help="pulp decides efficiency and the cores by a linear program, with no fast path",
        )
    for sub in run, compare:
        sub.add_argument(
            "--shuffle",
            metavar="SEED",
            type=int,
            help="break ties by a random order of the agents, not by the order of the rows",
        )
    for sub in run, lottery:
        sub.add_argument("--draw", action="store_true", help="draw whole seats with these chances")
        sub.add_argument("--seed", metavar="S", type=int, help="makes the draw repeatable")
    for sub in run, check, lottery:
        sub.add_argument(
            "--seats", metavar="FILE", help="also write who gets what, as .csv .tsv or .xlsx"
        )


def add_snap_flags(parser: ArgumentParser) -> None:
    parser.add_argument("--snap", action="store_true", help="make rounded amounts exact")
    parser.add_argument(
        "--precision",
        metavar="P",
        help="how far --snap may move an amount (default: by its digits)",
    )
