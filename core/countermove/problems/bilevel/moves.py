"""What the searches over whole decisions share: the program with bounds on x, and the value of one move."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from countermove.problems.bilevel.conditions import Conditions
from countermove.problems.bilevel.evaluation import Plan
from countermove.problems.bilevel.follower import Follower
from countermove.problems.bilevel.linear.lp import Lp, Numbers
from countermove.problems.bilevel.linear.milp import Found, Milp, UnboundedInteger
from countermove.problems.bilevel.linear.numbers import Exact, Number, is_finite
from countermove.problems.bilevel.linear.rational import PrecisionError
from countermove.problems.bilevel.program import Program
from countermove.problems.bilevel.search_state import NO_BEST_REPLY, NO_POINT, NoOptimum, SearchState
from countermove.problems.bilevel.steps import step_of
from countermove.problems.bilevel.whole import implied_bounds, whole_form
from countermove.solving import Monitor, Step


class Moves(SearchState):
    """`lower` and `upper` are for the rows, then the variables. Both are finite for a linking variable."""

    def __init__(self, program: Program, monitor: Monitor[Plan]) -> None:
        super().__init__(program, monitor)
        self.form, self.follower = whole_form(program), Follower(program, monitor.check)
        self.lower, self.upper, height = self.form.lower.copy(), self.form.upper.copy(), len(program.rows)
        self.lower[height:], self.upper[height:] = implied_bounds(
            program.matrix, *program.limits, program.whole
        )
        # Its first row is the follower's objective, on which a best reply sets a floor.
        self._high_point = self.high_point_problem(self.form.follower_gains[None], [-math.inf], [math.inf])
        self._replies: dict[tuple[Exact, ...], Found] = {}
        self._bound_linking()
        lp = self._high_point.lp
        if lp.solve() == "infeasible":
            raise NoOptimum("infeasible", NO_POINT)
        self.ceiling: Number = lp.bound
        self.record(self.ceiling)
        gain, self.first_point = self.find_centralised(self._high_point)
        self.ceiling = min(self.ceiling, gain)
        self.record(self.ceiling, lambda: step_of("relaxation", point=self.first_point))

    def high_point_problem(self, rows: Numbers, lower: Sequence[float], upper: Sequence[float]) -> Milp:
        """The program in which the leader chooses both x and y, with these extra rows put first."""
        lp = Lp(
            np.vstack([rows, self.form.matrix]),
            np.concatenate([np.array(lower, object), self.lower]),
            np.concatenate([np.array(upper, object), self.upper]),
            self.monitor.check,
            not self.program.is_tiny,
        )
        milp = Milp(lp, self.program.whole)
        milp.set_gains(self.form.gains)
        return milp

    def fix_dominated_variables(self) -> None:
        """Fix at its bound each variable that the follower gains by moving there, and that breaks no row."""
        program, rows = self.program, self.follower.rows
        for column in np.flatnonzero(self.form.follower_gains).tolist():
            rises = self.form.follower_gains[column] > 0
            place = len(program.rows) + column
            bound = float(program.limits[1 if rises else 0][place])
            if math.isfinite(bound) and not program.can_violate(rows, [column], 1 if rises else -1):
                (self.lower if rises else self.upper)[place] = bound

    def play(self, x: Sequence[Exact]) -> Found:
        """A best reply to x, which must have some reply.

        The leader's best plan with the same linking values is kept, if it beats the best so far.
        """
        linking = self.program.linking
        seen = tuple(x[column] for column in linking)
        if seen in self._replies:
            return self._replies[seen]
        reply = self.follower.best(x)
        if reply is None:
            raise PrecisionError
        if reply.gain == math.inf:
            raise NoOptimum("infeasible", NO_BEST_REPLY)
        self._replies[seen] = reply
        lp = self._high_point.lp
        places = np.array(linking, int) + lp.height
        lp.set_limits(places, np.array(seen, object), np.array(seen, object))
        lp.set_limits(0, reply.gain, math.inf)
        if found := self._high_point.best(self.best_gain):
            self.keep(*found, self._prices(x))
        return reply

    def _prices(self, x: Sequence[Exact]) -> Sequence[float]:
        if self.program.has_whole_follower:
            return ()
        prices = self._conditions.prices_at(x[: self.program.split], exactly=True)
        if prices is None:
            raise PrecisionError
        return self._conditions.row_prices(prices).tolist()

    @cached_property
    def _conditions(self) -> Conditions:
        return Conditions(self.program, self.monitor.check)

    def step(self, kind: str, point: Sequence[Exact], reply: Found, bound: Number, **more: Any) -> Step:
        """The step that shows a move and the reply to it."""
        tried = self.value_at([*point[: self.program.split], *reply.point])
        return step_of(kind, tried, point=point, reply=reply.point, bound=[self.value_of(bound)], **more)

    def _bound_linking(self) -> None:
        lp, width = self._high_point.lp, len(self.program.variables)
        for column in self.program.linking:
            for sign, limits in ((-1, self.lower), (1, self.upper)):
                if is_finite(limits[column - width]):
                    continue
                lp.set_gains(sign * np.eye(1, width, column)[0])
                outcome = lp.solve(exactly=True)
                if outcome == "infeasible":
                    raise NoOptimum("infeasible", NO_POINT)
                if outcome == "unbounded":
                    raise UnboundedInteger(column)
                limits[column - width] = sign * math.floor(lp.exact.objective_value())
        lp.set_limits(slice(1, None), self.lower, self.upper)
        lp.set_gains(self.form.gains)
