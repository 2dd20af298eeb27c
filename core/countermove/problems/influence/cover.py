"""The sampled problem on a few candidates: a weighted maximum cover, stored as a tree.

A group gathers the (node, scenario) pairs that the same candidates reach. Those candidates are its own
`column` and the columns of its ancestors, so any sum over the cover takes one pass. Parents come before
their children, and group 0 is what no candidate reaches.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.solving.kernel import kernel

# What becomes of a candidate when a cover is narrowed.
DROPPED, TAKEN = -1, -2
_MOMENTUM = 0.7


@dataclass(frozen=True)
class Cover:
    nodes: Ints
    parent: Ints
    column: Ints
    weight: Floats

    @staticmethod
    def joined(parts: Sequence["Cover"]) -> tuple["Cover", list[Ints]]:
        """Covers on the same candidates as one, and where each part's groups went."""
        offsets = np.cumsum([0, *(len(part.weight) for part in parts)], dtype=np.int32)[:-1]
        parent = np.concatenate([part.parent + offset for part, offset in zip(parts, offsets, strict=True)])
        column = np.concatenate([part.column for part in parts])
        # Each part's root hangs from the first, by an extra candidate that is then dropped.
        nodes = parts[0].nodes
        parent[offsets], column[offsets] = 0, len(nodes)
        whole = Cover(np.append(nodes, -1), parent, column, np.concatenate([part.weight for part in parts]))
        cover, places = whole.narrowed(np.arange(len(nodes)))
        return cover, np.split(places, offsets[1:])

    def narrowed(self, kept: Ints, taken: int | Ints | None = None) -> tuple["Cover", Ints]:
        """The cover on the `kept` columns, less what the `taken` ones reach, and where each group went."""
        renumbered = np.full(len(self.nodes), DROPPED, np.int32)
        renumbered[kept] = np.arange(len(kept))
        if taken is not None:
            renumbered[taken] = TAKEN
        tree = np.zeros((3, len(self.weight)), np.int32)
        table = np.zeros(2 << len(self.weight).bit_length(), np.int32)
        made = _merge(self.parent, self.column, renumbered, tree, table)
        parent, column = tree[:2, :made].copy()
        return Cover(self.nodes[kept], parent, column, sum_by_group(self.weight, tree[2], made)), tree[2]

    def hits(self, columns: Ints | Sequence[int], shares: Floats | None = None) -> Ints | Floats:
        """For each group, how many of `columns` reach it, each counting for its share."""
        kind: type = np.int32 if shares is None else np.float32
        chosen: Ints | Floats = np.zeros(len(self.nodes), kind)
        hits: Ints | Floats = np.zeros(len(self.weight), kind)
        chosen[columns] = 1 if shares is None else shares
        _count_hits(self.parent, self.column, chosen, hits)
        return hits

    def reach(self, columns: Ints | Sequence[int]) -> float:
        return float((self.weight * (self.hits(columns) > 0)).sum())

    def prices(self, multipliers: Floats) -> Floats:
        """For each candidate, the sum of `multipliers` over the groups that it reaches."""
        prices = np.zeros(len(self.nodes))
        _add_prices(self.parent, self.column, multipliers.copy(), prices)
        return prices

    def gains(self, columns: Sequence[int]) -> tuple[float, Floats]:
        """The weight that `columns` reach, and what each candidate would add, with -1 for `columns`."""
        left = np.where(self.hits(columns), 0.0, self.weight)
        gains = self.prices(left)
        gains[columns] = -1
        return float((self.weight - left).sum()), gains

    def members(self, group: int) -> Iterator[int]:
        """The columns that reach a group."""
        while group:
            yield int(self.column[group])
            group = self.parent[group]


@kernel
def sum_by_group(amounts: Floats | Ints, places: Ints, size: int) -> Floats:
    """For each of `size` groups, the sum of the `amounts` whose place is that group. -1 is no group."""
    sums = np.zeros(size + 1)
    for group in range(len(places)):
        sums[np.uint32(places[group] + 1)] += amounts[group]
    return sums[1:]


@kernel
def _merge(parent: Ints, column: Ints, renumbered: Ints, tree: Ints, table: Ints) -> int:
    """Renumber the columns, and merge the groups that the same ones then reach. Returns how many remain.

    The rows of `tree` get the new parents, the new columns, and each old group's new number or -1.
    `table` is an empty hash table.
    """
    new_parent, new_column, place = tree[0], tree[1], tree[2]
    made, mask = 1, len(table) - 1
    for group in range(1, len(parent)):
        above, own = place[parent[group]], renumbered[column[group]]
        if above < 0 or own < 0:
            place[group] = -1 if own == TAKEN else above
            continue
        slot = (above * 0x9E3779B1 + own * 0x85EBCA77) >> 5 & mask
        while table[slot] and (new_parent[table[slot]] != above or new_column[table[slot]] != own):
            slot = (slot + 1) & mask
        if not table[slot]:
            table[slot], new_parent[made], new_column[made] = made, above, own
            made += 1
        place[group] = table[slot]
    return made


@kernel
def _count_hits(parent: Ints, column: Ints, chosen: Ints | Floats, hits: Ints | Floats) -> None:
    for group in range(1, len(parent)):
        hits[group] = hits[np.uint32(parent[group])] + chosen[np.uint32(column[group])]


@kernel
def _add_prices(parent: Ints, column: Ints, sums: Floats, prices: Floats) -> None:
    for group in range(len(parent) - 1, 0, -1):
        sums[np.uint32(parent[group])] += sums[group]
        prices[np.uint32(column[group])] += sums[group]


@kernel
def subgradient_step(
    hits: Ints | Floats, weight: Floats, scale: Floats, multipliers: Floats, direction: Floats, fall: float
) -> float:
    """One deflected subgradient step of the multipliers, within [0, weight], sized for the bound to `fall`.

    Returns the weight that the seeds behind `hits` reach.
    """
    norm = reached = 0.0
    for group in range(1, len(weight)):
        slope = _MOMENTUM * direction[group] + (1 - _MOMENTUM) * (1 - hits[group])
        direction[group] = slope
        free = ((slope > 0) & (multipliers[group] < weight[group])) | ((slope < 0) & (multipliers[group] > 0))
        norm += free * scale[group] * slope * slope
        reached += min(hits[group], 1) * weight[group]
    step = fall / norm if norm > 1e-12 else 0.0
    for group in range(1, len(weight)):
        moved = multipliers[group] + step * scale[group] * direction[group]
        moved = moved if moved > 0 else 0.0
        multipliers[group] = moved if moved < weight[group] else weight[group]
    return reached
