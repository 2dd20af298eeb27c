"""Events as a threat: each is in force for its share of the time, and for the rest nothing is down."""

import numpy as np

from countermove.arrays import Floats
from countermove.problems.fortification.resilience.assets import Down
from countermove.problems.fortification.resilience.model import Model
from countermove.problems.fortification.resilience.purchases import Layout, Purchases
from countermove.problems.fortification.resilience.serving import Check
from countermove.problems.fortification.resilience.threat import Assessment, Threat

# With more sites down, sparing each in turn costs more time than the sharper bound saves.
_MOST_SPARED = 12


class EventsThreat(Threat):
    def __init__(self, model: Model, check: Check) -> None:
        super().__init__(model, check)
        self._shares = model.shares[model.shares > 0]
        self._hits = [hit for hit, share in zip((*model.hits, ()), model.shares, strict=True) if share]

    def estimate(self, plan: Purchases, cutoff: float = np.inf) -> Assessment:
        return self.over(plan, self._hits, self._shares)

    def _assess_states(self, layout: Layout, losses: list[Down]) -> tuple[Floats, Floats]:
        """Within capacities, what a site saves is overrated by the duals. So it is spared, and costed.

        That is still a bound for several together, since sites are substitutes in a transportation problem.
        """
        by_duals = super()._assess_states
        if self.model.capacities is None or self.model.threatens_roads:
            return by_duals(layout, losses)
        costs, savings = self._remembering(layout, losses, by_duals)
        pairs = [(row, site) for row, lost in enumerate(losses) if len(lost) <= _MOST_SPARED for site in lost]
        if pairs:
            spared = [tuple(each for each in losses[row] if each != site) for row, site in pairs]
            (rows, sites), (lower, further) = np.array(pairs).T, self._remembering(layout, spared, by_duals)
            exact = (costs[rows] - lower).clip(0)[:, None] + further[np.arange(len(pairs)), :, sites]
            savings[rows, :, sites] = np.minimum(savings[rows, :, sites], exact)
        return costs, savings
