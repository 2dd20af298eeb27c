"""Boxes whose ranges hold like nodes, bounded by playing one *stand-in* for each seed.

Seeding a whole range, as `simulator` does, overstates a box by the range's length. A stand-in pushes each
node only as hard as the range's best seed for that node, so it overstates by how far the range's nodes
differ. The argument is in docs/models/competitive.md, under "Stand-ins".
"""

from collections.abc import Callable

import numpy as np

from countermove.arrays import Bools, Floats, Ints
from countermove.problems.competitive.bounds.blocks import BlockSimulator
from countermove.problems.competitive.bounds.likeness import importance, tree_of
from countermove.problems.competitive.circuit.planes import BITS
from countermove.problems.competitive.circuit.ranges import ranges_of, root_boxes, split_ranges
from countermove.problems.competitive.circuit.simulator import CircuitSimulator
from countermove.problems.competitive.circuit.wiring import suits_circuit
from countermove.problems.competitive.game import PlayerBudget, Seeds
from countermove.problems.competitive.simulator import LEADER, Simulator

_FEWEST_BY_BLOCKS = 32


class LikeBoxes:
    """The sets that `allowance` leaves to `side`. A follower's `allowance` bars the leader's seeds."""

    def __init__(self, simulator: Simulator, side: int, allowance: PlayerBudget, spend_all: bool) -> None:
        game, self._limit = simulator.game, allowance.limit
        leader = () if side == LEADER else allowance.never
        tree = tree_of(simulator, allowance.choices, importance(game, leader))
        # A leader's range is split sooner if it holds a hub, since the rival can then take the hub.
        self.ranges = ranges_of(game, allowance, tree, 0.5 if side == LEADER else 1.0)
        self.roots = root_boxes(self.ranges, allowance, spend_all)
        self._singles = len(self.ranges.ranking)
        slots, on_circuit = self.roots.shape[1], suits_circuit(game)
        self.score: Callable[..., Floats] = (
            CircuitSimulator(game, side, self.ranges, slots, simulator.spend).score
            if on_circuit
            else BlockSimulator(simulator, side, self.ranges, slots).score
        )
        # Scoring fewer boxes at once saves little.
        self.fewest_at_once = BITS if on_circuit else _FEWEST_BY_BLOCKS

    def holds_one_set(self, boxes: Ints) -> Bools:
        return np.asarray((boxes <= self._singles).all(axis=1))

    def seeds_in(self, boxes: Ints) -> Seeds:
        """The ranges of one node."""
        return tuple(sorted(self.ranges.strongest[boxes[(boxes > 0) & (boxes <= self._singles)]].tolist()))

    def split(self, boxes: Ints) -> tuple[Ints, Ints]:
        """Boxes that share out the same sets, and the place of each one's parent."""
        most, slots = len(boxes) * (boxes.shape[1] + 1), boxes.shape[1]
        children, parents = np.empty((most, slots), np.uint32), np.empty(most, np.int32)
        made = split_ranges(boxes.astype(np.uint32), self.ranges, self._limit, children, parents)
        return children[:made].astype(boxes.dtype), parents[:made]
