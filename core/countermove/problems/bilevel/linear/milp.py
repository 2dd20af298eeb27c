"""Branch and bound over a warm linear program.

The kernel branches, and drops boxes by proof. Every point, and every box in doubt, is settled here exactly.
A *box* is a node of the search: a lower and an upper limit for each whole variable.
"""

import heapq
import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from countermove.arrays import Bools, Floats
from countermove.problems.bilevel.linear import kernels
from countermove.problems.bilevel.linear.kernels import LOWER, UPPER
from countermove.problems.bilevel.linear.lp import WORK_BETWEEN_CHECKS, Lp, Numbers
from countermove.problems.bilevel.linear.numbers import Exact, Number, common_unit
from countermove.problems.bilevel.linear.rational import PrecisionError

# A search this deep is taken to be chasing a variable that has no bound.
DEEPEST = 5000
# The stack holds this many boxes more than a dive through binary variables needs.
_STACK_SIZE = 128
# Boxes set aside may take about this much memory. Beyond it the search stays depth first.
_MOST_BYTES = 100e6
_LARGEST_WHOLE = 2**52


class UnboundedInteger(Exception):
    """The whole variable in this column has no bound, and the search cannot close."""

    def __init__(self, column: int) -> None:
        self.column = column


class Found(NamedTuple):
    """A point and its objective value, `gain`, which is infinite if the program is unbounded."""

    gain: Number
    point: list[Exact]


