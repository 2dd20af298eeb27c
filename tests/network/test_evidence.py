"""Each piece of evidence alone: a table for which it holds, and one much like it for which it does not."""

from dataclasses import replace

import pytest

from countermove.network.source import Reading
from countermove.reading.files import offers_in
from countermove.reading.inference.agreement import ON_BESIDE, ON_WHOLE, Beside, Overlaps, Whole
from countermove.reading.inference.evidence.links import ON_LINKS
from countermove.reading.inference.evidence.matrices import ON_MATRIX
from countermove.reading.inference.evidence.nodes import ON_NODES
from countermove.reading.inference.evidence.surveys import ON_SURVEY
from countermove.reading.inference.framing import ON_HEADER, frames_of, top_of
from countermove.reading.inference.keys import ON_KEY, Key
from countermove.reading.inference.named_roles import with_named_roles
from countermove.reading.inference.offers import parts_of
from tests.network.reading import upload

NAMES = ["Ann", "Bob", "Cem", "Dia", "Eve", "Fay"]
RING = " ".join(f"{first},{second}" for first, second in zip(NAMES, [*NAMES[1:], "Ann"], strict=True))
PAIRS = " ".join(f"{name},{name}son" for name in NAMES)
NUMBERS = " ".join(f"{first},{(first + step) % 6}" for first in range(6) for step in (1, 2))
TOWNS, DEPOTS = "name,x,y Ash,1,2 Elm,3,4 Oak,5,6", "name,x,y P,7,7 Q,8,8"
ROADS, MATRIX = "from,to,km Ash,Elm,1 Elm,Oak,2", "town,P,Q Ash,1,2 Elm,3,4 Oak,5,6"
SURVEY = "name,a,b Ann,Bob,Cem Bob,Cem,Ann Cem,Ann,Bob"

