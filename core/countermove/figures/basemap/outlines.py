"""The shipped coasts, rivers and borders, cut to a view and thinned to the detail that it can show."""

from functools import cache

import numpy as np

from countermove.arrays import Bools, Floats, Ints
from countermove.packing import unpacked
from countermove.paths import ROOT

FILE = ROOT / "sample_data" / "outlines" / "world.npz"
LAYERS = ("land", "rivers", "provinces", "borders")
STEP = 0.002
# A point's level is the last at which it is drawn; this one marks the gap between two lines.
GAP = 255
# Two levels up, a pixel is twice as large.
_ROUGHER = 4
# The land runs on past longitude 180, so that Chukotka and Fiji have no seam.
_EXTENT = (-180, 191)


def level_of(degrees_per_pixel: Floats | float) -> Floats:
    return 2 * np.log2(degrees_per_pixel / STEP)


def outline(layer: str, level: int, sheet: Floats, fine: Floats) -> Floats:
    """A layer within the box `sheet`, rougher outside the box `fine`, as one path broken by rows of NaN.

    A box is two rows, south-west and north-east. Land comes as closed rings, the largest first,
    anticlockwise round land and clockwise round lakes.
    """
    points, levels = _layers()[layer]
    rows = np.flatnonzero(levels >= level)
    points, levels = points.take(rows, axis=1), levels[rows]
    turns = range(int(np.ceil((sheet[0, 0] - _EXTENT[1]) / 360)), int((sheet[1, 0] - _EXTENT[0]) // 360) + 1)
    parts = []
    for shift in (np.array([360.0 * turn, 0]) for turn in turns):
        sides = _sides(points, sheet - shift)
        # Of a stretch that stays to one side of the sheet, only the ends matter.
        near = np.flatnonzero((sides == 0) | (sides != np.roll(sides, 1)) | (sides != np.roll(sides, -1)))
        is_fine = _sides(points[:, near], fine - shift) == 0
        is_fine |= np.roll(is_fine, 1) | np.roll(is_fine, -1)
        kept = near[is_fine | (levels[near] >= level + _ROUGHER) | (sides[near] != 0)]
        parts.append(points[:, kept].T + shift)
    path = _crossing(np.vstack(parts), sheet)
    if layer == "land":
        return _without_scraps(_pressed_into(path, sheet), 4)
    path[_sides(path.T, sheet) != 0] = np.nan
    return _without_scraps(path, 2)


@cache
def _layers() -> dict[str, tuple[Floats, Ints]]:
    """Each layer's longitudes and latitudes in two rows, and their levels."""
    layers = {}
    with np.load(FILE) as file:
        for name in LAYERS:
            levels = file[f"{name}_levels"]
            points = unpacked(file[name]).reshape(2, -1).cumsum(axis=1, dtype=np.float32) * np.float32(STEP)
            points[:, levels == GAP] = np.nan
            layers[name] = points, levels
    return layers


def _sides(points: Floats, box: Floats) -> Ints:
    """One bit for each edge of the box that a point is beyond. A gap, like a point inside, has none."""
    (west, south), (east, north) = box.tolist()
    beyond = (points[0] < west, points[0] > east, points[1] < south, points[1] > north)
    return sum((side.view(np.uint8) << bit for bit, side in enumerate(beyond)), np.zeros(1, np.uint8))


def _crossing(path: Floats, box: Floats) -> Floats:
    """The path with a point added wherever it crosses the line of one of the box's edges."""
    for (_, axis), edge in np.ndenumerate(box):
        offset = path[:, axis] - edge
        at = np.flatnonzero(offset[:-1] * offset[1:] < 0)
        share = offset[at] / (offset[at] - offset[at + 1])
        added = path[at] + share[:, None] * (path[at + 1] - path[at])
        added[:, axis] = edge
        path = np.insert(path, at + 1, added, axis=0)
    return path


def _pressed_into(rings: Floats, box: Floats) -> Floats:
    """What lies outside is laid along the box's edges, which leaves the inside filled as it was."""
    rings = np.clip(rings, *box)
    rings = rings[(rings != np.roll(rings, 1, axis=0)).any(axis=1)]
    on_edge: Bools = np.hstack([rings == box[0], rings == box[1]])
    return rings[~(on_edge & np.roll(on_edge, 1, axis=0) & np.roll(on_edge, -1, axis=0)).any(axis=1)]


def _without_scraps(path: Floats, fewest: int) -> Floats:
    """Only the lines that have at least `fewest` points, each followed by one gap."""
    is_gap = np.isnan(path[:, 0])
    line = is_gap.cumsum() - is_gap
    return path[np.bincount(line)[line] > fewest]
