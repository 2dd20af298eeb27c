"""The answer that every solver returns."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, Generic, Literal, TypeVar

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
class Result(Generic[Decision]):
    """A bound that is not proved is None. The decision is a frozen dataclass that names nodes by id.

    `extras` are a problem's own top-level JSON fields.
    """

    status: Status
    value: float | None
    lower_bound: float | None
    upper_bound: float | None
    method: str
    seconds: float
    decision: Decision | None
    trace: tuple[TracePoint, ...] = ()
    notes: tuple[str, ...] = ()
    extras: Mapping[str, Any] = field(default_factory=dict)

    @property
    def gap(self) -> float | None:
        """The distance between the bounds, as a share of the larger."""
        if self.lower_bound is None or self.upper_bound is None:
            return None
        scale = max(abs(self.lower_bound), abs(self.upper_bound))
        return max(0.0, self.upper_bound - self.lower_bound) / scale if scale else 0.0

    def to_json(self) -> dict[str, Any]:
        fields = asdict(self)
        extras = fields.pop("extras")
        return _plain(fields | extras)


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    if hasattr(value, "tolist"):
        return _plain(value.tolist())
    return None if isinstance(value, float) and not math.isfinite(value) else value
