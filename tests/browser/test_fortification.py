from playwright.sync_api import expect

from countermove.problems.fortification import PROBLEM
from countermove.reading.samples import load_sample
from countermove.solving import EXPERT


def marked(visitor, name, within=None):
    return next(trace for trace in visitor.drawn("picture", within) if trace.get("name") == name)[
        "customdata"
    ]


def test_the_example_is_solved_and_can_be_played_and_explained(visitor):
    plan = PROBLEM.solve(load_sample("us-cities"), PROBLEM.opening.settings).decision
    visitor.open("fortification")
    expect(visitor.sentence).to_contain_text(f"Protecting {plan.protected[0]}")
    expect(visitor.text("Worst attack that is left")).to_be_in_viewport()
    expect(visitor.page.get_by_text("Penalty for going unserved")).to_be_hidden()

    others = visitor.add_option("The tempting plan")
    expect(others).to_contain_text("The attacker destroys")
    expect(visitor.add_option("An equally good plan")).to_contain_text("No other plan is as good")
    expect(visitor.what_if("What more would buy")).to_contain_text("from 3 to 4 would take")
    visitor.tab("Tables")
    assert visitor.download("Download plan as CSV").count(b",protected,") == len(plan.protected)
    assert len(visitor.download("Download assignments as CSV").splitlines()) == 91

    board = visitor.view("Your move")
    for facility in plan.protected:
        visitor.click_node(facility, board)
    expect(board).to_contain_text("You matched the optimum")
    visitor.page.get_by_text("Attack", exact=True).click()
    visitor.settle().click_node(plan.attacked[0], board)
    expect(board).not_to_contain_text("optimum")
    visitor.button("Score this move as it is").click()
    expect(board).to_contain_text("away from the optimum")

    visitor.view("Proof").get_by_text("The paper's search tree").click()
    tree = visitor.settle().stage.get_by_test_id("stExpander").filter(has_text="The paper's search tree")
    expect(tree).to_contain_text("Best plan")
    tree.locator(".barlayer .trace").nth(1).locator("path").first.hover(force=True)
    visitor.press_mouse()
    expect(tree).not_to_contain_text("Best plan")
    expect(tree).to_contain_text("Protect nothing")


def test_facilities_are_clicked_and_impossible_settings_are_explained(visitor):
    visitor.open("fortification").text("My choice").click()
    visitor.settle().click_node("Denver")
    assert "Denver" in [
        node for name in ("Facility", "Protected", "Destroyed") for node in marked(visitor, name)
    ]
    expect(visitor.sentence).to_contain_text("Protecting")
    visitor.slide("We protect", 6)
    expect(visitor.text("Protecting 9 and attacking 3 exceeds the 11 facilities")).to_be_visible()


def test_a_legend_answers_a_click_but_not_a_press_that_began_elsewhere(visitor):
    entry = visitor.open("fortification").plot().locator(".legend .traces").filter(has_text="Destroyed")
    visitor.sentence.locator("h3").hover()
    visitor.page.mouse.down()
    entry.hover(force=True)
    visitor.page.mouse.up()
    # Plotly waits to see whether a click is a double one.
    visitor.page.wait_for_timeout(700)
    expect(entry).to_have_css("opacity", "1")
    entry.click(force=True)
    expect(entry).to_have_css("opacity", "0.5")


def test_a_planner_budgets_edits_a_site_and_plays_outages(visitor):
    visitor.open("fortification").select("Network", "Depots of Spain")
    expect(visitor.stage).to_contain_text("Full: Zaragoza and Almería")
    visitor.select("What we can buy", "Protection, on a budget")
    expect(visitor.sentence).to_contain_text("Barcelona and Valencia, for 8 of a budget of 9")

    curve = visitor.settle().what_if("What more would buy")
    plan = curve.get_by_test_id("stColumn").nth(1)
    visitor.click_node("0", curve)
    expect(plan).to_contain_text("Our budget 0: protect nothing")
    last = curve.locator(".scatterlayer").first.locator(".trace").nth(1).locator(".point").last
    last.hover(force=True)
    visitor.press_mouse()
    assert len(marked(visitor, "Protected", plan)) > 2
    expect(visitor.add_option("Best against chance")).to_contain_text("The attacker destroys")

    visitor.text("Edit a site").click()
    visitor.click_node(marked(visitor.settle(), "Destroyed")[0])
    cost = visitor.page.get_by_role("dialog").get_by_label("Cost to protect")
    cost.fill("-1")
    visitor.button("Save").click()
    expect(visitor.text('Site "Madrid" has -1 in the column "Cost to protect"')).to_be_visible()
    visitor.settle()
    cost.fill("1")
    visitor.button("Save").click()
    expect(visitor.sentence).to_contain_text("Protecting Madrid")

    visitor.select("What can go wrong", "Sites fail by chance")
    expect(visitor.sentence).to_contain_text("cuts travel on average")
    visitor.settle().text(EXPERT).click()
    visitor.settle().text("Ignore capacities").click()
    visitor.settle().button("Play random outages").click()
    expect(visitor.stage).to_contain_text("Random occasion")
