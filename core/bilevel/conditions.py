"""The follower's optimality conditions as two linear programs that share no variable.

A *pair* is an inequality that limits the follower, with its price: one of the two must be zero. The
primal program maximises the leader's objective with some pairs' inequalities held tight. The dual
program looks for prices that explain the follower's objective with some pairs' prices held at zero.
Sets of pairs are the bits of an int. Everything is scaled, by powers of two so that nothing is rounded.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from core.arrays import Bools, Floats
from core.bilevel.lp import ZERO, Basis, WarmLp
from core.bilevel.program import Program
from core.solving import Monitor

# Scaled values this small are left over from rounding.
_ROUNDING = 1e-12


def bits_of(flags: Bools) -> int:
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")


def members(bits: int) -> Iterator[int]:
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest


@dataclass(frozen=True, slots=True)
class Vertex:
    """The best point of a face, in the program's own units. A face with no best has infinite `gain`.

    `gain` is the leader's objective as something to maximise. `slack` is exactly 0 for tight pairs.
    """

    gain: float
    point: Floats
    slack: Floats
    basis: Basis | None = None


class Conditions:
    def __init__(self, program: Program, monitor: Monitor[Any]) -> None:
        self._program = program
        rows, split = len(program.rows), program.split
        row_scale, self._units = _equilibrate(program.matrix)
        scale = np.concatenate([row_scale, 1 / self._units])
        lower, upper = (scale * each for each in program.limits)
        size = _typical(np.concatenate([lower, upper]))
        matrix = program.matrix * row_scale[:, None] * self._units
        self._units, lower, upper = self._units * size, lower / size, upper / size
        self._lower, self._upper = lower.tolist(), upper.tolist()

        # Each limit on the follower as `normal·v <= level`; the equations come last and are not pairs.
        binds = np.concatenate([matrix[:, split:].any(axis=1), np.arange(len(self._units)) >= split])
        binds[: len(program.leader.rows)] = False
        fixed = lower == upper
        tops, floors = (np.flatnonzero(binds & ~fixed & np.isfinite(each)) for each in (upper, lower))
        places = np.concatenate([tops, floors, np.flatnonzero(binds & fixed)])
        self.pairs = len(tops) + len(floors)
        signs = np.ones(len(places))
        signs[len(tops) : self.pairs] = -1
        self._normals = np.vstack([matrix, np.eye(len(self._units))])[places] * signs[:, None]
        self._levels = np.where(signs > 0, upper[places], -lower[places])
        self._noise = ZERO * np.maximum(1, np.abs(self._levels[: self.pairs]))
        self._places = places.tolist()
        self._top_of = {place: 1 << pair for pair, place in enumerate(tops.tolist())}
        self._floor_of = {place: 1 << pair for pair, place in enumerate(floors.tolist(), len(tops))}

        objective = program.leader.objective
        self._gains = objective.sign * program.dense(objective.terms)
        self._offset = objective.sign * objective.constant
        self._primal = WarmLp(matrix, lower, upper, self._cost(self._gains), monitor)
        self._tight = 0

        objective = program.follower.objective
        wish = (objective.sign * program.dense(objective.terms) * self._units)[split:]
        wish_size = _typical(wish)
        # Scaled by its part in y alone, a row that barely holds y cannot take a price that passes for zero.
        self._reach = _power_of_two(np.abs(self._normals[:, split:]).max(axis=1))
        self._price_units = objective.sign * signs * scale[places] * wish_size / size / self._reach
        self._price_rows = places[places < rows] - len(program.leader.rows), places < rows
        least = np.where(np.arange(len(places)) < self.pairs, 0, -np.inf)
        # A spare variable, fixed at zero, spares HiGHS a model with none.
        self._dual = WarmLp(
            np.column_stack([self._normals[:, split:].T / self._reach, np.zeros(len(wish))]),
            np.concatenate([wish / wish_size, least, [0]]),
            np.concatenate([wish / wish_size, np.full(len(places), np.inf), [0]]),
            np.zeros(len(places) + 1),
            monitor,
        )
        self._unpriced = 0

    def best_vertex(self, tight: int, near: Vertex | None = None) -> Vertex | None:
        """The leader's best point with these pairs tight, or None if there is no such point."""
        self._hold_tight(tight)
        outcome = self._primal.solve(near.basis if near else None)
        if outcome == "infeasible":
            return None
        if outcome == "optimal":
            return self._vertex(self._primal.values())
        # Far along the ray, any pair that is not held may be slack. Those that surely are weigh most.
        growth = np.maximum(0, -self._normals[: self.pairs] @ self._primal.ray())
        slack = 1e-3 + growth / max(growth.max(initial=0), ZERO)
        slack[list(members(tight))] = 0
        return Vertex(math.inf, np.zeros(0), slack)

    def best_for(self, gains: Floats) -> Vertex | None:
        """The point that keeps every row and maximises another objective; None if there is no best."""
        self._hold_tight(0)
        self._primal.set_cost(self._cost(gains))
        vertex = self._vertex(self._primal.values()) if self._primal.solve() == "optimal" else None
        self._primal.set_cost(self._cost(self._gains))
        return vertex

    def best_vertex_at(self, x: Floats, tight: int) -> Vertex | None:
        """As `best_vertex`, with the leader's variables fixed."""
        first = len(self._program.rows)
        for place, value in enumerate((x / self._units[: len(x)]).tolist(), first):
            self._primal.set_limits(place, value, value)
        vertex = self.best_vertex(tight)
        for place in range(first, first + len(x)):
            self._primal.set_limits(place, self._lower[place], self._upper[place])
        return vertex

    def cheapest_prices(self, slack: Floats, unpriced: int = 0) -> Floats | None:
        """The prices that put least on slack pairs and none on `unpriced`, or None if there are none.

        With nothing unpriced this is the dual of the follower's program, and Σ price × slack is
        what the follower could still gain.
        """
        cost = np.zeros(len(self._places) + 1)
        cost[: self.pairs] = slack
        return self._prices(cost, unpriced)

    def prices_at(self, x: Floats) -> Floats | None:
        """Solve the follower's program at x through its dual. None if it has no best reply there."""
        room = self._levels - self._normals[:, : len(x)] @ (x / self._units[: len(x)])
        return self._prices(np.append(room, 0), 0)

    def priced(self, prices: Floats) -> int:
        return bits_of(prices[: self.pairs] > 0)

    def gaps(self, vertex: Vertex, prices: Floats) -> Floats:
        """Each pair's share of what the follower could still gain. All zero at its best reply."""
        return vertex.slack * prices[: self.pairs] / self._reach[: self.pairs]

    def row_prices(self, prices: Floats) -> Floats:
        """The prices of the follower's rows, in the program's own units."""
        rows, is_row = self._price_rows
        unscaled = np.zeros(len(self._program.follower.rows))
        unscaled[rows] = (prices * self._price_units)[is_row]
        return unscaled

    def _prices(self, cost: Floats, unpriced: int) -> Floats | None:
        first = len(self._program.follower.variables)
        for pair in members(unpriced ^ self._unpriced):
            self._dual.set_limits(first + pair, 0, 0 if unpriced >> pair & 1 else math.inf)
        self._unpriced = unpriced
        cost[:-1] /= self._reach
        self._dual.set_cost(cost)
        if self._dual.solve() != "optimal":
            return None
        prices = self._dual.values()[:-1]
        prices[np.abs(prices) <= _ROUNDING] = 0
        np.maximum(prices[: self.pairs], 0, out=prices[: self.pairs])
        prices[list(members(unpriced))] = 0
        return prices

    def _hold_tight(self, tight: int) -> None:
        for pair in members(tight ^ self._tight):
            place = self._places[pair]
            lower, upper = self._lower[place], self._upper[place]
            # Holding both bounds of a variable crosses them, which HiGHS reports as infeasible.
            self._primal.set_limits(
                place,
                upper if tight & self._top_of.get(place, 0) else lower,
                lower if tight & self._floor_of.get(place, 0) else upper,
            )
        self._tight = tight

    def _vertex(self, scaled: Floats) -> Vertex:
        scaled[np.abs(scaled) <= _ROUNDING] = 0
        slack = (self._levels - self._normals @ scaled)[: self.pairs]
        slack[slack <= self._noise] = 0
        slack[list(members(self._tight))] = 0
        point = scaled * self._units
        return Vertex(float(self._gains @ point) + self._offset, point, slack, self._primal.basis())

    def _cost(self, gains: Floats) -> Floats:
        scaled = gains * self._units
        return -scaled / _typical(scaled)


def _power_of_two(values: Floats) -> Floats:
    return np.exp2(np.round(np.log2(values)))


def _typical(values: Sequence[float] | Floats) -> float:
    """A power of two to divide by, so that the values are neither all tiny nor all huge."""
    sizes = np.abs(values)
    sizes = sizes[(sizes > 0) & (sizes < np.inf)]
    return 2.0 ** round(math.log2(min(max(1, sizes.min()), sizes.max()))) if len(sizes) else 1.0


def _equilibrate(matrix: Floats) -> tuple[Floats, Floats]:
    """Factors for rows and columns that bring the geometric mean of each one's coefficients near 1."""
    present = (matrix != 0).astype(float)
    logs = np.log2(np.abs(matrix) + (1 - present))
    row_sums, row_counts = logs.sum(axis=1), np.maximum(1, present.sum(axis=1))
    column_sums, column_counts = logs.sum(axis=0), np.maximum(1, present.sum(axis=0))
    columns = np.zeros(matrix.shape[1])
    for _ in range(4):
        rows = -(row_sums + present @ columns) / row_counts
        columns = -(column_sums + rows @ present) / column_counts
    return np.exp2(np.round(rows)), np.exp2(np.round(columns))
