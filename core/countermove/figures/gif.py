"""An animated network picture as a GIF for slides, drawn with Pillow so that no browser is needed."""

import io
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
import plotly.graph_objects as go
from PIL import Image, ImageDraw, ImageFont

from countermove.figures.ink import (
    Colour,
    arrow_corners,
    colour_of,
    marker_colours,
    plain_label,
    symbol_corners,
    unbroken,
)
from countermove.figures.replay import Replay
from countermove.figures.style import CLEAR, NEUTRAL, OUTLINE

WIDTH, HEIGHT = 1280, 720
# Drawn at twice the size, then reduced, for smooth edges; marks are enlarged to suit a slide.
_FINE, _MARK = 2, 2.6
_TOP, _BOTTOM, _SIDE = 110, 50, 40
_INK = (31, 41, 51, 255)
# For each word of plotly's text positions: the way from the marker, and Pillow's anchor.
_ANCHORS = {
    **{"top": (-1, "b"), "middle": (0, "m"), "bottom": (1, "t")},
    **{"left": (-1, "r"), "center": (0, "m"), "right": (1, "l")},
}

Projection = Callable[[Any], np.ndarray]


def animated_gif(replay: Replay, caption: str) -> bytes:
    """One image for each frame."""
    figure = go.Figure(replay.ground)
    credit = "".join(each.text for each in figure.layout.annotations if each.name == "credit")
    images = []
    for frame in replay.frames:
        traces = [*figure.data, *go.Figure(list(frame.traces)).data]
        step = frame.label.replace("\n", ": ") or frame.heading
        images.append(_image(traces, _projection(figure), caption, step, credit))
    output = io.BytesIO()
    pauses = [1200] * (len(images) - 1) + [3000]
    images[0].save(output, "GIF", save_all=True, append_images=images[1:], duration=pauses, loop=0)
    return output.getvalue()


def _projection(figure: go.Figure) -> Projection:
    ranges = np.array([figure.layout.xaxis.range, figure.layout.yaxis.range], float)
    room = np.array([WIDTH - 2 * _SIDE, HEIGHT - _TOP - _BOTTOM])
    scale = room / np.ptp(ranges, axis=1)
    if figure.layout.yaxis.scaleanchor:
        ratio = np.array([1, figure.layout.yaxis.scaleratio or 1])
        scale = ratio * (scale / ratio).min()
    centre = np.array([_SIDE, _TOP]) + room / 2

    def project(trace: Any) -> np.ndarray:
        points = np.column_stack([np.array(trace.x, float), np.array(trace.y, float)])
        return _FINE * (centre + (points - ranges.mean(axis=1)) * scale * (1, -1))

    return project


def _image(traces: list[Any], project: Projection, caption: str, step: str, credit: str) -> Image.Image:
    image = Image.new("RGB", (WIDTH * _FINE, HEIGHT * _FINE), "white")
    draw = ImageDraw.Draw(image, "RGBA")
    traces = [trace for trace in traces if trace.type == "scatter" and trace.x is not None]
    for trace in traces:
        points = project(trace)
        if trace.fill == "toself":
            _fill(image, trace, points)
        if "lines" in trace.mode:
            _lines(draw, trace, points)
        if "markers" in trace.mode or "text" in trace.mode:
            _marks(draw, trace, points)
    draw.rectangle((0, 0, WIDTH * _FINE, (_TOP - 8) * _FINE), "white")
    draw.rectangle((0, (HEIGHT - _BOTTOM) * _FINE, WIDTH * _FINE, HEIGHT * _FINE), "white")
    size = int(min(28, 28 * (WIDTH - 2 * _SIDE) * _FINE / max(1, _font(28).getlength(caption))))
    draw.text((_SIDE * _FINE, 34 * _FINE), caption, _INK, _font(max(size, 8)), "lm")
    draw.text((_SIDE * _FINE, (HEIGHT - 26) * _FINE), step, _INK, _font(24), "lm")
    draw.text(((WIDTH - _SIDE) * _FINE, (HEIGHT - 26) * _FINE), credit, NEUTRAL, _font(11), "rm")
    _legend(draw, [trace for trace in traces if trace.name and trace.showlegend is not False])
    return image.resize((WIDTH, HEIGHT), Image.Resampling.LANCZOS)


