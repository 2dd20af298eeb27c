"""Events' circles on the map: drawing them, and reading one from two clicks."""

from collections.abc import Sequence

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.figures.network import Scene
from countermove.figures.replay import Trace
from countermove.figures.style import RIVAL, faded
from countermove.network.distances import EARTH_RADIUS_KM, great_circle
from countermove.network.events import Circle, Event

Spot = tuple[float, float]
_BEARINGS = np.linspace(0, 2 * np.pi, 49)


def circle_marks(scene: Scene, events: Sequence[Event]) -> list[Trace]:
    """Circles in other coordinates than the picture's are left out."""
    is_drawable = {True: scene.is_on_map, False: _is_to_scale(scene)}
    circles = [circle for event in events for circle in event.circles if is_drawable[circle.on_globe]]
    points = [point for circle in circles for point in (*_outline(scene, circle).tolist(), (None, None))]
    x, y = zip(*points or [(None, None)], strict=True)
    area: Trace = {"x": list(x), "y": list(y), "name": "Event", "mode": "lines", "meta": "events"}
    area |= {"line": {"color": faded(RIVAL, 0.6), "width": 1}, "hoverinfo": "skip"}
    return [area | {"fill": "toself", "fillcolor": faded(RIVAL, 0.09)}]


def _is_to_scale(scene: Scene) -> bool:
    points = scene.network.coordinates()
    return points is not None and bool(np.allclose(scene.points[scene.shown], points[scene.shown]))


def _outline(scene: Scene, circle: Circle) -> Floats:
    if not circle.on_globe:
        return (circle.x, circle.y) + circle.radius * np.column_stack([np.sin(_BEARINGS), np.cos(_BEARINGS)])
    latitude, arc = np.radians(circle.y), circle.radius / EARTH_RADIUS_KM
    north = np.sin(latitude) * np.cos(arc) + np.cos(latitude) * np.sin(arc) * np.cos(_BEARINGS)
    east = np.arctan2(
        np.sin(_BEARINGS) * np.sin(arc) * np.cos(latitude), np.cos(arc) - np.sin(latitude) * north
    )
    # The map may count its longitudes on past 180.
    centre = circle.x + 360 * round((np.nanmean(scene.points[:, 0]) - circle.x) / 360)
    return np.column_stack([centre + np.degrees(east), np.degrees(np.arcsin(north.clip(-1, 1)))])


def losses_drawn(
    scene: Scene, sites: Ints, centre: Spot, edge: Spot
) -> tuple[tuple[str, ...], tuple[Circle, ...]]:
    """An event's sites and circles. A picture that is not to scale gives the sites that were ringed."""
    if scene.is_on_map:
        points = np.array([centre, edge]).clip((-np.inf, -90), (np.inf, 90))
        radius = float(f"{float(great_circle(points[0], points[1])):.3g}")
        east, north = points[0].tolist()
        return (), (Circle(round((east + 180) % 360 - 180, 5), round(north, 5), radius, on_globe=True),)
    radius = float(np.hypot(*np.subtract(edge, centre)))
    if _is_to_scale(scene):
        return (), (Circle(centre[0], centre[1], float(f"{radius:.3g}")),)
    return scene.network.ids_of(sites[np.hypot(*(scene.points[sites] - centre).T) <= radius]), ()