class Milp:
    """The program with whole values in some columns, whose limits must be whole too."""

    def __init__(self, lp: Lp, whole: Bools) -> None:
        self.lp, self._whole = lp, np.flatnonzero(whole)
        self._quantities = self._whole + lp.height
        self._is_pure_integer = bool(whole.all()) and lp.matrix.dtype == object
        self._units = lp.units[lp.height :] * whole
        # The stack, with each box's bound in scaled units and its depth in the search.
        room = _STACK_SIZE + len(self._whole)
        self._boxes = np.zeros((room, 2, len(whole)))
        self._bounds, self._depths = np.zeros(room), np.zeros(room, np.int64)
        self._node_limit = max(1, min(2000, WORK_BETWEEN_CHECKS // (20 + 20 * lp.matrix.size)))
        # During a search, a limit on the gain of any point better than the best so far.
        self.bound = math.inf
        self.set_gains(lp.gains)

    def set_gains(self, gains: Numbers) -> None:
        self.lp.set_gains(gains)
        # If only whole variables gain, every point's gain is a multiple of one step.
        stepped = not gains[self._units == 0].any() and gains.dtype == object
        self._gain_step = common_unit(gains[self._whole]) if stepped else 0

    def best(self, beyond: Number = -math.inf) -> Found | None:
        """The best point, if it gains more than `beyond`. Ints and fractions are compared exactly."""
        last = None
        for found in self.improving(beyond):
            last = found or last
        return last

    def improving(self, beyond: Number = -math.inf) -> Iterator[Found | None]:
        """Better and better points, of which the last is the best; and None after each round of work.

        A box that cannot be settled is passed over. If it may hold a better point, `PrecisionError` is raised
        at the end, and `bound` is its bound.
        """
        lp, quantities = self.lp, self._quantities
        lower, upper = lp.lower[quantities], lp.upper[quantities]
        self._boxes[0, LOWER, self._whole], self._boxes[0, UPPER, self._whole] = lower, upper
        try:
            for found in self._search(beyond):
                if found and found.gain == math.inf:
                    lp.set_limits(quantities, lower, upper)
                    yield self._unbounded_or_infeasible()
                    return
                yield found
        finally:
            lp.set_limits(quantities, lower, upper)

    def _unbounded_or_infeasible(self) -> Found | None:
        """The relaxation is unbounded. With rational numbers, so is the program if it has any point."""
        gains = self.lp.gains
        self.set_gains(np.zeros(len(gains), object))
        try:
            found = self.best()
        finally:
            self.set_gains(gains)
            self.bound = math.inf
        return found and Found(math.inf, found.point)

    def _search(self, best: Number) -> Iterator[Found | None]:
        lp, boxes, bounds, depths = self.lp, self._boxes, self._bounds, self._depths
        # A heap, best bound first.
        set_aside: list[tuple[float, int, int, Floats]] = []
        open_ended, size, exact_checks = np.isinf(boxes[0]).any(axis=0), 1, 0
        bounds[0], depths[0], order, unsettled = math.inf, 0, itertools.count(), -math.inf
        while size or set_aside:
            lp.check()
            if not size:
                minus_bound, depths[0], _, boxes[0] = heapq.heappop(set_aside)
                bounds[0], size = -minus_bound, 1
            outcome = kernels.UNPROVED
            if lp.compiled:
                size, outcome = self._branch(size, self._cutoff(best))
            if size and depths[size - 1] > DEEPEST and open_ended.any():
                reach = np.abs(np.nan_to_num(boxes[size - 1], posinf=0, neginf=0)).max(axis=0)
                raise UnboundedInteger(int(np.where(open_ended, reach, -1).argmax()))
            aside = -set_aside[0][0] if set_aside else -math.inf
            self.bound = max(unsettled, aside, *bounds[:size].tolist()) * lp.gain_unit
            if outcome != kernels.UNFINISHED:
                try:
                    size, found = self._settle(size, outcome, best)
                except PrecisionError:
                    size, found, unsettled = size - 1, None, max(unsettled, float(bounds[size - 1]))
                if found:
                    best = found.gain
                    yield found
                exact_checks += 1
            if size and (
                outcome == kernels.UNFINISHED or size == len(boxes) or not exact_checks % _STACK_SIZE
            ):
                # Going on from the best box keeps a dive from running away.
                if size == len(boxes) or len(set_aside) * (300 + boxes[0].nbytes) < _MOST_BYTES:
                    stack = zip(boxes[:size], bounds[:size].tolist(), depths[:size].tolist(), strict=True)
                    for box, bound, depth in stack:
                        heapq.heappush(set_aside, (-bound, depth, next(order), box.copy()))
                    size = 0
                yield None
        if unsettled > -math.inf and unsettled >= self._cutoff(best):
            self.bound = unsettled * lp.gain_unit
            raise PrecisionError

    def _branch(self, size: int, cutoff: float) -> tuple[int, int]:
        """A round of work in floats. Gives the stack's size and the outcome, as the kernel does."""
        size, outcome = self._run_kernel(size, cutoff, self._node_limit)
        if outcome != kernels.UNPROVED:
            return size, outcome
        # Usually the table has drifted or the pivots ran out, and fractions would be far slower.
        self.lp.solve_afresh()
        return self._run_kernel(size, cutoff, 1)

    def _run_kernel(self, size: int, cutoff: float, nodes: int) -> tuple[int, int]:
        stack = self._boxes, self._bounds, self._depths
        return kernels.branch_and_bound(self.lp.tableau, self._units, *stack, size, cutoff, nodes)

    def _settle(self, size: int, outcome: int, best: Number) -> tuple[int, Found | None]:
        """Deal with the top box, which the kernel has left. Gives the stack's size and a better point."""
        found = self._rounded_point(best) if outcome == kernels.OPTIMAL else None
        return (size, found) if found else self._solve_exactly(size - 1, best)

    def _cutoff(self, best: Number) -> float:
        """In scaled units, a gain that any better point exceeds."""
        if self._gain_step and best > -math.inf:
            best = (best // self._gain_step + 1) * self._gain_step
        return math.nextafter(best, -math.inf) / self.lp.gain_unit

    def _rounded_point(self, best: Number) -> Found | None:
        """In a pure integer program, the kernel's point rounded, if it keeps every row and beats `best`."""
        lp = self.lp
        if not self._is_pure_integer:
            return None
        values = np.rint(lp.tableau.values[lp.height :] * self._units)
        if not np.abs(values).max() <= _LARGEST_WHOLE:
            return None
        point = values.astype(np.int64).astype(object)
        used = np.flatnonzero(values)
        gain, sides = lp.gains[used] @ point[used], lp.matrix[:, used] @ point[used]
        kept = (lp.lower[: lp.height] <= sides).all() and (sides <= lp.upper[: lp.height]).all()
        return Found(gain, point.tolist()) if kept and gain > best else None

    def _solve_exactly(self, top: int, best: Number) -> tuple[int, Found | None]:
        """Solve the top box in fractions, and drop or split it. Gives the stack's size and a better point."""
        lp, boxes, bounds = self.lp, self._boxes, self._bounds
        lp.set_limits(self._quantities, *boxes[top][:, self._whole])
        outcome = lp.confirm()
        if outcome == "unbounded":
            return top, Found(math.inf, [])
        if outcome == "infeasible":
            return top, None
        gain, point = lp.exact.objective_value(), lp.exact.point()
        if (gain // self._gain_step * self._gain_step if self._gain_step else gain) <= best:
            return top, None
        fractions: dict[int, Exact] = {
            column: fraction for column in self._whole.tolist() if (fraction := point[column] % 1)
        }
        if not fractions:
            return top, Found(gain, point)
        column = max(fractions, key=lambda each: fractions[each] * (1 - fractions[each]))
        if not -_LARGEST_WHOLE <= point[column] <= _LARGEST_WHOLE:
            raise PrecisionError
        bounds[top] = math.nextafter(gain, math.inf) / lp.gain_unit
        return self._split(top, column, math.floor(point[column]), 2 * fractions[column] > 1), None

    def _split(self, top: int, column: int, floor: float, up_first: bool) -> int:
        """Part the top box between `floor` and the next whole number. Gives the stack's size."""
        boxes, bounds, depths = self._boxes, self._bounds, self._depths
        boxes[top + 1], bounds[top + 1] = boxes[top], bounds[top]
        depths[top + 1] = depths[top] = depths[top] + 1
        up, down = (top + 1, top) if up_first else (top, top + 1)
        boxes[up, LOWER, column], boxes[down, UPPER, column] = floor + 1, floor
        return top + 2
