"""Seeds in fractions, and the multipliers that bound them, by a primal-dual method with diagonal steps.

Any multipliers and any emphasis give a valid bound, so nothing rests on how well the method converges.
"""

from dataclasses import dataclass

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.problems.influence.cover import sum_by_group
from countermove.problems.influence.planning.aims import Aim, Ceiling
from countermove.problems.influence.planning.rows import Tally
from countermove.solving.kernel import kernel

STEPS_PER_ROUND = 10
# A row's emphasis moves by a factor whose logarithm grows while the direction holds, and else shrinks.
FIRST_PACE, _PACES, _FASTER, _SLOWER = 0.4, (0.004, 1.5), 1.3, 0.5
_WIDEST_EMPHASIS = 1e12
# How far a candidate may move in a step: one that is in between, and one that is at 0 or 1.
_FREEDOMS = (0.8, 0.2)
# No fraction moves further than this in a step.
_LONGEST, _STEPS_PER_SCALING = 0.25, 3


@dataclass(frozen=True)
class Relaxed:
    # By column, the fraction that is seeded.
    fractions: Floats
    # By group, its multiplier as a share of its weight.
    shares: Floats
    emphasis: Floats

    @staticmethod
    def around(tally: Tally, fractions: Floats, emphasis: Floats) -> "Relaxed":
        """Multipliers by complementary slackness: all on what is missed, none on what is hit twice."""
        hits = tally.cover.hits(np.arange(len(fractions)), fractions)
        return Relaxed(fractions, np.select([hits < 0.9, hits < 1.1], [1.0, 0.5], 0.0), emphasis)

    def narrowed(self, tally: Tally, kept: Ints, places: Ints, size: int) -> "Relaxed":
        """For the tally's `kept` columns, whose `size` groups are the `places` of its own."""
        weights = tally.weights(self.emphasis)
        sums = sum_by_group(weights, places, size)
        shares = sum_by_group(weights * self.shares, places, size) / np.where(sums > 0, sums, 1)
        return Relaxed(self.fractions[kept], shares.clip(0, 1), self.emphasis)

    def ceiling(self, tally: Tally, costs: Floats, spent: float) -> Ceiling:
        weights = tally.weights(self.emphasis)
        constant = (self.emphasis * tally.reached).sum() + (weights * (1 - self.shares))[1:].sum()
        return Ceiling(
            self.emphasis, float(constant), tally.cover.prices(weights * self.shares), costs, spent
        )


class Relaxation:
    """Improves a start round by round. `best` has the multipliers with the lowest `bound` so far."""

    def __init__(
        self, tally: Tally, aim: Aim, costs: Floats, spent: float, start: Relaxed, pace: float
    ) -> None:
        self._tally, self._aim, self._costs, self._spent = tally, aim, costs, spent
        self.fractions, self._shares, self._emphasis = (
            start.fractions.copy(),
            start.shares.copy(),
            start.emphasis,
        )
        self.best, self.ceiling = start, start.ceiling(tally, costs, spent)
        self.bound, self._latest = aim.bound(self.ceiling), self.ceiling
        self._amounts, self._damping, self._is_under_way = tally.reached, 1.0, False
        self._paces, self._directions = np.full(len(start.emphasis), pace), np.zeros(len(start.emphasis))

    def advance(self) -> None:
        tally, aim, cover = self._tally, self._aim, self._tally.cover
        money = max(0.0, aim.budget_to_try(self._latest) - self._spent)
        tree = (cover.parent, cover.column, tally.weights(self._emphasis))
        _primal_dual(*tree, self._costs, money, self.fractions, self._shares, self._damping)
        now = Relaxed(self.fractions.copy(), self._shares.copy(), self._emphasis)
        self._latest = now.ceiling(tally, self._costs, self._spent)
        if (bound := aim.bound(self._latest)) <= self.bound:
            self.best, self.ceiling, self.bound = now, self._latest, bound
        self._amounts = tally.reach(np.arange(len(self._costs)), self.fractions)
        if len(self._emphasis) == 1 and bound > self.bound and self._is_under_way:
            # The strides were too long for a hub that the fractions only just hit.
            self._damping /= 2
        self._is_under_way = True
        if len(self._emphasis) > 1:
            self._shift_emphasis(self._amounts)

    def is_within(self, margin: float) -> bool:
        """Whether the plan in fractions is about allowed, and scores within `margin` of the bound."""
        cost = self._spent + (self.fractions * self._costs).sum()
        score = self._aim.scores(self._amounts, cost)[0]
        lacking = self._aim.shortfalls(self._amounts) * abs(self.bound)
        return bool(margin < np.inf and self.bound - score + lacking <= margin)

    def _shift_emphasis(self, amounts: Floats) -> None:
        directions = np.sign(self._aim.lags(amounts, self._emphasis))
        turns = directions * self._directions
        self._paces = np.clip(
            self._paces * np.where(turns > 0, _FASTER, np.where(turns, _SLOWER, 1)), *_PACES
        )
        first = self._aim.first_emphasis
        moved = self._emphasis * np.exp(directions * self._paces)
        self._emphasis = np.clip(moved, first / _WIDEST_EMPHASIS, first * _WIDEST_EMPHASIS)
        self._directions = directions


