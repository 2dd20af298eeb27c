"""Small random problems, and their answers by brute force."""

from itertools import combinations

import networkx as nx
import numpy as np
from hypothesis import strategies as st

from core.influence import Settings, build_instance
from core.influence.draws import HEAD, live_in
from core.network import Network


def network_of(size, links, directed=True, **columns):
    ends = np.array(links, int).reshape(-1, 2)
    return Network(tuple(f"n{node}" for node in range(size)), ends[:, 0], ends[:, 1], directed, columns)


def random_instance(seed, size, density, model, seed_count, scenarios, directed=True):
    graph = nx.gnp_random_graph(size, density, seed, directed)
    chances = np.random.default_rng(seed).choice([0, 0.1, 0.3, 0.5, 0.8, 1], graph.number_of_edges())
    network = network_of(size, list(graph.edges), directed, probability=chances)
    settings = Settings(
        model=model, seed_count=seed_count, scenarios=scenarios, holdout=20, rescale=True, random_seed=seed
    )
    return build_instance(network, settings)


@st.composite
def instances(draw, most_nodes=13):
    size = draw(st.integers(1, most_nodes))
    return random_instance(
        draw(st.integers(0, 10**6)),
        size,
        draw(st.sampled_from([0.1, 0.2, 0.3, 0.6])),
        draw(st.sampled_from(["ic", "lt"])),
        draw(st.integers(1, min(size, 4))),
        draw(st.integers(1, 12)),
        draw(st.booleans()),
    )


def live_graphs(instance):
    for key in instance.keys(instance.stream, range(instance.settings.scenarios)):
        live = live_in(instance.arcs, key)
        graph = nx.empty_graph(instance.size, nx.DiGraph)
        graph.add_edges_from(
            zip(instance.tails[live].tolist(), instance.arcs[live, HEAD].tolist(), strict=True)
        )
        yield graph


def reach_masks(instance):
    """For each node, a bit for every (scenario, node) that it reaches."""
    masks = [0] * instance.size
    for scenario, graph in enumerate(live_graphs(instance)):
        for node in graph:
            for reached in {node, *nx.descendants(graph, node)}:
                masks[node] |= 1 << (scenario * instance.size + reached)
    return masks


def total_of(masks, seeds):
    union = 0
    for seed in seeds:
        union |= masks[seed]
    return union.bit_count()


def brute_force(instance):
    masks = reach_masks(instance)
    best = max(total_of(masks, seeds) for seeds in combinations(range(instance.size), instance.seed_count))
    return best / instance.settings.scenarios
