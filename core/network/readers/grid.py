"""Cells of text held as numbers into a list of distinct words, so that millions of rows stay cheap."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import chain, count, islice

import numpy as np

from core.arrays import Bools, Ints
from core.network.readers import limits
from core.tables import unprotect

# Few enough rows that they die before the garbage collector looks at them.
_BATCH = 256
_INVISIBLE = " \t\n\N{NO-BREAK SPACE}\u200b\u200e\u200f\u202a\u202b\u202c\u2060\ufeff"


@dataclass(frozen=True)
class Grid:
    """`words[cells[row, column]]` is a cell's text. Word 0 is the blank. `lines` has each row's place."""

    words: Sequence[str]
    cells: Ints
    lines: Ints

    def __len__(self) -> int:
        return len(self.cells)

    @property
    def width(self) -> int:
        return self.cells.shape[1]

    def texts(self, codes: Ints) -> list[str]:
        return [self.words[code] for code in codes.tolist()]

    def row(self, row: int) -> list[str]:
        """A row's cells, up to the last that is filled."""
        return self.texts(np.trim_zeros(self.cells[row], "b"))

    def head(self, rows: int) -> list[list[str]]:
        return [self.row(row) for row in range(min(rows, len(self)))]

    def take(self, rows: slice | Bools | Ints) -> "Grid":
        return replace(self, cells=self.cells[rows], lines=self.lines[rows])

    def distinct(self, codes: Ints) -> Ints:
        """The codes that occur among `codes`, without the blank."""
        seen = np.zeros(len(self.words), bool)
        seen[codes] = True
        return np.flatnonzero(seen[1:]) + 1

    def trimmed(self) -> "Grid":
        """Without blank rows, and without blank columns at either side."""
        filled = self.cells != 0
        used = np.flatnonzero([column.any() for column in filled.T])
        grid = replace(self, cells=self.cells[:, used[0] : used[-1] + 1] if len(used) else self.cells[:, :0])
        rows = filled.any(axis=1)
        return grid if rows.all() else grid.take(rows)


def vocabulary() -> dict[str, int]:
    """Numbers each word as it is first looked up."""
    return defaultdict(count(1).__next__, {"": 0})


def grid_of(file: str, rows: Iterable[Sequence[str]], first_line: int = 1) -> Grid:
    """Rows as they are, the short ones padded with blanks."""
    codes, remaining = vocabulary(), iter(rows)
    flat, widths = [np.zeros(0, np.int32)], [np.zeros(0, np.int32)]
    height = width = 0
    while batch := list(islice(remaining, _BATCH)):
        widths.append(np.fromiter(map(len, batch), np.int32, len(batch)))
        height, width = height + len(batch), max(width, int(widths[-1].max()))
        limits.require_within(file, height * width, limits.MOST_CELLS, "cells")
        flat.append(np.fromiter(map(codes.__getitem__, chain.from_iterable(batch)), np.int32))
    cells = np.zeros((height, width), np.int32)
    cells[np.arange(width) < np.concatenate(widths)[:, None]] = np.concatenate(flat)
    return Grid(list(codes), cells, np.arange(first_line, first_line + height, dtype=np.int32))


def cleaned(grid: Grid, clean: Callable[[str], str]) -> Grid:
    words = list(map(clean, grid.words))
    if words == grid.words:
        return grid
    codes = vocabulary()
    renumbered = np.fromiter(map(codes.__getitem__, words), np.int32, len(words))
    return Grid(list(codes), renumbered[grid.cells], grid.lines)


def as_typed(cell: str) -> str:
    """What was meant by a cell that passed through a keyboard or a spreadsheet."""
    if cell.isascii() and cell.isalnum():
        return cell
    cell = cell.strip().strip(_INVISIBLE)
    if cell.isdecimal():
        return "".join(str(int(digit)) for digit in cell)
    # ="007" is how exports keep a spreadsheet from dropping the zeros.
    quoted = re.fullmatch(r'="([^"]*)"', cell) if cell.startswith("=") else None
    return quoted[1] if quoted else unprotect(cell)
