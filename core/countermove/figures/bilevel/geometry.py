"""The geometry of a program with one variable a side, in closed form.

A set of half-planes is an array of rows (a, b, c), each meaning a·x + b·y <= c.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from countermove.arrays import Floats
from countermove.problems.bilevel import Program
from countermove.problems.bilevel.program import Row
from countermove.tolerance import same

Point = tuple[float, float]
Segment = tuple[Point, Point]
Span = tuple[float, float]
_NOISE = 1e-9
_MARGIN = 0.17
_STOPS = 50


@dataclass(frozen=True)
class Reply:
    """At one x, the follower has `room` and picks `y`. `fault` says why that x is not allowed."""

    room: Span | None = None
    y: float | None = None
    fault: str = ""


class Plane:
    """`window` is the x range and the y range worth drawing. It takes in every corner and the `marks`.

    Only `reply`, `rooms` and `stops` heed whole variables: the shapes are those of the relaxed program.
    """

    def __init__(self, program: Program, marks: Iterable[Sequence[float]] = ()) -> None:
        self.program, self._limits = program, program.relaxed().limits
        leading = len(program.leader.rows)
        self._leader = self._half_planes(range(leading))
        self._follower = self._half_planes(range(leading, len(program.rows) + 2))
        self._all = np.vstack([self._leader, self._follower])
        aim = program.follower.objective
        # 1 if the follower wants y high, -1 if low, 0 if it does not care.
        self.follower_direction = int(np.sign(aim.sign * program.dense(aim.terms)[1]))
        self.window = self._window([(mark[0], mark[1]) for mark in marks])
        (left, right), (bottom, top) = self.window
        self._box = np.array([[-1, 0, -left], [1, 0, right], [0, -1, -bottom], [0, 1, top]])

    def polygon(self, leader_rows: bool = True) -> list[Point]:
        """The corners, in order, of the part of the window that keeps the follower's or all rows."""
        return _corners(np.vstack([self._all if leader_rows else self._follower, self._box]))

    def runs_on(self) -> tuple[bool, bool]:
        """Whether feasible points go on past the window, to the left and to the right."""
        left, right = (_span(self._all, np.array([x, 0.0]), np.array([0.0, 1.0])) for x in self.window[0])
        return left is not None, right is not None

    def region(self, rows: Iterable[Row]) -> list[Point]:
        """The corners of the feasible part that keeps these rows too; if it has none, of the window's."""
        signs = {"<=": (1,), ">=": (-1,), "=": (1, -1)}
        planes = [
            sign * np.append(self.program.dense(row.terms), row.rhs)
            for row in rows
            for sign in signs[row.relation]
        ]
        limits = np.vstack([*planes, self._box])
        return _corners(np.vstack([limits, self._all])) or _corners(limits)

    def relaxed_optimum(self) -> Point | None:
        """The answer if no variable had to be whole, or None if there is then no best."""
        aim, gains = self.program.leader.objective, self.program.gains
        ends = [end for edge in self.replies() for end in edge] if self.follower_direction else self.polygon()
        (left, right), (bottom, top) = self.window
        across, up = 1e-6 * (right - left), 1e-6 * (top - bottom)
        inside = [
            (x, y) for x, y in ends if left + across < x < right - across and bottom + up < y < top - up
        ]
        if not inside:
            return None
        best, furthest = (max(each, key=lambda point: float(gains @ point)) for each in (inside, ends))
        scale = float(np.abs(gains) @ np.abs(furthest))
        return best if same(aim.at(best), aim.at(furthest), _NOISE, scale=scale) else None

    @cached_property
    def step(self) -> float:
        """A round step for x, of which the window is some dozens wide."""
        rough = (self.window[0][1] - self.window[0][0]) / _STOPS
        rough = max(rough, 1.0) if self.program.whole[0] else rough
        power = 10.0 ** math.floor(math.log10(rough))
        return next(power * size for size in (1, 2, 5, 10) if power * size >= rough)

    def stops(self) -> list[float]:
        """Round values of x within its bounds. Unless x is whole, the corners are among them."""
        (left, right), step, variable = self.window[0], self.step, self.program.variables[0]
        values = [place * step for place in range(math.ceil(left / step), math.floor(right / step) + 1)]
        if not variable.integer:
            values += [x for x, _ in self.polygon() + [end for each in self.replies() for end in each]]
        # Rounded, or a corner on a bound may lie a hair outside it.
        digits = 12 - round(math.log10(step))
        stops = {round(x / step): round(x, digits) + 0.0 for x in values}
        return sorted(x for x in stops.values() if variable.lower <= x <= variable.upper)

    def rooms(self, x: float) -> tuple[Span | None, Span | None]:
        """The least and greatest y at this x that keep the follower's rows, and that keep all rows."""
        room, allowed = (
            _span(limits, np.array([x, 0.0]), np.array([0.0, 1.0])) for limits in (self._follower, self._all)
        )
        return (_whole(room), _whole(allowed)) if self.program.whole[1] else (room, allowed)

    def replies(self, leader_rows: bool = True) -> list[Segment]:
        """The edges against which the follower pushes. With the leader's rows, the inducible region."""
        limits = np.vstack([self._all if leader_rows else self._follower, self._box])
        return _edges(self._follower[self.follower_direction * self._follower[:, 1] > 0], limits)

    def row_edge(self, position: int, whole: bool) -> Segment | None:
        """A row's line across the `whole` window, or where it bounds the follower's polygon."""
        limits = self._box if whole else np.vstack([self._follower, self._box])
        return next(iter(_edges(self._half_planes([position])[:1], limits)), None)

    def level_line(self, point: Sequence[float]) -> list[Segment]:
        """The points that the leader likes just as much as this one."""
        a, b = self.program.dense(self.program.leader.objective.terms)
        return _edges(np.array([[a, b, a * point[0] + b * point[1]]]), self._box)

    def reply(self, x: float) -> Reply:
        variable = self.program.variables[0]
        noise = _NOISE * abs(x)
        if not variable.lower - noise <= x <= variable.upper + noise:
            return Reply(fault="that is out of the leader's bounds")
        room, allowed = self.rooms(x)
        if room is None:
            return Reply(fault="no reply satisfies the follower's rows")
        if self.follower_direction:
            y = room[self.follower_direction > 0]
        else:
            # Ties go the leader's way.
            aim, (low, high) = self.program.leader.objective, allowed or room
            pull = aim.sign * self.program.dense(aim.terms)[1]
            y = high if pull > 0 else low if pull < 0 else min(max(0.0, low), high)
        if math.isinf(y):
            return Reply(room, fault="the reply can grow without end")
        noise = _NOISE * (self.window[1][1] - self.window[1][0])
        kept = allowed is not None and allowed[0] - noise <= y <= allowed[1] + noise
        return Reply(room, y, "" if kept else "that breaks one of the leader's rows")

    def _half_planes(self, positions: Iterable[int]) -> Floats:
        normals, (lower, upper) = np.vstack([self.program.matrix, np.eye(2)]), self._limits
        sides = [(sign, at, limit[at]) for at in positions for sign, limit in ((1, upper), (-1, lower))]
        planes = [sign * np.append(normals[at], limit) for sign, at, limit in sides if math.isfinite(limit)]
        return np.array(planes).reshape(-1, 3)

    def _window(self, marks: list[Point]) -> tuple[Point, Point]:
        own = _edges(self._follower, self._follower)
        if not any(np.isfinite(point).all() for edge in own for point in edge):
            # A strip or half-plane has no corner, so take a point on each of its borders.
            marks = marks + [tuple(_foot(line)) for line in self._follower if line[:2].any()]
        edges = _edges(self._all, self._all) + own
        if not edges:
            # Nothing is feasible, so show where the rows cross.
            few = self._all[:20]
            edges = [edge for each in few for edge in _edges(few, each[None])]
        ends = marks + [point for edge in edges for point in edge]
        corners = np.array([point for point in ends if np.isfinite(point).all()] or [(0.0, 0.0)])
        window = []
        for axis, (low, high) in enumerate(zip(corners.min(axis=0), corners.max(axis=0), strict=True)):
            span = high - low if high - low > 1e-12 * np.abs(corners).max() else max(1.0, abs(high))
            below, above = (any(point[axis] == end for point in ends) for end in (-math.inf, math.inf))
            window.append((low - span * (_MARGIN + below / 2), high + span * (_MARGIN + above / 2)))
        return window[0], window[1]


