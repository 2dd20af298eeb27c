"""The features of any map as a network: points and areas are places, and lines are roads."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from countermove.arrays import Floats
from countermove.errors import InputError
from countermove.network.roles import COORDINATES
from countermove.network.source import Contents, Sheet
from countermove.notes import Note
from countermove.reading import limits
from countermove.reading.formats.maps.roads import roads_of
from countermove.reading.formats.maps.systems import located
from countermove.reading.formats.records import Records
from countermove.reading.inference.keys import with_id
from countermove.text import count

Values = dict[str, str]
_SHAPES = {"Point": "point", "LineString": "line", "LinearRing": "area", "Polygon": "area"}
# Kept beside the degrees, so that it can be chosen as x and y.
_AS_PROJECTED = "as projected"


class Feature(NamedTuple):
    # As GeoJSON and `__geo_interface__` give it, or None.
    geometry: Any
    values: Values


class _Place(NamedTuple):
    feature: int
    values: Values
    # From 1 among the points of a feature that has several, else 0.
    part: int = 0


def read_features(
    file: str, format_name: str, features: Iterable[Feature], system: str, prefers_plane: bool = False
) -> Contents:
    """The last two are as for `located`. With no geometry at all, the values alone are a table of nodes."""
    places, unplaced, lines, line_features, spots = [], [], [], [], []
    areas = 0
    for number, (geometry, values) in enumerate(features, 1):
        limits.require_within(file, number, limits.MOST_NODES, "features")
        shapes = _shapes_of(file, number, geometry)
        lines += shapes["line"]
        line_features += [(number, values)] * len(shapes["line"])
        # A point beside an area is where its label goes.
        own = [_centre(shapes["area"])] if shapes["area"] else shapes["point"]
        areas += bool(shapes["area"])
        spots += own
        places += [_Place(number, values, part * (len(own) > 1)) for part in range(1, len(own) + 1)]
        if not own and not shapes["line"]:
            unplaced.append(_Place(number, values))
    if not places and not lines:
        if not any(place.values for place in unplaced):
            raise InputError(f"{file} holds no points, lines or areas. Check that it is the right file.")
        return Contents(file, format_name, nodes=(_table(file, unplaced, [{}] * len(unplaced)),))

    given = np.vstack([*spots, *lines])
    points, is_on_globe, notes, was_projected = located(file, given, system, prefers_plane)
    axes = ("longitude", "latitude") if is_on_globe else ("x", "y")

    def coordinates(at: int) -> Values:
        own = {_AS_PROJECTED: "{!r}, {!r}".format(*given[at].tolist())} if was_projected else {}
        return dict(zip(axes, map(repr, points[at].tolist()), strict=True)) | own

    links, nodes = None, []
    if lines:
        sizes = [len(line) for line in lines]
        links, junctions = roads_of(file, points, sizes, line_features, coordinates, is_on_globe)
        nodes.append(junctions)
        words = "Lines were joined where they share a point, and measured along their course."
        notes += (Note.of("lines-joined", words),)
    if places:
        nodes.append(_table(file, places, [coordinates(at) for at in range(len(places))], axes))
    notes += tuple(_counts(places, areas, len(unplaced)))
    return Contents(file, format_name, links, tuple(nodes), False, notes=notes, distances="paths")


def _counts(places: Sequence[_Place], areas: int, skipped: int) -> Iterator[Note]:
    if areas:
        words = f"{count(areas, 'area')} became points, each at the centre of its largest part."
        yield Note.of("areas", words, count=areas)
    if several := sum(place.part == 1 for place in places):
        yield Note.warning(
            "several-points",
            f"{count(several, 'feature')} with several points became "
            f"{sum(place.part > 0 for place in places):,} places, each with all of its feature's values.",
            count=several,
        )
    if skipped:
        words = f"Skipped {count(skipped, 'feature')} with no usable geometry."
        yield Note.warning("skipped", words, count=skipped)


def _shapes_of(file: str, number: int, geometry: Any) -> dict[str, list[Floats]]:
    """The points, the lines and the outlines of the areas, each with a row per point."""
    shapes: dict[str, list[Floats]] = {"point": [], "line": [], "area": []}
    try:
        for kind, part in _parts(geometry):
            corners = [part] if kind == "Point" else part[0] if kind == "Polygon" else part
            points = np.array([(float(each[0]), float(each[1])) for each in corners])
            # An empty point is stored as NaN, or in shapefiles as the most negative number.
            if kind == "Point" and (np.isnan(points) | (points < -1e38)).all():
                continue
            if isinstance(corners[0], str) or not (np.abs(points) < 1e100).all():
                raise ValueError
            if kind != "LineString" or np.ptp(points, axis=0).any():
                shapes[_SHAPES[kind]].append(points)
    except (AttributeError, LookupError, TypeError, ValueError):
        raise InputError(f"{file}, feature {number}: its geometry is broken. Export it again.") from None
    return shapes


def _parts(geometry: Any) -> Iterator[tuple[str, Any]]:
    if geometry is None:
        return
    kind = geometry["type"]
    if kind == "GeometryCollection":
        for each in geometry["geometries"]:
            yield from _parts(each)
        return
    parts = geometry["coordinates"] if kind.startswith("Multi") else [geometry["coordinates"]]
    yield from ((kind.removeprefix("Multi"), part) for part in parts if part)


def _centre(outlines: list[Floats]) -> Floats:
    """The centroid of the largest outline, by the shoelace formula."""
    centres = []
    for outline in outlines:
        here = outline - outline[0]
        onward = np.roll(here, -1, axis=0)
        cross = here[:, 0] * onward[:, 1] - here[:, 1] * onward[:, 0]
        offset = cross @ (here + onward) / (3 * cross.sum()) if cross.sum() else here.mean(axis=0)
        centres.append((abs(cross.sum()), *(outline[0] + offset)))
    return np.array([max(centres)[1:]])


def _table(
    file: str, places: Sequence[_Place], points: Sequence[Values], axes: tuple[str, ...] = ()
) -> Sheet:
    """A row for each place. The points of one feature are told apart by a number after its id and name."""

    def sheet_of(numbered: Sequence[str]) -> Sheet:
        records = Records(file, "nodes", "feature", first=())
        for (feature, values, part), point in zip(places, points, strict=True):
            if numbered or part < 2:
                names = {name: f"{values[name]} ({part})" for name in numbered if part and values.get(name)}
                records.add(feature, values | names | point)
        return _with_roles(replace(records.sheet(), is_table=True), axes)

    sheet = sheet_of(())
    if len(sheet.grid) < len(places):
        sheet = sheet_of(
            [sheet.header[sheet.roles[role]] for role in ("id", "label") if role in sheet.roles] or [""]
        )
    return sheet


def _with_roles(sheet: Sheet, axes: tuple[str, ...]) -> Sheet:
    """The geometry is the place, whatever the values say. No two features are the same place."""
    ids = sheet.column("id") if "id" in sheet.roles else None
    # GIS programs give new features the id 0, or none.
    has_ids = ids is not None and len(sheet.grid.distinct(ids)) == len(ids)
    dropped = (*(COORDINATES if axes else ()), *(() if has_ids else ("id",)))
    roles = {role: column for role, column in sheet.roles.items() if role not in dropped}
    rivals = {role: columns for role, columns in sheet.rivals.items() if role not in dropped}
    roles |= {axis: sheet.header.index(axis) for axis in axes}
    return with_id(replace(sheet, roles=roles, rivals=rivals))
