"""The same few features, written in each map format."""

import io
import json
import sqlite3
import struct

import pyarrow
import pyarrow.parquet
import pyproj
import shapefile
import shapely
from shapely.geometry import shape

from tests.network.reading import zipped


def point(x, y):
    return {"type": "Point", "coordinates": [x, y]}


def line(*points):
    return {"type": "LineString", "coordinates": list(points)}


def geojson(features, code=None):
    listed = [{"type": "Feature", "geometry": each, "properties": values} for each, values in features]
    crs = {"crs": {"type": "name", "properties": {"name": f"urn:ogc:def:crs:EPSG::{code}"}}} if code else {}
    return json.dumps({"type": "FeatureCollection", "features": listed, **crs}).encode()


def shapefile_parts(features, code=4326, encoding="utf-8"):
    streams = {ending: io.BytesIO() for ending in ("shp", "shx", "dbf")}
    with shapefile.Writer(**streams, encoding=encoding) as writer:
        for name, value in features[0][1].items():
            writer.field(name, "C" if isinstance(value, str) else "N", 20)
        for geometry, values in features:
            writer.shape(geometry) if geometry else writer.null()
            writer.record(**values)
    parts = {f"towns.{ending}": stream.getvalue() for ending, stream in streams.items()}
    return parts | {"towns.prj": pyproj.CRS(code).to_wkt("WKT1_ESRI").encode()}


def zipped_shapefile(features, code=4326):
    return zipped(shapefile_parts(features, code) | {"towns.shp.xml": "<metadata/>", "towns.sbn": b"\0"})


def geopackage(features, code=4326, **layers):
    database = sqlite3.connect(":memory:")
    database.execute("CREATE TABLE gpkg_geometry_columns (table_name, column_name, srs_id)")
    database.execute(
        "CREATE TABLE gpkg_spatial_ref_sys (srs_id, organization, organization_coordsys_id, definition)"
    )
    database.execute("INSERT INTO gpkg_spatial_ref_sys VALUES (1, 'EPSG', ?, 'undefined')", (code,))
    for title, rows in {"towns": features, **layers}.items():
        database.execute("INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', 1)", (title,))
        database.execute(f"CREATE TABLE {title} (geom, {', '.join(rows[0][1])})")
        for geometry, values in rows:
            stored = geometry and b"GP\0\3" + struct.pack("<i4d", 1, 0, 0, 0, 0) + shape(geometry).wkb
            database.execute(
                f"INSERT INTO {title} VALUES (?{', ?' * len(values)})", (stored, *values.values())
            )
    database.commit()
    content = database.serialize()
    database.close()
    return content


def parquet(rows, metadata=None, **options):
    saved = io.BytesIO()
    pyarrow.parquet.write_table(pyarrow.Table.from_pylist(rows, metadata=metadata), saved, **options)
    return saved.getvalue()


def geoparquet(features, code=4326):
    column = {"encoding": "WKB", "crs": pyproj.CRS(code).to_json_dict()}
    rows = [{"geom": each and shapely.to_wkb(shape(each)), **values} for each, values in features]
    return parquet(rows, {"geo": json.dumps({"primary_column": "geom", "columns": {"geom": column}})})


def kml(features, namespace="http://www.opengis.net/kml/2.2"):
    def placemark(geometry, values):
        data = "".join(
            f'<Data name="{name}"><value>{values[name]}</value></Data>' for name in values.keys() - {"name"}
        )
        drawn = ""
        if geometry:
            points = " ".join(f"{x},{y},0" for x, y in shapely.get_coordinates(shape(geometry)))
            drawn = f"<{geometry['type']}><coordinates>{points}</coordinates></{geometry['type']}>"
        return (
            f"<Placemark><name>{values['name']}</name><ExtendedData>{data}</ExtendedData>{drawn}</Placemark>"
        )

    folder = f"<Folder><name>All</name>{''.join(placemark(*each) for each in features)}</Folder>"
    return f'<kml xmlns="{namespace}"><Document>{folder}</Document></kml>'.encode()


def kmz(features):
    return zipped({"doc.kml": kml(features), "files/pin.gif": b"GIF89a"})


TOWNS = [
    (point(9.0, 48.0), {"name": "Köln", "population": 30}),
    (None, {"name": "Nowhere", "population": 1}),
    (point(9.0, 49.0), {"name": "Elm", "population": 5}),
]
ROADS = [
    (line([9.0, 48.0], [9.0, 48.5], [9.0, 49.0], [9.0, 51.0]), {"name": "Main"}),
    (line([9.0, 49.0], [9.1, 49.0]), {"name": "Side"}),
]
WITH_SYSTEMS = (geojson, zipped_shapefile, geopackage, geoparquet)
WRITERS = (*WITH_SYSTEMS, kml, kmz)
