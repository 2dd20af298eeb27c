"""The protection with the least expected cost, by Lagrangian branch and bound.

A customer never passes its nearest protected facility, so its expected extra cost depends only on which
that is. That makes this a p-median problem with a knapsack. Put a price on each customer's extra cost: no
plan costs less than the prices, less a knapsack of what the facilities would save customers below them.
"""

import heapq
from dataclasses import dataclass, field

import numpy as np

from countermove.arrays import Bools, Floats, Ints
from countermove.problems.fortification.budget import SLACK, TOLERANCE, Sites
from countermove.problems.fortification.evaluation import (
    Defence,
    Placement,
    Plan,
    chances_of_passing,
    cost_without,
    detours,
    evaluate,
    may_black_out,
)
from countermove.problems.fortification.rules import blackout
from countermove.problems.fortification.steps import Kind, step_of
from countermove.problems.fortification.system import System
from countermove.solving import Monitor, Status
from countermove.solving.kernel import kernel

# As a share of the best plan's extra cost, so that rare failures are still told apart.
_GAP = 1e-7
_BARRED, _FREE, _PROTECTED = -1, 0, 1
# Prices held by the waiting branches. Beyond this the search goes depth first.
_MOST_PRICES = 20_000_000
_STEPS_AT_ROOT, _STEPS = 25, 20


@dataclass(order=True)
class _Branch:
    bound: float
    states: Ints = field(compare=False)
    prices: Floats = field(compare=False)


