"""What service costs with some assets down, where the distances are fixed."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import islice

import numpy as np

from countermove.arrays import Bools, Floats, Ints
from countermove.problems.fortification.attacker import Attack, Attacker
from countermove.problems.fortification.budget import SiteBudget
from countermove.problems.fortification.resilience.assets import Down
from countermove.problems.fortification.resilience.purchases import Layout
from countermove.problems.fortification.system import System
from countermove.problems.fortification.transport import Transport
from countermove.solving.kernel import kernel

Check = Callable[[], None]
# Pairs of a customer and a site to get through between two looks at the clock.
PAIRS_PER_SLICE = 2_000_000


class Serving(ABC):
    """A way of serving customers. Demand that has no way and no penalty makes a cost infinite."""

    # How many assets it knows, and how many losses to cost at once.
    size: int
    batch: int

    @abstractmethod
    def savings(self, layout: Layout, losses: Sequence[Down]) -> tuple[Floats, Floats]:
        """For each loss its cost, and the most that it saves to have each asset up after all.

        Row 0 of those is for a site at its own capacity, and row 1 for one that is expanded. Any assets
        together save no more than the sum.
        """

    @abstractmethod
    def worst(self, layout: Layout, budget: SiteBudget, known: Attack, check: Check) -> Attack:
        """The costliest attack that the budget allows, of which `known` is one."""

    def costs(self, layout: Layout, losses: Sequence[Down]) -> Floats:
        return self.savings(layout, losses)[0]

    def in_use(self, layout: Layout, lost: Down) -> Ints:
        """The assets whose loss could make a difference."""
        return np.array(
            [site for site in range(self.size) if site not in layout.closed and site not in lost], int
        )

    def costs_of_one_more(self, layout: Layout, lost: Down, others: Ints, check: Check) -> Floats:
        return self.costs_in_batches(layout, [(*lost, other) for other in others.tolist()], check)

    def costs_in_batches(self, layout: Layout, losses: Sequence[Down], check: Check) -> Floats:
        costs = np.zeros(len(losses))
        for start in range(0, len(losses), self.batch):
            check()
            costs[start : start + self.batch] = self.costs(layout, losses[start : start + self.batch])
        return costs


class NearestSite(Serving):
    """Each customer uses the nearest site that is up. `system` lists every site for every customer."""

    def __init__(self, system: System) -> None:
        self.system, self.size = system, system.size
        self.batch = max(1, 10 * PAIRS_PER_SLICE // system.nearest.size)

    def savings(self, layout: Layout, losses: Sequence[Down]) -> tuple[Floats, Floats]:
        system, is_down = self.system, np.zeros((len(losses), self.size + 1), bool)
        is_down[:, list(layout.closed)] = True
        for row, lost in zip(is_down, losses, strict=True):
            row[list(lost)] = True
        costs, savings = _serve_nearest(system.nearest, system.distances, system.demands, is_down)
        return costs, np.repeat(savings[:, None, :-1], 2, axis=1)

    def worst(self, layout: Layout, budget: SiteBudget, known: Attack, check: Check) -> Attack:
        system = self.system
        is_closed = np.isin(system.nearest, list(layout.closed))
        # Closed sites go to the end of each row, behind going unserved.
        order = np.argsort(is_closed, axis=1, kind="stable")[:, : budget.most + 1]
        nearest = np.take_along_axis(system.nearest, order, 1)
        distances = np.take_along_axis(system.distances, order, 1)
        is_reachable = np.isfinite(distances)
        prices = np.where(is_reachable, np.append(budget.prices, np.inf)[nearest], 0)
        for customer in np.flatnonzero(prices.sum(axis=1) <= budget.limit + 1e-12 * budget.room):
            if budget.affords(targets := tuple(nearest[customer, is_reachable[customer]].tolist())):
                return Attack(targets, np.inf)
        attacker = Attacker(
            replace(system, attack_budget=budget, nearest=nearest, distances=distances), check
        )
        return attacker.worst(budget.barred)


class WithinCapacities(Serving):
    """Demand is shared out so that it travels least.

    `trips` has a column for each site, and last one for going unserved. Row 1 of `capacities` is expanded.
    """

    def __init__(self, trips: Floats, demands: Floats, capacities: Floats) -> None:
        self._trips, self._demands, self._capacities = trips, demands, capacities
        self.size, self.batch = capacities.shape[1], max(4, PAIRS_PER_SLICE // trips.size)
        self.transport = lru_cache(maxsize=min(64, self.batch))(self._transport)

    def _transport(self, layout: Layout) -> Transport:
        limits = self._capacities[0].copy()
        limits[list(layout.expanded)] = self._capacities[1, list(layout.expanded)]
        return Transport(self._trips, self._demands, limits, layout.closed)

    def costs(self, layout: Layout, losses: Sequence[Down]) -> Floats:
        return self.transport(layout).costs_without(losses)

    def savings(self, layout: Layout, losses: Sequence[Down]) -> tuple[Floats, Floats]:
        return self.transport(layout).savings_without(losses, self._capacities)

    def worst(self, layout: Layout, budget: SiteBudget, known: Attack, check: Check) -> Attack:
        """Costs every attack that uses up the budget."""
        # The last target of each attack is costed anew, which is quickest where there is little to move.
        loads = self.transport(layout).flows_without(()).sum(axis=1)[:-1]
        among = [site for site in np.argsort(-loads, kind="stable").tolist() if budget.affords((site,))]
        choices = budget.full_choices(among)
        while attacks := list(islice(choices, self.batch)):
            check()
            costs = self.costs(layout, attacks)
            if costs.max() > known.cost:
                known = Attack(attacks[int(costs.argmax())], float(costs.max()))
        return known


@kernel
def _serve_nearest(
    nearest: Ints, distances: Floats, demands: Floats, is_down: Bools
) -> tuple[Floats, Floats]:
    """For each row of `is_down` its cost, and what each site that is down would save by itself."""
    costs, savings = np.zeros(len(is_down)), np.zeros(is_down.shape)
    for row in range(len(is_down)):
        for customer in range(len(demands)):
            rank = 0
            while is_down[row, nearest[customer, rank]]:
                rank += 1
            trip = distances[customer, rank]
            costs[row] += demands[customer] * trip
            for nearer in range(rank):
                savings[row, nearest[customer, nearer]] += demands[customer] * (
                    trip - distances[customer, nearer]
                )
    return costs, savings
