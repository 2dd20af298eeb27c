"""The formats of maps, routing problems and office programs, and of further graph tools."""

import io
import json

import numpy as np
import openpyxl
import pytest

from countermove.errors import InputError
from countermove.network.columns import node_texts
from countermove.network.siting import siting_of
from tests.network.reading import links, node_values, read, report, warned, workbook, zipped

TSP = "NAME: t\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: {}\nNODE_COORD_SECTION\n1 0 0\n2 10 10\n3 30 0\nEOF\n"
MATRIX = "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {}\nEDGE_WEIGHT_SECTION\n{}\nEOF\n"


def trips_to_first(network):
    return siting_of(network).distances(np.array([0]))[0].tolist()


@pytest.mark.parametrize(
    ("rule", "trips"),
    [("EUC_2D", [0, 14, 30]), ("CEIL_2D", [0, 15, 30]), ("MAN_2D", [0, 20, 30]), ("ATT", [0, 5, 10])],
)
def test_tsplib_measures_by_its_own_rule(rule, trips):
    assert trips_to_first(read(TSP.format(rule))) == trips


@pytest.mark.parametrize(
    ("layout", "cells"),
    [
        ("FULL_MATRIX", "0 1 9 1 0 2 9 2 0"),
        ("UPPER_ROW", "1 9\n2"),
        ("LOWER_DIAG_ROW", "0 1 0 9 2 0"),
        ("LOWER_COL", "1 9 2"),
    ],
)
def test_a_tsplib_matrix_is_used_as_given(layout, cells):
    assert trips_to_first(read(MATRIX.format(layout, cells))) == [0, 1, 9]


@pytest.mark.parametrize(
    ("name", "content", "expected"),
    [
        ("a.dot", "digraph { a -> b [weight=2]; b -> c -> d }", {"ab": 2, "bc": 1, "cd": 1}),
        ("a.dl", "dl n=3\nformat=edgelist1\nlabels embedded\ndata:\na b 2\nb c 3\n", {"ab": 2, "bc": 3}),
        ("a.sif", "a pp b\nb pp c d\n", {"ab": 1, "bc": 1, "bd": 1}),
        ("a.adjlist", "a b c\nb d\n", {"ab": 1, "ac": 1, "bd": 1}),
    ],
    ids=["DOT", "DL", "SIF", "adjacency list"],
)
def test_graph_formats(name, content, expected):
    assert links(read(content, name=name)) == {tuple(pair): weight for pair, weight in expected.items()}


def test_tntp_has_lengths_after_capacities():
    text = (
        "<NUMBER OF NODES> 3\n<NUMBER OF LINKS> 2\n<END OF METADATA>\n~ a b ;\n1 2 900 6 7 ;\n2 3 900 4 5 ;\n"
    )
    assert links(read(text), "length") == {("1", "2"): 6, ("2", "3"): 4}
    with pytest.raises(InputError, match="declares 2 links, but 1 follow"):
        read(text.rpartition("2 3")[0])


def test_geojson_roads_meet_at_a_shared_point_and_are_measured_along_their_course():
    lines = ([[1000, 0], [1003, 4], [1006, 0], [1016, 0]], [[1006, 0], [1006, -7]])
    features = [
        {"type": "Feature", "geometry": {"type": "LineString", "coordinates": each}} for each in lines
    ]
    network = read(json.dumps({"type": "FeatureCollection", "features": features}))
    assert sorted(links(network, "length").values()) == [7, 10, 10]


def test_an_ods_sheet_with_repeated_cells():
    def row(*cells):
        return f"<table:table-row>{''.join(cells)}</table:table-row>"

    def text(words):
        return f"<table:table-cell><text:p>{words}</text:p></table:table-cell>"

    sevens = (
        '<table:table-cell office:value-type="float" office:value="7" table:number-columns-repeated="2"/>'
    )
    rows = row(*map(text, ("name", "x", "y"))) + row(text("007"), sevens)
    content = (
        '<office:document-content xmlns:office="o" xmlns:table="t" xmlns:text="x"><office:spreadsheet>'
        f'<table:table table:name="Towns">{rows}</table:table></office:spreadsheet></office:document-content>'
    )
    network = read(
        zipped({"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": content})
    )
    assert node_values(network, "x") == node_values(network, "y") == {"007": 7}


