"""A plotly picture of points, lines and areas, redrawn as a group of shapes."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import plotly.graph_objects as go

from countermove.arrays import Floats
from countermove.figures.ink import (
    Colour,
    arrow_corners,
    colour_of,
    marker_colours,
    plain_label,
    symbol_corners,
)
from countermove.figures.slides.labels import Label, add_labels, dots_along
from countermove.figures.slides.shapes import Pen, add_paths, lines_within, rings_within
from countermove.figures.slides.text import (
    INK,
    QUIET,
    RULE,
    Box,
    add_frame,
    add_text,
    describe,
    width_of,
    write,
)
from countermove.figures.style import CLEAR, GRID, OUTLINE
from countermove.text import number, percent

# Points on the slide for each of plotly's pixels.
_SCALE = 0.85
# In a narrower picture, marks shrink by this much and only the chief names may cover them.
_NARROW, _SHRINK = 330, 0.6
_LEGEND_SIZE, _LEGEND_ROW, _SWATCH = 11, 17, 24


def add_picture(shapes: Any, box: Box, figure: Any, description: str) -> None:
    traces = [each for each in figure.data if each.type == "scatter" and np.isfinite(_data(each)).any()]
    if not traces:
        return
    group = shapes.add_group_shape()
    describe(group, "Picture", description)
    # Shapes join the group at the end: python-pptx measures a group anew for each one added to it.
    shapes.turbo_add_enabled, first = True, len(shapes)
    above = _add_legend(shapes, box, traces)
    _Drawing(
        shapes, Box(box.left, box.top + above, box.width, box.height - above), figure.layout, traces
    ).draw()
    group.element.extend([shape.element for shape in list(shapes)[first:]])
    group.element.recalculate_extents()
    shapes.turbo_add_enabled = False


def _data(trace: Any) -> Floats:
    return np.zeros((0, 2)) if trace.x is None or trace.y is None else np.array([trace.x, trace.y], float).T


class _Drawing:
    def __init__(self, shapes: Any, box: Box, layout: Any, traces: list[Any]) -> None:
        self._shapes, self._frame, self._traces = shapes, box, traces
        self._axes = axes = (layout.xaxis, layout.yaxis)
        self._has_axes = layout.xaxis.visible is not False
        self._box = Box(box.left + 62, box.top, box.width - 70, box.height - 38) if self._has_axes else box
        points = np.vstack([_data(each) for each in traces])
        self._ranges = np.array([_range(axis, values) for axis, values in zip(axes, points.T, strict=True)])
        self._scale = (self._box.width, self._box.height) / np.diff(self._ranges)[:, 0]
        if layout.yaxis.scaleanchor:
            ratio = np.array([1, layout.yaxis.scaleratio or 1])
            self._scale = np.sign(self._scale) * ratio * (abs(self._scale) / ratio).min()
        self._marks: list[tuple[float, ...]] = []
        self._strokes: list[Floats] = [np.zeros((0, 3))]
        self._labels: list[Label] = []

    def _project(self, points: Any) -> Floats:
        centre = (self._box.left + self._box.width / 2, self._box.top + self._box.height / 2)
        return centre + (points - self._ranges.mean(axis=1)) * self._scale * (1, -1)

    def draw(self) -> None:
        if self._has_axes:
            self._draw_axes()
        for trace in self._traces:
            points, mode = self._project(_data(trace)), trace.mode or "lines"
            name = plain_label(trace.name or "") or "Ground"
            if trace.fill == "toself":
                pen = Pen(fill=_seen(trace, colour_of(trace.fillcolor)))
                add_paths(self._shapes, name, rings_within(points, self._box), pen, holes=True)
            if "lines" in mode:
                paths, pen = lines_within(points, self._box), _line_pen(trace)
                add_paths(self._shapes, name, paths, pen)
                self._strokes += [] if trace.meta else [dots_along(paths, 0.7 * pen.width)]
            self._draw_points(trace, name, points, mode)
        add_labels(
            self._shapes,
            self._labels,
            np.reshape(self._marks, (-1, 3)),
            np.vstack(self._strokes),
            self._frame,
        )

    def _draw_points(self, trace: Any, name: str, points: Floats, mode: str) -> None:
        box, marker, size = self._box, trace.marker, len(points)
        inside = ((points >= (box.left - 1, box.top - 1)) & (points <= (box.right + 1, box.bottom + 1))).all(
            1
        )
        is_narrow = box.width < _NARROW
        radii = _each(marker.size, 6, size) * _SCALE / 2 * ("markers" in mode) * (_SHRINK if is_narrow else 1)
        symbols, opacities = _each(marker.symbol, "circle", size), _each(marker.opacity, 1, size)
        colours = (
            marker_colours(marker, size) if marker.color is not None else [colour_of(trace.line.color)] * size
        )
        by_pen: dict[Pen, list[Floats]] = defaultdict(list)
        for at in np.flatnonzero(inside & (radii > 0) & (opacities > 0)):
            colour, symbol = _seen(trace, colours[at], opacities[at]), str(symbols[at])
            if symbol.startswith("arrow"):
                head = arrow_corners(points[at - 1], points[at], radii[at], (marker.standoff or 0) * _SCALE)
                by_pen[Pen(fill=colour)] += [head] if np.isfinite(head).all() else []
            elif colour[3] or marker.line.color:
                by_pen[_marker_pen(marker, symbol, colour)].append(
                    symbol_corners(symbol, points[at], radii[at])
                )
                self._marks.append((*points[at], radii[at]))
        for pen, paths in by_pen.items():
            add_paths(self._shapes, name, paths, pen)
        if "text" in mode and trace.text is not None:
            for label in _labels(trace, points, radii, np.flatnonzero(inside)):
                small = replace(label, size=min(label.size, 9), is_minor=label.is_minor or not label.bold)
                self._labels.append(small if is_narrow else label)

    def _draw_axes(self) -> None:
        box, shapes, grid = self._box, self._shapes, []
        for axis, ends in enumerate(self._ranges):
            for tick in _ticks(*sorted(ends)):
                x, y = self._project(np.array([tick, tick]))
                grid.append(
                    np.array([(box.left, y), (box.right, y)] if axis else [(x, box.top), (x, box.bottom)])
                )
                place = Box(box.left - 48, y - 7, 44, 14) if axis else Box(x - 35, box.bottom + 2, 70, 14)
                add_text(shapes, place, number(tick, 4), 11, QUIET, align=axis)
        add_paths(shapes, "Grid", grid, Pen(colour_of(GRID), 0.75))
        across, up = (plain_label(axis.title.text or "") for axis in self._axes)
        add_text(shapes, Box(box.left, box.bottom + 19, box.width, 18), across, 12, QUIET, align=0)
        upright = add_frame(shapes, Box(self._frame.left - 4, box.top, 18, box.height))
        upright._txBody.bodyPr.set("vert", "vert270")
        write(upright.paragraphs[0], up, 12, QUIET, align=0)


def _range(axis: Any, values: Floats) -> tuple[float, float]:
    if axis.range is not None and axis.range[0] != axis.range[1]:
        return float(axis.range[0]), float(axis.range[1])
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    margin = 0.06 * (high - low) or 1.0
    return low - margin, high + margin


def _ticks(low: float, high: float) -> Floats:
    steps = np.array([1, 2, 5, 10]) * 10 ** np.floor(np.log10((high - low) / 8))
    step = steps[steps >= (high - low) / 8][0]
    return step * np.arange(np.ceil(low / step), np.floor(high / step) + 1)


def _each(value: Any, default: Any, size: int) -> Any:
    """Plotly takes one value for all points, or one for each."""
    return np.resize(default if value is None else value, size)


def _seen(trace: Any, colour: Colour, opacity: float = 1) -> Colour:
    return (*colour[:3], round(colour[3] * opacity * (1 if trace.opacity is None else trace.opacity)))


def _line_pen(trace: Any) -> Pen:
    width = 2 if trace.line.width is None else trace.line.width
    return Pen(
        _seen(trace, colour_of(trace.line.color), width > 0), _SCALE * width, trace.line.dash or "solid"
    )


def _marker_pen(marker: Any, symbol: str, colour: Colour) -> Pen:
    width = float(_each(marker.line.width, 0, 1)[0])
    if "open" in symbol:
        return Pen(colour, _SCALE * max(width, 1), fill=colour_of(CLEAR))
    edge = colour_of(marker.line.color if isinstance(marker.line.color, str) else OUTLINE)
    return Pen(edge if width else None, _SCALE * width, fill=colour)


def _labels(trace: Any, points: Floats, radii: Floats, shown: Any) -> Iterator[Label]:
    texts = [trace.text] * len(points) if isinstance(trace.text, str) else trace.text
    font, sides = trace.textfont, _each(trace.textposition, "middle center", len(points))
    size, colour = _each(font.size, 12, len(points)) - 1, _each(font.color, INK, len(points))
    is_minor = trace.meta in ("cities", "weights")
    for at in shown[shown < len(texts)]:
        if text := plain_label(str(texts[at] or "")):
            bold = font.weight == "bold" or str(texts[at]).startswith("<b>")
            yield Label(
                text, points[at], 1.2 * radii[at], sides[at], float(size[at]), colour[at], bold, is_minor
            )


def _add_legend(shapes: Any, box: Box, traces: list[Any]) -> float:
    """Returns its height."""
    named = {each.name: each for each in traces if each.name and each.showlegend is not False}
    left, top = box.left, box.top
    for trace in (*sorted(named.values(), key=lambda each: each.legendrank or 1000), *_shades(traces)):
        text = plain_label(trace.name)
        width = min(width_of(text, _LEGEND_SIZE), box.width - _SWATCH - 8)
        if left + _SWATCH + width > box.right and left > box.left:
            left, top = box.left, top + _LEGEND_ROW
        add_paths(shapes, text, *_swatch(trace, np.array([left + 9, top + _LEGEND_ROW / 2])))
        frame = add_frame(shapes, Box(left + _SWATCH - 2, top, width + 8, _LEGEND_ROW))
        write(frame.paragraphs[0], text, _LEGEND_SIZE)
        left += _SWATCH + width + 8
    return top - box.top + _LEGEND_ROW + 6


def _shades(traces: list[Any]) -> Iterator[Any]:
    """A colour bar as three entries of the legend."""
    for marker in (each.marker for each in traces if each.marker.colorbar.title.text):
        bar = marker.colorbar
        for place, value in enumerate(np.linspace(marker.cmin, marker.cmax, 3)):
            words = percent(value) if "%" in (bar.tickformat or "") else number(value)
            name = words if place else f"{bar.title.text}: {words}"
            yield go.Scatter(name=name, mode="markers", marker=marker).update(marker_color=[value])


def _swatch(trace: Any, centre: Floats) -> tuple[list[Floats], Pen]:
    if trace.fill == "toself":
        return [symbol_corners("square", centre, 6)], Pen(colour_of(RULE), fill=colour_of(trace.fillcolor))
    if "lines" in (trace.mode or "lines"):
        return [centre + np.array([(-9, 0), (9, 0)])], _line_pen(trace)
    symbol = str(_each(trace.marker.symbol, "circle", 1)[0])
    colour = max(marker_colours(trace.marker, 1), key=lambda each: each[3])
    return [symbol_corners(symbol, centre, 5)], _marker_pen(trace.marker, symbol, colour)
