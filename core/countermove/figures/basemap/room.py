"""What a picture has drawn, as boxes, and whether more would fit, at any size that it may be shown."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.figures.basemap.view import NARROW_WIDTH, View
from countermove.reading.places.spelling import key_of

SIDES = {
    "middle center": (0, 0),
    "middle right": (1, 0),
    "middle left": (-1, 0),
    "bottom center": (0, -1),
    "top center": (0, 1),
}
# A letter's width and a line's height, as shares of the font's size, with some to spare.
_LETTER, _LINE = 0.58, 1.25
_LARGEST_ZOOM = 2.0
# Boxes whose points differ in height by more pixels than this cannot touch.
_FURTHEST = 80

# Three pairs of pixels each: a point on the ground, the way from it to the box's centre, and half the size.
Boxes = Floats


def text_box(point: Any, text: str, size: float, side: str = "middle center", radius: float = 0) -> Floats:
    """Where plotly writes beside a marker."""
    half = size / 2 * np.array([_LETTER * len(text), _LINE])
    return np.array([point, (half + radius / 0.8 + 1) * SIDES.get(side, (0, 1)), half])


class Room:
    def __init__(self, view: View, traces: list[Any]) -> None:
        self._smallest_zoom = min(1, view.pixel[1] / replace(view, width=NARROW_WIDTH).pixel[1])
        # The names that the picture gives, as keys, and the points that bear them.
        self.named: dict[str, Floats] = {}
        marks, names = [np.zeros((0, 3))], []
        for trace in filter(_has_marks, traces):
            points = view.to_pixels(np.array([trace.x, trace.y], float).T)
            radii = np.resize(6 if trace.marker.size is None else trace.marker.size, len(points)) / 2
            marks.append(np.column_stack([points, radii]))
            if "text" in trace.mode and trace.text is not None:
                size, side = 1.1 * (trace.textfont.size or 12), str(trace.textposition)
                for point, radius, label in zip(points, radii, trace.text, strict=False):
                    if text := re.sub("<[^>]*>", "", label):
                        names.append(text_box(point, text, size, side, radius))
                        self.named[key_of(text)] = point
        # Stars and diamonds reach beyond their nominal size.
        self._marks = np.vstack(marks) * (1, 1, 1.2)
        boxes = self._marks[:, [[0, 1], [2, 2], [2, 2]]] * [[1], [0], [1]]
        self._taken = np.vstack([boxes, np.reshape(names, (-1, 3, 2))])

    def radius_at(self, point: Floats) -> float:
        """That of the largest mark on a point, or 0."""
        return float(self._marks[np.hypot(*(self._marks[:, :2] - point).T) < 3, 2].max(initial=0))

    def take(self, box: Floats) -> None:
        self._taken = np.vstack([self._taken, box[None]])

    def overlaps(self, boxes: Boxes) -> Ints:
        """For each box, how many that are taken it would touch. Points spread with the zoom; boxes do not."""
        rise = abs(self._taken[:, 0, 1] - boxes[:, None, 0, 1]).min(axis=0)
        near = self._taken[rise * self._smallest_zoom < _FURTHEST]
        apart, offset = (boxes[:, None, part] - near[:, part] for part in (0, 1))
        size, apart = boxes[:, None, 2] + near[:, 2], np.where(apart == 0, 1e-9, apart)
        # On each axis, two boxes overlap between these two zooms.
        one, other = (-size - offset) / apart, (size - offset) / apart
        start = np.minimum(one, other).max(axis=2, initial=self._smallest_zoom)
        return (start < np.maximum(one, other).min(axis=2, initial=_LARGEST_ZOOM)).sum(axis=1)


def _has_marks(trace: Any) -> bool:
    return trace.type == "scatter" and trace.xaxis in (None, "x") and "lines" not in (trace.mode or "lines")
