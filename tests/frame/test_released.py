"""What was written against release 0.1.0 keeps working. released.json is that release's own output."""

import json
import re
import shlex

import pytest

from countermove.cli.main import main
from countermove.figures.catalogue import ENTRIES, problem_named
from countermove.paths import ROOT
from countermove.scenario.links import parameters_of, settings_in

RELEASED = json.loads((ROOT / "tests" / "frame" / "released.json").read_text("utf-8"))


def fields_in(value, path=""):
    """The path and kind of everything in some JSON."""
    if isinstance(value, dict):
        return {f"{path} object"}.union(*(fields_in(each, f"{path}.{key}") for key, each in value.items()))
    if isinstance(value, list):
        return {f"{path} list"}.union(*(fields_in(each, f"{path}[]") for each in value))
    kind = {str: "text", bool: "boolean", int: "number", float: "number"}.get(type(value))
    return {f"{path} {kind}"} if kind else set()


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_flags_stay(command, capsys):
    with pytest.raises(SystemExit):
        main([*command.split(), "--help"])
    assert set(re.findall(r"--[\w-]+", capsys.readouterr().out)) >= set(RELEASED["flags"][command].split())


@pytest.mark.parametrize("command", RELEASED["commands"])
def test_a_command_gives_the_same_answer_in_the_same_fields(command, capsys, monkeypatch):
    monkeypatch.chdir(ROOT / "sample_data")
    assert main([*shlex.split(command), "--json"]) == 0
    output, then = json.loads(capsys.readouterr().out), RELEASED["commands"][command]
    for name, value in then["values"].items():
        assert output[name] == (pytest.approx(value, rel=1e-4) if isinstance(value, float) else value)
    assert not set(then["fields"].split(", ")) - fields_in(output)


@pytest.mark.parametrize("page", RELEASED["pages"])
def test_links_keep_their_address_samples_methods_and_meaning(page):
    problem, then = problem_named(page), RELEASED["pages"][page]
    assert (ROOT / ENTRIES[page].script).stem == page
    assert set(problem.samples) >= set(then["samples"].split())
    assert set(problem.methods) >= set(then["methods"].split())
    assert problem.implied.sample == next(iter(then["samples"].split()), None)
    assert settings_in(problem, then["link"]) == settings_in(problem, {})
    assert parameters_of(settings_in(problem, {})).keys() >= then["link"].keys()
