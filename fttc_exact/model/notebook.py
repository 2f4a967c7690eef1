"""The tables that Jupyter shows for markets and assignments."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import islice

from fttc_exact.model.limits import Limit
from fttc_exact.model.preference import Bundle, Preference
from fttc_exact.model.wording import bundle_text, counted, ranking_text, short_amount

_MOST_ROWS = 30
_MOST_COLUMNS = 20


def market_html(
    preferences: Mapping[str, Preference],
    owns: Mapping[str, Bundle],
    limits: Sequence[Limit],
    priorities: Mapping[str, Preference],
) -> str:
    """Each agent's ranking and endowment, and any limits and priorities."""
    rows = [
        [agent, ranking_text(preference), bundle_text(owns[agent], preference)]
        for agent, preference in islice(preferences.items(), _MOST_ROWS)
    ]
    html = html_table(["agent", "prefers", "owns"], rows) + _rest(len(owns))
    if limits:
        rows = [[limit.name, str(limit)] for limit in limits[:_MOST_ROWS]]
        html += html_table(["limit", "says"], rows) + _rest(len(limits), "limit")
    if priorities:
        rows = [[house, ranking_text(p)] for house, p in islice(priorities.items(), _MOST_ROWS)]
        html += html_table(["house", "priority"], rows) + _rest(len(priorities), "house")
    return html


def amounts_html(houses: Sequence[str], held: Mapping[str, Bundle]) -> str:
    """The matrix, or each agent's bundle where the houses are many."""
    shown = list(islice(held.items(), _MOST_ROWS))
    if len(houses) > _MOST_COLUMNS:
        table = html_table(["agent", "gets"], ([agent, bundle_text(row)] for agent, row in shown))
    else:
        cells = ([agent, *(short_amount(row.get(h, 0)) for h in houses)] for agent, row in shown)
        table = html_table(["agent", *houses], cells)
    return table + _rest(len(held))


def html_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A table in which all text stays text; the classes keep MathJax away from dollar signs."""

    def line(tag: str, cells: Sequence[str]) -> str:
        style = "text-align: left; white-space: pre-wrap"
        return "".join(f'<{tag} style="{style}">{escape(cell)}</{tag}>' for cell in cells)

    body = "".join(f"<tr>{line('td', row)}</tr>" for row in rows)
    return (
        '<table class="tex2jax_ignore mathjax_ignore">'
        f"<thead><tr>{line('th', header)}</tr></thead><tbody>{body}</tbody></table>"
    )


def escape(text: str) -> str:
    """`html.escape`, whose module is too slow to load at every start."""
    import html

    return html.escape(text)


def _rest(rows: int, noun: str = "agent") -> str:
    return f"<p>and {counted(rows - _MOST_ROWS, f'more {noun}')}</p>" if rows > _MOST_ROWS else ""
