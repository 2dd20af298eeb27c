"""The attacker's bounds on roads, and the routes in any state."""

from dataclasses import replace
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

from countermove.network import Network
from countermove.network.model import BOTH, JUNCTION, SITE
from countermove.problems.fortification import PROBLEM, Defence, Settings
from countermove.problems.fortification.attacker import Attack
from countermove.problems.fortification.resilience import road_serving
from countermove.problems.fortification.resilience.building import model_of
from countermove.problems.fortification.resilience.purchases import Purchases
from countermove.problems.fortification.resilience.what_if import normal_state, single_losses, state_of
from tests.fortification.resilience import random_case


def town(seed):
    """A grid with diagonals, so that most roads have several detours."""
    random, graph = np.random.default_rng(seed), nx.triangular_lattice_graph(3, 5)
    links = np.array(nx.convert_node_labels_to_integers(graph).edges)
    roads = {"length": random.integers(seed % 2, 9, len(links)) * 1.0}
    roads["road_attack_cost"] = random.choice([1, 1, 1.5, 2], len(links))
    nodes = {"demand": random.integers(0, 9, len(graph)) * 1.0, "no_through": random.random(len(graph)) < 0.1}
    return Network(tuple(map(str, range(len(graph)))), *links.T, False, roads, nodes)


@pytest.mark.parametrize("seed", range(12))
def test_the_worst_three_cuts_agree_with_trying_them_all(seed, monkeypatch):
    monkeypatch.setattr(road_serving, "_EFFORT_PER_SLICE", 500)
    settings = Settings(facilities=("2", "9"), targets=("roads", "both")[seed % 3 == 0], attack=3)
    settings = replace(
        settings, penalty=(12.0, 25.0, 60.0)[seed // 4], attack_budget=(None, 3.5)[seed % 4 == 1]
    )
    model = model_of(town(seed), settings)
    spared = (*model.attack_budget.barred, *range(2 + seed % 3, model.assets.size, 3))
    layout, budget = model.market.layout(Purchases()), replace(model.attack_budget, barred=spared)
    attacks = list(budget.full_choices([each for each in range(model.assets.size) if each not in spared]))
    found = model.serving.worst(layout, budget, Attack((), 0.0), lambda: None)
    assert budget.affords(found.targets)
    assert (
        model.serving.costs(layout, [found.targets])[0]
        == found.cost
        == max(model.serving.costs(layout, attacks))
    )


@pytest.mark.parametrize("serving", ["nearest", "capacities"])
@pytest.mark.parametrize("objective", ["travel", "beyond"])
@pytest.mark.parametrize("seed", range(6))
def test_routes_avoid_what_is_down_and_add_up(seed, serving, objective):
    case = random_case(seed, "attack", "protect", "both", serving, objective, size=9)
    network, cut = case.network, case.links[::4]
    model = model_of(network, replace(case.settings, penalty=case.settings.penalty or 1e7))
    case = replace(case, settings=model.settings)
    state = state_of(model, Defence((), ()), case.settings.facilities[:1], cut)
    down = {case.settings.facilities[0], *map(frozenset, cut)}
    assert state.cost == pytest.approx(case.service_cost(frozenset(), down))
    carried = np.zeros(model.assets.size)
    for route, customer, site, amount, distance in zip(state.routes(), *state.service, strict=True):
        assert bool(route) == np.isfinite(distance)
        if route:
            assert (route[0], route[-1]) == (model.customers[customer], model.assets.sites[site])
            assert not network.node_values["no_through"][route[1:-1]].any()
            passed = model.assets.named(roads=pairwise(network.ids_of(route))) | {site}
            assert not passed & state.down
            carried[list(passed)] += amount
    assert state.traffic == pytest.approx(carried)


def test_the_busiest_road_need_not_be_the_critical_one():
    links, lengths = np.array([(0, 1), (0, 2), (1, 2), (0, 3)]), np.array([1.0, 1, 1, 1])
    network = Network(
        tuple("Dabc"), *links.T, False, {"length": lengths}, {"demand": np.array([0, 9.0, 1, 2])}
    )
    model = model_of(network, Settings(facilities=("D",), targets="roads", attack=1, penalty=20.0))
    assert model.assets.label(1 + normal_state(model).traffic[1:].argmax()) == "D – a"
    losses = {model.assets.label(asset): cost for asset, cost in single_losses(model).items()}
    assert list(losses.items()) == [("D", 240), ("D – c", 50), ("D – a", 21), ("D – b", 13)]


def test_a_site_beside_the_roads_is_reached_through_the_nearest_node():
    nodes = {"x": np.array([0, 1, 2, 2.1]), "y": np.zeros(4), "demand": np.array([5.0, 0, 0, 0])}
    kinds, lengths = np.array([BOTH, JUNCTION, JUNCTION, SITE]), {"length": np.array([1.0, 1, 7])}
    network = Network(
        tuple("abcS"), np.array([0, 1, 0]), np.array([1, 2, 2]), False, lengths, nodes, kinds=kinds
    )
    result = PROBLEM.solve(network, Settings(facilities=("S",), targets="roads", protect=1, attack=1))
    assert (result.value, result.decision.protected_roads) == (35, ())
