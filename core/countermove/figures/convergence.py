"""The bounds closing in, for one run or several. Only what is guaranteed is drawn as a line."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

import plotly.graph_objects as go

from countermove.figures.replay import Plot, Trace
from countermove.figures.style import (
    HIGHLIGHT,
    NEUTRAL,
    OURS,
    OUTLINE,
    SERIES,
    chart,
    chart_layout,
    escape,
    large_ticks,
)
from countermove.solving import Result, TracePoint

Axis = Literal["iteration", "time"]
_AXIS_TITLES = {"iteration": "Iteration", "time": "Seconds"}
BOUNDS = (
    ("upper_bound", "Upper bound", HIGHLIGHT, "dash", "triangle-down"),
    ("lower_bound", "Lower bound", OURS, "solid", "triangle-up"),
)
# A logarithmic axis has no zero.
_SOONEST = 1e-4


def place_of(point: TracePoint, axis: Axis) -> float:
    return point.iteration if axis == "iteration" else max(point.time, _SOONEST)


def bounds_chart(
    results: Mapping[str, Result[Any]], axis: Axis = "iteration", measure: str = "Value"
) -> Plot:
    """One run is coloured by bound; several are coloured by name, on a logarithmic axis."""
    several = len(results) > 1
    traces: list[Trace] = []
    for place, (name, result) in enumerate(results.items()):
        own = SERIES[place % len(SERIES)]
        run: list[Trace] = []
        for field, title, colour, dash, symbol in BOUNDS:
            if points := _corners(result.trace, field):
                run.append(
                    {
                        "x": [place_of(point, axis) for point in points],
                        "y": [getattr(point, field) for point in points],
                        "name": title,
                        "mode": "lines+markers",
                        "line": {
                            "color": own if several else colour,
                            "dash": dash,
                            "shape": "hv",
                            "width": 2.2,
                        },
                        "marker": {
                            "symbol": symbol,
                            "size": 7,
                            "maxdisplayed": 0 if len(points) < 40 else 12,
                        },
                    }
                )
        if tried := _tried(result):
            dots = {"color": own if several else NEUTRAL, "size": 7, "line": {"color": OUTLINE, "width": 0.5}}
            x, y = [place_of(point, axis) for point, _ in tried], [score for _, score in tried]
            run.insert(0, {"x": x, "y": y, "name": "Plan tried", "mode": "markers", "marker": dots})
        for trace in run:
            trace["hovertemplate"] = f"{trace['name']}: %{{y:,.6~r}}<extra>{escape(name)}</extra>"
            if several:
                trace |= {"name": escape(name), "legendgroup": name, "showlegend": trace is run[-1]}
        traces += run
    layout = chart_layout(_AXIS_TITLES[axis], escape(measure))
    layout["yaxis"] |= large_ticks(y for trace in traces for y in trace["y"])
    if several:
        layout["xaxis"] |= {"type": "log", "dtick": 1}
    elif axis == "iteration" and all(
        each.trace and each.trace[-1].iteration < 8 for each in results.values()
    ):
        layout["xaxis"]["dtick"] = 1
    return {"data": traces, "layout": layout}


def _corners(trace: Sequence[TracePoint], field: str) -> list[TracePoint]:
    """The points at which a field changed, and the last."""
    points = [point for point in trace if getattr(point, field) is not None]
    pairs = zip([None, *points], points, strict=False)
    return [
        now for was, now in pairs if getattr(was, field, None) != getattr(now, field) or now is points[-1]
    ]


def _tried(result: Result[Any]) -> list[tuple[TracePoint, float | None]]:
    """Scores that guarantee nothing. A run with no steps has only its best so far to show."""
    if result.steps:
        return [(step.at, step.tried) for step in result.steps if step.tried is not None]
    found = _corners(result.trace, "value")
    return [
        (point, point.value) for point in found if point.value not in (point.lower_bound, point.upper_bound)
    ]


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
