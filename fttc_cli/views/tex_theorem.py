"""A theorem in amsthm, which can be pasted into a paper that loads only amsmath and amsthm."""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby

from fttc_cli.views.tex_text import escape
from fttc_exact.model.endow import NOTHING
from fttc_exact.views.blocks import Gallery, Grid, Paragraph, Theorem
from fttc_exact.views.markup import Mark, plain, spans

BEGIN, END = "% ---- paste from here ----", "% ---- to here ----"
# Two theorems may go into one paper, which may have its own environment for them.
_DEFINITIONS = r"""\makeatletter
\@ifundefined{theorem}{\newtheorem{theorem}{Theorem}}{}
\providecommand{\provedclaim}[2]{\def\@currentlabel{#1}\label{#2}\textbf{(#1)}}
\makeatother"""
_SPACING = r"\begingroup\setlength{\emergencystretch}{3em}\setlength{\parskip}{1.5pt}"
_SIGNS = {
    "prefers": r"\succ ",
    "ties": r"\sim ",
    "at least": r"{\geq}\,",
    "at most": r"{\leq}\,",
    "to": r"\text{ to }",
    "times": r"\cdot ",
    "<=": r"\leq ",
    ">=": r"\geq ",
    "of": "",
    "weight": r"{\times}",
    "{": r"\{",
    "}": r"\}",
    ",": r",\penalty500 ",
    "unknown": r"\cdot ",
    ":": r"\colon ",
}
_MATHS = Mark.NUMBER, Mark.HOUSE, Mark.SIGN, Mark.INDEX
_DEEPEST = 8
_ROWS_ON_A_PAGE = 35
_WIDEST_GRID = 88  # characters, at which a grid in the usual type fills the standard class's line


def theorem_lines(theorem: Theorem, full: bool) -> Iterator[str]:
    """From the first marked line to the second."""
    proof = theorem.every_step if full and theorem.every_step else theorem.proof
    yield from (BEGIN, _DEFINITIONS, _SPACING, "")
    yield from _parts(theorem.setting, theorem.key)
    yield rf"\begin{{theorem}}\label{{theorem:{theorem.key}}}"
    yield from (_text(theorem.statement, theorem.key), r"\end{theorem}", "", r"\begin{proof}")
    *body, last = _parts(proof(), theorem.key)
    yield from (*body, last.rstrip("\n"), r"\end{proof}", "")
    yield from _parts(theorem.remarks, theorem.key)
    yield from (r"\endgroup", END)


def _parts(parts: Iterable[Paragraph | Grid | Gallery], key: str) -> Iterator[str]:
    for number, part in enumerate(parts):
        if isinstance(part, Grid):
            for start in range(0, len(part.rows), _ROWS_ON_A_PAGE):
                piece = _grid(part._replace(rows=part.rows[start : start + _ROWS_ON_A_PAGE]))
                yield rf"\medbreak\centerline{{{piece}}}\nobreak\smallskip" + "\n"
        elif isinstance(part, Gallery):
            yield r"\begin{center}\footnotesize\setlength{\lineskip}{1em}"
            yield from (_grid(grid) + r"\hspace{1.5em}" for grid in part.grids)
            yield r"\end{center}" + "\n"
        elif part.depth:
            margin = rf"\advance\leftskip by {min(part.depth, _DEEPEST)}em"
            text = re.sub(
                r"^\{-\} ", r"\\hangindent=1em\\makebox[1em][l]{--}", _text(part.text, key)
            )
            yield rf"{{{margin}\noindent {text}\par}}" + "\n"
        else:
            yield r"\noindent " * bool(number) + _text(part.text, key) + "\n"


def _grid(grid: Grid) -> str:
    columns = zip(grid.header, *grid.rows, strict=True)
    width = sum(max(len(plain(cell)) for cell in column) + 2 for column in columns)
    amounts = len(grid.header) - grid.labels
    heading = (
        rf"\multicolumn{{{grid.labels}}}{{@{{}}l{'|' * bool(amounts)}}}{{{_text(grid.header[0])}}}"
    )
    header = " & ".join([heading, *map(_text, grid.header[grid.labels :])])
    rows = (" & ".join(_text(cell, slashed=True) for cell in row) + r" \\" for row in grid.rows)
    size = r"\scriptsize" if width > _WIDEST_GRID else ""
    shape = "@{}" + "l" * grid.labels + ("|" + "c" * amounts) * bool(amounts) + "@{}"
    return "\n".join(
        [
            rf"{{{size}\setlength{{\tabcolsep}}{{4pt}}\begin{{tabular}}[t]{{{shape}}}",
            header + r" \\ \hline \rule{0pt}{2.4ex}%",
            *rows,
            r"\end{tabular}}",
        ]
    )


def _text(text: str, key: str = "", slashed: bool = False) -> str:
    parts = []
    for is_maths, run in groupby(spans(text), key=lambda span: span[0] in _MATHS):
        if is_maths:
            parts.append(f"${''.join(_maths(*span, slashed) for span in run)}$")
        else:
            parts += (_words(*span, key) for span in run)
    return "".join(parts)


def _words(mark: Mark, content: str, key: str) -> str:
    if mark is Mark.LABEL:
        return rf"\provedclaim{{{content}}}{{claim:{key}:{content}}}"
    if mark is Mark.CITATION:
        return rf"\eqref{{claim:{key}:{content}}}"
    # `escape` cuts long text short, which a proof cannot afford.
    text = re.sub(
        r"\b([Aa]gents?|[Pp]rofile) (?=\d)", r"\1~", " ".join(map(escape, content.split(" ")))
    )
    text = re.sub(r"(?<=\w)\{([-'])\}(?=\w)", r"\1", text)
    return {Mark.TERM: rf"\emph{{{text}}}", Mark.TITLE: rf"\textbf{{{text}}}"}.get(mark, text)


def _maths(mark: Mark, content: str, slashed: bool) -> str:
    if mark is Mark.SIGN:
        return _SIGNS.get(content, content)
    if mark is Mark.INDEX:
        return rf"^{{\mathrm{{{content}}}}}"
    if mark is Mark.NUMBER or (content.isascii() and content.isdigit()):
        if not (match := re.fullmatch(r"(-?)(\d+)(?:/(\d+))?", content)):
            return rf"\text{{{escape(content)}}}"
        minus, above, below = match.groups()
        return rf"{minus}\tfrac{{{above}}}{{{below}}}" if below and not slashed else content
    if content == NOTHING:
        return r"\emptyset "
    if match := re.fullmatch(r"([a-zA-Z])([0-9]*)", content):
        return f"{match[1]}_{{{match[2]}}}" if match[2] else match[1]
    return rf"\,\textit{{{escape(content)}}}"
