"""A dense simplex method in floats, the proof of what it finds, and branch and bound on top of both.

On programs of this size a re-solve takes a few microseconds, where a call to HiGHS takes a hundred.
The simplex method is not trusted: `_proved` turns its multipliers into a bound that holds whatever was
rounded, and what cannot be proved is left to fractions. A *quantity* is a row's left side or a variable;
rows come first.
"""

import math
from typing import NamedTuple, cast

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.solving.kernel import kernel

# Where a quantity is held. One without limits is held LOOSE, at zero.
LOW, BASIC, HIGH, LOOSE = -1, 0, 1, 2
OPTIMAL, INFEASIBLE, UNBOUNDED, DOUBTFUL, PAUSED = range(5)
# What to prove. BOUNDS includes EMPTINESS.
NOTHING, EMPTINESS, BOUNDS = range(3)

# These only steer the search, on a scaled program. No proof rests on them.
ZERO = 1e-9
_FLAT, _NOISE, _NUDGE, _WHOLE = 1e-11, 1e-13, 1e-7, 1e-6
# A proof allows for this share of every term, and for one more rounding for each term in a sum.
_INPUT_ERROR, _ROUNDING_ERROR = 2e-14, 2.3e-16
# Not plain ints, for each of which numba would compile a helper once more.
_NOWHERE, _ALL_PROOFS = cast(int, np.int64(-1)), cast(int, np.int64(BOUNDS))


class Tableau(NamedTuple):
    """Maximise gains·v. The quantity `basic[i]` is the sum over j of `table[j, i]` times `held[j]`."""

    matrix: Floats
    gains: Floats
    lower: Floats
    upper: Floats
    table: Floats
    basic: Ints
    held: Ints
    sides: Ints
    # Each quantity's value, or its rate along the ray of an unbounded program.
    levels: Floats
    # The objective's rate for each held quantity.
    rates: Floats
    # From the last proof: each quantity's multiplier, and how far that may be from the truth.
    pulls: Floats
    doubts: Floats
    # Estimates of each quantity's steepness (Devex), for choosing pivots; and room for a list of places.
    lengths: Floats
    used: Ints
    # Pivots since the table was last worked out from the matrix.
    wear: Ints


@kernel
def _pivot(t: Tableau, j: int, i: int, side: int) -> None:
    table, rates, lengths, basic, held, used = t.table, t.rates, t.lengths, t.basic, t.held, t.used
    column, inverse, count = table[j], 1 / table[j, i], 0
    leaving, entering = lengths[basic[i]], lengths[held[j]]
    for each in range(len(column)):
        if abs(column[each]) > _NOISE:
            used[count], count = each, count + 1
            lengths[basic[each]] = max(lengths[basic[each]], (column[each] * inverse) ** 2 * leaving)
        else:
            column[each] = 0.0
    for k in range(len(rates)):
        if k != j and table[k, i]:
            other, factor = table[k], table[k, i] * inverse if abs(table[k, i]) > _NOISE else 0.0
            if 8 * count < len(column):
                for place in range(count):
                    other[used[place]] -= factor * column[used[place]]
            else:
                for each in range(len(column)):
                    other[each] -= factor * column[each]
            rates[k] -= factor * rates[j]
            other[i], lengths[held[k]] = -factor, max(lengths[held[k]], factor**2 * entering)
    for each in range(len(column)):
        column[each] *= inverse
    column[i], rates[j] = inverse, rates[j] * inverse
    lengths[basic[i]], lengths[held[j]] = max(1, entering * inverse**2), max(1, leaving * inverse**2)
    t.held[j], t.basic[i] = t.basic[i], t.held[j]
    t.sides[t.held[j]], t.sides[t.basic[i]] = side, BASIC
    t.wear[0] += 1


@kernel
def move_to(t: Tableau, sides: Ints, afresh: bool) -> None:
    """Come as near to this basis as sound pivots allow, from the present one or `afresh`."""
    height, width = t.matrix.shape
    table, basic, held = t.table, t.basic, t.held
    if afresh:
        for i in range(height):
            basic[i], t.sides[i] = i, BASIC
            for j in range(width):
                table[j, i] = t.matrix[i, j]
        for j in range(width):
            held[j], t.sides[height + j] = height + j, LOW
    for j in range(width):
        if sides[held[j]] != BASIC:
            t.sides[held[j]] = sides[held[j]]
            continue
        best, largest = _NOWHERE, ZERO
        for i in range(height):
            if sides[basic[i]] != BASIC and abs(table[j, i]) > largest:
                best, largest = i, abs(table[j, i])
        if best >= 0:
            _pivot(t, j, best, sides[basic[best]])
    if afresh:
        t.wear[0] = 0


