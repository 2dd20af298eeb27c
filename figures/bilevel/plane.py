"""The picture of a program with one variable a side."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from core.bilevel import Plan, Program
from core.bilevel.formats.printer import row_text
from core.solving import Result
from core.text import number, shorten
from figures.bilevel.geometry import Plane, Point, Segment
from figures.style import NEUTRAL, OURS, OUTLINE, PICTURE_HEIGHT, RIVAL, YOURS, chart, escape, faded

_MOST_LABELLED_ROWS = 10
# Roughly the plot's size in pixels, to draw arrows of one length, square to the lines of equal value.
_PIXELS, _ARROW = np.array([950, 360]), 44


def plane_of(program: Program, plan: Plan | None) -> Plane:
    ideal = plan and plan.centralised
    return Plane(program, [*([plan.point] if plan else []), *([ideal.x + ideal.y] if ideal else [])])


def plane_picture(program: Program, result: Result[Plan]) -> go.Figure:
    plan = result.decision
    plane = plane_of(program, plan)
    figure = board(plane)
    corners = plane.polygon() or plane.polygon(leader_rows=False) or list(zip(*plane.window, strict=True))
    figure.add_traces(_arrows(plane, plan.point if plan else np.mean(corners, axis=0).tolist()))
    if plan is None:
        return figure
    level = {"color": faded(OURS, 0.6), "dash": "dot", "width": 1.5}
    figure.add_trace(strokes(plane.level_line(plan.point), "As good for the leader", level))
    if ideal := plan.centralised:
        name = "If the leader controlled both"
        figure.add_trace(mark(program, ideal.x + ideal.y, name, YOURS, "diamond-open", 17))
    name = "Optimum" if result.status == "optimal" else "Best found"
    return figure.add_trace(mark(program, plan.point, name, OURS, "star", 20))


def board(plane: Plane, height: int = PICTURE_HEIGHT) -> go.Figure:
    """The feasible polygon and the follower's replies, with nothing solved on it."""
    program, feasible = plane.program, plane.polygon()
    traces: list[Any] = []
    if program.leader.rows and (wider := plane.polygon(leader_rows=False)):
        traces.append(_area(wider, "Feasible for the follower", faded(NEUTRAL, 0.1), "dot"))
    if feasible and plane.wish:
        traces.append(_area(feasible, "Feasible", faded(NEUTRAL, 0.25)))
    elif feasible:
        traces.append(_area(feasible, "Inducible region: the follower is indifferent", faded(RIVAL, 0.25)))
    traces += _rows(plane, whole=not feasible)
    if program.leader.rows and (replies := plane.replies(leader_rows=False)) != plane.replies():
        line = {"color": RIVAL, "width": 2, "dash": "dash"}
        traces.append(strokes(replies, "Replies that break a leader row", line))
    if replies := plane.replies():
        trace = strokes(replies, "Follower's replies (inducible region)", {"color": RIVAL, "width": 5})
        traces.append(trace.update(mode="lines+markers", marker={"size": 5}))
    x_name, y_name = (escape(shorten(name)) for name in program.names)
    figure = chart(traces, f"{x_name} (leader)", f"{y_name} (follower)", height)
    return figure.update_layout(xaxis_range=plane.window[0], yaxis_range=plane.window[1])


def strokes(segments: Iterable[Segment], name: str, line: dict[str, Any], **options: Any) -> go.Scatter:
    points = [point for segment in segments for point in (*segment, (None, None))]
    x, y = [point[0] for point in points], [point[1] for point in points]
    return go.Scatter(x=x, y=y, name=name, mode="lines", line=line, hoverinfo="skip", **options)


def mark(
    program: Program, point: Sequence[float], name: str, colour: str, symbol: str, size: int
) -> go.Scatter:
    values = [
        f"{escape(shorten(each))} = {number(at)}" for each, at in zip(program.names, point, strict=True)
    ]
    values.append(f"Leader gets {number(program.leader.objective.at(point))}")
    edge = {"width": 3} if symbol.endswith("-open") else {"width": 1, "color": OUTLINE}
    return go.Scatter(
        x=[point[0]],
        y=[point[1]],
        name=name,
        mode="markers",
        marker={"color": colour, "symbol": symbol, "size": size, "line": edge},
        hovertext="<br>".join([name, *values]),
        hoverinfo="text",
    )


def _area(corners: list[Point], name: str, fill: str, dash: str = "solid") -> go.Scatter:
    x, y = zip(*corners, corners[0], strict=True)
    line = {"color": NEUTRAL, "width": 1.5, "dash": dash}
    return go.Scatter(
        x=x, y=y, name=name, mode="lines", line=line, fill="toself", fillcolor=fill, hoverinfo="skip"
    )


def _rows(plane: Plane, whole: bool) -> list[go.Scatter]:
    """Each row's name on the side that it rules out, and its line if the polygon does not show it."""
    program, (width, height) = plane.program, np.diff(plane.window)[:, 0]
    lines: dict[bool, list[Segment]] = {True: [], False: []}
    labels = []
    for position, row in enumerate(program.rows):
        leads = position < len(program.leader.rows)
        edge = plane.row_edge(position, whole)
        if edge is None or math.dist(*(np.array(edge) / (width, height))) < 0.02:
            continue
        lines[leads] += [edge] if whole or leads else []
        outward = program.matrix[position] * (width, height) / _PIXELS * (-1 if row.relation == ">=" else 1)
        across, up = np.where(np.abs(outward) > 0.05 * np.abs(outward).max(), np.sign(outward), 0).astype(int)
        place = f"{('middle', 'top', 'bottom')[up]} {('center', 'right', 'left')[across]}"
        text = row_text(row, program.names).replace("<=", "≤").replace(">=", "≥")
        labels.append((*np.mean(edge, axis=0), escape(shorten(row.name or text, 28)), place, escape(text)))
    traces = [
        strokes(lines[leads], name, {"color": colour, "width": 1.5})
        for leads, name, colour in ((True, "Leader's rows", OURS), (False, "Follower's rows", NEUTRAL))
        if lines[leads]
    ]
    if 0 < len(labels) <= _MOST_LABELLED_ROWS:
        x, y, text, places, hover = zip(*labels, strict=True)
        options = {"mode": "markers+text", "marker": {"opacity": 0, "size": 8}, "showlegend": False}
        traces.append(
            go.Scatter(x=x, y=y, text=text, textposition=places, hovertext=hover, hoverinfo="text", **options)
        )
    return traces


def _arrows(plane: Plane, start: Sequence[float]) -> list[go.Scatter]:
    aim, per_pixel = plane.program.leader.objective, np.diff(plane.window)[:, 0] / _PIXELS
    wishes = (
        ("Better for the leader", OURS, aim.sign * plane.program.dense(aim.terms) * per_pixel),
        ("Better for the follower", RIVAL, np.array([0.0, plane.wish])),
    )
    arrows = []
    for name, colour, direction in wishes:
        if direction.any():
            end = start + direction / np.linalg.norm(direction) * _ARROW * per_pixel
            head = {
                "symbol": "arrow",
                "angleref": "previous",
                "size": [0, 13],
                "opacity": 1,
                "line": {"width": 0},
            }
            arrow = strokes([((start[0], start[1]), (end[0], end[1]))], name, {"color": colour, "width": 2})
            arrows.append(arrow.update(mode="lines+markers", marker=head))
    return arrows
