"""The answer of a research function: typed attributes, and the dict that is its JSON form."""

import sys
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import fields
from typing import Any, ClassVar, Protocol, runtime_checkable

from fttc_exact.model.notebook import amounts_html, escape, html_table
from fttc_exact.views.blocks import (
    Block,
    Heading,
    Lines,
    Matrix,
    Section,
    Table,
    Text,
    Verdicts,
)

Json = dict[str, Any]
Rows = Iterable[Sequence[str]]


class Presentable(Protocol):
    """What every view is made from."""

    def outline(self) -> Iterator[Block]:
        """The blocks that present it, the most important first."""

    def to_dict(self) -> Json:
        """The JSON form."""


@runtime_checkable
class HasTables(Protocol):
    """A result with more to put in a spreadsheet than its text."""

    def tables(self) -> Mapping[str, Rows]:
        """Each sheet's rows, header first. CSV holds the first sheet."""


@runtime_checkable
class HasFiles(Protocol):
    """A result that can be written in a format of its own."""

    def files(self) -> Mapping[str, Callable[[], bytes]]:
        """What makes the content, by extension, such as ".v"."""


class Result(Json):
    """Subclasses are dataclasses with `frozen=True, eq=False, repr=False`."""

    __dataclass_fields__: ClassVar[dict[str, Any]]

    def __post_init__(self) -> None:
        self.update(self._document())

    def _document(self) -> Json:
        """The JSON form, made from the attributes."""
        raise NotImplementedError

    def outline(self) -> Iterator[Block]:
        """The blocks that present it, the most important first."""
        raise NotImplementedError

    def to_dict(self) -> Json:
        """The JSON form as a plain dict."""
        return dict(self)

    def __bool__(self) -> bool:
        caller = sys._getframe(1).f_globals.get("__name__", "").partition(".")[0]
        if caller not in sys.stdlib_module_names:  # json, say, asks whether a dict is empty
            warnings.warn(
                f"bool() of this {type(self).__name__} is always true, and says nothing about the "
                f"answer. Look at .{fields(self)[0].name}.",
                stacklevel=2,
            )
        return True

    def _repr_html_(self) -> str:
        return notebook_html(self.outline())


def notebook_html(blocks: Iterable[Block]) -> str:
    """Blocks as Jupyter shows them, without figures. The classes keep MathJax off users' text."""
    from fttc_exact.views.theorems import on_a_page

    return (
        f'<div class="tex2jax_ignore mathjax_ignore">{"".join(map(_html, on_a_page(blocks)))}</div>'
    )


def _html(block: Block) -> str:
    match block:
        case Heading(text):
            return f"<h4>{escape(text)}</h4>"
        case Text(text):
            return f"<p>{escape(text)}</p>" if text else ""
        case Lines(lines):
            return "<pre>" + escape("\n".join(lines)) + "</pre>"
        case Table(header, rows, _):
            return html_table(header, rows)
        case Matrix():
            return amounts_html(block.assignment.houses, block.assignment.held)
        case Verdicts():
            told = ([axiom, verdict, "\n".join(why.lines)] for axiom, verdict, why in block.rows)
            return html_table(["axiom", "verdict", "why"], told)
        case Section(summary, inner):
            return f"<details><summary>{escape(summary)}</summary>{notebook_html(inner)}</details>"
    return ""
