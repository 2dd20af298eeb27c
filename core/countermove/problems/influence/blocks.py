"""A few scenarios held as one graph: condensed, or whole where there is a deadline."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from countermove.arrays import Bools, Floats, Ints
from countermove.problems.influence import bounded, condensation
from countermove.problems.influence.cover import Cover, sum_by_group
from countermove.problems.influence.draws import draw_graphs
from countermove.problems.influence.instance import Instance
from countermove.problems.influence.lists import Lists

Weights = Floats | Ints
# Counting longer walks overstates reach by more than ignoring the deadline does.
_SHORT_WALK, _LONGEST_WALK = 3, 8


@dataclass(frozen=True)
class Block(ABC):
    """A graph of elements: pieces of a scenario that are reached or missed as a whole.

    Scenario r's elements start at `firsts[r]`. Element e has arcs to `children[starts[e] : starts[e + 1]]`.
    """

    weights: Weights
    firsts: Ints
    starts: Ints
    children: Ints

    @abstractmethod
    def reach_sums(self, weights: Weights, nodes: Ints | None = None) -> Floats:
        """By scenario and node, the `weights` of the elements that the node reaches."""

    def reach_bounds(self, weights: Weights) -> Floats:
        """Upper bounds on `reach_sums` for all nodes, which are quick to find."""
        return self.reach_sums(weights)

    def reach_lists(self, weights: Weights, nodes: Ints) -> Lists:
        """By node, the elements of some weight that it reaches in any scenario."""
        starts = np.zeros(len(nodes) + 1, np.int64)
        return Lists(starts, self._list(nodes, weights > 0, starts), weights.astype(float))

    @abstractmethod
    def _list(self, nodes: Ints, is_counted: Bools, starts: Ints) -> Ints: ...

    @abstractmethod
    def members(self, people: Weights) -> tuple[Ints, Ints, Floats]:
        """For each node in each element: the element, the node, and how many people it stands for.

        `people` is by element: its number of people, or 0 to leave it out.
        """

    def worth(self, people: Weights, values: Floats) -> Floats:
        """By element, the sum of its `people`'s values, which are by node."""
        elements, nodes, counts = self.members(people)
        return np.asarray(np.bincount(elements, counts * values.take(nodes), len(people)), float)

    @property
    def below_hub(self) -> Ints:
        """1 for the elements that a scenario's hub is known to reach, and 0 for the others."""
        return np.zeros(len(self.weights), np.uint8)

    @abstractmethod
    def _group(self, candidates: Ints, groups: Ints, tree: Ints) -> int: ...

    def cover(self, candidates: Ints, weights: Weights) -> tuple[Cover, Ints]:
        """The elements grouped by which `candidates` reach them, and each element's group."""
        return self._cover(candidates, weights, 4 * ((len(self.firsts) - 1) * len(candidates) + 16))

    def _cover(self, candidates: Ints, weights: Weights, room: int) -> tuple[Cover, Ints]:
        """`room` is a first guess at the number of groups."""
        groups, tree = np.empty(len(self.weights), np.int32), np.zeros((3, room), np.int32)
        while not (made := self._group(candidates, groups, tree)):
            tree = np.zeros((3, 4 * tree.shape[1]), np.int32)
        parent, column = tree[:2, :made].copy()
        return Cover(candidates, parent, column, sum_by_group(weights, groups, made)), groups

    def times_reached(self, seeds: Ints, shares: Floats | None = None) -> Ints | Floats:
        """For each element, how many of `seeds` reach it."""
        cover, groups = self.cover(seeds, self.weights)
        return cover.hits(np.arange(len(seeds)), shares).take(groups)

    def _scratch(self) -> tuple[Ints, Ints]:
        return np.zeros(len(self.weights), np.uint8), np.empty(len(self.weights) + 1, np.int32)


@dataclass(frozen=True)
class CondensedBlock(Block):
    """The elements are strong components."""

    marks: Ints
    component: Ints  # by scenario and node

    def reach_sums(self, weights: Weights, nodes: Ints | None = None) -> Floats:
        sums = np.empty(len(self.weights))
        condensation.sum_reaches(*self._graph, weights.astype(float), sums, *self._scratch())
        return sums.take(self.component if nodes is None else self.component.take(nodes, axis=1))

    def _group(self, candidates: Ints, groups: Ints, tree: Ints) -> int:
        origins = self.component.take(candidates, axis=1)
        return condensation.group_components(*self._graph, origins, groups, tree, *self._scratch())

    def _list(self, nodes: Ints, is_counted: Bools, starts: Ints) -> Ints:
        seen, found = self._scratch()
        if not (is_counted & self.below_hub).any():
            # Nothing below a hub counts, so the walks need not enter it.
            seen = self.below_hub
        origins, no_deadline = self.component.take(nodes, axis=1), len(self.weights)
        return bounded.list_within(*self._graph[1:3], no_deadline, origins, is_counted, starts, seen, found)

    def members(self, people: Weights) -> tuple[Ints, Ints, Floats]:
        elements = self.component.ravel()
        return elements, _nodes_of(*self.component.shape), (people > 0).astype(float).take(elements)

    @property
    def below_hub(self) -> Ints:
        return self.marks & condensation.BELOW_HUB

    @property
    def _graph(self) -> tuple[Ints, Ints, Ints, Ints]:
        return self.firsts, self.starts, self.children, self.marks


