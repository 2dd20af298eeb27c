"""A relaxation that is small enough to hold thousands of candidates.

When one giant cascade dominates each scenario, the hard part is to set it off in all of them. The table
lets seeds share each scenario's hub up to its full weight, and simply adds up what they reach elsewhere.
It ignores other overlaps, so it never understates a set of seeds.
"""

from dataclasses import dataclass

import numpy as np

from core.arrays import Floats, Ints
from core.influence.sample import Block, Sample
from core.solving.kernel import kernel


@dataclass(frozen=True)
class HubTable:
    """Used like a Cover. Candidate j reaches `amounts[g, j]` of group g's weight; group 0 is empty."""

    nodes: Ints
    amounts: Floats
    weight: Floats

    def narrowed(self, kept: Ints, taken: int | None = None) -> tuple["HubTable", Ints]:
        weight = self.weight if taken is None else self.weight - self.amounts[:, taken]
        groups = np.append(0, np.flatnonzero(weight))
        places = np.full(len(weight), -1)
        places[groups] = np.arange(len(groups))
        amounts = np.minimum(self.amounts[groups].take(kept, axis=1), weight[groups, None])
        return HubTable(self.nodes[kept], amounts, weight[groups]), places

    def hits(self, columns: Ints) -> Floats:
        return self.amounts[:, columns].sum(axis=1) / np.maximum(self.weight, 1)

    def prices(self, multipliers: Floats) -> Floats:
        prices = np.zeros(len(self.nodes))
        _add_rows(self.amounts, multipliers / np.maximum(self.weight, 1), prices)
        return prices

    def rate_sets(
        self, first: int, wanted: int, prices: Floats, least_price: float, least: float, granted: Floats
    ) -> tuple[float, Ints]:
        """Try column `first` with later ones, in all sets whose falling `prices` sum to `least_price`.

        Raises `granted` to what each set reaches, if that is `least` or more. Returns the best such set.
        """
        groups, left = (
            np.empty((wanted, len(self.weight) + 1), np.int64),
            np.empty((wanted, len(self.weight))),
        )
        groups[0, :-1], groups[0, -1], left[0] = np.arange(len(self.weight)), len(self.weight), self.weight
        chosen, best = np.full(wanted, first), np.zeros(wanted, np.int64)
        running, ceiling = np.append(0.0, np.cumsum(prices)), float(self.weight.sum())
        arguments = (running, least_price, ceiling, least, granted, groups, left, chosen, best)
        return _rate_sets(self.amounts, *arguments), best


def hub_table(sample: Sample, candidates: Ints, alone: Floats, seed_count: int) -> HubTable:
    """`alone` is every node's total reach as the only seed."""

    def within_hubs(_: int, block: Block) -> tuple[Floats, Ints]:
        weights = block.hub_weights()
        return block.reach_sums(weights)[:, candidates], np.add.reduceat(weights, block.firsts[:-1])

    inside, hubs = map(np.concatenate, zip(*sample.each(within_hubs), strict=True))
    elsewhere = alone[candidates] - inside.sum(axis=0)
    amounts = np.vstack([np.zeros(len(candidates)), elsewhere, inside])
    # No seeds can fill the group for what lies elsewhere.
    weight = np.concatenate([[0.0, (seed_count + 1) * elsewhere.max()], hubs])
    return HubTable(candidates, np.ascontiguousarray(amounts), weight)


@kernel
def _add_rows(amounts: Floats, shares: Floats, prices: Floats) -> None:
    # Most shares are 0; and the rounding of `@` may depend on the number of threads.
    for group in range(len(shares)):
        share, row = shares[group], amounts[group]
        if share:
            for column in range(len(prices)):
                prices[column] += share * row[column]


@kernel
def _rate_sets(
    amounts: Floats,
    running: Floats,
    least_price: float,
    ceiling: float,
    least: float,
    granted: Floats,
    groups: Ints,
    left: Floats,
    chosen: Ints,
    best: Ints,
) -> float:
    """Row d of `groups` and `left` lists what the first d seeds leave unfilled; its last entry, how many."""
    wanted, level, paid, most = len(chosen), 0, 0.0, 0.0
    while True:
        column = chosen[level]
        end = column + wanted - level
        if end >= len(running) or paid + running[end] - running[column] < least_price:
            if level <= 1:
                return most
            level -= 1
            paid -= running[chosen[level] + 1] - running[chosen[level]]
        elif level < wanted - 1:
            found = 0
            for at in range(groups[level, -1]):
                rest = left[level, at] - amounts[groups[level, at], column]
                groups[level + 1, found], left[level + 1, found] = groups[level, at], rest
                found += rest > 0
            paid += running[column + 1] - running[column]
            level += 1
            groups[level, -1], chosen[level] = found, column
        else:
            reached, at = ceiling, 0
            while at < groups[level, -1] and reached >= least:
                reached -= max(0.0, left[level, at] - amounts[groups[level, at], column])
                at += 1
            if reached >= least:
                for place in range(wanted):
                    granted[chosen[place]] = max(granted[chosen[place]], reached)
                    best[place] = chosen[place] if reached > most else best[place]
                most = max(most, reached)
        chosen[level] += 1
