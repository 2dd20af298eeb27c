"""What one side can afford. A count of facilities is a budget in which each costs 1."""

import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import combinations

import numpy as np

from countermove.arrays import Floats, Ints

# Costs this close, relatively, count as equal.
TOLERANCE = 1e-9
# The share by which rounding may take a sum of costs over its budget.
SLACK = 1e-12
# The share of the budget that the searches charge for a free facility, so that they can divide by it.
FREE = 1e-16

# Facilities by their position in `System.facilities`.
Sites = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class SiteBudget:
    """A choice has all the `required` sites, and none of the `barred`."""

    costs: Floats
    amount: float
    is_count: bool = False
    required: Sites = ()
    barred: Sites = ()

    @classmethod
    def counting(cls, size: int, count: int) -> "SiteBudget":
        return cls(np.ones(size), float(count), is_count=True)

    @property
    def limit(self) -> float:
        """The budget, forgiving that 0.1 + 0.2 is more than 0.3."""
        return self.amount * (1 + SLACK)

    @cached_property
    def _asked(self) -> Floats:
        """The costs, with the barred beyond any budget."""
        return np.where(np.isin(np.arange(len(self.costs)), self.barred), np.inf, self.costs)

    @cached_property
    def most(self) -> int:
        """The most facilities that it can pay for."""
        return int((np.cumsum(np.sort(self._asked)) <= self.limit).sum())

    @cached_property
    def prices(self) -> Floats:
        """The costs for the searches, to be paid out of `room`: above 0, and infinite if out of reach."""
        return np.where(self._asked <= self.limit, np.maximum(self.costs, FREE * self.room), np.inf)

    @cached_property
    def room(self) -> float:
        """The budget less what no choice could spend, such as the half in 6.5 where all costs are whole."""
        costs = np.unique(self.costs[(self.costs > 0) & (self.costs <= self.limit)])
        if not len(costs):
            return 1.0
        parts = 1
        for ratio in (costs / costs[0]).tolist():
            near = Fraction(ratio).limit_denominator(1000) if ratio < 1e9 else 0
            parts = math.lcm(parts, near.denominator)
            if parts > 1000 or not math.isclose(near, ratio, rel_tol=1e-14):
                return self.amount
        unit = float(costs[0]) / parts
        return self.amount if self.amount > 1e6 * unit else unit * math.floor(self.limit / unit)

    def spent(self, sites: Iterable[int]) -> float:
        return math.fsum(self.costs[list(sites)])

    def affords(self, sites: Iterable[int]) -> bool:
        return math.fsum(self._asked[list(sites)]) <= self.limit

    def meets_requirements(self, sites: Collection[int]) -> bool:
        return all(site in sites for site in self.required)

    def taking(self, wanted: Iterable[int], sites: Sites = ()) -> Sites:
        """`sites`, the required ones, and in order each of `wanted` for which there is still money."""
        sites += tuple(site for site in self.required if site not in sites)
        left = self.limit - self.spent(sites)
        for site in wanted:
            if self._asked[site] <= left and site not in sites:
                sites, left = (*sites, int(site)), left - self.costs[site]
        return sites

    def within_reach(self, among: Ints, sites: Sites) -> list[int]:
        """Those of `among` that could each be added to `sites`."""
        return among[self._asked[among] <= self.limit - self.spent(sites)].tolist()

    def filled(self, sites: Sites, avoiding: Collection[int]) -> Sites:
        """A count is made up with the first facilities that are free. Money is not spent for nothing."""
        spare = (site for site in range(len(self.costs)) if site not in avoiding)
        return self.taking(spare, sites) if self.is_count and len(sites) < self.most else sites

    def full_choices(self, among: Sequence[int]) -> Iterator[Sites]:
        """Every affordable set to which no other of `among` can be added. Neighbours begin alike."""
        if self.is_count:
            yield from combinations(among, min(self.most, len(among)))
            return
        order = sorted(among, key=lambda site: -self.costs[site])
        costs = self.costs[order].tolist()
        rest = [*np.cumsum(costs[::-1])[::-1].tolist(), 0.0]
        # The next place, the set so far, the money left, and the cheapest that was passed over.
        waiting: list[tuple[int, Sites, float, float]] = [(0, (), self.limit, math.inf)]
        while waiting:
            place, sites, left, passed = waiting.pop()
            while place < len(order) and left - rest[place] < passed:
                if costs[place] <= left:
                    waiting.append((place + 1, sites, left, costs[place]))
                    sites, left = (*sites, order[place]), left - costs[place]
                place += 1
            if place == len(order) and left < passed:
                yield sites

    def choice_count(self) -> float:
        """Roughly how many `full_choices` there are."""
        costs = self.costs[(self.costs > 0) & (self.costs <= self.limit)]
        usual = min(round(self.amount / costs.mean()), len(costs)) if len(costs) else 0
        sets = min(math.comb(len(costs), usual), 10**100)
        return float(sets if self.is_count or usual == len(costs) else 4 * sets)
