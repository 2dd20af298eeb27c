"""Random interdictions as plain arrays, their answers by listing every move, and the ways to write them."""

import itertools
from typing import NamedTuple

import numpy as np

from countermove.problems.bilevel.formats import parse

# How an item is blocked, and what else is declared, in terms of {x} and {y}. In the last two, x = 0 blocks.
FORMS = {
    "plain": "binary {x}, {y}; {y} <= 1 - {x}",
    "binary by the row": "binary {x}; integer {y}; {x} + {y} <= 1",
    "both binary by the row": "integer {x}, {y}; {x} + {y} <= 1",
    "big M": "binary {x}, {y}; {y} + 1000 {x} <= 1000",
    "whole by rounding": "binary {x}, {y}; 0.3 {x} + 0.2 {y} <= 0.45",
    "negated and repeated": "binary {x}, {y}; -2 {y} - 2 {x} >= -2; {y} <= 3 - 3 {x}",
    "bounds as rows": "integer {x}, {y}; {y} free; 1 {y} >= 0; 1 {y} <= 1; 1 {x} <= 1; {y} <= 4 - 4 {x}",
    "opening": "binary {x}, {y}; {y} <= {x}",
    "opening, big M": "binary {x}; integer {y}; 2 {y} <= 3; 9 {x} >= {y}",
}


class Game(NamedTuple):
    """`costs` and `weights` have a row for each budget and each capacity."""

    profits: np.ndarray
    costs: np.ndarray
    budgets: np.ndarray
    weights: np.ndarray
    capacities: np.ndarray

    def values(self):
        """Each set of items as a row of 0 and 1, and the follower's best if that set is blocked."""
        count = len(self.profits)
        sets = np.array(list(itertools.product((0, 1), repeat=count)))
        best = np.where((sets @ self.weights.T <= self.capacities).all(axis=1), sets @ self.profits, 0)
        best = best.reshape((2,) * count)
        for axis in range(count):
            best = np.maximum.accumulate(best, axis)
        return sets, best.ravel()[::-1]

    def optimum(self):
        sets, values = self.values()
        return values[(sets @ self.costs.T <= self.budgets).all(axis=1)].min()

    def text(self, form="plain", budget_under="leader"):
        items = range(len(self.profits))
        block = "(1 - x{})" if form.startswith("opening") else "x{}"

        def rows(matrix, limits, term):
            return [f"{total(row, term)} <= {limit}" for row, limit in zip(matrix, limits, strict=True)]

        def total(values, term):
            return " + ".join(f"{value} {term.format(item)}" for item, value in enumerate(values))

        parts = {"leader": [f"min {total(self.profits, 'y{}')}"]}
        parts["follower"] = [f"max {total(self.profits, 'y{}')}", *rows(self.weights, self.capacities, "y{}")]
        parts["follower"] += [FORMS[form].format(x=f"x{item}", y=f"y{item}") for item in items]
        parts[budget_under] += rows(self.costs, self.budgets, block)
        names = {
            player: ", ".join(f"{letter}{item}" for item in items) for player, letter in _LETTERS.items()
        }
        return "\n".join(line for player in parts for line in (f"{player} {names[player]}", *parts[player]))

    def program(self, form="plain", budget_under="leader"):
        return parse(self.text(form, budget_under))


_LETTERS = {"leader": "x", "follower": "y"}


def random_game(seed, items=8, budgets=1, knapsacks=1, least=0, share=(0.1, 0.7)):
    """In turn: unrelated profits, profits a little above the weights, and equal to them. Some are huge."""
    random = np.random.default_rng(seed)
    top = (3, 9, 40, 10**7)[seed % 4]
    costs, weights = (random.integers(least, top + 1, (rows, items)) for rows in (budgets, knapsacks))
    profits = (random.integers(least, top + 1, items), weights[0] + 2, weights[0])[seed % 3].copy()
    profits[0] = max(1, profits[0])
    limits = [(each.sum(axis=1) * random.uniform(*share, len(each))).astype(int) for each in (costs, weights)]
    return Game(profits, costs, limits[0], weights, limits[1])
