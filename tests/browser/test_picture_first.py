"""The picture's share of the first screen, the line of notes, and the number of controls."""

from pathlib import Path

import pytest
from playwright.sync_api import expect

from countermove.figures.catalogue import ENTRIES
from tests.browser.awkward import CHILEAN_DEPOTS, GERMAN_DEPOTS, open_with_awkward_data, places

LEGIBILITY, CONTROLS = (
    Path(__file__).with_name(name).read_text("utf-8") for name in ("legibility.js", "controls.js")
)
HEIGHT = 768
# Counted by the same script at commit 00e8535.
FIRST_RELEASE = {"competitive": 19, "influence": 22, "fortification": 21, "backup": 16, "bilevel": 14}
LONGEST_HEADLINE = (
    "Protecting Logistikzentrum Hamburg-Billbrook, Regionallager Berlin-Großbeeren and Umschlagpunkt "
    "Mönchengladbach saves €1,250,000 a week on an average."
)
# The box round all that can be pointed at, as shares of the axes' width and height.
FILLED = """plot => {
    const axes = plot.querySelector(".nsewdrag").getBoundingClientRect();
    const boxes = [...plot.querySelectorAll(".scatterlayer .trace")]
        .filter(each => each.__data__[0].trace.hovertext?.length)
        .flatMap(each => [...each.querySelectorAll(".point")].map(point => point.getBoundingClientRect()));
    const span = (low, high) => Math.max(...boxes.map(b => b[high])) - Math.min(...boxes.map(b => b[low]));
    return [span("left", "right") / axes.width, span("top", "bottom") / axes.height];
}"""
NAMES = """plot => [...plot.querySelectorAll(".textpoint text")]
    .filter(each => each.checkVisibility({visibilityProperty: true}))
    .map(each => each.textContent.replaceAll(" ", ""))"""


def axes_of(visitor):
    return visitor.settle().plot(visitor.stage).locator(".nsewdrag").bounding_box()


@pytest.mark.parametrize("name", ENTRIES)
def test_a_page_opens_with_no_more_controls_than_at_first(visitor, name):
    controls = visitor.open(name).page.evaluate(CONTROLS)
    assert {"Present", "Does it hold?"} <= set(controls)
    assert len(controls) <= FIRST_RELEASE[name], controls


@pytest.mark.parametrize("name", ENTRIES)
def test_the_picture_gets_most_of_the_first_screen_with_awkward_data(visitor, name, tmp_path):
    page = open_with_awkward_data(visitor, name, tmp_path).page
    if name != "bilevel":
        expect(visitor.notes).to_contain_text("1 warning")
        assert visitor.notes.bounding_box()["height"] < 36
    if name == "fortification":
        expect(visitor.notes).to_contain_text("Advice:")
    assert not page.evaluate(LEGIBILITY)

    before, headline = axes_of(visitor), visitor.sentence.locator("h3")
    assert len(LONGEST_HEADLINE) == 150
    headline.evaluate("(each, words) => { each.firstChild.textContent = words; }", LONGEST_HEADLINE)
    lines = headline.evaluate("each => each.clientHeight / parseFloat(getComputedStyle(each).lineHeight)")
    assert round(lines) == 2
    axes = axes_of(visitor)
    assert axes == before
    assert axes["height"] >= 0.55 * HEIGHT and axes["y"] + axes["height"] <= HEIGHT
    expect(visitor.sentence.locator(".st-key-actions")).to_contain_text("roved")
    for question in ("Why not another plan?", "Does it hold?"):
        expect(page.get_by_role("tab", name=question)).to_be_in_viewport(ratio=0.9)
    if name == "bilevel":
        return
    across, up = visitor.plot().evaluate(FILLED)
    # Chile is a line, whose names need room on either side.
    assert up > 0.85 and (axes["width"] < 320 if name == "backup" else across > 0.5)
    figures, legend = (page.locator(each).first.bounding_box() for each in (".st-key-figures", ".legend"))
    assert all(each["x"] + each["width"] <= axes["x"] + 1 for each in (figures, legend))
    assert figures["y"] + figures["height"] <= legend["y"] + 1


@pytest.mark.parametrize(("name", "entry"), [("fortification", "Site, not open"), ("backup", "Site")])
def test_sites_that_do_not_open_are_named_in_full(visitor, name, entry, tmp_path):
    visitor.open(name).upload(*places(tmp_path, GERMAN_DEPOTS))
    if name == "fortification":
        visitor.settle().text("Placed for me").click()
        visitor.settle().slide("Facilities to open", -2)
    closed = next(each for each in visitor.settle().drawn() if each.get("name") == entry)["customdata"]
    assert len(closed) > 1
    assert {each.replace(" ", "") for each in closed} <= set(visitor.plot().evaluate(NAMES))


def test_notes_open_are_dismissed_and_answered_and_the_status_stays(visitor, tmp_path):
    visitor.open("backup").upload(*places(tmp_path, CHILEAN_DEPOTS))
    before = axes_of(visitor)
    expect(visitor.open_notes().page.get_by_test_id("stPopoverBody")).to_contain_text("70 customers, 6 sites")
    assert axes_of(visitor) == before
    visitor.button("Dismiss").click()
    expect(visitor.notes).to_have_count(0)
    expect(visitor.text("Proved optimal")).to_be_visible()
    assert axes_of(visitor)["height"] > before["height"]

    visitor.text("1 warning").click()
    visitor.button("That is right").click()
    expect(visitor.sentence).not_to_contain_text("warning")
    expect(visitor.settle().button("Use this network")).to_have_count(0)
    expect(visitor.text("Proved optimal")).to_be_visible()


def test_a_warning_is_mended_with_one_click_and_something_new_brings_the_line_back(visitor, tmp_path):
    (towns := tmp_path / "towns.csv").write_text("Town,x,y,Crates\nAsh,0,0,7\nElm,5,1,2\nOak,2,9,4", "utf-8")
    visitor.open("backup").upload(towns).open_notes().button("Dismiss").click()
    expect(visitor.notes).to_have_count(0)
    visitor.settle().text("1 warning").click()
    visitor.button("Use “Crates”").click()
    expect(visitor.notes).to_contain_text("Demand: Crates")


def test_the_picture_stays_still_under_clicks(visitor, tmp_path):
    before = axes_of(open_with_awkward_data(visitor, "competitive", tmp_path))
    clicks = {"Never seed it": "Bartholomew", "Always seed it": "Guadalupe", "Ask why not": "Anastasiya"}
    for edit, first in clicks.items():
        visitor.text(edit).click()
        assert axes_of(visitor) == before
        assert axes_of(visitor.click_node(f"{first} Wojciechowska")) == before


def test_on_a_phone_a_long_legend_takes_nothing_from_the_map(visitor):
    visitor.page.set_viewport_size({"width": 390, "height": 844})
    visitor.page.goto(f"{visitor.url}/fortification?sample=romania-depots")
    visitor.sentence.locator("h3").wait_for()
    assert visitor.settle().plot().locator(".legendtext").count() > 10
    assert axes_of(visitor)["height"] > 330
