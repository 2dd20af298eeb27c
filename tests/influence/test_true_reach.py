"""The certificate, on networks so small that every world and every plan can be listed."""

from dataclasses import replace

import numpy as np
import pytest

from countermove.network.generators import scale_free
from countermove.problems.influence import PROBLEM, Settings, build_instance, certifying, parallel, true_reach
from countermove.problems.influence.blocking import methods
from countermove.problems.influence.confidence import highest_mean, lowest_mean, lowest_seen
from countermove.problems.influence.planning.rows import Rows
from countermove.problems.influence.reverse_sample import ReverseSampler
from countermove.reading.samples import load_sample
from tests.influence.cases import network_of
from tests.influence.goal_cases import Judge, all_worlds, with_column

LINKS = [(0, 1), (0, 2), (1, 3), (2, 3), (3, 4), (4, 0), (5, 4), (5, 6), (6, 2)]
TINY = with_column(
    replace(
        network_of(7, LINKS, probability=[0.5, 0.4, 0.6, 0.3, 0.5, 0.4, 0.45, 0.6, 0.5]),
        node_values={"cost": [2, 1, 1, 1.5, 1.5, 2, 1], "value": [1, 0, 2, 9, 1, 0.5, 3]},
    ),
    "side",
    ["west"] * 4 + ["east"] * 2 + [""],
)
QUESTIONS = {
    "seeds": {"seed_count": 2},
    "a budget, values and a deadline": {"budget": 3.0, "objective": "value", "deadline": 2, "model": "lt"},
    "must and never": {"seed_count": 3, "must": ("n1",), "never": ("n5",)},
    "a target": {"target_share": 0.6},
    "a floor": {"budget": 3.5, "group": "side", "floor": 0.5, "objective": "value"},
    "a rumour": {"rumour": ("n0", "n5"), "block": 1},
    "a rumour under thresholds": {"rumour": ("n5",), "budget": 2.0, "model": "lt", "objective": "value"},
}


def judged(question):
    settings = Settings(true_reach=True, **QUESTIONS[question])
    instance = build_instance(TINY, settings)
    return settings, Judge(instance, all_worlds(instance))


@pytest.fixture
def starved(monkeypatch):
    """Samples so small that they often mislead."""
    monkeypatch.setattr(true_reach, "_LARGEST", (400, 400))
    monkeypatch.setattr(true_reach, "_SMALLEST", 100)
    monkeypatch.setattr(true_reach, "_FEWEST_SETS", 10)
    monkeypatch.setattr(methods, "_SCENARIOS", (15, 60))
    monkeypatch.setattr(certifying, "MOST_FRESH", 400)


@pytest.mark.parametrize("question", QUESTIONS)
def test_the_certificate_holds_as_often_as_it_claims(question, starved):
    (settings, judge), wrong, misled, certified = judged(question), 0, 0, 0
    runs = 20 if settings.has_goal else 60
    best, is_minimising = judge.best(), settings.has_target or settings.has_rumour
    for seed in range(runs):
        result = PROBLEM.solve(TINY, replace(settings, holdout=400, random_seed=seed))
        assert result.status != "optimal" and result.confidence == 0.95
        truth, share = judge.value(judge.plan_of(result)), result.decision.certified_share
        holds = result.status != "infeasible" and all(
            (point.lower_bound or 0) <= best + 1e-9 and best <= (point.upper_bound or np.inf) + 1e-9
            for point in result.trace
        )
        if share is not None:
            holds &= truth is not None and (best / truth if is_minimising else truth / best) >= share
            assert result.lower_bound <= result.value <= result.upper_bound and share > 0.1
        wrong, certified = wrong + (not holds), certified + (share is not None)
        misled += truth is None or abs(truth - best) > 1e-9
    assert wrong <= 0.05 * runs
    # The test would prove nothing if the plans were always right, or never certified.
    assert misled and certified >= runs / 6


@pytest.mark.parametrize("question", QUESTIONS)
def test_with_its_own_sample_it_finds_the_true_optimum(question):
    settings, judge = judged(question)
    result = PROBLEM.solve(TINY, settings)
    truth, best = judge.value(judge.plan_of(result)), judge.best()
    assert truth == pytest.approx(best, rel=0.005) and result.lower_bound <= best <= result.upper_bound
    assert result.status == "heuristic" and result.extras["certified_share"] >= 0.9
    assert result.value == pytest.approx(truth, rel=0.02) == result.trace[-1].value
    assert settings.has_target or result.value == result.extras["holdout"]["mean"]
    assert PROBLEM.rescore(TINY, settings, result.decision) == result.value
    assert result.decision.goal_met is (True if settings.has_goal else None)


