"""The best purchases, by branch and bound. It knows a threat only by its assessments."""

import heapq
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from countermove.arrays import Bools
from countermove.problems.fortification.resilience.estimates import Estimates
from countermove.problems.fortification.resilience.purchases import Purchases
from countermove.problems.fortification.resilience.threat import Assessment, Threat

# Above the cost of any plan that serves everyone.
NO_PLAN = 1e120
# Once the waiting branches take this much, the search goes depth first.
_MOST_BYTES = 200e6
# The share of the gap by which the lower bound rises before that is told.
_WORTH_TELLING = 0.02

Kind = Literal["guessed", "improved", "beaten", "branched"]
# The plan in question, what is known of it, and a bound below all plans.
Tell = Callable[[Kind, Purchases, Assessment | None, float], None]


@dataclass(order=True, slots=True)
class _Branch:
    """The plans that have the options `bought`, and none of the `barred`."""

    bound: float
    bought: tuple[int, ...]
    barred: Bools = field(compare=False)
    is_estimated: bool = field(default=False, compare=False)


class Search:
    """It takes the branch with the lowest bound, and goes on buying until that branch is settled."""

    def __init__(self, threat: Threat, tell: Tell) -> None:
        self._threat, self._market, self._tell = threat, threat.model.market, tell
        self._estimates = Estimates(self._market.options)
        self.best: tuple[Purchases, Assessment] | None = None
        self.cutoff, self._lower = NO_PLAN, threat.floor

    def run(self) -> None:
        """Afterwards no plan costs less than `cutoff`."""
        options = len(self._market.options.assets)
        heap, stack = [_Branch(self._lower, (), np.zeros(options, bool))], list[_Branch]()
        while stack or (heap and heap[0].bound < self.cutoff):
            branch = stack.pop() if stack else heapq.heappop(heap)
            if not stack:
                self._raise_bound(min([branch, *heap[:1]]))
            while (option := self._examine(branch)) >= 0:
                without = _Branch(branch.bound, branch.bought, branch.barred.copy(), is_estimated=True)
                without.barred[option] = True
                if stack or len(heap) * (options + 300) > _MOST_BYTES:
                    stack.append(without)
                else:
                    heapq.heappush(heap, without)
                branch = _Branch(branch.bound, (*branch.bought, option), branch.barred)

    def _raise_bound(self, lowest: _Branch) -> None:
        if self._lower + _WORTH_TELLING * (self.cutoff - self._lower) < lowest.bound < self.cutoff:
            self._lower = lowest.bound
            self._tell("branched", self._market.plan_of(lowest.bought), None, self._lower)

    def _examine(self, branch: _Branch) -> int:
        """Raise the branch's bound. Returns the option to branch on, or -1 if it holds no better plan."""
        threat, estimates = self._threat, self._estimates
        threat.check()
        verdict = estimates.judge(branch.bought, branch.barred, self.cutoff)
        is_due = threat.estimates_every_plan and not branch.is_estimated
        if verdict.bound < self.cutoff and (is_due or not verdict.is_beaten):
            plan = self._market.plan_of(branch.bought)
            estimates.add(found := threat.estimate(plan, self.cutoff))
            if found.most < np.inf:
                self._consider(plan, found)
            verdict = estimates.judge(branch.bought, branch.barred, self.cutoff)
            # A proof may be slow, so it waits until nothing more is worth buying.
            if not verdict.is_beaten and verdict.option < 0:
                if self.best is None:
                    self._tell("guessed", plan, found, self._lower)
                estimates.add(found := threat.prove(plan))
                self._consider(plan, found)
                verdict = estimates.judge(branch.bought, branch.barred, self.cutoff)
        branch.bound = max(branch.bound, verdict.bound)
        return -1 if branch.bound >= self.cutoff else verdict.option

    def _consider(self, plan: Purchases, found: Assessment) -> None:
        if found.least < self.cutoff:
            self.best, self.cutoff = (plan, found), self._threat.cutoff(found.least)
            self._tell("improved", plan, found, self._lower)
        elif found.attacked:
            self._tell("beaten", plan, found, self._lower)
