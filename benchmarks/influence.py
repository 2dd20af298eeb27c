"""The paper's 128 cases, the simulator against CyNetDiff, and reverse sampling."""

import array
import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np

from benchmarks.harness import table, timed, with_peak_memory
from core.influence import PROBLEM, Instance, Seeding, Settings, build_instance, parallel
from core.influence.draws import HEAD, Stream
from core.influence.evaluation import estimate_of, run_cascades
from core.influence.search import best_connected
from core.influence.settings import Model
from core.network import Network
from core.network.generators import scale_free
from core.network.readers import read_path
from core.solving import Result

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
_LAGRANGIAN_CAP = 90.0
_SIMULATIONS = 1000


def _settings(model: Model, **changes: Any) -> Settings:
    return replace(Settings(model=model, probability=0.1, time_limit=None), **changes)


def _gap(result: Result[Seeding]) -> str:
    return f"{100 * (result.gap or 0):.4f} %"


def _solve_cases(network: Network, model: Model) -> list[tuple[Result[Seeding], float]]:
    PROBLEM.run(network, _settings(model, scenarios=2, holdout=2))
    return [timed(PROBLEM.run, network, _settings(model, seed_count=k, scenarios=r)) for k, r in _CASES]


def _paper_cases(networks: dict[str, Network]) -> Iterator[str]:
    rows, proved, solving, overall = [], 0, 0.0, 0.0
    for name, model in product(networks, _MODELS):
        runs, megabytes = with_peak_memory(_solve_cases, networks[name], model)
        results = [result for result, _ in runs]
        seconds = [result.seconds for result in results]
        optimal = sum(result.status == "optimal" for result in results)
        proved, solving = proved + optimal, solving + sum(seconds)
        overall += sum(wall for _, wall in runs)
        rows.append(
            [
                f"{name}, {model.upper()}",
                f"{optimal} of {len(runs)}",
                _gap(max(results, key=lambda result: result.gap or 0)),
                f"{sum(seconds) / len(runs):.2f}",
                f"{max(seconds):.2f}",
                f"{megabytes:,.0f}",
                f"{_PAPER_SECONDS[name][_MODELS.index(model)]:,.1f}",
            ]
        )
    yield (
        "**The paper's cases.** k = 2 to 5 and R = 100, 200, 300 and 500; IC with p = 0.1, LT with "
        f"1/in-degree. `exact` proves {proved} of {len(rows) * len(_CASES)} to 0.01 % in {solving:.0f} s, "
        f"drawing the scenarios included, or {overall:.0f} s with the score on {Settings.holdout:,} fresh "
        "scenarios. Memory is the peak of a process that solves all the cases of its row. The paper's times "
        "are for its Lagrangian heuristic, in C# on a 2.6 GHz Xeon, and add up to 58,000 s."
    )
    yield table(("cases", "proved", "widest gap", "mean s", "slowest s", "peak MB", "paper's mean s"), rows)


def _against_lagrangian(networks: dict[str, Network]) -> Iterator[str]:
    rows, ours, theirs = [], 0.0, 0.0
    for name, model in product(networks, _MODELS):
        settings = _settings(model, seed_count=5, scenarios=100, holdout=2)
        exact = PROBLEM.run(networks[name], settings)
        paper = PROBLEM.run(
            networks[name], replace(settings, method="lagrangian", time_limit=_LAGRANGIAN_CAP)
        )
        ours, theirs = ours + exact.seconds, theirs + paper.seconds
        capped = " (capped)" if paper.status == "stopped" else ""
        rows.append(
            [
                f"{name}, {model.upper()}",
                *(f"{exact.value:,.2f}", f"{exact.seconds:.2f}"),
                *(f"{paper.value:,.2f}", f"{paper.seconds:.2f}{capped}", _gap(paper)),
            ]
        )
    yield (
        f"**Against `lagrangian`,** for k = 5 and R = 100, on the same scenarios and kernels: {ours:.1f} s "
        f"against {theirs:.0f} s, so `exact` is {theirs / ours:.0f} times faster in total. `lagrangian` is "
        f"capped at {_LAGRANGIAN_CAP:.0f} s a case, which can only lower that ratio."
    )
    yield table(("case", "`exact` reach", "s", "`lagrangian` reach", "s", "gap left"), rows)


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


def _simulation(networks: dict[str, Network]) -> Iterator[str]:
    rows = []
    for name, model in product(networks, _MODELS):
        instance = build_instance(networks[name], _settings(model))
        seeds = best_connected(instance, 5)
        arguments = (instance, seeds, Stream.FRESH, _SIMULATIONS)
        runs, all_cores = timed(run_cascades, *arguments)
        with mock.patch.object(parallel, "THREADS", 1):
            one_core = timed(run_cascades, *arguments)[1]
        reaches, rival = _cynetdiff_reaches(instance, seeds.tolist())
        means = estimate_of(runs.reaches), estimate_of(np.array(reaches))
        apart = abs(means[0].mean - means[1].mean) / math.hypot(*((m.high - m.mean) / 1.96 for m in means))
        rows.append(
            [
                f"{name}, {model.upper()}",
                *(f"{_SIMULATIONS / seconds:,.0f}" for seconds in (rival, one_core)),
                *(f"{rival / seconds:.1f}" for seconds in (one_core, all_cores)),
                f"{means[1].mean:,.0f} and {means[0].mean:,.0f}",
                f"{apart:.1f}",
            ]
        )
    yield (
        f"**Simulation.** {_SIMULATIONS:,} cascades from the five best-connected nodes. CyNetDiff uses one "
        "core. Means that agree are rarely over 3 standard errors apart."
    )
    speeds = ("CyNetDiff runs/s", "ours on one core", "ratio", "ratio on all cores")
    yield table(("case", *speeds, "their mean and ours", "standard errors apart"), rows)


def _reverse_sampling(networks: dict[str, Network]) -> Iterator[str]:
    rows = []
    networks = networks | {"Scale-free": scale_free(100_000, 5)}
    for name, model in product(networks, _MODELS):
        result, wall = timed(PROBLEM.run, networks[name], _settings(model, method="ris", seed_count=50))
        assert result.decision is not None and result.decision.certified_share is not None
        rows.append(
            [
                f"{name}, {model.upper()}",
                f"{len(networks[name].arcs.heads):,}",
                *(f"{result.seconds:.2f}", f"{wall:.2f}"),
                f"{100 * result.decision.certified_share:.0f} %",
                f"{result.extras['holdout']['mean']:,.0f}",
            ]
        )
    yield f"**`ris` with k = 50.** The solve includes the seeds' value on {Settings.scenarios} scenarios."
    yield table(("case", "arcs", "solve s", "s with the fresh score", "certified share", "fresh reach"), rows)


def run(data: Path) -> Iterator[str]:
    networks = {
        name: read_path(data / "large" / file, None, one_way) for name, (file, one_way) in _FILES.items()
    }
    for method in ("exact", "ris"):
        PROBLEM.run(networks["UCI"], _settings("ic", method=method, scenarios=2, holdout=2))
    for section in (_paper_cases, _against_lagrangian, _simulation, _reverse_sampling):
        yield from section(networks)
