"""Graph formats, archives and limits. NetworkX and SciPy write the files wherever they can."""

import gzip
import io
import json
from contextlib import suppress

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as some

from countermove.errors import InputError
from countermove.reading import limits, read_path
from tests.network.reading import links, node_values, read, report, short_id, workbook, zipped

WRITERS = {
    "graphml": lambda graph: "\n".join(nx.generate_graphml(graph)),
    "gexf": lambda graph: "\n".join(nx.generate_gexf(graph)),
    "gml": lambda graph: "\n".join(nx.generate_gml(graph)),
    "pajek": lambda graph: "\n".join(nx.generate_pajek(graph)),
    "node-link": lambda graph: json.dumps(nx.node_link_data(graph)),
    "adjacency": lambda graph: json.dumps(nx.adjacency_data(graph)),
    "cytoscape": lambda graph: json.dumps(nx.cytoscape_data(graph)),
}


def random_graph(seed, directed):
    graph = nx.gnm_random_graph(7, 9, seed, directed)
    random = np.random.default_rng(seed)
    for *_, values in graph.edges(data=True):
        values["weight"] = float(random.integers(1, 4000)) / 1000
    return nx.relabel_nodes(graph, dict(enumerate(("007", "7", "NA", "New York", "Köln", "a&b", "z"))))


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("kind", WRITERS)
def test_what_networkx_writes_reads_the_same(kind, directed):
    for seed in range(5):
        graph = random_graph(seed, directed)
        network = read(WRITERS[kind](graph), name="misnamed.txt")
        assert (set(network.labels), network.directed) == (set(graph), directed)
        assert network.link_count == graph.number_of_edges()
        for ends, weight in links(network).items():
            assert graph.edges[network.labels_of(ends)]["weight"] == weight


@pytest.mark.parametrize("symmetric", [False, True])
@pytest.mark.parametrize("dense", [False, True])
def test_what_scipy_writes_reads_the_same(symmetric, dense):
    matrix = nx.to_numpy_array(random_graph(1, not symmetric))
    saved = io.BytesIO()
    scipy.io.mmwrite(saved, matrix if dense else scipy.sparse.coo_array(matrix))
    network = read(saved.getvalue())
    found = np.zeros_like(matrix)
    found[network.arcs.tails, network.arcs.heads] = network.link_column("weight")[network.arcs.links]
    assert (found == matrix).all()
    assert network.directed != symmetric


def test_a_pajek_project_gives_its_first_network():
    network = read(
        '*Network one\n*Vertices 4\n1 "A b" 0.1 0.2\n2 c\n*Arcslist\n1 2 3\n*Edges\n3 4 2.5 c Red\n'
        "*Partition p\n*Vertices 4\n1\n1\n2\n2\n*Network two\n*Vertices 9\n*Arcs\n8 9\n"
    )
    assert network.labels == ("A b", "c", "3", "4")
    assert links(network) == {("1", "2"): 1, ("1", "3"): 1, ("3", "4"): 2.5, ("4", "3"): 2.5}
    assert "2 networks" in report(network)
    assert links(read("*Vertices 2\n*Matrix\n0 3\n0 0\n")) == {("1", "2"): 3}


def test_gml_without_labels_and_with_repeats():
    edge = "edge [ source 1 target 2 value {} ]"
    network = read(
        f'Creator "x"\ngraph [ node [ id 1 value 7 ] node [ id 2 ] {edge.format(4)} {edge.format(5)} ]'
    )
    assert (links(network), network.node_values) == ({("1", "2"): 5}, {})


def test_graphml_defaults_groups_and_further_graphs():
    network = read(
        '<graphml><key id="d" for="node" attr.name="Demand"><default>4</default></key>'
        '<graph edgedefault="undirected">'
        '<node id="a"><data key="d">2</data><graph><node id="b"/></graph></node>'
        '<edge source="a" target="b" directed="true"/><edge source="b" target="c"/><hyperedge/></graph>'
        '<graph><node id="z"/></graph></graphml>'
    )
    assert links(network).keys() == {("a", "b"), ("b", "c"), ("c", "b")}
    assert [node_values(network, "demand")[node] for node in "ab"] == [2, 4]
    assert all(
        words in report(network) for words in ("2 networks", "1 group", "1 hyperedge", "only the links")
    )


