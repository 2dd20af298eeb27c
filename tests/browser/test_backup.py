import re

from playwright.sync_api import expect

from countermove.problems.backup import PROBLEM, Settings
from countermove.reading.samples import load_sample
from countermove.text import rounded_amount


def shows(visitor, name, within=None):
    """Wait until the first picture draws a trace whose name starts with `name`."""
    expect(visitor.plot(within).locator(".legendtext", has_text=name).first).to_be_attached()


def keep_pair(visitor, change):
    visitor.button("Keep this pair, and change the rest").click()
    visitor.button(change).click()


def test_the_pair_moves_with_the_probability_and_covers_a_failure(visitor):
    visitor.open("backup")
    expect(visitor.sentence).to_contain_text("Oakley and Stonecross")
    expect(visitor.step_to(1).locator(".captions .now")).to_contain_text("Without Oakley")
    shows(visitor, "Diverted to Stonecross")

    panel = visitor.what_if("As failures grow")
    shows(visitor, "Served by Kingsbridge", panel.locator("[data-testid=stColumn]").nth(1))
    visitor.page.get_by_test_id("stSidebar").get_by_role("slider").first.press("End")
    expect(visitor.sentence).to_contain_text("both facilities at Kingsbridge")


def test_more_facilities_are_priced_played_and_chosen_from_the_curve(visitor):
    visitor.open("backup").slide("Facilities", 1).text("Units and price").click()
    visitor.type("Price of travel", 2)
    best = PROBLEM.solve(load_sample("road-tree"), Settings(open_count=3))
    cost = f"€{rounded_amount(2 * best.value / 1.1)}"
    expect(visitor.sentence).to_contain_text(f"the least cost: {cost}")
    expect(visitor.settle().view("Proof").locator(".captions .now")).to_contain_text(cost)

    board = visitor.view("Your move")
    for node in best.decision.facilities:
        visitor.click_node(node, board)
    expect(board).to_contain_text("You matched the optimum")

    visitor.view("Answer")
    visitor.click_node("3", visitor.what_if("What more would buy"))
    visitor.button("Keep this point").click()
    visitor.settle().button("Make it the plan").click()
    expect(visitor.sentence).to_contain_text("and 2 more give the least cost")


def test_a_clicked_pair_is_made_best_or_told_what_to_relax(visitor):
    board = visitor.open("backup").view("Your move")
    visitor.click_node("Westport", board).click_node("Eastbay", board)
    expect(board).to_contain_text("away from the optimum")
    keep_pair(visitor, "Change demands")
    cost = PROBLEM.solve(
        load_sample("road-tree"), Settings(pair=("Westport", "Eastbay"), change="weights")
    ).value
    expect(visitor.sentence).to_contain_text(
        f"at a cost of {rounded_amount(cost)} makes Westport and Eastbay the best"
    )
    shows(visitor, "Demand shrunk")

    visitor.settle().select("Question", "Which links should change?")
    shows(visitor.settle(), "Shortened")
    visitor.slide("Largest decrease", -1)
    expect(visitor.sentence).to_contain_text("No allowed change of link lengths")
    visitor.settle().notes.get_by_role("button", name=re.compile("^Allow decreases")).click()
    expect(visitor.sentence).to_contain_text("the best pair")
    expect(visitor.settle().stage).to_contain_text(re.compile(r"Your pair after\s*Best pair"))
    assert b"length before" in visitor.download("Download changes as CSV")


def test_customers_move_to_sites_placed_in_the_plane(visitor):
    visitor.open("backup").select("Network", "Clustered points")
    board = visitor.settle().view("Your move")
    visitor.button("Try the tempting move").click()
    expect(board).to_contain_text("away from the solver's best")
    keep_pair(visitor.settle(), "Move customers")
    expect(visitor.sentence).to_contain_text("on moving customers cuts expected travel to (")
    shows(visitor, "Moved")
    expect(visitor.what_if("What more would buy")).to_contain_text("would take expected travel from")
    shows(visitor, "Keeping this plan", visitor.what_if("Other norms"))


def test_one_click_shows_the_papers_swarm_beside_the_proved_bounds(visitor):
    visitor.open("backup?view=proof").button("The paper's particle swarm").click()
    expect(visitor.sentence).to_contain_text("not proved best")
    expect(visitor.stage.locator(".chart .legendtext")).to_have_text(["The paper's particle swarm", "Exact"])


def test_a_slider_keeps_every_step_of_a_long_move(visitor):
    visitor.open("backup").slide("Chance of failure", 40)
    expect(visitor.sentence).to_contain_text(re.compile(r"failure is 50\s%"))
