"""What every search keeps: the best plan, its bounds, and the open nodes."""

import heapq
import itertools
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Generic, TypeVar

from countermove.notes import Note
from countermove.problems.bilevel.centralised import CentralisedSearch
from countermove.problems.bilevel.evaluation import Centralised, Plan, evaluate
from countermove.problems.bilevel.linear.milp import Found
from countermove.problems.bilevel.linear.numbers import Number, exact
from countermove.problems.bilevel.linear.rational import PrecisionError
from countermove.problems.bilevel.program import Objective, Program
from countermove.problems.bilevel.steps import step_of
from countermove.solving import Monitor, Status, Step

NO_POINT = Note.of("no-point", "No point satisfies all the rows and bounds.")
NO_BEST_REPLY = Note.of("no-best-reply", "The follower can always do better still, so it has no best reply.")
NO_ALLOWED_REPLY = Note.of(
    "no-allowed-reply", "Wherever the follower has a best reply, that reply breaks one of the leader's rows."
)
UNSETTLED = Note.of(
    "unsettled-branch",
    "Part of the search could not be confirmed in exact arithmetic, so the answer is not proved best. "
    "The bounds hold.",
)
# Open nodes may take about this much memory. Beyond it, new ones are searched depth first.
MOST_BYTES = 200e6
# A bound from floats is never quite tight, so one within this share of the best gain counts as met.
_MET = 1e-11
# Rounds of work after which the centralised answer, which is only for comparison, is left unproved.
_ROUNDS_FOR_CENTRALISED = 50
# Up to this many steps, each is recorded.
_EVERY_STEP = 32

Node = TypeVar("Node")


class NoOptimum(Exception):
    """Raised on proof that the program is infeasible or unbounded."""

    def __init__(self, status: Status, reason: Note | None = None) -> None:
        self.status, self.reason = status, reason


