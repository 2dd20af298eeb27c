"""The sampled scenarios, in blocks that threads share out."""

from collections.abc import Callable, Iterator, Sequence
from copy import copy
from typing import Any, TypeVar

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.problems.influence.blocks import Block, TimedBlock, Weights, draw_block
from countermove.problems.influence.cover import Cover
from countermove.problems.influence.instance import Instance
from countermove.problems.influence.parallel import batches, in_parallel

Outcome = TypeVar("Outcome")
# Given a block's place in the sample, returns a weight for each of its elements.
BlockWeights = Callable[[int], Weights]

_WORK_PER_BLOCK = 150_000
_SEEDS_AT_ONCE = 256
_NODES_AT_ONCE = 2_000
# Beyond this a cover takes too much memory, and one pass over it too long for Stop.
MOST_GROUPS = 8_000_000


class TooLarge(Exception):
    """The candidates split the sample into more than MOST_GROUPS groups."""


class Sample:
    """Weights and reaches here are summed over the scenarios, not averaged. Every pass calls `check`.

    Some seeds may be taken already. `reached` is the weight that they reach, and `unreached` holds by block
    each element's weight, or 0 if they reach it.
    """

    def __init__(
        self, instance: Instance, check: Callable[[], None] = lambda: None, blocks: Sequence[Block] = ()
    ) -> None:
        """The instance's own scenarios are drawn, unless other `blocks` are given."""
        self.check, self._size = check, instance.size
        per_block = _WORK_PER_BLOCK // (instance.size + len(instance.arcs) // 16)
        parts = batches(instance.scenarios, per_block)
        self.blocks = list(blocks or self.in_parallel(lambda part: draw_block(instance, part), parts))
        self._is_timed = isinstance(self.blocks[0], TimedBlock)
        self.unreached: list[Weights] = [block.weights for block in self.blocks]
        self.reached = 0.0

    def after(self, seeds: Ints) -> "Sample":
        """The same scenarios with `seeds` taken too."""
        if not len(seeds):
            return copy(self)

        def missed_in(place: int, block: Block) -> Weights:
            hits = sum(block.times_reached(seeds[part]) for part in batches(len(seeds), _SEEDS_AT_ONCE))
            return np.equal(hits, 0)

        return self.reached_except(list(self.each(missed_in)))

    def reached_except(self, masks: Sequence[Any]) -> "Sample":
        """The same scenarios, in which every element counts as reached unless its block's mask is True."""
        rest, pairs = copy(self), list(zip(self.unreached, masks, strict=True))
        rest.unreached = [weights * mask for weights, mask in pairs]
        rest.reached += sum(float(weights.sum(where=~mask, dtype=float)) for weights, mask in pairs)
        return rest

    def valued(self, values: Floats) -> "Sample":
        """The same sample with these values by node. Its weights must count people, and none be taken."""
        valued = copy(self)
        valued.unreached = [block.worth(block.weights, values) for block in self.blocks]
        return valued

    def in_parallel(self, work: Callable[[Any], Outcome], items: Sequence[Any]) -> Iterator[Outcome]:
        """`work(item)` for every item, in order, with a `check` after each."""
        for outcome in in_parallel(work, items):
            self.check()
            yield outcome

    def each(self, work: Callable[[int, Block], Outcome]) -> Iterator[Outcome]:
        """`work(place, block)` for every block, in order."""
        return self.in_parallel(lambda pair: work(*pair), list(enumerate(self.blocks)))

    def prices(self, wanted: Callable[[Floats], Ints], weights: BlockWeights | None = None) -> Floats:
        """For each node, the weight that it reaches in all scenarios together.

        Under a deadline that takes a search from each node, so prices are only upper bounds, except for
        the nodes that `wanted` picks from the prices returned.
        """
        weights = weights or self.unreached.__getitem__
        bounds = self.each(lambda place, block: block.reach_bounds(weights(place)).sum(axis=0))
        prices, is_exact, batch = sum(bounds, np.zeros(self._size)), np.zeros(self._size, bool), 0
        while self._is_timed and not is_exact[picked := wanted(prices)].all():
            nodes = picked[~is_exact[picked]]
            # A pass has a fixed cost, so each also prices more of the nodes that would be picked next.
            unpicked = np.where(is_exact, 0.0, prices)
            while len(nodes) < batch:
                unpicked[nodes] = 0
                more = wanted(unpicked)
                if not len(more := more[unpicked[more] > 0]):
                    break
                nodes = np.append(nodes, more)
            nodes = nodes[:_NODES_AT_ONCE]
            prices[nodes], is_exact[nodes], batch = (
                self.exact_prices(nodes, weights),
                True,
                16 + 3 * batch // 2,
            )
        return prices

    def exact_prices(self, nodes: Ints, weights: BlockWeights) -> Floats:
        """The prices of `nodes` alone, exact even under a deadline."""
        sums = self.each(lambda place, block: block.reach_sums(weights(place), nodes).sum(axis=0))
        return sum(sums, np.zeros(len(nodes)))

    def cover(self, candidates: Ints) -> tuple[Cover, list[Ints]]:
        """The unreached weight grouped by which `candidates` reach it, and by block each element's group."""
        parts, groups, total = [], [], 0
        for part, own in self.each(lambda place, block: block.cover(candidates, self.unreached[place])):
            parts.append(part)
            groups.append(own)
            total += len(part.weight)
            if total > MOST_GROUPS:
                raise TooLarge
        cover, places = Cover.joined(parts)
        for place, own in enumerate(groups):
            groups[place] = places[place].take(own)
        return cover, groups
