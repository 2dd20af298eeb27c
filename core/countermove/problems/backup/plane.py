"""The best use of a budget on moving customers: relax the budget with a price, and branch on any gap."""

import heapq
import math
from dataclasses import dataclass
from itertools import count

import numpy as np

from countermove.arrays import Bools, Floats, Ints
from countermove.problems.backup.incumbent import Incumbent
from countermove.problems.backup.instance import Instance, lp_norm
from countermove.problems.backup.knapsack import shares_bought
from countermove.problems.backup.plane_kernels import BOUND, best_moves
from countermove.solving import Status

# "Optimal" promises this gap. The search aims lower, and each customer's own problem lower still.
PROVED_GAP = 1e-4
_TARGET_GAP = 2e-5
_CUSTOMER_GAP = 1e-6
_MOST_PRICES = 80
_SLICE = 10_000


def offsets_of(instance: Instance) -> Floats:
    """By customer and facility, the move that would put the one on the other."""
    assert instance.sites is not None
    return instance.sites - instance.adjustable.present[:, None]


def least_possible(instance: Instance) -> float:
    """F with every customer on a facility, which no budget improves on."""
    assert instance.sites is not None
    apart = lp_norm(instance.sites[0] - instance.sites[1], instance.norm)
    return float(instance.failure * apart * instance.demands.sum())


def costs_of_arriving(instance: Instance) -> Floats:
    """By customer and facility, the cost of moving all the way."""
    assert instance.sites is not None
    return np.column_stack([instance.adjustable.costs(site).sum(axis=1) for site in instance.sites])


@dataclass(frozen=True)
class _Moves:
    """For each customer: its facility, new position, term of F with that facility, and cost."""

    sides: Ints
    points: Floats
    travel: Floats
    costs: Floats


class _Pricing:
    def __init__(self, best: Incumbent) -> None:
        self.best, self.instance = best, best.instance
        self.budget = math.inf if self.instance.budget is None else self.instance.budget
        adjustable, demands = self.instance.adjustable, self.instance.demands
        self.offsets, self.everyone = offsets_of(self.instance), np.arange(self.instance.size)
        self.unit_costs = (
            np.hstack([adjustable.raising, adjustable.lowering]) / np.where(demands, demands, 1)[:, None]
        )

    def moves(self, sides: Ints, points: Floats) -> _Moves:
        instance = self.instance
        points = np.where(instance.demands[:, None] > 0, points, instance.adjustable.present)
        distances = instance.changed(points).own_distances()
        travel = distances[sides, self.everyone] + instance.failure * distances[1 - sides, self.everyone]
        return _Moves(sides, points, instance.demands * travel, instance.adjustable.costs(points).sum(axis=1))

    def at_price(self, price: float, allowed: Bools) -> tuple[_Moves, float]:
        """Everyone's best move if a unit of budget costs `price`, and the bound that this proves."""
        instance, found = self.instance, np.full((self.instance.size, 2, 3), np.inf)
        tolerance = _CUSTOMER_GAP * self.best.value / instance.demands.sum()
        rules = (float(instance.failure), float(instance.norm), tolerance)
        for start in range(0, instance.size, _SLICE):
            self.best.monitor.check()
            part = slice(start, start + _SLICE)
            best_moves(self.offsets[part], price * self.unit_costs[part], allowed[part], *rules, found[part])
        sides = found[:, :, BOUND].argmin(axis=1)
        chosen = found[self.everyone, sides]
        bound = float(instance.demands @ chosen[:, BOUND]) - price * self.budget
        return self.moves(sides, instance.adjustable.present + chosen[:, :BOUND]), bound

    def blend(self, within_budget: _Moves, over_budget: _Moves) -> tuple[Floats, Floats]:
        """Positions between two sets of moves that just keep to the budget, and each customer's share."""
        left = max(0.0, self.budget - within_budget.costs.sum())
        gains, costs = within_budget.travel - over_budget.travel, over_budget.costs - within_budget.costs
        shares = shares_bought(gains, costs, left)[:, None]
        between = within_budget.points + shares * (over_budget.points - within_budget.points)
        return np.where(shares == 1, over_budget.points, between), shares[:, 0]

    def explore(self, allowed: Bools, bound: float, elsewhere: float) -> tuple[float, int | None]:
        """A bound for customers kept to their `allowed` facilities, and one to branch on, if any.

        `elsewhere` is the least bound of the other branches.
        """
        instance, best = self.instance, self.best
        assert instance.sites is not None
        nearer = np.where(allowed, instance.own_distances().T, np.inf).argmin(axis=1)
        cheaper = np.where(allowed, costs_of_arriving(instance), np.inf).argmin(axis=1)
        within_budget = self.moves(nearer, instance.adjustable.present)
        over_budget = self.moves(cheaper, instance.sites[cheaper])
        if over_budget.costs.sum() <= self.budget:
            best.improve("improved", over_budget.points)
            return best.value, None
        for _ in range(_MOST_PRICES):
            # At this price the two plans are equally good; no price can prove more than `ceiling`.
            gain = (within_budget.travel - over_budget.travel).sum()
            extra = (over_budget.costs - within_budget.costs).sum()
            price = max(0.0, float(gain / extra))
            ceiling = within_budget.travel.sum() + price * (within_budget.costs.sum() - self.budget)
            moves, proved = self.at_price(price, allowed)
            if moves.costs.sum() <= self.budget:
                within_budget = moves
            else:
                over_budget = moves
            points, shares = self.blend(within_budget, over_budget)
            tried, bound = best.offer(points), max(bound, proved)
            best.record("blended", min(bound, elsewhere), points, tried=tried, price=price)
            if bound >= best.value * (1 - _TARGET_GAP):
                return bound, None
            if ceiling - bound <= 3 * _CUSTOMER_GAP * best.value:
                break
        undecided = np.flatnonzero((within_budget.sides != over_budget.sides) & (instance.demands > 0))
        return bound, int(undecided[np.abs(shares[undecided] - 0.5).argmin()]) if len(undecided) else None


def solve_plane(best: Incumbent) -> Status:
    pricing, order, settled = _Pricing(best), count(), math.inf
    # A branch is its parent's bound and the facilities, by customer, that it rules out.
    branches: list[tuple[float, int, tuple[tuple[int, int], ...]]] = [
        (least_possible(best.instance), next(order), ())
    ]
    best.record("floor", branches[0][0])
    while branches and branches[0][0] < best.value * (1 - _TARGET_GAP):
        bound, _, barred = heapq.heappop(branches)
        allowed = np.ones((best.instance.size, 2), bool)
        for customer, side in barred:
            allowed[customer, side] = False
        elsewhere = min(settled, branches[0][0] if branches else math.inf)
        bound, undecided = pricing.explore(allowed, bound, elsewhere)
        if undecided is None:
            settled = min(settled, bound)
        else:
            for side in range(2):
                heapq.heappush(branches, (bound, next(order), (*barred, (undecided, side))))
    best.record("finished", min(settled, branches[0][0] if branches else math.inf))
    return "optimal" if best.monitor.bounds_meet(PROVED_GAP) else "heuristic"
