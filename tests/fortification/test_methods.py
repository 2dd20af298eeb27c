import threading
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import TypeAdapter

from countermove.network.siting import siting_of
from countermove.problems.fortification import (
    PROBLEM,
    Plan,
    Settings,
    attacker,
    build_system,
    evaluate,
    system_of,
    ties,
)
from countermove.problems.fortification.enumeration import most_attacker_problems
from countermove.problems.fortification.milp import MilpAttacker
from countermove.problems.fortification.plans import PLANS
from countermove.problems.fortification.pool import HittingSetSearch
from countermove.problems.fortification.tree import search_tree
from countermove.problems.fortification.what_if import worst_attack
from countermove.reading.samples import load_sample
from countermove.solving import Monitor, Solved
from countermove.solving.plans import Span
from countermove.solving.sweeps import sweep
from tests.fortification.instances import points, random_problem, scattered, worst_costs
from tests.frame.examples import swept
from tests.solving import solve

seeds = st.integers(0, 10**6)


def close(value):
    return pytest.approx(value, rel=1e-8, abs=0)


def check_proved(network, options, worst):
    result, best = PROBLEM.solve(network, options), min(worst.values())
    plan = result.decision
    assert result.status == "optimal"
    assert result.value == close(best) == worst[frozenset(plan.protected)]
    assert PROBLEM.rescore(network, options, plan) == result.value
    assert (len(plan.protected), len(plan.attacked)) == (options.protect, options.attack)
    for point in result.trace:
        assert point.lower_bound <= best * (1 + 1e-8) and best <= point.upper_bound * (1 + 1e-8)
    return result


@settings(max_examples=120)
@given(seeds)
def test_exact_agrees_with_brute_force(seed):
    check_proved(*random_problem(seed, most_facilities=10))


@given(seeds)
def test_enumeration_agrees_with_brute_force_within_the_papers_bound(seed):
    network, options, worst = random_problem(seed, most_facilities=6)
    result = check_proved(network, replace(options, method="enumeration"), worst)
    q, r = options.protect, options.attack
    assert 1 <= result.extras["milps"] <= (q + 1 if r == 1 else (r ** (q + 1) - 1) / (r - 1))


@given(seeds)
def test_a_search_that_pauses_at_every_node_ends_the_same(seed):
    advance = HittingSetSearch.advance
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(HittingSetSearch, "advance", lambda self, threats, work=0: advance(self, threats, 1))
        patch.setattr(attacker, "_WORK_PER_SLICE", 1)
        check_proved(*random_problem(seed))


@pytest.mark.parametrize("size", [64, 65, 129])
def test_more_facilities_than_fit_a_word(size):
    random = np.random.default_rng(size)
    demands = random.integers(1, 4, size + 10) * np.where(np.arange(size + 10) >= size - 3, 40, 1)
    network = points(random.integers(0, 30, (size + 10, 2)), demands)
    costs = demands[:, None] * siting_of(network).distances(np.arange(size)).T
    options = Settings(facilities=network.ids[:size], protect=1, attack=2)
    check_proved(network, options, worst_costs(network, costs, range(size), 1, 2))


def test_the_order_of_many_facilities_does_not_change_the_cost():
    network = scattered(300)
    forward, backward = (solve(build_system(network, network.ids[:150][::step], 5, 4)) for step in (1, -1))
    assert forward.value == close(backward.value)


@given(seeds)
def test_greedy_protects_the_unhindered_attack_and_states_its_true_cost(seed):
    network, options, worst = random_problem(seed)
    result = PROBLEM.solve(network, replace(options, method="greedy"))
    plan = result.decision
    smaller, larger = sorted([set(plan.protected), set(plan.unprotected.attacked)], key=len)
    assert smaller <= larger and plan.greedy == plan.defence
    assert result.status == "heuristic"
    assert result.value == close(worst[frozenset(plan.protected)])
    assert result.lower_bound <= min(worst.values()) * (1 + 1e-8)


def test_the_opening_example_shows_that_the_tempting_plan_loses():
    network = load_sample("us-cities")
    result = PROBLEM.solve(network, Settings())
    system = system_of(network, Settings(), result.decision)
    assert (
        result.value * 1.2
        < evaluate(system, result.decision.greedy)
        < evaluate(system, result.decision.unprotected)
    )
    adapter = TypeAdapter(Plan)
    assert adapter.validate_json(adapter.dump_json(result.decision)) == result.decision