def test_no_sheet_is_dropped_unannounced_and_any_can_be_chosen():
    header = ["town", "x", "y", "demand"]
    book = workbook({"2023": [header, ["Ash", 0, 0, 1]], "2024": [header, ["Ash", 0, 0, 2]]})
    assert any(note.is_warning and '"2024"' in str(note) for note in read(book).notes)
    assert node_values(read(book, sheet="2024"), "demand") == {"Ash": 2}
    with pytest.raises(InputError, match='Choose among "2023" and "2024"'):
        read(book, sheet="2025")


def test_a_stray_cell_far_from_the_table_is_skipped():
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for row in (["town", "x", "y", "region"], ["Ash", 0, 0, "North"], ["Elm", 3, 4, "South"]):
        book.active.append(row)
    book.active["XFD9000"] = "x"
    book.save(saved)
    network = read(saved.getvalue())
    assert node_texts(network, "region") == ("North", "South")
    assert "1 stray cell" in report(network)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("digraph { -1 -> -2.5 -> .5; -1->3 }", {("-1", "-2.5"): 1, ("-2.5", ".5"): 1, ("-1", "3"): 1}),
        ("graph { 1--2; 2---3 }", {("1", "2"): 1, ("-3", "2"): 1}),
        ('digraph { edge [weight=4]; a:n -> {b "c" + "d"} /* } */ }', {("a", "b"): 4, ("a", "cd"): 4}),
        ("digraph { subgraph s {a} b -> subgraph s {c} [label=2] }", {("b", "a"): 2, ("b", "c"): 2}),
        ("strict digraph { a -> b [weight=2]; b -> a; a -> b }", {("a", "b"): 2, ("b", "a"): 1}),
    ],
)
def test_dot_by_its_grammar(text, expected):
    assert links(read(text)) == expected


def test_a_strict_graph_has_each_link_once():
    network = read("strict graph { a -- b [weight=2]; b -- a [color=red] }", merge="sum")
    assert (links(network), warned(network)) == ({("a", "b"): 2}, {"merged": 1})


def test_dot_has_the_same_limit_on_nesting_as_other_formats():
    def nested(depth):
        return "graph {" + "subgraph {" * depth + "a -- b" + "}" * (depth + 1)

    assert read(nested(100)).link_count == 1
    with pytest.raises(InputError, match="more than 100 levels"):
        read(nested(101))


@pytest.mark.parametrize(
    ("text", "pairs"),
    [
        (
            "format=edgelist2\nlabels embedded\ndata:\n1 1\n1 2\n2 1",
            ["1/1 (column)", "1/2 (column)", "1 (column)/2"],
        ),
        ("format=nodelist2\nlabels:\na b c d\ndata:\n1 1 2\n2 1", ["a/c", "a/d", "b/c"]),
        ("row labels:\na b\ncol labels:\na c\ndata:\n1 1\n1 0", ["a/a (column)", "a/c", "a (column)/b"]),
    ],
)
def test_two_mode_dl_keeps_rows_and_columns_apart(text, pairs):
    network = read(f"dl nr=2 nc=2 {text}")
    assert network.node_count == 4
    assert {"/".join(sorted(pair)) for pair in links(network)} == set(pairs)


@pytest.mark.parametrize("values", ["", " {}"])
def test_a_line_may_start_with_a_hashtag(values):
    lines = ("#sun ada", "ada ben", "#wind ben", "ben cleo")
    network = read("".join(f"{line}{values}\n" for line in lines) + "# The end\n")
    assert set(network.ids) == {"#sun", "#wind", "ada", "ben", "cleo"}
    assert warned(network)["skipped"] == 1


def test_rows_of_many_lengths_are_neighbours_unless_a_header_says_otherwise():
    assert read("a,b,c\nb,d\nc,e,f,g\n").link_count == 6
    table = read("id,x,y,demand,protection_cost,attack_cost\na,0,0,4,2,\nb,2,0,2,,2\nc,2,2,4,,\n")
    assert node_values(table, "demand") == {"a": 4, "b": 2, "c": 4}


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("graph { a -- b } graph { c -- d }", "not-read"),
        ('<graphml><graph><node id="a"/><hyperedge/></graph></graphml>', "skipped"),
        ("from,to\na,b\n# c,d\nb,c", "skipped"),
        ('{"nodes": [{"id": "a"}, {"id": "b"}], "links": [["a", "b"]], "edges": [["b", "a"]]}', "skipped"),
        ('[{"source": "a", "target": "b"}, "c"]', "skipped"),
    ],
)
def test_what_is_left_out_is_counted_in_a_warning(text, kind):
    assert warned(read(text))[kind] == 1
