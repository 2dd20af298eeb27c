"""Water, rivers and borders. The land is the page itself, so one set of tints suits both themes."""

from functools import lru_cache
from typing import Any

import numpy as np
import plotly.graph_objects as go

from countermove.arrays import Floats
from countermove.figures.basemap.lettering import blank_lettering, fit_lettering
from countermove.figures.basemap.outlines import LAYERS, level_of, outline
from countermove.figures.basemap.view import View, view_of
from countermove.figures.style import NEUTRAL, WATER, faded

CREDIT = "Natural Earth · GeoNames"
_PENS: dict[str, dict[str, Any]] = {
    "land": {"line": {"color": faded(WATER, 0.55), "width": 0.6}},
    "rivers": {"line": {"color": faded(WATER, 0.4), "width": 0.7}},
    "provinces": {"line": {"color": faded(NEUTRAL, 0.35), "width": 0.6}},
    "borders": {"line": {"color": faded(NEUTRAL, 0.8), "width": 1}},
}
_PENS["land"] |= {"fill": "toself", "fillcolor": faded(WATER, 0.2)}
# In pixels of the usual picture: what a wide screen shows, and what panning may bring into sight.
_FINE, _SHEET = (1100, 440), (1900, 700)
# The browser redraws every point at each step of an animation.
MOST_POINTS = 8000
# In degrees, about 20 m. Closer in, coasts that may be a kilometre out would put streets in the sea.
_FINEST_PIXEL = 0.0002
# Further south, the edge of Antarctica would show its seam.
_LATITUDES = (-84, 90)


def add_ground(figure: go.Figure, unit: str = "") -> go.Figure:
    """Put a map beneath a figure whose axes range over longitudes and latitudes."""
    view = view_of(figure)
    ground = [*ground_traces(view), *blank_lettering(unit)]
    figure.add_traces(ground)
    figure.data = figure.data[-len(ground) :] + figure.data[: -len(ground)]
    figure.layout.yaxis.update(scaleanchor="x", scaleratio=view.stretch)
    corner = {"xref": "x domain", "yref": "paper", "x": 1, "y": 0, "xanchor": "right", "yanchor": "bottom"}
    font = {"size": 9, "color": NEUTRAL}
    figure.add_annotation(name="credit", text=CREDIT, showarrow=False, font=font, **corner)
    return fit_lettering(figure)


@lru_cache(maxsize=16)
def ground_traces(view: View) -> list[dict[str, Any]]:
    if view.pixel[1] < _FINEST_PIXEL:
        return []
    sheet, fine = view.box(*_SHEET), view.box(*_FINE)
    sheet[:, 1] = sheet[:, 1].clip(*_LATITUDES)
    level = round(float(level_of(view.pixel[1])))
    paths = _paths(level, sheet, fine)
    # Fjords and archipelagos are drawn more roughly.
    while (excess := sum(map(len, paths)) / MOST_POINTS) > 1:
        level += int(np.ceil(np.log2(excess)))
        paths = _paths(level, sheet, fine)
    quiet = {"mode": "lines", "hoverinfo": "skip", "showlegend": False}
    return [
        {"x": path[:, 0], "y": path[:, 1], "meta": layer, **quiet, **_PENS[layer]}
        for layer, path in zip(LAYERS, paths, strict=True)
    ]


def _paths(level: int, sheet: Floats, fine: Floats) -> list[Floats]:
    land, *lines = (outline(layer, level, sheet, fine) for layer in LAYERS)
    # What is filled is the sheet, clockwise, with the land as its holes.
    (west, south), (east, north) = sheet
    edge = [(west, south), (west, north), (east, north), (east, south), (west, south), (np.nan, np.nan)]
    return [path.astype(np.float32) for path in (np.vstack([edge, land]), *lines)]
