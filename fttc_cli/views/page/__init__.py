"""Blocks as one HTML file that needs no network. Jinja escapes every name."""

from collections.abc import Iterable

from jinja2 import Environment, PackageLoader, StrictUndefined

from fttc_cli.views.page.curves import step_curves, witness_table
from fttc_cli.views.page.graph import drawn_graph
from fttc_cli.views.page.heat_map import heat_map
from fttc_cli.views.page.overview import summary
from fttc_cli.views.page.trading_graph import trading_graphs
from fttc_cli.views.rules import with_rules
from fttc_exact.model.amounts import parse_number
from fttc_exact.model.wording import printable, short_amount
from fttc_exact.views.blocks import Block, Explanation, Heading

_LONGEST_AMOUNT = 13


def html_page(blocks: Iterable[Block]) -> str:
    """A whole page, titled by its first heading."""
    environment = Environment(
        loader=PackageLoader(__name__, "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    environment.globals |= {
        "kind": _kind,
        "drawn_graph": drawn_graph,
        "summary": summary,
        "reason": _reason,
        "short": _short,
        "heat_map": heat_map,
        "step_curves": step_curves,
        "witness_table": witness_table,
        "trading_graphs": trading_graphs,
    }
    environment.filters["kind"] = _kind
    first, *rest = blocks
    title, parts = (first.text, rest) if isinstance(first, Heading) else ("fttc", [first, *rest])
    return environment.get_template("page.html").render(title=title, blocks=with_rules(parts))


def _kind(block: Block) -> str:
    return type(block).__name__


def _reason(why: Explanation) -> str:
    """A table under a colon is left to the charts."""
    if not why.rows:
        return why.sentence
    return why.lines[0][:-1] if why.lines[0].endswith(":") else " ".join(why.lines)


def _short(cell: str) -> str:
    """A long exact amount, rounded to fit in a list."""
    return cell if len(cell) <= _LONGEST_AMOUNT else short_amount(parse_number(cell), 0)
