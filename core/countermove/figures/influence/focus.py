"""Which part of a large network to draw."""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from countermove.arrays import Floats, Ints
from countermove.figures.network import Scene, scene_of
from countermove.network import Network
from countermove.problems.influence import Outlook, Seeding
from countermove.problems.influence.campaign import followers_of
from countermove.problems.influence.evaluation import MOST_LIKELY_NODES

_SHOWN_OF_LARGE = 150
_MOST_NEARBY = 45


def scene_for(network: Network, seeding: Seeding) -> Scene:
    """All of a small network; of a large one, the seeds, what they most likely reach, and the way there."""
    if network.node_count <= MOST_LIKELY_NODES:
        return scene_of(network)
    seeds, importance = network.indices_of(seeding.seeds), chances_of(network, seeding.outlook)
    importance[seeds] = -1
    # The likeliest nodes may lie far from every seed, which would then float alone.
    importance[_nearby(network, seeds, importance)] = 2
    importance[seeds] = 3
    return scene_of(network, importance, _SHOWN_OF_LARGE)


def board_scene(network: Network) -> Scene:
    """Of a large network, those with most followers."""
    if network.node_count <= MOST_LIKELY_NODES:
        return scene_of(network)
    scene = scene_of(network, followers_of(network).astype(float), _SHOWN_OF_LARGE)
    words = f"Of {network.node_count:,} nodes, these {scene.shown.sum():,} have most followers."
    return replace(scene, left_out=f"{words} Type a name for any other.")


def chances_of(network: Network, outlook: Outlook | None) -> Floats:
    """Each node's chance of being reached; 0 for those that the outlook does not list."""
    chances = np.zeros(network.node_count)
    if outlook is not None:
        chances[network.indices_of(outlook.likely_nodes)] = outlook.chances
    return chances


def _nearby(network: Network, seeds: Ints, chances: Floats) -> list[int]:
    """For each seed, its shortest route to the likeliest node, then its likeliest neighbours."""
    share = _MOST_NEARBY // max(1, len(seeds))
    if not share:
        return []
    tails, heads, _ = network.arcs
    backwards = csr_array((np.ones(len(tails)), (heads, tails)), shape=(network.node_count,) * 2)
    _, onward = breadth_first_order(backwards, int(chances.argmax()))
    nearby = []
    for seed in seeds:
        route: list[int] = []
        node = onward[seed]
        while node >= 0 and len(route) < share:
            route.append(int(node))
            node = onward[node]
        neighbours = heads[tails == seed]
        nearby += [*route, *neighbours[np.argsort(-chances[neighbours], kind="stable")].tolist()][:share]
    return nearby
