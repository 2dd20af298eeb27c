"""Adjacency matrices, with or without names along their sides."""

from dataclasses import replace

import numpy as np

from core.arrays import Floats, Ints
from core.network.readers import limits
from core.network.readers.columns import named_roles
from core.network.readers.contents import Contents, Sheet
from core.network.readers.grid import Grid
from core.network.readers.guesses import starts_with_row_numbers
from core.network.readers.numbers import is_blank, is_number, read_number

_NO_LINK = ("inf", "infinity", "∞", ".")


def read_adjacency(sheet: Sheet, labelled_only: bool = False) -> Contents | None:
    """None unless the cells have the shape of a matrix."""
    grid = sheet.grid
    cells, (height, width) = grid.cells, grid.cells.shape
    if height < 2 or width < 2:
        return None
    top, side, body = cells[0, 1:], cells[1:, 0], cells[1:, 1:]
    if height == width > 2:
        # R leaves out the corner cell.
        for names in (top, cells[0, :-1]) if not cells[0, -1] else (top,):
            is_named = names.all() and len(set(names)) == len(names) and set(names) == set(side)
            if is_named and not (names is top and is_number(grid.words[cells[0, 0]])):
                return _read(sheet, side, names, body, corner=grid.words[cells[0, 0]])
    if labelled_only:
        return None
    if height == width and _is_bare_matrix(grid):
        numbers = np.arange(len(grid.words), len(grid.words) + width)
        grid = replace(grid, words=[*grid.words, *map(str, range(1, width + 1))])
        return _read(replace(sheet, grid=grid), numbers, numbers, cells)
    is_names = cells[0].all() and len(set(cells[0])) == width and not any(map(is_number, grid.row(0)))
    if height == width + 1 > 3 and is_names and _is_bare_matrix(grid.take(slice(1, None))):
        return _read(sheet, cells[0], cells[0], cells[1:])
    if not cells[0, 0] and width > 2 and top.all() and side.all() and _is_two_mode(grid):
        return _read(sheet, side, top, body)
    return None


def _values(grid: Grid, cells: Ints) -> Floats | None:
    """A rough value for each word, 0 meaning no link; None if some cell is not a number."""
    values = np.zeros(len(grid.words))
    for code in grid.distinct(cells).tolist():
        word = grid.words[code]
        if is_number(word):
            values[code] = read_number(word) or read_number(word, ",") or 0
        elif not is_blank(word) and word.lower() not in _NO_LINK:
            return None
    return values


def _is_bare_matrix(grid: Grid) -> bool:
    """A few links with weights are square too, so a small matrix must also look like one."""
    values = _values(grid, grid.cells)
    if values is None:
        return False
    matrix = values[grid.cells]
    is_plain = len(grid) > 2 and (
        np.isin(matrix, (0, 1)).all() or (len(grid) > 3 and (matrix == matrix.T).all())
    )
    return bool(len(grid) > 4 or is_plain or (len(grid) > 2 and not matrix.diagonal().any()))


def _is_two_mode(grid: Grid) -> bool:
    """Rows and columns that name different things, as people and the events they attend."""
    body = grid.take(slice(1, None))
    header, values = grid.row(0), _values(grid, body.cells[:, 1:])
    if values is None or "source" in named_roles(header, "links") or named_roles(header, "nodes"):
        return False
    return bool(np.isin(values, (0, 1)).all()) or not starts_with_row_numbers(body)


def _read(sheet: Sheet, side: Ints, top: Ints, body: Ints, corner: str = "") -> Contents:
    grid = sheet.grid
    lines = grid.lines[-len(body) :]
    is_square = set(side) == set(top)
    if is_square:
        column_of = {code: column for column, code in enumerate(top)}
        body, top = body[:, [column_of[code] for code in side]], side
    # A cell that is not a number stays in as a link, to be refused with its line.
    is_link = np.zeros(len(grid.words), bool)
    for code in grid.distinct(body).tolist():
        word = grid.words[code]
        is_zero = 0 in (read_number(word), read_number(word, ","))
        is_link[code] = not (is_zero or is_blank(word) or word.lower() in _NO_LINK)
    body = np.where(is_link[body], body, 0)

    notes: tuple[str, ...] = ()
    mirrored = not is_square and not set(side) & set(top)
    if mirrored:
        notes = ("Rows and columns name different nodes, so each link joins a row to a column.",)
    elif not is_square:
        notes = ("The rows and columns name only partly the same nodes.",)
    elif (body == body.T).all():
        body, mirrored = np.triu(body), True
    elif _is_half_filled(grid.cells[-len(body) :, -len(body) :]):
        mirrored, notes = True, ("Half of the matrix is blank, so it was taken as symmetric.",)

    limits.require_within(sheet.file, int(np.count_nonzero(body)), limits.MOST_LINKS, "links")
    rows, columns = np.nonzero(body)
    cells = np.column_stack([side[rows], top[columns], body[rows, columns]])
    role = "length" if "length" in named_roles([corner], "links") else "weight"
    header = ("row", "column") if grid.texts(grid.distinct(cells[:, 2])) == ["1"] else ("row", "column", role)
    roles = dict(zip(("source", "target", role), range(len(header)), strict=False))
    table = Grid(grid.words, cells[:, : len(header)], lines[rows])
    links = replace(sheet, header=header, grid=table, roles=roles, is_table=False)
    ids = side if is_square else np.array(list(dict.fromkeys([*side, *top])))
    names = Grid(grid.words, ids[:, None], np.resize(lines, len(ids)))
    nodes = Sheet(sheet.file, "nodes", ("id",), names, {"id": 0}, sheet.unit)
    return Contents(sheet.file, "Adjacency matrix", links, (nodes,), not mirrored, mirrored, notes)


def _is_half_filled(cells: Ints) -> bool:
    """One triangle is written out in full, and the other not at all."""
    above = np.triu(np.ones(cells.shape, bool), 1)
    return any(one[above].all() and not one.T[above].any() for one in (cells, cells.T))
