"""Whole readings: the kinds of table that public files showed, questions, and the user's last word."""

import json
import shlex

import numpy as np
import pandas as pd
import pytest

import countermove as cm
from countermove.api.code import reading_call
from countermove.cli.main import main
from countermove.cli.wording import flag_spelling
from countermove.errors import InputError
from countermove.network.cautions import confirming
from countermove.network.roles import DIRECTION, DISTANCE, Need
from countermove.network.siting import siting_of
from countermove.network.source import Reading
from countermove.network.used import used
from countermove.reading import assemble, read_network, revised
from countermove.reading.dropping import propose, with_call
from countermove.reading.files import offers_in
from countermove.reading.inference.choices import with_role
from countermove.reading.revising import mended
from tests.network.reading import links, node_values, read, report, short_id, upload, workbook
from tests.refusals import refused

FACILITIES = (Need("demand"), DISTANCE)
SHOPS = [
    ["Name", "Lat", "Lon", "Orders"],
    ["Ash", 53.8, -1.5, 4],
    ["Elm", 51.4, -2.6, 3],
    ["Oak", 52.6, 1.3, 1],
]
BUILDINGS = [["Name", "Lat", "Lon"], ["P", 53.5, -1.1], ["Q", 51.5, -1.7]]
PLOTS = [["Name", "Lat", "Lon"], ["R", 52.5, -1.0]]
BY_PRODUCT = [
    ["Shop", "Product", "Demand"],
    ["Ash", "tea", 5],
    ["Ash", "jam", 6],
    ["Elm", "tea", 7],
    ["Yew", "tea", 1],
]
DEPOTS = "Depot,Lat,Lon\nP,53.5,-1.1\nQ,51.5,-1.7"
SURVEY = """Pupil,Sex,Friend 1,Friend 2,Dislikes
Ann,girl,Bob,cem,Dia
Bob,boy,Ann,-,Dia
Cem,boy,Dia,Zoe,Bob
Dia,girl,Ann,,Cem"""
NAMED = {("Ann", "Bob"), ("Ann", "Cem"), ("Bob", "Ann"), ("Cem", "Dia"), ("Cem", "Zoe"), ("Dia", "Ann")}
UNNAMED_DEGREES = "V1,V2,Centre\n41.1146,-5.0421,Ash\n40.7275,-5.4523,Elm\n40.6915,-5.0031,Oak"


def sides(network):
    siting = siting_of(network)
    demands = dict(zip(siting.customer_ids(siting.customers), siting.demands[siting.customers], strict=True))
    return demands, network.ids_of(siting.sites)


def warnings(network, needs=FACILITIES):
    return {note.kind: str(note) for note in used(network, needs).warnings}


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


def test_the_far_larger_side_of_a_table_is_the_customers_unless_the_user_says_otherwise():
    table = "\n".join(["a,b,km", *(f"{site},{town},{town + 1}" for site in "PQ" for town in range(8))])
    assert sides(read(table))[1] == ("P", "Q")
    [remedy] = next(note for note in read(table).notes if note.kind == "sides-guessed").remedies
    assert list(sides(read(table, **vars(mended(Reading(), remedy))))[0]) == ["P", "Q"]


@pytest.mark.parametrize(
    "table",
    [
        SURVEY,
        "name,a,b\nAnn,Bob,Cem\nBob,Ann,\nCem,Dia,Zoe\nDia,Ann,",
        "node,adjacent\nAnn,Bob;Cem\nBob,Ann\nCem,Dia;Zoe\nDia,Ann;",
        'Timestamp,Your name,Whom do you ask?\n2024-01-02,Ann,"Bob, Cem"\n2024-01-02,Bob,Ann\n'
        '2024-01-03,Cem,"Dia, Zoe"\n2024-01-04,Dia,Ann',
    ],
    ids=short_id,
)
def test_a_survey_links_each_respondent_to_those_named(table):
    network = read(table)
    assert (links(network).keys(), network.directed) == (NAMED, True)
    assert links(revised(network, reverse=True)).keys() == {pair[::-1] for pair in NAMED}


def test_a_numbered_survey_has_its_own_codes_for_nobody_and_other_answers():
    network = read("id,mood,friend1,friend2,friend3\n1,2,2,3,0\n2,1,1,4,99\n3,3,4,,\n4,2,3,1,2")
    assert network.node_count == 4
    assert sorted(map("".join, links(network))) == ["12", "13", "21", "24", "34", "41", "42", "43"]


@pytest.mark.parametrize("columns", ["Friend 1,Friend 2", "friend*", "3-4", "3,4"])
def test_the_nominations_can_be_chosen(columns):
    rejections = revised(read(SURVEY), columns={"nomination": "Dislikes"})
    assert links(rejections).keys() == {("Ann", "Dia"), ("Bob", "Dia"), ("Cem", "Bob"), ("Dia", "Cem")}
    assert links(revised(rejections, columns={"nomination": columns})).keys() == NAMED
    assert not warnings(read(SURVEY, columns={"nomination": columns}), (DIRECTION,))


