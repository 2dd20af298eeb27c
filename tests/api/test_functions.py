"""The public functions ask the same questions as the commands, and nothing else is public."""

import inspect
import io
import json
import re
import shlex
import subprocess
import sys
import threading
import zipfile
from dataclasses import replace

import numpy as np
import plotly.graph_objects as go
import pytest

import countermove as cm
from countermove.api import functions
from countermove.api.inputs import HowToRead
from countermove.cli.commands import NAMES
from countermove.cli.main import main
from countermove.figures.catalogue import problem_named
from countermove.paths import ROOT
from countermove.solving import Monitor, SolverSettings

SAMPLES = ROOT / "sample_data"
SPAIN = {"sites": "spain-depots.csv", "ignore_capacities": True, "protect": 2, "attack": 2}
# By command: its arguments, and the same question in Python.
QUESTIONS = {
    "competitive": (
        "teaching.csv --leader-budget 2 --follower-budget 1 --must Ada --profits 1,3,2",
        lambda: cm.competitive(
            "teaching.csv", leader_budget=2, follower_budget=1, must=["Ada"], profits=np.array([1, 3, 2])
        ),
    ),
    "influence": (
        "teaching.csv --model lt --seeds 1 --probability weight --rescale",
        lambda: cm.influence(
            cm.read("teaching.csv"), model="lt", seeds=np.int64(1), probability="weight", rescale=True
        ),
    ),
    "fortify": (
        "spain-towns.csv --sites spain-depots.csv --ignore-capacities --protect 2 --attack 2",
        lambda: cm.fortify("spain-towns.csv", **SPAIN),
    ),
    "backup": (
        "clustered-points.csv --failure 0.1 --change coordinates --site 20,20 --site 80,-6 --budget 30",
        lambda: cm.backup(
            "clustered-points.csv", failure=0.1, change="coordinates", site=[(20, 20), (80, -6)], budget=30
        ),
    ),
    "bilevel": (
        "bilevel/liu-hart.txt",
        lambda: cm.bilevel((SAMPLES / "bilevel/liu-hart.txt").read_text("utf-8")),
    ),
    "run": (
        "examples.countermove.json --page competitive",
        lambda: cm.run("examples.countermove.json", page="competitive"),
    ),
}


@pytest.fixture(autouse=True)
def among_the_samples(monkeypatch):
    monkeypatch.chdir(SAMPLES)


def test_only_the_functions_and_the_error_are_public():
    assert set(dir(cm)) == set(cm.__all__) == {*NAMES, "read", "InputError"}
    assert all(callable(getattr(cm, name)) for name in cm.__all__)
    assert not hasattr(cm, "solve")


