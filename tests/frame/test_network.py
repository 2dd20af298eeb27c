from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import pdist

from countermove.errors import InputError
from countermove.figures.network import MOST_NODES, scene_of
from countermove.network import Network
from countermove.network.convert import from_networkx
from countermove.network.layout import positions_of
from countermove.network.siting import siting_of
from countermove.reading.samples import load_sample
from countermove.tables import protect, unprotect


@pytest.mark.parametrize(
    "fields",
    [
        {"ids": ("a", "a")},
        {"ids": ("a",), "sources": [0], "targets": [0]},
        {"ids": ("a", "b"), "sources": [0, 1], "targets": [1, 0]},
        {"ids": ("a", "b"), "sources": [0], "targets": [2]},
        {"ids": ("a", "b"), "node_values": {"demand": [1]}},
    ],
)
def test_an_inconsistent_network_cannot_be_made(fields):
    with pytest.raises(InputError):
        Network(**fields)


def test_moving_nodes_poses_the_same_problem_and_reweighting_does_not():
    karate = load_sample("karate")
    assert replace(karate, positions=np.zeros((34, 2)), name="Mine").fingerprint == karate.fingerprint
    assert replace(karate, link_values={}).fingerprint != karate.fingerprint


def test_distances_follow_links_then_the_plane_then_the_globe():
    globe = Network(("a", "b"), node_values={"latitude": [0, 90], "longitude": [0, 0]})
    plane = replace(globe, node_values={**globe.node_values, "x": [0, 3], "y": [0, 4]})
    linked = replace(plane, sources=[1], targets=[0], directed=True, link_values={"weight": [0]})
    found = [siting_of(network).distances(np.array([0]))[0, 1] for network in (linked, plane, globe)]
    assert found == pytest.approx([0, 5, 10_007.557], abs=1e-3)


@pytest.mark.parametrize(
    "graph", [nx.empty_graph(5), nx.star_graph(12), nx.complete_graph(9), nx.path_graph(3)]
)
def test_no_node_hides_another(graph):
    assert pdist(positions_of(from_networkx(graph))).min() > 0.1


def test_a_large_network_shows_what_matters_and_says_so():
    network = from_networkx(nx.barabasi_albert_graph(2000, 2, seed=1))
    scene = scene_of(network, importance=1.0 * (np.arange(2000) == 1999))
    assert scene.shown[1999] and scene.shown.sum() == MOST_NODES
    assert "of 2,000" in scene.left_out


@given(st.text("'=+-@ \ta1", max_size=4))
def test_spreadsheet_text_is_never_a_formula_and_reads_back(text):
    assert not protect(text).lstrip(" ").startswith(("=", "+", "-", "@", "\t"))
    assert unprotect(protect(text)) == text
