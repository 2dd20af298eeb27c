"""Branch and cut over the blocks, best bound first, so that a run that is stopped has a small gap."""

import heapq
import math
from collections.abc import Callable, Iterable
from itertools import count
from typing import Literal, NamedTuple

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.problems.influence.allowance import SeedMoney
from countermove.problems.influence.blocking.greedy import Blocks, extended, swapped
from countermove.problems.influence.blocking.master import Master
from countermove.problems.influence.blocking.outbreaks import Outbreaks
from countermove.problems.influence.campaign import Campaign
from countermove.problems.influence.planning.aims import Ceiling

Event = Literal["planned", "bounded", "explored"]

_ROOT_ROUNDS, _BRANCH_ROUNDS = 200, 12
# Cutting ends after so many rounds in a row that close less than this share of the gap.
_ROOT_PATIENCE, _BRANCH_PATIENCE, _SLIGHT = 4, 1, 0.03
# A branch with few blocks left is enumerated if that takes no more work than a few rounds of cuts.
_MOST_TRIED, _WORK_TO_TRY_ALL = 4, 15_000_000
_ROUNDING = 1e-8


class _Branch(NamedTuple):
    """All plans made of the `taken` columns and any of the `free`. None of them leaves less than `bound`."""

    bound: float
    number: int
    taken: Ints
    free: Ints


