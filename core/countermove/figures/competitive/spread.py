"""The spread period by period, and where a plan ends up."""

from collections.abc import Callable
from typing import Any

import numpy as np

from countermove.arrays import Ints
from countermove.figures.network import Scene, arrow_marks, ground_of, node_marks, scene_of
from countermove.figures.replay import Frame, Plot, Replay, Trace
from countermove.figures.style import GRID, NEUTRAL, OURS, OURS_LIGHT, RIVAL, RIVAL_LIGHT, chart_layout, faded
from countermove.figures.tallies import has_room_for_tallies, weight_marks, with_progress
from countermove.problems.competitive import Game, Plan, Settings, Spread, build_game, spread_of
from countermove.problems.competitive.evaluation import INACTIVE, NEGATIVE, POSITIVE
from countermove.solving import Solved
from countermove.text import listing, number

_STATES = (
    (POSITIVE, "With us", OURS_LIGHT, "circle", 0.9),
    (NEGATIVE, "With the rival", RIVAL_LIGHT, "square", 0.78),
    (INACTIVE, "With neither", NEUTRAL, "circle", 0.6),
)
_SEEDS = ((POSITIVE, "Our seed", OURS, "star"), (NEGATIVE, "Rival's seed", RIVAL, "x"))
_PROGRESS = "Beside a name: the influence on them, out of what it takes to change their mind."


def picture(solved: Solved[Settings, Plan]) -> Replay:
    assert solved.result.decision is not None
    return spread_replay(build_game(solved.network, solved.settings), solved.result.decision)


def spread_replay(game: Game, plan: Plan, start: int = 1, scene: Scene | None = None) -> Replay:
    """The network with counts and profit beside it. It opens on period `start`, or else the last."""
    spread = spread_of(game, plan)
    scene = scene or _scene(game, spread)
    frames = [
        Frame(
            [*_tipping_arrows(scene, spread, period), *_nodes(scene, game, spread, period)],
            _events(game, spread, period),
            label=f"Period {period}",
            charted=_bars(spread, period),
        )
        for period in range(game.horizon + 1)
    ]
    ground = ground_for(scene, game, _PROGRESS if has_room_for_tallies(scene) and game.horizon else "")
    return Replay(ground, frames, min(start, game.horizon), _side_chart(game, spread), chart_share=0.22)


def outcome_picture(game: Game, plan: Plan) -> Replay:
    """Where a plan ends up. Its nodes can be clicked."""
    spread = spread_of(game, plan)
    scene = _scene(game, spread)
    return Replay(ground_for(scene, game), [Frame(_nodes(scene, game, spread, game.horizon))])


def ground_for(scene: Scene, game: Game, note: str = "") -> Plot:
    weights, key = weight_marks(scene, game.weights)
    return ground_of(scene, weights, f"{key} {note}")


def state_marks(
    scene: Scene, seeds: Ints, state: Ints, why: Callable[[int], str] | None = None
) -> list[Trace]:
    """A trace for each state, then for each side's seeds. `why(node)` is shown on hover."""
    traces = []
    for kind, name, colour, symbol, scale in _STATES:
        nodes = np.flatnonzero((state == kind) & (seeds == INACTIVE) & scene.shown)
        details = None if why is None else [why(node) for node in nodes.tolist()]
        traces.append(node_marks(scene, nodes, name, colour, symbol=symbol, scale=scale, details=details))
    for kind, name, colour, symbol in _SEEDS:
        chosen = np.flatnonzero(seeds == kind)
        look: dict[str, Any] = {"symbol": symbol, "scale": max(1.3, 17 / scene.node_size), "legendrank": 1}
        details = [f"{name}: it never changes."] * len(chosen)
        traces.append(
            node_marks(scene, chosen, name, colour, details=details, labelled=len(chosen) < 20, **look)
        )
    return traces


def _scene(game: Game, spread: Spread) -> Scene:
    return scene_of(game.network, (spread.states != INACTIVE).sum(axis=0).astype(float))


def _tipping_arrows(scene: Scene, spread: Spread, period: int) -> list[Trace]:
    tails, heads, _ = scene.network.arcs
    before, now = spread.states[max(period - 1, 0)], spread.states[period]
    arrows = []
    for state, name, colour in ((POSITIVE, "Just won", OURS), (NEGATIVE, "Just turned", RIVAL)):
        tipped = (now[heads] == state) & (before[heads] != state) & (before[tails] == state)
        arrows.append(arrow_marks(scene, tails[tipped], heads[tipped], name, colour, legendrank=2000))
    return arrows


