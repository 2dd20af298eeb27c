import ast

import pytest

from core import ROOT
from figures.catalogue import ENTRIES

FORBIDDEN = {
    "core": {"figures", "lessons", "classroom", "ui", "pages", "cli", "streamlit", "plotly", "pyvis"},
    "lessons": {"classroom", "ui", "pages", "cli", "streamlit"},
    "figures": {"lessons", "classroom", "ui", "pages", "cli", "streamlit"},
    "classroom": {"ui", "pages", "cli", "streamlit"},
    "ui": {"pages", "cli"},
    "pages": {"cli"},
    "cli": {"ui", "pages"},
}


def imports_under(folder):
    for path in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((path.name, alias.name.split(".")) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield from ((path.name, [*node.module.split("."), alias.name]) for alias in node.names)


@pytest.mark.parametrize("layer", FORBIDDEN)
def test_imports_run_one_way(layer):
    found = list(imports_under(layer))
    assert found
    assert not [(file, parts) for file, parts in found if parts[0] in FORBIDDEN[layer]]


@pytest.mark.parametrize("name", ENTRIES)
def test_no_problem_imports_another(name):
    layers, others = ("core", "figures", "ui"), set(ENTRIES) - {name}
    found = [each for layer in layers for each in imports_under(f"{layer}/{name}")]
    assert found
    assert not [(file, parts) for file, parts in found if parts[0] in layers and parts[1] in others]
