"""An animated network picture as a GIF for slides, drawn with Pillow so that no browser is needed."""

import html
import io
import itertools
import re
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
import plotly.graph_objects as go
from PIL import Image, ImageColor, ImageDraw, ImageFont
from plotly.colors import sample_colorscale

from figures.replay import Replay
from figures.style import CLEAR, NEUTRAL, OUTLINE

WIDTH, HEIGHT = 1280, 720
# Drawn at twice the size, then reduced, for smooth edges; marks are enlarged to suit a slide.
_FINE, _MARK = 2, 2.6
_TOP, _BOTTOM, _SIDE = 110, 50, 40
_INK = (31, 41, 51, 255)
# Corners, turn in degrees and the radius of every second corner.
_SHAPES = {
    "square": (4, 45, 1.35, 1.35),
    "diamond": (4, 0, 1.3, 1.3),
    "star": (10, 0, 1.4, 0.55),
    "x": (8, 45, 1.35, 0.42),
    "cross": (8, 0, 1.35, 0.42),
    "triangle": (3, 0, 1.25, 1.25),
    "pentagon": (5, 180, 1.1, 1.1),
    "hexagon": (6, 0, 1.1, 1.1),
}
# For each word of plotly's text positions: the way from the marker, and Pillow's anchor.
_ANCHORS = {
    **{"top": (-1, "b"), "middle": (0, "m"), "bottom": (1, "t")},
    **{"left": (-1, "r"), "center": (0, "m"), "right": (1, "l")},
}

Colour = tuple[int, ...]
Projection = Callable[[Any], np.ndarray]


def animated_gif(replay: Replay, caption: str) -> bytes:
    """One image for each frame."""
    figure = go.Figure(replay.ground)
    credit = "".join(each.text for each in figure.layout.annotations if each.name == "credit")
    images = []
    for frame in replay.frames:
        traces = [*figure.data, *go.Figure(list(frame.traces)).data]
        images.append(_image(traces, _projection(figure), caption, frame.label.replace("\n", ": "), credit))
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
    colour, width = _colour(trace.line.color), max(1, round((trace.line.width or 2) * _MARK))
    for path in _unbroken(points):
        draw.line(path.ravel().tolist(), colour, width)


def _fill(image: Image.Image, trace: Any, points: np.ndarray) -> None:
    """Rings come outermost first. Those that turn against the first are holes."""
    *colour, opacity = _colour(trace.fillcolor)
    mask, rings = Image.new("L", image.size), _unbroken(points)
    areas = [x @ np.roll(y, 1) - y @ np.roll(x, 1) for x, y in (ring.T for ring in rings)]
    for ring, area in zip(rings, areas, strict=True):
        if abs(area) > 1:
            ImageDraw.Draw(mask).polygon(ring.ravel().tolist(), opacity if area * areas[0] > 0 else 0)
    image.paste(tuple(colour), mask=mask)


def _unbroken(points: np.ndarray) -> list[np.ndarray]:
    """The runs of two or more points between gaps."""
    gaps = [-1, *np.flatnonzero(np.isnan(points).any(axis=1)), len(points)]
    return [points[start + 1 : end] for start, end in itertools.pairwise(gaps) if end - start > 2]


def _marks(draw: ImageDraw.ImageDraw, trace: Any, points: np.ndarray) -> None:
    marker = trace.marker
    radii = np.resize(6 if marker.size is None else marker.size, len(points)) * _MARK / 2
    symbols = np.resize(marker.symbol or "circle", len(points))
    sides = np.resize(trace.textposition or "top center", len(points))
    for place, (point, colour) in enumerate(zip(points, _marker_colours(marker, len(points)), strict=True)):
        if np.isnan(point).any():
            continue
        if symbols[place] == "arrow" and radii[place]:
            along = (point - points[place - 1]) / max(np.hypot(*(point - points[place - 1])), 1e-9)
            tip, across = point - along * (marker.standoff or 0) * _MARK, along[::-1] * (1, -1)
            corners = [tip, *(tip - (2 * along + side * across) * radii[place] for side in (0.7, -0.7))]
            draw.polygon([tuple(corner) for corner in corners], colour)
        elif "markers" in trace.mode and radii[place] and marker.color != CLEAR:
            _shape(draw, str(symbols[place]), point, radii[place], colour)
        if "text" in trace.mode and trace.text is not None and place < len(trace.text):
            _label(draw, trace, trace.text[place], point, 1.2 * radii[place] + 4, sides[place])


