from playwright.sync_api import expect

from core.fortification import PROBLEM
from core.network.samples import load_sample


def test_the_example_is_solved_and_can_be_played_and_explained(visitor):
    plan = PROBLEM.run(load_sample("us-cities"), PROBLEM.opening.settings).decision
    visitor.open("fortification")
    expect(visitor.sentence).to_contain_text(f"Protecting {plan.protected[0]}")
    expect(visitor.text("Worst attack that is left")).to_be_in_viewport()

    board = visitor.tab("Your move")
    for facility in plan.protected:
        visitor.click_node(facility, board)
    expect(board).to_contain_text("You matched the optimum")
    board.get_by_text("Attack", exact=True).click()
    visitor.settle().click_node(plan.attacked[0], board)
    expect(board).to_contain_text("away from the optimum")

    expect(visitor.tab("The tempting plan")).to_contain_text("the attacker turns elsewhere")
    expect(visitor.tab("More protection")).to_contain_text("One more protection would cut")
    expect(visitor.tab("Equal plans")).to_contain_text("No other plan is as good")
    tree = visitor.tab("Search tree")
    expect(tree).to_contain_text("Best plan")
    folded = tree.locator(".barlayer .trace").nth(1).locator("path").first
    folded.hover(force=True)
    visitor.press_mouse()
    expect(tree).not_to_contain_text("Best plan")
    expect(tree).to_contain_text("Protect nothing")
    visitor.tab("Tables")
    assert visitor.download("Download plan as CSV").count(b",protected,") == len(plan.protected)
    assert len(visitor.download("Download assignments as CSV").splitlines()) == 91


def test_facilities_are_clicked_and_impossible_settings_are_explained(visitor):
    visitor.open("fortification").text("My choice").click()
    visitor.settle().click_node("Denver")
    expect(visitor.text("List of facilities (11)")).to_be_visible()
    visitor.slide("We protect", 6)
    expect(visitor.text("Protecting 9 and attacking 3 exceeds the 11 facilities")).to_be_visible()
