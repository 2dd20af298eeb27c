"""Who travels along which link. For fixed routes, F is the links' loads times their lengths."""

import numpy as np
from scipy.sparse.csgraph import dijkstra

from countermove.arrays import Bools, Floats, Ints
from countermove.problems.backup.instance import Instance, Pair


class Routes:
    """Shortest routes at an instance's lengths."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        network = instance.network
        keys = self._keys(network.sources, network.targets)
        # Where two links join the same nodes, the shorter comes first.
        self._links = np.lexsort((instance.lengths, keys))
        self._sorted_keys = keys[self._links]

    def _keys(self, ones: Ints, others: Ints) -> Ints:
        return np.minimum(ones, others).astype(np.int64) * self._instance.size + np.maximum(ones, others)

    def loads_to(self, facility: int, demands: Floats) -> Floats:
        """The demand that crosses each link on its way to one facility."""
        instance, size = self._instance, self._instance.size
        _, parents = dijkstra(instance.roads, directed=False, indices=facility, return_predecessors=True)
        nodes = np.flatnonzero(parents >= 0)
        # Sum over subtrees by doubling; node `size` stands above the facility.
        above, carried = np.append(np.where(parents < 0, size, parents), size), np.append(demands, 0.0)
        while (above < size).any():
            carried = carried + np.bincount(above, carried, size + 1)
            carried[size], above = 0.0, above[above]
        loads = np.zeros(len(instance.lengths))
        links = self._links[np.searchsorted(self._sorted_keys, self._keys(nodes, parents[nodes]))]
        loads[links] = carried[nodes]
        return loads

    def loads(self, pair: Pair, at_first: Bools | None = None) -> Floats:
        """Each link's weight in F, if the customers `at_first` use the first facility while it works."""
        instance = self._instance
        if at_first is None:
            at_first = np.less_equal(*instance.distances(pair))
        return sum(
            (
                self.loads_to(facility, instance.demands * np.where(own, 1.0, instance.failure))
                for facility, own in zip(pair, (at_first, ~at_first), strict=True)
            ),
            np.zeros(len(instance.lengths)),
        )


def divisions(instance: Instance) -> list[Bools]:
    """On a tree, the first facility's customers for each link between the pair that may divide them."""
    first, second = dijkstra(instance.roads, directed=False, indices=instance.own_pair, unweighted=True)
    lead = first - second
    return [lead <= cut for cut in np.unique(lead)[:-1].tolist() or [0]]


def two_way_arcs(instance: Instance) -> tuple[Ints, Ints, Ints]:
    """Tails, heads and links of both directions of every link."""
    sources, targets = instance.network.sources, instance.network.targets
    return np.append(sources, targets), np.append(targets, sources), np.tile(np.arange(len(sources)), 2)
