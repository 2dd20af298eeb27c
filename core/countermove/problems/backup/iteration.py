"""The paper's smoothed fixed-point iteration (57, 64-67), for moving customers with no budget."""

import numpy as np

from countermove.problems.backup.incumbent import Incumbent
from countermove.problems.backup.instance import lp_norm
from countermove.problems.backup.plane import PROVED_GAP, least_possible, offsets_of
from countermove.solving import Status

MOST_ITERATIONS = 5000


def solve_iteration(best: Incumbent) -> Status:
    instance, floor = best.instance, least_possible(best.instance)
    offsets, norm = offsets_of(instance), instance.norm
    smoothing = (1e-10 * (np.abs(offsets).max() or 1.0)) ** 2
    at_first = np.less_equal(*instance.own_distances())
    shares = np.where(np.column_stack([at_first, ~at_first]), 1.0, instance.failure)[:, :, None]
    # The paper's full step can circle for ever in norms above 2.
    step = 1 / max(1.0, norm - 1)
    moves = np.zeros((instance.size, 2))
    best.record("floor", floor)
    for _ in range(MOST_ITERATIONS):
        best.monitor.check()
        sides = np.sqrt((moves[:, None] - offsets) ** 2 + smoothing)
        distances = lp_norm(sides, norm)[:, :, None]
        pulls = shares * np.maximum((sides / distances) ** (norm - 2), 1e-100) / distances
        moves = moves + step * ((pulls * offsets).sum(axis=1) / pulls.sum(axis=1) - moves)
        points = instance.adjustable.present + moves
        best.record("iterated", floor, points, tried=best.offer(points))
        if best.monitor.bounds_meet(1e-7):
            break
    return "optimal" if best.monitor.bounds_meet(PROVED_GAP) else "heuristic"