def test_a_list_of_pupils_is_no_network_and_says_so():
    pupils = "name,sex\n" + "\n".join(f"{name},{('boy', 'girl')[at % 2]}" for at, name in enumerate("ABCDEF"))
    assert "6 nodes with no links" in warnings(read(pupils, purpose="ties"), (DIRECTION,))["no-links"]


@pytest.mark.parametrize(
    ("table", "purpose", "answers"),
    [
        (UNNAMED_DEGREES, "places", 4),
        (
            "9100000,9200000,7700000\n9100001,9200001,7700001\n9100000,9200002,7700001\n9100001,9200003,7700002",
            "ties",
            3,
        ),
        ("1,37,52\n2,49,49\n3,52,64\n4,20,26\n5,49,30", "places", 2),
    ],
    ids=["degrees", "long ids", "whole coordinates"],
)
def test_close_readings_are_asked_about_and_each_answer_settles_it(table, purpose, answers):
    with pytest.raises(InputError, match="could be read in several ways") as asked:
        read(table, purpose=purpose)
    readings = [mended(Reading(purpose=purpose), each) for each in asked.value.note.remedies]
    assert len({read(table, **vars(each)).stamp for each in readings}) == answers


def test_the_flags_in_a_question_can_be_typed_as_they_stand(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "my towns.csv").write_text(UNNAMED_DEGREES)
    (tmp_path / "depots.csv").write_text("Depot,Lat,Lon\nP,41,-5")
    with pytest.raises(InputError) as asked:
        cm.fortify("my towns.csv", sites="depots.csv", protect=0, attack=0)
    flags = shlex.split(flag_spelling(asked.value.note.remedies[0]))
    command = [
        "fortify",
        "my towns.csv",
        "--sites",
        "depots.csv",
        "--protect",
        "0",
        "--attack",
        "0",
        "--json",
    ]
    assert main([*command, *flags]) == 0
    assert json.loads(capsys.readouterr().out)["used"]["latitude"] == "V1"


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


BOOK = workbook({"Shops": SHOPS, "Our buildings": BUILDINGS, "Plots": PLOTS, "By product": BY_PRODUCT})


@pytest.mark.parametrize(
    ("tables", "demands", "sites"),
    [
        ({}, {"Ash": 4, "Elm": 3, "Oak": 1}, "PQ"),
        ({"our buildings": "sites", "Plots": "sites"}, {"Ash": 4, "Elm": 3, "Oak": 1}, "PQR"),
        ({"Our buildings": "none"}, {"Ash": 4, "Elm": 3, "Oak": 1}, "R"),
        ({"By product": "values"}, {"Ash": 11, "Elm": 7, "Oak": 1}, "PQ"),
        ({"Shops": "customers", "Plots": "customers"}, {"Ash": 4, "Elm": 3, "Oak": 1, "R": 1}, "PQ"),
        ({"Shops": "sites", "Our buildings": "customers"}, {"P": 1, "Q": 1}, ("Ash", "Elm", "Oak")),
    ],
)
def test_any_sheet_can_hold_anything(tables, demands, sites):
    assert sides(read(BOOK, name="plan.xlsx", tables=tables)) == (demands, tuple(sites))


def test_further_values_say_what_was_added_up_and_left_out():
    said = warnings(read(BOOK, tables={"By product": "values"}))
    assert "3 rows became 2. Their demand was added up" in said["repeated-ids"]
    assert "Left out 1 row" in said["left-out"] and "Yew" in said["left-out"]
    assert node_values(read(BOOK, tables={"By product": "values"}, merge="last"), "demand")["Ash"] == 6


def test_two_lists_of_sites_may_number_their_rows_alike():
    sites = [pd.DataFrame({"id": [1, 2], "x": [at, at], "y": [5, 6]}) for at in (7, 8)]
    network = cm.read(pd.DataFrame({"id": [1, 2], "x": [0, 1], "y": [0, 0]}), sites=sites)
    assert network.points()[siting_of(network).sites].tolist() == [[7, 5], [7, 6], [8, 5], [8, 6]]


def test_a_table_can_be_told_to_be_something_else_also_after_it_was_read():
    table = "Ship to,Lat,Lon,North,South,Ship from\nAsh,53,-1,4,5,Elm\nElm,51,-2,3,6,Oak"
    assert read(table, tables={"": "customers"}).link_count == 0
    linked = revised(read(table, tables={"": "customers"}), tables={"file.csv": "links"})
    assert links(linked).keys() == {("Ash", "Elm"), ("Elm", "Oak")}
    assert node_values(revised(linked, columns={"latitude": "Lat"}), "latitude") == {"Ash": 53, "Elm": 51}
    trips = read("town,Lat,Lon,North,South\nAsh,53,-1,4,5\nElm,51,-2,3,6", tables={"": "distances"})
    assert siting_of(trips).distances(siting_of(trips).sites)[:, :2].tolist() == [[4, 3], [5, 6]]


