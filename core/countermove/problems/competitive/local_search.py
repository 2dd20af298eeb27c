"""Improves one player's seeds by adding, dropping and swapping one node at a time."""

from collections.abc import Callable

import numpy as np

from countermove.arrays import Bools, Floats, Ints
from countermove.problems.competitive.game import PlayerBudget, Seeds
from countermove.problems.competitive.simulator import above

# Scores rows of nodes. A row that cannot beat the given floor may get any score up to the floor.
Scorer = Callable[[Ints, float], Floats]
# The best of this many moves is taken, without a look at the rest.
_MOVES_AT_ONCE = 768
_MOST_NEIGHBOUR_CELLS = 2**21


def seeds_of(row: Ints) -> Seeds:
    return tuple(sorted(int(node) for node in row if node >= 0))


def among(nodes: Ints, members: Seeds | Ints, size: int) -> Bools:
    """`np.isin` for node indices below `size`, without its overhead, which would dominate small games."""
    member = np.zeros(size, bool)
    member[np.asarray(members, int)] = True
    return member[nodes]


def spend_everything(sets: Ints, allowance: PlayerBudget) -> Bools:
    """For each row of nodes, whether no further node is affordable."""
    left = allowance.limit - np.where(sets >= 0, allowance.costs[sets], 0).sum(axis=1)
    spent, settled = np.ones(len(sets), bool), np.zeros(len(sets), bool)
    for node in np.argsort(allowance.prices, kind="stable")[: sets.shape[1] + 1]:
        cheapest_outside = ~settled & (sets != node).all(axis=1)
        spent[cheapest_outside] = allowance.prices[node] > left[cheapest_outside]
        settled |= cheapest_outside
        if settled.all():
            break
    return spent


def climb(
    start: Seeds, candidates: Ints, allowance: PlayerBudget, score: Scorer, spend_all: bool = False
) -> tuple[Seeds, float]:
    """A local optimum and its score. With `spend_all`, every set on the way spends all, as `start` must."""
    seeds = start
    value = float(score(np.array([[*seeds, -1]]), -np.inf)[0])
    # Additions come first: they are few, and a swap is wasted on a set that is still growing.
    swapping = False
    while True:
        newcomers = candidates[~among(candidates, seeds, len(allowance.costs))]
        moves = (_swaps if swapping else _additions)(seeds, newcomers, allowance)
        if spend_all:
            moves = moves[spend_everything(moves, allowance)]
        for first in range(0, len(moves), _MOVES_AT_ONCE):
            scores = score(moves[first : first + _MOVES_AT_ONCE], above(value))
            if scores.max() > above(value):
                seeds, value, swapping = seeds_of(moves[first + scores.argmax()]), float(scores.max()), False
                break
        else:
            if swapping or not seeds:
                return seeds, value
            swapping = True


def _additions(seeds: Seeds, newcomers: Ints, allowance: PlayerBudget) -> Ints:
    newcomers = newcomers[allowance.prices[newcomers] <= allowance.left_after(seeds)]
    moves = np.empty((len(newcomers), len(seeds) + 1), np.int32)
    moves[:, :-1], moves[:, -1] = seeds, newcomers
    return moves


def _swaps(seeds: Seeds, newcomers: Ints, allowance: PlayerBudget) -> Ints:
    """Each optional seed replaced by each affordable newcomer, or by none."""
    newcomers = np.append(-1, newcomers[: 1 + _MOST_NEIGHBOUR_CELLS // len(seeds) ** 2])
    extra_cost = np.append(0, allowance.prices[newcomers[1:]])[:, None] - allowance.costs[list(seeds)]
    optional = [seed not in allowance.must for seed in seeds]
    chosen, places = np.nonzero((extra_cost <= allowance.left_after(seeds)) & optional)
    moves = np.full((len(places), len(seeds)), seeds, np.int32)
    moves[np.arange(len(places)), places] = newcomers[chosen]
    return moves
