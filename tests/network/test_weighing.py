"""Whole readings of the kinds of table that public files showed."""

import pandas as pd
import pytest

import countermove as cm
from countermove.network.siting import siting_of
from countermove.network.used import used
from countermove.reading import read_network
from tests.network.cases import BUILDINGS, DEPOTS, FACILITIES, SHOPS, sides, warnings
from tests.network.reading import links, node_values, read, report, short_id, upload, workbook
from tests.refusals import refused


@pytest.mark.parametrize(
    "table",
    [
        "Ship to,Lat,Lon,Demand,Ship from\nAsh,53,-1,4,P\nElm,51,-2,3,Q\nOak,52,1,1,P",
        "customer,nearest_depot,lat,lon,km to depot,orders\nAsh,P,53,-1,9,4\nElm,Q,51,-2,8,3\nOak,P,52,1,7,1",
        "index,name,lat,lon,demand\n0,Ash,53,-1,4\n1,Elm,51,-2,3\n0,Oak,52,1,1",
        "id,lat,lon,demand\n,,,7\nAsh,53,-1,4\nElm,51,-2,3\nOak,52,1,1",
        "id,lat,lon,week,demand\nAsh,53,-1,1,1\nElm,51,-2,1,3\nOak,52,1,1,1\nAsh,53,-1,2,3",
        "名称,纬度,经度,需求量\nAsh,53,-1,4\nElm,51,-2,3\nOak,52,1,1",
        "Название;Широта;Долгота;Спрос\nAsh;53;-1;4\nElm;51;-2;3\nOak;52;1;1",
    ],
    ids=short_id,
)
def test_customers_are_places(table):
    network = read_network(upload(table), sites=upload(DEPOTS, "depots.csv"))
    assert sides(network) == ({"Ash": 4, "Elm": 3, "Oak": 1}, ("P", "Q"))
    assert used(network, FACILITIES).roles["distance"] == "great-circle km"


def test_a_town_that_sites_share_is_not_their_id_and_a_refusal_names_the_row():
    stores = "store_id,city,lat,lon\nK1,Ash,53,-1\nK2,Ash,53.1,-1\nK3,Elm,{},-2"
    network = read_network(upload(DEPOTS), sites=upload(stores.format(51), "stores.csv"))
    assert network.labels_of(sides(network)[1]) == ("Ash (K1)", "Ash (K2)", "Elm")
    with refused(match=r'line 4 \("K3"\): "north"'):
        used(read(stores.format("north")), FACILITIES)
    with refused(match=r'"Ash \(K2\)" lacks.*--skip-bad-rows'):
        used(read(stores.format(51).replace("53.1", "")), FACILITIES)


def test_bad_rows_can_be_left_out_and_are_counted():
    network = read("id,x,y\na,1,2\nb,,\n,3,4\nc,5,6,7\nd,0,0", skip_bad_rows=True)
    assert network.ids == ("a", "d")
    assert sum(note.facts["count"] for note in used(network, FACILITIES).warnings) == 3
    assert links(read("from,to\na,b\nc,\nd,e", skip_bad_rows=True)).keys() == {("a", "b"), ("d", "e")}


def test_what_was_dropped_or_merged_is_counted_beside_the_answer():
    line = used(read("Roads\nfrom,to,km\na,b,1\na,b,1\nb,b,2\nb,c,3"), FACILITIES).line
    assert line.endswith("Left out: 1 line and 1 loop. Merged: 1 repeated link")


def test_degrees_beside_metres_are_refused_and_beside_degrees_are_degrees():
    in_degrees = upload("id,X,Y\nP,-1.15,53.52\nQ,-1.78,51.56", "sites.csv")
    with refused(match="look like degrees.*like metres"):
        used(read_network(upload("id,X,Y\nAsh,430771,4470268"), sites=in_degrees), FACILITIES)
    network = read_network(upload("id,lat,lon\nAsh,53,-1\nElm,52,-2"), sites=in_degrees)
    assert node_values(network, "latitude") == {"Ash": 53, "Elm": 52, "P": 53.52, "Q": 51.56}


def test_a_number_beyond_90_in_a_cell_of_two_is_the_longitude():
    assert node_values(read('name,location\nAsh,"116.6,39.8"\nElm,"116.5,40.1"'), "latitude")["Ash"] == 39.8


@pytest.mark.parametrize(
    ("file", "nodes"),
    [
        ("from,to\n101.0,102.0", "id,demand\n101,2\n102,3"),
        ("from,to\nann,bob", "Handle,demand\n@Ann,2\n@bob,3"),
    ],
)
def test_ids_are_matched_however_they_are_written(file, nodes):
    assert read(file, nodes).node_column("demand").tolist() == [2, 3]


