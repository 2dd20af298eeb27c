"""A target, a floor and a rumour on the sample, against brute force."""

import threading
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from countermove.errors import InputError
from countermove.problems.influence import PROBLEM, Settings, build_instance, evaluate, goal_search, programs
from countermove.problems.influence.blocking.outbreaks import Outbreaks
from countermove.problems.influence.planning import planner
from countermove.solving.scaling import TooFarApart
from tests.influence.cases import brute_force, network_of, random_campaign, random_instance
from tests.influence.goal_cases import Judge, allowed_plans, random_question, sampled_worlds, with_column
from tests.solving import solve

KINDS = ["target", "floor", "target and floor", "rumour"]


def close(value):
    return pytest.approx(value, rel=1e-6, abs=0)


def assert_solved(instance, result, seed):
    judge = Judge(instance, sampled_worlds(instance))
    if (best := judge.best()) is None:
        assert (result.status, result.value, result.upper_bound) == ("infeasible", None, None), seed
        assert any(note.kind == "out-of-reach" for note in result.notes), seed
        return
    assert (result.status, result.value) == ("optimal", close(best)), seed
    assert judge.value(judge.plan_of(result)) == close(best) == evaluate(instance, result.decision), seed
    bounds = [
        (each.lower_bound or 0, np.inf if each.upper_bound is None else each.upper_bound)
        for each in result.trace
    ]
    assert all(low <= best * (1 + 1e-6) and best <= high * (1 + 1e-6) for low, high in bounds), seed
    assert all(one[0] <= two[0] and one[1] >= two[1] for one, two in pairwise(bounds)), seed


@pytest.mark.parametrize(("method", "cases"), [("exact", 60), ("milp", 20)])
@pytest.mark.parametrize("kind", KINDS)
def test_the_proving_methods_reach_the_brute_force_value(kind, method, cases):
    for seed in range(cases):
        instance = random_question(seed, 3 + seed % 8, kind)
        assert_solved(instance, solve(instance, method), seed)


@pytest.mark.parametrize("patience", [0, np.inf])
@pytest.mark.parametrize("kind", KINDS[:3])
def test_the_route_of_large_networks_with_no_help_from_local_search(kind, patience, monkeypatch):
    monkeypatch.setattr(planner, "_FIRST_CANDIDATES", 2)
    monkeypatch.setattr(planner, "SMALL_TALLY", 0)
    monkeypatch.setattr(planner.Planner, "improve", lambda *_: None)
    monkeypatch.setattr(goal_search, "_PATIENCE", patience)
    for seed in range(100, 125):
        instance = random_question(seed, 11, kind)
        assert_solved(instance, solve(instance), seed)


def test_branch_and_cut_finds_the_best_blocks_unaided(monkeypatch):
    monkeypatch.setattr("countermove.problems.influence.blocking.methods.good_blocks", lambda *_: ())
    monkeypatch.setattr("countermove.problems.influence.blocking.branching.swapped", lambda *_: ())
    monkeypatch.setattr("countermove.problems.influence.blocking.branching._WORK_TO_TRY_ALL", 0)
    branched = 0
    for seed in range(25):
        plain = random_instance(seed, 14, 0.3, "lt" if seed % 5 == 0 else "ic", 1, 5)
        settings = replace(plain.settings, rumour=("n0", "n1"), block=3, deadline=[None, 2, 3][seed % 3])
        instance = build_instance(plain.network, settings)
        assert_solved(instance, result := solve(instance), seed)
        branched += any(step.numbers.get("explored", (0,))[0] > 1 for step in result.steps)
    assert branched


def test_cuts_prove_any_mix_of_terms(monkeypatch):
    monkeypatch.setattr("countermove.problems.influence.blocking.branching._WORK_TO_TRY_ALL", 0)
    for seed in range(100, 160):
        instance = random_question(seed, 10, "rumour")
        assert_solved(instance, solve(instance), seed)


def test_savings_and_cuts_against_searches():
    for seed in range(40):
        instance = random_question(seed, 9, "rumour")
        campaign, judge, random = (
            instance.campaign,
            Judge(instance, sampled_worlds(instance)),
            np.random.default_rng(seed),
        )
        outbreaks, scale = Outbreaks(instance, lambda: None), instance.scenarios / campaign.unit

        def saved(nodes, judge=judge, fixed=campaign.fixed, scale=scale):
            return (judge.chances(fixed) - judge.chances([*fixed, *nodes])) @ judge.values * scale

        rounding = 1e-9 * outbreaks.totals.sum()
        savings, alone = outbreaks.savings([])[1], np.array([saved([node]) for node in outbreaks.nodes])
        assert (savings <= alone + rounding).all(), seed
        assert campaign.deadline is not None or savings == pytest.approx(alone, abs=rounding), seed
        constants, coefficients = outbreaks.cuts(random.choice([0, 0, 0.3, 0.5, 1], len(outbreaks.nodes)))
        for plan in allowed_plans(instance)[:40]:
            is_blocked = np.isin(outbreaks.nodes, plan)
            assert saved(plan) <= constants.sum() + coefficients[:, is_blocked].sum() + rounding, seed
            assert outbreaks.cuts(1.0 * is_blocked)[0].sum() == pytest.approx(
                saved([*outbreaks.nodes[is_blocked]]), abs=rounding
            )


