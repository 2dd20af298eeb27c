"""Who is served from where: facilities, shields and losses over customers sized by demand."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
import plotly.graph_objects as go

from core.arrays import Bools, Floats, Ints
from core.fortification import Defence, Plan, Settings, System, evaluate
from core.fortification.evaluation import Service, service_without
from core.network import Network
from core.network.siting import siting_of
from core.solving import Solved
from core.text import number, shorten
from figures.animation import animate
from figures.basemap import HALF_WIDTH, fit_lettering
from figures.fortification.costs import NORMAL_SERVICE, Ruler, answer_of
from figures.network import Scene, geography_figure, node_trace, segments
from figures.siting import scene_with_sites
from figures.style import LOST, NEUTRAL, OURS, OURS_LIGHT, PICTURE_HEIGHT, RIVAL, escape, faded

_MOST_NAMED = 20
_MOST_CLOSED = 100
_CUSTOMER = "Customer, sized by demand"


def picture(solved: Solved[Settings, Plan]) -> go.Figure:
    answer = answer_of(solved)
    plan, drawing = answer.plan, ServiceMap(answer.system)
    if not plan.attacked:
        return drawing.figure(plan.defence)
    worst = "Worst attack" if plan.attack_proved else "Worst attack found"
    stages = {"Normal service": NORMAL_SERVICE, f"{worst}, unprotected": plan.unprotected}
    if plan.protected:
        stages |= {"The protection": Defence(plan.protected, ()), f"{worst} that is left": plan.defence}
    labels = [
        f"<b>{step}. {name}</b><br>average trip {answer.ruler.trip(evaluate(answer.system, stage))}"
        for step, (name, stage) in enumerate(stages.items(), 1)
    ]
    steps = [drawing.traces(stage) for stage in stages.values()]
    ground = geography_figure(drawing.scene, height=PICTURE_HEIGHT + 40)
    figure = animate(ground, steps, labels, start=len(steps) - 1, milliseconds=2200)
    # The first and last labels are centred on the ends of the slider.
    figure.layout.sliders[0].pad.update(l=205, r=90, t=4)
    return figure.update_layout(margin_b=72)


def site_board(network: Network, facilities: Sequence[str]) -> go.Figure:
    """Every node. A site can be clicked into a facility or out of one."""
    nodes, siting = network.indices_of(facilities), siting_of(network)
    scene, customers = _scene(network, nodes), np.flatnonzero(siting.is_customer)
    scale = _by_demand(scene, _demands(network)[customers])
    traces = [node_trace(scene, customers, _CUSTOMER, NEUTRAL, scale=scale, labelled=False)]
    if siting.lists_sites:
        traces.append(_closed_trace(scene, nodes))
    return geography_figure(scene, [*traces, _facility_trace(scene, nodes, len(nodes) <= _MOST_NAMED)])


class ServiceMap:
    def __init__(self, system: System) -> None:
        self._system, self._ruler = system, Ruler(system)
        self._nodes = system.network.indices_of(system.facilities)
        self.scene = _scene(system.network, self._nodes)
        self._shown = self.scene.shown[system.customers]
        siting = siting_of(system.network)
        self._has_closed_sites = siting.lists_sites and len(siting.sites) > system.size
        self._normal = service_without(system, ())
        self._scale = _by_demand(self.scene, system.demands)

    def figure(self, defence: Defence) -> go.Figure:
        return geography_figure(self.scene, self.traces(defence))

    def half_width_figure(self, defence: Defence) -> go.Figure:
        figure = fit_lettering(geography_figure(self.scene, self.traces(defence), height=330), HALF_WIDTH)
        return figure.update_traces(name="Customer", selector={"name": _CUSTOMER}).update_layout(
            legend_font_size=11
        )

    def traces(self, defence: Defence) -> list[go.Scatter]:
        """The same traces in the same order for any defence, so that they can be animated."""
        system, scene = self._system, self.scene
        shielded, lost = (
            np.array(system.sites_of(ids), int) for ids in (defence.protected, defence.attacked)
        )
        others = np.setdiff1d(np.arange(system.size), np.append(shielded, lost))
        service = service_without(system, lost.tolist())
        further = service.distances > self._normal.distances
        loads = np.bincount(service.sites, system.demands, system.size)

        def serves(sites: Ints) -> list[str]:
            return [f"Serves a demand of {number(loads[site])}" for site in sites]

        def marked(
            sites: Ints, name: str, colour: str, symbol: str, size: float, details: list[str]
        ) -> go.Scatter:
            style: dict[str, Any] = {"symbol": symbol, "scale": _pixels(scene, size), "details": details}
            trace = node_trace(
                scene, self._nodes[sites], name, colour, labelled=len(sites) <= _MOST_NAMED, **style
            )
            return trace.update(textfont={"weight": "bold", "shadow": "auto"})

        shields = marked(shielded, "Protected", OURS, "pentagon", 21, serves(shielded))
        # A pentagon on its point is a shield.
        shields.update(marker_angle=180)
        crosses = marked(lost, "Destroyed", RIVAL, "x", 18, ["Destroyed"] * len(lost))
        return [
            *([_closed_trace(scene, self._nodes)] if self._has_closed_sites else []),
            self._trips(service, ~further, faded(NEUTRAL, 0.6), 1),
            self._trips(service, further, faded(LOST, 0.75), 1.4),
            self._customers(service, ~further, _CUSTOMER, NEUTRAL, "circle"),
            self._customers(service, further, "Travels further", LOST, "diamond"),
            _facility_trace(scene, self._nodes[others], system.size <= _MOST_NAMED, serves(others)),
            shields,
            crosses.update(textposition="bottom center"),
        ]

    def _customers(self, service: Service, which: Bools, name: str, colour: str, symbol: str) -> go.Scatter:
        system, ruler = self._system, self._ruler
        rows = np.flatnonzero(which & self._shown)

        def trip(service: Service, row: int) -> str:
            label = system.network.labels[self._nodes[service.sites[row]]]
            return f"{ruler.distance(service.distances[row])} to {escape(shorten(label))}"

        details = [
            f"Demand {number(system.demands[row])}<br>Travels {trip(service, row)}"
            + (
                f"<br>Normally {trip(self._normal, row)}"
                if service.sites[row] != self._normal.sites[row]
                else ""
            )
            for row in rows.tolist()
        ]
        nodes, scale = system.customers[rows], self._scale[rows]
        trace = node_trace(
            self.scene, nodes, name, colour, symbol=symbol, scale=scale, details=details, labelled=False
        )
        # The legend takes its size from the markers, and an empty list would hide it.
        if not len(rows):
            return trace.update(marker_size=8)
        # A customer under a facility is faint, so that the facility's shape stands out.
        return trace.update(marker_opacity=np.where(np.isin(nodes, self._nodes), 0.35, 1.0))

    def _trips(self, service: Service, which: Bools, colour: str, width: float) -> go.Scatter:
        """Lines to the facilities: along the links if they are all drawn, else straight."""
        scene, rows = self.scene, which & self._shown & self.scene.shown[self._nodes[service.sites]]
        starts, ends = self._system.customers[rows], self._nodes[service.sites[rows]]
        if siting_of(self._system.network).metric == "links" and scene.shown.all():
            starts, ends = self._legs(starts, service.sites[rows])
            width *= 2
        line = {"color": colour, "width": width if len(starts) < 300 else width / 2}
        path = segments(scene.points[starts], scene.points[ends])
        return go.Scatter(**path, mode="lines", line=line, hoverinfo="skip", showlegend=False)

    def _legs(self, nodes: Ints, sites: Ints) -> Ints:
        """The two ends of each link on the shortest paths from `nodes` to their `sites`."""
        legs = [np.zeros((0, 2), int)]
        while len(nodes):
            onward = self._next_node[sites, nodes]
            going = onward >= 0
            legs.append(np.column_stack([nodes[going], onward[going]]))
            sites, nodes = np.unique(np.stack([sites[going], onward[going]]), axis=1)
        return np.unique(np.vstack(legs), axis=0).T

    @cached_property
    def _next_node(self) -> Ints:
        return siting_of(self._system.network).next_nodes(self._nodes)


def _demands(network: Network) -> Floats:
    """Unchecked, since the board is drawn before the data is."""
    given = network.node_values.get("demand", np.ones(network.node_count))
    return np.nan_to_num(given, nan=1) * siting_of(network).is_customer


def _scene(network: Network, facilities: Ints) -> Scene:
    importance, siting = _demands(network), siting_of(network)
    if siting.lists_sites and len(siting.sites) <= _MOST_CLOSED:
        importance[siting.sites] = importance.max() + 1
    importance[facilities] = np.inf
    return scene_with_sites(network, importance)


def _closed_trace(scene: Scene, facilities: Ints) -> go.Scatter:
    closed = np.setdiff1d(siting_of(scene.network).sites, facilities)
    style: dict[str, Any] = {"symbol": "square-open", "scale": _pixels(scene, 9), "labelled": False}
    return node_trace(scene, closed, "Site, not open", NEUTRAL, **style).update(marker_line_width=1.5)


def _by_demand(scene: Scene, demands: Floats) -> Floats:
    """Marker scales whose areas follow demand, down to a size that can still be seen."""
    shares = np.clip(demands, 0, None) / (demands.max(initial=0) or 1)
    largest = min(2.4, 0.65 / np.sqrt(max(shares.mean(), 1e-9)))
    return np.maximum(largest * np.sqrt(shares), _pixels(scene, 4))


def _pixels(scene: Scene, size: float) -> float:
    return size / scene.node_size


def _facility_trace(
    scene: Scene, nodes: Ints, labelled: bool, details: list[str] | None = None
) -> go.Scatter:
    scale = _pixels(scene, 13 if labelled else 9)
    return node_trace(
        scene, nodes, "Facility", OURS_LIGHT, symbol="square", scale=scale, details=details, labelled=labelled
    ).update(textfont_shadow="auto")
