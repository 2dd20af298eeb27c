"""The picture of a program of any size: a bar for each variable."""

from collections.abc import Sequence

import numpy as np

from countermove.figures.bilevel.marks import bars, dots, with_hover
from countermove.figures.replay import Plot, Replay, Trace
from countermove.figures.style import HIGHLIGHT, OURS, PICTURE_HEIGHT, RIVAL, YOURS, chart_layout, escape
from countermove.problems.bilevel import Plan, Program
from countermove.problems.bilevel.steps import StepData
from countermove.text import precise, shorten

_MOST_BARS = 40


class Columns:
    """The variables that are largest at these points, on an axis that holds them all."""

    def __init__(self, program: Program, points: Sequence[Sequence[float]]) -> None:
        self._program, width = program, len(program.variables)
        values = np.array([np.zeros(width), *(point for point in points if len(point))], float)
        sizes = np.abs(values).max(axis=0)
        shown = np.sort(np.argsort(-sizes, kind="stable")[:_MOST_BARS])
        if width > _MOST_BARS / 2 and sizes.any():
            shown = shown[sizes[shown] > 1e-9 * sizes.max()]
        self._shown, rest = shown.tolist(), np.delete(sizes, shown)
        kind = "smaller" if rest.max(initial=0) > 1e-9 * sizes.max() else "zero"
        self._title = f"Variable ({len(rest):,} that are {kind} are left out)" if len(rest) else ""
        low, high = float(values.min()), float(values.max()) or 1.0
        self._range = [low - 0.06 * (high - low), high + 0.08 * (high - low)]

    def ground(self, traces: Sequence[Trace] = ()) -> Plot:
        layout, program = chart_layout(self._title, "Value", PICTURE_HEIGHT), self._program
        labels = [escape(shorten(program.names[column], 16)) for column in self._shown]
        layout["xaxis"] |= {"tickvals": list(range(len(labels))), "ticktext": labels, "showgrid": False}
        layout["xaxis"]["range"], layout["yaxis"]["range"] = [-0.6, len(labels) - 0.4], self._range
        if program.is_yes_or_no:
            layout["yaxis"] |= {"tickvals": [0, 1], "ticktext": ["No ", "Yes "], "title": {"text": ""}}
        return {"data": list(traces), "layout": layout | {"barmode": "overlay"}}

    def bars(self, point: Sequence[float], leader: tuple[str, str], follower: str) -> list[Trace]:
        traces = []
        for leads, name, colour, hatching in ((True, *leader, ""), (False, follower, RIVAL, "/")):
            if columns := [each for each in self._shown if (each < self._program.split) == leads]:
                places, hover = self._at(point, columns)
                traces.append(with_hover(bars(places, name, colour, hatching), hover))
        return traces

    def dots(self, point: Sequence[float], name: str, colour: str, symbol: str) -> Trace:
        places, hover = self._at(point, self._shown)
        return with_hover(dots(places, name, colour, symbol, 12), hover)

    def step_marks(self, moment: StepData) -> list[Trace]:
        point = moment.best if moment.kind == "proved" else moment.point
        return [
            *self.bars(point, ("Leader's part", OURS), "Follower's part"),
            self.dots(moment.best, "Best so far", HIGHLIGHT, "star"),
        ]

    def _at(self, point: Sequence[float], columns: list[int]) -> tuple[list[tuple[int, float]], list[str]]:
        columns, names = columns if len(point) else [], self._program.names
        places = [(self._shown.index(column), point[column]) for column in columns]
        return places, [f"{escape(shorten(names[column]))} = {precise(point[column])}" for column in columns]


def decisions_picture(program: Program, plan: Plan) -> Replay:
    """Both players' decisions, against what the leader would pick if it controlled both."""
    wished = plan.centralised.x + plan.centralised.y if plan.centralised else ()
    columns = Columns(program, [plan.point, wished])
    traces = columns.bars(plan.point, ("Leader's decision", OURS), "Follower's reply")
    if wished:
        traces.append(columns.dots(wished, "If the leader controlled both", YOURS, "diamond-open"))
    return Replay(columns.ground(traces))
