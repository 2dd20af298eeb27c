"""Tables as people lay them out mean the same as their plain form, or are asked about."""

import pytest

from countermove.network.doubts import DoubtError
from countermove.network.roles import DIRECTION, DISTANCE, Need
from countermove.network.used import used
from tests.network.reading import links, node_values, read, short_id, workbook
from tests.refusals import refused

FACILITIES = (Need("demand"), DISTANCE)
MATRIX = "Ash,3,8,5\nElm,7,2,9\nOak,4,6,1\n"


@pytest.mark.parametrize(
    "table",
    [
        "town,storelat,storelon,annualdemand\nAsh,53.5,-1.25,7\nElm,52,-2,9",
        "town,y_lat,x_lon,TOTPOP\nAsh,53.5,-1.25,7\nElm,52,-2,9",
        "town,zone_lat,zone_lon,Year-end population\nAsh,53.5,-1.25,7\nElm,52,-2,9",
        "town,X,Y,Lat,Lon,demand\nAsh,-1.25,53.5,53.5,-1.25,7\nElm,-2,52,52,-2,9",
        "town,Lat,N/S,Lon,E/W,demand\nAsh,53.5,N,1.25,W,7\nElm,52,N,2,W,9",
        "town,Lat (N),Lon (W),demand\nAsh,53.5,1.25,7\nElm,52,2,9",
        "town,lat_deg,lat_min,lon_deg,lon_min,demand\nAsh,53,30,-1,15,7\nElm,52,0,-2,0,9",
        "town,lat,lon,demand\nAsh,53-30-00N,1-15-00W,7\nElm,52-00-00N,2-00-00W,9",
        "town,lat,lon,demand,from,to\nAsh,53.5,-1.25,7,08:00,17:00\nElm,52,-2,9,09:00,17:00",
        "town,lat,lon,demand\n,deg,deg,t\nAsh,53.5,-1.25,7\nSubtotal,,,7\nElm,52,-2,9",
    ],
    ids=short_id,
)
def test_places(table):
    network = read(table)
    assert node_values(network, "latitude") == {"Ash": 53.5, "Elm": 52}
    assert node_values(network, "longitude") == {"Ash": -1.25, "Elm": -2}
    assert used(network, FACILITIES).roles["distance"] == "great-circle km"
    assert node_values(network, "demand") == {"Ash": 7, "Elm": 9}


@pytest.mark.parametrize(
    "table",
    [
        "from,to,drive\nAsh,Elm,90 min\nElm,Oak,45 min",
        "from,to,time\nAsh,Elm,1:30\nElm,Oak,0:45",
        "Road,Place,Next place,km\nA1,Ash,Elm,90\nA2,Elm,Oak,45",
    ],
    ids=short_id,
)
def test_roads(table):
    assert links(read(table), "length") == {("Ash", "Elm"): 90, ("Elm", "Oak"): 45}


@pytest.mark.parametrize(
    "table",
    [
        f"Customer,Depot A,Depot B,Depot C\n{MATRIX}",
        f"km,A,B,C\n{MATRIX}\nSource: a survey",
        f",km,km,km\ndepot,A,B,C\ncustomer,,,\n{MATRIX}",
        f"Sum of km,Column Labels\nRow Labels,A,B,C\n{MATRIX}",
    ],
    ids=short_id,
)
def test_distances_from_customers_to_sites(table):
    network = read(table)
    assert used(network, FACILITIES).sentences[1].endswith("as given in the table")
    assert used(network, FACILITIES).sentences[2] == "3 customers, 3 sites"
    assert list(links(network, next(iter(network.link_values))).values()) == [3, 8, 5, 7, 2, 9, 4, 6, 1]


@pytest.mark.parametrize("filler", ["X", "9999"])
def test_a_crossed_out_diagonal_is_no_distance(filler):
    network = read(f"km,Ash,Elm,Oak\nAsh,{filler},2,3\nElm,4,{filler},5\nOak,6,7,{filler}")
    assert network.travel.direct and not network.travel.unlinked
    assert sorted(links(network, "length").values()) == [2, 3, 4, 5, 6, 7]


