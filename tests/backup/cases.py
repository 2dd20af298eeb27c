"""Small random instances, and slow obvious answers that share no code with the solvers."""

from itertools import combinations_with_replacement, product

import networkx as nx
import numpy as np
from scipy.optimize import linprog

from countermove.network import Network
from countermove.problems.backup import Settings, build_instance
from tests.solving import solve

FIVE = Network(
    tuple("01234"),
    np.array([0, 0, 0, 2]),
    np.array([2, 3, 4, 1]),
    link_values={"length": np.array([2, 1, 3, 2])},
    node_values={"demand": np.array([4, 8, 8, 4, 8])},
)


def answer(network, method="exact", **settings):
    return solve(build_instance(network, Settings(**settings)), method)


def random_network(seed, size, extra_links=0):
    """A tree plus some links, with costs in the tables and a limit in some rows."""
    random = np.random.default_rng(seed)
    links = [(int(random.integers(node)), node) for node in range(1, size)]
    absent = [(one, other) for other in range(size) for one in range(other) if (one, other) not in links]
    links += [absent[each] for each in random.permutation(len(absent))[:extra_links]]

    def columns(name, count):
        values = {each: random.integers(1, 4, count) for each in ("increase_cost", "decrease_cost")}
        limits = np.where(random.random(count) < 0.1, 0.25, np.nan)
        return {name: random.integers(1, 10, count), "max_decrease": limits, **values}

    ids = tuple(map(str, range(size)))
    return Network(ids, *np.array(links).T, False, columns("length", len(links)), columns("demand", size))


def random_question(seed, network):
    random = np.random.default_rng([seed, 1])
    return {
        "failure": float(random.choice([0, 0.1, 0.3, 0.7])),
        "pair": network.ids_of(random.integers(network.node_count, size=2)),
        "max_decrease": float(random.choice([1, 1, 0.9, 0.5])),
        "max_increase": [None, 2.0][random.integers(2)],
    }


def random_points(seed, size):
    random = np.random.default_rng(seed)
    columns = {axis: random.uniform(-10, 10, size) for axis in "xy"} | {"demand": random.integers(1, 9, size)}
    for way, axis in product(("increase", "decrease"), "xy"):
        columns[f"{way}_cost_{axis}"] = random.integers(1, 4, size)
    return Network(tuple(map(str, range(size))), node_values=columns)


def graph_of(network, lengths):
    graph = nx.Graph()
    for link, ends in enumerate(zip(network.sources.tolist(), network.targets.tolist(), strict=True)):
        graph.add_edge(*ends, weight=lengths[link], link=link)
    return graph


def unit_travel(network, lengths, failure):
    """For each pair, every customer's term of F for a unit of demand."""
    paths = dict(nx.all_pairs_dijkstra_path_length(graph_of(network, lengths)))
    nodes = range(network.node_count)
    return {
        (a, b): np.array(
            [
                (1 - failure) * min(paths[a][v], paths[b][v]) + failure * (paths[a][v] + paths[b][v])
                for v in nodes
            ]
        )
        for a, b in combinations_with_replacement(nodes, 2)
    }


def own_pair(network, question):
    return tuple(sorted(network.indices_of(question["pair"]).tolist()))


def limits_and_costs(network, question, change):
    column = network.link_column if change == "lengths" else network.node_column
    present = column("length" if change == "lengths" else "demand")
    up = np.inf if question["max_increase"] is None else question["max_increase"]
    down = column("max_decrease", question["max_decrease"])
    return present, present * up, present * down, column("increase_cost"), column("decrease_cost")


def cheapest_by_lp(network, question, change, rows):
    """The least cost at which rows · values ≤ 0; infinite if there is none."""
    present, up, down, raising, lowering = limits_and_costs(network, question, change)
    rows = np.round(rows, 12)
    bounds = [(0, most) for most in (*up, *down)]
    found = linprog([*raising, *lowering], np.hstack([rows, -rows]), -rows @ present, bounds=bounds)
    return found.fun if found.status == 0 else np.inf


def all_loads(network, pair, failure):
    """The links' loads for every spanning tree to each facility and every division of the customers."""
    demands, size = network.node_column("demand"), network.node_count
    trees = list(nx.SpanningTreeIterator(graph_of(network, network.link_column("length"))))

    def crossings(tree, facility):
        matrix = np.zeros((size, network.link_count))
        for node, path in nx.shortest_path(tree, facility).items():
            matrix[node, [tree.edges[ends]["link"] for ends in nx.utils.pairwise(path)]] = 1
        return matrix

    sides = np.array(list(product([True, False], repeat=size)))
    first, second = np.where(sides, 1, failure) * demands, np.where(sides, failure, 1) * demands
    ways = product(*([crossings(tree, facility) for tree in trees] for facility in pair))
    loads = np.unique(np.vstack([first @ one + second @ other for one, other in ways]).round(12), axis=0)
    return loads[[not ((loads <= each).all(axis=1) & (loads < each).any(axis=1)).any() for each in loads]]


def passes_forward_check(network, question, plan):
    demands, lengths = network.node_column("demand"), network.link_column("length")
    for each in plan.demands:
        demands[int(each.node)] = each.demand
    for each in plan.lengths:
        lengths[(network.sources == int(each.source)) & (network.targets == int(each.target))] = each.length
    values = {pair: row @ demands for pair, row in unit_travel(network, lengths, question["failure"]).items()}
    return values[own_pair(network, question)] <= min(values.values()) + 1e-6


def assert_bounds_hold(result, optimum, tolerance=1e-6):
    """Along the trace and along the steps, bounds only tighten and always hold the optimum."""
    assert result.steps
    for points in (result.trace, [step.at for step in result.steps]):
        lower = [-np.inf if each.lower_bound is None else each.lower_bound for each in points]
        upper = [np.inf if each.upper_bound is None else each.upper_bound for each in points]
        assert lower == sorted(lower) and upper == sorted(upper, reverse=True)
        assert lower[-1] <= optimum * (1 + tolerance) and upper[-1] >= optimum * (1 - tolerance)
