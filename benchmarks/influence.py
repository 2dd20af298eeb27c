"""The paper's 128 cases, harder proofs, campaigns, the simulator against CyNetDiff, and reverse sampling."""

import array
import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import product
from pathlib import Path
from statistics import median_low
from typing import Any
from unittest import mock

import numpy as np

from benchmarks._influence_goals import blocking, goals, harder_grid, true_reach
from benchmarks.harness import Part, geometric_mean, proofs, span, table, timed, with_peak_memory
from countermove.network import Network
from countermove.network.generators import scale_free
from countermove.problems.influence import PROBLEM, Instance, Seeding, Settings, build_instance, parallel
from countermove.problems.influence.campaign import best_connected
from countermove.problems.influence.draws import HEAD, Stream
from countermove.problems.influence.evaluation import estimate_of, run_cascades
from countermove.problems.influence.settings import Model
from countermove.reading import read_path
from countermove.solving import Result
from countermove.text import duration, percent

TITLE = "Influence maximisation"

_FILES = {
    "UCI": ("CollegeMsg.txt.gz", True),
    "GNU": ("p2p-Gnutella04.txt.gz", False),
    "HEP": ("phy.txt.gz", False),
    "Enron": ("Email-Enron.txt.gz", True),
}
_MODELS: tuple[Model, ...] = ("ic", "lt")
_CASES = tuple(product((2, 3, 4, 5), (100, 200, 300, 500)))
_PAPER_SECONDS = {"UCI": (11.1, 31.2), "GNU": (52.3, 108.4), "HEP": (381.4, 235.0), "Enron": (2187.2, 621.0)}
_LAGRANGIAN_CAP, _CAMPAIGN_CAP = 10.0, 120.0
_MOST_TIMES_GREEDY = 10
_SIMULATIONS = 500
_SMALL_CASES = ((2, 200), (3, 100), (4, 100), (5, 100))


@cache
def _networks(data: Path) -> dict[str, Network]:
    """The paper's four, with the kernels loaded."""
    networks = {
        name: read_path(data / "large" / file, None, one_way) for name, (file, one_way) in _FILES.items()
    }
    for method in ("exact", "ris"):
        PROBLEM.solve(networks["UCI"], _settings("ic", method=method, scenarios=2))
    return networks


def _settings(model: Model, **changes: Any) -> Settings:
    return replace(Settings(model=model, probability=0.1, time_limit=None, holdout=2), **changes)


def _case(network: str, model: Model) -> str:
    return f"{network} under {model.upper()}"


def _solved(network: Network, settings: Settings) -> Result[Seeding]:
    PROBLEM.solve(scale_free(200), replace(settings, scenarios=2, time_limit=1.0))
    return PROBLEM.solve(network, settings)


def _solve_cases(network: Network, model: Model) -> list[Result[Seeding]]:
    return [_solved(network, _settings(model, seed_count=k, scenarios=r)) for k, r in _CASES]


def _paper_cases(data: Path) -> Iterator[str]:
    rows, every = [], {}
    for (name, network), model in product(_networks(data).items(), _MODELS):
        results, megabytes = with_peak_memory(_solve_cases, network, model)
        for (k, r), result in zip(_CASES, results, strict=True):
            every[f"{_case(name, model)}, k = {k}, R = {r}"] = result
        seconds = [result.seconds for result in results]
        ours = f"{sum(seconds) / len(results):.2f}", f"{max(seconds):.2f}", f"{megabytes:,.0f}"
        rows.append([_case(name, model), *ours, f"{_PAPER_SECONDS[name][_MODELS.index(model)]:,.1f}"])
    yield (
        "k = 2 to 5 seeds and R = 100, 200, 300 and 500 scenarios, under independent cascade (IC) with "
        "p = 0.1 and linear threshold (LT) with 1/in-degree. A proof is to 0.01 %, and times include drawing "
        "the scenarios. Each row runs in one fresh process."
    )
    yield (
        f"{proofs(every)} Together they take {sum(each.seconds for each in every.values()):.0f} s. The "
        "paper's times are for its Lagrangian heuristic, in C# on a 2.6 GHz Xeon, and add up to 58,000 s."
    )
    yield table(("Cases", "Mean s", "Slowest s", "Peak MB", "Paper's mean s"), rows)


def _seconds_of_small_cases(path: Path, one_way: bool, model: Model) -> list[float]:
    network = read_path(path, None, one_way)
    return [
        PROBLEM.solve(network, _settings(model, seed_count=k, scenarios=r)).seconds for k, r in _SMALL_CASES
    ]


