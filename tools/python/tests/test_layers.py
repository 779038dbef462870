"""The package's modules depend on each other in one direction."""

import ast
import graphlib
from pathlib import Path

import pleat


def imported_by(path):
    """Also what is imported inside a function, or only for a type checker."""
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom) and node.level > 0:
            yield from [node.module] if node.module else (alias.name for alias in node.names)


def test_no_modules_import_each_other_in_a_circle():
    graph = {path.stem: set(imported_by(path)) for path in Path(pleat.__file__).parent.glob("*.py")}
    order = list(graphlib.TopologicalSorter(graph).static_order())  # A circle raises CycleError.
    assert order.index("_found") < order.index("_keys") < order.index("table")
