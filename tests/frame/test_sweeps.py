"""Sweeps, draws and "why not" against brute force, and how the work is shared out."""

import threading
import time
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from countermove.errors import InputError
from countermove.figures.catalogue import view_of
from countermove.figures.holding import finding_of
from countermove.problems.backup import Settings as BackupSettings
from countermove.problems.competitive.game import build_game
from countermove.problems.influence.instance import build_instance
from countermove.solving import Solved
from countermove.solving.lanes import STOPPED, Workers
from countermove.solving.options import why_not
from countermove.solving.plans import Span
from countermove.solving.pool import WorkerPool
from countermove.solving.sweeps import sweep
from countermove.solving.variation import drawn, vary
from tests.backup.cases import random_network, unit_travel
from tests.competitive import games
from tests.fortification import planning, resilience
from tests.frame import examples
from tests.frame.examples import swept
from tests.influence import cases as campaigns

FORTIFY, GAME, BACKUP = (view_of(name).plans for name in ("fortification", "competitive", "backup"))


def first_of(plans, network, settings):
    return Solved(network, settings, plans.problem.solve(network, settings))


def falls_among(pairs):
    """From each plan's price and cost: the budgets at which the least cost falls, with that cost."""
    steps = []
    for price, cost in sorted((round(price, 9), cost) for price, cost in pairs):
        if not steps or cost < steps[-1][1] - 1e-9 * abs(steps[-1][1]):
            steps.append((price, cost))
    # The solver takes budgets that differ in their ninth digit for the same.
    dearer = [price for price, _ in steps[1:]] + [np.inf]
    return [step for step, price in zip(steps, dearer, strict=True) if step[0] < price * (1 - 1e-8)]


def steps_in(found, sign=1):
    assert found.is_steps and not found.unfinished
    return [
        (approx(each.at[0], rel=1e-8, abs=1e-9), approx(sign * each.result.value)) for each in found.points
    ]


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("more", [(), ("chance",), ("attack_budget",)])
def test_a_budget_has_its_real_steps(seed, more):
    case = planning.random_case(seed, ("protect_budget", "penalty", *more))
    prices = case.network.node_column("protection_cost")[case.network.indices_of(case.settings.facilities)]
    top = float(prices.sum())
    costs = replace(case, settings=replace(case.settings, protect_budget=top)).costs()
    found = swept("fortification", case.network, case.settings, protect_budget=(0, top))
    assert steps_in(found) == falls_among((prices[list(plan)].sum(), cost) for plan, cost in costs.items())


@pytest.mark.parametrize("combination", resilience.COMBINATIONS[::7], ids="-".join)
def test_a_shopping_list_is_scored_at_other_penalties(combination):
    case = resilience.random_case(1, *combination)
    case = replace(case, settings=replace(case.settings, penalty=30.0))
    first = first_of(FORTIFY, case.network, case.settings)
    name = "within" if case.settings.objective == "beyond" else "penalty"
    for point in sweep(FORTIFY, first, [Span(name, (2.0, 11.0))]).points:
        there = replace(case, settings=point.settings)
        assert point.regret.best == approx(there.best)
        assert point.regret.plan == approx(there.cost(resilience.plan_in(first.result.decision.defence)))


@pytest.mark.parametrize("seed", range(12))
def test_our_seeds_are_scored_against_a_richer_rival(seed):
    first = first_of(GAME, *games.random_game(seed, 7))
    seeds = tuple(first.network.indices_of(first.result.decision.leader_seeds).tolist())
    for point in sweep(GAME, first, [Span("follower_budget", (0, 1, 2.5))]).points:
        game = build_game(first.network, point.settings)
        assert point.regret.best == approx(games.brute_force(game))
        assert point.regret.plan == approx(games.worst_case(game, seeds))


@pytest.mark.parametrize("seed", range(12))
def test_a_campaign_is_best_on_its_sample_at_each_deadline(seed):
    instance = campaigns.random_campaign(seed, 7)
    settings = replace(instance.settings, holdout=50)
    for point in swept("influence", instance.network, settings, deadline=[0, 1, 3]).points:
        best = campaigns.brute_force(build_instance(instance.network, point.settings))
        assert point.result.value == approx(best) and point.regret.plan is not None


@pytest.mark.parametrize("seed", range(12))
def test_why_not_gives_the_best_plan_with_or_without_each_node(seed):
    network, settings = games.random_game(seed, 6)
    first = first_of(GAME, network, replace(settings, spend_all=False))
    game = build_game(network, first.settings)
    worths = {plan: games.worst_case(game, plan) for plan in games.legal_plans(game)}
    for node, name in enumerate(network.ids):
        is_wanted = name not in first.result.decision.leader_seeds
        fitting = [worth for plan, worth in worths.items() if (node in plan) == is_wanted]
        if fitting:
            assert why_not(GAME, first, name).solved.result.value == approx(max(fitting))
        else:
            with pytest.raises(InputError, match="No plan can have"):
                why_not(GAME, first, name)


