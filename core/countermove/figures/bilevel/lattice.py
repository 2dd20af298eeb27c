"""The whole points of a program with one variable a side, and the follower's reply at each x."""

import math

import numpy as np

from countermove.figures.bilevel.geometry import Plane, Segment
from countermove.figures.bilevel.marks import dots, strokes, with_hover
from countermove.figures.replay import Trace
from countermove.figures.style import NEUTRAL, RIVAL
from countermove.text import precise

_MOST_LEVELS = 40


def _shows_dots(plane: Plane) -> bool:
    return bool(plane.program.whole[1]) and plane.window[1][1] - plane.window[1][0] <= _MOST_LEVELS


def _columns(plane: Plane) -> list[Segment]:
    """At each stop, the lowest and highest feasible point in sight."""
    (bottom, top), spans = plane.window[1], ((x, plane.rooms(x)[1]) for x in plane.stops())
    return [((x, max(span[0], bottom)), (x, min(span[1], top))) for x, span in spans if span]


def lattice_marks(plane: Plane) -> list[Trace]:
    if not _shows_dots(plane):
        return [strokes(_columns(plane), "Whole values", NEUTRAL, 2)]
    points = [
        (x, y) for (x, low), (_, high) in _columns(plane) for y in range(math.ceil(low), math.floor(high) + 1)
    ]
    trace = dots(points, "Whole points", NEUTRAL, "circle", 8 if len(points) < 200 else 4)
    return [trace | {"hoverinfo": "x+y"}]


def reply_marks(plane: Plane) -> list[Trace]:
    replies, aim = [(x, plane.reply(x)) for x in plane.stops()], plane.program.leader.objective
    allowed, barred = (
        [(x, reply.y) for x, reply in replies if reply.y is not None and bool(reply.fault) == faulty]
        for faulty in (False, True)
    )
    size = float(np.clip(260 / max(1, len(replies)), 7, 13))
    hover = [f"({precise(x)}, {precise(y)}): the leader gets {precise(aim.at((x, y)))}" for x, y in allowed]
    traces = (
        [with_hover(dots(allowed, "Follower's replies", RIVAL, "circle", size), hover)] if allowed else []
    )
    if barred:
        traces.append(dots(barred, "Replies that break a leader row", RIVAL, "circle-open", size))
    return traces


def note_on(plane: Plane) -> str:
    """What is left out of a lattice that is too fine to draw."""
    return f"Whole points and replies are drawn in steps of {precise(plane.step)}." if plane.step > 1 else ""
