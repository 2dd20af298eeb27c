from dataclasses import replace
from itertools import product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

from countermove.problems.influence import Seeding, Settings, build_instance, evaluate
from countermove.problems.influence.campaign import best_connected
from countermove.problems.influence.cascade import NEVER, cascade_of, thresholds_of
from countermove.problems.influence.draws import Stream
from countermove.problems.influence.evaluation import LAST_PERIOD, estimate_of, run_cascades
from countermove.problems.influence.ris import ReverseSets, reversed_arcs
from countermove.problems.influence.sample import Sample
from countermove.problems.influence.search import Search
from countermove.reading.samples import load_sample
from countermove.solving import Monitor
from tests.influence.cases import instances, live_graphs, network_of, random_instance, reach_masks, total_of
from tests.solving import solve

LINKS = [(0, 1), (0, 2), (1, 2), (2, 1), (2, 3), (3, 0), (1, 4), (3, 4)]
CHANCES = [0.5, 0.2, 0.7, 0.4, 0.9, 0.3, 0.25, 0.6]
RUNS = 40_000


def tiny(model, **changes):
    return build_instance(
        replace(network_of(5, LINKS, probability=CHANCES), node_values={"value": [0, 1, 5, 0.5, 9]}),
        Settings(model=model, seed_count=1, **changes),
    )


def exact_chances(model):
    """Each node's chance of being reached from node 0, summed over every possible scenario."""
    arcs = list(zip(LINKS, CHANCES, strict=True))
    groups = (
        [[arc] for arc in arcs] if model == "ic" else [[a for a in arcs if a[0][1] == n] for n in range(5)]
    )
    options = [[*group, (None, 1 - sum(chance for _, chance in group))] for group in groups]
    chances = np.zeros(5)
    for picked in product(*options):
        graph = nx.empty_graph(5, nx.DiGraph)
        graph.add_edges_from(link for link, _ in picked if link)
        chances[[0, *nx.descendants(graph, 0)]] += np.prod([chance for _, chance in picked])
    return chances


@pytest.mark.parametrize("model", ["ic", "lt"])
def test_both_samplers_match_exact_expectations(model):
    instance, expected = tiny(model), exact_chances(model)
    runs = run_cascades(instance, np.array([0]), Stream.FRESH, RUNS)
    assert runs.times_reached / RUNS == pytest.approx(expected, abs=0.01)
    sets = ReverseSets(Search(instance, Monitor()), reversed_arcs(instance), Stream.REVERSE_CHOOSING)
    sets.grow_to(RUNS)
    assert sets.hit_by(np.array([0])) / RUNS == pytest.approx(expected.mean(), abs=0.01)


def direct_reach(model, weights, seeds, random):
    """The models as they are told, with coins and thresholds, not live arcs."""
    active = np.zeros(len(weights), bool)
    active[seeds] = True
    newest, thresholds = active.copy(), random.random(len(weights))
    while newest.any():
        if model == "ic":
            swayed = (random.random(weights[newest].shape) < weights[newest]).any(axis=0)
        else:
            swayed = weights[active].sum(axis=0) >= thresholds
        newest = swayed & ~active
        active |= newest
    return active.sum()


@pytest.mark.parametrize("model", ["ic", "lt"])
def test_live_arcs_match_direct_simulation(model):
    instance = random_instance(3, 30, 0.08, model, 2, 1)
    seeds = best_connected(instance.network, instance.campaign)
    weights, random = np.zeros((30, 30)), np.random.default_rng(0)
    weights[instance.tails, instance.arcs[:, 0]] = instance.probabilities
    direct = estimate_of(np.array([direct_reach(model, weights, seeds, random) for _ in range(3000)]))
    assert direct.mean > 4
    ours = run_cascades(instance, seeds, Stream.FRESH, RUNS).reaches.mean()
    assert ours == pytest.approx(direct.mean, abs=2 * (direct.high - direct.mean))


