"""Present without a mouse, and a phone with real taps."""

from pathlib import Path

import pytest
from playwright.sync_api import expect

from countermove.teaching.lessons.catalogue import LESSONS
from tests.browser.driver import Visitor

LEGIBILITY = Path(__file__).with_name("legibility.js").read_text("utf-8")
# What is left of 390 x 844 between a browser's bars.
PHONE = (390, 660)
IS_ON_TOP = """each => {
    const {x, y, width, height} = each.getBoundingClientRect();
    return each.contains(document.elementFromPoint(x + width / 2, y + height / 2));
}"""


def press(visitor, *keys):
    for key in keys:
        visitor.page.keyboard.press(key)
        visitor.settle()


def tab_to(visitor, control):
    for _ in range(80):
        visitor.page.keyboard.press("Tab")
        if control.evaluate("each => each.contains(document.activeElement)"):
            return
    raise AssertionError(f"Tab never reaches {control}")


def present_your_move(visitor, page):
    visitor.open(page)
    tab_to(visitor, visitor.page.locator(".st-key-presenting"))
    press(visitor, "Space")
    expect(visitor.page.get_by_test_id("stSidebar")).to_be_hidden()
    tab_to(visitor, visitor.page.locator(".st-key-toolbar [role=radiogroup]").first)
    press(visitor, "ArrowRight", "Space")
    expect(visitor.page.get_by_role("radio", name="Proof")).to_be_checked()
    press(visitor, "PageDown")
    expect(visitor.stage.locator(".player")).to_have_attribute("data-drawn", "0")
    press(visitor, "ArrowRight", "Space")
    expect(visitor.page.get_by_role("radio", name="Your move")).to_be_checked()


def test_in_present_the_keyboard_reaches_the_views_the_sides_and_a_list(visitor):
    present_your_move(visitor, "competitive")
    press(visitor, "Tab", "ArrowRight")
    expect(visitor.page.locator(".st-key-toolbar input[type=radio]").last).to_be_checked()
    tab_to(visitor, picks := visitor.stage.get_by_role("combobox"))
    press(visitor, "ArrowDown", "ArrowDown", "Enter")
    expect(visitor.text("You have 1 of")).to_be_visible()
    press(visitor, "ArrowDown")
    expect(picks).to_have_attribute("aria-expanded", "true")
    press(visitor, "Escape")
    expect(picks).to_have_attribute("aria-expanded", "false")
    expect(visitor.page.get_by_test_id("stSidebar")).to_be_hidden()
    press(visitor, "Escape")
    expect(visitor.page.get_by_test_id("stSidebar")).to_be_visible()
    expect(visitor.text("You have 1 of")).to_be_visible()


def test_in_present_the_keyboard_moves_a_slider_and_presses_a_button(visitor):
    present_your_move(visitor, "bilevel")
    tab_to(visitor, visitor.stage.get_by_test_id("stSlider"))
    press(visitor, "ArrowRight")
    expect(visitor.stage).to_contain_text("away from the optimum")
    tab_to(visitor, visitor.button("Show the best"))
    press(visitor, "Space")
    expect(visitor.stage).to_contain_text("You matched the optimum")


@pytest.fixture
def phone(browser, server):
    held = Visitor(browser, server.url, size=PHONE, touch=True)
    yield held
    held.context.close()
    assert not held.faults


def enter(phone, address):
    phone.page.goto(f"{phone.url}/{address}")
    phone.page.get_by_test_id("stMain").locator("h3").first.wait_for()
    return phone.settle()


def expect_in_sight(element):
    expect(element).to_be_in_viewport(ratio=1)
    assert element.evaluate(IS_ON_TOP)


def test_a_student_sees_what_each_tap_brings_and_keeps_the_map(visitor, phone):
    visitor.open("fortification").button("Share").click()
    visitor.button("Start a class challenge").click()
    enter(phone, f"play?code={visitor.page.locator('.invitation .code').inner_text()}")
    phone.type("Your nickname", "owl")
    phone.button("Join").tap()
    expect(phone.button("Submit my move")).to_be_visible()
    plot, extent = phone.settle().plot(), "plot => plot._fullLayout.xaxis.range"
    before = plot.evaluate(extent), plot.bounding_box()
    # However slow the machine, these count as quick taps.
    plot.evaluate("plot => { plot._context.doubleClickDelay = 60000; }")
    for node in ("Portland", "Wichita", "Raleigh", "Houston", "Chicago"):
        phone.tap_node(node)
        assert (plot.evaluate(extent), plot.bounding_box()) == before
    expect_in_sight(phone.text("You may pick 3"))

    phone.button("Submit my move").tap()
    expect(phone.text("Your average trip:")).to_be_visible()
    for end in ("h3", "[data-testid=stExpander]"):
        phone.settle().scroll_to(phone.page.get_by_test_id("stMain").locator(end))
        expect_in_sight(phone.text("Your average trip:"))
    expect_in_sight(phone.button("Submit my move"))

    phone.button("Scenario").tap()
    phone.button("Forget my work").tap()
    expect(phone.button("Erase it all")).to_be_visible()
    expect(phone.page.get_by_test_id("stPopoverBody")).to_have_count(0)
    expect_in_sight(phone.settle().button("Erase it all"))


def test_no_label_of_a_lesson_is_cut_short_on_a_phone(phone):
    faults = {}
    enter(phone, "lessons")
    for topic in LESSONS.values():
        phone.page.get_by_test_id("stSidebar").get_by_text(topic.title).dispatch_event("click")
        expect(phone.page.get_by_role("heading", name=topic.title)).to_be_visible()
        faults[topic.title] = phone.settle().page.evaluate(LEGIBILITY)
    assert not {title: found for title, found in faults.items() if found}
