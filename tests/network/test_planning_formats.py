"""The formats of maps, routing problems and office programs, and of further graph tools."""

import io
import json

import numpy as np
import openpyxl
import pytest

from countermove.errors import InputError
from countermove.network.columns import node_texts
from countermove.network.siting import siting_of
from tests.network.reading import links, node_values, read, report, workbook, zipped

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
