"""What is left to spend on seeds: a number of them, or money.

Both kinds have the same methods, which `SeedCount` documents. A node's price is what it would reach, not
what it costs. A column is a position in the `nodes` passed.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from countermove.arrays import Bools, Floats, Ints
from countermove.solving.kernel import kernel

_MOST_STATES = 4_000
_MOST_ITEMS = 5_000


class FractionalChoice(NamedTuple):
    """The fractional knapsack's solution: a share of each of `columns`. `shares` is None if all are 1."""

    columns: Ints
    shares: Floats | None
    total_price: float
    # What one more unit to spend would add to the total.
    shadow_price: float


@dataclass(frozen=True)
class SeedCount:
    """Room for exactly so many seeds."""

    left: int

    @property
    def fewest(self) -> int:
        """The fewest seeds that an answer may add."""
        return self.left

    def most(self, nodes: Ints) -> int:
        """The most of `nodes` that can be bought together."""
        return min(self.left, len(nodes))

    def costs_of(self, nodes: Ints) -> Floats:
        return np.ones(len(nodes))

    def after(self, nodes: Ints) -> "SeedCount":
        """What is left once `nodes` are bought."""
        return SeedCount(self.left - len(nodes))

    def affords(self, nodes: Ints) -> Bools:
        """Whether each node could be bought on its own."""
        return np.full(len(nodes), self.left > 0)

    def fill(self, scores: Floats | Ints, nodes: Ints) -> Ints:
        """The columns bought by going down the scores."""
        return largest(scores, self.left)

    def fractional_choice(self, prices: Floats, nodes: Ints) -> FractionalChoice:
        """The highest total price that can be bought, if part of a node may be."""
        columns = largest(prices, self.left)
        return FractionalChoice(columns, None, float(prices[columns].sum()), float(prices[columns[-1]]))

    def bounds(self, prices: Floats, nodes: Ints, least: float) -> tuple[float, Floats]:
        """Upper bounds on the total price of any purchase, and by node of any that includes it."""
        best = self.fractional_choice(prices, nodes)
        return best.total_price, best.total_price - np.maximum(best.shadow_price - prices, 0)


@dataclass(frozen=True)
class SeedMoney:
    """Money for seeds. `costs` covers the whole network; the nodes passed to a method must cost over 0."""

    left: float
    costs: Floats
    fewest = 1

    def most(self, nodes: Ints) -> int:
        return int(np.searchsorted(np.sort(self.costs[nodes]).cumsum(), self.left, "right"))

    def costs_of(self, nodes: Ints) -> Floats:
        return self.costs[nodes]

    def after(self, nodes: Ints) -> "SeedMoney":
        return SeedMoney(self.left - float(self.costs[nodes].sum()), self.costs)

    def affords(self, nodes: Ints) -> Bools:
        return self.costs[nodes] <= self.left

    def fill(self, scores: Floats | Ints, nodes: Ints) -> Ints:
        """The columns bought by going down the scores, and passing over what is too dear."""
        order, bought, left = np.argsort(-scores, kind="stable"), [np.zeros(0, np.intp)], self.left
        costs = self.costs[nodes]
        while len(order := order[costs[order] <= left]):
            spent = costs[order].cumsum()
            fitting = int(np.searchsorted(spent, left, "right"))
            bought.append(order[:fitting])
            order, left = order[fitting:], left - spent[fitting - 1]
        return np.concatenate(bought)

    def fractional_choice(self, prices: Floats, nodes: Ints) -> FractionalChoice:
        costs = self.costs[nodes]
        ratios = prices / costs
        order = largest(ratios, int(min(len(costs), self.left / costs.min() + 2)))
        spent = costs[order].cumsum()
        whole = int(np.searchsorted(spent, self.left, "right"))
        if whole == len(order):
            return FractionalChoice(order, None, float(prices[order].sum()), 0.0)
        columns, shares = order[: whole + 1], np.ones(whole + 1)
        shares[-1] = (self.left - (spent[whole - 1] if whole else 0)) / costs[columns[-1]]
        return FractionalChoice(
            columns, shares, float((prices[columns] * shares).sum()), float(ratios[columns[-1]])
        )

    def bounds(self, prices: Floats, nodes: Ints, least: float) -> tuple[float, Floats]:
        """The fractional knapsack's bounds, by reduced costs.

        They are tightened by the 0-1 knapsack on the nodes that could be in a purchase worth `least`.
        """
        relaxed, costs = self.fractional_choice(prices, nodes), self.costs[nodes]
        with_each = relaxed.total_price - np.maximum(relaxed.shadow_price * costs - prices, 0)
        hopeful = np.flatnonzero(with_each >= least)
        if relaxed.shares is not None and 0 < len(hopeful) <= _MOST_ITEMS:
            states = np.zeros((4, 2 * _MOST_STATES + 2))
            if size := _undominated(costs[hopeful], prices[hopeful], self.left, states):
                spent, worth = states[:2, :size]
                rest = np.searchsorted(spent, self.left * (1 + 1e-12) - costs[hopeful], "right") - 1
                best = np.minimum(prices[hopeful] + worth[rest], worth[-1])
                # A purchase with any other node is worth less than `least`, but may be worth nearly that.
                others = np.delete(with_each, hopeful).max(initial=0)
                with_each[hopeful] = np.minimum(with_each[hopeful], np.maximum(best, others))
        return float(with_each.max()), with_each


Allowance = SeedCount | SeedMoney


def largest(scores: Floats | Ints, how_many: int) -> Ints:
    """The positions of the largest scores, in order; the earliest among equals."""
    if len(scores) <= max(how_many, 300) or not how_many:
        return np.argsort(-scores, kind="stable")[:how_many]
    contenders = np.flatnonzero(scores >= np.partition(scores, -how_many)[-how_many])
    return contenders[np.argsort(-scores[contenders], kind="stable")[:how_many]]


@kernel
def _undominated(costs: Floats, prices: Floats, budget: float, states: Floats) -> int:
    """The 0-1 knapsack by dynamic programming, over the purchases whose total price no cheaper one matches.

    Rows 0 and 1 of `states` get their costs and total prices, rising. Returns how many, or 0 if too many.
    """
    spent, worth, next_spent, next_worth = states[0], states[1], states[2], states[3]
    size = 1
    for item in range(len(costs)):
        without = with_item = made = 0
        while without < size or (with_item < size and spent[with_item] + costs[item] <= budget):
            if without < size and spent[without] <= spent[with_item] + costs[item]:
                cost, value = spent[without], worth[without]
                without += 1
            else:
                cost, value = spent[with_item] + costs[item], worth[with_item] + prices[item]
                with_item += 1
            if made and value <= next_worth[made - 1]:
                continue
            # Costs that differ only by rounding are one state.
            if not made or cost > next_spent[made - 1] * (1 + 1e-13):
                next_spent[made] = cost
                made += 1
            next_worth[made - 1] = value
        if made > _MOST_STATES:
            return 0
        size = made
        for at in range(size):
            spent[at], worth[at] = next_spent[at], next_worth[at]
    return size
