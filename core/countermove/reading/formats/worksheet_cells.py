"""The cells of xlsx, xls and ods files, as the user sees them."""

import io
import re
import unicodedata
import zipfile
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from typing import Any

import numpy as np

from countermove.errors import InputError
from countermove.network.numbers import written
from countermove.reading import limits
from countermove.reading.formats.markup import tags_of
from countermove.reading.formats.uploads import Upload

OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_NO_RESULT = re.compile(rb"(?:</f>|<f\b[^<>]*+/>)(?:<v ?/>|<v></v>)?</c>")
_RECALCULATE = re.compile(rb'fullCalcOnLoad="(?:1|true)"')
_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row\b(?=[^<>]*\shidden="(?:1|true)")[^<>]*\sr="(\d+)"')
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell\s+ref="([A-Z]+\d+:[A-Z]+\d+)"')
# Quoted and escaped text, padding, colours and locales: none says what kind of number a format shows.
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]', re.IGNORECASE)
_ODS_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
# A clock format on a greater number shows the time of day of a date.
_MOST_DAYS = 400

# Row and column, from 0, and text.
Cell = tuple[int, int, str]
# The first row and column, and those after the last.
Block = tuple[int, int, int, int]


@dataclass
class Cells:
    """One sheet. `uncalculated` is complete once `filled` has been gone through."""

    title: str = ""
    is_hidden: bool = False
    filled: Iterable[Cell] = ()
    hidden_rows: list[int] = field(default_factory=list)
    merged: list[Block] = field(default_factory=list)
    # The formulas with no result, each of which is among `filled` as itself.
    uncalculated: int = 0


def cells_of(file: Upload) -> Iterator[Cells]:
    if file.content.startswith(OLD_EXCEL):
        yield from _xls(file)
        return
    with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
        if "xl/workbook.xml" in archive.namelist():
            yield from _xlsx(file, archive)
        elif "mimetype" in archive.namelist() and b".spreadsheet" in archive.read("mimetype")[:200]:
            yield from _ods(file.name, archive.read("content.xml").decode())
        else:
            raise InputError(
                f"{file.name} is an office file, but not a workbook. Save the table as xlsx or CSV."
            )


def _text(value: Any, number_format: str = "") -> str:
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else unicodedata.normalize("NFC", str(value))
    if "%" in number_format and "%" in _LITERALS.sub("", number_format):
        # As it is shown, so that a header's per cent sign does not scale it a second time.
        return f"{written(float(f'{100 * value:.15g}'))}%"
    text = written(value) if isinstance(value, float) else str(value)
    return _with_leading_zeros(text, number_format) if "00" in number_format and text.isdecimal() else text


def _with_leading_zeros(digits: str, number_format: str) -> str:
    """Postcodes are numbers under a format such as 00000, or 00000-0000."""
    shown = re.sub(r'\[\$[^\]]*\]|[\\"]|;@$', "", number_format)
    if not re.fullmatch("0+(-0+)?", shown):
        return digits
    head, dash, tail = shown.partition("-")
    digits = digits.zfill(len(head) + len(tail))
    return digits[: -len(tail)] + dash + digits[-len(tail) :] if dash else digits


def _clock(days: float) -> str:
    """Hours, which may pass 24, minutes and seconds."""
    minutes, seconds = divmod(round(abs(days) * 86_400), 60)
    return f"{'-' * (days < 0)}{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"


def _is_duration(days: float, number_format: str) -> bool:
    letters = set(_LITERALS.sub("", number_format).lower())
    return abs(days) < _MOST_DAYS and bool(letters & {"h", "s"}) and "y" not in letters


def _xlsx(file: Upload, archive: zipfile.ZipFile) -> Iterator[Cells]:
    from openpyxl import load_workbook
    from openpyxl.utils.cell import range_boundaries
    from openpyxl.utils.datetime import to_excel

    # XlsxWriter, and so pandas, stores 0 for each formula and asks Excel to calculate them on opening.
    zeros_are_suspect = _RECALCULATE.search(archive.read("xl/workbook.xml")) is not None
    layouts: dict[str, Cells] = defaultdict(Cells)
    has_gaps = False
    for member in archive.infolist():
        content = archive.read(member)
        if b"<!ENTITY" in content:
            raise InputError(
                f"{file.name} declares XML entities, which are not expanded. Save it again from Excel."
            )
        limits.require_within(file.name, content.count(b"<row "), limits.MOST_LINKS, "rows")
        if b"</f>" in content:
            has_gaps = has_gaps or zeros_are_suspect or _NO_RESULT.search(content) is not None
        # Reading row by row, openpyxl gives neither of these.
        layout = layouts[member.filename]
        layout.hidden_rows = [int(row) - 1 for row in _HIDDEN_ROW.findall(content)]
        ranges = (range_boundaries(each.decode()) for each in _MERGED.findall(content))
        layout.merged = [(top - 1, left - 1, bottom, right) for left, top, right, bottom in ranges]

    def text(cell: Any) -> str:
        if isinstance(cell.value, datetime | time | timedelta):
            days = to_excel(cell.value, books[0].epoch)
            if not isinstance(cell.value, datetime) or _is_duration(days, cell.number_format):
                return _clock(days)
        return _text(cell.value, cell.number_format if cell.data_type == "n" else "")

    def filled(versions: list[Any], layout: Cells) -> Iterator[Cell]:
        for sheet in versions:
            # Some programs declare a wrong size.
            sheet.reset_dimensions()
        zeros, calculated = [], set()
        rows = zip(versions[0].iter_rows(), *(each.iter_rows() for each in versions[1:]), strict=True)
        for row, (values, *typed) in enumerate(rows):
            limits.require_within(file.name, row, limits.MOST_LINKS, "rows")
            for column, cell in enumerate(values):
                formula = typed[0][column].value if typed and typed[0][column].data_type == "f" else None
                formula = formula and str(getattr(formula, "text", formula))
                if formula and cell.value is None and cell.data_type == "n":
                    layout.uncalculated += 1
                    yield row, column, formula
                elif formula and cell.value is not None and zeros_are_suspect and _is_zero(cell):
                    zeros.append((row, column, formula, text(cell)))
                elif cell.value is not None:
                    calculated.update([column] if formula else [])
                    yield row, column, text(cell)
        for row, column, formula, zero in zeros:
            # Beside a formula that has a result, 0 is one too.
            layout.uncalculated += column not in calculated
            yield row, column, zero if column in calculated else formula

    books = [
        load_workbook(io.BytesIO(file.content), read_only=True, data_only=is_values, keep_links=False)
        for is_values in ((True, False) if has_gaps else (True,))
    ]
    for sheet in books[0].worksheets:
        layout = layouts[sheet._worksheet_path]
        layout.title, layout.is_hidden = sheet.title, sheet.sheet_state != "visible"
        layout.filled = filled([book[sheet.title] for book in books], layout)
        yield layout


