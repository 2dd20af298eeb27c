import json
import threading

import numpy as np
import pulp
import pytest

from countermove.solving import Monitor
from countermove.solving.highs import solve_model
from countermove.solving.monitor import MOST_TRACE_POINTS


def knapsack(size, rows=1):
    random = np.random.default_rng(1)
    model = pulp.LpProblem("knapsack", pulp.LpMaximize)
    items = [model.add_variable(f"item_{item}", cat=pulp.LpBinary) for item in range(size)]
    weights = random.integers(100, 1000, (rows, size))
    model += pulp.lpDot((weights.mean(axis=0).round() + 50).tolist(), items) + 1000
    for row in weights:
        model += pulp.lpDot(row.tolist(), items) <= int(row.sum() // 2)
    return model, items


def test_a_maximum_has_its_own_sign_and_constant():
    model = pulp.LpProblem("small", pulp.LpMaximize)
    items = [model.add_variable(name, cat=pulp.LpBinary) for name in "cba"]
    model += pulp.lpDot([5, 4, 3], items) + 10
    model += pulp.lpDot([4, 3, 2], items) <= 6
    outcome = solve_model(model, Monitor())
    assert (outcome.status, outcome.best.objective, outcome.bound) == ("optimal", 18, pytest.approx(18))
    assert outcome.best.chosen(items) == (0, 2)


def test_a_time_limit_is_not_called_optimal():
    model, _ = knapsack(250, 30)
    outcome = solve_model(model, Monitor(time_limit=1))
    assert outcome.status == "stopped"
    assert None in (outcome.best, outcome.bound) or outcome.bound > outcome.best.objective


def test_stop_keeps_the_solution_and_the_bound():
    model, items = knapsack(250, 30)
    stop = threading.Event()
    outcome = solve_model(
        model, Monitor(stop=stop), start=dict.fromkeys(items, 0), on_bound=lambda _: stop.set()
    )
    assert outcome.status == "stopped"
    assert outcome.bound > outcome.best.objective >= 1000


@pytest.mark.parametrize(("top", "status"), [(-1, "infeasible"), (None, "unbounded")])
def test_infeasible_and_unbounded_are_told_apart(top, status):
    model = pulp.LpProblem("odd", pulp.LpMaximize)
    x, y = model.add_variable("x", 0, cat=pulp.LpInteger), model.add_variable("y", 0)
    model += x + y
    model += x - y <= 3
    if top is not None:
        model += x + y <= top
    assert solve_model(model, Monitor()).status == status


def test_optimal_needs_bounds_that_meet():
    monitor = Monitor("any")
    monitor.offer("plan", 1)
    monitor.record(lower=1, upper=2)
    with pytest.raises(RuntimeError, match="Not proved"):
        monitor.result("optimal")
    monitor.record(lower=0, upper=1)
    assert monitor.result("optimal").lower_bound == 1


def test_a_long_trace_is_thinned_evenly_and_keeps_its_ends():
    monitor = Monitor()
    for step in range(1, 10_001):
        monitor.record(lower=step)
    steps = [point.iteration for point in monitor.result("stopped").trace]
    assert MOST_TRACE_POINTS / 2 <= len(steps) <= MOST_TRACE_POINTS
    assert (steps[0], steps[-1]) == (1, 10_000)
    assert len(set(np.diff(steps[:-1]))) == 1


def test_json_has_no_infinities_or_numpy():
    monitor = Monitor("any")
    monitor.extras["holdout"] = {"mean": np.float32(2), "high": float("inf")}
    fields = json.loads(json.dumps(monitor.result("stopped").to_json(), allow_nan=False))
    assert fields["holdout"] == {"mean": 2, "high": None}