@kernel
def _price(t: Tableau) -> None:
    height, width = t.matrix.shape
    table, basic, gains, used, count = t.table, t.basic, t.gains, t.used, 0
    for i, at in enumerate(basic):
        t.lengths[at] = 1.0
        if at >= height and gains[at - height]:
            used[count], count = i, count + 1
    for j in range(width):
        rate = gains[t.held[j] - height] if t.held[j] >= height else 0.0
        for place in range(count):
            rate += gains[basic[used[place]] - height] * table[j, used[place]]
        t.rates[j], t.lengths[t.held[j]] = rate, 1.0


@kernel
def _shift(t: Tableau, j: int, step: float) -> None:
    levels, basic, table = t.levels, t.basic, t.table
    levels[t.held[j]] += step
    for i in range(len(basic)):
        levels[basic[i]] += step * table[j, i]


@kernel
def _place(t: Tableau) -> None:
    """Hold each quantity at the limit that the objective prefers, and nudge the rates to agree."""
    levels, rates, sides = t.levels, t.rates, t.sides
    for at in range(len(levels)):
        levels[at] = 0.0
    for j, at in enumerate(t.held):
        low, high = t.lower[at], t.upper[at]
        rises = rates[j] > _FLAT or (rates[j] >= -_FLAT and sides[at] == HIGH)
        if high < math.inf and (rises or low == -math.inf):
            side, level = HIGH, high
        elif low > -math.inf:
            side, level = LOW, low
        else:
            side, level = LOOSE, 0.0
        sides[at] = side
        # Unequal nudges keep the dual method from circling among ties.
        rates[j] = 0.0 if side == LOOSE else side * max(side * rates[j], _NUDGE * (1 + at * 0.618034 % 1))
        if level:
            _shift(t, j, level)


@kernel
def _can_move(side: int, direction: float, low: float, high: float) -> bool:
    return low < high and (side == LOOSE or side * direction < 0)


@kernel
def _mend(t: Tableau) -> tuple[int, int]:
    """A step of the dual method. Gives the place of the row that proves the program INFEASIBLE."""
    table, rates, levels, held, sides = t.table, t.rates, t.levels, t.held, t.sides
    lower, upper = t.lower, t.upper
    i, steepest = _NOWHERE, 0.0
    for place, at in enumerate(t.basic):
        miss = max(lower[at] - levels[at], levels[at] - upper[at])
        if miss > ZERO * (1 + abs(levels[at])) and miss**2 >= steepest * t.lengths[at]:
            i, steepest = place, miss**2 / t.lengths[at]
    if i < 0:
        return OPTIMAL, i
    broken = t.basic[i]
    side, goal = (HIGH, upper[broken]) if levels[broken] > upper[broken] else (LOW, lower[broken])
    # Harris's test: among the nearly first to turn, the largest pivot.
    j, reach, largest = _NOWHERE, math.inf, ZERO
    for choosing in range(2):
        for k, at in enumerate(held):
            size = abs(table[k, i])
            if size > largest and _can_move(sides[at], -side * table[k, i], lower[at], upper[at]):
                if not choosing:
                    reach = min(reach, (abs(rates[k]) + _FLAT) / size)
                elif abs(rates[k]) <= reach * size:
                    j, largest = k, size
    if j < 0:
        return INFEASIBLE, i
    _shift(t, j, (goal - levels[broken]) / table[j, i])
    _pivot(t, j, i, side)
    levels[broken] = goal
    return PAUSED, i


@kernel
def _improve(t: Tableau) -> int:
    """A step of the primal method."""
    table, rates, levels, lower, upper, basic = t.table, t.rates, t.levels, t.lower, t.upper, t.basic
    j, steepest = _NOWHERE, 0.0
    for k, at in enumerate(t.held):
        promising = abs(rates[k]) > _FLAT and rates[k] ** 2 >= steepest * t.lengths[at]
        if promising and _can_move(t.sides[at], rates[k], lower[at], upper[at]):
            j, steepest = k, rates[k] ** 2 / t.lengths[at]
    if j < 0:
        return OPTIMAL
    moved, direction = t.held[j], HIGH if rates[j] > 0 else LOW
    step = reach = upper[moved] - lower[moved]
    i, largest = _NOWHERE, ZERO
    for choosing in range(2):
        for place, at in enumerate(basic):
            rate = direction * table[j, place]
            if abs(rate) > largest:
                room = max(0.0, upper[at] - levels[at] if rate > 0 else levels[at] - lower[at])
                if not choosing:
                    reach = min(reach, (room + _FLAT) / abs(rate))
                elif room <= reach * abs(rate) < math.inf:
                    i, largest, step = place, abs(rate), room / abs(rate)
    if step == math.inf:
        for at in range(len(levels)):
            levels[at] = 0.0
    _shift(t, j, direction * (1.0 if step == math.inf else step))
    if i < 0:
        t.sides[moved] = direction
    else:
        _pivot(t, j, i, HIGH if direction * table[j, i] > 0 else LOW)
    return UNBOUNDED if step == math.inf else PAUSED


