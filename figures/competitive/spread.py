"""The spread period by period, and the board on which a user picks seeds."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from core.arrays import Ints
from core.competitive import Game, Plan, Settings, Spread, build_game, spread_of
from core.competitive.evaluation import INACTIVE, NEGATIVE, POSITIVE
from core.solving import Solved
from core.text import number
from figures.animation import animate
from figures.network import Scene, arrow_trace, network_figure, node_trace, scene_of
from figures.style import GRID, NEUTRAL, OURS, OURS_LIGHT, PICTURE_HEIGHT, RIVAL, RIVAL_LIGHT, faded

_STATES = (
    (POSITIVE, "Positive", OURS_LIGHT, "circle"),
    (NEGATIVE, "Negative", RIVAL_LIGHT, "square"),
    (INACTIVE, "Inactive", NEUTRAL, "circle"),
)


def picture(solved: Solved[Settings, Plan]) -> go.Figure:
    assert solved.result.decision is not None
    return spread_animation(build_game(solved.network, solved.settings), solved.result.decision)


def spread_animation(game: Game, plan: Plan) -> go.Figure:
    """The network with counts and profit beside it. It opens on the first period of spreading."""
    spread = spread_of(game, plan)
    scene = _scene(game, spread)
    figure = network_figure(scene)
    periods = range(game.horizon + 1)
    side = {"domain": [0.77, 1], "range": [-0.6, game.horizon + 0.6], "fixedrange": True, "showgrid": False}
    scale = {"gridcolor": GRID, "fixedrange": True, "zeroline": False, "nticks": 4}
    figure.update_layout(
        xaxis_domain=[0, 0.71],
        xaxis2={**side, "anchor": "y2", "showticklabels": False},
        xaxis3={**side, "anchor": "y3", "dtick": max(1, game.horizon // 6)},
        yaxis2={**scale, "anchor": "x2", "domain": [0.56, 0.92], "range": [0, game.size]},
        yaxis3={
            **scale,
            "anchor": "x3",
            "domain": [0.07, 0.43],
            "range": [0, 1.25 * spread.profits.max() or 1],
        },
        barmode="stack",
        uniformtext={"minsize": 11, "mode": "hide"},
    )
    for title, top in (("Nodes by period", 0.93), ("Profit by period", 0.44)):
        place = {
            "xref": "paper",
            "yref": "paper",
            "x": 0.77,
            "y": top,
            "xanchor": "left",
            "yanchor": "bottom",
        }
        figure.add_annotation(text=title, showarrow=False, **place)
    steps = [
        [
            *_tipping_arrows(scene, spread, period),
            *_nodes(scene, game, spread, period),
            *_bars(spread, period),
        ]
        for period in periods
    ]
    prefix = "Period " if game.horizon < 10 else ""
    return animate(
        figure, steps, [str(period) for period in periods], prefix=prefix, start=min(1, game.horizon)
    )


def outcome_picture(game: Game, plan: Plan, height: int = PICTURE_HEIGHT) -> go.Figure:
    """Where a plan ends up. Its nodes can be clicked."""
    spread = spread_of(game, plan)
    scene = _scene(game, spread)
    return network_figure(scene, _nodes(scene, game, spread, game.horizon), height)


def _scene(game: Game, spread: Spread) -> Scene:
    return scene_of(game.network, (spread.states != INACTIVE).sum(axis=0).astype(float))


def _tipping_arrows(scene: Scene, spread: Spread, period: int) -> list[go.Scatter]:
    tails, heads, _ = scene.network.arcs
    before, now = spread.states[max(period - 1, 0)], spread.states[period]
    arrows = []
    for state, name, colour in ((POSITIVE, "Just won", OURS), (NEGATIVE, "Just turned", RIVAL)):
        tipped = (now[heads] == state) & (before[heads] != state) & (before[tails] == state)
        arrows.append(arrow_trace(scene, tails[tipped], heads[tipped], name, colour, legendrank=2000))
    return arrows


def _nodes(scene: Scene, game: Game, spread: Spread, period: int) -> list[go.Scatter]:
    seeds, state = spread.states[0], spread.states[period]
    traces = []
    for kind, name, colour, symbol in _STATES:
        nodes = np.flatnonzero((state == kind) & (seeds == INACTIVE) & scene.shown)
        details = [_why(game, spread, int(node), period) for node in nodes]
        scale = {POSITIVE: 0.9, NEGATIVE: 0.78, INACTIVE: 0.6}[kind]
        traces.append(node_trace(scene, nodes, name, colour, symbol=symbol, scale=scale, details=details))
    for kind, name, colour, symbol in (
        (POSITIVE, "Our seed", OURS, "star"),
        (NEGATIVE, "Rival's seed", RIVAL, "x"),
    ):
        chosen: Ints = np.flatnonzero(seeds == kind)
        look: dict[str, Any] = {"symbol": symbol, "scale": max(1.3, 17 / scene.node_size), "legendrank": 1}
        details = [f"{name}: it never changes."] * len(chosen)
        traces.append(
            node_trace(scene, chosen, name, colour, details=details, labelled=len(chosen) < 20, **look)
        )
    return traces


def _why(game: Game, spread: Spread, node: int, period: int) -> str:
    history, net = spread.states[: period + 1, node], spread.net_influence[:, node]
    rise, fall = number(game.positive_thresholds[node]), number(-game.negative_thresholds[node])
    if history[-1] == POSITIVE:
        won = int(np.argmax(history == POSITIVE))
        paid = number(game.profits[won] * game.values[node])
        reason = f"net influence {number(net[won])} reached its threshold {rise}"
        return f"Won in period {won}, paying {paid}:<br>{reason}."
    if history[-1] == NEGATIVE:
        return f"Negative:<br>net influence {number(net[period])} reached its threshold {fall}."
    state = "Recovered" if period and history[-2] == NEGATIVE else "Inactive"
    return f"{state}:<br>net influence {number(net[period])} is between its thresholds {fall} and {rise}."


def _bars(spread: Spread, period: int) -> list[go.Bar]:
    """Counts and profit for every period, with the periods still to come faded."""
    periods = list(range(len(spread.states)))

    def bar(heights: Any, name: str, colour: str, panel: int) -> go.Bar:
        roomy = len(periods) <= 8
        return go.Bar(
            x=periods,
            y=heights.tolist(),
            name=name,
            xaxis=f"x{panel}",
            yaxis=f"y{panel}",
            marker_color=[colour if each <= period else faded(colour, 0.22) for each in periods],
            text=[
                number(heights[each]) if roomy and each <= period and heights[each] else ""
                for each in periods
            ],
            textposition="outside" if panel == 3 else "inside",
            textangle=0,
            insidetextanchor="middle",
            insidetextfont={"color": "#1F2933", "size": 11},
            hovertemplate=f"Period %{{x}}: %{{y}} {name.lower()}<extra></extra>",
            showlegend=False,
        )

    counts = [bar((spread.states == kind).sum(axis=1), name, colour, 2) for kind, name, colour, _ in _STATES]
    return [*counts, bar(spread.profits, "Profit", OURS, 3)]