@kernel
def _primal_dual(
    parent: Ints,
    column: Ints,
    weights: Floats,
    costs: Floats,
    money: float,
    fractions: Floats,
    shares: Floats,
    damping: float,
) -> None:
    """Move the `fractions` towards the best prices, and the `shares` towards what those then miss."""
    size, width = len(parent), len(costs)
    rates, sums, hits = np.empty(size, np.float32), np.empty(size), np.zeros(size, np.float32)
    prices, strides, ahead = np.empty(width), np.empty(width), np.empty(width, np.float32)
    freedoms, lows, highs = np.empty(width), np.empty(width), np.empty(width)
    for each in range(width):
        freedoms[each] = _FREEDOMS[0] if 0 < fractions[each] < 1 else _FREEDOMS[1]
    rates[0] = 0
    for group in range(1, size):
        rates[group] = rates[np.uint32(parent[group])] + freedoms[np.uint32(column[group])]
        hits[group] = hits[np.uint32(parent[group])] + fractions[np.uint32(column[group])]
    for step in range(STEPS_PER_ROUND):
        if step % _STEPS_PER_SCALING == 0:
            # A stride is inverse to the weight that a candidate reaches. What is hit many times cannot change
            # its price soon and counts for little, or a hub would bring every candidate to a crawl.
            for group in range(size):
                sums[group] = weights[group] / (1.0 if shares[group] > 0 else max(1.0, hits[group] - 1) ** 2)
            _sum_by_column(parent, column, sums, strides)
            least = max(strides.max() * 1e-9, 1e-300)
            for each in range(width):
                strides[each] = damping * freedoms[each] / max(strides[each], least)
        for group in range(size):
            sums[group] = weights[group] * shares[group]
        _sum_by_column(parent, column, sums, prices)
        for each in range(width):
            prices[each] = fractions[each] + strides[each] * prices[each]
            lows[each], highs[each] = (
                max(0.0, fractions[each] - _LONGEST),
                min(1.0, fractions[each] + _LONGEST),
            )
        shadow_price = _shadow_price(prices, strides, costs, lows, highs, money)
        for each in range(width):
            moved = min(
                highs[each], max(lows[each], prices[each] - shadow_price * strides[each] * costs[each])
            )
            ahead[each], fractions[each] = 2 * moved - fractions[each], moved
        for group in range(1, size):
            hits[group] = hits[np.uint32(parent[group])] + ahead[np.uint32(column[group])]
            shares[group] = min(1.0, max(0.0, shares[group] + (1 - hits[group]) / rates[group]))
    shares[0] = 1


@kernel
def _sum_by_column(parent: Ints, column: Ints, amounts: Floats, sums: Floats) -> None:
    """For each column, the `amounts` of the groups that it reaches. Those are overwritten."""
    for each in range(len(sums)):
        sums[each] = 0
    for group in range(len(parent) - 1, 0, -1):
        amounts[np.uint32(parent[group])] += amounts[group]
        sums[np.uint32(column[group])] += amounts[group]


@kernel
def _shadow_price(
    wishes: Floats, strides: Floats, costs: Floats, lows: Floats, highs: Floats, money: float
) -> float:
    """The price of money at which the wishes, cut back by it, spend what there is: a guarded Newton."""
    low = high = price = 0.0
    for each in range(len(costs)):
        high = max(high, wishes[each] / (strides[each] * costs[each]))
    for _ in range(60):
        spent = slope = 0.0
        for each in range(len(costs)):
            fraction = wishes[each] - price * strides[each] * costs[each]
            spent += costs[each] * min(highs[each], max(lows[each], fraction))
            slope += strides[each] * costs[each] ** 2 * (lows[each] < fraction < highs[each])
        if abs(spent - money) <= 1e-7 * money or (price == 0 and spent < money):
            break
        low, high = (price, high) if spent > money else (low, price)
        price += (spent - money) / slope if slope > 0 else np.inf
        if not low < price < high:
            price = np.sqrt(low * high) if low > 0 else high / 8
    return price
