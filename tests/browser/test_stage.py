"""What every problem's page shares: the three views, the proof, and Present."""

import re
from itertools import pairwise
from pathlib import Path

import pytest
from playwright.sync_api import expect

from countermove.figures.catalogue import ENTRIES

VIEWS = ("Answer", "Proof", "Your move")
LAPTOP, PHONE = {"width": 1366, "height": 768}, {"width": 390, "height": 844}
LEGIBILITY = Path(__file__).with_name("legibility.js").read_text("utf-8")


def foot_of(element):
    box = element.bounding_box()
    return box["y"] + box["height"]


def moment(visitor, step):
    caption = visitor.step_to(step).locator(".captions .now").inner_text()
    return visitor.drawn("picture"), visitor.drawn("chart"), caption


@pytest.mark.parametrize("name", ENTRIES)
def test_a_proof_steps_in_the_browser_and_the_picture_moves_with_the_chart(visitor, name):
    visitor.open(f"{name}?view=proof")
    last, asked = int(visitor.stage.locator(".player input").get_attribute("max")), visitor.traffic.asked
    steps = sorted({0, last // 3, 2 * last // 3, last})
    pictures, charts, captions = zip(*(moment(visitor, step) for step in steps), strict=True)
    assert len(steps) > 1 and all(captions)
    assert all(one != other for one, other in pairwise(charts))
    assert any(one != other for one, other in pairwise(pictures))
    assert moment(visitor, 0) == (pictures[0], charts[0], captions[0])
    assert visitor.settle().traffic.asked == asked


@pytest.mark.parametrize("name", ENTRIES)
def test_each_view_fits_the_screen_and_is_legible_in_present_and_on_a_phone(visitor, name):
    page, faults = visitor.open(name).page, {}
    for screen in ("laptop", "present", "phone"):
        if screen != "laptop":
            visitor.text("Present").click()
        page.set_viewport_size(PHONE if screen == "phone" else LAPTOP)
        if screen == "phone":
            visitor.settle().fold_sidebar()
        for view in VIEWS:
            player = visitor.settle().view(view).locator(".player").first
            faults[screen, view] = page.evaluate(LEGIBILITY)
            if screen != "phone" and foot_of(player) > LAPTOP["height"]:
                faults[screen, view].append("below the fold")
    assert not {place: found for place, found in faults.items() if found}


def test_one_click_shows_the_papers_method_and_another_is_laid_over_it(visitor):
    visitor.open("competitive?view=proof").select("Method", "The paper's decomposition")
    visitor.settle().button("Watch it on a small case").click()
    expect(visitor.sentence).to_contain_text(re.compile(r"Proved optimal .*\(The paper's decomposition\)"))
    chart = {trace.get("name"): trace for trace in visitor.settle().drawn("chart")}
    lower, upper = chart["Lower bound"]["y"], chart["Upper bound"]["y"]
    assert lower == sorted(lower) and upper == sorted(upper, reverse=True)
    assert lower[0] < lower[-1] == upper[-1] < upper[0]
    assert chart["Plan tried"]["mode"] == "markers"

    visitor.button("Compare").click()
    visitor.select("Compare with these", "Exact", kind="stMultiSelect")
    expect(visitor.stage.locator(".chart .legendtext")).to_have_text(["The paper's decomposition", "Exact"])
    visitor.settle().sentence.locator("h3").click()
    visitor.button("Back to my case").click()
    expect(visitor.sentence).to_contain_text("Seeding Bo and Jo")


def test_the_optimum_stays_hidden_until_a_move_is_made(visitor):
    stage = visitor.open("bilevel?view=move").stage
    expect(stage).to_contain_text("The follower answers")
    expect(stage).not_to_contain_text("optimum")
    visitor.button("Show the best").click()
    expect(stage).to_contain_text("You matched the optimum")


@pytest.mark.parametrize(
    ("name", "node"),
    [
        ("competitive", "Ana"),
        ("influence", "Centre Nursery"),
        ("fortification", "Chicago"),
        ("backup", "Oakley"),
    ],
)
def test_the_board_stays_still_while_a_move_is_made(visitor, name, node):
    def frame():
        return visitor.settle().plot(visitor.stage).locator(".nsewdrag").bounding_box()

    visitor.open(f"{name}?view=move")
    before = frame()
    visitor.click_node(node)
    expect(visitor.button("Score this move as it is")).to_be_visible()
    assert frame() == before
    visitor.button("Show the best").click()
    expect(visitor.stage).to_contain_text("You matched")
    assert frame() == before


def test_present_keeps_the_views_and_share_and_obeys_a_clicker(visitor):
    visitor.open("competitive").text("Present").click()
    expect(visitor.page.get_by_test_id("stSidebar")).to_be_hidden()
    expect(visitor.settle().button("Share")).to_be_visible()
    player, press = visitor.stage.locator(".player"), visitor.page.keyboard.press
    assert player.bounding_box()["width"] > 1200
    for key, period in (("ArrowRight", 2), ("Space", 3), ("PageDown", 4), ("PageUp", 3), ("ArrowLeft", 2)):
        press(key)
        expect(player).to_have_attribute("data-drawn", str(period))
    visitor.view("Proof")
    for step in range(2):
        press("Space")
        expect(player).to_have_attribute("data-drawn", str(step))
    press("Escape")
    expect(visitor.page.get_by_test_id("stSidebar")).to_be_visible()
