import pytest
from playwright.sync_api import expect

from countermove.figures.catalogue import view_of
from countermove.figures.moves import Amounts
from countermove.teaching.lessons.catalogue import LESSONS


def make_a_move(visitor, side):
    if isinstance(side.rule, Amounts):
        return visitor.slide(side.rule.amounts[0].name, 4)
    for node in side.tempting or side.best:
        visitor.click_node(node)
    return visitor


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_can_be_finished_and_its_own_case_explored(visitor, name):
    topic = LESSONS[name]
    lesson, sidebar = topic.prepare(), visitor.page.get_by_test_id("stSidebar")
    visitor.open("lessons")
    sidebar.get_by_text(topic.title).click()
    expect(visitor.page.get_by_role("heading", name=topic.title)).to_be_visible()
    expect(visitor.settle().button("Make your move")).to_be_disabled()
    sidebar.get_by_text("For the lecturer").click()
    expect(sidebar).to_contain_text("The mistake most will make")
    visitor.page.get_by_test_id("stMain").get_by_role("radiogroup").locator("label").first.click()
    visitor.settle().button("Make your move").click()
    make_a_move(visitor.settle(), lesson.side).button("See the reply").click()
    expect(visitor.page.get_by_test_id("stMetric")).to_have_count(2)
    visitor.settle().button("See why").click()
    expect(visitor.text("Not what you predicted")).to_be_visible()
    expect(visitor.page.get_by_role("heading", name=lesson.moral)).to_be_visible()
    expect(visitor.settle().plot().locator(".point").first).to_be_attached()

    visitor.page.get_by_role("button", name="Explore").click()
    expect(visitor.sentence).to_contain_text(view_of(topic.page).story(lesson.solved).sentence)
