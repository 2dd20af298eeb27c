"""What a map shows, and at what scale."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import plotly.graph_objects as go

from countermove.arrays import Floats

# A figure does not know its size on the page. On a laptop it is as wide as the page, shares it with a
# panel, or shares it with another figure.
USUAL_WIDTH, NARROW_WIDTH, HALF_WIDTH = 900, 580, 450
# The height that a legend above and controls below may take.
_MARGINS = 110


@dataclass(frozen=True)
class View:
    """The ranges that must be seen, in a picture of so many pixels."""

    longitudes: tuple[float, float]
    latitudes: tuple[float, float]
    width: float
    height: float

    @cached_property
    def centre(self) -> Floats:
        return np.mean([self.longitudes, self.latitudes], axis=1)

    @cached_property
    def span(self) -> Floats:
        return np.ptp([self.longitudes, self.latitudes], axis=1)

    @property
    def stretch(self) -> float:
        """How much taller a degree is than it is wide. Shapes are true at the middle latitude."""
        return float(1 / max(np.cos(np.radians(self.centre[1])), 0.25))

    @cached_property
    def pixel(self) -> Floats:
        """The degrees of longitude and of latitude in a pixel."""
        shape = np.array([self.stretch, 1])
        return shape * (self.span / shape / (self.width, self.height)).max()

    def box(self, width: float, height: float) -> Floats:
        """The south-west and north-east corners of so many pixels round the centre."""
        return self.centre + np.outer((-0.5, 0.5), self.pixel * (width, height))

    def to_pixels(self, points: Floats) -> Floats:
        return (points - self.centre) / self.pixel

    def to_degrees(self, pixels: Floats) -> Floats:
        return self.centre + pixels * self.pixel


def view_of(figure: go.Figure, width: float = USUAL_WIDTH) -> View:
    layout = figure.layout
    left, right = layout.xaxis.domain or (0, 1)
    return View(layout.xaxis.range, layout.yaxis.range, width * (right - left), layout.height - _MARGINS)
