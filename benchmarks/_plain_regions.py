"""The baseline for whole numbers: Xu and Wang's region search, with a fresh HiGHS MILP for every solve."""

import heapq
import itertools
import math
import time
from collections.abc import Iterator
from typing import Any

import highspy
import numpy as np
from scipy.sparse import csr_array

from countermove.arrays import Bools, Floats
from countermove.problems.bilevel import Program
from countermove.problems.bilevel.linear.numbers import common_unit, exact
from countermove.solving.highs import add_columns, add_rows, quiet_highs

_NOISE = 1e-6
# Least and greatest values of the leader's part of each follower's row, then of the follower's objective.
Region = tuple[Floats, Floats]


def solve_plainly(program: Program, seconds: float) -> float | None:
    """The optimum, or None if time runs out. The program must have one."""
    try:
        gain = _Search(program, time.perf_counter() + seconds).best_gain()
    except TimeoutError:
        return None
    return program.leader.objective.sign * gain + program.leader.objective.constant


class _Search:
    def __init__(self, program: Program, deadline: float) -> None:
        self.program, self.deadline = program, deadline
        (lower, upper), self.split, self.height = program.limits, program.split, len(program.rows)
        own = slice(len(program.leader.rows), self.height)
        # The follower's rows as normal·v <= level, with the leader's part whole.
        rows = np.vstack([program.matrix[own], -program.matrix[own]])
        levels = np.concatenate([upper[own], -lower[own]])
        rows, levels = rows[levels < math.inf], levels[levels < math.inf]
        units = np.array([float(common_unit(map(exact, row[: self.split].tolist()))) for row in rows])
        self.rows, self.levels = rows / units[:, None], levels / units
        leads = np.arange(len(program.variables)) < self.split
        self.links, self.gains = self.rows * leads, program.follower_gains * ~leads

    def best_gain(self) -> float:
        program, split, (lower, upper) = self.program, self.split, self.program.limits
        matrix = np.vstack([self.links, self.gains, program.matrix])
        best, order = -math.inf, itertools.count()
        regions = [(-math.inf, next(order), self._everywhere())]
        while regions and -regions[0][0] > best + _NOISE:
            low, high = region = heapq.heappop(regions)[2]
            point = self._best(
                program.gains, matrix, np.append(low, lower), np.append(high, upper), program.whole
            )
            if point is None or (bound := float(program.gains @ point)) <= best + _NOISE:
                continue
            answered = np.append(point[:split], self._reply(point))
            if self.gains @ point >= self.gains @ answered - _NOISE:
                best = bound
                continue
            sums = program.matrix @ answered
            if np.all((lower[: self.height] - _NOISE <= sums) & (sums <= upper[: self.height] + _NOISE)):
                best = max(best, float(program.gains @ answered))
            for part in self._parts(region, answered):
                heapq.heappush(regions, (-bound, next(order), part))
        return best

    def _everywhere(self) -> Region:
        """Limits from the bounds of x, which spare the search the parts that are plainly empty."""
        bounds = np.array(self.program.limits)[:, None, self.height :]
        ends = self.links * np.where(self.links == 0, 0, bounds)
        least, most = ends.min(axis=0).sum(axis=1), ends.max(axis=0).sum(axis=1)
        return np.append(least, -math.inf), np.append(most, math.inf)

    def _reply(self, point: Floats) -> Floats:
        split, (lower, upper) = self.split, self.program.limits
        low = np.append(np.full(len(self.rows), -math.inf), lower[self.height + split :])
        high = np.append(self.levels - self.links @ point, upper[self.height + split :])
        return self._best(self.gains[split:], self.rows[:, split:], low, high, self.program.whole[split:])

    def _parts(self, region: Region, answered: Floats) -> Iterator[Region]:
        low, high = region[0], region[1].copy()
        for row, room in enumerate(np.floor(self.levels - (self.rows - self.links) @ answered + _NOISE)):
            if room < high[row]:
                raised = low.copy()
                raised[row] = room + 1
                yield raised, high.copy()
                high[row] = room
        yield np.append(low[:-1], self.gains @ answered), high

    def _best(self, gains: Floats, matrix: Floats, lower: Floats, upper: Floats, whole: Bools) -> Any:
        highs: Any = quiet_highs()
        highs.setOptionValue("mip_rel_gap", 0.0)
        highs.setOptionValue("time_limit", max(0.0, self.deadline - time.perf_counter()))
        height, columns = len(matrix), np.arange(len(whole), dtype=np.int32)
        add_columns(highs, -gains, lower[height:], upper[height:])
        add_rows(highs, csr_array(matrix), lower[:height], upper[:height])
        highs.changeColsIntegrality(len(whole), columns, whole.astype(np.uint8))
        highs.run()
        if time.perf_counter() >= self.deadline:
            raise TimeoutError
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        values = np.array(highs.getSolution().col_value)
        return np.where(whole, np.round(values), values)
