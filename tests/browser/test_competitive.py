import os
import re
import signal

import networkx as nx
import psutil
from playwright.sync_api import expect

from core.competitive import Settings, build_game, solve
from core.network.readers import read_path
from tests.browser.driver import Server, Visitor

SLOW = "competitive?method=improved-decomposition"


def nodes_drawn(visitor, name):
    script = (
        "(plot, name) => plot._fullData.find(trace => trace.name === name).x.filter(x => x !== null).length"
    )
    return visitor.page.locator(".js-plotly-plot").first.evaluate(script, name)


def test_a_deep_link_into_a_fresh_server_shows_a_solved_example(browser):
    with Server() as server:
        visitor = Visitor(browser, server.url).open("competitive")
        expect(visitor.sentence).to_contain_text("Seeding 1, 33 and 34 earns 82")
        expect(visitor.sentence).to_contain_text("Proved optimal")
        picture = visitor.page.locator(".js-plotly-plot").first.bounding_box()
        assert picture["y"] + picture["height"] <= 768
        visitor.switch_to("Home")
        visitor.button("Competitive influence: open the example").click()
        expect(visitor.sentence).to_contain_text("earns 82")
        visitor.context.close()
    assert not visitor.faults


def test_the_spread_plays_and_explains_itself(visitor):
    visitor.open("competitive")
    visitor.point_at("12")
    expect(visitor.page.locator(".hovertext")).to_contain_text("net influence 3 reached its threshold 2")
    assert nodes_drawn(visitor, "Negative") == 4
    visitor.text("Play").click()
    visitor.page.wait_for_function("document.querySelector('.js-plotly-plot').layout.sliders[0].active === 5")
    assert nodes_drawn(visitor, "Negative") == 7


def test_an_upload_is_solved_and_a_bad_one_changes_nothing(visitor, tmp_path):
    good, bad = tmp_path / "mine.csv", tmp_path / "bad.csv"
    links = nx.relabel_nodes(nx.krackhardt_kite_graph(), lambda node: f"<b>*{node}*</b>").edges
    good.write_text("source,target,weight\n" + "".join(f"{a},{b},2\n" for a, b in links))
    bad.write_text("source,target,weight\na,b,1\nb,c,2\nc,d,heavy\n")
    expected = solve(build_game(read_path(good), Settings(follower_budget=1, threshold=2)))
    visitor.open("competitive").upload(good)
    visitor.settle().slide("Rival's budget", -2)
    expect(visitor.sentence).to_contain_text(
        f"{expected.decision.leader_seeds[-1]} earns {expected.value:g},"
    )
    visitor.upload(bad)
    expect(visitor.page.get_by_test_id("stAlert").filter(has_text="bad.csv")).to_be_visible()
    visitor.tab("Tables")
    assert f"leader,{expected.decision.leader_seeds[0]}" in visitor.download("Download seeds as CSV").decode()
    assert visitor.download("Download periods as CSV").decode().split()[-1].endswith(f",{expected.value}")


def test_both_sides_can_be_played_by_clicking(visitor):
    panel = visitor.open("competitive").tab("Your move")
    for node in ("1", "34"):
        visitor.click_node(node, panel)
    expect(panel).to_contain_text("You are 27")
    visitor.click_node("33", panel)
    expect(panel).to_contain_text("You matched the optimum")
    visitor.click_node("17", panel)
    expect(panel).to_contain_text("over the budget")
    visitor.text("Play the rival").click()
    for node in ("2", "9", "32"):
        visitor.settle().click_node(node, panel)
    expect(panel).to_contain_text("You matched the optimum")


def test_the_other_tabs_show_their_results(visitor):
    visitor.open("competitive")
    expect(visitor.tab("Worth of planning ahead")).to_contain_text(re.compile(r"reply is worth \d+"))
    expect(visitor.tab("Bounds").locator(".legend")).to_contain_text("Upper bound")
    panel = visitor.tab("Methods")
    visitor.type("Seconds each", 1)
    visitor.settle().button("Compare").click()
    expect(panel.locator(".legend").first).to_contain_text("improved-decomposition: upper bound")
    panel = visitor.settle().tab("Budget against budget")
    visitor.button("Solve every pair").click()
    expect(panel.locator(".heatmap-label")).to_have_count(36)


def test_a_long_solve_shows_bounds_survives_a_page_switch_and_stops(visitor):
    visitor.open(SLOW).button("Run").click()
    expect(visitor.text("The optimum lies between")).to_be_visible()
    expect(visitor.page.locator("[class*='st-key-job-'] .legend")).to_contain_text("Upper bound")
    visitor.switch_to("Home")
    visitor.page.go_back()
    visitor.button("Stop").click()
    expect(visitor.sentence).to_contain_text(re.compile(r"Seeding .*Stopped after .* lies between"))
    visitor.settle().slide("Our budget", 1)
    expect(visitor.text("for earlier settings")).to_be_visible()


def test_a_killed_worker_gives_a_message_and_the_next_solve_works(visitor, server):
    visitor.open(SLOW).button("Run").click()
    expect(visitor.text("Solving,")).to_be_visible()
    for worker in psutil.Process(server.process.pid).children():
        os.kill(worker.pid, signal.SIGKILL)
    expect(visitor.text("ended unexpectedly")).to_be_visible()
    visitor.text("Expert settings").click()
    visitor.select("Method", "Exact")
    expect(visitor.sentence).to_contain_text("Proved optimal")


def test_rising_profits_are_refused_and_the_last_result_stays(visitor):
    visitor.open("competitive").text("Expert settings").click()
    visitor.type("Profit by period", "1, 2, 3")
    expect(visitor.text("Profits must not rise")).to_be_visible()
    expect(visitor.sentence).to_contain_text("earns 82")