def _corners(limits: Floats) -> list[Point]:
    corners = [point for edge in _edges(limits, limits) for point in edge]
    middle = np.mean(corners, axis=0) if corners else np.zeros(2)
    return sorted(corners, key=lambda point: math.atan2(point[1] - middle[1], point[0] - middle[0]))


def _whole(span: Span | None) -> Span | None:
    if span is None:
        return None
    low, high = np.array(span) + _NOISE * (1 + np.abs(span)) * (-1, 1)
    return (float(np.ceil(low)) + 0.0, float(np.floor(high))) if np.ceil(low) <= high else None


def _span(limits: Floats, origin: Floats, direction: Floats) -> Span | None:
    """The range of t for which origin + t·direction keeps the limits."""
    normals, levels = limits[:, :2], limits[:, 2]
    rates, room = normals @ direction, levels - normals @ origin
    rates[np.abs(rates) <= 1e-12 * (np.abs(normals) @ np.abs(direction))] = 0
    low = float((room[rates < 0] / rates[rates < 0]).max(initial=-math.inf))
    high = float((room[rates > 0] / rates[rates > 0]).min(initial=math.inf))
    inside = origin + min(max(0.0, low), high) * direction
    noise = _NOISE * (np.abs(levels) + np.abs(normals) @ (np.abs(origin) + np.abs(inside)))
    return (min(low, high), high) if (normals @ inside <= levels + noise).all() else None


def _foot(line: Floats) -> Floats:
    """The point of a half-plane's border that is nearest the origin."""
    return line[:2] * line[2] / (line[:2] @ line[:2])


def _edges(lines: Floats, limits: Floats) -> list[Segment]:
    """The part of each half-plane's border that keeps the limits. An end may be infinite."""
    edges = []
    for line in lines[lines[:, :2].any(axis=1)]:
        origin, direction = _foot(line), np.array([-line[1], line[0]])
        if (span := _span(limits, origin, direction)) is not None:
            start, end = (
                tuple(
                    float(at + (t * rate if rate else 0)) for at, rate in zip(origin, direction, strict=True)
                )
                for t in span
            )
            edges.append(((start[0], start[1]), (end[0], end[1])))
    return edges
