"""The cheapest service within capacities: a transportation problem, by successive shortest paths.

Everyone starts at the nearest facility. Each that is too full, or lost, then sheds demand along the
cheapest chain of moves that ends at one with room. Node potentials keep the costs of moves from being
negative. Losing one more facility goes on from there, which is why no LP solver is used.
"""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.solving.kernel import kernel

# What is left of a demand or a capacity by rounding alone, as a share of it.
_ROUNDING_SHARE = 1e-11
_MOST_KEPT = 20_000_000
_STALE = -1


class _Services(NamedTuple):
    """A stack of services: the first index of each part is the level.

    Facility a serves `flows[a, i]` of customer i. The cheapest move from a to b costs `moves[a, b]` a
    unit, and is that of customer `movers[a, b]`; `movers[a, a]` is `_STALE` if row a must be found again.
    """

    flows: Floats
    rooms: Floats
    potentials: Floats
    moves: Floats
    movers: Ints


class Transport:
    """The last facility is `System.nobody`. A service that leaves demand with no way costs infinity."""

    def __init__(self, nearest: Ints, distances: Floats, demands: Floats, capacities: Floats) -> None:
        rows, size = np.arange(len(demands)), len(capacities) + 1
        self.distances = np.full((len(demands), size), np.inf)
        self.distances[rows[:, None], nearest] = distances
        self._demands = np.array(demands)
        flows, square = np.zeros((1, size, len(demands))), (1, size, size)
        flows[0, nearest[:, 0], rows] = demands
        rooms = np.append(capacities, np.inf) - flows.sum(axis=2)
        self._normal = _Services(flows, rooms, np.zeros((1, size)), np.zeros(square), np.full(square, _STALE))
        for site in np.flatnonzero(rooms < 0).tolist():
            _shed(
                self.distances,
                self._demands,
                *self._normal,
                0,
                site,
                -rooms[0, site],
                _ROUNDING_SHARE * capacities[site],
            )

    def flows_without(self, lost: Collection[int]) -> Floats:
        """How much each facility, a row, serves of each customer."""
        stack = self._stack(1)
        for site in sorted(lost):
            _shed(self.distances, self._demands, *stack, 0, site, np.inf, 0.0)
        return stack.flows[0]

    def costs_without(self, attacks: Sequence[Sequence[int]]) -> Floats:
        """The cost after each attack. Work is shared where an attack begins as the one before it did."""
        width = max(map(len, attacks), default=0)
        padded = np.array([(*each, *[-1] * (width + 1 - len(each))) for each in attacks], np.int64)
        levels = max(2, min(width + 1, _MOST_KEPT // sum(part.size for part in self._normal)))
        return _costs(self.distances, self._demands, *self._stack(levels), padded.reshape(-1, width + 1))

    def _stack(self, levels: int) -> _Services:
        return _Services._make(np.repeat(part, levels, axis=0) for part in self._normal)


@kernel
def _find_moves(distances: Floats, flows: Floats, moves: Floats, movers: Ints, level: int, site: int) -> None:
    customers, size = distances.shape
    for other in range(size):
        moves[level, site, other], movers[level, site, other] = np.inf, 0
    for customer in range(customers):
        if flows[level, site, customer] > 0:
            for other in range(size):
                detour = distances[customer, other] - distances[customer, site]
                is_less = detour < moves[level, site, other]
                moves[level, site, other] = detour if is_less else moves[level, site, other]
                movers[level, site, other] = customer if is_less else movers[level, site, other]


@kernel
def _shortcut_path(predecessors: Ints, movers: Ints, level: int, source: int, end: int) -> None:
    """Where a chain moves one customer twice running, move it once.

    Only rounding prefers the detour, and a tiny flow of that customer midway would limit every step.
    """
    site = end
    while predecessors[site] != source:
        giver = predecessors[site]
        if movers[level, predecessors[giver], giver] == movers[level, giver, site]:
            predecessors[site] = predecessors[giver]
            site = end
        else:
            site = giver


@kernel
def _shed(
    distances: Floats,
    demands: Floats,
    flows: Floats,
    rooms: Floats,
    potentials: Floats,
    moves: Floats,
    movers: Ints,
    level: int,
    source: int,
    excess: float,
    negligible: float,
) -> None:
    """Move `excess` away from `source`. An infinite excess closes it for good."""
    customers, size = distances.shape
    # Dijkstra's search. `open_potentials` is infinite at the facilities that are lost or done with.
    lengths, settled, open_potentials = np.empty(size), np.empty(size), np.empty(size)
    predecessors = np.empty(size, np.int64)
    rooms[level, source] = 0.0
    while excess > negligible:
        for site in range(size):
            lengths[site], settled[site], open_potentials[site] = np.inf, np.inf, potentials[level, site]
        site, least = source, 0.0
        while least < np.inf and rooms[level, site] <= 0:
            if movers[level, site, site] == _STALE:
                _find_moves(distances, flows, moves, movers, level, site)
            base = least - potentials[level, site]
            settled[site], lengths[site], open_potentials[site] = least, np.inf, np.inf
            for other in range(size):
                length = base + moves[level, site, other] + open_potentials[other]
                is_less = length < lengths[other]
                lengths[other] = length if is_less else lengths[other]
                predecessors[other] = site if is_less else predecessors[other]
            least = np.inf
            for other in range(size):
                is_less = lengths[other] < least
                site, least = other if is_less else site, lengths[other] if is_less else least
        if least == np.inf:
            # Nobody is left to move, or there is no way. Then the rest goes unserved, at infinite cost.
            for customer in range(customers):
                amount = min(excess, flows[level, source, customer])
                flows[level, source, customer] -= amount
                flows[level, size - 1, customer] += amount
                excess -= amount
            movers[level, source, source] = _STALE
            break
        for other in range(size):
            potentials[level, other] += max(least - settled[other], 0.0)
        _shortcut_path(predecessors, movers, level, source, site)
        amount, other = min(excess, rooms[level, site]), site
        while other != source:
            giver = predecessors[other]
            amount, other = min(amount, flows[level, giver, movers[level, giver, other]]), giver
        excess -= amount
        rooms[level, site] -= amount
        while site != source:
            giver = predecessors[site]
            customer = movers[level, giver, site]
            if flows[level, site, customer] == 0:
                movers[level, site, site] = _STALE
            flows[level, site, customer] += amount
            flows[level, giver, customer] -= amount
            if flows[level, giver, customer] <= _ROUNDING_SHARE * demands[customer]:
                flows[level, giver, customer], movers[level, giver, giver] = 0.0, _STALE
            site = giver
    if excess == np.inf:
        potentials[level, source] = np.inf


@kernel
def _costs(
    distances: Floats,
    demands: Floats,
    flows: Floats,
    rooms: Floats,
    potentials: Floats,
    moves: Floats,
    movers: Ints,
    attacks: Ints,
) -> Floats:
    """Level d is the service without an attack's first d targets; the last level takes the rest."""
    customers, size = distances.shape
    costs, last = np.zeros(len(attacks)), len(flows) - 1
    for row in range(len(attacks)):
        depth = 0
        while row and depth < last - 1 and attacks[row - 1, depth] == attacks[row, depth] >= 0:
            depth += 1
        while attacks[row, depth] >= 0:
            level = min(depth + 1, last)
            for site in range(size if depth < last else 0):
                if movers[depth, site, site] == _STALE:
                    _find_moves(distances, flows, moves, movers, depth, site)
                rooms[level, site], potentials[level, site] = rooms[depth, site], potentials[depth, site]
                for customer in range(customers):
                    flows[level, site, customer] = flows[depth, site, customer]
                for other in range(size):
                    moves[level, site, other] = moves[depth, site, other]
                    movers[level, site, other] = movers[depth, site, other]
            _shed(
                distances,
                demands,
                flows,
                rooms,
                potentials,
                moves,
                movers,
                level,
                attacks[row, depth],
                np.inf,
                0.0,
            )
            depth += 1
        level, cost = min(depth, last), 0.0
        for site in range(size):
            for customer in range(customers):
                if flows[level, site, customer] > 0:
                    cost += flows[level, site, customer] * distances[customer, site]
        costs[row] = cost
    return costs
