"""Small tables for display and download."""

import csv
import io
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from countermove.text import number, precise

Cell = str | int | float | None

_FORMULA = re.compile(r"'*(?:\s*[=+\-@]|[\t\r])")
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NOT_IN_TITLE = re.compile(r"[\[\]:*?/\\']")
_MOST_ROWS = 2**20 - 1

XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    # Whether the last digits of its numbers matter, as in a model's solution.
    is_precise: bool = False
    # By column, a plainer heading for people. Programs and downloads rely on the column's own name.
    shown_as: Mapping[str, str] = field(default_factory=dict, hash=False)

    @property
    def headings(self) -> list[str]:
        return [self.shown_as.get(column, column) for column in self.columns]

    def in_money(self, currency: str, *columns: str) -> "Table":
        """With the currency, if there is one, in the headings of these columns."""
        headings = {column: f"{column}, {currency}" for column in columns if currency}
        return replace(self, shown_as={**self.shown_as, **headings})

    def in_words(self, cell: Cell) -> str:
        return cell if isinstance(cell, str) else precise(cell) if self.is_precise else number(cell)

    def to_csv(self) -> bytes:
        """UTF-8 with a byte-order mark, without which Excel misreads accents."""
        text = io.StringIO()
        csv.writer(text).writerows(
            [protect(cell) if isinstance(cell, str) else cell for cell in row]
            for row in (self.columns, *self.rows)
        )
        return text.getvalue().encode("utf-8-sig")

    def to_xlsx(self) -> bytes:
        return workbook_of([self])


def workbook_of(tables: Sequence[Table]) -> bytes:
    """An Excel workbook with a sheet per table. Text stays text: 007, 1-2 and =A1 are not reinterpreted."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def cell_of(value: Cell, font: Font | None = None) -> object:
        if not isinstance(value, str):
            return value if value is not None and math.isfinite(value) else None
        cell = WriteOnlyCell(sheet, _NOT_IN_XML.sub("\ufffd", value))
        cell.data_type, cell.number_format = "s", "@"
        if font:
            cell.font = font
        return cell

    book, file = Workbook(write_only=True), io.BytesIO()
    for table in tables:
        title = _NOT_IN_TITLE.sub(" ", _NOT_IN_XML.sub(" ", table.title)).strip()[:28] or "Table"
        # A table that is longer than a sheet goes on in the next, which openpyxl numbers.
        for first in range(0, max(len(table.rows), 1), _MOST_ROWS):
            sheet, rows = book.create_sheet(title), table.rows[first : first + _MOST_ROWS]
            sheet.freeze_panes = "A2"
            for at, column in enumerate(zip(table.columns, *rows[:100], strict=False), 1):
                widest = max(len(cell) if isinstance(cell, str) else 10 for cell in column)
                sheet.column_dimensions[get_column_letter(at)].width = min(widest, 50) + 3
            sheet.append([cell_of(name, Font(bold=True)) for name in table.columns])
            for row in rows:
                sheet.append(list(map(cell_of, row)))
    book.save(file)
    return file.getvalue()


def protect(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return "'" + text if _FORMULA.match(text) else text


def unprotect(text: str) -> str:
    """The inverse of `protect`."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
