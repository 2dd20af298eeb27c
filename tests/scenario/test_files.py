import json
from functools import partial
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core import scenario as files
from core.errors import InputError
from core.scenario import save_scenario
from core.scenario.links import parameters_of, settings_in
from figures.catalogue import ENTRIES, problem_named, view_of
from figures.saved import open_and_draw

# Saved by the first release. Never edit or regenerate it: every later release must open it.
VERSION_1 = Path(__file__).with_name("version-1.countermove.json")

open_scenario = partial(files.open_scenario, problem_named=problem_named)


@pytest.mark.parametrize("name", ENTRIES)
def test_a_scenario_opens_to_the_same_words_and_pictures(full_scenario, name):
    before, after = full_scenario, open_scenario("file", save_scenario(full_scenario))
    assert (after.settings, after.sources, after.choices) == (before.settings, before.sources, before.choices)
    assert after.network_for(name).fingerprint == before.network_for(name).fingerprint
    assert after.solved[name].result.decision == before.solved[name].result.decision
    assert after.solved[name].result.trace == before.solved[name].result.trace
    view = view_of(name)
    assert view.story(after.solved[name]) == view.story(before.solved[name])
    assert view.picture(after.solved[name]).to_json() == view.picture(before.solved[name]).to_json()


def test_a_version_1_file_opens_whole():
    written = json.loads(VERSION_1.read_bytes())
    scenario = open_and_draw(VERSION_1.name, VERSION_1.read_bytes())
    assert written["version"] == 1
    assert scenario.solved.keys() == {"competitive", "influence", "fortification", "backup", "bilevel"}
    assert scenario.solved["competitive"].result.value == 82
    assert_holds(json.loads(save_scenario(scenario)), written | {"version": None})


def assert_holds(whole, part):
    """Everything in `part` is in `whole`, which a later release may have added to."""
    if isinstance(part, dict):
        for key, value in part.items():
            assert_holds(whole[key], value)
    elif isinstance(part, list):
        for pair in zip(whole, part, strict=True):
            assert_holds(*pair)
    elif part is not None:
        assert whole == part


def edited(change):
    contents = json.loads(VERSION_1.read_bytes())
    change(contents, contents["pages"]["competitive"]["solved"]["result"])
    return json.dumps(contents).encode()


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda file, _: file.update(version=2), "newer Countermove"),
        (lambda file, _: file.pop("format"), "not a Countermove scenario"),
        (lambda file, _: file["networks"].pop(), "Network . is missing"),
        (lambda file, _: file["networks"][0]["sources"].pop(), "one entry per node or link"),
        (lambda file, _: file["pages"]["competitive"]["settings"].update(budget=1), 'no setting "budget"'),
        (lambda file, _: file["pages"]["competitive"]["settings"].update(threshold="high"), "threshold"),
        (lambda _, result: result.update(value=99, lower_bound=99, upper_bound=99), "claims 99, but .* 82"),
        (lambda _, result: result.update(upper_bound=99), "called optimal"),
        (lambda _, result: result["decision"].update(leader_seeds=["1", "3", "4", "5"]), "budget"),
    ],
)
def test_a_damaged_file_is_refused_with_the_cause(change, words):
    with pytest.raises(InputError, match=words):
        open_scenario("mine.json", edited(change))


@given(st.data())
def test_a_truncated_file_is_refused(data):
    content = VERSION_1.read_bytes().rstrip()
    with pytest.raises(InputError, match=r"mine\.json is damaged"):
        open_scenario("mine.json", content[: data.draw(st.integers(0, len(content) - 1))])


@settings(max_examples=60)
@given(
    st.randoms(use_true_random=True),
    st.sampled_from([None, -1, 0, 7, 1e300, 10**30, "", "x", True, [], {}, [[]]]),
)
def test_any_damage_gives_a_scenario_or_a_message(random, junk):
    parent = contents = json.loads(VERSION_1.read_bytes())
    while True:
        key = random.choice(list(parent) if isinstance(parent, dict) else range(len(parent)))
        key = "pages" if parent is contents and random.random() < 0.6 else key
        if not (isinstance(parent[key], dict | list) and parent[key]) or random.random() < 0.1:
            break
        parent = parent[key]
    parent[key] = junk
    try:
        assert save_scenario(open_scenario("mine.json", json.dumps(contents).encode()))
    except InputError as error:
        assert str(error).startswith("mine.json ")


@pytest.mark.parametrize("name", ENTRIES)
def test_settings_survive_a_link(full_scenario, name):
    chosen = full_scenario.settings[name]
    assert settings_in(problem_named(name), parameters_of(chosen)) == chosen


def test_the_command_reproduces_every_result_and_writes_a_report(countermove, tmp_path):
    result = countermove("run", VERSION_1, "--json", "--report", tmp_path / "report.html").json
    assert (result["page"], result["status"], result["value"]) == ("competitive", "optimal", 82)
    assert [page["reproduced"] for page in result["pages"].values()] == [True] * 5
    assert "earns 82" in (tmp_path / "report.html").read_text("utf-8")
    assert "The same as saved." in countermove("run", VERSION_1, "--page", "bilevel").stdout
