"""What a network is like, in a few numbers. Links count as two-way throughout."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, shortest_path

from countermove.arrays import Ints
from countermove.network.model import Network

# Up to here every node is measured; beyond, a sample of them.
MOST_MEASURED = 1000
_SAMPLED_ORIGINS = 20


@dataclass(frozen=True)
class Statistics:
    neighbours: Ints
    # The share of all pairs of nodes that are linked.
    density: float
    # The mean share of a node's pairs of neighbours that are linked themselves.
    clustering: float
    # The mean number of links between two nodes of the largest piece.
    separation: float | None
    is_sampled: bool


def pieces(network: Network) -> Ints:
    """For each node, the number of its connected piece."""
    return connected_components(_adjacency(network), directed=False)[1]


def statistics_of(network: Network) -> Statistics:
    size, links = network.node_count, _adjacency(network)
    links = (links + links.T).sign()
    neighbours = np.diff(links.indptr)
    random = np.random.default_rng(0)
    is_sampled = size > MOST_MEASURED

    nodes = random.choice(size, MOST_MEASURED, replace=False) if is_sampled else np.arange(size)
    # In batches, since the neighbours of a hub's neighbours are nearly everybody.
    batches = (links[batch] for batch in np.array_split(nodes, 1 + size // 5000) if len(batch))
    closed = np.concatenate([(rows @ links).multiply(rows).sum(axis=1) for rows in batches])
    clustering = closed / np.maximum(neighbours[nodes] * (neighbours[nodes] - 1.0), 1)

    piece = pieces(network)
    members = np.flatnonzero(piece == np.bincount(piece).argmax())
    separation = None
    if len(members) > 1:
        is_large = len(members) > MOST_MEASURED
        origins = random.choice(members, _SAMPLED_ORIGINS, replace=False) if is_large else members
        hops = shortest_path(links, method="D", unweighted=True, indices=origins)[:, members]
        separation = float(hops.sum() / len(origins) / (len(members) - 1))
    density = links.nnz / max(1, size * (size - 1))
    return Statistics(neighbours, density, float(clustering.mean()), separation, is_sampled)


def _adjacency(network: Network) -> csr_array:
    shape = (network.node_count,) * 2
    return csr_array((np.ones(network.link_count), (network.sources, network.targets)), shape=shape)
