"""The paper's model of the attacker, (17) to (22), with both of its reductions.

    maximise   sum over customers i and facilities j in G(i) of  a(i) d(i, j) x(i, j)
    subject to sum of s(j) <= r
               sum over j in G(i) of x(i, j) = 1                   for each customer i
               sum over h in G(i) beyond j of x(i, h) <= s(j)      for each i, and j among its r nearest

G(i) is only the r + 1 nearest facilities of i. Customers share the variable x(i, j) when they have
the same set of facilities nearer than j. The x need not be declared whole: for whole s, one of the
best x is. With a budget the first row is a knapsack, and a penalty is a last facility that cannot be struck.
"""

from collections import defaultdict
from typing import Any

import numpy as np
import pulp

from countermove.problems.fortification.attacker import Attack
from countermove.problems.fortification.budget import SLACK, Sites
from countermove.problems.fortification.evaluation import cost_without
from countermove.problems.fortification.system import System
from countermove.solving import Interrupted, Monitor
from countermove.solving.highs import solve_model


class MilpAttacker:
    def __init__(self, system: System, monitor: Monitor[Any]) -> None:
        self._system, self._monitor = system, monitor
        self.model = model = pulp.LpProblem("interdiction", pulp.LpMaximize)
        self._struck = [model.add_variable(f"s{site}", 0, 1, pulp.LpInteger) for site in range(system.size)]
        attack_budget = system.attack_budget
        self._affordable = (attack_budget.costs <= attack_budget.limit).tolist()
        prices = np.where(self._affordable, attack_budget.costs, 0).tolist()
        model += pulp.LpAffineExpression(zip(self._struck, prices, strict=True)) <= attack_budget.room * (
            1 + SLACK
        )
        # A customer never passes the first facility that the attacker cannot afford with the nearer ones.
        ends = (
            np.cumsum(np.append(attack_budget.costs, np.inf)[system.nearest], axis=1) <= attack_budget.limit
        ).sum(axis=1)

        uses: dict[tuple[frozenset[int], int], pulp.LpVariable] = {}
        costs: dict[pulp.LpVariable, float] = defaultdict(float)
        stated: set[tuple[int, ...]] = set()
        for demand, row, distances, end in zip(
            system.demands, system.nearest, system.distances, ends, strict=True
        ):
            monitor.check()
            nearest = tuple(row[: end + 1].tolist())
            choices = []
            for rank, site in enumerate(nearest):
                key = (frozenset(nearest[:rank]), site)
                if key not in uses:
                    uses[key] = model.add_variable(f"x{len(uses)}", 0, 1)
                choices.append(uses[key])
                costs[uses[key]] += float(demand * distances[rank])
            if nearest not in stated:
                stated.add(nearest)
                model += pulp.lpSum(choices) == 1
                for rank, site in enumerate(nearest[:-1]):
                    model += pulp.lpSum(choices[rank + 1 :]) <= self._struck[site]
        model.setObjective(pulp.LpAffineExpression(costs))

    def worst(self, protected: Sites) -> Attack:
        for site, struck in enumerate(self._struck):
            struck.upBound = int(self._affordable[site] and site not in protected)
        outcome = solve_model(self.model, self._monitor)
        if outcome.status == "stopped":
            raise Interrupted
        assert outcome.best is not None
        attack_budget, targets = self._system.attack_budget, outcome.best.chosen(self._struck)
        if not attack_budget.affords(targets):
            # HiGHS forgave a little more than the budget.
            self.model += pulp.lpSum(self._struck[site] for site in targets) <= len(targets) - 1
            return self.worst(protected)
        targets = attack_budget.filled(targets, protected)
        return Attack(targets, cost_without(self._system, targets))
