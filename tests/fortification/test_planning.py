"""Budgets, the penalty, capacities and chance, alone and together."""

import threading
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from countermove.errors import InputError
from countermove.problems.fortification import PROBLEM, Settings, chance, exact, overload, transport
from countermove.problems.fortification.budget import SiteBudget
from tests.fortification.instances import scattered
from tests.fortification.planning import COMBINATIONS, FEATURES, random_case, subsets, table_network
from tests.frame.examples import swept
from tests.refusals import refused

combined = pytest.mark.parametrize("features", COMBINATIONS, ids="+".join)


def close(value):
    return pytest.approx(value, rel=1e-6, abs=0)


def cases(features, count):
    """Brute force is slower with capacities."""
    is_slow = "capacity" in features
    return [
        random_case(seed, features, 5 if is_slow else 7) for seed in range(count // (3 if is_slow else 1))
    ]


def check(case, method="exact", **signals):
    """The result, or None if the case is rightly refused."""
    network, settings, costs = case.network, replace(case.settings, method=method), case.costs()
    best = min(costs.values())
    if np.isinf(best):
        with refused("penalty"):
            PROBLEM.solve(network, settings)
        return None
    result = PROBLEM.solve(network, settings, **signals)
    for point in (*result.trace, *(step.at for step in result.steps), result):
        assert (point.lower_bound or 0) <= best * (1 + 1e-7)
        assert point.upper_bound is None or best <= point.upper_bound * (1 + 1e-7)
    for points in (result.trace, [step.at for step in result.steps]):
        lower = [point.lower_bound or 0 for point in points]
        upper = [np.inf if point.upper_bound is None else point.upper_bound for point in points]
        assert lower == sorted(lower) and upper == sorted(upper, reverse=True)
    if result.decision is None:
        assert signals
        return result
    assert PROBLEM.rescore(network, settings, result.decision) == result.value
    if result.decision.attack_proved:
        assert result.value == close(costs[frozenset(map(int, result.decision.protected))])
    if method != "greedy" and not signals:
        assert (result.status, result.value, result.steps[-1].kind) == ("optimal", close(best), "finished")
    for step in result.steps:
        if step.kind in ("improved", "beaten"):
            assert step.tried == close(costs[frozenset(map(int, step.nodes["protected"]))])
    return result


@combined
def test_exact_agrees_with_brute_force(features):
    results = [check(case) for case in cases(features, 30)]
    assert any(results)


@combined
def test_the_other_methods_keep_their_word(features):
    for case in cases(features, 6):
        check(case, "greedy")
        if not {"capacity", "chance"} & set(features):
            check(case, "enumeration")


@combined
def test_stop_leaves_a_legal_plan_and_true_bounds(features):
    for reports, case in enumerate(cases(features, 6)):
        stop, seen = threading.Event(), []

        def on_progress(progress, stop=stop, seen=seen, reports=reports):
            seen.append(progress)
            if len(seen) > reports:
                stop.set()

        check(case, on_progress=on_progress, stop=stop)


@combined
@pytest.mark.parametrize("units", [(1e-9, 1e-6, 1e-7), (1e7, 3e8, 1e9), (1 / 3, 1e-12, 0.7)])
def test_a_change_of_units_changes_only_the_units_of_the_answer(features, units):
    for seed in range(6):
        case = random_case(seed, features)
        scaled = case.in_units(*units)
        for method in ("exact", "enumeration")[
            : 1 + (seed < 2 and not {"capacity", "chance"} & set(features))
        ]:
            try:
                value = PROBLEM.solve(case.network, case.settings).value
            except InputError:
                with pytest.raises(InputError):
                    PROBLEM.solve(scaled.network, scaled.settings)
                continue
            result = PROBLEM.solve(scaled.network, replace(scaled.settings, method=method))
            assert (result.status, result.value) == ("optimal", close(value * units[0] * units[1]))


def test_ties_that_rounding_breaks_do_not_stall_the_sharing_of_demand():
    for seed in range(400):
        random = np.random.default_rng(seed)
        distances = np.column_stack([random.integers(0, 10, (30, 8)), [27] * 30])
        demands = random.choice([1, 2, 7, 10], 30)
        capacities, attacks = random.choice([0, 10, 20, 30], 8), list(combinations(range(8), 2))
        whole, rounded = (
            transport.Transport(distances * length, demands * weight, capacities * weight)
            for length, weight in ((1.0, 1.0), (1 / 3, 1e-7))
        )
        assert rounded.costs_without(attacks) * 3e7 == close(whole.costs_without(attacks))


@pytest.mark.parametrize("features", [("capacity", "penalty"), FEATURES[:4]], ids="+".join)
def test_capacities_with_a_scout_and_little_memory(features, monkeypatch):
    monkeypatch.setattr(exact, "_FEW_ATTACKS", 0)
    monkeypatch.setattr(overload, "_MOST_LISTED", 2)
    monkeypatch.setattr(transport, "_MOST_KEPT", 0)
    results = [check(case) for case in cases(features, 45)]
    assert any(step.kind == "guessed" for result in results for step in result.steps)


@pytest.mark.parametrize("features", [("chance",), ("chance", "penalty", "protect_budget")], ids="+".join)
def test_chance_by_branching_alone_and_depth_first(features, monkeypatch):
    complete = chance._complete
    monkeypatch.setattr(chance, "_complete", lambda *given: complete(*given[:3], 0.0, given[4]))
    for name, value in (("_STEPS", 1), ("_STEPS_AT_ROOT", 1), ("_MOST_PRICES", 10)):
        monkeypatch.setattr(chance, name, value)
    results = [check(case) for case in cases(features, 30)]
    assert any(step.kind == "branched" for result in results if result for step in result.steps)


@combined
def test_each_point_of_the_curve_is_the_optimum_for_its_budget(features):
    case = next(each for each in cases(features, 30) if np.isfinite(min(each.costs().values())))
    found = swept("fortification", case.network, case.settings)
    points = [each for each in found.points if found.solved_at(each)]
    assert not found.unfinished and points
    for each in points[:: 1 + len(points) // 3]:
        costs = replace(case, settings=each.settings).costs()
        plan = frozenset(map(int, each.result.decision.protected))
        assert each.result.value == close(min(costs.values())) == costs[plan]


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("threat", ["attack", "chance"])
def test_each_plan_is_costed_under_the_other_threat(seed, threat):
    case = random_case(seed, ("chance", "penalty", "protect_budget"))
    worst, expected = (
        replace(case, settings=replace(case.settings, threat=each)).costs() for each in ("attack", "chance")
    )
    found = PROBLEM.solve(
        case.network, replace(case.settings, threat=threat, compare_threats=True)
    ).decision.threats
    assert found.against_attack.worst == close(min(worst.values()))
    assert found.against_chance.expected == close(min(expected.values()))
    for each in (found.against_attack, found.against_chance, found.unprotected):
        plan = frozenset(map(int, each.protected))
        assert (each.worst, each.expected) == (close(worst[plan]), close(expected[plan]))


@pytest.mark.parametrize("seed", range(20))
def test_the_full_choices_are_those_to_which_nothing_can_be_added(seed):
    random = np.random.default_rng(seed)
    allowance = SiteBudget(
        random.choice([0, 0.1, 0.2, 0.3, 0.7], 7), float(random.choice([0, 0.3, 0.6, 1, 9]))
    )
    legal = [each for each in subsets(range(7)) if allowance.affords(each)]
    full = [sorted(each) for each in legal if not any(each < other for other in legal)]
    assert sorted(map(sorted, allowance.full_choices(range(7)))) == sorted(full)


def test_a_hard_case_with_capacities_ends_in_time_with_a_lower_bound():
    network = scattered(120)
    network = replace(network, node_values={**network.node_values, "capacity": np.full(120, 3.0)})
    settings = Settings(facilities=network.ids[:50], protect=2, attack=7, penalty=200.0, time_limit=1.0)
    result = PROBLEM.solve(network, settings)
    assert result.status == "stopped" and result.upper_bound is None and not result.decision.attack_proved


def sites(**columns):
    return table_network(np.array([[1.0, 2, 3], [3, 2, 1]]), [4, 4], **columns)


@pytest.mark.parametrize(
    ("network", "changes", "cause"),
    [
        (
            sites(protection_cost=[1, -2, 1]),
            {"protect_budget": 2},
            '"1" has -2 in the column "protection_cost"',
        ),
        (sites(attack_cost=[np.inf, 1, 1]), {"attack_budget": 1}, '"0" has inf in the column "attack_cost"'),
        (sites(failure=[0, 0, 1.5]), {"threat": "chance"}, '"2" has 1.5 in the column "failure"'),
        (sites(capacity=[-1, 9, 9]), {}, '"0" has -1 in the column "capacity"'),
        (sites(failure=[0.1, np.nan, 0.1]), {"threat": "chance"}, '"1" has no chance of failure'),
        (sites(), {"threat": "chance", "failure": 1.5}, "--failure"),
        (sites(), {"penalty": -1}, "--penalty"),
        (sites(), {"threat": "chance", "failure": 0.1, "protect": 0}, "--penalty"),
        (sites(), {"attack_budget": 3}, "--penalty"),
        (sites(capacity=[5, 5, 2]), {}, "capacity of 7 for a demand of 8.*--penalty"),
        (sites(capacity=[9, 9, 9]), {"compare_threats": True, "failure": 0.1}, "compared with capacities"),
        (sites(capacity=[9, 9, 9]), {"method": "enumeration"}, "cannot honour capacities"),
        (sites(), {"method": "enumeration", "threat": "chance", "failure": 0.1}, "cannot honour chance"),
        (sites(), {"protect_budget": 1, "list_ties": True}, "protection budget"),
    ],
)
def test_what_cannot_be_honoured_is_refused_by_name(network, changes, cause):
    settings = replace(Settings(facilities=("0", "1", "2"), protect=1, attack=1), **changes)
    for attempt in (PROBLEM.check, PROBLEM.solve):
        with refused(cause):
            attempt(network, settings)


def test_a_column_that_is_not_used_changes_nothing():
    network = sites(protection_cost=[-1, 9, 9], attack_cost=[9, 9, 9], failure=[2, 2, 2], capacity=[0, 0, 0])
    settings = Settings(facilities=("0", "1", "2"), protect=1, attack=1)
    assert PROBLEM.solve(network, replace(settings, ignore_capacities=True)).value == 12
    assert PROBLEM.solve(sites(), settings).value == 12
