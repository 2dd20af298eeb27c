from itertools import combinations

import numpy as np
import pytest

from countermove.figures.moves import Picks
from countermove.teaching.lessons import influence
from countermove.teaching.lessons.catalogue import LESSONS
from countermove.text import number

SURPRISES = {
    "competitive": "A pair with fewer friends",
    "influence": "Clearly fewer",
    "rumour": "Two with far fewer links",
    "fortification": "Not both of those",
    "roads": "A much quieter road",
    "backup": "Closer together",
    "bilevel": "Less, whatever it licenses",
    "rounding": "More than 18",
}


@pytest.mark.parametrize("name", LESSONS)
def test_the_surprise_holds(name):
    lesson = LESSONS[name].prepare()
    assert lesson.guesses[lesson.right_guess] == SURPRISES[name]


@pytest.mark.parametrize("name", ["fortification", "roads", "bilevel", "rounding"])
def test_the_optimum_can_be_matched_but_not_beaten(name):
    lesson = LESSONS[name].prepare()
    rule = lesson.side.rule
    if isinstance(rule, Picks):
        moves = combinations(rule.names, rule.budget)
    else:
        (amount,) = rule.amounts
        moves = [((amount.name, x),) for x in np.arange(amount.low, amount.high + amount.step, amount.step)]
    replies = [lesson.side.play(lesson.solved, move).score for move in moves]
    pick = max if replies[0].higher_wins else min
    assert pick(reply.yours for reply in replies) == pytest.approx(replies[0].best)


def test_a_small_sample_flatters_on_average_not_by_a_lucky_seed():
    runs = [influence.solved_on(influence.SETTINGS.scenarios, seed) for seed in range(20)]
    excess = [promised - outlook.reach.mean for _, promised, outlook in runs]
    assert np.mean(excess) > 3 * np.std(excess) / np.sqrt(len(excess))


def test_the_analysts_seeds_tempt_and_lose_on_the_case_that_explore_opens():
    lesson = influence.prepare()
    score = lesson.side.play(lesson.solved, lesson.side.tempting).score
    assert score.behind > score.margin
    assert f"promise is {number(lesson.solved.result.value, 1)} and" in lesson.why
