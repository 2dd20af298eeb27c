"""A sample of reverse-reachable sets, as blocks that the solvers treat like scenarios.

A set holds the nodes that reach one random node, its root, in a scenario of its own. It is an element that
stands for 1 / (the root's chance of being drawn) people, so one set counts as much as one scenario.
"""

from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from countermove.arrays import Bools, Floats, Ints
from countermove.problems.influence.blocks import Block, Weights
from countermove.problems.influence.cover import Cover
from countermove.problems.influence.draws import Stream, draw_reverse_sets
from countermove.problems.influence.instance import Instance
from countermove.problems.influence.parallel import batches, in_parallel
from countermove.problems.influence.ris import reversed_arcs
from countermove.problems.influence.sample import Sample
from countermove.solving.kernel import kernel

_LEAST_MEMBERS_PER_BLOCK, _MEMBERS_PER_NODE = 500_000, 16
_TRIAL_SETS = 256


@dataclass(frozen=True)
class ReverseBlock(Block):
    """Here `starts` is by node: node i is in the sets `children[starts[i] : starts[i + 1]]`."""

    roots: Ints
    is_whole: Bools

    def reach_sums(self, weights: Weights, nodes: Ints | None = None) -> Floats:
        sums = _sum_sets(self.starts, self.children, np.asarray(weights, float))
        return (sums if nodes is None else sums[nodes])[None]

    def members(self, people: Weights) -> tuple[Ints, Ints, Floats]:
        return np.arange(len(self.roots), dtype=np.int32), self.roots, np.asarray(people, float)

    def worth(self, people: Weights, values: Floats) -> Floats:
        return people * values.take(self.roots)

    def cover(self, candidates: Ints, weights: Weights) -> tuple[Cover, Ints]:
        return self._cover(candidates, weights, int(np.diff(self.starts)[candidates].sum()) + 1)

    def _group(self, candidates: Ints, groups: Ints, tree: Ints) -> int:
        return _group_sets(self.starts, self.children, candidates.astype(np.int64), groups, tree)

    def _list(self, nodes: Ints, is_counted: Bools, starts: Ints) -> Ints:
        raise TypeError("Sifting works on scenarios only")


class ReverseSampler:
    """Draws sets and keeps them. Each block spreads its roots evenly, which leaves less to chance.

    A set with over `most_members` is cut short, and counts as reached by any seeds, which overstates reach.
    """

    def __init__(
        self, instance: Instance, check: Callable[[], None], most_members: int | None = None
    ) -> None:
        self._instance, self._check, self._most_members = instance, check, most_members or instance.size
        self.root_chances = chances = _root_chances(instance)
        running = chances.cumsum()
        shares = running / running[-1] if np.ptp(chances) else np.zeros(0)
        self._graph = reversed_arcs(instance)._replace(root_shares=shares)
        self._members_per_block = max(_LEAST_MEMBERS_PER_BLOCK, _MEMBERS_PER_NODE * instance.size)
        # From another stream, so that sizes which follow it do not depend on the sample.
        self.mean_size = len(self._draw(Stream.REVERSE_CHECKING, range(_TRIAL_SETS))[1]) / _TRIAL_SETS
        self._blocks: list[ReverseBlock] = []
        # By block, the number of sets up to its end.
        self._ends = [0]

    def sample(self, sets: int) -> Sample:
        """So many sets, which must be no fewer than the last time."""
        done = self._ends[-1]
        parts = batches(sets - done, int(self._members_per_block / self.mean_size))
        parts = [range(done + part.start, done + part.stop) for part in parts]
        for part, block in zip(parts, in_parallel(self._block, parts), strict=True):
            self._blocks.append(block)
            self._ends.append(part.stop)
            self._check()
        sample = Sample(self._instance, self._check, self._blocks)
        is_cut = self._most_members < self._instance.size
        return sample.reached_except([block.is_whole for block in self._blocks]) if is_cut else sample

    def first(self, members: float) -> tuple[Sample, int]:
        """The first of the sets drawn, with about so many members at most; and how many they are."""
        blocks = max(1, bisect_right(self._ends, members / self.mean_size) - 1)
        return Sample(self._instance, blocks=self._blocks[:blocks]), self._ends[blocks]

    def _block(self, sets: range) -> ReverseBlock:
        drawn = self._draw(Stream.REVERSE_CHOOSING, sets)
        starts, listed, roots, times, is_whole = _by_node(*drawn, self._instance.size, self._most_members)
        people = times / self.root_chances[roots]
        return ReverseBlock(people, np.array([0, len(roots)]), starts, listed, roots, is_whole)

    def _draw(self, stream: int, sets: range) -> tuple[Ints, Ints]:
        """Where each set ends, and the sets' members. A set's first member is its root."""
        size, keys = self._instance.size, self._instance.keys(stream, sets)
        all_ends: list[Ints] = []
        all_members: list[Ints] = []
        while len(keys):
            room = np.empty(2 * self._members_per_block + size, np.int32)
            ends = draw_reverse_sets(
                *self._graph, np.zeros(size, bool), self._most_members, len(sets), keys, room
            )
            all_ends.append(ends + sum(map(len, all_members)))
            all_members.append(room[: ends[-1]])
            keys = keys[len(ends) :]
        return np.concatenate(all_ends), np.concatenate(all_members)


