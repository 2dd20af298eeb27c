"""What a rumour reaches in each scenario, with nobody blocked but those that the campaign fixes.

An element is a node in a scenario. Each scenario's first element stands for all the sources, and the others
follow by their distance from it. A column is a node that may be blocked and is reached at least once.
"""

from collections.abc import Callable

import numpy as np

from countermove.arrays import Bools, Floats, Ints
from countermove.problems.influence.draws import draw_outbreaks
from countermove.problems.influence.instance import Instance
from countermove.problems.influence.parallel import LANES, batches, in_parallel
from countermove.problems.influence.sample import TooLarge
from countermove.solving.kernel import kernel
from countermove.solving.machine import memory_allowance

_ROOM, _SCENARIOS_AT_ONCE = 500_000, 2000
_BYTES_PER_ENTRY = 40
# Scenarios are put in batches, each with cuts of its own: so many at most, with so many coefficients in all.
_BATCHES, _MOST_COEFFICIENTS = (2, 100), 200_000
# A smaller sample is not worth a second thread.
_SIZE_FOR_THREADS = 100_000


class Outbreaks:
    """Weights are summed over the scenarios, and leave out the sources'. Every pass calls `check`."""

    def __init__(self, instance: Instance, check: Callable[[], None]) -> None:
        campaign, self.check, self.scenarios = instance.campaign, check, instance.scenarios
        self.firsts, nodes, self.starts, self.heads = _drawn(instance.blocking(campaign.fixed), check)
        self.size = len(nodes) + len(self.heads)
        self.last_period, self.is_timed = instance.last_period, campaign.deadline is not None
        self.weights = np.append(campaign.weights, 0.0)[nodes]
        self.nodes = np.intersect1d(campaign.choices, np.flatnonzero(np.bincount(nodes + 1)[1:]))
        self.costs = campaign.costs[self.nodes]
        # The elements that cannot be blocked share one more column.
        places = np.full(instance.size + 1, len(self.nodes), np.int32)
        places[self.nodes] = np.arange(len(self.nodes))
        self.columns = places[nodes]
        self.by_scenario = np.add.reduceat(self.weights, self.firsts[:-1])
        count = min(self.scenarios, int(np.clip(_MOST_COEFFICIENTS / (len(self.nodes) + 1), *_BATCHES)))
        self._batch_of = np.arange(self.scenarios) * count // self.scenarios
        # By batch, all that there is to save.
        self.totals = np.bincount(self._batch_of, self.by_scenario)
        self._lanes = batches(
            self.scenarios, -(-self.scenarios // (LANES if self.size > _SIZE_FOR_THREADS else 1))
        )
        # Counted in steps of about a nanosecond, not timed, so that a run can be repeated.
        self.work, self.work_of_a_pass = 0, 50_000 + 12 * self.size

    @property
    def first_contacts(self) -> Bools:
        """By column, whether a source reaches it directly in any scenario."""
        degrees = np.diff(self.starts)[self.firsts[:-1]]
        arcs = np.arange(degrees.sum()) + np.repeat(
            self.starts[self.firsts[:-1] + 1] - degrees.cumsum(), degrees
        )
        met = self.columns[self.heads[arcs] + np.repeat(self.firsts[:-1], degrees)]
        return np.bincount(met, minlength=len(self.nodes) + 1)[:-1] > 0

    def savings(self, blocked: Ints | list[int]) -> tuple[float, Floats]:
        """The weight reached with these columns blocked, and by column what blocking it too would save.

        Under a deadline it may save more, by making paths too long.
        """
        is_blocked = np.zeros(len(self.nodes) + 1, bool)
        is_blocked[blocked] = True

        def in_lane(lane: range) -> Floats:
            saved = np.zeros(len(is_blocked) + 1)
            saved[-1] = _dominated(*self._graph(lane), is_blocked, saved)
            return saved

        sums = np.sum(self._each(in_lane), axis=0)
        return float(sums[-1]), sums[:-2]

    def cuts(self, fractions: Floats) -> tuple[Floats, Floats]:
        """The path bound, by batch: no blocks save more than a constant plus their coefficients.

        It is the lowest such bound at these `fractions`, which are by column.
        """
        lengths = np.append(fractions, 0.0)

        def in_lane(lane: range) -> Floats:
            table = np.zeros((len(self.totals), len(lengths) + 1))
            _path_cuts(*self._graph(lane), lengths, self._batch_of[lane.start : lane.stop], table)
            return table

        table = np.sum(self._each(in_lane), axis=0)
        return table[:, -1], table[:, :-2]

    def _each(self, work: Callable[[range], Floats]) -> list[Floats]:
        self.check()
        self.work += self.work_of_a_pass
        return list(in_parallel(work, self._lanes))

    def _graph(self, lane: range) -> tuple[Ints, Ints, Ints, Ints, Floats, int]:
        firsts = self.firsts[lane.start : lane.stop + 1]
        return firsts, self.starts, self.heads, self.columns, self.weights, self.last_period


def _drawn(instance: Instance, check: Callable[[], None]) -> tuple[Ints, Ints, Ints, Ints]:
    """Where each scenario's elements start, their nodes, where each one's arcs start, and the arcs' heads."""
    rules = (instance.starts, instance.arcs, instance.last_period, instance.campaign.sources)

    def draw(scenarios: range) -> list[tuple[Ints, Ints, Ints, Ints]]:
        keys = instance.keys(instance.stream, scenarios)
        pieces: list[tuple[Ints, Ints, Ints, Ints]] = []
        nodes, ends = np.zeros((2, _ROOM + instance.size + 3), np.int32)
        heads = np.empty(_ROOM + len(instance.arcs), np.int32)
        while len(keys):
            firsts = draw_outbreaks(*rules, keys, nodes, ends, heads)
            made, keys = firsts[-1], keys[len(firsts) - 1 :]
            pieces.append(
                (np.diff(firsts), nodes[:made].copy(), np.diff(ends[: made + 1]), heads[: ends[made]].copy())
            )
        return pieces

    per_batch = int(np.clip(2e7 // (instance.size + len(instance.arcs)), 1, _SCENARIOS_AT_ONCE))
    pieces, size = [], 0
    for found in in_parallel(draw, batches(instance.scenarios, per_batch)):
        check()
        pieces += found
        size += sum(len(nodes) + len(heads) for _, nodes, _, heads in found)
        if size * _BYTES_PER_ENTRY > memory_allowance():
            raise TooLarge
    sizes, nodes, degrees, heads = (np.concatenate(each) for each in zip(*pieces, strict=True))
    return np.append(0, sizes.cumsum()), nodes, np.append(0, degrees.cumsum()), heads


@kernel
def _dominated(
    firsts: Ints,
    starts: Ints,
    heads: Ints,
    columns: Ints,
    weights: Floats,
    last_period: int,
    is_blocked: Bools,
    saved: Floats,
) -> float:
    """Add to `saved` each column's subtree in the dominator tree. Returns the weight reached.

    The tree starts as that of a breadth-first search, and each arc lifts its head's parent to the nearest
    common ancestor with its tail until none moves.
    """
    most, reached = np.diff(firsts).max(), 0.0
    rank, order, parent = np.empty(most, np.int32), np.empty(most, np.int32), np.empty(most, np.int32)
    subtree = np.empty(most)
    for scenario in range(len(firsts) - 1):
        first = firsts[scenario]
        for each in range(firsts[scenario + 1] - first):
            rank[each] = -2 if is_blocked[columns[first + each]] else -1
        rank[0] = order[0] = parent[0] = 0
        found, passing, period, level_end = 1, 0, 0, 1
        while passing < found:
            if passing == level_end:
                period, level_end = period + 1, found
            if period == last_period:
                break
            for arc in range(starts[first + order[passing]], starts[first + order[passing] + 1]):
                if rank[heads[arc]] == -1:
                    rank[heads[arc]], order[found], parent[found] = found, heads[arc], passing
                    found += 1
            passing += 1
        has_moved = True
        while has_moved:
            has_moved = False
            for tail in range(passing):
                for arc in range(starts[first + order[tail]], starts[first + order[tail] + 1]):
                    head = rank[heads[arc]]
                    if head <= 0 or not parent[head]:
                        continue
                    one, other = parent[head], tail
                    while one != other:
                        one, other = (parent[one], other) if one > other else (one, parent[other])
                    has_moved |= one != parent[head]
                    parent[head] = one
        for each in range(found):
            subtree[each] = weights[first + order[each]]
        for each in range(found - 1, 0, -1):
            saved[columns[first + order[each]]] += subtree[each]
            subtree[parent[each]] += subtree[each]
        reached += subtree[0]
    return reached


@kernel
def _path_cuts(
    firsts: Ints,
    starts: Ints,
    heads: Ints,
    columns: Ints,
    weights: Floats,
    last_period: int,
    lengths: Floats,
    batch_of: Ints,
    table: Floats,
) -> None:
    """Add each element's weight to the columns on its shortest path in time; to the last if that is 1 long.

    A label is a path. Labels are made period by period, as by Bellman and Ford, so a deadline can end that.
    """
    most = np.diff(firsts).max()
    best, nearest = np.empty(most, np.int32), np.empty(most)
    labels, distance, load = np.empty((4 * most, 2), np.int32), np.empty(4 * most), np.empty(4 * most)
    for scenario in range(len(firsts) - 1):
        first, size, row = (
            firsts[scenario],
            firsts[scenario + 1] - firsts[scenario],
            table[batch_of[scenario]],
        )
        for each in range(size):
            best[each], nearest[each] = -1, 1 - 1e-9
        labels[0, 0] = labels[0, 1] = best[0] = 0
        distance[0], level, made, period = 0.0, 0, 1, 0
        while level < made and period < last_period:
            if made + size > len(labels):
                labels, distance = np.concatenate((labels, labels)), np.concatenate((distance, distance))
                load = np.empty(len(distance))
            level_end = made
            for label in range(level, level_end):
                tail = first + labels[label, 0]
                for arc in range(starts[tail], starts[tail + 1]):
                    head = heads[arc]
                    length = distance[label] + lengths[columns[first + head]]
                    if length < nearest[head] - 1e-12:
                        if best[head] < level_end:
                            best[head], made = made, made + 1
                        labels[best[head], 0], labels[best[head], 1] = head, label
                        distance[best[head]] = nearest[head] = length
            level, period = level_end, period + 1
        for label in range(made):
            load[label] = 0
        for each in range(1, size):
            if best[each] < 0:
                row[len(row) - 1] += weights[first + each]
            else:
                load[best[each]] = weights[first + each]
        for label in range(made - 1, 0, -1):
            row[columns[first + labels[label, 0]]] += load[label]
            load[labels[label, 1]] += load[label]