def _is_zero(cell: Any) -> bool:
    return cell.value in (0, time(), timedelta())


def _xls(file: Upload) -> Iterator[Cells]:
    import xlrd

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return str(bool(cell.value))
        shown = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        number_format = (shown and shown.format_str) or ""
        if cell.ctype != xlrd.XL_CELL_DATE:
            return _text(cell.value, number_format)
        if cell.value < 1 or _is_duration(cell.value, number_format):
            return _clock(cell.value)
        return str(xlrd.xldate_as_datetime(cell.value, book.datemode))

    _require_no_circle(xlrd.compdoc.CompDoc(file.content, logfile=io.StringIO()).SSAT)
    book = xlrd.open_workbook(
        file_contents=file.content, logfile=io.StringIO(), formatting_info=True, ragged_rows=True
    )
    for sheet in book.sheets():
        yield Cells(
            sheet.name,
            sheet.visibility != 0,
            [(row, at, text(cell)) for row in range(sheet.nrows) for at, cell in enumerate(sheet.row(row))],
            [row for row, about in sheet.rowinfo_map.items() if about.hidden],
            [(top, left, bottom, right) for top, bottom, left, right in sheet.merged_cells],
        )


def _require_no_circle(next_sectors: list[int]) -> None:
    """xlrd would follow a damaged chain of short sectors for ever. A chain ends at a negative number."""
    end = len(next_sectors)
    onward = np.array([each if 0 <= each < end else end for each in (*next_sectors, end)])
    for _ in range(end.bit_length()):
        onward = onward[onward]
    if (onward != end).any():
        raise ValueError("a chain of sectors runs in a circle")


def _ods(file: str, text: str) -> Iterator[Cells]:
    cells: list[Cell] = []
    in_row: list[tuple[int, str]] = []
    paragraphs: list[str] = []
    hidden: set[str] = set()
    row = column = earlier = 0
    style, sheet = "", Cells()
    # The words of a cell may lie in spans, links and counted spaces.
    text = re.sub(
        r"</?text:(?:span|a)\b[^<>]*>", "", re.sub(r"<text:(?:s|tab|line-break)\b[^<>]*/>", " ", text)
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
            times = _ods_count(attributes, "number-columns-repeated")
            cell = _ods_text(attributes, "\n".join(paragraphs)) if name == "table-cell" else ""
            if not (cell or paragraphs) and "formula" in attributes and "value-type" not in attributes:
                cell = "=" + attributes["formula"].partition("=")[2]
                sheet.uncalculated += times
            height, width = (_ods_count(attributes, f"number-{each}-spanned") for each in ("rows", "columns"))
            sheet.merged += [(row, column, row + height, column + width)] * (height * width > 1)
            _require_ods_cells(file, earlier + len(cells) + len(in_row) + times * bool(cell))
            in_row += [(column + at, cell) for at in range(times if cell else 0)]
            column, paragraphs = column + times, []
        elif name == "table-row":
            times = _ods_count(attributes, "number-rows-repeated")
            _require_ods_cells(file, earlier + len(cells) + times * len(in_row))
            cells += [(row + at, *cell) for at in range(times if in_row else 0) for cell in in_row]
            if in_row and attributes.get("visibility", "visible") != "visible":
                sheet.hidden_rows += range(row, row + times)
            row, column, in_row = row + times, 0, []
        elif name == "table" and parent == "spreadsheet":
            sheet.title, sheet.is_hidden = attributes.get("name", ""), attributes.get("style-name") in hidden
            sheet.filled = cells
            yield sheet
            cells, row, earlier, sheet = [], 0, earlier + len(cells), Cells()


def _ods_count(attributes: dict[str, str], name: str) -> int:
    return max(1, int(attributes.get(name, 1)))


def _require_ods_cells(file: str, cells: int) -> None:
    limits.require_within(file, cells, limits.MOST_ODS_CELLS, "filled cells")


def _ods_text(attributes: dict[str, str], shown: str) -> str:
    kind = attributes.get("value-type")
    if kind in ("float", "percentage", "currency") and "value" in attributes:
        value = float(attributes["value"])
        is_code = re.fullmatch(r"\d+(-\d+)?", shown) and float(shown.replace("-", "")) == value
        return shown if is_code else _text(value, "%" * (kind == "percentage"))
    if kind == "time" and (found := _ODS_DURATION.fullmatch(attributes.get("time-value", ""))):
        days, hours, minutes, seconds = (float(each or 0) for each in found.groups()[1:])
        return found[1] + _clock(days + hours / 24 + minutes / 1440 + seconds / 86_400)
    return _text(shown)
