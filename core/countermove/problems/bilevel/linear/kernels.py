"""A dense simplex method in floats, the proof of what it finds, and branch and bound on top of both.

On programs of this size a re-solve takes a few microseconds, where a call to HiGHS takes a hundred.
The simplex method is not trusted: `safe_bound` turns its duals into a bound that holds whatever was rounded,
and what cannot be proved is left to fractions. The argument is in docs/models/bilevel.md, under "Proofs".

A *quantity* is a row's left side or a variable, numbered with the rows first. Its *limits* are its own lower
and upper bounds; a *bound* is always on the objective.
"""

import math
from typing import NamedTuple, cast

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.solving.kernel import kernel

# A quantity's status. AT_LOWER and AT_UPPER serve as signs too. A FREE one is nonbasic at 0, having no limit.
AT_LOWER, BASIC, AT_UPPER, FREE = -1, 0, 1, 2
OPTIMAL, INFEASIBLE, UNBOUNDED, UNPROVED, UNFINISHED = range(5)
# PROVE_ALL covers both infeasibility and the bound at an optimum.
PROVE_NOTHING, PROVE_INFEASIBILITY, PROVE_ALL = range(3)
# The two ends of a box, as indices.
LOWER, UPPER = range(2)

# These only steer the search, on a scaled program. No proof rests on them.
TOLERANCE = 1e-9
_FINE_TOLERANCE, _DROP_TOLERANCE, _PERTURBATION, _INTEGER_TOLERANCE = 1e-11, 1e-13, 1e-7, 1e-6
# A proof allows for this relative error in every input, and for one rounding for each term in a sum.
_INPUT_ERROR, _ROUNDING_ERROR = 2e-14, 2.3e-16
# Not plain ints, for each of which numba would compile a helper once more.
_NOWHERE, _PROVE_ALL = cast(int, np.int64(-1)), cast(int, np.int64(PROVE_ALL))


class Tableau(NamedTuple):
    """Maximise gains·v, with `lower` and `upper` on each quantity: first matrix·v, then v.

    The quantity `basic[row]` is the sum over the columns of `table[column, row]` times `nonbasic[column]`.
    """

    matrix: Floats
    gains: Floats
    lower: Floats
    upper: Floats
    table: Floats
    basic: Ints
    nonbasic: Ints
    statuses: Ints
    # Each quantity's value, or its rate along the ray of an unbounded program.
    values: Floats
    # For each column of the table.
    reduced_costs: Floats
    # From the last proof: each quantity's dual, and how far it may be from one for which the proof is exact.
    duals: Floats
    dual_errors: Floats
    # For each quantity, an estimate of its steepest-edge weight, by which pivots are chosen.
    devex_weights: Floats
    # Room for a list of the table's rows.
    scratch: Ints
    # Room for a copy of one of its columns. A loop from one column to another would not be vectorised.
    scratch_column: Floats
    # One number: the pivots since the table was last worked out from the matrix.
    age: Ints


@kernel
def _pivot(tableau: Tableau, column: int, row: int, leaving_status: int) -> None:
    table, reduced_costs, weights = tableau.table, tableau.reduced_costs, tableau.devex_weights
    basic, nonbasic, nonzeros = tableau.basic, tableau.nonbasic, tableau.scratch
    entries, inverse, count = tableau.scratch_column, 1 / table[column, row], 0
    leaving, entering = basic[row], nonbasic[column]
    leaving_weight, entering_weight = weights[leaving], weights[entering]
    for i in range(len(entries)):
        entries[i] = table[column, i] if abs(table[column, i]) > _DROP_TOLERANCE else 0.0
    for i in range(len(entries)):
        nonzeros[count] = i
        count += entries[i] != 0
    for place in range(count):
        i = nonzeros[place]
        weights[basic[i]] = max(weights[basic[i]], (entries[i] * inverse) ** 2 * leaving_weight)
    for j in range(len(reduced_costs)):
        if j == column or not table[j, row]:
            continue
        factor = table[j, row] * inverse if abs(table[j, row]) > _DROP_TOLERANCE else 0.0
        if 8 * count < len(entries):
            for place in range(count):
                table[j, nonzeros[place]] -= factor * entries[nonzeros[place]]
        elif factor:
            for i in range(len(entries)):
                table[j, i] -= factor * entries[i]
        reduced_costs[j] -= factor * reduced_costs[column]
        table[j, row], weights[nonbasic[j]] = -factor, max(weights[nonbasic[j]], factor**2 * entering_weight)
    for i in range(len(entries)):
        table[column, i] = entries[i] * inverse
    table[column, row], reduced_costs[column] = inverse, reduced_costs[column] * inverse
    weights[leaving] = max(1, entering_weight * inverse**2)
    weights[entering] = max(1, leaving_weight * inverse**2)
    nonbasic[column], basic[row] = leaving, entering
    tableau.statuses[leaving], tableau.statuses[entering] = leaving_status, BASIC
    tableau.age[0] += 1