@pytest.mark.parametrize("method", ["greedy", "degree"])
def test_heuristic_blocks_are_legal_and_claim_nothing(method):
    for seed in range(20):
        instance = random_question(seed, 9, "rumour")
        result, judge = solve(instance, method), Judge(instance, sampled_worlds(instance))
        assert (
            result.value == close(judge.value(judge.plan_of(result))) == evaluate(instance, result.decision)
        )
        assert result.status == "heuristic" or result.value == close(judge.best())


def two_villages():
    """A hub reaches all 8 of the town, and another 2 of the 4 in the hills."""
    links = [(0, node) for node in range(1, 5)] + [(5, 6), (5, 7), (8, 9)]
    return with_column(network_of(12, links), "place", ["town"] * 8 + ["hills"] * 4)


def test_what_a_floor_costs():
    asked = Settings(probability=1, scenarios=3, seed_count=2, group="place")
    plain, fair = (PROBLEM.solve(two_villages(), replace(asked, floor=floor)) for floor in (None, 0.5))
    assert [(each.name, each.share.mean) for each in plain.decision.outlook.groups] == [
        ("hills", 0),
        ("town", 1),
    ]
    assert (fair.value, fair.decision.seeds, fair.decision.goal_met) == (7, ("n0", "n8"), True)
    assert (fair.decision.without_floor.seeds, fair.decision.without_floor.excess.mean) == (("n0", "n5"), 1)


@pytest.mark.parametrize("kind", KINDS[:3])
def test_what_is_said_to_be_within_reach_is(kind):
    mended = 0
    for seed in range(30):
        instance = random_question(seed, 8, kind)
        result, settings = solve(instance), instance.settings
        for _ in range(2):
            for note in (each for each in result.notes if each.kind == "out-of-reach"):
                (changes,) = (dict(each.keywords) for each in note.remedies)
                settings = replace(
                    settings, **changes, **({"target_share": None} if "target" in changes else {})
                )
                result, mended = PROBLEM.solve(instance.network, settings), mended + 1
        assert result.status == "optimal", seed
    assert mended > 3


def test_a_goal_that_only_the_sample_meets_is_reported_as_missed():
    network, missed = network_of(9, [(0, leaf) for leaf in range(1, 9)]), 0
    for seed in range(12):
        result = PROBLEM.solve(network, Settings(probability=0.5, scenarios=2, target=5.5, random_seed=seed))
        is_missed = result.decision.outlook.reach.mean < 5.5
        assert result.decision.goal_met is not is_missed
        assert any(note.kind == "missed" for note in result.notes) == is_missed
        missed += is_missed
    assert 0 < missed < 12


@pytest.mark.parametrize("true_reach", [False, True])
@pytest.mark.parametrize("kind", KINDS)
def test_whatever_stands_when_a_run_is_ended_has_its_value(kind, true_reach):
    network, settings = two_villages(), Settings(probability=0.7, scenarios=20, true_reach=true_reach)
    for word, changes in (
        ("target", {"target": 6.0}),
        ("floor", {"group": "place", "floor": 0.3}),
        ("rumour", {"rumour": ("n0", "n5"), "block": 2}),
    ):
        settings = replace(settings, **changes) if word in kind else settings
    seen, stop = [], threading.Event()
    PROBLEM.solve(network, settings, on_progress=lambda progress: seen.append(progress.best))
    stopped = PROBLEM.solve(network, settings, on_progress=lambda _: stop.set(), stop=stop)
    assert stopped.status == "stopped" and stopped.decision.outlook
    for result in (*(each for each in seen if each.value is not None), stopped):
        assert result.value is None or PROBLEM.rescore(network, settings, result.decision) == close(
            result.value
        )


def test_an_answer_that_misses_its_goal_or_blocks_a_source_is_not_rescored():
    network, asked = two_villages(), Settings(probability=1, scenarios=3, seed_count=2)
    plain = PROBLEM.solve(network, asked).decision
    for changes in ({"group": "place", "floor": 0.5}, {"target": 9.0}, {"rumour": ("n0",), "block": 1}):
        with pytest.raises(InputError):
            PROBLEM.rescore(network, replace(asked, **changes), plain)
    with pytest.raises(InputError, match="never be blocked"):
        PROBLEM.rescore(
            network, replace(asked, rumour=("n0", "n5"), block=1), replace(plain, blocked=("n0",))
        )


@pytest.mark.parametrize("seed", [3, 14, 104, 119, 126, 135])
def test_benders_takes_values_that_are_far_apart(seed):
    instance = random_campaign(seed, 6 + seed % 12)
    result = solve(instance, "benders")
    assert (result.status, result.value) == ("optimal", close(brute_force(instance)))


@pytest.mark.parametrize(
    ("method", "failures", "status"),
    [("benders", 1, "optimal"), ("benders", 99, "stopped"), ("milp", 99, "stopped")],
)
def test_a_step_that_highs_cannot_confirm_loses_nothing(method, failures, status, monkeypatch):
    real, left = programs.solve_model, [failures]

    def unsure(*arguments, **options):
        outcome, left[0] = real(*arguments, **{**options, "on_bound": None}), left[0] - 1
        if left[0] >= 0:
            raise TooFarApart
        return outcome

    monkeypatch.setattr(programs, "solve_model", unsure)
    instance = random_instance(2, 14, 0.2, "ic", 3, 8)
    result = solve(instance, method)
    assert (result.status, result.value) == (status, brute_force(instance))
    assert (programs.UNCONFIRMED in result.notes) == (status == "stopped")
