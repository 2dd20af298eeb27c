"""The easier game in which leader and follower take turns, item by item (N. Weninger and R. Fukasawa, 2023).

The leader blocks an item or not, then the follower takes it or not. The follower moves without knowing the
later blocks, so it gets no more than in the real game, and a table over budget and capacity solves it.
"""

import math
from bisect import bisect_right
from collections.abc import Callable
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from countermove.arrays import Ints


class Knapsack(NamedTuple):
    """Items in whole numbers, by falling profit per weight. A cost above the budget cannot be paid."""

    costs: list[int]
    weights: list[int]
    profits: list[int]
    budget: int
    capacity: int


class Node(NamedTuple):
    """The first items are `decided`. Each way to pack the unblocked ones has its room left and profit.

    Taking them all would leave the room `greedy_room`, which may be negative, and gain `greedy_profit`.
    """

    decided: int
    blocked: tuple[int, ...]
    budget: int
    rooms: Ints
    profits: Ints
    greedy_room: int
    greedy_profit: int


def value_type(knapsack: Knapsack, first: int) -> np.dtype[np.integer]:
    """The smallest that holds any packing of the items from `first` on: none beats overfilling greedily."""
    count = bisect_right(list(accumulate(knapsack.weights[first:])), knapsack.capacity) + 1
    return np.min_scalar_type(max([sum(knapsack.profits[first : first + count]), *knapsack.profits[first:]]))


class Table:
    """What the follower gets from the items from i on, by budget and capacity left, for each i from `first`.

    To fit in `cells`, costs are rounded down and weights up, which only helps the leader.
    """

    def __init__(self, knapsack: Knapsack, cells: int, check: Callable[[], None], first: int = 0) -> None:
        items = list(zip(knapsack.costs, knapsack.weights, knapsack.profits, strict=True))[first:]
        layer, self._first = max(4, cells // (len(items) + 1)), first
        self.budget_unit = knapsack.budget // max(math.isqrt(layer), layer // (knapsack.capacity + 1)) + 1
        budget_levels = knapsack.budget // self.budget_unit + 1
        self._capacity_unit = knapsack.capacity // (layer // budget_levels) + 1
        self.is_exact = self.budget_unit == self._capacity_unit == 1
        shape = (budget_levels, knapsack.capacity // self._capacity_unit + 1)
        self._layers = [np.zeros(shape, value_type(knapsack, first))]
        for cost, weight, profit in reversed(items):
            check()
            later, now = self._layers[-1], self._layers[-1].copy()
            if (span := shape[1] + weight // -self._capacity_unit) > 0:
                np.maximum(later[:, -span:], later[:, :span] + profit, out=now[:, -span:])
            if cost <= knapsack.budget:
                span = shape[0] - cost // self.budget_unit
                np.minimum(now[-span:], later[:span], out=now[-span:])
            self._layers.append(now)
        self._layers.reverse()

    def least(self, node: Node) -> int:
        """What the follower can be sure of below this node."""
        rest = self._layers[node.decided - self._first][node.budget // self.budget_unit]
        return int((node.profits + rest[node.rooms // self._capacity_unit].astype(np.int64)).max())

    def by_budget(self, item: int, rooms: Ints) -> Ints:
        """The values from this item on: a row for each of these rooms, a column for each `budget_unit`."""
        return self._layers[item - self._first].T[rooms // self._capacity_unit]
