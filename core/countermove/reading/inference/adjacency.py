"""Matrices of links or distances, with or without names along their sides."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from countermove.network.grid import Grid
from countermove.network.names import (
    fitting_roles,
    is_amount,
    named_ends,
    named_roles,
    party_of,
    plain_letters,
)
from countermove.network.numbers import (
    holds_numbers,
    is_count,
    is_number,
)
from countermove.network.roles import NODE_COLUMNS
from countermove.network.source import Contents, Sheet
from countermove.network.synonyms import TOTAL
from countermove.notes import Note
from countermove.reading.inference.matrix_cells import links_in, matrix_of, rough_values
from countermove.reading.inference.named_roles import with_named_roles
from countermove.reading.inference.profiles import Column
from countermove.text import listing, shorten


def read_adjacency(
    sheet: Sheet, named_only: bool = False, any_corner: bool = False, told: bool = False
) -> Contents | None:
    """None unless the cells have the shape of a matrix. The first row is in the grid.

    If the user has `told` us that it holds distances, it may have any corner, and coordinates too.
    """
    table, remarks = _without_remarks(sheet.grid)
    grid = _without_totals(table)
    cut = replace(sheet, grid=grid)
    contents = _read_square(cut) or _read_from_the_right(cut)
    if contents is None and (told or not named_only):
        contents = _read_bare(sheet) or (_read_unnamed_rows(sheet) if told else None)
        contents = contents or _read_oblong(cut, any_corner or told, told)
    if contents is None:
        return None
    totals = (Note.of("skipped", "Skipped the totals beside the matrix."),) * (
        grid.cells.size < table.cells.size
    )
    return replace(contents, notes=(*remarks, *totals, *contents.notes))


def _without_remarks(grid: Grid) -> tuple[Grid, tuple[Note, ...]]:
    """Without a row of units, or pandas' name of the index, and a source or footnote below the matrix."""
    if len(grid) < 4 or grid.width < 3:
        return grid, ()
    is_bare = ~grid.cells[:, 1:].any(axis=1) & ~np.isin(grid.cells[:, 0], grid.cells[0, 1:])
    is_bare |= (grid.cells[:, 0] == 0) & (np.count_nonzero(grid.cells, axis=1) == 1) & (grid.width > 4)
    is_remark = np.logical_and.accumulate(is_bare[::-1])[::-1]
    is_remark[1] |= is_bare[1] or not (grid.cells[1, 0] or any(map(is_number, grid.row(1))))
    if not is_remark.any() or is_remark.sum() > 5 or is_remark[0]:
        return grid, ()
    remarks = listing([f'"{shorten(" ".join(row).strip())}"' for row in grid.take(is_remark).head(5)])
    return grid.take(~is_remark), (
        Note.warning(
            "skipped", f"Skipped {remarks}, with no number in the matrix.", count=int(is_remark.sum())
        ),
    )


def _without_totals(grid: Grid) -> Grid:
    rows, columns = (
        bool(TOTAL.fullmatch(grid.words[code])) for code in (grid.cells[-1, 0], grid.cells[0, -1])
    )
    height, width = max(1, len(grid) - rows), max(1, grid.width - columns)
    return Grid(grid.words, grid.cells[:height, :width], grid.lines[:height])


def _with_corner(grid: Grid) -> Grid:
    """R leaves out the corner cell."""
    if grid.cells[0, -1]:
        return grid
    return replace(grid, cells=np.vstack([np.roll(grid.cells[0], 1), grid.cells[1:]]))


def _is_margin(name: str) -> bool:
    """Whether a row or column holds values of the places, as their demand, and no distances."""
    return bool(fitting_roles(name) & set(NODE_COLUMNS)) or is_amount(name) or plain_letters(name) == "supply"


def _is_counting(names: Sequence[str]) -> bool:
    """As pandas and R name columns that have no names: 0, 1, 2 or V1, V2, V3. Any other stem will do."""
    stem = re.sub(r"\d+$", "", names[0]) if names else ""
    counted = [name.removeprefix(stem) for name in names]
    return any(counted == [str(at + first) for at in range(len(names))] for first in (0, 1))


