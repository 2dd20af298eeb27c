from dataclasses import replace
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.competitive import Settings, build_game, evaluate, exact, solve
from core.competitive.what_if import best_reply, ignore_rival
from core.network.convert import from_networkx
from core.network.samples import load_sample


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


def affordable(purse, nodes):
    sets = (seeds for size in range(len(nodes) + 1) for seeds in combinations(nodes, size))
    return [seeds for seeds in sets if sum(purse.costs[node] for node in seeds) <= purse.budget + 1e-9]


def worst_case(game, leader):
    others = [node for node in range(game.size) if node not in leader]
    return min(profit_by_the_book(game, leader, reply) for reply in affordable(game.follower, others))


def brute_force(game):
    options = affordable(game.leader, range(game.size))
    if game.spend_all:
        options = [seeds for seeds in options if not any(set(seeds) < set(other) for other in options)]
    return max(worst_case(game, seeds) for seeds in options)


def assert_proved(game, result):
    optimum = brute_force(game)
    assert result.status == "optimal"
    assert result.value == pytest.approx(optimum) == evaluate(game, result.decision)
    assert worst_case(game, game.network.indices_of(result.decision.leader_seeds)) == pytest.approx(optimum)
    for point in result.trace:
        assert point.lower_bound is None or point.lower_bound <= optimum + 1e-5
        assert point.upper_bound >= optimum - 1e-5


seeds = st.integers(0, 10**6)


@settings(max_examples=150)
@given(seeds)
def test_exact_agrees_with_brute_force(seed):
    game = build_game(*random_game(seed, 9))
    assert_proved(game, solve(game))


@given(seeds)
def test_exact_needs_neither_memory_nor_a_good_opening(seed):
    game = build_game(*random_game(seed, 9))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(exact, "_FRONTIER_BYTES", 0)
        patch.setattr(exact, "_OPENING_PATIENCE", 0)
        assert_proved(game, solve(game))


@pytest.mark.parametrize("method", ["decomposition", "improved-decomposition"])
@settings(max_examples=30)
@given(seed=seeds)
def test_the_papers_methods_agree_with_brute_force(method, seed):
    game = build_game(*random_game(seed, 5))
    assert_proved(game, solve(game, method))


@given(seeds)
def test_the_heuristic_claims_only_what_holds(seed):
    game = build_game(*random_game(seed, 8))
    result = solve(game, "heuristic")
    leader = game.network.indices_of(result.decision.leader_seeds).tolist()
    assert (result.status, result.upper_bound) == ("heuristic", None)
    assert result.decision.reply_proved
    assert result.lower_bound == result.value == pytest.approx(worst_case(game, leader))
    assert game.leader.is_spent_by(leader) or not game.spend_all


@given(seeds)
def test_the_reply_to_any_seeds_is_the_best(seed):
    network, chosen = random_game(seed, 9)
    game = build_game(network, chosen)
    leader = game.leader.fill(np.random.default_rng(seed).permutation(game.size))
    result = best_reply(network, chosen, network.ids_of(leader))
    assert (result.status, result.value) == ("optimal", pytest.approx(worst_case(game, leader)))


def test_ignoring_the_rival_is_best_unopposed_and_worse_opposed():
    network, chosen = load_sample("karate"), Settings(threshold=2)
    blind = ignore_rival(network, chosen)
    alone = build_game(network, replace(chosen, follower_budget=0))
    assert evaluate(alone, replace(blind.decision, follower_seeds=())) == solve(alone).value
    assert blind.value < solve(build_game(network, chosen)).value


class StopAfter:
    def __init__(self, looks):
        self.looks = looks

    def is_set(self):
        self.looks -= 1
        return self.looks < 0


@pytest.mark.parametrize("method", ["exact", "heuristic", "decomposition", "improved-decomposition"])
@pytest.mark.parametrize("looks", [0, 10, 60])
def test_a_stopped_run_keeps_a_legal_answer_and_valid_bounds(method, looks):
    game = build_game(load_sample("karate"), Settings(leader_budget=4, follower_budget=4, threshold=2))
    result = solve(game, method, stop=StopAfter(looks))
    optimum = solve(game).value
    assert result.status == "stopped"
    assert result.value == evaluate(game, result.decision)
    assert (result.lower_bound or 0) <= optimum <= (result.upper_bound or optimum)
    assert result.decision.reply_proved or "best reply found" in result.notes[0]


def test_the_same_seed_gives_the_same_run():
    game = build_game(load_sample("les-miserables"), Settings(weights="random", threshold=2))
    first, second = (solve(game, "heuristic", random_seed=5) for _ in range(2))
    assert first.decision == second.decision
    assert [point.value for point in first.trace] == [point.value for point in second.trace]
