"""Fortification with budgets, capacities and chance, each beside a plain model in HiGHS."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
from highspy import Highs
from scipy.sparse import csr_array, hstack, identity, kron, vstack

from benchmarks.harness import geometric_mean, proofs, span, timed, with_peak_memory
from countermove.arrays import Floats
from countermove.network import Network
from countermove.problems.fortification import PROBLEM, Plan, Settings
from countermove.problems.fortification.evaluation import chances_of_passing, detours
from countermove.problems.fortification.system import named_system
from countermove.reading import read_path
from countermove.solving import Monitor, Result
from countermove.solving.highs import add_columns, add_rows, quiet_highs, solve_arrays
from countermove.solving.scaling import LinearModel

CAP_SECONDS = 20.0
# The optimum, or None if the cap came first.
Baseline = Callable[[Network, Settings], float | None]
Case = tuple[str, Network, Settings]


def budgets(data: Path) -> Iterator[str]:
    def case(seed: int) -> Case:
        costs = np.random.default_rng(seed).uniform(1, 3, (2, points.node_count)).round(1)
        network = with_columns(points, protection_cost=costs[0], attack_cost=costs[1])
        return f"draw {seed + 1}", network, replace(sited, protect_budget=21.0, attack_budget=8.0)

    points = read_path(data / "made" / "points316.csv")
    sited = placed(points, 60)
    yield (
        "316 customers and 60 sites placed by the p-median problem. Each costs from 1 to 3 to protect and to "
        "attack, in three draws, and the budgets are 21 and 8. The baseline is the paper's tree with "
        "knapsack rows."
    )
    yield from _race([case(seed) for seed in range(3)], _papers_tree)


def capacities(_: Path) -> Iterator[str]:
    def case(seed: int, spare: float) -> Case:
        network = uniform(150, seed)
        limits = np.random.default_rng(seed).uniform(0.7, 1.3, 150) * network.node_values["demand"].sum() / 25
        settings = replace(placed(network, 25), protect=5, attack=3, penalty=1500.0)
        return (
            f"capacity {1 + spare:g}",
            with_columns(network, capacity=(limits * (1 + spare)).round()),
            settings,
        )

    yield (
        "150 customers uniform in a square, 25 sites placed by the p-median problem, 5 protected and 3 "
        "attacked, with a penalty of 1.5 sides of the square. Capacity is 1.1, 1.3 or 1.6 times the demand. "
        "The baseline solves one LP for each of the 2,300 attacks in HiGHS, each from the basis of the last, "
        "and then looks the best plan up."
    )
    cases = [case(seed, spare) for seed, spare in enumerate((0.1, 0.3, 0.6))]
    yield from _race(cases, _one_lp_per_attack)


def chance(_: Path) -> Iterator[str]:
    def case(seed: int, low: float, high: float) -> Case:
        network = uniform(1000, seed)
        failures = np.random.default_rng(seed).uniform(low, high, 1000).round(2)
        settings = Settings(facilities=network.ids[:100], protect=15, threat="chance", penalty=1500.0)
        return f"chances of {low:g} to {high:g}", with_columns(network, failure=failures), settings

    yield (
        "1,000 customers uniform in a square, 100 sites among them and 15 protected, with a penalty of 1.5 "
        "sides of the square. Chances of failure are 0.01 to 0.1, 0.05 to 0.3, or 0.2 to 0.6. The baseline "
        "is the maximum coverage MILP in HiGHS, with equal sets merged and the lightest dropped, up to a "
        "billionth of the cost in all."
    )
    cases = [case(seed, *ends) for seed, ends in enumerate(((0.01, 0.1), (0.05, 0.3), (0.2, 0.6)))]
    yield from _race(cases, _coverage_milp)


def uniform(size: int, seed: int) -> Network:
    random = np.random.default_rng(100 + seed)
    columns = {"x": random.random(size) * 1000, "y": random.random(size) * 1000}
    return with_columns(
        Network(tuple(map(str, range(size)))), **columns, demand=1.0 * random.integers(1, 100, size)
    )


def with_columns(network: Network, **columns: Any) -> Network:
    return replace(network, node_values={**network.node_values, **columns})


def placed(network: Network, size: int) -> Settings:
    plan = PROBLEM.solve(network, Settings(open_count=size, protect=0, attack=0)).decision
    assert plan is not None
    return Settings(facilities=plan.facilities)


def _race(cases: list[Case], baseline: Baseline) -> Iterator[str]:
    results, ratios, peaks, finished = {}, [], [], 0
    for name, network, settings in cases:
        (result, seconds), peak = with_peak_memory(_median_run, network, settings)
        value, their_seconds = timed(baseline, with_columns(network), settings)
        assert result.value is not None
        assert value is None or np.isclose(value, result.value, rtol=1e-6), (value, result.value)
        results[name] = replace(result, seconds=seconds)
        ratios.append(their_seconds / seconds)
        peaks.append(peak)
        finished += value is not None
    yield (
        f"{proofs(results)} It peaks at {max(peaks):,.0f} MB, and is {geometric_mean(ratios):,.0f} times as "
        f"fast ({span(ratios, '{:,.0f}'.format)} by case) as the baseline, which proves {finished} within "
        f"its cap of {CAP_SECONDS:g} s. Our times are medians of three runs, distances included."
    )


def _median_run(network: Network, settings: Settings) -> tuple[Result[Plan], float]:
    """The first run loads the kernels. A copy of a network has no distances cached."""
    runs = [
        timed(PROBLEM.solve, with_columns(network), replace(settings, time_limit=CAP_SECONDS))
        for _ in range(4)
    ]
    return sorted(runs[1:], key=lambda each: each[1])[1]


def _papers_tree(network: Network, settings: Settings) -> float | None:
    result = PROBLEM.solve(network, replace(settings, method="enumeration", time_limit=CAP_SECONDS))
    return result.value if result.status == "optimal" else None


def transport_lp(trips: Floats, demands: Floats, capacities: Floats) -> Highs:
    """The last column of `trips` is for going unserved. The first rows are the sites' capacities."""
    highs, count, size = quiet_highs(), len(demands), len(capacities)
    add_columns(highs, trips.ravel(), np.zeros(trips.size), np.full(trips.size, np.inf))
    loads = kron(np.ones((1, count)), identity(size + 1, format="csr")[:size])
    matrix = csr_array(vstack([loads, kron(identity(count), np.ones((1, size + 1)))]))
    add_rows(highs, matrix, np.append([-np.inf] * size, demands), np.append(capacities, demands))
    return highs


