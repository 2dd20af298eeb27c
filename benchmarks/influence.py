"""The paper's 128 cases, harder proofs, campaigns, the simulator against CyNetDiff, and reverse sampling."""

import array
import json
import math
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import product
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np

from benchmarks._release import first_release
from benchmarks.harness import Part, geometric_mean, table, timed, times_as_fast, with_peak_memory
from countermove.network import Network
from countermove.network.generators import scale_free
from countermove.paths import ROOT
from countermove.problems.influence import PROBLEM, Instance, Seeding, Settings, build_instance, parallel
from countermove.problems.influence.campaign import best_connected
from countermove.problems.influence.draws import HEAD, Stream
from countermove.problems.influence.evaluation import estimate_of, run_cascades
from countermove.problems.influence.settings import Model
from countermove.reading import read_path
from countermove.solving import Result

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
# Runs in either release's folder, and prints the seconds of each case.
_IN_A_RELEASE = """
import json, sys
from pathlib import Path
from countermove.problems.influence import PROBLEM, Settings
from countermove.reading import read_path
file, one_way, model, cases = json.loads(sys.argv[1])
network, seconds = read_path(Path(file), None, one_way), []
for k, r in cases:
    asked = Settings(model=model, probability=0.1, seed_count=k, scenarios=r, holdout=2, time_limit=None)
    seconds.append(PROBLEM.solve(network, asked).seconds)
print(json.dumps(seconds))
"""
_AGAINST_THE_RELEASE = ((2, 200), (3, 100), (4, 100), (5, 100))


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


def _gap(result: Result[Seeding]) -> str:
    return f"{100 * (result.gap or 0):.4f} %"


def _solved(network: Network, settings: Settings) -> Result[Seeding]:
    PROBLEM.solve(scale_free(200), replace(settings, scenarios=2, time_limit=1.0))
    return PROBLEM.solve(network, settings)


def _solve_cases(network: Network, model: Model) -> list[Result[Seeding]]:
    return [_solved(network, _settings(model, seed_count=k, scenarios=r)) for k, r in _CASES]


def _paper_cases(data: Path) -> Iterator[str]:
    networks = _networks(data)
    rows, proved, solving = [], 0, 0.0
    for name, model in product(networks, _MODELS):
        results, megabytes = with_peak_memory(_solve_cases, networks[name], model)
        seconds = [result.seconds for result in results]
        optimal = sum(result.status == "optimal" for result in results)
        proved, solving = proved + optimal, solving + sum(seconds)
        rows.append(
            [
                f"{name}, {model.upper()}",
                f"{optimal} of {len(results)}",
                _gap(max(results, key=lambda result: result.gap or 0)),
                f"{sum(seconds) / len(results):.2f}",
                f"{max(seconds):.2f}",
                f"{megabytes:,.0f}",
                f"{_PAPER_SECONDS[name][_MODELS.index(model)]:,.1f}",
            ]
        )
    yield (
        "k = 2 to 5 and R = 100, 200, 300 and 500; IC with p = 0.1, LT with "
        f"1/in-degree. `exact` proves {proved} of {len(rows) * len(_CASES)} to 0.01 % in {solving:.0f} s, "
        "drawing the scenarios included. Memory is the peak of a process that solves all the cases of its "
        "row. The paper's times are for its Lagrangian heuristic, in C# on a 2.6 GHz Xeon, and add up to "
        "58,000 s."
    )
    yield table(("cases", "proved", "widest gap", "mean s", "slowest s", "peak MB", "paper's mean s"), rows)


def _against_lagrangian(data: Path) -> Iterator[str]:
    networks = _networks(data)
    rows, ratios = [], []
    for name, model in product(networks, _MODELS):
        settings = _settings(model, seed_count=5, scenarios=100)
        exact = PROBLEM.solve(networks[name], settings)
        paper = PROBLEM.solve(
            networks[name], replace(settings, method="lagrangian", time_limit=_LAGRANGIAN_CAP)
        )
        ratios.append(paper.seconds / exact.seconds)
        capped = " (capped)" if paper.status == "stopped" else ""
        rows.append(
            [
                f"{name}, {model.upper()}",
                *(f"{exact.value:,.2f}", f"{exact.seconds:.2f}"),
                *(f"{paper.value:,.2f}", f"{paper.seconds:.2f}{capped}", _gap(paper)),
            ]
        )
    yield (
        "For k = 5 and R = 100, on the same scenarios and kernels, `exact` is "
        f"{geometric_mean(ratios):.1f} times as fast as `lagrangian`, as a geometric mean. `lagrangian` is "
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


def _simulation(data: Path) -> Iterator[str]:
    networks = _networks(data)
    rows = []
    for name, model in product(networks, _MODELS):
        instance = build_instance(networks[name], _settings(model, seed_count=5))
        seeds = best_connected(instance.network, instance.campaign)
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
        f"{_SIMULATIONS:,} cascades from the five best-connected nodes. CyNetDiff uses one "
        "core. Means that agree are rarely over 3 standard errors apart."
    )
    speeds = ("CyNetDiff runs/s", "ours on one core", "ratio", "ratio on all cores")
    yield table(("case", *speeds, "their mean and ours", "standard errors apart"), rows)


def _reverse_sampling(data: Path) -> Iterator[str]:
    rows = []
    networks = _networks(data) | {"Scale-free": scale_free(100_000, 5)}
    for name, model in product(networks, _MODELS):
        settings = _settings(model, method="ris", seed_count=50, holdout=Settings.holdout)
        result, wall = timed(PROBLEM.solve, networks[name], settings)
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
    yield f"`ris` with k = 50. The solve includes the seeds' value on {Settings.scenarios} scenarios."
    yield table(("case", "arcs", "solve s", "s with the fresh score", "certified share", "fresh reach"), rows)


