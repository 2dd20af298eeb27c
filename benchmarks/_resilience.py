"""Investing, events, chance with capacities and roads, each beside a plain model in HiGHS."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from benchmarks import _resilience_baselines as baselines
from benchmarks._planning import Case, placed, uniform, with_columns
from benchmarks.harness import geometric_mean, proofs, span, with_peak_memory
from countermove.network import Network
from countermove.network.events import Circle, Event
from countermove.problems.fortification import PROBLEM, Plan, Settings
from countermove.problems.fortification.resilience.building import model_of
from countermove.problems.fortification.resilience.model import Model
from countermove.reading import read_path
from countermove.solving import Monitor, Result

CAP_SECONDS, ROADS_CAP_SECONDS = 60.0, 12.0
PENALTY = 1500.0
_SQUARE = "uniform in a square, with a penalty of 1.5 of its sides"
_SPARE = (0.15, 0.3, 0.6)


def _with_sites(customers: int, sites: int, seed: int, spare: float) -> tuple[Network, Settings]:
    network = uniform(customers, seed)
    mean = network.node_values["demand"].sum() / sites * (1 + spare)
    limits = (np.random.default_rng(seed).uniform(0.7, 1.3, customers) * mean).round()
    return with_columns(network, capacity=limits), replace(placed(network, sites), penalty=PENALTY)


def investing_case(seed: int, spare: float) -> Case:
    (network, settings), random = _with_sites(150, 12, seed, spare), np.random.default_rng(seed + 1000)
    is_standing = np.isin(network.ids, settings.facilities or ())
    is_candidate = np.isin(range(150), random.permutation(np.flatnonzero(~is_standing))[:8])
    network = with_columns(
        network,
        protection_cost=random.integers(3, 7, 150) * 1.0,
        opening_cost=np.where(is_candidate, random.integers(6, 11, 150), np.nan),
        expansion_cost=np.where(is_standing, random.integers(2, 5, 150), np.nan),
        extra_capacity=np.where(is_standing, (network.node_values["capacity"] / 2).round(), np.nan),
    )
    return f"capacity {1 + spare:g}", network, replace(settings, invest=25.0, attack=3)


def events_case(seed: int, spare: float) -> Case:
    (network, settings), random = _with_sites(1000, 30, seed, spare), np.random.default_rng(seed + 1000)
    draws = random.uniform((0.02, 5, 0, 0, 100), (0.2, 60, 1000, 1000, 300), (50, 5)).tolist()
    events = tuple(
        Event(f"flood {number}", chance, days, circles=(Circle(*circle),))
        for number, (chance, days, *circle) in enumerate(draws, 1)
    )
    return f"capacity {1 + spare:g}", network, replace(settings, protect=6, threat="events", events=events)


def chance_case(seed: int, spare: float) -> Case:
    network, settings = _with_sites(150, 14, seed, spare)
    failures = np.random.default_rng(seed + 1000).uniform(0.03, 0.3, 150).round(2)
    return (
        f"capacity {1 + spare:g}",
        with_columns(network, failure=failures),
        replace(settings, protect=4, threat="chance"),
    )


def roads_case(data: Path, seed: int | None) -> Case:
    """With no seed, every node has a demand of 1."""
    network = read_path(data / "planning" / "ChicagoSketch_net.tntp")
    if seed is not None:
        demands = np.random.default_rng(seed).integers(1, 100, network.node_count)
        network = with_columns(network, demand=demands * (np.array(network.ids, int) <= 387) * 1.0)
    settings = replace(placed(network, 10), targets="roads", protect=5, attack=3, penalty=100.0)
    return "equal demand" if seed is None else f"draw {seed + 1}", network, settings


def investing(_: Path) -> Iterator[str]:
    yield (
        f"150 customers {_SQUARE}; 12 sites placed by the p-median problem, with 1.15, 1.3 or 1.6 times the "
        "demand as capacity; 8 candidates; 3 attacks. The budget is 25: protecting costs 3 to 6, opening 6 "
        "to 10, and half as much capacity again 2 to 4. The baseline alternates a MILP in HiGHS, with a copy "
        "of the service for each attack met, and our own attacker."
    )
    yield from _race([investing_case(*each) for each in enumerate(_SPARE)], baselines.alternation)


def events(_: Path) -> Iterator[str]:
    yield (
        f"1,000 customers {_SQUARE}; 30 sites placed by the p-median problem, with 1.15, 1.3 or 1.6 times "
        "the demand as capacity; 6 protected. The 50 events are circles with radii of 0.1 to 0.3 sides. The "
        "baseline is one MILP in HiGHS, with a copy of the service for each event."
    )
    yield from _race([events_case(*each) for each in enumerate(_SPARE)], baselines.one_milp)


def chance_with_capacities(_: Path) -> Iterator[str]:
    yield (
        f"150 customers {_SQUARE}; 14 sites placed by the p-median problem, with 1.15, 1.3 or 1.6 times the "
        "demand as capacity and chances of failure from 0.03 to 0.3; 4 protected. The baseline solves one LP "
        "for each of the 16,384 sets in HiGHS, each one site away from the last and from its basis, and then "
        "costs every plan. Our time is that of the proof: the summary, which also costs having no plan, "
        "takes up to about a second more."
    )
    yield from _race([chance_case(*each) for each in enumerate(_SPARE)], baselines.one_lp_per_set)


def roads(data: Path) -> Iterator[str]:
    yield (
        "Chicago Sketch, with 933 nodes and 1,475 roads; 10 facilities placed by the p-median problem; 5 "
        "roads protected and 3 cut, with a penalty of 100 miles. Every node has a demand of 1, or the 387 "
        "zones have demands from 1 to 99, in two draws. The baseline is the paper's tree, with the dual of "
        "the shortest-path LP as the attacker's MILP in HiGHS."
    )
    cases = [roads_case(data, seed) for seed in (None, 0, 1)]
    yield from _race(cases, baselines.papers_tree, ROADS_CAP_SECONDS)


@dataclass(frozen=True)
class _Spent:
    """Stops a run by processor time, so that a busy machine does not cut the baseline short."""

    until: float

    def is_set(self) -> bool:
        return time.process_time() >= self.until


def _race(
    cases: list[Case], baseline: Callable[[Model, Monitor[None]], float | None], cap: float = CAP_SECONDS
) -> Iterator[str]:
    results, ratios, peaks, finished = {}, [], [], 0
    for name, network, settings in cases:
        result, peak = with_peak_memory(_second_run, network, settings)
        started = time.process_time()
        value = baseline(
            model_of(with_columns(network), settings),
            Monitor(time_limit=CAP_SECONDS, stop=_Spent(started + cap)),
        )
        # HiGHS may overrun its limit, which is not held against it.
        seconds = min(time.process_time() - started, cap if value is None else np.inf)
        assert result.value is not None
        assert value is None or np.isclose(value, result.value, rtol=1e-4), (value, result.value)
        results[name] = result
        ratios.append(seconds / result.seconds)
        peaks.append(peak)
        finished += value is not None
    yield (
        f"{proofs(results)} It peaks at {max(peaks):,.0f} MB, and is {'at least ' * (finished < len(cases))}"
        f"{geometric_mean(ratios):,.0f} times as fast ({span(ratios, '{:,.0f}'.format)} by case) as the "
        f"baseline, which proves {finished} within its cap of {cap:g} s. Times are processor time."
    )


def _second_run(network: Network, settings: Settings) -> Result[Plan]:
    """The first loads the kernels. A copy of a network has no distances cached."""
    settings = replace(settings, time_limit=CAP_SECONDS)
    PROBLEM.solve(with_columns(network), settings)
    started = time.process_time()
    result = PROBLEM.solve(with_columns(network), settings)
    return replace(result, seconds=time.process_time() - started)
