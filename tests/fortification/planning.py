"""Small random problems with budgets, a penalty, capacities or chance, and answers by trying everything."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from itertools import chain, combinations

import numpy as np
from scipy.optimize import linprog

from countermove.network import Network
from countermove.network.model import CUSTOMER, SITE, Travel
from countermove.problems.fortification import Settings

FEATURES = ("protect_budget", "attack_budget", "penalty", "capacity", "chance")
COMBINATIONS = [
    each
    for size in range(len(FEATURES))
    for each in combinations(FEATURES, size)
    if "chance" not in each or not {"capacity", "attack_budget"} & set(each)
]


def subsets(sites):
    return map(frozenset, chain.from_iterable(combinations(sites, size) for size in range(len(sites) + 1)))


def table_network(distances, demands, **columns):
    """Customers c0, c1, ... with a table of distances to the sites 0, 1, ...; infinity for no way."""
    count, size = distances.shape
    customers, sites = np.nonzero(np.isfinite(distances))
    values = {name: np.append(column, [np.nan] * count) for name, column in columns.items()}
    return Network(
        (*map(str, range(size)), *(f"c{each}" for each in range(count))),
        size + customers,
        sites,
        directed=True,
        link_values={"length": distances[customers, sites]},
        node_values={"demand": np.append([np.nan] * size, demands), **values},
        kinds=np.array([SITE] * size + [CUSTOMER] * count),
        travel=Travel(direct=True),
    )


@dataclass(frozen=True, eq=False)
class Case:
    distances: np.ndarray
    demands: np.ndarray
    columns: dict
    settings: Settings

    @property
    def network(self):
        return table_network(self.distances, self.demands, **self.columns)

    def in_units(self, length, demand, money):
        def times(value, factor):
            return None if value is None else value * factor

        factors = {"capacity": demand, "protection_cost": money, "attack_cost": 1 / money, "failure": 1}
        settings = replace(
            self.settings,
            penalty=times(self.settings.penalty, length),
            protect_budget=times(self.settings.protect_budget, money),
            attack_budget=times(self.settings.attack_budget, 1 / money),
        )
        columns = {name: values * factors[name] for name, values in self.columns.items()}
        return Case(self.distances * length, self.demands * demand, columns, settings)

    def affordable(self, role, budget, count):
        """In decimals as they are written."""
        sites = range(self.distances.shape[1])
        if budget is None:
            return [each for each in subsets(sites) if len(each) <= count]
        costs = [Fraction(f"{cost:.12g}") for cost in self.columns[role]]
        return [
            each for each in subsets(sites) if sum(costs[at] for at in each) <= Fraction(f"{budget:.12g}")
        ]

    def cost_without(self, lost):
        """Infinite if some demand goes unserved, with no penalty."""
        penalty = np.inf if self.settings.penalty is None else self.settings.penalty
        trips = np.column_stack([self.distances, [penalty] * len(self.demands)])
        trips[:, list(lost)] = np.inf
        if "capacity" not in self.columns:
            return self.demands @ trips.min(axis=1)
        customers, sites = np.nonzero(np.isfinite(trips))
        if len(set(customers)) < len(trips):
            return np.inf
        limited = np.flatnonzero(~np.isnan(self.columns["capacity"]))
        found = linprog(
            trips[customers, sites],
            A_ub=sites == limited[:, None],
            b_ub=self.columns["capacity"][limited],
            A_eq=customers == np.arange(len(trips))[:, None],
            b_eq=self.demands,
        )
        return found.fun if found.success else np.inf

    def costs(self):
        """Of every affordable protection. Under attack, all are infinite if anyone could be cut off."""
        settings, cost = self.settings, cache(self.cost_without)
        plans = self.affordable("protection_cost", settings.protect_budget, settings.protect)
        if settings.threat == "attack":
            attacks = self.affordable("attack_cost", settings.attack_budget, settings.attack)
            refused = any(np.isinf(cost(each)) for each in attacks)
            return {
                plan: np.inf if refused else max(cost(each) for each in attacks if not each & plan)
                for plan in plans
            }
        failures = np.nan_to_num(self.columns["failure"], nan=settings.failure)

        def expected(plan):
            exposed = [site for site in range(len(failures)) if site not in plan]
            chances = {
                down: np.prod([failures[site] if site in down else 1 - failures[site] for site in exposed])
                for down in subsets(exposed)
            }
            return sum(chance * cost(down) for down, chance in chances.items() if chance)

        return {plan: expected(plan) for plan in plans}


def random_case(seed, features, size=7):
    """`features` names any of protect_budget, attack_budget, penalty, capacity and chance."""
    random = np.random.default_rng(seed)
    count, is_wild = int(random.integers(1, 12)), "capacity" not in features and random.random() < 0.2
    size = int(random.integers(1, size + 1)) if random.random() < 0.2 else size
    distances = random.integers(0, random.choice([3, 10, 1000]), (count, size)) / 4
    demands = random.choice([[1.0], [1, 2, 5], [0.1, 0.2, 0.7]][random.integers(3)], count) * 1.0
    if is_wild:
        distances, demands = (
            each * 10.0 ** random.integers(-3, 4, each.shape) for each in (distances, demands)
        )
    longest = distances.max()
    if random.random() < 0.3:
        distances[1:][random.random((count - 1, size)) < random.choice([0.1, 0.5])] = np.inf
    columns, changes = {}, {}
    for role, budget in (("protection_cost", "protect_budget"), ("attack_cost", "attack_budget")):
        prices = [[1.0], [0, 1, 2], [0.1, 0.2, 0.3], [1e-4, 1, 3, 1e5], random.random(9).round(3) + 0.2]
        columns[role] = random.choice(prices[random.integers(5)], size) * 1.0
        if budget in features:
            spent = columns[role][random.random(size) < random.choice([0.2, 0.4, 0.4, 1])].sum()
            changes[budget] = float(f"{spent * random.choice([1, 1, 1.15]):.12g}")
    attack = int(random.integers(0, min(size, 4)))
    protect = int(random.integers(0, min(size - attack, 4) + 1))
    if "penalty" in features:
        changes["penalty"] = float(longest * random.choice([0, 0.5, 0.5, 1, 3, 3]))
        attack = size if random.random() < 0.15 else attack
    if "capacity" in features:
        share = demands.sum() / max(1, size - attack * ("penalty" not in features))
        columns["capacity"] = (share * random.choice([0, 0.5, 1, 1, 1.5, 2, 3, np.nan], size)).round(1)
    if "chance" in features:
        chances = [[0.1, np.nan], [0, 0.5, 1], [1e-6, 1e-3], [0.7, 0.8, 0.9]]
        columns["failure"] = random.choice(chances[random.integers(4)], size) * 1.0
        changes |= {"threat": "chance", "failure": 0.3}
    facilities = tuple(map(str, range(size)))
    settings = Settings(facilities=facilities, protect=protect, attack=attack, **changes)
    return Case(distances, demands, columns, settings)
