"""Small random games, and their answers by brute force."""

from dataclasses import replace
from itertools import combinations

import networkx as nx
import numpy as np

from countermove.network.convert import from_networkx
from countermove.problems.competitive import Settings, build_game

METHODS = ("exact", "heuristic", "decomposition", "improved-decomposition")


def random_game(seed, most_nodes):
    """Unequal costs, free nodes, zero budgets, fractions and per-node values all turn up."""
    random = np.random.default_rng(seed)
    size = int(random.integers(1, most_nodes + 1)) if random.random() < 0.2 else most_nodes
    graph = nx.gnp_random_graph(size, random.uniform(0.2, 0.7), seed, directed=True)
    unit = random.choice([1, 1, 0.1, 1 / 3])
    for *_, link in graph.edges(data=True):
        link["weight"] = unit * random.integers(1, 4)
    costs = [[1], [1, 2, 3], [0, 1, 1.5, 2, 2]][random.integers(3)]
    values = [[1], [0, 1, 3], [0.5, 1.25]][random.integers(3)]
    for _, node in graph.nodes(data=True):
        node.update(
            leader_cost=random.choice(costs), follower_cost=random.choice(costs), value=random.choice(values)
        )
        node.update(
            positive_threshold=unit * random.integers(1, 4), negative_threshold=unit * random.integers(1, 4)
        )
    later = sorted(random.integers(0, 7, random.integers(0, 4) + (seed % 7 > 0)).tolist(), reverse=True)
    return from_networkx(graph), Settings(
        leader_budget=int(random.integers(0, 5)),
        follower_budget=int(random.integers(0, 4)),
        profits=(int(random.integers(0, 8)), *later),
        spend_all=bool(random.random() < 0.3),
    )


def restricted(allowance, nodes, random):
    """With some of `nodes` required, and some barred."""
    order = random.permutation(nodes).astype(int).tolist()
    never = [node for node in order[2:] if random.random() < 0.2]
    return replace(allowance, must=allowance.fill(order[: random.integers(3)]), never=tuple(never))


def longer_game(seed, size):
    game = build_game(*random_game(seed, size))
    return replace(game, profits=(*game.profits, *(game.profits[-1] / 2,) * (seed % 3)))


def profit_by_the_book(game, leader, follower):
    """The rules again, sharing no code with the product."""
    arcs = list(zip(*(each.tolist() for each in (*game.network.arcs[:2], game.weights)), strict=True))
    positive, negative = set(leader), set(follower)
    total = sum(game.values[node] * game.profits[0] for node in leader)
    for price in game.profits[1:]:
        net = [0.0] * game.size
        for tail, head, weight in arcs:
            net[head] += weight * ((tail in positive) - (tail in negative))
        free = set(range(game.size)) - positive - set(follower)
        won = {node for node in free if net[node] >= game.positive_thresholds[node] - 1e-9}
        negative = {
            *follower,
            *(node for node in free if -net[node] >= game.negative_thresholds[node] - 1e-9),
        }
        positive |= won
        total += price * sum(game.values[node] for node in won)
    return total


def affordable(allowance, nodes):
    sets = (seeds for size in range(len(nodes) + 1) for seeds in combinations(nodes, size))
    return [
        seeds for seeds in sets if sum(allowance.costs[node] for node in seeds) <= allowance.budget + 1e-9
    ]


def worst_case(game, leader):
    others = [node for node in range(game.size) if node not in leader]
    return min(profit_by_the_book(game, leader, reply) for reply in affordable(game.follower, others))


def legal_plans(game):
    options = affordable(game.leader, [node for node in range(game.size) if node not in game.leader.never])
    options = [seeds for seeds in options if set(game.leader.must) <= set(seeds)]
    if game.spend_all:
        options = [seeds for seeds in options if not any(set(seeds) < set(other) for other in options)]
    return options


def brute_force(game):
    return max(worst_case(game, seeds) for seeds in legal_plans(game))
