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
    """`distances` has a row for each customer and a column for each facility, of which the last is
    `System.nobody`. A service that leaves demand with no way costs infinity.
    """

    def __init__(
        self, distances: Floats, demands: Floats, capacities: Floats, closed: Collection[int] = ()
    ) -> None:
        rows, size = np.arange(len(demands)), len(capacities) + 1
        self.distances, self._demands = np.ascontiguousarray(distances), np.array(demands)
        potentials, square = np.zeros((1, size)), (1, size, size)
        potentials[0, list(closed)] = np.inf
        flows, nearest = np.zeros((1, size, len(demands))), (distances + potentials).argmin(axis=1)
        nearest[np.isinf(distances[rows, nearest] + potentials[0, nearest])] = size - 1
        flows[0, nearest, rows] = demands
        rooms = np.append(capacities, np.inf) - flows.sum(axis=2)
        rooms[0, list(closed)] = 0
        self._normal = _Services(flows, rooms, potentials, np.zeros(square), np.full(square, _STALE))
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
        return self.savings_without(attacks, np.zeros((0, 0)))[0]

    def savings_without(self, attacks: Sequence[Sequence[int]], capacities: Floats) -> tuple[Floats, Floats]:
        """The costs, and after each attack the most that each facility saves by being up with the capacity
        in each row of `capacities`. Several facilities together save no more than the sum.
        """
        width = max(map(len, attacks), default=0)
        padded = np.array([(*each, *[-1] * (width + 1 - len(each))) for each in attacks], np.int64)
        levels = max(2, min(width + 1, _MOST_KEPT // sum(part.size for part in self._normal)))
        savings, padded = np.zeros((len(attacks), *capacities.shape)), padded.reshape(-1, width + 1)
        return _costs(
            self.distances, self._demands, *self._stack(levels), padded, capacities, savings
        ), savings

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
def _fill_savings(
    distances: Floats, demands: Floats, flows: Floats, prices: Floats, capacities: Floats, savings: Floats
) -> None:
    """By duality. The potentials are the `prices` of the facilities' capacity, and a customer pays the least
    of distance plus price. A facility saves at most what it would earn from those who pay most above their
    distance to it, less what it earns now.
    """
    customers, size = distances.shape
    paid, margins, amounts = np.full(customers, np.inf), np.empty(customers), np.empty(customers)
    for customer in range(customers):
        for site in range(size):
            paid[customer] = min(paid[customer], distances[customer, site] + prices[site])
    for site in range(size - 1):
        is_up = prices[site] < np.inf
        if is_up and (prices[site] == 0 or capacities[-1, site] == capacities[0, site]):
            continue
        count, load = 0, flows[site].sum() if is_up else 0.0
        for customer in range(customers):
            margins[count], amounts[count] = paid[customer] - distances[customer, site], demands[customer]
            count += margins[count] > 0
        for row in range(len(capacities)):
            if row and capacities[row, site] == capacities[row - 1, site]:
                savings[row, site] = savings[row - 1, site]
            elif not is_up:
                savings[row, site] = _most_earned(margins[:count], amounts[:count], capacities[row, site])
            elif capacities[row, site] > load * (1 + 10 * _ROUNDING_SHARE):
                earned = _most_earned(margins[:count], amounts[:count], capacities[row, site])
                savings[row, site] = max(0.0, earned - prices[site] * load)


@kernel
def _most_earned(margins: Floats, amounts: Floats, capacity: float) -> float:
    """A continuous knapsack, by splitting round a pivot in place of sorting. It reorders the arrays."""
    low, high, earned = 0, len(margins), 0.0
    while low < high:
        pivot, above, equal, value, end = margins[(low + high) // 2], 0.0, 0.0, 0.0, high
        start = place = low
        while place < end:
            margin, amount, other = margins[place], amounts[place], place
            if margin > pivot:
                above, value, other, start = above + amount, value + margin * amount, start, start + 1
            elif margin < pivot:
                other = end = end - 1
            else:
                equal += amount
            margins[place], amounts[place] = margins[other], amounts[other]
            margins[other], amounts[other] = margin, amount
            place += margin >= pivot
        if above > capacity:
            high = start
        elif above + equal >= capacity:
            return earned + value + pivot * (capacity - above)
        else:
            earned, capacity, low = earned + value + pivot * equal, capacity - above - equal, end
    return earned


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
    capacities: Floats,
    savings: Floats,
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
        if len(capacities) and cost < np.inf:
            _fill_savings(distances, demands, flows[level], potentials[level], capacities, savings[row])
    return costs