def _one_lp_per_attack(network: Network, settings: Settings) -> float | None:
    monitor: Monitor[Any] = Monitor(time_limit=CAP_SECONDS)
    system = named_system(network, settings)
    assert system.capacities is not None
    count, size = len(system.demands), system.size
    trips = np.full((count, size + 1), system.distances.max())
    np.put_along_axis(trips, system.nearest, system.distances, axis=1)
    highs, costs = transport_lp(trips, system.demands, system.capacities), {}
    for attack in combinations(range(size), system.attack):
        if monitor.should_stop():
            return None
        for site in attack:
            highs.changeRowBounds(site, -np.inf, 0)
        highs.run()
        costs[frozenset(attack)] = highs.getObjectiveValue()
        for site in attack:
            highs.changeRowBounds(site, -np.inf, system.capacities[site])
    ranked = sorted(costs, key=costs.__getitem__, reverse=True)

    def best(protected: frozenset[int]) -> float:
        worst = next(each for each in ranked if not each & protected)
        further = (best(protected | {site}) for site in worst if len(protected) < system.protect)
        return min(further, default=costs[worst])

    return best(frozenset())


def _coverage_milp(network: Network, settings: Settings) -> float | None:
    monitor: Monitor[Any] = Monitor(time_limit=CAP_SECONDS)
    system = named_system(network, settings)
    normal, size = float(system.demands @ system.distances[:, 0]), system.size
    terms = system.demands[:, None] * detours(system) * chances_of_passing(system, ())[:, :-1]
    rising = np.sort(terms.ravel())
    weights: dict[frozenset[int], float] = {}
    for row, rank in zip(*np.nonzero(terms >= rising[np.cumsum(rising) > 1e-9 * normal][0]), strict=True):
        group = frozenset(system.nearest[row, : rank + 1].tolist())
        weights[group] = weights.get(group, 0.0) + terms[row, rank]
    members, count = [site for group in weights for site in group], len(weights)
    covers = csr_array((np.ones(len(members)), members, np.cumsum([0, *map(len, weights)])), (count, size))
    # A set's weight is paid unless one of its sites is protected.
    is_site = np.arange(size + count) < size
    model = LinearModel(
        np.append(np.zeros(size), list(weights.values())),
        csr_array(vstack([hstack([covers, identity(count)]), csr_array(1.0 * is_site[None])])),
        np.append(np.ones(count), 0),
        np.append(np.full(count, np.inf), system.protect),
        np.zeros(size + count),
        np.ones(size + count),
        is_site,
    )
    outcome = solve_arrays(model, monitor, constant=normal, options={"mip_rel_gap": 1e-7})
    return outcome.best.objective if outcome.status == "optimal" and outcome.best else None