def _small_cases(data: Path) -> Iterator[str]:
    totals = []
    for (file, one_way), model in product(_FILES.values(), _MODELS):
        job = (_seconds_of_small_cases, data / "large" / file, one_way, model)
        totals.append(np.min([with_peak_memory(*job)[0] for _ in range(3)], axis=0).sum())
    yield (
        "k = 2 with R = 200, and k = 3 to 5 with R = 100, each the best of three runs. For one network and "
        f"model, `exact` takes {span(totals)} for the four together."
    )


def _against_lagrangian(data: Path) -> Iterator[str]:
    ratios, gaps, capped, matched = [], [], 0, 0
    for network, model in product(_networks(data).values(), _MODELS):
        settings = _settings(model, seed_count=5, scenarios=100)
        exact = PROBLEM.solve(network, settings)
        paper = PROBLEM.solve(network, replace(settings, method="lagrangian", time_limit=_LAGRANGIAN_CAP))
        ratios.append(paper.seconds / exact.seconds)
        gaps.append(paper.gap or 0)
        capped += paper.status == "stopped"
        matched += round(paper.value or 0, 2) >= round(exact.value or 0, 2)
    yield (
        "With k = 5 and R = 100, on the same scenarios and kernels, `exact` is "
        f"{geometric_mean(ratios):.1f} times as fast as `lagrangian`, which meets its cap of "
        f"{_LAGRANGIAN_CAP:.0f} s in {capped} of the {len(ratios)} cases. `lagrangian` reaches as many nodes "
        f"in {matched} of them, and leaves gaps of {span(gaps, lambda gap: percent(gap, 2))}."
    )


def _cynetdiff_reaches(instance: Instance, seeds: list[int]) -> tuple[list[int], float]:
    from cynetdiff.models import IndependentCascadeModel, LinearThresholdModel

    graph = array.array("I", instance.starts[:-1]), array.array("I", instance.arcs[:, HEAD])
    model: Any = (
        IndependentCascadeModel(*graph, activation_prob=instance.settings.probability, rng=0)
        if instance.settings.model == "ic"
        else LinearThresholdModel(*graph, rng=0)
    )
    model.set_seeds(seeds)

    def once() -> int:
        model.reset_model()
        model.advance_until_completion()
        return model.get_num_activated_nodes()

    return timed(lambda: [once() for _ in range(_SIMULATIONS)])


def _against_cynetdiff(network: Network, model: Model) -> tuple[float, float, float, float]:
    """Our runs a second, the ratios on one core and on all, and the standard errors between the means."""
    instance = build_instance(network, _settings(model, seed_count=5))
    seeds = best_connected(instance.network, instance.campaign)
    arguments = (instance, seeds, Stream.FRESH, _SIMULATIONS)
    runs, all_cores = timed(run_cascades, *arguments)
    with mock.patch.object(parallel, "THREADS", 1):
        one_core = timed(run_cascades, *arguments)[1]
    reaches, rival = _cynetdiff_reaches(instance, seeds.tolist())
    means = estimate_of(runs.reaches), estimate_of(np.array(reaches))
    apart = abs(means[0].mean - means[1].mean) / math.hypot(*((m.high - m.mean) / 1.96 for m in means))
    return _SIMULATIONS / one_core, rival / one_core, rival / all_cores, apart


def _simulation(data: Path) -> Iterator[str]:
    rows, furthest = [], 0.0
    for model in _MODELS:
        runs = [_against_cynetdiff(network, model) for network in _networks(data).values()]
        speeds, *ratios, apart = zip(*runs, strict=True)
        furthest = max(furthest, *apart)
        rows.append(
            [model.upper(), span(speeds, "{:,.0f}".format), *(span(each, "{:.1f}".format) for each in ratios)]
        )
    yield (
        f"{_SIMULATIONS:,} cascades from the five best-connected nodes of each of the paper's networks, "
        f"against CyNetDiff, which uses one core. Its mean reach and ours are at most {furthest:.1f} "
        "standard errors apart; means that agree are rarely over 3."
    )
    yield table(("Model", "Cascades a second, on one core", "Times as fast", "On all cores"), rows)


def _sampled(network: Network, model: Model) -> tuple[float, float, float]:
    """The seconds of the solve, those with the fresh score, and the certified share."""
    settings = _settings(model, method="ris", seed_count=50, holdout=Settings.holdout)
    result, wall = timed(PROBLEM.solve, network, settings)
    assert result.decision is not None and result.decision.certified_share is not None
    return result.seconds, wall, result.decision.certified_share


