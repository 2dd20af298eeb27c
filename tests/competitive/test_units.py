from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from countermove.errors import InputError
from countermove.problems.competitive import Settings, build_game
from countermove.reading.samples import load_sample
from tests.competitive.games import METHODS, brute_force, random_game, worst_case
from tests.solving import solve

seeds = st.integers(0, 10**6)


def in_units(game, profit, value, weight, ours, theirs):
    def priced(allowance, unit):
        return replace(allowance, costs=allowance.costs * unit, budget=allowance.budget * unit)

    return replace(
        game,
        profits=tuple(each * profit for each in game.profits),
        values=game.values * value,
        weights=game.weights * weight,
        positive_thresholds=game.positive_thresholds * weight,
        negative_thresholds=game.negative_thresholds * weight,
        leader=priced(game.leader, ours),
        follower=priced(game.follower, theirs),
    )


def assert_answers(result, game, unit=1.0):
    optimum = brute_force(game)
    worst = worst_case(game, game.network.indices_of(result.decision.leader_seeds).tolist())
    assert result.value / unit == pytest.approx(worst, rel=1e-6, abs=0)
    if result.method != "heuristic":
        assert (result.status, worst) == ("optimal", pytest.approx(optimum, rel=1e-6, abs=0))
    for point in result.trace:
        assert (point.lower_bound or 0) / unit <= optimum * (1 + 1e-6)
        assert point.upper_bound is None or point.upper_bound / unit >= optimum * (1 - 1e-6)


@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=20)
@given(seed=seeds)
def test_other_units_change_only_the_units_of_the_answer(method, seed):
    game, random = build_game(*random_game(seed, 5)), np.random.default_rng(seed)
    units = 10 ** (random.uniform(-1, 1, 5) * random.choice([9, 20, 140]))
    assert_answers(solve(in_units(game, *units), method), game, units[0] * units[1])


@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=20)
@given(seed=seeds)
def test_a_huge_payment_hides_no_small_one(method, seed):
    game, random = build_game(*random_game(seed, 5)), np.random.default_rng(seed)
    sizes = 10.0 ** random.choice([-15, -7, 0, 0, 4, 9, 15], game.horizon + 1 + game.size)
    first, *later = game.profits * sizes[game.size :]
    values = game.values * sizes[: game.size] if seed % 2 else game.values
    game = replace(game, profits=(first, *sorted(later, reverse=True)), values=values)
    assert_answers(solve(game, method), game)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"profits": (1e308, 1e308)}, "profits .* larger unit"),
        ({"profits": (1e-320, 1)}, "profits .* smaller unit"),
        ({"seed_cost": 1e308}, "seed costs .* larger unit"),
        ({"weights": "constant", "constant_weight": 1e308}, "weights .* larger unit"),
    ],
)
def test_numbers_beyond_floating_point_are_refused(changes, words):
    with pytest.raises(InputError, match=words):
        build_game(load_sample("teaching"), Settings(**changes))
