"""The parts of every map: customers by facility, the ways they take, and the facilities."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from countermove.arrays import Bools, Floats, Ints
from countermove.figures.backup.situation import Service
from countermove.figures.network import MOST_LINKS, Scene, geography_figure, node_marks, segments
from countermove.figures.replay import Frame, Replay, Trace, plot_of
from countermove.figures.siting import SITE_NAME, candidate_marks, scene_with_sites
from countermove.figures.style import LOST, NEUTRAL, OURS, OURS_LIGHT, OUTLINE, escape, faded
from countermove.figures.travel import TravelWording
from countermove.problems.backup import Instance
from countermove.problems.backup.instance import points_only
from countermove.text import rounded_amount, shorten

_SIDES = ((OURS, "circle"), (OURS_LIGHT, "square"))
_MOST_NAMES = 40
_MOST_NAMED_FACILITIES = 30
# More customers than this would drown the facilities, so they are drawn as plain dots.
_MOST_OUTLINED = 400
_STAR_SIZE = 27


def scene_for(
    instance: Instance, wording: TravelWording, featured: Sequence[int] = (), changed: Bools | None = None
) -> Scene:
    """Sites are coordinates, so with them the nodes are drawn at theirs."""
    network, importance = instance.network, instance.demands.copy()
    if instance.sites is not None:
        network = points_only(network)
    if instance.siting.lists_sites:
        importance[instance.candidates] += importance.mean()
    if changed is not None:
        importance[changed] += importance.max() + 1
    importance[[*featured, *(instance.pair or ())]] = np.inf
    return scene_with_sites(network, importance, wording.unit)


def has_names(scene: Scene) -> bool:
    """Customers cluster, so even short names collide sooner than in a laid-out network."""
    return bool(scene.shown.sum() <= _MOST_NAMES)


def customer_marks(
    scene: Scene,
    instance: Instance,
    nodes: Ints,
    name: str,
    colour: str,
    largest: float = 0.0,
    **options: Any,
) -> Trace:
    """Sized by demand, against the `largest`."""
    scale = 0.3 + 0.85 * np.sqrt(instance.demands[nodes] / (largest or instance.demands.max() or 1.0))
    is_crowd = scene.shown.sum() > _MOST_OUTLINED
    scale *= 0.6 if is_crowd else 1
    trace = node_marks(scene, nodes, name, colour, scale=scale, labelled=has_names(scene), **options)
    if is_crowd and not trace["marker"]["symbol"].endswith("open"):
        trace["marker"]["line"]["width"] = 0
    return trace


def site_marks(scene: Scene, instance: Instance, taken: Sequence[int] = ()) -> list[Trace]:
    """The sites that the data lists, if it lists any."""
    free = np.setdiff1d(instance.candidates, taken)
    if not instance.siting.lists_sites or not len(free):
        return []
    return [candidate_marks(scene, free, "Site")]


def bare_marks(scene: Scene, instance: Instance) -> list[Trace]:
    """Customers and sites, with nothing decided."""
    customers = np.flatnonzero(instance.siting.is_customer)
    return [
        customer_marks(scene, instance, customers, "Customers, by demand", NEUTRAL),
        *site_marks(scene, instance),
    ]


def marks(
    places: Floats, name: str, colour: str, symbol: str, size: float = _STAR_SIZE, **options: Any
) -> Trace:
    """Markers that leave hovering and clicks to the node beneath."""
    line = {"color": OUTLINE, "width": 2.5 if symbol.endswith("open") else 1}
    marker = {"color": colour, "symbol": symbol, "size": size, "line": line, "opacity": 1}
    x, y = places.T.tolist() if len(places) else ([None], [None])
    plain = {"mode": "markers", "hoverinfo": "skip", "cliponaxis": False}
    return {"x": x, "y": y, "name": name, "marker": marker, **plain, **options}


def places_of(scene: Scene, service: Service) -> Floats:
    sites = service.instance.sites
    return scene.points[list(service.hosts)] if service.hosts or sites is None else sites


def facility_marks(
    scene: Scene,
    service: Service,
    which: Sequence[int],
    name: str,
    colour: str,
    symbol: str = "star",
    named: bool = True,
) -> Trace:
    """`which` are the first facilities of their places."""
    size = _STAR_SIZE if len(service.places) <= 12 else 18
    trace = marks(places_of(scene, service)[list(which)], name, colour, symbol, size)
    if not service.hosts:
        return trace
    labels = (scene.network.labels[service.hosts[each]] for each in which)
    names = [f"<b>{escape(shorten(label, SITE_NAME))}</b>" for label in labels]
    twice = [" ×2" * (service.places[each] > 1) for each in which]
    loads = [f"<br>Serves a demand of {rounded_amount(service.loads[each])}" for each in which]
    ids = scene.network.ids_of(service.hosts[each] for each in which)
    hover = list(map("".join, zip(names, twice, loads, strict=True)))
    trace |= {"customdata": list(ids), "hovertext": hover, "hoverinfo": "text"}
    if named and len(service.places) <= _MOST_NAMED_FACILITIES:
        text = list(map("".join, zip(names, twice, strict=True)))
        trace |= {
            "mode": "markers+text",
            "text": text,
            "textposition": "top center",
            "textfont": {"shadow": "auto"},
        }
    return trace


def ways(scene: Scene, service: Service, goes_to: Ints, customers: Bools, colour: str) -> Trace:
    """The links that `customers` take to their facilities, or straight lines where there are no links."""
    instance = service.instance
    if len(instance.lengths) and customers.any():
        used, steps = np.unique(goes_to[customers]), [np.zeros((0, 2), int)]
        onward = instance.siting.next_nodes(np.array(service.hosts)[used], instance.roads)
        for facility, parents in zip(used, onward, strict=True):
            passed, front = np.zeros(instance.size, bool), np.flatnonzero(customers & (goes_to == facility))
            while len(front := front[~passed[front] & (parents[front] >= 0)]):
                passed[front] = True
                front = parents[front]
            nodes = np.flatnonzero(passed & scene.shown & scene.shown[np.maximum(parents, 0)])
            steps.append(np.column_stack([nodes, parents[nodes]]))
        starts, ends = scene.points[np.vstack(steps)[:MOST_LINKS].T]
        line = {"color": faded(colour, 0.7), "width": 3 if scene.shown.sum() < 100 else 1}
    else:
        nodes = np.flatnonzero(customers & scene.shown)[:MOST_LINKS]
        starts, ends = scene.points[nodes], places_of(scene, service)[goes_to[nodes]]
        line = {"color": faded(colour, 0.4 if scene.shown.sum() < 400 else 0.12), "width": 1}
    return {**segments(starts, ends), "mode": "lines", "line": line, "hoverinfo": "skip", "showlegend": False}


def service_marks(
    scene: Scene,
    service: Service,
    wording: TravelWording,
    whose: tuple[str, str],
    failed: int | None = None,
    largest: float = 0.0,
    with_ways: bool = True,
) -> list[Trace]:
    """Routes, then customers sized by demand, then the facilities under the name and colour `whose`."""
    instance, names = service.instance, [escape(name) for name in service.names]
    if instance.change == "coordinates" and instance.points is not None:
        scene = replace(scene, points=instance.points)
    diverted = service.choices[0] == failed
    goes_to, trips = (np.where(diverted, each[1], each[0]) for each in (service.choices, service.distances))
    unserved, is_customer = service.beyond_reach(trips), instance.siting.is_customer
    groups = [("Customers, by demand", OURS_LIGHT, "circle", ~diverted)]
    lost_to = "their backups"
    if len(names) == 2:
        lost_to = names[0 if failed else 1]
        groups = [
            (f"Served by {names[side]}", *_SIDES[side], service.choices[0] == side)
            for side in service.places
            if side != failed
        ]
    groups += [] if failed is None else [(f"Diverted to {lost_to}", LOST, "diamond", diverted)]
    lines, customers = [], []
    for name, colour, symbol, own in groups:
        own = own & is_customer & ~unserved
        nodes = np.flatnonzero(own & scene.shown)
        details = [
            f"Demand {rounded_amount(instance.demands[node])}<br>"
            f"{escape(wording.distance(trips[node]))} to {names[goes_to[node]]}"
            for node in nodes
        ]
        lines += [ways(scene, service, goes_to, own, colour)] if with_ways else []
        trace = customer_marks(scene, instance, nodes, name, colour, largest, symbol=symbol, details=details)
        # The facilities carry their own names, clear of their larger markers.
        trace["text"] = [
            "" if node in service.hosts else text for node, text in zip(nodes, trace["text"], strict=True)
        ]
        customers.append(trace)
    if len(left := np.flatnonzero(unserved & is_customer)):
        customers.append(
            customer_marks(scene, instance, left, "Unserved", LOST, largest, symbol="circle-x-open")
        )

    working = [each for each in service.places if each != failed]
    facilities = [facility_marks(scene, service, working, *whose)] if working else []
    facilities += [] if failed is None else [facility_marks(scene, service, [failed], "Failed", LOST, "x")]
    return [*lines, *customers, *site_marks(scene, instance, service.hosts), *facilities]


def framed(
    scene: Scene,
    frames: Sequence[Frame],
    start: int = 0,
    sites: Floats | None = None,
    fixed: Sequence[Trace] = (),
) -> Replay:
    """The map, widened to take in sites that lie beyond the customers."""
    # A base map puts its own names where the marks leave room.
    in_the_way = [*fixed, *frames[start].traces] if scene.is_on_map and frames else []
    ground = plot_of(geography_figure(scene, [each for each in in_the_way if "marker" in each]))
    kept = len(ground["data"]) - sum("marker" in each for each in in_the_way)
    for name, values in zip(("xaxis", "yaxis"), () if sites is None else sites.T, strict=False):
        low, high = ground["layout"][name]["range"]
        margin = 0.05 * (high - low + np.ptp(values))
        ground["layout"][name]["range"] = [min(low, values.min() - margin), max(high, values.max() + margin)]
    return Replay(ground | {"data": [*ground["data"][:kept], *fixed]}, frames, start, milliseconds=2200)


def map_of(service: Service, wording: TravelWording, whose: tuple[str, str]) -> Replay:
    """One still picture, with all facilities working."""
    scene = scene_for(service.instance, wording, service.hosts)
    return framed(scene, [Frame(service_marks(scene, service, wording, whose))], 0, service.instance.sites)
