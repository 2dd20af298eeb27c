"""How far apart nodes are: along links, else in the plane, else over the globe."""

from typing import Literal

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from core.arrays import Floats, Ints
from core.errors import InputError
from core.network.model import Network

EARTH_RADIUS_KM = 6371.0088

Metric = Literal["links", "plane", "globe"]


def metric_of(network: Network) -> Metric:
    if network.link_count:
        return "links"
    if network.coordinates() is not None:
        return "plane"
    if network.coordinates("longitude", "latitude") is not None:
        return "globe"
    for pair in (("x", "y"), ("longitude", "latitude")):
        blank = ~np.isfinite(sum(network.node_column(name, np.nan) for name in pair))
        if blank.any() and not blank.all():
            label = network.labels[int(np.argmax(blank))]
            raise InputError(f'Node "{label}" lacks its {" or ".join(pair)}. Fill it in or remove the node.')
    raise InputError(
        "Distances need links or coordinates, and this network has neither. "
        "Add links, or give every node x and y, or latitude and longitude."
    )


def link_lengths(network: Network) -> Floats:
    """The length column, else the weight column, else ones."""
    lengths = network.link_column("length" if "length" in network.link_values else "weight")
    wrong = np.flatnonzero(~np.isfinite(lengths) | (lengths < 0))
    if len(wrong):
        link = int(wrong[0])
        raise InputError(
            f"The link {network.link_name(link)} has length {lengths[link]:g}. "
            "Lengths cannot be negative or infinite: correct it in the link table."
        )
    return lengths


def length_notes(network: Network) -> tuple[str, ...]:
    if "weight" in network.link_values and "length" not in network.link_values:
        return ("The links have no length column, so their weights serve as lengths.",)
    return ()


def demands(network: Network) -> Floats:
    values = network.node_column("demand")
    wrong = np.flatnonzero(~np.isfinite(values) | (values < 0))
    if len(wrong):
        raise InputError(
            f'Node "{network.labels[wrong[0]]}" has demand {values[wrong[0]]:g}. '
            "Demand cannot be negative or infinite: correct it in the node table."
        )
    return values


def length_matrix(network: Network, lengths: Floats | None = None) -> csr_array:
    """The links as a sparse matrix for scipy's graph routines, which keep stored zeros as links."""
    lengths = link_lengths(network) if lengths is None else lengths
    return csr_array((lengths, (network.sources, network.targets)), shape=(network.node_count,) * 2)


def globe_coordinates(network: Network) -> Floats:
    """Longitude and latitude in degrees, checked."""
    for name, limit in (("latitude", 90), ("longitude", 180)):
        values = network.node_column(name, np.nan)
        wrong = np.flatnonzero(~(np.abs(values) <= limit))
        if len(wrong):
            raise InputError(
                f'Node "{network.labels[wrong[0]]}" has {name} {values[wrong[0]]:g}, outside -{limit} to '
                f"{limit}. Correct it, or check whether latitude and longitude are swapped."
            )
    return np.column_stack([network.node_column("longitude"), network.node_column("latitude")])


def great_circle(first: Floats, second: Floats) -> Floats:
    """Kilometres between (longitude, latitude) points held on the last axis."""
    first, second = np.radians(first), np.radians(second)
    half = np.sin((second - first) / 2) ** 2
    chord = half[..., 1] + np.cos(first[..., 1]) * np.cos(second[..., 1]) * half[..., 0]
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.clip(chord, 0, 1)))


def distances_from(network: Network, origins: Ints) -> Floats:
    """One row per origin, one column per node. Links count as two-way; no path gives infinity."""
    metric = metric_of(network)
    if metric == "links":
        return dijkstra(length_matrix(network), directed=False, indices=origins)
    if metric == "plane":
        x, y = network.node_column("x"), network.node_column("y")
        return np.hypot(x[origins, None] - x, y[origins, None] - y)
    points = globe_coordinates(network)
    return great_circle(points[origins, None], points[None])
