"""For and against reading a table as a matrix."""

from dataclasses import dataclass

import numpy as np

from countermove.network import names
from countermove.network.numbers import read_number
from countermove.network.source import Sheet
from countermove.reading.inference.scales import Scale

# This many columns of numbers under names that we do not know are not a place's values.
_SURELY_SITES = 8


@dataclass(frozen=True)
class Matrix:
    # Whether its shape or its corner showed it to be one, and not only that it has names and numbers.
    is_evident: bool
    # The header of the table, with the corner.
    header: tuple[str, ...]
    # Its cells, as a row, a column and a number each.
    cells: Sheet


ON_MATRIX: Scale[Matrix] = Scale()


@ON_MATRIX.worth(12)
def has_the_shape_of_a_matrix(matrix: Matrix) -> bool:
    return matrix.is_evident


@ON_MATRIX.worth(4.5)
def has_names_beside_numbers(matrix: Matrix) -> bool:
    return not matrix.is_evident


@ON_MATRIX.worth(2)
def columns_are_sites(matrix: Matrix) -> bool:
    is_wide = len(matrix.header) > _SURELY_SITES
    return not matrix.is_evident and (is_wide or "sites" in map(names.party_of, matrix.header))


@ON_MATRIX.worth(-4)
def columns_differ_in_scale(matrix: Matrix) -> bool:
    """As a fee and a number of followers do. Distances to two sites are of one order of magnitude."""
    grid = matrix.cells.grid.take(slice(2000))
    if matrix.is_evident or columns_are_sites(matrix) or grid.width < 3:
        return False
    numbers = np.array(
        [read_number(cell) or read_number(cell, ",") or 0 for cell in grid.texts(grid.cells[:, 2])]
    )
    means = [np.abs(numbers[grid.cells[:, 1] == column]).mean() for column in np.unique(grid.cells[:, 1])]
    return bool(max(means) > 12 * min(means))
