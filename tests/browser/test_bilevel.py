import json

from playwright.sync_api import expect

from core.bilevel import solve
from core.bilevel.gallery import FOLDER
from core.bilevel.generator import random_program
from core.text import number

MINE = "leader x\n max x + 3y\nfollower y\n min y\n -x + y ≤ 3\n x + 2y <= 12\n 4x <= 12 + y"


def editor(visitor):
    return visitor.page.locator(".st-key-bilevel-text textarea")


def test_the_example_is_solved_and_the_follower_answers_a_drag(visitor):
    visitor.open("bilevel")
    expect(visitor.sentence).to_contain_text("offices = 4: the follower answers homes = 4")
    picture = visitor.page.locator(".js-plotly-plot").first.bounding_box()
    assert picture["y"] + picture["height"] <= 768
    panel, mouse = visitor.tab("Your move"), visitor.page.mouse
    grip, rail = (panel.locator(f".slider-{part}-rect").bounding_box() for part in ("grip", "rail"))
    mouse.move(grip["x"] + 10, grip["y"] + 10)
    mouse.down()
    # The slider runs from 0.5 to 4.5, and the answer shows before the button is released.
    mouse.move(rail["x"] + rail["width"] * 0.872, grip["y"] + 10, steps=3)
    expect(panel.locator(".gtitle")).to_contain_text("You get 12: you matched the optimum")
    mouse.up()
    expect(visitor.tab("Cost of independence")).to_contain_text("homes = 2.5, for 7")
    panel = visitor.tab("Annealing")
    expect(panel.locator(".gtitle")).to_contain_text("The best so far is 2.")
    panel.get_by_text("Play", exact=True).click()
    expect(panel.locator(".gtitle")).to_contain_text("The best so far is 12.")


def test_a_mistake_is_located_and_nothing_typed_is_lost(visitor):
    visitor.open("bilevel").type("Model", MINE + " +* 2")
    expect(visitor.text("Line 7, column 16")).to_be_visible()
    visitor.settle().select("Example", "The big-M trap")
    expect(visitor.sentence).to_contain_text("objective is 102")
    visitor.settle().select("Example", "Your earlier model")
    expect(editor(visitor)).to_have_value(MINE + " +* 2")
    visitor.settle().type("Model", MINE)
    expect(visitor.sentence).to_contain_text("objective is 16")
    visitor.settle().button("Download").click()
    assert visitor.download("As text").decode() == MINE
    assert json.loads(visitor.download("As JSON"))["leader"]["y"] == [3]


def test_a_generated_program_then_a_pair_of_files(visitor, tmp_path):
    visitor.open("bilevel").button("Generate").click()
    visitor.button("Make a random program").click()
    expect(visitor.sentence).to_contain_text(number(solve(random_program(11, 7, 10)).value))
    visitor.page.keyboard.press("Escape")
    visitor.settle().button("Start from the solver's").click()
    expect(visitor.text("You matched the optimum")).to_be_visible()
    expect(visitor.tab("Binding rows")).to_contain_text("of 11 rows")

    mps = (FOLDER / "city-and-developer.mps").read_text()
    (tmp_path / "city.mps").write_text(mps.replace("ENDATA", "BOUNDS\n UI B offices 3\nENDATA"))
    visitor.button("Upload").click()
    uploader = visitor.page.get_by_test_id("stFileUploader").filter(has_text="Model file")
    uploader.locator("input").set_input_files([tmp_path / "city.mps", FOLDER / "city-and-developer.aux"])
    expect(visitor.text("1 integer variable")).to_be_visible()
    assert "Random program" in editor(visitor).input_value()
    visitor.page.get_by_test_id("stCheckbox").filter(has_text="Treat integers").locator("label").first.click()
    expect(visitor.sentence).to_contain_text("objective is 7")
    expect(visitor.sentence).to_contain_text("Relaxed")
    visitor.page.keyboard.press("Escape")
    panel = visitor.tab("Methods")
    visitor.button("Compare").click()
    expect(panel.locator(".js-plotly-plot")).to_have_count(3)
