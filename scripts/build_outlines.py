"""Rebuilds the map from Natural Earth at 1:10 million, as published in Debian's libmagics++-data 4.13.0.

apt-get download libmagics++-data && dpkg -x libmagics++-data_*.deb magics
pip install shapely==2.2.0 pyshp==3.2.0
python -m scripts.build_outlines magics/usr/share/magics/10m
"""

import argparse
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import shapefile
import shapely
from shapely.affinity import translate
from shapely.geometry import shape

from countermove.figures.basemap.outlines import FILE, GAP, STEP, level_of
from countermove.packing import packed

# In pixels: how far a line may stray from its course, and how wide an island or a lake must be to be shown.
STRAY = {"land": 0.9, "rivers": 1.2, "provinces": 1.0, "borders": 0.9}
ISLAND, LONE_ISLAND, LAKE = 4.0, 0.5, 6.0
LEVELS = 24
BERING_STRAIT = -168.9

# Lines, and for each the degrees per pixel up to which it is shown.
Layer = tuple[Any, Any]


def features(path: Path) -> list[tuple[Any, dict[str, Any]]]:
    with shapefile.Reader(path, encodingErrors="replace") as file:
        # Reading by index steps over stray bytes between the rivers' records.
        found = [(file.shape(row), file.record(row)) for row in range(len(file))]
    return [(shape(each), record.as_dict()) for each, record in found if each.points]


def land(folder: Path) -> Layer:
    pieces = shapely.make_valid([each for each, _ in features(folder / "ne_10m_land.shp")])
    world = shapely.union_all(pieces, grid_size=STEP / 4)
    # Land just east of longitude 180 rejoins the rest of its island. Antarctica stays whole.
    parts = [
        translate(part, 360) if part.bounds[0] <= -180 and part.bounds[2] < BERING_STRAIT else part
        for part in shapely.get_parts(world)
        if part.area
    ]
    polygons = shapely.orient_polygons(shapely.get_parts(shapely.union_all(parts, grid_size=STEP / 4)))
    rings = shapely.get_rings(polygons)
    rings = rings[np.argsort(-shapely.area(shapely.polygons(rings)), kind="stable")]
    widths = np.sqrt(shapely.area(shapely.polygons(rings)))
    # An island far from any land thrice as wide may be all that there is to steer by.
    tree, is_land = shapely.STRtree(rings), shapely.is_ccw(rings)
    is_lone = [
        not (widths[tree.query(ring, "dwithin", 1.0)] > 3 * width).any() if island and width < 0.5 else False
        for ring, width, island in zip(rings, widths, is_land, strict=True)
    ]
    return rings, widths / np.where(is_lone, LONE_ISLAND, np.where(is_land, ISLAND, LAKE))


def joined(path: Path, coarsest: Callable[[dict[str, Any]], float]) -> Layer:
    """Lines joined end to end, among those that appear at the same scale."""
    groups: dict[float, list[Any]] = defaultdict(list)
    for line, record in features(path):
        groups[coarsest(record)] += list(shapely.get_parts(line))
    lines, scales = [], []
    for scale, group in sorted(groups.items()):
        merged = shapely.get_parts(shapely.line_merge(shapely.union_all(group, grid_size=STEP)))
        lines += list(merged)
        scales += [scale] * len(merged)
    return np.array(lines), np.minimum(scales, 2 * shapely.length(lines))


def levelled(lines: Any, coarsest: Any, stray: float) -> tuple[Any, Any]:
    """The points on a grid, and the last level at which the Douglas-Peucker method keeps each."""
    points, owners = shapely.get_coordinates(lines, return_index=True)
    points = np.round(points / STEP)
    # The third coordinate carries each point's number through the simplifying.
    thinned = shapely.linestrings(np.column_stack([points, np.arange(len(points))]), indices=owners)
    levels = np.full(len(points), -1)
    for level in range(LEVELS):
        # A small island is drawn as a triangle at least, never as a line.
        thinned = shapely.simplify(thinned, stray * 2 ** (level / 2), preserve_topology=True)
        levels[shapely.get_coordinates(thinned, include_z=True)[:, 2].astype(int)] = level
    levels = np.minimum(levels, level_of(np.maximum(coarsest, STEP)).astype(int)[owners])
    points, owners, levels = points[levels >= 0], owners[levels >= 0], levels[levels >= 0]
    ends = np.flatnonzero(np.diff(owners, append=-1)) + 1
    return np.insert(points, ends, points[ends - 1], axis=0), np.insert(levels, ends, GAP).astype(np.uint8)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="the folder of shapefiles")
    folder = parser.parse_args().folder
    layers = {
        "land": land(folder),
        "rivers": joined(
            folder / "ne_10m_rivers_lake_centerlines.shp", lambda river: 0.12 * 0.72 ** river["scalerank"]
        ),
        # Natural Earth gives the zoom of a web map from which each border is worth showing.
        "provinces": joined(
            folder / "ne_10m_admin_1_states_provinces_lines.shp",
            lambda border: min(0.12, 3 / 2 ** border["min_zoom"]),
        ),
        "borders": joined(folder / "ne_10m_admin_0_boundary_lines_land.shp", lambda _: np.inf),
    }
    arrays: dict[str, Any] = {}
    for name, (lines, coarsest) in layers.items():
        points, arrays[f"{name}_levels"] = levelled(lines, coarsest, STRAY[name])
        arrays[name] = packed(np.diff(points, axis=0, prepend=0).T.ravel())
    np.savez_compressed(FILE, **arrays)


if __name__ == "__main__":
    main()
