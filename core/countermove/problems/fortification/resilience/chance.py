"""Chance as a threat: the sites that are not protected fail independently."""

import heapq
from abc import abstractmethod
from functools import cached_property
from typing import NamedTuple

import numpy as np

from countermove.arrays import Floats
from countermove.problems.fortification.evaluation import detours
from countermove.problems.fortification.resilience.assets import Down
from countermove.problems.fortification.resilience.model import Model
from countermove.problems.fortification.resilience.purchases import Purchases
from countermove.problems.fortification.resilience.threat import Assessment, Threat
from countermove.problems.fortification.system import System

# With capacities, bounds this close, as a share of the cost, count as a proof.
PROVED_GAP = 1e-4
# What a plan is charged for each share of the demand that it could leave unserved with no penalty set.
FORBIDDEN = 1e150
# The sets left out of an estimate, and of a proof, as a share of the chance that anything fails.
_LEFT_OUT_OF_ESTIMATE, _LEFT_OUT_OF_PROOF = 0.015, 1e-4
# Pairs of a customer and a site, over all the sets that are costed for one plan.
_MOST_PAIRS = 600_000_000


class ChanceThreat(Threat):
    """Without a penalty, a plan must serve everyone even if all that can fail does."""

    def estimate(self, plan: Purchases, cutoff: float = np.inf) -> Assessment:
        return self._blackout(plan) or self._expected(plan, is_proof=False)

    def prove(self, plan: Purchases) -> Assessment:
        return self._blackout(plan) or self._expected(plan, is_proof=True)

    @abstractmethod
    def _expected(self, plan: Purchases, is_proof: bool) -> Assessment: ...

    @cached_property
    def failures(self) -> Floats:
        assert self.model.failures is not None
        return self.model.failures

    @cached_property
    def _shortage(self) -> "ChanceThreat":
        return type(self)(self.model.counting_unserved(), self.check)

    def _blackout(self, plan: Purchases) -> Assessment | None:
        if np.isfinite(self.model.tariff.unserved):
            return None
        found = self._shortage.over(plan, [tuple(np.flatnonzero(self.failures).tolist())], np.ones(1))
        if not found.least:
            return None
        scale = FORBIDDEN / self.model.demands.sum()
        # Rounding must not leave a shortage that the savings make up for exactly.
        return Assessment(found.least * scale, np.inf, found.savings * scale * (1 + 1e-6))


class NearestSiteChance(ChanceThreat):
    """A customer passes its k-th site just when its k nearest are all down, so no sets need listing."""

    def _expected(self, plan: Purchases, is_proof: bool) -> Assessment:
        system, market = self.model.system, self.model.market
        further = expected_detours(system, risks_of(self.model, plan))
        cost = float(system.demands @ (system.distances[:, 0] + further.sum(axis=1)))
        # A site that is sure to be up saves each customer all that lies beyond it.
        beyond = np.cumsum(further[:, ::-1], axis=1)[:, ::-1] * system.demands[:, None]
        saving = np.bincount(system.nearest[:, :-1].ravel(), beyond.ravel(), system.size + 1)[:-1]
        is_closed = np.isin(np.arange(system.size), list(market.layout(plan).closed))
        spared = saving * is_closed * (1 - self.failures)
        by_option = market.savings_by_option(plan, np.tile(spared, (2, 1)), np.tile(saving - spared, (2, 1)))
        return Assessment(cost, cost, by_option)


def risks_of(model: Model, plan: Purchases) -> Floats:
    """The chance that each site is down or closed, and last 0 for going unserved."""
    assert model.failures is not None
    risks = np.append(model.failures, 0.0)
    risks[list(plan.protected)] = 0
    risks[list(model.market.layout(plan).closed)] = 1
    return risks


def expected_detours(system: System, risks: Floats) -> Floats:
    """For each customer and k, the step from its k-th site to the next, times the chance of taking it."""
    return detours(system) * np.cumprod(risks[system.nearest[:, :-1]], axis=1)


