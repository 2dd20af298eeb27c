"""Knapsack interdiction, by the method of N. Weninger and R. Fukasawa (2023).

The search decides the items in order. At a node the follower packs those decided as well as it can, and
plays on by a table of the game of `turns`. Tables get finer as the search grows.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial

import numpy as np

from countermove.problems.bilevel.interdiction import Interdiction, Item
from countermove.problems.bilevel.linear.milp import Found
from countermove.problems.bilevel.linear.numbers import Exact, Number
from countermove.problems.bilevel.moves import Moves
from countermove.problems.bilevel.packing import undominated
from countermove.problems.bilevel.sparse_table import SparseTable, suits
from countermove.problems.bilevel.steps import step_of
from countermove.problems.bilevel.turns import Knapsack, Node, Table
from countermove.solving import Status, Step

# The next table is built once the search has taken as long as building it would.
# Visiting a node takes as long as filling _CELLS_A_NODE cells.
_FIRST_CELLS, _MOST_CELLS, _FINER, _CELLS_A_NODE = 2**18, 2**26, 6, 8000
# For each sparse table: its window, in weights of the heaviest item, and the most states over all items.
_SPARSE_TABLES = ((4, 4 * 10**6), (6, 8 * 10**6), (12, 8 * 10**6))
# A node keeps at most so many ways to pack. Leaving some out only weakens its bound.
_MOST_PACKINGS = 20_000
_DIVES_BETWEEN_SORTS, _MOST_BYTES = 2, 30e6
# A search that has not ended by then is given a good move to beat.
_NODES_BEFORE_GREEDY = 40
_LARGEST = 2**62

_Builder = Callable[[], Table | SparseTable]


def knapsack_of(moves: Moves, game: Interdiction) -> tuple[Knapsack, list[Item]] | None:
    """With the items that it stands for. Those that gain the follower nothing, or never fit, are left out."""
    program, form = moves.program, moves.form
    if game.budget is None or game.capacity is None or program.gains[: program.split].any():
        return None
    nothing, (budget_row,), (capacity_row,) = game.move(()), game.budget_rows, game.rows
    if not (program.whole.all() and moves.allows(nothing)) or any(item.least for item in game.items):
        return None
    costs, weights = np.abs(form.matrix[budget_row]), np.abs(form.matrix[capacity_row])
    spent = form.matrix[budget_row, : program.split] @ np.array(nothing, object)
    budget = min(form.upper[budget_row] - spent, spent - form.lower[budget_row])
    capacity = min(form.upper[capacity_row], -form.lower[capacity_row])
    items = [item for item in game.items if item.profit > 0 and item.most and weights[item.take] <= capacity]
    if any(item.most > 1 and 2 * weights[item.take] <= capacity for item in items):
        return None
    items.sort(key=lambda item: (weights[item.take] / form.follower_gains[item.take], -item.profit))

    def cost(item: Item) -> int:
        if item.block is None:
            return budget + 1
        place = len(program.rows) + item.block
        return costs[item.block] if form.lower[place] <= item.blocked_at <= form.upper[place] else budget + 1

    knapsack = Knapsack(
        [min(cost(item), budget + 1) for item in items],
        [weights[item.take] for item in items],
        [form.follower_gains[item.take] for item in items],
        budget,
        capacity,
    )
    is_small = max(sum(knapsack.profits), sum(knapsack.weights), capacity) < _LARGEST
    return (knapsack, items) if is_small else None


class KnapsackSearch:
    def __init__(self, moves: Moves, game: Interdiction, knapsack: Knapsack, items: list[Item]) -> None:
        self._moves, self._game, self._knapsack, self._items = moves, game, knapsack, items
        rooms, profits = np.array([knapsack.capacity]), np.array([0])
        self._root = Node(0, (), knapsack.budget, rooms, profits, knapsack.capacity, 0)
        first = Table(knapsack, _FIRST_CELLS, moves.monitor.check)
        self._tables: dict[type, Table | SparseTable] = {Table: first}
        self._price = 0.0

    def solve(self) -> Status:
        moves, visited = self._moves, 0
        stack = [(self._bound(self._root), self._root)]
        finer = self._finer_tables()
        while stack:
            moves.monitor.check()
            if finer and visited * _CELLS_A_NODE > finer[0][0]:
                _, kind, build = finer.pop(0)
                # The old one goes first, to make room.
                self._tables.pop(kind, None)
                self._tables[kind] = build()
                stack = [(min(bound, self._bound(node)), node) for bound, node in stack]
                _best_on_top(stack)
                ceiling = max(moves.best_gain, *(bound for bound, _ in stack))
                moves.record(ceiling, partial(self._step, self._root, ceiling))
            bound, node = stack.pop()
            if bound <= moves.best_gain:
                continue
            visited, describe = visited + 1, partial(self._step, node, bound)
            if node.decided == len(self._items):
                describe = partial(describe, *self._play(node.blocked))
            else:
                children = [(self._bound(child), child) for child in _children(self._knapsack, node)]
                stack += [
                    (min(bound, own), child) for own, child in sorted(children, key=lambda each: each[0])
                ]
            if visited == _NODES_BEFORE_GREEDY:
                blocked, self._price = _greedy_blocks(self._knapsack)
                describe = partial(self._step, self._root, moves.ceiling, *self._play(blocked))
            if not visited % (_DIVES_BETWEEN_SORTS * (len(self._items) + 1)):
                _best_on_top(stack)
            moves.record(max((bound for bound, _ in stack), default=-math.inf), describe)
        return moves.finish()

    def _bound(self, node: Node) -> Exact:
        return -self._game.loss_per_gain * max(table.least(node) for table in self._tables.values())

    def _finer_tables(self) -> list[tuple[int, type, _Builder]]:
        """Each with the work of building it, in cells, from the least on."""
        knapsack, check = self._knapsack, self._moves.monitor.check
        due: list[tuple[int, type, _Builder]] = []
        cells = _FIRST_CELLS
        exact_cells = (len(self._items) + 1) * (knapsack.budget + 1) * (knapsack.capacity + 1)
        while cells < exact_cells and cells * _FINER <= _MOST_CELLS:
            cells *= _FINER
            due.append((cells, Table, partial(Table, knapsack, cells, check)))
        for stage, (items, states) in enumerate(_SPARSE_TABLES):
            window = items * max(knapsack.weights, default=0)
            if suits(knapsack, window):
                # It pays the sooner, the less of the knapsack its window covers.
                work = _FINER**stage * _MOST_CELLS * window // knapsack.capacity
                due.append((work, SparseTable, partial(self._sparse_table, window, states)))
        return sorted(due, key=lambda each: each[0])

    def _sparse_table(self, window: int, states: int) -> SparseTable:
        moves, each = self._moves, states // (len(self._items) + 1)
        to_beat = int(-moves.best_gain // self._game.loss_per_gain)
        return SparseTable(self._knapsack, window, each, to_beat, self._price, moves.monitor.check)

    def _play(self, blocked: Iterable[int]) -> tuple[list[int], Found]:
        x = self._game.move(self._items[item] for item in blocked)
        return x, self._moves.play(x)

    def _step(self, node: Node, bound: Number, x: Sequence[int] = (), reply: Found | None = None) -> Step:
        moves, decided = self._moves, self._items[: node.decided]
        move = self._game.move(decided[item] for item in node.blocked)
        limits = [
            (len(moves.program.rows) + item.block, move[item.block], move[item.block])
            for item in decided
            if item.block is not None
        ]
        if reply is None:
            return step_of("item", limits=limits, bound=[moves.value_of(bound)])
        return moves.step("item", [*x, *reply.point], reply, bound, limits=limits)


def _best_on_top(stack: list[tuple[Exact, Node]]) -> None:
    """Go on from the best bound, unless the stack is too large to grow by another dive."""
    if sum(500 + 2 * node.rooms.nbytes for _, node in stack) < _MOST_BYTES:
        stack.sort(key=lambda each: each[0])


def _greedy_blocks(knapsack: Knapsack) -> tuple[list[int], float]:
    """A good move, and what its last unit of budget took from the follower.

    If a unit of room is worth r to the follower, blocking an item takes its profit less r times its weight.
    So the leader has a knapsack of its own for each r, and fills the most promising one greedily.
    """
    costs, weights, profits = (np.array(each, float) for each in knapsack[:3])
    rates = np.unique(np.append(0, profits[weights > 0] / weights[weights > 0]))[:, None]
    surplus = np.maximum(0, profits - rates * weights)
    per_cost = np.where(costs > knapsack.budget, -1, surplus / np.maximum(costs, 0.5))
    orders = np.argsort(-per_cost, axis=1, kind="stable")
    unpaid = np.cumsum(costs[orders], axis=1) > knapsack.budget
    left = (np.take_along_axis(surplus, orders, axis=1) * unpaid).sum(axis=1)
    best = int((rates[:, 0] * knapsack.capacity + left).argmin())
    blocked, budget = [], knapsack.budget
    for item in orders[best].tolist():
        if knapsack.costs[item] <= budget:
            blocked.append(item)
            budget -= knapsack.costs[item]
    price = per_cost[best, orders[best][unpaid[best]]].max(initial=0)
    return blocked, price or profits.sum() / (100 * costs.sum() + 1)


def _children(knapsack: Knapsack, node: Node) -> list[Node]:
    item = node.decided
    weight, profit = knapsack.weights[item], knapsack.profits[item]
    fits = np.count_nonzero(node.rooms >= weight)
    rooms = np.concatenate([node.rooms, node.rooms[:fits] - weight])
    profits = np.concatenate([node.profits, node.profits[:fits] + profit])
    useful = undominated(rooms, profits)
    useful = useful[:: len(useful) // _MOST_PACKINGS + 1]
    greedy = node.greedy_room - weight, node.greedy_profit + profit
    children = [Node(item + 1, node.blocked, node.budget, rooms[useful], profits[useful], *greedy)]
    if (budget := node.budget - knapsack.costs[item]) >= 0:
        children.append(node._replace(decided=item + 1, blocked=(*node.blocked, item), budget=budget))
    return children