@kernel
def set_basis(tableau: Tableau, statuses: Ints, refactor: bool) -> None:
    """Pivot towards this basis, skipping any pivot too small to be stable. `refactor` starts from scratch."""
    height, width = tableau.matrix.shape
    table, basic, nonbasic = tableau.table, tableau.basic, tableau.nonbasic
    if refactor:
        for row in range(height):
            basic[row], tableau.statuses[row] = row, BASIC
            for column in range(width):
                table[column, row] = tableau.matrix[row, column]
        for column in range(width):
            nonbasic[column], tableau.statuses[height + column] = height + column, AT_LOWER
    for column in range(width):
        if statuses[nonbasic[column]] != BASIC:
            tableau.statuses[nonbasic[column]] = statuses[nonbasic[column]]
            continue
        pivot_row, largest = _NOWHERE, TOLERANCE
        for row in range(height):
            if statuses[basic[row]] != BASIC and abs(table[column, row]) > largest:
                pivot_row, largest = row, abs(table[column, row])
        if pivot_row >= 0:
            _pivot(tableau, column, pivot_row, statuses[basic[pivot_row]])
    if refactor:
        tableau.age[0] = 0


@kernel
def _reset_pricing(tableau: Tableau) -> None:
    """Work out the reduced costs from the objective, and set the Devex weights to 1."""
    height, width = tableau.matrix.shape
    table, basic, gains, gaining_rows, count = tableau.table, tableau.basic, tableau.gains, tableau.scratch, 0
    for row, quantity in enumerate(basic):
        tableau.devex_weights[quantity] = 1.0
        if quantity >= height and gains[quantity - height]:
            gaining_rows[count], count = row, count + 1
    for column in range(width):
        quantity = tableau.nonbasic[column]
        reduced_cost = gains[quantity - height] if quantity >= height else 0.0
        for place in range(count):
            reduced_cost += gains[basic[gaining_rows[place]] - height] * table[column, gaining_rows[place]]
        tableau.reduced_costs[column], tableau.devex_weights[quantity] = reduced_cost, 1.0


@kernel
def _move_nonbasic(tableau: Tableau, column: int, step: float) -> None:
    values, basic, table = tableau.values, tableau.basic, tableau.table
    values[tableau.nonbasic[column]] += step
    for row in range(len(basic)):
        values[basic[row]] += step * table[column, row]


@kernel
def _make_dual_feasible(tableau: Tableau) -> None:
    """Put each nonbasic quantity at the limit that its reduced cost prefers, or else shift that cost."""
    values, reduced_costs, statuses = tableau.values, tableau.reduced_costs, tableau.statuses
    basic_values = tableau.scratch_column
    for row in range(len(basic_values)):
        basic_values[row] = 0.0
    for column, quantity in enumerate(tableau.nonbasic):
        low, high, cost = tableau.lower[quantity], tableau.upper[quantity], reduced_costs[column]
        rises = cost > _FINE_TOLERANCE or (cost >= -_FINE_TOLERANCE and statuses[quantity] == AT_UPPER)
        if high < math.inf and (rises or low == -math.inf):
            status, value = AT_UPPER, high
        elif low > -math.inf:
            status, value = AT_LOWER, low
        else:
            status, value = FREE, 0.0
        statuses[quantity], values[quantity] = status, value
        # Unequal perturbations keep the dual method from cycling.
        perturbation = _PERTURBATION * (1 + quantity * 0.618034 % 1)
        reduced_costs[column] = 0.0 if status == FREE else status * max(status * cost, perturbation)
        if value:
            for row in range(len(basic_values)):
                basic_values[row] += value * tableau.table[column, row]
    for row, quantity in enumerate(tableau.basic):
        values[quantity] = basic_values[row]


