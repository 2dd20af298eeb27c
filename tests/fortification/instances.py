"""Small random problems with many tied distances, and answers by trying everything."""

from itertools import combinations

import networkx as nx
import numpy as np

from countermove.network import Network
from countermove.network.convert import from_networkx
from countermove.problems.fortification import Settings


def points(coordinates, demands=None, columns=("x", "y"), labels=()):
    values = dict(zip(columns, np.transpose(coordinates), strict=True))
    if demands is not None:
        values["demand"] = demands
    return Network(tuple(map(str, range(len(coordinates)))), node_values=values, labels=labels)


def scattered(size, seed=0):
    return points(np.random.default_rng(seed).random((size, 2)) * 100)


def random_network(random, size):
    """A network, and its costs by customer and site from code that the product does not use."""
    demands = random.choice([[1, 1], [0, 1, 2], [0.1, 2.5, 1e3]][random.integers(3)], size)
    demands[random.integers(size)] = 1
    demands = demands * random.choice([1, 1, 1e-7, 1e7])
    if size == 1 or random.random() < 0.5:
        grid = random.integers(0, random.choice([3, 5, 100]), (size, 2))
        return points(grid, demands), demands[:, None] * np.linalg.norm(grid[:, None] - grid, axis=2)
    graph = nx.compose(nx.path_graph(size), nx.gnp_random_graph(size, 0.2, int(random.integers(1000))))
    nx.set_edge_attributes(graph, {link: int(random.integers(0, 4)) for link in graph.edges}, "length")
    nx.set_node_attributes(graph, dict(enumerate(demands.tolist())), "demand")
    return from_networkx(graph), demands[:, None] * nx.floyd_warshall_numpy(graph, weight="length")


def random_problem(seed, most_facilities=8):
    """The network, the settings, and the worst cost of every protection."""
    random = np.random.default_rng(seed)
    size = int(random.integers(1, most_facilities + 1)) if random.random() < 0.3 else most_facilities
    network, costs = random_network(random, size + int(random.integers(0, 14)))
    sites = random.permutation(network.node_count)[:size].tolist()
    attack = int(random.integers(min(1, size - 1), min(size, 5)))
    protect = int(random.integers(0, size - attack + 1))
    settings = Settings(facilities=network.ids_of(sites), protect=protect, attack=attack, time_limit=None)
    return network, settings, worst_costs(network, costs, sites, protect, attack)


def worst_costs(network, costs, sites, protect, attack):
    damage = {
        lost: costs[:, [site for site in sites if site not in lost]].min(axis=1).sum()
        for lost in combinations(sites, attack)
    }
    return {
        frozenset(network.ids_of(plan)): max(
            cost for lost, cost in damage.items() if set(plan).isdisjoint(lost)
        )
        for plan in combinations(sites, protect)
    }
