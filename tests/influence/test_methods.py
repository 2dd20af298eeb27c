import math
import threading

import numpy as np
import pytest
from hypothesis import given, settings
from pydantic import TypeAdapter

from countermove.network.generators import scale_free
from countermove.problems.influence import (
    PROBLEM,
    Seeding,
    Settings,
    build_instance,
    evaluate,
    exact,
    greedy,
    parallel,
    sample,
)
from countermove.problems.influence.allowance import SeedCount
from countermove.problems.influence.lagrangian import STEP_FACTOR, STEP_SIZE
from countermove.problems.influence.what_if import head_to_head, true_gap
from countermove.reading.samples import load_sample
from tests.influence.cases import (
    brute_force,
    instances,
    network_of,
    random_instance,
    reach_masks,
    total_of,
)
from tests.solving import solve

KARATE = load_sample("karate")


@pytest.mark.parametrize("method", ["exact", "milp", "benders"])
@given(instance=instances())
def test_proving_methods_reach_the_brute_force_value(method, instance):
    result = solve(instance, method)
    assert result.status == "optimal"
    assert result.value == result.upper_bound == brute_force(instance) == evaluate(instance, result.decision)


@pytest.mark.parametrize("method", ["lagrangian", "greedy", "ris", "degree", "pagerank"])
@settings(max_examples=15)
@given(instance=instances())
def test_other_methods_bracket_it(method, instance):
    result, best = solve(instance, method), brute_force(instance)
    assert result.value == evaluate(instance, result.decision)
    assert result.value <= result.lower_bound <= best
    if method in ("lagrangian", "greedy"):
        assert best <= result.upper_bound
        assert result.status == "heuristic" or result.value == best
    else:
        assert (result.status, result.upper_bound) == ("heuristic", None)


def test_exact_with_few_candidates_takes_the_route_of_large_networks(monkeypatch):
    monkeypatch.setattr(exact, "_FIRST_CANDIDATES", -3)
    for seed in range(12):
        instance = random_instance(seed, 40, 0.06, "lt" if seed % 3 == 0 else "ic", 3, 10)
        result = solve(instance)
        assert (result.status, result.value) == ("optimal", brute_force(instance))


@given(instances(25))
def test_lazy_greedy_always_takes_a_largest_gain(instance):
    masks, chosen = reach_masks(instance), []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(greedy, "_SHORTLIST", 3)
        for seed, total, _ in greedy.greedy_seeds(
            sample.Sample(instance), np.arange(instance.size), SeedCount(instance.size)
        ):
            assert total == max(total_of(masks, [*chosen, node]) for node in range(instance.size))
            chosen.append(seed)
    assert sorted(chosen) == list(range(instance.size))


def test_exact_falls_back_on_greedy_when_a_proof_would_not_fit(monkeypatch):
    monkeypatch.setattr(exact._Proof, "run", lambda *_: (_ for _ in ()).throw(sample.TooLarge))
    result = solve(build_instance(KARATE, Settings(probability=0.2)))
    assert result.status == "heuristic" and exact.TOO_LARGE in result.notes
    assert result.value < result.upper_bound


def test_lagrangian_follows_the_paper_step_by_step():
    instance = random_instance(5, 14, 0.25, "lt", 3, 6)
    rows = range(14 * 6)
    reaches = np.array([[mask >> row & 1 for mask in reach_masks(instance)] for row in rows])
    multipliers, lower, upper, steps = np.ones(len(rows)), 0, math.inf, []
    for _ in range(3):
        prices = multipliers @ reaches
        seeds = np.argsort(-prices.round(4), kind="stable")[:3]
        hits = reaches[:, seeds].sum(axis=1)
        upper = min(upper, np.maximum(0, 1 - multipliers).sum() + prices[seeds].sum())
        lower, slopes = max(lower, np.count_nonzero(hits)), (multipliers < 1) - hits
        steps.append(2 * (1.05 * upper - lower) / (slopes**2).sum())
        multipliers = np.maximum(0, multipliers + steps[-1] * slopes)
    readings = [point.readings for point in solve(instance, "lagrangian").trace if point.readings]
    assert [each[STEP_SIZE] for each in readings[:3]] == pytest.approx(steps, rel=1e-4)
    assert readings[0][STEP_FACTOR] == 2


