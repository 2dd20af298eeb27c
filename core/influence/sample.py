"""The sampled scenarios, condensed, in blocks that threads share out."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from core.arrays import Floats, Ints
from core.influence import condensation
from core.influence.cover import Cover, carried
from core.influence.draws import draw_graphs
from core.influence.instance import Instance
from core.influence.parallel import batches, in_parallel
from core.solving import Monitor

Outcome = TypeVar("Outcome")

_WORK_PER_BLOCK = 150_000
# Beyond this a cover takes too much memory, and one pass over it too long for Stop.
MOST_GROUPS = 8_000_000


class TooLarge(Exception):
    """The candidates split the sample into more than MOST_GROUPS groups."""


@dataclass(frozen=True)
class Block:
    """Some scenarios as one acyclic graph of components. Scenario r's start at `firsts[r]`."""

    component: Ints  # by scenario and node
    sizes: Ints
    firsts: Ints
    starts: Ints
    children: Ints
    marks: Ints

    def reach_sums(self, weights: Floats | Ints) -> Floats:
        """By scenario and node, the `weights` of the components that the node reaches."""
        sums = np.empty(len(self.sizes))
        condensation.sum_reaches(*self._graph, weights.astype(float), sums, *self._scratch())
        return sums.take(self.component)

    def cover(self, candidates: Ints, weights: Floats | Ints) -> tuple[Cover, Ints]:
        """The block as `candidates` see it, and each component's group."""
        origins = self.component.take(candidates, axis=1)
        groups, room, made = np.empty(len(self.sizes), np.int32), origins.size + 16, 0
        while not made:
            room *= 4
            tree = np.zeros((3, room), np.int32)
            made = condensation.group_components(*self._graph, origins, groups, tree, *self._scratch())
        parent, column = tree[:2, :made].copy()
        return Cover(candidates, parent, column, carried(weights, groups, made)), groups

    def hub_weights(self) -> Ints:
        """The sizes of the components that a hub reaches, and 0 for the others."""
        return self.sizes * (self.marks & condensation.BELOW_HUB)

    def times_reached(self, seeds: Ints) -> Ints:
        """For each component, how many of `seeds` reach it."""
        cover, groups = self.cover(seeds, self.sizes)
        return cover.hits(np.arange(len(seeds))).take(groups)

    @property
    def _graph(self) -> tuple[Ints, Ints, Ints, Ints]:
        return self.firsts, self.starts, self.children, self.marks

    def _scratch(self) -> tuple[Ints, Ints]:
        return np.zeros(len(self.sizes), np.uint8), np.empty(len(self.sizes) + 1, np.int32)


def _draw_block(instance: Instance, scenarios: range) -> Block:
    nodes = len(scenarios) * instance.size
    starts, heads = np.zeros(nodes + 1, np.int32), np.empty(len(scenarios) * len(instance.arcs) + 1, np.int32)
    draw_graphs(instance.starts, instance.arcs, instance.keys(instance.stream, scenarios), starts, heads)

    component, members = np.full(nodes, -1, np.int32), np.empty(nodes, np.int32)
    total = condensation.find_components(starts, heads, component, members, np.zeros((5, nodes), np.int32))
    child_starts, children = np.zeros(total + 1, np.int32), np.empty(starts[-1] + 1, np.int32)
    last_parent = np.full(total, -1, np.int32)
    condensation.link_components(starts, heads, component, members, child_starts, children, last_parent)
    children = children[: child_starts[-1]].copy()

    sizes, marks = np.bincount(component).astype(np.int32), np.zeros(total, np.uint8)
    firsts = np.append(component[members[:: instance.size]], total)
    parents = np.bincount(children, minlength=total)
    condensation.mark_components(firsts, sizes, child_starts, children, parents, marks)
    return Block(component.reshape(len(scenarios), -1), sizes, firsts, child_starts, children, marks)


class Sample:
    """Weights and reaches here are summed over the scenarios, not averaged. Every pass heeds Stop."""

    def __init__(self, instance: Instance, monitor: Monitor[Any]) -> None:
        self._monitor, self._size = monitor, instance.size
        monitor.say("Drawing scenarios")
        per_block = _WORK_PER_BLOCK // (instance.size + len(instance.arcs) // 16)
        parts = batches(instance.settings.scenarios, per_block)
        self.blocks = list(self._checked(lambda part: _draw_block(instance, part), parts))

    def _checked(self, work: Callable[[Any], Outcome], items: Sequence[Any]) -> Iterator[Outcome]:
        for outcome in in_parallel(work, items):
            self._monitor.check()
            yield outcome

    def each(self, work: Callable[[int, Block], Outcome]) -> Iterator[Outcome]:
        """`work(place, block)` for every block, in order."""
        return self._checked(lambda pair: work(*pair), list(enumerate(self.blocks)))

    def prices(self, weights: Callable[[int, Block], Floats | Ints] = lambda _, block: block.sizes) -> Floats:
        """For each node, the weight that it reaches in all scenarios together."""
        sums = self.each(lambda place, block: block.reach_sums(weights(place, block)).sum(axis=0))
        return sum(sums, np.zeros(self._size))

    def cover(
        self, candidates: Ints, weights: Callable[[int, Block], Floats | Ints] = lambda _, block: block.sizes
    ) -> tuple[Cover, list[Ints]]:
        """The whole sample as `candidates` see it, and by block each component's group."""
        parts, groups, total = [], [], 0
        for part, own in self.each(lambda place, block: block.cover(candidates, weights(place, block))):
            parts.append(part)
            groups.append(own)
            total += len(part.weight)
            if total > MOST_GROUPS:
                raise TooLarge
        cover, places = Cover.joined(parts)
        for place, own in enumerate(groups):
            groups[place] = places[place].take(own)
        return cover, groups
