"""Interdiction: the leader blocks items, and loses whatever the follower gains from the rest.

The shape is found from what the rows allow, so it does not matter how they are written.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from countermove.arrays import Floats
from countermove.problems.bilevel.linear.numbers import Exact, Number, exact, ratio
from countermove.problems.bilevel.program import Program
from countermove.problems.bilevel.whole import implied_bounds, interval, whole_form

_Range = tuple[Number, Number]


@dataclass(frozen=True)
class Item:
    """A variable of the follower. `take` and `block` are positions in a plan's `point`.

    `profit` is what a unit gains the follower. `cost` is the blocker's part in the budget and `weight` the
    item's in the capacity, where the model has such a row. The blocker blocks at the value `blocked_at`,
    which is 1 or 0. Otherwise the item may go from `least` to `most`.
    """

    name: str
    take: int
    block: int | None
    profit: float
    cost: float | None
    weight: float | None
    blocked_at: int
    least: Number
    most: Number


@dataclass(frozen=True)
class Interdiction:
    """`budget_rows` are the positions of the rows on x alone, and `rows` of those on y alone, bar bounds.

    `budget` and `capacity` are their limits, where there is just one such row and it is a ceiling.
    If `is_monotone`, a reply less some blocked items is still a reply. The leader loses `loss_per_gain` for
    each unit of `WholeForm.follower_gains`.
    """

    items: tuple[Item, ...]
    budget: float | None
    capacity: float | None
    budget_rows: tuple[int, ...]
    rows: tuple[int, ...]
    is_monotone: bool
    loss_per_gain: Exact

    @cached_property
    def blockable(self) -> list[Item]:
        """In the order of the leader's variables."""
        return sorted(
            (item for item in self.items if item.block is not None), key=lambda item: item.block or 0
        )

    def move(self, blocked: Iterable[Item]) -> list[int]:
        """The x that blocks these items and no others."""
        takes = {item.take for item in blocked}
        return [item.blocked_at if item.take in takes else 1 - item.blocked_at for item in self.blockable]

    def blocked(self, point: Sequence[float]) -> list[Item]:
        return [
            item
            for item in self.items
            if item.block is not None and (point[item.block] > 0.5) == item.blocked_at
        ]

    def taken(self, point: Sequence[float]) -> list[Item]:
        return [item for item in self.items if point[item.take]]


@lru_cache(maxsize=4)
def interdiction_of(program: Program) -> Interdiction | None:
    """None unless the leader's variables are 0 or 1, each blocks one item, and the aims are opposed."""
    split, leading = program.split, len(program.leader.rows)
    if not split or not program.whole[:split].all() or program.matrix[:leading, split:].any():
        return None
    loss_per_gain = _loss_per_gain(program)
    found = _ranges(program) if loss_per_gain else None
    if found is None or not _is_binary(program):
        return None
    blocks, ranges = found
    # An item is blocked by the value of x that leaves it only 0.
    blocked_at = {take: int(ranges[take][1] == (0, 0)) for take in blocks}
    free = {take: both[1 - blocked_at.get(take, 1)] for take, both in ranges.items()}
    if any(
        ranges[take][at] != (0, 0) or not free[take][0] <= 0 <= free[take][1]
        for take, at in blocked_at.items()
    ):
        return None
    budget_rows, rows = _budget_rows(program), _capacity_rows(program)
    nothing = np.zeros(len(program.variables))
    nothing[list(blocks.values())] = [1 - at for at in blocked_at.values()]
    costs, budget = _as_ceiling(program, budget_rows, nothing)
    weights, capacity = _as_ceiling(program, rows, nothing)
    items = tuple(
        Item(
            program.names[take],
            take,
            blocks.get(take),
            float(program.follower_gains[take]),
            costs[blocks[take]] if costs and take in blocks else None,
            weights[take] if weights else None,
            blocked_at.get(take, 1),
            *free[take],
        )
        for take in ranges
    )
    falling, rising = [take for take in blocks if free[take][1]], [take for take in blocks if free[take][0]]
    is_monotone = not (program.can_violate(rows, falling, -1) or program.can_violate(rows, rising, 1))
    return Interdiction(items, budget, capacity, tuple(budget_rows), tuple(rows), is_monotone, loss_per_gain)


