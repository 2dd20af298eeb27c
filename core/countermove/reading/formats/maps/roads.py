"""Lines as roads, which are joined where they share a point and measured along their course."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from countermove.arrays import Floats
from countermove.network.distances import great_circle
from countermove.network.source import Sheet
from countermove.reading.formats.records import Records

_AGAINST = ("-1", "reverse", "t")
# OpenStreetMap's words, and F and T for with and against the line, as its shapefile extracts have them.
_ONE_WAY = ("yes", "true", "1", "f", *_AGAINST)


def roads_of(
    file: str,
    points: Floats,
    sizes: Sequence[int],
    features: Sequence[tuple[int, dict[str, str]]],
    coordinates: Callable[[int], dict[str, str]],
    is_on_globe: bool,
) -> tuple[Sheet, Sheet]:
    """The stretches of road between junctions, and the junctions.

    `points` has the places, then line after line. Each line has a size, and its feature's number and values.
    """
    first = len(points) - sum(sizes)
    line = np.repeat(np.arange(-1, len(sizes)), [first, *sizes])
    spot = np.unique(points[:, 0] + 1j * points[:, 1], return_inverse=True)[1]
    is_onward = (line[:-1] == line[1:]) & (line[1:] >= 0)
    # A bend has two neighbours, however many lines are drawn through it, and no line ends there.
    steps = np.sort(np.column_stack([spot[:-1], spot[1:]])[is_onward & (spot[:-1] != spot[1:])])
    is_junction = np.bincount(np.unique(steps, axis=0).ravel(), minlength=len(points)) != 2
    is_junction[spot[~(np.append(is_onward, False) & np.append(False, is_onward))]] = True

    far = great_circle(points[:-1], points[1:]) if is_on_globe else np.hypot(*np.diff(points, axis=0).T)
    is_repeat = np.append(False, is_onward & (spot[:-1] == spot[1:]))
    cuts = np.flatnonzero(is_junction[spot] & (line >= 0) & ~is_repeat)
    links, nodes = Records(file, "links", "feature"), Records(file, "nodes", "feature")
    name = "length along the road" + " (km)" * is_on_globe
    ids: dict[int, str] = {}
    by_line = np.split(cuts, np.flatnonzero(np.diff(line[cuts])) + 1)
    has_letters = any(values.get("oneway") == "B" for _, values in features)
    for stops in by_line:
        number, values = features[line[stops[0]]]
        marked = next((text.lower() for key, text in values.items() if key.lower() == "oneway"), "")
        if marked in ("f", "t") and not has_letters:
            marked = "true" if marked == "t" else "false"
        stops = stops[::-1] if marked in _AGAINST else stops
        for at in stops.tolist():
            if spot[at] not in ids:
                ids[spot[at]] = f"J{len(ids) + 1}"
                nodes.add(number, {"id": ids[spot[at]], **coordinates(at)})
        for start, end in pairwise(stops):
            own = {"source": ids[spot[start]], "target": ids[spot[end]]}
            own["oneway"] = "yes" if marked in _ONE_WAY else "no"
            own[name] = repr(float(far[min(start, end) : max(start, end)].sum()))
            links.add(number, values | own)
    sheet = links.sheet()
    # A line's own figures are for the whole of it, not for each stretch.
    roles = {"source": 0, "target": 1}
    if len(links):
        roles |= {"length": sheet.header.index(name), "direction": sheet.header.index("oneway")}
    return replace(sheet, roles=roles, rivals={}), nodes.sheet()
