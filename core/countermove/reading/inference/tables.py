"""A table as a format hands it over: cells, whose meaning is weighed later, beside the other tables."""

from dataclasses import dataclass, replace

import numpy as np

from countermove.errors import InputError
from countermove.network.grid import Grid
from countermove.network.roles import Kind
from countermove.network.source import Contents

# Stands in `Contents.format` until it is known what kind of table it is.
TABLE = "Table"
_MOST_BESIDE = 6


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


@dataclass(frozen=True, eq=False, kw_only=True)
class Unweighed(Contents):
    """It has no sheets yet. What else a format says of it, as its direction, holds for any reading."""

    page: Page
    has_header: bool | None = None
    expected: Kind | None = None


def read_table(page: Page, has_header: bool | None = None, expected: Kind | None = None) -> Contents:
    if not len(page.grid):
        raise InputError(f"{page.file} holds no rows. Check that it is the right file.")
    return Unweighed(page.file, TABLE, page=page, has_header=has_header, expected=expected)


def side_by_side(found: Contents) -> list[Contents]:
    """Tables of different lengths with a blank column between them are taken apart."""
    if not isinstance(found, Unweighed) or found.page.starts_with_names or found.page.grid.width < 5:
        return [found]
    grid = found.page.grid
    edges = np.flatnonzero(np.diff(grid.cells.any(axis=0), prepend=False, append=False)).reshape(-1, 2)
    blocks = [replace(grid, cells=grid.cells[:, start:end]).trimmed() for start, end in edges[:_MOST_BESIDE]]
    heights = sorted(map(len, blocks))
    are_tables = all(
        each.width > 1 and len(each) > 2 and np.ptp(each.lines) < 1.5 * len(each) for each in blocks
    )
    if not 1 < len(edges) <= _MOST_BESIDE or not are_tables or heights[0] > 0.8 * heights[-1]:
        return [found]
    marks = [f" ({at + 1})" * bool(at) for at in range(len(blocks))]
    return [
        replace(
            found,
            file=found.file + mark,
            title=found.title and found.title + mark,
            page=replace(found.page, file=found.file + mark, grid=block),
        )
        for mark, block in zip(marks, blocks, strict=True)
    ]
