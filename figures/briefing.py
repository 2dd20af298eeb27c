"""What a problem adds to its story for a board: the alternatives, and what a budget buys. All plain text."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from core.text import number
from figures.style import HIGHLIGHT, SERIES

# How long a problem may solve to draw its curve.
CURVE_SECONDS = 10.0

# The highlight marks the present plan.
LINE_COLOURS = tuple(colour for colour in SERIES if colour != HIGHLIGHT)

Point = tuple[float, float]


@dataclass(frozen=True)
class Comparison:
    """The answer's worth beside its alternatives, with doing nothing first. Names must follow "with"."""

    measure: str
    value: float
    alternatives: Mapping[str, float]
    in_words: Callable[[float], str] = number
    name: str = "This plan"

    @property
    def bars(self) -> dict[str, float]:
        return {**self.alternatives, self.name: self.value}

    @property
    def headline(self) -> str:
        ours, *others = (
            f"{self.in_words(value)} with {name[:1].lower()}{name[1:]}"
            for name, value in ((self.name, self.value), *self.alternatives.items())
        )
        return f"{self.measure}: {', against '.join([ours, *others[:1]])}."


@dataclass(frozen=True)
class Curve:
    """Worth against budget. The headline says what to conclude; the note, what is not proved."""

    headline: str
    x_title: str
    y_title: str
    lines: Mapping[str, Sequence[Point]]
    now: Point | None = None
    note: str = ""
