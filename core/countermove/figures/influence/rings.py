"""A large cascade as what happened: a ring for each period, and a sector for each seed."""

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.figures.network import Scene
from countermove.figures.replay import Plot, Trace
from countermove.figures.style import GRID, NEUTRAL
from countermove.network import Network
from countermove.problems.influence.cascade import NEVER, Cascade

_MOST_SHOWN = 700
# The share of the circle left clear for the periods' names, and that which the seeds get in equal parts.
_GAP, _EQUAL = 0.05, 0.3
_INNER = 0.22


def offspring_of(cascade: Cascade) -> Ints:
    """For each node, how many were reached through it."""
    offspring = np.zeros(len(cascade.periods), int)
    for period in range(cascade.periods.max(), 0, -1):
        nodes = np.flatnonzero(cascade.periods == period)
        np.add.at(offspring, cascade.activated_by[nodes], offspring[nodes] + 1)
    return offspring


def ring_scene(network: Network, cascade: Cascade, offspring: Ints) -> Scene:
    """Of a very large cascade, the seeds and those that passed it on furthest."""
    periods, parents = cascade.periods, cascade.activated_by
    reached = np.random.default_rng(0).permutation(np.flatnonzero(periods != NEVER))
    # A node has more offspring than any that it reached, so the way to each one shown is shown too.
    ranked = reached[np.lexsort((-offspring[reached], periods[reached] > 0))]
    shown = np.isin(np.arange(len(periods)), ranked[: max(_MOST_SHOWN, int((periods == 0).sum()))])
    rings = [
        np.flatnonzero(shown & (periods == period)) for period in range(periods[shown].max(initial=0) + 1)
    ]

    leaves = np.zeros(len(periods))
    for nodes in rings[:0:-1]:
        leaves[nodes] = np.maximum(leaves[nodes], 1)
        np.add.at(leaves, parents[nodes], leaves[nodes])
    seeds = rings[0]
    leaves[seeds] = np.maximum(leaves[seeds], 1)
    starts, widths = np.zeros((2, len(periods)))
    widths[seeds] = (1 - _GAP) * (
        _EQUAL / max(1, len(seeds)) + (1 - _EQUAL) * leaves[seeds] / leaves[seeds].sum()
    )
    starts[seeds] = _GAP / 2 + widths[seeds].cumsum() - widths[seeds]
    free = starts.copy()
    for node in np.concatenate([seeds[:0], *rings[1:]]):
        parent = parents[node]
        widths[node] = widths[parent] * leaves[node] / leaves[parent]
        starts[node] = free[node] = free[parent]
        free[parent] += widths[node]

    angles, radii = 2 * np.pi * (starts + widths / 2), _radii(len(rings), len(seeds))
    points = np.full((len(periods), 2), np.nan)
    points[shown] = (radii[periods[shown]] * [np.sin(angles[shown]), np.cos(angles[shown])]).T
    left_out = ""
    if shown.sum() < len(reached):
        left_out = f"Showing {shown.sum():,} of the {len(reached):,} reached, those that passed it on first."
    return Scene(network, points, shown, np.zeros(0, int), left_out)


def _radii(rings: int, seeds: int) -> Floats:
    return np.linspace(_INNER if seeds > 1 else 0, 1, max(rings, 2))


def with_rings(ground: Plot, scene: Scene, cascade: Cascade) -> Plot:
    """The ground with its circles, which stretch to fill the picture."""
    last = int(cascade.periods[scene.shown].max(initial=0))
    radii = _radii(last + 1, int((cascade.periods == 0).sum()))[1 : last + 1]
    turn = np.append(np.linspace(0, 2 * np.pi, 73), np.nan)
    x, y = (
        [None if np.isnan(each) else each for each in np.outer(radii, wave(turn)).round(3).ravel().tolist()]
        for wave in (np.sin, np.cos)
    )
    quiet = {"hoverinfo": "skip", "showlegend": False}
    circles: Trace = {"x": x, "y": y, "mode": "lines", "line": {"color": GRID, "width": 1}, **quiet}
    named = range(last, 0, -(1 + last // 11))
    names: Trace = {
        "x": [0] * len(named),
        "y": [float(radii[period - 1]) for period in named],
        "text": [f"Period {period}" if period == last else str(period) for period in named],
        "mode": "text",
        "textfont": {"size": 11, "color": NEUTRAL},
        **quiet,
    }
    layout = ground["layout"]
    axes = {axis: layout[axis] | {"range": [-1.1, 1.1]} for axis in ("xaxis", "yaxis")}
    return {"data": [circles, names, *ground["data"]], "layout": layout | axes}
