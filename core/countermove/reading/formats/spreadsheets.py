"""The cells of xlsx, xls and ods files."""

import io
import re
import unicodedata
import warnings
import zipfile
from array import array
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from countermove.arrays import Ints
from countermove.errors import InputError
from countermove.network.grid import Grid, vocabulary
from countermove.network.numbers import written
from countermove.reading import limits
from countermove.reading.formats.cells import as_typed, cleaned
from countermove.reading.formats.markup import tags_of
from countermove.reading.formats.uploads import Upload

OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_UNCALCULATED = re.compile(rb"</f>(?:<v ?/>|<v></v>)?</c>")
# A few cells beyond so many blank rows or columns are no part of the table.
_GAP, _MOST_STRAYS = 25, 10

# Row and column, from 0, and text.
Cell = tuple[int, int, str]


class Worksheet(NamedTuple):
    grid: Grid
    is_hidden: bool
    strays: int


def worksheets_of(file: Upload) -> dict[str, Worksheet]:
    """The filled sheets, by title."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            sheets = {title: _worksheet(file.name, cells, hidden) for title, hidden, cells in _sheets(file)}
    except InputError:
        raise
    except Exception:
        # The libraries pass on whatever their zip and XML parsers raise.
        cause = "a damaged or password-protected" if file.content.startswith(OLD_EXCEL) else "a damaged"
        raise InputError(
            f"{file.name} is {cause} workbook. Open it and save it again as xlsx or CSV."
        ) from None
    return {title: sheet for title, sheet in sheets.items() if len(sheet.grid)}


def _sheets(file: Upload) -> Iterator[tuple[str, bool, Iterable[Cell]]]:
    if file.content.startswith(OLD_EXCEL):
        yield from _xls(file)
        return
    with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
        if "xl/workbook.xml" in archive.namelist():
            yield from _xlsx(file, _has_uncalculated_cells(file.name, archive))
        elif "mimetype" in archive.namelist() and b".spreadsheet" in archive.read("mimetype")[:200]:
            yield from _ods(file.name, archive.read("content.xml").decode())
        else:
            raise InputError(
                f"{file.name} is an office file, but not a workbook. Save the table as xlsx or CSV."
            )


def _worksheet(file: str, cells: Iterable[Cell], is_hidden: bool) -> Worksheet:
    words, found = vocabulary(), array("i")
    for row, column, text in cells:
        if text and not text.isspace():
            found.extend((row, column, words[text]))
            if len(found) > 3 * limits.MOST_CELLS:
                limits.require_within(file, len(found) // 3, limits.MOST_CELLS, "cells")
    rows, columns, codes = np.array(found, np.int32).reshape(-1, 3).T
    kept = _is_near(rows) & _is_near(columns)
    lines, places = np.unique(rows[kept], return_inverse=True)
    columns = columns[kept] - columns[kept].min(initial=2**30)
    width = int(columns.max(initial=0)) + 1
    limits.require_within(file, len(lines) * width, limits.MOST_CELLS, "cells")
    table = np.zeros((len(lines), width), np.int32)
    table[places, columns] = codes[kept]
    return Worksheet(
        cleaned(Grid(list(words), table, lines + 1), as_typed).trimmed(), is_hidden, int((~kept).sum())
    )


def _is_near(places: Ints) -> np.ndarray:
    """For each cell, whether its row (or column) lies with the table's."""
    used, place, cells = np.unique(places, return_inverse=True, return_counts=True)
    blocks = np.cumsum(np.diff(used, prepend=used[:1]) > _GAP)
    sizes = np.bincount(blocks, cells)
    return (sizes > min(_MOST_STRAYS, sizes.max(initial=0) / 4))[blocks][place]


def _text(value: Any, number_format: str | None = None) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        # As it is shown, so that a header's per cent sign does not scale it a second time.
        is_share = "%" in re.sub(r'"[^"]*"|\\.', "", number_format or "")
        return (
            f"{written(float(f'{100 * value:.15g}'))}%"
            if is_share
            else written(value)
            if isinstance(value, float)
            else str(value)
        )
    return "" if value is None else unicodedata.normalize("NFC", str(value))


