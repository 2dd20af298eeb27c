"""A curve, bars and a grid as plotly charts, for pages and reports. The slides draw the same as their own."""

from collections.abc import Sequence
from itertools import cycle

import plotly.graph_objects as go

from countermove.figures.briefing import LINE_COLOURS, MOST_MARKED, Bars, Curve, Grid, Point
from countermove.figures.replay import Trace
from countermove.figures.style import (
    CHART_HEIGHT,
    HIGHLIGHT,
    NEUTRAL,
    OURS,
    OURS_LIGHT,
    chart,
    escape,
    large_ticks,
)
from countermove.text import shorten

_BAR_HEIGHT = 34


def chart_of(shown: Curve | Bars | Grid) -> go.Figure:
    """A point of a curve's first line has its place as `customdata`."""
    if isinstance(shown, Curve):
        return curve_chart(shown)
    return _bar_chart(shown) if isinstance(shown, Bars) else _heat_map(shown)


def curve_chart(curve: Curve, height: int = CHART_HEIGHT) -> go.Figure:
    traces: list[Trace] = []
    for place, ((name, points), colour) in enumerate(zip(curve.lines.items(), cycle(LINE_COLOURS))):
        group = {"name": escape(name), "legendgroup": str(place)}
        line = {"color": colour, "dash": "dash" if place else "solid"}
        traces.append(
            {**_places(curve.path(points)), **group, "mode": "lines", "line": line, "hoverinfo": "skip"}
        )
        marker = {"color": colour, "size": 5 if place or len(points) > MOST_MARKED else 9}
        marks: Trace = {**_places(points), **group, "mode": "markers", "marker": marker, "showlegend": False}
        if not place and curve.about:
            marks |= {"hovertext": list(map(escape, curve.about)), "hoverinfo": "text"}
            marks["customdata"] = [str(at) for at in range(len(points))]
        traces.append(marks)
    if curve.ranges:
        x = [each for across, _, _ in curve.ranges for each in (across, across, None)]
        y = [end for _, low, high in curve.ranges for end in (low, high, None)]
        ends = {"symbol": "line-ew-open", "size": 14, "color": OURS, "line": {"width": 2}}
        look = {"mode": "lines+markers", "line": {"color": OURS_LIGHT, "width": 5}, "marker": ends}
        traces.insert(
            0, {"x": x, "y": y, "name": "Not proved: the best lies here", "hoverinfo": "skip", **look}
        )
    if curve.now:
        ring = {"color": HIGHLIGHT, "size": 18, "symbol": "circle-open", "line": {"width": 3}}
        traces.append(
            {
                **_places([curve.now]),
                "mode": "markers",
                "marker": ring,
                "name": "This plan",
                "hoverinfo": "skip",
            }
        )
    figure = chart(traces, escape(curve.x_title), escape(curve.y_title), height)
    across = [x for points in curve.lines.values() for x, _ in points]
    xaxis, yaxis = (large_ticks(value for each in traces for value in each[axis]) for axis in "xy")
    figure.update_layout(xaxis=xaxis, yaxis=yaxis)
    if across and all(x % 1 == 0 for x in across) and max(across) - min(across) <= 12:
        figure.update_layout(xaxis_dtick=1)
    return figure


def _places(points: Sequence[Point]) -> Trace:
    return {"x": [x for x, _ in points], "y": [y for _, y in points]}


def _bar_chart(bars: Bars) -> go.Figure:
    rows, values = bars.rows, [each.value for each in bars.rows]
    trace = go.Bar(
        x=values,
        y=list(range(len(rows))),
        orientation="h",
        text=[escape(each.words) for each in rows],
        textposition="outside",
        cliponaxis=False,
        marker_color=[OURS if each.is_ours else NEUTRAL for each in rows],
        hoverinfo="skip",
        showlegend=False,
    )
    low, high = min(0.0, *values), max(0.0, *values)
    room = 0.45 * (high - low) or 1.0
    names = [escape(shorten(each.name, 28)) + " " for each in rows]
    return chart([trace], escape(bars.measure), height=70 + _BAR_HEIGHT * len(rows)).update_layout(
        xaxis={"range": [low - room * (low < 0), high + room], "showticklabels": False, "showgrid": False},
        yaxis={
            "tickvals": list(range(len(rows))),
            "ticktext": names,
            "autorange": "reversed",
            "showgrid": False,
        },
        margin_t=8,
    )


def _heat_map(grid: Grid) -> go.Figure:
    heat = go.Heatmap(
        z=grid.values,
        text=[list(map(escape, row)) for row in grid.words],
        texttemplate="%{text}",
        textfont={"size": 13, "color": "#1F2933"},
        colorscale=[[0, "#F1F6FA"], [1, OURS_LIGHT]],
        colorbar={
            "title": {"text": escape(grid.measure), "side": "right"},
            "exponentformat": "none",
            **large_ticks(value for row in grid.values for value in row),
        },
        hoverinfo="text",
        hoverongaps=False,
        xgap=2,
        ygap=2,
    )
    across, up = (
        {"tickvals": list(range(len(names))), "ticktext": list(map(escape, names)), "showgrid": False}
        for names in (grid.across, grid.up)
    )
    return chart([heat], escape(grid.x_title), escape(grid.y_title), 400).update_layout(
        xaxis=across, yaxis=up
    )
