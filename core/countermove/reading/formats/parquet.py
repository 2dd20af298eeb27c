"""Parquet through pyarrow: a table like any other, or with GeoParquet's metadata the features of a map."""

import json
from dataclasses import replace
from typing import Any

from countermove.errors import InputError
from countermove.network.roles import Kind
from countermove.network.source import Contents
from countermove.reading import limits
from countermove.reading.formats.cells import cell_text
from countermove.reading.formats.maps.features import Feature, read_features
from countermove.reading.formats.maps.systems import DEGREES
from countermove.reading.formats.maps.wkb import geometry_of
from countermove.reading.formats.uploads import Upload, damage_explained


def read_parquet(file: Upload, expected: Kind | None) -> Contents:
    from countermove.reading.formats.data_frames import read_data_frame

    with damage_explained(file.name, "a damaged Parquet file"):
        opened, table = _opened(file)
        if geo := _geo_metadata(opened):
            features, system = _features(file.name, table, geo)
        else:
            # Beside a blank, whole numbers would become floats, and long ids lose digits.
            frame = table.to_pandas(integer_object_nulls=True)
    if geo:
        return read_features(file.name, "GeoParquet", features, system)
    contents = read_data_frame(file.name, frame, expected)
    return replace(contents, format=f"{contents.format} in Parquet")


def _opened(file: Upload) -> tuple[Any, Any]:
    """The file and its table. Metadata on a column chunk is left alone: if damaged, it aborts the process."""
    import pyarrow
    from pyarrow.parquet import ParquetFile

    opened = ParquetFile(pyarrow.BufferReader(file.content))
    groups = [opened.metadata.row_group(at) for at in range(opened.num_row_groups)]
    rows = sum(abs(group.num_rows) for group in groups)
    limits.require_within(file.name, rows, limits.MOST_LINKS, "rows")
    limits.require_within(file.name, rows * opened.metadata.num_columns, limits.MOST_CELLS, "cells")
    unpacked = sum(abs(group.total_byte_size) for group in groups)
    limits.require_file_size(file.name, unpacked, limits.MOST_UNPACKED_BYTES)
    # Text stays a dictionary where its encoding allows, or one long word could be copied into every row.
    texts = [each.name for each in opened.schema_arrow if str(each.type) in ("string", "large_string")]
    try:
        table = ParquetFile(pyarrow.BufferReader(file.content), read_dictionary=texts).read()
    except (OSError, NotImplementedError):
        table = opened.read()
    table.validate(full=True)
    return opened, table


def _geo_metadata(opened: Any) -> dict[str, Any] | None:
    """GeoParquet's, or the same made from a column of Parquet's own type for geometries."""
    metadata = opened.metadata.metadata or {}
    if b"geo" in metadata:
        return json.loads(metadata[b"geo"])
    for column in opened.schema:
        about = json.loads(column.logical_type.to_json())
        if about["Type"] in ("Geometry", "Geography"):
            crs = about.get("crs") or DEGREES
            if str(crs).startswith("projjson:"):
                crs = metadata[crs.removeprefix("projjson:").encode()].decode()
            crs = crs.replace("srid:", "EPSG:") if isinstance(crs, str) else crs
            return {"primary_column": column.name, "columns": {column.name: {"encoding": "WKB", "crs": crs}}}
    return None


def _features(file: str, table: Any, geo: dict[str, Any]) -> tuple[list[Feature], str]:
    limits.require_within(file, len(table), limits.MOST_NODES, "features")
    about = geo["columns"][geo["primary_column"]]
    if about["encoding"] != "WKB":
        raise InputError(f"{file} stores its geometries as GeoArrow. Export it with them as WKB.")
    names = [
        name for name in table.column_names if name not in (*geo["columns"], "bbox", "__index_level_0__")
    ]
    features = [
        Feature(geometry_of(file, row[geo["primary_column"]]), {name: cell_text(row[name]) for name in names})
        for row in table.to_pylist()
    ]
    crs = about.get("crs", DEGREES) or ""
    return features, crs if isinstance(crs, str) else json.dumps(crs)