def _nodes(scene: Scene, game: Game, spread: Spread, period: int) -> list[Trace]:
    states = spread.states
    traces = state_marks(scene, states[0], states[period], lambda node: _why(game, spread, node, period))
    if period < game.horizon:
        coming = spread.net_influence[period + 1]
        thresholds = np.where(coming < 0, game.negative_thresholds, game.positive_thresholds)
        # Only negative and inactive nodes can still change.
        traces[1:3] = [with_progress(each, scene, coming, thresholds) for each in traces[1:3]]
    return traces


def _events(game: Game, spread: Spread, period: int) -> str:
    now = spread.states[period]
    before = spread.states[period - 1] if period else np.full(game.size, INACTIVE)
    won, turned, freed = (
        listing(
            [game.network.labels[node] for node in np.flatnonzero((now == kind) & (before != kind))], 4, ""
        )
        for kind in (POSITIVE, NEGATIVE, INACTIVE)
    )
    ours, theirs = ("We win", "The rival turns") if period else ("We seed", "The rival seeds")
    events = [
        won and f"{ours} {won}, for {number(spread.profits[period])}.",
        turned and f"{theirs} {turned}.",
        freed and f"No longer against us: {freed}.",
    ]
    so_far = number(spread.profits[: period + 1].sum())
    return f"{' '.join(filter(None, events)) or 'Nothing changes.'} Profit so far: {so_far}."


def _why(game: Game, spread: Spread, node: int, period: int) -> str:
    history, net = spread.states[: period + 1, node], spread.net_influence[:, node]
    rise, fall = number(game.positive_thresholds[node]), number(-game.negative_thresholds[node])
    if history[-1] == POSITIVE:
        won = int(np.argmax(history == POSITIVE))
        paid = number(game.profits[won] * game.values[node])
        reason = f"net influence {number(net[won])} reached its threshold {rise}"
        return f"Won in period {won}, paying {paid}:<br>{reason}."
    if history[-1] == NEGATIVE:
        return f"With the rival:<br>net influence {number(net[period])} reached its threshold {fall}."
    state = "No longer with the rival" if period and history[-2] == NEGATIVE else "With neither"
    return f"{state}:<br>net influence {number(net[period])} is between its thresholds {fall} and {rise}."


def _side_chart(game: Game, spread: Spread) -> Plot:
    across = {"range": [-0.6, game.horizon + 0.6], "fixedrange": True, "showgrid": False, "zeroline": False}
    up = {"gridcolor": GRID, "fixedrange": True, "zeroline": False, "nticks": 4, "automargin": True}
    corner = {"xref": "paper", "yref": "paper", "x": 0, "xanchor": "left", "yanchor": "bottom"}
    layout = chart_layout() | {
        "xaxis": across | {"anchor": "y", "showticklabels": False},
        "xaxis2": across | {"anchor": "y2", "dtick": max(1, game.horizon // 6), "automargin": True},
        "yaxis": up | {"domain": [0.58, 1], "range": [0, game.size]},
        "yaxis2": up | {"domain": [0, 0.42], "range": [0, 1.3 * float(spread.profits.max()) or 1]},
        "barmode": "stack",
        "uniformtext": {"minsize": 10, "mode": "hide"},
        "annotations": [
            corner | {"text": title, "y": top, "showarrow": False}
            for title, top in (("People by period", 1), ("Profit by period", 0.42))
        ],
    }
    return {"data": [], "layout": layout}


def _bars(spread: Spread, period: int) -> list[Trace]:
    """Counts and profit for every period, with the periods still to come faded."""
    periods = list(range(len(spread.states)))
    written = periods[: period + 1] if len(periods) <= 8 else []

    def bar(heights: Any, name: str, colour: str) -> Trace:
        return {
            "type": "bar",
            "x": periods,
            "y": heights.tolist(),
            "name": name,
            "marker": {"color": [colour if each <= period else faded(colour, 0.22) for each in periods]},
            "text": [number(heights[each]) if each in written and heights[each] else "" for each in periods],
            "textposition": "inside",
            "textangle": 0,
            "insidetextanchor": "middle",
            "insidetextfont": {"color": "#1F2933", "size": 11},
            "hovertemplate": f"Period %{{x}}: %{{y}} {name.lower()}<extra></extra>",
            "showlegend": False,
        }

    counts = [bar((spread.states == kind).sum(axis=1), name, colour) for kind, name, colour, *_ in _STATES]
    beneath = {"xaxis": "x2", "yaxis": "y2", "textposition": "outside"}
    return [*counts, bar(spread.profits, "Profit", OURS) | beneath]
