import json
import re

from playwright.sync_api import expect

from countermove.problems.bilevel.gallery import FOLDER
from countermove.problems.bilevel.generator import random_program
from countermove.text import precise
from tests.solving import solve

MINE = "leader x\n max x + 3y\nfollower y\n min y\n -x + y ≤ 3\n x + 2y <= 12\n 4x <= 12 + y"


def editor(visitor):
    return visitor.page.locator(".st-key-bilevel-text textarea")


def drawn(visitor):
    """The names of the picture's traces, each with its points."""
    traces = visitor.plot(visitor.stage).evaluate(
        "plot => plot.data.map(each => [each.name, each.x, each.y])"
    )
    return {name: list(zip(x, y, strict=True)) for name, x, y in traces}


def click_at(visitor, x, y):
    place = visitor.plot(visitor.stage).evaluate(
        """(plot, [x, y]) => {
            const box = plot.getBoundingClientRect(), {xaxis, yaxis} = plot._fullLayout;
            return [box.x + xaxis._offset + xaxis.d2p(x), box.y + yaxis._offset + yaxis.d2p(y)];
        }""",
        [x, y],
    )
    visitor.page.mouse.move(*place)
    visitor.press_mouse()


def test_the_example_is_solved_beside_its_text_and_played_by_clicking(visitor):
    visitor.open("bilevel")
    expect(visitor.sentence).to_contain_text("offices = 4: the follower answers homes = 4")
    picture, text = visitor.plot(visitor.stage).bounding_box(), editor(visitor).bounding_box()
    assert max(each["y"] + each["height"] for each in (picture, text)) <= 768
    assert text["width"] > 350 and text["x"] + text["width"] < picture["x"]
    expect(visitor.tab("Cost of independence")).to_contain_text("homes = 2.5, for 7")
    visitor.view("Your move")
    click_at(visitor, 3, 5)
    expect(visitor.stage).to_contain_text("The follower answers homes = 2.5")
    click_at(visitor, 4, 2)
    expect(visitor.stage).to_contain_text("You matched the optimum")


def test_the_papers_walk_is_one_click_away(visitor):
    visitor.open("bilevel").view("Proof")
    visitor.button("Watch the paper's method").click()
    expect(visitor.settle().sentence).to_contain_text("best move found")
    expect(visitor.step_to(1).locator(".captions .now")).to_contain_text("The walk moves to a vertex")
    expect(visitor.text("memory of failures")).to_be_visible()
    visitor.select("Example", "A city and a developer")
    expect(visitor.sentence).to_contain_text("offices = 4")
    visitor.settle().text("Expert settings").click()
    assert float(visitor.page.get_by_role("spinbutton", name="Final temperature").input_value()) < 1


def test_the_search_on_a_lattice_is_stepped_through_and_played(visitor):
    visitor.open("bilevel").select("Example", "Whole numbers")
    expect(visitor.sentence).to_contain_text("x = 2: the follower answers y = 2")
    assert visitor.settle() and drawn(visitor)["With fractions"] == [(8, 1)]
    visitor.view("Proof")
    asked, regions, cursors = visitor.traffic.asked, set(), set()
    for step in range(1, 4):
        chart = visitor.step_to(step).locator(".chart")
        regions.add(str(drawn(visitor)["Under study"]))
        cursors.add(str(chart.evaluate("plot => plot.data.at(-1).x")))
    assert (len(regions), len(cursors), visitor.traffic.asked) == (3, 3, asked)
    visitor.view("Your move")
    click_at(visitor, 7.8, 2)
    expect(visitor.stage).to_contain_text("You are 4 (18.2")
    visitor.view("Answer")
    visitor.button("Relax the integers").click()
    expect(visitor.sentence).to_contain_text("x = 8: the follower answers y = 1")


def test_items_are_blocked_by_clicking(visitor):
    visitor.open("bilevel").select("Example", "Customs and a smuggler")
    expect(visitor.sentence).to_contain_text("falls from 26")
    visitor.settle().view("Your move")
    click_at(visitor, 1, 4)
    visitor.button("Score this move as it is").click()
    expect(visitor.stage).to_contain_text("You are 4 (23.5")
    assert drawn(visitor.settle())["You block"] == [(1, 10)]
    click_at(visitor, 0, 4)
    expect(visitor.stage).to_contain_text("over the budget")


def test_yes_or_no_decisions_are_ticked_with_the_model_in_sight(visitor):
    visitor.open("bilevel").select("Example", "A town and a chain")
    expect(visitor.sentence).to_contain_text("yes to car_park and bus_line")
    stage = visitor.settle().view("Your move")
    stage.get_by_test_id("stCheckbox").filter(has_text="bypass").click()
    expect(stage).to_contain_text("The follower answers yes to ring_road")
    expect(visitor.plot(stage)).to_contain_text("capital: 3 centre")


def test_a_mistake_is_located_and_nothing_typed_is_lost(visitor):
    visitor.open("bilevel").type("Model", MINE + " +* 2")
    expect(visitor.text("Line 7, column 16")).to_be_visible()
    visitor.settle().select("Example", "The big-M trap")
    expect(visitor.sentence).to_contain_text("objective is 102")
    expect(visitor.button("Back to my case")).to_have_count(0)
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
    expect(visitor.sentence).to_contain_text(precise(solve(random_program(11, 7, 10)).value))
    visitor.page.keyboard.press("Escape")
    visitor.settle().view("Your move")
    visitor.button("Show the best").click()
    expect(visitor.text("You matched the optimum")).to_be_visible()
    visitor.view("Answer")
    expect(visitor.tab("Binding rows")).to_contain_text("of 11 rows")

    mps = (FOLDER / "city-and-developer.mps").read_text()
    (tmp_path / "city.mps").write_text(mps.replace("ENDATA", "BOUNDS\n UI B offices 3\nENDATA"))
    visitor.button("Upload").click()
    uploader = visitor.page.get_by_test_id("stFileUploader").filter(has_text="Model file")
    uploader.locator("input").set_input_files([tmp_path / "city.mps", FOLDER / "city-and-developer.aux"])
    expect(visitor.sentence).to_contain_text("objective is 7")
    expect(editor(visitor)).to_have_value(re.compile("integer offices"))