def _read_square(sheet: Sheet) -> Contents | None:
    """The same places along the top and down the side: by name in any order, else by position."""
    size = len(sheet.grid) - 1
    if not 2 <= size < sheet.grid.width <= size + 12:
        return None
    grid = _with_corner(sheet.grid)
    top, body = grid.texts(grid.cells[0]), grid.take(slice(1, None))
    if is_number(top[0]):
        return None
    if size > 3 and grid.width == size + 1 and (grid.cells[0, 1:] == body.cells[:, 0]).all() and all(top[1:]):
        grid, top = _with_namesakes_numbered(grid)
        body = grid.take(slice(1, None))
    # R puts an X before a name that starts with a digit.
    for spelling in (str, str.casefold, lambda name: re.sub(r"^x(?=\d)", "", plain_letters(name))):
        for side in range(min(3, grid.width - size)):
            place = {spelling(name): column for column, name in enumerate(top) if column > side and name}
            columns = [place.get(spelling(name), -1) for name in body.texts(body.cells[:, side])]
            if min(columns) > 0 and len(set(columns)) == size:
                rest = set(range(min(columns), grid.width)) - set(columns)
                if all(_is_margin(top[at]) or not holds_numbers(body, at) for at in rest):
                    return _read_named(replace(sheet, grid=grid), side, columns, is_square=True)
    columns = list(range(grid.width - size, grid.width))
    matrix = rough_values(grid, body.cells[:, columns])
    rows = map(plain_letters, body.texts(body.cells[:, 0]))
    is_abridged = all(map(str.startswith, rows, map(plain_letters, top[-size:]))) and all(top[-size:])
    is_alike = _is_counting(top[-size:]) or is_abridged or (size > 3 and (matrix == matrix.T).all())
    if (
        size > 2
        and columns[0] < 3
        and is_alike
        and not matrix.diagonal().any()
        and not np.isnan(matrix).any()
    ):
        contents = _read_named(replace(sheet, grid=grid), 0, columns, is_square=True)
        return replace(
            contents,
            notes=(
                Note.of("matrix-order", "The columns were taken to be in the order of the rows."),
                *contents.notes,
            ),
        )
    return None


def _with_namesakes_numbered(grid: Grid) -> tuple[Grid, list[str]]:
    """Where rows and columns stand in the same order, a name that comes twice is two places."""
    times: Counter[str] = Counter()
    words, cells = list(grid.words), grid.cells.copy()
    for at, name in enumerate(grid.texts(grid.cells[1:, 0]), 1):
        times[name] += 1
        if times[name] > 1:
            cells[0, at] = cells[at, 0] = len(words)
            words.append(f"{name} [{at}]")
    grid = Grid(words, cells, grid.lines)
    return grid, grid.texts(cells[0])


def _read_from_the_right(sheet: Sheet) -> Contents | None:
    """With the names in the last column, as in a sheet that runs from right to left."""
    grid, body = sheet.grid, sheet.grid.take(slice(1, None))
    if grid.width < 4 or not holds_numbers(body, 0) or (holds_numbers(body, -1) and holds_numbers(body, -2)):
        return None
    turned = replace(sheet, grid=replace(grid, cells=grid.cells[:, ::-1]))
    is_length = "length" in named_roles(turned.grid.row(0)[:1], "links")
    return _read_square(turned) or (_read_oblong(turned, any_corner=False) if is_length else None)


def _read_bare(sheet: Sheet) -> Contents | None:
    """Numbers alone, or with names along the top only."""
    grid = sheet.grid
    size, top = grid.width, grid.cells[0]
    is_counting = _is_counting(grid.row(0)) and top.all()
    if len(grid) == size and _looks_square(grid) and not (is_counting and size > 4):
        return matrix_of(sheet, [str(row + 1) for row in range(size)], grid)
    body = grid.take(slice(1, None))
    if len(grid.distinct(top)) < size or (any(map(is_number, grid.row(0))) and not is_counting):
        return None
    if len(body) == size and _looks_square(body):
        return links_in(sheet, top, top, body.cells, is_square=True)
    if is_counting and size > 4 and len(body) and not np.isnan(rough_values(grid, body.cells)).any():
        first = int(grid.row(0)[0] != "0")
        return matrix_of(sheet, [str(row + first) for row in range(len(body))], body, grid.row(0))
    return None


def _read_unnamed_rows(sheet: Sheet) -> Contents | None:
    """Distances alone, perhaps under the sites' names. Not with a first column of ids."""
    grid = sheet.grid
    has_names = not any(map(is_number, grid.row(0)))
    body = grid.take(slice(int(has_names), None))
    first = Column(body, 0)
    is_id = has_names and (
        party_of(grid.row(0)[0]) == "customers" or "id" in named_roles(grid.row(0)[:1], "nodes")
    )
    if not len(body) or is_id or first.counts_rows or not (first.has_fractions or grid.width > 4):
        return None
    if np.isnan(rough_values(grid, body.cells)).any() or (has_names and not grid.cells[0].all()):
        return None
    sites = grid.row(0) if has_names else [f"site {at + 1}" for at in range(grid.width)]
    return matrix_of(sheet, [str(row + 1) for row in range(len(body))], body, sites)


