"""Plays stand-ins one box at a time, for weights that are not small whole numbers and so suit no circuit."""

from typing import Any

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.problems.competitive.bounds.block_kernels import BLOCK, score_by_blocks
from countermove.problems.competitive.circuit.ranges import Ranges
from countermove.problems.competitive.kernels import Numbers
from countermove.problems.competitive.simulator import LEADER, Simulator

# In the simulator's units of work: a block of arcs, a node in one period, and a look at the clock.
_WORK_PER_BLOCK, _WORK_PER_NODE, _SLICE_WORK = 25, 25, 5e8


class BlockSimulator:
    def __init__(self, simulator: Simulator, side: int, ranges: Ranges, most_seeds: int) -> None:
        self._simulator, self._side, game = simulator, side, simulator.game
        self._ends = np.column_stack([ranges.low, ranges.high])
        nodes = np.append(ranges.ranking, np.delete(simulator.nodes, ranges.ranking))
        # Padding stays -1, since that is its last entry.
        self._ranks = np.append(np.argsort(nodes), -1).astype(np.int32)
        # Copies of the first node, which no arc leads to, fill the last block.
        nodes = np.append(nodes, np.zeros(-game.size % BLOCK, int))
        heads, weights = simulator.arcs[1], simulator.weights
        heaviest, inflow = np.zeros(game.size), np.bincount(heads, weights, game.size)
        np.maximum.at(heaviest, heads, weights)
        most_push = np.minimum(np.outer(range(most_seeds + 1), heaviest[nodes]), inflow[nodes])
        self._rules: tuple[Any, ...] = (
            self._blocks(len(nodes)),
            *(each[nodes] for each in (*simulator.thresholds, game.values.astype(float))),
            np.array(game.profits),
            most_push.astype(weights.dtype),
        )
        opponent = game.follower if side == LEADER else game.leader
        self._opponent = opponent.costs[nodes].astype(float), opponent.limit

    def _blocks(self, size: int) -> tuple[Ints, Ints, Numbers]:
        (starts, heads), weights = self._simulator.arcs, self._simulator.weights
        cells = self._ranks[:-1].repeat(np.diff(starts)).astype(np.int64) * size + self._ranks[heads]
        firsts, blocks = np.unique(cells - cells % BLOCK, return_inverse=True)
        spread = np.zeros((len(firsts), BLOCK), weights.dtype)
        np.add.at(spread, (blocks, cells % BLOCK), weights)
        return np.searchsorted(firsts // size, np.arange(size + 1)), (firsts % size).astype(np.int32), spread

    def score(self, boxes: Ints, opponents: Ints, chosen: Ints | int = 0) -> Floats:
        """What each box is worth at best to its owner, against the row `chosen` of `opponents`."""
        simulator, game, scores = self._simulator, self._simulator.game, np.empty(len(boxes))
        rows, at_once = np.full(len(boxes), chosen), max(1, int(_SLICE_WORK / simulator.work))
        for first in range(0, len(boxes), at_once):
            part = slice(first, first + at_once)
            lists = self._ranks[opponents[rows[part]]]
            arguments: Any = *self._rules, self._ends[boxes[part]], self._side, lists, *self._opponent
            scores[part], blocks = score_by_blocks(*arguments)
            nodes = len(boxes[part]) * game.size * len(game.profits)
            simulator.spend(_WORK_PER_BLOCK * blocks + _WORK_PER_NODE * nodes)
        return self._side * scores
