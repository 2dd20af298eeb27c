"""GeoJSON: a collection of features, one feature or a bare geometry, in degrees or in the `crs` it names."""

from collections.abc import Callable, Iterator
from typing import Any

from countermove.errors import InputError
from countermove.network.source import Contents
from countermove.reading.formats.maps.features import Feature, Values, read_features
from countermove.reading.formats.maps.systems import DEGREES

_GEOMETRIES = (
    *("Point", "LineString", "Polygon"),
    *("MultiPoint", "MultiLineString", "MultiPolygon", "GeometryCollection"),
)


def is_geojson(document: Any) -> bool:
    first = document[0] if isinstance(document, list) and document else document
    return isinstance(first, dict) and (
        first.get("type") in ("FeatureCollection", "Feature")
        or (first.get("type") in _GEOMETRIES and bool(first.keys() & {"coordinates", "geometries"}))
    )


def read_geojson(file: str, document: Any, flat: Callable[[Any], Values]) -> Contents:
    """`flat` gives an object's plain values as text."""

    def features(each: Any) -> Iterator[Feature]:
        if isinstance(each, list):
            for member in each:
                yield from features(member)
        elif not isinstance(each, dict):
            raise InputError(f"{file} lists something that is not a GeoJSON feature. Export it again.")
        elif each.get("type") == "FeatureCollection":
            yield from features(each.get("features", []))
        elif each.get("type") == "GeometryCollection":
            yield from features(each.get("geometries", []))
        elif each.get("type") in _GEOMETRIES:
            yield Feature(each, {})
        else:
            yield Feature(each.get("geometry"), flat({"id": each.get("id")}) | flat(each.get("properties")))

    # The 2008 specification lets a file name its system; earlier drafts gave an EPSG code.
    crs = flat(document.get("crs")) if isinstance(document, dict) else {}
    system = f"EPSG:{crs['code']}" if "code" in crs else crs.get("name", crs.get("href", DEGREES))
    # Released commands measure a projected GeoJSON file in its own unit, and their penalties rely on that.
    return read_features(file, "GeoJSON", features(document), system, prefers_plane=True)
