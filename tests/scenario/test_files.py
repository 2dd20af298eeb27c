import json
from functools import partial
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from countermove import scenario as files
from countermove.errors import InputError
from countermove.figures.catalogue import ENTRIES, problem_named, view_of
from countermove.figures.saved import open_and_draw
from countermove.network.columns import node_texts
from countermove.network.distances import link_lengths
from countermove.problems.fortification import PROBLEM
from countermove.reading import revised
from countermove.scenario import save_scenario
from countermove.scenario.links import parameters_of, settings_in
from countermove.scenario.schema import VERSION

# Never edit or regenerate these: every later release must open them.
VERSION_1 = Path(__file__).with_name("version-1.countermove.json")
VERSION_2 = Path(__file__).with_name("version-2.countermove.json")
VERSION_3 = Path(__file__).with_name("version-3.countermove.json")

open_scenario = partial(files.open_scenario, problem_named=problem_named)


@pytest.mark.parametrize("name", ENTRIES)
def test_a_scenario_opens_to_the_same_words_and_pictures(full_scenario, name):
    before, after = full_scenario, open_scenario("file", save_scenario(full_scenario))
    assert (after.settings, after.sources, after.choices) == (before.settings, before.sources, before.choices)
    assert after.network_for(name).fingerprint == before.network_for(name).fingerprint
    assert after.solved[name].result.decision == before.solved[name].result.decision
    assert after.solved[name].result.trace == before.solved[name].result.trace
    assert after.solved[name].result.steps == before.solved[name].result.steps
    view = view_of(name)
    assert view.story(after.solved[name]) == view.story(before.solved[name])
    assert view.picture(after.solved[name]).to_json() == view.picture(before.solved[name]).to_json()


def test_a_version_1_file_opens_whole():
    written = json.loads(VERSION_1.read_bytes())
    scenario = open_and_draw(VERSION_1.name, VERSION_1.read_bytes())
    assert written["version"] == 1
    assert scenario.solved.keys() == {"competitive", "influence", "fortification", "backup", "bilevel"}
    assert scenario.solved["competitive"].result.value == 82
    assert_holds(json.loads(save_scenario(scenario)), with_pins_as_options(written) | {"version": None})


def test_a_version_2_file_opens_whole():
    written = json.loads(VERSION_2.read_bytes())
    scenario = open_and_draw(VERSION_2.name, VERSION_2.read_bytes())
    assert written["version"] == 2 and written["packs"]
    network, solved = scenario.network, scenario.solved["fortification"]
    assert solved.result.value == 10 * 4 + 20 * 0 + 30 * 6
    assert node_texts(network, "Region")[:3] == ("North", "North", "South")
    assert PROBLEM.used(network, solved.settings).roles["demand"] == "Orders 2024"
    other = revised(network, columns={"demand": "Orders 2023"})
    assert PROBLEM.solve(other, solved.settings).value == 1 * 4 + 2 * 0 + 3 * 6
    assert scenario.solved["competitive"].result.steps
    assert_holds(json.loads(save_scenario(scenario))["pages"], with_pins_as_options(written)["pages"])


def test_a_version_3_file_opens_whole():
    written = json.loads(VERSION_3.read_bytes())
    scenario = open_and_draw(VERSION_3.name, VERSION_3.read_bytes())
    assert written["version"] == 3 and scenario.solved.keys() == ENTRIES.keys()
    assert scenario.solved["competitive"].result.value == 22
    assert scenario.chosen["backup"].anywhere == {"failure": 0.3}
    assert scenario.chosen["fortification"].networks[0].values == {"protect_budget": 5}
    (aside,) = scenario.set_aside["backup"]
    assert (aside.source, len(aside.solved.result.decision.facilities)) == ("own", 3)
    assert_holds(json.loads(save_scenario(scenario)), with_pins_as_options(written) | {"version": None})


def test_the_notes_and_identities_of_version_2_are_migrated():
    file = json.loads(VERSION_2.read_bytes())
    record = {
        "name": "Old",
        "directed": False,
        "ids": ["B (customer)", "C (customer)", "B"],
        "kinds": [1, 1, 2],
    }
    record |= {"sources": [], "targets": [], "cautions": [1]}
    record["notes"] = ["Credit: Us.", "To read another sheet, choose it (--sheet NAME)."]
    file |= {
        "networks": [*file["networks"], record],
        "samples": file["samples"] | {"old": len(file["networks"])},
    }
    network = open_and_draw("old.json", json.dumps(file).encode()).samples["old"]
    assert network.given_ids == {"B (customer)": "B"}
    assert [(note.kind, note.is_warning, str(note)) for note in network.notes] == [
        ("credit", False, "Credit: Us."),
        ("earlier", True, "To read another sheet, choose it."),
    ]


