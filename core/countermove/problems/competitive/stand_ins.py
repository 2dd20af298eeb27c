"""Boxes whose ranges hold like nodes, bounded by playing one *stand-in* for each seed.

Seeding a whole range, as `simulator` does, overstates a box by the range's length. A stand-in pushes each
node only as hard as the range's best seed for that node, so it overstates by how far the range's nodes
differ. The argument is in docs/models/competitive.md, under "Stand-ins".
"""

from typing import Any

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.problems.competitive.frontier import Batch, Boxes
from countermove.problems.competitive.game import PlayerBudget
from countermove.problems.competitive.kernels import Numbers
from countermove.problems.competitive.likeness import tree_of
from countermove.problems.competitive.simulator import LEADER, Simulator
from countermove.problems.competitive.stand_in_kernels import BLOCK, score_by_stand_ins

# In the simulator's units of work: a block of arcs, a node in one period, and a look at the clock.
_WORK_PER_BLOCK, _WORK_PER_NODE, _SLICE_WORK = 15, 15, 5e8


class LikeBoxes(Boxes):
    def __init__(self, simulator: Simulator, side: int, allowance: PlayerBudget, spend_all: bool) -> None:
        game, tree = simulator.game, tree_of(simulator, allowance.choices)
        super().__init__(tree.order, allowance, spend_all)
        self._simulator, self._side = simulator, side
        low, middle, high = (len(allowance.must) + each for each in (tree.low, tree.middle, tree.high))
        in_order = np.argsort(self._key(low, high))
        self._keys = self._key(low, high)[in_order]
        # How far a stand-in overstates: what it reaches beyond the best real seed. A leader's range is split
        # sooner if it holds a hub, since the rival can then take the hub, or choose another.
        degrees = np.diff(simulator.arcs[0])[tree.strongest]
        excess = np.maximum(0, tree.reach - degrees // (2 if side == LEADER else 1))
        # One more entry serves the slots that hold no range.
        self._middles, self._excess, self._strongest = (
            np.append(each[in_order], -1) for each in (middle, excess, tree.strongest)
        )

        nodes = np.append(self.ranking, np.delete(simulator.nodes, self.ranking))
        # Padding stays -1, since that is its last entry.
        self._ranks = np.append(np.argsort(nodes), -1).astype(np.int32)
        # Copies of the first node, which no arc leads to, fill the last block.
        nodes = np.append(nodes, np.zeros(-game.size % BLOCK, int))
        _, heads, weights = simulator.arcs
        heaviest, inflow = np.zeros(game.size), np.bincount(heads, weights, game.size)
        np.maximum.at(heaviest, heads, weights)
        most_push = np.minimum(np.outer(range(self.slots + 1), heaviest[nodes]), inflow[nodes])
        self._rules: tuple[Any, ...] = (
            self._blocks(len(nodes)),
            *(each[nodes] for each in (*simulator.thresholds, game.values.astype(float))),
            np.array(game.profits),
            most_push.astype(weights.dtype),
        )
        opponent = game.follower if side == LEADER else game.leader
        self._opponent = opponent.costs[nodes].astype(float), opponent.limit

    def _blocks(self, size: int) -> tuple[Ints, Ints, Numbers]:
        starts, heads, weights = self._simulator.arcs
        cells = self._ranks[:-1].repeat(np.diff(starts)).astype(np.int64) * size + self._ranks[heads]
        firsts, blocks = np.unique(cells - cells % BLOCK, return_inverse=True)
        spread = np.zeros((len(firsts), BLOCK), weights.dtype)
        np.add.at(spread, (blocks, cells % BLOCK), weights)
        return np.searchsorted(firsts // size, np.arange(size + 1)), (firsts % size).astype(np.int32), spread

    def _key(self, low: Ints, high: Ints) -> Ints:
        return low.astype(np.int64) * (len(self.ranking) + 1) + high

    def _ranges_of(self, boxes: Ints) -> Ints:
        low, high = boxes[:, :, 0], boxes[:, :, 1]
        return np.where(high - low > 1, np.searchsorted(self._keys, self._key(low, high)), -1)

    def split(self, batch: Batch) -> Batch:
        """Halves the range of each box whose stand-in overstates most."""
        ranges = self._ranges_of(batch.boxes)
        firsts = self._excess[ranges].argmax(axis=1)
        return self.split_at(batch, firsts, self._middles[ranges[np.arange(len(firsts)), firsts]])

    def strongest_of(self, boxes: Ints) -> Ints:
        """For each slot its seed, or the strongest node of its range; -1 if it is unused."""
        ranges = self._ranges_of(boxes)
        return np.where(ranges < 0, self.sets_of(boxes), self._strongest[ranges])

    def score(self, boxes: Ints, opponents: Ints) -> Floats:
        """What each box is worth at best to its owner, against its row of `opponents`."""
        simulator, game, scores = self._simulator, self._simulator.game, np.empty(len(boxes))
        at_once = max(1, int(_SLICE_WORK / simulator.work))
        for first in range(0, len(boxes), at_once):
            part = slice(first, first + at_once)
            players: Any = boxes[part], self._side, self._ranks[opponents[part]], *self._opponent
            scores[part], blocks = score_by_stand_ins(*self._rules, *players)
            nodes = len(boxes[part]) * game.size * len(game.profits)
            simulator.spend(_WORK_PER_BLOCK * blocks + _WORK_PER_NODE * nodes)
        return self._side * scores
