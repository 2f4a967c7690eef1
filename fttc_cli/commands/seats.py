"""`fttc seats`: from a form to a verified list."""

from argparse import Namespace
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from checkers.best_lists.answer import SEATS_FORMAT, BestList
from checkers.best_lists.answer import seats as best_list
from checkers.verify import InvalidError, examine
from fttc_cli.commands.reading import load_form
from fttc_cli.console import Console
from fttc_cli.outputs import TABLE_KINDS, kind_of
from fttc_exact import Market
from fttc_exact.deadline import keeping_back
from fttc_exact.errors import located
from fttc_exact.formats import read_list
from fttc_exact.formats.json_text import read_json
from fttc_exact.formats.names import Names
from fttc_exact.model.seating import people
from fttc_exact.model.wording import listed
from fttc_exact.views.blocks import Block, Heading, Text
from fttc_exact.views.result import Json, Rows

_SHARE_OF_TIME_TO_RECHECK = 1 / 4
_NOT_VERIFIED = "Not verified: the time limit was reached. fttc verify rechecks a .json document."


class SeatsRun(NamedTuple):
    """A best list, between how the form was read and what the verifier made of it."""

    best: BestList
    account: Sequence[str]
    verified: str
    why: Mapping[str, Sequence[str]]
    full: bool

    def outline(self) -> Iterator[Block]:
        blocks = self.best.outline(self.full)
        yield next(blocks)
        yield from (Text(" ".join(self.account)), Text(""))
        yield from blocks
        yield from self.explained()
        yield from (Text(""), Text(self.verified))

    def explained(self) -> Iterator[Block]:
        for agent, sentences in self.why.items():
            yield Heading(
                f"Why {agent} got this (--goal {self.best.goal}, --seed {self.best.seed})"
            )
            yield from map(Text, sentences)

    def tables(self) -> Mapping[str, Rows]:
        return self.best.tables()

    def to_dict(self) -> Json:
        return self.best.to_dict() | ({"why": dict(self.why)} if self.why else {})


def seats(args: Namespace, console: Console) -> int:
    form = load_form(args)
    market, asked = form.market, _asked(args, form.market)
    with located("--why"):
        agents = [] if args.why is None else [Names(people(market), "agent").find(args.why)]
    if agents and "seed" not in asked:
        console.note("note: without the --seed of the published list, this explains a new draw")
    with (
        located(file=args.market),
        console.progress("seeking the best list"),
        keeping_back(_SHARE_OF_TIME_TO_RECHECK),
    ):
        best = best_list(market, time_limit=None, **asked)
    has_list = best.drawn is not None
    why = {agent: best.why(agent) for agent in agents if has_list}
    result = SeatsRun(best, form.account(), _NOT_VERIFIED, why, args.full)
    table = best.seat_table if has_list else None
    if not has_list and (args.seats or console.kind in TABLE_KINDS):
        console.note("note: there is no list, so none is written")
        args.output = None if console.kind in TABLE_KINDS else args.output
    console.keep(result, table, 0 if has_list else 1)
    try:
        with console.progress("rechecking"):
            rechecked = examine(best).rechecked
    except InvalidError as error:
        console.note(f"fttc: the verifier rejects this list, which is our fault: {error}")
        return 1
    result = result._replace(verified=f"Verified: the verifier rechecked that {listed(rechecked)}.")
    console.show(result.explained() if why else result.outline())
    console.finish(result, table)
    return 0 if has_list else 1


def _asked(args: Namespace, market: Market) -> dict[str, Any]:
    """The goal, the seed and the seats kept. A document of seats gives those that no flag does."""
    asked = {}
    if kind_of(args.market) == ".json":
        earlier = read_json(args.market, args.encoding)
        if earlier.get("format") == SEATS_FORMAT:
            draw = earlier.get("draw")
            asked = {key: earlier.get(key) for key in ("goal", "after")}
            asked["seed"] = draw.get("seed") if isinstance(draw, dict) else None
    asked |= {key: value for key in ("goal", "seed") if (value := getattr(args, key)) is not None}
    if args.after is not None:
        asked["after"] = read_list(args.after, market, args.encoding)
    return {key: value for key, value in asked.items() if value is not None}
