"""Rows of text into a grid, each cell as it was meant."""

import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice
from numbers import Integral, Real

import numpy as np

from countermove.network.grid import Grid, vocabulary
from countermove.network.numbers import written
from countermove.reading import limits
from countermove.tables import unprotect

# Few enough rows that they die before the garbage collector looks at them.
_BATCH = 256
_INVISIBLE = " \t\n\N{NO-BREAK SPACE}\u200b\u200e\u200f\u202a\u202b\u202c\u2060\ufeff"


def lines_of(text: str) -> Iterator[str]:
    """The lines with their ends, without a second copy of a large text."""

    def blocks() -> Iterator[io.StringIO]:
        start = 0
        while start < len(text):
            end = text.find("\n", start + 2**16) + 1 or len(text)
            yield io.StringIO(text[start:end])
            start = end

    return chain.from_iterable(blocks())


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


def cell_text(value: object) -> str:
    """A Python value as a file's cell would hold it. A whole number has no point, so that 7.0 is id 7."""
    if value is None:
        return ""
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, Real) and not isinstance(value, Integral):
        return written(float(value))
    return as_typed(str(value))
