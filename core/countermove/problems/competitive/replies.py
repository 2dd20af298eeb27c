"""The rival: finds good and best replies, and keeps a pool of them to bound leader sets with."""

from collections.abc import Container, Iterator
from dataclasses import replace

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.problems.competitive.frontier import Batch, Frontier
from countermove.problems.competitive.game import Seeds
from countermove.problems.competitive.kernels import LANES
from countermove.problems.competitive.local_search import among, climb, seeds_of
from countermove.problems.competitive.simulator import (
    FOLLOWER,
    LEADER,
    Simulator,
    above,
    as_boxes,
    as_rows,
    as_sets,
)
from countermove.problems.competitive.steps import Exchange

# Local searches look at this many of the strongest nodes.
SHORTLIST = 600


class Rival:
    def __init__(self, simulator: Simulator) -> None:
        self.simulator = simulator
        self.allowance = simulator.game.follower
        self._strength = simulator.strength(FOLLOWER)
        self._ranking = np.argsort(-self._strength, kind="stable").astype(np.int32)
        # A pooled reply is followed by spares, which replace the nodes that the leader holds.
        self._spares = self._ranking[: 2 * self.allowance.seed_counts(simulator.nodes)[1] + 8].tolist()
        self._replies: list[Seeds] = []
        self._refutations = np.zeros(0)
        self.remember(())

    def __len__(self) -> int:
        return len(self._replies)

    def remember(self, reply: Seeds) -> None:
        """Its place in the pool is its row of `lists`."""
        if reply not in self._replies:
            self._replies.append(reply)
            self.lists = as_rows([self._list_of(each) for each in self._replies])
            self._refutations = np.append(self._refutations, self._refutations.max(initial=0) / 2)

    @property
    def usual_nodes(self) -> list[int]:
        """The nodes of the pooled replies, the latest first."""
        return list(dict.fromkeys(node for reply in reversed(self._replies) for node in reply))

    def _list_of(self, reply: Seeds) -> list[int]:
        return list(dict.fromkeys([*reply, *self._spares]))

    def tighten(self, ranking: Ints, batch: Batch, floor: float, tries: int | None = None) -> None:
        """Lower the bounds of leader boxes, in place, by playing pooled replies until `floor` is met.

        Each box meets the reply that did best against its parent, then the `tries` (by default all)
        that have refuted the most.
        """
        boxes, bounds, replies = batch
        score = self.simulator.score
        np.minimum(bounds, score(LEADER, ranking, boxes, self.lists, replies), out=bounds)
        waiting = np.argsort(-self._refutations, kind="stable")[:tries]
        alive = np.flatnonzero(bounds > floor)
        while len(alive) and len(waiting):
            # Few boxes meet several replies at once, to fill the lanes.
            playing, waiting = np.split(waiting, [max(1, 2 * LANES // len(alive))])
            pairs = np.repeat(boxes[alive], len(playing), axis=0), self.lists, np.tile(playing, len(alive))
            scores = score(LEADER, ranking, *pairs).reshape(len(alive), -1)
            lowest, best = scores.min(axis=1), playing[scores.argmin(axis=1)]
            better = lowest < bounds[alive]
            bounds[alive[better]], replies[alive[better]] = lowest[better], best[better]
            self._refutations += np.bincount(best[lowest <= floor], minlength=len(self))
            alive = alive[lowest > floor]

    def bound_sets(self, sets: Ints, floor: float) -> Floats:
        """Each leader set's worst outcome against the pool, or some outcome at or below `floor`."""
        strongest = np.full(len(sets), self._refutations.argmax(), np.int32)
        batch = Batch(as_boxes(sets), np.full(len(sets), np.inf), strongest)
        self.tighten(self.simulator.nodes, batch, floor)
        return batch.bounds

    def pooled_reply(self, leader: Seeds) -> Exchange:
        """The best that the pool does against these seeds."""
        boxes = as_boxes(as_rows([leader] * len(self)))
        scores = self.simulator.score(LEADER, self.simulator.nodes, boxes, self.lists, np.arange(len(self)))
        return Exchange(leader, self.as_played(int(scores.argmin()), leader), float(scores.min()))

    def as_played(self, reply: int, taken: Container[int]) -> Seeds:
        """A pooled reply, with spares for the nodes that are taken."""
        return self.allowance.fill(
            [node for node in self._list_of(self._replies[reply]) if node not in taken]
        )

    def good_reply(self, leader: Seeds, enough: float = -np.inf) -> Exchange:
        """Local search from the pool's best reply, then from nothing, until profit is down to `enough`."""
        tails, heads, _ = self.simulator.game.network.arcs
        size = self.simulator.game.size
        near = among(self._ranking, heads[among(tails, leader, size)], size)
        candidates = np.append(self._ranking[near][: SHORTLIST // 2], self._ranking[~near])[:SHORTLIST]
        best = self.pooled_reply(leader)
        for start in (best.follower, ()):
            if best.profit <= enough:
                break
            if (found := self.climbed(leader, start, candidates)).profit < best.profit:
                best = found
        self.remember(best.follower)
        return best

    def climbed(self, leader: Seeds, start: Seeds, candidates: Ints) -> Exchange:
        """The reply that local search among `candidates` reaches from `start`."""
        simulator, opponents = self.simulator, as_rows([leader])

        def score(sets: Ints, _: float) -> Floats:
            return simulator.score(FOLLOWER, simulator.nodes, as_boxes(sets), opponents)

        candidates = candidates[~among(candidates, leader, simulator.game.size)]
        reply, value = climb(start, candidates, self.allowance, score)
        return Exchange(leader, reply, -value)

    def best_reply(self, known: Exchange, enough: float = -np.inf, most_work: float = np.inf) -> Exchange:
        """Run `search` to its end, or until the profit is down to `enough` or `most_work` is spent."""
        deadline = self.simulator.spent + most_work
        for best in self.search(known):
            if best.profit <= enough or self.simulator.spent > deadline:
                break
        self.remember(best.follower)
        return best

    def search(self, known: Exchange) -> Iterator[Exchange]:
        """Branch and bound from a known reply: the best after each step, of which the last is proved."""
        simulator, opponents, best = self.simulator, as_rows([known.leader]), known
        others = np.delete(simulator.nodes, list(known.leader))
        # An extra seed never harms the rival, so only replies that spend all need a look.
        frontier = Frontier(
            others, self._strength_against(known), self.allowance, spend_all=True, most_bytes=0
        )
        batch = frontier.roots(np.inf)
        while True:
            batch.bounds[:] = simulator.score(FOLLOWER, frontier.ranking, batch.boxes, opponents)
            batch = batch.where(batch.bounds > above(-best.profit))
            single = batch.is_single_set
            if single.any():
                found = batch.where(single)
                reply = seeds_of(as_sets(frontier.ranking, found.boxes)[found.bounds.argmax()])
                best = Exchange(known.leader, reply, -float(found.bounds.max()))
            frontier.push(batch.where(~single))
            parents = frontier.pop(above(-best.profit))
            if parents is None:
                yield replace(best, proved=True)
                return
            yield best
            batch = frontier.split(parents)

    def _strength_against(self, known: Exchange) -> Floats:
        """Each node's strength against these seeds, which ranks the nodes that cannot matter last."""
        simulator = self.simulator
        tried = self._ranking[: 4 * SHORTLIST]
        tried = np.append(-1, tried[~among(tried, known.leader, simulator.game.size)])
        scores = simulator.score(FOLLOWER, simulator.nodes, as_boxes(tried[:, None]), as_rows([known.leader]))
        harm = np.zeros(simulator.game.size)
        harm[tried[1:]] = np.maximum(scores[1:] - scores[0], 0)
        return harm / (harm.mean() or 1) + 0.25 * self._strength / self._strength.mean()
