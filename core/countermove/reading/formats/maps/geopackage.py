"""GeoPackage: an SQLite database with a table for each layer. Shapely reads the geometries."""

import sqlite3
from contextlib import closing
from dataclasses import replace
from itertools import count, islice

from countermove.errors import InputError
from countermove.network.source import Contents
from countermove.reading import limits
from countermove.reading.formats.cells import cell_text
from countermove.reading.formats.maps.features import Feature, read_features
from countermove.reading.formats.maps.wkb import geometry_of
from countermove.reading.formats.uploads import Upload, damage_explained
from countermove.text import listing, shorten

_LAYERS = """
    SELECT table_name, column_name, organization, organization_coordsys_id, definition
    FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id)
"""
# By the three bits of a geometry's flags that say which bounds come before it: their size.
_BOUNDS_BYTES = (0, 32, 48, 48, 64)
# A layer may be a view, and a view may never end. SQLite's steps, in thousands, for each kB of the file.
_STEPS_PER_KB = 20


def read_geopackage(file: Upload, wanted: str | None) -> list[Contents]:
    """One entry per layer, as for the sheets of a workbook. The one that the user chose comes first."""
    with damage_explained(file.name, "a damaged GeoPackage"):
        layers = _layers(file)
    if not layers:
        raise InputError(f"{file.name} holds no layer of features. Export the points or lines as GeoPackage.")
    titles = tuple(layers)
    if wanted is not None and wanted.strip().casefold() not in map(str.casefold, titles):
        choices = listing([f'"{title}"' for title in titles], most=40)
        raise InputError(f'{file.name} has no filled layer "{shorten(wanted)}". Choose among {choices}.')
    found = []
    for title in sorted(titles, key=lambda title: title.casefold() != (wanted or "").strip().casefold()):
        name = file.name if len(titles) == 1 else f'{file.name}, layer "{title}"'
        contents = read_features(name, "GeoPackage", *layers[title])
        if len(titles) > 1:
            sheets = [replace(sheet, title=title) for sheet in contents.sheets]
            contents = replace(contents.with_sheets(sheets), title=title)
        found.append(replace(contents, titles=titles))
    return found


def _layers(file: Upload) -> dict[str, tuple[list[Feature], str]]:
    """By title, the features and their coordinate system."""
    layers = {}
    with closing(sqlite3.connect(":memory:")) as database:
        # Bytes 18 and 19 may ask for a write-ahead log, which a database in memory cannot have.
        database.deserialize(file.content[:18] + b"\x01\x01" + file.content[20:])
        database.text_factory = lambda text: text.decode(errors="replace")
        database.execute("PRAGMA trusted_schema = OFF")
        steps = count()
        database.set_progress_handler(lambda: next(steps) > _STEPS_PER_KB * len(file.content) // 1000, 1000)
        if not database.execute(
            "SELECT 1 FROM sqlite_master WHERE name = 'gpkg_geometry_columns'"
        ).fetchall():
            return {}
        for table, column, authority, code, definition in database.execute(_LAYERS).fetchall():
            rows = database.execute('SELECT * FROM "{}"'.format(table.replace('"', '""')))
            names = [each[0] for each in rows.description]
            at = [name.lower() for name in names].index(column.lower())
            most = min(limits.MOST_NODES, limits.MOST_CELLS // len(names))
            features = [_feature(file.name, names, row, at) for row in islice(rows, most + 1)]
            limits.require_within(file.name, len(features), most, "features in a layer")
            if features:
                layers[table] = features, _system(authority, code, definition)
    return layers


def _system(authority: str | None, code: int | None, definition: str | None) -> str:
    if str(authority).upper() == "EPSG":
        return f"EPSG:{code}"
    # The standard keeps -1 for a plane of no known place, and 0 for degrees on no known globe.
    return 'LOCAL_CS["plane",UNIT["metre",1]]' if code == -1 else definition or ""


def _feature(file: str, names: list[str], row: tuple[object, ...], at: int) -> Feature:
    values = {
        name: cell_text(cell) for name, cell in zip(names, row, strict=True) if not isinstance(cell, bytes)
    }
    values.pop(names[at], None)
    stored = row[at]
    if not isinstance(stored, bytes):
        return Feature(None, values)
    return Feature(geometry_of(file, stored[8 + _BOUNDS_BYTES[stored[3] >> 1 & 7] :]), values)
