"""Pictures with a slider that runs in the browser: the follower answering x, and the annealing's walk."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import plotly.graph_objects as go

from core.bilevel import Plan, Program
from core.bilevel.what_if import Walk
from core.solving import Result
from core.text import number, shorten
from figures.animation import animate
from figures.bilevel.geometry import Plane, Reply, Segment
from figures.bilevel.plane import board, mark, plane_of, strokes
from figures.bilevel.words import aim_name
from figures.style import GRID, HIGHLIGHT, LOST, OURS, OUTLINE, RIVAL, YOURS, escape, faded

_HEIGHT = 500
_STOPS = 50


def drag_picture(program: Program, result: Result[Plan]) -> go.Figure:
    """The follower's answer to each x on the left, and what the leader then gets on the right."""
    plane, aim = plane_of(program, result.decision), program.leader.objective
    figure, stops = board(plane, _HEIGHT), stops_of(plane, result.decision)
    replies = [plane.reply(x) for x in stops]
    bottom, top = plane.window[1]
    right = {"xaxis": "x2", "yaxis": "y2", "showlegend": False}
    curve = [((a[0], aim.at(a)), (b[0], aim.at(b))) for a, b in _allowed(plane, stops, replies)]
    figure.add_trace(strokes(curve, "", {"color": OURS, "width": 3}, **right))

    def step(x: float, reply: Reply) -> list[go.Scatter]:
        low, high = np.clip(reply.room, bottom, top) if reply.room else (None, None)
        dot = {"size": 15, "line": {"width": 1.5, "color": OUTLINE}}
        answer = dot | (
            {"color": LOST, "symbol": "x"} if reply.fault else {"color": RIVAL, "symbol": "circle"}
        )
        value = None if reply.fault or reply.y is None else aim.at((x, reply.y))
        return [
            strokes([((x, bottom), (x, top))], "Your move", {"color": YOURS, "width": 1.5, "dash": "dash"}),
            go.Scatter(
                x=[x, x],
                y=[low, high],
                name="Open to the follower",
                mode="lines",
                line={"color": faded(YOURS, 0.6), "width": 7},
            ),
            go.Scatter(x=[x], y=[reply.y], name="Its reply", mode="markers", marker=answer),
            go.Scatter(
                x=[x], y=[value], name="You get", mode="markers", marker=dot | {"color": YOURS}, **right
            ),
        ]

    moves = list(zip(stops, replies, strict=True))
    allowed = [place for place, reply in enumerate(replies) if not reply.fault] or [len(stops) // 2]
    start = allowed[len(allowed) // 4]
    animate(
        figure, [step(*move) for move in moves], [number(x) for x in stops], start=start, milliseconds=120
    )
    _caption(figure, [_verdict(program, result, *move) for move in moves], start)
    x_name, axis = (
        escape(shorten(program.names[0])),
        {"gridcolor": GRID, "zeroline": False, "automargin": True},
    )
    values = [value for segment in curve for _, value in segment] or [0.0]
    margin = 0.12 * (max(values) - min(values)) or 1.0
    return figure.update_layout(
        xaxis_domain=(0, 0.6),
        xaxis2=axis
        | {"domain": (0.68, 1), "anchor": "y2", "range": plane.window[0], "title": {"text": x_name}},
        yaxis2=axis
        | {
            "anchor": "x2",
            "range": (min(values) - margin, max(values) + margin),
            "title": {"text": escape(aim_name(program, "leader"))},
        },
    )


def stops_of(plane: Plane, plan: Plan | None) -> list[float]:
    """Round values of x across the window, among which the corners and the optimum take their places."""
    left, right = plane.window[0]
    rough = (right - left) / _STOPS
    power = 10 ** math.floor(math.log10(rough))
    step = next(power * size for size in (1, 2, 2.5, 5, 10) if power * size >= rough)
    stops = {place: place * step for place in range(math.ceil(left / step), math.floor(right / step) + 1)}
    ends = plane.polygon() + [end for each in plane.replies() for end in each]
    # Rounded, or a corner on a bound may lie a hair outside it.
    corners = [round(x, 12 - round(math.log10(power))) + 0.0 for x, _ in ends]
    return sorted((stops | {round(x / step): x for x in [*corners, *(plan.x if plan else ())]}).values())


def _allowed(plane: Plane, stops: Sequence[float], replies: Sequence[Reply]) -> list[Segment]:
    if plane.wish:
        return plane.replies()
    points = [
        (x, reply.y)
        for x, reply in zip(stops, replies, strict=True)
        if not reply.fault and reply.y is not None
    ]
    return list(pairwise(points))


def _verdict(program: Program, result: Result[Plan], x: float, reply: Reply) -> str:
    x_name, y_name = (escape(shorten(name, 20)) for name in program.names)
    move = f"You set {x_name} = {number(x)}"
    if reply.y is None:
        return f"{move}, but {reply.fault}."
    move += f" and the follower answers {y_name} = {number(reply.y)}"
    if reply.fault:
        return f"{move}, but {reply.fault}."
    aim = program.leader.objective
    value = aim.at((x, reply.y))
    move += f". You get {number(value)}"
    if result.value is None:
        return f"{move}."
    target = "the optimum" if result.status == "optimal" else "the solver's best"
    if math.isclose(value, result.value, rel_tol=1e-6, abs_tol=1e-9):
        return f"{move}: you matched {target}."
    behind = aim.sign * (result.value - value)
    return f"{move}, which is {number(abs(behind))} {'worse than' if behind > 0 else 'better than'} {target}."


def walk_picture(program: Program, walk: Walk) -> go.Figure:
    figure, visits = board(plane_of(program, walk.result.decision), _HEIGHT), walk.visits
    steps, captions, best = [], [], visits[0]
    for before, visit in zip((visits[0], *visits), visits, strict=False):
        best = max(best, visit, key=lambda each: program.leader.objective.sign * each.value)
        move = ((before.point[0], before.point[1]), (visit.point[0], visit.point[1]))
        steps.append(
            [
                strokes([move], "Last move", {"color": HIGHLIGHT, "width": 2.5, "dash": "dot"}),
                mark(program, best.point, "Best so far", OURS, "star", 24),
                mark(program, visit.point, "The walk is here", HIGHLIGHT, "circle", 13),
            ]
        )
        captions.append(
            f"Step {visit.step:,}, temperature {number(visit.temperature)}: this vertex gives "
            f"{number(visit.value)}. The best so far is {number(best.value)}."
        )
    animate(figure, steps, [f"{visit.step:,}" for visit in visits], milliseconds=600)
    _caption(figure, captions, 0)
    return figure


def _caption(figure: go.Figure, captions: Sequence[str], start: int) -> None:
    """Give each step a line of words above the legend, and make room for the slider under the axis."""
    for frame, caption in zip(figure.frames, captions, strict=True):
        frame.layout = {"title": {"text": f"<b>{caption}</b>"}}
    title = {
        "text": figure.frames[start].layout.title.text,
        "x": 0.005,
        "y": 0.98,
        "yanchor": "top",
        "font": {"size": 15},
    }
    figure.update_layout(title=title, margin={"t": 72, "b": 116})
    figure.layout.sliders[0].pad.t += 50
    figure.layout.updatemenus[0].pad.t += 50
