"""Stand-ins, and the circuits that play most of them, against the rules by the book."""

from collections import Counter
from dataclasses import replace
from itertools import product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from countermove.network.convert import from_networkx
from countermove.problems.competitive import Settings, build_game, simulator
from countermove.problems.competitive.bounds import open_boxes
from countermove.problems.competitive.bounds.open_boxes import OpenBoxes
from countermove.problems.competitive.bounds.stand_ins import LikeBoxes
from countermove.problems.competitive.circuit.planes import BITS
from countermove.problems.competitive.circuit.wiring import has_whole_values, suits_circuit
from countermove.problems.competitive.frontier import Batch
from countermove.problems.competitive.simulator import FOLLOWER, LEADER, Simulator, as_boxes, as_rows
from countermove.solving import Monitor
from tests.competitive.games import affordable, longer_game, profit_by_the_book, restricted
from tests.competitive.test_units import in_units

seeds = st.integers(0, 10**6)
sides = pytest.mark.parametrize("side", [LEADER, FOLLOWER])


def nodes_in(boxes, number):
    return boxes.ranges.ranking[boxes.ranges.low[number] : boxes.ranges.high[number]].tolist()


def sets_in(boxes, box):
    picks = product(*(nodes_in(boxes, number) for number in box if number))
    return {frozenset(each) for each in picks if len(set(each)) == len(each)}


def score_of(game, side, own, opponent):
    return side * profit_by_the_book(game, *(own, set(opponent) - set(own))[::side])


def uneven(game, random):
    """Some values, and perhaps some weights, have no common step, and may lie far apart."""
    spread = random.choice([0.2, 8])
    weights, values = (
        each * 10 ** (random.uniform(-spread, spread, len(each)) * (random.random(len(each)) < 0.4))
        for each in (game.weights, game.values)
    )
    return replace(game, weights=weights if random.random() < 0.6 else game.weights, values=values)


@sides
@settings(max_examples=150)
@given(seed=seeds)
def test_stand_ins_bound_every_box_and_are_exact_for_one_set(side, seed):
    game, random = longer_game(seed, 8 if seed % 4 else 20), np.random.default_rng(seed)
    game = uneven(game, random) if random.random() < 0.5 else game
    own, other = (game.leader, game.follower)[::side]
    opponent = other.fill(random.permutation(game.size)[:3])
    allowance = restricted(own, np.delete(np.arange(game.size), list(opponent)), random)
    barred = (*random.permutation(game.size)[8:].tolist(), *(opponent if side == FOLLOWER else ()))
    allowance = replace(allowance, never=(*allowance.never, *set(barred) - set(allowance.must)))
    profit, value, weight = 10 ** random.uniform(-100, 100, 3) if seed % 5 == 0 else (1, 1, 1)
    scaled = in_units(game, profit, value, weight, 1, 1)
    boxes = LikeBoxes(Simulator(scaled, Monitor()), side, allowance, spend_all=False)
    scores = {
        frozenset(each): score_of(game, side, each, opponent)
        for each in affordable(allowance, [node for node in range(game.size) if node not in allowance.never])
        if set(allowance.must) <= set(each)
    }
    level, singles, rounding = boxes.roots, [], 1e-12 * game.ceiling
    while len(level):
        bounds = boxes.score(level, as_rows([opponent])) / (profit * value)
        for box, bound, is_single in zip(level, bounds, boxes.holds_one_set(level), strict=True):
            if sum(len(nodes_in(boxes, number)) > 1 for number in box) > 4:
                continue
            inside = sets_in(boxes, box) & scores.keys()
            assert all(bound >= scores[each] - rounding for each in inside)
            if is_single and inside:
                singles += inside
                assert boxes.seeds_in(box) == tuple(sorted(singles[-1]))
                is_rounded = suits_circuit(scaled) and not has_whole_values(scaled)
                assert bound == pytest.approx(
                    scores[singles[-1]], abs=1e-4 * game.ceiling * is_rounded or None
                )
        level, _ = boxes.split(level[~boxes.holds_one_set(level)])
    assert Counter(singles) == Counter(scores.keys())


def game_with_hubs(seed):
    """Its sums need more digits than stay in registers."""
    random = np.random.default_rng(seed)
    network = from_networkx(nx.barabasi_albert_graph(70, int(random.integers(2, 12)), seed=seed))
    chosen = Settings(
        threshold=int(random.integers(1, 7)),
        negative_threshold=int(random.integers(1, 7)),
        leader_budget=6,
        follower_budget=6,
        weights="random" if seed % 2 else "given",
        random_seed=seed,
    )
    return replace(build_game(network, chosen), values=np.append(1.0, random.integers(0, 300, 69))), random


