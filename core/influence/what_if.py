"""Tasks behind the page's other questions."""

import contextlib
from dataclasses import dataclass, replace

import numpy as np

from core.arrays import Ints
from core.influence.draws import Stream
from core.influence.evaluation import Estimate, Outlook, Replications, estimate_of, outlook_of, run_cascades
from core.influence.greedy import greedy_seeds
from core.influence.instance import build_instance
from core.influence.replications import replicate
from core.influence.sample import Sample
from core.influence.search import best_connected
from core.influence.settings import Settings, check
from core.network import Network
from core.solving import Interrupted, Monitor, OnProgress, Progress, Stop

Seeds = tuple[str, ...]
_MOST_POINTS = 15


@dataclass(frozen=True)
class Contest:
    """A visitor's seeds against the solver's, on the same sample and the same fresh scenarios."""

    value: float
    outlook: Outlook
    # The visitor's fresh reach less the solver's, scenario by scenario.
    lead: Estimate


@dataclass(frozen=True)
class CurvePoint:
    """Fresh reach with so many seeds, chosen greedily or by degree."""

    seed_count: int
    greedy: Estimate
    degree: Estimate


def contest(
    network: Network,
    settings: Settings,
    yours: Seeds,
    best: Seeds,
    *,
    on_progress: OnProgress | None = None,
    stop: Stop | None = None,
) -> Contest | None:
    instance, stopped = build_instance(network, settings), Monitor[None](stop=stop).should_stop
    ours, theirs = instance.seed_indices(yours), instance.seed_indices(best)
    sampled = run_cascades(instance, ours, Stream.SAMPLE, settings.scenarios, stopped).reaches
    fresh = [run_cascades(instance, each, Stream.FRESH, settings.holdout, stopped) for each in (ours, theirs)]
    if stopped():
        return None
    lead = estimate_of(fresh[0].reaches - fresh[1].reaches)
    return Contest(float(sampled.mean()), outlook_of(instance, ours, fresh[0]), lead)


def reach_curve(
    network: Network,
    settings: Settings,
    most: int,
    *,
    on_progress: OnProgress | None = None,
    stop: Stop | None = None,
) -> tuple[CurvePoint, ...] | None:
    """Reach for 1 to `most` seeds. Greedy seeds serve because each set extends the one before."""
    check(network, replace(settings, method="greedy", seed_count=most))
    instance, monitor = build_instance(network, settings), Monitor[None](stop=stop)
    counts = {settings.seed_count, *np.linspace(1, most, _MOST_POINTS).round().astype(int).tolist()}

    def fresh(seeds: Ints) -> Estimate:
        runs = run_cascades(instance, seeds, Stream.FRESH, settings.holdout, monitor.should_stop)
        monitor.check()
        return estimate_of(runs.reaches)

    points: list[CurvePoint] = []
    seeds: list[int] = []
    with contextlib.suppress(Interrupted):
        for seed, _, _ in greedy_seeds(Sample(instance, monitor), most):
            seeds.append(seed)
            if len(seeds) in counts:
                by_degree = best_connected(instance, len(seeds))
                points.append(CurvePoint(len(seeds), fresh(np.array(seeds)), fresh(by_degree)))
                if on_progress is not None:
                    on_progress(Progress(tuple(points), "Adding seeds", len(seeds) / most))
    return tuple(points) or None


def true_gap(
    network: Network,
    settings: Settings,
    seeds: Seeds,
    *,
    on_progress: OnProgress | None = None,
    stop: Stop | None = None,
) -> Replications | None:
    """`settings.replications` independent samples, for seeds that are already chosen."""
    instance, found = build_instance(network, settings), None
    for found in replicate(instance, instance.seed_indices(seeds), Monitor[None](stop=stop)):
        if on_progress is not None:
            on_progress(
                Progress(found, "Solving independent samples", len(found.optima) / settings.replications)
            )
    return found
