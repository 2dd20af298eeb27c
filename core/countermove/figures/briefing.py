"""What a problem adds to its story for a board: the alternatives, and what a budget buys. All plain text."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import plotly.graph_objects as go

from countermove.figures.style import HIGHLIGHT, SERIES
from countermove.text import number

# How long a problem may solve to draw its curve.
CURVE_SECONDS = 10.0

# The highlight marks the present plan.
LINE_COLOURS = tuple(colour for colour in SERIES if colour != HIGHLIGHT)

# A curve of more points is a plain line.
MOST_MARKED = 30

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
class Exhibit:
    """A further picture, for a slide of its own. The headline says what to see in it."""

    topic: str
    headline: str
    figure: go.Figure
    note: str = ""


@dataclass(frozen=True)
class Curve:
    """Worth against budget. The headline says what to conclude; the note, what is not proved."""

    headline: str
    x_title: str
    y_title: str
    lines: Mapping[str, Sequence[Point]]
    now: Point | None = None
    note: str = ""

    def in_round_units(self) -> "Curve":
        """In millions or billions, if the axis would be a row of zeros."""
        top = max(abs(y) for points in self.lines.values() for _, y in points)
        if top < 5e6:
            return self
        unit, name = (1e6, "millions") if top < 5e9 else (1e9, "billions")
        lines = {line: [(x, y / unit) for x, y in points] for line, points in self.lines.items()}
        now = self.now and (self.now[0], self.now[1] / unit)
        return replace(self, y_title=f"{self.y_title} ({name})", lines=lines, now=now)
