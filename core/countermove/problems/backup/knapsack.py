"""The best use of a budget where F is linear: on demands, and on a tree's lengths per dividing link."""

import numpy as np

from countermove.arrays import Floats
from countermove.problems.backup.cheapest import own_rows
from countermove.problems.backup.incumbent import Incumbent
from countermove.problems.backup.instance import Instance
from countermove.solving import Status


def shares_bought(gains: Floats, costs: Floats, budget: float) -> Floats:
    """The continuous knapsack: how much of each item to take, best gain per unit of cost first."""
    shares = ((gains > 0) & (costs <= 0)).astype(float)
    items = np.flatnonzero((gains > 0) & (costs > 0))
    items = items[np.argsort(-gains[items] / costs[items], kind="stable")]
    left = budget - np.append(0.0, np.cumsum(costs[items])[:-1])
    shares[items] = np.clip(left / costs[items], 0, 1)
    return shares


def lowered(instance: Instance, loads: Floats) -> Floats:
    """The values within the budget that minimise `loads` · values."""
    adjustable = instance.adjustable
    room = adjustable.present - adjustable.lowest
    return adjustable.tidied(
        adjustable.present
        - room * shares_bought(loads * room, adjustable.lowering * room, instance.budget or 0.0)
    )


def solve_knapsacks(best: Incumbent) -> Status:
    for loads in own_rows(best.instance):
        best.monitor.check()
        values = lowered(best.instance, loads)
        best.record("bought", None, values, tried=best.offer(values))
    best.record("finished", best.value)
    return "optimal"
