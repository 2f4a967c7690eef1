"""The content of the file that `-o` names, by its extension."""

from collections.abc import Mapping

from fttc_cli.outputs import TABLE_KINDS
from fttc_cli.views.rules import rule_sheets, with_rules
from fttc_cli.views.text import text_lines
from fttc_exact.errors import InputError, quoted
from fttc_exact.formats.table_writers import csv_bytes, xlsx_bytes
from fttc_exact.views.result import HasFiles, HasTables, Presentable, Rows
from fttc_exact.views.theorems import on_a_page


def file_content(result: Presentable, kind: str, full: bool = False) -> bytes:
    """The result as HTML, LaTeX, text, CSV, TSV, xlsx, or in a format of its own."""
    if isinstance(result, HasFiles) and (make := result.files().get(kind)):
        return make()
    if kind in (".html", ".htm"):
        from fttc_cli.views.page import html_page

        return html_page(on_a_page(result.outline())).encode()
    if kind == ".tex":
        from fttc_cli.views.latex import latex_document

        return latex_document(with_rules([*result.outline()]), full).encode()
    if kind in TABLE_KINDS and isinstance(result, HasTables):
        rules = rule_sheets(result.outline()) if kind == ".xlsx" else {}
        return table_content({**result.tables(), **rules}, kind)
    lines = text_lines(with_rules([*result.outline()]), full=True)
    if kind in TABLE_KINDS:
        return table_content({"answer": [[line] for line in lines if line]}, kind)
    if kind == ".txt":
        return "".join(line + "\n" for line in lines).encode()
    raise InputError(
        f"this answer has nothing to write as a {quoted(kind)} file, "
        "which takes only a proof that the axioms cannot all hold"
    )


def table_content(sheets: Mapping[str, Rows], kind: str) -> bytes:
    """A workbook of all the sheets, or the first as CSV or TSV."""
    if kind == ".xlsx":
        return xlsx_bytes(sheets)
    return csv_bytes(next(iter(sheets.values())), "\t" if kind == ".tsv" else ",")
