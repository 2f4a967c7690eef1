"""Blocks as lines for a terminal. Control characters in names are spelled out."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from fttc_exact.mechanisms.rounds import Round
from fttc_exact.model.wording import bundle_text, counted, listed, printable, short_amount
from fttc_exact.views.blocks import (
    Block,
    Heading,
    Lines,
    Matrix,
    Overview,
    Paragraph,
    Section,
    Table,
    Text,
    Theorem,
    Trace,
    Verdicts,
)

_MOST_ROWS = 40
_ROWS_WHEN_CUT = 10
_MOST_COLUMNS = 16
_WIDEST = 100
_MOST_LINES = 150
_MOST_LINES_UNCUT = 400
_NARROWEST_COLUMN = 9
_MOST_FITTED_ROWS = 2000


def text_lines(blocks: Iterable[Block], full: bool, width: int | None = None) -> Iterator[str]:
    """With `full`, nothing is left out; otherwise long blocks are cut to a summary.

    Tables are fitted to a terminal's `width`. Without one, each row is one line.
    """
    previous = None
    for line in _lines(blocks, full, width):
        if line or previous != "":
            yield line
        previous = line


def _lines(blocks: Iterable[Block], full: bool, width: int | None) -> Iterator[str]:
    for number, block in enumerate(blocks):
        match block:
            case Heading(text):
                lines: Iterable[str] = ["", text, ""] if number else [text, ""]
            case Text(text):
                lines = [text]
            case Lines(all_lines):
                lines = _cut_lines(all_lines, full or len(all_lines) <= _MOST_LINES_UNCUT)
            case Table(header, rows, whole):
                shown = rows if full or whole or len(rows) <= _MOST_ROWS else rows[:_ROWS_WHEN_CUT]
                lines = [*_aligned([header, *shown], width), *_rest(len(rows) - len(shown), "row")]
            case Matrix():
                lines = [*_matrix(block, full, width), ""]
            case Overview(title, _, _, Table() as seats, printed=True):
                lines = _lines([Text(""), Heading(title), seats, Text("")], full, width)
            case Verdicts():
                lines = _verdicts(block)
            case Trace(_, rounds, complete):
                told = (line for k, each in enumerate(rounds, 1) for line in round_lines(k, each))
                lines = [
                    *_cut_lines(list(told), full),
                    *["The trace stops here."] * (not complete),
                ]
            case Theorem():
                lines = _theorem(block, full, width)
            case Section(summary, inner):
                lines = _lines([Text(""), Heading(summary), *inner], full, width) if full else []
            case _:
                lines = []
        yield from (printable(line).rstrip() for line in lines)


def _theorem(theorem: Theorem, full: bool, width: int | None) -> Iterator[str]:
    """Only the proof is ever cut."""
    from fttc_exact.views.theorems import plain_blocks

    proof = theorem.every_step if full and theorem.every_step else theorem.proof
    for parts in (
        theorem.setting,
        [Paragraph(f"Theorem. {theorem.statement}")],
        proof(),
        theorem.remarks,
    ):
        lines = list(_lines(plain_blocks(parts, min(width or _WIDEST, _WIDEST)), full, width))
        yield from (*_cut_lines(lines, full or len(lines) <= _MOST_LINES_UNCUT), "")


def round_lines(number: int, recorded: Round) -> Iterator[str]:
    """One round of a trace, in words."""
    yield f"Round {number}" if recorded.cycles else "At the end"
    if retired := recorded.retired:
        yield f"  {listed(retired)} {'retires' if len(retired) == 1 else 'retire'}"
    for amount, offers in recorded.cycles:
        trades = [f"agent {agent} gives {gives} for {gets}" for agent, gives, gets in offers]
        yield f"  trade {short_amount(amount)}: {listed(trades)}"


def _matrix(block: Matrix, full: bool, width: int | None) -> Iterator[str]:
    _, market, x = block
    count = len(x) if full or len(x) <= _MOST_ROWS else _ROWS_WHEN_CUT
    shown, rows = list(islice(x.held.items(), count)), []
    if len(x.houses) <= _MOST_COLUMNS:
        rows = [["", *x.houses]]
        rows += [[agent, *(short_amount(row.get(h, 0)) for h in x.houses)] for agent, row in shown]
    if not rows or max(map(len, _aligned(rows))) > min(_WIDEST, width or _WIDEST):
        rows = [["agent", "gets"]]
        rows += [[agent, bundle_text(row, market.preferences[agent], full)] for agent, row in shown]
    yield from _aligned(rows, width)
    yield from _rest(len(x) - count, "agent")


def _verdicts(block: Verdicts) -> Iterator[str]:
    width = max(block.width, 10, *(len(row.axiom) for row in block.rows)) + 2
    if block.caption and block.rows:
        yield f"{block.caption}:"
    for axiom, verdict, why in block.rows:
        headline, *details = why.lines
        yield f"{axiom:{width}}{verdict:8}{headline}"
        yield from (" " * (width + 8) + line for line in details)


def _aligned(rows: Sequence[Sequence[str]], width: int | None = None) -> list[str]:
    safe = [list(map(printable, row)) for row in rows]
    widths = [min(_WIDEST, max(map(len, column))) for column in zip(*safe, strict=True)]
    lines = ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in safe]
    # Loading rich takes longer than a small run, so a plain table that fits goes without it.
    if width is None or all(line.isascii() and len(line) <= width for line in lines):
        return lines
    if len(widths) * _NARROWEST_COLUMN > width or len(rows) > _MOST_FITTED_ROWS:
        return lines
    from fttc_cli.views.terminal import fitted

    return fitted(safe, width)


def _cut_lines(lines: Sequence[str], full: bool) -> list[str]:
    shown = lines if full else lines[:_MOST_LINES]
    return [*shown, *_rest(len(lines) - len(shown), "line")]


def _rest(left_out: int, noun: str) -> list[str]:
    return (
        [f"  ... and {counted(left_out, f'more {noun}')} (--full, or -o FILE)"] if left_out else []
    )
