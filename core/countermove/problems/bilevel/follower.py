"""The follower's own program, solved exactly for any decision of the leader."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from countermove.problems.bilevel.linear.lp import Lp
from countermove.problems.bilevel.linear.milp import Found, Milp
from countermove.problems.bilevel.linear.numbers import ROUNDING, Number, exact
from countermove.problems.bilevel.program import Program
from countermove.problems.bilevel.whole import implied_bounds, whole_form


class Follower:
    """Gains are in the units of `WholeForm.follower_gains`.

    Rows with none of the follower's variables are left out.
    """

    def __init__(self, program: Program, check: Callable[[], None]) -> None:
        self._program, form = program, whole_form(program)
        split, height = program.split, len(program.rows)
        holds_y = program.matrix[:, split:].any(axis=1)
        self.rows = np.flatnonzero(holds_y & (np.arange(height) >= len(program.leader.rows)))
        self._links, self._wish = form.matrix[self.rows, :split], form.follower_gains[split:]
        self._limits = form.lower[self.rows], form.upper[self.rows]
        places = np.concatenate([self.rows, np.arange(height, len(form.lower))])
        lower, upper = program.limits
        bounds = implied_bounds(program.matrix[self.rows], lower[places], upper[places], program.whole)
        lower, upper = (
            np.concatenate([rows, own[split:]]) for rows, own in zip(self._limits, bounds, strict=True)
        )
        self._lp = Lp(form.matrix[self.rows, split:], lower, upper, check, not program.is_tiny)
        self._milp = Milp(self._lp, program.whole[split:])
        self._milp.set_gains(self._wish)

    def best(self, x: Sequence[Number], beyond: Number = -math.inf) -> Found | None:
        """Its best reply, if it has one that gains more than `beyond`."""
        used = [column for column in self._program.linking if x[column]]
        taken = self._links[:, used] @ np.array([exact(x[column]) for column in used], object)
        self._lp.set_limits(slice(len(self.rows)), *(limits - taken for limits in self._limits))
        return self._milp.best(beyond)

    def can_beat(self, point: Sequence[float]) -> bool:
        """Whether a reply beats this one by more than the rounding of its continuous values explains."""
        split = self._program.split
        terms = self._wish * np.array([exact(value) for value in point[split:]], object)
        rounding = ROUNDING * np.abs(terms[~self._program.whole[split:]]).sum()
        return self.best(point[:split], terms.sum() + rounding) is not None
