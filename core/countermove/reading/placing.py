"""Tables of places must agree on their kind of coordinates."""

from dataclasses import replace

import numpy as np

from countermove.arrays import Floats
from countermove.network.doubts import Doubt
from countermove.network.source import Contents, Sheet
from countermove.notes import Note
from countermove.reading.values import Findings, number_columns
from countermove.text import shorten

_PLANE, _GLOBE = ("x", "y"), ("longitude", "latitude")
# Places further than this from those of another table, in degrees, are not known to be on the globe.
_NEARBY = 10


def in_one_system(contents: Contents, findings: Findings) -> Contents:
    """An x and y among another table's degrees are degrees. Degrees beside metres are a doubt."""
    placed = [sheet for sheet in contents.nodes if sheet.is_placed]
    if len(placed) < 2:
        return contents
    on_globe = [points for sheet in placed if (points := _points(sheet, _GLOBE)) is not None]
    flat = [(sheet, points) for sheet in placed if (points := _points(sheet, _PLANE)) is not None]
    in_degrees = [sheet for sheet, points in flat if _could_be_degrees(points)]
    in_metres = [sheet for sheet, points in flat if np.median(np.abs(points).max(axis=1)) > 10_000]
    if in_degrees and in_metres:
        words = (
            f"The x and y in {in_degrees[0].file} look like degrees, and those in {in_metres[0].file} like "
            "metres, so no distance between them means anything. Give both tables the same coordinates."
        )
        findings.doubts += [Doubt("nodes", role, words) for role in _PLANE]
    sheets = list(contents.sheets)
    for sheet, points in flat if on_globe else ():
        gaps = [
            np.abs(np.median(points[:, ::way], axis=0) - np.median(on_globe[0], axis=0)).max()
            for way in (1, -1)
        ]
        if min(gaps) < _NEARBY and not (sheet.has("latitude") or {*sheet.chosen} & {*_PLANE}):
            columns = [sheet.roles[role] for role in _PLANE][:: 1 if gaps[0] <= gaps[1] else -1]
            roles = {**sheet.without_roles(*_PLANE).roles, **dict(zip(_GLOBE, columns, strict=True))}
            sheets[[each is sheet for each in sheets].index(True)] = replace(sheet, roles=roles)
            east, north = (shorten(sheet.names[at]) for at in columns)
            words = f'"{east}" and "{north}" in {sheet.file} lie among the other places, so they are degrees.'
            findings.notes.append(Note.of("degrees", words, file=sheet.file))
    return contents.with_sheets(sheets)


def _points(sheet: Sheet, pair: tuple[str, str]) -> Floats | None:
    roles = {role: sheet.roles[role] for role in pair if role in sheet.roles}
    columns = number_columns(
        replace(sheet, roles=roles, rivals={}, grid=sheet.grid.take(slice(500))), Findings()
    )
    if len(columns) < 2:
        return None
    points = np.column_stack([columns[role] for role in pair])
    points = points[np.isfinite(points).all(axis=1)]
    return points if len(points) else None


def _could_be_degrees(points: Floats) -> bool:
    sizes = np.abs(points).max(axis=0)
    return bool(sizes.max() <= 180 and sizes.min() <= 90 and (points % 1).any())
