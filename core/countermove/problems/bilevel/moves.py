"""What the searches over whole decisions share: the program with bounds on x, and the value of one move."""

import math
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np

from countermove.problems.bilevel.centralised import CentralisedSearch
from countermove.problems.bilevel.conditions import Conditions
from countermove.problems.bilevel.evaluation import Plan
from countermove.problems.bilevel.follower import Follower
from countermove.problems.bilevel.interdiction import Interdiction
from countermove.problems.bilevel.linear.lp import Lp, Numbers
from countermove.problems.bilevel.linear.milp import Found, Milp, UnboundedInteger
from countermove.problems.bilevel.linear.numbers import Exact, Number, is_finite
from countermove.problems.bilevel.linear.rational import PrecisionError
from countermove.problems.bilevel.program import Program
from countermove.problems.bilevel.search_state import NO_BEST_REPLY, NO_POINT, NoOptimum, SearchState
from countermove.problems.bilevel.steps import step_of
from countermove.problems.bilevel.whole import implied_bounds, whole_form
from countermove.solving import Interrupted, Monitor, Status, Step


class Moves(SearchState):
    """`lower` and `upper` are for the rows, then the variables. Both are finite for a linking variable."""

    def __init__(self, program: Program, monitor: Monitor[Plan], game: Interdiction | None) -> None:
        super().__init__(program, monitor)
        self.form, self.follower = whole_form(program), Follower(program, monitor.check)
        self.lower, self.upper, height = self.form.lower.copy(), self.form.upper.copy(), len(program.rows)
        self.lower[height:], self.upper[height:] = implied_bounds(
            program.matrix, *program.limits, program.whole
        )
        self._game, self._relaxation = game, self._floored_high_point_problem()
        self._replies: dict[tuple[Exact, ...], Found | None] = {}
        self._played: set[tuple[Exact, ...]] = set()
        self._bound_linking()
        lp = self._relaxation.lp
        if lp.solve() == "infeasible":
            raise NoOptimum("infeasible", NO_POINT)
        self.ceiling: Number = lp.bound
        self.record(self.ceiling)
        self.centralised = CentralisedSearch(self._relaxation)
        gain, self.first_point = self.find_centralised(self.centralised, rounds=0)
        if self.centralised.is_proved:
            self.ceiling = min(self.ceiling, gain)
        self.record(self.ceiling, lambda: step_of("relaxation", point=self.first_point))

    def finish(self) -> Status:
        """The centralised answer is only for comparison, so a long search for it waits until the end."""
        status = super().finish()
        if not self.centralised.is_over:
            with suppress(Interrupted):
                self.find_centralised(self.centralised)
        return status

    def _floored_high_point_problem(self) -> Milp:
        """Its first row is the follower's objective, on which a best reply sets a floor."""
        return self.high_point_problem(self.form.follower_gains[None], [-math.inf], [math.inf])

    @cached_property
    def _tie_breaker(self) -> Milp:
        return self._relaxation if self.centralised.is_over else self._floored_high_point_problem()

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

    def fix_dominated_variables(self) -> bool:
        """Fix at its bound each variable that the follower gains by moving there, and that breaks no row.

        False if there is none.
        """
        program, rows, fixed = self.program, self.follower.rows, False
        for column in np.flatnonzero(self.form.follower_gains).tolist():
            rises = self.form.follower_gains[column] > 0
            place = len(program.rows) + column
            bound = float(program.limits[1 if rises else 0][place])
            if math.isfinite(bound) and not program.can_violate(rows, [column], 1 if rises else -1):
                (self.lower if rises else self.upper)[place], fixed = bound, True
        return fixed

    def reply_to(self, x: Sequence[Exact]) -> Found:
        """A best reply to x, which must have some reply."""
        seen = self._linking_values(x)
        if seen not in self._replies:
            # It stays None if the solve fails, which is then not tried again.
            self._replies[seen] = None
            self._replies[seen] = self.follower.best(x)
        if (reply := self._replies[seen]) is None:
            raise PrecisionError
        if reply.gain == math.inf:
            raise NoOptimum("infeasible", NO_BEST_REPLY)
        return reply

    def play(self, x: Sequence[Exact]) -> Found:
        """As `reply_to`. The leader's best plan with the same linking values is kept, if the best so far."""
        reply, seen = self.reply_to(x), self._linking_values(x)
        if seen not in self._played:
            self._replies[seen] = None
            if found := self._best_plan(seen, reply):
                self.keep(*found, self._prices(x))
            self._replies[seen] = reply
            self._played.add(seen)
        return reply

    def _linking_values(self, x: Sequence[Exact]) -> tuple[Exact, ...]:
        return tuple([x[column] for column in self.program.linking])

    def _best_plan(self, linking: tuple[Exact, ...], reply: Found) -> Found | None:
        """The leader's best with these linking values and as good a reply, if it beats the best so far."""
        if self._game:
            # All of x is linking, and equally good replies are all the same to the leader.
            point = [*linking, *reply.point]
            gain = self.form.gains @ np.array(point, object)
            return Found(gain, point) if gain > self.best_gain and self.allows(linking) else None
        lp, values = self._tie_breaker.lp, np.array(linking, object)
        lp.set_limits(np.array(self.program.linking, int) + lp.height, values, values)
        lp.set_limits(0, reply.gain, math.inf)
        return self._tie_breaker.best(self.best_gain)

    def allows(self, x: Sequence[Exact]) -> bool:
        """Whether x keeps its bounds and the rows on x alone."""
        program, values = self.program, np.array(x, object)
        rows = program.rows_on_x_alone
        places = np.concatenate([rows, len(program.rows) + np.arange(program.split)])
        sides = np.concatenate([self.form.matrix[rows, : program.split] @ values, values])
        return bool((self.lower[places] <= sides).all() and (sides <= self.upper[places]).all())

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
        lp, width = self._relaxation.lp, len(self.program.variables)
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