@sides
@settings(max_examples=20)
@given(seed=seeds)
def test_a_circuit_plays_more_sets_than_fill_a_plane_as_the_simulator_does(side, seed):
    game, random = game_with_hubs(seed)
    sets = as_rows([random.permutation(70)[: random.integers(7)] for _ in range(BITS + 70)])
    opponents = as_rows([random.permutation(70)[: random.integers(10)] for _ in range(5)])
    question = (
        side,
        np.arange(70, dtype=np.int32),
        as_boxes(sets),
        opponents,
        random.integers(5, size=len(sets)),
    )
    plain = Simulator(game, Monitor()).score(*question)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(simulator, "_FEWEST_ARCS", 0)
        patch.setattr(simulator, "_LEAST_REACHED", 0)
        patch.setattr(simulator, "score_boxes", None)
        assert Simulator(game, Monitor()).score(*question).tolist() == plain.tolist()


def profit_with_stand_ins(game, side, ranges, opponent):
    """The formula of docs/models/competitive.md, for whole weights. `ranges` counts the seeds from each."""
    weights = np.zeros((game.size, game.size))
    weights[game.network.arcs[:2]] = game.weights
    state, profit = np.zeros(game.size, int), 0.0
    state[[nodes[0] for nodes in ranges if len(nodes) == 1]] = side
    state[[node for node in opponent if not state[node]]] = -side
    is_seed, ranges = state != 0, {nodes: count for nodes, count in ranges.items() if len(nodes) > 1}
    for nodes, count in ranges.items():
        profit += side * count * game.profits[side < 0] * game.values[list(nodes)].max()
    profit += game.profits[0] * game.values[state > 0].sum()
    for price in game.profits[1:]:
        net = state @ weights
        for (nodes, count), layer, level in product(ranges.items(), (1, 2), (0, -1)):
            lacking = [node for node in nodes if side * state[node] <= level]
            net += side * np.minimum(count, (weights[lacking] >= layer).sum(axis=0))
        free = (net >= game.positive_thresholds) * 1 - (-net >= game.negative_thresholds)
        before, state = state, np.where(is_seed | (state > 0), state, free)
        profit += price * game.values[(state > 0) & (before <= 0)].sum()
    return profit


@sides
@settings(max_examples=15)
@given(seed=seeds)
def test_stand_ins_push_exactly_as_hard_as_the_argument_allows(side, seed):
    game, random = game_with_hubs(seed)
    opponent = tuple(random.permutation(12)[:6].tolist())
    allowance = game.leader if side == LEADER else replace(game.follower, never=opponent)
    boxes = LikeBoxes(Simulator(game, Monitor()), side, allowance, spend_all=False)
    level = boxes.roots
    while len(level):
        for box, score in zip(level, boxes.score(level, as_rows([opponent])), strict=True):
            ranges = Counter(tuple(nodes_in(boxes, number)) for number in box if number)
            assert score == side * profit_with_stand_ins(game, side, ranges, opponent)
        level = random.permutation(boxes.split(level[~boxes.holds_one_set(level)])[0])[:5]


@given(seeds)
def test_open_boxes_come_out_highest_first_unless_given_up(seed):
    random = np.random.default_rng(seed)

    def batch(count):
        bounds = random.integers(0, 40, count) * 1.0
        return Batch(bounds[:, None].astype(int), bounds, np.zeros((count, 0), int))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(open_boxes, "_BOXES_A_PILE", 7)
        patch.setattr(open_boxes, "_SAMPLE", 20)
        patch.setattr(open_boxes, "_MOST_BYTES", 1000 if seed % 2 else np.inf)
        boxes, left = OpenBoxes(first := batch(5)), first.bounds.tolist()
        for _ in range(30):
            count = int(random.integers(1, 12))
            taken = boxes.pop(count, boxes.given_up)
            left = sorted(bound for bound in left if bound > boxes.given_up)
            got = sorted(bound for bound in taken.bounds.tolist() if bound > boxes.given_up)
            assert got == left[len(left) - len(got) :] and (got or not left)
            assert taken.boxes[:, 0].tolist() == taken.bounds.tolist()
            boxes.push(more := batch(random.integers(20)), needless=seed % 3 - 1)
            left = [*left[: len(left) - len(got)], *more.bounds.tolist()]
            assert boxes.top.bounds.max(initial=boxes.given_up) == max([*left, boxes.given_up])


def test_boxes_whose_bounds_never_fall_do_not_outgrow_their_memory(monkeypatch):
    monkeypatch.setattr(open_boxes, "_MOST_BYTES", 10_000)
    boxes = OpenBoxes(Batch(np.zeros((2, 1), int), np.array([1.0, 9.0]), np.zeros((2, 0), int)))
    for _ in range(100):
        taken = boxes.pop(1, boxes.given_up)
        boxes.push(Batch.joined([taken] * 50), needless=0)
        assert 16 * len(boxes) <= 11_000
    assert boxes.given_up == 9
