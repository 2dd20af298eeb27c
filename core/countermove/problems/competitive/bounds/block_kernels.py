"""The compiled loop of `blocks`. Nodes go by their rank, so a range of a box is a range of nodes."""

from typing import Any, cast

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from countermove.arrays import Floats, Ints
from countermove.problems.competitive.kernels import Numbers
from countermove.solving.kernel import kernel

# Like nodes have ranks close together, so a node's arcs are kept in blocks of this many neighbouring heads.
BLOCK = 16


def _add_block_code(_: Any, sums: Any, at: Any, weights: Any, start: Any, sign: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        vector = ir.VectorType(context.get_data_type(sums.dtype), BLOCK)
        target, source = (
            builder.bitcast(
                builder.gep(context.make_array(kind)(context, builder, array).data, [place]),
                vector.as_pointer(),
            )
            for kind, array, place in ((sums, *arguments[:2]), (weights, *arguments[2:4]))
        )
        old, change = builder.load(target, align=1), builder.load(source, align=1)
        is_real = sums.dtype in types.real_domain
        add, subtract = (builder.fadd, builder.fsub) if is_real else (builder.add, builder.sub)
        builder.store(builder.select(arguments[4], add(old, change), subtract(old, change)), target, align=1)

    return types.void(sums, types.intp, weights, types.intp, types.boolean), emit


# Adds a block of `weights` from `start` to flat `sums` from `at`, or takes it away, in one vector
# instruction. The compiler leaves so short a loop unvectorised.
_add_block = cast(Any, intrinsic(_add_block_code))


@kernel
def _push(starts: Ints, heads: Ints, weights: Numbers, tail: int, adds: bool, sums: Numbers, row: int) -> int:
    first, last, offset = np.uint64(starts[tail]), np.uint64(starts[tail + 1]), row * sums.shape[1]
    for block in range(first, last):
        _add_block(sums, offset + heads[block], weights, BLOCK * np.int64(block), adds)
    return int(np.int64(last - first))


@kernel
def score_by_blocks(
    blocks: tuple[Ints, Ints, Numbers],
    rise_at: Numbers,
    fall_at: Numbers,
    values: Floats,
    prices: Floats,
    most_push: Numbers,
    boxes: Ints,
    side: int,
    opponents: Ints,
    opponent_costs: Floats,
    opponent_budget: float,
) -> tuple[Floats, int]:
    """For each box of `side`, a profit of the leader's that no set in the box betters for its owner.

    `blocks` has where each node's start, each one's first head, and their weights. The nodes fill whole
    blocks. Each box has a row of `opponents`, as in `score_boxes`. No m seeds have arcs into a node that
    weigh more than `most_push[m]`. Also returns the number of blocks added.
    """
    size, slots, narrow = len(values), boxes.shape[1], most_push.dtype.type
    (starts, heads, weights), profits, steps = blocks, np.zeros(len(boxes)), 0
    # A range goes by its first slot, and the nodes in no range by one slot more. Each has the weight into
    # every node from all its nodes, and two rows of `pushes`: from the owner's side, and the other.
    total, summed = np.zeros((slots, size), most_push.dtype), np.zeros((slots, 2), np.int64)
    pushes, net = np.zeros((2 * slots + 2, size), most_push.dtype), np.zeros(size, most_push.dtype)
    state, after, is_seed = np.zeros(size, np.int8), np.zeros(size, np.int8), np.zeros(size, np.bool_)
    slot_of, changed = np.zeros(size, np.uint32), np.zeros(size + 1, np.uint32)
    # A range's seeds, and the most that one of them pays or, if it is the rival's, would have paid.
    counts, own_pay = np.zeros(slots + 1, np.int64), np.zeros(slots + 1)
    for box in range(len(boxes)):
        for node in range(size):
            state[node], after[node], is_seed[node], slot_of[node] = 0, 0, False, slots
        for row in range(len(pushes)):
            counts[row // 2], own_pay[row // 2] = 0, 0.0
            for node in range(size):
                pushes[row, node] = 0
        first = -1
        for slot in range(slots):
            low, high = boxes[box, slot, 0], boxes[box, slot, 1]
            if high - low == 1:
                after[low], is_seed[low] = side, True
            elif high > low and first >= 0 and low == boxes[box, first, 0]:
                counts[first] += 1
            elif high > low:
                first, counts[slot] = slot, 1
                for node in range(low, high):
                    slot_of[node] = slot
                    own_pay[slot] = max(own_pay[slot], side * prices[0] * values[node])
                # Boxes come with their siblings, which share most ranges.
                if summed[slot, 0] != low or summed[slot, 1] != high:
                    summed[slot, 0], summed[slot, 1] = low, high
                    for node in range(size):
                        total[slot, node] = 0
                    for node in range(low, high):
                        steps += _push(starts, heads, weights, node, True, total, slot)
        left = opponent_budget
        for node in opponents[box]:
            if node >= 0 and not is_seed[node] and opponent_costs[node] <= left:
                after[node], is_seed[node], left = -side, True, left - opponent_costs[node]

        profit = 0.0
        for period, price in enumerate(prices):
            count, is_last = 0, period + 1 == len(prices)
            for node in range(size):
                changed[np.uint32(count)] = node
                count += after[node] != state[node]
            for node in changed[:count]:
                slot, before, now = slot_of[node], state[node], after[node]
                state[node], pay = now, (now > 0) * price * values[node]
                profit, own_pay[slot] = profit + pay, max(own_pay[slot], -side * pay)
                if before and not is_last:
                    steps += _push(starts, heads, weights, node, False, pushes, 2 * slot + (before != side))
                if now and not is_last:
                    steps += _push(starts, heads, weights, node, True, pushes, 2 * slot + (now != side))
            if is_last:
                break
            own, other = pushes[-2], pushes[-1]
            for node in range(size):
                net[node] = own[node] - other[node]
            for slot in range(slots):
                own, other = pushes[2 * slot], pushes[2 * slot + 1]
                every, most = total[slot], most_push[counts[slot]]
                for node in range(size if counts[slot] else 0):
                    further = min(most[node], narrow(every[node] - own[node])) + min(most[node], other[node])
                    net[node] += own[node] - other[node] + further
            for node in range(size):
                signed = narrow(side * net[node])
                free = np.int8(signed >= rise_at[node]) - np.int8(signed <= fall_at[node])
                after[node] = state[node] if is_seed[node] | (state[node] > 0) else free
        for slot in range(slots):
            profit += side * counts[slot] * own_pay[slot]
        profits[box] = profit
    return profits, steps
