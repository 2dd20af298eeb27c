"""The follower's optimality conditions as two linear programs that share no variable.

A *pair* is an inequality that limits the follower, with its price: one of the two must be zero. The
primal program maximises the leader's objective with some pairs' inequalities held tight. The dual
program looks for prices that explain the follower's objective with some pairs' prices held at zero.
A *face* is the part of the primal program with some pairs tight and x within a box. Sets of pairs are the
bits of an int. An answer of None, for "there is none", is proved; other answers are exact only on request.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from countermove.arrays import Bools, Floats
from countermove.problems.bilevel.linear.kernels import (
    PROVE_ALL,
    PROVE_INFEASIBILITY,
    PROVE_NOTHING,
    TOLERANCE,
)
from countermove.problems.bilevel.linear.lp import Basis, Lp, Numbers
from countermove.problems.bilevel.linear.milp import Found, Milp
from countermove.problems.bilevel.linear.numbers import Number, exact
from countermove.problems.bilevel.program import Program
from countermove.problems.bilevel.steps import Limit

# Narrower limits for some of the leader's variables, by column.
Box = Mapping[int, tuple[float, float]]
ANYWHERE: Box = {}
_NOISE = 1e-12


def bits_of(flags: Bools) -> int:
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")


def members(bits: int) -> Iterator[int]:
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest


@dataclass(frozen=True, slots=True)
class Vertex:
    """The best point of the face that `tight` and `box` name. A face with no best has infinite `gain`.

    `gain` is an upper bound on the leader's objective, as something to maximise and without its constant.
    `slack` is exactly 0 for tight pairs.
    """

    gain: float
    point: Floats
    slack: Floats
    tight: int
    box: Box
    basis: Basis


class Conditions:
    def __init__(self, program: Program, check: Callable[[], None]) -> None:
        self._program = program
        # The heuristics turn this off: they need no proved bounds, and no proof that a face is empty.
        self.proving = True
        (lower, upper), matrix, split = program.limits, program.matrix, program.split
        self._rows, width = matrix.shape
        self._lower, self._upper = lower.tolist(), upper.tolist()

        # Each limit on the follower as `normal·v <= right side`; the equations come last and are not pairs.
        limits_follower = np.concatenate([matrix[:, split:].any(axis=1), np.arange(width) >= split])
        limits_follower[: len(program.leader.rows)] = False
        fixed = lower == upper
        uppers, lowers = (
            np.flatnonzero(limits_follower & ~fixed & np.isfinite(each)) for each in (upper, lower)
        )
        places = np.concatenate([uppers, lowers, np.flatnonzero(limits_follower & fixed)])
        self.pairs = len(uppers) + len(lowers)
        self._signs = np.ones(len(places))
        self._signs[len(uppers) : self.pairs] = -1
        self._normals = np.vstack([matrix, np.eye(width)])[places] * self._signs[:, None]
        self._right_sides = np.where(self._signs > 0, upper[places], -lower[places])
        self._paired, self.places = places[: self.pairs], places.tolist()
        self._upper_pair_of = {place: 1 << pair for pair, place in enumerate(uppers.tolist())}
        self._lower_pair_of = {place: 1 << pair for pair, place in enumerate(lowers.tolist(), len(uppers))}

        self._primal = Lp(matrix, lower, upper, check, not program.is_tiny)
        self._primal.set_gains(program.gains)
        self._tight, self._box = 0, ANYWHERE

        follower_gains, least = (
            program.follower_gains[split:],
            np.where(np.arange(len(places)) < self.pairs, 0, -np.inf),
        )
        limits = (
            np.concatenate([follower_gains, least]),
            np.concatenate([follower_gains, np.full(len(places), np.inf)]),
        )
        self._dual = Lp(self._normals[:, split:].T, *limits, check, not program.is_tiny)
        self._unpriced = 0

    def best_vertex(
        self, tight: int, box: Box = ANYWHERE, near: Vertex | None = None, exactly: bool = False
    ) -> Vertex | None:
        """The leader's best point with these pairs tight, or None if there is no such point."""
        primal = self._primal_on_face(tight, box)
        outcome = primal.solve(
            near.basis if near else None, PROVE_ALL if self.proving else PROVE_NOTHING, exactly
        )
        if outcome == "infeasible":
            return None
        values, signs = primal.values(), self._signs[: self.pairs]
        if outcome == "optimal":
            point = values[self._rows :]
            slack = self._right_sides[: self.pairs] - signs * values[self._paired]
            gain = primal.bound if self.proving or exactly else float(primal.gains @ point)
        else:
            # Far along the ray, any pair that is not held may be slack. Those that surely are weigh most.
            growth = np.maximum(0, -signs * (values / primal.units)[self._paired])
            gain, point = math.inf, np.zeros(0)
            slack = (1e-3 + growth / max(growth.max(initial=0), TOLERANCE)) * primal.units[self._paired]
        slack[list(members(tight))] = 0
        return Vertex(gain, point, np.maximum(slack, 0), tight, box, primal.basis())

    def best_for(self, gains: Floats, exactly: bool = False) -> Vertex | None:
        """The point that keeps every row and maximises another objective; None if there is no best."""
        self._primal.set_gains(gains)
        vertex = self.best_vertex(0, exactly=exactly)
        self._primal.set_gains(self._program.gains)
        return vertex if vertex and vertex.gain < math.inf else None

    def exact_best(self, tight: int, box: Box, near: Vertex) -> Found | None:
        """As `best_vertex`, in fractions and with whole variables whole."""
        if self._program.whole.any():
            return self.milp_on_face(tight, box).best()
        outcome = self._primal_on_face(tight, box).solve(near.basis, exactly=True)
        return None if outcome == "infeasible" else self.confirmed_point(outcome == "optimal")

    def confirmed_point(self, bounded: bool) -> Found:
        """The vertex that was last found `exactly`."""
        exact = self._primal.exact
        return Found(exact.objective_value(), exact.point()) if bounded else Found(math.inf, [])

    def milp_on_face(self, tight: int, box: Box = ANYWHERE) -> Milp:
        """The face with its whole variables whole. It shares the primal program, so use it at once."""
        return Milp(self._primal_on_face(tight, box), self._program.whole)

    def cheapest_prices(self, slack: Floats, unpriced: int = 0, exactly: bool = False) -> Floats | None:
        """The prices that put least on slack pairs and none on `unpriced`, or None if there are none.

        With nothing unpriced this is the dual of the follower's program, and Σ price × slack is
        what the follower could still gain.
        """
        costs = np.zeros(len(self.places))
        costs[: self.pairs] = slack
        return self._prices(costs, unpriced, exactly)

    def prices_at(self, x: Sequence[Number], exactly: bool = False) -> Floats | None:
        """Solve the follower's program at x through its dual. None if it has no best reply there."""
        right_sides, normals = self._right_sides, self._normals[:, : len(x)]
        if exactly:
            right_sides, normals, x = (np.frompyfunc(exact, 1, 1)(each) for each in (right_sides, normals, x))
        return self._prices(right_sides - normals @ x, 0, exactly)

    def exact_prices(self, prices: Floats) -> Floats | None:
        """Prices in fractions that are 0 on each pair where these are, or None if there are none."""
        return self._prices(np.zeros(len(prices)), (1 << self.pairs) - 1 & ~self.priced(prices), True)

    def limits_of(self, vertex: Vertex) -> list[Limit]:
        """The limits that define the vertex's face: its tight pairs, then its box."""
        limits = self._right_sides * self._signs
        held = [(self.places[pair], limits[pair], limits[pair]) for pair in members(vertex.tight)]
        return [*held, *((self._rows + column, *ends) for column, ends in vertex.box.items())]

    def priced(self, prices: Floats) -> int:
        return bits_of(prices[: self.pairs] > 0)

    def gaps(self, vertex: Vertex, prices: Floats) -> Floats:
        """Each pair's share of what the follower could still gain. All zero at its best reply."""
        return vertex.slack * prices[: self.pairs]

    def row_prices(self, prices: Floats) -> Floats:
        """The change in the follower's objective per unit of right side, for each of its rows."""
        every = np.zeros(len(self._lower))
        np.add.at(every, self.places, prices * self._signs * self._program.follower.objective.sign)
        return every[len(self._program.leader.rows) : self._rows]

    def _prices(self, costs: Numbers, unpriced: int, exactly: bool) -> Floats | None:
        dual = self._dual
        for pair in members(unpriced ^ self._unpriced):
            dual.set_limits(dual.height + pair, 0, 0 if unpriced >> pair & 1 else math.inf)
        self._unpriced = unpriced
        dual.set_gains(-costs)
        outcome = dual.solve(None, PROVE_INFEASIBILITY if self.proving else PROVE_NOTHING, exactly)
        if self.proving and outcome == "unbounded":
            # Costs of 0 or more have a least sum, so this may be an error of rounding.
            outcome = dual.confirm()
        if outcome != "optimal":
            return None
        prices = dual.values()[dual.height :]
        if not self.proving and not exactly:
            # A price that is only rounding would hold a slack pair tight.
            prices[np.abs(prices) < _NOISE * dual.units[dual.height :]] = 0
        return prices

    def _primal_on_face(self, tight: int, box: Box) -> Lp:
        for pair in members(tight ^ self._tight):
            place = self.places[pair]
            lower, upper = self._lower[place], self._upper[place]
            # Holding both bounds of a variable crosses them, which is infeasible.
            self._primal.set_limits(
                place,
                upper if tight & self._upper_pair_of.get(place, 0) else lower,
                lower if tight & self._lower_pair_of.get(place, 0) else upper,
            )
        for column in box.keys() | self._box.keys() if box is not self._box else ():
            place = self._rows + column
            self._primal.set_limits(place, *box.get(column, (self._lower[place], self._upper[place])))
        self._tight, self._box = tight, box
        return self._primal