@pytest.mark.parametrize("columns", [{"id": "who", "x": "p", "y": "q"}, {"id": 1, "x": 2, "y": 3}])
def test_named_columns_keep_a_table_from_being_a_matrix(columns):
    customers = pd.DataFrame(
        {"who": list("ABC"), "p": [0, 1, 9], "q": [2, 3, 1], "a": [5, 1, 1], "b": [1, 2, 1]}
    )
    network = cm.read(customers, sites=pd.DataFrame({"id": ["W"], "x": [0], "y": [0]}), column=columns)
    assert network.points().tolist() == [[0, 2], [1, 3], [9, 1], [0, 0]]


@pytest.mark.parametrize(
    ("tables", "words"),
    [({"Depots": "sites"}, 'no one table.*"Our buildings"'), ({"Shops": "shops"}, "Choose among customers")],
)
def test_a_wrong_choice_of_table_lists_the_right_ones(tables, words):
    with refused(match=words):
        read(BOOK, tables=tables)


def test_a_refusal_says_how_the_file_was_read_and_a_penalty_does_not_hide_it():
    pairs = pd.DataFrame({"from": list("abc"), "to": list("def"), "km": [1, 2, 3]})
    with pytest.raises(cm.InputError, match=r"penalty.*read as 3 links between 6 nodes"):
        cm.fortify(pairs, facilities=["a"], protect=0, attack=0)
    answer = cm.fortify(pairs, facilities=["a"], protect=0, attack=0, penalty=9)
    assert any("3 links between 6 nodes, in 3 pieces" in note for note in answer.notes)


def test_a_warning_that_was_confirmed_is_gone_until_it_says_something_else():
    network = read("from,to,km\na,b,1\na,b,2\nb,c,3")
    confirmed = revised(network, confirmed=confirming((), used(network, FACILITIES).warnings))
    assert "merged" in warnings(network) and not warnings(confirmed)
    assert used(confirmed, FACILITIES).line.endswith("Merged: 1 repeated link")
    assert warnings(read("from,to,km\na,b,1\na,b,2\na,b,3", confirmed=confirmed.source.reading.confirmed))
    assert not warnings(read("town,x,y,pallets\nAsh,0,0,5", columns={"demand": "none"}))


def test_a_role_that_is_not_used_says_why():
    network = read("from,to\na,b", "id,Fee,Rate\na,5,1\nb,6,2")
    answer = cm.competitive(network, leader_budget=4, follower_budget=4)
    assert any('"Fee" is not used' in note and '"leader_cost": "Fee"' in note for note in answer.notes)
    answer = cm.influence(network, column={"cost": "Rate"}, model="ic", budget=2, cost="equal")
    assert '"Rate" is not used as the cost: the settings make it 1.' in answer.notes


@pytest.mark.parametrize(
    ("files", "reading", "roles"),
    [
        ({"a.csv": "name,x,y\nP,1,1", "b.csv": "name,x,y\nAsh,0,0\nElm,3,4"}, {}, []),
        ({"plan.xlsx": BOOK}, {"tables": {"Plots": "sites", "Our buildings": "sites"}}, [(2, "id", None)]),
        ({"s.csv": SURVEY}, {"purpose": "ties"}, []),
        ({"t.csv": "one,other,third,n\na,b,c,1\nb,c,a,2"}, {}, [(0, "target", 2), (0, "weight", None)]),
        ({"t.csv": "Problem,Optimum\np1,5\np2,4"}, {"purpose": "places"}, [(0, "demand", 1)]),
        ({"t.csv": "a,b\nc,d"}, {"has_header": True}, []),
    ],
)
def test_the_call_for_python_gives_what_the_preview_showed(files, reading, roles, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    uploads, reading = [upload(content, name) for name, content in files.items()], Reading(**reading)
    for file in uploads:
        (tmp_path / file.name).write_bytes(file.content)
    offers = [offer for file in uploads for offer in offers_in(file, reading)]
    contents = propose(offers, reading).contents
    for choice in roles:
        contents = with_role(contents, *choice)
    network = assemble(contents, reading)
    file, keywords = reading_call(with_call(network, offers, reading.tables))
    again = cm.read(file, **keywords)
    assert again.stamp == network.stamp
    np.testing.assert_array_equal(again.kinds, network.kinds)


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


def test_a_relation_may_stand_between_the_ends_and_a_comma_in_a_name_makes_no_survey():
    network = read('owner,share,owned\n"Ash, Inc.",100,Elm\n"Ash, Inc.",50,Oak\nElm,20,Yew\nOak,10,Fir')
    assert links(network) == {
        ("Ash, Inc.", "Elm"): 100,
        ("Ash, Inc.", "Oak"): 50,
        ("Elm", "Yew"): 20,
        ("Fir", "Oak"): 10,
    }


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


def test_the_header_of_a_survey_with_rows_of_many_lengths_is_no_node():
    network = read("pupil,one,two,three\nAnn,Bob,Cem,Dia\nBob,Ann,,\nCem,Ann,Dia,\nDia,,,")
    assert (network.ids, network.link_count) == (("Ann", "Bob", "Cem", "Dia"), 6)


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