class CapacitiesChance(ChanceThreat):
    """Each set of failed sites is a transportation problem, and the likeliest are costed."""

    def cutoff(self, best: float) -> float:
        return min(super().cutoff(best), best - PROVED_GAP / 5 * (best - self.floor))

    def is_quick_to_prove(self, plan: Purchases) -> bool:
        most = most_sets(self.model) // 8
        if 2 ** len(self.failures) <= most or self._blackout(plan):
            return True
        return len(self._likely_sets(plan, True, most)[0].sets) < most

    def _expected(self, plan: Purchases, is_proof: bool) -> Assessment:
        sets, worst = self._likely_sets(plan, is_proof, most_sets(self.model) // (1 if is_proof else 100))
        found = self.over(plan, sets.sets, sets.weights, self.failures)
        # No set that was left out costs more than losing everything, nor less than losing nothing.
        most = found.least + sets.left_out * (worst - self.floor)
        return found._replace(most=most if is_proof else np.inf)

    def _likely_sets(self, plan: Purchases, is_proof: bool, most: int) -> tuple["LikelySets", float]:
        """With the cost if all that can fail does."""
        model, layout = self.model, self.model.market.layout(plan)
        risks = self.failures.copy()
        risks[list(plan.protected | layout.closed)] = 0
        with np.errstate(divide="ignore"):
            any_fails = float(-np.expm1(np.log1p(-risks).sum()))
        left_out, worst = _LEFT_OUT_OF_ESTIMATE * any_fails, self.floor
        if is_proof:
            normal, worst = model.serving.costs(layout, [(), tuple(np.flatnonzero(risks).tolist())]).tolist()
            enough = PROVED_GAP / 2 * normal / (worst - self.floor) if worst > self.floor else 1.0
            left_out = min(_LEFT_OUT_OF_PROOF * any_fails, enough)
        return likely_sets(risks, left_out, most), worst


def most_sets(model: Model) -> int:
    return min(150_000, max(2000, _MOST_PAIRS // (len(model.demands) * len(model.assets.sites))))


class LikelySets(NamedTuple):
    """A set's weight is its own chance, and that of some larger sets that were `left_out`."""

    sets: list[Down]
    weights: Floats
    left_out: float


def likely_sets(risks: Floats, left_out: float, most: int) -> LikelySets:
    """No failure, each single one, and then the likeliest, until the rest have a chance of `left_out`.

    Sites are taken from the riskiest. The sets form a tree, in which a child adds a later site. A set's
    reach is the chance of it and of all the sets below it.
    """
    sites = np.argsort(-risks, kind="stable")[: np.count_nonzero(risks)]
    fails, order = [*risks[sites].tolist(), 0.0], sites.tolist()
    # The chance that no site from each place on fails.
    none_from = np.cumprod(1 - np.array(fails)[::-1])[::-1].tolist()
    sets: list[Down] = [()]
    weights = [none_from[0]]
    # Less the reach of the next child; its parent and its place; the reach of it, its later siblings and
    # their parent itself.
    waiting: list[tuple[float, int, int, float]] = []
    rest, reach = 0.0, 1.0

    def add(parent: int, place: int, own_reach: float) -> float:
        sets.append((*sets[parent], order[place]))
        weights.append(own_reach * none_from[place + 1])
        if own_reach * fails[place + 1]:
            heapq.heappush(waiting, (-own_reach * fails[place + 1], len(sets) - 1, place + 1, own_reach))
        return own_reach - weights[-1]

    for place in range(len(order)):
        rest += add(0, place, reach * fails[place])
        reach *= 1 - fails[place]
    while waiting and rest > left_out and len(sets) < most:
        _, parent, place, reach = heapq.heappop(waiting)
        add(parent, place, reach * fails[place])
        rest, reach = rest - weights[-1], reach * (1 - fails[place])
        if reach * fails[place + 1]:
            heapq.heappush(waiting, (-reach * fails[place + 1], parent, place + 1, reach))
    rest = 0.0
    for _, parent, place, reach in waiting:
        weights[parent] += (lumped := reach * (1 - none_from[place]))
        rest += lumped
    return LikelySets(sets, np.array(weights), rest)
