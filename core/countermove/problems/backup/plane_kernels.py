"""One customer's best move at a price on the budget: a convex problem in two variables."""

import math

import numpy as np

from countermove.arrays import Bools, Floats
from countermove.solving.kernel import kernel

_MOST_CUTS = 200
# A point's columns; a move has its bound after them.
X, Y, BOUND = range(3)
# A customer's `terms`: its own and the other facility as seen from it, and the price of a unit move each way.
_OWN_X, _OWN_Y, _OTHER_X, _OTHER_Y, _RIGHT, _UP, _LEFT, _DOWN = range(8)


@kernel
def _norm_and_slopes(x: float, y: float, norm: float) -> tuple[float, float, float]:
    """The l_p length of (x, y), and a subgradient."""
    longer = max(abs(x), abs(y))
    if longer == 0:
        return 0.0, 0.0, 0.0
    if norm == 1:
        return abs(x) + abs(y), float(np.sign(x)), float(np.sign(y))
    if norm == 2:
        length = math.sqrt(x * x + y * y)
        return length, x / length, y / length
    ratio = min(abs(x), abs(y)) / longer
    power = ratio ** (norm - 1)
    total = 1 + power * ratio
    root = total ** (1 / norm)
    steep = root / total
    along_x, along_y = (steep, steep * power) if abs(x) >= abs(y) else (steep * power, steep)
    return longer * root, math.copysign(along_x, x), math.copysign(along_y, y)


@kernel
def _objective(x: float, y: float, terms: Floats, failure: float, norm: float) -> tuple[float, float, float]:
    """Travel plus the price of the move (x, y), and a subgradient: on an axis, the one nearest to 0."""
    near, near_x, near_y = _norm_and_slopes(x - terms[_OWN_X], y - terms[_OWN_Y], norm)
    far, far_x, far_y = _norm_and_slopes(x - terms[_OTHER_X], y - terms[_OTHER_Y], norm)
    slope_x, slope_y = near_x + failure * far_x, near_y + failure * far_y
    right, up, left, down = terms[_RIGHT], terms[_UP], terms[_LEFT], terms[_DOWN]
    price_x = right if x > 0 else -left if x < 0 else min(max(-slope_x, -left), right)
    price_y = up if y > 0 else -down if y < 0 else min(max(-slope_y, -down), up)
    return near + failure * far + price_x * x + price_y * y, slope_x + price_x, slope_y + price_y


@kernel
def _best_move(
    terms: Floats, failure: float, norm: float, tolerance: float, polygon: Floats, spare: Floats
) -> tuple[float, float, float]:
    """A move and a proved bound, by cutting a polygon that holds the optimum through its centroid."""
    left, right = min(0.0, terms[_OWN_X], terms[_OTHER_X]), max(0.0, terms[_OWN_X], terms[_OTHER_X])
    bottom, top = min(0.0, terms[_OWN_Y], terms[_OTHER_Y]), max(0.0, terms[_OWN_Y], terms[_OTHER_Y])
    corners = 4
    for corner in range(corners):
        polygon[corner, X] = left if corner % 3 == 0 else right
        polygon[corner, Y] = bottom if corner < 2 else top
    best, bound, best_x, best_y, x, y = math.inf, 0.0, 0.0, 0.0, 0.0, 0.0
    for cut in range(_MOST_CUTS):
        value, slope_x, slope_y = _objective(x, y, terms, failure, norm)
        if value < best:
            best, best_x, best_y = value, x, y
        # The tangent plane is below the function, so only where it is below `best` can be better.
        lowest, kept = best, 0
        last_x, last_y = polygon[corners - 1, X], polygon[corners - 1, Y]
        last = value + slope_x * (last_x - x) + slope_y * (last_y - y) - best
        for corner in range(corners):
            next_x, next_y = polygon[corner, X], polygon[corner, Y]
            height = value + slope_x * (next_x - x) + slope_y * (next_y - y) - best
            lowest = min(lowest, best + height)
            if (height <= 0) != (last <= 0):
                share = last / (last - height)
                spare[kept, X] = last_x + share * (next_x - last_x)
                spare[kept, Y] = last_y + share * (next_y - last_y)
                kept += 1
            if height <= 0:
                spare[kept, X], spare[kept, Y] = next_x, next_y
                kept += 1
            last_x, last_y, last = next_x, next_y, height
        bound = max(bound, lowest)
        if best - bound <= tolerance or kept == 0 or 2 * kept > len(polygon):
            break
        polygon, spare, corners = spare, polygon, kept
        area, sum_x, sum_y, mean_x, mean_y = 0.0, 0.0, 0.0, 0.0, 0.0
        for corner in range(1, corners):
            last_x, last_y = polygon[corner - 1, X] - polygon[0, X], polygon[corner - 1, Y] - polygon[0, Y]
            next_x, next_y = polygon[corner, X] - polygon[0, X], polygon[corner, Y] - polygon[0, Y]
            triangle = abs(last_x * next_y - last_y * next_x)
            area += triangle
            sum_x, sum_y = sum_x + triangle * (last_x + next_x), sum_y + triangle * (last_y + next_y)
            mean_x, mean_y = mean_x + next_x / corners, mean_y + next_y / corners
        x = polygon[0, X] + (sum_x / (3 * area) if area > 0 else mean_x)
        y = polygon[0, Y] + (sum_y / (3 * area) if area > 0 else mean_y)
        if cut == 0:
            # Many customers end exactly on the facility.
            x, y = terms[_OWN_X], terms[_OWN_Y]
    # Optima often lie on an axis through the customer, which cuts only approach.
    for x, y in ((0.0, best_y), (best_x, 0.0)):
        value = _objective(x, y, terms, failure, norm)[0]
        if value <= best:
            best, best_x, best_y = value, x, y
    return best_x, best_y, bound


@kernel
def best_moves(
    offsets: Floats, prices: Floats, wanted: Bools, failure: float, norm: float, tolerance: float, out: Floats
) -> None:
    """For each wanted customer and facility, write the move and its bound for a unit of demand."""
    terms, polygon, spare = np.empty(8), np.empty((128, 2)), np.empty((128, 2))
    for customer in range(len(offsets)):
        for side in range(2):
            if wanted[customer, side]:
                for axis in range(2):
                    terms[_OWN_X + axis] = offsets[customer, side, axis]
                    terms[_OTHER_X + axis] = offsets[customer, 1 - side, axis]
                for way in range(4):
                    terms[_RIGHT + way] = prices[customer, way]
                x, y, bound = _best_move(terms, failure, norm, tolerance, polygon, spare)
                out[customer, side, X], out[customer, side, Y], out[customer, side, BOUND] = x, y, bound
