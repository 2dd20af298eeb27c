"""The visitor's own tables, from the upload to the answer, on the problems' pages."""

import pytest
from playwright.sync_api import expect

from countermove.paths import ROOT
from tests.browser.test_network import Canvas
from tests.network.cases import BOOK, SURVEY

STORES = ROOT.parent / "shared/data/planning/SF_network_distance_candidateStore_16_censusTract_205_new.csv"


def written(folder, name, text):
    (folder / name).write_text(text, "utf-8")
    return folder / name


def accept(visitor):
    visitor.settle().button("Use this network").click()
    expect(visitor.button("Add a table")).to_have_count(0)
    return visitor.settle()


@pytest.mark.skipif(not STORES.exists(), reason="the San Francisco table is not at hand")
def test_the_san_francisco_stores_cost_what_was_published(visitor):
    visitor.open("fortification?open_count=5&protect=0&attack=0").upload(STORES, accept=False)
    expect(visitor.text("205 customers, 16 sites")).to_be_visible()
    accept(visitor).slide("Facilities to open", -1)
    expect(visitor.text("2,848,268,130")).to_be_visible()


def test_a_doubt_is_asked_and_the_choice_can_be_changed(visitor, tmp_path):
    towns = "Town;Lat;Lon;Population 2010;Population 2020\nLeeds;53,8;-1,55;7;9\nYork;53,96;-1,08;2;3\n"
    towns += "Hull;53,74;-0,33;3;2\nDerby;52,92;-1,48;2;4\n"
    depots = "Depot,Lat,Lon\nNorth,54.2,-1.4\nSouth,52.6,-1.1\nWest,53.4,-2.2\n"
    files = written(tmp_path, "depots.csv", depots), written(tmp_path, "towns.csv", towns)
    visitor.open("fortification").button("Upload your own").click()
    assert visitor.download("Download a filled-in template").startswith(b"PK")
    visitor.page.keyboard.press("Escape")
    visitor.upload(*files, accept=False)
    expect(visitor.text("could each be the demand")).to_be_visible()
    expect(visitor.button("Use this network")).to_be_disabled()
    visitor.settle().button("Population 2020").click()
    expect(visitor.text("Demand: Population 2020. Distance: as the crow flies. 4 customers")).to_be_visible()
    expect(accept(visitor).text("Proved optimal")).to_be_visible()
    visitor.open_notes().button("Change").click()
    visitor.settle().select("Role of Population 2010", "Demand")
    expect(visitor.text("Demand: Population 2010")).to_be_visible()
    expect(accept(visitor).text("Proved optimal")).to_be_visible()


def test_pasted_towns_are_looked_up_and_asked_about(visitor):
    visitor.open("backup").button("Upload your own").click()
    towns = "City\tDemand\nChicago\t9\nMilwaukee\t5\nSpringfield\t2\nIndianapolis\t4\nDetriot\t3\nXqzv\t1\n"
    visitor.type("Or paste from a spreadsheet", towns)
    visitor.settle().button("Read the text").click()
    expect(visitor.text("Say below where 3 places are")).to_be_visible()
    expect(visitor.button("Use this network")).to_be_disabled()
    visitor.settle().select("Springfield", "Illinois")
    visitor.settle().select("Detriot", "Detroit, Michigan")
    box = visitor.settle().page.get_by_label("Xqzv")
    box.fill("40.5, -89")
    box.press("Enter")
    expect(visitor.text("as the crow flies. 6 customers")).to_be_visible()
    expect(accept(visitor).text("Proved optimal")).to_be_visible()


def test_links_are_turned_round_by_their_example(visitor, tmp_path):
    mentions = written(
        tmp_path, "mentions.csv", "from,to,likes,shares\n@bob,@ann,1,2\n@cem,@ann,3,4\n@dia,@ann,5,5\n"
    )
    visitor.open("influence?seed_count=1").upload(mentions, accept=False)
    expect(visitor.text("Links run both ways")).to_be_visible()
    visitor.settle().text("Turn the links round").click()
    expect(visitor.page.locator(".st-key-questions")).to_contain_text("ann influences")
    expect(accept(visitor).sentence).to_contain_text("ann")


def test_a_bad_value_is_named_before_the_tables_are_accepted(visitor, tmp_path):
    towns = written(tmp_path, "towns.csv", "Town,x,y,Demand\nAsh,0,0,7\nElm,5,1,2\n")
    depots = written(
        tmp_path, "depots.csv", "Depot,x,y,Capacity\nNorth,1,4,50\nSouth,2,-3,-5\nWest,-2,0,50\n"
    )
    expect(visitor.open("fortification").text("Proved optimal")).to_be_visible()
    visitor.upload(towns, depots, accept=False)
    expect(visitor.text('has -5 in the column "Capacity"')).to_be_visible()
    expect(accept(visitor).text("for another network")).to_be_visible()


