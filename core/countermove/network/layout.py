"""Where nodes are drawn. The same network always gets the same picture."""

from functools import lru_cache

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist

from countermove.arrays import Floats, Ints
from countermove.network.model import Network

# Past this many nodes, only the part that is drawn is laid out.
MOST_LAID_OUT = 600


def given_positions(network: Network) -> Floats | None:
    """The positions that the network carries: as drawn, else x and y, else on the globe."""
    for points in (network.positions, network.coordinates()):
        if points is not None:
            return points
    points = network.coordinates("longitude", "latitude")
    return None if points is None else _unwrapped(points)


def _unwrapped(points: Floats) -> Floats:
    """Places on both sides of longitude 180 are drawn side by side, by counting on past it."""
    eastward = points + np.where(points[:, :1] < 0, (360, 0), 0)
    width = min(180.0, float(np.ptp(points[:, 0])) - 1e-6)
    return eastward if np.ptp(eastward[:, 0]) < width else points


def positions_of(network: Network, nodes: Ints | None = None) -> Floats:
    """One (x, y) per node of `nodes`, by default all."""
    nodes = np.arange(network.node_count) if nodes is None else nodes
    given = given_positions(network)
    if given is not None:
        return given[nodes]
    rank = np.full(network.node_count, -1, np.int32)
    rank[nodes] = np.arange(len(nodes))
    ends = np.column_stack([rank[network.sources], rank[network.targets]])
    inside = (ends >= 0).all(axis=1)
    lengths = network.link_values.get("length", network.link_values.get("weight"))
    if network.travel.direct and lengths is not None and (inside := inside & (lengths > 0)).sum() > 2:
        return _table_layout(len(nodes), ends[inside].tobytes(), lengths[inside].tobytes()).copy()
    return _stress_layout(len(nodes), ends[inside].tobytes()).copy()


@lru_cache(maxsize=8)
def _table_layout(size: int, packed_ends: bytes, packed_lengths: bytes) -> Floats:
    """A sketch map, on which distances are as near as may be to those of a table."""
    ends, lengths = np.frombuffer(packed_ends, np.int32).reshape(-1, 2), np.frombuffer(packed_lengths)
    given = np.zeros((size, size))
    given[ends[:, 0], ends[:, 1]] = lengths / lengths.max()
    is_given = (given + given.T) > 0
    given = (given + given.T) / np.maximum(1, 1 * (given > 0) + (given.T > 0))
    # Two customers are at least as far apart as their distances to any site differ.
    hubs = np.argsort(-is_given.sum(axis=0), kind="stable")[:30]
    hubs = hubs[2 * is_given[:, hubs].sum(axis=0) > is_given[:, hubs[0]].sum()]
    wanted = np.where(is_given, given, cdist(given[:, hubs], given[:, hubs], "chebyshev"))
    return _fitted(wanted, np.where(is_given, 1, 0.02), jitter=0.005)


@lru_cache(maxsize=32)
def _stress_layout(size: int, packed_ends: bytes) -> Floats:
    """Place nodes so that distances on the page follow the number of links between them."""
    if size < 3:
        return np.column_stack([np.arange(size, dtype=float), np.zeros(size)])
    ends = np.frombuffer(packed_ends, np.int32).reshape(-1, 2)
    links = csr_array((np.ones(len(ends)), (ends[:, 0], ends[:, 1])), shape=(size, size))
    hops = shortest_path(links, directed=False, unweighted=True)
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 1

    return _spaced(_fitted(hops, 1 / np.maximum(hops**2, 1), jitter=0.05))


def _fitted(wanted: Floats, weights: Floats, jitter: float) -> Floats:
    """Points about as far apart as `wanted`: classical scaling, then stress majorisation."""
    size, squared = len(wanted), wanted**2
    centred = squared.mean(axis=0) + squared.mean(axis=1)[:, None] - squared.mean() - squared
    spreads, axes = np.linalg.eigh(centred / 2)
    points = axes[:, :-3:-1] * np.sqrt(np.maximum(spreads[:-3:-1], 0.1))
    # The sign of an eigenvector differs between machines; twins start apart.
    points *= np.where(np.sqrt(np.arange(size)) @ points < 0, -1, 1)
    points += np.random.default_rng(0).normal(0, jitter, points.shape)

    np.fill_diagonal(weights, 0)
    total, pull = weights.sum(axis=1, keepdims=True), weights * wanted
    for _ in range(200 if size <= 150 else 50):
        norms = (points**2).sum(axis=1)
        push = pull / np.sqrt(np.maximum(norms[:, None] + norms - 2 * points @ points.T, 1e-9))
        points = (weights @ points + push.sum(axis=1, keepdims=True) * points - push @ points) / total
    return points


def _spaced(points: Floats) -> Floats:
    """Push apart nodes that would cover each other, in a picture twice as wide as it is high."""
    shape = np.array([2.0, 1.0])
    points = shape * (points - points.min(axis=0)) / np.maximum(np.ptp(points, axis=0), 1e-9)
    room = 0.85 / np.sqrt(len(points) + 10)
    for _ in range(40 if len(points) <= 150 else 10):
        apart = points[:, None] - points
        distance = np.maximum(np.hypot(apart[..., 0], apart[..., 1]), 1e-9)
        points = points + 0.3 * np.einsum("ij,ijk->ik", np.maximum(room / distance - 1, 0), apart)
    return points
