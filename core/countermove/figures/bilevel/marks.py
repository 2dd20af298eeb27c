"""The plain traces of which the pictures are made. Each keeps its place in the legend even if empty."""

from collections.abc import Iterable, Sequence
from typing import Any

from countermove.figures.bilevel.geometry import Point, Segment
from countermove.figures.replay import Trace
from countermove.figures.style import OUTLINE, faded


def _places(points: Iterable[Sequence[float | None]]) -> Trace:
    listed = list(points) or [(None, None)]
    return {"x": [point[0] for point in listed], "y": [point[1] for point in listed]}


def strokes(segments: Iterable[Segment], name: str, colour: str, width: float, dash: str = "solid") -> Trace:
    places = _places(point for segment in segments for point in (*segment, (None, None)))
    line = {"color": colour, "width": width, "dash": dash}
    return places | {"name": name, "mode": "lines", "line": line, "hoverinfo": "skip"}


def area(corners: Sequence[Point], name: str, colour: str, opacity: float, **line: Any) -> Trace:
    shape = {"mode": "lines", "fill": "toself", "fillcolor": faded(colour, opacity), "hoverinfo": "skip"}
    outline = {"color": colour, "width": 1.5, **line}
    return _places([*corners, *corners[:1]]) | shape | {"name": name, "line": outline}


def dots(points: Iterable[Sequence[float]], name: str, colour: str, symbol: str, size: float) -> Trace:
    edge = {"width": 2.5} if symbol.endswith("-open") else {"width": int(size > 8), "color": OUTLINE}
    marker = {"color": colour, "symbol": symbol, "size": size, "line": edge}
    return _places(points) | {"name": name, "mode": "markers", "marker": marker, "hoverinfo": "skip"}


def bars(points: Iterable[Sequence[float]], name: str, colour: str, hatching: str = "") -> Trace:
    pattern = {"shape": hatching, "fgcolor": "white", "fgopacity": 0.35, "fillmode": "overlay"}
    marker = {"color": colour, "pattern": pattern}
    return _places(points) | {
        "type": "bar",
        "name": name,
        "width": 0.66,
        "marker": marker,
        "hoverinfo": "skip",
    }


def with_hover(trace: Trace, texts: Sequence[str]) -> Trace:
    return trace | {"hovertext": list(texts), "hoverinfo": "text"} if texts else trace
