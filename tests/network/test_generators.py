import networkx as nx
import numpy as np
import pytest

from countermove.errors import InputError
from countermove.figures.explore import explorer_page, part_to_draw
from countermove.network import generators
from countermove.network.editing import change_nodes
from countermove.network.siting import siting_of
from countermove.network.statistics import pieces, statistics_of
from countermove.reading.samples import SAMPLES, load_sample

KINDS = (
    generators.scale_free,
    generators.small_world,
    generators.random_links,
    generators.communities,
    generators.tree,
    generators.clustered_points,
    lambda nodes, seed: generators.grid(4, nodes // 4, seed),
)


@pytest.mark.parametrize("make", KINDS)
def test_the_seed_alone_decides(make):
    first, again, other = (make(60, seed=seed) for seed in (1, 1, 2))
    assert first.node_count == 60
    assert first.fingerprint == again.fingerprint != other.fingerprint


@pytest.mark.parametrize("nodes", [2, 3, 5, 40, 500])
def test_a_tree_is_a_tree(nodes):
    tree = generators.tree(nodes)
    assert (tree.link_count, pieces(tree).max()) == (nodes - 1, 0)
    assert (tree.link_values["length"] > 0).all()


def test_each_kind_has_its_character():
    groups = generators.communities(1000, groups=4, mean_degree=8, mixing=0.1)
    assert np.mean(groups.sources // 250 != groups.targets // 250) == pytest.approx(0.1, abs=0.03)
    assert groups.degrees.mean() == pytest.approx(8, rel=0.1)
    assert generators.scale_free(500).degrees.max() > 2 * generators.random_links(500).degrees.max()
    assert statistics_of(generators.small_world(200)).clustering > 0.3
    assert generators.grid(3, 4).link_count == 17


@pytest.mark.parametrize(
    "make",
    [
        lambda: generators.scale_free(3, 3),
        lambda: generators.small_world(10, 3),
        lambda: generators.random_links(100_000, 50),
        lambda: generators.communities(3),
        lambda: generators.grid(-2, -2),
        lambda: generators.tree(10, seed=-1),
    ],
)
def test_impossible_requests_are_refused(make):
    with pytest.raises(InputError):
        make()


def test_every_sample_is_described_and_credited():
    for key, sample in SAMPLES.items():
        assert sample.shows.startswith(f"{siting_of(load_sample(key)).is_customer.sum():,} ")
        assert "licence" in sample.credit or "CC BY" in sample.credit


def test_statistics_agree_with_networkx():
    graph, facts = nx.karate_club_graph(), statistics_of(load_sample("karate"))
    assert facts.density == pytest.approx(nx.density(graph))
    assert facts.clustering == pytest.approx(nx.average_clustering(graph))
    assert facts.separation == pytest.approx(nx.average_shortest_path_length(graph))


def test_a_large_network_shows_its_hubs_or_a_neighbourhood():
    network = generators.scale_free(3000)
    hubs, around = part_to_draw(network), part_to_draw(network, centre=2999)
    assert hubs.shown[network.degrees.argmax()] and not hubs.shown[2999]
    assert "Left out: 2,880 nodes" in hubs.left_out
    assert around.shown[2999] and around.shown[network.targets[network.sources == 2999]].all()


def test_the_explorer_fetches_nothing_and_keeps_labels_as_text():
    network = change_nodes(load_sample("teaching"), {0: {"label": '</script><a href="x">'}})
    page = explorer_page(part_to_draw(network), 400)
    assert 'src="http' not in page and 'href="http' not in page
    assert "</script><a" not in page and "popup.innerHTML" not in page