def _has_uncalculated_cells(name: str, archive: zipfile.ZipFile) -> bool:
    found = False
    for member in archive.infolist():
        with archive.open(member) as stream:
            content = stream.read(member.file_size + 1)
        if b"<!ENTITY" in content:
            raise InputError(
                f"{name} declares XML entities, which are not expanded. Save it again from Excel."
            )
        limits.require_within(name, content.count(b"<row "), limits.MOST_LINKS, "rows")
        found = found or _UNCALCULATED.search(content) is not None
    return found


def _xlsx(file: Upload, has_gaps: bool) -> Iterator[tuple[str, bool, Iterable[Cell]]]:
    from openpyxl import load_workbook

    def cells(versions: list[Any]) -> Iterator[Cell]:
        for sheet in versions:
            # Some programs declare a wrong size.
            sheet.reset_dimensions()
        rows = zip(versions[0].iter_rows(), *(each.values for each in versions[1:]), strict=True)
        for row, (values, *formulas) in enumerate(rows):
            limits.require_within(file.name, row, limits.MOST_LINKS, "rows")
            for column, cell in enumerate(values):
                if cell.value is not None:
                    yield (
                        row,
                        column,
                        _text(cell.value, cell.number_format if cell.data_type == "n" else None),
                    )
                elif formulas and cell.data_type == "n":
                    # A formula that was never calculated shows as itself, not as a blank.
                    yield row, column, _text(formulas[0][column])

    books = [
        load_workbook(io.BytesIO(file.content), read_only=True, data_only=is_values, keep_links=False)
        for is_values in ((True, False) if has_gaps else (True,))
    ]
    for sheet in books[0].worksheets:
        yield sheet.title, sheet.sheet_state != "visible", cells([book[sheet.title] for book in books])


def _xls(file: Upload) -> Iterator[tuple[str, bool, Iterable[Cell]]]:
    import xlrd

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return str(xlrd.xldate_as_datetime(cell.value, book.datemode))
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return str(bool(cell.value))
        shown = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return _text(cell.value, shown and shown.format_str)

    book = xlrd.open_workbook(
        file_contents=file.content, logfile=io.StringIO(), formatting_info=True, ragged_rows=True
    )
    for sheet in book.sheets():
        cells = [
            (row, at, text(cell)) for row in range(sheet.nrows) for at, cell in enumerate(sheet.row(row))
        ]
        yield sheet.name, sheet.visibility != 0, cells


def _ods(file: str, text: str) -> Iterator[tuple[str, bool, Iterable[Cell]]]:
    cells: list[Cell] = []
    in_row: list[tuple[int, str]] = []
    paragraphs: list[str] = []
    hidden: set[str] = set()
    row = column = 0
    style = ""
    # The words of a cell may lie in spans, links and counted spaces.
    text = re.sub(
        r"</?text:(?:span|a)\b[^>]*>", "", re.sub(r"<text:(?:s|tab|line-break)\b[^>]*/>", " ", text)
    )
    for name, parent, given, _, content in tags_of(file, text):
        attributes = {key.rpartition(":")[2]: value for key, value in given.items()}
        if content is None:
            style = attributes.get("name", "") if name == "style" else style
        elif name == "table-properties" and attributes.get("display") == "false":
            hidden.add(style)
        elif name == "p" and parent == "table-cell":
            paragraphs.append(content)
        elif name in ("table-cell", "covered-table-cell"):
            kind, times = attributes.get("value-type"), int(attributes.get("number-columns-repeated", 1))
            is_number = kind in ("float", "percentage", "currency") and "value" in attributes
            cell = (
                _text(float(attributes["value"]), "%" * (kind == "percentage"))
                if is_number
                else _text("\n".join(paragraphs))
            )
            limits.require_within(file, len(in_row) + times * bool(cell), 2**16, "cells in a row")
            in_row += [(column + at, cell) for at in range(times if cell else 0)]
            column, paragraphs = column + times, []
        elif name == "table-row":
            times = int(attributes.get("number-rows-repeated", 1))
            limits.require_within(file, len(cells) + times * len(in_row), limits.MOST_CELLS // 5, "cells")
            cells += [(row + at, *cell) for at in range(times if in_row else 0) for cell in in_row]
            row, column, in_row = row + times, 0, []
        elif name == "table" and parent == "spreadsheet":
            yield attributes.get("name", ""), attributes.get("style-name") in hidden, cells
            cells, row = [], 0
