import threading
from dataclasses import replace
from itertools import combinations_with_replacement

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from countermove.errors import InputError
from countermove.network import Network, generators
from countermove.network.convert import from_networkx
from countermove.network.model import CUSTOMER, SITE
from countermove.problems.backup import PROBLEM, Plan, Settings, build_instance
from countermove.problems.backup.pairs import PairSearch
from countermove.problems.median import placing, prices
from countermove.solving import Monitor
from tests.backup.cases import FIVE, assert_bounds_hold, random_points
from tests.refusals import refused

FAILURES = (0.0, 1e-9, 0.1, 0.25, 0.5, 0.97)
ISLANDS = from_networkx(nx.disjoint_union(nx.path_graph(7), nx.path_graph(3)))


def brute_force(distances, demands, question, sites=None):
    """`distances` has a row for each node that a facility might stand on."""
    limit = np.inf if question.penalty is None else question.penalty
    rows = np.minimum(distances if sites is None else distances[sites], limit)[:, demands > 0]
    chosen = rows[list(combinations_with_replacement(range(len(rows)), question.open_count))]
    nearest = np.sort(np.append(chosen, np.full(chosen[:, :1].shape, limit), axis=1), axis=1)
    trips = nearest[:, 0] + (question.failure * nearest[:, 1] if question.failure else 0)
    return (trips @ demands[demands > 0]).min()