def _label(draw: ImageDraw.ImageDraw, trace: Any, text: str, point: Any, gap: float, side: str) -> None:
    (down, vertical), (across, horizontal) = (_ANCHORS[word] for word in side.split())
    ink, font = trace.textfont.color or _INK, _font((trace.textfont.size or 12) + 2)
    where = (point[0] + across * gap, point[1] + down * gap)
    draw.text(where, _plain(text), ink, font, horizontal + vertical, stroke_width=3, stroke_fill="white")


def _shape(draw: ImageDraw.ImageDraw, symbol: str, centre: Any, radius: float, colour: Colour) -> None:
    corners, turn, outer, inner = _SHAPES.get(symbol.partition("-")[0], (40, 0, 1, 1))
    angles = np.radians(turn + 360 * np.arange(corners) / corners)
    reach = radius * np.where(np.arange(corners) % 2, inner, outer)
    outline = list(zip(centre[0] + reach * np.sin(angles), centre[1] - reach * np.cos(angles), strict=True))
    if "open" in symbol:
        draw.line([*outline, outline[0]], colour, 4)
    else:
        draw.polygon(outline, colour, _colour(OUTLINE))


def _legend(draw: ImageDraw.ImageDraw, traces: list[Any]) -> None:
    x, y = float(_SIDE * _FINE), 80 * _FINE
    for trace in sorted(traces, key=lambda trace: trace.legendrank or 1000):
        if "lines" in trace.mode:
            draw.line([(x, y), (x + 40, y)], _colour(trace.line.color), 5)
        else:
            symbol = trace.marker.symbol if isinstance(trace.marker.symbol, str) else "circle"
            colour = trace.marker.color if isinstance(trace.marker.color, str) else NEUTRAL
            _shape(draw, symbol, (x + 20, y), 16, _colour(colour))
        draw.text((x + 52, y), _plain(trace.name), _INK, _font(16), "lm")
        x += 90 + _font(16).getlength(_plain(trace.name))


def _marker_colours(marker: Any, size: int) -> list[Colour]:
    if marker.color is None or isinstance(marker.color, str):
        return [_colour(marker.color)] * size
    colours = list(marker.color) or [NEUTRAL]
    if not isinstance(colours[0], str):
        ends = (min(colours) if marker.cmin is None else marker.cmin, marker.cmax or max(colours))
        colours = sample_colorscale(
            [list(stop) for stop in marker.colorscale], np.interp(colours, ends, (0, 1))
        )
    return [_colour(colour) for colour in colours]


def _colour(text: str | None) -> Colour:
    if text and text.startswith("rgb"):
        red, green, blue, opacity, *_ = (*map(float, re.findall(r"[\d.]+", text)), 1.0)
        return round(red), round(green), round(blue), round(255 * opacity)
    return ImageColor.getrgb(text or NEUTRAL)


def _plain(label: str) -> str:
    return html.unescape(re.sub(r"<[^>]*>", "", label.replace("<br>", ": "))).strip()


@cache
def _font(size: int) -> Any:
    for name in ("DejaVuSans.ttf", "Arial.ttf", "arial.ttf"):
        try:
            return ImageFont.truetype(name, size * _FINE)
        except OSError:
            continue
    return ImageFont.load_default(size * _FINE)
