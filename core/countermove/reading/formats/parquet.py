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
        opened = _opened(file)
        if geo := _geo_metadata(opened):
            features, system = _features(file.name, opened.read(), geo)
        else:
            # Beside a blank, whole numbers would become floats, and long ids lose digits.
            frame = opened.read().to_pandas(integer_object_nulls=True)
    if geo:
        return read_features(file.name, "GeoParquet", features, system)
    contents = read_data_frame(file.name, frame, expected)
    return replace(contents, format=f"{contents.format} in Parquet")


def _opened(file: Upload) -> Any:
    import pyarrow
    import pyarrow.parquet

    opened = pyarrow.parquet.ParquetFile(pyarrow.BufferReader(file.content))
    about = opened.metadata
    limits.require_within(file.name, about.num_rows, limits.MOST_LINKS, "rows")
    groups = [about.row_group(at) for at in range(about.num_row_groups)]
    chunks = [group.column(at) for group in groups for at in range(group.num_columns)]
    limits.require_within(file.name, sum(chunk.num_values for chunk in chunks), limits.MOST_CELLS, "cells")
    unpacked = sum(chunk.total_uncompressed_size for chunk in chunks)
    limits.require_file_size(file.name, unpacked, limits.MOST_UNPACKED_BYTES)
    # Repeated text stays a dictionary, or one long word could be copied into millions of rows.
    texts = {each.name for each in opened.schema_arrow if str(each.type) in ("string", "large_string")}
    texts -= {chunk.path_in_schema for chunk in chunks if "DELTA" in "".join(chunk.encodings)}
    return pyarrow.parquet.ParquetFile(pyarrow.BufferReader(file.content), read_dictionary=sorted(texts))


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
