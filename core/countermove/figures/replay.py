"""A picture as the browser plays it: a ground, frames to draw over it, and a chart beside it.

It is made of plain dicts, which plotly does not stop to validate, and which pickle quickly.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

import plotly.graph_objects as go
from plotly.io.json import to_json_plotly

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
        places = {
            node: (x, y)
            for trace in self.traces_at(self.start)
            for node, x, y in zip(*(trace.get(key, ()) for key in ("customdata", "x", "y")), strict=False)
            if isinstance(node, str)
        }
        return self.marked_at([places[node] for node in nodes if node in places], name, colour, symbol)

    def marked_at(self, points: Sequence[Sequence[float]], name: str, colour: str, symbol: str) -> "Replay":
        if not points:
            return self
        x, y = map(list, zip(*points, strict=True))
        marker = {"color": colour, "symbol": symbol, "size": 30, "line": {"width": 2.5, "color": colour}}
        marks: Trace = {"x": x, "y": y, "name": name, "mode": "markers", "marker": marker}
        marks |= {"hoverinfo": "skip", "cliponaxis": False}
        return replace(self, frames=[replace(each, traces=[*each.traces, marks]) for each in self.frames])


Picture: TypeAlias = go.Figure | Replay


def replay_of(picture: Picture) -> Replay:
    return picture if isinstance(picture, Replay) else Replay(plot_of(picture))
