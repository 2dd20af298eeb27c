"""PowerPoint's own tables."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from pptx.enum.text import MSO_ANCHOR
from pptx.util import Pt

from countermove.figures.slides.text import INK, QUIET, TINT, Box, describe, height_of, rgb, width_of, write
from countermove.tables import Table
from countermove.text import capital

_PADDING = 8
# PowerPoint's "No Style, No Grid".
_NO_STYLE = "{2D5ABB26-0587-4C30-8999-92F81FD0307C}"


def _lines(table: Table) -> list[list[str]]:
    heading = [capital(name) for name in table.headings]
    return [heading, *([table.in_words(cell) for cell in row] for row in table.rows)]


def _widths(table: Table, width: float, size: int) -> list[float]:
    """Each column has room for its longest word, and the wordy ones share the rest."""
    columns = list(zip(*_lines(table), strict=True))

    def room_for(texts: Iterable[str]) -> float:
        return max(width_of(text, size) for text in texts) + 3.5 * _PADDING

    needs = np.array(list(map(room_for, columns)))
    least = np.array([room_for(" ".join(column).split(" ")) for column in columns])
    # By the root, so that one long cell does not take all.
    wants = np.sqrt(needs - least)
    widths = least + wants * max(0, width - least.sum()) / (wants.sum() or 1)
    widths = needs if needs.sum() <= width else widths
    return list(widths * width / widths.sum())


def _heights(table: Table, widths: Sequence[float], size: int) -> list[float]:
    return [
        max(height_of(text, size, width - 3 * _PADDING) for text, width in zip(line, widths, strict=True))
        + 12
        for line in _lines(table)
    ]


def pages_of(table: Table, box: Box, size: int) -> Iterator[Table]:
    """The table in parts that each fit the box."""
    heading, *heights = _heights(table, _widths(table, box.width, size), size)
    start = 0
    while start < len(heights):
        end = start + max(1, int((heading + np.cumsum(heights[start:]) <= box.height).sum()))
        yield replace(table, rows=table.rows[start:end])
        start = end


def evened(pages: Sequence[Table]) -> list[Table]:
    """The last two share their rows, so that no slide ends on a stray few."""
    if len(pages) < 2 or len(pages[-1].rows) >= len(pages[-2].rows):
        return list(pages)
    rows = [*pages[-2].rows, *pages[-1].rows]
    half = (len(rows) + 1) // 2
    return [*pages[:-2], replace(pages[-2], rows=rows[:half]), replace(pages[-1], rows=rows[half:])]


def without_idle_columns(table: Table) -> Table:
    """Those that are empty, and ids that the names beside them repeat."""
    columns = list(zip(*table.rows, strict=True))
    kept = [
        place
        for place, cells in enumerate(columns)
        if any(cell not in (None, "") for cell in cells)
        and not (table.columns[place].lower() == "id" and cells in columns[place + 1 :])
    ]
    rows = [[row[place] for place in kept] for row in table.rows]
    return replace(table, columns=tuple(table.columns[place] for place in kept), rows=rows)


def add_table(shapes: Any, box: Box, table: Table, largest: int) -> None:
    for size in range(largest, 7, -1):
        widths = _widths(table, box.width, size)
        if sum(heights := _heights(table, widths, size)) <= box.height:
            break
    lines = _lines(table)
    shape = shapes.add_table(len(lines), len(widths), *box.lengths)
    describe(shape, "Table", f"{table.title.rstrip('.')}. A table of {', '.join(filter(None, lines[0]))}.")
    shape.element.xpath(".//a:tableStyleId")[0].text = _NO_STYLE
    for column, width in zip(shape.table.columns, widths, strict=True):
        column.width = Pt(width)
    numeric = [not any(isinstance(cell, str) for cell in column) for column in zip(*table.rows, strict=True)]
    for place, (row, line, height) in enumerate(zip(shape.table.rows, lines, heights, strict=True)):
        row.height = Pt(height)
        for cell, text, is_number in zip(row.cells, line, numeric, strict=True):
            cell.fill.background()
            if place % 2 == 0:
                cell.fill.solid()
                cell.fill.fore_color.rgb = rgb(TINT if place else QUIET)
            # Words keep their distance from the numbers before them.
            cell.margin_left, cell.margin_right = Pt(_PADDING * (1 if is_number else 2)), Pt(_PADDING)
            cell.vertical_anchor, ink = MSO_ANCHOR.MIDDLE, INK if place else "white"
            write(cell.text_frame.paragraphs[0], text or " ", size, ink, not place, 1 if is_number else -1)
