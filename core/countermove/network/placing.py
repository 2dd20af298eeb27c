"""Keeping nodes where they are drawn, and moving between the drawing and the coordinate columns."""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from countermove.arrays import Floats, Ints
from countermove.network.distances import straight_lines
from countermove.network.layout import MOST_LAID_OUT, given_positions, positions_of
from countermove.network.model import Network

# A drawing has no scale of its own; measured, it is this wide.
DRAWING_WIDTH = 100.0


def coordinate_names(network: Network) -> tuple[str, str] | None:
    """The two columns that place every node, if any do."""
    pairs = (("x", "y"), ("longitude", "latitude"))
    return next((pair for pair in pairs if network.coordinates(*pair) is not None), None)


def pinned(network: Network, shown: Ints | None = None) -> Network:
    """The network with its layout stored, so that a change of links no longer moves anything.

    Of a large network, the nodes `shown` are laid out, and the others are put beside their neighbours.
    """
    size = network.node_count
    if not size or given_positions(network) is not None:
        return network
    if size <= MOST_LAID_OUT:
        return replace(network, positions=positions_of(network))
    if shown is None:
        shown = np.sort(np.argsort(-network.degrees, kind="stable")[: MOST_LAID_OUT // 2])
    points, placed = np.zeros((size, 2)), np.zeros(size, bool)
    points[shown], placed[shown] = positions_of(network, shown), True
    low, high = points[shown].min(axis=0), points[shown].max(axis=0)
    random = np.random.default_rng(0)
    links = csr_array((np.ones(network.link_count), (network.sources, network.targets)), shape=(size, size))
    links = links + links.T
    for _ in range(30):
        neighbours = links @ placed.astype(float)
        reached = np.flatnonzero(~placed & (neighbours > 0))
        if not len(reached):
            break
        centres = (links @ points)[reached] / neighbours[reached, None]
        points[reached], placed[reached] = random.normal(centres, (high - low) / 25), True
    points[~placed] = random.uniform(low, high, (size - placed.sum(), 2))
    return replace(network, positions=points)


def free_places(network: Network, amount: int) -> Floats:
    """Places within or near the drawing, each as far from the other nodes as a few tries allow."""
    taken = positions_of(network) if network.node_count else np.zeros((1, 2))
    low, high = taken.min(axis=0), taken.max(axis=0)
    margin = (high - low).max() / 10 or DRAWING_WIDTH / 4
    random = np.random.default_rng(network.node_count)
    places = np.zeros((0, 2))
    for _ in range(amount):
        tries = random.uniform(low - margin, high + margin, (12, 2))
        others = np.vstack([taken[:200], places[-200:]])
        room = np.linalg.norm(tries[:, None] - others, axis=2).min(axis=1)
        places = np.vstack([places, tries[room.argmax()]])
    return _rounded(places)


def is_drawn_elsewhere(network: Network) -> bool:
    """Whether the picture no longer shows the coordinates that distances are measured on."""
    if coordinate_names(network) is None or network.positions is None:
        return False
    return bool((network.positions != given_positions(replace(network, positions=None))).any())


def coordinates_from_drawing(network: Network) -> Network:
    names, points = coordinate_names(network), positions_of(pinned(network))
    if names is None:
        points = points - points.min(axis=0)
        points = np.round(points * DRAWING_WIDTH / (points.max() or 1), 2)
    elif names[0] == "longitude":
        points = on_globe(points)
    columns = dict(zip(names or ("x", "y"), points.T, strict=True))
    return replace(network, node_values={**network.node_values, **columns}, positions=None)


def on_globe(points: Floats) -> Floats:
    """Points of a drawing as longitude and latitude."""
    east, north = points.T
    return np.column_stack([east - 360 * np.round(east / 360), np.clip(north, -90, 90)])


def straight_lengths(network: Network, sources: Ints, targets: Ints) -> Floats:
    """As the crow flies: in the plane, in kilometres over the globe, or else on the drawing."""
    placed = network if coordinate_names(network) else coordinates_from_drawing(network)
    return _rounded(straight_lines(placed, sources, targets))


def _rounded(values: Floats) -> Floats:
    """To six digits of the largest, which is plenty and reads well in a table."""
    return np.round(values, max(0, 5 - int(np.floor(np.log10(np.abs(values).max(initial=0) or 1)))))