class ChanceSearch:
    """On creation it offers the greedy plan: the facilities whose protection saves most, each alone."""

    def __init__(self, system: System, monitor: Monitor[Plan], placement: Placement | None = None) -> None:
        assert system.failures is not None
        self.system, self.monitor, self._placement = system, monitor, placement
        self._normal = cost_without(system, ())
        # A customer's expected extra cost if its nearest protected facility is its k-th.
        extra = np.cumsum(detours(system) * chances_of_passing(system, ())[:, :-1], axis=1)
        self._extra = np.pad(system.demands[:, None] * extra, ((0, 0), (1, 0)))
        self._unprotected_extra = self._extra[:, -1].copy()
        # What a plan is charged for a customer who could go unserved with no penalty set: more than any plan.
        self._forbidden = 4 * self._unprotected_extra.sum() or 1.0
        if system.settings.must_serve_all:
            is_sure = np.append(system.failures == 0, False)[system.nearest]
            is_exposed = is_sure.sum(axis=1, keepdims=True) == 0
            self._extra[is_exposed & (system.nearest == system.nobody)] = self._forbidden
        self._best_extra, self._lowest = np.inf, 0.0
        self.best_sites: Sites = ()
        saving = (
            _savings(system.nearest, self._extra, self._unprotected_extra, system.size)
            / system.protection_budget.prices
        )
        order = np.argsort(-saving, kind="stable")
        tempting = system.protection_budget.filled(
            system.protection_budget.taking(order[saving[order] > 0].tolist()), ()
        )
        self._greedy = None if may_black_out(system, tempting) else Defence(system.ids_of(tempting), ())
        self._consider(self._mask(tempting), complete=self._greedy is None)

    def solve(self) -> Status:
        if self.monitor.method == "greedy" and self._greedy is not None:
            return "heuristic"
        budget = self.system.protection_budget
        self._consider(self._mask(budget.required))
        states = np.where(np.isinf(budget.prices), _BARRED, _FREE)
        states[list(budget.required)] = _PROTECTED
        branch = _Branch(0.0, states, self._unprotected_extra.copy())
        for _ in range(6):
            before = branch.bound
            site = self._tighten(branch, _STEPS_AT_ROOT, "relaxed", np.inf)
            if site is None or branch.bound - before < 0.2 * (self._best_extra - branch.bound):
                break
        waiting: list[_Branch] = []
        diving: list[_Branch] = []
        while True:
            for state in () if site is None else (_BARRED, _PROTECTED):
                child = _Branch(branch.bound, branch.states.copy(), branch.prices.copy())
                child.states[site] = state
                if len(waiting) * len(child.prices) < _MOST_PRICES:
                    heapq.heappush(waiting, child)
                else:
                    diving.append(child)
            if not diving and (not waiting or waiting[0].bound >= self._cutoff):
                break
            branch = diving.pop() if diving else heapq.heappop(waiting)
            other_bounds = min((each.bound for each in (*waiting[:1], *diving)), default=np.inf)
            site = self._tighten(branch, _STEPS, "branched", other_bounds)
        if self.monitor.value is None:
            raise blackout()
        finished = step_of(self.system, "finished", protected=self.best_sites)
        self.monitor.record(self.monitor.value, self.monitor.value, finished)
        return "optimal"

    @property
    def _cutoff(self) -> float:
        """A branch whose bound reaches this holds nothing better than the best plan."""
        return min(self._best_extra * (1 - _GAP), self._forbidden / 2)

    def _mask(self, sites: Sites) -> Bools:
        return np.isin(np.arange(self.system.size + 1), (*sites, self.system.nobody))

    def _consider(self, is_protected: Bools, complete: bool = True) -> None:
        """Score a protection, after spending what it leaves of the budget."""
        system, protection_budget = self.system, self.system.protection_budget
        room = protection_budget.room * (1 + SLACK) - protection_budget.prices[is_protected[:-1]].sum()
        extra = _complete(
            system.nearest, self._extra, protection_budget.prices, room if complete else 0.0, is_protected
        )
        if extra >= min(self._best_extra * (1 - TOLERANCE), self._forbidden / 2):
            return
        self._best_extra = extra
        self.best_sites = protection_budget.filled(tuple(np.flatnonzero(is_protected[:-1]).tolist()), ())
        chosen = system.ids_of(self.best_sites)
        plan = Plan(system.facilities, chosen, (), True, Defence((), ()), self._greedy, self._placement)
        cost = evaluate(system, plan)
        self.monitor.offer(plan, cost)
        step = step_of(system, "improved", cost, protected=self.best_sites)
        self.monitor.record(min(self._normal + self._lowest, cost), cost, step)

    def _tighten(self, branch: _Branch, steps: int, kind: Kind, other_bounds: float) -> int | None:
        """Raise a branch's bound, and settle what that decides. Returns the facility to branch on, if any.

        No other branch has a bound below `other_bounds`.
        """
        self.monitor.check()
        system, states, costs = self.system, branch.states, self.system.protection_budget.prices
        room = system.protection_budget.room - costs[states == _PROTECTED].sum()
        slack = system.protection_budget.room * SLACK
        if room < -slack or branch.bound >= self._cutoff:
            return None
        states[(states == _FREE) & (costs > room + slack)] = _BARRED
        shown = {"protected": states == _PROTECTED, "barred": states == _BARRED} if kind == "branched" else {}
        taken, margins, usage = np.zeros((3, system.size))
        target = min(self._best_extra, self._forbidden)
        data = system.nearest, self._extra, self._unprotected_extra, costs, room, slack, states, branch.prices
        bound = _subgradient_ascent(*data, target, self._cutoff, steps, taken, margins, usage)
        branch.bound = max(branch.bound, bound)
        is_protected = np.append((states == _PROTECTED) | (taken == 1), True)
        if branch.bound < self._cutoff:
            self._consider(is_protected.copy())
        self._lowest = max(self._lowest, min(branch.bound, other_bounds, self._cutoff))
        sites = {role: tuple(np.flatnonzero(each).tolist()) for role, each in shown.items()}
        sites = sites or {"protected": tuple(np.flatnonzero(is_protected[:-1]).tolist())}
        lower = min(self._normal + self._lowest, self.monitor.value or np.inf)
        self.monitor.record(lower, step=step_of(system, kind, None, **sites))
        if branch.bound >= self._cutoff or not (states == _FREE).any():
            return None
        decided = (states == _FREE) & (np.abs(margins) >= self._cutoff - bound)
        states[decided] = np.where(margins[decided] > 0, _PROTECTED, _BARRED)
        free = np.flatnonzero(states == _FREE)
        if not len(free):
            # The knapsack took just these, so they have been scored.
            return None
        return int(free[(np.minimum(usage, 1 - usage) * costs.clip(max=room))[free].argmax()])


@kernel
def _savings(nearest: Ints, extra: Floats, prices: Floats, size: int) -> Floats:
    """What each facility would save the customers who pay `prices`."""
    savings = np.zeros(size + 1)
    for customer in range(len(prices)):
        for rank in range(nearest.shape[1]):
            margin = prices[customer] - extra[customer, rank]
            if margin <= 0:
                break
            savings[nearest[customer, rank]] += margin
    return savings[:size]


