"""No verdict depends on the units, and none is false when numbers lie far apart."""

import itertools

import numpy as np
import pulp
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import csr_array

from countermove.solving import Monitor
from countermove.solving.highs import add_columns, add_rows, quiet_highs, solve_arrays, solve_model
from countermove.solving.scaling import LinearModel, TooFarApart

units = st.integers(-30, 30).map(lambda power: 10.0**power)


def choice(profits, prices, budget):
    model = pulp.LpProblem("choice", pulp.LpMaximize)
    items = [model.add_variable(f"item_{item}", cat=pulp.LpBinary) for item in range(len(profits))]
    model += pulp.lpDot(profits, items)
    model += pulp.lpDot(prices, items) <= budget
    return model, items


@given(units, units, units)
def test_units_change_only_the_units_of_the_answer(profit, price, bonus_unit):
    model, items = choice([5 * profit, 4 * profit, 3 * profit], [4 * price, 3 * price, 2 * price], 6 * price)
    bonus = model.add_variable("bonus", 0, 7 * bonus_unit)
    model.objective += profit / bonus_unit * bonus
    model += bonus <= bonus_unit * (items[0] + 3 * items[1] + items[2])
    seen = []
    outcome = solve_model(model, Monitor(), start={items[0]: 1, bonus: bonus_unit}, on_solution=seen.append)
    assert outcome.status == "optimal"
    assert outcome.best.chosen(items) == (1, 2)
    assert (outcome.best.objective / profit, outcome.bound / profit) == pytest.approx((11, 11))
    assert outcome.best.value(bonus) / bonus_unit == pytest.approx(4)
    assert max(each.objective for each in seen) / profit == pytest.approx(11)


@given(units, units, units, units)
def test_a_continuous_model_has_no_favourite_units(x_unit, y_unit, row, gain):
    model = pulp.LpProblem("plain", pulp.LpMaximize)
    x, y = model.add_variable("x", 0) * (1 / x_unit), model.add_variable("y", 0) * (1 / y_unit)
    model += gain * (3 * x + 2 * y)
    model += row * (x + y) <= 4 * row
    model += x - 3 * y <= 0
    assert solve_model(model, Monitor()).bound / gain == pytest.approx(11)


def test_small_profits_count_beside_a_huge_one_that_is_out_of_reach():
    model, items = choice([1e12, 2e-3, 3e-3, 4e-3], [1e18, 1, 1, 1], 2)
    bounds = []
    outcome = solve_model(model, Monitor(), on_bound=bounds.append)
    assert outcome.best.chosen(items) == (2, 3)
    assert min([*bounds, outcome.bound]) == pytest.approx(7e-3)


def test_a_budget_is_not_overspent_by_the_solvers_tolerance():
    model, items = choice([1, 2], [1, 1.0000003], 1)
    assert solve_model(model, Monitor()).best.chosen(items) == (0,)


def test_a_limit_that_highs_takes_for_none_is_not_called_unbounded():
    model = pulp.LpProblem("far", pulp.LpMaximize)
    model += model.add_variable("x", 0, 1e25, pulp.LpInteger)
    with pytest.raises(TooFarApart):
        solve_model(model, Monitor())


@pytest.mark.parametrize("row", [[1e-40, 1], [1, np.inf]])
def test_a_coefficient_that_highs_drops_is_noticed(row):
    highs = quiet_highs()
    add_columns(highs, np.ones(2), np.zeros(2), np.ones(2))
    with pytest.raises(TooFarApart):
        add_rows(highs, csr_array([row]), np.zeros(1), np.ones(1))


@pytest.mark.parametrize(("spread", "least_answered"), [(3, 60), (10, 30)])
def test_mixed_scales_agree_with_enumeration_or_are_refused(spread, least_answered):
    points, answered = np.array(list(itertools.product([0.0, 1.0], repeat=7))), 0
    for seed in range(380, 440):
        random = np.random.default_rng(seed)

        def numbers(*shape, random=random):
            powers = random.integers(-spread, spread + 1, shape) * random.integers(0, 2, shape)
            return random.integers(1, 10, shape) * 10.0**powers

        prices, costs = (
            numbers(2, 7) * random.choice([0, 1, 1, -1], (2, 7)),
            numbers(7) * random.choice([-1, 1], 7),
        )
        budgets = prices @ random.integers(0, 2, 7) + 1e-3 * np.abs(prices).max(axis=1)
        # The last variable is a continuous refund, limited by what the choice earns and by a cap.
        earnings, cap = numbers(7), numbers(1)[0]
        model = LinearModel(
            costs=np.append(costs, -1),
            matrix=csr_array(np.block([[prices, np.zeros((2, 1))], [-earnings, 1]])),
            row_lower=np.full(3, -np.inf),
            row_upper=np.append(budgets, 0),
            lower=np.zeros(8),
            upper=np.append(np.ones(7), cap),
            whole=np.arange(8) < 7,
        )
        legal = points[(points @ prices.T <= budgets).all(axis=1)]
        best = (legal @ costs - np.minimum(legal @ earnings, cap)).min()
        try:
            outcome = solve_arrays(model, Monitor())
        except TooFarApart:
            continue
        answered += 1
        assert (outcome.best.objective, outcome.bound) == pytest.approx((best, best), rel=1e-6, abs=0), seed
    assert answered >= least_answered


@given(units)
def test_bounds_meet_by_their_own_size(unit):
    monitor = Monitor("any")
    monitor.offer("plan", 2 * unit)
    monitor.record(2 * unit, 6 * unit)
    assert not monitor.bounds_meet()
    monitor.record(upper=2.000001 * unit)
    assert monitor.result("optimal").upper_bound > 2 * unit


def test_a_stated_scale_forgives_rounding_and_no_more():
    monitor = Monitor("any")
    monitor.offer("plan", 0)
    monitor.scale = 1e3
    monitor.record(0, 1e-6)
    assert not monitor.bounds_meet()
    monitor.record(upper=1e-13)
    assert monitor.result("optimal").gap == 0
