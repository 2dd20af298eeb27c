"""Where to open p facilities: the p-median problem, by swaps and Lagrangian branch and bound.

Pricing each customer's need to be served gives a lower bound: the sum of the prices, less the
earnings of the p sites that earn most.
"""

import heapq
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from core.arrays import Bools, Floats, Ints
from core.errors import InputError
from core.fortification.median_costs import Costs, best_swap, costs_of, shortfalls, worth_of_sites
from core.fortification.system import require_finite_cost
from core.network import Network
from core.network.siting import siting_of
from core.solving import Interrupted, Monitor, Status

MOST_PAIRS = 26_000_000
# Counted in table entries read, not in seconds, so that the result is the same on every machine.
_MOST_WORK = 6_000_000_000
_WORK_PER_STEP = 20_000
_GAP = 1e-7
_CLOSED, _FREE, _OPEN = -1, 0, 1


def place(
    network: Network, count: int, monitor: Monitor[Any], seed: int, offer: Callable[[Ints, float], None]
) -> Status:
    """Passes each better set of nodes and its cost to `offer`, and the bounds to `monitor`."""
    random = np.random.default_rng(seed)
    siting = siting_of(network)
    demand = siting.demands
    room = MOST_PAIRS // np.count_nonzero(demand)
    if count > room:
        raise InputError(
            f"A network this large has room to place at most {room:,} facilities. "
            "Open fewer, or name the facilities."
        )
    opening, cost = _spread_out(network, count, random)
    offer(opening, cost)
    candidates = siting.sites
    if len(candidates) > room:
        others = random.permutation(np.setdiff1d(candidates, opening))
        others = others[np.argsort(-demand[others], kind="stable")]
        candidates = np.sort(np.append(opening, others[: room - count]))
    try:
        costs = costs_of(network, candidates, monitor.check)
        everywhere = len(candidates) == len(siting.sites)
        search = _Search(
            costs, count, monitor, lambda sites, cost: offer(candidates[sites], cost), everywhere
        )
        exhausted = search.run(np.isin(candidates, opening))
    except Interrupted:
        return "stopped"
    return "optimal" if exhausted and everywhere else "heuristic"


def _spread_out(network: Network, count: int, random: np.random.Generator) -> tuple[Ints, float]:
    """Draw each site in proportion to what its customer now pays, starting with those cut off."""
    siting = siting_of(network)
    demand = siting.demands
    is_free = np.isin(np.arange(network.node_count), siting.sites)
    paid = np.where(demand > 0, np.inf, 0)
    nodes: list[int] = []
    while len(nodes) < count:
        odds = (np.isinf(paid) * demand if np.isinf(paid).any() else paid) * is_free
        if not odds.any():
            odds = 1.0 * is_free
        nodes.append(int(random.choice(len(odds), p=odds / odds.sum())))
        is_free[nodes[-1]] = False
        distances = siting.distances(np.array(nodes[-1:]))[0]
        require_finite_cost(demand, np.nan_to_num(distances, posinf=0))
        paid = np.minimum(paid, demand * np.where(demand > 0, distances, 0))
    # Where links are one-way or sites few, someone may still be cut off.
    return np.sort(nodes), min(float(paid.sum()), 1e300)


@dataclass(order=True)
class _Branch:
    bound: float
    states: Ints = field(compare=False)
    prices: Floats = field(compare=False)