@kernel
def _extra_costs(nearest: Ints, extra: Floats, is_protected: Bools) -> Floats:
    paid = np.empty(len(nearest))
    for customer in range(len(nearest)):
        rank = 0
        while extra[customer, rank] < extra[customer, -1] and not is_protected[nearest[customer, rank]]:
            rank += 1
        paid[customer] = extra[customer, rank]
    return paid


@kernel
def _complete(nearest: Ints, extra: Floats, costs: Floats, room: float, is_protected: Bools) -> float:
    """Protect what saves most for its cost while there is room. Returns the extra cost that is left."""
    while True:
        paid = _extra_costs(nearest, extra, is_protected)
        savings, best, chosen = _savings(nearest, extra, paid, len(costs)), 0.0, -1
        for site in range(len(costs)):
            if costs[site] <= room and savings[site] / costs[site] > best:
                best, chosen = savings[site] / costs[site], site
        if chosen < 0:
            return paid.sum()
        is_protected[chosen] = True
        room -= costs[chosen]


@kernel
def _subgradient_ascent(
    nearest: Ints,
    extra: Floats,
    scales: Floats,
    costs: Floats,
    room: float,
    slack: float,
    states: Ints,
    best_prices: Floats,
    target: float,
    cutoff: float,
    steps: int,
    best_taken: Floats,
    margins: Floats,
    usage: Floats,
) -> float:
    """Subgradient steps from `best_prices` towards a bound of `target`. Returns the highest bound.

    For that bound it fills `best_prices`, `best_taken` with the share of each facility that the knapsack
    takes, and `margins` with the knapsack's reduced costs. `usage` is the mean share over all the steps.
    """
    customers, size = len(nearest), len(costs)
    is_protected, order = np.zeros(size + 1, np.bool_), np.empty(size, np.int64)
    for site in range(size):
        is_protected[site] = states[site] == _PROTECTED
    ceilings = _extra_costs(nearest, extra, is_protected)
    prices, direction, taken = np.empty(customers), np.zeros(customers), np.zeros(size + 1)
    for customer in range(customers):
        # Above the target a price proves nothing more, and its rounding would drown the bound.
        ceilings[customer] = min(ceilings[customer], 2 * target)
        prices[customer] = min(best_prices[customer], ceilings[customer])
    highest, step_size, stalled = -np.inf, 1.0, 0
    for step in range(steps):
        savings, count = _savings(nearest, extra, prices, size), 0
        for site in range(size):
            taken[site] = 0.0
            if states[site] == _FREE and savings[site] > 0:
                place = count
                while (
                    place
                    and savings[order[place - 1]] * costs[site] < savings[site] * costs[order[place - 1]]
                ):
                    order[place] = order[place - 1]
                    place -= 1
                order[place] = site
                count += 1
        bound, spare, rate = prices.sum(), room, 0.0
        for place in range(count):
            site = order[place]
            taken[site] = 1.0 if costs[site] <= spare + slack else max(spare, 0.0) / costs[site]
            bound -= taken[site] * savings[site]
            spare -= costs[site]
            if taken[site] < 1:
                rate = savings[site] / costs[site]
                break
        for site in range(size):
            usage[site] += (taken[site] - usage[site]) / (step + 1)
        stalled += 1
        if bound > highest:
            highest, stalled = bound, 0
            for customer in range(customers):
                best_prices[customer] = prices[customer]
            for site in range(size):
                best_taken[site] = taken[site]
                margins[site] = savings[site] - rate * costs[site] if states[site] == _FREE else 0.0
        if bound >= cutoff:
            break
        if stalled >= 3:
            step_size, stalled = step_size / 2, 0

        length = 0.0
        for customer in range(customers):
            shortfall, rank = 1.0, 0
            while extra[customer, rank] < prices[customer]:
                shortfall -= taken[nearest[customer, rank]]
                rank += 1
            shortfall += 0.5 * direction[customer]
            direction[customer] = (
                0.0 if shortfall > 0 and prices[customer] >= ceilings[customer] else shortfall
            )
            length += direction[customer] ** 2 * (
                min(scales[customer], ceilings[customer]) or ceilings[customer]
            )
        if length == 0:
            break
        for customer in range(customers):
            scale = min(scales[customer], ceilings[customer]) or ceilings[customer]
            moved = prices[customer] + step_size * (target - bound) / length * direction[customer] * scale
            prices[customer] = min(max(moved, 0.0), ceilings[customer])
    return highest