# In these tables a space ends a row, and _ is a space.
HEADERS = {
    "names_are_plain": ("from,to a,b", "one,other a,b"),
    "corner_is_blank_above_row_numbers": (",a,b 0,c,d 1,d,e", ",a,b 7,c,d 3,d,e"),
    "words_stand_above_numbers": ("boss,clerk 1,2", "boss,clerk Ann,Bob"),
    "a_name_is_numbered_below": ("Member,Pal Member_1,Member_2", "Member_0,Pal Member_1,Member_2"),
    "first_row_is_like_the_rest": ("Ann,Bob Bob,Cem", "Ann,Bob Cem,Dia"),
    "names_are_known": ("pupil,friend1,friend2 Ann,Bob,Cem", "pupil,cat,dog Ann,Bob,Cem"),
    "only_first_row_stands_alone": (f"giver,taker {RING} {RING}", f"giver,taker {RING} {PAIRS.upper()}"),
    "first_row_could_be_data": ("one,other a,b", "from,to a,b"),
}
# Of the second column, or of the first if the third entry says so.
KEYS = {
    "is_named_as_id": ("a,id 1,2", "a,b 1,2"),
    "is_named_as_name": ("a,city 1,Ash", "a,b 1,Ash"),
    "is_first": (",a,c 0,Ash,1 1,Elm,1", "b,a,c 0,Ash,1 1,Elm,1"),
    "is_only_an_index": (",a,c 0,Ash,1 1,Elm,1", "b,a,c 0,Ash,1 1,Elm,1", 0),
    "is_named_as_code": ("a,shop_code 1,2", "a,shop_size 1,2"),
    "speaks_of_names": ("a,full_name 1,Ann", "a,remark 1,Ann"),
    "has_repeats_or_blanks": ("a,id 1,2 3,2", "a,id 1,2 3,4"),
    "is_blank_for_many_places": ("a,id,x,y 1,,0,0 2,,1,1 3,,2,2 4,7,3,3", "a,id,x,y 1,,0,0 2,5,1,1 3,6,2,2"),
    "repeats_over_other_places": ("a,id,x,y 1,2,0,0 3,2,5,5", "a,id,x,y 1,2,0,0 3,2,0,0"),
}
# Of the first two columns as the ends, unless the third entry says otherwise.
LINKS = {
    "ends_are_named": ("ego,alter a,b", "one,other a,b"),
    "ends_are_named_plainly": ("from,to a,b", "ego,alter a,b"),
    "ends_stand_first": ("one,other,n a,b,1 c,d,2", "row,one,other 1,a,b 2,b,c"),
    "ends_flank_a_relation": ("one,how,other a,1,b a,2,c", "one,how,other a,d,b a,e,c", {0, 2}),
    "ends_share_names": (f"one,other {RING}", f"one,other {PAIRS}"),
    "ends_share_numbers": (f"one,other {NUMBERS}", "one,other 1,2 2,3"),
    "ends_are_long_ids": ("one,other 1000001,1000002", "one,other 1,2"),
    "customers_only_name_their_sites": ("customer,depot a,P b,P", "customer,depot,km a,P,1 b,P,2"),
    "every_pair_is_listed_once": ("one,other,km a,P,1 a,Q,2 b,P,3 b,Q,4", "one,other,km a,P,1 a,Q,2 b,P,3"),
    "links_have_values": ("one,other,km a,b,1", "one,other,n a,b,1"),
    "length_is_only_a_cost": ("one,other,cost a,b,1", "one,other,km a,b,1"),
    "names_stand_beside_numbers": ("one,other a,1 b,2", "one,other a,c b,d"),
    "an_end_has_fractions": ("one,other 1.5,2.5 3.5,4.5", "one,other 1.5,2.5 2.5,1.5"),
    "an_end_has_dates": ("one,other 2024-01-02,a", "one,other 2024,a"),
    "an_end_is_prose": ("one,other a,this_is_far_too_long_to_be_a_name", "one,other a,Ann_Lee"),
    "an_end_is_often_blank": ("one,other,n a,b,1 c,,1 d,,1 e,,1 f,g,1", f"one,other {RING}"),
    "links_are_separate_pairs": (f"one,other {PAIRS}", f"one,other {RING}"),
    "targets_are_a_few_words": ("one,other a,boy b,girl c,boy d,girl e,boy f,girl", f"one,other {PAIRS}"),
    "each_row_is_one_place": ("to,from,x,y a,P,1,2 b,P,3,4", "to,from,x,y a,b,1,2 b,c,3,4"),
}
NODES = {
    "coordinates_are_named": (TOWNS, MATRIX),
    "coordinates_are_of_two_ends": ("from_lat,from_lon,to_lat,to_lon 1,2,3,4", "lat,lon 1,2"),
    "fractions_stand_in_place_of_ids": ("0.5,1.5 2,4", "1,2 2,4"),
    "values_are_named": ("one,demand a,1", "one,weight a,1"),
    "rows_have_their_own_names": ("name,n a,1 b,1", "name,n a,1 a,2"),
    "names_come_with_ids_or_regions": ("city,state,n a,b,1", "city,colour,n a,b,1"),
    "two_columns_tell_the_rows_apart": ("handle,full_name,n a,A,1 b,B,1", "handle,full_name,n a,A,1 b,A,1"),
    "first_column_lists_names": (MATRIX, "town,P,Q A1,1,2 A2,3,4 A3,5,6"),
    "names_stand_beside_amounts": ("Ash,5 Elm,4", "Ash,5 Ash,4"),
    "numbered_rows_hold_other_numbers": ("1,9,9 2,8,7 3,7,9 4,9,6 5,8,8", "1,2,9 2,3,7 3,4,9 4,5,6 5,1,8"),
    "names_return_in_the_next_column": (f"name,other {RING}", f"name,other {PAIRS}"),
    "values_are_those_of_links": ("name,other,km a,b,1", "name,other,n a,b,1"),
    "places_repeat": ("name,x,y a,1,2 b,1,2", "name,x,y a,1,2 b,3,4"),
    "coordinates_are_only_guessed": ("name,p,q a,1.234,5.678", "name,x,y a,1.234,5.678"),
}
SURVEYS = {
    "columns_are_named_as_nominations": (SURVEY.replace("a,b", "friend1,friend2"), SURVEY),
    "those_named_are_respondents": (SURVEY, "name,friend1,friend2 Ann,Dia,Eve Bob,Eve,Fay Cem,Fay,Dia"),
    "cells_list_several_names": ('name,a Ann,"Bob,Cem" Bob,Cem Cem,Ann', SURVEY),
    "rows_differ_in_length": (f"{SURVEY} Dia,Ann,", SURVEY),
    "first_column_could_number_links": ("id,friend1,friend2 1,2,3 2,3,1 3,1,2", SURVEY),
    "two_columns_are_links_already": (SURVEY.replace("name,a,b", "from,to,via"), SURVEY),
}
MATRICES = {
    "has_the_shape_of_a_matrix": (MATRIX.replace("town", "km"), MATRIX),
    "has_names_beside_numbers": (MATRIX, MATRIX.replace("town", "km")),
    "columns_are_sites": (MATRIX.replace("P,Q", "Depot_P,Depot_Q"), MATRIX),
    "columns_differ_in_scale": ("town,P,Q Ash,1,200 Elm,3,400 Oak,5,600", MATRIX),
}
# Tables in order, each as "role: cells". A * marks a sheet that need not be read; a title may follow it.
BESIDE = {
    "ids_match": ([f"links: {ROADS}", f"nodes: {TOWNS}"], [f"links: {ROADS}", f"nodes: {DEPOTS}"]),
    "ids_cover_the_nodes": ([f"links: {ROADS}", f"nodes: {TOWNS}"], [f"links: {ROADS}", "nodes: id,n Ash,1"]),
    "ids_match_no_table": ([f"links: {ROADS}", f"nodes: {DEPOTS}"], [f"links: {ROADS}", f"nodes: {TOWNS}"]),
    "only_the_first_row_matches_nothing": (
        [f"links: {ROADS}", "nodes: Who,What Ash,a Elm,a Oak,b"],
        [f"links: {ROADS}", "nodes: Who,What Ash,a Elm,a Yew,b"],
    ),
    "further_sheet_has_no_header": (
        [f"links: {ROADS}", "nodes*: Ash,a,1,a,1 Elm,a,2,a,2"],
        [f"links: {ROADS}", "nodes*: Ash,a Elm,a"],
    ),
    "lists_other_places": ([f"nodes: {TOWNS}", f"sites: {DEPOTS}"], [f"nodes: {TOWNS}", f"sites: {TOWNS}"]),
    "is_named_as_sites": (
        [f"nodes: {TOWNS}", "sites: depot,x,y P,7,7"],
        [f"nodes: {TOWNS}", f"sites: {DEPOTS}"],
    ),
    "has_columns_of_sites": (
        [f"nodes: {TOWNS}", "sites: id,capacity P,7"],
        [f"nodes: {TOWNS}", "sites: id,n P,7"],
    ),
    "sites_are_named_as_customers": (
        [f"nodes: {TOWNS}", "sites: client,x,y P,7,7"],
        [f"nodes: {TOWNS}", f"sites: {DEPOTS}"],
    ),
    "sites_have_demand": (
        [f"nodes: {TOWNS}", "sites: id,demand P,7"],
        [f"nodes: {TOWNS}", "sites: id,n P,7"],
    ),
    "sites_outnumber_customers": (
        [f"nodes: {DEPOTS}", f"sites: {TOWNS}"],
        [f"nodes: {TOWNS}", f"sites: {DEPOTS}"],
    ),
    "nothing_speaks_of_sites": (
        [f"nodes: {TOWNS}", "sites: id,n Ash,7"],
        [f"nodes: {TOWNS}", f"sites: {DEPOTS}"],
    ),
    "is_a_second_of_its_kind": (
        [f"nodes: {TOWNS}", f"nodes: {DEPOTS}"],
        [f"nodes: {TOWNS}", f"sites: {DEPOTS}"],
    ),
    "gives_what_is_missing": (
        [f"nodes: {TOWNS}", "values*: id,demand Ash,1"],
        [f"nodes: {TOWNS}", "values*: id,n Ash,1"],
    ),
    "gives_values_to_sites": (
        [f"nodes: {TOWNS}", f"sites: {DEPOTS}", "values: id,capacity P,1"],
        [f"nodes: {TOWNS}", f"sites: {DEPOTS}", "values: id,capacity Ash,1"],
    ),
}
# The first entry is what the problem is about.
WHOLES = {
    "gives_distances": ([None, f"nodes: {TOWNS}"], [None, "nodes: id,n Ash,1"]),
    "problem_is_about_places": (["places", f"nodes: {TOWNS}"], ["ties", f"nodes: {TOWNS}"]),
    "problem_is_about_ties": (["ties", f"links: {ROADS}"], ["places", f"links: {ROADS}"]),
    "matrix_is_headed_by_rows_of_another_table": (
        [None, f"links: {MATRIX}", f"sites: {DEPOTS}"],
        [None, f"links: {MATRIX}", f"nodes: {TOWNS}"],
    ),
    "matrix_is_not_needed": ([None, f"links: {MATRIX}", f"nodes: {TOWNS}"], [None, f"links: {MATRIX}"]),
    "title_says_links": ([None, f"links*Distances: {MATRIX}"], [None, f"links*Prices: {MATRIX}"]),
    "title_says_nodes": ([None, f"links*Nodes: {ROADS}"], [None, f"links*Edges: {ROADS}"]),
    "links_were_given_as_nodes": ([None, f"links as nodes: {ROADS}"], [None, f"links: {ROADS}"]),
}


