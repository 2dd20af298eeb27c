"""Charts that compare reach: between methods, numbers of seeds, and samples."""

from collections.abc import Mapping, Sequence
from typing import Any

import plotly.graph_objects as go

from core.influence import PROBLEM, Seeding
from core.influence.evaluation import Estimate, Replications
from core.influence.what_if import CurvePoint
from core.solving import Result
from core.text import duration
from figures.style import HIGHLIGHT, NEUTRAL, OURS, OURS_LIGHT, YOURS, chart

FRESH, SAMPLED = "On fresh scenarios, with 95 % interval", "On the sample"


def _margins(estimates: Sequence[Estimate], colour: str) -> dict[str, Any]:
    return {"array": [each.high - each.mean for each in estimates], "color": colour, "thickness": 1.5}


def fresh_against_sample(rows: Mapping[str, tuple[Estimate, float]]) -> go.Figure:
    """For each row, the reach on fresh scenarios beside the reach on the sample."""
    names, fresh = list(rows), [estimate for estimate, _ in rows.values()]
    shared = {"y": names, "mode": "markers", "hovertemplate": "%{x:,.2f}<extra>%{y}</extra>"}
    traces = [
        go.Scatter(
            x=[each.mean for each in fresh],
            error_x=_margins(fresh, OURS),
            **{"name": FRESH, "marker": {"color": OURS, "size": 12}, **shared},
        ),
        go.Scatter(
            x=[value for _, value in rows.values()],
            **{"name": SAMPLED, "marker": {"color": HIGHLIGHT, "size": 11, "symbol": "diamond"}, **shared},
        ),
    ]
    figure = chart(traces, "Nodes reached", height=105 + 36 * len(rows))
    return figure.update_layout(yaxis={"type": "category", "range": [len(rows) - 0.5, -0.5]})


def methods_chart(results: Mapping[str, Result[Seeding]]) -> go.Figure:
    rows = {}
    for name, each in results.items():
        if each.decision is not None and each.decision.outlook is not None and each.value is not None:
            label = f"{PROBLEM.methods[name].title}, {duration(each.seconds)} "
            rows[label] = (each.decision.outlook.reach, each.value)
    return fresh_against_sample(rows)


def curve_chart(points: Sequence[CurvePoint], seed_count: int, answer: Estimate | None) -> go.Figure:
    counts = [point.seed_count for point in points]
    traces = []
    for name, colour, dash, estimates in (
        ("Best-connected nodes", NEUTRAL, "dash", [point.degree for point in points]),
        ("Adding the most useful seed each time", OURS_LIGHT, "solid", [point.greedy for point in points]),
    ):
        traces.append(
            go.Scatter(
                **{
                    "x": counts,
                    "y": [each.mean for each in estimates],
                    "name": name,
                    "mode": "lines+markers",
                },
                line={"color": colour, "dash": dash},
                error_y=_margins(estimates, colour),
                hovertemplate="%{x} seeds reach %{y:,.1f}<extra></extra>",
            )
        )
    if answer is not None:
        star = {"color": OURS, "symbol": "star", "size": 17}
        traces.append(
            go.Scatter(x=[seed_count], y=[answer.mean], name="The answer above", mode="markers", marker=star)
        )
    figure = chart(traces, "Seeds", "Expected reach")
    return figure.update_layout(xaxis_dtick=1) if counts[-1] <= 20 else figure


def replications_chart(found: Replications) -> go.Figure:
    samples = list(range(1, len(found.optima) + 1))
    shared = {"x": samples, "mode": "markers", "hovertemplate": "Sample %{x}: %{y:,.2f}<extra></extra>"}
    best = {"color": YOURS, "size": 13, "symbol": "triangle-down-open", "line": {"width": 2}}
    traces = [
        go.Scatter(y=found.reaches, name="Our seeds", marker={"color": OURS, "size": 9}, **shared),
        go.Scatter(y=found.optima, name="The most that any seeds reach there", marker=best, **shared),
    ]
    figure = chart(traces, "Independent sample", "Nodes reached", 280)
    return figure.update_layout(xaxis_dtick=1 + len(samples) // 25)