def _lines(draw: ImageDraw.ImageDraw, trace: Any, points: np.ndarray) -> None:
    colour, width = colour_of(trace.line.color), max(1, round((trace.line.width or 2) * _MARK))
    for path in unbroken(points):
        draw.line(path.ravel().tolist(), colour, width)


def _fill(image: Image.Image, trace: Any, points: np.ndarray) -> None:
    """Rings come outermost first. Those that turn against the first are holes."""
    *colour, opacity = colour_of(trace.fillcolor)
    mask, rings = Image.new("L", image.size), unbroken(points)
    areas = [x @ np.roll(y, 1) - y @ np.roll(x, 1) for x, y in (ring.T for ring in rings)]
    for ring, area in zip(rings, areas, strict=True):
        if abs(area) > 1:
            ImageDraw.Draw(mask).polygon(ring.ravel().tolist(), opacity if area * areas[0] > 0 else 0)
    image.paste(tuple(colour), mask=mask)


def _marks(draw: ImageDraw.ImageDraw, trace: Any, points: np.ndarray) -> None:
    marker = trace.marker
    radii = np.resize(6 if marker.size is None else marker.size, len(points)) * _MARK / 2
    symbols = np.resize(marker.symbol or "circle", len(points))
    sides = np.resize(trace.textposition or "top center", len(points))
    for place, (point, colour) in enumerate(zip(points, marker_colours(marker, len(points)), strict=True)):
        if np.isnan(point).any():
            continue
        if symbols[place] == "arrow" and radii[place]:
            corners = arrow_corners(points[place - 1], point, radii[place], (marker.standoff or 0) * _MARK)
            draw.polygon(corners.ravel().tolist(), colour)
        elif "markers" in trace.mode and radii[place] and marker.color != CLEAR:
            _shape(draw, str(symbols[place]), point, radii[place], colour)
        if "text" in trace.mode and trace.text is not None and place < len(trace.text):
            _label(draw, trace, trace.text[place], point, 1.2 * radii[place] + 4, sides[place])


def _label(draw: ImageDraw.ImageDraw, trace: Any, text: str, point: Any, gap: float, side: str) -> None:
    (down, vertical), (across, horizontal) = (_ANCHORS[word] for word in side.split())
    ink, font = trace.textfont.color or _INK, _font((trace.textfont.size or 12) + 2)
    where = (point[0] + across * gap, point[1] + down * gap)
    draw.text(where, plain_label(text), ink, font, horizontal + vertical, stroke_width=3, stroke_fill="white")


def _shape(draw: ImageDraw.ImageDraw, symbol: str, centre: Any, radius: float, colour: Colour) -> None:
    outline = [tuple(corner) for corner in symbol_corners(symbol, centre, radius).tolist()]
    if "open" in symbol:
        draw.line([*outline, outline[0]], colour, 4)
    else:
        draw.polygon(outline, colour, colour_of(OUTLINE))


def _legend(draw: ImageDraw.ImageDraw, traces: list[Any]) -> None:
    x, y = float(_SIDE * _FINE), 80 * _FINE
    for trace in sorted(traces, key=lambda trace: trace.legendrank or 1000):
        if "lines" in trace.mode:
            draw.line([(x, y), (x + 40, y)], colour_of(trace.line.color), 5)
        else:
            symbol = trace.marker.symbol if isinstance(trace.marker.symbol, str) else "circle"
            colour = trace.marker.color if isinstance(trace.marker.color, str) else NEUTRAL
            _shape(draw, symbol, (x + 20, y), 16, colour_of(colour))
        draw.text((x + 52, y), plain_label(trace.name), _INK, _font(16), "lm")
        x += 90 + _font(16).getlength(plain_label(trace.name))


@cache
def _font(size: int) -> Any:
    for name in ("DejaVuSans.ttf", "Arial.ttf", "arial.ttf"):
        try:
            return ImageFont.truetype(name, size * _FINE)
        except OSError:
            continue
    return ImageFont.load_default(size * _FINE)