def _loss_per_gain(program: Program) -> Exact:
    """0 unless the leader loses in proportion to what the follower gains."""
    form, split = whole_form(program), program.split
    coefficients = zip(form.gains[split:], form.follower_gains[split:], strict=True)
    losses = {
        ratio(-gain, follower_gains) if follower_gains else 0
        for gain, follower_gains in coefficients
        if gain or follower_gains
    }
    return max(0, losses.pop()) if len(losses) == 1 else 0


def _is_binary(program: Program) -> bool:
    """Whether the leader's variables stay from 0 to 1, by their bounds or else by the rows."""

    def stays(lower: Floats, upper: Floats) -> bool:
        return bool((lower[: program.split] >= 0).all() and (upper[: program.split] <= 1).all())

    own = (each[len(program.rows) :] for each in program.limits)
    return stays(*own) or stays(*implied_bounds(program.matrix, *program.limits, program.whole))


def _ranges(program: Program) -> tuple[dict[int, int], dict[int, list[_Range]]] | None:
    """The x that shares rows with each y, and each y's range when that x is 0 and when it is 1.

    None unless each x shares rows with just one y, and those rows hold nothing else.
    """
    form, split, height = whole_form(program), program.split, len(program.rows)
    blocks: dict[int, int] = {}
    ranges = {
        take: [(exact(form.lower[height + take]), exact(form.upper[height + take]))] * 2
        for take in range(split, len(program.variables))
    }
    for at, row in enumerate(program.rows):
        xs, ys = ([column for column, _ in row.terms if (column < split) == own] for own in (True, False))
        if not ys or (len(ys) > 1 and not xs):
            continue
        take = ys[0]
        if len(ys) > 1 or len(xs) > 1 or (xs and blocks.setdefault(take, xs[0]) != xs[0]):
            return None
        for x, (least, most) in enumerate(ranges[take]):
            used = x * form.matrix[at, xs[0]] if xs else 0
            low, high = interval(
                form.matrix[at, take], form.lower[at] - used, form.upper[at] - used, bool(program.whole[take])
            )
            ranges[take][x] = max(least, low), min(most, high)
    return (blocks, ranges) if sorted(blocks.values()) == list(range(split)) else None


def _budget_rows(program: Program) -> list[int]:
    """The rows on x alone. Where there are several, those that only say that an x is 0 or 1 are left out."""
    form, rows = whole_form(program), program.rows_on_x_alone.tolist()

    def is_bound(at: int) -> bool:
        sides = [0, *(form.matrix[at, column] for column, _ in program.rows[at].terms)]
        return len(sides) <= 2 and form.lower[at] <= min(sides) and max(sides) <= form.upper[at]

    return rows if len(rows) == 1 else [at for at in rows if not is_bound(at)]


def _capacity_rows(program: Program) -> list[int]:
    """The rows on y alone. Where there are several, those on one variable are left to its range."""
    rows = [at for at, row in enumerate(program.rows) if row.terms and row.terms[0][0] >= program.split]
    return rows if len(rows) == 1 else [at for at in rows if len(program.rows[at].terms) > 1]


def _as_ceiling(program: Program, rows: list[int], nothing: Floats) -> tuple[list[float], float | None]:
    """The coefficients and right side, if there is one row and it reads a·v <= b with a >= 0.

    For the leader, v is 1 where it blocks. `nothing` is the point at which nothing is blocked or taken.
    """
    if len(rows) == 1 and (row := program.rows[rows[0]]).relation != "=":
        sign, coefficients = 1 if row.relation == "<=" else -1, program.matrix[rows[0]]
        amounts = sign * coefficients * (1 - 2 * nothing) + 0.0
        if (amounts >= 0).all():
            spent = sum(map(exact, coefficients[nothing > 0].tolist()))
            return amounts.tolist(), float(sign * (exact(row.rhs) - spent)) + 0.0
    return [], None
