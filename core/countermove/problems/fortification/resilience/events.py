"""Events as a threat: each is in force for its share of the time, and for the rest nothing is down."""

import numpy as np

from countermove.problems.fortification.resilience.purchases import Purchases
from countermove.problems.fortification.resilience.threat import Assessment, Threat


class EventsThreat(Threat):
    def estimate(self, plan: Purchases, cutoff: float = np.inf) -> Assessment:
        model = self.model
        shares = np.array([event.share for event in model.settings.events])
        shares = np.append(shares, max(0.0, 1 - shares.sum()))
        hits = [hit for hit, share in zip((*model.hits, ()), shares, strict=True) if share]
        return self.over(plan, hits, shares[shares > 0])
