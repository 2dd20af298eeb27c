"""Units in which a linear model's numbers are near 1, since a solver's tolerances are absolute.

Every unit is a power of two, so that scaling rounds nothing.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from countermove.arrays import Bools, Floats, Ints
from countermove.errors import InputError

# The largest ratio of two coefficients in a row at which HiGHS's search was found to hold.
WIDEST = 2.0**30


class TooFarApart(InputError):
    def __init__(self) -> None:
        super().__init__(
            "The numbers in this problem are too far apart in size for this method to prove an answer. "
            "Round the tiniest to 0, lower the largest, or use another method."
        )


@dataclass(frozen=True)
class LinearModel:
    """Minimise costs·x, with row_lower ≤ matrix·x ≤ row_upper and lower ≤ x ≤ upper. Some x are `whole`."""

    costs: Floats
    matrix: csr_array
    row_lower: Floats
    row_upper: Floats
    lower: Floats
    upper: Floats
    whole: Bools

    def allows(self, point: Floats) -> bool:
        """Whether the rows hold, each to a share of its own terms. The model must be in its column units."""
        sizes, sums = abs(self.matrix), self.matrix @ point
        # A continuous value is off by a share of its unit even at 0.
        slack = sizes @ np.where(self.whole, 1e-9 * np.abs(point), 1e-6 * (np.abs(point) + 2))
        return bool(np.all((self.row_lower - slack <= sums) & (sums <= self.row_upper + slack)))


def power_of_two(sizes: ArrayLike) -> Floats:
    """The largest power of two in each size, and 1 where there is no size."""
    sizes = np.asarray(sizes, float)
    return np.where(np.isfinite(sizes) & (sizes > 0), np.ldexp(0.5, np.frexp(sizes)[1]), 1.0)


def in_column_units(model: LinearModel) -> tuple[LinearModel, Floats]:
    """The same model with each continuous variable counted in a unit of its own size, and those units."""
    matrix = csr_array(model.matrix, dtype=float, copy=True)
    matrix.eliminate_zeros()
    units = _column_units(replace(model, matrix=matrix))
    matrix.data *= units[matrix.indices]
    lower, upper = model.lower / units, model.upper / units
    return replace(model, costs=model.costs * units, matrix=matrix, lower=lower, upper=upper), units


def in_row_units(matrix: csr_array) -> tuple[csr_array, Floats]:
    """Rows whose largest coefficient is as far above 1 as their smallest is below, and each row's unit."""
    matrix = csr_array(matrix, dtype=float, copy=True)
    matrix.eliminate_zeros()
    rows = _rows_of(matrix)
    least, most = _extremes(rows, np.abs(matrix.data), matrix.shape[0])
    units = power_of_two(np.sqrt(np.minimum(least, most)) * np.sqrt(most))
    matrix.data /= units[rows]
    return matrix, units


def balancing_factors(matrix: Floats) -> tuple[Floats, Floats]:
    """For a dense matrix's rows and columns: they bring the geometric mean of each near 1."""
    present = (matrix != 0).astype(float)
    logs = np.log2(np.abs(matrix) + (1 - present))
    row_sums, row_counts = logs.sum(axis=1), np.maximum(1, present.sum(axis=1))
    column_sums, column_counts = logs.sum(axis=0), np.maximum(1, present.sum(axis=0))
    columns = np.zeros(matrix.shape[1])
    for _ in range(4):
        rows = -(row_sums + present @ columns) / row_counts
        columns = -(column_sums + rows @ present) / column_counts
    return np.exp2(np.round(rows)), np.exp2(np.round(columns))


def typical_size(values: Floats) -> float:
    """The power of two nearest the geometric mean of the sizes that are neither 0 nor infinite."""
    sizes = np.abs(values)
    sizes = sizes[(sizes > 0) & (sizes < np.inf)]
    return 2.0 ** round(np.log2(sizes).mean()) if len(sizes) else 1.0


