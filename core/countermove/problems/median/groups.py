"""Customers in groups, for a network too large to hold every pair of a customer and a site."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array

from countermove.arrays import Floats
from countermove.problems.median.costs import Batches


class Groups:
    """Each customer joins those with the same nearest site, among the sites of `batches`."""

    def __init__(self, demand: Floats, batches: Batches) -> None:
        customers = np.arange(len(demand))
        nearest, least = np.zeros(len(demand), int), np.full(len(demand), np.inf)
        for part, block in batches:
            rows = block.argmin(axis=0)
            is_nearer = block[rows, customers] < least
            nearest[is_nearer], least[is_nearer] = (
                part.start + rows[is_nearer],
                block[rows, customers][is_nearer],
            )
        group = np.unique(nearest, return_inverse=True)[1]
        self.demand = np.bincount(group, demand).astype(float)
        # A row for each group, with each member's share of its demand.
        self._shares = csr_array((demand / self.demand[group], (group, customers)))

    def batches(self, batches: Batches) -> Iterator[tuple[slice, Floats]]:
        """The same batches with a column for each group: its members' mean distance."""
        for part, block in batches:
            yield part, (self._shares @ block.T).T

    def prices_of_members(self, prices: Floats) -> Floats:
        """Each of a group's prices is shared out by demand."""
        return (prices.reshape(-1, len(self.demand)) @ self._shares).ravel()
