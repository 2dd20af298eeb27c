"""The leader's decisions as the follower sees them, and the regions into which a reply splits them.

The follower sees x only through the leader's part of each of its rows, which is a multiple of a whole
*direction*. A region limits the directions, and sets a floor under the follower's objective.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from countermove.problems.bilevel.linear.lp import Numbers
from countermove.problems.bilevel.linear.milp import Found
from countermove.problems.bilevel.linear.numbers import Exact, exact, is_finite
from countermove.problems.bilevel.moves import Moves
from countermove.problems.bilevel.steps import Limit
from countermove.problems.bilevel.whole import implied_bounds, reduced


class Region(NamedTuple):
    """Limits on each direction, then on the follower's objective."""

    lower: Numbers
    upper: Numbers


class _Link(NamedTuple):
    """A row of the follower: `multiple` times a direction, plus the follower's part, is within limits."""

    row: int
    direction: int
    multiple: Exact
    lower: Exact
    upper: Exact


class Space:
    """`milp` searches the region last entered, for a leader who chooses both x and y."""

    def __init__(self, moves: Moves) -> None:
        self._program, self._form = program, form = moves.program, moves.form
        self._height = len(program.rows)
        lower, upper = (
            np.array([exact(each) for each in limits[self._height :]], object)
            for limits in (moves.lower, moves.upper)
        )
        free = [column for column in program.linking if lower[column] < upper[column]]
        fixed = [column for column in program.linking if column not in free]
        directions: dict[tuple[Exact, ...], int] = {}
        self._links: list[_Link] = []
        for row in moves.follower.rows.tolist():
            values, unit = reduced(form.matrix[row, free].tolist())
            if first := next(filter(None, values), 0):
                sign, taken = 1 if first > 0 else -1, form.matrix[row, fixed] @ lower[fixed]
                place = directions.setdefault(tuple(sign * each for each in values), len(directions))
                self._links.append(
                    _Link(row, place, sign * unit, form.lower[row] - taken, form.upper[row] - taken)
                )
        self._follower_parts = form.matrix[[link.row for link in self._links], program.split :]
        normals = np.zeros((len(directions), len(lower)), object)
        normals[:, free] = np.array(list(directions), object).reshape(len(directions), len(free))
        ends = normals[:, free] * lower[free], normals[:, free] * upper[free]
        least, most = np.minimum(*ends).sum(axis=1), np.maximum(*ends).sum(axis=1)
        self.root = Region(np.append(least, -math.inf), np.append(most, math.inf))

        # A direction with one variable needs no row of its own.
        self._has_one_variable = np.append(np.count_nonzero(normals, axis=1) == 1, False)
        normals = np.vstack([normals, form.follower_gains])
        self._columns, added = (normals != 0).argmax(axis=1), ~self._has_one_variable
        self.milp = moves.high_point_problem(normals[added], self.root.lower[added], self.root.upper[added])
        self._places = np.where(added, np.cumsum(added) - 1, self.milp.lp.height + self._columns)
        self._budgets = program.rows_on_x_alone

    def enter(self, region: Region) -> None:
        self.milp.lp.set_limits(self._places, *region)

    def parts(self, region: Region, reply: Found) -> Iterator[Region]:
        """One for each limit that is the first to make the reply infeasible; last, where it is feasible."""
        lower, upper = self._affordable(region)
        least, most = lower.copy(), upper.copy()
        y = np.array(reply.point, object)
        nonzero = np.flatnonzero(y)
        for link, used in zip(self._links, self._follower_parts[:, nonzero] @ y[nonzero], strict=True):
            bottom, top = (link.lower, link.upper) if link.multiple > 0 else (link.upper, link.lower)
            if is_finite(top):
                most[link.direction] = min(most[link.direction], (top - used) // link.multiple)
            if is_finite(bottom):
                least[link.direction] = max(least[link.direction], -((used - bottom) // link.multiple))
        for place in np.flatnonzero((least > lower) | (most < upper)):
            for low, high in ((most[place] + 1, upper[place]), (lower[place], least[place] - 1)):
                if low <= high:
                    part = Region(lower.copy(), upper.copy())
                    part.lower[place], part.upper[place] = low, high
                    yield part
            lower[place], upper[place] = least[place], most[place]
        lower[-1] = reply.gain
        yield Region(lower, upper)

    def describe(self, region: Region) -> tuple[list[Limit], list[Limit]]:
        """The region's limits on variables, and on parts of rows, in the program's own units."""
        form, limits, links = self._form, [], []
        for place in np.flatnonzero((region.lower != self.root.lower) | (region.upper != self.root.upper)):
            low, high = region.lower[place], region.upper[place]
            if low < high:
                low = low if low > self.root.lower[place] else -math.inf
                high = high if high < self.root.upper[place] else math.inf
            if self._has_one_variable[place]:
                limits.append((self._height + self._columns[place], low, high))
                continue
            link = next((link for link in self._links if link.direction == place), None)
            sign = self._program.follower.objective.sign
            at, unit = (
                (link.row, link.multiple * form.units[link.row]) if link else (-1, sign * form.follower_unit)
            )
            links.append((at, min(unit * low, unit * high), max(unit * low, unit * high)))
        return limits, links

    def _affordable(self, region: Region) -> Region:
        """A copy, narrowed by the rows on x alone. Most parts of an interdiction are beyond the budget."""
        program, lower, upper = self._program, region.lower.copy(), region.upper.copy()
        if len(self._budgets) and self._has_one_variable.any():
            columns = self._columns[self._has_one_variable]
            limits = [np.concatenate([each[self._budgets], each[self._height :]]) for each in program.limits]
            for each, own in zip(limits, region, strict=True):
                each[len(self._budgets) + columns] = own[self._has_one_variable]
            low, high = implied_bounds(program.matrix[self._budgets], limits[0], limits[1], program.whole, 1)
            lower[self._has_one_variable], upper[self._has_one_variable] = (
                each[columns].astype(np.int64) for each in (low, high)
            )
        return Region(lower, upper)
