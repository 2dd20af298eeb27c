"""City names and a scale bar, put where the picture's own marks and names leave room."""

from functools import lru_cache, partial
from typing import Any

import numpy as np
import plotly.graph_objects as go

from countermove.arrays import Floats
from countermove.figures.basemap.room import SIDES, Room, text_box
from countermove.figures.basemap.view import USUAL_WIDTH, View, view_of
from countermove.figures.style import CLEAR
from countermove.network.distances import EARTH_RADIUS_KM, KILOMETRES
from countermove.reading.places.gazetteer import gazetteer
from countermove.reading.places.spelling import key_of
from countermove.text import number

_INK = "#7D8894"
_PIXELS_PER_CITY = 20_000
# In pixels. A lesser place this near to a greater one is its suburb, and stays unnamed even if that does.
_SUBURB = 34
# The credit, and any note on what is left out, run along the foot.
_FOOT = 15
_LONGEST_BAR = 110
_ONE_CITY_KM = 60
_SMALLER = {"km": "m", "miles": "ft"}


def blank_lettering(unit: str) -> list[dict[str, Any]]:
    """The bar is named for its unit, which is km unless another unit of length is asked for."""
    quiet = {"hoverinfo": "skip", "showlegend": False}
    font = {"color": _INK, "size": 11}
    cities = {"mode": "markers+text", "marker": {"color": CLEAR}, "textfont": font | {"style": "italic"}}
    bar = {"mode": "lines+text", "line": {"color": _INK, "width": 1.2}, "textfont": font}
    return [
        {"meta": "cities", "unselected": {"textfont": {"color": _INK}}, **cities, **quiet},
        {
            "meta": "scale",
            "name": unit if unit in KILOMETRES else "km",
            "textposition": "top center",
            **bar,
            **quiet,
        },
    ]


def fit_lettering(figure: go.Figure, width: float = USUAL_WIDTH) -> go.Figure:
    """Letter the figure's map, if it has one. Call it again after adding marks or changing its size."""
    start = next((place for place, trace in enumerate(figure.data) if trace.meta == "cities"), None)
    if start is None:
        return figure
    view, (cities, bar, *traces) = view_of(figure, width), figure.data[start:]
    room = Room(view, traces)
    for trace, place in ((bar, partial(_scale_bar, bar.name)), (cities, _city_names)):
        for field, values in place(view, room, trace.textfont.size).items():
            trace[field] = values
    return figure


def _city_names(view: View, room: Room, size: float) -> dict[str, Any]:
    """A name stands on its city, or beside the picture's own mark if one is there."""
    corner = np.array([view.width, view.height]) / 2
    anchors = np.reshape(list(room.named.values()), (-1, 2))
    chosen: list[tuple[Any, ...]] = []
    for name, point in _cities_in(view):
        if key_of(name) in room.named or (np.hypot(*(anchors - point).T) < 4).any():
            continue
        radius = room.radius_at(point)
        sides = list(SIDES)[1:] if radius else list(SIDES)
        boxes = np.array([text_box(point, name, size, side, radius) for side in sides])
        centres, halves = point + boxes[:, 1], boxes[:, 2]
        is_seen = (centres + halves < corner) & (centres - halves > (0, _FOOT) - corner)
        for side in np.flatnonzero(is_seen.all(axis=1) & (room.overlaps(boxes) == 0))[:1]:
            room.take(boxes[side] + [(0, 0), (0, 0), (8, 5)])
            chosen.append((*view.to_degrees(point).tolist(), name, sides[side], 2 * radius))
        if len(chosen) == _most_cities(view):
            break
    fields = ("x", "y", "text", "textposition", "marker.size")
    return {field: [row[place] for row in chosen] for place, field in enumerate(fields)}


def _most_cities(view: View) -> int:
    return int(np.ceil(view.width * view.height / _PIXELS_PER_CITY))


@lru_cache(maxsize=32)
def _cities_in(view: View) -> list[tuple[str, Floats]]:
    """The places worth naming, the most prominent first, with their pixels."""
    table, (low, high) = gazetteer(), view.box(view.width, view.height)
    rows = np.flatnonzero((table.points[:, 1] > low[1]) & (table.points[:, 1] < high[1]))
    x, y = table.points.take(rows, axis=0).T
    x = x - 360 * np.round((x - view.centre[0]) / 360)
    # Cities among the user's places come before those of the same standing further off.
    rank = table.prominence[rows] + 6 * (abs(x - view.centre[0]) < view.span[0] / 2)
    seen = np.flatnonzero((x > low[0]) & (x < high[0]))
    best = seen[np.argsort(-rank[seen].astype(np.int16), kind="stable")[:400]]
    rows, pixels = rows[best], view.to_pixels(np.column_stack([x[best], y[best]]))
    cities: list[tuple[str, Floats]] = []
    while len(rows) and len(cities) < 3 * _most_cities(view):
        cities.append((table.names[rows[0]], pixels[0]))
        apart = np.hypot(*(pixels - pixels[0]).T) > _SUBURB
        rows, pixels = rows[apart], pixels[apart]
    return cities


def _scale_bar(unit: str, view: View, room: Room, size: float) -> dict[str, Any]:
    """A round distance, in the emptiest corner. It is drawn on the ground, so zooming keeps it true."""
    latitude, extent = view.centre[1], view.span / view.pixel / 2
    per_pixel = np.radians(view.pixel[0]) * EARTH_RADIUS_KM * np.cos(np.radians(latitude))
    most = per_pixel * min(_LONGEST_BAR, view.width / 6)
    unit = _SMALLER.get(unit, unit) if most < KILOMETRES[unit] else unit
    most /= KILOMETRES[unit]
    length = max(each for each in np.array([0.5, 1, 2, 5]) * 10 ** np.floor(np.log10(most)) if each <= most)
    km, text = (
        length * KILOMETRES[unit],
        f"{number(length)} {unit.removesuffix('s') if length == 1 else unit}",
    )
    # Over a wide range of latitudes, no one scale holds from east to west.
    if view.span[1] > 20:
        text += f" at {abs(latitude):.0f}° {'N' if latitude >= 0 else 'S'}"
    # Customers within one city leave no room for its name.
    among = [name for name, point in _cities_in(view) if (abs(point) < extent).all()]
    if among and per_pixel * view.height < _ONE_CITY_KM:
        text += f", around {among[0]}"
    half = km / per_pixel / 2
    wide = max(half, text_box((0, 0), text, size)[2, 0]) + 6
    # Within the ranges, which any page shows. Failing that just beside them, which most pages do.
    within = max(extent[0] - wide, 0)
    beside = max(within, min(extent[0] + wide, 0.26 * view.width - wide))
    up = max(extent[1], 0.4 * view.height)
    corners = [
        (y, side * x) for x in (within, beside) for y in (_FOOT + 12 - up, up - 24) for side in (1, -1)
    ]
    boxes = np.array([[(x, y), (0, size / 2), (wide, size + 3)] for y, x in corners])
    box = boxes[room.overlaps(boxes).argmin()]
    room.take(box)
    x, y = view.to_degrees(box[0] + [(-half, -4), (-half, 0), (0, 0), (half, 0), (half, -4)]).T.tolist()
    return {"x": x, "y": y, "text": ["", "", text, "", ""]}
