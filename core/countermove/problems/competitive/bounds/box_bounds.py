"""Bounds for games too large to prove, by splitting the boxes of `stand_ins` that have the highest bounds."""

from abc import ABC, abstractmethod

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.problems.competitive.bounds.box_replies import BoxReplies
from countermove.problems.competitive.bounds.open_boxes import OpenBoxes
from countermove.problems.competitive.bounds.stand_ins import LikeBoxes
from countermove.problems.competitive.bounds.targets import AllPlans, AllReplies
from countermove.problems.competitive.frontier import Batch
from countermove.problems.competitive.game import Seeds
from countermove.problems.competitive.simulator import above, as_rows
from countermove.problems.competitive.standings import Standings

# A step splits this share of the boxes, or fewer if playing them would take more visits to an arc.
_SHARE_A_STEP, _MOST_VISITS = 0.03, 4e9
# What it costs to keep a box, in the simulator's units of work.
_WORK_PER_BOX = 3000


class _BoxSearch(ABC):
    _open: OpenBoxes

    def __init__(self, standings: Standings, target: AllReplies | AllPlans) -> None:
        self._simulator, self._target, self._bound = standings.rival.simulator, target, target.ceiling
        self._boxes = LikeBoxes(self._simulator, target.side, target.allowance, target.spend_all)

    def _roots(self, reply: Ints) -> OpenBoxes:
        roots = self._boxes.roots
        return OpenBoxes(Batch(roots, np.full(len(roots), self._bound), np.tile(reply, (len(roots), 1))))

    @abstractmethod
    def _score(self, batch: Batch) -> Floats: ...

    def _tighten(self, batch: Batch) -> None:
        """Lower the bounds in place, if that can be done without splitting."""
        return

    @property
    def _floor(self) -> float:
        return max(self._open.given_up, above(self._target.incumbent))

    @property
    def gap(self) -> float:
        """How far more work could move the bound."""
        return self._bound - self._target.incumbent if self._bound > self._floor else 0.0

    def step(self) -> None:
        most = min(_SHARE_A_STEP * len(self._open), _MOST_VISITS / self._simulator.work)
        count = max(self._boxes.fewest_at_once // 2, int(most))
        batch = self._refined(self._open.pop(count, self._floor))
        self._open.push(batch, above(self._target.certain))
        self._simulator.spend(_WORK_PER_BOX * len(batch.bounds))
        top = self._open.top
        self._bound = float(top.bounds.max(initial=self._open.given_up))
        self._target.report(self._bound, self._boxes.seeds_in(top.boxes) or self._target.allowance.must)

    def _refined(self, batch: Batch) -> Batch:
        """Boxes that hold the same sets, with bounds that are no higher."""
        is_single, lowest = self._boxes.holds_one_set(batch.boxes), batch.bounds.min()
        self._tighten(batch)
        # Playing a set in full is slow, so that waits until the set holds the bound up.
        is_played = is_single & (batch.bounds >= batch.bounds[~is_single].max(initial=-np.inf))
        if is_played.any():
            scores = self._target.play(self._boxes.ranges.strongest[batch.boxes[is_played]])
            batch.bounds[is_played] = np.minimum(batch.bounds[is_played], scores)
        # A box that has just fallen behind the others waits for its next turn.
        waits = is_single | (batch.bounds < lowest)
        boxes, parents = self._boxes.split(batch.boxes[~waits])
        children = batch.where(np.flatnonzero(~waits)[parents])._replace(boxes=boxes)
        np.minimum(children.bounds, self._score(children), out=children.bounds)
        return Batch.joined([batch.where(waits), children])


class ReplyBoxes(_BoxSearch):
    """Proves a lower bound on one leader set's profit, whatever the rival replies."""

    def __init__(self, standings: Standings, leader: Seeds) -> None:
        super().__init__(standings, AllReplies(standings, leader))
        self._leader, self._open = as_rows([leader]), self._roots(np.zeros(0, np.int32))

    def _score(self, batch: Batch) -> Floats:
        return self._boxes.score(batch.boxes, self._leader)


class PlanBoxes(_BoxSearch):
    """Proves an upper bound on the profit of every leader set. Each box keeps the best reply that it met."""

    def __init__(self, standings: Standings) -> None:
        super().__init__(standings, AllPlans(standings))
        self._replies = BoxReplies(standings.rival, self._boxes)
        self._open = self._roots(self._replies.first)

    def _score(self, batch: Batch) -> Floats:
        return self._boxes.score(batch.boxes, batch.replies, np.arange(len(batch.boxes)))

    def _tighten(self, batch: Batch) -> None:
        self._replies.improve(batch)
