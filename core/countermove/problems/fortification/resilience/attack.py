"""An attacker as a threat. It sees all that was bought."""

from dataclasses import replace

import numpy as np

from countermove.problems.fortification.attacker import Attack
from countermove.problems.fortification.budget import TOLERANCE, SiteBudget
from countermove.problems.fortification.resilience.assets import Down
from countermove.problems.fortification.resilience.model import Model
from countermove.problems.fortification.resilience.purchases import Layout, Purchases
from countermove.problems.fortification.resilience.serving import Check
from countermove.problems.fortification.resilience.threat import Assessment, Threat

_RECENT_ATTACKS = 6


class AttackThreat(Threat):
    """Any attack that the plan allows is an estimate."""

    estimates_every_plan = False

    def __init__(self, model: Model, check: Check) -> None:
        super().__init__(model, check)
        self._recent: list[Down] = []
        self._proved: dict[Purchases, Assessment] = {}

    def estimate(self, plan: Purchases, cutoff: float = np.inf) -> Assessment:
        return self._assessed(plan, self._likely(plan, cutoff).targets)._replace(most=np.inf)

    def prove(self, plan: Purchases) -> Assessment:
        if plan not in self._proved:
            layout, budget = self._open_to(plan)
            worst = self.model.serving.worst(layout, budget, self._likely(plan, np.inf), self.check)
            self._proved[plan] = self._assessed(plan, worst.targets)
        return self._proved[plan]

    def _open_to(self, plan: Purchases) -> tuple[Layout, SiteBudget]:
        layout, budget = self.model.market.layout(plan), self.model.attack_budget
        return layout, replace(budget, barred=(*budget.barred, *plan.protected, *layout.closed))

    def _assessed(self, plan: Purchases, targets: Down) -> Assessment:
        targets = tuple(sorted(targets))
        self._recent = [targets, *(each for each in self._recent if each != targets)][:_RECENT_ATTACKS]
        return self.over(plan, [targets], np.ones(1))._replace(attacked=targets)

    def _likely(self, plan: Purchases, enough: float) -> Attack:
        """The best of the recent attacks, improved by changing one target at a time."""
        layout, budget = self._open_to(plan)
        tried = list(dict.fromkeys(self._losses(plan, layout, [(), *self._recent])))
        costs = self.model.serving.costs_in_batches(layout, tried, self.check)
        best = Attack(tried[int(costs.argmax())], float(costs.max()))
        best = self._extended(layout, budget, best, enough)
        for spared in best.targets:
            if best.cost < enough and spared in best.targets:
                rest = Attack(tuple(each for each in best.targets if each != spared), 0.0)
                other = self._extended(layout, budget, rest, enough)
                best = other if other.cost > best.cost * (1 + TOLERANCE) else best
        return best

    def _extended(self, layout: Layout, budget: SiteBudget, attack: Attack, enough: float) -> Attack:
        """With the most damage for the money, one target after another."""
        serving = self.model.serving
        while attack.cost < enough and len(attack.targets) < budget.most:
            if not (others := budget.within_reach(serving.in_use(layout, attack.targets), attack.targets)):
                break
            costs = serving.costs_of_one_more(layout, attack.targets, np.array(others), self.check)
            place = int(((costs - attack.cost) / budget.prices[others]).argmax())
            attack = Attack((*attack.targets, others[place]), float(costs[place]))
        return attack
