"""The forward problem: all pairs of nodes, a block at a time, skipping blocks that cannot win."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy.spatial.distance import cdist

from core.arrays import Floats, Ints
from core.backup.evaluation import TIE, ForwardCheck, Plan, own_value, pair_value
from core.backup.instance import Instance, Pair
from core.solving import Monitor, Status

_GROUP_SIZE = 64
_MOST_GROUPS = 256
_CACHE_BYTES = 200e6


class Block(NamedTuple):
    """F for each pair of a node of `first` and one of `second`. No later block goes below `bound`."""

    first: Ints
    second: Ints
    values: Floats
    bound: float


class PairSearch:
    """Nearby nodes form groups. Two facilities that stand on every node of two groups at once are at
    least as good as any pair from them, which bounds the block. Demands may differ from scan to scan.
    """

    def __init__(self, instance: Instance, monitor: Monitor[Any]) -> None:
        self._instance, self._monitor = instance, monitor
        most = max(_GROUP_SIZE, math.ceil(len(instance.candidates) / _MOST_GROUPS))
        self._groups = list(self._split(instance.candidates, most))
        kept = max(2, int(_CACHE_BYTES / (8 * most * instance.size)))
        self._rows = lru_cache(kept)(self._distances)
        self._floors = np.array([self._rows(group).min(axis=0) for group in range(len(self._groups))])

    def _distances(self, group: int) -> Floats:
        self._monitor.check()
        return self._instance.distances(self._groups[group])

    def _split(self, nodes: Ints, most: int) -> Iterator[Ints]:
        if len(nodes) <= most:
            yield np.sort(nodes)
            return
        self._monitor.check()
        rows = [self._instance.distances(nodes[:1])[0, nodes]]
        for _ in range(2):
            rows.append(self._instance.distances(nodes[[rows[-1].argmax()]])[0, nodes])
        for half in np.array_split(nodes[np.argsort(rows[1] - rows[2], kind="stable")], 2):
            yield from self._split(half, most)

    def blocks(self, demands: Floats, failure: float) -> Iterator[Block]:
        """Lowest bound first, so the caller stops at the first bound that is too high."""
        served = np.flatnonzero(demands)

        def values(first: Floats, second: Floats) -> Floats:
            # min(a, b) = (a + b - |a - b|) / 2, and scipy sums |a - b| quickly.
            self._monitor.check()
            first, second = (rows.take(served, axis=1) * demands[served] for rows in (first, second))
            apart = cdist(first, second, "cityblock") if len(served) else 0.0
            return (
                (1 + failure) * (first.sum(axis=1)[:, None] + second.sum(axis=1)) - (1 - failure) * apart
            ) / 2

        chunks = np.array_split(self._floors, math.ceil(len(self._floors) / 32))
        bounds = np.vstack([values(chunk, self._floors) for chunk in chunks])
        ones, others = np.triu_indices(len(bounds))
        order = np.argsort(bounds[ones, others], kind="stable")
        later = np.append(bounds[ones, others][order][1:], np.inf)
        for one, other, bound in zip(ones[order].tolist(), others[order].tolist(), later, strict=True):
            block = values(self._rows(one), self._rows(other))
            yield Block(self._groups[one], self._groups[other], block, float(bound))

    def improvements(self, demands: Floats, failure: float) -> Iterator[tuple[Pair, float]]:
        """After each block, the best pair so far and a bound on the pairs not yet tried."""
        best, pair = math.inf, (0, 0)
        for block in self.blocks(demands, failure):
            row, column = np.unravel_index(block.values.argmin(), block.values.shape)
            if block.values[row, column] < best:
                best, pair = block.values[row, column], _ordered(block.first[row], block.second[column])
            yield pair, block.bound
            if block.bound >= best:
                return

    def best(self, demands: Floats, failure: float) -> Pair:
        *_, (pair, _) = self.improvements(demands, failure)
        return pair

    def below(self, demands: Floats, failure: float, limit: float, most: int) -> list[Pair]:
        """Pairs whose F is under `limit`, best first. They share few nodes, so that they differ."""
        found: dict[Pair, float] = {}
        for first, second, values, bound in self.blocks(demands, failure):
            rows = np.append(np.arange(len(first)), values.argmin(axis=0))
            columns = np.append(values.argmin(axis=1), np.arange(len(second)))
            under = values[rows, columns] < limit
            for row, column in zip(rows[under], columns[under], strict=True):
                found[_ordered(first[row], second[column])] = values[row, column]
            if bound >= limit or len(found) > 500 * most:
                break
        pairs: list[Pair] = []
        uses = [0] * len(demands)
        for one, other in sorted(found, key=found.__getitem__):
            if uses[one] < 3 and uses[other] < 3 and len(pairs) < most:
                pairs.append((one, other))
                uses[one] += 1
                uses[other] += 1
        return pairs


def _ordered(one: Any, other: Any) -> Pair:
    return (int(one), int(other)) if one <= other else (int(other), int(one))


def solve_best_pair(instance: Instance, monitor: Monitor[Plan]) -> Status:
    def offer(pair: Pair) -> float:
        value = pair_value(instance, pair)
        monitor.offer(Plan(instance.network.ids_of(pair)), value)
        return value

    candidates = instance.candidates
    heaviest = candidates[np.argsort(-instance.demands[candidates], kind="stable")[:2]]
    offered = _ordered(heaviest[0], heaviest[-1])
    best = offer(offered)
    monitor.record(0.0, best)
    for pair, bound in PairSearch(instance, monitor).improvements(instance.demands, instance.failure):
        if pair != offered and pair_value(instance, pair) < best:
            best = offer(pair)
        offered = pair
        monitor.record(min(bound, best), best)
    monitor.record(best, best)
    return "optimal"


def tie_margin(instance: Instance, changed: Instance) -> float:
    return TIE * max(own_value(instance), own_value(changed))


def forward_check(instance: Instance, values: Floats, monitor: Monitor[Any]) -> ForwardCheck:
    """Solve the changed instance from scratch, and compare its best pair with the user's."""
    changed = instance.changed(values)
    best = PairSearch(changed, monitor).best(changed.demands, changed.failure)
    value = pair_value(changed, best)
    passed = own_value(changed) <= value + tie_margin(instance, changed)
    return ForwardCheck(instance.network.ids_of(changed.own_pair if passed else best), value, passed)
