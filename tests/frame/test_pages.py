"""Rules that hold on every problem's page: nothing is lost, nothing is stale, and no game is spoilt."""

import time
from urllib.parse import parse_qsl, urlsplit

import pytest

from countermove.figures.catalogue import ENTRIES, problem_named, view_of
from countermove.figures.moves import Picks
from tests.frame import uploads
from tests.frame.dashboard import Dashboard

MINE = "leader x\n max 2 x + y\n x <= 4\nfollower y\n max y\n x + y <= 7"
# It takes hours.
ENDLESS = {"sample": "karate", "method": "decomposition", "leader_budget": "5", "time_limit": "600"}


@pytest.fixture
def dashboard():
    dashboard = Dashboard()
    yield dashboard
    dashboard.close()


def run_until_it_has_an_answer(dashboard, button="Run"):
    job = dashboard.click(button, wait=False).space.jobs[f"{dashboard.page}.solve"].job
    while job.outcome is None and not job.finished:
        time.sleep(0.05)
    return job


@pytest.mark.parametrize("name", ENTRIES)
def test_there_is_a_way_back_from_links_even_after_a_restart(dashboard, name):
    dashboard.open(name, random_seed="7")
    assert not dashboard.has_button("Back to my case")
    if name == "bilevel":
        dashboard.set("Model", MINE)
    else:
        dashboard.upload(uploads.places(9) if name in ("fortification", "backup") else uploads.people(9))
    mine = dashboard.space.case_on(name), dashboard.sentence
    assert dashboard.open(name, random_seed="1").sentence != mine[1]
    changed = dashboard.unfold().set("Random seed", 3).space.settings[name]
    dashboard.open(name, random_seed="4").restart()
    assert dashboard.click("Back to my case").space.settings[name] == changed
    back = dashboard.click("Back to my case").space.case_on(name)
    assert (back.source, back.settings, back.chosen) == (mine[0].source, mine[0].settings, mine[0].chosen)
    assert (back.solved.result.seconds, dashboard.sentence) == (mine[0].solved.result.seconds, mine[1])
    assert not dashboard.has_button("Back to my case")


def test_a_model_typed_over_a_link_is_kept_on_the_way_back(dashboard):
    dashboard.open("bilevel").open("bilevel", random_seed="1").set("Model", MINE).click("Back to my case")
    assert dashboard.set("Example", "Your earlier model 1").control("Model").value == MINE


def test_a_run_carries_on_behind_an_example_and_again_keeps_its_best(dashboard):
    job = run_until_it_has_an_answer(dashboard.open("competitive", **ENDLESS))
    dashboard.click("Watch it on a small case", wait=False).click("Back to my case", wait=False)
    assert dashboard.space.jobs["competitive.solve"].job is job and not job.stop_requested
    while job.outcome.lower_bound is None:
        time.sleep(0.05)
    first = dashboard.click("Stop").space.solved["competitive"].result
    dashboard.click("Run again", wait=False)
    assert "are for the earlier result" in dashboard.text
    second = dashboard.click("Stop").space.solved["competitive"].result
    assert second.lower_bound >= first.lower_bound and "earlier result" not in dashboard.text


def test_periods_taken_away_come_back_with_their_profits(dashboard):
    before = dashboard.open("competitive").sentence
    assert dashboard.set("Periods", 2).sentence != before
    assert dashboard.set("Periods", 1).restart().set("Periods", 5).sentence == before
    dashboard.unfold().set("Profit by period", "2, 9").set("Periods", 3)
    assert dashboard.space.settings["competitive"].profits == (2, 9, 9, 9)


def test_a_file_gives_the_same_answer_whatever_came_before_it(dashboard):
    fresh = Dashboard().open("fortification").upload(uploads.places(40, 14))
    dashboard.open("fortification").upload(uploads.places(4)).unfold().set("Penalty", 5.0)
    assert dashboard.upload(uploads.places(40, 14)).sentence == fresh.sentence
    assert dashboard.space.settings == fresh.space.settings


def test_a_refused_list_does_not_outlive_its_network(dashboard):
    dashboard.open("competitive").unfold().set("Must be seeds", "Nobody")
    assert dashboard.app.sidebar.error and not dashboard.set("Network", "karate").app.sidebar.error


def test_the_penalty_is_typed_in_the_unit_on_show(dashboard):
    dashboard.open("fortification", distance_unit="miles").unfold()
    dashboard.set("Penalty for going unserved, miles", 1000.0)
    assert dashboard.space.settings["fortification"].penalty == pytest.approx(1609.344)
    assert dashboard.set("Unit of distance", "").control("Penalty for going unserved, km").value == 1609.344


@pytest.mark.parametrize("name", [name for name in ENTRIES if problem_named(name).samples])
def test_half_a_move_is_scored_only_when_asked(dashboard, name):
    side = view_of(name).sides(dashboard.open(name, view="move").space.solved[name])[0]
    assert isinstance(side.rule, Picks) and len(side.best) > 1
    assert not dashboard.set("You have", list(side.best[:1])).app.metric
    assert dashboard.click("Score this move as it is").app.metric
    assert not dashboard.click("Clear").app.metric
    assert "You matched" in dashboard.set("You have", list(side.best)).text
    dashboard.set("Network", problem_named(name).samples[-1])
    assert not dashboard.app.metric and not dashboard.control("You have").value


def test_one_of_several_amounts_is_not_a_move(dashboard):
    model = "leader a, b\n max a + b + y\n a <= 3\n b <= 3\nfollower y\n max y\n a + b + y <= 9"
    assert not dashboard.open("bilevel", text=model, view="move").set("a", 1.0).app.metric
    assert dashboard.click("Score this move as it is").app.metric


@pytest.mark.parametrize("name", ["competitive", "fortification"])
def test_a_link_opens_on_the_side_being_played(dashboard, name):
    side = view_of(name).sides(dashboard.open(name, view="move").space.solved[name])[1]
    (link,) = dashboard.set("Your side", side.key).app.code
    other = Dashboard().open(name, **dict(parse_qsl(urlsplit(link.value).query, keep_blank_values=True)))
    assert side.prompt in other.text


def test_the_gif_is_of_the_cascade_on_show(dashboard, monkeypatch):
    offered = []
    monkeypatch.setattr("ui.stage.answer.show_downloads", lambda *given: offered.append(given[-1].to_json()))
    dashboard.open("influence")
    first = offered[-1]
    dashboard.click("Roll again")
    assert first == view_of("influence").replay(dashboard.space.solved["influence"]).to_json() != offered[-1]
