import json
from dataclasses import replace

import numpy as np
import pytest

from countermove.errors import InputError
from countermove.figures.catalogue import problem_named
from countermove.network import Network
from countermove.network.columns import node_texts
from countermove.network.doubts import DoubtError
from countermove.network.editing import change_nodes, remove_nodes
from countermove.reading import Upload, read_network, revised
from countermove.scenario import Scenario, open_scenario, packing, save_scenario, writing

TOWNS = "town,x,y,Population 2010,Population 2020,region\nAsh,0,0,1,10,N\nASH,3,4,2,20,N\nElm,6,8,3,30,S\n"


def read(text, **reading):
    return read_network(Upload("file.csv", text.encode()), **reading)


def reopened(network):
    return open_scenario("file", save_scenario(Scenario(network=network)), problem_named).network


@pytest.fixture(autouse=True, params=[0, 10**6], ids=["packed", "plain"])
def longest_plain(request, monkeypatch):
    monkeypatch.setattr(packing, "LONGEST_PLAIN", request.param)


def test_a_doubt_can_be_settled_after_reopening():
    network = reopened(read(TOWNS))
    with pytest.raises(DoubtError):
        network.node_column("demand")
    assert any(note.is_warning for note in network.notes)
    chosen = reopened(revised(network, columns={"demand": "Population 2020"}))
    assert chosen.node_column("demand").tolist() == [10, 20, 30]
    assert revised(chosen, columns={"demand": "Population 2010"}).node_column("demand").tolist() == [1, 2, 3]


def test_edits_and_columns_both_survive():
    network = change_nodes(remove_nodes(read(TOWNS, columns={"demand": "4"}), [0]), {0: {"x": 9.0}})
    network = revised(reopened(network), columns={"demand": "Population 2020"})
    assert network.node_column("demand").tolist() == [20, 30]
    assert network.node_column("x").tolist() == [9, 6]
    assert node_texts(network, "region") == ("N", "S")


def test_a_table_of_distances_is_the_same_problem_after_reopening():
    network = read(",North,South\nAsh,0,4\nElm,5,2\nOak,7,1\n")
    again = reopened(network)
    assert again.fingerprint == revised(again).fingerprint == network.fingerprint
    assert again.travel.unlinked == (("Ash", "North", 0),)
    assert revised(again, reverse=True).fingerprint == revised(network, reverse=True).fingerprint


def test_long_columns_are_stored_once_and_small(monkeypatch):
    monkeypatch.setattr(packing, "LONGEST_PLAIN", 1000)
    size = 30_000
    ends, weights = np.arange(size), np.random.default_rng(0).random(size)
    weights[5] = np.nan
    network = Network(tuple(map(str, range(size + 1))), ends, ends + 1, link_values={"weight": weights})
    scenario = Scenario(network, {"copy": replace(network, name="Copy")}, sources={"backup": "copy"})
    content = save_scenario(scenario)
    assert len(content) < 16 * size
    assert open_scenario("file", content, problem_named).samples["copy"].fingerprint == network.fingerprint


def test_what_could_not_be_opened_is_not_saved(monkeypatch):
    monkeypatch.setattr(writing, "MOST_BYTES", 500)
    with pytest.raises(InputError, match="too much for one scenario"):
        save_scenario(Scenario(network=read(TOWNS)))


def test_a_pack_that_is_cut_short_or_too_large_is_refused(monkeypatch):
    monkeypatch.setattr(packing, "LONGEST_PLAIN", 0)
    content = save_scenario(Scenario(network=read(TOWNS)))
    cut = json.loads(content)
    cut["packs"][0] = cut["packs"][0][:-8]
    with pytest.raises(InputError, match="Pack 0"):
        open_scenario("file", json.dumps(cut).encode(), problem_named)
    monkeypatch.setattr(packing, "MOST_UNPACKED_BYTES", 30)
    with pytest.raises(InputError, match="larger than any"):
        open_scenario("file", content, problem_named)


def test_a_survey_and_what_was_confirmed_survive():
    survey = read("name,friend1,friend2\nAnn,Bob,Cem\nBob,Cem,Ann\nCem,Ann,", confirmed=("It was so.",))
    network = reopened(survey)
    assert network.source.reading.confirmed == ("It was so.",)
    assert revised(network).stamp == survey.stamp
    assert revised(network, columns={"nomination": "friend1"}).link_count == 3


def test_further_values_stay_further_values():
    towns, extra = Upload("a.csv", b"id,x,y\na,0,0"), Upload("b.csv", b"id,demand\na,5\nz,6")
    network = revised(reopened(read_network(towns, extra, tables={"b.csv": "values"})))
    assert (network.ids, network.node_column("demand").tolist()) == (("a",), [5])
