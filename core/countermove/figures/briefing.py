"""What a problem adds to its story for a board: the alternatives, and what a budget buys. All plain text."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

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
class Bar:
    name: str
    value: float
    words: str
    is_ours: bool = False


@dataclass(frozen=True)
class Bars:
    measure: str
    rows: Sequence[Bar]


@dataclass(frozen=True)
class Grid:
    """A value for each pair of two settings: a row for each of `up`, and a column for each of `across`."""

    measure: str
    x_title: str
    y_title: str
    across: Sequence[str]
    up: Sequence[str]
    values: Sequence[Sequence[float | None]]
    words: Sequence[Sequence[str]]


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
    def as_bars(self) -> Bars:
        rows = [
            Bar(name, value, self.in_words(value), name == self.name) for name, value in self.bars.items()
        ]
        return Bars(self.measure, rows)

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
    """Worth against a setting. The headline says what to conclude; the note, what is not proved."""

    headline: str
    x_title: str
    y_title: str
    lines: Mapping[str, Sequence[Point]]
    now: Point | None = None
    note: str = ""
    # If set, each point holds up to the next, and the last up to this x.
    steps_until: float | None = None
    # For each point of the first line that is not proved: its x, the best found and the bound.
    ranges: Sequence[tuple[float, float, float]] = ()
    # For each point of the first line, what it stands for.
    about: Sequence[str] = ()

    def path(self, points: Sequence[Point]) -> list[Point]:
        """The corners of the line through these points."""
        if self.steps_until is None:
            return list(points)
        ends = [*(x for x, _ in points[1:]), self.steps_until]
        return [(x, y) for (start, y), end in zip(points, ends, strict=False) for x in (start, end)]
