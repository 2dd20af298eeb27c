"""Made-up networks. The same arguments and seed give the same network."""

import math
from dataclasses import replace
from typing import Any

import networkx as nx
import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial import Delaunay

from countermove.arrays import Floats
from countermove.errors import InputError
from countermove.network.model import Network

MOST_NODES = 100_000
MOST_LINKS = 1_000_000


def scale_free(nodes: int, links_per_node: int = 2, seed: int = 0) -> Network:
    """Each newcomer links to nodes that are already well linked (Barabási and Albert, 1999)."""
    _check(nodes, nodes * links_per_node, seed)
    _require("Links per new node", links_per_node, 1, nodes - 1)
    return _numbered("Scale-free", nodes, nx.barabasi_albert_graph(nodes, links_per_node, seed).edges)


def small_world(nodes: int, neighbours: int = 4, rewiring: float = 0.1, seed: int = 0) -> Network:
    """A ring of neighbours with some links moved at random (Watts and Strogatz, 1998)."""
    _check(nodes, nodes * neighbours / 2, seed)
    _require("Neighbours", neighbours, 2, nodes - 1)
    _require("The share of links moved", rewiring, 0, 1)
    if neighbours % 2:
        raise InputError(f"Neighbours is {neighbours}. Use an even number: half lie on each side.")
    return _numbered("Small-world", nodes, nx.watts_strogatz_graph(nodes, neighbours, rewiring, seed).edges)


def random_links(nodes: int, mean_degree: float = 4.0, seed: int = 0) -> Network:
    """Every pair is as likely to be linked as any other (Erdős and Rényi, 1959)."""
    _check(nodes, nodes * mean_degree / 2, seed)
    _require("Links per node", mean_degree, 0, nodes - 1)
    return _numbered("Random", nodes, nx.gnm_random_graph(nodes, round(nodes * mean_degree / 2), seed).edges)


def communities(
    nodes: int, groups: int = 4, mean_degree: float = 6.0, mixing: float = 0.1, seed: int = 0
) -> Network:
    """Equal groups, with about the share `mixing` of the links running between them."""
    _check(nodes, nodes * mean_degree / 2, seed)
    _require("Groups", groups, 2, min(nodes // 2, 100))
    _require("Links per node", mean_degree, 0, nodes - 1)
    _require("The share of links between groups", mixing, 0, 1)
    size = nodes / groups
    chances = np.full((groups, groups), min(1, mean_degree * mixing / (nodes - size)))
    np.fill_diagonal(chances, min(1, mean_degree * (1 - mixing) / (size - 1)))
    random = np.random.default_rng(seed)
    members = np.array_split(np.arange(nodes), groups)
    links = []
    for first, second in zip(*np.triu_indices(groups), strict=True):
        rows, columns = members[first], members[second]
        cells = len(rows) * len(columns)
        drawn = random.choice(cells, random.binomial(cells, chances[first, second]), replace=False)
        ends = np.column_stack([rows[drawn // len(columns)], columns[drawn % len(columns)]])
        links.append(ends[ends[:, 0] < ends[:, 1]])
    return _numbered("Communities", nodes, np.concatenate(links))


def grid(rows: int, columns: int, seed: int = 0) -> Network:
    """Streets one unit long. The seed draws the demands."""
    _require("Rows", rows, 1, MOST_NODES)
    _check(rows * columns, 0, seed)
    cells = np.arange(rows * columns).reshape(rows, columns)
    across = np.column_stack([cells[:, :-1].ravel(), cells[:, 1:].ravel()])
    down = np.column_stack([cells[:-1].ravel(), cells[1:].ravel()])
    points = np.column_stack([cells.ravel() % columns, rows - 1 - cells.ravel() // columns]).astype(float)
    return _placed("Grid", points, np.concatenate([across, down]), np.random.default_rng(seed))


def tree(nodes: int, seed: int = 0) -> Network:
    """The shortest road system that joins scattered places, with lengths and demands."""
    _check(nodes, 0, seed)
    random = np.random.default_rng(seed)
    # One place to a cell, so that no two cover each other.
    rows = math.ceil(math.sqrt(nodes))
    cells = random.choice(2 * rows * rows, nodes, replace=False)
    corners = np.column_stack([cells // rows, cells % rows])
    points = np.round(10 * (corners + random.uniform(0.15, 0.85, (nodes, 2))), 1)
    if nodes < 5:
        pairs = np.column_stack(np.triu_indices(nodes, 1))
    else:
        triangles = Delaunay(points, qhull_options="QJ").simplices
        pairs = np.unique(np.sort(triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)), axis=0)
    # Older SciPy takes only 32-bit indices here.
    ends = pairs.T.astype(np.int32)
    roads = minimum_spanning_tree(coo_array((_lengths(points, pairs), ends), shape=(nodes, nodes)))
    return _placed("Tree", points, np.column_stack(roads.nonzero()), random)


def clustered_points(nodes: int, clusters: int = 5, spread: float = 7.0, seed: int = 0) -> Network:
    """Customers with demands around towns in an area of 160 by 100, with no links."""
    _check(nodes, 0, seed)
    _require("Clusters", clusters, 1, min(nodes, 100))
    _require("Spread", spread, 0, 100)
    random = np.random.default_rng(seed)
    towns = random.uniform(0, (160, 100), (1, 2))
    for _ in range(clusters - 1):
        # The most remote of a few candidates keeps the clusters apart.
        candidates = random.uniform(0, (160, 100), (6, 2))
        remoteness = np.linalg.norm(candidates[:, None] - towns, axis=2).min(axis=1)
        towns = np.vstack([towns, candidates[remoteness.argmax()]])
    points = towns[np.arange(nodes) % clusters] + random.normal(0, spread, (nodes, 2))
    return _placed("Clustered points", np.round(points, 2), [], random)


def _numbered(name: str, nodes: int, links: Any) -> Network:
    ends = np.array(links if isinstance(links, np.ndarray) else list(links), np.int32).reshape(-1, 2)
    return Network(tuple(map(str, range(1, nodes + 1))), ends[:, 0], ends[:, 1], name=name)


def _placed(name: str, points: Floats, links: Any, random: np.random.Generator) -> Network:
    demands = random.integers(1, 10, len(points)).astype(float)
    return replace(
        _numbered(name, len(points), links),
        node_values={"x": points[:, 0], "y": points[:, 1], "demand": demands},
        link_values={"length": np.round(_lengths(points, links), 1)} if len(links) else {},
    )


def _lengths(points: Floats, links: Any) -> Floats:
    return np.linalg.norm(points[links[:, 0]] - points[links[:, 1]], axis=1)


def _check(nodes: int, links: float, seed: int) -> None:
    _require("The number of nodes", nodes, 2, MOST_NODES)
    _require("The seed", seed, 0, 2**32 - 1)
    if links > MOST_LINKS:
        raise InputError(
            f"That would make {links:,.0f} links, and at most {MOST_LINKS:,} can be generated. "
            "Use fewer nodes, or fewer links per node."
        )


def _require(what: str, value: float, least: float, most: float) -> None:
    if most < least:
        raise InputError(f"{what} must be at least {least:g}, which needs more nodes. Add nodes.")
    if not least <= value <= most:
        raise InputError(f"{what} is {value:,}. Use a number from {least:,} to {most:,}.")
