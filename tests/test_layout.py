"""Data flows one way, so no module imports itself by any route, even inside a function or for a type."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import refimpl

ROOT = Path(refimpl.__file__).parent
MODULES = {
    ".".join(("refimpl", *path.relative_to(ROOT).with_suffix("").parts)).removesuffix(".__init__"): path
    for path in ROOT.rglob("*.py")
}


def imports_of(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            for name in (f"{node.module}.{alias.name}" for alias in node.names):
                yield name if name in MODULES or name == "refimpl.proofs" else node.module


def test_there_is_no_import_cycle():
    graph = {name: set(imports_of(path)) & MODULES.keys() for name, path in MODULES.items()}
    assert len(list(TopologicalSorter(graph).static_order())) == len(MODULES) > 100


def test_every_exported_name_resolves():
    assert all(getattr(refimpl, name) for name in refimpl.__all__)
    assert set(refimpl.__all__) <= set(dir(refimpl))
