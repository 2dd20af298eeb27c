from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from countermove.errors import InputError
from countermove.problems.competitive import Plan, Settings, build_game, evaluate, exact
from countermove.problems.competitive.what_if import best_reply, ignoring_the_rival
from countermove.reading.samples import load_sample
from tests.competitive.games import METHODS, brute_force, legal_plans, random_game, worst_case
from tests.frame.examples import swept
from tests.solving import solve


def assert_proved(game, result):
    optimum = brute_force(game)
    assert result.status == "optimal"
    assert result.value == pytest.approx(optimum) == evaluate(game, result.decision)
    assert worst_case(game, game.network.indices_of(result.decision.leader_seeds)) == pytest.approx(optimum)
    assert_true_record(game, result, optimum)


def assert_true_record(game, result, optimum):
    """Bounds only tighten and hold the optimum, each move has a step, and each step is as it says."""
    lowers = [-np.inf if point.lower_bound is None else point.lower_bound for point in result.trace]
    uppers = [np.inf if point.upper_bound is None else point.upper_bound for point in result.trace]
    assert lowers == sorted(lowers) and max(lowers) <= optimum + 1e-9
    assert uppers == sorted(uppers, reverse=True) and min(uppers) >= optimum - 1e-5
    bounds = [(point.lower_bound, point.upper_bound) for point in result.trace]
    if len(set(bounds)) < 40:
        assert {(step.at.lower_bound, step.at.upper_bound) for step in result.steps} == set(bounds)
    for step in result.steps:
        if step.kind == "ceiling":
            continue
        profit = evaluate(game, Plan(step.nodes["leader"], step.nodes["follower"]))
        assert (step.tried is None) == (step.kind in ("narrowed", "capped", "master", "finished"))
        assert step.tried is None or step.tried == pytest.approx(profit)
        worst = worst_case(game, game.network.indices_of(step.nodes["leader"]).tolist())
        if step.kind in ("proved", "finished"):
            assert step.at.lower_bound == pytest.approx(worst) == profit
        elif step.kind == "assured":
            assert step.at.lower_bound <= worst + 1e-9
        elif step.kind == "refuted":
            assert profit <= step.at.lower_bound + 1e-9


seeds = st.integers(0, 10**6)


@settings(max_examples=150)
@given(seeds)
def test_exact_agrees_with_brute_force(seed):
    game = build_game(*random_game(seed, 9))
    assert_proved(game, solve(game))


@given(seeds)
def test_exact_needs_neither_memory_nor_a_good_opening(seed):
    game = build_game(*random_game(seed, 9))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(exact, "_FRONTIER_BYTES", 0)
        patch.setattr(exact, "_OPENING_PATIENCE", 0)
        assert_proved(game, solve(game))


@pytest.mark.parametrize("method", ["decomposition", "improved-decomposition"])
@settings(max_examples=30)
@given(seed=seeds)
def test_the_papers_methods_agree_with_brute_force(method, seed):
    game = build_game(*random_game(seed, 5))
    assert_proved(game, solve(game, method))


@given(seeds)
def test_the_heuristic_claims_only_what_holds(seed):
    game = build_game(*random_game(seed, 8))
    result = solve(game, "heuristic")
    leader = game.network.indices_of(result.decision.leader_seeds).tolist()
    assert (result.status, result.upper_bound) == ("heuristic", None)
    assert result.decision.reply_proved
    assert result.lower_bound == result.value == pytest.approx(worst_case(game, leader))
    assert game.leader.is_spent_by(leader) or not game.spend_all
    assert_true_record(game, result, brute_force(game))


@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=25)
@given(seed=seeds)
def test_every_method_honours_must_and_never(method, seed):
    network, chosen = random_game(seed, 5 if "decomposition" in method else 8)
    random = np.random.default_rng(seed)
    order = random.permutation(network.node_count).tolist()
    must = build_game(network, chosen).leader.fill(order[: random.integers(3)])
    never = [node for node in order[2:] if random.random() < 0.4]
    game = build_game(network, replace(chosen, must=network.ids_of(must), never=network.ids_of(never)))
    assert (set(game.leader.must), set(game.leader.never)) == (set(must), set(never))
    result = solve(game, method)
    assert tuple(network.indices_of(result.decision.leader_seeds)) in legal_plans(game)
    if method == "heuristic":
        assert_true_record(game, result, brute_force(game))
    else:
        assert_proved(game, result)


def test_the_side_questions_honour_must_and_never():
    network = load_sample("florentine")
    chosen = Settings(leader_budget=2, follower_budget=1, must=("Pazzi",), never=("Medici",))
    seeds = ignoring_the_rival(network, chosen)
    assert "Pazzi" in seeds and "Medici" not in seeds
    cells = swept("competitive", network, chosen, leader_budget=[0, 1], follower_budget=[0, 1]).points
    assert [cell.at for cell in cells if cell.result] == [(1, 0), (1, 1)]
    for picks, words in ((("Strozzi",), "must include Pazzi"), (("Pazzi", "Medici"), "never include Medici")):
        with pytest.raises(InputError, match=words):
            best_reply(network, chosen, picks)


@given(seeds)
def test_the_reply_to_any_seeds_is_the_best(seed):
    network, chosen = random_game(seed, 9)
    game = build_game(network, chosen)
    leader = game.leader.fill(np.random.default_rng(seed).permutation(game.size))
    result = best_reply(network, chosen, network.ids_of(leader))
    assert (result.status, result.value) == ("optimal", pytest.approx(worst_case(game, leader)))


def test_ignoring_the_rival_is_best_unopposed_and_worse_opposed():
    network, chosen = load_sample("karate"), Settings(threshold=2)
    blind = best_reply(network, chosen, ignoring_the_rival(network, chosen))
    alone = build_game(network, replace(chosen, follower_budget=0))
    assert evaluate(alone, replace(blind.decision, follower_seeds=())) == solve(alone).value
    assert blind.value < solve(build_game(network, chosen)).value


class StopAfter:
    def __init__(self, looks):
        self.looks = looks

    def is_set(self):
        self.looks -= 1
        return self.looks < 0


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("looks", [0, 10, 60])
def test_a_stopped_run_keeps_a_legal_answer_and_valid_bounds(method, looks):
    game = build_game(load_sample("karate"), Settings(leader_budget=4, follower_budget=4, threshold=2))
    result = solve(game, method, stop=StopAfter(looks))
    optimum = solve(game).value
    assert result.status == "stopped"
    assert result.value == evaluate(game, result.decision)
    assert (result.lower_bound or 0) <= optimum <= (result.upper_bound or optimum)
    assert result.decision.reply_proved or "best reply found" in str(result.notes[0])


def test_the_same_seed_gives_the_same_run():
    game = build_game(load_sample("les-miserables"), Settings(weights="random", threshold=2))
    first, second = (solve(game, "heuristic", random_seed=5) for _ in range(2))
    assert first.decision == second.decision
    assert [(step.nodes, step.tried) for step in first.steps] == [
        (step.nodes, step.tried) for step in second.steps
    ]
