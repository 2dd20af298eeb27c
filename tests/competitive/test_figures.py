"""The competitive page's words and pictures."""

import pickle
import re
from dataclasses import replace

import pytest

from countermove.figures.competitive import VIEW
from countermove.figures.display_unit import DisplayUnit
from countermove.figures.proof import proof_replay
from countermove.problems.competitive import PROBLEM, Settings
from countermove.reading.samples import load_sample
from countermove.solving import Solved
from countermove.teaching.lessons.competitive import prepare

SMALL = Settings(leader_budget=1, follower_budget=1, threshold=1, profits=(1, 5, 4))


def solved_on(sample, settings):
    network = load_sample(sample)
    return Solved(network, settings, PROBLEM.solve(network, settings))


@pytest.fixture(scope="module")
def opening():
    return solved_on(PROBLEM.opening.sample, PROBLEM.opening.settings)


@pytest.mark.parametrize("method", PROBLEM.methods)
def test_each_step_has_a_frame_and_only_guarantees_are_lines(method):
    solved = solved_on("teaching", replace(SMALL, method=method))
    best, replay = solved_on("teaching", SMALL).result.value, proof_replay(VIEW, solved)
    assert len(replay.frames) == len(solved.result.steps) > 0
    assert all(frame.heading and frame.caption for frame in replay.frames)
    lines = {trace["name"]: trace["y"] for trace in replay.chart["data"] if "lines" in trace["mode"]}
    assert set(lines) <= {"Lower bound", "Upper bound"}
    assert max(lines["Lower bound"]) <= best <= min(lines.get("Upper bound", [best]))
    assert pickle.loads(pickle.dumps(replay)).to_json() == replay.to_json()


def test_a_gauge_puts_the_whole_proof_in_the_headlines_unit(opening):
    view = replace(VIEW, display_unit=lambda _: DisplayUnit("Takings", 100, lambda shown: f"${shown:g}"))
    replay = proof_replay(view, opening)
    assert replay.chart["layout"]["yaxis"]["title"]["text"] == "Takings"
    assert replay.chart["data"][-1]["y"][-1] == 100 * opening.result.value
    assert f"${100 * opening.result.value:g}" in replay.frames[-1].heading


def test_the_tempting_move_scores_what_the_key_figure_says(opening):
    side, story = VIEW.sides(opening)[0], VIEW.story(opening)
    figures = {each.label: each.value for each in story.figures}
    score = side.play(opening, side.tempting).score
    assert float(figures["With the best-connected seeds"]) == score.yours < score.best
    assert story.advice is None


@pytest.mark.parametrize(
    ("lower", "upper", "reply_proved", "unknown"),
    [
        (2, 90, False, ["better reply", "other seeds"]),
        (None, 45, False, ["better reply"]),
        (39, None, True, ["other seeds"]),
        (30, 45, False, []),
    ],
)
def test_an_empty_bound_is_put_into_words(opening, lower, upper, reply_proved, unknown):
    plan = replace(opening.result.decision, reply_proved=reply_proved, assured=lower)
    result = replace(opening.result, status="stopped", lower_bound=lower, upper_bound=upper, decision=plan)
    advice = VIEW.story(replace(opening, result=result)).advice
    assert re.findall("better reply|other seeds", advice.words if advice else "") == unknown


def test_only_the_shown_seeds_own_guarantee_is_called_certain(opening):
    plan = replace(opening.result.decision, reply_proved=False, assured=8.0)
    result = replace(opening.result, status="stopped", lower_bound=30.0, decision=plan)
    story = VIEW.story(replace(opening, result=result))
    assert "only 8 is certain" in story.advice.words
    assert {each.label: each.value for each in story.figures}["Guaranteed profit"] == "8"


def test_the_lessons_sums_add_up_to_the_scores():
    lesson = prepare()
    for (caption, _), move in zip(lesson.exhibits, (lesson.side.tempting, lesson.side.best), strict=True):
        terms = [int(nodes) * int(price) for nodes, price in re.findall(r"(\d+) × (\d+)", caption)]
        assert terms[0] == len(move) * lesson.solved.settings.profits[0]
        assert sum(terms) == int(caption.split("= ")[1]) == lesson.side.play(lesson.solved, move).score.yours