class Blocker:
    """The best `columns` so far, the weight still `reached` with them, and a `bound` on any plan's."""

    def __init__(
        self,
        outbreaks: Outbreaks,
        campaign: Campaign,
        tolerance: float = 0.0,
        tell: Callable[[Event, "Blocker"], None] = lambda _event, _blocker: None,
    ) -> None:
        self.outbreaks, self.money = outbreaks, float(campaign.allowance.left)
        self._is_whole, self._tolerance, self._tell = campaign.is_whole, tolerance, tell
        self._total = float(outbreaks.totals.sum())
        self.reached, self.columns = self._total, list[int]()
        self.in_play: Ints = np.arange(len(outbreaks.nodes))
        self.explored, self._open_bound, self._work_on_plans = 0, 0.0, 0
        self._numbers, self._tried = count(), set[tuple[int, ...]]()
        # An average of the master's solutions. Cuts made there serve many more plans than those at a corner.
        self.centre: Floats = np.zeros(len(outbreaks.nodes))

    @property
    def plan(self) -> Ints:
        return self.outbreaks.nodes[self.columns]

    @property
    def cutoff(self) -> float:
        """The most that a plan may leave, to count as better."""
        most = self.reached * (1 - max(self._tolerance, _ROUNDING))
        return float(np.ceil(most)) - 1 if self._is_whole else most or -1.0

    @property
    def bound(self) -> float:
        if self._open_bound <= self.cutoff:
            return float(np.ceil(self._open_bound)) if self._is_whole else self._open_bound
        return (
            min(self.reached, self.cutoff + self._is_whole)
            if self._tolerance and self.reached
            else self.reached
        )

    def offer(self, plans: Iterable[Blocks]) -> None:
        for reached, columns in plans:
            if reached < self.reached * (1 - 1e-12):
                self.reached, self.columns = reached, columns
                self._tell("planned", self)

    def narrow(self, open_bound: float, event: Event = "bounded") -> None:
        """Take note that no better plan than the present one leaves less than `open_bound`."""
        self._open_bound = max(self._open_bound, open_bound)
        self._tell(event, self)

    def prove(self, most_work: float = np.inf) -> None:
        """Search to the end, or for so much work."""
        outbreaks, master = self.outbreaks, Master(self.outbreaks, self.money)
        until, self._work_on_plans = outbreaks.work + most_work, outbreaks.work
        if not self.centre.any():
            self.centre[self.columns] = 0.5
        master.cut(self.centre)
        open_branches = [_Branch(0.0, next(self._numbers), np.zeros(0, np.intp), self.in_play)]
        while open_branches and open_branches[0].bound <= self.cutoff:
            if outbreaks.work > until:
                return
            for branch in self._split(master, heapq.heappop(open_branches), until):
                heapq.heappush(open_branches, branch)
            self.explored += 1
            self.narrow(open_branches[0].bound if open_branches else np.inf, "explored")
        self.narrow(np.inf, "explored")

    def _split(self, master: Master, branch: _Branch, until: float) -> list[_Branch]:
        """What is left of a branch: nothing, a narrower one, or those without and with one more block."""
        taken, costs = branch.taken, self.outbreaks.costs
        free = branch.free[costs[taken].sum() + costs[branch.free] <= self.money]
        most = SeedMoney(self.money - costs[taken].sum(), costs).most(free)
        passes = math.comb(len(free), max(0, most - (not self.outbreaks.is_timed)))
        if most <= _MOST_TRIED and (passes - 1) * self.outbreaks.work_of_a_pass <= _WORK_TO_TRY_ALL:
            self._try_all(taken.tolist(), free)
            return []
        ceiling, bound = self._tightened(master, taken, free, until)
        if (bound := max(bound, branch.bound)) > self.cutoff:
            return []
        self._try_rounding(master.fractions)
        may, must = ceiling.sorted_out(np.array([self._total - self.cutoff]), self.money)
        if not self.explored:
            self.in_play = free[may][np.argsort(-(ceiling.prices / ceiling.costs)[may], kind="stable")]
        if must.any() or not may.any():
            parts = [(np.append(taken, free[must]), free[may & ~must])]
        else:
            fractions = master.fractions[free]
            block = np.where(
                may, (ceiling.prices + 1e-9) * (fractions * (1.05 - fractions) + 1e-6), -1
            ).argmax()
            others = free[may & (np.arange(len(free)) != block)]
            parts = [(np.append(taken, free[block]), others), (taken, others)]
        return [
            _Branch(bound, -next(self._numbers), *part)
            for part in parts
            if costs[part[0]].sum() <= self.money
        ]

    def _try_all(self, taken: list[int], free: Ints) -> None:
        """Every plan of a small branch. With no deadline, savings are exact and give the last block."""
        outbreaks, costs = self.outbreaks, self.outbreaks.costs
        reached, savings = outbreaks.savings(taken)
        self.offer([(reached, taken)])
        money = SeedMoney(self.money - costs[taken].sum(), costs)
        if not len(free := free[money.affords(free)]):
            return
        if not outbreaks.is_timed and money.most(free) == 1:
            if reached - savings[best := int(free[savings[free].argmax()])] < self.reached + 1e-9 * reached:
                self.offer([(outbreaks.savings([*taken, best])[0], [*taken, best])])
            return
        for at, column in enumerate(free.tolist()):
            self._try_all([*taken, column], free[at + 1 :])

    def _tightened(self, master: Master, taken: Ints, free: Ints, until: float) -> tuple[Ceiling, float]:
        """Solve the master and add cuts, while that closes the gap. Returns the best ceiling and bound."""
        is_root = not self.explored
        best, highest, idle, centre = None, -np.inf, 0, self.centre
        for _ in range(_ROOT_ROUNDS if is_root else _BRANCH_ROUNDS):
            ceiling = master.solve(taken, free)
            bound = ceiling.needed(np.array([self._total])) - ceiling.bought(self.money).total_price
            idle = 0 if bound - highest > _SLIGHT * (self.cutoff - bound) else idle + 1
            if best is None or bound > highest:
                best, highest = ceiling, bound
            if is_root:
                self.narrow(bound)
                centre = self.centre = (centre + master.fractions) / 2
            if highest > self.cutoff or self.outbreaks.work > until:
                break
            if idle > (_ROOT_PATIENCE if is_root else _BRANCH_PATIENCE):
                break
            # Of paths that are equally short, a touch of the centre picks those that avoid the likely blocks.
            corner = master.fractions + 1e-6 * centre
            if not (is_root and idle < 2 and master.cut(centre)) and not master.cut(corner):
                break
        assert best is not None
        return best, highest

    def _try_rounding(self, fractions: Floats) -> None:
        """Block by the largest fractions. Swaps follow if that is promising, or they have had little work."""
        outbreaks, columns = self.outbreaks, np.flatnonzero(fractions > 1e-6)
        columns = columns[SeedMoney(self.money, outbreaks.costs).fill(fractions[columns], columns)]
        if (key := tuple(sorted(columns.tolist()))) in self._tried:
            return
        self._tried.add(key)
        before = outbreaks.work
        reached, blocks = extended(outbreaks, self.money, list(key))
        is_due = reached < self.reached or not self.explored or 5 * self._work_on_plans < before
        self.offer(swapped(outbreaks, self.money, blocks) if is_due else ())
        self._work_on_plans += outbreaks.work - before
