"""Bounds for games too large to prove, by splitting the boxes of `stand_ins` that have the highest bounds.

They suit dense networks with even weights, where one seed has a full share in nearly everything.
"""

from abc import ABC, abstractmethod

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.problems.competitive.frontier import Batch
from countermove.problems.competitive.game import Seeds
from countermove.problems.competitive.local_search import among
from countermove.problems.competitive.simulator import above, as_rows
from countermove.problems.competitive.stand_ins import LikeBoxes
from countermove.problems.competitive.standings import Standings
from countermove.problems.competitive.targets import AllPlans, AllReplies

# Beyond this, the lower half of the boxes is given up, and the bound can fall no further than theirs.
_MOST_BYTES = 40e6
# A step splits this share of the boxes, but not more than so many.
_SHARE_A_STEP, _MOST_A_STEP = 0.06, 600
# The share of the work that goes to finding new replies, and how many nodes of each kind that looks at.
_SHARE_FOR_REPLIES, _CANDIDATES = 0.25, 10


def _highest(bounds: Floats, count: int, floor: float) -> Ints:
    """The places of at most `count` bounds above `floor`, from the highest down."""
    least = np.partition(bounds, -count)[-count] if count < len(bounds) else floor
    (places,) = np.nonzero((bounds >= least) & (bounds > floor))
    return places[np.argsort(-bounds[places], kind="stable")[:count]]


class _BoxSearch(ABC):
    def __init__(self, standings: Standings, target: AllReplies | AllPlans) -> None:
        self._rival, self._simulator, self._target = standings.rival, standings.rival.simulator, target
        self._boxes = LikeBoxes(self._simulator, target.side, target.allowance, target.spend_all)
        self._open, self._given_up = self._boxes.roots(target.ceiling), -np.inf

    @abstractmethod
    def _score(self, batch: Batch) -> Floats: ...

    def _tighten(self, batch: Batch) -> None:
        """Lower the bounds in place, if that can be done without splitting."""
        return

    @property
    def _floor(self) -> float:
        return max(self._given_up, above(self._target.incumbent))

    @property
    def gap(self) -> float:
        """How far more work could move the bound."""
        bound = float(self._open.bounds.max(initial=-np.inf))
        return bound - self._target.incumbent if bound > self._floor else 0.0

    def step(self) -> None:
        count = min(_MOST_A_STEP, 1 + int(_SHARE_A_STEP * len(self._open.bounds)))
        latest, parts = self._open, []
        # A few stubborn boxes hold the bound up, so the highest of each round's yield are split again.
        while count:
            highest = _highest(latest.bounds, count, self._floor)
            parts.append(latest.where(np.delete(np.arange(len(latest.bounds)), highest)))
            latest, count = self._refined(latest.where(highest)), len(highest) // 3
        self._open = Batch.joined([*parts, latest])
        if sum(each.nbytes for each in self._open) > _MOST_BYTES:
            lower, upper = np.array_split(np.argsort(self._open.bounds, kind="stable"), 2)
            self._given_up = max(self._given_up, float(self._open.bounds[lower[-1]]))
            self._open = self._open.where(upper)
        self._report()

    def _refined(self, batch: Batch) -> Batch:
        """Boxes that hold the same sets, with bounds that are no higher."""
        single = batch.is_single_set
        sets, boxes = batch.where(single), batch.where(~single)
        if single.any():
            np.minimum(sets.bounds, self._target.play(self._boxes.sets_of(sets.boxes)), out=sets.bounds)
        if single.all():
            return sets
        before = boxes.bounds.copy()
        self._tighten(boxes)
        # A box that has just fallen behind the others waits for its next turn.
        waits = boxes.bounds < before.min()
        children = self._boxes.split(boxes.where(~waits))
        np.minimum(children.bounds, self._score(children), out=children.bounds)
        return Batch.joined([sets, boxes.where(waits), children])

    def _report(self) -> None:
        bounds = self._open.bounds
        required = self._boxes.nodes_of(self._open.boxes[bounds.argmax()])[0] if len(bounds) else ()
        self._target.report(float(bounds.max(initial=self._given_up)), required)


