import re

import pytest
from playwright.sync_api import expect

from countermove.figures.catalogue import ENTRIES


@pytest.mark.parametrize("name", ENTRIES)
def test_both_questions_are_in_sight_and_answered(visitor, name):
    tabs = visitor.open(name).page.locator(".st-key-tabs").get_by_role("tab")
    expect(tabs).to_have_text(["Why not another plan?", "Does it hold?", "Tables and details"])
    expect(tabs.first).to_be_in_viewport(ratio=0.9)

    visitor.tab("Does it hold?")
    if visitor.button("Run the sweep").count():
        visitor.button("Run the sweep").click()
    visitor.button("Keep this point").click()
    expect(visitor.page.locator(".st-key-shortlist")).to_contain_text("The chosen plan")

    panel = visitor.tab("Does it hold?")
    visitor.select("What if", re.compile("^Data may be off"))
    visitor.settle().type("Trials", 3)
    visitor.settle().button("Run the trials").click()
    expect(panel).to_contain_text(re.compile(r"is still the best .*of 3 trials"))


def test_a_click_asks_why_not_and_the_answer_can_be_the_plan(visitor):
    visitor.open("fortification").text("Ask why not").click()
    visitor.click_node("Chicago")
    expect(visitor.text(re.compile("With Chicago, the best plan is to protect .* worse"))).to_be_in_viewport()
    visitor.button("Keep that plan").click()
    visitor.settle().button("Make it the plan").click()
    expect(visitor.sentence).to_contain_text(re.compile("Protecting .*Chicago"))
    visitor.button("Back to my case").click()
    expect(visitor.sentence).not_to_contain_text("Chicago")


def test_your_move_is_kept_as_an_option(visitor):
    visitor.open("competitive").view("Your move")
    visitor.button("Try the tempting move").click()
    visitor.settle().button("Keep my move as an option").click()
    expect(visitor.page.locator(".st-key-shortlist")).to_contain_text("is worse by")


def test_a_plan_that_breaks_the_rules_is_refused_and_the_options_stay(visitor):
    visitor.open("bilevel").button("Keep as option").click()
    panel = visitor.settle().add_option("Do nothing")
    expect(panel).to_contain_text("“Do nothing” was not added. No reply satisfies")
    expect(panel).to_contain_text("Option 1")


def test_a_long_run_shows_its_draws_so_far_and_stops(visitor):
    panel = visitor.open("fortification").tab("Does it hold?")
    visitor.select("What if", re.compile("^Data may be off"))
    visitor.settle().type("Trials", 1000)
    visitor.settle().button("Run the trials").click()
    expect(panel).to_contain_text("of 1,000 trials")
    expect(panel.locator(".barlayer .point").first).to_be_attached()
    visitor.button("Stop").click()
    expect(panel).to_contain_text("It was stopped before the end")