@kernel
def _proved(t: Tableau, broken: int) -> float:
    """A limit on the objective. Given a `broken` place, a limit on 0: if negative, there is no point.

    For any multipliers of the rows, the objective is their weighted sum plus a pull on each variable,
    and each term is at most what its limits allow (A. Neumaier and O. Shcherbina, 2004).
    """
    matrix, lower, upper, pulls, doubts = t.matrix, t.lower, t.upper, t.pulls, t.doubts
    height, width = matrix.shape
    error = _INPUT_ERROR + _ROUNDING_ERROR * len(pulls)
    for at in range(len(pulls)):
        pulls[at] = t.gains[at - height] if at >= height and broken < 0 else 0.0
        doubts[at] = error * abs(pulls[at])
    culprit, sign = -1, 1.0
    if broken >= 0:
        culprit = t.basic[broken]
        sign = 1.0 if t.levels[culprit] < lower[culprit] else -1.0
        if culprit < height:
            pulls[culprit] = -sign
    for j, at in enumerate(t.held):
        pull = t.rates[j] if broken < 0 else sign * t.table[j, broken]
        if at < height and abs(pull) > _NOISE and abs(upper[at] if pull > 0 else lower[at]) < math.inf:
            pulls[at] = pull
    for at in range(height):
        pull = pulls[at]
        if pull:
            for j in range(width):
                pulls[height + j] -= pull * matrix[at, j]
                doubts[height + j] += error * abs(pull * matrix[at, j])
    if not _cancel_open_pulls(t, culprit):
        return math.inf
    total = size = 0.0
    for at in range(len(pulls)):
        least, most = pulls[at] - doubts[at], pulls[at] + doubts[at]
        if least or most:
            top = upper[at] * (most if upper[at] > 0 else least) if most > 0 else -math.inf
            bottom = lower[at] * (most if lower[at] > 0 else least) if least < 0 else -math.inf
            total += max(top, bottom)
            size += abs(max(top, bottom))
    bound = total + error * size
    return bound if abs(bound) < math.inf else math.inf


@kernel
def _cancel_open_pulls(t: Tableau, culprit: int) -> bool:
    """A basic variable that lacks a limit needs a pull of exactly 0, and floats only come near.

    If the table is within a half of inverting their columns, multipliers exist that cancel those pulls,
    and they lie within a known distance of ours. That distance is added to the doubts.
    """
    matrix, table, pulls, doubts = t.matrix, t.table, t.pulls, t.doubts
    height, width = matrix.shape
    places, count, largest = t.used, 0, 0.0
    for i, at in enumerate(t.basic):
        if at >= height and at != culprit and doubts[at] > 0 and t.upper[at] - t.lower[at] == math.inf:
            places[count], largest = i, max(largest, abs(pulls[at]) + doubts[at])
            count += 1
    if not count:
        return True
    product, entries = np.zeros((count, count)), np.empty(count)
    for j, at in enumerate(t.held):
        if at >= height:
            continue
        for b in range(count):
            entries[b] = matrix[at, t.basic[places[b]] - height]
        for a in range(count):
            weight = table[j, places[a]]
            if abs(weight) > _FLAT:
                doubts[at] += 2.1 * largest * abs(weight)
                for b in range(count):
                    product[a, b] += weight * entries[b]
        if doubts[at]:
            for k in range(width):
                doubts[height + k] += doubts[at] * abs(matrix[at, k])
    for b in range(count):
        at, distance = t.basic[places[b]], 0.0
        for a in range(count):
            distance += abs(product[a, b] - (a == b))
        # The doubt now sums the sizes of the product's terms, and so limits the product's own rounding.
        heft = doubts[at] / largest
        if not distance + heft * (_INPUT_ERROR + _ROUNDING_ERROR * height) < 0.5:
            return False
        pulls[at] = doubts[at] = 0.0
    return True