@dataclass(frozen=True)
class TimedBlock(Block):
    """The elements are nodes, which count only within `deadline` arcs of a seed."""

    deadline: int
    # The same scenarios condensed, for a second bound on reach where the deadline is long.
    without_deadline: CondensedBlock | None

    def reach_sums(self, weights: Weights, nodes: Ints | None = None) -> Floats:
        origins = self._origins(np.arange(self.firsts[1]) if nodes is None else nodes)
        sums = np.empty(origins.size)
        bounded.sum_within(*self._graph, origins.ravel(), weights.astype(float), sums, *self._scratch())
        return sums.reshape(origins.shape)

    def reach_bounds(self, weights: Weights) -> Floats:
        sums = np.full(len(weights), np.inf)
        if self.deadline <= _LONGEST_WALK:
            bounded.sum_walks(*self._graph, weights.astype(float), sums, np.empty(len(weights)))
        walks = sums.reshape(len(self.firsts) - 1, -1)
        if self.without_deadline is None:
            return walks
        condensed = np.bincount(self.without_deadline.component.ravel(), weights)
        return np.minimum(walks, self.without_deadline.reach_sums(condensed))

    def _group(self, candidates: Ints, groups: Ints, tree: Ints) -> int:
        return bounded.group_within(*self._graph, self._origins(candidates), groups, tree, *self._scratch())

    def _list(self, nodes: Ints, is_counted: Bools, starts: Ints) -> Ints:
        return bounded.list_within(*self._graph, self._origins(nodes), is_counted, starts, *self._scratch())

    def members(self, people: Weights) -> tuple[Ints, Ints, Floats]:
        nodes = _nodes_of(len(self.firsts) - 1, self.firsts[1])
        return np.arange(len(nodes), dtype=np.int32), nodes, people.astype(float)

    def _origins(self, nodes: Ints) -> Ints:
        return np.add.outer(self.firsts[:-1], nodes).astype(np.int32)

    @property
    def _graph(self) -> tuple[Ints, Ints, int]:
        return self.starts, self.children, self.deadline


def _nodes_of(scenarios: int, size: int) -> Ints:
    return np.tile(np.arange(size, dtype=np.int32), scenarios)


def draw_block(instance: Instance, scenarios: range) -> Block:
    campaign, nodes = instance.campaign, len(scenarios) * instance.size
    starts, heads = np.zeros(nodes + 1, np.int32), np.empty(len(scenarios) * len(instance.arcs) + 1, np.int32)
    draw_graphs(instance.starts, instance.arcs, instance.keys(instance.stream, scenarios), starts, heads)
    weights = None if instance.settings.objective == "reach" else np.tile(campaign.weights, len(scenarios))
    if campaign.deadline is None:
        return _condensed(starts, heads, instance.size, weights)
    return TimedBlock(
        np.ones(nodes, np.int32) if weights is None else weights,
        np.arange(0, nodes + 1, instance.size),
        *(starts, heads[: starts[-1]].copy(), campaign.deadline),
        _condensed(starts, heads, instance.size, None) if campaign.deadline > _SHORT_WALK else None,
    )


def _condensed(starts: Ints, heads: Ints, size: int, weights: Floats | None) -> CondensedBlock:
    nodes = len(starts) - 1
    component, members = np.full(nodes, -1, np.int32), np.empty(nodes, np.int32)
    total = condensation.find_components(starts, heads, component, members, np.zeros((5, nodes), np.int32))
    child_starts, children = np.zeros(total + 1, np.int32), np.empty(starts[-1] + 1, np.int32)
    last_parent = np.full(total, -1, np.int32)
    condensation.link_components(starts, heads, component, members, child_starts, children, last_parent)
    children = children[: child_starts[-1]].copy()

    sizes, marks = np.bincount(component).astype(np.int32), np.zeros(total, np.uint8)
    firsts = np.append(component[members[::size]], total)
    parents = np.bincount(children, minlength=total)
    condensation.mark_components(firsts, sizes, child_starts, children, parents, marks)
    own = sizes if weights is None else np.bincount(component, weights)
    return CondensedBlock(own, firsts, child_starts, children, marks, component.reshape(-1, size))