def test_d3_links_may_count_places_in_the_list():
    document = {"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1, "target": 0, "value": 3}]}
    assert links(read(json.dumps(document))) == {("a", "b"): 3}


def test_a_node_table_may_use_the_labels_of_a_graph_file():
    network = read('*Vertices 2\n1 "a"\n2 "b"\n*Edges\n1 2\n', "name,demand\nb,3\na,2\n")
    assert node_values(network, "demand") == {"1": 2, "2": 3}


def test_nodexl():
    sheets = {
        "Edges": [
            [None, None, "Other Columns"],
            ["Vertex 1", "Vertex 2", "ID", "Edge Weight"],
            ["a", "b", 3, 2],
        ],
        "Vertices": [[None, "Layout"], ["Vertex", "X", "Y", "ID"], ["a", 1, 2, 3], ["b", 5, 6, 4]],
        "Misc": [["Setting", "Value"], ["Graph Directedness", "Directed"]],
    }
    network = read(workbook(sheets))
    assert (links(network), network.directed, network.node_values) == ({("a", "b"): 2}, True, {})
    assert network.positions.tolist() == [[1, 2], [5, 6]]


def test_archives_and_workbooks_join_links_and_nodes():
    edges, nodes = "from,to\na,b\n", "id,demand\na,2\nb,3\n"
    archive = zipped(
        {"README.txt": "Hello, and welcome", "d/nodes.csv": nodes, "d/edges.csv": edges, "__MACOSX/._x": "\0"}
    )
    book = workbook({"Nodes": [["id", "demand"], ["a", 2], ["b", 3]], "Sheet2": [["from", "to"], ["a", "b"]]})
    for content in (archive, gzip.compress(archive), book, zipped({"book.xlsx": book})):
        network = read(content)
        assert (links(network), node_values(network, "demand")) == ({("a", "b"): 1}, {"a": 2, "b": 3})
    assert "Not read: more.csv" in report(read(zipped({"edges.csv": edges, "more.csv": edges})))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("nodedef>name VARCHAR\na\n", "GDF"),
        ("<!DOCTYPE html>\n<html><body>Not found</body></html>", "HTML"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "xls"),
        (b"\x00\x01\x02\x00\x00\x03" * 9, "not text"),
        (gzip.compress(b"a b\n" * 99)[:-9], "damaged"),
        (zipped({"[Content_Types].xml": "<", "xl/workbook.xml": "<"}), "damaged workbook"),
        ('<graphml>\n<graph>\n<node id="a">\n</graph>', "line 4: the XML is broken"),
        ('<!DOCTYPE g [<!ENTITY a "b">]>\n<graphml><graph><node id="&a;"/></graph></graphml>', "entities"),
        ('<gexf><graph><edges>\n<edge source="a"/></edges></graph></gexf>', "line 2: the link has no target"),
        ("graph [\nnode [ id 1 ]\nnode [ id 2", "line 3: the file ends"),
        ("*Vertices 2\n*Arcs\n1 3\n", 'line 3: "3" is not a vertex number'),
        ("%%MatrixMarket matrix coordinate pattern general\n2 2 2\n1 2\n", "line 2: .* but 1 follow"),
        ("%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 3\n", 'line 3: "3" is not an index'),
        ('{"nodes": [\n{"id": 1},\n]}', "line 3: the JSON is broken"),
        ('{"leader": 1}', 'holds no "nodes"'),
        ("[" * 5000, "nested more than 100"),
        ("<graphml>" + "<graph>" * 5000, "nested more than 100"),
        ("graph [ " + "a [ " * 5000, "nested more than 100"),
        (gzip.compress(gzip.compress(gzip.compress(gzip.compress(b"a b")))), "nested more than 3"),
        ("*Vertices 999999999999\n", "more than 2,000,000 nodes"),
        ("%%MatrixMarket matrix coordinate pattern general\n9999999999 9999999999 0\n", "2,000,000 nodes"),
        ("999999999\n1 2\n", "2,000,000 nodes"),
        ("1 2\n" * 5_000_200, "more than 5,000,000 rows"),
    ],
    ids=short_id,
)
def test_refusals_name_the_file_and_the_cause(content, message):
    with pytest.raises(InputError, match=f"^file.csv.*{message}"):
        read(content)


def test_size_limits(monkeypatch, tmp_path):
    monkeypatch.setattr(limits, "MOST_FILE_BYTES", 2**20)
    monkeypatch.setattr(limits, "MOST_UNPACKED_BYTES", 2**21)
    large = b"a b\n" * 2**20
    for packed in (gzip.compress(large), zipped({"a.csv": large})):
        with pytest.raises(InputError, match="unpacks to more than 2 MB"):
            read(packed)
    (tmp_path / "large.csv").write_bytes(large)
    with pytest.raises(InputError, match="more than 1 MB"):
        read_path(tmp_path / "large.csv")


SEEDS = [
    *(write(random_graph(0, True)) for write in WRITERS.values()),
    "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 1.5\n3 1 2\n",
    'Title\n,from,to,km\n0,a,b,"1,5"\n1,b,c,2\n',
    ",A,B\nA,0,1\nB,2,0\n",
    "3 2 1\n1 2 5\n2 3 4\n",
    "id;x;y\na;1,5;2\nb;3;4\n",
]


@settings(max_examples=300)
@given(
    some.sampled_from(SEEDS),
    some.floats(0, 1),
    some.integers(0, 40),
    some.text('\n ,;"[]{}<>#*01-a', max_size=4),
)
def test_a_damaged_file_is_read_or_refused_but_never_crashes(text, where, lost, inserted):
    at = int(where * len(text))
    with suppress(InputError):
        assert read(text[:at] + inserted + text[at + lost :]).node_count


def test_the_acceptance_files(shared_data):
    for case in json.loads((shared_data.parent / "cases" / "reading.json").read_text()):
        command, file, *_ = case["args"].split()
        if "error" in case["expect"]:
            with pytest.raises(InputError, match=case["expect"]["error"]):
                read_path(shared_data.parent / file)
        elif command == "inspect":
            network = read_path(shared_data.parent / file)
            assert {"nodes": network.node_count, "edges": network.pair_count} == case["expect"], file


def test_inspect(countermove, tmp_path):
    (tmp_path / "links.txt").write_text("a b\nb a\nb c\nc c\n")
    facts = countermove("inspect", tmp_path / "links.txt", "--json").json
    assert "Dropped 1 loop" in " ".join(facts.pop("notes"))
    assert facts == {"nodes": 3, "edges": 2, "arcs": 3, "directed": True}
    assert "4 arcs, undirected" in countermove("inspect", tmp_path / "links.txt", "--undirected").stdout
    missing = countermove("inspect", tmp_path / "none.csv")
    assert (missing.returncode, missing.stdout) == (2, "")
    assert "cannot be opened" in missing.stderr
