"""The visitor's own tables, from the upload to the answer, on the problems' pages."""

import pytest
from playwright.sync_api import expect

from countermove.paths import ROOT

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
    expect(visitor.text("Demand: Population 2020. Distance: great-circle km. 4 customers")).to_be_visible()
    expect(accept(visitor).text("Proved optimal")).to_be_visible()
    visitor.settle().button("Change").click()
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
    expect(visitor.text("great-circle km. 6 customers")).to_be_visible()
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