@pytest.mark.parametrize(("model", "published"), [("ic", 6.426), ("lt", 22.604)])
def test_karate_matches_other_simulators(model, published):
    instance = build_instance(load_sample("karate"), Settings(model=model, probability=0.1))
    reaches = run_cascades(instance, instance.seed_indices(("1", "34")), Stream.FRESH, 100_000).reaches
    assert reaches.mean() == pytest.approx(published, rel=0.005)


@given(instances(30))
def test_kernels_agree_with_graph_search_on_the_same_draws(instance):
    masks, seeds = reach_masks(instance), np.arange(instance.settings.seed_count)
    scenarios, sample = instance.settings.scenarios, Sample(instance)
    assert sample.prices(np.argsort).tolist() == [mask.bit_count() for mask in masks]
    total = total_of(masks, seeds)
    assert evaluate(instance, Seeding(instance.network.ids_of(seeds))) == total / scenarios
    assert run_cascades(instance, seeds, Stream.SAMPLE, scenarios).reaches.sum() == total
    reached, gains = sample.cover(np.arange(instance.size))[0].gains(seeds.tolist())
    assert reached == total
    assert gains[len(seeds) :].tolist() == [
        total_of(masks, [*seeds, node]) - total for node in range(len(seeds), instance.size)
    ]


@given(instances(30))
def test_a_period_is_the_distance_from_the_seeds(instance):
    seeds, graph = np.arange(instance.settings.seed_count), next(live_graphs(instance))
    distances = nx.multi_source_dijkstra_path_length(graph, set(seeds.tolist()))
    cascade = cascade_of(instance, seeds, 0, Stream.SAMPLE)
    assert cascade.periods.tolist() == [distances.get(node, NEVER) for node in graph]
    for node in np.flatnonzero(cascade.periods > 0):
        assert graph.has_edge(cascade.activated_by[node], node)
        assert distances[cascade.activated_by[node]] == distances[node] - 1
    by_period = run_cascades(instance, seeds, Stream.SAMPLE, 1).by_period[0]
    assert by_period.tolist() == np.bincount(list(distances.values()), minlength=LAST_PERIOD + 1).tolist()


def test_the_draws_never_change():
    # Saved scenarios are scored again when they are opened.
    values = [
        solve(build_instance(load_sample("karate"), Settings(model=m, probability=0.2))).value
        for m in ("ic", "lt")
    ]
    assert values == [14.204, 25.818]


@pytest.mark.parametrize("model", ["ic", "lt"])
@pytest.mark.parametrize("deadline", [0, 1, 2])
def test_reverse_sets_heed_values_and_the_deadline(model, deadline):
    instance = tiny(model, objective="value", deadline=deadline)
    sets = ReverseSets(Search(instance, Monitor()), reversed_arcs(instance), Stream.REVERSE_CHOOSING)
    sets.grow_to(RUNS)
    forwards = run_cascades(instance, np.array([1]), Stream.FRESH, RUNS).reaches.mean()
    assert 15.5 * sets.hit_by(np.array([1])) / RUNS == pytest.approx(forwards, abs=0.15)


def test_the_thresholds_shown_give_the_cascade_shown():
    instance, seeds, drawn = random_instance(3, 14, 0.25, "lt", 2, 1), np.arange(2), []
    weights = np.zeros((14, 14))
    weights[instance.tails, instance.arcs[:, 0]] = instance.probabilities
    for roll in range(200):
        cascade = cascade_of(instance, seeds, roll)
        drawn.append(thresholds := thresholds_of(instance, cascade, roll))
        periods = np.where(np.arange(14) < 2, 0, NEVER)
        for period in range(1, 14):
            periods[(periods == NEVER) & (weights[periods != NEVER].sum(axis=0) >= thresholds)] = period
        assert periods.tolist() == cascade.periods.tolist()
    assert np.quantile(drawn, [0.25, 0.5, 0.75]) == pytest.approx([0.25, 0.5, 0.75], abs=0.03)
