"""The content of the file that `-o` names, by its extension."""

from collections.abc import Iterator

from checkers import Report
from checkers.explain import explain
from fttc_cli.views.outline import Document, comparison_table, outline
from fttc_cli.views.text import text_lines
from fttc_exact.formats.table_writers import Table, amount_rows, csv_bytes, rank_rows, xlsx_bytes


def file_content(document: Document, kind: str) -> bytes:
    """The document as HTML, LaTeX, text, CSV, TSV or xlsx."""
    if kind in (".html", ".htm"):
        from fttc_cli.views.page import html_page

        return html_page(outline(document)).encode()
    if kind == ".tex":
        from fttc_cli.views.latex import latex_document

        return latex_document(outline(document)).encode()
    if kind == ".txt":
        return "".join(line + "\n" for line in text_lines(outline(document), full=True)).encode()
    sheets = dict(_sheets(document))
    if kind == ".xlsx":
        return xlsx_bytes(sheets)
    return csv_bytes(next(iter(sheets.values())), "\t" if kind == ".tsv" else ",")


def _sheets(document: Document) -> Iterator[tuple[str, Table]]:
    """The document's tables, the main one first."""
    if "lottery" in document:
        outcomes = [document["draw"]] if "draw" in document else document["lottery"]
        rows = [
            [str(number), outcome["probability"], agent, house, units]
            for number, outcome in enumerate(outcomes, start=1)
            for agent, row in outcome["assignment"].items()
            for house, units in row.items()
        ]
        yield "lottery", [["outcome", "probability", "agent", "house", "units"], *rows]
    elif "assignment" in document:
        report = Report.from_dict(document)
        yield "assignment", amount_rows(report.assignment)
        verdicts = [[a, check.verdict.value, explain(report, a)[0]] for a, check in report.items()]
        if snapped := document.get("snapped"):
            verdicts.append(["snapped", "", f"the largest change is {snapped['largest_change']}"])
        yield "verdicts", [["axiom", "verdict", "why"], *verdicts]
        yield "preferences", rank_rows(report.market)
        yield "endowments", amount_rows(report.market.endowment)
    elif "mechanisms" in document:
        table = comparison_table(document)
        yield "comparison", [table.header, *table.rows]
    elif "claims" in document:
        from fttc_cli.views.ledger import ledger_table

        table = ledger_table(document)
        yield "claims", [table.header, *table.rows]
    else:
        yield "answer", [[line] for line in text_lines(outline(document), full=True) if line]
