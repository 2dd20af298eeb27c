"""One cascade period by period, and each node's chance of being reached."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from core.arrays import Ints
from core.influence import Outlook, Seeding, Settings, build_instance
from core.influence.cascade import NEVER, Cascade, cascade_of
from core.influence.evaluation import LAST_PERIOD, MOST_LIKELY_NODES
from core.network import Network
from core.solving import Solved
from core.text import percent, shorten
from figures.animation import animate
from figures.influence.focus import chances_of, scene_for
from figures.influence.words import period_name
from figures.network import Scene, arrow_trace, network_figure, node_trace
from figures.style import GRID, HIGHLIGHT, NEUTRAL, OURS, OURS_LIGHT, escape, faded

_SIDE = 0.78


def picture(solved: Solved[Settings, Seeding], roll: int = 0) -> go.Figure:
    """Cascade number `roll`, with the fresh scenarios beside it. It opens on the last period."""
    network, seeding = solved.network, solved.result.decision
    assert seeding is not None
    seeds = network.indices_of(seeding.seeds)
    cascade = cascade_of(build_instance(network, solved.settings), seeds, roll)
    periods = np.minimum(cascade.periods, LAST_PERIOD)
    so_far = np.bincount(periods[periods != NEVER]).cumsum()
    scene = scene_for(network, seeding)
    figure = network_figure(scene)
    _add_side_charts(figure, seeding.outlook, so_far)
    stories = np.array([_how_reached(network, cascade, node) for node in np.flatnonzero(scene.shown)])
    steps = [
        [*_state(scene, cascade, periods, period, stories), _progress_line(so_far[: period + 1])]
        for period in range(len(so_far))
    ]
    labels = [period_name(period) for period in range(len(steps))]
    animate(figure, steps, labels, prefix="Period " if len(steps) < 8 else "", start=len(steps) - 1)
    figure.layout.sliders[0].len = _SIDE - 0.04
    return figure


def chance_picture(
    scene: Scene, seeds: Sequence[str], outlook: Outlook | None, colour: str = OURS, name: str = "Seed"
) -> go.Figure:
    """Colour and size show each node's chance of being reached. The nodes can be clicked."""
    network = scene.network
    chosen, chances = network.indices_of(seeds), chances_of(network, outlook)
    others = np.setdiff1d(np.flatnonzero(scene.shown), chosen)
    seed_trace = _seed_trace(scene, chosen, name, colour)
    if outlook is None:
        return network_figure(
            scene, [node_trace(scene, others, "Not a seed", NEUTRAL, scale=0.7), seed_trace]
        )
    traces = []
    # Only the likeliest nodes are kept, so the others' chance is known only to be no greater.
    if len(outlook.chances) == MOST_LIKELY_NODES and not chances[others].all():
        unlisted, others = others[chances[others] == 0], others[chances[others] > 0]
        details = [f"Not among the {MOST_LIKELY_NODES} likeliest to be reached."] * len(unlisted)
        traces.append(
            node_trace(scene, unlisted, "Less likely", NEUTRAL, symbol="circle-open", details=details)
        )
    details = [f"Reached in {percent(each)} of cascades." for each in chances[others]]
    scale = 0.6 + 0.7 * chances[others]
    rest = node_trace(
        scene, others, "Others", chances[others], scale=scale, details=details, showlegend=False
    )
    key = {"title": {"text": "Chance of being reached", "side": "right"}, "tickformat": ".0%"}
    rest.marker.update(
        cmin=0,
        cmax=1,
        colorscale=[[0, faded(NEUTRAL, 0.15)], [1, faded(colour, 1)]],
        colorbar={**key, "thickness": 12, "len": 0.8, "outlinewidth": 0},
    )
    return network_figure(scene, [*traces, rest, seed_trace])


def _seed_trace(scene: Scene, seeds: Ints, name: str, colour: str) -> go.Scatter:
    look: dict[str, Any] = {"symbol": "star", "scale": max(1.3, 18 / scene.node_size), "legendrank": 1}
    labelled = len(seeds) <= 12 or scene.has_room_for_labels
    return node_trace(scene, seeds, name, colour, details=[name] * len(seeds), labelled=labelled, **look)


def _how_reached(network: Network, cascade: Cascade, node: Any) -> str:
    if cascade.activated_by[node] == NEVER:
        return "Never reached in this cascade."
    by = escape(shorten(network.labels[cascade.activated_by[node]]))
    return f"Reached in period {cascade.periods[node]}, from {by}."


