"""Plotly's colours, symbols and labels, for the pictures that are drawn without a browser."""

import html
import itertools
import re
from typing import Any

import numpy as np
from PIL import ImageColor

from countermove.arrays import Floats
from countermove.figures.style import NEUTRAL

# Red, green, blue and opacity, each up to 255.
Colour = tuple[int, ...]

# Corners, turn in degrees, and the radii of the first corner and the second.
_SYMBOLS = {
    "square": (4, 45, 1.35, 1.35),
    "diamond": (4, 0, 1.3, 1.3),
    "star": (10, 0, 1.4, 0.55),
    "triangle": (3, 0, 1.25, 1.25),
    "pentagon": (5, 180, 1.1, 1.1),
    "hexagon": (6, 0, 1.1, 1.1),
}
# Three corners for each arm, as complex numbers.
_CROSS = np.outer(1j ** np.arange(4), (1.2 - 0.36j, 1.2 + 0.36j, 0.36 + 0.36j)).ravel()


def colour_of(text: str | None) -> Colour:
    if text and text.startswith("rgb"):
        red, green, blue, opacity, *_ = (*map(float, re.findall(r"[\d.]+(?:e-\d+)?", text)), 1.0)
        return round(red), round(green), round(blue), round(255 * opacity)
    return (*ImageColor.getrgb(text or NEUTRAL), 255)[:4]


def marker_colours(marker: Any, size: int) -> list[Colour]:
    if marker.color is None or isinstance(marker.color, str):
        return [colour_of(marker.color)] * size
    colours = list(marker.color) or [NEUTRAL]
    if not isinstance(colours[0], str):
        ends = (min(colours) if marker.cmin is None else marker.cmin, marker.cmax or max(colours))
        stops, scale = zip(*marker.colorscale, strict=True)
        shares, channels = np.interp(colours, ends, (0, 1)), np.array([colour_of(each) for each in scale]).T
        return [tuple(round(np.interp(share, stops, each)) for each in channels) for share in shares]
    return [colour_of(colour) for colour in colours]


def symbol_corners(symbol: str, centre: Any, radius: float) -> Floats:
    """With y downwards."""
    kind = symbol.partition("-")[0]
    if kind in ("cross", "x"):
        cross = radius * _CROSS * (np.sqrt(1j) if kind == "x" else 1)
        return np.column_stack([centre[0] + cross.real, centre[1] + cross.imag])
    corners, turn, outer, inner = _SYMBOLS.get(kind, (24, 0, 1, 1))
    angles = np.radians(turn + 180 * ("-down" in symbol) + 360 * np.arange(corners) / corners)
    reach = radius * np.where(np.arange(corners) % 2, inner, outer)
    return np.column_stack([centre[0] + reach * np.sin(angles), centre[1] - reach * np.cos(angles)])


def arrow_corners(start: Floats, end: Floats, radius: float, standoff: float) -> Floats:
    along = (end - start) / max(np.hypot(*(end - start)), 1e-9)
    tip, across = end - along * standoff, along[::-1] * (1, -1)
    return np.array([tip, *(tip - (2 * along + side * across) * radius for side in (0.7, -0.7))])


def unbroken(points: Floats) -> list[Floats]:
    """The runs of two or more points between gaps."""
    gaps = [-1, *np.flatnonzero(np.isnan(points).any(axis=1)), len(points)]
    return [points[start + 1 : end] for start, end in itertools.pairwise(gaps) if end - start > 2]


def plain_label(label: str) -> str:
    return html.unescape(re.sub(r"<[^>]*>", "", label.replace("<br>", ": "))).strip()
