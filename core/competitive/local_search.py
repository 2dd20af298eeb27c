"""Improves one player's seeds by adding, dropping and swapping one node at a time."""

from collections.abc import Callable

import numpy as np

from core.arrays import Bools, Floats, Ints
from core.competitive.game import Purse, Seeds

# Scores rows of nodes. A row that cannot beat the given floor may get any score up to the floor.
Scorer = Callable[[Ints, float], Floats]
_MOST_NEIGHBOUR_CELLS = 2**21


def seeds_of(row: Ints) -> Seeds:
    return tuple(sorted(int(node) for node in row if node >= 0))


def spend_everything(sets: Ints, purse: Purse) -> Bools:
    """For each row of nodes, whether no further node is affordable."""
    left = purse.limit - np.where(sets >= 0, purse.costs[sets], 0).sum(axis=1)
    spent, settled = np.ones(len(sets), bool), np.zeros(len(sets), bool)
    for node in np.argsort(purse.costs, kind="stable")[: sets.shape[1] + 1]:
        cheapest_outside = ~settled & (sets != node).all(axis=1)
        spent[cheapest_outside] = purse.costs[node] > left[cheapest_outside]
        settled |= cheapest_outside
        if settled.all():
            break
    return spent


def climb(
    start: Seeds, candidates: Ints, purse: Purse, score: Scorer, resolution: float, spend_all: bool = False
) -> tuple[Seeds, float]:
    """A local optimum and its score. With `spend_all`, every set on the way spends all, as `start` must."""
    seeds = start
    value = float(score(np.array([[*seeds, -1]]), -np.inf)[0])
    # Additions come first: they are few, and a swap is wasted on a set that is still growing.
    swapping = False
    while True:
        moves = _swaps(seeds, candidates) if swapping else _additions(seeds, candidates)
        moves = moves[np.where(moves >= 0, purse.costs[moves], 0).sum(axis=1) <= purse.limit]
        if spend_all:
            moves = moves[spend_everything(moves, purse)]
        scores = score(moves, value + resolution)
        if len(moves) and scores.max() > value + resolution:
            seeds, value, swapping = seeds_of(moves[scores.argmax()]), float(scores.max()), False
        elif swapping or not seeds:
            return seeds, value
        else:
            swapping = True


def _newcomers(seeds: Seeds, candidates: Ints, rows_each: int) -> Ints:
    most = max(1, _MOST_NEIGHBOUR_CELLS // (rows_each * (len(seeds) + 1)))
    return candidates[~np.isin(candidates, seeds)][:most]


def _additions(seeds: Seeds, candidates: Ints) -> Ints:
    newcomers = _newcomers(seeds, candidates, 1)
    return np.column_stack([np.tile(np.array(seeds, np.int32), (len(newcomers), 1)), newcomers])


def _swaps(seeds: Seeds, candidates: Ints) -> Ints:
    """Each seed replaced by each other candidate, or by none."""
    newcomers = np.append(-1, _newcomers(seeds, candidates, len(seeds)))
    moves = np.tile(np.array(seeds, np.int32), (len(seeds), len(newcomers), 1))
    for place in range(len(seeds)):
        moves[place, :, place] = newcomers
    return moves.reshape(-1, len(seeds))
