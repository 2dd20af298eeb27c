"""Every threat with every kind of purchase and every way of serving, against brute force."""

import threading
from dataclasses import replace

import numpy as np
import pytest

from countermove.problems.fortification import PROBLEM
from countermove.problems.fortification.resilience import estimates, search, threat
from countermove.problems.fortification.resilience.evaluation import evaluate, model_for
from countermove.problems.fortification.resilience.scope import needs_search
from countermove.problems.fortification.resilience.steps import defence_at
from tests.fortification.resilience import COMBINATIONS, Case, plan_in, random_case
from tests.refusals import refused

SOME = COMBINATIONS[::7]


def check(case, method="exact", **signals):
    """The result, or None if the case is refused for want of a penalty."""
    network, settings, best = case.network, replace(case.settings, method=method), case.best
    is_new = needs_search(network, settings)
    if not is_new and settings.must_serve_all:
        # Its rules of refusal are tested with the rest of planning.
        return None
    if np.isinf(best):
        with refused("penalty"):
            PROBLEM.solve(network, settings)
        return None

    def close(value):
        return pytest.approx(value, rel=1e-4 if settings.threat == "chance" else 1e-7, abs=1e-12)

    result = PROBLEM.solve(network, settings, **signals)
    for point in (*result.trace, result):
        assert (point.lower_bound or 0) <= best * (1 + 1e-7) + 1e-12
        assert point.upper_bound is None or best <= point.upper_bound * (1 + 1e-7) + 1e-12
    if (plan := result.decision) is None:
        assert signals
        return result
    assert plan_in(plan) in case.plans
    assert PROBLEM.rescore(network, settings, plan) == pytest.approx(result.value, rel=1e-12)
    if method == "exact" and not signals:
        assert (result.status, result.value, result.steps[-1].kind) == ("optimal", close(best), "finished")
    model = model_for(network, settings, plan)
    for defence in (plan.defence, plan.unprotected, plan.greedy):
        if defence is not None and defence.attack_proved:
            assert evaluate(model, defence) == close(case.cost(plan_in(defence)))
    for step in result.steps if is_new else ():
        if step.kind in ("improved", "beaten"):
            assert step.tried == close(case.cost(plan_in(defence_at(step))))
    return result


@pytest.mark.parametrize("combination", COMBINATIONS, ids="+".join)
def test_exact_agrees_with_brute_force(combination):
    results = [check(random_case(seed, *combination)) for seed in range(4)]
    assert any(results)


@pytest.mark.parametrize("combination", SOME, ids="+".join)
def test_the_tempting_plan_is_costed_truly(combination):
    results = [check(random_case(seed, *combination), "greedy") for seed in range(10, 13)]
    assert any(results)


@pytest.mark.parametrize("combination", SOME, ids="+".join)
def test_the_search_is_right_with_little_memory(combination, monkeypatch):
    monkeypatch.setattr(estimates, "_MOST_KEPT", 1)
    monkeypatch.setattr(search, "_MOST_BYTES", 0)
    monkeypatch.setattr(threat, "_MOST_REMEMBERED", 0)
    results = [check(random_case(seed, *combination)) for seed in range(20, 23)]
    assert any(results)


@pytest.mark.parametrize("combination", SOME, ids="+".join)
def test_a_stopped_run_keeps_valid_bounds(combination):
    case = random_case(30, *combination)
    case = Case(case.network, replace(case.settings, penalty=case.settings.penalty or 50.0))
    for reports in (1, 2, 4):
        stop, seen = threading.Event(), []

        def count(progress, stop=stop, seen=seen, reports=reports):
            seen.append(progress)
            if len(seen) >= reports:
                stop.set()

        assert check(case, on_progress=count, stop=stop).status in ("stopped", "optimal")


@pytest.mark.parametrize("combination", [each for each in SOME if each[1] == "invest"], ids="+".join)
def test_nothing_is_bought_in_vain(combination):
    for seed in range(40, 43):
        case = random_case(seed, *combination)
        plan = plan_in(result.decision) if (result := check(case)) else frozenset()
        assert all(case.cost(plan - {item}) > case.cost(plan) for item in plan)


@pytest.mark.parametrize("combination", SOME, ids="+".join)
def test_must_and_never_hold(combination):
    case = random_case(50, *combination)
    case = Case(case.network, replace(case.settings, penalty=case.settings.penalty or 50.0))
    protections = [item for item in case.offers if item[0] == "protect"]
    must = [item for item in protections if any(item in plan for plan in case.plans)][-1:]
    never = [item for item in protections if item not in must][:1]
    names = (
        tuple(asset if isinstance(asset, str) else "-".join(asset) for _, asset in each)
        for each in (must, never)
    )
    result = PROBLEM.solve(case.network, replace(case.settings, must=next(names), never=next(names)))
    allowed = [plan for plan in case.plans if set(must) <= plan and not set(never) & plan]
    assert plan_in(result.decision) in allowed
    assert result.value == pytest.approx(min(map(case.cost, allowed)), rel=1e-4, abs=1e-12)