@pytest.mark.parametrize(
    "table",
    [
        "2020-12-12;2;3\n2020-12-12;3;4\n2020-11-25;2;4",
        "one,other,n\n2,3,2001\n3,4,2003\n2,4,2004\n2,3,2005\n3,4,2006",
        'from,to,text\n2,3,"a\n#b"\n3,4,c\n2,4,d',
        f"from,to,text\n2,3,{'so ' * 20}\n3,4,{'so ' * 20},on\n2,4,{'so ' * 20}",
    ],
    ids=short_id,
)
def test_dates_years_and_texts_are_no_ends_and_no_weights(table):
    assert links(read(table)) == {("2", "3"): 1, ("3", "4"): 1, ("2", "4"): 1}


def test_a_square_matrix_may_name_two_places_alike():
    rows = [f"{name},{','.join(str(abs(at - to)) for to in range(4))}" for at, name in enumerate("ABCB")]
    network = read("\n".join([",A,B,C,B", *rows]))
    assert (network.ids, network.link_count, network.travel.direct) == (("A", "B", "C", "B [4]"), 6, True)


def test_a_workbook_finds_its_sheets_among_others():
    trips = [[site, town, 1 + at] for site in "PQ" for at, town in enumerate(("Ash", "Elm", "Oak"))]
    book = workbook(
        {
            "Setups": [[None, "tea", "jam"], ["tea", 0, 3], ["jam", 2, 0]],
            "Plants": [["ID", "Zip"], ["P", 10001], ["Q", 20002]],
            "Customers": [["ID", "Demand"], ["Ash", 4], ["Elm", 3], ["Oak", 1]],
            "Distances": [["Plant ID", "Customer ID", "Distance"], *trips],
        }
    )
    network = read(book, name="case.xlsx")
    assert sides(network) == ({"Ash": 4, "Elm": 3, "Oak": 1}, ("P", "Q"))
    assert '"Setups"' in warnings(network)["not-read"]


def test_tables_side_by_side_are_taken_apart():
    rows = [[*shop, None, *(BUILDINGS[at] if at < 3 else [])] for at, shop in enumerate(SHOPS)]
    assert sides(read(workbook({"Plan": rows}))) == ({"Ash": 4, "Elm": 3, "Oak": 1}, ("P", "Q"))


def test_two_lists_of_sites_may_number_their_rows_alike():
    sites = [pd.DataFrame({"id": [1, 2], "x": [at, at], "y": [5, 6]}) for at in (7, 8)]
    network = cm.read(pd.DataFrame({"id": [1, 2], "x": [0, 1], "y": [0, 0]}), sites=sites)
    assert network.points()[siting_of(network).sites].tolist() == [[7, 5], [7, 6], [8, 5], [8, 6]]


def test_a_refusal_says_how_the_file_was_read_and_a_penalty_does_not_hide_it():
    pairs = pd.DataFrame({"from": list("abc"), "to": list("def"), "km": [1, 2, 3]})
    with pytest.raises(cm.InputError, match=r"penalty.*read as 3 links between 6 nodes"):
        cm.fortify(pairs, facilities=["a"], protect=0, attack=0)
    answer = cm.fortify(pairs, facilities=["a"], protect=0, attack=0, penalty=9)
    assert any("3 links between 6 nodes, in 3 pieces" in note for note in answer.notes)


def test_a_role_that_is_not_used_says_why():
    network = read("from,to\na,b", "id,Fee,Rate\na,5,1\nb,6,2")
    answer = cm.competitive(network, leader_budget=4, follower_budget=4)
    assert any('"Fee" is not used' in note and '"leader_cost": "Fee"' in note for note in answer.notes)
    answer = cm.influence(network, column={"cost": "Rate"}, model="ic", budget=2, cost="equal")
    assert '"Rate" is not used as the cost: the settings make it 1.' in answer.notes


def test_a_point_groups_thousands_among_hundreds_between_semicolons():
    network = read("Ort;x;y;Bedarf\nA;0;0;800\nB;3;4;1.200")
    assert node_values(network, "demand")["B"] == 1200 and "was read as 1200" in report(network)


def test_customers_and_sites_may_both_be_numbered_with_gaps():
    rows = [f"{site},{town},{10 * site + town}" for site in (1, 4) for town in (1, 2, 3, 5, 6, 7, 8, 9)]
    demands, sites = sides(read("\n".join(["base,call,distance", *rows])))
    assert (sorted(demands), sites) == (list("12356789"), ("1", "4"))


