"""Surveys, in which each respondent names others."""

import pytest

from countermove.network.roles import DIRECTION
from countermove.reading import revised
from tests.network.cases import NAMED, SURVEY, warnings
from tests.network.reading import links, read, short_id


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


def test_a_relation_may_stand_between_the_ends_and_a_comma_in_a_name_makes_no_survey():
    network = read('owner,share,owned\n"Ash, Inc.",100,Elm\n"Ash, Inc.",50,Oak\nElm,20,Yew\nOak,10,Fir')
    assert links(network) == {
        ("Ash, Inc.", "Elm"): 100,
        ("Ash, Inc.", "Oak"): 50,
        ("Elm", "Yew"): 20,
        ("Fir", "Oak"): 10,
    }


def test_the_header_of_a_survey_with_rows_of_many_lengths_is_no_node():
    network = read("pupil,one,two,three\nAnn,Bob,Cem,Dia\nBob,Ann,,\nCem,Ann,Dia,\nDia,,,")
    assert (network.ids, network.link_count) == (("Ann", "Bob", "Cem", "Dia"), 6)
