"""The picture of a program with one variable a side: a polygon, with a lattice if a variable is whole."""

import math
from collections.abc import Sequence

import numpy as np

from countermove.figures.bilevel.geometry import Plane, Segment
from countermove.figures.bilevel.lattice import lattice_marks, note_on, reply_marks
from countermove.figures.bilevel.marks import area, dots, strokes, with_hover
from countermove.figures.replay import Replay, Trace
from countermove.figures.style import (
    HIGHLIGHT,
    LOST,
    NEUTRAL,
    OURS,
    PICTURE_HEIGHT,
    RIVAL,
    YOURS,
    chart_layout,
    escape,
    faded,
)
from countermove.problems.bilevel import Plan, Program
from countermove.problems.bilevel.formats.printer import row_text
from countermove.problems.bilevel.steps import StepData
from countermove.solving import Result
from countermove.solving.plans import is_given
from countermove.text import precise, shorten

_MOST_LABELLED_ROWS = 10
# Roughly the plot's size in pixels, to draw arrows of one length, square to the lines of equal value.
_PIXELS, _ARROW = np.array([560, 340]), 44


def plane_of(program: Program, plan: Plan | None) -> Plane:
    ideal = plan and plan.centralised
    return Plane(program, [*([plan.point] if plan else []), *([ideal.x + ideal.y] if ideal else [])])


def plane_picture(program: Program, result: Result[Plan]) -> Replay:
    plan = result.decision
    plane = plane_of(program, plan)
    # An optimum on a lattice is hemmed in, and leaves its label no room beside arrows.
    traces = [*replies(plane), *_arrows(plane, plan.point if plan and not program.whole.any() else None)]
    if program.whole.any() and (relaxed := plane.relaxed_optimum()):
        traces.append(relaxed_mark(program, relaxed))
    if plan is None:
        return board(plane, traces)
    if not program.whole.any():
        traces.append(
            strokes(plane.level_line(plan.point), "As good for the leader", faded(OURS, 0.6), 1.5, "dot")
        )
    if ideal := plan.centralised:
        traces.append(mark(program, ideal.x + ideal.y, "Controlling both", YOURS, "diamond-open", 17))
    name = "Optimum" if result.status == "optimal" else "This plan" if is_given(result) else "Best found"
    return board(plane, [*traces, mark(program, plan.point, name, OURS, "star", 20)])


def open_board(plane: Plane, traces: Sequence[Trace] = ()) -> Replay:
    """What each player wants, but not the replies, which would give the answer away."""
    return board(plane, [*_arrows(plane, None), *traces])


def move_picture(plane: Plane, x: float, plan: Plan | None) -> Replay:
    """A move, the replies that it leaves open, and the follower's choice. A move not allowed has no plan."""
    (bottom, top), reply = plane.window[1], plane.reply(x)
    room = [((x, max(bottom, reply.room[0])), (x, min(top, reply.room[1])))] if reply.room else []
    traces = [
        strokes([((x, bottom), (x, top))], "Your move", YOURS, 1.5, "dash"),
        strokes(room, "Open to the follower", faded(YOURS, 0.5), 7),
    ]
    if plan is not None:
        traces.append(mark(plane.program, plan.point, "You get", RIVAL, "circle", 16))
    elif reply.y is not None:
        traces.append(dots([(x, reply.y)], "Its reply, not allowed", LOST, "x", 15))
    return open_board(plane, traces)


def step_marks(plane: Plane, moment: StepData) -> list[Trace]:
    """A method's step. The annealing's region is the face that its string names."""
    program, traces = plane.program, []
    if moment.kind == "generation":
        traces.append(dots(moment.population, "Population", HIGHLIGHT, "circle", 9))
    elif moment.kind != "proved":
        corners = plane.region(moment.region) if moment.region else plane.polygon()
        traces.append(area(corners, "Under study", HIGHLIGHT, 0.25, width=4))
    if moment.reply:
        answered = (moment.point[0], moment.reply[0])
        traces.append(
            _arrow(((moment.point[0], moment.point[1]), answered), "", RIVAL) | {"showlegend": False}
        )
    if moment.point and moment.point != moment.best:
        traces.append(mark(program, moment.point, "Best here", HIGHLIGHT, "diamond", 15))
    if moment.best:
        name = "Optimum" if moment.kind == "proved" else "Best so far"
        traces.append(mark(program, moment.best, name, OURS, "star", 20))
    return traces