def _looks_square(grid: Grid) -> bool:
    """A few links with weights are square too, so a small matrix must also look like one."""
    matrix = rough_values(grid, grid.cells)
    if len(grid) < 3 or np.isnan(matrix).any():
        return False
    is_symmetric = len(grid) > 3 and (matrix == matrix.T).all()
    return bool(len(grid) > 4 or is_symmetric or np.isin(matrix, (0, 1)).all() or not matrix.diagonal().any())


def _read_oblong(sheet: Sheet, any_corner: bool, told: bool = False) -> Contents | None:
    """Rows and columns that name different things: customers and sites, or people and events."""
    grid = sheet.grid
    if len(grid) < 2 or grid.width < 3:
        return None
    if not grid.cells[0, -1] and not any(map(is_number, [*grid.row(0), grid.row(1)[0]])):
        grid = _with_corner(grid)
    header = grid.texts(grid.cells[0])
    corner, body = header[0], grid.take(slice(1, None))
    is_length = "length" in named_roles([corner], "links")
    is_numbered = _is_counting(header[1:]) and bool(party_of(corner) or named_roles([corner], "nodes"))
    if corner and not (any_corner or is_length or is_numbered or re.search(r"[/\\]", corner)):
        return None
    if named_ends(header) or (
        with_named_roles(replace(sheet, header=tuple(header), grid=body), "nodes").is_placed
        and not (is_length or told)
    ):
        return None
    first = next((at for at in range(1, min(4, grid.width)) if holds_numbers(body, at)), 1)
    columns = [at for at in range(first, grid.width) if not _is_margin(header[at])]
    if is_length:
        columns = [at for at in columns if any(map(is_number, body.texts(body.cells[:200, at])))]
    # A list of links may have a name column and a length, or an index column and numbered ends.
    if len(columns) < 2 or not (
        grid.cells[0, columns].all() and body.cells[:, 0].all() and Column(body, 0).is_unique
    ):
        return None
    if first > 1 and not (corner and all(Column(body, at).is_unique for at in range(first))):
        return None
    matrix = rough_values(grid, body.cells[:, columns])
    if np.isnan(matrix).any() or (
        not is_length and any(plain_letters(name) == "length" for name in header[1:])
    ):
        return None
    is_indexed = Column(body, 0).counts_rows if not corner else is_length and holds_numbers(body, 0)
    if is_indexed and not np.isin(matrix, (0, 1)).all() and _lists_links(body, columns):
        return None
    return _read_named(replace(sheet, grid=grid), 0, columns, is_square=False)


def _lists_links(body: Grid, columns: list[int]) -> bool:
    """Whether the first two columns are the numbers of nodes, beside a few values."""
    first, second = (body.distinct(body.cells[:, at]) for at in columns[:2])
    if len(columns) > 4 or not all(map(is_count, body.texts(np.append(first, second)))):
        return False
    return len(columns) == 2 or 2 * len(np.intersect1d(first, second)) >= min(len(first), len(second))


def _read_named(sheet: Sheet, side: int, columns: list[int], is_square: bool) -> Contents:
    """The other columns hold values of the rows' places, and the last rows may hold those of the columns'."""
    grid = sheet.grid
    header, end = grid.texts(grid.cells[0]), len(grid)
    while not is_square and end > 2 and _is_margin(grid.words[grid.cells[end - 1, side]]):
        end -= 1
    body = grid.take(slice(1, end))
    names = body.cells[:, side]
    top = names if is_square else grid.cells[0, columns]
    contents = links_in(
        replace(sheet, grid=body), names, top, body.cells[:, columns], is_square, header[side] or header[0]
    )
    tables = []
    if others := [at for at in range(grid.width) if at not in columns and at != side]:
        beside = replace(body, cells=body.cells[:, [side, *others]])
        tables.append((beside, [header[at] or f"column {at + 1}" for at in others]))
    if end < len(grid):
        below = grid.cells[[0, *range(end, len(grid))]][:, columns].T
        tables.append(
            (
                Grid(grid.words, below, np.full(len(below), grid.lines[end])),
                grid.texts(grid.cells[end:, side]),
            )
        )
    sheets = []
    for cells, named in tables:
        table = with_named_roles(replace(sheet, header=("id", *named), grid=cells, is_table=False), "nodes")
        sheets.append(replace(table, roles={**table.roles, "id": 0}))
    return replace(contents, nodes=(*contents.nodes, *sheets))
