"""Blocks as a LaTeX document that plain pdflatex compiles."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from fttc_cli.views.tex_text import escape
from fttc_cli.views.tex_theorem import theorem_lines
from fttc_cli.views.text import text_lines
from fttc_exact.model.wording import bundle_text, short_amount
from fttc_exact.views.blocks import (
    Block,
    Graph,
    Heading,
    Lines,
    Matrix,
    Overview,
    Section,
    Table,
    Text,
    Theorem,
    Trace,
    Verdicts,
)

_PREAMBLE = r"""\documentclass{article}
\usepackage{amsmath,amsthm,longtable}
\addtolength{\textwidth}{4cm}\addtolength{\oddsidemargin}{-2cm}
\setlength{\parindent}{0pt}\setlength{\parskip}{1ex}\raggedright
\begin{document}"""
_FOR_A_THEOREM = r"""\documentclass{article}
\usepackage{amsmath,amsthm}
\begin{document}"""
_MOST_COLUMNS = 12
_MOST_ROWS = 25
_LINE_WIDTH = 95  # characters


def latex_document(blocks: Iterable[Block], full: bool = False) -> str:
    """A whole document. A theorem stands alone, with every step of its proof if `full`."""
    match blocks := list(blocks):
        case [Heading(), *rest] if (theorem := _only_theorem(rest)) is not None:
            notes = (block for block in rest if block is not theorem)
            lines = *theorem_lines(theorem, full), "", *_parts(notes)
            return "\n".join([_FOR_A_THEOREM, *lines, r"\end{document}", ""])
    return "\n".join([_PREAMBLE, *_parts(blocks), r"\end{document}", ""])


def _only_theorem(blocks: Sequence[Block]) -> Theorem | None:
    """The theorem, if there is just one, with nothing but notes beside it."""
    others = [block for block in blocks if not isinstance(block, Text | Graph)]
    return others[0] if len(others) == 1 and isinstance(others[0], Theorem) else None


def _parts(blocks: Iterable[Block]) -> Iterator[str]:
    for block in blocks:
        match block:
            case Heading(text):
                yield rf"\subsection*{{{escape(text)}}}"
            case Text(text):
                yield escape(text) + "\n"
            case Lines(lines):
                yield from _indented(lines)
            case Table(header, rows, _):
                yield from _table(header, rows)
            case Matrix():
                yield from _matrix(block)
            case Overview(title, _, _, Table() as seats, printed=True):
                yield from _parts([Heading(title), seats])
            case Verdicts():
                if block.caption and block.rows:
                    yield rf"\textbf{{{escape(block.caption)}}}\nopagebreak" + "\n"
                rows = [
                    ["", "", line] if k else [axiom, verdict, line]
                    for axiom, verdict, why in block.rows
                    for k, line in enumerate(why.lines)
                ]
                yield from _table(["axiom", "verdict", "why"], rows) if rows else ()
            case Trace():
                yield from _indented(list(text_lines([block], full=False)))
            case Theorem():
                yield from theorem_lines(block, full=False)
            case Section(summary, inner):
                yield rf"\subsubsection*{{{escape(summary)}}}"
                yield from _parts(inner)


def _indented(lines: Sequence[str]) -> Iterator[str]:
    for line in lines:
        depth = min(20, len(line) - len(line.lstrip()))
        yield rf"{{\small\parskip=0pt\leftskip={depth}ex {escape(line.strip())}\par}}"
    yield ""


def _table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    wide = [width for width in widths if width > 25]
    spare = max(0.3, 0.9 - (sum(widths) - sum(wide)) / _LINE_WIDTH)
    wraps = wide and sum(widths) > 0.8 * _LINE_WIDTH
    columns = (
        rf"p{{{spare / len(wide):.2f}\textwidth}}" if wraps and w in wide else "l" for w in widths
    )
    # A longtable can break across pages, but needs a second run to line up its header.
    long = wraps or len(rows) > _MOST_ROWS
    environment = "longtable" if long else "tabular"
    yield rf"\begin{{{environment}}}{{{''.join(columns)}}}"
    yield (
        r"\hline "
        + " & ".join(map(escape, header))
        + r" \\ \hline"
        + (r" \endhead" if long else "")
    )
    yield from (" & ".join(map(escape, row)) + r" \\" for row in rows)
    yield rf"\hline \end{{{environment}}}" + "\n"


def _matrix(block: Matrix) -> Iterator[str]:
    title, market, x = block
    yield rf"\textbf{{{escape(title)}}}\nopagebreak"
    wide = len(x.houses) > _MOST_COLUMNS or sum(len(house) + 2 for house in x.houses) > _LINE_WIDTH
    if (
        wide
        or len(x) > _MOST_ROWS
        or any(len(short_amount(a)) > 24 for row in x.rows() for a in row)
    ):
        rows = [
            [i, bundle_text(row, market.preferences[i], full=True)] for i, row in x.held.items()
        ]
        yield from _table(["agent", "bundle"], rows)
        return
    yield r"\[ \bordermatrix{"
    yield " & ".join(["", *(rf"\mbox{{{escape(house)}}}" for house in x.houses)]) + r" \cr"
    for agent, row in zip(x, x.rows(), strict=True):
        yield " & ".join([rf"\mbox{{{escape(agent)}}}", *map(_fraction, row)]) + r" \cr"
    yield r"} \]"


def _fraction(amount: Fraction) -> str:
    if amount.denominator == 1:
        return str(amount)
    return rf"\frac{{{amount.numerator}}}{{{amount.denominator}}}\vphantom{{\Big|}}"