@pytest.mark.parametrize("seed", range(6))
def test_each_draw_is_solved_and_scored_on_its_own_data(seed):
    first = first_of(BACKUP, random_network(seed, 7, 3), BackupSettings(failure=0.2))
    errors = (("demand", 0.6), ("length", 0.3))
    found, shares = vary(BACKUP, first, errors, 12), []
    own = tuple(sorted(first.network.indices_of(first.result.decision.places).tolist()))
    for number in range(12):
        network, _ = drawn(BACKUP, first, errors, number)
        demands, usual = network.node_column("demand"), first.network.node_column("demand")
        assert (abs(demands - usual) <= 0.6 * usual).all() and (demands != usual).any()
        rows = unit_travel(network, network.link_column("length"), 0.2)
        shares.append(rows[own] @ demands / min(row @ demands for row in rows.values()) - 1)
    assert found.regrets() == approx((np.mean(shares), max(shares)), abs=1e-9)
    assert found.still_best() == approx(np.mean(np.array(shares) < 1e-9))


def test_the_sentence_passes_over_a_step_that_buys_next_to_nothing():
    first = examples.solved("fortification", "romania-depots")
    found = sweep(FORTIFY, first, [Span("invest", (1.5e6, 1.56e6), is_range=True)])
    assert found.points[1].at == (1.52e6,)
    assert finding_of(view_of("fortification"), found).sentence.startswith("€50,000 more in the budget")


def test_an_unproved_point_is_a_range():
    first = examples.solved("competitive", method="heuristic")
    found = sweep(GAME, first, [Span("follower_budget", (1, 2))])
    finding = finding_of(view_of("competitive"), found)
    assert len(finding.chart.ranges) == 2 and "Not proved: 2 of 2" in " ".join(finding.caveats)


def test_points_are_reported_as_they_finish_and_a_stop_keeps_them():
    stop, seen = threading.Event(), []

    def note(progress):
        seen.append(len(progress.best.points))
        stop.set()

    spans = [Span("failure", (0.0, 0.95), is_range=True)]
    found = sweep(BACKUP, examples.solved("backup"), spans, on_progress=note, stop=stop)
    assert found.unfinished == STOPPED and 0 < len(found.points) == seen[-1] < 20


@pytest.fixture(scope="module")
def pool():
    workers = WorkerPool(3)
    yield workers
    workers.close()


def test_workers_find_what_one_process_finds(pool):
    first, errors = examples.solved("backup"), (("demand", 0.5),)
    assert vary(BACKUP, first, errors, 30, Workers(pool)).draws == vary(BACKUP, first, errors, 30).draws


def test_another_visitor_is_served_during_a_long_run(pool):
    first, stop, started = examples.solved("backup"), threading.Event(), threading.Event()
    asked = (BACKUP, first, (("demand", 0.5),), 10_000, Workers(pool))
    run = threading.Thread(
        target=vary, args=asked, kwargs={"stop": stop, "on_progress": lambda _: started.set()}
    )
    run.start()
    try:
        assert started.wait(120)
        for is_long in (False, True):
            job = pool.submit(BACKUP.problem.solve, first.network, first.settings, long=is_long)
            deadline = time.monotonic() + 60
            while not job.wait(0.1):
                assert time.monotonic() < deadline
            assert job.outcome.value == first.result.value and run.is_alive()
    finally:
        stop.set()
        run.join()


@pytest.mark.parametrize(
    ("span", "words"),
    [
        (Span("colour", (1,)), '"colour" cannot be swept: there is no such setting'),
        (Span("method", (1,)), "it is not a number"),
        (Span("attack", (1.5,)), "whole number"),
        (Span("attack", (3, 1), is_range=True), "the lowest first"),
        (Span("attack", (50, 60)), "No value of"),
    ],
)
def test_what_cannot_be_swept_is_refused_by_name(span, words):
    with pytest.raises(InputError, match=words):
        sweep(FORTIFY, examples.solved("fortification"), [span])


def test_the_command_finds_the_step_between_round_budgets(countermove, shared_data):
    folder = shared_data / "made" / "faults"
    data = (folder / "curve-customers.csv", "--sites", folder / "curve-depots.csv", "--price", 12)
    asked = ("--attack", 2, "--protect-budget", 2_950_000, "--sweep", "protect-budget=2500000..4000000")
    found = countermove("fortify", *data, *asked, "--json").json["sweep"]
    assert found["steps"] and found["sentence"].startswith("€565,000 more in the budget")
