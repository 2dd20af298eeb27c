from dataclasses import replace

import numpy as np
import pytest

from countermove.figures.bilevel import VIEW, picture, story, tables
from countermove.figures.bilevel.geometry import Plane
from countermove.figures.bilevel.plane import plane_of
from countermove.figures.briefing import CURVE_SECONDS
from countermove.figures.proof import proof_replay
from countermove.network import Network
from countermove.problems.bilevel import PROBLEM, Settings, program_of
from countermove.problems.bilevel.formats import to_text
from countermove.problems.bilevel.gallery import KEYS, example_text
from countermove.problems.bilevel.generator import random_program
from countermove.problems.bilevel.what_if import best_reply
from countermove.solving import Result, Solved
from tests.bilevel.games import FORMS, random_game
from tests.bilevel.programs import interdiction_text, is_allowed, made_whole, small_program
from tests.solving import solve


def shapes_of(traces):
    """Points by the name of their trace."""
    return {
        trace["name"]: {
            (round(x, 9), round(y, 9)) for x, y in zip(trace["x"], trace["y"], strict=True) if x is not None
        }
        for trace in traces
    }


def solved(text, **more):
    settings = Settings(text=text, **more)
    return Solved(Network(), settings, PROBLEM.solve(Network(), settings))


def test_the_city_in_words_and_shapes():
    city = solved(Settings().text)
    assert [figure.value for figure in story(city).figures] == ["12", "4", "21", "9 (43\N{NO-BREAK SPACE}%)"]
    assert [row[0] for row in tables(city)[1].rows if row[1] == "yes"] == ["land", "quota"]
    shapes = shapes_of(picture(city).traces_at(0))
    assert shapes["Feasible"] == {(1, 2), (2, 1), (4, 4), (3, 6)}
    assert shapes["Follower's replies"] == {(1, 2), (2, 1), (4, 4)}
    assert (shapes["Optimum"], shapes["Controlling both"]) == ({(4, 4)}, {(3, 6)})
    assert min(shapes["Better for the follower"])[1] < 4 < min(shapes["Better for the leader"])[1]


def test_the_geometry_agrees_with_the_solver():
    for seed in range(60):
        program = small_program(seed, degenerate=seed % 2 == 1, shape=(1, 1))
        result, settings = solve(program), Settings(text=to_text(program))
        plane, aim = plane_of(program, result.decision), program.leader.objective
        region = (
            [end for each in plane.replies() for end in each] if plane.follower_direction else plane.polygon()
        )
        assert all(is_allowed(program, np.array(point)) for point in region)
        assert bool(region) == (result.status != "infeasible")
        if result.decision:
            assert max(aim.sign * aim.at(point) for point in region) == pytest.approx(aim.sign * result.value)
        for x in [*plane.stops()[::12], *(result.decision.x if result.decision else ())]:
            drawn, reply = plane.reply(x), best_reply(settings, (x,))
            assert (None if drawn.fault else aim.at((x, drawn.y))) == pytest.approx(reply.value, abs=1e-7)


@pytest.mark.parametrize(
    "text",
    [
        *map(example_text, KEYS),
        *(to_text(small_program(seed, shape=(1, 1))) for seed in range(12)),
        *(to_text(made_whole(small_program(seed, shape=(1, 1)), seed)) for seed in range(12)),
        *(interdiction_text(2, **shape) for shape in ({"knapsacks": 2}, {"quota": True}, {"kind": ""})),
        interdiction_text(1, items=70),
        *(
            random_game(2, 6, knapsacks=rows).text(form)
            for form in FORMS
            for rows in (1, 2)
            if "big" not in form
        ),
        "leader: max x - y\nfollower: max y; x + 3 y <= 9000; integer x, y",
        to_text(random_program(5, 30, 30)),
        "leader: max y\nfollower: min y",
        "leader: max x\nfollower: max 0; y free; x free",
        "leader: max x\nfollower: min y; x + y <= -1; 0 <= 1",
        "leader: max x1 + x2\nfollower: min y",
    ],
    ids=lambda text: str(len(text)),
)
def test_every_outcome_can_be_told_and_drawn(text):
    answer = solved(text)
    assert story(answer).sentence.endswith(".")
    assert bool(tables(answer)) == (answer.result.decision is not None)
    if answer.result.decision is not None or program_of(text).is_planar:
        assert picture(answer).to_json()
    if replay := proof_replay(VIEW, answer):
        assert all(frame.caption.endswith(".") for frame in replay.frames)
        assert replay.to_json()
    assert not (comparison := VIEW.compare(answer)) or comparison.headline.endswith(".")
    unsolved = replace(answer, result=Result.empty("exact", 0.0))
    for side, blind in zip(VIEW.sides(answer), VIEW.sides(unsolved), strict=True):
        # What a class is shown before the reveal.
        assert (side.prompt, side.rule) == (blind.prompt, blind.rule)
        assert side.board(answer).to_json() == blind.board(unsolved).to_json()
        assert side.play(answer, side.rule.kept(())).words
        if side.best is not None:
            assert not side.rule.refusal(side.best)
            assert side.play(answer, side.best).score.verdict == "You matched the optimum."