@kernel
def _can_move(status: int, direction: float, low: float, high: float) -> bool:
    return low < high and (status == FREE or status * direction < 0)


@kernel
def _dual_simplex_step(tableau: Tableau) -> tuple[int, int]:
    """The outcome, and the table's leaving row. If INFEASIBLE, no pivot brings that row within its limits."""
    table, reduced_costs, values = tableau.table, tableau.reduced_costs, tableau.values
    lower, upper, statuses, weights = tableau.lower, tableau.upper, tableau.statuses, tableau.devex_weights
    row, steepest = _NOWHERE, 0.0
    for i, quantity in enumerate(tableau.basic):
        violation = max(lower[quantity] - values[quantity], values[quantity] - upper[quantity])
        # The test that seldom passes comes first, so that the processor can predict it.
        is_steeper = violation * abs(violation) > steepest * weights[quantity]
        if is_steeper and violation > TOLERANCE * (1 + abs(values[quantity])):
            row, steepest = i, violation**2 / weights[quantity]
    if row < 0:
        return OPTIMAL, row
    leaving = tableau.basic[row]
    status = AT_UPPER if values[leaving] > upper[leaving] else AT_LOWER
    limit = upper[leaving] if status == AT_UPPER else lower[leaving]
    # Harris's ratio test: find the longest step within a tolerance, then the largest pivot within that step.
    column, longest, largest = _NOWHERE, math.inf, TOLERANCE
    for second_pass in range(2):
        for j, other in enumerate(tableau.nonbasic):
            size, direction = abs(table[j, row]), -status * table[j, row]
            if size > largest and _can_move(statuses[other], direction, lower[other], upper[other]):
                if not second_pass:
                    longest = min(longest, (abs(reduced_costs[j]) + _FINE_TOLERANCE) / size)
                elif abs(reduced_costs[j]) <= longest * size:
                    column, largest = j, size
    if column < 0:
        return INFEASIBLE, row
    _move_nonbasic(tableau, column, (limit - values[leaving]) / table[column, row])
    _pivot(tableau, column, row, status)
    values[leaving] = limit
    return UNFINISHED, row


@kernel
def _primal_simplex_step(tableau: Tableau) -> int:
    """The outcome. If UNBOUNDED, the values become the ray."""
    table, reduced_costs, values = tableau.table, tableau.reduced_costs, tableau.values
    lower, upper, statuses, weights = tableau.lower, tableau.upper, tableau.statuses, tableau.devex_weights
    column, steepest = _NOWHERE, 0.0
    for j, quantity in enumerate(tableau.nonbasic):
        cost = reduced_costs[j]
        promising = abs(cost) > _FINE_TOLERANCE and cost**2 >= steepest * weights[quantity]
        if promising and _can_move(statuses[quantity], cost, lower[quantity], upper[quantity]):
            column, steepest = j, cost**2 / weights[quantity]
    if column < 0:
        return OPTIMAL
    entering, direction = tableau.nonbasic[column], AT_UPPER if reduced_costs[column] > 0 else AT_LOWER
    # Harris's ratio test again. If no row stops it, the entering quantity goes to its own other limit.
    step = longest = upper[entering] - lower[entering]
    row, largest = _NOWHERE, TOLERANCE
    for second_pass in range(2):
        for i, other in enumerate(tableau.basic):
            rate = direction * table[column, i]
            if abs(rate) > largest:
                slack = max(0.0, upper[other] - values[other] if rate > 0 else values[other] - lower[other])
                if not second_pass:
                    longest = min(longest, (slack + _FINE_TOLERANCE) / abs(rate))
                elif slack <= longest * abs(rate) < math.inf:
                    row, largest, step = i, abs(rate), slack / abs(rate)
    if step == math.inf:
        for quantity in range(len(values)):
            values[quantity] = 0.0
    _move_nonbasic(tableau, column, direction * (1.0 if step == math.inf else step))
    if row < 0:
        statuses[entering] = direction
    else:
        _pivot(tableau, column, row, AT_UPPER if direction * table[column, row] > 0 else AT_LOWER)
    return UNBOUNDED if step == math.inf else UNFINISHED


