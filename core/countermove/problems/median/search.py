"""Swaps find good placements, and branch and bound on the Lagrangian bound proves the best."""

import heapq
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from countermove.arrays import Bools, Floats, Ints
from countermove.problems.median.prices import CLOSED, FREE, OPEN, Lagrangian, next_prices

_WORK_PER_STEP = 20_000
_GAP = 1e-7
# Once the waiting branches take this much, the search goes depth first.
_MOST_BYTES = 200e6

Kind = Literal["placed", "priced", "narrowed", "branched", "finished"]


class SearchProgress(NamedTuple):
    """The bounds, and what the search was looking at: the facilities by site, and the state of each slot."""

    kind: Kind
    lower: float
    upper: float
    opened: Ints
    states: Ints | None = None


@dataclass(order=True)
class _Branch:
    bound: float
    states: Ints = field(compare=False)
    prices: Floats = field(compare=False)
    scales: Floats = field(compare=False)
    # The slots that its best prices open.
    is_open: Bools = field(compare=False)


class Search:
    """`tell` hears of each better placement ("placed") and each move of the lower bound.

    Work is counted in table entries read, not in seconds, so that the result is the same on every machine.
    """

    def __init__(
        self,
        lagrangian: Lagrangian,
        check: Callable[[], None],
        tell: Callable[[SearchProgress], None],
        most_work: float = math.inf,
    ) -> None:
        self._lagrangian, self._check, self._tell, self._most_work = lagrangian, check, tell, most_work
        self._best, self._lower, self._work = math.inf, 0.0, 0
        self._opened: Ints = np.zeros(lagrangian.size, np.int8)
        self._root = _Branch(
            0.0,
            np.where(lagrangian.slots_of(lagrangian.kept), OPEN, FREE).astype(np.int8),
            lagrangian.first_prices,
            lagrangian.scales,
            np.zeros(0, bool),
        )

    @property
    def prices(self) -> Floats:
        """The best found before any branching."""
        return self._root.prices

    @property
    def _cutoff(self) -> float:
        """A branch whose bound reaches this holds nothing better than the best placement."""
        return self._best - max(_GAP * self._best, 0.999 * self._lagrangian.cost_step)

    def run(self, opened: Ints) -> bool:
        """Search from this placement. True if every better one is ruled out before the work is spent."""
        self._improve(self._lagrangian.slots_of(opened))
        root = self._root
        for _ in range(3):
            if self._tighten(root, patience=25, is_root=True) is None:
                break
            self._lagrangian.forget_closed(root.states)
            self._report("narrowed", root.bound, root)
        else:
            if not self._branch_out(root):
                return False
        self._tell(SearchProgress("finished", self._best, self._best, self._opened))
        return True

    def _branch_out(self, root: _Branch) -> bool:
        heap, stack = [root], list[_Branch]()
        room = _MOST_BYTES / (2 * root.states.nbytes + 2 * root.prices.nbytes + 500)
        while stack or (heap and heap[0].bound < self._cutoff):
            lowest = min(heap[:1] + stack[:1])
            if lowest is not root:
                self._report("branched", lowest.bound, lowest)
            if self._work > self._most_work:
                return False
            branch = stack.pop() if stack else heapq.heappop(heap)
            slot = self._tighten(branch, patience=5, is_root=False)
            for state in () if slot is None else (OPEN, CLOSED):
                child = _Branch(
                    branch.bound, branch.states.copy(), branch.prices, branch.scales, branch.is_open
                )
                child.states[slot] = state
                if stack or len(heap) >= room:
                    stack.append(child)
                else:
                    heapq.heappush(heap, child)
        return True

    def _report(self, kind: Kind, bound: float, branch: _Branch) -> None:
        if bound > self._lower or kind == "narrowed":
            self._lower = max(self._lower, min(bound, self._best))
            opened = self._lagrangian.opened(branch.is_open)
            self._tell(SearchProgress(kind, self._lower, self._best, opened, branch.states))

    def _improve(self, is_open: Bools) -> None:
        """Make the best swap until none saves anything."""
        opened, last = self._lagrangian.opened(is_open), math.inf
        while True:
            self._check()
            cost, saving, leaving, entering, work = self._lagrangian.best_swap_from(opened)
            self._work += work + _WORK_PER_STEP
            if cost < self._best:
                self._best, self._opened = cost, opened.copy()
                self._tell(SearchProgress("placed", min(self._lower, cost), cost, self._opened))
            # A saving that was only rounding could lead round in a circle.
            if saving <= 1e-10 * cost or cost == 0 or cost >= last:
                return
            opened[leaving] -= 1
            opened[entering] += 1
            last = cost

    def _tighten(self, branch: _Branch, patience: int, is_root: bool) -> int | None:
        """Raise a branch's bound by subgradient steps, and fix the slots that the bound decides.

        Returns the slot to branch on, or None if the branch is done with.
        """
        lagrangian, states, prices = self._lagrangian, branch.states, branch.prices
        lagrangian.order_slots(states)
        forced, free = states == OPEN, np.flatnonzero(states == FREE)
        wanted = lagrangian.count - int(forced.sum())
        if branch.bound >= self._cutoff or not lagrangian.can_complete(states):
            return None
        if wanted in (0, len(free)):
            self._improve(states != CLOSED if wanted else forced)
            return None
        highest, step, stalled, taken, is_slow = -np.inf, 1.0, 0, 0, False
        direction, usage, scales = np.zeros(len(prices)), np.zeros(lagrangian.slots), branch.scales.copy()
        branch.scales = scales
        while step > (1e-3 if is_root else 0.05):
            self._check()
            earnings, work = lagrangian.earnings(prices)
            self._work += 2 * work + 10 * len(prices) + _WORK_PER_STEP
            is_open = lagrangian.best_slots(earnings, forced, free, wanted)
            usage += 0.1 * (is_open - usage)
            bound = lagrangian.total_price(prices) - float(earnings[is_open].sum())
            stalled = 0 if bound > highest + 1e-3 * (self._best - bound) else stalled + 1
            if bound > highest:
                highest, proved, best_earnings = bound, bound - lagrangian.rounding_error(prices), earnings
                branch.bound, branch.prices, branch.is_open = max(branch.bound, proved), prices, is_open
                if is_root:
                    self._report("priced", branch.bound, branch)
            if branch.bound >= self._cutoff:
                return None
            if self._work > self._most_work:
                break
            taken += 1
            is_slow |= taken >= 8 * patience
            if stalled >= patience or taken >= 8 * patience:
                step, stalled, taken = step / 2, 0, 0
                if is_root:
                    self._improve(is_open)
            shortfall = lagrangian.subgradient(prices, is_open)
            if not shortfall.any():
                # Everyone is served as they need, so the bound is this placement's cost.
                self._improve(is_open)
                break
            prices = next_prices(prices, shortfall, direction, scales, step * (self._best - bound), is_slow)
        self._improve(branch.is_open)
        if branch.bound >= self._cutoff:
            return None

        # Forcing a slot in or out swaps it with the marginal one, which raises the bound by the difference.
        chosen, others = free[branch.is_open[free]], free[~branch.is_open[free]]
        slack = self._cutoff - proved
        states[chosen[best_earnings[chosen] - best_earnings[others].max() >= slack]] = OPEN
        states[others[best_earnings[chosen].min() - best_earnings[others] >= slack]] = CLOSED
        lagrangian.order_slots(states)
        free = np.flatnonzero(states == FREE)
        if not 0 < lagrangian.count - (states == OPEN).sum() < len(free):
            return self._tighten(branch, patience, is_root)
        return int(free[np.abs(usage[free] - 0.5).argmin()])
