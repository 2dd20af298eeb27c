"""DataFrames and graphs are read as the files that they would be saved as."""

import io

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import countermove as cm
from countermove.network.siting import siting_of
from countermove.paths import ROOT
from tests.network.reading import links, read

OWN = ROOT / "tests" / "network" / "own"
# Those without a header are left out: pandas would take their first row for one.
TABLES = [path for path in sorted(OWN.glob("*.csv")) if not path.name.startswith("bare")]


def assert_same(ours, theirs):
    assert (ours.ids, ours.labels, ours.directed, ours.travel) == (
        theirs.ids,
        theirs.labels,
        theirs.directed,
        theirs.travel,
    )
    assert (ours.sources.tolist(), ours.targets.tolist()) == (
        theirs.sources.tolist(),
        theirs.targets.tolist(),
    )
    for kind in ("links", "nodes"):
        assert ours.values_of(kind).keys() == theirs.values_of(kind).keys()
        for role, values in ours.values_of(kind).items():
            np.testing.assert_allclose(values, theirs.values_of(kind)[role], rtol=1e-12)


@pytest.mark.parametrize("path", TABLES, ids=lambda path: path.stem)
def test_a_data_frame_is_read_as_its_file_is(path):
    frame = pd.read_csv(path, keep_default_na=False, na_values=[""], sep=None, engine="python")
    assert_same(cm.read(frame), cm.read(path))


def test_integer_ids_loops_and_repeats_are_taken_as_in_a_file():
    text = "source,target,weight\n1,2,3\n2,2,1\n2,1,5\n2,30,1\n"
    frame, graph = pd.read_csv(io.StringIO(text)), nx.MultiGraph()
    graph.add_weighted_edges_from(frame.itertuples(index=False))
    expected = read(text, directed=False)
    for data in (frame, frame.astype(float), graph):
        network = cm.read(data, undirected=True)
        assert links(network) == links(expected) == {("1", "2"): 5, ("2", "30"): 1}
        assert {note.kind for note in network.notes} >= {"loops", "merged"}
    assert cm.influence(graph, model="ic", seeds=1, must=[30]).decision["seeds"] == ["30"]


def test_column_names_that_we_do_not_know_are_still_no_link():
    assert set(links(cm.read(pd.DataFrame({"a": ["b", "c"], "b": ["c", "d"]})))) == {("b", "c"), ("c", "d")}


def test_an_index_counts_only_if_it_says_something():
    towns = pd.DataFrame({"town": list("ABCD"), "x": [0, 1, 5, 9], "y": [0, 2, 1, 1], "demand": [1, 2, 3, 4]})
    assert cm.read(towns.set_index("town")).ids == tuple("ABCD")
    assert cm.read(towns[towns.demand > 1]).ids == tuple("BCD")
    for names in ("ABC", [7, 8, 9]):
        matrix = pd.DataFrame([[0, 2, 9], [2, 0, 4], [9, 4, 0]], list(names), list(names))
        assert sorted(links(cm.read(matrix)).values()) == [2, 4, 9]


def test_columns_may_be_named_and_sites_given():
    customers = pd.DataFrame(
        {"who": list("ABC"), "x": [0, 1, 9], "y": [0, 0, 0], "a": [5, 1, 1], "b": [1, 1, 1]}
    )
    depots = pd.DataFrame({"id": ["West", "East"], "x": [0, 10], "y": [0, 0]})
    network = cm.read(customers, sites=depots, column={"demand": "a"})
    answer = cm.fortify(network, protect=1, attack=1)
    assert (answer.decision["protected"], answer.value) == (["West"], 10)
    assert cm.fortify(network, protect=1, attack=1, column={"demand": "b"}).to_json()["used"]["demand"] == "b"


def test_a_graph_keeps_its_direction_values_and_lone_nodes():
    graph = nx.DiGraph([((0, 1), "b")])
    graph.add_node("alone", demand=np.float64(2.5), label="Alone", club=None)
    network = cm.read(graph)
    assert (network.ids, network.labels[2], network.directed) == (("0, 1", "b", "alone"), "Alone", True)
    assert network.node_column("demand").tolist() == [1, 1, 2.5]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (nx.Graph([(1, "1")]), "the same as text"),
        (pd.DataFrame(), "holds no rows"),
        (nx.Graph(), "no nodes"),
        (pd.DataFrame({"source": ["a", None], "target": ["b", "c"]}), "row 1: the link has no source"),
        ([("a", "b")], "A list cannot be read"),
        ("nowhere.csv", "cannot be opened"),
    ],
)
def test_what_cannot_be_read_is_refused(data, words):
    with pytest.raises(cm.InputError, match=words):
        cm.read(data)


def test_a_customer_keeps_its_id_whatever_it_is():
    customers = pd.DataFrame({"id": ["B", "B (customer)", "C (customer)"], "x": [0, 4, 9], "y": [0, 0, 0]})
    network = cm.read(customers, sites=pd.DataFrame({"id": ["B", "D"], "x": [1, 8], "y": [1, 1]}))
    siting = siting_of(network)
    assert siting.customer_ids(siting.customers) == network.labels[:3] == tuple(customers.id)
    assert network.ids_of(siting.sites) == ("B", "D")
