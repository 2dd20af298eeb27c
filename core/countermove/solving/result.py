"""The answer that every solver returns."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Generic, Literal, TypeVar

from countermove.notes import Note

Status = Literal["optimal", "stopped", "heuristic", "infeasible", "unbounded"]
Decision = TypeVar("Decision")


@dataclass(frozen=True)
class TracePoint:
    """A moment of a run. `value` is the best found, which need not be a proved bound."""

    time: float
    iteration: int
    lower_bound: float | None
    upper_bound: float | None
    value: float | None = None
    readings: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Step:
    """What a method was considering at one iteration. `kind` tells its problem's figures how to word it.

    `nodes` holds ids and `numbers` values, each under its role. `tried` is what the plan under
    consideration scored, which guarantees nothing. The monitor adds the moment, `at`.
    """

    kind: str
    nodes: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    numbers: Mapping[str, tuple[float | None, ...]] = field(default_factory=dict)
    tried: float | None = None
    at: TracePoint = TracePoint(0.0, 0, None, None)


@dataclass(frozen=True)
class Result(Generic[Decision]):
    """A bound is None unless it is proved, or holds with the stated `confidence`.

    The decision is a frozen dataclass that names nodes by id. `extras` are a problem's own top-level JSON
    fields.
    """

    status: Status
    value: float | None
    lower_bound: float | None
    upper_bound: float | None
    method: str
    seconds: float
    decision: Decision | None
    trace: tuple[TracePoint, ...] = ()
    notes: tuple[Note, ...] = ()
    extras: Mapping[str, Any] = field(default_factory=dict)
    steps: tuple[Step, ...] = ()

    @classmethod
    def empty(cls, method: str, seconds: float) -> "Result[Any]":
        """The result of a run that was ended before it reported anything."""
        return cls("stopped", None, None, None, method, seconds, None)

    @property
    def confidence(self) -> float | None:
        """Set if the bounds, and a verdict of infeasible, are not proved but hold with this confidence."""
        return self.extras.get("confidence")

    @property
    def gap(self) -> float | None:
        """The distance between the bounds, as a share of the larger."""
        if self.lower_bound is None or self.upper_bound is None:
            return None
        scale = max(abs(self.lower_bound), abs(self.upper_bound))
        return max(0.0, self.upper_bound - self.lower_bound) / scale if scale else 0.0

    @property
    def bare(self) -> "Result[Decision]":
        """Without the course of its run."""
        return replace(self, trace=(), steps=())

    def to_json(self) -> dict[str, Any]:
        fields = asdict(replace(self, steps=(), notes=()))
        extras, _ = fields.pop("extras"), fields.pop("steps")
        return json_ready(fields | {"notes": list(map(str, self.notes))} | extras)


def json_ready(value: Any) -> Any:
    """Plain lists, dicts and numbers, with None for what is not finite."""
    if isinstance(value, Mapping):
        return {key: json_ready(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [json_ready(each) for each in value]
    if hasattr(value, "tolist"):
        return json_ready(value.tolist())
    return None if isinstance(value, float) and not math.isfinite(value) else value
