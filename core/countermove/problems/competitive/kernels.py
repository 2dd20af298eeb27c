"""The compiled loops: simulate many seed sets side by side, and split boxes of seed sets.

A *box* stands for many seed sets at once. It has one slot per seed, and each slot is a range
`[low, high)` of a ranking of the nodes, from which that seed is taken. Slots are in rank order, and
their ranges are equal or disjoint. A range of one node is a seed; an empty range is an unused slot.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from countermove.arrays import Floats, Ints
from countermove.solving.kernel import kernel

# Simulations per pass. Their loops have a fixed length, which the compiler turns into vector code.
LANES = 128
# A node's row of `cells` has four blocks of lanes: its state (1, 0 or -1), whether it can no longer pay,
# its net influence, and the change of its state in the last period.
_STATE, _PAID, _NET, _CHANGE = 0, LANES, 2 * LANES, 3 * LANES
CELLS_PER_NODE = 4 * LANES

Numbers = NDArray[Any]


@kernel
def _push(cells: Numbers, tail: int, head: int, weight: Any) -> None:
    for lane in range(LANES):
        cells[head, _NET + lane] += weight * cells[tail, _CHANGE + lane]


@kernel
def score_boxes(
    starts: Ints,
    heads: Ints,
    weights: Numbers,
    rise_at: Numbers,
    fall_at: Numbers,
    values: Numbers,
    prices: Floats,
    cells: Numbers,
    ranking: Ints,
    boxes: Ints,
    side: int,
    opponents: Ints,
    opponent_of_box: Ints,
    opponent_costs: Floats,
    opponent_budget: float,
) -> Floats:
    """The leader's profit for each box of `side` (1 leader, -1 follower) against a list of seeds.

    The opponent buys down its list (ended by -1), passing over the box's nodes. All nodes of a range
    act as seeds together. More seeds never harm their owner's spread, so no set in the box does
    better for its owner. `cells` is scratch space, zero on entry and on return.
    """
    size, cast = len(values), cells.dtype.type
    profits = np.zeros(len(boxes))
    seen, queued = np.zeros(size, np.bool_), np.zeros(size, np.bool_)
    touched, changed, pending = np.zeros(size, np.int32), np.zeros(size, np.int32), np.zeros(size, np.int32)
    # Nodes that can neither change nor pay in any lane.
    settled = np.zeros(size, np.bool_)
    won_value = np.zeros(LANES, cells.dtype)
    for first in range(0, len(boxes), LANES):
        used = min(LANES, len(boxes) - first)
        touched_count = 0
        for lane in range(used):
            box, last_low, dearest = first + lane, -1, 0.0
            for slot in range(boxes.shape[1]):
                low, high = boxes[box, slot, 0], boxes[box, slot, 1]
                if low == high:
                    continue
                if low != last_low:
                    last_low, dearest = low, 0.0
                    for rank in range(low, high):
                        node = ranking[rank]
                        cells[node, _STATE + lane] = side
                        # A node that only may be a leader's seed can still be won and pay in full.
                        cells[node, _PAID + lane] = 0 if side > 0 and high - low > 1 else -1
                        dearest = max(dearest, values[node])
                        if not seen[node]:
                            seen[node], touched[touched_count] = True, node
                            touched_count += 1
                if side > 0:
                    profits[box] += prices[0] * dearest
            left = opponent_budget
            for place in range(opponents.shape[1]):
                node = opponents[opponent_of_box[box], place]
                if node < 0:
                    break
                if cells[node, _STATE + lane] == 0 and opponent_costs[node] <= left:
                    left -= opponent_costs[node]
                    cells[node, _STATE + lane], cells[node, _PAID + lane] = -side, -1
                    if side < 0:
                        profits[box] += prices[0] * values[node]
                    if not seen[node]:
                        seen[node], touched[touched_count] = True, node
                        touched_count += 1
        changed_count = touched_count
        for place in range(touched_count):
            node = changed[place] = touched[place]
            for lane in range(LANES):
                cells[node, _CHANGE + lane] = cells[node, _STATE + lane]

        for period in range(1, len(prices)):
            pending_count = 0
            for place in range(changed_count):
                tail = changed[place]
                for arc in range(starts[tail], starts[tail + 1]):
                    head = heads[arc]
                    if settled[head]:
                        continue
                    _push(cells, tail, head, weights[arc])
                    if not queued[head]:
                        queued[head], pending[pending_count] = True, head
                        pending_count += 1
            changed_count = 0
            for place in range(pending_count):
                node = pending[place]
                queued[node] = False
                if not seen[node]:
                    seen[node], touched[touched_count] = True, node
                    touched_count += 1
                rise, fall, value = rise_at[node], fall_at[node], values[node]
                moved, unpaid = False, False
                for lane in range(LANES):
                    net, before = cells[node, _NET + lane], cells[node, _STATE + lane]
                    paid = cells[node, _PAID + lane]
                    won = (paid == 0) & (net >= rise)
                    free = cast(1) if net >= rise else (cast(-1) if net <= fall else cast(0))
                    after = free if (paid == 0) & (before <= 0) else before
                    cells[node, _STATE + lane] = after
                    cells[node, _CHANGE + lane] = after - before
                    cells[node, _PAID + lane] = cast(-1) if won else paid
                    won_value[lane] += value if won else cast(0)
                    moved |= after != before
                    unpaid |= (paid == 0) & (net < rise)
                settled[node] = not unpaid
                if moved:
                    changed[changed_count] = node
                    changed_count += 1
            for lane in range(used):
                profits[first + lane] += prices[period] * won_value[lane]
            for lane in range(LANES):
                won_value[lane] = 0

        for place in range(touched_count):
            node = touched[place]
            seen[node] = settled[node] = False
            for cell in range(_CHANGE):
                cells[node, cell] = 0
    return profits


@kernel
def split_boxes(
    boxes: Ints, firsts: Ints, middles: Ints, costs: Floats, budget: float, children: Ints, parents: Ints
) -> int:
    """Halve one range of each box at its `middles`, sharing its slots between the halves in every way.

    `firsts` has that range's first slot, and `costs` is by rank. Fills `children` and `parents` with the
    boxes that may be affordable, and returns their number.
    """
    made, slots = 0, boxes.shape[1]
    for box in range(len(boxes)):
        first, middle = firsts[box], middles[box]
        low, high = boxes[box, first, 0], boxes[box, first, 1]
        sharing = 1
        while first + sharing < slots and boxes[box, first + sharing, 1] == high:
            sharing += 1
        for upper in range(max(0, sharing - (high - middle)), min(sharing, middle - low) + 1):
            cost, cheapest, last_end = 0.0, 0.0, -1
            for slot in range(slots):
                start, end = boxes[box, slot, 0], boxes[box, slot, 1]
                if first <= slot < first + upper:
                    end = middle
                elif first <= slot < first + sharing:
                    start = middle
                children[made, slot, 0], children[made, slot, 1] = start, end
                if end != last_end:
                    last_end, cheapest = end, costs[start] if start < end else 0.0
                    for rank in range(start + 1, end):
                        cheapest = min(cheapest, costs[rank])
                cost += cheapest
            if cost <= budget:
                parents[made] = box
                made += 1
    return made
