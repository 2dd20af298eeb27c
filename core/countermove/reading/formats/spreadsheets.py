"""The sheets of xlsx, xls and ods files as grids, with notes on what a glance at them would not show."""

from array import array
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from countermove.arrays import Ints
from countermove.network.grid import Grid, vocabulary
from countermove.network.numbers import is_number
from countermove.notes import Note
from countermove.reading import limits
from countermove.reading.formats.cells import as_typed, cleaned
from countermove.reading.formats.uploads import Upload, damage_explained
from countermove.reading.formats.worksheet_cells import OLD_EXCEL, Block, Cells, cells_of
from countermove.text import count

# A few cells beyond so many blank rows or columns are no part of the table.
_GAP, _MOST_STRAYS = 25, 10
_MOST_HEADER_ROWS = 5


class Worksheet(NamedTuple):
    grid: Grid
    is_hidden: bool
    notes: tuple[Note, ...]


def worksheets_of(file: Upload) -> dict[str, Worksheet]:
    """The filled sheets, by title."""
    what = f"a damaged{' or password-protected' * file.content.startswith(OLD_EXCEL)} workbook"
    with damage_explained(file.name, what, "Open it and save it again as xlsx or CSV."):
        sheets = {cells.title: _worksheet(file.name, cells) for cells in cells_of(file)}
    return {title: sheet for title, sheet in sheets.items() if len(sheet.grid)}


def _worksheet(file: str, cells: Cells) -> Worksheet:
    words, found = vocabulary(), array("i")
    for row, column, text in cells.filled:
        if text and not text.isspace():
            found.extend((row, column, words[text]))
            if len(found) > 3 * limits.MOST_CELLS:
                limits.require_within(file, len(found) // 3, limits.MOST_CELLS, "cells")
    rows, columns, codes = np.array(found, np.int32).reshape(-1, 3).T
    kept = _is_near(rows) & _is_near(columns)
    lines, places = np.unique(rows[kept], return_inverse=True)
    left = int(columns[kept].min(initial=2**30))
    width = int(columns[kept].max(initial=left)) - left + 1
    limits.require_within(file, len(lines) * width, limits.MOST_CELLS, "cells")
    table = np.zeros((len(lines), width), np.int32)
    table[places, columns[kept] - left] = codes[kept]
    grid = Grid(list(words), table, lines + 1)
    with_captions = {top for top, start, _, end in cells.merged if end - start > 1}
    merged = sum(_fill_merged(grid, left, block, block[0] in with_captions) for block in cells.merged)
    hidden = int(np.isin(lines, cells.hidden_rows).sum())
    notes = _notes(f'{file}, sheet "{cells.title}"', cells.uncalculated, merged, hidden, int((~kept).sum()))
    return Worksheet(cleaned(grid, as_typed).trimmed(), cells.is_hidden, tuple(notes))


def _fill_merged(grid: Grid, first_column: int, block: Block, is_beside_caption: bool) -> bool:
    """A merged cell holds for each filled row that it spans. Across, only a number does: words are captions.

    Gives whether a cell was filled.
    """
    top, bottom = np.searchsorted(grid.lines, (block[0] + 1, block[2] + 1))
    left, right = block[1] - first_column, block[3] - first_column
    if top == bottom or grid.lines[top] != block[0] + 1 or not 0 <= left < grid.width:
        return False
    code = grid.cells[top, left]
    if (
        is_beside_caption
        and top < _MOST_HEADER_ROWS
        and not any(map(is_number, grid.row(top) + grid.row(bottom - 1)))
    ):
        # In a header of several rows, a name belongs in the last, with those under the captions.
        grid.cells[top, left], grid.cells[bottom - 1, left] = 0, code
        return False
    is_amount = top > 0 and is_number(grid.words[code]) and grid.cells[top, :left].any()
    spanned = grid.cells[top:bottom, left : right if is_amount else left + 1]
    is_filled = bool(code) and not spanned.all()
    spanned[:] = code or spanned
    return is_filled


def _notes(sheet: str, uncalculated: int, merged: int, hidden: int, strays: int) -> Iterator[Note]:
    if uncalculated:
        words = f"{sheet} has {count(uncalculated, 'formula')} with no calculated result."
        advice = "Open it in Excel or LibreOffice, recalculate it and save it."
        yield Note.warning("uncalculated", words, count=uncalculated).advising(advice)
    if merged:
        words = (
            f"In {sheet}, the value of {count(merged, 'merged cell')} counts in every cell that it covers."
        )
        yield Note.warning("merged-cells", words, count=merged)
    if hidden:
        words = f"{sheet} has {count(hidden, 'hidden row')}, read like the others."
        advice = "To leave hidden rows out, copy the visible ones to a new sheet."
        yield Note.warning("hidden-rows", words, count=hidden).advising(advice)
    if strays:
        yield Note.warning(
            "skipped", f"Skipped {count(strays, 'stray cell')} far from the table.", count=strays
        )


def _is_near(places: Ints) -> np.ndarray:
    """For each cell, whether its row (or column) lies with the table's."""
    used, place, cells = np.unique(places, return_inverse=True, return_counts=True)
    blocks = np.cumsum(np.diff(used, prepend=used[:1]) > _GAP)
    sizes = np.bincount(blocks, cells)
    return (sizes > min(_MOST_STRAYS, sizes.max(initial=0) / 4))[blocks][place]
