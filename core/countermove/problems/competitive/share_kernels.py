"""The compiled loops of `relaxation`, which says what shares are.

Shares are kept in sparse rows, one for each node: where each row starts, the seeds, and their shares.
"""

import numpy as np
from numpy.typing import NDArray

from countermove.arrays import Bools, Floats, Ints
from countermove.solving.kernel import kernel

Arcs = tuple[Ints, Ints, Floats]
Rows = tuple[Ints, Ints, NDArray[np.float32]]
# The open nodes, their prices, and the budget.
Market = tuple[Ints, Floats, float]
# Shares are stored short, so they are raised by more than that loses.
_ROUND_UP = 1 + 1e-6


@kernel
def _gather(arcs: Arcs, moves: Rows, node: int, pushes: Floats, touched: Ints, found: int) -> tuple[int, int]:
    """Add up what each other seed can push into `node`. Returns the number `touched`, and the steps taken."""
    (starts, tails, weights), steps = arcs, 0
    for arc in range(starts[node], starts[node + 1]):
        steps += 1 + moves[0][tails[arc] + 1] - moves[0][tails[arc]]
    # Looking through all nodes afterwards is then quicker than taking note on the way.
    is_dense = steps > len(pushes)
    pushes[node] = 1
    for arc in range(starts[node], starts[node + 1]):
        first, last, weight = moves[0][tails[arc]], moves[0][tails[arc] + 1], weights[arc]
        seeds, shares = moves[1][first:last], moves[2][first:last]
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
def pass_on(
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
        to_gain, to_turn = needs[0, node], needs[1, node]
        found, inherited = 0, 0.0
        for entry in range(old_gains[0][node], old_gains[0][node + 1] if inherits[node] else 0):
            seed = old_gains[1][entry]
            if seed != node:
                before[seed], pushes[seed], touched[found] = old_gains[2][entry], 1e-300, seed
                inherited += before[seed]
                found += 1
        is_safe = side < 0 and inherits[node] and not found
        if min(to_gain, to_turn) < np.inf and not is_safe:
            found, steps = _gather(arcs, old_moves, node, pushes, touched, found)
            work += steps
        work += 8 * found
        if work > most_work or max(made_moves, made_gains) + found >= len(moves[1]):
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
                gains[1][made_gains], gains[2][made_gains] = seed, share
                made_gains += 1
            if move > 0:
                moves[1][made_moves], moves[2][made_moves] = seed, move
                made_moves += 1
        if is_open[node] and room[node]:
            moves[1][made_moves], moves[2][made_moves] = node, room[node]
            made_moves += 1
            if side > 0 or room[node] == 2:
                gains[1][made_gains], gains[2][made_gains] = node, 1
                made_gains += 1
        moves[0][node + 1], gains[0][node + 1] = made_moves, made_gains
    return work


@kernel
def shift_trust(
    rows: Rows, worths: Floats, bought: Floats, step: float, trust: Floats, merits: Floats
) -> None:
    """Move each row's trust by `step` times what `bought` leaves uncovered, and the merits with it."""
    starts, seeds, shares = rows
    for row in range(len(worths)):
        members, parts = seeds[starts[row] : starts[row + 1]], shares[starts[row] : starts[row + 1]]
        covered = 0.0
        for entry in range(len(members)):
            if bought[np.uint32(members[entry])]:
                covered += parts[entry] * bought[members[entry]]
        trusted = min(1.0, max(0.0, trust[row] + step * (1 - covered)))
        change, trust[row] = (trusted - trust[row]) * worths[row], trusted
        for entry in range(len(members) if change else 0):
            merits[np.uint32(members[entry])] += change * parts[entry]


@kernel
def _knapsack(merits: Floats, market: Market, bought: Floats) -> float:
    """Fill `bought` with how much of each choice gives the most merit, if bought in part. Returns that."""
    choices, prices, left = market
    dearness, total = np.full(len(choices), np.inf), 0.0
    for place, node in enumerate(choices):
        bought[node] = 0
        if merits[node] > 0:
            dearness[place] = np.log(prices[place]) - np.log(merits[node]) if prices[place] else -np.inf
    while len(choices):
        place = int(dearness.argmin())
        node, price = choices[place], prices[place]
        if dearness[place] == np.inf or (price and left <= 0):
            break
        bought[node] = min(left, price) / price if price else 1.0
        total, left, dearness[place] = total + bought[node] * merits[node], left - price, np.inf
    return total


@kernel
def seek_trust(
    rows: Rows,
    worths: Floats,
    market: Market,
    done: int,
    rounds: int,
    trust: Floats,
    merits: Floats,
    mean: Floats,
) -> float:
    """The lowest bound in some more `rounds` of buying and shifting trust. `mean` follows what is bought."""
    bought, lowest = np.zeros(len(merits)), np.inf
    for turn in range(done + 1, done + rounds + 1):
        bound = _knapsack(merits, market, bought)
        for row in range(len(worths)):
            bound += worths[row] * (1 - trust[row])
        lowest = min(lowest, bound)
        for node in range(len(mean)):
            mean[node] += (bought[node] - mean[node]) * 2 / (turn + 1)
        shift_trust(rows, worths, bought, 0.6 / turn**0.7, trust, merits)
    return lowest
