"""The bounds closing in, for one run or several."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

import plotly.graph_objects as go

from core.solving import Result, TracePoint
from figures.style import CHART_HEIGHT, HIGHLIGHT, OURS, SERIES, YOURS, chart, escape

Axis = Literal["iteration", "time"]
_AXIS_TITLES = {"iteration": "Iteration", "time": "Seconds"}
_LINES = (
    ("upper_bound", "Upper bound", HIGHLIGHT, "dash", "triangle-down"),
    ("lower_bound", "Lower bound", OURS, "solid", "triangle-up"),
    ("value", "Best found", YOURS, "dot", "circle"),
)


def convergence_chart(
    results: Mapping[str, Result[Any]],
    axis: Axis = "iteration",
    measure: str = "Value",
    height: int = CHART_HEIGHT,
) -> go.Figure:
    """One run is coloured by bound; several are coloured by name, on a logarithmic axis."""
    several = len(results) > 1
    traces = []
    for place, (name, result) in enumerate(results.items()):
        for field, title, colour, dash, symbol in _LINES:
            points = [point for point in result.trace if getattr(point, field) is not None]
            if not points or (field == "value" and _repeats_a_bound(points)):
                continue
            colour = SERIES[place % len(SERIES)] if several else colour
            traces.append(
                go.Scatter(
                    x=[getattr(point, axis) for point in points],
                    y=[getattr(point, field) for point in points],
                    name=f"{escape(name)}: {title.lower()}" if several else title,
                    mode="lines+markers",
                    line={"color": colour, "dash": dash, "shape": "hv", "width": 2.2},
                    marker={"symbol": symbol, "size": 8, "maxdisplayed": 0 if len(points) < 40 else 12},
                )
            )
    figure = chart(traces, _AXIS_TITLES[axis], measure, height)
    if several:
        figure.update_layout(
            xaxis={"type": "log", "dtick": 1, "exponentformat": "none"},
            legend={"orientation": "v", "x": 1.01, "y": 1, "yanchor": "top"},
        )
    elif axis == "iteration" and all(
        result.trace and result.trace[-1].iteration < 8 for result in results.values()
    ):
        figure.update_layout(xaxis_dtick=1)
    return figure


def reading_chart(result: Result[Any], reading: str, title: str, axis: Axis = "iteration") -> go.Figure:
    """One of a method's own readings over its run, such as a step size or a temperature."""
    points = [point for point in result.trace if reading in point.readings]
    line = go.Scatter(
        x=[getattr(point, axis) for point in points],
        y=[point.readings[reading] for point in points],
        name=title,
        mode="lines",
        line={"color": HIGHLIGHT},
    )
    return chart([line], _AXIS_TITLES[axis], title)


def _repeats_a_bound(points: Sequence[TracePoint]) -> bool:
    return all(point.value in (point.lower_bound, point.upper_bound) for point in points)
