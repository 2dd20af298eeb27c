"""The bounds for large games, on games small enough to enumerate."""

from dataclasses import replace
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from countermove.network.convert import from_networkx
from countermove.problems.competitive import Settings, build_game, exact, simulator
from countermove.problems.competitive.bounds import bounding, open_boxes, relaxation, share_bounds
from countermove.problems.competitive.bounds.box_bounds import PlanBoxes, ReplyBoxes
from countermove.problems.competitive.bounds.relaxation import Relaxation
from countermove.problems.competitive.bounds.share_bounds import PlanBound, ReplyBound
from countermove.problems.competitive.replies import Rival
from countermove.problems.competitive.simulator import FOLLOWER, LEADER, Simulator
from countermove.problems.competitive.standings import Standings
from countermove.reading.samples import load_sample
from countermove.solving import Monitor
from tests.competitive.games import (
    affordable,
    brute_force,
    legal_plans,
    longer_game,
    profit_by_the_book,
    restricted,
    worst_case,
)
from tests.competitive.test_methods import assert_proved
from tests.competitive.test_units import in_units
from tests.solving import solve

seeds = st.integers(0, 10**6)


@pytest.mark.parametrize("side", [LEADER, FOLLOWER])
@settings(max_examples=150)
@given(seed=seeds)
def test_no_seeds_beat_the_relaxation_in_any_units_or_memory(side, seed):
    game, random = longer_game(seed, 9), np.random.default_rng(seed)
    own, other = (game.leader, game.follower)[::side]
    opponent = other.fill(random.permutation(game.size)[:3])
    allowance = restricted(own, np.delete(np.arange(game.size), list(opponent)), random)
    if side == FOLLOWER:
        allowance = replace(allowance, never=(*allowance.never, *opponent))
    sets = affordable(allowance, [node for node in range(game.size) if node not in allowance.never])
    best = max(
        side * profit_by_the_book(game, *(each, set(opponent) - set(each))[::side])
        for each in sets
        if set(allowance.must) <= set(each)
    )
    profit, value, weight = 10 ** random.uniform(-100, 100, 3) if seed % 4 == 0 else (1, 1, 1)
    with pytest.MonkeyPatch.context() as patch:
        if seed % 5 == 0:
            patch.setattr(relaxation, "_MOST_SHARES", int(random.integers(1, 80)))
        relaxed = Relaxation(Simulator(in_units(game, profit, value, weight, 1, 1), Monitor()), side)
        for has_few_shares in (False, True):
            relaxed.has_few_shares = has_few_shares
            estimate = relaxed.estimate(allowance, opponent)
            assert estimate.bound / (profit * value) >= best - 1e-9
            assert sorted(estimate.ranked_nodes) == allowance.choices.tolist()


def standings_after(game, leader):
    standings = Standings(Rival(Simulator(game, Monitor())))
    standings.reporter.ceiling()
    standings.accept(standings.rival.pooled_reply(leader))
    return standings, standings.rival.simulator.monitor


@pytest.mark.parametrize("search", [ReplyBound, ReplyBoxes])
@given(seed=seeds)
def test_what_seeds_are_assured_of_rises_to_their_worst_case(search, seed):
    game = longer_game(seed, 9)
    leader = game.leader.fill(np.random.default_rng(seed).permutation(game.size))
    standings, monitor = standings_after(game, leader)
    tree, worst = search(standings, leader), worst_case(game, leader)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(share_bounds, "_CHEAP_TO_TRY", 0)
        while tree.gap:
            tree.step()
            assert monitor.decision.assured <= worst + 1e-9
    assert standings.best.profit == pytest.approx(worst)
    assert not worst or (monitor.decision.reply_proved and monitor.lower_bound == pytest.approx(worst))


@pytest.mark.parametrize("search", [PlanBound, PlanBoxes])
@given(seed=seeds)
def test_the_cap_on_all_plans_never_passes_the_optimum(search, seed):
    game = longer_game(seed, 8)
    game = replace(game, leader=restricted(game.leader, range(game.size), np.random.default_rng(seed)))
    standings, monitor = standings_after(game, legal_plans(game)[0])
    tree = search(standings)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(share_bounds, "_CHEAP_TO_TRY", 0)
        while tree.gap:
            tree.step()
    assert monitor.upper_bound >= brute_force(game) - 1e-9
    assert standings.best.leader in legal_plans(game)


