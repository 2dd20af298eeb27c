"""The cheapest service within capacities: a transportation problem, by successive shortest paths.

Everyone starts at the nearest facility. Each that is too full, or lost, then sheds demand along the
cheapest chain of moves that ends at one with room. A toll on each full facility keeps the costs of
moves from being negative. Losing one more facility goes on from there, which is why no LP solver is used.
"""

from collections.abc import Collection, Sequence

import numpy as np

from core.arrays import Floats, Ints
from core.solving.kernel import kernel

# What is left of a demand or a capacity by rounding alone, as a share of it.
_SPECK = 1e-11
_MOST_KEPT = 20_000_000


class Transport:
    """The last facility is `System.nobody`. A service that leaves demand with no way costs infinity."""

    def __init__(self, nearest: Ints, distances: Floats, demands: Floats, capacities: Floats) -> None:
        rows, size = np.arange(len(demands)), len(capacities) + 1
        self.distances = np.full((len(demands), size), np.inf)
        self.distances[rows[:, None], nearest] = distances
        self._demands = np.array(demands)
        self._flows, self._tolls = np.zeros((size, len(demands))), np.zeros(size)
        self._flows[nearest[:, 0], rows] = demands
        self._rooms = np.append(capacities, np.inf) - self._flows.sum(axis=1)
        for site in np.flatnonzero(self._rooms < 0).tolist():
            state = self._flows, self._rooms, self._tolls
            _shed(self.distances, self._demands, *state, site, -self._rooms[site], _SPECK * capacities[site])

    def flows_without(self, lost: Collection[int]) -> Floats:
        """How much each facility, a row, serves of each customer."""
        flows, rooms, tolls = self._flows.copy(), self._rooms.copy(), self._tolls.copy()
        for site in sorted(lost):
            _shed(self.distances, self._demands, flows, rooms, tolls, site, np.inf, 0.0)
        return flows

    def costs_without(self, attacks: Sequence[Sequence[int]]) -> Floats:
        """An attack goes on from the targets with which the one before it also began."""
        width = max(map(len, attacks), default=0)
        padded = np.array([(*each, *[-1] * (width + 1 - len(each))) for each in attacks], np.int64)
        levels = max(2, min(width + 1, _MOST_KEPT // self._flows.size))
        flows, (rooms, tolls) = (
            np.empty((levels, *self._flows.shape)),
            np.empty((2, levels, len(self._flows))),
        )
        flows[0], rooms[0], tolls[0] = self._flows, self._rooms, self._tolls
        return _costs(self.distances, self._demands, flows, rooms, tolls, padded.reshape(-1, width + 1))


@kernel
def _shed(
    distances: Floats,
    demands: Floats,
    flows: Floats,
    rooms: Floats,
    tolls: Floats,
    source: int,
    excess: float,
    speck: float,
) -> None:
    """Move `excess` away from `source`. An infinite excess closes it for good."""
    customers, size = distances.shape
    lengths, is_done = np.empty(size), np.empty(size, np.bool_)
    before, mover = np.empty(size, np.int64), np.empty(size, np.int64)
    # Each facility's customers, listed when first needed. Those who have since left stay listed.
    clients, counts = np.empty((size, customers), np.int32), np.empty(size, np.int64)
    for site in range(size):
        counts[site] = -1
    rooms[source] = 0.0
    while excess > speck:
        for site in range(size):
            lengths[site], is_done[site] = np.inf, tolls[site] == np.inf
        site, lengths[source], served = source, 0.0, 0
        while site >= 0 and rooms[site] <= 0:
            is_done[site] = True
            if counts[site] < 0:
                counts[site] = 0
                for customer in range(customers):
                    clients[site, counts[site]] = customer
                    counts[site] += flows[site, customer] > 0
            for place in range(counts[site]):
                customer = clients[site, place]
                if flows[site, customer] > 0:
                    served += 1
                    base = lengths[site] - tolls[site] - distances[customer, site]
                    for other in range(size):
                        length = base + distances[customer, other] + tolls[other]
                        if length < lengths[other] and not is_done[other]:
                            lengths[other], before[other], mover[other] = length, site, customer
            site, least = -1, np.inf
            for other in range(size):
                if lengths[other] < least and not is_done[other]:
                    site, least = other, lengths[other]
        if site < 0:
            # Nobody is left to move, or there is no way. Then the rest goes unserved, at infinite cost.
            for customer in range(customers if served else 0):
                amount = min(excess, flows[source, customer])
                flows[source, customer] -= amount
                flows[size - 1, customer] += amount
                excess -= amount
            break
        for other in range(size):
            if is_done[other] and lengths[other] < lengths[site]:
                tolls[other] += lengths[site] - lengths[other]
        amount, other = min(excess, rooms[site]), site
        while other != source:
            amount, other = min(amount, flows[before[other], mover[other]]), before[other]
        excess -= amount
        rooms[site] -= amount
        while site != source:
            customer = mover[site]
            if flows[site, customer] == 0:
                counts[site] = -1
            flows[site, customer] += amount
            site = before[site]
            flows[site, customer] -= amount
            if flows[site, customer] <= _SPECK * demands[customer]:
                flows[site, customer] = 0.0
    if excess == np.inf:
        tolls[source] = np.inf


@kernel
def _costs(
    distances: Floats, demands: Floats, flows: Floats, rooms: Floats, tolls: Floats, attacks: Ints
) -> Floats:
    """Level d of the state is the service without an attack's first d targets; the last takes the rest."""
    customers, size = distances.shape
    costs, last = np.zeros(len(attacks)), len(flows) - 1
    for row in range(len(attacks)):
        depth = 0
        while row and depth < last - 1 and attacks[row - 1, depth] == attacks[row, depth] >= 0:
            depth += 1
        while attacks[row, depth] >= 0:
            level = min(depth + 1, last)
            for site in range(size if depth < last else 0):
                rooms[level, site], tolls[level, site] = rooms[depth, site], tolls[depth, site]
                for customer in range(customers):
                    flows[level, site, customer] = flows[depth, site, customer]
            _shed(
                distances, demands, flows[level], rooms[level], tolls[level], attacks[row, depth], np.inf, 0.0
            )
            depth += 1
        final, cost = flows[min(depth, last)], 0.0
        for site in range(size):
            for customer in range(customers):
                if final[site, customer] > 0:
                    cost += final[site, customer] * distances[customer, site]
        costs[row] = cost
    return costs
