"""GeoJSON: points and areas as places, and lines as roads that are joined where they share a point."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from countermove.errors import InputError
from countermove.network.distances import great_circle
from countermove.network.roles import COORDINATES
from countermove.network.source import Contents, Sheet
from countermove.notes import Note
from countermove.reading.formats.records import Records
from countermove.reading.inference.guesses import with_id
from countermove.text import count

Point = tuple[float, float]
Values = dict[str, str]


def is_geojson(document: Any) -> bool:
    return isinstance(document, dict) and document.get("type") in ("FeatureCollection", "Feature")


def read_geojson(file: str, document: dict[str, Any], flat: Callable[[Any], Values]) -> Contents:
    """`flat` gives an object's plain values as text."""
    places: list[tuple[int, Point, Values]] = []
    roads: list[tuple[int, list[Point], Values]] = []
    areas = skipped = 0
    features = document.get("features", [document])
    for number, feature in enumerate(features if isinstance(features, list) else [], 1):
        try:
            values = flat({"id": feature.get("id")}) | flat(feature.get("properties"))
            shapes = list(_shapes(feature.get("geometry")))
        except (AttributeError, LookupError, TypeError, ValueError):
            raise InputError(f"{file}, feature {number}: its geometry is broken. Export it again.") from None
        skipped += not shapes
        areas += any(kind == "area" for kind, _ in shapes)
        roads += [(number, line, values) for kind, line in shapes if kind == "line"]
        if spots := [(kind, points) for kind, points in shapes if kind != "line"]:
            places.append((number, _centre(spots), values))

    everywhere = [*(point for _, point, _ in places), *(point for _, line, _ in roads for point in line)]
    system = (
        str(flat((document.get("crs") or {}).get("properties")).get("name", ""))
        if isinstance(document.get("crs"), dict)
        else ""
    )
    is_plane = any(abs(x) > 180 or abs(y) > 90 for x, y in everywhere)
    axes = ("x", "y") if is_plane else ("longitude", "latitude")
    notes: list[Note] = []
    if is_plane:
        stretched = " Web Mercator stretches distances away from the equator." * bool(
            re.search("3857|900913", system)
        )
        notes.append(
            Note.warning(
                "not-degrees",
                f"The coordinates are not degrees, so distances are in their own unit.{stretched}",
            )
        )
    if areas:
        notes.append(Note.of("areas", f"{count(areas, 'area')} became points at their centres.", count=areas))
    if skipped:
        notes.append(
            Note.warning("skipped", f"Skipped {count(skipped, 'feature')} with no geometry.", count=skipped)
        )
    links, nodes = None, []
    if roads:
        links, junctions = _joined(file, roads, {point for _, point, _ in places}, axes)
        nodes.append(junctions)
        notes.append(
            Note.of(
                "lines-joined", "Lines were joined where they share a point, and measured along their course."
            )
        )
    if places:
        records = Records(file, "nodes", "feature", first=())
        for number, point, values in places:
            records.add(number, values | _coordinates(point, axes))
        nodes.append(with_id(replace(_placed(records.sheet(), axes), is_table=True), None))
    return Contents(file, "GeoJSON", links, tuple(nodes), False, notes=tuple(notes), distances="paths")


def _shapes(geometry: Any) -> Iterator[tuple[str, list[Point]]]:
    if geometry is None:
        return
    kind = geometry["type"]
    if kind == "GeometryCollection":
        for each in geometry["geometries"]:
            yield from _shapes(each)
        return
    for part in (
        geometry["coordinates"] if kind.startswith("Multi") else filter(None, [geometry["coordinates"]])
    ):
        name = {"Point": "point", "LineString": "line", "Polygon": "area"}[kind.removeprefix("Multi")]
        points = [
            (float(each[0]), float(each[1])) for each in {"point": [part], "area": part[0]}.get(name, part)
        ]
        if not points or not np.isfinite(points).all():
            raise ValueError
        yield name, points


def _centre(spots: list[tuple[str, list[Point]]]) -> Point:
    """Of the largest area's outline, or else of the points."""
    centres = []
    for kind, points in spots:
        origin = np.array(points[0])
        here = np.array(points) - origin
        onward = np.roll(here, -1, axis=0)
        cross = here[:, 0] * onward[:, 1] - here[:, 1] * onward[:, 0]
        if kind == "area" and cross.sum():
            centres.append((abs(cross.sum()), *(origin + cross @ (here + onward) / (3 * cross.sum()))))
    x, y = (
        max(centres)[1:] if centres else np.mean([point for _, points in spots for point in points], axis=0)
    )
    return float(x), float(y)


def _coordinates(point: Point, axes: tuple[str, str]) -> Values:
    return dict(zip(axes, map(repr, point), strict=True))


def _placed(sheet: Sheet, axes: tuple[str, str]) -> Sheet:
    """The geometry is the place, whatever the properties say."""
    roles = {role: column for role, column in sheet.roles.items() if role not in COORDINATES}
    rivals = {role: columns for role, columns in sheet.rivals.items() if role not in COORDINATES}
    return replace(sheet, roles=roles | {axis: sheet.header.index(axis) for axis in axes}, rivals=rivals)


def _joined(
    file: str, roads: list[tuple[int, list[Point], Values]], places: set[Point], axes: tuple[str, str]
) -> tuple[Sheet, Sheet]:
    """The stretches of road between junctions, and the junctions."""
    visits = Counter(point for _, line, _ in roads for point in (line[0], *line, line[-1]))
    links, nodes = Records(file, "links", "feature"), Records(file, "nodes", "feature")
    junctions: dict[Point, str] = {}
    name = "length along the road" + ("" if axes[0] == "x" else " (km)")
    for number, line, values in roads:
        one_way = values.get("oneway", "").lower()
        line = line[::-1] if one_way in ("-1", "reverse") else line
        marks = {"oneway": "yes" if one_way in ("yes", "true", "1", "-1", "reverse") else "no"}
        points = np.array(line)
        steps = (
            np.hypot(*np.diff(points, axis=0).T) if axes[0] == "x" else great_circle(points[:-1], points[1:])
        )
        cuts = [at for at, point in enumerate(line) if visits[point] > 1 or point in places]
        for at in cuts:
            if line[at] not in junctions:
                junctions[line[at]] = f"J{len(junctions) + 1}"
                nodes.add(number, {"id": junctions[line[at]], **_coordinates(line[at], axes)})
        for start, end in pairwise(cuts):
            ends = {"source": junctions[line[start]], "target": junctions[line[end]]}
            links.add(number, values | marks | ends | {name: repr(float(steps[start:end].sum()))})
    sheet = links.sheet()
    # A line's own figures are for the whole of it, not for each stretch.
    roles = {"source": 0, "target": 1}
    if len(links):
        roles |= {"length": sheet.header.index(name), "direction": sheet.header.index("oneway")}
    return replace(sheet, roles=roles, rivals={}), nodes.sheet()
