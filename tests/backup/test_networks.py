from dataclasses import replace
from itertools import combinations_with_replacement, permutations

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from pytest import approx

from countermove.network.generators import clustered_points
from countermove.problems.backup import PROBLEM, Settings
from countermove.problems.backup.obstacle import obstacle_of
from tests.backup.cases import (
    FIVE,
    all_loads,
    answer,
    cheapest_by_lp,
    limits_and_costs,
    own_pair,
    passes_forward_check,
    random_network,
    random_question,
    unit_travel,
)
from tests.frame.examples import swept

seeds = st.integers(0, 10**6)


def assert_cheapest(network, question, result, expected):
    if np.isinf(expected):
        assert (result.status, result.value, result.decision) == ("infeasible", None, None)
    else:
        assert (result.status, result.value) == ("optimal", approx(expected, abs=1e-6))
        assert result.decision.check_after.passed
        assert passes_forward_check(network, question, result.decision)


@given(seeds, st.integers(2, 12), st.integers(0, 5), st.floats(0, 0.99))
def test_the_best_pair_is_the_best_of_all(seed, size, extra, failure):
    network = random_network(seed, size, extra)
    rows = unit_travel(network, network.link_column("length"), failure).values()
    result = answer(network, failure=failure)
    assert result.status == "optimal"
    assert result.value == approx(min(row @ network.node_column("demand") for row in rows))


@pytest.mark.parametrize(("failure", "norm"), [(0, 2), (0.3, 1), (0.9, 4)])
def test_skipping_blocks_loses_no_pair(failure, norm):
    network = clustered_points(300, seed=norm)
    points, demands = network.coordinates(), network.node_column("demand")
    rows = np.linalg.norm(points[:, None] - points, norm, axis=2)
    best = min(((np.minimum(row, rows) + failure * np.maximum(row, rows)) @ demands).min() for row in rows)
    result = answer(network, failure=failure, norm=norm)
    assert result.value == approx(best)
    assert all(point.lower_bound <= best * (1 + 1e-9) for point in result.trace)


@given(seeds, st.integers(2, 12))
def test_the_curve_names_the_best_pair_at_every_probability(seed, size):
    network = random_network(seed, size, 2)
    for each in swept("backup", network, Settings(), failure=[0, 0.2, 0.6, 1 - 1e-9]).points:
        rows = unit_travel(network, network.link_column("length"), *each.at).values()
        best = min(row @ network.node_column("demand") for row in rows)
        assert each.result.value == approx(best, abs=1e-6)


@given(seeds, st.integers(2, 10), st.integers(0, 4))
def test_the_cheapest_demands_match_the_program_with_every_rival(seed, size, extra):
    network = random_network(seed, size, extra)
    question = random_question(seed, network)
    rows = unit_travel(network, network.link_column("length"), question["failure"])
    leads = rows[own_pair(network, question)] - np.array(list(rows.values()))
    result = answer(network, change="weights", **question)
    assert_cheapest(network, question, result, cheapest_by_lp(network, question, "weights", leads))


@settings(max_examples=12)
@example(2021, (5, 1))
@given(seeds, st.sampled_from([(6, 0), (4, 1), (5, 1)]))
def test_the_cheapest_lengths_match_trying_every_route(seed, shape):
    network = random_network(seed, *shape)
    question = random_question(seed, network)
    pairs = combinations_with_replacement(range(network.node_count), 2)
    loads = {pair: all_loads(network, pair, question["failure"]) for pair in pairs}
    rivals = np.vstack(list(loads.values()))
    costs = [
        cheapest_by_lp(network, question, "lengths", own - rivals)
        for own in loads[own_pair(network, question)]
    ]
    assert_cheapest(network, question, answer(network, change="lengths", **question), min(costs))


@given(seeds, st.sampled_from(["weights", "lengths"]), st.integers(0, 2), st.floats(0, 30))
def test_a_budget_does_as_well_as_spending_it_in_any_order(seed, change, extra, budget):
    network = random_network(seed, 4, extra)
    question = random_question(seed, network)
    present, _, room, _, prices = limits_and_costs(network, question, change)
    corners = set()
    for order in permutations(range(len(present))):
        values, left = present.copy(), budget
        for item in order:
            cut = min(room[item], max(0, left) / prices[item])
            values[item], left = values[item] - cut, left - cut * prices[item]
        corners.add(tuple(values))
    pair, failure = own_pair(network, question), question["failure"]
    if change == "lengths":
        rows = all_loads(network, pair, failure)
    else:
        rows = unit_travel(network, network.link_column("length"), failure)[pair]
    result = answer(network, change=change, budget=budget, **question)
    assert (result.status, result.value) == (
        "optimal",
        approx((np.array(list(corners)) @ rows.T).min(), abs=1e-5),
    )
    assert PROBLEM.rescore(
        network, Settings(change=change, budget=budget, **question), result.decision
    ) == approx(result.value)
    assert result.decision.check_after.passed == passes_forward_check(network, question, result.decision)


