"""Branch and bound over a warm linear program.

The kernel branches, and drops boxes by proof. Every point, and every box in doubt, is settled here exactly.
"""

import heapq
import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from countermove.arrays import Bools, Floats
from countermove.problems.bilevel.linear import kernels
from countermove.problems.bilevel.linear.lp import WORK_BETWEEN_CHECKS, Lp, Numbers
from countermove.problems.bilevel.linear.numbers import Exact, Number, common_unit
from countermove.problems.bilevel.linear.rational import PrecisionError

# A search this deep is taken to be following a variable without end.
DEEPEST = 5000
_STACK = 128
# Boxes set aside may take about this much memory. Beyond it the search stays depth first.
_MOST_BYTES = 100e6
_LARGEST = 2**52


class UnboundedInteger(Exception):
    """The whole variable in this column has no bound, and the search cannot close."""

    def __init__(self, column: int) -> None:
        self.column = column


class Found(NamedTuple):
    """`gain` is infinite if there are better and better points."""

    gain: Number
    point: list[Exact]


class Milp:
    """The program with whole values in some columns, whose limits must be whole too."""

    def __init__(self, lp: Lp, whole: Bools) -> None:
        self.lp, self._whole = lp, np.flatnonzero(whole)
        self._places, self._is_pure = self._whole + lp.height, bool(whole.all()) and lp.matrix.dtype == object
        self._units = lp.units[lp.height :] * whole
        self._boxes, self._notes = np.zeros((_STACK, 2, len(whole))), np.zeros((_STACK, 2))
        self._round = max(1, min(2000, WORK_BETWEEN_CHECKS // (20 + 20 * lp.matrix.size)))
        self.set_gains(lp.gains)

    def set_gains(self, gains: Numbers) -> None:
        self.lp.set_gains(gains)
        # Gains that fall on whole variables alone come in steps.
        stepped = not gains[self._units == 0].any() and gains.dtype == object
        self._step = common_unit(gains[self._whole]) if stepped else 0

    def best(self, beyond: Number = -math.inf) -> Found | None:
        """The best point, if it gains more than `beyond`. Ints and fractions are compared exactly."""
        last = None
        for found in self.improving(beyond):
            last = found or last
        return last

    def improving(self, beyond: Number = -math.inf) -> Iterator[Found | None]:
        """Better and better points, of which the last is the best; and None after each round of work."""
        lp, places = self.lp, self._places
        lower, upper = lp.lower[places], lp.upper[places]
        self._boxes[0, 0, self._whole], self._boxes[0, 1, self._whole] = lower, upper
        try:
            for found in self._search(beyond):
                if found and found.gain == math.inf:
                    lp.set_limits(places, lower, upper)
                    yield self._endless_gain()
                    return
                yield found
        finally:
            lp.set_limits(places, lower, upper)

    def _endless_gain(self) -> Found | None:
        """The relaxation is unbounded. With rational numbers, so is the program if it has any point."""
        gains = self.lp.gains
        self.set_gains(np.zeros(len(gains), object))
        try:
            found = self.best()
        finally:
            self.set_gains(gains)
        return found and Found(math.inf, found.point)

    def _search(self, best: Number) -> Iterator[Found | None]:
        lp, boxes, notes, order = self.lp, self._boxes, self._notes, itertools.count()
        aside: list[tuple[float, float, int, Floats]] = []
        open_ended, size, settled = np.isinf(boxes[0]).any(axis=0), 1, 0
        notes[0] = math.inf, 0
        while size or aside:
            lp.check()
            if not size:
                loss, depth, _, boxes[0] = heapq.heappop(aside)
                notes[0], size = (-loss, depth), 1
            outcome, wanted = kernels.DOUBTFUL, self._wanted(best)
            if lp.compiled:
                size, outcome = kernels.branch(
                    lp.tableau, self._units, boxes, notes, size, wanted, self._round
                )
            if size and notes[size - 1, 1] > DEEPEST and open_ended.any():
                reach = np.abs(np.nan_to_num(boxes[size - 1], posinf=0, neginf=0)).max(axis=0)
                raise UnboundedInteger(int(np.where(open_ended, reach, -1).argmax()))
            if outcome != kernels.PAUSED:
                found = self._rounded(best) if outcome == kernels.OPTIMAL else None
                if found is None:
                    size, found = self._settle(size - 1, best)
                if found:
                    best = found.gain
                    yield found
                settled += 1
            if size and (outcome == kernels.PAUSED or size == _STACK or not settled % _STACK):
                # Going on from the best box keeps a dive from running away.
                if size == _STACK or len(aside) * (300 + boxes[0].nbytes) < _MOST_BYTES:
                    for box, (bound, depth) in zip(boxes[:size], notes[:size].tolist(), strict=True):
                        heapq.heappush(aside, (-bound, depth, next(order), box.copy()))
                    size = 0
                yield None

    def _wanted(self, best: Number) -> float:
        """In scaled units, a gain that any better point exceeds."""
        if self._step and best > -math.inf:
            best = (best // self._step + 1) * self._step
        return math.nextafter(best, -math.inf) / self.lp.gain_unit

    def _rounded(self, best: Number) -> Found | None:
        """The kernel's point, if it is whole throughout, better, and keeps every row."""
        lp = self.lp
        if not self._is_pure:
            return None
        point = np.array(
            [round(value) for value in (lp.tableau.levels[lp.height :] * self._units).tolist()], object
        )
        used = np.flatnonzero(point)
        gain, levels = lp.gains[used] @ point[used], lp.matrix[:, used] @ point[used]
        kept = (lp.lower[: lp.height] <= levels).all() and (levels <= lp.upper[: lp.height]).all()
        return Found(gain, point.tolist()) if kept and gain > best else None

    def _settle(self, top: int, best: Number) -> tuple[int, Found | None]:
        """Solve the top box in fractions, and drop or split it. Gives the stack's size and a better point."""
        lp, boxes, notes = self.lp, self._boxes, self._notes
        lp.set_limits(self._places, *boxes[top][:, self._whole])
        outcome = lp.confirm()
        if outcome == "unbounded":
            return top, Found(math.inf, [])
        if outcome == "infeasible":
            return top, None
        gain, point = lp.exact.value(), lp.exact.point()
        if (gain // self._step * self._step if self._step else gain) <= best:
            return top, None
        parts: dict[int, Exact] = {
            column: part for column in self._whole.tolist() if (part := point[column] % 1)
        }
        if not parts:
            return top, Found(gain, point)
        column = max(parts, key=lambda each: parts[each] * (1 - parts[each]))
        if not -_LARGEST <= point[column] <= _LARGEST:
            raise PrecisionError
        boxes[top + 1] = boxes[top]
        notes[top + 1] = notes[top] = math.nextafter(gain, math.inf) / lp.gain_unit, notes[top, 1] + 1
        above, under = (top + 1, top) if 2 * parts[column] > 1 else (top, top + 1)
        boxes[above, 0, column], boxes[under, 1, column] = math.ceil(point[column]), math.floor(point[column])
        return top + 2, None
