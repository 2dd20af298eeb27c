"""The questions that close readings raise, and the user's last word."""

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
from countermove.network.siting import siting_of
from countermove.network.source import Reading
from countermove.network.used import used
from countermove.reading import assemble, revised
from countermove.reading.dropping import propose, with_call
from countermove.reading.files import offers_in
from countermove.reading.inference.choices import with_role
from countermove.reading.revising import mended
from tests.network.cases import (
    BOOK,
    FACILITIES,
    SURVEY,
    UNNAMED_DEGREES,
    sides,
    warnings,
)
from tests.network.reading import links, node_values, read, upload
from tests.refusals import refused


def test_the_far_larger_side_of_a_table_is_the_customers_unless_the_user_says_otherwise():
    table = "\n".join(["a,b,km", *(f"{site},{town},{town + 1}" for site in "PQ" for town in range(8))])
    assert sides(read(table))[1] == ("P", "Q")
    [remedy] = next(note for note in read(table).notes if note.kind == "sides-guessed").remedies
    assert list(sides(read(table, **vars(mended(Reading(), remedy))))[0]) == ["P", "Q"]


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


def test_a_warning_that_was_confirmed_is_gone_until_it_says_something_else():
    network = read("from,to,km\na,b,1\na,b,2\nb,c,3")
    confirmed = revised(network, confirmed=confirming((), used(network, FACILITIES).warnings))
    assert "merged" in warnings(network) and not warnings(confirmed)
    assert used(confirmed, FACILITIES).line.endswith("Merged: 1 repeated link")
    assert warnings(read("from,to,km\na,b,1\na,b,2\na,b,3", confirmed=confirmed.source.reading.confirmed))
    assert not warnings(read("town,x,y,pallets\nAsh,0,0,5", columns={"demand": "none"}))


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
