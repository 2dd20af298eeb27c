"""Well-known binary, in which GeoPackage and GeoParquet store a geometry."""

from typing import Any

from countermove.errors import InputError


def geometry_of(file: str, wkb: bytes | None) -> Any:
    """As GeoJSON would give it."""
    import shapely

    try:
        shape = shapely.from_wkb(wkb, on_invalid="fix")
        return None if shape is None or shape.is_empty else shape.__geo_interface__
    except NotImplementedError:
        raise InputError(
            f"{file} holds curves, which cannot be read. Export it with straight lines, as GeoJSON has."
        ) from None
