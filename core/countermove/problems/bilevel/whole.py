"""A program in exact numbers, for the searches that compare whole points: rows scaled to whole numbers."""

import math
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from countermove.arrays import Bools, Floats
from countermove.problems.bilevel.linear.lp import Numbers
from countermove.problems.bilevel.linear.numbers import (
    Exact,
    common_unit,
    exact,
    is_finite,
    is_rounded,
    ratio,
    simplified,
)
from countermove.problems.bilevel.program import Program

# Far more than the rounding of a row's terms can come to, as a share of their sizes.
_MARGIN = 1e-9


class WholeForm(NamedTuple):
    """Arrays of ints and fractions. Row i is the program's divided by `units[i]`.

    `gains` is the leader's objective and `follower_gains` the follower's, on its own
    variables and in `follower_unit`s.
    Both are to be maximised.
    """

    matrix: Numbers
    lower: Numbers
    upper: Numbers
    units: list[Exact]
    gains: Numbers
    follower_gains: Numbers
    follower_unit: Exact


@lru_cache(maxsize=4)
def whole_form(program: Program) -> WholeForm:
    lower, upper = (each.astype(object) for each in program.limits)
    matrix, units = np.zeros(program.matrix.shape, object), []
    for at, row in enumerate(program.rows):
        columns = [column for column, _ in row.terms]
        *values, side = _exact_in_proportion([*(value for _, value in row.terms), row.rhs])
        matrix[at, columns], unit = reduced(values)
        side = ratio(side, unit)
        low, high = (math.ceil(side), math.floor(side)) if program.whole[columns].all() else (side, side)
        lower[at], upper[at] = (
            (-math.inf if row.relation == "<=" else low),
            (math.inf if row.relation == ">=" else high),
        )
        units.append(unit)
    follower_gains, unit = reduced(
        [0] * program.split + _exact_in_proportion(program.follower_gains[program.split :].tolist())
    )
    gains = np.array(_exact_in_proportion(program.gains.tolist()), object)
    return WholeForm(matrix, lower, upper, units, gains, np.array(follower_gains, object), unit)


def reduced(values: list[Exact]) -> tuple[list[Exact], Exact]:
    """The values as multiples of their common unit, and that unit."""
    unit = common_unit(values)
    return values if unit == 1 else [ratio(each, unit) for each in values], unit


def interval(coefficient: Exact, lower: Any, upper: Any, whole: bool) -> tuple[Any, Any]:
    """The least and greatest v for which coefficient·v is within these limits, which may be infinite."""
    if coefficient < 0:
        coefficient, lower, upper = -coefficient, -upper, -lower
    if is_finite(lower):
        lower = -(-lower // coefficient) if whole else ratio(lower, coefficient)
    if is_finite(upper):
        upper = upper // coefficient if whole else ratio(upper, coefficient)
    return lower, upper


def _exact_in_proportion(values: list[float]) -> list[Exact]:
    """The numbers as written, except that rounded ones nearly in a simple ratio are put in that ratio."""
    numbers = list(map(exact, values))
    if not any(map(is_rounded, values)):
        return numbers
    base = exact(min(filter(None, values), key=is_rounded))
    return [simplified(Fraction(each, base)) * base for each in numbers]


def implied_bounds(
    matrix: Floats, lower: Floats, upper: Floats, whole: Bools, rounds: int = 3
) -> tuple[Floats, Floats]:
    """Bounds on the variables that every point of these rows keeps. Limits are for rows, then variables.

    Whole variables get the tightest found. The others get a bound only where they have none, and it is
    never reached.
    """
    height = len(matrix)
    normals, right_sides = np.vstack([matrix, -matrix]), np.concatenate([upper[:height], -lower[:height]])
    normals, right_sides = normals[right_sides < np.inf], right_sides[right_sides < np.inf, None]
    low, high = lower[height:], upper[height:]
    with np.errstate(all="ignore"):
        for _ in range(rounds):
            least = np.where(normals > 0, normals * low, np.where(normals < 0, normals * high, 0))
            is_open = np.isinf(least)
            least[is_open] = 0
            margin = _MARGIN * (np.abs(right_sides) + np.abs(least).sum(axis=1, keepdims=True))
            ends = (right_sides + margin - least.sum(axis=1, keepdims=True) + least) / normals
            usable = (is_open.sum(axis=1, keepdims=True) == is_open) & (np.abs(ends) < 1e14)
            top = np.floor(np.where(usable & (normals > 0), ends, np.inf).min(axis=0, initial=np.inf))
            bottom = np.ceil(np.where(usable & (normals < 0), ends, -np.inf).max(axis=0, initial=-np.inf))
            high = np.where(whole, np.minimum(high, top), np.where(high < np.inf, high, top + 1))
            low = np.where(whole, np.maximum(low, bottom), np.where(low > -np.inf, low, bottom - 1))
    return low, high