class ReplyBoxes(_BoxSearch):
    """Proves a lower bound on one leader set's profit, whatever the rival replies."""

    def __init__(self, standings: Standings, leader: Seeds) -> None:
        super().__init__(standings, AllReplies(standings, leader))
        self._leader = as_rows([leader])

    def _score(self, batch: Batch) -> Floats:
        return self._boxes.score(batch.boxes, self._leader.repeat(len(batch.boxes), axis=0))


class PlanBoxes(_BoxSearch):
    """Proves an upper bound on the profit of every leader set. Each box keeps the best reply that it met."""

    def __init__(self, standings: Standings) -> None:
        super().__init__(standings, AllPlans(standings))
        self._random = np.random.default_rng(0)
        # By node, for each pooled reply: how often it was tried on boxes like that node, and did best.
        self._records: dict[int, Floats] = {}
        self._spent = self._spent_on_replies = 0.0

    def step(self) -> None:
        before = self._simulator.spent
        super().step()
        self._spent += self._simulator.spent - before

    def _score(self, batch: Batch) -> Floats:
        return self._boxes.score(batch.boxes, self._rival.lists[batch.replies])

    def _tighten(self, batch: Batch) -> None:
        places = np.arange(len(batch.bounds))
        for place in places:
            if self._spent_on_replies > _SHARE_FOR_REPLIES * self._spent:
                break
            before = self._simulator.spent
            reply = self._new_reply(batch.boxes[place], batch.replies[place])
            self._try(batch, np.array([place]), np.array([reply]))
            self._spent_on_replies += self._simulator.spent - before
        self._try_another_reply(batch)

    def _try_another_reply(self, batch: Batch) -> None:
        """Each box draws one from the pool, with a leaning to those that did well on boxes like it."""
        nodes, kinds = np.unique(self._boxes.strongest_of(batch.boxes), return_inverse=True)
        kinds, places = kinds.reshape(len(batch.bounds), -1), np.arange(len(batch.bounds))
        records = np.zeros((len(nodes), 2, len(self._rival)))
        for record, node in zip(records, nodes.tolist(), strict=True):
            if (known := self._records.get(node)) is not None:
                record[:, : known.shape[1]] = known
        tries, wins = records[:, 0], records[:, 1]
        promise = np.log((wins + 0.3) / (tries + 1))[kinds].sum(axis=1)
        promise[places, batch.replies] = -np.inf
        drawn = (promise + self._random.gumbel(size=promise.shape)).argmax(axis=1)
        for replies in (batch.replies, drawn):
            np.add.at(tries, (kinds, replies[:, None]), 1)
        self._try(batch, places, drawn)
        np.add.at(wins, (kinds, batch.replies[:, None]), 1)
        self._records.update(zip(nodes.tolist(), map(np.copy, records), strict=True))

    def _try(self, batch: Batch, places: Ints, replies: Ints) -> None:
        scores = self._score(batch.where(places)._replace(replies=replies))
        better = scores < batch.bounds[places]
        batch.bounds[places[better]], batch.replies[places[better]] = scores[better], replies[better]

    def _new_reply(self, box: Ints, start: int) -> int:
        """A good reply to the box's strongest nodes, as its place in the pool."""
        game, rival = self._simulator.game, self._rival
        likeliest = game.leader.fill(np.setdiff1d(self._boxes.strongest_of(box[None]), -1))
        tails, heads, _ = game.network.arcs
        exposure = np.bincount(heads, among(tails, likeliest, game.size), game.size)
        # A node undoes the seeds if it sways the nodes on which they join forces.
        overlap = np.bincount(tails, exposure[heads] > 1, game.size)
        undoing = np.argsort(-overlap * self._random.uniform(0.5, 1, game.size))
        kinds = undoing, self._random.permutation(rival.usual_nodes), game.by_connections
        candidates = np.unique(np.concatenate([each[:_CANDIDATES] for each in kinds])).astype(np.int32)
        found = rival.climbed(likeliest, rival.as_played(start, likeliest), candidates)
        return rival.remember(found.follower)
