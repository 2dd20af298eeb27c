from itertools import combinations

import numpy as np
import pytest

from lessons import influence
from lessons.catalogue import LESSONS
from lessons.parts import Pick

SURPRISES = {
    "competitive": "A pair with fewer friends",
    "influence": "Clearly fewer",
    "fortification": "Not both of those",
    "backup": "Closer together",
    "bilevel": "Less, whatever it licenses",
}


@pytest.mark.parametrize("name", LESSONS)
def test_the_surprise_holds(name):
    lesson = LESSONS[name].prepare()
    assert lesson.guesses[lesson.right_guess] == SURPRISES[name]


@pytest.mark.parametrize("name", ["fortification", "bilevel"])
def test_the_optimum_can_be_matched_but_not_beaten(name):
    topic = LESSONS[name]
    move = topic.prepare().move
    if isinstance(move, Pick):
        moves = combinations(move.options, move.count)
    else:
        moves = np.arange(move.low, move.high + move.step, move.step).tolist()
    replies = list(map(topic.play, moves))
    pick = max if replies[0].higher_wins else min
    assert pick(reply.yours for reply in replies) == pytest.approx(replies[0].best)


def test_a_small_sample_flatters_on_average_not_by_a_lucky_seed():
    runs = [influence.solved_on(influence.SETTINGS.scenarios, seed) for seed in range(20)]
    excess = [promised - outlook.reach.mean for _, promised, outlook in runs]
    assert np.mean(excess) > 3 * np.std(excess) / np.sqrt(len(excess))
