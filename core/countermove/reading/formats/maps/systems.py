"""From a file's coordinate system to longitude and latitude, through PROJ."""

from typing import Any, NamedTuple

import numpy as np

from countermove.arrays import Floats
from countermove.errors import InputError
from countermove.notes import Note
from countermove.text import shorten

DEGREES = "OGC:CRS84"


class Located(NamedTuple):
    points: Floats
    # False: the points are x and y in a plane.
    is_on_globe: bool
    notes: tuple[Note, ...] = ()
    # Whether the file gave them in a map projection.
    was_projected: bool = False


def located(file: str, points: Floats, system: str, prefers_plane: bool = False) -> Located:
    """`system` is a code, WKT or PROJJSON, or empty if the file names none. East comes before north.

    With `prefers_plane`, a projection that is true to scale keeps its own unit.
    """
    fits_globe = bool((np.abs(points) <= (180, 90)).all())
    crs = _crs_of(system) if system not in ("", DEGREES) else None
    if crs is not None and crs.is_projected:
        converted = _unprojected(file, points, crs, fits_globe)
        is_kept = prefers_plane and not fits_globe and _is_true_to_scale(crs, converted.points)
        return _in_plane(file, points) if is_kept else converted
    if crs is not None and not crs.is_geographic:
        return _in_plane(file, points)
    # Some maps of the Pacific count longitude up to 360, and rounding may overshoot a pole.
    if not (fits_globe or (crs is not None and (np.abs(points) <= (360, 90.001)).all())):
        return _in_plane(file, points)
    if crs is not None:
        degrees = _transformed(file, points, crs)
        degrees[degrees[:, 0] > 180.001, 0] -= 360
        return Located(np.clip(degrees, (-180, -90), (180, 90)), True)
    if system == DEGREES:
        return Located(points, True)
    words = f"{file} names no known coordinate system, so its coordinates were taken as degrees."
    advice = "If they are not, export it with its system, which a shapefile keeps in its .prj."
    return Located(points, True, (Note.warning("no-system", words, file=file).advising(advice),))


def _crs_of(system: str) -> Any:
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    # A PROJ string can name files and addresses to open.
    if "+" in system and not system.lstrip().endswith(("]", "}")):
        return None
    try:
        return CRS.from_user_input(system).to_2d()
    except CRSError:
        return None


def _in_plane(file: str, points: Floats) -> Located:
    words = f"The coordinates in {file} are not degrees, so distances are in their own unit."
    return Located(points, False, (Note.warning("not-degrees", words, file=file),))


def _unprojected(file: str, points: Floats, crs: Any, fits_globe: bool) -> Located:
    name = shorten(crs.name, 60)
    note = Note.of(
        "converted", f"Converted {file} from {name} to degrees, so distances are in km.", file=file
    )
    if fits_globe:
        words = f"{file} says that it is in {name}, and was read so, but its coordinates look like degrees."
        note = Note.warning("converted", words, file=file).advising("If they are, correct its system.")
    return Located(_transformed(file, points, crs).round(9), True, (note,), was_projected=True)


def _is_true_to_scale(crs: Any, degrees: Floats) -> bool:
    """Whether its distances are within 1 % of those on the ground, as in UTM but not in Web Mercator."""
    from pyproj import Proj

    factors = Proj(crs).get_factors(*degrees[:: max(1, len(degrees) // 100)].T)
    return bool((np.abs(np.array([factors.tissot_semimajor, factors.tissot_semiminor]) - 1) <= 0.01).all())


def _transformed(file: str, points: Floats, crs: Any) -> Floats:
    from pyproj import Transformer, network
    from pyproj.exceptions import ProjError

    # With PROJ_NETWORK set, PROJ would download grids of datum shifts.
    was_online = network.is_network_enabled()
    network.set_network_enabled(False)
    try:
        degrees = np.column_stack(Transformer.from_crs(crs, DEGREES, always_xy=True).transform(*points.T))
    except ProjError:
        degrees = np.full(points.shape, np.inf)
    finally:
        network.set_network_enabled(was_online)
    if not np.isfinite(degrees).all():
        raise InputError(
            f"{file} has coordinates that cannot be converted from its system, {shorten(crs.name, 60)}. "
            "Export it in WGS 84 (EPSG:4326)."
        )
    return degrees