@given(seeds)
def test_exact_stays_right_when_it_takes_turns_with_the_bounds(seed):
    game = longer_game(seed, 8)
    game = replace(game, leader=restricted(game.leader, range(game.size), np.random.default_rng(seed)))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(exact, "_HEAD_START", 0)
        patch.setattr(exact, "_OPENING_PATIENCE", 0)
        patch.setattr(bounding, "_TRIAL", 0)
        patch.setattr(simulator, "_FEWEST_ARCS", 0 if seed % 3 else np.inf)
        patch.setattr(share_bounds, "_CHEAP_TO_TRY", 0)
        patch.setattr(bounding, "reply_is_quick", lambda _: seed % 2)
        assert_proved(game, solve(game))


@given(seeds)
def test_boxes_that_are_given_up_for_lack_of_memory_keep_their_bounds(seed):
    game = longer_game(seed, 9)
    leader = legal_plans(game)[-1]
    standings, monitor = standings_after(game, leader)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(open_boxes, "_MOST_BYTES", 150)
        for search in (ReplyBoxes(standings, leader), PlanBoxes(standings)):
            while search.gap:
                search.step()
    assert (monitor.lower_bound or 0) - 1e-9 <= worst_case(game, leader)
    assert monitor.upper_bound >= brute_force(game) - 1e-9


def test_stand_ins_say_more_than_shares_about_dense_communities():
    network = from_networkx(nx.random_partition_graph([40] * 5, 0.4, 0.005, seed=1))
    game, assured = build_game(network, Settings(threshold=2, leader_budget=4, follower_budget=3)), []
    for search, steps in ((ReplyBound, 1), (ReplyBoxes, 80)):
        standings, monitor = standings_after(game, (0, 1, 2, 3))
        tree = search(standings, (0, 1, 2, 3))
        for _ in range(steps):
            if tree.gap:
                tree.step()
        assured.append(monitor.lower_bound)
    assert assured[0] < assured[1] <= monitor.value


def test_the_answer_is_the_set_with_the_highest_guarantee():
    game = build_game(load_sample("karate"), Settings(threshold=2))
    standings, monitor = standings_after(game, (16,))
    standings.accept(standings.rival.best_reply(standings.best))
    standings.accept(standings.rival.good_reply((0, 32, 33)))
    assert monitor.decision.leader_seeds == game.network.ids_of((16,))
    standings.assure((0, 32, 33), 3)
    assert monitor.value >= monitor.lower_bound == monitor.decision.assured == 3


def test_a_slight_lead_does_not_displace_seeds_that_are_assured_of_much():
    game = build_game(load_sample("karate"), Settings(threshold=2, leader_budget=3, follower_budget=0))
    profits = {each: profit_by_the_book(game, each, ()) for each in combinations(range(12), 3)}
    held = next(
        each for each in profits if any(1 < other / profits[each] < 1.04 for other in profits.values())
    )
    slightly = next(each for each in profits if 1 < profits[each] / profits[held] < 1.04)
    standings, monitor = standings_after(game, held)
    standings.assure(held, 0.9 * profits[held])
    standings.accept(standings.rival.pooled_reply(slightly))
    assert standings.best.leader == slightly
    assert monitor.decision.leader_seeds == game.network.ids_of(held)
    assert monitor.decision.assured == monitor.lower_bound
    standings.accept(standings.rival.pooled_reply((0, 32, 33)))
    assert monitor.decision.leader_seeds == game.network.ids_of((0, 32, 33))


def test_a_search_that_gains_fast_promises_more_than_one_that_is_ahead_but_stalls():
    stalling, gaining = bounding._Record(), bounding._Record()
    for step in range(1, 17):
        stalling.add(1, 1 - 0.01 * np.log(step))
        gaining.add(1, 3 - 0.5 * np.log(step))
    assert stalling.forecast(16) < gaining.forecast(16)
    assert gaining.forecast(1000) == pytest.approx(3 - 0.5 * np.log(1000))
    assert gaining.forecast(1000) < stalling.forecast(1000)


def test_a_little_work_bounds_a_large_game_from_both_sides():
    network = from_networkx(nx.connected_watts_strogatz_graph(120, 4, 0.2, seed=1))
    game = build_game(network, Settings(threshold=2, leader_budget=12, follower_budget=6, weights="random"))
    standings, monitor = standings_after(game, game.leader.fill(game.by_connections))
    ReplyBound(standings, standings.best.leader).step()
    assert monitor.value / 2 < monitor.lower_bound == monitor.decision.assured <= monitor.value
    PlanBound(standings).step()
    assert monitor.value <= monitor.upper_bound < 0.85 * game.ceiling
