"""Interdiction: the leader blocks items, and loses whatever the follower gains from the rest.

The shape is found in the rows, so it does not matter whether the model was typed or came as shorthand.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from countermove.problems.bilevel.linear.numbers import Exact, ratio
from countermove.problems.bilevel.program import Program
from countermove.problems.bilevel.whole import whole_form


@dataclass(frozen=True)
class Item:
    """A variable of the follower. `take` and `block` are positions in a plan's `point`.

    `profit` is what a unit gains the follower. `cost` is the blocker's part in the budget and `weight` the
    item's in the capacity, where the model has such a row.
    """

    name: str
    take: int
    block: int | None
    profit: float
    cost: float | None
    weight: float | None


@dataclass(frozen=True)
class Interdiction:
    """`budget` is the leader's only row, and `capacity` the follower's only row besides those that block.

    `rows` are the positions of all such other rows. If `is_monotone`, a reply less some blocked items is
    still a reply. The leader loses `loss_per_gain` for each unit of `WholeForm.follower_gains`.
    """

    items: tuple[Item, ...]
    budget: float | None
    capacity: float | None
    rows: tuple[int, ...]
    is_monotone: bool
    loss_per_gain: Exact

    def blocked(self, point: Sequence[float]) -> list[Item]:
        return [item for item in self.items if item.block is not None and point[item.block] > 0.5]

    def taken(self, point: Sequence[float]) -> list[Item]:
        return [item for item in self.items if point[item.take]]


@lru_cache(maxsize=4)
def interdiction_of(program: Program) -> Interdiction | None:
    """None unless the leader's variables are binary, each blocks one item, and the aims are opposed."""
    split, leading, matrix = program.split, len(program.leader.rows), program.matrix
    if (
        not split
        or not all(each.is_binary for each in program.leader.variables)
        or matrix[:leading, split:].any()
    ):
        return None
    form = whole_form(program)
    coefficients = zip(form.gains[split:], form.follower_gains[split:], strict=True)
    losses = {
        ratio(-gain, follower_gains) if follower_gains else 0
        for gain, follower_gains in coefficients
        if gain or follower_gains
    }
    if len(losses) != 1 or (loss_per_gain := losses.pop()) <= 0:
        return None
    blocks, rows = {}, []
    for at in range(leading, len(program.rows)):
        if not matrix[at, :split].any():
            rows.append(at)
        elif (pair := _blocking(program, at)) and pair[1] not in blocks:
            blocks[pair[1]] = pair[0]
        else:
            return None
    if sorted(blocks.values()) != list(range(split)):
        return None
    costs, budget = _as_ceiling(program, list(range(leading)))
    weights, capacity = _as_ceiling(program, rows)
    items = tuple(
        Item(
            program.names[take],
            take,
            blocks.get(take),
            float(program.follower_gains[take]),
            costs[blocks[take]] if costs and take in blocks else None,
            weights[take] if weights else None,
        )
        for take in range(split, len(program.variables))
    )
    return Interdiction(
        items, budget, capacity, tuple(rows), not program.can_violate(rows, list(blocks), -1), loss_per_gain
    )


def _blocking(program: Program, at: int) -> tuple[int, int] | None:
    """The columns of x and y, if the row reads y <= u (1 - x) for a y that starts at 0."""
    row = program.rows[at]
    if len(row.terms) != 2 or row.relation == "=":
        return None
    (block, most), (take, rate), sign = *row.terms, 1 if row.relation == "<=" else -1
    fits = take >= program.split and most == row.rhs and sign * most > 0 and sign * rate > 0
    return (block, take) if fits and program.variables[take].lower == 0 else None


def _as_ceiling(program: Program, rows: list[int]) -> tuple[list[float], float | None]:
    """The coefficients and right side, if there is one row and it reads a·v <= b with a >= 0."""
    if len(rows) == 1 and (row := program.rows[rows[0]]).relation != "=":
        sign = 1 if row.relation == "<=" else -1
        amounts = sign * program.matrix[rows[0]] + 0.0
        if (amounts >= 0).all():
            return amounts.tolist(), sign * row.rhs + 0.0
    return [], None