@kernel
def safe_bound(tableau: Tableau, infeasible_row: int) -> float:
    """An upper bound on the objective that holds however wrong the table and reduced costs are, or infinity.

    Unless `infeasible_row` is -1, the duals come from that row of the table and the objective is taken to be
    0, so a negative bound proves that there is no point. After A. Neumaier and O. Shcherbina (2004).
    """
    matrix, lower, upper = tableau.matrix, tableau.lower, tableau.upper
    (height, width), duals, errors = matrix.shape, tableau.duals, tableau.dual_errors
    allowance = _INPUT_ERROR + _ROUNDING_ERROR * len(duals)
    for quantity in range(len(duals)):
        has_gain = quantity >= height and infeasible_row < 0
        duals[quantity] = tableau.gains[quantity - height] if has_gain else 0.0
        errors[quantity] = allowance * abs(duals[quantity])
    # The rows' duals may be anything, so one that would make the bound infinite is left at 0.
    violated, sign = -1, 1.0
    if infeasible_row >= 0:
        violated = tableau.basic[infeasible_row]
        sign = 1.0 if tableau.values[violated] < lower[violated] else -1.0
        if violated < height:
            duals[violated] = -sign
    for j, quantity in enumerate(tableau.nonbasic):
        dual = tableau.reduced_costs[j] if infeasible_row < 0 else sign * tableau.table[j, infeasible_row]
        limit = upper[quantity] if dual > 0 else lower[quantity]
        if quantity < height and abs(dual) > _DROP_TOLERANCE and abs(limit) < math.inf:
            duals[quantity] = dual
    # The variables' duals follow from them and the matrix itself.
    for i in range(height):
        dual = duals[i]
        if dual:
            for j in range(width):
                duals[height + j] -= dual * matrix[i, j]
                errors[height + j] += allowance * abs(dual * matrix[i, j])
    if not _zero_duals_of_unlimited(tableau, violated):
        return math.inf
    # Each term is the most that a dual within its error, times a value within its limits, can be.
    total = magnitude = 0.0
    for quantity in range(len(duals)):
        least, most = duals[quantity] - errors[quantity], duals[quantity] + errors[quantity]
        if least or most:
            low, high = lower[quantity], upper[quantity]
            at_upper = high * (most if high > 0 else least) if most > 0 else -math.inf
            at_lower = low * (most if low > 0 else least) if least < 0 else -math.inf
            total += max(at_upper, at_lower)
            magnitude += abs(max(at_upper, at_lower))
    bound = total + allowance * magnitude
    return bound if abs(bound) < math.inf else math.inf


