import pytest
from playwright.sync_api import expect

from core.network.samples import load_sample
from lessons import fortification


def lessons():
    depots = fortification.prepare().move.options[:2]
    return {
        "Whom to seed": (["1", "34"], "The best-connected seeds lose"),
        "Trusting a sample": (["1", "34"], "A sample flatters"),
        "What to protect": (depots, "favourite targets is not best"),
        "Where two depots belong": (load_sample("us-cities").ids[:2], "Failures pull facilities together"),
        "Leading, not commanding": ([], "The follower's freedom costs the leader"),
    }


def finish(visitor, title, picks, look=lambda step: None):
    visitor.page.get_by_test_id("stSidebar").get_by_text(title).click()
    expect(visitor.page.get_by_role("heading", name=title)).to_be_visible()
    visitor.settle()
    expect(visitor.button("Make your move")).to_be_disabled()
    visitor.page.get_by_test_id("stMain").get_by_role("radiogroup").locator("label").first.click()
    look(0)
    visitor.button("Make your move").click()
    expect(visitor.button("See the reply")).to_be_visible()
    for node in picks:
        visitor.settle().click_node(node)
    if not picks:
        visitor.slide("Office blocks", 4)
    look(1)
    visitor.button("See the reply").click()
    expect(visitor.page.get_by_test_id("stMetric")).to_have_count(2)
    look(2)
    visitor.button("See why").click()
    expect(visitor.text("Not what you predicted")).to_be_visible()
    look(3)


@pytest.mark.parametrize("place", range(5))
def test_a_lesson_can_be_finished(visitor, place):
    title, (picks, moral) = list(lessons().items())[place]
    finish(visitor.open("lessons"), title, picks)
    expect(visitor.page.get_by_role("heading", name=moral)).to_be_visible()
    expect(visitor.page.locator(".js-plotly-plot .point").first).to_be_attached()