def offer_of(cells):
    [offer] = offers_in(upload(cells.replace(" ", "\n").replace("_", " ")), Reading(separator=","))
    return offer


def top_in(cells):
    return top_of(offer_of(cells).contents.page, None, False)


def named_parts(cells):
    offer = offer_of(cells)
    return parts_of(replace(offer, contents=replace(offer.contents, has_header=True)), Reading(), None, True)


def links_points(cells, ends=frozenset({0, 1})):
    parts = (part for part in named_parts(cells) if part.use == "links" and "source" in part.sheet.roles)
    return next(p.layout.points for p in parts if {p.sheet.roles["source"], p.sheet.roles["target"]} == ends)


def nodes_points(cells):
    return {
        name for part in parts_of(offer_of(cells), Reading(), "nodes", True) for name in part.layout.points
    }


def survey_points(cells):
    return next(part.layout.points for part in named_parts(cells) if part.use == "survey")


def matrix_points(cells):
    parts = parts_of(offer_of(cells), Reading(), None, True)
    return next(part.layout.points for part in parts if part.layout.contents.matrix)


def key_points(cells, column=1):
    [frame] = frames_of(top_in(cells), True)
    return ON_KEY.weigh(Key(frame.profile[column], with_named_roles(frame.sheet, "nodes"), frame.profile))


