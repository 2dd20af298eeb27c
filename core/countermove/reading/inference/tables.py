"""From cells to a table of links or nodes: where the header is, and what each column holds."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from countermove.arrays import Bools
from countermove.errors import InputError
from countermove.network.grid import Grid
from countermove.network.names import PLAIN_ENDS, TOTAL, named_ends, named_roles, party_of, plain_name
from countermove.network.numbers import holds_numbers, is_blank, is_number, read_number
from countermove.network.roles import Kind
from countermove.network.source import Contents, Sheet
from countermove.notes import Note
from countermove.reading.formats.counts import read_counted
from countermove.reading.inference.adjacency import read_adjacency
from countermove.reading.inference.guesses import guess_roles, starts_with_row_numbers
from countermove.text import count, shorten

_HEADER_WITHIN = 30


@dataclass(frozen=True)
class Page:
    """The filled rows of a text file or a worksheet."""

    file: str
    grid: Grid
    # "" for a worksheet.
    separator: str = ""
    # A comment that may serve as the header.
    remark: tuple[str, ...] = ()
    # Whether the first row is known to name the columns, as a DataFrame's does. It may still head a matrix.
    starts_with_names: bool = False

    @property
    def unit(self) -> str:
        return "line" if self.separator else "row"


def read_table(page: Page, has_header: bool | None = None, expected: Kind | None = None) -> Contents:
    if not len(page.grid):
        raise InputError(f"{page.file} holds no rows. Check that it is the right file.")
    rows = page.grid.head(1 if page.starts_with_names else _HEADER_WITHIN + 20)
    named_at = None if has_header is False else _plain_header(rows)
    start = _title_rows(rows, page.separator) if named_at is None else named_at
    is_named = named_at is not None or page.starts_with_names
    grid = page.grid.take(slice(start, None)).trimmed() if start else page.grid
    notes = (
        (Note.of("skipped", f"Skipped {count(start, page.unit)} above the table.", count=start),)
        if start
        else ()
    )
    mark = "," if page.separator == ";" else ""
    sheet = Sheet(page.file, "links", (), grid, {}, page.unit, mark, is_table=True)

    contents = None
    if expected != "nodes" and has_header is None:
        contents = read_adjacency(sheet, named_only=named_at is not None)
        if contents is None and not is_named:
            contents = read_counted(sheet, page.separator == " ")
    if contents is None:
        if has_header is None:
            has_header = is_named or _starts_with_header(grid, expected)
        contents = _read_rows(page, sheet, has_header, expected)
    return replace(contents, notes=notes + contents.notes)


def _read_rows(page: Page, sheet: Sheet, has_header: bool, expected: Kind | None) -> Contents:
    grid, header = sheet.grid, []
    notes: tuple[Note, ...] = ()
    if has_header:
        header, body = grid.row(0), grid.take(slice(1, None))
        repeated = (body.cells == grid.cells[0]).all(axis=1)
        if repeated.any() and grid.width > 1:
            body = body.take(~repeated)
            notes += (
                Note.of(
                    "skipped",
                    f"Skipped {count(int(repeated.sum()), 'repeat')} of the header.",
                    count=int(repeated.sum()),
                ),
            )
        grid = body
        if len(grid) > 1 and _starts_with_units(grid):
            notes += (
                Note.of("skipped", f'Skipped the units below the header: "{_quoted(grid, 0)}".', count=1),
            )
            grid = grid.take(slice(1, None))
        # R leaves out the name of its column of row numbers.
        if len(header) == grid.width - 1 and grid.cells[:, -1].all() and starts_with_row_numbers(grid):
            header.insert(0, "")
    elif len(page.remark) == grid.width and _names_columns(page.remark):
        header = list(page.remark)
    footer = _footer_rows(grid)
    if footer:
        notes += (
            Note.of(
                "skipped",
                f'Skipped {count(footer, page.unit)} below the table: "{_quoted(grid, -footer)}".',
                count=footer,
            ),
        )
        grid = grid.take(slice(-footer))
    if has_header and (totals := _subtotals(grid)).any():
        notes += (
            Note.of("skipped", f"Skipped {count(int(totals.sum()), 'subtotal')}.", count=int(totals.sum())),
        )
        grid = grid.take(~totals)
    sheet = replace(sheet, grid=grid)
    if page.separator:
        _check_widths(sheet, len(header), page.separator)
    sheet, guessed = guess_roles(sheet, header, expected)
    if sheet.kind == "links":
        return Contents(page.file, "Link list", links=sheet, notes=notes + guessed)
    return Contents(page.file, "Node table", nodes=(sheet,), notes=notes + guessed)


def _starts_with_units(grid: Grid) -> bool:
    row, body = grid.row(0), grid.take(slice(1, None))
    if len(row) < 3 or row[0] not in ("", "-") or any(map(is_number, row)):
        return False
    return is_blank(row[1]) or holds_numbers(body, 1)


def _subtotals(grid: Grid) -> Bools:
    """The rows that are called a total and have fewer cells than most."""
    codes = [code for code in grid.distinct(grid.cells[:, 0]).tolist() if TOTAL.fullmatch(grid.words[code])]
    found = np.isin(grid.cells[:, 0], codes)
    if found.any():
        filled = np.count_nonzero(grid.cells, axis=1)
        found &= filled < np.median(filled)
    return found


def _names_columns(row: Sequence[str]) -> bool:
    return "source" in named_roles(row, "links") or len(named_roles(row, "nodes")) > 1


def _plain_header(rows: list[list[str]]) -> int | None:
    """The first row whose names leave no doubt. A title that happens to hold them loses to a purer row."""
    purity = {}
    for at, row in enumerate(rows[:_HEADER_WITHIN]):
        if len(row) > 300 or all(map(is_number, row)):
            continue
        nodes = named_roles(row, "nodes")
        if named_ends(row, PLAIN_ENDS):
            purity[at] = len(named_roles(row, "links")) / sum(map(bool, row))
        elif len(nodes.keys() - {"x", "y"}) > 1 or len(nodes) > 2:
            purity[at] = len(nodes) / sum(map(bool, row))
        if len(purity) == 2:
            break
    first = next(iter(purity), None)
    # Below the header, a row of such names is data.
    if first is None or purity[first] >= 0.6 or len(rows[first]) == len(rows[max(purity)]):
        return first
    return max(purity, key=purity.__getitem__)


def _title_rows(rows: list[list[str]], separator: str) -> int:
    """How many rows of words stand above a table that has no plain header."""
    filled = [sum(map(bool, row)) for row in rows]
    if max(filled) == 1:
        return 0
    usual = filled[len(filled) // 2 :]
    is_numeric = all(is_number(cell) for row in rows[len(rows) // 2 :] for cell in row if cell)
    for at, row in enumerate(rows[:_HEADER_WITHIN]):
        is_words = not all(is_number(cell) for cell in row if cell)
        is_sentence = separator == " " and is_numeric and filled[at] not in (*usual, usual[-1] - 1)
        is_caption = _is_caption(rows[at:])
        if not is_words or not (filled[at] == 1 or is_sentence or is_caption):
            return at
    return 0


def _is_caption(rows: list[list[str]]) -> bool:
    """Whether the first row only groups the columns that the second names, as in a pivot table."""
    if len(rows) < 4 or len(rows[-1]) < 3 or not any(map(is_number, rows[-1])):
        return False
    first, second = rows[:2]
    is_header = len(second) == len(rows[-1]) and len({*second}) == len(second)
    is_header &= not any(is_number(cell) or is_blank(cell) for cell in second[1:])
    return is_header and len({*first} - {""}) < len(second) - (not first[0] and len(second) > 3)


def _starts_with_header(grid: Grid, expected: Kind | None) -> bool:
    first, body = grid.row(0), grid.take(slice(1, None))
    if not first[0] and starts_with_row_numbers(body):
        return True
    returns = np.isin(grid.cells[0], body.cells) & (grid.cells[0] != 0)
    for column, name in enumerate(first[:300]):
        if not (is_blank(name) or is_number(name) or returns[column]) and holds_numbers(body, column):
            # A misspelt number in the first link is no header.
            return column < 2 or not returns[:2].any()
    if returns.any() or any(map(is_number, first)):
        return False
    stems = {re.sub(r"\d+$", "", plain_name(cell)) for row in body.head(3) for cell in row[:2]}
    is_like_data = re.sub(r"\d+$", "", plain_name(first[0])) in stems or max(map(len, first)) == 1
    is_named = _names_columns(first) or bool(
        named_roles(first, "nodes").keys() & {"id", "label"} or (expected == "nodes" and party_of(first[0]))
    )
    return not is_like_data and (is_named or (expected == "nodes" and not len(body)))


def _footer_rows(grid: Grid) -> int:
    """Totals, and remarks of one cell that are set apart or read like a sentence."""
    footer = 0
    for rows in range(1, min(6, len(grid))):
        row = grid.row(-rows)
        cells = [cell for cell in row if cell]
        is_total = TOTAL.fullmatch(cells[0]) is not None and (
            len(cells) < np.count_nonzero(grid.cells[0]) or _adds_up(grid, len(grid) - rows)
        )
        is_remark = len(cells) == 1 and np.count_nonzero(grid.cells[0]) > 1
        if not (is_total or is_remark):
            break
        is_apart = grid.lines[-rows] > grid.lines[-rows - 1] + 1 and grid.lines[1] == grid.lines[0] + 1
        if is_total or is_apart or ":" in cells[0] or cells[0].count(" ") > 2:
            footer = rows
    return footer


def _adds_up(grid: Grid, row: int) -> bool:
    """Whether a row holds the sum of the rows above it, in some column."""
    for codes in grid.cells[: row + 1, :100].T:
        for mark in ".,":
            *parts, total = (read_number(word, mark) or 0 for word in grid.texts(codes))
            if row > 1 and total and abs(sum(parts) - total) <= 1e-3 * abs(total):
                return True
    return False


def _check_widths(sheet: Sheet, named: int, separator: str) -> None:
    """Refuse rows whose cells have slipped, as when a name or a number holds the separator."""
    grid = sheet.grid
    if not len(grid) or (named in (0, grid.width) and grid.cells.all()):
        return
    widths = grid.width - (grid.cells[:, ::-1] != 0).argmax(axis=1)
    expected = named or max(2, int(np.bincount(widths).argmax()))
    # Without a header, a third cell may be an optional weight.
    wrong = widths > (expected if named else max(expected, 3))
    if separator == " " and named > 3:
        wrong |= widths < expected
    if not named and grid.width > 2 and not holds_numbers(grid, 2) and separator == " ":
        wrong |= widths != expected
    if wrong.any():
        row = int(wrong.argmax())
        cure = "names that hold spaces" if separator == " " else "names and numbers that hold the separator"
        raise sheet.fault(
            row,
            f'"{_quoted(grid, row)}" has {count(int(widths[row]), "cell")} where '
            f"{'the header has' if named else 'other rows have'} {expected}. "
            f"Give one link or node a row, and put quotation marks around {cure}.",
        )


def _quoted(grid: Grid, row: int) -> str:
    return shorten(" ".join(filter(None, grid.row(row)[:20])))