def narrowed(model: LinearModel) -> LinearModel:
    """A relaxation with no row wider than `WIDEST`, so that its bounds hold for the model itself.

    A term that is lost beside the others leaves its row, whose limits widen by all that it could add.
    """
    matrix, height = model.matrix.copy(), model.matrix.shape[0]
    rows, columns, sizes = _rows_of(matrix), matrix.indices, np.abs(matrix.data)
    if np.all(sizes * WIDEST >= _extremes(rows, sizes, height)[1][rows]):
        return model
    model = _with_forced_values(model)
    sizes[(model.lower == model.upper)[columns]] = 0
    lost = sizes * WIDEST <= _extremes(rows, sizes, height)[1][rows]
    least, most = (np.bincount(rows[lost], each[lost], height) for each in _terms(model))
    matrix.data[lost] = 0
    matrix.eliminate_zeros()
    return replace(model, matrix=matrix, row_lower=model.row_lower - most, row_upper=model.row_upper - least)


def _with_forced_values(model: LinearModel) -> LinearModel:
    """Fix the whole variables of which one step would break a row, such as a price far over the budget."""
    matrix, height = model.matrix, model.matrix.shape[0]
    rows, lower, upper = _rows_of(matrix), model.lower.copy(), model.upper.copy()
    for sign, limits, terms in zip((1, -1), (model.row_upper, model.row_lower), _terms(model), strict=True):
        room = sign * (limits - np.bincount(rows, terms, height))
        room += 1e-9 * (np.abs(limits) + np.bincount(rows, np.abs(terms), height))
        steps = np.where(model.whole[matrix.indices], sign * matrix.data, 0)
        stay_low, stay_high = (matrix.indices[each > np.maximum(room, 0)[rows]] for each in (steps, -steps))
        upper[stay_low], lower[stay_high] = model.lower[stay_low], model.upper[stay_high]
    return replace(model, lower=lower, upper=upper)


def _terms(model: LinearModel) -> Floats:
    """The least and the most that each coefficient can add to its row."""
    matrix = model.matrix
    return np.sort(matrix.data * np.array([model.lower, model.upper])[:, matrix.indices], axis=0)


def _column_units(model: LinearModel) -> Floats:
    """Sizes spread along the rows, from their limits and whole variables. Bounds only shrink them."""
    matrix, (height, width) = model.matrix, model.matrix.shape
    rows, columns, sizes = _rows_of(matrix), matrix.indices, np.abs(matrix.data)
    reach = np.maximum(np.abs(model.lower), np.abs(model.upper))
    limits, bounds = _finite_size(model.row_lower, model.row_upper), _finite_size(model.lower, model.upper)
    units = np.where(model.whole, 1.0, 0.0)
    while not units.all():
        least, _ = _extremes(rows, sizes * units[columns], height)
        of_row = np.where(np.isfinite(least), least, limits)[rows]
        told = (units[columns] == 0) & (of_row > 0)
        if told.any():
            found = _lower_medians(columns[told], of_row[told] / sizes[told], width)
            units += np.where(reach > 0, np.minimum(found, reach), found)
        elif bounds[units == 0].any():
            units = np.where(units > 0, units, bounds)
        else:
            break
    return power_of_two(units)


def _finite_size(lower: Floats, upper: Floats) -> Floats:
    return np.nan_to_num(np.abs([lower, upper]), posinf=0).max(axis=0)


def _rows_of(matrix: csr_array) -> Ints:
    return np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))


def _extremes(groups: Ints, sizes: Floats, count: int) -> tuple[Floats, Floats]:
    """The least size above 0 in each group, or infinity, and the greatest, or 0."""
    least, most = np.full(count, np.inf), np.zeros(count)
    np.minimum.at(least, groups, np.where(sizes > 0, sizes, np.inf))
    np.maximum.at(most, groups, sizes)
    return least, most


def _lower_medians(groups: Ints, sizes: Floats, count: int) -> Floats:
    """Of each group, or 0. A median is not led astray by one loose limit or one speck of rounding."""
    counts = np.bincount(groups, minlength=count)
    middles = np.cumsum(counts) - counts + (counts - 1) // 2
    return np.where(counts > 0, sizes[np.lexsort((sizes, groups))][middles], 0.0)