@settings(max_examples=100)
@given(seeds)
def test_every_equally_good_plan_is_listed_once(seed):
    network, options, worst = random_problem(seed)
    if options.attack:
        found = PROBLEM.solve(network, replace(options, list_ties=True)).decision.ties
        best = [sorted(plan) for plan, cost in worst.items() if cost == close(min(worst.values()))]
        assert found.complete and sorted(map(sorted, found.plans)) == sorted(best)


def test_a_flood_of_ties_is_cut_off():
    network = points([(0, 0)] * 30)
    found = PROBLEM.solve(network, Settings(facilities=network.ids, protect=10, list_ties=True)).decision.ties
    assert len(found.plans) == ties.MOST_TIES and not found.complete


def test_the_milp_has_both_reductions():
    network = scattered(200)
    system = build_system(network, network.ids[:6], 0, 2)
    shared = {(frozenset(row[:rank]), row[rank]) for row in system.nearest.tolist() for rank in range(3)}
    assert len(MilpAttacker(system, Monitor()).model.variables()) == 6 + len(shared) < 200


@given(seeds)
def test_the_reply_to_any_protection_is_the_worst(seed):
    network, options, worst = random_problem(seed)
    plan = list(worst)[seed % len(worst)]
    reply = worst_attack(network, options, tuple(plan))
    system = build_system(network, options.facilities, options.protect, options.attack)
    assert reply.attack_proved and evaluate(system, reply) == close(worst[plan])


def test_the_sweep_agrees_with_brute_force():
    network = scattered(20)
    costs = siting_of(network).distances(np.arange(7)).T
    found = swept("fortification", network, Settings(facilities=network.ids[:7], protect=2, attack=2))
    assert not found.unfinished and [each.at for each in found.points] == [(each,) for each in range(6)]
    for each in found.points:
        assert each.result.value == close(min(worst_costs(network, costs, range(7), *each.at, 2).values()))


@given(seeds)
def test_the_tree_branches_on_targets_and_holds_the_optimum(seed):
    network, options, worst = random_problem(seed)
    tree = search_tree(network, options)
    nodes = {node.protected: node for node in tree.nodes}
    assert nodes[tree.best].cost == close(min(worst.values())) == nodes[()].lowest
    assert (
        nodes[()].size
        == len(set(map(frozenset, nodes)))
        <= most_attacker_problems(options.protect, options.attack)
    )
    assert all(path[-1] in nodes[path[:-1]].attacked for path in nodes if path)


@pytest.mark.parametrize("method", PROBLEM.methods)
@pytest.mark.parametrize("reports", [0, 1, 3, 8])
@pytest.mark.parametrize("placed", [False, True])
def test_stop_leaves_a_legal_plan_and_true_bounds(method, reports, placed):
    network, stop, seen = scattered(60), threading.Event(), []
    options = Settings(
        method, facilities=None if placed else network.ids[:15], open_count=15, protect=7, attack=2
    )

    def on_progress(progress):
        seen.append(progress)
        if len(seen) > reports:
            stop.set()

    result = PROBLEM.solve(network, options, on_progress=on_progress, stop=stop)
    plan = result.decision
    assert result.status == "stopped" or (method, reports) == ("greedy", 8)
    assert PROBLEM.rescore(network, options, plan) == result.value
    best = solve(system_of(network, options, plan)).value
    assert (result.lower_bound or 0) <= best * (1 + 1e-9)
    assert result.upper_bound is None if not plan.attack_proved else best <= result.upper_bound * (1 + 1e-9)


def test_the_time_limit_ends_a_hard_search():
    network = scattered(400)
    assert solve(build_system(network, network.ids[:100], 25, 12), time_limit=0.3).status == "stopped"


def test_stopped_questions_claim_no_proof():
    network, stop = scattered(30), threading.Event()
    options = Settings(facilities=network.ids[:8])
    stop.set()
    assert not worst_attack(network, options, ("0",), stop=stop).attack_proved
    first = Solved(network, options, PROBLEM.solve(network, options))
    assert sweep(PLANS, first, [Span("protect", (1, 2))], stop=stop).unfinished
    assert search_tree(network, options, stop=stop) is None
