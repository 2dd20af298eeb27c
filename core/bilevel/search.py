"""What the three methods share: the conditions, the relaxed bound and the best plan so far."""

import math
from collections.abc import Iterable

import numpy as np

from core.arrays import Floats
from core.bilevel.conditions import Conditions, Vertex
from core.bilevel.evaluation import Centralised, Plan, evaluate
from core.bilevel.program import Program
from core.errors import InputError
from core.solving import Monitor, Status

NO_POINT = "No point satisfies all the rows and bounds."
NO_BEST_REPLY = "The follower can always do better still, so it has no best reply."
NO_ALLOWED_REPLY = "Wherever the follower has a best reply, that reply breaks one of the leader's rows."


class Settled(Exception):
    """Raised on proof that the program is infeasible or unbounded."""

    def __init__(self, status: Status, reason: str = "") -> None:
        self.status, self.reason = status, reason


class Search:
    """Gains are the leader's objective as something to maximise; the monitor sees its own sense."""

    def __init__(self, program: Program, monitor: Monitor[Plan]) -> None:
        self.program, self.monitor = program, monitor
        self.conditions = Conditions(program, monitor)
        self.best_gain = -math.inf
        self._sign = program.leader.objective.sign
        root = self.conditions.best_vertex(0)
        if root is None:
            raise Settled("infeasible", NO_POINT)
        prices = self.conditions.cheapest_prices(root.slack)
        if prices is None:
            raise Settled("infeasible", NO_BEST_REPLY)
        self.root, self.root_prices = root, prices
        self._centralised = None
        if root.gain < math.inf:
            point, split = _tidy(root.point), program.split
            self._centralised = Centralised(point[:split], point[split:], program.leader.objective.at(point))

    def plan_of(self, vertex: Vertex, prices: Floats) -> Plan:
        program, split, point = self.program, self.program.split, _tidy(vertex.point)
        return Plan(
            program.names[:split],
            point[:split],
            program.names[split:],
            point[split:],
            program.follower.objective.at(point),
            _tidy(self.conditions.row_prices(prices)),
            self._centralised,
        )

    def can_improve(self, gain: float) -> bool:
        return gain > self.best_gain and not math.isclose(gain, self.best_gain, rel_tol=1e-10)

    def offer(self, vertex: Vertex, prices: Floats) -> bool:
        """Keep a vertex whose priced pairs are all tight, if it is the best. False if it fails the check."""
        if vertex.gain == math.inf:
            raise Settled("unbounded")
        if self.can_improve(vertex.gain):
            plan = self.plan_of(vertex, prices)
            try:
                value = evaluate(self.program, plan)
            except InputError:
                return False
            self.best_gain = vertex.gain
            self.monitor.offer(plan, value)
        return True

    def complete(self, prices: Floats) -> None:
        """Offer the leader's best among all the points that these prices prove to be best replies."""
        vertex = self.conditions.best_vertex(self.conditions.priced(prices))
        if vertex is not None:
            self.offer(vertex, prices)

    def reply_to(self, x: Floats) -> tuple[Vertex, Floats] | None:
        """The follower's best reply that suits the leader best, with its prices. None if x is not allowed."""
        prices = self.conditions.prices_at(x)
        if prices is None:
            return None
        vertex = self.conditions.best_vertex_at(x, self.conditions.priced(prices))
        return None if vertex is None else (vertex, prices)

    def followers_favourite(self) -> Vertex | None:
        """The vertex that is best for the follower, or any vertex if there is none. The paper starts here."""
        objective = self.program.follower.objective
        wish = objective.sign * self.program.dense(objective.terms)
        return self.conditions.best_for(wish) or self.conditions.best_for(np.zeros(len(wish)))

    def record(self, ceiling: float, **readings: float) -> None:
        """Trace an iteration, given a proved limit on the gain of anything better than the best plan."""
        monitor, value = self.monitor, self.monitor.value
        bound = self._sign * ceiling if value is None or self.can_improve(ceiling) else value
        if bound == value:
            # Rounding may have left an earlier bound a hair beyond the value.
            monitor.lower_bound = monitor.upper_bound = value
        lower, upper = (value, bound) if self._sign > 0 else (bound, value)
        monitor.record(lower, upper, step=None, **readings)


def _tidy(values: Iterable[float]) -> tuple[float, ...]:
    """Without the last digits, so that 3.9999999999999996 reads 4."""
    return tuple(float(f"{value:.14g}") + 0.0 for value in values)