def test_in_version_1_a_link_with_no_length_still_counts_as_1():
    network = {
        "name": "Roads",
        "directed": False,
        "ids": ["a", "b", "c"],
        "sources": [0, 1],
        "targets": [1, 2],
    }
    placed = network | {"node_values": {"x": [0, 3, 3], "y": [0, 4, 9]}}
    gappy = network | {"link_values": {"length": [7, None]}}
    for record, version, lengths in ((placed, 1, [1, 1]), (placed, 2, [5, 5]), (gappy, 1, [7, 1])):
        file = {"format": "countermove-scenario", "version": version, "network": 0, "networks": [record]}
        opened = open_scenario("file", json.dumps(file).encode())
        again = open_scenario("file", save_scenario(opened))
        assert link_lengths(opened.network).tolist() == link_lengths(again.network).tolist() == lengths


def with_pins_as_options(written):
    for page in written["pages"].values():
        if pin := page.pop("pinned", None):
            page["options"] = [{"name": "Pinned", "solved": pin}]
    return written


def assert_holds(whole, part):
    """Everything in `part` is in `whole`, which a later release may have added to."""
    if isinstance(part, dict):
        for key, value in part.items():
            assert_holds(whole[key], value)
    elif isinstance(part, list):
        for pair in zip(whole, part, strict=True):
            assert_holds(*pair)
    elif isinstance(part, str) and isinstance(whole, dict):
        # A note was once only its text.
        assert whole["parts"] == [part]
    elif part is not None:
        assert whole == part


def edited(change):
    contents = json.loads(VERSION_1.read_bytes())
    change(contents, contents["pages"]["competitive"]["solved"]["result"])
    return json.dumps(contents).encode()


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda file, _: file.update(version=VERSION + 1), "newer Countermove"),
        (lambda file, _: file.pop("format"), "not a Countermove scenario"),
        (lambda file, _: file["networks"].pop(), "Network . is missing"),
        (lambda file, _: file["networks"][0]["sources"].pop(), "one entry per node or link"),
        (lambda file, _: file["pages"]["competitive"]["settings"].update(threshold="high"), "threshold"),
        (lambda _, result: result.update(value=99, lower_bound=99, upper_bound=99), "claims 99, but .* 82"),
        (lambda _, result: result.update(upper_bound=99), "called optimal"),
        (lambda _, result: result["decision"].update(leader_seeds=["1", "3", "4", "5"]), "budget"),
    ],
)
def test_a_damaged_file_is_refused_with_the_cause(change, words):
    with pytest.raises(InputError, match=words):
        open_scenario("mine.json", edited(change))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda file, _: file["pages"]["competitive"]["settings"].update(patience=1), 'setting "patience"'),
        (lambda file, _: file["pages"]["competitive"]["settings"].update(method="magic"), 'method "magic"'),
        (lambda file, _: file["pages"]["influence"]["settings"].update(model="sir"), 'choice "sir"'),
        (lambda file, _: file["pages"].update(routing={"settings": {}}), 'page "routing"'),
        (lambda file, _: file["networks"][0].update(layers=[]), "field networks.0.layers"),
    ],
)
def test_what_a_newer_release_wrote_is_not_called_damaged(change, words):
    with pytest.raises(InputError, match=f"newer Countermove.*{words}") as refusal:
        open_scenario("mine.json", edited(change))
    assert "damaged" not in str(refusal.value)


@given(st.data())
def test_a_truncated_file_is_refused(data):
    content = VERSION_1.read_bytes().rstrip()
    with pytest.raises(InputError, match=r"mine\.json is damaged"):
        open_scenario("mine.json", content[: data.draw(st.integers(0, len(content) - 1))])


@settings(max_examples=60)
@given(
    st.sampled_from([VERSION_1, VERSION_2, VERSION_3]),
    st.randoms(use_true_random=True),
    st.sampled_from([None, -1, 0, 7, 1e300, 10**30, "", "x", True, [], {}, [[]]]),
)
def test_any_damage_gives_a_scenario_or_a_message(file, random, junk):
    parent = contents = json.loads(file.read_bytes())
    while True:
        key = random.choice(list(parent) if isinstance(parent, dict) else range(len(parent)))
        key = random.choice(["pages", "networks"]) if parent is contents and random.random() < 0.8 else key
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