class SearchState:
    """Gains are the leader's objective as something to maximise, without its constant."""

    def __init__(self, program: Program, monitor: Monitor[Plan]) -> None:
        self.program, self.monitor = program, monitor
        self.best_gain: Number = -math.inf
        self._threshold = -math.inf
        self._centralised: Centralised | None = None
        self.unblocked: float | None = None
        self._considered = 0
        self._point_at_step: tuple[float, ...] | None = None
        self._unsettled: Number = -math.inf

    def can_improve(self, gain: Number) -> bool:
        return gain > self._threshold

    def value_of(self, gain: Number) -> float:
        """In the leader's own sense."""
        objective = self.program.leader.objective
        return float(objective.sign * gain + exact(objective.constant)) + 0.0

    def value_at(self, point: Sequence[Number]) -> float:
        return _at(self.program.leader.objective, point)

    def set_centralised(self, point: Sequence[Number], proved: bool = True) -> None:
        values, split = self._printed(point), self.program.split
        value = self.value_at(point)
        self._centralised = Centralised(values[:split], values[split:], value, proved)
        if (plan := self.monitor.decision) and self.monitor.value is not None:
            self.monitor.offer(self._with_centralised(plan), self.monitor.value)

    def _with_centralised(self, plan: Plan) -> Plan:
        """While the centralised answer is unproved, the plan itself may be the best point known."""
        ideal, value, sign = self._centralised, plan.leader_value, self.program.leader.objective.sign
        if ideal and not ideal.proved and value is not None and sign * value > sign * ideal.value:
            ideal = Centralised(plan.x, plan.y, value, proved=False)
        return replace(plan, centralised=ideal)

    def find_centralised(self, search: CentralisedSearch, rounds: int = _ROUNDS_FOR_CENTRALISED) -> Found:
        """Go on to this many rounds in all, and at least to a whole point that keeps the rows."""
        while not search.is_over and (search.best is None or search.rounds <= rounds):
            search.advance()
        if search.best is None:
            raise NoOptimum("infeasible", NO_POINT)
        if search.best.gain < math.inf:
            self.set_centralised(search.best.point, search.is_proved)
        return search.best

    def leave_unsettled(self, bound: Number) -> None:
        """Give up a branch that neither floats nor fractions can settle. Its bound stays in every record."""
        self._unsettled = max(self._unsettled, bound)

    def keep(self, gain: Number, point: Sequence[Number], prices: Iterable[float] = ()) -> bool:
        """Take an exact point with the follower's best reply, if it beats the best so far."""
        if gain == math.inf:
            raise NoOptimum("unbounded")
        if gain <= self.best_gain:
            return False
        program, split, values = self.program, self.program.split, self._printed(point)
        plan = Plan(
            program.names[:split],
            values[:split],
            program.names[split:],
            values[split:],
            _at(program.follower.objective, point),
            tuple(float(price) + 0.0 for price in prices),
            self._centralised,
            self.value_at(point),
            self.unblocked,
        )
        value = evaluate(program, plan, self.monitor.check)
        # The reply is exact, so the value is a bound at once, though the run may end before the next record.
        if program.leader.objective.sign > 0:
            self.monitor.lower_bound = value
        else:
            self.monitor.upper_bound = value
        self.monitor.offer(self._with_centralised(plan), value)
        self.best_gain, self._threshold = gain, float(gain) + _MET * abs(float(gain))
        return True

    def _printed(self, point: Sequence[Number]) -> tuple[float, ...]:
        pairs = zip(point, self.program.variables, strict=True)
        return tuple(int(value) if variable.integer else float(value) + 0.0 for value, variable in pairs)

    def record(self, ceiling: Number, describe: Callable[[], Step] | None = None, **readings: float) -> None:
        """Trace an iteration, given a proved limit on the gain of anything better than the best plan."""
        monitor, value, ceiling = self.monitor, self.monitor.value, max(ceiling, self._unsettled)
        bound = self.value_of(ceiling) if value is None or self.can_improve(ceiling) else value
        if bound == value:
            # Rounding may have left an earlier bound a hair beyond the value.
            monitor.lower_bound = monitor.upper_bound = value
        lower, upper = (value, bound) if self.program.leader.objective.sign > 0 else (bound, value)
        monitor.record(lower, upper, describe and self._step(describe, last=bound == value), **readings)

    def _step(self, describe: Callable[[], Step], last: bool) -> Step | None:
        """The monitor keeps only a few steps of a long run, so fewer and fewer are worked out."""
        plan, self._considered = self.monitor.decision, self._considered + 1
        point = plan.point if plan else None
        improved = point != self._point_at_step
        if not (improved or last) and self._considered % 2 ** (self._considered // _EVERY_STEP).bit_length():
            return None
        step, self._point_at_step = describe(), point
        news = ({"best": plan.point} if plan else {}) | ({"improved": (1.0,)} if improved else {})
        return Step(step.kind, step.nodes, {**step.numbers, **news}, step.tried)

    def finish(self) -> Status:
        """When nothing is left to search."""
        if self._unsettled > self.best_gain:
            self.record(-math.inf)
            raise PrecisionError
        if self.monitor.decision is None:
            raise NoOptimum("infeasible", NO_ALLOWED_REPLY)
        self.record(-math.inf, lambda: step_of("proved"))
        return "optimal"


class Frontier(Generic[Node]):
    """Open nodes, best bound first. Later nodes win ties, which dives through unbounded relaxations."""

    def __init__(self, bytes_each: int) -> None:
        self._room, self._order = MOST_BYTES / bytes_each, itertools.count(0, -1)
        self._heap: list[tuple[Number, int, Node]] = []
        # Each with the best bound from it down.
        self._stack: list[tuple[Number, Number, Node]] = []

    @property
    def ceiling(self) -> Number:
        return max(
            -self._heap[0][0] if self._heap else -math.inf, self._stack[-1][0] if self._stack else -math.inf
        )

    def push(self, bound: Number, node: Node) -> None:
        if len(self._heap) < self._room and not self._stack:
            heapq.heappush(self._heap, (-bound, next(self._order), node))
        else:
            self._stack.append((max(bound, self._stack[-1][0] if self._stack else bound), bound, node))

    def pop(self) -> tuple[Number, Node]:
        if self._stack:
            return self._stack.pop()[1:]
        loss, _, node = heapq.heappop(self._heap)
        return -loss, node


def _at(objective: Objective, point: Sequence[Number]) -> float:
    terms = (exact(value) * point[column] for column, value in objective.terms if point[column])
    return float(sum(terms, exact(objective.constant))) + 0.0
