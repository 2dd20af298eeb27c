import re

from playwright.sync_api import expect

from core.backup import PROBLEM, Settings
from core.network.samples import load_sample
from figures.backup.situation import amount


def shows(visitor, name, within=None):
    """Wait until the first picture draws a trace whose name starts with `name`."""
    plot = (within or visitor.page).locator(".js-plotly-plot").first
    expect(plot.locator(".legendtext", has_text=name).first).to_be_attached()


def test_the_pair_moves_with_the_probability_and_covers_a_failure(visitor):
    visitor.open("backup")
    expect(visitor.sentence).to_contain_text("Oakley and Stonecross")
    picture = visitor.page.locator(".js-plotly-plot").first.bounding_box()
    assert picture["y"] + picture["height"] <= 768
    visitor.page.locator(".updatemenu-button", has_text="Oakley has failed").click()
    shows(visitor, "Diverted to Stonecross")

    panel = visitor.tab("As failures grow")
    rail = panel.locator(".slider-rail-touch-rect").bounding_box()
    visitor.page.mouse.move(rail["x"] + 20, rail["y"] + 10)
    visitor.page.mouse.down()
    visitor.page.mouse.move(rail["x"] + 0.8 * rail["width"], rail["y"] + 10)
    shows(visitor, "Served by Kingsbridge", panel)
    visitor.page.mouse.up()
    visitor.page.get_by_role("slider").first.press("End")
    expect(visitor.sentence).to_contain_text("both facilities at Kingsbridge")


def test_a_clicked_pair_is_made_best_or_told_what_to_relax(visitor):
    visitor.open("backup")
    board = visitor.tab("Your move")
    visitor.click_node("Westport", board).click_node("Eastbay", board)
    expect(board).to_contain_text("away from the optimum")
    visitor.button("Change demands").click()
    cost = PROBLEM.run(
        load_sample("road-tree"), Settings(pair=("Westport", "Eastbay"), change="weights")
    ).value
    expect(visitor.sentence).to_contain_text(
        f"at a cost of {amount(cost)} makes Westport and Eastbay the best"
    )
    shows(visitor, "Demand shrunk")

    visitor.settle().select("What may change", "Link lengths")
    shows(visitor.settle(), "Shortened")
    visitor.slide("Largest decrease", -1)
    expect(visitor.sentence).to_contain_text("No allowed change of link lengths")
    visitor.tab("What to relax").get_by_role("button", name="Allow decreases").click()
    expect(visitor.sentence).to_contain_text("the best pair")
    expect(visitor.settle().tab("Changes")).to_contain_text("so it is now best")
    assert b"length before" in visitor.download("Download changes as CSV")


def test_customers_move_to_sites_placed_in_the_plane(visitor):
    visitor.open("backup").select("Network", "Clustered points")
    board = visitor.settle().tab("Your move")
    visitor.click_node("40,30", board).click_node("110,60", board)
    visitor.button("Moves").click()
    expect(visitor.sentence).to_contain_text("cuts expected travel to (40, 30) and (110, 60)")
    shows(visitor, "Moved")
    expect(visitor.tab("What budget buys")).to_contain_text("of expected travel per unit")
    shows(visitor, "Exact", visitor.tab("Sweeps"))
    shows(visitor, "Proved bound", visitor.tab("Swarms"))


def test_a_slider_keeps_every_step_of_a_long_move(visitor):
    visitor.open("backup").slide("Chance of failure", 40)
    expect(visitor.sentence).to_contain_text(re.compile(r"failure is 50\s%"))
