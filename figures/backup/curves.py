"""Travel against the failure probability, the budget and the norm, and the swarms against the bound."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np
import plotly.graph_objects as go

from core.backup import PROBLEM, Instance, Plan
from core.backup.evaluation import expected_travel
from core.backup.what_if import Reading, Reign
from core.solving import Result
from figures.backup.service_map import scene_for, service_traces, with_views
from figures.backup.situation import chance, served_by
from figures.style import HIGHLIGHT, NEUTRAL, OURS, PICTURE_HEIGHT, SERIES, YOURS, chart, escape

_METHOD_LOOKS = {
    "exact": (SERIES[0], "solid", "circle"),
    "pso": (SERIES[1], "dash", "triangle-up"),
    "ipso": (SERIES[2], "dot", "square"),
}


def reign_at(reigns: Sequence[Reign], failure: float) -> int:
    return max(place for place, reign in enumerate(reigns) if reign.start <= failure)


def failure_curve(instance: Instance, reigns: Sequence[Reign], yours: Reign | None) -> go.Figure:
    def line(pieces: Sequence[Reign], name: str, colour: str, dash: str) -> go.Scatter:
        at = np.union1d(np.linspace(0, 0.99, 100), [each.start for each in pieces]).tolist()
        rulers = [pieces[reign_at(pieces, failure)] for failure in at]
        travel = [expected_travel(each.value(x), x) for each, x in zip(rulers, at, strict=True)]
        return go.Scatter(
            x=at, y=travel, name=name, mode="lines", line={"color": colour, "dash": dash, "width": 2.5}
        )

    naive, changes = reigns[0], reigns[1:]
    traces = [
        line(reigns, "Best pair", OURS, "solid"),
        line(
            [naive], f"Ignoring failures: {escape(served_by(instance, naive.pair).in_words)}", NEUTRAL, "dash"
        ),
        *([line([yours], "Your pair", YOURS, "dot")] if yours else []),
        go.Scatter(
            x=[each.start for each in changes],
            y=[expected_travel(each.value(each.start), each.start) for each in changes],
            hovertext=[
                f"From {chance(each.start)}: {escape(served_by(instance, each.pair).in_words)}"
                for each in changes
            ],
            name="The best pair changes",
            mode="markers",
            marker={"color": HIGHLIGHT, "symbol": "diamond", "size": 12},
            hoverinfo="text",
        ),
    ]
    figure = chart(traces, "Chance of failure", "Expected travel", PICTURE_HEIGHT)
    figure.add_vline(instance.failure, line={"color": NEUTRAL, "width": 1}, annotation_text="Your setting")
    return figure.update_layout(xaxis={"tickformat": ".0%", "range": [0, 1]})


def moving_pair(instance: Instance, reigns: Sequence[Reign]) -> go.Figure:
    """The map with a slider that runs in the browser, so the pair moves while it is dragged."""
    scene = scene_for(instance, [node for reign in reigns for node in reign.pair])
    largest = float(instance.demands.max())
    views = [("", service_traces(scene, served_by(instance, each.pair), largest)) for each in reigns]
    active = min(99, round(100 * instance.failure))
    figure, switches = with_views(scene, views, reign_at(reigns, active / 100))
    slider = {
        **{"active": active, "x": 0, "y": 0, "len": 1, "pad": {"l": 10, "r": 16}, "minorticklen": 0},
        **{"bgcolor": "#C9D1D9", "activebgcolor": OURS, "bordercolor": NEUTRAL, "tickcolor": NEUTRAL},
        "currentvalue": {"prefix": "Drag the chance of failure: "},
        "steps": [
            switches[reign_at(reigns, step / 100)] | {"label": chance(step / 100)} for step in range(100)
        ],
    }
    return figure.update_layout(sliders=[slider], margin_b=80)


def _travel(reading: Reading) -> float:
    return expected_travel(reading.value, reading.failure)


def sweep_chart(readings: Sequence[Reading], x_title: str, mark: float | None = None) -> go.Figure:
    """One line a method. An exact solve that ended without a proof gets a hollow marker."""
    traces = []
    for method, (colour, dash, symbol) in _METHOD_LOOKS.items():
        if own := [each for each in readings if each.method == method]:
            hollow = [method == "exact" and each.status != "optimal" for each in own]
            traces.append(
                go.Scatter(
                    x=[each.setting for each in own],
                    y=[_travel(each) for each in own],
                    name=PROBLEM.methods[method].title + (" (hollow: not proved)" if any(hollow) else ""),
                    mode="lines+markers",
                    line={"color": colour, "dash": dash},
                    marker={"symbol": [symbol + "-open" * each for each in hollow], "size": 8},
                )
            )
    figure = chart(traces, x_title, "Expected travel")
    if mark is not None:
        figure.add_vline(mark, line={"color": NEUTRAL, "width": 1}, annotation_text="This plan")
    return figure


def marginal_gains(readings: Sequence[Reading]) -> list[float]:
    """From each budget to the next, the expected travel saved per unit."""
    return [(_travel(low) - _travel(high)) / (high.setting - low.setting) for low, high in pairwise(readings)]


def marginal_chart(readings: Sequence[Reading]) -> go.Figure:
    budgets = np.array([each.setting for each in readings])
    bars = go.Bar(
        x=(budgets[:-1] + np.diff(budgets) / 2).tolist(),
        y=marginal_gains(readings),
        width=(0.92 * np.diff(budgets)).tolist(),
        name="What one more unit buys",
        marker_color=OURS,
    )
    return chart([bars], "Budget", "Expected travel saved per unit")


def swarm_chart(results: Mapping[str, Result[Plan]], failure: float) -> go.Figure:
    """Each swarm's best by iteration, above the exact method's bound."""
    traces, last = [], max((each.trace[-1].iteration for each in results.values() if each.trace), default=1)
    for method, result in results.items():
        colour, dash, _ = _METHOD_LOOKS[method]
        name, points = PROBLEM.methods[method].title, [(each.iteration, each.value) for each in result.trace]
        if method == "exact":
            name, points = (
                "Proved bound: nothing is lower",
                [(0, result.lower_bound), (last, result.lower_bound)],
            )
        x = [iteration for iteration, value in points if value is not None]
        y = [expected_travel(value, failure) for _, value in points if value is not None]
        traces.append(go.Scatter(x=x, y=y, name=name, mode="lines", line={"color": colour, "dash": dash}))
    return chart(traces, "Iteration", "Expected travel")
