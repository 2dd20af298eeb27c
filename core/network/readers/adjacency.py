"""Adjacency matrices, with or without names along their sides."""

from dataclasses import replace

import numpy as np

from core.arrays import Floats, Ints
from core.network.grid import Grid
from core.network.readers import limits
from core.network.readers.columns import TOTAL, named_ends, named_roles
from core.network.readers.guesses import starts_with_row_numbers
from core.network.readers.numbers import is_blank, is_number, read_number
from core.network.source import Contents, Sheet

_NO_LINK = ("inf", "infinity", "∞", ".")


def read_adjacency(sheet: Sheet, named_only: bool = False) -> Contents | None:
    """None unless the cells have the shape of a matrix."""
    grid = _without_totals(sheet.grid)
    contents = _read_square(replace(sheet, grid=grid))
    if contents is None and not named_only:
        contents = _read_bare(sheet) or _read_two_mode(replace(sheet, grid=grid))
    if contents is not None and grid.cells.size < sheet.grid.cells.size:
        return replace(contents, notes=("Skipped the totals beside the matrix.", *contents.notes))
    return contents


def _without_totals(grid: Grid) -> Grid:
    rows, columns = (
        bool(TOTAL.fullmatch(grid.words[code])) for code in (grid.cells[-1, 0], grid.cells[0, -1])
    )
    height, width = max(1, len(grid) - rows), max(1, grid.width - columns)
    return Grid(grid.words, grid.cells[:height, :width], grid.lines[:height])


def _read_square(sheet: Sheet) -> Contents | None:
    """The same names along the top and down the side, in any order."""
    grid = sheet.grid
    cells, corner = grid.cells, grid.words[grid.cells[0, 0]]
    if not len(grid) == grid.width > 2:
        return None
    # R leaves out the corner cell.
    top, corner = (cells[0, 1:], corner) if cells[0, -1] else (cells[0, :-1], "")
    for spelling in (str, str.casefold):
        place = {spelling(name): column for column, name in enumerate(grid.texts(top))}
        side = [spelling(name) for name in grid.texts(cells[1:, 0])]
        if top.all() and sorted(place) == sorted(side) and not is_number(corner):
            body = cells[1:, 1:][:, [place[name] for name in side]]
            return _read(sheet, cells[1:, 0], cells[1:, 0], body, corner)
    return None


def _read_bare(sheet: Sheet) -> Contents | None:
    """Numbers alone, or with names along the top only."""
    grid = sheet.grid
    size, top = grid.width, grid.cells[0]
    if len(grid) == size and _looks_square(grid):
        numbers = np.arange(len(grid.words), len(grid.words) + size)
        grid = replace(grid, words=[*grid.words, *map(str, range(1, size + 1))])
        return _read(replace(sheet, grid=grid), numbers, numbers, grid.cells)
    if len(grid) != size + 1 or len(grid.distinct(top)) < size or any(map(is_number, grid.row(0))):
        return None
    return _read(sheet, top, top, grid.cells[1:]) if _looks_square(grid.take(slice(1, None))) else None


def _looks_square(grid: Grid) -> bool:
    """A few links with weights are square too, so a small matrix must also look like one."""
    matrix = _values(grid, grid.cells)
    if len(grid) < 3 or np.isnan(matrix).any():
        return False
    is_symmetric = len(grid) > 3 and (matrix == matrix.T).all()
    return bool(len(grid) > 4 or is_symmetric or np.isin(matrix, (0, 1)).all() or not matrix.diagonal().any())


def _read_two_mode(sheet: Sheet) -> Contents | None:
    """Rows and columns that name different things, as people and the events they attend."""
    grid = sheet.grid
    top, side, body = grid.cells[0, 1:], grid.cells[1:, 0], grid.cells[1:, 1:]
    if grid.cells[0, 0] or len(top) < 2 or not len(side) or not (top.all() and side.all()):
        return None
    header = grid.row(0)
    if named_ends(header) or named_roles(header, "nodes"):
        return None
    matrix = _values(grid, body)
    is_indexed_table = (
        starts_with_row_numbers(grid.take(slice(1, None))) and not np.isin(matrix, (0, 1)).all()
    )
    return None if is_indexed_table or np.isnan(matrix).any() else _read(sheet, side, top, body)


def _values(grid: Grid, cells: Ints) -> Floats:
    """The cells as rough numbers: 0 for no link, and NaN for what is no number."""
    values = np.zeros(len(grid.words))
    for code in grid.distinct(cells).tolist():
        word = grid.words[code]
        if is_number(word):
            values[code] = read_number(word) or read_number(word, ",") or 0
        elif not is_blank(word) and word.lower() not in _NO_LINK:
            values[code] = np.nan
    return values[cells]


def _read(sheet: Sheet, side: Ints, top: Ints, body: Ints, corner: str = "") -> Contents:
    grid = sheet.grid
    lines, matrix = grid.lines[-len(body) :], _values(grid, body)
    is_square = np.array_equal(side, top)
    notes: tuple[str, ...] = ()
    mirrored = not is_square and not set(side) & set(top)
    if mirrored:
        notes = ("Rows and columns name different nodes, so each link joins a row to a column.",)
    elif not is_square:
        notes = ("The rows and columns name only partly the same nodes: is the matrix complete?",)
    elif (matrix == matrix.T).all():
        matrix, mirrored = np.triu(matrix), True
    elif _is_half_filled(body):
        mirrored, notes = True, ("Half of the matrix is blank, so it was taken as symmetric.",)

    # A cell that is no number stays in as a link, to be refused with its line.
    limits.require_within(sheet.file, int(np.count_nonzero(matrix)), limits.MOST_LINKS, "links")
    rows, columns = np.nonzero(matrix)
    role = "length" if "length" in named_roles([corner], "links") else "weight"
    header = ("row", "column") if (matrix[rows, columns] == 1).all() else ("row", "column", role)
    roles = dict(zip(("source", "target", role), range(len(header)), strict=False))
    cells = np.column_stack([side[rows], top[columns], body[rows, columns]])[:, : len(header)]
    links = replace(
        sheet, header=header, grid=Grid(grid.words, cells, lines[rows]), roles=roles, is_table=False
    )
    ids = np.array(list(dict.fromkeys([*side, *top])))
    names = Grid(grid.words, ids[:, None], np.resize(lines, len(ids)))
    nodes = Sheet(sheet.file, "nodes", ("id",), names, {"id": 0}, sheet.unit)
    return Contents(sheet.file, "Adjacency matrix", links, (nodes,), not mirrored, mirrored, notes)


def _is_half_filled(cells: Ints) -> bool:
    """One triangle is written out in full, and the other not at all."""
    above = np.triu(np.ones(cells.shape, bool), 1)
    return any(one[above].all() and not one.T[above].any() for one in (cells, cells.T))
