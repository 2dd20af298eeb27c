import io
import re

import networkx as nx
from openpyxl import load_workbook
from playwright.sync_api import expect


def named(visitor, *names):
    return sorted(
        node for each in visitor.drawn() if each.get("name") in names for node in each["customdata"]
    )


def test_the_example_and_its_tabs(visitor):
    visitor.open("influence")
    expect(visitor.sentence).to_contain_text("Seeding Centre Nursery, Harbour Kiosk and Hill Bakery is")
    expect(visitor.sentence).to_contain_text(re.compile(r"confidence it reaches at least 9\d\s% of the best"))
    button, first = visitor.button("Roll again").bounding_box(), named(visitor, "Reached", "Just reached")
    assert button["y"] + button["height"] <= 768
    seeds = named(visitor, "Seed")
    visitor.button("Roll again").click()
    assert named(visitor.settle(), "Reached", "Just reached") not in ([], first)

    stage = visitor.view("Your move")
    for node in seeds:
        visitor.click_node(node, stage)
    expect(stage).to_contain_text(re.compile(r"same [\d,]+ fresh scenarios"))
    expect(stage.get_by_test_id("stAlert")).to_have_text([re.compile("You matched")])
    visitor.view("Answer")
    expect(visitor.tab("Who is reached")).to_contain_text("Nearly always")
    expect(visitor.tab("How sure is it?")).to_contain_text("The bounds are on true expectations")
    expect(visitor.what_if("What more would buy")).to_contain_text("would take expected reach from")


def test_a_released_link_is_proved_on_its_sample_and_its_true_gap_can_be_bounded(visitor):
    visitor.open("influence?probability=0.3&scenarios=null")
    expect(visitor.sentence).to_contain_text("Seeding members 1, 17 and 34 is expected to reach")
    expect(visitor.sentence).to_contain_text("Proved optimal on 5,000 sampled scenarios")
    trust = visitor.tab("How sure is it?")
    visitor.button("Bound the true gap").click()
    expect(trust).to_contain_text("10 independent samples")


def test_a_campaign_is_planned_on_the_users_own_tables(visitor, tmp_path):
    links, people = tmp_path / "follows.csv", tmp_path / "people.csv"
    fans = {"@ann": "abcde", "@bob": "fgh", "@cy": "ij"}
    rows = [f"{fan},{star},1" for star, own in fans.items() for fan in own]
    links.write_text("\n".join(["follower,followed,probability", *rows]), "utf-8")
    rows = [f"{fan},9,{'Peru' if fan < 'f' else 'Chile'}" for fan in "abcdefghij"]
    people.write_text(
        "\n".join(["id,cost,country", "@ann,5,Peru", "@bob,2,Chile", "@cy,2,Chile", *rows]), "utf-8"
    )
    visitor.open("influence").upload(links, people)
    visitor.settle().text(re.compile("^Budget$")).click()
    budget = visitor.settle().page.get_by_role("spinbutton", name="Budget")
    budget.fill("5")
    budget.blur()
    expect(visitor.sentence).to_contain_text("Seeding @bob and @cy is expected to reach 7 of 13")
    expect(visitor.page.get_by_test_id("stMain")).to_contain_text("@ann influences a")
    sheet = load_workbook(io.BytesIO(visitor.settle().download("Download seeds as xlsx"))).active
    assert [row[:4] for row in sheet.values][1:] == [(1, "@bob", 2, 4), (2, "@cy", 2, 3)]

    visitor.text("Never seed it").click()
    visitor.click_node("@bob")
    expect(visitor.sentence).to_contain_text("Seeding @ann is expected to reach 6 of 13")
    visitor.text("Must and never").click()
    visitor.type("Must be seeds", "@anne")
    expect(visitor.text("which is unknown")).to_be_visible()
    expect(visitor.sentence).to_contain_text("reach 6 of 13")
    expect(visitor.settle().tab("Who is reached")).to_contain_text("Chile")


def test_names_are_copied_from_the_headline_as_they_were_written(visitor, tmp_path):
    stars = ("ann@example.org", "www.b.org", ":smile:")
    rows = [f"{star},fan{fan}{place},1" for place, star in enumerate(stars) for fan in "abc"]
    (tmp_path / "fans.csv").write_text("\n".join(["source,target,probability", *rows]), "utf-8")
    visitor.open("influence").upload(tmp_path / "fans.csv")
    expect(visitor.sentence).to_contain_text("reach 12 of 12")
    headline = visitor.sentence.get_by_role("heading")
    assert all(star in headline.inner_text() for star in stars)
    expect(headline.get_by_role("link")).to_have_count(0)


def test_overweight_thresholds_can_be_rescaled(visitor):
    visitor.open("influence?sample=karate")
    visitor.select("How it spreads", "Linear threshold")
    visitor.settle().select("Link strength", "From the weight column")
    expect(visitor.text("Threshold weights must sum to at most 1")).to_be_visible()
    visitor.button("Rescale the weights").click()
    expect(visitor.page.get_by_test_id("stAlert")).to_have_count(0)
    expect(visitor.sentence).to_contain_text("Proved optimal")


def test_a_long_run_shows_its_bounds_and_step_size_and_can_be_stopped(visitor, tmp_path):
    nx.write_edgelist(nx.barabasi_albert_graph(8000, 4, seed=1), tmp_path / "large.txt", data=False)
    visitor.open("influence?view=proof&method=lagrangian&scenarios=1000&model=lt").upload(
        tmp_path / "large.txt"
    )
    expect(visitor.settle().page.get_by_test_id("stSlider").first).to_contain_text(re.compile(r"3\s*1\s*50"))
    visitor.button("Run").click()
    expect(visitor.stage).to_contain_text(re.compile("Upper bound.*8,000 people.*At these multipliers", re.S))
    visitor.page.get_by_test_id("stMain").get_by_role("button", name="Stop").click()
    expect(visitor.sentence).to_contain_text(re.compile("of 8,000 people.*Stopped after", re.S))
    expect(visitor.text("of 8,000 people have a dot")).to_be_visible()
    expect(visitor.stage).to_contain_text("Step size ψ")
