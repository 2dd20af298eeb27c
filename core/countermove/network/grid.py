"""Cells of text held as numbers into a list of distinct words, so that millions of rows stay cheap."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from countermove.arrays import Bools, Ints


@dataclass(frozen=True, eq=False)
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


def grid_of_columns(columns: Sequence[Sequence[str]]) -> Grid:
    codes = vocabulary()
    cells = np.array([list(map(codes.__getitem__, column)) for column in columns], np.int32).T
    return Grid(list(codes), cells, np.arange(1, len(cells) + 1, dtype=np.int32))
