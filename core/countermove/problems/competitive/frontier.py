"""The open boxes of a branch and bound over one player's seed sets. See `kernels` for boxes."""

import heapq
import itertools
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from countermove.arrays import Bools, Floats, Ints
from countermove.problems.competitive.game import PlayerBudget, Seeds
from countermove.problems.competitive.kernels import split_boxes

_BATCH_SLOTS = 2**20


class Batch(NamedTuple):
    """Boxes, a bound on each, and the reply that gave that bound."""

    boxes: Ints
    bounds: Floats
    replies: Ints

    @staticmethod
    def joined(parts: "Iterable[Batch]") -> "Batch":
        return Batch(*map(np.concatenate, zip(*parts, strict=True)))

    def where(self, chosen: Bools | Ints | slice) -> "Batch":
        if isinstance(chosen, slice):
            return Batch._make(each[chosen] for each in self)
        # Where rows are short, `take` is several times as fast as indexing.
        places = np.flatnonzero(chosen) if chosen.dtype == bool else chosen
        return Batch._make(each.take(places, axis=0) for each in self)

    @property
    def is_single_set(self) -> Bools:
        return (self.boxes[:, :, 1] - self.boxes[:, :, 0]).max(axis=1) <= 1


class Frontier:
    """One player's seed sets as boxes over a `ranking`: the nodes that it must seed, then the strongest.

    Highest bound first while the boxes fit in `most_bytes`, then depth first, which needs little.
    """

    def __init__(
        self, candidates: Ints, strength: Floats, allowance: PlayerBudget, spend_all: bool, most_bytes: int
    ) -> None:
        candidates = candidates[allowance.prices[candidates] < np.inf]
        ranked = candidates[np.argsort(-strength[candidates], kind="stable")]
        self.ranking, self._fixed = np.append(allowance.must, ranked).astype(np.int32), len(allowance.must)
        self._costs, self._limit = allowance.costs[self.ranking], allowance.limit
        fewest, most = allowance.seed_counts(ranked)
        self._counts = self._fixed + np.arange(fewest if spend_all else 0, most + 1)
        self.slots = max(1, self._fixed + most)
        self._total_strength = np.append(0, strength[self.ranking].cumsum())
        self._batch_size = int(np.clip(_BATCH_SLOTS // self.slots**2, 1, 512))
        self._room = most_bytes
        self._heap: list[tuple[float, int, Batch]] = []
        self._stack: list[Batch] = []
        self._serial = itertools.count()

    def roots(self, bound: float) -> Batch:
        """One box for each number of seeds; together they hold every set."""
        used = np.arange(self.slots) < self._counts[:, None]
        boxes = (used[:, :, None] * np.array([self._fixed, len(self.ranking)])).astype(np.int32)
        boxes[:, : self._fixed] = np.arange(self._fixed)[:, None] + (0, 1)
        return Batch(boxes, np.full(len(boxes), bound), np.zeros(len(boxes), np.int32))

    def nodes_of(self, box: Ints) -> tuple[Seeds, list[int]]:
        """The seeds that all sets in a box share, and the nodes from which the others come."""
        ranges = dict.fromkeys(map(tuple, box.tolist()))
        parts = [self.ranking[low:high].tolist() for low, high in ranges]
        shared = sorted(part[0] for part in parts if len(part) == 1)
        return tuple(shared), [node for part in parts if len(part) > 1 for node in part]

    @property
    def bound(self) -> float:
        """No open box has a higher bound."""
        top = self.top
        return -np.inf if top is None else float(top.bounds[0])

    @property
    def top(self) -> Batch | None:
        """The open boxes that begin with the highest bound."""
        parts = [*(entry[2] for entry in self._heap[:1]), *self._stack]
        return max(parts, key=lambda batch: batch.bounds[0], default=None)

    def push(self, batch: Batch) -> None:
        order = np.argsort(-batch.bounds, kind="stable")
        for first in reversed(range(0, len(order), self._batch_size)):
            part = batch.where(order[first : first + self._batch_size])
            if self._room > 0:
                self._room -= _bytes_of(part)
                heapq.heappush(self._heap, (-part.bounds[0], next(self._serial), part))
            else:
                self._stack.append(part)

    def pop(self, floor: float) -> Batch | None:
        """Some open boxes with bounds above `floor`, or None when there are no more."""
        parts: list[Batch] = []
        taken = 0
        while taken < self._batch_size and (self._stack or self._heap):
            if self._stack:
                part = self._stack.pop()
            else:
                part = heapq.heappop(self._heap)[2]
                self._room += _bytes_of(part)
            parts.append(part.where(part.bounds > floor))
            taken += len(parts[-1].bounds)
        return Batch.joined(parts) if taken else None

    def split(self, batch: Batch) -> Batch:
        """Halves the strongest range of each box by strength. The new boxes have their parents' bounds."""
        low, high, total = batch.boxes[:, :, 0], batch.boxes[:, :, 1], self._total_strength
        firsts = np.where(high - low > 1, total[high] - total[low], -1).argmax(axis=1)
        low, high = batch.boxes[np.arange(len(firsts)), firsts].T
        middles = total.searchsorted((total[low] + total[high]) / 2)
        middles = np.minimum(np.maximum(middles, low + 1), high - 1)
        most = len(batch.boxes) * (self.slots + 1)
        children, parents = np.empty((most, self.slots, 2), np.int32), np.empty(most, np.int32)
        made = split_boxes(batch.boxes, firsts, middles, self._costs, self._limit, children, parents)
        return Batch(children[:made], batch.bounds[parents[:made]], batch.replies[parents[:made]])


def _bytes_of(batch: Batch) -> int:
    return 500 + sum(array.nbytes for array in batch)