@given(seeds, st.integers(2, 9), st.sampled_from([None, 9.5]))
def test_on_trees_the_general_programs_agree_with_the_tree_methods(seed, size, budget):
    network = random_network(seed, size)
    question = random_question(seed, network) | {"change": "lengths", "budget": budget}
    tree, general = answer(network, **question), answer(network, "milp", **question)
    assert (general.status, general.value) == (tree.status, approx(tree.value, abs=1e-6))


def test_the_papers_lemma_fails_the_forward_check_on_five_nodes():
    question = {"failure": 0.2, "pair": ("2", "4"), "change": "weights"}
    lemma = answer(FIVE, "lemma", **question)
    assert (lemma.status, lemma.value) == ("heuristic", 0) and lemma.upper_bound > 16 / 15
    assert not lemma.decision.check_after.passed
    assert not passes_forward_check(FIVE, question, lemma.decision)
    assert lemma.decision.check_after.best_value == approx(65.6)
    assert "fails the forward check" in str(lemma.notes[0])
    assert answer(FIVE, **question).value == approx(16 / 15)


@given(seeds, st.integers(2, 9), st.sampled_from(["weights", "lengths"]))
def test_the_lemma_claims_only_what_is_true(seed, size, change):
    network = random_network(seed, size)
    question = random_question(seed, network) | {"change": change}
    lemma, exact = answer(network, "lemma", **question), answer(network, **question)
    if lemma.status in ("optimal", "infeasible"):
        assert (lemma.status, lemma.value) == (exact.status, approx(exact.value, abs=1e-6))
    if lemma.decision:
        assert lemma.decision.check_after.passed == passes_forward_check(network, question, lemma.decision)
        assert exact.value is None or lemma.lower_bound <= exact.value + 1e-6


@settings(max_examples=15)
@given(seeds, st.sampled_from(["weights", "lengths"]))
def test_the_advice_for_an_infeasible_request_works(seed, change):
    network = random_network(seed, 8)
    columns = {"link_values": network.link_values, "node_values": network.node_values}
    unlimited = {key: {k: v for k, v in each.items() if k != "max_decrease"} for key, each in columns.items()}
    network = replace(network, **unlimited)
    question = random_question(seed, network) | {"change": change, "max_decrease": 0.1, "max_increase": 0.1}
    result = answer(network, **question)
    obstacle = obstacle_of(result)
    assert (result.status == "infeasible") == (obstacle is not None)
    if obstacle:
        assert answer(network, **question | {"max_decrease": obstacle.max_decrease}).status == "optimal"
        assert (
            answer(network, **question | {"max_decrease": obstacle.max_decrease - 0.05}).status
            == "infeasible"
        )
        lifted = answer(network, **question | {"max_increase": None})
        assert (lifted.status == "optimal") == obstacle.unlimited_increase_is_enough


@pytest.mark.parametrize("scale", [1e-4, 1e7])
@pytest.mark.parametrize("change", ["weights", "lengths"])
def test_units_do_not_matter(scale, change):
    network = random_network(3, 9)
    plain = {
        "link_values": {"length": network.link_column("length")},
        "node_values": {"demand": network.node_column("demand")},
    }
    scaled = {key: {name: scale * values for name, values in each.items()} for key, each in plain.items()}
    small, large = (
        answer(replace(network, **each), pair=("7", "8"), change=change) for each in (plain, scaled)
    )
    assert small.value > 0
    assert (large.status, large.value) == ("optimal", approx(scale * small.value))


def test_an_answer_that_removes_all_demand_is_flagged():
    network = replace(FIVE, node_values={"demand": np.array([0, 5, 0, 0, 0])})
    result = answer(network, pair=("3", "4"), change="weights", max_increase=0.0)
    assert result.value == approx(5)
    assert "removing all demand" in str(result.notes[0])
