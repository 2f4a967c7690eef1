"""A theorem in the plainer blocks that a screen shows."""

from collections.abc import Iterable, Iterator
from textwrap import TextWrapper

from fttc_exact.views.blocks import (
    Block,
    Gallery,
    Grid,
    Heading,
    Lines,
    Paragraph,
    Section,
    Table,
    Text,
    Theorem,
)
from fttc_exact.views.markup import ON_A_PAGE, SIGNS, plain

_INDENT = "    "
_DEEPEST = 10


def on_a_page(blocks: Iterable[Block]) -> Iterator[Block]:
    """Each theorem with its short proof, and every step folded away."""
    for block in blocks:
        if isinstance(block, Theorem):
            yield from plain_blocks(block.setting)
            yield from (Heading("Theorem"), *plain_blocks([Paragraph(block.statement)]))
            yield from (Heading("Proof"), *plain_blocks(block.proof()))
            yield from plain_blocks(block.remarks)
            if block.every_step:
                yield Section("Every step", plain_blocks(block.every_step()))
        elif isinstance(block, Section):
            yield Section(block.summary, on_a_page(block.blocks))
        else:
            yield block


def plain_blocks(
    parts: Iterable[Paragraph | Grid | Gallery], width: int | None = None
) -> Iterator[Block]:
    """With a `width` they are for a terminal: broken into lines, and with plain signs."""
    signs = ON_A_PAGE if width is None else SIGNS
    for part in parts:
        if isinstance(part, Gallery):
            yield from (Text(""), part.table, Text(""))
        elif isinstance(part, Grid):
            header, *rows = (
                [plain(cell, signs) for cell in row] for row in (part.header, *part.rows)
            )
            yield from (Text(""), Table(header, rows, whole=True), Text(""))
        else:
            text, indent = plain(part.text, signs), _INDENT * min(part.depth, _DEEPEST)
            if width is None:
                yield Lines([indent + text]) if indent else Text(text)
                continue
            hanging = indent + "  " * (text[:1] in "(-")
            lines = TextWrapper(
                width, indent, hanging, break_long_words=False, break_on_hyphens=False
            )
            yield Lines(lines.wrap(text))