def board(plane: Plane, traces: Sequence[Trace] = ()) -> Replay:
    """The feasible points, under these traces."""
    program, feasible, ground = plane.program, plane.polygon(), []
    is_whole = bool(program.whole.any())
    if program.leader.rows and (wider := plane.polygon(leader_rows=False)):
        ground.append(area(wider, "Feasible for the follower", NEUTRAL, 0.1, dash="dot"))
    if feasible:
        ground.append(area(feasible, "Feasible", NEUTRAL, 0.14 if is_whole else 0.25))
    ground += [*_rows(plane, whole=not feasible), *(lattice_marks(plane) if is_whole else ()), *traces]
    x_name, y_name = (escape(shorten(name)) for name in program.names)
    layout = chart_layout(f"{x_name} (leader)", f"{y_name} (follower)", PICTURE_HEIGHT)
    for axis, (low, high), whole in zip(("xaxis", "yaxis"), plane.window, program.whole, strict=True):
        layout[axis] |= {"range": [low, high]} | ({"dtick": 1} if whole and high - low < 20 else {})
    if is_whole and (note := note_on(plane)):
        corner = {"xref": "paper", "yref": "paper", "x": 0, "y": 0, "showarrow": False}
        layout["annotations"] = [{"name": "note", "text": note, **corner}]
    return Replay({"data": ground, "layout": layout})


def replies(plane: Plane) -> list[Trace]:
    """The follower's best reply to each x: the inducible region."""
    if plane.program.whole.any():
        return reply_marks(plane)
    if not plane.follower_direction:
        return [area(plane.polygon(), "The follower is indifferent", RIVAL, 0.2)] if plane.polygon() else []
    traces, every, allowed = [], plane.replies(leader_rows=False), plane.replies()
    if every != allowed:
        traces.append(strokes(every, "Replies that break a leader row", RIVAL, 2, "dash"))
    if allowed:
        ends = {"mode": "lines+markers", "marker": {"size": 5}}
        traces.append(strokes(allowed, "Follower's replies", RIVAL, 5) | ends)
    return traces


def mark(program: Program, point: Sequence[float], name: str, colour: str, symbol: str, size: int) -> Trace:
    """A point that is labelled with its name and what the leader gets there."""
    label = f"{name}: {precise(program.leader.objective.at(point))}"
    values = [
        f"{escape(shorten(each))} = {precise(at)}" for each, at in zip(program.names, point, strict=True)
    ]
    trace = with_hover(dots([point], name, colour, symbol, size), ["<br>".join([label, *values])])
    words = {"mode": "markers+text", "text": [f"<b>{label}</b>"], "textposition": "top center"}
    return trace | words | {"showlegend": False, "cliponaxis": False}


def relaxed_mark(program: Program, point: Sequence[float]) -> Trace:
    return mark(program, point, "With fractions", LOST, "square-open", 18)


def _rows(plane: Plane, whole: bool) -> list[Trace]:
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
        middle = np.mean(edge, axis=0).tolist()
        labels.append((middle, escape(shorten(row.name or text, 28)), place, escape(text)))
    traces = [
        strokes(lines[leads], name, colour, 1.5)
        for leads, name, colour in ((True, "Leader's rows", OURS), (False, "Follower's rows", NEUTRAL))
        if lines[leads]
    ]
    if 0 < len(labels) <= _MOST_LABELLED_ROWS:
        middles, texts, places, hover = map(list, zip(*labels, strict=True))
        words = {"mode": "markers+text", "text": texts, "textposition": places, "showlegend": False}
        traces.append(with_hover(dots(middles, "", faded(NEUTRAL, 0), "circle", 6), hover) | words)
    return traces


def _arrows(plane: Plane, start: Sequence[float] | None) -> list[Trace]:
    """From the middle of the polygon, if there is no `start`."""
    corners = plane.polygon() or plane.polygon(leader_rows=False) or list(zip(*plane.window, strict=True))
    tail, per_pixel = np.array(start or np.mean(corners, axis=0)), np.diff(plane.window)[:, 0] / _PIXELS
    wishes = (
        ("Better for the leader", OURS, plane.program.gains * per_pixel),
        ("Better for the follower", RIVAL, np.array([0.0, plane.follower_direction])),
    )
    arrows = []
    for name, colour, direction in wishes:
        if direction.any():
            head = tail + direction / np.linalg.norm(direction) * _ARROW * per_pixel
            arrows.append(_arrow(((tail[0], tail[1]), (head[0], head[1])), name, colour))
    return arrows


def _arrow(segment: Segment, name: str, colour: str) -> Trace:
    head = {"symbol": "arrow", "angleref": "previous", "size": [0, 13, 0], "opacity": 1, "line": {"width": 0}}
    return strokes([segment], name, colour, 2) | {"mode": "lines+markers", "marker": head}