@kernel
def _zero_duals_of_unlimited(tableau: Tableau, violated: int) -> bool:
    """Set to exactly 0 the dual of each basic variable that lacks a limit, bar the `violated` quantity.

    Any error in such a dual would make the bound infinite. If the table is within 1/2 of inverting those
    variables' columns, some small change to the rows' duals cancels theirs exactly. The most that this change
    can be is added to the errors. False if the table is not that accurate.
    """
    matrix, table, basic = tableau.matrix, tableau.table, tableau.basic
    (height, width), duals, errors = matrix.shape, tableau.duals, tableau.dual_errors
    rows, count, residual = tableau.scratch, 0, 0.0
    for row, quantity in enumerate(basic):
        is_unlimited = quantity >= height and tableau.upper[quantity] - tableau.lower[quantity] == math.inf
        if is_unlimited and quantity != violated and errors[quantity] > 0:
            rows[count], residual = row, max(residual, abs(duals[quantity]) + errors[quantity])
            count += 1
    if not count:
        return True
    near_identity, coefficients = np.zeros((count, count)), np.empty(count)
    for column, quantity in enumerate(tableau.nonbasic):
        if quantity >= height:
            continue
        for j in range(count):
            coefficients[j] = matrix[quantity, basic[rows[j]] - height]
        for i in range(count):
            entry = table[column, rows[i]]
            if abs(entry) > _FINE_TOLERANCE:
                # The argument needs 2. The rest covers the rounding of these sums.
                errors[quantity] += 2.1 * residual * abs(entry)
                for j in range(count):
                    near_identity[i, j] += entry * coefficients[j]
        if errors[quantity]:
            for j in range(width):
                errors[height + j] += errors[quantity] * abs(matrix[quantity, j])
    for j in range(count):
        quantity, distance = basic[rows[j]], 0.0
        for i in range(count):
            distance += abs(near_identity[i, j] - (i == j))
        # At least the sum of the sizes of this column's terms, which limits the rounding of `distance`.
        magnitude = errors[quantity] / residual
        if not distance + magnitude * (_INPUT_ERROR + _ROUNDING_ERROR * height) < 0.5:
            return False
        duals[quantity] = errors[quantity] = 0.0
    return True


@kernel
def solve(tableau: Tableau, step_limit: int, proofs: int, cutoff: float) -> tuple[int, float]:
    """The dual simplex method, then the primal. Gives the outcome, and a proved bound if `proofs` asks.

    The outcome is a guess. Only a bound of minus infinity proves that there is no point. It ends early,
    as UNFINISHED, on proving a bound below `cutoff`.
    """
    lower, upper, values = tableau.lower, tableau.upper, tableau.values
    for quantity in range(len(lower)):
        if lower[quantity] > upper[quantity]:
            beyond_rounding = lower[quantity] - upper[quantity] > 2 * _INPUT_ERROR * abs(upper[quantity])
            return (INFEASIBLE, -math.inf) if beyond_rounding else (UNPROVED, math.inf)
    if tableau.age[0] > 100 + 4 * len(tableau.basic):
        # Always true, but a literal would have numba compile `set_basis` once more.
        set_basis(tableau, tableau.statuses.copy(), tableau.age[0] > 0)
    _reset_pricing(tableau)
    _make_dual_feasible(tableau)
    outcome, infeasible_row, steps, may_end_early = UNFINISHED, -1, 0, cutoff > -math.inf
    while outcome == UNFINISHED and steps < step_limit:
        outcome, infeasible_row = _dual_simplex_step(tableau)
        steps += 1
        if outcome == UNFINISHED and may_end_early:
            estimate = _PERTURBATION * len(values)
            for j in range(len(tableau.gains)):
                estimate += tableau.gains[j] * values[len(tableau.basic) + j]
            if estimate < cutoff:
                early_bound, may_end_early = safe_bound(tableau, _NOWHERE), False
                if early_bound < cutoff:
                    return outcome, early_bound
    if outcome == OPTIMAL:
        _reset_pricing(tableau)
        outcome = UNFINISHED
        while outcome == UNFINISHED and steps < step_limit:
            outcome = _primal_simplex_step(tableau)
            steps += 1
    if outcome == OPTIMAL:
        for quantity in tableau.basic:
            for limit in (lower[quantity], upper[quantity]):
                if abs(values[quantity] - limit) <= TOLERANCE * (1 + abs(values[quantity])):
                    values[quantity] = limit
    wants_bound = outcome == OPTIMAL and proofs == PROVE_ALL
    wants_certificate = outcome == INFEASIBLE and proofs != PROVE_NOTHING
    if not (wants_bound or wants_certificate):
        return outcome, math.inf
    bound = safe_bound(tableau, infeasible_row)
    return outcome, bound if outcome == OPTIMAL else -math.inf if bound < 0 else math.inf


