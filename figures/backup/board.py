"""The map on which the user places a pair."""

import numpy as np
import plotly.graph_objects as go

from core.arrays import Floats
from core.backup import Instance
from core.backup.suggestions import round_step
from figures.backup.service_map import (
    STAR_SIZE,
    customer_trace,
    demand_scale,
    framed,
    marks,
    scene_for,
    site_traces,
)
from figures.style import CLEAR, NEUTRAL, YOURS

_GRID_STEPS = 80


def board(instance: Instance, nodes: list[int], sites: Floats | None) -> go.Figure:
    """A click reports a node's id or, if `sites` are given, the nearest "x,y" of a fine grid."""
    scene = scene_for(instance, nodes)
    scale = demand_scale(instance.demands, float(instance.demands.max()))
    customers = np.flatnonzero(instance.siting.is_customer)
    traces = [customer_trace(scene, customers, "Customers, by demand", NEUTRAL, scale=scale[customers])]
    traces += site_traces(scene, instance)
    if sites is not None:
        traces = [traces[0].update(hoverinfo="skip"), _grid(scene.points[scene.shown])]
    places = scene.points[nodes] if sites is None else sites
    if len(places):
        traces.append(marks(places, "Your pair", YOURS, "star", STAR_SIZE))
    return framed(scene, traces, sites if sites is not None and len(sites) else None)


def _grid(points: Floats) -> go.Scatter:
    step = round_step(float(np.ptp(points, axis=0).max()), _GRID_STEPS)
    low, high = np.floor(points.min(axis=0) / step), np.ceil(points.max(axis=0) / step)
    x, y = (step * each.ravel() for each in np.meshgrid(*map(np.arange, low - 1, high + 2)))
    return go.Scatter(
        x=x.tolist(),
        y=y.tolist(),
        customdata=[f"{across:.12g},{up:.12g}" for across, up in zip(x, y, strict=True)],
        mode="markers",
        marker={"color": CLEAR, "size": 8},
        hovertemplate="Place a facility at (%{x}, %{y})<extra></extra>",
        showlegend=False,
    )
