import re
from contextlib import suppress

import networkx as nx
import psutil
from playwright.sync_api import expect

from countermove.problems.competitive import Settings, build_game
from countermove.reading import read_path
from countermove.reading.samples import load_sample
from tests.browser.driver import Server, Visitor
from tests.solving import solve

KARATE = "competitive?sample=karate&leader_budget=3"
SLOW = f"{KARATE}&method=improved-decomposition"

ID = dict(zip(load_sample("village").labels, load_sample("village").ids, strict=True))


def named(visitor, name):
    """The labels of one legend entry's nodes."""
    return next(trace["text"] for trace in visitor.drawn() if trace.get("name") == name)


def test_a_deep_link_into_a_fresh_server_shows_a_solved_example(browser):
    with Server() as server:
        visitor = Visitor(browser, server.url).open("competitive")
        expect(visitor.sentence).to_contain_text("Seeding Bo and Jo earns 39")
        expect(visitor.sentence).to_contain_text("Proved optimal")
        visitor.switch_to("Home")
        visitor.button("Competitive influence: open the example").click()
        expect(visitor.sentence).to_contain_text("earns 39")
        visitor.context.close()
    assert not visitor.faults


def test_the_spread_plays_and_can_be_checked_by_eye(visitor):
    visitor.open("competitive")
    weights = next(trace for trace in visitor.drawn() if trace.get("meta") == "weights")
    assert set(weights["text"]) == {"1", "2"}
    assert {"Dev <b>2/2</b>", "Cai <b>−1/2</b>"} <= set(named(visitor, "With neither"))
    visitor.step_to(2)
    assert "Dev" in named(visitor, "With us") and "Cai" not in named(visitor, "With us")
    visitor.point_at(ID["Dev"])
    expect(visitor.page.locator(".hovertext")).to_contain_text("net influence 2 reached its threshold 2")
    visitor.button("Play").click()
    expect(visitor.stage.locator(".captions .now")).to_contain_text("Profit so far: 39")


def test_seeds_are_barred_by_a_click_and_required_by_a_pasted_list(visitor):
    visitor.open("competitive").text("Never seed it").click()
    visitor.click_node(ID["Bo"])
    expect(visitor.sentence).to_contain_text("Seeding Hal and Jo earns 37")
    visitor.text("Must and never").click()
    expect(visitor.page.get_by_role("textbox", name="Never seeds")).to_have_value("Bo")
    visitor.type("Must be seeds", "Ana\nLeoo")
    expect(visitor.text('Did you mean "Leo"?')).to_be_visible()
    expect(visitor.sentence).to_contain_text("earns 37")
    visitor.settle().type("Must be seeds", "Bo\nLeo")
    expect(visitor.sentence).to_contain_text("Seeding Bo and Leo")
    expect(visitor.page.get_by_role("textbox", name="Never seeds")).to_have_value("")
    expect(visitor.plot().locator(".legend")).to_contain_text("Must be a seed")


def test_a_dull_game_says_which_control_to_move(visitor):
    visitor.open("competitive?sample=village&threshold=9")
    expect(visitor.sentence).to_contain_text(re.compile("Nothing spreads.*Lower the influence needed"))


def test_an_upload_is_solved_and_a_bad_one_changes_nothing(visitor, tmp_path):
    good, bad = tmp_path / "mine.csv", tmp_path / "bad.csv"
    links = nx.relabel_nodes(nx.krackhardt_kite_graph(), lambda node: f"<b>*{node}*</b>").edges
    good.write_text("source,target,weight\n" + "".join(f"{a},{b},2\n" for a, b in links))
    bad.write_text("source,target,weight\na,b,1\nb,c,2\nc,d,heavy\n")
    expected = solve(build_game(read_path(good), Settings(leader_budget=2, follower_budget=1, threshold=2)))
    visitor.open("competitive").upload(good)
    expect(visitor.sentence).to_contain_text(
        f"{expected.decision.leader_seeds[-1]} earns {expected.value:g},"
    )
    visitor.upload(bad, accept=False)
    expect(visitor.text("bad.csv, line 4")).to_be_visible()
    visitor.button("Cancel").click()
    visitor.settle().tab("Tables")
    assert f"leader,{expected.decision.leader_seeds[0]}" in visitor.download("Download seeds as CSV").decode()
    assert visitor.download("Download periods as CSV").decode().split()[-1].endswith(f",{expected.value}")


def test_both_sides_can_be_played_on_the_one_picture(visitor):
    stage = visitor.open("competitive").view("Your move")
    expect(visitor.page.locator(".player")).to_have_count(1)
    expect(visitor.page.get_by_test_id("stMain")).not_to_contain_text("39")
    visitor.button("Try the tempting move").click()
    expect(stage).to_contain_text("You are 20")
    visitor.settle().button("Clear").click()
    for name in ("Bo", "Jo"):
        visitor.click_node(ID[name])
    expect(stage).to_contain_text("You matched the optimum")
    visitor.click_node(ID["Sam"])
    expect(stage).to_contain_text("You may pick 2 seeds")
    visitor.text("Play the rival").click()
    visitor.click_node(ID["Hal"])
    expect(stage).to_contain_text("You matched the optimum")


def test_the_other_tabs_show_their_results(visitor):
    visitor.open("competitive")
    expect(visitor.add_option("Ignore the rival")).to_contain_text(re.compile(r"the rival” is worse by \d+"))
    panel = visitor.what_if("Budget against budget")
    expect(panel.locator(".heatmap-label")).to_have_count(36)


def test_a_long_solve_warns_first_is_followed_survives_a_page_switch_and_stops(visitor):
    expect(visitor.open(SLOW).text("It may have to try")).to_be_visible()
    visitor.button("Run").click()
    expect(visitor.text("The optimum lies between")).to_be_visible()
    expect(visitor.stage.locator(".chart .legend")).to_contain_text("Upper bound")
    slider = visitor.stage.locator(".player input")
    expect(slider).not_to_have_attribute("max", slider.get_attribute("max"))
    visitor.page.get_by_test_id("stTopNavLink").filter(has_text="Home", visible=True).first.click()
    expect(visitor.stage).to_have_count(0)
    visitor.settle().page.go_back()
    visitor.button("Stop").click()
    expect(visitor.sentence).to_contain_text(re.compile(r"Seeding .*Stopped after .* lies between"))
    expect(visitor.button("Run again")).to_be_visible()
    visitor.settle().slide("Our budget", 1)
    expect(visitor.text("for earlier settings")).to_be_visible()


def test_a_killed_worker_gives_a_message_and_the_next_solve_works(visitor, server):
    visitor.open(SLOW).button("Run").click()
    expect(visitor.text("Solving,")).to_be_visible()
    started = psutil.Process(server.process.pid).children(recursive=True)
    for worker in [each for each in started if "countermove.solving.worker" in each.cmdline()]:
        with suppress(psutil.NoSuchProcess):
            worker.kill()
    expect(visitor.text("ended unexpectedly")).to_be_visible()
    visitor.settle().select("Method", "Exact")
    expect(visitor.sentence).to_contain_text("Proved optimal")


def test_rising_profits_are_refused_and_the_last_result_stays(visitor):
    visitor.open("competitive").text("Expert settings").click()
    visitor.type("Profit by period", "1, 2, 3")
    expect(visitor.text("Profits must not rise")).to_be_visible()
    expect(visitor.sentence).to_contain_text("earns 39")
