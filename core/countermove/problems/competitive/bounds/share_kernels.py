"""The compiled loops of `relaxation`, which says what shares are.

Shares are kept in sparse rows, one for each node: where each row starts, the seeds, and their shares.
`gains` has the shares in changing whether a node is positive, and `moves` those in moving its state towards
the player's side, which can be two steps: from the other side through neutral.
"""

from typing import Final

import numpy as np
from numpy.typing import NDArray

from countermove.arrays import Bools, Floats, Ints
from countermove.solving.kernel import kernel

Arcs = tuple[Ints, Ints, Floats]
Rows = tuple[Ints, Ints, NDArray[np.float32]]
# The parts of Rows, which is a plain tuple because numba takes those fastest.
STARTS: Final = 0
SEEDS: Final = 1
SHARES: Final = 2
# The two rows of `needs`.
TO_GAIN, TO_TURN = range(2)
# The open nodes, their prices, and the budget.
Knapsack = tuple[Ints, Floats, float]
# Shares are stored in single precision, so they are raised by more than its rounding.
_ROUND_UP = 1 + 1e-6


@kernel
def _sum_pushes(
    arcs: Arcs, moves: Rows, node: int, pushes: Floats, touched: Ints, found: int
) -> tuple[int, int]:
    """Add up what each other seed can push into `node`. Returns the number `touched`, and the steps taken."""
    (starts, tails, weights), steps = arcs, 0
    for arc in range(starts[node], starts[node + 1]):
        steps += 1 + moves[STARTS][tails[arc] + 1] - moves[STARTS][tails[arc]]
    # Looking through all nodes afterwards is then quicker than taking note on the way.
    is_dense = steps > len(pushes)
    pushes[node] = 1
    for arc in range(starts[node], starts[node + 1]):
        first, last, weight = moves[STARTS][tails[arc]], moves[STARTS][tails[arc] + 1], weights[arc]
        seeds, shares = moves[SEEDS][first:last], moves[SHARES][first:last]
        for entry in range(0 if is_dense else len(seeds)):
            touched[found] = seeds[entry]
            found += pushes[seeds[entry]] == 0
        for entry in range(len(seeds)):
            pushes[np.uint32(seeds[entry])] += weight * shares[entry]
    pushes[node] = 0
    if is_dense:
        found = 0
        for seed in range(len(pushes)):
            touched[np.uint32(found)] = seed
            found += pushes[seed] > 0
    return found, steps


@kernel
def _largest(pushes: Floats, seeds: Ints, top: Floats) -> None:
    """Fill `top` with the largest pushes, in rising order."""
    top[:] = 0
    for seed in seeds:
        push, place = pushes[seed], 0
        if push > top[0]:
            while place + 1 < len(top) and top[place + 1] < push:
                top[place] = top[place + 1]
                place += 1
            top[place] = push


@kernel
def _share(pushes: Floats, seeds: Ints, need: float, top: Floats, waived: float, shares: Floats) -> float:
    """Each seed's share in a push of `need`, and their sum.

    A seed has none if it falls short even with the `top` others. The `waived` part of the need is taken
    off it and, in equal parts, off the pushes, which is still valid and clears away the smallest.
    """
    most, total = top.sum(), 0.0
    if most < need or need == 0:
        for seed in seeds:
            shares[seed] = 0
        return 0.0 if need else np.inf
    enough, cut, scale = need - (most - top[0]), need * waived / len(top), _ROUND_UP / (need * (1 - waived))
    for seed in seeds:
        share = min(1.0, max(0.0, pushes[seed] - cut) * scale) if pushes[seed] >= enough else 0.0
        shares[seed] = share
        total += share
    return total