def _reverse_sampling(data: Path) -> Iterator[str]:
    groups = {"The paper's four": list(_networks(data).values()), "Scale-free": [scale_free(100_000, 5)]}
    rows = []
    for name, networks in groups.items():
        *seconds, shares = zip(*(_sampled(*case) for case in product(networks, _MODELS)), strict=True)
        arcs = span([len(network.arcs.heads) for network in networks], "{:,}".format)
        rows.append([name, arcs, *(span(each, "{:.2f}".format) for each in seconds), span(shares, percent)])
    yield (
        f"`ris` with k = 50, under IC and LT. The solve includes the seeds' value on {Settings.scenarios} "
        "scenarios."
    )
    yield table(("Networks", "Arcs", "Solve s", "With the fresh score", "Certified share"), rows)


def _hard_proofs(data: Path) -> Iterator[str]:
    network, results = read_path(data / "large" / "hep.txt.gz", None, False), {}
    for k, scenarios in product(range(2, 11), (100, 500)):
        settings = _settings("ic", seed_count=k, scenarios=scenarios)
        limit = _MOST_TIMES_GREEDY * _solved(network, replace(settings, method="greedy")).seconds
        results[f"k = {k}, R = {scenarios}"] = _solved(network, replace(settings, time_limit=limit))
    yield (
        "`hep.txt.gz` under IC with p = 0.1, k = 2 to 10 and R = 100 and 500. Any seed that sets off the "
        "main cascade takes nearly all there is, and thousands tie for the rest. `exact` is stopped at "
        f"{_MOST_TIMES_GREEDY} times the time that `greedy` takes on the same case, drawing the scenarios "
        "included."
    )
    yield proofs(results)


def _costs(network: Network, model: Model) -> dict[str, Settings]:
    """Equal costs and growing ones, each with a budget for 10 nodes of average cost."""
    equal = _settings(model, budget=10.0, cost_rule="equal", scenarios=100, time_limit=_CAMPAIGN_CAP)
    each = network.node_count / len(network.arcs.tails)
    return {
        "equal": equal,
        "growing": replace(equal, budget=20.0, cost_rule="followers", cost_per_follower=each),
    }


def _run_campaigns(data: Path, deadline: int | None) -> tuple[dict[str, Result[Seeding]], list[float]]:
    """The results by case, and their peaks in megabytes. Equal and growing costs alternate."""
    results, peaks = {}, []
    for (name, network), model in product(_networks(data).items(), _MODELS):
        for costs, settings in _costs(network, model).items():
            result, peak = with_peak_memory(_solved, network, replace(settings, deadline=deadline))
            results[f"{_case(name, model)} with {costs} costs"] = result
            peaks.append(peak)
    return results, peaks


def _growing_over_equal(figures: list[float]) -> list[float]:
    return [growing / equal for equal, growing in zip(figures[::2], figures[1::2], strict=True)]


def _campaigns(data: Path) -> Iterator[str]:
    results, peaks = _run_campaigns(data, None)
    slower = _growing_over_equal([result.seconds for result in results.values()])
    yield (
        "The paper's networks under IC and LT, with 100 scenarios and a budget that buys 10 nodes of average "
        "cost. Costs are equal, or grow: 1 plus a node's out-degree over the mean. Each case runs in a fresh "
        f"process for at most {_CAMPAIGN_CAP:.0f} s."
    )
    yield (
        f"{proofs(results)} Growing costs take {geometric_mean(slower):.1f} times as long as equal ones "
        f"({span(slower, '{:.1f}'.format)} by case), and at most {max(_growing_over_equal(peaks)):.2f} times "
        "the memory."
    )


def _deadlines(data: Path) -> Iterator[str]:
    results, peaks = _run_campaigns(data, 3)
    middle = median_low(result.seconds for result in results.values())
    yield (
        f"The cases of Budgets, with a deadline of 3. Half end within {duration(middle)}, and the highest "
        f"peak is {max(peaks):,.0f} MB. {proofs(results)}"
    )


PARTS: dict[str, Part] = {
    "paper": ("The paper's cases", _paper_cases),
    "small": ("The smallest of them", _small_cases),
    "lagrangian": ("Against the paper's method", _against_lagrangian),
    "hard": ("Hard proofs", _hard_proofs),
    "campaigns": ("Budgets", _campaigns),
    "deadlines": ("Deadlines", _deadlines),
    "simulation": ("Simulation", _simulation),
    "ris": ("Reverse sampling", _reverse_sampling),
    "auto": ("The true expectation", true_reach),
    "grid": ("A harder grid", harder_grid),
    "blocking": ("Blocking a rumour", blocking),
    "goals": ("A target and a floor", goals),
}