def part_of(table):
    head, cells = table.split(": ")
    (head, is_sheet, title), offer = head.partition("*"), offer_of(cells)
    role, _, slot = head.partition(" as ")
    offer = replace(
        offer, contents=replace(offer.contents, title=title), is_alone=not is_sheet, slot=slot or None
    )
    return next(part for part in parts_of(offer, Reading(), None, True) if part.role == role)


def beside_points(tables):
    *earlier, last = map(part_of, tables)
    return ON_BESIDE.weigh(Beside(last, earlier, Overlaps()))


def whole_points(entries):
    return ON_WHOLE.weigh(Whole(tuple(map(part_of, entries[1:])), entries[0]))


SCALES = [
    (ON_HEADER, HEADERS, lambda cells: ON_HEADER.weigh(top_in(cells))),
    (ON_KEY, KEYS, key_points),
    (ON_LINKS, LINKS, links_points),
    (ON_NODES, NODES, nodes_points),
    (ON_SURVEY, SURVEYS, survey_points),
    (ON_MATRIX, MATRICES, matrix_points),
    (ON_BESIDE, BESIDE, beside_points),
    (ON_WHOLE, WHOLES, whole_points),
]
PIECES = {name: (cases, points) for scale, cases, points in SCALES for name in scale.pieces}


@pytest.mark.parametrize("name", PIECES)
def test_a_piece_of_evidence_tells_two_tables_apart(name):
    cases, points = PIECES[name]
    holds, fails, *more = cases[name]
    assert name in points(holds, *more)
    assert name not in points(fails, *more)
