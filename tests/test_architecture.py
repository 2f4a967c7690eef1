import ast
from functools import cache

import networkx as nx

from tests.support import ROOT

PACKAGES = ("fttc_exact", "checkers", "counterexamples", "fttc_cli")


@cache
def imports():
    """Which module imports which, late imports and those for type checking included."""
    files = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
        for package in PACKAGES
        for path in (ROOT / package).rglob("*.py")
    }
    graph = nx.DiGraph()
    for module, path in files.items():
        home = module if path.name == "__init__.py" else module.rpartition(".")[0]
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom):
                source = ".".join(filter(None, [home * bool(node.level), node.module]))
                inside = (f"{source}.{alias.name}" for alias in node.names)
                targets = [name if name in files else source for name in inside]
            else:
                targets = (
                    [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
                )
            graph.add_edges_from(
                (module, each) for each in targets if each in files and each != module
            )
    return graph


def test_no_import_goes_round_in_a_circle():
    assert len(imports()) > 200
    assert [c for c in nx.strongly_connected_components(imports()) if len(c) > 1] == []


def test_nothing_that_searches_or_checks_borrows_the_verifiers_definitions():
    """Others may ask it to recheck a finished document, and no more."""
    outside = [
        (module, imported)
        for module, imported in imports().edges
        if not module.startswith("checkers.verify")
    ]
    assert {imported for _, imported in outside if imported.startswith("checkers.verify")} == {
        "checkers.verify"
    }


def test_no_two_folders_import_each_other():
    """But for a folder and those inside it, and the helpers for users' tests."""

    def folder(module):
        return module if (ROOT / module.replace(".", "/")).is_dir() else module.rpartition(".")[0]

    uses = {(folder(a), folder(b)) for a, b in imports().edges if a != "checkers.testing"}
    apart = {(a, b) for a, b in uses if not f"{b}.".startswith(f"{a}.")}
    assert len(apart) > 50
    assert {(a, b) for a, b in apart if (b, a) in apart} == set()
