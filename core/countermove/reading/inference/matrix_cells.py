"""The cells of a matrix as links, once its rows and columns are known."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.network.grid import Grid, grid_of_columns
from countermove.network.names import (
    named_roles,
    party_of,
)
from countermove.network.numbers import (
    is_blank,
    is_number,
    read_number,
    unit_of,
    without_unit,
)
from countermove.network.source import Contents, Sheet
from countermove.notes import Note
from countermove.reading import limits
from countermove.text import shorten

_NO_LINK = ("inf", "infinity", "∞", ".")
# Beyond this many, zeros can only be missing links, and are not kept.
_MOST_ZEROS = 1_000_000


def rough_values(grid: Grid, cells: Ints) -> Floats:
    """The cells as rough numbers: 0 for no link, and NaN for what is no number."""
    values = np.zeros(len(grid.words))
    for code in grid.distinct(cells).tolist():
        word = grid.words[code]
        if is_number(word):
            values[code] = read_number(word) or read_number(word, ",") or 0
        elif unit := unit_of(word):
            values[code] = (
                read_number(without_unit(word, unit)) or read_number(without_unit(word, unit), ",") or 0
            )
        elif not is_blank(word) and word.lower() not in _NO_LINK:
            values[code] = np.nan
    return values[cells]


def matrix_of(
    sheet: Sheet, side: Sequence[str], body: Grid, top: Sequence[str] | None = None, corner: str = ""
) -> Contents:
    """For cells whose rows and columns are named elsewhere. Without `top`, the matrix is square."""
    codes = {word: code for code, word in enumerate(body.words)}
    rows, columns = (
        np.array([codes.setdefault(name, len(codes)) for name in names]) for names in (side, top or side)
    )
    grid = replace(body, words=list(codes))
    return links_in(replace(sheet, grid=grid), rows, columns, grid.cells, top is None, corner)


def links_in(sheet: Sheet, side: Ints, top: Ints, body: Ints, is_square: bool, corner: str = "") -> Contents:
    grid = sheet.grid
    lines, matrix = grid.lines[-len(body) :], rough_values(grid, body)
    notes: tuple[Note, ...] = ()
    if is_square and _has_filler(body, matrix):
        notes = (Note.of("diagonal", f'The diagonal\'s "{shorten(grid.words[body[0, 0]])}" was taken as 0.'),)
        body = np.where(np.eye(len(body), dtype=bool), 0, body)
        np.fill_diagonal(matrix, 0)
    # A cell that is no number stays in as a link, to be refused with its line.
    kept = matrix != 0
    is_binary = (matrix[kept] == 1).all()
    if not is_binary and matrix.size - kept.sum() <= _MOST_ZEROS:
        is_zero = np.zeros(len(grid.words), bool)
        codes = grid.distinct(body[~kept])
        is_zero[codes] = list(map(is_number, grid.texts(codes)))
        kept |= is_zero[body]
    mirrored = not is_square and not set(side) & set(top)
    if mirrored:
        notes = (
            Note.of(
                "two-sided", "Rows and columns name different nodes, so each link joins a row to a column."
            ),
        )
    elif not is_square:
        notes = (
            Note.warning(
                "names-differ",
                "The rows and columns name only partly the same nodes: is a name missing or misspelt?",
            ),
        )
    elif (matrix == matrix.T).all():
        kept, mirrored = np.triu(kept), True
    elif (half := _filled_half(body, matrix)) is not None:
        kept, mirrored = kept & half, True
        notes += (Note.of("symmetric", "Half of the matrix is blank, so it was taken as symmetric."),)
    if not is_square and not is_binary and (gaps := int((~kept).sum())) and gaps < kept.sum():
        notes += (
            Note.warning(
                "blank-trips",
                f"{gaps:,} of the matrix's cells are blank, so those trips cannot be made.",
                count=gaps,
            ),
        )

    most = np.nanmax(matrix, initial=0)
    is_stand_in = re.fullmatch(r"9{3,}|10{4,}", f"{most:.0f}") and (matrix == most).sum() > 1
    if is_stand_in and most > 5 * np.nanmax(matrix[matrix != most], initial=0):
        notes += (
            Note.warning(
                "stand-in-value",
                f"{most:.0f} was taken as a real value. If it means no link, leave those cells blank.",
                value=float(most),
            ),
        )

    limits.require_within(sheet.file, int(kept.sum()), limits.MOST_LINKS, "links")
    rows, columns = np.nonzero(kept)
    is_named = "length" in named_roles([corner], "links")
    role = "length" if is_named or any(map(unit_of, grid.texts(body[rows[:9], columns[:9]]))) else "weight"
    header = (
        corner if party_of(corner) and not is_named else "row",
        "column",
        corner if is_named else "matrix",
    )[: 3 - is_binary]
    roles = dict(zip(("source", "target", role), range(len(header)), strict=False))
    cells = np.column_stack([side[rows], top[columns], body[rows, columns]])[:, : len(header)]
    links = replace(
        sheet,
        kind="links",
        header=header,
        grid=Grid(grid.words, cells, lines[rows]),
        roles=roles,
        rivals={},
        is_table=False,
    )
    ids = grid.texts(np.array(list(dict.fromkeys([*side, *top]))))
    nodes = Sheet(sheet.file, "nodes", ("id",), grid_of_columns([ids]), {"id": 0}, sheet.unit)
    return Contents(
        sheet.file,
        "Matrix",
        links,
        (nodes,),
        not mirrored,
        mirrored,
        notes,
        matrix="square" if is_square else "oblong",
    )


def _has_filler(cells: Ints, matrix: Floats) -> bool:
    """Whether the diagonal is crossed out, with X or with a number such as 9999 that dwarfs the rest."""
    if (cells.diagonal() != cells[0, 0]).any() or not matrix[0, 0]:
        return False
    others = matrix[~np.eye(len(matrix), dtype=bool)]
    return len(matrix) > 2 and bool(np.isnan(matrix[0, 0]) or (matrix[0, 0] > 2 * others).all())


def _filled_half(cells: Ints, matrix: Floats) -> np.ndarray | None:
    """The triangle that is written out in full, with the diagonal, if the other is not written at all."""
    above = np.triu(np.ones(cells.shape, bool), 1)
    for half in (above, above.T):
        if cells[half].all() and not cells[half.T].any():
            return ~half.T
    return None
