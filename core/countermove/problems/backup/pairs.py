"""All pairs of sites, a block at a time, skipping blocks that cannot win."""

import math
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.problems.backup.evaluation import TIE, ForwardCheck, own_value, value_at
from countermove.problems.backup.instance import Instance, Pair, ordered
from countermove.problems.backup.pair_kernels import pair_values, separable_bound
from countermove.problems.median.costs import require_finite_cost
from countermove.solving import Monitor
from countermove.tolerance import ROUNDING

_GROUP_SIZE = 64
_MOST_GROUPS = 256
_CACHE_BYTES = 150e6
_AT_ONCE = 32


class Block(NamedTuple):
    """F for each pair of a node of `first` and one of `second`: those of two `groups` that stand a chance.

    No later block goes below `bound`.
    """

    groups: tuple[Ints, Ints]
    first: Ints
    second: Ints
    values: Floats
    bound: float

    def best(self) -> tuple[Pair, float]:
        if not self.values.size:
            return (0, 0), math.inf
        row, column = divmod(int(self.values.argmin()), len(self.second))
        return ordered(self.first[row], self.second[column]), float(self.values[row, column])


class PairSearch:
    """Nearby nodes form groups. Two facilities that stand on every node of two groups at once are at
    least as good as any pair from them, which bounds the block. Demands may differ from scan to scan.
    """

    def __init__(self, instance: Instance, monitor: Monitor[Any], least_groups: int = 1) -> None:
        self._instance, self._monitor, size = instance, monitor, len(instance.candidates)
        most = max(min(_GROUP_SIZE, math.ceil(size / least_groups)), math.ceil(size / _MOST_GROUPS), 2)
        self._groups = list(self._split(instance.candidates, most))
        kept = max(2, int(_CACHE_BYTES / (8 * max(map(len, self._groups)) * instance.size)))
        self._rows = lru_cache(kept)(self._distances)
        # By group, each node's least and greatest distance to it.
        self._least, self._greatest = np.empty((2, len(self._groups), instance.size))
        for group in range(len(self._groups)):
            self._rows(group).min(axis=0, out=self._least[group])
            self._rows(group).max(axis=0, out=self._greatest[group])
        require_finite_cost(instance.demands, self._greatest.max(axis=0))

    def _distances(self, group: int) -> Floats:
        self._monitor.check()
        return np.ascontiguousarray(self._instance.distances(self._groups[group]))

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

    def blocks(self, demands: Floats, failure: float, limit: float | None = None) -> Iterator[Block]:
        """Blocks that hold every pair whose F is under `limit`, or by default under the best so far.

        The block with the lowest bound comes first.
        """
        demands, failure, most = (
            np.array(demands, float),
            float(failure),
            math.inf if limit is None else limit,
        )
        couples, bounds = self._by_bound(demands, failure)
        start = 0
        while batch := couples[
            start : min(8 * start + 1, max(1, int(np.searchsorted(bounds, most))))
        ].tolist():
            # Nothing can be ruled out before there is a pair to beat.
            site_bounds = self._separable_bounds(batch, demands, failure) if start else None
            for place, (one, other) in enumerate(batch):
                groups, bound = (self._groups[one], self._groups[other]), float(bounds[start + place + 1])
                rows, columns = (np.ones(len(group), bool) for group in groups)
                if site_bounds is not None:
                    left, right, excess = site_bounds[place]
                    ceiling = (most + excess) * (1 + ROUNDING)
                    rows, columns = left + right.min() < ceiling, right + left.min() < ceiling
                values: Floats = np.zeros((0, 0))
                if rows.any():
                    self._monitor.check()
                    values = pair_values(self._rows(one)[rows], self._rows(other)[columns], demands, failure)
                    most = min(most, values.min()) if limit is None else most
                yield Block(groups, groups[0][rows], groups[1][columns], values, bound)
                if bound >= most:
                    return
            start += len(batch)

    def _by_bound(self, demands: Floats, failure: float) -> tuple[Ints, Floats]:
        """Every couple of groups, and their rising bounds with infinity after the last."""
        bounds = np.zeros((len(self._groups),) * 2)
        for start in range(0, len(bounds), _AT_ONCE):
            self._monitor.check()
            part = slice(start, start + _AT_ONCE)
            bounds[part, start:] = pair_values(self._least[part], self._least[start:], demands, failure)
        ones, others = np.nonzero(np.tri(len(bounds), dtype=bool).T)
        order = np.argsort(bounds[ones, others], kind="stable")
        return np.column_stack([ones, others])[order], np.append(bounds[ones, others][order], np.inf)

    def _separable_bounds(
        self, couples: list[list[int]], demands: Floats, failure: float
    ) -> list[tuple[Floats, Floats, float]]:
        """For each couple of groups, (left, right, excess) with F(a, b) ≥ left[a] + right[b] − excess.

        It goes group by group, since the distances of all may not fit in memory.
        """
        parts: dict[tuple[int, int], Floats] = {}
        excess, uses = np.zeros(len(couples)), defaultdict(list)
        for place, couple in enumerate(couples):
            for side, group in enumerate(couple):
                uses[group].append((place, side))
        for group, used in uses.items():
            for start in range(0, len(used), _AT_ONCE):
                self._monitor.check()
                some, weights = used[start : start + _AT_ONCE], []
                for place, side in some:
                    one, other = couples[place]
                    reach = (self._least[one], self._greatest[one], self._least[other], self._greatest[other])
                    both, excess[place] = separable_bound(*reach, demands, failure)
                    weights.append(both[side])
                parts.update(zip(some, np.array(weights) @ self._rows(group).T, strict=True))
        return [(parts[place, 0], parts[place, 1], excess[place]) for place in range(len(couples))]

    def best(self, demands: Floats, failure: float) -> Pair:
        return min((block.best() for block in self.blocks(demands, failure)), key=lambda best: best[1])[0]

    def below(self, demands: Floats, failure: float, limit: float, most: int) -> list[Pair]:
        """Pairs whose F is under `limit`, best first. They share few nodes, so that they differ."""
        found: dict[Pair, float] = {}
        for _, first, second, values, _ in self.blocks(demands, failure, limit):
            if not values.size:
                continue
            rows = np.append(np.arange(len(first)), values.argmin(axis=0))
            columns = np.append(values.argmin(axis=1), np.arange(len(second)))
            under = values[rows, columns] < limit
            for row, column in zip(rows[under], columns[under], strict=True):
                found[ordered(first[row], second[column])] = values[row, column]
            if len(found) > 500 * most:
                break
        pairs: list[Pair] = []
        uses = [0] * len(demands)
        for one, other in sorted(found, key=found.__getitem__):
            if uses[one] < 3 and uses[other] < 3 and len(pairs) < most:
                pairs.append((one, other))
                uses[one] += 1
                uses[other] += 1
        return pairs


def tie_margin(instance: Instance, changed: Instance) -> float:
    return TIE * max(own_value(instance), own_value(changed))


def forward_check(instance: Instance, values: Floats, monitor: Monitor[Any]) -> ForwardCheck:
    """Solve the changed instance from scratch, and compare its best pair with the user's."""
    changed = instance.changed(values)
    best = PairSearch(changed, monitor).best(changed.demands, changed.failure)
    value = value_at(changed, best)
    passed = own_value(changed) <= value + tie_margin(instance, changed)
    return ForwardCheck(instance.network.ids_of(changed.own_pair if passed else best), value, passed)
