import numpy as np
import pytest

from core.bilevel import PROBLEM, Settings, program_of, solve
from core.bilevel.formats import to_text
from core.bilevel.gallery import KEYS, example_text
from core.bilevel.generator import random_program
from core.bilevel.what_if import best_reply
from core.network import Network
from core.solving import Solved
from figures.bilevel import picture, story, tables
from figures.bilevel.plane import plane_of
from figures.bilevel.replay import drag_picture, stops_of
from tests.bilevel.programs import is_allowed, small_program


def solved(text):
    settings = Settings(text=text)
    return Solved(Network(), settings, PROBLEM.run(Network(), settings))


def test_the_city_in_words_and_shapes():
    city = solved(Settings().text)
    assert [figure.value for figure in story(city).figures] == ["12", "4", "21", "9 (43\N{NO-BREAK SPACE}%)"]
    assert [row[0] for row in tables(city)[1].rows if row[1] == "yes"] == ["land", "quota"]
    shapes = {
        trace.name: {
            (round(x, 9), round(y, 9)) for x, y in zip(trace.x, trace.y, strict=True) if x is not None
        }
        for trace in picture(city).data
    }
    assert shapes["Feasible"] == {(1, 2), (2, 1), (4, 4), (3, 6)}
    assert shapes["Follower's replies (inducible region)"] == {(1, 2), (2, 1), (4, 4)}
    assert (shapes["Optimum"], shapes["If the leader controlled both"]) == ({(4, 4)}, {(3, 6)})
    assert min(shapes["Better for the follower"])[1] < 4 < min(shapes["Better for the leader"])[1]


def test_the_geometry_agrees_with_the_solver():
    for seed in range(100):
        program = small_program(seed, degenerate=seed % 2 == 1, shape=(1, 1))
        result, settings = solve(program), Settings(text=to_text(program))
        plane, aim = plane_of(program, result.decision), program.leader.objective
        region = [end for each in plane.replies() for end in each] if plane.wish else plane.polygon()
        assert all(is_allowed(program, np.array(point)) for point in region)
        assert bool(region) == (result.status != "infeasible")
        if result.decision:
            assert max(aim.sign * aim.at(point) for point in region) == pytest.approx(aim.sign * result.value)
        for x in [*stops_of(plane, result.decision)[::12], *(result.decision.x if result.decision else ())]:
            drawn, reply = plane.reply(x), best_reply(settings, (x,))
            assert (None if drawn.fault else aim.at((x, drawn.y))) == pytest.approx(reply.value, abs=1e-7)


@pytest.mark.parametrize(
    "text",
    [
        *map(example_text, KEYS),
        *(to_text(small_program(seed, shape=(1, 1))) for seed in range(12)),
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
    assert (picture(answer) is not None) == (program_of(text).is_planar or answer.result.decision is not None)


def test_dragging_reaches_the_optimum_and_names_stay_text():
    answer = solved(
        example_text("dempe-leader-row").replace("leader x", 'leader "<i>"').replace(" x", ' "<i>"')
    )
    figure = drag_picture(program_of(answer.settings.text), answer.result)
    captions = " ".join(frame.layout.title.text for frame in figure.frames)
    assert captions.count("you matched the optimum") == 1
    assert "breaks one of the leader's rows" in captions
    assert "<i>" not in captions + str(figure.to_dict()) + str(picture(answer).to_dict())
