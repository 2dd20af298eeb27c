"""Small charts for the tabs: the room in each row, and outcomes side by side."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from countermove.figures.bilevel.words import row_label
from countermove.figures.style import CHART_HEIGHT, NEUTRAL, RIVAL, SERIES, chart, escape
from countermove.problems.bilevel import Plan, Program
from countermove.problems.bilevel.evaluation import standing_of
from countermove.solving import Result
from countermove.text import duration, precise, shorten

_MOST_BARS = 40


def slack_chart(program: Program, plan: Plan) -> go.Figure:
    """The room left in each row, as a share of the row's size, tightest first."""
    rows, standing = len(program.rows), standing_of(program, plan.point)
    sides = np.array([row.rhs for row in program.rows])
    binding, room = standing.binding[:rows], np.abs(standing.activity[:rows] - sides)
    sizes = np.maximum(np.abs(program.matrix) @ np.abs(plan.point), np.maximum(np.abs(sides), room))
    shares = np.where(binding, 0, 100 * room / np.where(sizes > 0, sizes, 1))
    shown = np.argsort(shares, kind="stable")[:_MOST_BARS]
    places, tight = np.arange(len(shown)), binding[shown]
    hover = {"hovertext": [f"Room: {precise(each)}" for each in room[shown[~tight]]], "hoverinfo": "text"}
    square = {"color": RIVAL, "symbol": "square", "size": 12}
    traces = [
        go.Scatter(
            x=places[tight],
            y=0 * places[tight],
            name="Binding",
            mode="markers",
            marker=square,
            hoverinfo="name",
        ),
        go.Bar(
            x=places[~tight],
            y=shares[shown[~tight]],
            name="Room to spare",
            width=0.6,
            marker_color=NEUTRAL,
            **hover,
        ),
    ]
    labels = [escape(shorten(row_label(program, int(position)), 16)) for position in shown]
    title = f"Row (the tightest {len(shown)} of {rows:,})" if len(shown) < rows else "Row"
    figure = chart(traces, title, "Room, in % of the row's size", CHART_HEIGHT)
    return figure.update_layout(xaxis={"tickvals": places, "ticktext": labels, "showgrid": False})


def outcomes_chart(outcomes: Mapping[str, tuple[float, str]], measure: str) -> go.Figure:
    """One bar for each named value, in its colour."""
    values, colours = zip(*outcomes.values(), strict=True)
    return _across(list(outcomes), list(values), [precise(value) for value in values], list(colours), measure)


def race_charts(results: Mapping[str, Result[Plan]], measure: str) -> tuple[go.Figure, go.Figure]:
    """The methods by value, and by time."""
    names, runs, colours = list(results), list(results.values()), list(SERIES[: len(results)])
    values, times = [run.value or 0.0 for run in runs], [run.seconds for run in runs]
    found = ["no answer" if run.value is None else precise(run.value) for run in runs]
    return (
        _across(names, values, found, colours, measure),
        _across(names, times, [duration(each) for each in times], colours, "Seconds"),
    )


def _across(
    names: list[str], values: list[float], words: list[str], colours: list[str], title: str
) -> go.Figure:
    bars = go.Bar(
        y=names,
        x=values,
        text=words,
        orientation="h",
        marker_color=colours,
        textposition="outside",
        hoverinfo="skip",
    )
    low, high = min(0.0, *values), max(0.0, *values)
    margin = 0.2 * (high - low) or 1.0
    return chart([bars], escape(title), height=90 + 45 * len(names)).update_layout(
        showlegend=False,
        margin_t=8,
        xaxis_range=(low - margin * (low < 0), high + margin),
        yaxis={"autorange": "reversed", "ticksuffix": "  "},
    )
