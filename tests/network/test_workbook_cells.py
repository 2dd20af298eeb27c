"""What a workbook shows, and what it stores."""

import io
from datetime import time, timedelta
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter

from countermove.errors import InputError
from countermove.reading import limits
from tests.network.reading import links, read, warned, zipped

# Saved by LibreOffice from what `roads` writes.
SAVED = Path(__file__).parent / "workbooks"


def saved(book):
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def book_of(*rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book, book.active


def roads():
    book, sheet = book_of(
        ["Delivery times"],
        ["from", "to", "time"],
        [501, 2134, time(1, 30)],
        [None, 90210, timedelta(hours=26)],
        [2134, 90210, 1.5],
        [2134, 7, time(0, 4, 30)],
    )
    for row, shown in enumerate(("h:mm", "[h]:mm:ss", "h:mm", "mm:ss"), 3):
        sheet.cell(row, 1).number_format = sheet.cell(row, 2).number_format = "00000"
        sheet.cell(row, 3).number_format = shown
    sheet.merge_cells("A1:C1")
    sheet.merge_cells("A3:A4")
    sheet.row_dimensions[5].hidden = True
    return saved(book)


@pytest.mark.parametrize("ending", ["xlsx", "xls", "ods"])
def test_durations_postcodes_merged_cells_and_hidden_rows(ending):
    network = read(roads() if ending == "xlsx" else (SAVED / f"roads.{ending}").read_bytes())
    assert links(network, "length") == {
        ("00501", "02134"): 90,
        ("00501", "90210"): 26 * 60,
        ("02134", "90210"): 36 * 60,
        ("00007", "02134"): 4.5,
    }
    assert warned(network) == {"merged-cells": 1, "hidden-rows": 1}


def test_a_long_postcode_keeps_its_dash():
    book, sheet = book_of(["id", "x", "y"], [21341234, 1, 2])
    sheet["A2"].number_format = r"00000\-0000"
    assert read(saved(book)).ids == ("02134-1234",)


def test_a_header_merged_over_two_rows():
    book, sheet = book_of(
        ["Name", "Place", None, "Demand"],
        [None, "Latitude", "Longitude"],
        ["Ash", 50.5, 1.5, 7],
        ["Elm", 51.5, 2.5],
    )
    for cells in ("A1:A2", "B1:C1", "D1:D2", "D3:D4"):
        sheet.merge_cells(cells)
    network = read(saved(book))
    assert network.ids == ("Ash", "Elm")
    assert network.points("demand", "latitude").tolist() == [[7, 50.5], [7, 51.5]]


def with_formulas(*results):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["from", "to", "km"])
        for row, result in enumerate(results, 1):
            sheet.write_row(row, 0, [f"n{row}", f"n{row + 1}"])
            sheet.write_formula(row, 2, "=2*3", None, result)
    return content.getvalue()


def test_a_formula_that_was_never_calculated_is_not_0():
    unsaved = saved(book_of(["from", "to", "km"], ["a", "b", "=2*3"], ["b", "c", "=2*3"])[0])
    for content in (with_formulas(0, 0), unsaved):
        network = read(content)
        assert warned(network) == {"uncalculated": 2}
        with pytest.raises(InputError, match="formula"):
            network.link_column("length")
    assert read(with_formulas(6, 0)).link_column("length").tolist() == [6, 0]


def test_the_limit_on_an_ods_file_counts_filled_cells(monkeypatch):
    def ods(rows):
        cell = '<table-cell value-type="float" value="7" number-columns-repeated="2"/>'
        blanks = '<table-cell number-columns-repeated="999"/>'
        row = f'<table-row number-rows-repeated="{rows}">{cell}{blanks}</table-row>'
        content = f'<spreadsheet><table name="a">{row}</table></spreadsheet>'
        return zipped({"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": content})

    monkeypatch.setattr(limits, "MOST_ODS_CELLS", 20)
    assert read(ods(10)).ids == ("7",)
    with pytest.raises(InputError, match="more than 20 filled cells"):
        read(ods(11))


def test_an_xls_file_whose_sectors_run_in_a_circle_is_refused():
    content = bytearray((SAVED / "roads.xls").read_bytes())
    table = 512 * (1 + int.from_bytes(content[60:64], "little"))
    content[table + 8 : table + 12] = bytes(4)
    with pytest.raises(InputError, match="damaged"):
        read(bytes(content))
