import re

import networkx as nx
from playwright.sync_api import expect

_NODES = """(plot, names) => plot._fullData.filter(trace => names.includes(trace.name))
    .flatMap(trace => Array.from(trace.customdata ?? [])).sort()"""


def reached(visitor):
    return visitor.page.locator(".js-plotly-plot").first.evaluate(_NODES, ["Reached", "Just reached"])


def test_the_example_and_its_tabs(visitor):
    visitor.open("influence")
    expect(visitor.sentence).to_contain_text("Seeding 1, 25 and 34 is expected to reach")
    expect(visitor.sentence).to_contain_text("Proved optimal")
    expect(visitor.sentence).to_contain_text("only to the 500 sampled scenarios")
    button, first = visitor.button("Roll again").bounding_box(), reached(visitor)
    assert button["y"] + button["height"] <= 768
    visitor.button("Roll again").click()
    assert reached(visitor.settle()) not in ([], first)

    board = visitor.tab("Your move")
    for node in ("1", "25", "34"):
        visitor.click_node(node, board)
    expect(board).to_contain_text("You matched the optimum")
    expect(visitor.tab("Who is reached")).to_contain_text("Chance of being reached")
    trust = visitor.tab("How sure is it?")
    visitor.button("Bound the true gap").click()
    expect(trust).to_contain_text("10 independent samples")
    expect(visitor.tab("More seeds")).to_contain_text("The answer above")
    methods = visitor.tab("Methods")
    visitor.button("Compare").click()
    expect(methods).to_contain_text("On fresh scenarios, with 95 % interval")


def test_overweight_thresholds_can_be_rescaled(visitor):
    visitor.open("influence")
    visitor.select("How it spreads", "Linear threshold")
    visitor.settle().select("Link strength", "From the weight column")
    expect(visitor.text("Threshold weights must sum to at most 1")).to_be_visible()
    visitor.button("Rescale the weights").click()
    expect(visitor.page.get_by_test_id("stAlert")).to_have_count(0)
    expect(visitor.sentence).to_contain_text("Proved optimal")


def test_a_long_run_shows_its_bounds_and_step_size_and_can_be_stopped(visitor, tmp_path):
    nx.write_edgelist(nx.barabasi_albert_graph(8000, 4, seed=1), tmp_path / "large.txt", data=False)
    visitor.open("influence?method=lagrangian&scenarios=1000&model=lt").upload(tmp_path / "large.txt")
    expect(visitor.settle().page.get_by_test_id("stSlider").first).to_contain_text(re.compile(r"3\s*1\s*50"))
    visitor.button("Run").click()
    expect(visitor.text("Step size ψ")).to_be_visible()
    expect(visitor.text("Upper bound")).to_be_visible()
    visitor.page.get_by_test_id("stMain").get_by_role("button", name="Stop").click()
    expect(visitor.sentence).to_contain_text(re.compile("of 8,000 nodes.*Stopped after", re.S))
    expect(visitor.text("most involved of 8,000 nodes")).to_be_visible()
    expect(visitor.tab("Bounds")).to_contain_text("Step size ψ")
