"""Charts that compare reach: between methods, budgets, groups and samples."""

from collections.abc import Mapping, Sequence
from typing import Any

import plotly.graph_objects as go

from countermove.figures.style import HIGHLIGHT, OURS, OURS_LIGHT, YOURS, chart, escape
from countermove.problems.influence import PROBLEM, Seeding
from countermove.problems.influence.evaluation import Estimate, Outlook, Replications
from countermove.solving import Result
from countermove.tables import Table
from countermove.text import duration, number, shorten

_MOST_GROUPS = 30
FRESH, SAMPLED = "On fresh scenarios, with 95 % interval", "On the sample"


def _margins(estimates: Sequence[Estimate], colour: str) -> dict[str, Any]:
    return {"array": [each.high - each.mean for each in estimates], "color": colour, "thickness": 1.5}


def fresh_against_sample(rows: Mapping[str, tuple[Estimate, float]], measure: str = "Reach") -> go.Figure:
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
    figure = chart(traces, measure, height=105 + 36 * len(rows))
    return figure.update_layout(yaxis={"type": "category", "range": [len(rows) - 0.5, -0.5]})


def methods_chart(results: Mapping[str, Result[Seeding]]) -> go.Figure:
    rows = {}
    for name, each in results.items():
        if each.decision is not None and each.decision.outlook is not None and each.value is not None:
            label = f"{PROBLEM.methods[name].title}, {duration(each.seconds)} "
            rows[label] = (each.decision.outlook.reach, each.value)
    return fresh_against_sample(rows)


def group_chart(by_group: Table) -> go.Figure:
    """The groups that are least reached, from the top."""
    names, sizes, seeds, reached, shares, *_ = zip(*by_group.rows[:_MOST_GROUPS], strict=True)
    bars = go.Bar(
        x=shares,
        y=list(range(len(names))),
        orientation="h",
        marker_color=OURS_LIGHT,
        text=[f"{each:,g} of {size:,}" for each, size in zip(reached, sizes, strict=True)],
        textposition="outside",
        cliponaxis=False,
        customdata=seeds,
        hovertemplate=f"%{{x}} % reached; {by_group.columns[2]}: %{{customdata}}<extra></extra>",
    )
    figure = chart([bars], "Share of the group that is reached", height=90 + 26 * len(names))
    ticks = {"tickvals": bars.y, "ticktext": [f"{escape(shorten(str(name), 24))} " for name in names]}
    return figure.update_layout(
        showlegend=False,
        margin={"t": 8, "r": 80},
        xaxis={"ticksuffix": " %", "rangemode": "tozero"},
        yaxis={**ticks, "autorange": "reversed", "showgrid": False},
    )


def histogram(outlook: Outlook, measure: str) -> go.Figure:
    width = outlook.bin_width
    # Whole numbers stand in the middle of their bins.
    last = width - 1 if isinstance(width, int) else width
    firsts = [outlook.least_reach + width * place for place in range(len(outlook.histogram))]
    bars = go.Bar(
        x=[each + last / 2 for each in firsts],
        y=[each / outlook.scenarios for each in outlook.histogram],
        width=0.9 * width,
        marker_color=OURS_LIGHT,
        hovertext=[number(each) + (f" to {number(each + last)}" if last else "") for each in firsts],
        hovertemplate="%{y:.1%} of cascades reach %{hovertext}<extra></extra>",
    )
    figure = chart([bars], f"{measure} in the end", "Share of cascades", 240)
    return figure.update_layout(showlegend=False, margin_t=8, yaxis_tickformat=".0%")


def replications_chart(found: Replications, measure: str) -> go.Figure:
    samples = list(range(1, len(found.optima) + 1))
    shared = {"x": samples, "mode": "markers", "hovertemplate": "Sample %{x}: %{y:,.2f}<extra></extra>"}
    best = {"color": YOURS, "size": 13, "symbol": "triangle-down-open", "line": {"width": 2}}
    traces = [
        go.Scatter(y=found.reaches, name="Our seeds", marker={"color": OURS, "size": 9}, **shared),
        go.Scatter(y=found.optima, name="The most that any seeds reach there", marker=best, **shared),
    ]
    figure = chart(traces, "Independent sample", measure, 280)
    return figure.update_layout(xaxis_dtick=1 + len(samples) // 25)
