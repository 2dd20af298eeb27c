"""The ways to install: a wheel, far from the checkout, and a checkout with its requirements alone."""

import json
import os
import runpy
import shutil
import subprocess
import sys

import nbformat
import pytest
from nbclient import NotebookClient

from countermove.paths import ROOT

STORES = "planning/SF_network_distance_candidateStore_16_censusTract_205_new.csv"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """A folder with the wheel installed in it."""

    def pip(*words):
        options = ("--no-deps", "--no-build-isolation", "--no-index", "--quiet")
        subprocess.run([sys.executable, "-m", "pip", *words, *options], check=True, timeout=300)

    folder = tmp_path_factory.mktemp("wheel")
    pip("wheel", "--wheel-dir", folder, ROOT)
    (wheel,) = folder.glob("*.whl")
    assert wheel.stat().st_size < 10**7
    pip("install", "--no-compile", "--target", folder / "site", wheel)
    return folder / "site"


@pytest.fixture
def run_notebook(site, tmp_path, monkeypatch):
    """Runs a notebook on the installed wheel, and gives each cell's outputs."""
    monkeypatch.setenv("PYTHONPATH", str(site))
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))

    def run(notebook):
        check = f"import sys; assert 'streamlit' not in sys.modules and cm.__file__.startswith({str(site)!r})"
        notebook.cells.append(nbformat.v4.new_code_cell(check))
        NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
        return [output for cell in notebook.cells for output in cell.get("outputs", ())]

    return run


def test_the_wheel_holds_two_folders_and_its_command_runs(site, tmp_path):
    installed = {path.name for path in site.iterdir() if not path.name.endswith("-info")}
    assert installed == {"bin", "countermove", "countermove_app"}
    assert (site / "countermove" / "py.typed").exists()
    for needed in ("app.py", ".streamlit/config.toml", "pages/home.py", "ui/style.css", "sample_data"):
        assert (site / "countermove_app" / needed).exists()

    (tmp_path / "links.csv").write_text("source,target\na,b\n")
    command = [shutil.which("countermove", path=site / "bin"), "inspect", "links.csv", "--json"]
    environment = os.environ | {"PYTHONPATH": str(site)}
    done = subprocess.run(
        command, cwd=tmp_path, env=environment, capture_output=True, check=True, timeout=120
    )
    assert json.loads(done.stdout)["nodes"] == 2


def test_the_example_notebook_runs(run_notebook, tmp_path):
    outputs = run_notebook(nbformat.read(ROOT / "docs" / "examples" / "tour.ipynb", as_version=4))
    # Nothing is compiled in a new installation, so the first solve shows a line of progress.
    assert outputs[0].output_type == "display_data"
    assert not [each for each in outputs if each.get("name") == "stderr"]
    assert sum("<iframe" in each.get("data", {}).get("text/html", "") for each in outputs) == 2
    assert (tmp_path / "plan.pptx").stat().st_size


def test_a_notebook_opens_four_stores_in_san_francisco(run_notebook, shared_data):
    code = f"import pandas as pd, countermove as cm\ntable = pd.read_csv({str(shared_data / STORES)!r})\n"
    code += "answer = cm.fortify(table, open=4, protect=0, attack=0)\nf'{answer.value:,.0f}'"
    outputs = run_notebook(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)]))
    assert outputs[-1].data["text/plain"] == "'2,848,268,130'"


@pytest.mark.parametrize(
    "script", [ROOT / "app.py", *sorted((ROOT / "pages").glob("*.py"))], ids=lambda path: path.stem
)
def test_a_script_finds_the_library_in_a_checkout_that_is_not_installed(script):
    """Streamlit puts only the checkout's root on the path, and a deep link may run any page first."""
    ours = [
        line
        for line in script.read_text("utf-8").splitlines()
        if line.startswith(("from ui", "from countermove"))
    ]
    assert ours[0].startswith("from ui")
    code = "import sys; sys.path = [each for each in sys.path if not each.endswith('core')]\n"
    code += "import ui, countermove; print(countermove.__file__)"
    found = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True, timeout=120)
    assert found.startswith(str(ROOT / "core"))


@pytest.mark.parametrize(
    ("python", "words"),
    [
        (((3, 14), "darwin", "x86_64"), "PYTHON=python3.13"),
        (((3, 10), "linux", "x86_64"), "3.11 or later"),
        (((3, 13), "darwin", "x86_64"), ""),
        (((3, 14), "darwin", "arm64"), ""),
    ],
)
def test_the_set_up_script_says_which_python_to_use(python, words):
    objection = runpy.run_path(str(ROOT / "run"))["objection_for"](*python)
    assert words in objection and bool(words) == bool(objection)
