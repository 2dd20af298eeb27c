"""Who is served from where: facilities, shields and losses over customers sized by demand."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from countermove.arrays import Bools, Floats, Ints
from countermove.figures.basemap import HALF_WIDTH, fit_lettering
from countermove.figures.fortification.words import share_in_words
from countermove.figures.network import Scene, geography_figure, node_marks, segments
from countermove.figures.replay import Frame, Plot, Replay, Trace, plot_of
from countermove.figures.siting import scene_with_sites
from countermove.figures.style import HIGHLIGHT, LOST, NEUTRAL, OURS, OURS_LIGHT, RIVAL, escape, faded
from countermove.figures.travel import wording_of
from countermove.network import Network
from countermove.network.model import SITE
from countermove.network.siting import siting_of
from countermove.problems.fortification import Defence, Settings, System
from countermove.problems.fortification.evaluation import Service, full_sites, loads_of, service_without
from countermove.problems.units import unit_of_distance
from countermove.text import number, shorten

_MOST_NAMED = 20
_MOST_CLOSED = 100
_CUSTOMER = "Customer"


def site_board(network: Network, facilities: Sequence[str], settings: Settings) -> Replay:
    """Every node. A site can be clicked into a facility or out of one."""
    return placements(network, [(facilities, "")], settings).still()


def placements(
    network: Network, captioned: Sequence[tuple[Sequence[str], str]], settings: Settings
) -> Replay:
    """A frame for each set of facilities, with nothing else decided."""
    sets = [network.indices_of(facilities) for facilities, _ in captioned]
    scene = _scene(network, np.concatenate([np.zeros(0, int), *sets]), settings)
    customers = np.flatnonzero(siting_of(network).is_customer)
    scale = _by_demand(scene, _demands(network))[customers]
    traces = [_customer_marks(scene, customers, _CUSTOMER, NEUTRAL, scale=scale)]
    frames = [
        Frame([_facility_marks(scene, nodes, len(nodes) <= _MOST_NAMED)], caption)
        for nodes, (_, caption) in zip(sets, captioned, strict=True)
    ]
    return Replay(plot_of(geography_figure(scene, [*traces, *_closed_marks(scene, customers[:0])])), frames)


class ServiceMap:
    """Its lists of traces have the same legend for any defence, so that nothing jumps between frames."""

    def __init__(self, system: System) -> None:
        self._system, self._terms = system, wording_of(system.network, system.settings)
        self._nodes = system.network.indices_of(system.facilities)
        self.scene = _scene(system.network, self._nodes, system.settings)
        self._shown = self.scene.shown[system.customers]
        self._normal = service_without(system, ())
        self._scale = _by_demand(self.scene, system.demands)

    def ground(self, with_customers: bool = False, is_half: bool = False) -> Plot:
        """Long replays keep the customers here, and draw only `changes` over them."""
        is_all = np.ones(len(self._shown), bool)
        fixed = _closed_marks(self.scene, self._nodes)
        marks = [self._customers(self._normal, is_all, _CUSTOMER, NEUTRAL, "circle")]
        # The map's own names keep clear of all that may be drawn.
        room = [_facility_marks(self.scene, self._nodes, self._system.size <= _MOST_NAMED) | {"meta": "room"}]
        room += [] if with_customers else [marks.pop() | {"meta": "room"}]
        figure = geography_figure(self.scene, [*fixed, *marks, *room], *[330] * is_half)
        if is_half:
            figure = fit_lettering(figure, HALF_WIDTH).update_layout(legend_font_size=11)
        plot = plot_of(figure)
        return plot | {"data": [trace for trace in plot["data"] if trace.get("meta") != "room"]}

    def still(self, defence: Defence, is_half: bool = False) -> Replay:
        ground = self.ground(is_half=is_half)
        return Replay(ground | {"data": [*ground["data"], *self.traces(defence)]})

    def traces(self, defence: Defence, with_risks: bool = True) -> list[Trace]:
        """Under chance, what is `attacked` has failed."""
        service = service_without(self._system, self._system.sites_of(defence.attacked))
        is_further, is_lost = self._worse_off(service)
        is_usual = ~(is_further | is_lost)
        trips = self._trips(service, ~is_further[service.customers], faded(NEUTRAL, 0.6), 1)
        customers = self._customers(service, is_usual, _CUSTOMER, NEUTRAL, "circle")
        return [trips, customers, *self.changes(defence, with_risks, service)]

    def changes(
        self, defence: Defence, with_risks: bool = True, service: Service | None = None
    ) -> list[Trace]:
        """The facilities, and the customers who are worse off than normally."""
        system = self._system
        shielded, lost = (
            np.array(system.sites_of(ids), int) for ids in (defence.protected, defence.attacked)
        )
        service = service or service_without(system, lost.tolist())
        if system.failures is not None and with_risks:
            traces = [self._risks(shielded)]
        else:
            is_further, is_lost = self._worse_off(service)
            traces = [
                self._trips(service, is_further[service.customers], faded(LOST, 0.75), 1.4),
                self._customers(service, is_further & ~is_lost, "Travels further", LOST, "diamond"),
            ]
        if system.settings.penalty is not None:
            traces.append(self._unserved(service))
        if system.capacities is not None:
            traces.append(self.rings(full_sites(system, service), "Full", HIGHLIGHT, "square-open"))
        traces += self._facilities(service, shielded, lost)
        return traces[:-1] if system.failures is not None and with_risks else traces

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
        is_lost = np.bincount(service.customers, service.sites == self._system.nobody) > 0
        return now > normally * (1 + 1e-9), is_lost

    def _risks(self, shielded: Ints) -> Trace:
        failures = self._system.failures
        assert failures is not None
        exposed = np.setdiff1d(np.flatnonzero(failures), shielded)
        sizes = 15 + 27 * np.sqrt(failures[exposed] / (failures.max() or 1))
        halos = self.rings(exposed, "May fail, sized by the chance", faded(RIVAL, 0.3), "circle", sizes)
        halos["marker"] |= {"line": {"width": 1, "color": RIVAL}, **({} if len(exposed) else {"size": 15})}
        return halos

    def _facilities(self, service: Service, shielded: Ints, lost: Ints) -> list[Trace]:
        system, scene, loads = self._system, self.scene, loads_of(self._system, service)
        others = np.setdiff1d(np.arange(system.size), np.append(shielded, lost))

        def about(site: int) -> str:
            lines = [f"Serves a demand of {number(loads[site])}"]
            if system.capacities is not None and np.isfinite(system.capacities[site]):
                lines.append(f"Capacity {number(system.capacities[site])}")
            for verb, allowance in (("protect", system.protection_budget), ("attack", system.attack_budget)):
                lines += [] if allowance.is_count else [f"Costs {number(allowance.costs[site])} to {verb}"]
            if system.failures is not None:
                lines.append(f"Unprotected, it fails {share_in_words(system.failures[site])} of the time")
            return "<br>".join(lines)

        def marked(sites: Ints, name: str, colour: str, symbol: str, size: float) -> Trace:
            style: dict[str, Any] = {"symbol": symbol, "scale": size / scene.node_size}
            style |= {"details": list(map(about, sites)), "labelled": len(sites) <= _MOST_NAMED}
            trace = node_marks(scene, self._nodes[sites], name, colour, **style)
            trace["textfont"]["weight"] = "bold"
            return trace

        protection_budget = marked(shielded, "Protected", OURS, "pentagon", 21)
        # A pentagon on its point is a shield.
        protection_budget["marker"]["angle"] = 180
        crosses = marked(lost, "Destroyed" if system.failures is None else "Down", RIVAL, "x", 18)
        return [
            _facility_marks(scene, self._nodes[others], system.size <= _MOST_NAMED, list(map(about, others))),
            protection_budget,
            crosses | {"textposition": "bottom center"},
        ]

    def _unserved(self, service: Service) -> Trace:
        marks = self._customers(service, self._worse_off(service)[1], "Unserved", LOST, "triangle-down")
        size = np.maximum(marks["marker"]["size"], 13)
        marks["marker"] |= {"size": size, "opacity": 1, "line": {"color": RIVAL, "width": 2}}
        return marks

    def _customers(self, service: Service, which: Bools, name: str, colour: str, symbol: str) -> Trace:
        system, is_drawn = self._system, which & self._shown
        rows = np.flatnonzero(is_drawn)
        now = self._trips_in_words(service, is_drawn)
        normally = now if service is self._normal else self._trips_in_words(self._normal, is_drawn)
        details = [
            f"Demand {number(system.demands[row])}<br>{now[row]}"
            + (f"<br>Normally: {normally[row]}" if now[row] != normally[row] else "")
            for row in rows.tolist()
        ]
        nodes, scale = system.customers[rows], self._scale[rows]
        trace = _customer_marks(self.scene, nodes, name, colour, symbol=symbol, scale=scale, details=details)
        if len(rows):
            # A customer under a facility is faint, so that the facility's shape stands out.
            places = self.scene.points @ (1, 1j)
            trace["marker"]["opacity"] = np.where(np.isin(places[nodes], places[self._nodes]), 0.35, 1.0)
        else:
            # The legend takes its size from the markers, and an empty list would hide it.
            trace["marker"]["size"] = 8
        return trace

    def _trips_in_words(self, service: Service, which: Bools) -> dict[int, str]:
        system, trips = self._system, defaultdict(list)
        kept = which[service.customers]
        for row, site, amount, distance in zip(*(each[kept].tolist() for each in service), strict=True):
            words = (
                "unserved"
                if site == system.nobody
                else f"{self._terms.distance(distance)} to {self._names[site]}"
            )
            share = amount / system.demands[row]
            trips[row].append(words if share > 1 - 1e-9 else f"{share_in_words(share)}: {words}")
        return {row: "<br>".join(each) for row, each in trips.items()}

    @cached_property
    def _names(self) -> list[str]:
        return [escape(shorten(self._system.network.labels[node])) for node in self._nodes]

    def _trips(self, service: Service, which: Bools, colour: str, width: float) -> Trace:
        """Lines to the facilities: along the links if they are all drawn, else straight."""
        scene, is_drawn = self.scene, np.append(self.scene.shown[self._nodes], False)
        kept = which & self._shown[service.customers] & is_drawn[service.sites]
        starts, ends = self._system.customers[service.customers[kept]], self._nodes[service.sites[kept]]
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
        return siting_of(self._system.network).next_nodes(self._nodes)


def _demands(network: Network) -> Floats:
    """Unchecked, since the board is drawn before the data is."""
    given = network.node_values.get("demand", np.ones(network.node_count))
    return np.nan_to_num(given, nan=1) * siting_of(network).is_customer


def _scene(network: Network, facilities: Ints, settings: Settings) -> Scene:
    importance, siting = _demands(network), siting_of(network)
    if siting.lists_sites and len(siting.sites) <= _MOST_CLOSED:
        importance[siting.sites] = importance.max() + 1
    importance[facilities] = np.inf
    return scene_with_sites(network, importance, unit_of_distance(network, settings)[0])


def _closed_marks(scene: Scene, facilities: Ints) -> list[Trace]:
    siting = siting_of(scene.network)
    closed = np.setdiff1d(siting.sites, facilities)
    if not siting.lists_sites or not len(closed):
        return []
    style: dict[str, Any] = {"symbol": "square-open", "scale": 11 / scene.node_size, "labelled": False}
    marks = node_marks(scene, closed, "Site, not open", NEUTRAL, **style)
    marks["marker"]["line"] = {"width": 1.5}
    return [marks]


def _by_demand(scene: Scene, demands: Floats) -> Floats:
    """Marker scales whose areas follow demand, down to a size that can still be seen."""
    shares = np.clip(demands, 0, None) / (demands.max() or 1)
    largest = min(2.4, 0.65 / np.sqrt(max(shares.mean(), 1e-9)))
    return np.maximum(largest * np.sqrt(shares), 4 / scene.node_size)


def _customer_marks(scene: Scene, nodes: Ints, name: str, colour: str, **style: Any) -> Trace:
    marks = node_marks(scene, nodes, name, colour, labelled=False, **style)
    if not (siting_of(scene.network).kinds[nodes] & SITE).any() and len(nodes):
        # A click is then always meant for a site, which may stand at the same place.
        del marks["customdata"]
    return marks


def _facility_marks(scene: Scene, nodes: Ints, labelled: bool, details: list[str] | None = None) -> Trace:
    style: dict[str, Any] = {"symbol": "square", "scale": (13 if labelled else 9) / scene.node_size}
    return node_marks(scene, nodes, "Facility", OURS_LIGHT, details=details, labelled=labelled, **style)