class _Search:
    """With only some nodes as candidates, bounds guide the search but do not hold for the network."""

    def __init__(
        self,
        costs: Costs,
        count: int,
        monitor: Monitor[Any],
        offer: Callable[[Bools, float], None],
        bounds_hold: bool,
    ) -> None:
        self._costs = self._live_costs = costs
        self._count, self._monitor, self._offer, self._bounds_hold = count, monitor, offer, bounds_hold
        self._size = costs.sites.shape[1]
        self._whole = all((row == np.rint(row)).all() for row in costs.values)
        self._best, self._work = np.inf, 0
        # A customer's price moves in steps of about what it pays in a good placement.
        self._scales = costs.values[:, min(self._size - 1, max(1, self._size // count))].copy()
        self._scales = np.maximum(self._scales, 1e-3 * self._scales.mean() or 1.0)

    @property
    def _cutoff(self) -> float:
        """A branch whose bound reaches this holds nothing better than the best placement."""
        return self._best - max(_GAP * self._best, 0.999 if self._whole else 0)

    def run(self, is_open: Bools) -> bool:
        """Search from this placement. True if every better one is ruled out before the work is spent."""
        self._improve(is_open)
        self._record(0.0)
        root = _Branch(0.0, np.full(self._size, _FREE, np.int8), self._scales / 2)
        for _ in range(3):
            if self._tighten(root, patience=25, is_root=True) is None:
                self._record(self._best)
                return True
            if (root.states != _CLOSED).sum() < 0.7 * self._live_costs.sites.shape[1]:
                self._live_costs = self._live_costs.among(root.states != _CLOSED)
        waiting = [root]
        while waiting and waiting[0].bound < self._cutoff:
            self._record(waiting[0].bound)
            if self._work > _MOST_WORK:
                return False
            branch = heapq.heappop(waiting)
            site = self._tighten(branch, patience=5, is_root=False)
            for state in () if site is None else (_OPEN, _CLOSED):
                states = branch.states.copy()
                states[site] = state
                heapq.heappush(waiting, _Branch(branch.bound, states, branch.prices))
        self._record(self._best)
        return True

    def _record(self, bound: float) -> None:
        self._monitor.record(min(bound, self._best) if self._bounds_hold else None, self._best)

    def _improve(self, is_open: Bools) -> None:
        """Make the best swap until none saves anything."""
        is_open = is_open.copy()
        while True:
            self._monitor.check()
            cost, saving, leaving, entering, work = best_swap(*self._costs, is_open)
            self._work += work + _WORK_PER_STEP
            if cost < self._best:
                self._best = cost
                self._offer(is_open, cost)
            if saving <= 1e-10 * cost or cost == 0:
                return
            is_open[leaving], is_open[entering] = False, True

    def _tighten(self, branch: _Branch, patience: int, is_root: bool) -> int | None:
        """Raise a branch's bound by subgradient steps, and fix the sites that the bound decides.

        Returns the site to branch on, or None if the branch is done with.
        """
        states, prices = branch.states, branch.prices
        forced, free = states == _OPEN, np.flatnonzero(states == _FREE)
        wanted = self._count - int(forced.sum())
        if wanted in (0, len(free)):
            self._improve(states != _CLOSED if wanted else forced)
            return None
        highest, step, stalled = -np.inf, 1.0, 0
        direction, usage = np.zeros(len(prices)), np.zeros(self._size)
        while step > (1e-3 if is_root else 0.05):
            self._monitor.check()
            worth, work = worth_of_sites(*self._live_costs, prices, self._size)
            self._work += 2 * work + 10 * len(prices) + _WORK_PER_STEP
            is_open = forced.copy()
            is_open[free[np.argpartition(-worth[free], wanted)[:wanted]]] = True
            usage += 0.1 * (is_open - usage)
            bound = float(prices.sum() - worth[is_open].sum())
            stalled = 0 if bound > highest + 1e-3 * (self._best - bound) else stalled + 1
            if bound > highest:
                highest, branch.prices, best_worth, best_open = bound, prices, worth, is_open
                branch.bound = max(branch.bound, bound)
                if is_root:
                    self._record(branch.bound)
            if bound >= self._cutoff:
                return None
            if self._work > _MOST_WORK:
                break
            if stalled >= patience:
                step, stalled = step / 2, 0
                if is_root:
                    self._improve(is_open)
            shortfall = shortfalls(*self._live_costs, prices, is_open)
            if not shortfall.any():
                # Everyone is served once, so the bound is this placement's cost.
                self._improve(is_open)
                return None
            direction = shortfall + 0.6 * direction
            scaled = direction * self._scales
            prices = prices + step * (self._best - bound) / (scaled @ direction or 1.0) * scaled
        self._improve(best_open)
        if highest >= self._cutoff:
            return None

        chosen, others = free[best_open[free]], free[~best_open[free]]
        slack = self._cutoff - highest
        states[chosen[best_worth[chosen] - best_worth[others].max() >= slack]] = _OPEN
        states[others[best_worth[chosen].min() - best_worth[others] >= slack]] = _CLOSED
        free = np.flatnonzero(states == _FREE)
        if self._count - (states == _OPEN).sum() in (0, len(free)):
            return self._tighten(branch, patience, is_root)
        return int(free[np.abs(usage[free] - 0.5).argmin()])
