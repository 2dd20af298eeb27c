import ast
import re

import pytest

from countermove.figures.catalogue import ENTRIES
from countermove.paths import ROOT, SOURCE_ROOT

LIBRARY = SOURCE_ROOT / "countermove"
# Lowest first. Each may import only those before it.
LAYERS = (
    "network",
    "reading",
    "solving",
    "problems",
    "scenario",
    "figures",
    "teaching",
    "warming",
    "api",
    "cli",
)


def imports_under(folder):
    found = []
    for path in folder.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                found += [(path.name, alias.name) for alias in node.names]
            elif isinstance(node, ast.ImportFrom):
                found += [(path.name, f"{node.module}.{alias.name}") for alias in node.names]
    assert found
    return found


def offenders(folder, forbidden):
    prefixes = tuple(f"{each}." for each in forbidden)
    return [(file, name) for file, name in imports_under(folder) if f"{name}.".startswith(prefixes)]


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_run_one_way(layer):
    at = LAYERS.index(layer)
    drawing = ("plotly", "pyvis") if at < LAYERS.index("figures") else ()
    assert not offenders(LIBRARY / layer, [*(f"countermove.{each}" for each in LAYERS[at + 1 :]), *drawing])


def test_only_the_command_that_starts_the_dashboard_knows_of_it():
    assert {file for file, _ in offenders(LIBRARY, ("streamlit", "ui", "pages"))} == {"dashboard.py"}


def test_the_dashboard_stands_on_the_library_alone():
    assert not offenders(ROOT / "ui", ("pages", "countermove.cli"))
    assert not offenders(ROOT / "pages", ("countermove.cli",))


@pytest.mark.parametrize("name", ENTRIES)
def test_no_problem_imports_another(name):
    layers = {"countermove.problems": LIBRARY / "problems", "countermove.figures": LIBRARY / "figures"}
    layers["ui"] = ROOT / "ui"
    others = [f"{layer}.{other}" for layer in layers for other in ENTRIES if other != name]
    assert not [each for folder in layers.values() for each in offenders(folder / name, others)]


def test_flags_are_written_only_by_the_command_line():
    """Elsewhere a remedy names its keywords, and each front end words them."""
    written = [
        (path.name, node.value)
        for path in LIBRARY.rglob("*.py")
        if "cli" not in path.relative_to(LIBRARY).parts
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Constant) and re.search(r"(^|[ (])--[a-z]", str(node.value))
    ]
    assert not written


def test_streamlits_internals_are_used_in_one_module():
    private = ("streamlit.runtime", "streamlit.web", "streamlit.proto")
    assert not offenders(ROOT / "ui", private) + offenders(ROOT / "pages", private)
    scripts = [*(ROOT / "ui").rglob("*.js"), *LIBRARY.rglob("*.js")]
    using = {path.name for path in scripts if re.search(r"stMain|window\.Plotly", path.read_text("utf-8"))}
    assert using == {"streamlit_internals.js"}
