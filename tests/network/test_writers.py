import csv
import io

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as some

from countermove.network import LINK_COLUMNS, NODE_COLUMNS, Network, writers
from countermove.reading.samples import SAMPLES, load_sample
from tests.network.reading import read

AWKWARD = (
    "007",
    "7",
    "NA",
    "=1+1",
    "'=1+1",
    "-5",
    "<b>x</b>",
    'a,"b";c',
    "# d",
    "Köln",
    "source",
    "id",
    "a\tb",
)
SAVED = {
    "csv": lambda network: read(writers.links_csv(network), writers.nodes_csv(network)),
    "graphml": lambda network: read(writers.graphml(network)),
    "gexf": lambda network: read(writers.gexf(network)),
}


@some.composite
def networks(draw):
    ids = tuple(draw(some.lists(some.sampled_from(AWKWARD), min_size=2, max_size=6, unique=True)))
    labels = tuple(draw(some.sampled_from((node, *AWKWARD))) for node in ids)
    pairs = [(first, second) for first in range(len(ids)) for second in range(first)]
    ends = np.array(draw(some.lists(some.sampled_from(pairs), min_size=1, unique=True)))
    number = some.sampled_from((0, 1, 1.234, 1e-7, -2.5, 1e22, 1 / 3))

    def columns(names, size):
        cells = some.lists(number | some.just(np.nan), min_size=size - 1, max_size=size - 1)
        return {
            name: [draw(number), *draw(cells)]
            for name in draw(some.sets(some.sampled_from(names), max_size=4))
        }

    positions = np.arange(2 * len(ids)).reshape(-1, 2) / 7 if draw(some.booleans()) else None
    values = columns(LINK_COLUMNS, len(ends)), columns(NODE_COLUMNS, len(ids))
    return Network(ids, *ends.T, draw(some.booleans()), *values, labels, positions)


@pytest.mark.parametrize("kind", SAVED)
@given(networks())
def test_a_saved_network_reads_back_the_same(kind, network):
    again = SAVED[kind](network)
    assert (again.fingerprint, again.labels) == (network.fingerprint, network.labels)
    assert np.array_equal(again.positions, network.positions)


@pytest.mark.parametrize("kind", SAVED)
def test_every_sample_reads_back_the_same(kind):
    for key in SAMPLES:
        assert SAVED[kind](load_sample(key)).fingerprint == load_sample(key).fingerprint


def test_networkx_reads_what_we_write():
    network = load_sample("teaching")
    for write, parse in ((writers.graphml, nx.read_graphml), (writers.gexf, nx.read_gexf)):
        graph = parse(io.BytesIO(write(network)))
        assert graph.number_of_edges() == network.link_count
        assert (graph.edges["Ada", "Cleo"]["weight"], graph.nodes["Cleo"]["demand"]) == (2, 5)


def test_a_spreadsheet_sees_no_formula():
    network = Network(("=1+1", "@x"), [0], [1], labels=("+cmd", "-1"))
    for write in (writers.links_csv, writers.nodes_csv):
        cells = [cell for row in csv.reader(io.StringIO(write(network).decode())) for cell in row]
        assert "'=1+1" in cells
        assert not any(cell.startswith(tuple("=+-@")) for cell in cells)