@kernel
def propagate_shares(
    arcs: Arcs,
    side: int,
    count: int,
    waived: float,
    is_open: Bools,
    room: Ints,
    needs: Floats,
    inherits: Bools,
    old_moves: Rows,
    old_gains: Rows,
    moves: Rows,
    gains: Rows,
    most_work: float,
) -> float:
    """Fill `moves` and `gains` for one more period. Returns the work, negated if it gave up.

    `arcs` are by head. At most `count` open nodes become seeds. A node has `room` for 0, 1 or 2 moves
    towards `side`. Its two `needs` are the extra push by which it gains, and by which it changes
    between negative and not: 0 if none is needed, and infinite if none will do. It `inherits` if its
    gain depends on the period before.
    """
    size, work = len(room), 0.0
    pushes, gain, turn, before = np.zeros(size), np.zeros(size), np.zeros(size), np.zeros(size)
    touched, top = np.zeros(size + 1, np.uint32), np.zeros(count)
    made_moves = made_gains = 0
    for node in range(size):
        to_gain, to_turn = needs[TO_GAIN, node], needs[TO_TURN, node]
        found, inherited = 0, 0.0
        for entry in range(old_gains[STARTS][node], old_gains[STARTS][node + 1] if inherits[node] else 0):
            seed = old_gains[SEEDS][entry]
            if seed != node:
                before[seed], pushes[seed], touched[found] = old_gains[SHARES][entry], 1e-300, seed
                inherited += before[seed]
                found += 1
        is_safe = side < 0 and inherits[node] and not found
        if min(to_gain, to_turn) < np.inf and not is_safe:
            found, steps = _sum_pushes(arcs, old_moves, node, pushes, touched, found)
            work += steps
        work += 8 * found
        if work > most_work or max(made_moves, made_gains) + found >= len(moves[SEEDS]):
            return -1 - work

        seeds = touched[:found]
        _largest(pushes, seeds, top)
        gained = _share(pushes, seeds, to_gain, top, waived, gain)
        turned = _share(pushes, seeds, to_turn, top, waived, turn)
        # The leader wins a node now or earlier, so both rows count. The rival must stop it now and
        # earlier, and can turn only a node that it stopped, so the lighter row will do.
        keeps = side < 0 and inherits[node] and inherited <= gained
        follows = side < 0 and room[node] == 2 and (inherited if keeps else gained) < turned
        for seed in seeds:
            if side > 0:
                share = max(gain[seed], before[seed])
                move = max(room[node] * share, turn[seed])
            else:
                share = before[seed] if keeps else gain[seed]
                move = max(share, room[node] * (share if follows else turn[seed]))
            pushes[seed] = before[seed] = 0
            if share > 0:
                gains[SEEDS][made_gains], gains[SHARES][made_gains] = seed, share
                made_gains += 1
            if move > 0:
                moves[SEEDS][made_moves], moves[SHARES][made_moves] = seed, move
                made_moves += 1
        if is_open[node] and room[node]:
            moves[SEEDS][made_moves], moves[SHARES][made_moves] = node, room[node]
            made_moves += 1
            if side > 0 or room[node] == 2:
                gains[SEEDS][made_gains], gains[SHARES][made_gains] = node, 1
                made_gains += 1
        moves[STARTS][node + 1], gains[STARTS][node + 1] = made_moves, made_gains
    return work


@kernel
def step_multipliers(
    rows: Rows, row_values: Floats, bought: Floats, step: float, multipliers: Floats, seed_values: Floats
) -> None:
    """A subgradient step: each multiplier moves by `step` times what `bought` leaves uncovered of its row.

    `seed_values` follows the multipliers.
    """
    starts, seeds, shares = rows
    for row in range(len(row_values)):
        members, parts = seeds[starts[row] : starts[row + 1]], shares[starts[row] : starts[row + 1]]
        covered = 0.0
        for entry in range(len(members)):
            if bought[np.uint32(members[entry])]:
                covered += parts[entry] * bought[members[entry]]
        multiplier = min(1.0, max(0.0, multipliers[row] + step * (1 - covered)))
        change, multipliers[row] = (multiplier - multipliers[row]) * row_values[row], multiplier
        for entry in range(len(members) if change else 0):
            seed_values[np.uint32(members[entry])] += change * parts[entry]


@kernel
def _fractional_knapsack(seed_values: Floats, knapsack: Knapsack, bought: Floats) -> float:
    """The most value that the budget buys. Fills `bought` with the fraction bought of each node."""
    choices, prices, budget = knapsack
    log_price_per_value, total = np.full(len(choices), np.inf), 0.0
    for place, node in enumerate(choices):
        bought[node] = 0
        if seed_values[node] > 0:
            log_price_per_value[place] = (
                np.log(prices[place]) - np.log(seed_values[node]) if prices[place] else -np.inf
            )
    while len(choices):
        place = int(log_price_per_value.argmin())
        node, price = choices[place], prices[place]
        if log_price_per_value[place] == np.inf or (price and budget <= 0):
            break
        bought[node] = min(budget, price) / price if price else 1.0
        total += bought[node] * seed_values[node]
        budget, log_price_per_value[place] = budget - price, np.inf
    return total


@kernel
def lagrangian_bound(
    rows: Rows,
    row_values: Floats,
    knapsack: Knapsack,
    done: int,
    rounds: int,
    multipliers: Floats,
    seed_values: Floats,
    mean_bought: Floats,
) -> float:
    """The lowest bound in `rounds` more subgradient steps, after those `done`. Updates the arrays."""
    bought, lowest = np.zeros(len(seed_values)), np.inf
    for turn in range(done + 1, done + rounds + 1):
        bound = _fractional_knapsack(seed_values, knapsack, bought)
        for row in range(len(row_values)):
            bound += row_values[row] * (1 - multipliers[row])
        lowest = min(lowest, bound)
        for node in range(len(mean_bought)):
            mean_bought[node] += (bought[node] - mean_bought[node]) * 2 / (turn + 1)
        step_multipliers(rows, row_values, bought, 0.6 / turn**0.7, multipliers, seed_values)
    return lowest
