"""A mechanism that is given by a table of its outcomes."""

from collections.abc import Iterator
from typing import Any

from counterexamples.prose.matrices import profile_grid
from counterexamples.prose.names import Names, joined
from fttc_exact import Preference
from fttc_exact.model.amounts import parse_amount
from fttc_exact.model.rankings import Rankings
from fttc_exact.model.wording import bundle_text, counted, printable
from fttc_exact.views.blocks import Gallery, Grid, Paragraph, Table
from fttc_exact.views.markup import number, plain


def table_paragraphs(document: Any) -> Iterator[Paragraph | Grid | Gallery]:
    """The table, and where it differs from a mechanism that was to be characterised."""
    names, form = Names(document), document["table"]
    entries, label = form["entries"], document.get("mechanism")
    label = document["characterize"] if document["answer"] == "unique" else label
    sides = joined(form["renames"])
    renamed = f" Any other is one of these with the {sides} renamed, and has the renamed outcome."
    yield Paragraph(
        f"The table gives {f'the outcome of {printable(label)}' if label else 'a mechanism'} at "
        f"{counted(len(entries), 'profile')}.{renamed * bool(form['renames'])} That it has the "
        "axioms is a finite check, which its certificate records."
    )
    if differs := document.get("differs"):
        target, entry = printable(document["characterize"]), entries[differs["entry"]]
        yield Paragraph(f"It differs from {target} here.")
        yield _grid(names, "the table", entry, entry["assignment"])
        yield _grid(names, target, entry, differs["outcome"])
    yield _gallery(names, entries, "assignment")
    if not document.get("reached", True):
        yield Paragraph(
            "Its mixtures with the next table have the axioms too, and approach the value as the "
            "weight of the first falls to 0."
        )
        yield _gallery(names, entries, "limit")


def _rankings(names: Names, entry: Any) -> dict[str, Preference]:
    reader = Rankings(tuple(names.all_houses))
    return {i: reader.parse(entry["prefers"].get(i, [])) for i in names.all_agents}


def _grid(names: Names, heading: str, entry: Any, x: Any) -> Grid:
    rankings = {i: list(map(frozenset, p.classes)) for i, p in _rankings(names, entry).items()}
    cells = ((i, h) for i in names.all_agents for h in names.all_houses)
    amounts = {(i, h): number(parse_amount(x.get(i, {}).get(h, 0))) for i, h in cells}
    return profile_grid(names, heading, rankings, amounts)


def _gallery(names: Names, entries: Any, key: str) -> Gallery:
    agents, rows = names.all_agents[: -1 if names.outside_option else None], []
    for entry in entries:
        rankings = _rankings(names, entry)
        gets = ({h: parse_amount(a) for h, a in entry[key].get(i, {}).items()} for i in agents)
        told = (
            (plain(names.ranking(rankings[i].classes)), bundle_text(row, rankings[i], full=True))
            for i, row in zip(agents, gets, strict=True)
        )
        rows.append([f"{ranking}: {bundle}" for ranking, bundle in told])
    grids = (_grid(names, "", entry, entry[key]) for entry in entries)
    return Gallery(grids, Table([f"agent {i} ranks: gets" for i in agents], rows))
