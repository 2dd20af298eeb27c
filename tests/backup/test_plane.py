from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from countermove.problems.backup import PROBLEM, Settings, build_instance, swarm
from tests.backup.cases import answer, random_points
from tests.solving import solve

SITES = ((-4.0, -1.0), (5.0, 3.0))
MOVING = {"change": "coordinates", "sites": SITES}


def travel_by_spending(network, customer, failure, norm, amounts):
    """A customer's least term of F for each amount, from a fine search of the points at that cost."""
    cell = {name: values[customer] for name, values in network.node_values.items()}
    split = np.linspace(0, 1, 201)
    moves = np.vstack(
        [
            np.column_stack([x * split / cell[f"{across}_cost_x"], y * (1 - split) / cell[f"{up}_cost_y"]])
            for x, across in ((1, "increase"), (-1, "decrease"))
            for y, up in ((1, "increase"), (-1, "decrease"))
        ]
    )
    points = np.array([cell["x"], cell["y"]]) + amounts[:, None, None] * moves
    one, other = (np.linalg.norm(points - site, norm, axis=2) for site in SITES)
    wording = cell["demand"] * (np.minimum(one, other) + failure * np.maximum(one, other))
    return np.minimum.accumulate(wording.min(axis=1))


@given(
    st.integers(0, 10**6), st.sampled_from([0, 0.3, 0.9]), st.sampled_from([1, 1.5, 2, 7]), st.floats(0, 45)
)
def test_the_bounds_hold_against_a_search_over_every_split_of_the_budget(seed, failure, norm, budget):
    network, amounts = random_points(seed, 3), np.linspace(0, budget, 61)
    first, second, third = (travel_by_spending(network, each, failure, norm, amounts) for each in range(3))
    searched = min(first[a] + second[b] + third[60 - a - b] for a in range(61) for b in range(61 - a))
    settings = Settings(failure=failure, norm=norm, budget=budget, **MOVING)
    result = PROBLEM.solve(network, settings)
    assert result.status == "optimal"
    assert result.lower_bound <= searched + 1e-9
    assert result.value <= searched * (1 + 1e-4)
    assert PROBLEM.rescore(network, settings, result.decision) == approx(result.value)


@pytest.mark.parametrize("budget", [0.0, 20.0])
def test_free_moves_and_customers_without_demand(budget):
    network = random_points(1, 12)
    odd = {"decrease_cost_x": np.zeros(12), "demand": np.arange(12) % 3}
    network = replace(network, node_values=network.node_values | odd)
    settings = Settings(budget=budget, **MOVING)
    result = PROBLEM.solve(network, settings)
    assert result.status == "optimal"
    assert PROBLEM.rescore(network, settings, result.decision) == approx(result.value)
    assert result.decision.positions
    assert all(int(each.node) % 3 for each in result.decision.positions)


@pytest.mark.parametrize("method", ["exact", "iteration"])
@pytest.mark.parametrize("norm", [1, 2, 5])
def test_with_no_budget_everyone_ends_on_a_facility(method, norm):
    network = random_points(2, 15)
    result = answer(network, method, failure=0.4, norm=norm, **MOVING)
    apart = np.linalg.norm(np.subtract(*SITES), norm)
    assert (result.status, result.value) == (
        "optimal",
        approx(0.4 * apart * network.node_column("demand").sum()),
    )
    for each in result.decision.positions:
        assert np.abs(np.subtract(SITES, (each.x, each.y))).max(axis=1).min() < 1e-3


@pytest.mark.parametrize("method", ["pso", "ipso"])
def test_a_swarm_is_legal_repeatable_and_no_better_than_the_bound(method, monkeypatch):
    monkeypatch.setattr(swarm, "ITERATIONS", 150)
    network, settings = random_points(4, 8), Settings(budget=40.0, **MOVING)
    instance = build_instance(network, settings)
    exact, first, again, other = solve(instance), *(solve(instance, method, None, seed) for seed in (1, 1, 2))
    assert (first.status, first.lower_bound) == ("heuristic", None)
    assert first.decision == again.decision != other.decision
    assert exact.lower_bound <= first.value <= 1.1 * exact.value
    assert PROBLEM.rescore(network, settings, first.decision) == approx(first.value)
