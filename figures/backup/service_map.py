"""The main picture: customers by facility, who goes where after a failure, and before and after."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import plotly.graph_objects as go

from core.arrays import Bools, Floats, Ints
from core.backup import Instance, Plan, Settings
from core.backup.instance import points_only
from core.backup.obstacle import obstacle_of
from core.solving import Solved
from core.text import number
from figures.backup.changes import change_traces
from figures.backup.situation import Service, before_and_after, relative, served_by_ids
from figures.network import MOST_LINKS, Scene, geography_figure, node_trace, segments
from figures.siting import scene_with_sites
from figures.style import LOST, NEUTRAL, OURS, OURS_LIGHT, OUTLINE, RIVAL, YOURS, escape, faded

_SIDES = ((OURS, "circle"), (OURS_LIGHT, "square"))
_MOST_NAMES = 40
STAR_SIZE = 27
View = tuple[str, Sequence[go.Scatter]]


def scene_for(instance: Instance, featured: Sequence[int] = (), changed: Bools | None = None) -> Scene:
    """Sites are coordinates, so with them the nodes are drawn at theirs."""
    network, importance = instance.network, instance.demands.copy()
    if instance.sites is not None:
        network = points_only(network)
    if changed is not None:
        importance[changed] += importance.max() + 1
    importance[[*featured, *(instance.pair or ())]] = np.inf
    return scene_with_sites(network, importance)


def demand_scale(demands: Floats, largest: float) -> Floats:
    return 0.3 + 0.85 * np.sqrt(demands / (largest or 1.0))


def customer_trace(scene: Scene, nodes: Ints, name: str, colour: str, **options: Any) -> go.Scatter:
    """Customers cluster, so even short names collide sooner than in a laid-out network."""
    return node_trace(scene, nodes, name, colour, labelled=bool(scene.shown.sum() <= _MOST_NAMES), **options)


def site_traces(scene: Scene, instance: Instance, taken: Sequence[int] = ()) -> list[go.Scatter]:
    """The sites that the data lists, if it lists any."""
    free = np.setdiff1d(instance.candidates, taken)
    if not instance.siting.lists_sites or not len(free):
        return []
    trace = customer_trace(scene, free, "Site", NEUTRAL, symbol="square-open", scale=10 / scene.node_size)
    return [trace.update(marker_line_width=1.5)]


def places_of(scene: Scene, instance: Instance) -> Floats:
    return scene.points[list(instance.own_pair)] if instance.sites is None else instance.sites


def marks(places: Floats, name: str, colour: str, symbol: str, size: float, **options: Any) -> go.Scatter:
    """Markers that leave hovering and clicks to the node beneath."""
    line = {"color": OUTLINE, "width": 2.5 if symbol.endswith("open") else 1}
    marker = {"color": colour, "symbol": symbol, "size": size, "line": line, "opacity": 1}
    x, y = places.T.tolist()
    options = {"mode": "markers", "hoverinfo": "skip", "cliponaxis": False, **options}
    return go.Scatter(x=x, y=y, name=name, marker=marker, **options)


def _ways(scene: Scene, instance: Instance, side: int, customers: Bools, colour: str) -> go.Scatter:
    """The links that `customers` take to one facility, or straight lines where there are no links."""
    if len(instance.lengths):
        facility = instance.own_pair[side]
        parents = instance.siting.next_nodes(np.array([facility]), instance.roads)[0]
        passed, front = np.zeros(instance.size, bool), np.flatnonzero(customers)
        while len(front := front[~passed[front] & (parents[front] >= 0)]):
            passed[front] = True
            front = parents[front]
        nodes = np.flatnonzero(passed & scene.shown & scene.shown[np.maximum(parents, 0)])[:MOST_LINKS]
        ends, line = (
            scene.points[parents[nodes]],
            {"color": faded(colour, 0.7), "width": 3 if len(nodes) < 60 else 1},
        )
    else:
        nodes = np.flatnonzero(customers & scene.shown)[:MOST_LINKS]
        ends = np.tile(places_of(scene, instance)[side], (len(nodes), 1))
        line = {"color": faded(colour, 0.35 if len(nodes) < 200 else 0.1), "width": 1}
    path = segments(scene.points[nodes], ends)
    return go.Scatter(**path, mode="lines", line=line, hoverinfo="skip", showlegend=False)


def service_traces(
    scene: Scene, service: Service, largest: float, failed: int | None = None, ways: bool = True
) -> list[go.Scatter]:
    """Routes, then customers sized by demand, then the facilities."""
    instance, names = service.instance, [escape(name) for name in service.names]
    if instance.change == "coordinates" and instance.points is not None:
        scene = replace(scene, points=instance.points)
    hosts, lines, customers = instance.pair or (), [], []
    for side, own in enumerate((service.at_first, ~service.at_first)[: 2 - service.is_one_place]):
        (colour, symbol), name, goes_to = _SIDES[side], f"Served by {names[side]}", side
        if side == failed:
            colour, name, goes_to = LOST, f"Diverted to {names[1 - side]}", 1 - side
        own = own & instance.siting.is_customer
        nodes = np.flatnonzero(own & scene.shown)
        details = [
            f"Demand {number(instance.demands[node])}<br>{number(service.distances[goes_to, node])} to "
            f"{names[goes_to]}"
            for node in nodes
        ]
        lines += [_ways(scene, instance, goes_to, own, colour)] if ways else []
        scale = demand_scale(instance.demands[nodes], largest)
        trace = customer_trace(scene, nodes, name, colour, symbol=symbol, scale=scale, details=details)
        # The facilities carry their own names, clear of their larger markers.
        trace.text = ["" if node in hosts else text for node, text in zip(nodes, trace.text, strict=True)]
        customers.append(trace)

    def facilities(sides: list[int], name: str, colour: str, symbol: str) -> go.Scatter:
        text = [f"<b>{names[side]}</b>" if hosts else "" for side in sides]
        label = {"mode": "markers+text", "text": text, "textposition": "top center"}
        return marks(places_of(scene, instance)[sides], name, colour, symbol, STAR_SIZE, **label)

    whose, colour = ("Best pair", OURS) if instance.goal == "pair" else ("Your pair", YOURS)
    if failed is not None:
        pair = [
            facilities([1 - failed], "Working", colour, "star"),
            facilities([failed], "Failed", LOST, "x"),
        ]
    elif service.is_one_place:
        pair = [facilities([0], f"{whose}, both here", colour, "star")]
    else:
        pair = [facilities([0, 1], whose, colour, "star")]
    return [*lines, *customers, *site_traces(scene, instance, hosts), *pair]


def framed(scene: Scene, traces: Sequence[go.Scatter], sites: Floats | None = None) -> go.Figure:
    """The map, widened to take in sites that lie beyond the customers."""
    figure = geography_figure(scene, traces)
    if sites is not None:
        for axis, values in zip((figure.layout.xaxis, figure.layout.yaxis), sites.T, strict=True):
            margin = 0.05 * (np.ptp(axis.range) + np.ptp(values))
            axis.range = [
                min(axis.range[0], values.min() - margin),
                max(axis.range[1], values.max() + margin),
            ]
    return figure


def with_views(
    scene: Scene, views: Sequence[View], start: int, sites: Floats | None = None
) -> tuple[go.Figure, list[dict[str, Any]]]:
    """A figure that shows one view, and for each view the button or slider step that switches to it."""
    owners = [place for place, (_, traces) in enumerate(views) for _ in traces]
    traces = [trace for _, traces in views for trace in traces]
    for owner, trace in zip(owners, traces, strict=True):
        trace.visible = owner == start
    figure = framed(scene, traces, sites)
    ground = [True] * (len(figure.data) - len(traces))
    return figure, [
        {
            "label": label,
            "method": "restyle",
            "args": [{"visible": ground + [each == place for each in owners]}],
        }
        for place, (label, _) in enumerate(views)
    ]


def picture(solved: Solved[Settings, Plan]) -> go.Figure:
    (before, after), plan = before_and_after(solved), solved.result.decision
    instance, obstacle = before.instance, obstacle_of(solved.result)
    checks = (plan.check_before, plan.check_after) if plan else (None, None)
    rivals = [() if not check or check.passed else check.best_pair for check in checks]
    if obstacle is not None:
        rivals = [obstacle.rival] * 2
    featured = instance.network.indices_of((*rivals[0], *rivals[1])).tolist()
    scene = scene_for(instance, featured, instance.demands != after.instance.demands)
    largest = float(max(instance.demands.max(), after.instance.demands.max()))

    def better(pair: tuple[str, ...], name: str) -> list[go.Scatter]:
        if not pair:
            return []
        places = places_of(scene, served_by_ids(instance, pair).instance)
        return [marks(places, name, RIVAL, "diamond-open", STAR_SIZE)]

    views: list[View] = []
    if after is before:
        views.append(
            ("Both working", service_traces(scene, after, largest) + better(rivals[1], "A better pair"))
        )
    else:
        views.append(
            ("Before", service_traces(scene, before, largest) + better(rivals[0], "Best pair before"))
        )
        under, over = change_traces(scene, instance, after.instance)
        served = service_traces(scene, after, largest, ways=instance.change == "weights")
        views.append(("After", [*under, *served, *over, *better(rivals[1], "Best pair after")]))
    start = len(views) - 1
    for failed in range(0 if after.is_one_place else 2):
        rise = relative(after.travel_without(failed), after.usual_travel)
        label = f"{escape(after.names[failed])} has failed: travel {rise}"
        views.append((label, service_traces(scene, after, largest, failed)))
    figure, buttons = with_views(scene, views, start, instance.sites)
    menu = {
        **{"type": "buttons", "direction": "right", "active": start, "buttons": buttons, "pad": {"t": 12}},
        **{"x": 0, "y": 0, "xanchor": "left", "yanchor": "top"},
        # Plotly turns the chosen button white in any theme, so the text stays dark.
        **{"bgcolor": "#C9D1D9", "bordercolor": NEUTRAL, "font": {"color": "#1F2933"}},
    }
    return figure.update_layout(updatemenus=[menu], margin_b=50) if len(views) > 1 else figure