@pytest.mark.parametrize("command", NAMES)
def test_the_keywords_are_the_flags(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    usage = capsys.readouterr().out.split("\n\n")[0]
    flags = {flag.replace("-", "_") for flag in re.findall(r"--([\w-]+)", usage)} - {"json"}
    parameters = inspect.signature(getattr(cm, command)).parameters
    keywords = {name for name, each in parameters.items() if each.kind == each.KEYWORD_ONLY}
    assert keywords | (HowToRead.__annotations__.keys() if "how" in parameters else set()) == flags


@pytest.mark.parametrize("command", QUESTIONS)
def test_a_function_gives_its_commands_answer_and_can_show_it(command, capsys, tmp_path):
    words, ask = QUESTIONS[command]
    assert main([command, *shlex.split(words), "--json"]) == 0
    printed, answer = json.loads(capsys.readouterr().out), ask()
    assert (answer.status, answer.value, answer.decision) == (
        printed["status"],
        printed["value"],
        printed["decision"],
    )
    assert (answer.lower_bound, answer.upper_bound) == (printed["lower_bound"], printed["upper_bound"])
    assert answer.to_json().keys() == printed.keys() and len(answer.notes) == len(printed["notes"])
    assert not re.search(r"--[a-z]", f"{answer!r} {answer.notes}")
    assert repr(answer).startswith(answer.sentence) and "<iframe" in answer._repr_html_()
    assert answer.tables and all(len(table.columns) for table in answer.tables.values())
    assert isinstance(answer.figure(), go.Figure) and answer.figure().data
    answer.slides(tmp_path / "deck.pptx")
    assert "ppt/slides/slide2.xml" in zipfile.ZipFile(tmp_path / "deck.pptx").namelist()


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"open": 4, "attack": 1}, "Add protect=..., or protect_budget=..."),
        ({"protect": 1, "attack": 1}, "facilities=..., open=... and sites=... is required"),
        ({"open": 4, "protect": 1, "protect_budget": 2, "attack": 1}, "exclude each other"),
        ({"open": 4, "protect": 3, "attack": 3}, "set a penalty for unserved demand (penalty=...)"),
        ({"open": 4, "protect": 1, "attack": 1, "failure": 0.1}, 'Add threat="chance", or drop it'),
        ({"open": 4, "protect": 1.5, "attack": 1}, "protect=... is 1.5. Use a whole number"),
        ({"open": 4, "protect": "1", "attack": 1}, "Use a whole number"),
        ({"open": 4, "protect": -1, "attack": 1}, "We protect (protect=...) is -1"),
        ({"facilities": 7, "protect": 1, "attack": 1}, "Use a list"),
        ({"open": 4, "protect": 1, "threat": "flood"}, "Choose from: attack, chance"),
        ({"open": 4, "protect": 1, "attack": 1, "merge": "max"}, "Choose from: min, last, sum"),
        ({"open": 4, "protect": 1, "attack": 1, "column": "demand"}, "not a dict"),
        ({"open": 4, "protect": 1, "attack": 1, "sites": "spain-depots.csv"}, "Read them all in one call"),
    ],
)
def test_a_refusal_names_keywords(keywords, words):
    with pytest.raises(cm.InputError, match=re.escape(words)):
        cm.fortify(cm.read(sample="road-tree"), **keywords)


def test_a_misspelt_keyword_is_not_ignored():
    with pytest.raises(TypeError, match="atack"):
        cm.fortify("us-cities.csv", open=4, protect=1, atack=1)


def test_a_table_of_sites_means_the_same_to_a_page_and_to_a_function():
    problem, network = problem_named("fortification"), cm.read("spain-towns.csv", sites="spain-depots.csv")
    on_page = problem.adapt(network, problem.opening.settings).facilities
    assert (
        list(on_page) == cm.fortify("spain-towns.csv", **SPAIN).decision["facilities"] and len(on_page) == 16
    )


def test_an_answer_with_no_decision_still_shows():
    answer = cm.bilevel("bilevel/no-allowed-reply.txt")
    assert (answer.status, answer.value, answer.decision) == ("infeasible", None, None)
    assert isinstance(answer.figure(), go.Figure) and "infeasible" in answer._repr_html_()


def test_an_interrupt_gives_the_best_so_far_after_showing_progress(monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

        def write(self, text):
            if "bounds 3 to 4" in text and not shown.is_set():
                shown.set()
                raise KeyboardInterrupt
            return super().write(text)

    def patient(_network, _settings, *, on_progress, stop):
        monitor = Monitor("patient", None, on_progress, stop)
        monitor.record(lower=3, upper=4)
        stop.wait(60)
        return monitor.result("stopped" if stop.is_set() else "heuristic")

    shown, problem = threading.Event(), replace(problem_named("bilevel"), solver=patient)
    monkeypatch.setattr(sys, "stderr", Terminal())
    result = functions._solve(problem, cm.read(sample="karate"), SolverSettings()).result
    assert shown.is_set() and (result.status, result.upper_bound) == ("stopped", 4)


def test_the_library_never_imports_streamlit():
    script = (
        "import sys, countermove as cm; assert 'numpy' not in sys.modules\n"
        "answer = cm.backup(cm.read(sample='road-tree'), failure=0.1)\n"
        "answer._repr_html_(), answer.tables, answer.figure(); print('streamlit' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True, timeout=300).strip() == "False"
