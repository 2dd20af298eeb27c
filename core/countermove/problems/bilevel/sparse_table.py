"""The game of turns for a long knapsack, keeping only the states through which a good move can pass.

The follower is made to take every unblocked item until its room is down to a *window* of a few items'
weight, which only helps the leader. Within the window a `Table` plays the game out. Before it, the leader
alone has choices, so each item has a list of states: a room, the budget needed, and what the follower then
gets. A state is dropped if a Lagrangian bound on the earlier items shows that any move through it leaves the
follower at least a `threshold`. The argument is in docs/models/bilevel.md, under "Interdiction".
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.problems.bilevel.turns import Knapsack, Node, Table, value_type

# Prices of a unit of budget, as multiples of the likeliest: 0, then ever closer together around 1.
_PRICES = np.append(0, 2 ** (np.sinh(np.linspace(-3.6, 4, 22)) / 4))
_MOST_BYTES_FOR_PREFIXES = 200e6
# The window has a fine table for small budgets, and a coarse one for all. The first takes this much memory.
_BYTES_FOR_FINE_TABLE = 2**27
# The fine table's budget, in costs of the dearest item: at least the first, and up to the second if exact.
_LEAST_FINE, _MOST_FINE = 2, 5


class _States(NamedTuple):
    rooms: Ints
    needs: Ints
    values: Ints

    def at(self, places: np.ndarray) -> "_States":
        return _States(*(each[places] for each in self))


def suits(knapsack: Knapsack, window: int) -> bool:
    """Whether the knapsack is longer than the window, and the work fits in memory and in 64 bits."""
    layers = 2 * math.isqrt(len(knapsack.costs)) + 3
    return (
        max(knapsack.weights, default=math.inf) <= window < knapsack.capacity
        and 4 * layers * len(_PRICES) * knapsack.capacity <= _MOST_BYTES_FOR_PREFIXES
        and max(knapsack.budget + 2, sum(knapsack.profits) + 1) * knapsack.capacity < 2**51
    )


class SparseTable:
    """No bound is above `threshold`, which falls as far as is needed to keep `most_states` an item.

    `price` is a guess at what a unit of budget takes from the follower. It affects only the speed.
    """

    def __init__(
        self,
        knapsack: Knapsack,
        window: int,
        most_states: int,
        threshold: int,
        price: float,
        check: Callable[[], None],
    ) -> None:
        self._knapsack, self._window, self.threshold = knapsack, window, threshold
        self._prices = (price * _PRICES).astype(np.float32)
        # No node is in the window before this many items are decided.
        self._first = int(np.searchsorted(np.cumsum(knapsack.weights), knapsack.capacity - window))
        ending = knapsack._replace(capacity=window)
        cells = _BYTES_FOR_FINE_TABLE // max(2, value_type(ending, self._first).itemsize)
        dearest = max((cost for cost in knapsack.costs if cost <= knapsack.budget), default=0)
        exact_up_to = cells // ((len(knapsack.costs) - self._first + 1) * (window + 1)) - 1
        self._fine_budget = min(
            knapsack.budget, max(_LEAST_FINE * dearest, min(exact_up_to, _MOST_FINE * dearest))
        )
        self._fine = Table(ending._replace(budget=self._fine_budget), cells, check, self._first)
        self._coarse = Table(ending, cells // 2, check, self._first)
        rooms = np.arange(window + 1, knapsack.capacity + 1)
        states = _States(rooms, 0 * rooms, 0 * rooms)
        # For each item, its states' keys in order, and their values.
        self._layers: dict[int, tuple[Ints, Ints]] = {}
        for item, prefixes in self._prefixes_backwards(check):
            if item < len(knapsack.costs):
                states = self._undominated(self._before(item, states))
            bounds = self._bounds(states, prefixes)
            if np.count_nonzero(bounds < self.threshold) > most_states:
                self.threshold = int(np.partition(bounds, most_states)[most_states])
            states = states.at(bounds < self.threshold)
            self._layers[item] = self._key(states.rooms, states.needs), states.values

    def least(self, node: Node) -> int:
        """What the follower can be sure of below this node."""
        if node.greedy_room <= self._window:
            table = self._fine if node.budget <= self._fine_budget else self._coarse
            return table.least(node._replace(rooms=np.minimum(node.rooms, self._window)))
        keys, values = self._layers[node.decided]
        place = keys.searchsorted(self._key(node.greedy_room, node.budget), "right") - 1
        if place < 0 or keys[place] < self._key(node.greedy_room, 0):
            return self.threshold
        return min(self.threshold, node.greedy_profit + int(values[place]))

    def _key(self, rooms: Ints | int, needs: Ints | int) -> Ints:
        return np.asarray(rooms * (self._knapsack.budget + 1) + needs)

    def _before(self, item: int, later: _States) -> _States:
        """The states from which blocking or taking the item leads to a later one, or into the window."""
        knapsack = self._knapsack
        cost, weight, profit = knapsack.costs[item], knapsack.weights[item], knapsack.profits[item]
        parts = [later._replace(needs=later.needs + min(cost, knapsack.budget + 1))]
        for after in (later, *self._entering_window(item)):
            parts.append(_States(after.rooms + weight, after.needs, after.values + profit))
        states = _States(*map(np.concatenate, zip(*parts, strict=True)))
        return states.at((states.rooms <= knapsack.capacity) & (states.needs <= knapsack.budget))

    def _entering_window(self, item: int) -> Iterator[_States]:
        """The states just after taking the item has brought the room into the window."""
        if item < self._first:
            return
        rooms = np.arange(self._window - self._knapsack.weights[item], self._window) + 1
        for table, least_need in ((self._fine, 0), (self._coarse, self._fine_budget + 1)):
            skipped = least_need // table.budget_unit
            values = table.by_budget(item + 1, rooms)[:, skipped:].astype(np.int64)
            falls = np.ones(values.shape, bool)
            falls[:, 1:] = values[:, 1:] < values[:, :-1]
            places, levels = np.nonzero(falls)
            needs = np.maximum(least_need, (skipped + levels) * table.budget_unit)
            yield _States(rooms[places], needs, values[falls])

    def _undominated(self, states: _States) -> _States:
        """In order of room, then need. Within a room, each gives the follower less than those before it."""
        states = states.at(np.argsort(self._key(states.rooms, states.needs), kind="stable"))
        # Each room's values lie below all of the last room's, so one running minimum serves them all.
        shifted = states.values - states.rooms * (sum(self._knapsack.profits) + 1)
        falls = np.ones(len(shifted), bool)
        falls[1:] = shifted[1:] < np.minimum.accumulate(shifted)[:-1]
        return states.at(falls)

    def _bounds(self, states: _States, prefixes: Floats) -> Floats:
        """For each state, the least that the follower gets from a move through it."""
        # Each of a prefix's sums, and its terms, may have been rounded up by one part in 2**24.
        shrink = np.float64(1 - (len(self._knapsack.costs) + 4) * 2.0**-23)
        spare, earlier = (self._knapsack.budget - states.needs).astype(float), np.zeros(len(states.rooms))
        for price, least in zip(self._prices.tolist(), prefixes, strict=True):
            np.maximum(earlier, least[states.rooms].astype(float) * shrink - price * spare, out=earlier)
        return np.ceil(earlier) + states.values

    def _prefixes_backwards(self, check: Callable[[], None]) -> Iterator[tuple[int, Floats]]:
        """For falling i: by price and room, the least profit plus priced cost of the first i items.

        They are worked out forwards, so one in every `stride` is kept and the others are worked out again.
        """
        count = len(self._knapsack.costs)
        stride = math.isqrt(count) + 1
        start = np.full((len(self._prices), self._knapsack.capacity + 1), np.inf, np.float32)
        start[:, -1] = 0

        def run(item: int, layer: Floats, steps: int) -> list[Floats]:
            layers = [layer]
            for each in range(item, min(item + steps, count)):
                check()
                layers.append(self._with_item(each, layers[-1]))
            return layers

        kept: list[Floats] = [start]
        for item in range(0, count + 1 - stride, stride):
            kept.append(run(item, kept[-1], stride)[-1])
        while kept:
            item = (len(kept) - 1) * stride
            layers = run(item, kept.pop(), stride - 1)
            while layers:
                check()
                yield item + len(layers) - 1, layers.pop()

    def _with_item(self, item: int, prefixes: Floats) -> Floats:
        knapsack, low = self._knapsack, self._window + 1
        cost, weight = knapsack.costs[item], knapsack.weights[item]
        charges = self._prices * np.float32(cost) if cost <= knapsack.budget else self._prices + np.inf
        after = prefixes + charges[:, None]
        taken = prefixes[:, low + weight :] + np.float32(knapsack.profits[item])
        reached = after[:, low : low + taken.shape[1]]
        np.minimum(reached, taken, out=reached)
        return after