@kernel
def solve(t: Tableau, most: int, proofs: int) -> tuple[int, float]:
    """The outcome after at most so many steps, and a proved limit on the objective, if `proofs` asks.

    The outcome is a guess. Only a limit of minus infinity proves that there is no point.
    """
    for at in range(len(t.lower)):
        if t.lower[at] > t.upper[at]:
            clear = t.lower[at] - t.upper[at] > 2 * _INPUT_ERROR * abs(t.upper[at])
            return (INFEASIBLE, -math.inf) if clear else (DOUBTFUL, math.inf)
    if t.wear[0] > 100 + 4 * len(t.basic):
        move_to(t, t.sides.copy(), t.wear[0] > 0)
    _price(t)
    _place(t)
    outcome, broken, steps = PAUSED, -1, 0
    while outcome == PAUSED and steps < most:
        outcome, broken = _mend(t)
        steps += 1
    if outcome == OPTIMAL:
        _price(t)
        outcome = PAUSED
        while outcome == PAUSED and steps < most:
            outcome = _improve(t)
            steps += 1
    for at in t.basic:
        for limit in (t.lower[at], t.upper[at]):
            if outcome == OPTIMAL and abs(t.levels[at] - limit) <= ZERO * (1 + abs(t.levels[at])):
                t.levels[at] = limit
    if not ((outcome == OPTIMAL and proofs == BOUNDS) or (outcome == INFEASIBLE and proofs != NOTHING)):
        return outcome, math.inf
    bound = _proved(t, broken)
    return outcome, bound if outcome == OPTIMAL else -math.inf if bound < 0 else math.inf


@kernel
def _best_split(t: Tableau, units: Floats) -> tuple[int, bool]:
    """The fractional variable whose first dual step costs most either way, and whether up is cheaper."""
    height, table, rates, sides, lower, upper = len(t.basic), t.table, t.rates, t.sides, t.lower, t.upper
    best, rising, highest = -1, False, 0.0
    for i, at in enumerate(t.basic):
        if at < height or not units[at - height]:
            continue
        unit = units[at - height]
        part = t.levels[at] * unit % 1
        if not (_WHOLE < part < 1 - _WHOLE and lower[at] < t.levels[at] < upper[at]):
            continue
        up = down = 1 / _NUDGE
        for j, other in enumerate(t.held):
            if abs(table[j, i]) > ZERO:
                cost = (abs(rates[j]) + _NUDGE) / abs(table[j, i] * unit)
                if _can_move(sides[other], table[j, i], lower[other], upper[other]):
                    up = min(up, cost)
                if _can_move(sides[other], -table[j, i], lower[other], upper[other]):
                    down = min(down, cost)
        up, down = up * (1 - part), down * part
        if up * down > highest:
            best, rising, highest = at - height, up < down, up * down
    return best, rising


@kernel
def branch(
    t: Tableau, units: Floats, boxes: Floats, notes: Floats, size: int, wanted: float, most: int
) -> tuple[int, int]:
    """Search a stack of boxes depth first, dropping only those proved to hold no gain of `wanted`.

    `units` turns a whole variable's level into its value, and is 0 for the others. Each box has notes of
    its bound and its depth. Gives the stack's new size, and why the top box is left to the caller: its best
    point looks whole (OPTIMAL), floats cannot settle it, or the search is PAUSED after `most` boxes.
    """
    height, lower, upper, pulls, doubts = len(t.basic), t.lower, t.upper, t.pulls, t.doubts
    for _ in range(most):
        while size and notes[size - 1, 0] < wanted:
            size -= 1
        if not 0 < size < len(boxes):
            break
        top = size - 1
        for j, unit in enumerate(units):
            if unit:
                lower[height + j], upper[height + j] = boxes[top, 0, j] / unit, boxes[top, 1, j] / unit
        _, bound = solve(t, 20 + 2 * len(lower), _ALL_PROOFS)
        if bound < wanted or bound == -math.inf:
            size -= 1
            continue
        if bound == math.inf:
            return size, DOUBTFUL
        # Each step away from the limit that it is pulled to costs a variable at least its pull.
        for j, unit in enumerate(units):
            at = height + j
            if unit and abs(pulls[at]) > 2 * doubts[at]:
                steps = np.floor((bound - wanted) * unit / (abs(pulls[at]) - doubts[at]) * (1 + ZERO))
                if pulls[at] < 0:
                    boxes[top, 1, j] = min(boxes[top, 1, j], boxes[top, 0, j] + steps)
                else:
                    boxes[top, 0, j] = max(boxes[top, 0, j], boxes[top, 1, j] - steps)
        notes[top, 0] = min(notes[top, 0], bound)
        column, rising = _best_split(t, units)
        if column < 0:
            return size, OPTIMAL
        notes[top, 1] += 1
        notes[size, 0], notes[size, 1] = notes[top, 0], notes[top, 1]
        for j in range(len(units)):
            boxes[size, 0, j], boxes[size, 1, j] = boxes[top, 0, j], boxes[top, 1, j]
        below = np.floor(t.levels[height + column] * units[column])
        above, under = (size, top) if rising else (top, size)
        boxes[above, 0, column] = max(boxes[above, 0, column], below + 1)
        boxes[under, 1, column] = min(boxes[under, 1, column], below)
        size += 1
    return size, PAUSED
