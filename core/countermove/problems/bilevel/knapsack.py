"""Knapsack interdiction, by the method of N. Weninger and R. Fukasawa (2023).

Let the two take turns, item by item: the leader blocks it or not, then the follower takes it or not. That
game is easier for the leader, and a table over budget and capacity solves it. The search decides the items
in the same order; at a node the follower packs those decided as well as it can, and plays on by the table.
"""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from countermove.arrays import Ints
from countermove.problems.bilevel.interdiction import Interdiction
from countermove.problems.bilevel.linear.milp import Found
from countermove.problems.bilevel.linear.numbers import Exact
from countermove.problems.bilevel.moves import Moves
from countermove.problems.bilevel.steps import step_of
from countermove.solving import Status, Step

# The table gets _FINER times the cells once the search has taken as long as building that table would.
# Visiting a node takes as long as filling _CELLS_A_NODE cells.
_FIRST_CELLS, _MOST_CELLS, _FINER, _CELLS_A_NODE = 2**18, 2**26, 6, 8000
# A node keeps at most so many ways to pack. Leaving some out only weakens its bound.
_MOST_PACKINGS = 20_000
_LARGEST = 2**62


class Knapsack(NamedTuple):
    """Items in whole numbers, by falling profit per weight. Those of no profit are left out."""

    blocks: list[int | None]
    costs: list[int]
    weights: list[int]
    profits: list[int]
    budget: int
    capacity: int


def knapsack_of(moves: Moves, game: Interdiction) -> Knapsack | None:
    program, form = moves.program, moves.form
    if game.budget is None or game.capacity is None or program.gains[: program.split].any():
        return None
    if not all(each.is_binary for each in program.follower.variables):
        return None
    (costs, budget), (weights, capacity) = (
        (np.abs(form.matrix[at]), min(abs(form.lower[at]), abs(form.upper[at]))) for at in (0, *game.rows)
    )
    most_taken = {item.take: moves.upper[len(program.rows) + item.take] for item in game.items}
    items = [item for item in game.items if item.profit > 0 and most_taken[item.take] > 0]
    items.sort(key=lambda item: (weights[item.take] / form.follower_gains[item.take], -item.profit))
    knapsack = Knapsack(
        [item.block for item in items],
        [budget + 1 if item.block is None else costs[item.block] for item in items],
        [weights[item.take] for item in items],
        [form.follower_gains[item.take] for item in items],
        budget,
        capacity,
    )
    return knapsack if max(sum(knapsack.profits), sum(knapsack.weights), capacity) < _LARGEST else None


class Table:
    """What the follower gets from the items from i on, by budget and capacity left.

    To fit in `cells`, costs are rounded down and weights up, which only helps the leader.
    """

    def __init__(self, knapsack: Knapsack, cells: int, moves: Moves) -> None:
        layer = max(4, cells // (len(knapsack.costs) + 1))
        self._budget_unit = knapsack.budget // max(math.isqrt(layer), layer // (knapsack.capacity + 1)) + 1
        budget_levels = knapsack.budget // self._budget_unit + 1
        self._capacity_unit = knapsack.capacity // (layer // budget_levels) + 1
        self.is_exact = self._budget_unit == self._capacity_unit == 1
        shape = (budget_levels, knapsack.capacity // self._capacity_unit + 1)
        self._layers = [np.zeros(shape, np.min_scalar_type(sum(knapsack.profits)))]
        for cost, weight, profit in reversed(
            list(zip(knapsack.costs, knapsack.weights, knapsack.profits, strict=True))
        ):
            moves.monitor.check()
            later, now = self._layers[-1], self._layers[-1].copy()
            if (span := shape[1] + weight // -self._capacity_unit) > 0:
                np.maximum(later[:, -span:], later[:, :span] + profit, out=now[:, -span:])
            if cost <= knapsack.budget:
                span = shape[0] - cost // self._budget_unit
                np.minimum(now[-span:], later[:span], out=now[-span:])
            self._layers.append(now)
        self._layers.reverse()

    def least(self, node: "_Node") -> int:
        """What the follower can be sure of below this node."""
        rest = self._layers[node.decided][node.budget // self._budget_unit]
        return int((node.profits + rest[node.rooms // self._capacity_unit].astype(np.int64)).max())


class _Node(NamedTuple):
    """The first items are `decided`. Each way to pack the unblocked ones has its room left and profit."""

    decided: int
    blocked: tuple[int, ...]
    budget: int
    rooms: Ints
    profits: Ints


def _children(knapsack: Knapsack, node: _Node) -> list[_Node]:
    item = node.decided
    fits = np.count_nonzero(node.rooms >= knapsack.weights[item])
    rooms = np.concatenate([node.rooms, node.rooms[:fits] - knapsack.weights[item]])
    profits = np.concatenate([node.profits, node.profits[:fits] + knapsack.profits[item]])
    order = np.argsort(-rooms, kind="stable")
    best = np.maximum.accumulate(profits[order])
    useful = order[np.append(True, best[1:] > best[:-1])]
    useful = useful[:: len(useful) // _MOST_PACKINGS + 1]
    children = [node._replace(decided=item + 1, rooms=rooms[useful], profits=profits[useful])]
    if (budget := node.budget - knapsack.costs[item]) >= 0:
        children.append(node._replace(decided=item + 1, blocked=(*node.blocked, item), budget=budget))
    return children


def solve_knapsack(moves: Moves, knapsack: Knapsack, loss_per_gain: Exact) -> Status:
    root = _Node(0, (), knapsack.budget, np.array([knapsack.capacity]), np.array([0]))
    cells, visited = _FIRST_CELLS, 0
    table = Table(knapsack, cells, moves)
    stack = [(-loss_per_gain * table.least(root), root)]
    while stack:
        moves.monitor.check()
        visited += 1
        if visited * _CELLS_A_NODE > cells * _FINER and cells * _FINER <= _MOST_CELLS and not table.is_exact:
            cells *= _FINER
            table = Table(knapsack, cells, moves)
            stack = [(min(bound, -loss_per_gain * table.least(node)), node) for bound, node in stack]
        bound, node = stack.pop()
        if bound <= moves.best_gain:
            continue
        describe = partial(_step, moves, knapsack, node, bound)
        if node.decided == len(knapsack.costs):
            blocked = {knapsack.blocks[item] for item in node.blocked}
            x = [int(column in blocked) for column in range(moves.program.split)]
            describe = partial(describe, x, moves.play(x))
        else:
            children = [(-loss_per_gain * table.least(child), child) for child in _children(knapsack, node)]
            stack += sorted(children, key=lambda each: each[0])
        moves.record(max((bound for bound, _ in stack), default=-math.inf), describe)
    return moves.finish()


def _step(
    moves: Moves,
    knapsack: Knapsack,
    node: _Node,
    bound: Exact,
    x: Sequence[int] = (),
    reply: Found | None = None,
) -> Step:
    limits = [
        (len(moves.program.rows) + column, item in node.blocked, item in node.blocked)
        for item, column in enumerate(knapsack.blocks[: node.decided])
        if column is not None
    ]
    if reply is None:
        return step_of("item", limits=limits, bound=[moves.value_of(bound)])
    return moves.step("item", [*x, *reply.point], reply, bound, limits=limits)
