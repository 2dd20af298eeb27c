"""A pandas DataFrame, read as the worksheet that it would be saved as."""

from typing import Any

import numpy as np
import pandas as pd

from countermove.network.grid import Grid, vocabulary
from countermove.network.roles import Kind
from countermove.network.source import Contents
from countermove.reading import limits
from countermove.reading.formats.cells import cell_text
from countermove.reading.inference.tables import Page, read_table


def read_data_frame(name: str, frame: pd.DataFrame, expected: Kind | None) -> Contents:
    """Messages count its rows from 0, as `iloc` does."""
    limits.require_within(name, frame.size, limits.MOST_CELLS, "cells")
    header = [
        " ".join(map(cell_text, each)) if isinstance(each, tuple) else cell_text(each)
        for each in frame.columns
    ]
    columns = [frame.iloc[:, at] for at in range(frame.shape[1])]
    is_indexed = _index_says_something(frame)
    if is_indexed:
        header[:0] = map(cell_text, frame.index.names)
        columns[:0] = map(frame.index.get_level_values, range(frame.index.nlevels))
    has_header = is_indexed or not frame.columns.equals(pd.RangeIndex(frame.shape[1]))

    words = vocabulary()
    cells = np.zeros((len(frame) + 1, len(columns)), np.int32)
    cells[0] = [words[each] for each in header]
    for at, column in enumerate(columns):
        cells[1:, at] = _codes_of(column, words)
    grid = Grid(list(words), cells, np.arange(-1, len(frame), dtype=np.int32))
    grid = grid if has_header else grid.take(slice(1, None))
    return read_table(Page(name, grid.trimmed(), starts_with_names=has_header), None, expected)


def _index_says_something(frame: pd.DataFrame) -> bool:
    """Whole numbers with no name are only row numbers, unless the columns have the same: that is a matrix."""
    index = frame.index
    if any(name is not None for name in index.names) or not pd.api.types.is_integer_dtype(index):
        return True
    return set(map(str, index)) == set(map(str, frame.columns)) if len(index) == frame.shape[1] > 2 else False


def _codes_of(column: Any, words: dict[str, int]) -> Any:
    """Each distinct value is written once. A missing one has place -1, and so gets the blank's code."""
    try:
        places, values = pd.factorize(column)
    except TypeError:
        # Lists cannot be told apart by their hash.
        places, values = pd.factorize(column.map(str))
    return np.array([*(words[cell_text(each)] for each in values), 0], np.int32)[places]