@kernel
def _branching_variable(tableau: Tableau, units: Floats) -> tuple[int, bool]:
    """The fractional variable with the largest product of penalties, or -1; and whether up is the cheaper.

    A penalty is what the first dual simplex step would lose after rounding the variable up, or down.
    """
    height, table, reduced_costs = len(tableau.basic), tableau.table, tableau.reduced_costs
    lower, upper, statuses, values = tableau.lower, tableau.upper, tableau.statuses, tableau.values
    best, up_first, highest = -1, False, 0.0
    for row, quantity in enumerate(tableau.basic):
        if quantity < height or not units[quantity - height]:
            continue
        unit = units[quantity - height]
        fraction = values[quantity] * unit % 1
        is_fractional = _INTEGER_TOLERANCE < fraction < 1 - _INTEGER_TOLERANCE
        if not (is_fractional and lower[quantity] < values[quantity] < upper[quantity]):
            continue
        up = down = 1 / _PERTURBATION
        for column, other in enumerate(tableau.nonbasic):
            if abs(table[column, row]) > TOLERANCE:
                cost = (abs(reduced_costs[column]) + _PERTURBATION) / abs(table[column, row] * unit)
                if _can_move(statuses[other], table[column, row], lower[other], upper[other]):
                    up = min(up, cost)
                if _can_move(statuses[other], -table[column, row], lower[other], upper[other]):
                    down = min(down, cost)
        up, down = up * (1 - fraction), down * fraction
        if up * down > highest:
            best, up_first, highest = quantity - height, up < down, up * down
    return best, up_first


@kernel
def branch_and_bound(
    tableau: Tableau,
    units: Floats,
    boxes: Floats,
    bounds: Floats,
    depths: Ints,
    size: int,
    cutoff: float,
    node_limit: int,
) -> tuple[int, int]:
    """Search a stack of `size` boxes depth first, dropping only points proved to gain less than `cutoff`.

    A box holds the whole variables' LOWER and UPPER limits, unscaled. `units` turns a whole variable's scaled
    value into its own, and is 0 for the others. Gives the stack's new size, and why the top box is left to
    the caller: its best point looks whole (OPTIMAL), or floats give no bound (UNPROVED). UNFINISHED means
    that the stack is empty or full, or that `node_limit` boxes have been solved.
    """
    height, lower, upper = len(tableau.basic), tableau.lower, tableau.upper
    for _ in range(node_limit):
        while size and bounds[size - 1] < cutoff:
            size -= 1
        if not 0 < size < len(boxes):
            break
        top = size - 1
        for j, unit in enumerate(units):
            if unit:
                lower[height + j] = boxes[top, LOWER, j] / unit
                upper[height + j] = boxes[top, UPPER, j] / unit
        _, bound = solve(tableau, 20 + 2 * len(lower), _PROVE_ALL, cutoff)
        if bound < cutoff or bound == -math.inf:
            size -= 1
            continue
        if bound == math.inf:
            return size, UNPROVED
        # Reduced-cost fixing: each step from the limit that a dual prefers takes that dual off the bound.
        for j, unit in enumerate(units):
            dual, error = tableau.duals[height + j], tableau.dual_errors[height + j]
            if unit and abs(dual) > 2 * error:
                steps = np.floor((bound - cutoff) * unit / (abs(dual) - error) * (1 + 1e-9))
                if dual < 0:
                    boxes[top, UPPER, j] = min(boxes[top, UPPER, j], boxes[top, LOWER, j] + steps)
                else:
                    boxes[top, LOWER, j] = max(boxes[top, LOWER, j], boxes[top, UPPER, j] - steps)
        bounds[top] = min(bounds[top], bound)
        variable, up_first = _branching_variable(tableau, units)
        if variable < 0:
            return size, OPTIMAL
        depths[top] += 1
        bounds[size], depths[size] = bounds[top], depths[top]
        for j in range(len(units)):
            boxes[size, LOWER, j], boxes[size, UPPER, j] = boxes[top, LOWER, j], boxes[top, UPPER, j]
        floor = np.floor(tableau.values[height + variable] * units[variable])
        up, down = (size, top) if up_first else (top, size)
        boxes[up, LOWER, variable] = max(boxes[up, LOWER, variable], floor + 1)
        boxes[down, UPPER, variable] = min(boxes[down, UPPER, variable], floor)
        size += 1
    return size, UNFINISHED
