"""The 0-1 knapsack problem, which is the whole program of many a follower."""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from countermove.arrays import Ints
from countermove.problems.bilevel.linear.lp import Numbers

# Packings that may be listed over all the items, at 4 bytes each.
_MOST_PACKINGS = 3 * 10**7


def best_packing(
    weights: Numbers, profits: Numbers, capacity: int, check: Callable[[], None]
) -> list[int] | None:
    """Positions of the items of a best 0-1 packing. None if the numbers or the lists grow too large.

    Profits are positive whole numbers, and weights from 0 to the capacity. Item by item, it lists the
    packings that no lighter one matches, and that could beat the best known if later items could be cut.
    Unlike branch and bound, it does not mind profits that follow the weights.
    """
    if sum(weights) <= capacity:
        return list(range(len(weights)))
    if sum(weights) * sum(profits) >= 2**62:
        return None
    order = np.array(sorted(range(len(weights)), key=lambda item: Fraction(weights[item], profits[item])))
    # A last item of no profit stands for the room that is left over.
    weights, profits = (
        np.append(weights[order], 1).astype(np.int64),
        np.append(profits[order], 0).astype(np.int64),
    )
    weight_before, profit_before = np.cumsum(weights) - weights, np.cumsum(profits) - profits
    rooms, gains, origins, listed = np.array([capacity]), np.array([0]), [], 0
    best, best_at = -1, (0, 0, 0)
    for item in range(len(order) + 1):
        check()
        # Going on greedily fills each packing up to its item `cut`, of which a part would fit.
        reach = rooms + weight_before[item]
        cut = weight_before.searchsorted(reach, "right") - 1
        filled = gains + profit_before[cut] - profit_before[item]
        if filled[top := filled.argmax()] > best:
            best, best_at = filled[top], (item, top, cut[top])
        (alive,) = np.nonzero(filled + (reach - weight_before[cut]) * profits[cut] // weights[cut] > best)
        if not len(alive):
            break
        fits = alive[rooms[alive] >= weights[item]]
        rooms = np.concatenate([rooms[alive], rooms[fits] - weights[item]])
        gains = np.concatenate([gains[alive], gains[fits] + profits[item]])
        useful = undominated(rooms, gains)
        rooms, gains, listed = rooms[useful], gains[useful], listed + len(useful)
        # Each packing's place in the last list, complemented if it has gained the item.
        origins.append(np.concatenate([alive, ~fits])[useful].astype(np.int32))
        if listed > _MOST_PACKINGS:
            return None
    first, place, end = best_at
    taken = list(range(first, end))
    for item in reversed(range(first)):
        if (place := origins[item][place]) < 0:
            place, taken = ~place, [*taken, item]
    return order[taken].tolist()


def undominated(rooms: Ints, profits: Ints) -> Ints:
    """Positions of the packings, by falling room, that gain more than all before them."""
    order = np.argsort(-rooms, kind="stable")
    best = np.maximum.accumulate(profits[order])
    return order[np.concatenate([[True], best[1:] > best[:-1]])]
