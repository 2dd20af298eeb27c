import threading
from dataclasses import replace
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from countermove.errors import InputError
from countermove.network.convert import from_networkx
from countermove.network.model import Travel
from countermove.problems.fortification import PROBLEM, Settings, placement
from countermove.problems.fortification.tariff import Tariff
from countermove.problems.median import placing as shared
from countermove.problems.median import prices
from countermove.reading import read_path
from countermove.solving import Monitor
from tests.fortification.instances import random_network, scattered


def placing(count, **changes):
    return Settings(open_count=count, protect=0, attack=0, **changes)


def check_against_brute_force(network, costs, count):
    best = costs[:, list(combinations(range(len(costs)), count))].min(axis=2).sum(axis=0).min()
    result = PROBLEM.solve(network, placing(count))
    assert result.status == "optimal" and result.decision.placement.proved
    assert result.value == pytest.approx(best, rel=1e-6, abs=0)
    assert len(set(result.decision.facilities)) == count
    assert all(point.lower_bound <= best * (1 + 1e-6) for point in result.trace)


@settings(max_examples=100)
@given(st.integers(0, 10**6))
def test_placement_agrees_with_brute_force(seed):
    random = np.random.default_rng(seed)
    size = int(random.integers(1, 15))
    check_against_brute_force(*random_network(random, size), int(random.integers(1, size + 1)))


@pytest.mark.parametrize("seed", range(12))
def test_branching_finds_the_optimum_without_the_help_of_swaps(seed, monkeypatch):
    swap = prices.best_swap
    monkeypatch.setattr(prices, "best_swap", lambda *given: (swap(*given)[0], 0.0, -1, -1, 0))
    graph, random = nx.complete_graph(24), np.random.default_rng(seed)
    nx.set_edge_attributes(graph, {link: random.uniform(50, 100) for link in graph.edges}, "length")
    check_against_brute_force(from_networkx(graph), nx.floyd_warshall_numpy(graph, weight="length"), 3)


def test_each_separate_part_gets_a_facility():
    graph = nx.disjoint_union(nx.path_graph(9), nx.path_graph(2))
    result = PROBLEM.solve(from_networkx(graph), placing(2))
    assert (result.status, result.value) == ("optimal", 21)


def test_spent_work_gives_a_bound_and_no_claim_of_proof(monkeypatch):
    network = scattered(150)
    best = PROBLEM.solve(network, placing(12)).value
    monkeypatch.setattr(placement, "_MOST_WORK", 1_000_000)
    result = PROBLEM.solve(network, placing(12))
    assert result.status == "heuristic" and "not proved" in str(result.notes[0])
    assert result.lower_bound < best <= result.value


def test_a_network_too_large_for_every_pair_gets_a_bound_for_all_its_sites(monkeypatch):
    best = PROBLEM.solve(scattered(50), placing(4)).value
    monkeypatch.setattr(shared, "MOST_PAIRS", 50 * 20)
    result = PROBLEM.solve(scattered(50), placing(4))
    assert (result.status, result.decision.placement.proved) == ("heuristic", False)
    assert 0 < result.lower_bound < best <= result.value


def test_stop_leaves_a_placement():
    network, stop = scattered(50), threading.Event()
    stop.set()
    result = PROBLEM.solve(network, placing(4), stop=stop)
    assert result.status == "stopped"
    assert PROBLEM.rescore(network, placing(4), result.decision) == result.value


def test_the_same_seed_places_the_same_facilities():
    network = from_networkx(nx.cycle_graph(30))
    first, second = (PROBLEM.solve(network, placing(4, random_seed=5)).decision for _ in range(2))
    assert first == second


@pytest.mark.parametrize(("graph", "count", "published"), [(3, 10, 4250), (6, 5, 7824), (15, 100, 1729)])
def test_published_optima(shared_data, graph, count, published):
    result = PROBLEM.solve(read_path(shared_data / f"facility/pmed/pmed{graph}.txt"), placing(count))
    assert (result.status, result.value) == ("optimal", published)


@pytest.mark.parametrize("seed", range(30))
def test_each_piece_gets_its_share_and_nobody_travels_beyond_the_penalty(seed):
    random = np.random.default_rng(seed)
    sizes, least = random.integers(3, 7, 2 + seed % 2), seed % 4
    graph = nx.disjoint_union_all([nx.cycle_graph(size) for size in sizes])
    nx.set_edge_attributes(graph, {link: random.uniform(0, 3) ** 3 for link in graph.edges}, "length")
    count, penalty = min(sizes.sum(), least * len(sizes) + 1 + seed % 3), 5.0 if seed % 4 < 2 else np.inf
    costs = np.minimum(nx.floyd_warshall_numpy(graph, weight="length"), penalty)
    piece_of, offers = np.repeat(range(len(sizes)), sizes), []
    plans = np.array(list(combinations(range(sizes.sum()), count)))
    is_legal = np.all([(piece_of[plans] == each).sum(axis=1) >= least for each in set(piece_of)], axis=0)
    status = placement.place(
        *(from_networkx(graph), count, Monitor(), 0, lambda *offer: offers.append(offer)),
        tariff=Tariff(penalty, 1.0, penalty),
        least_per_piece=least,
    )
    nodes, cost = offers[-1]
    assert status == "optimal" and np.bincount(piece_of[nodes], minlength=len(sizes)).min() >= least
    assert cost == pytest.approx(costs[plans[is_legal]].min(axis=1).sum(axis=1).min())


def test_each_separate_part_gets_enough_facilities_to_survive_the_attack():
    network = from_networkx(nx.disjoint_union(nx.path_graph(30), nx.path_graph(3)))
    plan = PROBLEM.solve(network, Settings(open_count=7, protect=1, attack=2)).decision
    assert plan.placement.proved and set(plan.facilities) > set(network.ids[30:])


def test_with_a_penalty_a_small_part_may_get_none():
    network = from_networkx(nx.disjoint_union(nx.path_graph(5), nx.path_graph(1)))
    result = PROBLEM.solve(network, placing(1, penalty=4.0))
    assert (result.status, result.value, result.decision.facilities) == ("optimal", 10, network.ids[2:3])


def one_way(*graphs):
    return replace(from_networkx(nx.disjoint_union_all(graphs)), travel=Travel(one_way=True))


def test_separate_rings_of_one_way_roads_each_survive_the_attack():
    network = one_way(nx.cycle_graph(30, nx.DiGraph), nx.cycle_graph(3, nx.DiGraph))
    plan = PROBLEM.solve(network, Settings(open_count=7, protect=1, attack=2)).decision
    assert set(plan.facilities) > set(network.ids[30:])


@pytest.mark.parametrize("attack", [0, 1])
def test_too_few_facilities_for_the_one_way_roads_are_refused(attack):
    network = one_way(*[nx.path_graph(3, nx.DiGraph)] * 3)
    with pytest.raises(InputError, match=r"cut off.*penalty"):
        PROBLEM.solve(network, Settings(open_count=2, protect=0, attack=attack))
