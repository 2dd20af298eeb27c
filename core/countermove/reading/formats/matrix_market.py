"""Matrix Market, in coordinate and array form."""

from dataclasses import replace

import numpy as np

from countermove.errors import InputError
from countermove.network.grid import Grid
from countermove.network.numbers import is_count, read_number
from countermove.network.source import Contents, Sheet
from countermove.notes import Note
from countermove.reading import limits
from countermove.reading.formats.delimited import split_cells, without_comments
from countermove.reading.formats.records import numbered_nodes
from countermove.text import shorten


def read_matrix_market(file: str, text: str) -> Contents:
    banner = text.lstrip()[:200].partition("\n")[0].lower().split()
    if {"complex", "hermitian", "skew-symmetric", "vector"} & set(banner):
        raise InputError(
            f'{file}, line 1: a Matrix Market "{" ".join(banner[1:])}" is not a network. '
            "Use a real, integer or pattern matrix that is general or symmetric."
        )
    is_array, is_symmetric = "array" in banner, "symmetric" in banner
    grid = split_cells(file, without_comments(text, " ")[0], " ")
    sizes = grid.row(0) if len(grid) else []
    if len(sizes) != 3 - is_array or not all(map(is_count, sizes)):
        raise InputError(
            f"{file}, line {grid.lines[0] if len(grid) else 1}: the numbers of rows, columns and entries "
            "should follow the comments. Add them."
        )
    height, width, *declared = map(int, sizes)
    size = height if height == width else height + width
    limits.require_within(file, size, limits.MOST_NODES, "nodes")
    roles = {"source": 0, "target": 1} | ({} if "pattern" in banner else {"weight": 2})
    sheet = Sheet(file, "links", tuple(roles), grid.take(slice(1, None)), roles)
    entries = declared[0] if declared else height * (height + 1) // 2 if is_symmetric else height * width
    if entries != len(sheet.grid) or (is_symmetric and height != width):
        raise InputError(
            f"{file}, line {grid.lines[0]}: {height:,} by {width:,} with {entries:,} entries is declared, "
            f"but {len(sheet.grid):,} follow. Check that the file is complete."
        )

    body = sheet.grid
    if not is_array:
        rows, columns, values = _indices(sheet, 0, height), _indices(sheet, 1, width), body.cells[:, 2]
    elif is_symmetric:
        (columns, rows), values = np.triu_indices(height), body.cells[:, 0]
    else:
        (columns, rows), values = np.divmod(np.arange(entries), max(1, height)), body.cells[:, 0]
    nodes = numbered_nodes(file, size)
    notes: tuple[Note, ...] = ()
    if height != width:
        columns = columns + height
        notes = (
            Note.of(
                "two-sided",
                f"The matrix is not square: nodes 1 to {height:,} are its rows, and the rest its columns.",
            ),
        )
    offset = len(body.words)
    cells = np.column_stack([rows + offset, columns + offset, values])[:, : len(roles)]
    table = Grid([*body.words, *nodes.grid.words[1:]], cells, body.lines)
    if is_array:
        table = table.take(np.array([read_number(word) != 0 for word in body.words])[values])
    mirrored = is_symmetric or height != width
    return Contents(
        file, "Matrix Market", replace(sheet, grid=table), (nodes,), not mirrored, mirrored, notes
    )


def _indices(sheet: Sheet, column: int, most: int) -> np.ndarray:
    """A column of indices, counted from 0."""
    grid = sheet.grid
    indices = np.array([int(word) if is_count(word) else 0 for word in grid.words])[grid.cells[:, column]]
    wrong = (indices < 1) | (indices > most)
    if wrong.any():
        word = shorten(grid.words[grid.cells[wrong.argmax(), column]])
        raise sheet.fault(int(wrong.argmax()), f'"{word}" is not an index from 1 to {most:,}. Correct it.')
    return indices - 1
