"""The follower's own program, solved exactly for any decision of the leader."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from countermove.arrays import Floats
from countermove.problems.bilevel.linear.lp import Lp, Numbers
from countermove.problems.bilevel.linear.milp import Found, Milp
from countermove.problems.bilevel.linear.numbers import ROUNDING, Number, exact, is_finite
from countermove.problems.bilevel.packing import best_packing
from countermove.problems.bilevel.program import Program
from countermove.problems.bilevel.whole import implied_bounds, interval, whole_form


class Follower:
    """Gains are in the units of `WholeForm.follower_gains`.

    `rows` are those with some of the follower's variables. At a given x, a row with just one, which is
    whole, is only a bound on it.
    """

    def __init__(self, program: Program, check: Callable[[], None]) -> None:
        self._program, self._check, form = program, check, whole_form(program)
        split, height = program.split, len(program.rows)
        holds = program.matrix[:, split:] != 0
        self.rows = np.flatnonzero(holds.any(axis=1) & (np.arange(height) >= len(program.leader.rows)))
        self._links, self._wish = form.matrix[self.rows, :split], form.follower_gains[split:]
        self._link_places = np.nonzero(program.matrix[self.rows, :split])
        self._limits = form.lower[self.rows], form.upper[self.rows]
        first = holds[self.rows].argmax(axis=1)
        self._is_bound = (holds[self.rows].sum(axis=1) == 1) & program.whole[split + first]
        columns, kept = first[self._is_bound], self.rows[~self._is_bound]
        self._bounded = list(
            zip(columns, form.matrix[self.rows[self._is_bound], split + columns], strict=True)
        )
        self._matrix = form.matrix[kept, split:]
        self._own_bounds = [each[height + split :].tolist() for each in program.limits]

    def best(self, x: Sequence[Number], beyond: Number = -math.inf) -> Found | None:
        """Its best reply, if it has one that gains more than `beyond`."""
        lower, upper = self._limits_at(x)
        if found := self._as_knapsack(lower, upper):
            return found if found.gain > beyond else None
        least, most = self._widest
        self._milp.lp.set_limits(slice(None), np.maximum(lower, least), np.minimum(upper, most))
        return self._milp.best(beyond)

    def can_beat(self, point: Sequence[float]) -> bool:
        """Whether a reply beats this one by more than the rounding of its continuous values explains."""
        split = self._program.split
        terms = self._wish * np.array([exact(value) for value in point[split:]], object)
        rounding = ROUNDING * np.abs(terms[~self._program.whole[split:]]).sum()
        return self.best(point[:split], terms.sum() + rounding) is not None

    def _limits_at(self, x: Sequence[Number]) -> tuple[Numbers, Numbers]:
        """For the rows that are not bounds, then for its variables."""
        values, taken = (
            np.array([exact(each) for each in x[: self._program.split]], object),
            np.zeros(len(self.rows), object),
        )
        rows, columns = (each[np.not_equal(values, 0)[self._link_places[1]]] for each in self._link_places)
        np.add.at(taken, rows, self._links[rows, columns] * values[columns])
        row_lower, row_upper = (each - taken for each in self._limits)
        lower, upper = map(list, self._own_bounds)
        sides = zip(self._bounded, row_lower[self._is_bound], row_upper[self._is_bound], strict=True)
        for (column, coefficient), least, most in sides:
            low, high = interval(coefficient, least, most, whole=True)
            lower[column], upper[column] = max(lower[column], low), min(upper[column], high)
        return (
            np.array([*row_lower[~self._is_bound], *lower], object),
            np.array([*row_upper[~self._is_bound], *upper], object),
        )

    def _as_knapsack(self, lower: Numbers, upper: Numbers) -> Found | None:
        """The best reply, if these limits make a 0-1 knapsack that `best_packing` can solve."""
        if len(self._matrix) != 1 or not self._program.whole[self._program.split :].all():
            return None
        if lower[1:].any() or not set(upper[1:]) <= {0, 1} or is_finite(lower[0]) == is_finite(upper[0]):
            return None
        weights, capacity = (
            (self._matrix[0], upper[0]) if lower[0] == -math.inf else (-self._matrix[0], -lower[0])
        )
        if min(capacity, weights.min()) < 0:
            return None
        items = np.flatnonzero((upper[1:] > 0) & (self._wish > 0) & (weights <= capacity))
        taken = best_packing(weights[items], self._wish[items], math.floor(capacity), self._check)
        if taken is None:
            return None
        point = np.zeros(len(weights), object)
        point[items[taken]] = 1
        return Found(self._wish @ point, point.tolist())

    @cached_property
    def _widest(self) -> list[Floats]:
        """Limits at any x: none for the rows, and for its variables those that the rows imply."""
        program, rows = self._program, self.rows[~self._is_bound]
        lower, upper = (np.append(each[rows], each[len(program.rows) :]) for each in program.limits)
        bounds = implied_bounds(program.matrix[rows], lower, upper, program.whole)
        ends = zip((-math.inf, math.inf), bounds, strict=True)
        return [np.append(np.full(len(rows), end), each[program.split :]) for end, each in ends]

    @cached_property
    def _milp(self) -> Milp:
        program, kept = self._program, ~self._is_bound
        lower, upper = (
            np.concatenate([rows[kept], widest[len(self._matrix) :]])
            for rows, widest in zip(self._limits, self._widest, strict=True)
        )
        lp = Lp(self._matrix, lower, upper, self._check, not program.is_tiny)
        milp = Milp(lp, program.whole[program.split :])
        milp.set_gains(self._wish)
        return milp
