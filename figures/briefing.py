"""What a problem adds to its story for a board: the alternatives, and what a budget buys. All plain text."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from core.text import number

# How long a problem may solve to draw its curve.
CURVE_SECONDS = 10.0

Point = tuple[float, float]


@dataclass(frozen=True)
class Comparison:
    """The answer's worth beside its alternatives, by name and with doing nothing first."""

    measure: str
    value: float
    alternatives: Mapping[str, float]
    in_words: Callable[[float], str] = number
    name: str = "This plan"


@dataclass(frozen=True)
class Curve:
    """Worth against budget. The headline says what to conclude; the note, what is not proved."""

    headline: str
    x_title: str
    y_title: str
    lines: Mapping[str, Sequence[Point]]
    now: Point | None = None
    note: str = ""