@pytest.mark.parametrize("question", list(QUESTIONS)[:5])
def test_the_route_of_large_cascades(question, monkeypatch):
    monkeypatch.setattr(true_reach, "_LARGE_SET", 0)
    monkeypatch.setattr(true_reach, "_CUT_AT", 1)
    monkeypatch.setattr(true_reach, "_LARGEST", (100_000, 100_000))
    settings, judge = judged(question)
    result, best = PROBLEM.solve(TINY, settings), judge.best()
    assert judge.value(judge.plan_of(result)) == pytest.approx(best, rel=0.02)
    assert result.lower_bound <= best <= result.upper_bound


@pytest.mark.parametrize("most_members", [None, 2])
@pytest.mark.parametrize("model", ["ic", "lt"])
def test_reverse_sets_measure_value_and_groups_and_overstate_them_once_cut(model, most_members):
    instance = build_instance(TINY, Settings(model=model, must=("n6",), **QUESTIONS["a floor"]))
    chances = Judge(instance, all_worlds(instance)).chances([1, 6])
    expected = np.array([chances @ TINY.node_column("value"), chances[4:6].sum(), chances[:4].sum()])
    sample = ReverseSampler(instance, lambda: None, most_members).sample(200_000)
    measured = Rows(instance, sample, True).reach(np.array([1])) * [instance.campaign.unit, 1, 1] / 200_000
    assert (
        (measured > 1.05 * expected).all() if most_members else measured == pytest.approx(expected, rel=0.02)
    )


def test_each_bound_errs_no_more_often_than_its_risk():
    random, risk, runs = np.random.default_rng(0), 0.1, 400
    rare = random.choice([0, 1, 50], (runs, 80), p=[0.5, 0.48, 0.02])
    assert np.mean([lowest_mean(each, risk) > 1.48 for each in rare]) <= risk
    assert lowest_mean(random.normal(10, 1, 2000), 0.02) > 9.85
    hits = random.binomial(200, 0.1, runs) / 200
    assert 0 < np.mean([highest_mean(3 * each, 3, 200, risk) < 0.3 for each in hits]) <= risk
    assert 0 < np.mean(3 * hits < lowest_seen(0.3, 3, 200, risk)) <= risk


@pytest.mark.parametrize("seed", range(4))
def test_a_floor_that_can_only_just_be_met(seed):
    settings = Settings(true_reach=True, seed_count=6, group="side", floor=1.0, random_seed=seed)
    result = PROBLEM.solve(TINY, settings)
    assert result.decision.goal_met and result.lower_bound <= result.value == pytest.approx(6.6, abs=0.05)


def test_with_nothing_left_to_chance_there_is_a_proof():
    settings = Settings(true_reach=True, strength="constant", probability=1, target=7.0)
    result = PROBLEM.solve(TINY, settings)
    assert (result.status, result.value, result.confidence) == ("optimal", 2, None)
    assert result.extras["certified_share"] == 1


@pytest.mark.parametrize(
    "changes", [{"target": 6.9, "never": ("n5",)}, {"seed_count": 1, "group": "side", "floor": 0.9}]
)
def test_a_goal_out_of_reach_is_not_called_proved(changes):
    result = PROBLEM.solve(TINY, Settings(true_reach=True, **changes))
    assert (result.status, result.value, result.confidence) == ("infeasible", None, 0.95)
    assert [note.remedies != () for note in result.notes if note.kind == "out-of-reach"] == [True]


@pytest.mark.parametrize("changes", [{"seed_count": 5}, {"rumour": ("1", "2"), "block": 3}])
def test_threads_change_nothing(changes, monkeypatch):
    results = []
    for threads in (1, 3):
        monkeypatch.setattr(parallel, "THREADS", threads)
        results.append(PROBLEM.solve(load_sample("karate"), Settings(true_reach=True, **changes)))
    assert len({(each.decision, each.lower_bound, each.upper_bound) for each in results}) == 1


def test_time_is_kept_back_to_score_and_rank(monkeypatch):
    """On a clock that moves only while the sample grows, which takes all the time that it is given."""
    now, real = [0.0], ReverseSampler.sample

    def slow(sampler, sets):
        while sampler._blocks:
            now[0] += 0.01
            sampler._check()
        return real(sampler, sets)

    monkeypatch.setattr("countermove.solving.clock.CLOCK.now", lambda: now[0])
    monkeypatch.setattr(ReverseSampler, "sample", slow)
    result = PROBLEM.solve(
        scale_free(300), Settings(true_reach=True, advice=True, time_limit=10.0, probability=0.05)
    )
    assert result.status == "stopped" and 5 <= now[0] <= 9.1
    assert result.decision.certified_share > 0.5 and not result.decision.advice.unfinished
