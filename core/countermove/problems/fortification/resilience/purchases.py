"""What can be bought, and the options among which the search chooses."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from countermove.arrays import Bools, Floats, Ints
from countermove.problems.fortification.budget import SLACK, SiteBudget


class Purchases(NamedTuple):
    """Assets, by what is bought for them."""

    opened: frozenset[int] = frozenset()
    protected: frozenset[int] = frozenset()
    expanded: frozenset[int] = frozenset()

    def items(self) -> Iterator[tuple[int, int]]:
        """Each purchase as its kind, which is its place in this tuple, and its asset."""
        return ((kind, asset) for kind, assets in enumerate(self) for asset in sorted(assets))

    def without(self, kind: int, asset: int) -> "Purchases":
        """A site that is not opened has nothing else bought for it."""
        return Purchases._make(
            assets - {asset} if kind in (own, OPEN) else assets for own, assets in enumerate(self)
        )


OPEN, PROTECT, EXPAND = range(3)


class Layout(NamedTuple):
    """The sites as they stand before anything goes wrong."""

    closed: frozenset[int]
    expanded: frozenset[int]


class Options(NamedTuple):
    """Each is all that is bought for one asset, so a plan takes at most one for each.

    `buys` has a row for each kind of purchase. The `budget` is what the required purchases leave.
    """

    assets: Ints
    buys: Bools
    budget: SiteBudget


@dataclass(frozen=True, eq=False)
class Market:
    """`costs` has a row for each kind of purchase and a column for each asset: infinite if not for sale."""

    costs: Floats
    amount: float
    is_count: bool
    required: Purchases

    @cached_property
    def candidates(self) -> frozenset[int]:
        return frozenset(np.flatnonzero(np.isfinite(self.costs[OPEN])).tolist())

    def layout(self, plan: Purchases) -> Layout:
        return Layout(self.candidates - plan.opened, plan.expanded)

    def spent(self, plan: Purchases) -> float:
        return math.fsum(self.costs[item] for item in plan.items())

    def affords(self, plan: Purchases) -> bool:
        # The search forgives rounding in the whole budget, and again in what the required purchases leave.
        return self.spent(plan) <= self.amount * (1 + 4 * SLACK)

    @cached_property
    def options(self) -> Options:
        costs, left = self.costs.copy(), max(0.0, self.amount * (1 + SLACK) - self.spent(self.required))
        for item in self.required.items():
            costs[item] = np.inf
        is_closed = np.isfinite(costs[OPEN])
        bundles = np.array(list(product((False, True), repeat=len(costs)))[1:])
        prices = np.column_stack([costs[bundle].sum(axis=0) for bundle in bundles])
        assets, kinds = np.nonzero((prices <= left) & (bundles[:, OPEN] == is_closed[:, None]))
        return Options(assets, bundles[kinds].T, SiteBudget(prices[assets, kinds], left))

    def plan_of(self, options: Iterable[int]) -> Purchases:
        assets, buys, _ = self.options
        chosen = np.array(list(options), int)
        return Purchases._make(
            required.union(assets[chosen[row[chosen]]].tolist())
            for required, row in zip(self.required, buys, strict=True)
        )

    def savings_by_option(self, plan: Purchases, spared: Floats, hit: Floats) -> Floats:
        """The most that each option saves on top of `plan`.

        The others hold what it saves to have each asset up, in row 0 at its own capacity and in row 1
        expanded: `spared` over the occasions that leave it alone, and `hit` over those that take it out.
        """
        assets, buys, _ = self.options
        has = np.zeros(self.costs.shape, bool)
        for item in plan.items():
            has[item] = True
        has = has[:, assets] | buys
        row = has[EXPAND].astype(int)
        return spared[row, assets] + has[PROTECT] * hit[row, assets]
