"""A picture as the browser plays it: a ground, frames to draw over it, and a chart beside it.

It is made of plain dicts, which plotly does not stop to validate, and which pickle quickly.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

import plotly.graph_objects as go
from plotly.io.json import to_json_plotly

from countermove.figures.style import escape
from countermove.text import shorten

# As plotly's JSON has them: nested keys in full, such as {"marker": {"size": 8}}.
Trace = dict[str, Any]
# The keys "data" and "layout".
Plot = dict[str, Any]


def plain_traces(traces: Iterable[Any]) -> list[Trace]:
    return [each if isinstance(each, dict) else each.to_plotly_json() for each in traces]


def plot_of(figure: go.Figure) -> Plot:
    """`to_dict` would turn its arrays into base64."""
    return {"data": plain_traces(figure.data), "layout": figure.layout.to_plotly_json()}


@dataclass(frozen=True)
class Frame:
    """One moment. Its words are plain text. Give every frame the same legend, so that nothing jumps."""

    traces: Sequence[Trace] = ()
    caption: str = ""
    # Under the slider, if there are few frames; else beside it.
    label: str = ""
    # In bold before the caption.
    heading: str = ""
    # Traces for the chart, and the x beyond which it is veiled.
    charted: Sequence[Trace] = ()
    until: float | None = None


@dataclass(frozen=True, eq=False)
class Replay:
    ground: Plot | None
    frames: Sequence[Frame] = (Frame(),)
    start: int = 0
    chart: Plot | None = None
    # The chart's share of the width. On a narrow screen it goes beneath. A click on one of its
    # points opens the frame whose number is that point's `customdata`.
    chart_share: float = 0.26
    milliseconds: int = 900
    # Whether it plays as soon as it is shown.
    plays: bool = False

    def to_json(self) -> str:
        return self._json

    @cached_property
    def _json(self) -> str:
        fields = {name: getattr(self, name) for name in self.__dataclass_fields__}
        return to_json_plotly(fields | {"frames": [vars(frame) for frame in self.frames]})

    def traces_at(self, frame: int) -> list[Trace]:
        return [*(self.ground["data"] if self.ground else ()), *self.frames[frame].traces]

    def alone(self) -> "Replay":
        """Without the chart."""
        return replace(self, chart=None, frames=[replace(each, charted=()) for each in self.frames])

    def at_height(self, pixels: int) -> "Replay":
        assert self.ground is not None
        return replace(self, ground=self.ground | {"layout": self.ground["layout"] | {"height": pixels}})

    def still(self, frame: int | None = None) -> "Replay":
        """One frame alone, by default the opening one."""
        traces = self.traces_at(self.start if frame is None else frame)
        return Replay(self.ground and {**self.ground, "data": traces})

    def marked(self, nodes: Iterable[str], name: str, colour: str, symbol: str) -> "Replay":
        """With marks round the points that have these ids, wherever they are drawn."""
        places = self.places()
        return self.marked_at([places[node] for node in nodes if node in places], name, colour, symbol)

    def marked_like(self, nodes: Sequence[str], name: str) -> "Replay | None":
        """With these points drawn as the legend's entry `name` is; None if there is no such entry."""
        model = next((trace for trace in self.traces_at(self.start) if trace.get("name") == name), None)
        if model is None:
            return None
        places = self.places()
        x, y = ([places[node][axis] for node in nodes if node in places] for axis in (0, 1))
        quiet = {"mode": "markers", "hoverinfo": "skip", "showlegend": False}
        return self._with({"x": x, "y": y, "marker": model["marker"], **quiet}) if x else self

    def places(self) -> dict[str, tuple[Any, Any]]:
        """Of the points that can be clicked in the opening frame, by id."""
        return {
            node: (x, y)
            for trace in self.traces_at(self.start)
            for node, x, y in zip(*(trace.get(key, ()) for key in ("customdata", "x", "y")), strict=False)
            if isinstance(node, str)
        }

    def with_absent(self, labels: Mapping[str, str], name: str, colour: str, symbol: str) -> "Replay":
        """Any of these nodes that the picture leaves out go in a column at its edge. Nothing else moves."""
        places, layout = self.places(), self.ground["layout"] if self.ground else {}
        absent = [node for node in labels if node not in places]
        across, up = (layout.get(axis, {}).get("range") for axis in ("xaxis", "yaxis"))
        if not (absent and across and up):
            return self
        step = (up[1] - up[0]) / max(14, len(absent) + 1)
        marks: Trace = {
            "x": [across[0] + 0.015 * (across[1] - across[0])] * len(absent),
            "y": [up[1] - step * (at + 0.6) for at in range(len(absent))],
            "customdata": absent,
            "text": [escape(shorten(labels[node], 18)) for node in absent],
            "textposition": "middle right",
            "marker": {"color": colour, "symbol": symbol, "size": 18, "line": {"width": 2, "color": colour}},
        }
        return self._with(marks | {"name": name, "mode": "markers+text", "hoverinfo": "text"})

    def marked_at(self, points: Sequence[Sequence[float]], name: str, colour: str, symbol: str) -> "Replay":
        if not points:
            return self
        x, y = map(list, zip(*points, strict=True))
        marker = {"color": colour, "symbol": symbol, "size": 30, "line": {"width": 2.5, "color": colour}}
        marks: Trace = {"x": x, "y": y, "name": name, "mode": "markers", "marker": marker}
        return self._with(marks | {"hoverinfo": "skip", "showlegend": bool(name)})

    def _with(self, marks: Trace) -> "Replay":
        marks = marks | {"cliponaxis": False}
        return replace(self, frames=[replace(each, traces=[*each.traces, marks]) for each in self.frames])


Picture: TypeAlias = go.Figure | Replay


def replay_of(picture: Picture) -> Replay:
    return picture if isinstance(picture, Replay) else Replay(plot_of(picture))
