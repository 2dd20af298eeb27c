"""The bounds for large games, on games small enough to enumerate."""

from collections import Counter
from dataclasses import replace
from itertools import product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from countermove.network.convert import from_networkx
from countermove.problems.competitive import (
    Settings,
    bounding,
    box_bounds,
    build_game,
    exact,
    relaxation,
    share_bounds,
)
from countermove.problems.competitive.box_bounds import PlanBoxes, ReplyBoxes
from countermove.problems.competitive.relaxation import Relaxation
from countermove.problems.competitive.replies import Rival
from countermove.problems.competitive.share_bounds import PlanBound, ReplyBound
from countermove.problems.competitive.simulator import FOLLOWER, LEADER, Simulator, as_rows
from countermove.problems.competitive.stand_ins import LikeBoxes
from countermove.problems.competitive.standings import Standings
from countermove.reading.samples import load_sample
from countermove.solving import Monitor
from tests.competitive.games import (
    affordable,
    brute_force,
    legal_plans,
    profit_by_the_book,
    random_game,
    worst_case,
)
from tests.competitive.test_methods import assert_proved
from tests.competitive.test_units import in_units
from tests.solving import solve

seeds = st.integers(0, 10**6)


def restricted(allowance, nodes, random):
    """With some of `nodes` required, and some barred."""
    order = random.permutation(nodes).astype(int).tolist()
    never = [node for node in order[2:] if random.random() < 0.2]
    return replace(allowance, must=allowance.fill(order[: random.integers(3)]), never=tuple(never))


def longer_game(seed, size):
    game = build_game(*random_game(seed, size))
    return replace(game, profits=(*game.profits, *(game.profits[-1] / 2,) * (seed % 3)))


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
        simulator = Simulator(in_units(game, profit, value, weight, 1, 1), Monitor())
        relaxed = Relaxation(simulator, side)
        for has_few_shares in (False, True):
            relaxed.has_few_shares = has_few_shares
            estimate = relaxed.estimate(allowance, opponent)
            assert estimate.bound / (profit * value) >= best - 1e-9
            assert sorted(estimate.ranked_nodes) == allowance.choices.tolist()


def sets_in(boxes, box):
    picks = product(*(boxes.ranking[low:high].tolist() for low, high in box if high))
    return {frozenset(each) for each in picks if len(set(each)) == len(each)}


@pytest.mark.parametrize("side", [LEADER, FOLLOWER])
@settings(max_examples=100)
@given(seed=seeds)
def test_stand_ins_bound_every_box_and_are_exact_for_one_set(side, seed):
    """Some games fill more than one block of nodes."""
    game, random = longer_game(seed, 8 if seed % 4 else 20), np.random.default_rng(seed)
    own, other = (game.leader, game.follower)[::side]
    opponent = other.fill(random.permutation(game.size)[:3])
    allowance = restricted(own, np.delete(np.arange(game.size), list(opponent)), random)
    barred = (*random.permutation(game.size)[8:].tolist(), *(opponent if side == FOLLOWER else ()))
    allowance = replace(allowance, never=(*allowance.never, *set(barred) - set(allowance.must)))
    profit, value, weight = 10 ** random.uniform(-100, 100, 3) if seed % 5 == 0 else (1, 1, 1)
    simulator = Simulator(in_units(game, profit, value, weight, 1, 1), Monitor())
    boxes = LikeBoxes(simulator, side, allowance, spend_all=False)
    scores = {
        frozenset(each): side * profit_by_the_book(game, *(each, set(opponent) - set(each))[::side])
        for each in affordable(allowance, [node for node in range(game.size) if node not in allowance.never])
        if set(allowance.must) <= set(each)
    }
    batch, singles = boxes.roots(np.inf), []
    while len(batch.boxes):
        bounds = boxes.score(batch.boxes, as_rows([opponent] * len(batch.boxes))) / (profit * value)
        for box, bound, is_single in zip(batch.boxes, bounds, batch.is_single_set, strict=True):
            if sum(high - low > 1 for low, high in box) > 4:
                continue
            inside = sets_in(boxes, box) & scores.keys()
            assert all(bound >= scores[each] - 1e-9 for each in inside)
            if is_single and inside:
                singles += inside
                assert bound == pytest.approx(scores[singles[-1]])
        batch = boxes.split(batch.where(~batch.is_single_set))
    assert Counter(singles) == Counter(scores.keys())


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
        patch.setattr(share_bounds, "_CHEAP_TO_TRY", 0)
        patch.setattr(bounding, "reply_is_quick", lambda _: seed % 2)
        assert_proved(game, solve(game))


@given(seeds)
def test_boxes_that_are_given_up_for_lack_of_memory_keep_their_bounds(seed):
    game = longer_game(seed, 9)
    leader = legal_plans(game)[-1]
    standings, monitor = standings_after(game, leader)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(box_bounds, "_MOST_BYTES", 150)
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


def test_a_little_work_bounds_a_large_game_from_both_sides():
    network = from_networkx(nx.connected_watts_strogatz_graph(120, 4, 0.2, seed=1))
    game = build_game(network, Settings(threshold=2, leader_budget=12, follower_budget=6, weights="random"))
    standings, monitor = standings_after(game, game.leader.fill(game.by_connections))
    ReplyBound(standings, standings.best.leader).step()
    assert monitor.value / 2 < monitor.lower_bound == monitor.decision.assured <= monitor.value
    PlanBound(standings).step()
    assert monitor.value <= monitor.upper_bound < 0.85 * game.ceiling
