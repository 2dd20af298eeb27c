"""A solver's link to the outside: the time limit, Stop, the bounds so far and the best answer."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, Protocol, TypeVar

from countermove.notes import Note, Part, Value
from countermove.solving.clock import CLOCK
from countermove.solving.result import Decision, Result, Status, Step, TracePoint
from countermove.tolerance import same

MOST_TRACE_POINTS = 1000
# Of the steps at which a bound moved, and of the others.
MOST_STEPS = 40, 20

_Item = TypeVar("_Item")


class Stop(Protocol):
    def is_set(self) -> bool: ...


@dataclass(frozen=True)
class Progress:
    """`best` is what the task would return if it were ended now."""

    best: Any = None
    message: str = ""
    fraction: float | None = None


OnProgress = Callable[[Progress], None]


class Interrupted(Exception):
    """Raised by `Monitor.check` to leave a search at the time limit or on Stop."""


class _Thinned(Generic[_Item]):
    """Of a long series, every second, fourth, ... item, and always the first and the latest."""

    def __init__(self, most: int) -> None:
        self.items: tuple[_Item, ...] = ()
        self._most, self._stride, self._seen = most, 1, 0

    def add(self, item: _Item) -> None:
        keep_latest = (self._seen - 1) % self._stride == 0
        self.items = (*(self.items if keep_latest else self.items[:-1]), item)
        self._seen += 1
        if len(self.items) > self._most:
            self.items, self._stride = self.items[::2], self._stride * 2


class Monitor(Generic[Decision]):
    """Every change is published at once, since a silent solver may be ended from outside."""

    def __init__(
        self,
        method: str = "",
        time_limit: float | None = None,
        on_progress: OnProgress | None = None,
        stop: Stop | None = None,
    ) -> None:
        self.method = method
        self.decision: Decision | None = None
        self.value: float | None = None
        self.lower_bound: float | None = None
        self.upper_bound: float | None = None
        # The size of the terms in a value, if they can cancel: their rounding does not part the bounds.
        self.scale = 0.0
        self.iteration = 0
        self.notes: list[Note] = []
        self.extras: dict[str, Any] = {}
        self._time_limit = math.inf if time_limit is None else time_limit
        self._on_progress = on_progress
        self._stop = stop
        self._message = ""
        self._trace: _Thinned[TracePoint] = _Thinned(MOST_TRACE_POINTS)
        self._moves, self._tries = (_Thinned[Step](most) for most in MOST_STEPS)
        self._bounds_at_step: tuple[float | None, float | None] = (None, None)
        self._started = CLOCK.now()

    @property
    def seconds(self) -> float:
        return CLOCK.now() - self._started

    @property
    def seconds_left(self) -> float:
        return max(0.0, self._time_limit - self.seconds)

    def should_stop(self) -> bool:
        return self.seconds_left == 0 or (self._stop is not None and self._stop.is_set())

    def check(self) -> None:
        if self.should_stop():
            raise Interrupted

    def say(self, message: str) -> None:
        """Tell the person waiting what is going on."""
        self._message = message
        self._publish()

    def note(self, kind: str, /, *parts: Part, **facts: Value) -> None:
        self.notes.append(Note.of(kind, *parts, **facts))

    def offer(self, decision: Decision, value: float | None) -> None:
        """Make this the answer to report. The caller judges that it is the best so far.

        A decision with no value only shows how near one can come to a goal that it misses.
        """
        self.decision, self.value = decision, None if value is None else float(value)
        self._publish()

    def record(
        self,
        lower: float | None = None,
        upper: float | None = None,
        step: Step | None = None,
        **readings: float,
    ) -> None:
        """Count an iteration and trace it. Pass proved bounds only; the tightest of each is kept."""
        if lower is not None and math.isfinite(lower):
            self.lower_bound = float(lower if self.lower_bound is None else max(lower, self.lower_bound))
        if upper is not None and math.isfinite(upper):
            self.upper_bound = float(upper if self.upper_bound is None else min(upper, self.upper_bound))
        self.iteration += 1
        point = TracePoint(
            self.seconds, self.iteration, self.lower_bound, self.upper_bound, self.value, readings
        )
        self._trace.add(point)
        if step is not None:
            before, self._bounds_at_step = self._bounds_at_step, (self.lower_bound, self.upper_bound)
            series = self._tries if before == self._bounds_at_step else self._moves
            series.add(Step(step.kind, step.nodes, step.numbers, step.tried, point))
        self._publish()

    def bounds_meet(self, tolerance: float = 1e-6) -> bool:
        """To a share of their own size, whatever the units."""
        if self.lower_bound is None or self.upper_bound is None:
            return False
        return same(self.lower_bound, self.upper_bound, tolerance, scale=self.scale)

    def result(self, status: Status, tolerance: float = 1e-6) -> Result[Decision]:
        if status == "optimal" and (self.decision is None or not self.bounds_meet(tolerance)):
            raise RuntimeError(f"Not proved optimal: bounds {self.lower_bound} and {self.upper_bound}")
        lower, upper = self.lower_bound, self.upper_bound
        if status == "optimal" and not same(lower or 0.0, upper or 0.0, tolerance):
            # Only rounding parts them, which a reader who lacks the scale would take for a gap.
            lower = upper = self.value
        return Result(
            status,
            self.value,
            lower,
            upper,
            self.method,
            self.seconds,
            self.decision,
            self._trace.items,
            tuple(self.notes),
            dict(self.extras),
            tuple(sorted((*self._moves.items, *self._tries.items), key=lambda step: step.at.iteration)),
        )

    def _publish(self) -> None:
        if self._on_progress is not None:
            self._on_progress(Progress(self.result("stopped"), self._message))