def test_any_sheet_can_be_made_sites_or_values_and_python_says_the_same(visitor, tmp_path):
    (tmp_path / "plan.xlsx").write_bytes(BOOK)
    visitor.open("fortification").upload(tmp_path / "plan.xlsx", accept=False)
    expect(visitor.text("Demand: Orders. Distance: as the crow flies. 3 customers, 2 sites")).to_be_visible()
    visitor.select("Our buildings holds", "Nothing")
    visitor.settle().select("Our buildings holds", "Sites")
    visitor.settle().select("Plots holds", "Sites")
    visitor.settle().select("By product holds", "Further values")
    expect(visitor.text("Demand: Demand. Distance: as the crow flies. 3 customers, 3 sites")).to_be_visible()
    visitor.settle().button("That is right").first.click()
    expect(accept(visitor).text("Proved optimal")).to_be_visible()
    expect(visitor.notes).to_contain_text("Left out: 1 row")
    visitor.button("Share").click()
    visitor.settle().text("Copy as Python").click()
    expect(visitor.page.locator("code").filter(has_text="cm.read")).to_contain_text('"By product": "values"')


def test_a_reading_is_asked_about_and_a_spare_column_taken_with_one_click(visitor, tmp_path):
    towns = "V1,V2,Centre,Crates\n41.1146,-5.0421,Ash,4\n40.7275,-5.4523,Elm,2\n40.6915,-5.0031,Oak,9"
    visitor.open("backup").upload(written(tmp_path, "towns.csv", towns), accept=False)
    expect(visitor.button("Use this network")).to_be_disabled()
    visitor.settle().button('Places with latitude "V1" and longitude "V2"').click()
    visitor.settle().button("Use “Crates”").click()
    expect(visitor.text("Demand: Crates. Distance: as the crow flies")).to_be_visible()
    expect(accept(visitor).text("Proved optimal")).to_be_visible()


def test_a_survey_is_read_changed_and_once_accepted_is_no_warning(visitor, tmp_path):
    visitor.open("influence?seed_count=1").upload(written(tmp_path, "class.csv", SURVEY), accept=False)
    expect(visitor.text("class.csv holds 5 people and 6 one-way links")).to_be_visible()
    expect(visitor.text("was read as a survey")).to_be_visible()
    expect(accept(visitor).text("Proved optimal")).to_be_visible()
    expect(visitor.notes).not_to_contain_text("warning")
    visitor.open_notes().button("Change").click()
    visitor.settle().select("Role of Friend 2", "Not used")
    expect(visitor.text("class.csv holds 4 people and 4 one-way links")).to_be_visible()


def test_namesakes_are_told_apart_by_their_region_and_can_be_corrected_later(visitor, tmp_path):
    towns = written(
        tmp_path, "towns.tsv", "City\tST\tDemand\nPortland\tOR\t7\nPortland\tME\t8\nSeattle\tWA\t5"
    )
    visitor.open("backup").upload(towns, accept=False)
    expect(visitor.text("as the crow flies. 3 customers")).to_be_visible()
    accept(visitor).open_notes().button("Change").click()
    visitor.settle().select("Correct a match", "Portland, ME")
    box = visitor.settle().page.get_by_label("Which place is meant").first
    box.fill("40.5, -89")
    box.press("Enter")
    accept(visitor).switch_to("Network")
    latitudes = Canvas(visitor).saved().node_column("latitude")
    assert latitudes.tolist() == pytest.approx([45.52, 40.5, 47.61], abs=0.01)


def test_a_column_that_is_made_the_cost_counts_under_a_budget(visitor, tmp_path):
    follows = written(tmp_path, "follows.csv", "Follower,Followed\nann,star\nbob,star\ncem,ann")
    people = written(tmp_path, "people.csv", "Handle,Rate\nstar,500\nann,60\nbob,50\ncem,40")
    visitor.open("influence?budget=2").upload(follows, people)
    visitor.open_notes().button("Change").click()
    visitor.settle().select("Role of Rate", "Cost")
    expect(visitor.text("Cost: Rate")).to_be_visible()
    expect(accept(visitor).page.locator("[class*=st-key-notes], .st-key-refusal").first).to_contain_text(
        "Cost: Rate"
    )
