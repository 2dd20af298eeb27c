"""A few communities to draw a network by, where its nodes have no groups of their own."""

from functools import lru_cache

import numpy as np
from scipy.sparse import csr_array

from countermove.arrays import Ints
from countermove.network import Network

MOST_COMMUNITIES = 8
_FIRST_LABELS, _ROUNDS = 24, 20


def communities_of(network: Network) -> Ints:
    """Each node's community, numbered from the largest. The same network always gets the same ones."""
    ends = np.column_stack([network.sources, network.targets]).astype(np.int32)
    return _communities(network.node_count, ends.tobytes())


@lru_cache(maxsize=8)
def _communities(size: int, packed_ends: bytes) -> Ints:
    """Label propagation that raises modularity (Barber and Clark, 2009), with merges in between.

    Its work is a few sparse products, where Louvain's method in Python would hold up a page for seconds.
    """
    ends = np.frombuffer(packed_ends, np.int32).reshape(-1, 2)
    if not len(ends):
        return np.zeros(size, int)
    links = csr_array((np.ones(len(ends), np.float32), (ends[:, 0], ends[:, 1])), shape=(size, size))
    links, random = links + links.T, np.random.default_rng(0)
    labels: Ints = random.integers(0, _FIRST_LABELS, size)
    for most in (2 * MOST_COMMUNITIES, MOST_COMMUNITIES):
        labels = _merged(links, _propagated(links, labels, random), most)
    _, labels, sizes = np.unique(_propagated(links, labels, random), return_inverse=True, return_counts=True)
    return np.argsort(np.argsort(-sizes, kind="stable"))[labels]


def _propagated(links: csr_array, labels: Ints, random: np.random.Generator) -> Ints:
    """Nodes join the label that has most of their links beyond chance. Half rest, or pairs would swap."""
    degrees, members = links.sum(axis=1), np.eye(labels.max() + 1, dtype=np.float32)
    shares = degrees / degrees.sum()
    for _ in range(_ROUNDS):
        own = members[labels]
        gains = links @ own - degrees[:, None] * (shares @ own - shares[:, None] * own)
        labels = np.where(random.random(len(labels)) < 0.5, gains.argmax(axis=1), labels)
    return labels


def _merged(links: csr_array, labels: Ints, most: int) -> Ints:
    """Join the two that gain most modularity, while that gains or there are more than `most`."""
    labels = np.unique(labels, return_inverse=True)[1]
    members = np.eye(labels.max() + 1, dtype=np.float32)[labels]
    between, joined = (members.T @ (links @ members)).astype(float), np.arange(labels.max() + 1)
    while (count := joined.max() + 1) > 1:
        parts = np.eye(count)[joined]
        shares = parts.T @ between @ parts / between.sum()
        gains = shares - np.outer(shares.sum(axis=1), shares.sum(axis=1))
        gains[np.tril_indices(count)] = -np.inf
        kept, dropped = np.unravel_index(gains.argmax(), gains.shape)
        if gains[kept, dropped] <= 0 and count <= most:
            break
        joined = np.unique(np.where(joined == dropped, kept, joined), return_inverse=True)[1]
    return joined[labels]
