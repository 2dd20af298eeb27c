"""Finds each box of leader sets a good reply, by trying what worked for other boxes and small changes to it.

Any reply gives a valid bound, so this affects only how tight the bounds are. A reply is a list of nodes,
down which the rival buys what it can.
"""

import numpy as np

from countermove.arrays import Ints
from countermove.problems.competitive.bounds.stand_ins import LikeBoxes
from countermove.problems.competitive.frontier import Batch
from countermove.problems.competitive.game import arcs_by
from countermove.problems.competitive.replies import Rival

# A list has some spares, for the nodes that the leader holds.
_SPARES, _LONGEST = 2, 64
# A try is a whole list, from the rival's pool or one that worked for one of the box's ranges. Or it is the
# box's own with one node changed: to a node from that list, or to one that can undo that range.
_WHOLE_LIST, _LISTED_NODE, _UNDOING_NODE = range(3)
_CHANCES, _CHANCE_OF_POOL = (0.5, 0.25, 0.25), 0.25


class BoxReplies:
    def __init__(self, rival: Rival, boxes: LikeBoxes) -> None:
        game, self._boxes, self._random = rival.simulator.game, boxes, np.random.default_rng(0)
        self._rival = rival
        self._seeds = int(np.clip(game.follower.seed_counts(game.follower.choices)[1], 1, _LONGEST))
        self.first = rival.lists[0, : self._seeds + _SPARES]
        # By range, the last reply that lowered the bound of a box with that range.
        self._worked = np.tile(self.first, (len(boxes.ranges.low), 1))
        tails, heads, _ = game.network.arcs
        self._forward, self._backward = (
            _neighbours(tails, heads, game.size),
            _neighbours(heads, tails, game.size),
        )
        self._degrees = np.diff(self._forward[0])

    def improve(self, batch: Batch) -> None:
        """Try other replies, and keep in `batch` those that lower a bound."""
        count, random = len(batch.bounds), self._random
        # While boxes are few, each has several tries.
        each = max(1, 2 * self._boxes.fewest_at_once // count)
        boxes, _, replies = batch.where(np.arange(count).repeat(each))
        tries, kinds = np.arange(len(boxes)), random.choice(len(_CHANCES), len(boxes), p=_CHANCES)
        ranges = boxes[tries, random.integers(boxes.shape[1], size=len(tries))]
        worked, (taken, changed) = self._worked[ranges], random.integers(self._seeds, size=(2, len(tries)))
        from_pool, pool = random.random(len(tries)) < _CHANCE_OF_POOL, self._rival.lists
        worked[from_pool] = pool[random.integers(len(pool), size=from_pool.sum()), : worked.shape[1]]
        # A node undoes a seed if it sways the same others.
        seeds = np.maximum(0, self._boxes.ranges.strongest[ranges])
        undoing = self._near(self._near(seeds, self._forward), self._backward)
        replies[tries, changed] = np.where(kinds == _UNDOING_NODE, undoing, worked[tries, taken])
        replies[kinds == _WHOLE_LIST] = worked[kinds == _WHOLE_LIST]

        scores = self._boxes.score(boxes, replies, tries)
        best = tries.reshape(count, -1)[:, 0] + scores.reshape(count, -1).argmin(axis=1)
        is_lower = scores[best] < batch.bounds
        best = best[is_lower]
        batch.bounds[is_lower], batch.replies[is_lower] = scores[best], replies[best]
        self._worked[boxes[best]] = replies[best, None]

    def _near(self, nodes: Ints, neighbours: tuple[Ints, Ints]) -> Ints:
        """For each node, the best connected of three neighbours drawn by lot."""
        starts, others = neighbours
        drawn = others[self._random.integers(starts[nodes], starts[nodes + 1], (3, len(nodes)))]
        return drawn[self._degrees[drawn].argmax(axis=0), np.arange(len(nodes))]


def _neighbours(tails: Ints, heads: Ints, size: int) -> tuple[Ints, Ints]:
    """Where each node's neighbours start, and the neighbours. Each node is listed too, so none has none."""
    starts, order = arcs_by(np.append(tails, range(size)), size)
    return starts, np.append(heads, range(size))[order]
