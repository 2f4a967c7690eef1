"""A theorem in the plainer blocks that a screen shows."""

from collections.abc import Iterable, Iterator
from textwrap import TextWrapper

from fttc_exact.views.blocks import (
    Block,
    Gallery,
    Grid,
    Lines,
    Paragraph,
    Section,
    Table,
    Text,
    Theorem,
)
from fttc_exact.views.markup import plain

_INDENT = "    "
_DEEPEST = 10


def on_a_page(blocks: Iterable[Block]) -> Iterator[Block]:
    """Each theorem with its short proof, and every step folded away."""
    for block in blocks:
        if isinstance(block, Theorem):
            yield from in_plain_blocks(block, full=False)
            if block.every_step:
                yield Section("Every step", _later(block))
        elif isinstance(block, Section):
            yield Section(block.summary, on_a_page(block.blocks))
        else:
            yield block


def in_plain_blocks(theorem: Theorem, full: bool, width: int | None = None) -> Iterator[Block]:
    """With a `width`, paragraphs are broken into lines."""
    proof = theorem.every_step if full and theorem.every_step else theorem.proof
    statement = Paragraph(f"Theorem. {theorem.statement}")
    for parts in theorem.setting, [statement], proof(), theorem.remarks:
        yield from _plain(parts, width)
        yield Text("")


def _later(theorem: Theorem) -> Iterator[Block]:
    yield from _plain(theorem.every_step() if theorem.every_step else (), None)


def _plain(parts: Iterable[Paragraph | Grid | Gallery], width: int | None) -> Iterator[Block]:
    for part in parts:
        if isinstance(part, Paragraph):
            text, indent = plain(part.text), _INDENT * min(part.depth, _DEEPEST)
            if width is None:
                yield Lines([indent + text]) if indent else Text(text)
                continue
            hanging = indent + "  " * (text[:1] in "(-")
            wrapper = TextWrapper(
                width, indent, hanging, break_long_words=False, break_on_hyphens=False
            )
            yield Lines(wrapper.wrap(text))
        elif isinstance(part, Grid):
            rows = [list(map(plain, row)) for row in part.rows]
            yield from (Text(""), Table(list(map(plain, part.header)), rows, whole=True), Text(""))
        else:
            yield from (Text(""), part.table)
