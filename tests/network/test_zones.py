"""Zones: nodes at which a route may start or end, but through which none may pass."""

from itertools import combinations, combinations_with_replacement

import numpy as np
import pytest

import countermove
from countermove.errors import InputError
from countermove.network import Network, editing, writers
from countermove.network.model import Travel
from countermove.network.siting import siting_of
from countermove.reading.revising import revised
from countermove.scenario.networks import network_of, network_record
from countermove.scenario.packing import Packer, Unpacker
from countermove.scenario.schema import NetworkRecord
from tests.network.reading import read

# Zone 3 touches both ends of the long road, and would be a short cut.
ROADS = {(1, 4): 0, (2, 5): 0, (3, 4): 1, (3, 5): 1, (4, 5): 100}
TNTP = "<NUMBER OF ZONES> 3\n<FIRST THRU NODE> 4\n<END OF METADATA>\n" + "".join(
    f"{a} {b} 9 {far} 1 ;\n{b} {a} 9 {far} 1 ;\n" for (a, b), far in ROADS.items()
)


def trip(network, start="2", end="1"):
    return siting_of(network).distances(network.indices_of([end]))[0, network.index[start]]


def random_roads(seed):
    random = np.random.default_rng(seed)
    size, one_way = int(random.integers(3, 8)), bool(seed % 2)
    pairs = [(a, b) for a in range(size) for b in range(size) if a < b or (one_way and a > b)]
    ends = np.array(pairs)[random.permutation(len(pairs))[: random.integers(size - 1, len(pairs) + 1)]]
    lengths = {"length": random.choice([0, 1, 1, 3, 1000], len(ends))}
    zones = {"no_through": random.random(size) < 0.4}
    ids = tuple(map(str, range(size)))
    return Network(ids, *ends.T, one_way, lengths, zones, travel=Travel(one_way=one_way))


def floyd_warshall(network):
    """By site and customer: the single steps, and the shortest trips."""
    steps = np.where(np.eye(network.node_count), 0, np.inf)
    tails, heads, links = network.arcs
    steps[heads, tails] = network.link_values["length"][links]
    trips = steps
    for node in np.flatnonzero(network.node_values["no_through"] == 0):
        trips = np.minimum(trips, trips[:, [node]] + trips[node])
    return steps, trips


def test_distances_routes_and_reach_match_floyd_warshall():
    for network in map(random_roads, range(300)):
        siting, nodes = siting_of(network), np.arange(network.node_count)
        steps, trips = floyd_warshall(network)
        assert np.array_equal(siting.distances(nodes), trips)
        assert np.array_equal(
            siting.distances(nodes, siting.roads_with(2 * network.link_values["length"])), 2 * trips
        )
        onward = siting.next_nodes(nodes)
        for site, start in np.argwhere(np.isfinite(trips)):
            node, length = start, 0
            while node != site:
                assert node == start or not network.node_values["no_through"][node]
                node, length = onward[site, node], length + steps[onward[site, node], node]
            assert length == trips[site, start]
        is_together = siting.pieces[:, None] == siting.pieces
        assert np.isfinite(trips[is_together]).all()
        assert not siting.pieces_are_apart or np.isinf(trips[~is_together]).all()
        for customers in (nodes, nodes[::2], nodes[1:3]):
            assert set(siting.reached_by_all(customers)) == set(
                nodes[np.isfinite(trips[:, customers]).all(axis=1)]
            )


def value_or_infinity(solve, network, **keywords):
    try:
        return solve(network, **keywords).value
    except InputError as refusal:
        assert refusal.note.kind == "unserved"
        return np.inf


def test_both_facility_problems_match_enumeration():
    for network in map(random_roads, range(60)):
        trips, nodes = floyd_warshall(network)[1], range(network.node_count)
        medians = min(trips[[a, b]].min(axis=0).sum() for a, b in combinations(nodes, 2))
        assert value_or_infinity(countermove.fortify, network, open=2, protect=0, attack=0) == medians
        backups = min(
            (np.array([1, 0.25]) @ np.sort(trips[[a, b]], axis=0)).sum()
            for a, b in combinations_with_replacement(nodes, 2)
        )
        assert value_or_infinity(countermove.backup, network, failure=0.25) == pytest.approx(backups)


def test_tntp_zones_hold_through_edits_saved_files_and_scenarios():
    network, packer = read(TNTP), Packer()
    record = NetworkRecord(**network_record(network, packer))
    edited = editing.change_nodes(network, {network.index["3"]: {"id": "centre"}})
    for each in (
        network,
        revised(edited, one_way=True),
        revised(network_of(record, Unpacker(packer.packs)), one_way=True),
        read(TNTP, "node x y ;\n1 0 0 ;\n2 9 0 ;\n3 5 1 ;\n4 1 0 ;\n5 8 0 ;\n"),
        read(writers.graphml(network)),
        read(writers.gexf(network)),
        read(writers.links_csv(network), writers.nodes_csv(network)),
    ):
        assert trip(each) == 100
    assert trip(network, "3") == trip(network, "1", "3") == 1


def test_only_zones_have_demand_unless_a_table_gives_more():
    assert read(TNTP).node_column("demand").tolist() == [1, 1, 1, 0, 0]
    assert read(TNTP, "id,demand\n1,7\n5,2").node_column("demand").tolist() == [7, 1, 1, 0, 2]


def test_lengths_change_only_once_the_zones_are_opened():
    with pytest.raises(InputError, match="zones") as refusal:
        countermove.backup(read(TNTP), failure=0.1, change="lengths", pair=("4", "5"))
    assert refusal.value.note.remedies[0].keywords == {"column.no_through": "none"}
    assert trip(read(TNTP, columns={"no_through": "none"})) == 2
