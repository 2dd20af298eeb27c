"""What every map of service has: sites, and customers sized by demand with their trips."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from countermove.arrays import Bools, Floats, Ints
from countermove.figures.basemap import HALF_WIDTH, fit_lettering
from countermove.figures.fortification.words import share_in_words
from countermove.figures.network import Scene, geography_figure, node_marks, segments
from countermove.figures.replay import Plot, Trace, plot_of
from countermove.figures.siting import SITE_NAME, candidate_marks, scene_with_sites
from countermove.figures.style import LOST, NEUTRAL, OURS, OURS_LIGHT, RIVAL, escape, faded
from countermove.figures.travel import wording_of
from countermove.network import Network
from countermove.network.model import SITE
from countermove.network.siting import siting_of
from countermove.problems.fortification import Settings
from countermove.problems.fortification.evaluation import Service
from countermove.problems.units import unit_of_distance
from countermove.text import number, shorten

MOST_LABELLED = 20
CUSTOMER, PROTECTED = "Customer", "Protected"
# A pentagon on its point.
SHIELD = {"symbol": "pentagon", "angle": 180}
_MOST_CLOSED = 100


class BaseMap:
    """Sites go by their places among `nodes`, and the place after the last stands for going unserved.

    Of a large network, the nodes with most `importance` are drawn: by default, with most demand.
    """

    def __init__(
        self,
        network: Network,
        settings: Settings,
        nodes: Ints,
        normal: Service,
        importance: Floats | None = None,
    ) -> None:
        siting = siting_of(network)
        self._network, self._wording = network, wording_of(network, settings)
        self._nodes, self._normal = nodes, normal
        self._customer_nodes, self._demands = siting.customers, siting.demands[siting.customers]
        self.scene = scene_for(network, nodes, settings, importance)
        self._shown = self.scene.shown[siting.customers]
        self._scale = scale_by_demand(self.scene, self._demands)

    def ground(self, with_customers: bool = False, is_half: bool = False) -> Plot:
        """Long replays keep the customers here, and draw only what changes over them."""
        is_all = np.ones(len(self._shown), bool)
        marks = [self._customers(self._normal, is_all, CUSTOMER, NEUTRAL, "circle")]
        # The map's own names keep clear of all that may be drawn.
        room = [facility_marks(self.scene, self._nodes, len(self._nodes) <= MOST_LABELLED) | {"meta": "room"}]
        room += [] if with_customers else [marks.pop() | {"meta": "room"}]
        figure = geography_figure(self.scene, [*self._fixed_marks(), *marks, *room], *[330] * is_half)
        if is_half:
            figure = fit_lettering(figure, HALF_WIDTH).update_layout(legend_font_size=11)
        plot = plot_of(figure)
        return plot | {"data": [trace for trace in plot["data"] if trace.get("meta") != "room"]}

    def _fixed_marks(self) -> list[Trace]:
        return closed_marks(self.scene, self._nodes)

    def rings(self, sites: Ints, name: str, colour: str, symbol: str, size: float | Floats = 25) -> Trace:
        scale = size / self.scene.node_size
        rings = node_marks(
            self.scene, self._nodes[sites], name, colour, symbol=symbol, scale=scale, labelled=False
        )
        rings["marker"]["line"] = {"width": 2.5}
        return rings | {"hoverinfo": "skip", "hovertext": None}

    def _worse_off(self, service: Service) -> tuple[Bools, Bools]:
        """Who travels further than normally, and who goes unserved, at least in part."""
        now, normally = (
            np.bincount(each.customers, each.amounts * each.distances) for each in (service, self._normal)
        )
        is_lost = np.bincount(service.customers, service.sites == len(self._nodes)) > 0
        return now > normally * (1 + 1e-9), is_lost

    def _risks(self, chances: Floats, spared: Ints) -> Trace:
        exposed = np.setdiff1d(np.flatnonzero(chances), spared)
        sizes = 15 + 27 * np.sqrt(chances[exposed] / (chances.max() or 1))
        halos = self.rings(exposed, "May fail, sized by the chance", faded(RIVAL, 0.3), "circle", sizes)
        halos["marker"] |= {"line": {"width": 1, "color": RIVAL}, **({} if len(exposed) else {"size": 15})}
        return halos

    def _sites(
        self, others: Ints, shielded: Ints, lost: Ints, fate: str, details: Sequence[str]
    ) -> list[Trace]:
        """Plain facilities, shields, and crosses that the legend calls `fate`. `details` are by site."""

        def marked(sites: Ints, name: str, colour: str, symbol: str, size: float) -> Trace:
            style: dict[str, Any] = {"symbol": symbol, "scale": size / self.scene.node_size}
            style |= {"details": [details[site] for site in sites], "labelled": len(sites) <= MOST_LABELLED}
            trace = node_marks(self.scene, self._nodes[sites], name, colour, longest=SITE_NAME, **style)
            trace["textfont"]["weight"] = "bold"
            return trace

        shields = marked(shielded, PROTECTED, OURS, "pentagon", 21)
        shields["marker"] |= SHIELD
        is_labelled = len(self._nodes) <= MOST_LABELLED
        return [
            facility_marks(self.scene, self._nodes[others], is_labelled, [details[site] for site in others]),
            shields,
            marked(lost, fate, RIVAL, "x", 18) | {"textposition": "bottom center"},
        ]

    def _unserved(self, service: Service) -> Trace:
        marks = self._customers(service, self._worse_off(service)[1], "Unserved", LOST, "triangle-down")
        size = np.maximum(marks["marker"]["size"], 13)
        marks["marker"] |= {"size": size, "opacity": 1, "line": {"color": RIVAL, "width": 2}}
        return marks

    def _customers(self, service: Service, which: Bools, name: str, colour: str, symbol: str) -> Trace:
        is_drawn = which & self._shown
        rows = np.flatnonzero(is_drawn)
        now = self._trips_in_words(service, is_drawn)
        normally = now if service is self._normal else self._trips_in_words(self._normal, is_drawn)
        details = [
            f"Demand {number(self._demands[row])}<br>{now[row]}"
            + (f"<br>Normally: {normally[row]}" if now[row] != normally[row] else "")
            for row in rows.tolist()
        ]
        nodes, scale = self._customer_nodes[rows], self._scale[rows]
        trace = customer_marks(self.scene, nodes, name, colour, symbol=symbol, scale=scale, details=details)
        if len(rows):
            # A customer under a facility is faint, so that the facility's shape stands out.
            places = self.scene.points @ (1, 1j)
            trace["marker"]["opacity"] = np.where(np.isin(places[nodes], places[self._nodes]), 0.35, 1.0)
        else:
            # The legend takes its size from the markers, and an empty list would hide it.
            trace["marker"]["size"] = 8
        return trace

    def _trips_in_words(self, service: Service, which: Bools) -> dict[int, str]:
        trips, kept = defaultdict(list), which[service.customers]
        for row, site, amount, distance in zip(*(each[kept].tolist() for each in service), strict=True):
            words = (
                "unserved"
                if site == len(self._nodes)
                else f"{self._wording.distance(distance)} to {self._names[site]}"
            )
            share = amount / self._demands[row]
            trips[row].append(words if share > 1 - 1e-9 else f"{share_in_words(share)}: {words}")
        return {row: "<br>".join(each) for row, each in trips.items()}

    @cached_property
    def _names(self) -> list[str]:
        return [escape(shorten(self._network.labels[node])) for node in self._nodes]

    def _trips(self, service: Service, which: Bools, colour: str, width: float) -> Trace:
        """Lines to the facilities: along the links if they are all drawn, else straight."""
        scene, is_drawn = self.scene, np.append(self.scene.shown[self._nodes], False)
        kept = which & self._shown[service.customers] & is_drawn[service.sites]
        starts, ends = self._customer_nodes[service.customers[kept]], self._nodes[service.sites[kept]]
        if siting_of(scene.network).metric == "links" and scene.shown.all():
            starts, ends = self._legs(starts, service.sites[kept])
            width *= 2
        line = {"color": colour, "width": width if len(starts) < 300 else width / 2}
        path = segments(scene.points[starts], scene.points[ends])
        return {**path, "mode": "lines", "line": line, "hoverinfo": "skip", "showlegend": False}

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
        return siting_of(self._network).next_nodes(self._nodes)


def unchecked_demands(network: Network) -> Floats:
    """A board is drawn before the data is checked."""
    given = network.node_values.get("demand", np.ones(network.node_count))
    return np.nan_to_num(given, nan=1) * siting_of(network).is_customer


def scene_for(
    network: Network, facilities: Ints, settings: Settings, importance: Floats | None = None
) -> Scene:
    importance = unchecked_demands(network) if importance is None else importance.copy()
    siting = siting_of(network)
    if siting.lists_sites and len(siting.sites) <= _MOST_CLOSED:
        importance[siting.sites] = importance.max() + 1
    importance[facilities] = np.inf
    return scene_with_sites(network, importance, unit_of_distance(network, settings)[0])


def closed_marks(scene: Scene, facilities: Ints) -> list[Trace]:
    siting = siting_of(scene.network)
    closed = np.setdiff1d(siting.sites, facilities)
    return [candidate_marks(scene, closed, "Site, not open")] if siting.lists_sites and len(closed) else []


def scale_by_demand(scene: Scene, demands: Floats) -> Floats:
    """Marker scales whose areas follow demand, down to a size that can still be seen."""
    shares = np.clip(demands, 0, None) / (demands.max() or 1)
    largest = min(2.4, 0.65 / np.sqrt(max(shares.mean(), 1e-9)))
    return np.maximum(largest * np.sqrt(shares), 4 / scene.node_size)


def customer_marks(scene: Scene, nodes: Ints, name: str, colour: str, **style: Any) -> Trace:
    marks = node_marks(scene, nodes, name, colour, labelled=False, **style)
    if not (siting_of(scene.network).kinds[nodes] & SITE).any() and len(nodes):
        # A click is then always meant for a site, which may stand at the same place.
        del marks["customdata"]
    return marks


def facility_marks(scene: Scene, nodes: Ints, labelled: bool, details: list[str] | None = None) -> Trace:
    style: dict[str, Any] = {"symbol": "square", "scale": (13 if labelled else 9) / scene.node_size}
    style |= {"details": details, "labelled": labelled, "longest": SITE_NAME}
    return node_marks(scene, nodes, "Facility", OURS_LIGHT, **style)