def test_the_lattice_shows_each_reply_and_the_relaxed_answer():
    answer = solved(example_text("moore-bard"))
    shapes = shapes_of(picture(answer).traces_at(0))
    assert len(shapes["Whole points"]) == 16
    assert shapes["Follower's replies"] == {(1, 2), (2, 2), *((x, 1) for x in range(3, 9))}
    assert (shapes["Optimum"], shapes["With fractions"]) == ({(2, 2)}, {(8, 1)})
    assert [figure.value for figure in story(answer).figures][:3] == ["22", "2", "18"]
    (side,) = VIEW.sides(answer)
    assert side.rule.clicked((), "2.3,0.4") == side.best
    assert side.play(answer, side.tempting).score.yours == 18


def test_the_lattice_agrees_with_the_solver():
    for seed in range(60):
        program = made_whole(small_program(seed, degenerate=seed % 2 == 1, shape=(1, 1)), seed)
        plane, aim, settings = Plane(program), program.leader.objective, Settings(text=to_text(program))
        relaxed = plane.relaxed_optimum()
        assert (relaxed and aim.at(relaxed)) == pytest.approx(solve(program.relaxed()).value, abs=1e-7)
        for x in plane.stops()[:: 1 if program.whole[0] else 12]:
            drawn, reply = plane.reply(x), best_reply(settings, (x,))
            assert (None if drawn.fault else aim.at((x, drawn.y))) == pytest.approx(reply.value, abs=1e-7)


def test_an_interdiction_reads_the_same_whether_one_blocks_or_opens():
    def shown(form):
        answer = solved(random_game(2, 6, least=1).text(form))
        frames = proof_replay(VIEW, answer).frames[1:]
        return story(answer).sentence, story(answer).figures, VIEW.compare(answer), frames

    assert shown("opening") == shown("plain")


def test_an_interdiction_shows_what_is_blocked_and_taken():
    answer = solved(example_text("customs"))
    plan, (side,) = answer.result.decision, VIEW.sides(answer)
    drawn = {trace["name"]: set(trace["customdata"]) for trace in picture(answer).traces_at(0)}
    chosen = {name for name, value in zip(plan.x_names + plan.y_names, plan.point, strict=True) if value}
    assert {f"check_{name}" for name in drawn["Blocked by the leader"]} | drawn[
        "Taken by the follower"
    ] == chosen
    assert plan.unblocked == best_reply(answer.settings, (0,) * 6).value == 26
    assert f"falls from 26 to {answer.result.value:g}" in story(answer).sentence
    assert side.play(answer, side.tempting).score.behind > 0


@pytest.mark.parametrize("method", PROBLEM.methods)
def test_each_step_is_drawn_and_explained(method):
    answer = solved(example_text("valley"), method=method)
    frames = VIEW.retrace(answer).frames
    assert len(frames) == len(answer.result.steps)
    assert len({str(frame.traces) for frame in frames}) > 3
    assert "could not beat" in frames[0].caption


@pytest.mark.parametrize(
    ("key", "name"), [("dempe-leader-row", "x"), ("customs", "silk"), ("town-and-chain", "estate")]
)
def test_names_stay_text(key, name):
    answer = solved(example_text(key).replace(f" {name}", ' "<i>"'))
    (side,) = VIEW.sides(answer)
    for replay in (
        picture(answer),
        VIEW.retrace(answer),
        side.board(answer),
        side.play(answer, side.best).picture,
    ):
        drawn = [
            trace | {"customdata": ()} for at in range(len(replay.frames)) for trace in replay.traces_at(at)
        ]
        text = str([drawn, replay.ground["layout"]])
        assert "&lt;i&gt;" in text and "<i>" not in text


@pytest.mark.parametrize(
    ("key", "bars"),
    [
        ("city-and-developer", {"The move that ignores the follower's aims": 7, "This plan": 12}),
        ("moore-bard", {"The relaxed answer, rounded": 18, "This plan": 22}),
        ("customs", {"Nothing blocked": 26, "The most profitable items blocked": 22, "This plan": 17}),
    ],
)
def test_a_board_sees_the_allowed_alternatives(key, bars):
    assert VIEW.compare(solved(example_text(key))).bars == bars


def test_a_budget_gives_a_curve_of_proved_values():
    text = example_text("town-and-chain")
    answer = solved(text)
    curve = VIEW.curve_within(CURVE_SECONDS, answer)
    (points,) = curve.lines.values()
    assert curve.now == (9, 12) and [budget for budget, _ in points] == [0, 3, 4, 7]
    for budget in range(0, 13, 2):
        value = max(value for least, value in points if least <= budget)
        assert solved(text.replace("<= 9", f"<= {budget}")).result.value == value
    assert VIEW.curve_within(CURVE_SECONDS, solved(example_text("dempe-leader-row"))) is None


def test_decisions_are_named_in_the_headline_or_else_in_a_table():
    town, larger = solved(example_text("town-and-chain")), solved(example_text("tuy"))
    assert "yes to car_park and bus_line: after the follower's reply" in story(town).sentence
    assert [row[0] for row in VIEW.itemise(town).rows] == ["car_park", "bus_line", "centre", "estate"]
    assert VIEW.itemise(solved(example_text("moore-bard"))) is None
    assert [row[2] for row in VIEW.itemise(larger).rows] == [
        each for each in larger.result.decision.point if each
    ]
