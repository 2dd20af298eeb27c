"""The p-median problem's data, and the loops that run over it.

Each customer's candidate sites are sorted by cost, so a loop stops at the first that is too far.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from core.arrays import Bools, Floats, Ints
from core.fortification.system import require_finite_cost
from core.network import Network
from core.network.siting import DISTANCES_AT_ONCE, siting_of
from core.solving.kernel import kernel


class Costs(NamedTuple):
    """Serving customer i from `sites[i, k]` costs `values[i, k]`, which rises with k."""

    sites: Ints
    values: Floats

    def among(self, kept: Bools) -> "Costs":
        keep, customers = kept[self.sites], len(self.sites)
        return Costs(self.sites[keep].reshape(customers, -1), self.values[keep].reshape(customers, -1))


def costs_of(network: Network, candidates: Ints, check: Callable[[], None]) -> Costs:
    """Site k is node `candidates[k]`. A site with no path to it costs more than any whole placement."""
    siting = siting_of(network)
    demand, customers = siting.demands, siting.customers
    values = np.empty((len(customers), len(candidates)))
    farthest = np.zeros(len(customers))
    check()
    for part, block in siting.batches(candidates):
        check()
        farthest = np.maximum(farthest, block.max(axis=0, where=np.isfinite(block), initial=0))
        values[:, part] = block.T
    require_finite_cost(demand[customers], farthest)
    no_path = 2 * float(demand[customers] @ farthest) or 1.0

    sites = np.empty(values.shape, np.int32)
    batch = max(1, DISTANCES_AT_ONCE // len(candidates))
    for first in range(0, len(customers), batch):
        check()
        rows = slice(first, first + batch)
        block = np.minimum(values[rows] * demand[customers[rows], None], no_path)
        sites[rows] = np.argsort(block, axis=1, kind="stable")
        values[rows] = np.take_along_axis(block, sites[rows], axis=1)
    return Costs(sites, values)


@kernel
def best_swap(sites: Ints, values: Floats, is_open: Bools) -> tuple[float, float, int, int, int]:
    """The placement's cost, the most that one swap saves, the sites to close and open, and the work."""
    customers, size = sites.shape
    first, second = np.empty(customers, np.int64), np.empty(customers, np.int64)
    head, following = np.empty(size, np.int64), np.empty(customers, np.int64)
    gains, spared = np.zeros(size), np.zeros(size)
    for site in range(size):
        head[site] = -1
    cost, work = 0.0, 0
    for customer in range(customers):
        place = 0
        while not is_open[sites[customer, place]]:
            place += 1
        for nearer in range(place):
            gains[sites[customer, nearer]] += values[customer, place] - values[customer, nearer]
        first[customer], site = place, sites[customer, place]
        following[customer], head[site] = head[site], customer
        cost += values[customer, place]
        place = min(place + 1, size - 1)
        while place < size - 1 and not is_open[sites[customer, place]]:
            place += 1
        second[customer] = place
        work += 3 * place

    saving, leaving, entering = 0.0, -1, -1
    for site in range(size):
        if not is_open[site]:
            continue
        # Closing it sends its customers to their second choice, unless the new site is nearer.
        loss, customer = 0.0, head[site]
        while customer >= 0:
            now, fallback = values[customer, first[customer]], values[customer, second[customer]]
            loss += fallback - now
            for place in range(second[customer]):
                spared[sites[customer, place]] += fallback - max(now, values[customer, place])
            customer = following[customer]
        for other in range(size):
            if gains[other] + spared[other] - loss > saving and not is_open[other]:
                saving, leaving, entering = gains[other] + spared[other] - loss, site, other
            spared[other] = 0.0
        work += size
    return cost, saving, leaving, entering, work


@kernel
def worth_of_sites(sites: Ints, values: Floats, prices: Floats, size: int) -> tuple[Floats, int]:
    """What each site earns if customers pay `prices`, from those that it serves for less; and the work."""
    worth, work = np.zeros(size), 0
    for customer in range(len(prices)):
        price = prices[customer]
        for place in range(sites.shape[1]):
            margin = price - values[customer, place]
            if margin <= 0:
                break
            worth[np.uint32(sites[customer, place])] += margin
            work += 1
    return worth, work


@kernel
def shortfalls(sites: Ints, values: Floats, prices: Floats, is_open: Bools) -> Floats:
    """For each customer, one less the number of open sites that serve it for less than its price."""
    shortfall = np.empty(len(prices))
    for customer in range(len(prices)):
        price, served = prices[customer], 0
        for place in range(sites.shape[1]):
            if values[customer, place] >= price:
                break
            served += is_open[np.uint32(sites[customer, place])]
        shortfall[customer] = 1 - served
    return shortfall
