"""Good replies, fast, for a follower whose rows are all knapsacks. They need not be best to give a cut."""

import math

import numpy as np

from countermove.arrays import Floats
from countermove.problems.bilevel.interdiction import Interdiction
from countermove.problems.bilevel.program import Program
from countermove.problems.bilevel.whole import whole_form
from countermove.solving.kernel import kernel

# Sums of whole numbers up to this are exact in floats.
_LARGEST = 2**50


class GreedyReplies:
    """`weights` has a row for each item, of which `most` may be taken. All numbers are whole."""

    def __init__(self, weights: Floats, capacities: Floats, most: Floats, profits: Floats) -> None:
        self._limits, self._profits = (weights, capacities, most), profits
        self._prices, self._amounts = 1 / (capacities + 1), np.empty(len(profits))

    def worths(self, available: Floats) -> Floats:
        """A worth for each item, such that whatever is blocked, the follower can get the worths of the rest.

        They are chosen to be high on the items that are `available`, each from 0 to 1.
        """
        # Blocked items fill what room is left, since they strengthen the cut elsewhere.
        _pack(*self._limits, self._profits * (available + 1e-3), self._prices, self._amounts)
        return _with_stand_ins(*self._limits, self._profits, available, self._amounts)


def greedy_replies_of(program: Program, game: Interdiction) -> GreedyReplies | None:
    """None unless the follower's rows are all knapsacks, with numbers that floats hold exactly."""
    form, split, rows = whole_form(program), program.split, list(game.rows)
    has_ceiling, has_floor = form.upper[rows] < math.inf, form.lower[rows] > -math.inf
    if not rows or program.is_tiny or (has_ceiling & has_floor).any():
        return None
    weights = np.where(has_ceiling, form.matrix[rows, split:].T, -form.matrix[rows, split:].T)
    capacities = [math.floor(each) for each in np.minimum(form.upper[rows], -form.lower[rows])]
    if min(weights.min(), *capacities) < 0 or any(not item.least <= 0 <= item.most for item in game.items):
        return None
    most = [
        min([item.most, *(room // each for room, each in zip(capacities, own, strict=True) if each)])
        if item.profit > 0
        else 0
        for item, own in zip(game.items, weights, strict=True)
    ]
    profits = np.maximum(0, form.follower_gains[split:])
    if max(profits @ np.array(most, object), profits.max(), weights.max(), *capacities) > _LARGEST:
        return None
    numbers = (weights, capacities, [math.floor(each) for each in most], profits)
    return GreedyReplies(*(np.ascontiguousarray(each, float) for each in numbers))


@kernel
def _pack(
    weights: Floats, capacities: Floats, most: Floats, values: Floats, prices: Floats, amounts: Floats
) -> None:
    """Set `amounts` to a packing of high value: fill by value per priced weight, then swap while that gains.

    The `prices` of the knapsacks are kept from call to call, and rise for those that fill up.
    """
    items, knapsacks = weights.shape
    room, appeal = np.empty(knapsacks), np.empty(items)
    for i in range(knapsacks):
        room[i] = capacities[i]
    for item in range(items):
        priced = 1e-12
        for i in range(knapsacks):
            priced += weights[item, i] * prices[i]
        appeal[item], amounts[item] = values[item] / priced, 0.0
    # Swaps move one unit each, so with large amounts they must be cut short.
    for _ in range(4 * items):
        # The most appealing item that fits; failing that, the swap that gains most.
        added, removed, highest, count = -1, -1, -1.0, 1.0
        for item in range(items):
            if appeal[item] > highest and amounts[item] < most[item]:
                fits = most[item] - amounts[item]
                for i in range(knapsacks):
                    if weights[item, i] * fits > room[i]:
                        fits = np.floor(room[i] / weights[item, i])
                if fits:
                    added, highest, count = item, appeal[item], fits
        highest = 0.0 if added < 0 else math.inf
        for old in range(items if added < 0 else 0):
            for item in range(items if amounts[old] else 0):
                if values[item] - values[old] > highest and amounts[item] < most[item]:
                    i = 0
                    while i < knapsacks and weights[item, i] - weights[old, i] <= room[i]:
                        i += 1
                    if i == knapsacks:
                        added, removed, highest = item, old, values[item] - values[old]
        if added < 0:
            break
        amounts[added] += count
        if removed >= 0:
            amounts[removed] -= 1
        for i in range(knapsacks):
            room[i] -= count * weights[added, i] - (weights[removed, i] if removed >= 0 else 0.0)
    total = 0.0
    for i in range(knapsacks):
        prices[i] *= 1.05 - 0.5 * room[i] / (capacities[i] + 1)
        total += prices[i] * (capacities[i] + 1)
    for i in range(knapsacks):
        prices[i] = prices[i] / total + 0.002 / knapsacks / (capacities[i] + 1)


@kernel
def _with_stand_ins(
    weights: Floats, capacities: Floats, most: Floats, profits: Floats, available: Floats, amounts: Floats
) -> Floats:
    """The worths of a packing, in which other items may stand in for those that are blocked.

    One unit of each packed item becomes a *slot*, with room for any one of a chain of items. The follower
    takes the most profitable that is not blocked. So each is worth its profit less the next one's, and the
    last its whole profit. Items join a chain at either end, to raise the worth of what is `available`.
    """
    items, knapsacks = weights.shape
    worths, room, slot = np.empty(items), np.empty(knapsacks), np.empty(knapsacks)
    is_free = np.empty(items, np.bool_)
    for i in range(knapsacks):
        room[i] = capacities[i]
    for item in range(items):
        worths[item], is_free[item] = profits[item] * amounts[item], most[item] > 0 and not amounts[item]
        for i in range(knapsacks):
            room[i] -= weights[item, i] * amounts[item]
    for packed in range(items):
        first = last = joining = packed
        for i in range(knapsacks):
            slot[i] = weights[packed, i]
        while amounts[packed] and joining >= 0:
            joining, highest = -1, 1e-9
            for item in range(items):
                gain = max(0.0, profits[item] - profits[first]) * available[item]
                if profits[item] <= profits[last]:
                    gain = profits[item] * (available[item] - available[last])
                if gain > highest and is_free[item]:
                    i = 0
                    while i < knapsacks and weights[item, i] - slot[i] <= room[i]:
                        i += 1
                    if i == knapsacks:
                        joining, highest = item, gain
            if joining < 0:
                break
            is_free[joining] = False
            for i in range(knapsacks):
                growth = max(0.0, weights[joining, i] - slot[i])
                room[i], slot[i] = room[i] - growth, slot[i] + growth
            if profits[joining] <= profits[last]:
                worths[last] -= profits[joining]
                worths[joining], last = profits[joining], joining
            else:
                worths[joining], first = profits[joining] - profits[first], joining
    return worths