def random_case(seed):
    """Roads that may be in pieces, with ties, zeros or numbers far apart, and perhaps a list of sites."""
    random = np.random.default_rng(seed)
    size = int(random.integers(2, 11))
    graph = nx.gnm_random_graph(size, int(random.integers(size - 1, 2 * size + 2)), seed)
    draw = [
        lambda count: random.integers(0, 4, count).astype(float),
        lambda count: random.uniform(0, 1, count),
        lambda count: 10.0 ** random.integers(-7, 8, count),
    ][seed % 3]
    lengths, demands = draw(graph.number_of_edges()), draw(size)
    nx.set_edge_attributes(graph, dict(zip(graph.edges, lengths, strict=True)), "length")
    network = Network(
        tuple(map(str, graph)), *np.array(graph.edges).T, False, {"length": lengths}, {"demand": demands}
    )
    sites = np.arange(size)
    if seed % 4 == 0 and all(degree for _, degree in graph.degree):
        sites = np.sort(random.permutation(size)[: max(1, size // 2)])
        network = replace(network, kinds=np.where(np.isin(np.arange(size), sites), SITE | CUSTOMER, CUSTOMER))
    question = Settings(
        failure=float(random.choice(FAILURES)),
        open_count=int(random.integers(1, min(6, 2 * len(sites)) + 1)),
        penalty=float(random.choice(lengths)) * 2 if random.random() < 0.3 else None,
    )
    return (
        network,
        question,
        brute_force(nx.floyd_warshall_numpy(graph, weight="length"), demands, question, sites),
    )


@settings(max_examples=120)
@given(st.integers(0, 10**6))
def test_any_number_of_facilities_agrees_with_brute_force(seed):
    network, question, best = random_case(seed)
    try:
        result = PROBLEM.solve(network, question)
    except InputError as error:
        assert error.note.kind == "unserved" and question.penalty is None
        # A pair is refused on any network in pieces, and a lone facility if it may fail.
        assert np.isinf(best) or question.open_count == 2 or (question.open_count == 1 and question.failure)
        return
    assert result.status == "optimal"
    assert (
        result.value == approx(best, rel=1e-6, abs=0) == PROBLEM.rescore(network, question, result.decision)
    )
    assert_bounds_hold(result, best)


@pytest.mark.parametrize("seed", range(8))
def test_branching_finds_the_optimum_without_the_help_of_swaps(seed, monkeypatch):
    swap = prices.best_backed_swap
    monkeypatch.setattr(prices, "best_backed_swap", lambda *given: (swap(*given)[0], 0.0, -1, -1, 0))
    graph, random = nx.complete_graph(22), np.random.default_rng(seed)
    nx.set_edge_attributes(graph, {link: random.uniform(50, 100) for link in graph.edges}, "length")
    question = Settings(failure=(0.05, 0.3, 0.6, 0.9)[seed % 4], open_count=3 + seed // 4)
    best = brute_force(nx.floyd_warshall_numpy(graph, weight="length"), np.ones(22), question)
    result = PROBLEM.solve(from_networkx(graph), question)
    assert (result.status, result.value) == ("optimal", approx(best))
    assert_bounds_hold(result, best)


def distances_of(network):
    points = network.coordinates()
    return np.linalg.norm(points[:, None] - points, axis=2)


@pytest.mark.parametrize("failure", FAILURES)
def test_no_pair_that_stands_a_chance_is_skipped(failure):
    network = random_points(3, 150)
    demands, question = network.node_column("demand"), Settings(failure=failure)
    distances = distances_of(network)
    values = (np.minimum(distances[:, None], distances) * (1 - failure)) @ demands
    values += failure * np.add.outer(*[distances @ demands] * 2)
    assert PROBLEM.solve(network, question).value == approx(values.min())

    limit, search = np.quantile(values, 0.02), PairSearch(build_instance(network, question), Monitor(), 16)
    met = np.zeros(values.shape, bool)
    for block in search.blocks(demands, failure, limit):
        met[np.ix_(block.first, block.second)] = True
    assert (met | met.T)[values < limit].all() and met.mean() < 0.1


def test_a_vast_demand_does_not_drown_the_small_ones():
    network = random_points(5, 40)
    demands = np.append(1e18, network.node_column("demand")[1:])
    network, question = (
        replace(network, node_values={**network.node_values, "demand": demands}),
        Settings(failure=0.0),
    )
    assert PROBLEM.solve(network, question).value == approx(
        brute_force(distances_of(network), demands, question)
    )


def test_each_part_of_a_network_gets_a_facility_and_a_backup():
    result = PROBLEM.solve(ISLANDS, Settings(open_count=4))
    assert sorted(int(node) >= 7 for node in result.decision.facilities) == [False, False, True, True]
    with refused(r"Open at least 4.*--penalty"):
        PROBLEM.check(ISLANDS, Settings(open_count=3))
    assert PROBLEM.solve(ISLANDS, Settings(open_count=3, penalty=50.0)).status == "optimal"


def test_a_shortlist_of_sites_still_bounds_them_all(monkeypatch):
    network, question = generators.clustered_points(80), Settings(open_count=5, failure=0.3)
    best = PROBLEM.solve(network, question).value
    monkeypatch.setattr(placing, "MOST_PAIRS", 80 * 15)
    result = PROBLEM.solve(network, question)
    assert result.status == "heuristic" and "only 15 of the sites" in str(result.notes[0])
    assert 0.5 * best < result.lower_bound < best <= result.value


@pytest.mark.parametrize("seed", range(60))
def test_prices_from_groups_and_shortlists_bound_every_placement(seed, monkeypatch):
    network, question, _ = random_case(seed)
    question = replace(question, open_count=max(3, question.open_count), penalty=question.penalty or 1e8)
    try:
        best = PROBLEM.solve(network, question).value
    except InputError:
        assert question.open_count > 2 * np.count_nonzero(network.kinds & SITE)
        return
    monkeypatch.setattr(placing, "room_for_sites", lambda _: question.open_count + 1)
    monkeypatch.setattr(placing, "MOST_PAIRS", 1)
    result = PROBLEM.solve(network, question)
    assert result.lower_bound <= best * (1 + 1e-6) and best <= result.value * (1 + 1e-6)
    assert result.status == "heuristic" or result.value == approx(best)


def test_stop_leaves_a_placement_within_its_bounds():
    network, question, stop = generators.clustered_points(120), Settings(open_count=7), threading.Event()

    def stop_once_bounded(progress):
        if progress.best.lower_bound:
            stop.set()

    result = PROBLEM.solve(network, question, on_progress=stop_once_bounded, stop=stop)
    assert result.status == "stopped"
    assert result.value == result.upper_bound == PROBLEM.rescore(network, question, result.decision)
    assert 0 < result.lower_bound < PROBLEM.solve(network, question).value <= result.value


def test_two_facilities_are_still_given_as_a_pair_and_such_a_plan_is_still_read():
    result = PROBLEM.solve(FIVE, Settings())
    assert result.decision.pair == result.decision.facilities
    assert PROBLEM.rescore(FIVE, Settings(), Plan(result.decision.pair)) == result.value


@pytest.mark.parametrize(
    ("network", "places", "words"),
    [
        (FIVE, "012", "does not place 4"),
        (FIVE, "0001", "at most two"),
        (ISLANDS, "0127", "no way to a facility or its backup"),
    ],
)
def test_an_illegal_placement_is_refused(network, places, words):
    with refused(words):
        PROBLEM.rescore(network, Settings(open_count=4), Plan(facilities=tuple(places)))