def _state(scene: Scene, cascade: Cascade, periods: Ints, period: int, stories: Any) -> list[go.Scatter]:
    """`stories` follow the nodes shown."""
    shown = np.flatnonzero(scene.shown)
    when = periods[shown]
    earlier, now = (when > 0) & (when < period), (when > 0) & (when == period)

    def arrows(heads: Ints, name: str, colour: str, **options: Any) -> go.Scatter:
        return arrow_trace(scene, cascade.activated_by[heads], heads, name, colour, **options)

    def nodes(among: Any, name: str, colour: str, **options: Any) -> go.Scatter:
        return node_trace(scene, shown[among], name, colour, details=stories[among].tolist(), **options)

    return [
        arrows(shown[earlier], "Who reached whom", OURS, legendrank=2000),
        arrows(shown[now], "Just passed on", HIGHLIGHT, showlegend=False),
        nodes((when == NEVER) | (when > period), "Not reached", NEUTRAL, scale=0.55, legendrank=4),
        nodes(earlier, "Reached", OURS_LIGHT, scale=0.9, legendrank=2),
        nodes(now, "Just reached", HIGHLIGHT, symbol="diamond", scale=0.9, legendrank=3),
        _seed_trace(scene, shown[when == 0], "Seed", OURS),
    ]


def _progress_line(so_far: Ints) -> go.Scatter:
    return go.Scatter(
        y=so_far.tolist(),
        **{"name": "This cascade", "xaxis": "x2", "yaxis": "y2", "mode": "lines+markers", "legendrank": 3000},
        line={"color": HIGHLIGHT, "width": 2},
        marker={"size": 5, "symbol": "diamond"},
        hovertemplate="This cascade: %{y:,} by period %{x}<extra></extra>",
    )


def _add_side_charts(figure: go.Figure, outlook: Outlook | None, so_far: Ints) -> None:
    last = max(len(so_far), len(outlook.period_means) if outlook else 0) - 1
    top = max(so_far[-1], outlook.period_highs[-1] if outlook else 0, outlook.reach.mean if outlook else 0)
    axis = {"fixedrange": True, "zeroline": False, "gridcolor": GRID}
    across = {**axis, "domain": [_SIDE, 1], "showgrid": False, "nticks": 6}
    figure.update_layout(
        xaxis_domain=[0, _SIDE - 0.06],
        xaxis2={**across, "anchor": "y2", "range": [-0.3, last + 0.3], "dtick": 1 + last // 7},
        yaxis2={**axis, "anchor": "x2", "domain": [0.54, 0.92], "range": [0, 1.1 * top], "nticks": 4},
    )
    _caption(figure, "Nodes reached, by period", 0.93)
    if outlook is None:
        return

    def line(values: Sequence[float], title: str, **options: Any) -> None:
        # A cascade that has died out keeps its reach.
        held = [*values, *[values[-1]] * (last + 1 - len(values))]
        hover = f"{title}: %{{y:,.4~r}} by period %{{x}}<extra></extra>"
        figure.add_scatter(y=held, xaxis="x2", yaxis="y2", mode="lines", hovertemplate=hover, **options)

    line(outlook.period_lows, "10th percentile", line_width=0, showlegend=False)
    band = {"fill": "tonexty", "fillcolor": faded(OURS, 0.2), "line_width": 0}
    line(outlook.period_highs, "90th percentile", name="8 cascades in 10", legendrank=3002, **band)
    line(
        outlook.period_means,
        "Expected",
        name="Expected",
        legendrank=3001,
        line={"color": OURS, "dash": "dot"},
    )

    firsts = outlook.least_reach + outlook.bin_width * np.arange(len(outlook.histogram))
    spans = [
        f"{each:,}" + (f" to {each + outlook.bin_width - 1:,}" if outlook.bin_width > 1 else "")
        for each in firsts
    ]
    figure.add_bar(
        x=(firsts + (outlook.bin_width - 1) / 2).tolist(),
        y=[each / outlook.scenarios for each in outlook.histogram],
        **{"xaxis": "x3", "yaxis": "y3", "hovertext": spans, "showlegend": False, "name": "Final reach"},
        width=0.9 * outlook.bin_width,
        marker_color=[
            HIGHLIGHT if 0 <= so_far[-1] - each < outlook.bin_width else OURS_LIGHT for each in firsts
        ],
        hovertemplate="%{y:.1%} of cascades reach %{hovertext}<extra></extra>",
    )
    figure.update_layout(
        xaxis3={**across, "anchor": "y3", "tickformat": ",", "nticks": 5},
        yaxis3={**axis, "anchor": "x3", "domain": [0.04, 0.37], "tickformat": ".0%", "nticks": 4},
    )
    if len(firsts) < 5:
        figure.update_layout(xaxis3_dtick=1)
    _caption(figure, f"Final reach in {outlook.scenarios:,} cascades", 0.38)


def _caption(figure: go.Figure, text: str, height: float) -> None:
    place = {
        "xref": "paper",
        "yref": "paper",
        "x": _SIDE,
        "y": height,
        "xanchor": "left",
        "yanchor": "bottom",
    }
    figure.add_annotation(text=text, showarrow=False, **place)
