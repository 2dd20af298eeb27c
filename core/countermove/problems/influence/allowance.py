"""What is left to spend on seeds: a number of them, or money.

Methods ask an allowance the same few questions, about `nodes` that each have a price: what they would reach.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from countermove.arrays import Bools, Floats, Ints
from countermove.solving.kernel import kernel

_MOST_STATES = 4_000
_MOST_ITEMS = 5_000


class FractionalChoice(NamedTuple):
    """The best buy if part of a node may be bought. `shares` is None if all are whole."""

    columns: Ints
    shares: Floats | None
    worth: float
    # What one more unit to spend would be worth.
    rate: float


@dataclass(frozen=True)
class SeedCount:
    """Room for exactly so many seeds."""

    left: int

    @property
    def fewest(self) -> int:
        return self.left

    def most(self, nodes: Ints) -> int:
        return min(self.left, len(nodes))

    def costs_of(self, nodes: Ints) -> Floats:
        return np.ones(len(nodes))

    def after(self, nodes: Ints) -> "SeedCount":
        return SeedCount(self.left - len(nodes))

    def affords(self, nodes: Ints) -> Bools:
        return np.full(len(nodes), self.left > 0)

    def fill(self, scores: Floats | Ints, nodes: Ints) -> Ints:
        """The columns bought by going down the scores."""
        return largest(scores, self.left)

    def fractional_choice(self, prices: Floats, nodes: Ints) -> FractionalChoice:
        columns = largest(prices, self.left)
        return FractionalChoice(columns, None, float(prices[columns].sum()), float(prices[columns[-1]]))

    def bounds(self, prices: Floats, nodes: Ints, least: float) -> tuple[float, Floats]:
        """The most that any purchase is worth, and any that holds each node."""
        fractional_choice = self.fractional_choice(prices, nodes)
        return fractional_choice.worth, fractional_choice.worth - np.maximum(
            fractional_choice.rate - prices, 0
        )


@dataclass(frozen=True)
class SeedMoney:
    """`costs` holds every node's. Those asked about must be above 0."""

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
        merits = prices / costs
        order = largest(merits, int(min(len(costs), self.left / costs.min() + 2)))
        spent = costs[order].cumsum()
        whole = int(np.searchsorted(spent, self.left, "right"))
        if whole == len(order):
            return FractionalChoice(order, None, float(prices[order].sum()), 0.0)
        columns, shares = order[: whole + 1], np.ones(whole + 1)
        shares[-1] = (self.left - (spent[whole - 1] if whole else 0)) / costs[columns[-1]]
        return FractionalChoice(
            columns, shares, float((prices[columns] * shares).sum()), float(merits[columns[-1]])
        )

    def bounds(self, prices: Floats, nodes: Ints, least: float) -> tuple[float, Floats]:
        """The most that any purchase is worth, and any that holds each node.

        Among the nodes that could be in a purchase worth `least`, the knapsack is solved in whole nodes.
        """
        fractional_choice, costs = self.fractional_choice(prices, nodes), self.costs[nodes]
        with_each = fractional_choice.worth - np.maximum(fractional_choice.rate * costs - prices, 0)
        hopeful = np.flatnonzero(with_each >= least)
        if fractional_choice.shares is not None and 0 < len(hopeful) <= _MOST_ITEMS:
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
    """List in rows 0 and 1 the cost and worth of each purchase that no cheaper one matches; 0 if too many."""
    spent, worth, next_spent, next_worth = states[0], states[1], states[2], states[3]
    size = 1
    for item in range(len(costs)):
        without = within = made = 0
        while without < size or (within < size and spent[within] + costs[item] <= budget):
            if without < size and spent[without] <= spent[within] + costs[item]:
                cost, value = spent[without], worth[without]
                without += 1
            else:
                cost, value = spent[within] + costs[item], worth[within] + prices[item]
                within += 1
            if made and value <= next_worth[made - 1]:
                continue
            # Costs that only rounding parts are one state.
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
