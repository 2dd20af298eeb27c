"""What can be bought at a site or for a road, and the table of events."""

import numpy as np
import pytest

from countermove.network import editing, writers
from countermove.network.events import Circle, Event
from countermove.reading import revised
from countermove.reading.events import read_events
from tests.network.reading import links, node_values, read, upload, workbook
from tests.refusals import refused

ROADS = "from,to,km,Protection cost,attack_cost\na,b,5,2,7\nb,c,6,3,\na,c,9,4,1\n"


def test_a_site_may_be_a_candidate_or_grow():
    header = "id,x,y,Cost of opening,Capacity (t),Additional weekly capacity,Expansion cost (€)"
    network = read("id,x,y\nc,0,0\n", sites=upload(f"{header}\ns,1,1,900,50,20,30\n", "sites.csv"))
    roles = ("opening_cost", "capacity", "extra_capacity", "expansion_cost")
    assert [node_values(network, role)["s"] for role in roles] == [900, 50, 20, 30]


@pytest.mark.parametrize("columns", [{}, {"protection_cost": "Protection cost"}])
def test_costs_in_a_list_of_roads_are_the_roads_own(columns):
    network = read(ROADS, columns=columns)
    assert links(network, "road_protection_cost") == {("a", "b"): 2, ("b", "c"): 3, ("a", "c"): 4}
    assert links(network, "road_attack_cost") == {("a", "b"): 7, ("b", "c"): 1, ("a", "c"): 1}
    assert not network.node_values


def test_costs_in_a_table_of_distances_are_the_sites():
    network = read("customer,depot,km,protection_cost\na,S,5,2\na,T,6,3\nb,S,9,2\nb,T,1,3\n")
    assert node_values(network, "protection_cost")["T"] == 3
    assert "road_protection_cost" not in network.link_values


def test_a_roads_cost_can_be_edited_and_saved():
    edited = editing.change_links(read(ROADS), {0: {"road_protection_cost": 8}})
    saved = writers.link_table(edited)["road_protection_cost"]
    assert saved == [8, 3, 4]
    assert np.array_equal(revised(edited, directed=True).link_values["road_protection_cost"], saved)


def test_events_take_out_sites_roads_and_circles():
    table = (
        "event,chance,days,site,source,target,x,y,radius\n"
        "flood,0.2,73,s0,,,,,\nstorm,0.1,1,,,,5,6,2\nflood,0.2,73,,a,b,,,\n,,,s1,,,,,\n"
    )
    flood, storm = read_events(upload(table))
    assert flood == Event("flood", 0.2, 73, ("s0", "s1"), (("a", "b"),))
    assert storm == Event("storm", 0.1, 1, circles=(Circle(5, 6, 2),))
    assert flood.share == pytest.approx(0.04)


def test_events_are_found_in_a_workbook_under_a_planners_headers():
    header = ["Hazard", "Annual probability (%)", "Duration (weeks)", "Lat", "Lon", "Radius (miles)"]
    book = workbook(
        {"Depots": [["id", "x", "y"], ["a", 1, 2]], "Risks": [header, ["Quake", 2, 3, 50, 8, 10]]}
    )
    [quake] = read_events(upload(book, "risks.xlsx"))
    assert quake == Event("Quake", 0.02, 21, circles=(Circle(8, 50, pytest.approx(16.09344), True),))


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("site,chance\ns0,0.1", 'no column "event"'),
        ("event,site\nflood,s0", 'no column "chance"'),
        ("event,chance,site", "0 rows"),
        ("event,chance per year,site\nflood,0.1,s0", 'Add a column "days"'),
        ("event,old chance,new chance,site\nflood,0.1,0.2,s0", "could each be the chance"),
        ("event,chance,site\nflood,5,s0", "line 2.*chance of 5"),
        ("event,chance,site\nflood,often,s0", 'line 2: "often"'),
        ("event,chance,site\nflood,0.1,s0\nflood,0.2,s1", "line 3.*differs"),
        ("event,chance,days,site\nflood,0.1,,s0", 'nothing in "days"'),
        ("event,chance,days,site\nflood,0.1,-2,s0", "lasts -2 days"),
        ("event,chance,site\nflood,0.1,", "takes out nothing"),
        ("event,chance,source,target\nflood,0.1,a,", "only one end"),
        ("event,chance,x,y,radius\nflood,0.1,1,2,", "lacks its radius"),
        ("event,chance,x,y,radius\nflood,0.1,1,2,-3", "negative radius"),
    ],
)
def test_a_bad_table_of_events_is_refused(table, words):
    with refused(words):
        read_events(upload(table))
