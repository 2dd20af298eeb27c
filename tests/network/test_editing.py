from dataclasses import replace

import numpy as np
import pytest

from countermove.errors import InputError
from countermove.network import Network, editing, filling, generators, placing
from countermove.network.layout import positions_of
from countermove.reading.samples import load_sample
from tests.network.reading import links, node_values

TEACHING, KARATE = load_sample("teaching"), load_sample("karate")


def drawn(network):
    return dict(zip(network.ids, positions_of(network).tolist(), strict=True))


@pytest.mark.parametrize(
    "change",
    [
        lambda network: editing.add_nodes(network, [{}]),
        lambda network: editing.add_links(network, [{"source": "17", "target": "new"}]),
        lambda network: editing.change_links(network, {0: {"target": "30"}}),
        lambda network: editing.remove_links(network, [0, 1]),
        lambda network: editing.remove_nodes(network, [0]),
    ],
)
def test_edits_leave_other_nodes_where_they_are(change):
    before, after = drawn(KARATE), drawn(change(KARATE))
    assert all(after[node] == before[node] for node in after.keys() & before.keys())


def test_removing_a_node_takes_its_links_and_keeps_the_others_values():
    network = editing.remove_nodes(TEACHING, [TEACHING.index["Cleo"]])
    assert links(network, "length") == {k: v for k, v in links(TEACHING, "length").items() if "Cleo" not in k}
    assert node_values(network, "demand").items() < node_values(TEACHING, "demand").items()


def test_drawing_from_nothing():
    network = editing.add_nodes(
        Network(), [{}, {"label": "Depot", "demand": 0}], np.array([[0, 0], [3, 4.0]])
    )
    network = editing.add_links(network, [{"source": "1", "target": "2", "weight": 2}])
    assert (network.labels, links(network)) == (("1", "Depot"), {("1", "2"): 2})
    assert (network.node_column("demand").tolist(), network.coordinates()) == ([1, 0], None)
    assert editing.remove_nodes(network, [0, 1]).node_count == 0


def test_new_nodes_and_links_on_a_plan_get_coordinates_and_lengths():
    network = editing.add_nodes(TEACHING, [{"id": "Ivy"}], np.array([[15.0, 4.0]]))
    network = editing.add_links(network, [{"source": "Hana", "target": "Ivy"}])
    assert network.coordinates()[-1].tolist() == [15, 4]
    assert links(network, "length")["Hana", "Ivy"] == 5


def test_a_move_changes_the_problem_only_on_request():
    moved = editing.move_nodes(TEACHING, [0], np.array([[1.0, 9.0]]))
    assert (drawn(moved)["Ada"], moved.fingerprint) == ([1, 9], TEACHING.fingerprint)
    assert placing.is_drawn_elsewhere(moved)
    assert placing.coordinates_from_drawing(moved).coordinates()[0].tolist() == [1, 9]
    assert drawn(editing.change_nodes(moved, {1: {"x": 2}})) == drawn(moved) | {"Ben": [2, 0]}


def test_renaming_and_blanking():
    network = editing.change_nodes(TEACHING, {0: {"id": "Ann"}, 1: {"label": "=1+1", "demand": None}})
    assert (network.ids[:2], network.labels[:2]) == (("Ann", "Ben"), ("Ann", "=1+1"))
    assert np.isnan(network.node_values["demand"][1])


@pytest.mark.parametrize(
    ("change", "rows", "message"),
    [
        (editing.add_nodes, [{"id": "Ada"}], "is taken"),
        (editing.change_nodes, {0: {"id": "Ben"}}, "is taken"),
        (editing.change_nodes, {0: {"id": " "}}, "needs an id"),
        (editing.change_nodes, {0: {"demand": -1}}, "0 or more"),
        (editing.change_links, {0: {"probability": 2}}, "from 0 to 1"),
        (editing.change_links, {0: {"target": "Ada"}}, "to itself"),
        (editing.add_links, [{"source": "Ben", "target": "Ada"}], "already linked"),
    ],
)
def test_illegal_edits_are_refused(change, rows, message):
    with pytest.raises(InputError, match=message):
        change(TEACHING, rows)


def test_opposite_links_merge_when_direction_is_dropped():
    assert links(editing.with_direction(filling.both_ways(TEACHING), False)) == links(TEACHING)


def test_a_large_network_keeps_the_part_that_was_shown():
    network, shown = generators.random_links(700, 2), np.arange(0, 700, 20)
    pinned = placing.pinned(network, shown)
    assert np.array_equal(pinned.positions[shown], positions_of(network, shown))
    assert np.isfinite(pinned.positions).all()


def test_fills():
    arcs = filling.both_ways(KARATE)
    assert np.allclose(np.bincount(arcs.targets, filling.inverse_in_degrees(arcs)), 1)
    assert filling.lengths_from_coordinates(TEACHING)[0] == 4
    cities = editing.add_links(load_sample("europe-cities"), [{"source": "London", "target": "Paris"}])
    assert filling.lengths_from_coordinates(cities)[0] == pytest.approx(344, abs=2)

    first, again, other = (filling.random_values(200, 1, 3, True, seed) for seed in (0, 0, 1))
    assert (set(first), (first == again).all(), (first == other).all()) == ({1, 2, 3}, True, False)
    gap = replace(TEACHING, node_values={"demand": [np.nan, *range(7)]})
    assert filling.fill(gap, "nodes", "demand", np.full(8, 9), True).node_values["demand"].tolist() == [
        9,
        *range(7),
    ]
    assert "weight" not in filling.fill(TEACHING, "links", "weight", None).link_values
    with pytest.raises(InputError, match="from 0 to 1"):
        filling.fill(TEACHING, "links", "probability", np.full(11, 3))
    with pytest.raises(InputError, match="Change the range"):
        filling.random_values(3, 0.2, 0.8, True, 0)
