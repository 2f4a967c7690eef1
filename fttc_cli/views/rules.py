"""The limits and the priorities of the market that a file is about, as further blocks."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import starmap

from fttc_exact.model.limits import Limit
from fttc_exact.model.market import Market
from fttc_exact.model.wording import listed, ranking_text, short_amount
from fttc_exact.views.blocks import Block, Heading, Matrix, Overview, Section, Table, Verdicts
from fttc_exact.views.result import Rows

_LIMIT_HEADER = "limit", "agents", "houses", "amount"
_MOST_LIMITS = 2000
_LONGEST_RANKING = 300


def with_rules(blocks: Sequence[Block]) -> list[Block]:
    """The rules follow the first overview, and say how its assignment meets them. Or they end."""
    for place, block in enumerate(blocks, start=1):
        if isinstance(block, Overview):
            return [*blocks[:place], *_rules(block.market, block), *blocks[place:]]
    market = _market_in(blocks := list(map(_unfolded, blocks)))
    return [*blocks, *(_rules(market, None) if market else ())]


def rule_sheets(blocks: Iterable[Block]) -> dict[str, Rows]:
    """The same as sheets of a workbook."""
    market = _market_in(blocks)
    sheets: dict[str, Rows] = {}
    if market and market.limits:
        sheets["limits"] = [_LIMIT_HEADER, *starmap(_limit_row, enumerate(market.limits))]
    if market and market.priorities:
        sheets["priorities"] = _priority_table(market).with_header()
    return sheets


def _unfolded(block: Block) -> Block:
    """A section's blocks may come only once."""
    return block._replace(blocks=list(block.blocks)) if isinstance(block, Section) else block


def _market_in(blocks: Iterable[Block]) -> Market | None:
    """It reads no further than it must, since later blocks can be long to make."""
    for block in blocks:
        for each in block.blocks if isinstance(block, Section) else [block]:
            if isinstance(each, Matrix | Overview | Verdicts):
                return each.market
    return None


def _rules(market: Market, overview: Overview | None) -> Iterator[Block]:
    if market.limits:
        header = list(_LIMIT_HEADER)
        rows = [_limit_row(k, limit) for k, limit in enumerate(market.limits[:_MOST_LIMITS])]
        if overview:
            header.append("in the list above" if overview.printed else "above")
            broken = defaultdict(list)
            for bound, total in market.possible.broken(overview.assignment):
                part = " in ".join(filter(None, [bound.agent, bound.house])) or "it"
                broken[bound.limit].append(f"{part} has {short_amount(total, longest=9)}")
            for k, row in enumerate(rows):
                row.append(f"✗ broken: {listed(broken[k])}" if k in broken else "✓ met")
        shown = f" (the first {len(rows):,})" * (len(rows) < len(market.limits))
        yield from (Heading(f"Limits{shown}"), Table(header, rows))
    if market.priorities:
        yield Section("Priorities", [_priority_table(market)])


def _priority_table(market: Market) -> Table:
    alike = defaultdict(list)
    for house, ranking in market.priorities.items():
        alike[ranking].append(house)
    rows = [[listed(some), ranking_text(p, _LONGEST_RANKING)] for p, some in alike.items()]
    return Table(["house", "agents, highest first"], rows)


def _limit_row(place: int, limit: Limit) -> list[str]:
    def side(kind: str, names: Sequence[str] | None) -> str:
        if names is None:
            return "each" if kind in limit.per else "all together"
        return "each of " * (kind in limit.per and len(names) > 1) + listed(names)

    amount = str(limit._replace(agents=None, houses=None, per=())).removeprefix("all: ")
    name = limit.name or f"limit {place + 1}"
    return [name, side("agent", limit.agents), side("house", limit.houses), amount]
