"""The interdiction shorthand of AUX files (IC, IB), in which the MPS file holds only the follower."""

import math
from collections.abc import Container, Sequence

import numpy as np

from countermove.errors import InputError
from countermove.problems.bilevel.formats.mps import Mps, MpsColumn, MpsRow
from countermove.problems.bilevel.program import require_size
from countermove.problems.bilevel.whole import implied_bounds
from countermove.text import count, shorten


def expand(mps: Mps, name: str, costs: Sequence[float], budgets: Sequence[float]) -> list[str]:
    """Add the leader to the model, in the order that LC and LR count in. Gives the rows that block."""
    if len(budgets) != 1:
        raise InputError(f"{name} has {count(len(budgets), 'budget')}. Give the leader one, after IB.")
    if len(costs) != len(mps.columns):
        raise InputError(
            f"{name} has {count(len(costs), 'cost')} after IC, but the MPS file has "
            f"{count(len(mps.columns), 'column')}. Give one for each."
        )
    require_size(2 * len(costs), len(mps.rows) + len(costs))
    blockers: dict[str, MpsColumn] = {}
    blocking: dict[str, MpsRow] = {}
    from_below: dict[str, MpsRow] = {}
    for column, (low, high) in zip(mps.columns, _ranges(mps), strict=True):
        if math.isinf(high - low):
            raise InputError(
                f'Nothing bounds "{shorten(column)}", so no row can block it. Give it bounds in the MPS file.'
            )
        blocker = _unused(f"block_{column}", mps.columns | blockers)
        blockers[blocker] = MpsColumn(integer=True)
        row = _unused(f"blocked_{column}", mps.rows | blocking | from_below)
        blocking[row] = MpsRow("L", {column: 1.0, blocker: high}, high)
        if low < 0:
            row = _unused(row, mps.rows | blocking | from_below)
            from_below[row] = MpsRow("G", {column: 1.0, blocker: low}, low)
    # LR counts one blocking row for each column, so the second rows come last.
    blocking |= from_below
    aim = next((row for row in mps.rows.values() if row.kind == "N"), None)
    if aim and mps.sense == "min":
        aim.terms, aim.rhs = {column: -value for column, value in aim.terms.items()}, -aim.rhs
    budget = MpsRow("L", dict(zip(blockers, costs, strict=True)), budgets[0])
    mps.sense, mps.columns = "min", blockers | mps.columns
    mps.rows = {_unused("budget", mps.rows): budget} | mps.rows | blocking
    return list(blocking)


def _ranges(mps: Mps) -> list[tuple[float, float]]:
    """Each column's own bounds or, where it has none, those that the rows imply."""
    sides = [(row, *side) for row in mps.rows.values() if row.kind != "N" for side in row.sides]
    matrix = np.array([[row.terms.get(column, 0.0) for column in mps.columns] for row, *_ in sides])
    limits = [
        (-math.inf if sign == "<=" else rhs, math.inf if sign == ">=" else rhs) for _, sign, rhs in sides
    ]
    own = np.array([column.bounds for column in mps.columns.values()])
    whole = np.array([column.integer for column in mps.columns.values()])
    lower, upper = np.array([*limits, *own]).T
    implied = implied_bounds(matrix.reshape(-1, len(own)), lower, upper, whole)
    return [(low, high) for low, high in np.where(np.isinf(own), np.transpose(implied), own).tolist()]


def _unused(name: str, taken: Container[str]) -> str:
    while name in taken:
        name += "_"
    return name
