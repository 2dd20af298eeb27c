"""Small random problems, and their answers by brute force."""

from dataclasses import replace
from itertools import combinations

import networkx as nx
import numpy as np
from hypothesis import strategies as st

from countermove.network import Network
from countermove.problems.influence import Settings, build_instance
from countermove.problems.influence.draws import HEAD, live_in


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


def random_campaign(seed, size, scenarios=6):
    """Every flag in any mix, with ties, zeros and numbers far apart."""
    random = np.random.default_rng(seed)
    plain = random_instance(
        seed, size, random.choice([0.1, 0.25, 0.5]), random.choice(["ic", "lt"]), 1, scenarios, seed % 2 == 0
    )
    pools = ([1, 2, 3], [0, 0.1, 0.2, 0.3, 0.7], random.random(size), [0, 1e-6, 1, 3, 1e7], [np.nan, 2.5])
    costs, values = (random.choice(pools[random.integers(5)], size) for _ in range(2))
    network = replace(plain.network, node_values={"cost": costs, "value": values})
    costs, order = network.node_column("cost"), random.permutation(size)
    must, never = order[: random.choice([0, 0, 1, 2])], order[2:][: random.choice([0, 0, 1, 3])]
    settings = replace(
        plain.settings,
        seed_count=min(size, len(must) + int(random.integers(not len(must), 4))),
        budget=[None, costs[must].sum() + random.choice(costs, random.integers(4)).sum()][seed % 3 > 0],
        objective=random.choice(["reach", "value"]).item(),
        deadline=[None, None, 0, 1, 2, 4, 9][random.integers(7)],
        must=network.ids_of(must),
        never=network.ids_of(never),
    )
    return build_instance(network, settings)


campaigns = st.builds(random_campaign, st.integers(0, 10**6), st.integers(1, 11))


def live_graphs(instance):
    for key in instance.keys(instance.stream, range(instance.scenarios)):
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
            for reached in nx.single_source_shortest_path_length(graph, node, instance.settings.deadline):
                masks[node] |= 1 << (scenario * instance.size + reached)
    return masks


def total_of(masks, seeds):
    union = 0
    for seed in seeds:
        union |= masks[seed]
    return union.bit_count()


def worth_of(instance, masks, seeds):
    """The mean on the sample, from the network and the settings alone."""
    if instance.settings.objective == "reach":
        return total_of(masks, seeds) / instance.scenarios
    union, values = 0, instance.network.node_column("value")
    for seed in seeds:
        union |= masks[seed]
    return (
        sum(values[bit % instance.size] for bit in range(union.bit_length()) if union >> bit & 1)
        / instance.scenarios
    )


def allowed_sets(instance):
    network, settings = instance.network, instance.settings
    must = [network.index[node] for node in settings.must]
    others = [
        node for node in range(instance.size) if network.ids[node] not in settings.must + settings.never
    ]
    if settings.budget is None:
        return [
            (*must, *more) for more in combinations(others, min(len(others), settings.seed_count - len(must)))
        ]
    costs, limit = network.node_column("cost"), settings.budget * (1 + 1e-9)
    sets = [tuple(must)]
    for node in others:
        sets += [(*each, node) for each in sets if costs[[*each, node]].sum() <= limit]
    return sets


def brute_force(instance):
    masks = reach_masks(instance)
    return max(worth_of(instance, masks, seeds) for seeds in allowed_sets(instance))
