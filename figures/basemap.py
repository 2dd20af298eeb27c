"""A network on its ground: coastlines and borders, or the plane to scale. Nothing is fetched."""

import gzip
import json
from collections.abc import Iterable
from functools import cache, lru_cache
from typing import Any

import numpy as np
import plotly.graph_objects as go

from core import ROOT
from core.arrays import Floats
from figures.network import Scene, network_figure
from figures.style import NEUTRAL, PICTURE_HEIGHT, faded

# The opacity and width of each layer.
_PENS = {"states": (0.3, 0.6), "borders": (0.65, 0.8), "coasts": (0.85, 0.9)}
# A page may be this many times wider than the picture is high.
_WIDEST = 4.0
_DOTS_PER_HEIGHT = 250
_FINE_SHARE, _ROUGHNESS = 0.65, 5

Span = tuple[float, float]


def geography_figure(scene: Scene, traces: Iterable[Any] = (), height: int = PICTURE_HEIGHT) -> go.Figure:
    """`network_figure`, on a map or to scale if the nodes are drawn at their coordinates."""
    if not _is_drawn_at(scene, "longitude", "latitude"):
        return network_figure(scene, traces, height, to_scale=_is_drawn_at(scene, "x", "y"))
    figure = network_figure(scene, traces, height, to_scale=True)
    ground, stretch = _ground(figure.layout.xaxis.range, figure.layout.yaxis.range)
    figure.add_traces(ground)
    figure.data = figure.data[-len(ground) :] + figure.data[: -len(ground)]
    return figure.update_layout(yaxis_scaleratio=stretch)


@lru_cache(maxsize=16)
def _ground(longitudes: Span, latitudes: Span) -> tuple[list[dict[str, Any]], float]:
    """The outlines around a view, and how much taller a degree is than it is wide."""
    view = np.array([longitudes, latitudes])
    centre, size = view.mean(axis=1), np.ptp(view, axis=1)
    # A degree of longitude shrinks towards the poles; shapes are true at the middle latitude.
    stretch = 1 / max(np.cos(np.radians(centre[1])), 0.25)
    tall = max(size[1], size[0] / stretch / 2)
    reach = tall * np.array([_WIDEST * stretch / 2, 1.0])
    dot = tall / _DOTS_PER_HEIGHT * np.array([stretch, 1.0])

    traces = []
    for layer, (opacity, width) in _PENS.items():
        x, y = _clipped(_outlines()[layer], centre, reach, dot).T.astype(np.float32)
        line = {"color": faded(NEUTRAL, opacity), "width": width}
        traces.append(
            {"x": x, "y": y, "mode": "lines", "line": line, "hoverinfo": "skip", "showlegend": False}
        )
    return traces, stretch


def _is_drawn_at(scene: Scene, first: str, second: str) -> bool:
    points = scene.network.coordinates(first, second)
    return points is not None and np.allclose(scene.points[scene.shown], points[scene.shown])


@cache
def _outlines() -> dict[str, Floats]:
    """Each layer as one path of longitudes and latitudes, broken by rows of NaN."""
    world = json.loads(gzip.decompress((ROOT / "sample_data" / "outlines" / "world.json.gz").read_bytes()))
    layers = {}
    for name, lines in world["layers"].items():
        parts = [np.cumsum(np.append(line, [np.nan, np.nan]).reshape(-1, 2), axis=0) for line in lines]
        path = np.vstack(parts) * world["scale"] + world["translate"]
        # A line that crosses longitude 180 would be drawn back across the whole map.
        crossings = np.flatnonzero(np.abs(np.diff(path[:, 0])) > 180) + 1
        layers[name] = np.insert(path, crossings, np.nan, axis=0)
    return layers


def _clipped(path: Floats, centre: Floats, reach: Floats, dot: Floats) -> Floats:
    """The part of a path within `reach` of `centre`, without detail finer than `dot`."""
    inside = (np.abs(path - centre) <= reach).all(axis=1)
    path = np.where((inside | np.roll(inside, 1) | np.roll(inside, -1))[:, None], path, np.nan)
    # What lies far above or below the nodes is seen only by panning, and may be rougher.
    far = np.abs(path[:, 1:] - centre[1]) > _FINE_SHARE * reach[1]
    cells = np.nan_to_num(np.round(path / np.where(far, _ROUGHNESS * dot, dot)), nan=0.5)
    path = path[(cells != np.roll(cells, 1, axis=0)).any(axis=1)]
    # An island that has shrunk to one point draws nothing.
    gap = np.isnan(path[:, 0])
    alone = ~gap & np.roll(gap, 1) & np.roll(gap, -1)
    return path[~(alone | np.roll(alone, 1))]