def _against_the_release(data: Path) -> Iterator[str]:
    def seconds_in(folder: Path, job: object) -> list[float]:
        command = [sys.executable, "-c", _IN_A_RELEASE, json.dumps(job)]
        return list(json.loads(subprocess.run(command, cwd=folder, capture_output=True, check=True).stdout))

    jobs = [
        (str(data / "large" / file), one_way, model, _AGAINST_THE_RELEASE)
        for (file, one_way), model in product(_FILES.values(), _MODELS)
    ]
    with first_release() as release:
        turns = [[[seconds_in(each, job) for each in (ROOT, release)] for _ in range(3)] for job in jobs]
    now, then = np.min(turns, axis=1).swapaxes(0, 1)
    yield (
        f"`exact` on {now.size} of the paper's cases: k = 2 with R = 200, and k = 3 to 5 with R = 100. "
        f"It is {times_as_fast(now.ravel(), then.ravel()):.2f} times as fast as in the first release, as a "
        "geometric mean. The two take turns, and each case counts its best of three runs."
    )
    rows = [
        [
            f"{name}, {model.upper()}",
            f"{ours.sum():.2f}",
            f"{old.sum():.2f}",
            f"{times_as_fast(ours, old):.2f}",
        ]
        for (name, model), ours, old in zip(product(_FILES, _MODELS), now, then, strict=True)
    ]
    yield table(("cases", "s", "first release's s", "times as fast"), rows)


def _hard_proofs(data: Path) -> Iterator[str]:
    network, rows = read_path(data / "large" / "hep.txt.gz", None, False), []
    for k in range(2, 11):
        rows.append([str(k)])
        for scenarios in (100, 500):
            settings = _settings("ic", seed_count=k, scenarios=scenarios)
            greedy = _solved(network, replace(settings, method="greedy")).seconds
            exact = _solved(network, replace(settings, time_limit=_MOST_TIMES_GREEDY * greedy))
            rows[-1] += [_verdict(exact), f"{exact.seconds:.2f}", f"{exact.seconds / greedy:.1f}"]
    yield (
        "`hep.txt.gz` under IC with p = 0.1, where any seed that sets off the main cascade takes nearly all "
        f"there is, and thousands tie for the rest. `exact` is stopped at {_MOST_TIMES_GREEDY} times the "
        "time that `greedy` takes on the same case. Both times include drawing the scenarios."
    )
    yield table(("k", "R = 100", "s", "times greedy's", "R = 500", "s", "times greedy's"), rows)


def _verdict(result: Result[Seeding]) -> str:
    return "proved" if result.status == "optimal" else f"gap {100 * (result.gap or 0):.2f} %"


def _costs(network: Network, model: Model) -> tuple[Settings, Settings]:
    """Equal costs and growing ones, each with a budget for 10 nodes of average cost."""
    equal = _settings(model, budget=10.0, cost_rule="equal", scenarios=100, time_limit=_CAMPAIGN_CAP)
    each = network.node_count / len(network.arcs.tails)
    return equal, replace(equal, budget=20.0, cost_rule="followers", cost_per_follower=each)


def _campaigns(data: Path) -> Iterator[str]:
    rows, slower = [], []
    for (name, network), model in product(_networks(data).items(), _MODELS):
        runs = (with_peak_memory(_solved, network, own) for own in _costs(network, model))
        (plain, least), (costly, peak) = runs
        assert costly.decision is not None
        slower.append(costly.seconds / plain.seconds)
        rows.append(
            [
                *(f"{name}, {model.upper()}", _verdict(plain), f"{plain.seconds:.2f}"),
                *(_verdict(costly), len(costly.decision.seeds), f"{costly.seconds:.2f}"),
                *(f"{slower[-1]:.1f}", f"{peak / least:.2f}"),
            ]
        )
    yield (
        "100 scenarios, and a budget that buys 10 nodes of average cost. Costs are equal, or grow: 1 plus a "
        f"node's out-degree over the mean. Growing costs take {geometric_mean(slower):.1f} times as long as "
        "equal ones, as a geometric mean. Memory is the peak of a fresh process."
    )
    growing = ("growing costs", "seeds", "s", "time ratio", "memory ratio")
    yield table(("case", "equal costs", "s", *growing), rows)


def _deadlines(data: Path) -> Iterator[str]:
    rows = []
    for (name, network), model in product(_networks(data).items(), _MODELS):
        rows.append([f"{name}, {model.upper()}"])
        for settings in reversed(_costs(network, model)):
            result, peak = with_peak_memory(_solved, network, replace(settings, deadline=3))
            rows[-1] += [_verdict(result), f"{result.seconds:.2f}", f"{peak:,.0f}"]
    yield f"The same cases with a deadline of 3, each stopped at {_CAMPAIGN_CAP:.0f} s."
    yield table(("case", "growing costs", "s", "peak MB", "equal costs", "s", "peak MB"), rows)


PARTS: dict[str, Part] = {
    "paper": ("The paper's cases", _paper_cases),
    "release": ("Against the first release", _against_the_release),
    "lagrangian": ("Against the paper's method", _against_lagrangian),
    "hard": ("Hard proofs", _hard_proofs),
    "campaigns": ("Budgets", _campaigns),
    "deadlines": ("Deadlines", _deadlines),
    "simulation": ("Simulation", _simulation),
    "ris": ("Reverse sampling", _reverse_sampling),
}
