"""Esri shapefiles, through pyshp."""

import codecs
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from countermove.network.source import Contents
from countermove.notes import Note
from countermove.reading.formats.cells import cell_text
from countermove.reading.formats.decoding import guessed_encoding
from countermove.reading.formats.maps.features import Feature, read_features
from countermove.reading.formats.uploads import Upload, damage_explained
from countermove.text import count

_AREAS = (5, 15, 25)


def read_shapefile(file: Upload, code_page: str | None) -> Contents:
    import shapefile

    parts = {part.ending: part.content for part in file.parts}
    encoding, notes = _encoding(file.name, parts, code_page)
    deleted = 0

    def features() -> Iterator[Feature]:
        nonlocal deleted
        streams = {ending: io.BytesIO(parts[ending]) for ending in ("shx", "dbf") if ending in parts}
        reader = shapefile.Reader(
            shp=io.BytesIO(file.content), **streams, encoding=encoding, encodingErrors="replace"
        )
        if "dbf" not in parts:
            yield from (Feature(_geometry(shape), {}) for shape in reader.iterShapes())
            return
        names = [field[0] for field in reader.fields[1:]]
        for shape, record in zip(reader.iterShapes(), reader.iterRecords(deleted_as_None=True), strict=True):
            deleted += record is None
            if record is not None:
                yield Feature(_geometry(shape), dict(zip(names, map(cell_text, record), strict=True)))

    with damage_explained(
        file.name, "a damaged shapefile", "Export it again, and give all its parts together."
    ):
        found = list(features())
    system = parts.get("prj", b"").decode("utf-8-sig", "replace").strip()
    contents = read_features(file.name, "Shapefile", found, system)
    if deleted:
        words = f"Skipped {count(deleted, 'feature')} that {file.name} marks as deleted."
        notes += (Note.warning("skipped", words, count=deleted),)
    if "dbf" not in parts:
        words = f"{file.name} came without its .dbf, so its features have no names or values."
        notes += (Note.warning("no-values", words, file=file.name).advising("Give all its parts together."),)
    return replace(contents, notes=notes + contents.notes)


def _geometry(shape: Any) -> Any:
    if not shape.points:
        return None
    if shape.shapeType in _AREAS:
        # Holes need not be told from outlines, since only the largest ring is used.
        ends = zip(shape.parts, [*shape.parts[1:], None], strict=True)
        return {"type": "MultiPolygon", "coordinates": [[shape.points[start:end]] for start, end in ends]}
    return shape.__geo_interface__


def _encoding(name: str, parts: dict[str, bytes], code_page: str | None) -> tuple[str, tuple[Note, ...]]:
    """The user's, else the one in the .cpg, else a guess."""
    stated = parts.get("cpg", b"").decode("ascii", "ignore").strip()
    stated = re.sub(r"(?i)^(?:ansi|oem)? ?(\d+)$", r"cp\1", re.sub(r"^8859-?", "iso8859-", stated))
    try:
        return codecs.lookup(code_page or stated).name, ()
    except (LookupError, ValueError):
        table = parts.get("dbf", b"")
        return guessed_encoding(name, table[int.from_bytes(table[8:10], "little") :])