def test_reverse_sampling_certifies_a_true_share():
    stars = network_of(30, [(0, leaf) for leaf in range(3, 20)] + [(1, leaf) for leaf in range(20, 30)])
    result = solve(build_instance(stars, Settings(seed_count=2, probability=0.5)), "ris")
    assert result.decision.seeds == ("n0", "n1")
    assert 1 - 1 / math.e - 0.1 <= result.decision.certified_share < 1


def test_pagerank_credits_those_who_sway_the_influential():
    chain = network_of(7, [(0, 1), (1, 2), (1, 3), (4, 5), (4, 6)])
    instance = build_instance(chain, Settings(seed_count=1, probability=0.2))
    assert solve(instance, "pagerank").decision.seeds == ("n0",)
    assert solve(instance, "degree").decision.seeds == ("n1",)


@pytest.mark.parametrize("method", ["exact", "lagrangian", "greedy", "ris"])
def test_threads_change_nothing(method, monkeypatch):
    monkeypatch.setattr(sample, "_WORK_PER_BLOCK", 1000)
    instance, results = (
        build_instance(scale_free(100), Settings(scenarios=24, holdout=9000, probability=0.2)),
        [],
    )
    for threads in (1, 3):
        monkeypatch.setattr(parallel, "THREADS", threads)
        results.append(solve(instance, method))
    assert len({(each.decision, each.value, each.upper_bound, len(each.trace)) for each in results}) == 1
    assert solve(instance, "degree", random_seed=1).value != solve(instance, "degree").value


@pytest.mark.parametrize("method", [name for name in PROBLEM.methods if name != "degree"])
def test_stop_leaves_a_legal_scored_answer(method):
    instance, stop = build_instance(KARATE, Settings(scenarios=50, probability=0.2)), threading.Event()
    result = solve(instance, method, on_progress=lambda _: stop.set(), stop=stop)
    assert result.status == "stopped"
    assert result.value == evaluate(instance, result.decision)
    assert result.extras["holdout"]["mean"] == result.decision.outlook.reach.mean


def test_bounds_hold_wherever_exact_is_stopped():
    instance, seen = random_instance(2, 22, 0.15, "ic", 4, 40), []
    best = solve(instance, on_progress=lambda progress: seen.append(progress.best)).value
    assert best == brute_force(instance)
    assert all(each.value <= best <= (each.upper_bound or best) for each in seen)


def test_a_time_limit_cuts_the_fresh_score_short_and_says_so():
    instance = build_instance(scale_free(3000, 5), Settings(scenarios=20, holdout=2_000_000, probability=0.2))
    result = solve(instance, "degree", time_limit=0.01)
    assert 2 <= result.decision.outlook.scenarios < 2_000_000
    assert "There was time for" in str(result.notes[-1])


def test_a_small_sample_flatters():
    results = [
        PROBLEM.solve(KARATE, Settings(scenarios=5, random_seed=seed, probability=0.2)) for seed in range(10)
    ]
    assert np.mean([each.value - each.extras["holdout"]["high"] for each in results]) > 1


def test_replications_bound_the_true_gap():
    few = Settings(scenarios=100, replications=8, holdout=20_000, probability=0.2)
    best = PROBLEM.solve(KARATE, few).decision
    assert len(set(best.replications.optima)) > 4 and 0 <= best.replications.gap < 1
    assert TypeAdapter(Seeding).validate_json(TypeAdapter(Seeding).dump_json(best)) == best
    assert true_gap(KARATE, few, best.seeds) == best.replications
    poor = ("12", "17", "27")
    behind = -head_to_head(KARATE, few, poor, best.seeds).lead.mean
    assert 3 < behind < true_gap(KARATE, few, poor).gap < behind + 2


def test_the_best_seeds_draw_with_themselves():
    result = PROBLEM.solve(KARATE, Settings(probability=0.2))
    same = head_to_head(KARATE, Settings(probability=0.2), result.decision.seeds, result.decision.seeds)
    assert (same.outlook, same.lead.high) == (result.decision.outlook, 0)