def test_a_header_may_lack_its_last_name_but_slipped_numbers_are_refused():
    assert "beyond the last header" in report(read("from,to,date\na,b,2020-01-02,Hello\nb,c,2020-01-03,Bye"))
    with refused(match="4 cells where the header has 3.*--first-row header"):
        read("from,to,km\na,b,1,5\nb,c,2,5")
    assert links(read("from,to,km\na,b,1,5\nb,c,2,5", has_header=True), "length")["a", "b"] == 1


@pytest.mark.parametrize(
    ("header", "tables"),
    [("d1,d2,d3,d4,d5\n", {}), ("P,Q,R,S,T\n", {"": "distances"}), ("", {"": "distances"})],
)
def test_a_matrix_need_not_name_its_rows(header, tables):
    siting = siting_of(read(f"{header}1.5,2,3,4,5\n6.5,7,8,9,10", tables=tables))
    assert siting.distances(siting.sites)[:, siting.customers].T.tolist() == [
        [1.5, 2, 3, 4, 5],
        [6.5, 7, 8, 9, 10],
    ]


def test_metres_under_the_names_of_degrees_are_a_plane():
    network = read("id,latitude,longitude\na,4480722.5,436787.9\nb,4480724.3,436754.2")
    assert network.points()[0].tolist() == [436787.9, 4480722.5]
    assert "far beyond 90" in warnings(network)["not-degrees"]


def test_a_matrix_may_hold_durations():
    network = read("town,A,B,C\nA,0,0:30,1:15\nB,0:30,0,0:45\nC,1:15,0:45,0")
    assert (links(network, "length"), network.travel.unit) == (
        {("A", "B"): 30, ("A", "C"): 75, ("B", "C"): 45},
        "min",
    )


def test_a_second_matrix_in_a_workbook_is_no_table_of_nodes():
    matrix = [["Towns", *"ABC"], ["A", 0, 1, 2], ["B", 1, 0, 3], ["C", 2, 3, 0]]
    network = read(workbook({"km": matrix, "minutes": matrix}))
    assert network.ids == tuple("ABC") and '"minutes"' in warnings(network)["not-read"]


@pytest.mark.parametrize(
    "nodes", ["Nickname,Born\na,1959.10.10\nb,1960.01.02", "Nick,Club\na,red\nb,red\nc,blue"]
)
def test_the_header_of_a_table_of_people_is_no_person(nodes):
    assert set(read("from,to\na,b\nb,c", nodes).ids) == set("abc")


def test_any_column_may_say_which_rows_are_depots():
    network = read("Kategorie,id,x,y\nLager,0,5,5\nKunde,1,0,0\nKunde,2,3,4")
    assert sides(network) == ({"1": 1, "2": 1}, ("0",))


def test_the_table_of_values_counts_over_the_main_one_whichever_is_plainer():
    network = read("id,demand\na,1\nb,2", "id,x,y,demand\na,0,0,5\nb,1,1,6")
    assert (network.name, node_values(network, "demand")) == ("file.csv", {"a": 5, "b": 6})


def test_a_side_that_only_a_word_makes_the_sites_is_pointed_out():
    rows = [f"{bank},{hospital},{at + 1}" for at, bank in enumerate("PQR") for hospital in "AB"]
    assert "3 customers" in warnings(read("\n".join(["bank,hospital,minutes", *rows])))["sides-guessed"]


def test_a_place_that_is_not_on_the_globe_can_be_left_out():
    table = "id,lat,lon\na,-22445,-68\nb,-33,-70\nc,-36,-73"
    with refused(match="outside -90 to 90.*--skip-bad-rows"):
        used(read(table), FACILITIES)
    assert read(table, skip_bad_rows=True).ids == ("b", "c")


def test_values_go_to_the_customer_or_the_site_that_shares_their_number():
    book = workbook(
        {
            "Customers": [["ID", "x", "y"], [1, 0, 0], [2, 1, 1], [3, 2, 2]],
            "Plants": [["ID", "x", "y"], [1, 5, 5], [2, 6, 6]],
            "Sales": [
                ["Customer ID", "Year", "Demand"],
                [1, 2023, 4],
                [1, 2024, 5],
                [2, 2024, 6],
                [3, 2024, 7],
            ],
            "Lines": [
                ["Plant ID", "Line", "Capacity", "Cost"],
                [1, "a", 10, 1],
                [1, "b", 20, 1],
                [2, "a", 5, 1],
            ],
        }
    )
    assert sides(read(book)) == ({"1": 9, "2": 6, "3": 7}, ("1", "2"))
    assert "capacity" not in read(book).node_values
    siting = siting_of(read(book, tables={"Lines": "values"}))
    assert siting.site_column("capacity", siting.sites).tolist() == [30, 5]