def _root_chances(instance: Instance) -> Floats:
    """By value. With a floor, half of the roots go to the groups equally, to measure small ones well."""
    weights, groups = instance.campaign.weights, instance.groups
    chances = weights / weights.sum() if weights.any() else np.full(instance.size, 1 / instance.size)
    if instance.settings.floor is None or groups is None:
        return chances
    even = np.isin(groups.of_node, groups.named) / groups.sizes[groups.of_node]
    return (chances + even / even.sum()) / 2


@kernel
def _by_node(ends: Ints, members: Ints, size: int, most_members: int) -> tuple[Ints, Ints, Ints, Ints, Bools]:
    """Where each node's sets start, and those sets. By set: its root, times drawn, and whether it is whole.

    Most sets hold their root alone. Those with the same root become one. A set that was cut is not listed.
    """
    starts, alone = np.zeros(size + 2, np.int32), np.zeros(size, np.int32)
    kept, times = np.empty(len(ends), np.int32), np.zeros(len(ends), np.int32)
    made = first = 0
    for each in range(len(ends)):
        root, is_alone = members[first], ends[each] == first + 1
        if is_alone and alone[root]:
            times[alone[root] - 1] += 1
        else:
            kept[made], times[made] = each, 1
            made += 1
            if is_alone:
                alone[root] = made
            for at in range(first, ends[each] if ends[each] - first <= most_members else 0):
                starts[members[at] + 2] += 1
        first = ends[each]
    for node in range(size):
        starts[node + 2] += starts[node + 1]
    listed, roots, is_whole = (
        np.empty(starts[size + 1], np.int32),
        np.empty(made, np.int32),
        np.empty(made, np.bool_),
    )
    for own in range(made):
        first, end = ends[kept[own] - 1] if kept[own] else 0, ends[kept[own]]
        roots[own], is_whole[own] = members[first], end - first <= most_members
        for at in range(first, end if is_whole[own] else 0):
            listed[starts[members[at] + 1]] = own
            starts[members[at] + 1] += 1
    return starts[: size + 1], listed, roots, times[:made], is_whole


@kernel
def _sum_sets(starts: Ints, sets: Ints, weights: Floats) -> Floats:
    sums = np.empty(len(starts) - 1)
    for node in range(len(sums)):
        total = 0.0
        for at in range(np.uint64(starts[node]), np.uint64(starts[node + 1])):
            total += weights[np.uint32(sets[at])]
        sums[node] = total
    return sums


@kernel
def _group_sets(starts: Ints, sets: Ints, candidates: Ints, groups: Ints, tree: Ints) -> int:
    """As `condensation.group_components`, by the candidates that each set holds."""
    parent, candidate, latest = tree[0], tree[1], tree[2]
    made = 1
    for each in range(len(groups)):
        groups[each] = 0
    for each in range(len(candidates)):
        first_new = made
        for at in range(np.uint64(starts[candidates[each]]), np.uint64(starts[candidates[each] + 1])):
            old = np.uint32(groups[np.uint32(sets[at])])
            if latest[old] < first_new:
                if made == len(parent):
                    return 0
                parent[made], candidate[made], latest[old] = old, each, made
                made += 1
            groups[np.uint32(sets[at])] = latest[old]
    return made
