"""What each customer pays at each site, sorted, so that a loop stops at the first site that is too far."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from countermove.arrays import Bools, Floats, Ints
from countermove.errors import InputError
from countermove.network.siting import DISTANCES_AT_ONCE

# Pairs of a customer and a site. So many fit well within 1 GB.
MOST_PAIRS = 26_000_000
# Parts of a list of sites, each with its distances: a row per site and a column per customer.
Batches = Iterable[tuple[slice, Floats]]


class Costs(NamedTuple):
    """Serving customer i from `sites[i, k]` costs `values[i, k]`, which rises with k."""

    sites: Ints
    values: Floats

    def among(self, kept: Bools) -> "Costs":
        keep, customers = kept[self.sites], len(self.sites)
        return Costs(self.sites[keep].reshape(customers, -1), self.values[keep].reshape(customers, -1))


def require_finite_cost(demand: Floats, distances: Floats) -> None:
    with np.errstate(over="ignore"):
        if not demand @ distances < 1e100:
            raise InputError("Demand times distance is too large to compute with. Use larger units.")


def costs_of(
    demand: Floats, batches: Batches, size: int, check: Callable[[], None], failure: float = 0.0
) -> tuple[Costs, float]:
    """The sorted costs, and the cost that stands for no path.

    That is so high that, even for a backup, it exceeds the cost of any placement that reaches everyone.
    """
    values, farthest = np.empty((len(demand), size)), np.zeros(len(demand))
    for part, block in batches:
        farthest = np.maximum(farthest, block.max(axis=0, where=np.isfinite(block), initial=0))
        values[:, part] = block.T
    require_finite_cost(demand, farthest)
    no_path = (2 * float(demand @ farthest) or 1.0) * (1 + 1 / max(failure, 1e-100) if failure else 1)

    sites = np.empty(values.shape, np.int32)
    batch = max(1, DISTANCES_AT_ONCE // size)
    for first in range(0, len(demand), batch):
        check()
        rows = slice(first, first + batch)
        block = np.minimum(values[rows] * demand[rows, None], no_path)
        sites[rows] = np.argsort(block, axis=1, kind="stable")
        values[rows] = np.take_along_axis(block, sites[rows], axis=1)
    return Costs(sites, values), no_path


def shortlist(sites: Ints, first: Ints, room: int, demands: Floats, random: np.random.Generator) -> Ints:
    """At most `room` of the sites: the `first`, then others drawn in proportion to their demand."""
    first = np.unique(first)
    others = random.permutation(np.setdiff1d(sites, first))
    others = others[np.argsort(-demands[others] / random.exponential(size=len(others)), kind="stable")]
    return np.sort(np.append(first, others[: room - len(first)]))