def test_a_long_table_with_a_gap_is_asked_about():
    rows = [f"{town},{site},{3 + at}" for at, town in enumerate(("Ash", "Elm", "Oak")) for site in "PQR"]
    table = "\n".join(["from,to,km", *rows[:-1]])
    with refused(kind=DoubtError, match="--distances"):
        used(read(table), FACILITIES)
    assert used(read(table, distances="direct"), FACILITIES).line.endswith("3 customers, 3 sites")


@pytest.mark.parametrize("header", ["retweeter,author", "Account,Is following", "citing,cited", "fan,idol"])
def test_influence_runs_from_the_followed(header):
    assert used(read(f"{header}\nbob,ann\ncem,ann"), (DIRECTION,)).line == "ann influences bob"


def test_counts_of_followers_are_no_links():
    assert read("from,to\n1,2", nodes="account,followers\n1,12\n2,40").ids == ("1", "2")


def test_a_second_table_is_matched_whatever_its_case():
    network = read("from,to,km\nAsh,Elm,3", nodes="town,demand\nASH,7\nELM,9")
    assert node_values(network, "demand") == {"Ash": 7, "Elm": 9}


def test_depots_are_found_by_their_sheet_or_their_type():
    towns, depots = [["Town", "x", "y", "demand"], ["Ash", 0, 0, 7]], [["Depot", "x", "y"], ["P", 1, 1]]
    book = read(workbook({"Sheet1": towns, "Sheet2": depots}), name="plan.xlsx")
    table = read("name,x,y,demand,Type\nAsh,0,0,7,Customer\nP,1,1,,Depot")
    for network in (book, table):
        assert used(network, FACILITIES).line.endswith("1 customer, 1 site")


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("town,lat,lon\nAsh,53.5,-1\nElm,0,0", "coordinates of Elm"),
        ("town,x,y,lat,lon\nAsh,400,300,53.5,-1\nElm,410,290,52,-2", 'not from "lat"'),
        ("km,A,B,C\nA,0,2,9999\nB,2,0,3\nC,9999,3,0", "9999 was taken as a real value"),
        ("giver,taker\na,b\nb,c\nc,d\nd,a", "occur nowhere else"),
    ],
    ids=short_id,
)
def test_what_looks_wrong_is_pointed_out(table, words):
    assert words in " ".join(map(str, used(read(table), FACILITIES).warnings))


def test_two_kinds_of_coordinates_are_refused_as_such():
    with refused("Some places have x and y"):
        used(read("id,x,y,lat,lon\nAsh,1,2,,\nElm,,,52,-2"), FACILITIES)


@pytest.mark.parametrize(
    "table",
    [
        "Paris\nLyon\nNice",
        "Municipality,Orders\nParis,3\nLyon,4\nNice,5",
        "City,Country,Pop 2020\nParis,France,3\nParis,US,4\nNice,France,5",
    ],
    ids=short_id,
)
def test_towns_without_coordinates_are_places(table):
    network = read(table)
    assert (network.link_count, network.node_count, network.labels[0]) == (0, 3, "Paris")


@pytest.mark.parametrize(
    ("header", "warning"),
    [
        ("Population ('000),area,height", "in thousands"),
        ("demand,km to North,km to South", 'not from "km to North" and "km to South"'),
        ("demand,Ash,Elm", 'not from "Ash" and "Elm"'),
    ],
)
def test_what_a_header_says_beyond_its_role_is_pointed_out(header, warning):
    network = read(f"town,lat,lon,{header}\nAsh,53.5,-1.25,7,0,5\nElm,52,-2,9,5,0\nOak,51,-1,4,8,6")
    (said,) = used(network, FACILITIES).warnings
    assert warning in str(said)
