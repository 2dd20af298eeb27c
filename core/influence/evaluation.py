"""What seeds achieve, by plain simulation: on the sample, and on fresh scenarios."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from core.arrays import Floats, Ints
from core.errors import InputError
from core.influence.cascade import cascade_of
from core.influence.draws import simulate
from core.influence.instance import Instance
from core.influence.parallel import batches, in_parallel
from core.text import count

# Later periods are counted with this one.
LAST_PERIOD = 40
MOST_LIKELY_NODES = 600
_MOST_BINS = 40
_ARCS_PER_BATCH = 3_000_000


@dataclass(frozen=True)
class Estimate:
    """A mean with its 95 % interval."""

    mean: float
    low: float
    high: float


@dataclass(frozen=True)
class Outlook:
    """How seeds fare on fresh scenarios."""

    scenarios: int
    reach: Estimate
    # Nodes reached by the end of each period: the mean, and the 10th and 90th percentiles.
    period_means: tuple[float, ...]
    period_lows: tuple[int, ...]
    period_highs: tuple[int, ...]
    # Scenarios by final reach, in bins of `bin_width` from `least_reach`.
    least_reach: int
    bin_width: int
    histogram: tuple[int, ...]
    # The seeds and the nodes most often reached, each with its chance.
    likely_nodes: tuple[str, ...]
    chances: tuple[float, ...]


@dataclass(frozen=True)
class Replications:
    """On independent samples: the proved bound on each one's optimum, and the seeds' reach on it."""

    optima: tuple[float, ...]
    reaches: tuple[float, ...]
    # With 95 % confidence, no seeds are expected to reach more than this many nodes more.
    gap: float


@dataclass(frozen=True)
class Seeding:
    """`outlook` is None while a run is under way."""

    seeds: tuple[str, ...]
    outlook: Outlook | None = None
    # The share of the true optimum that reverse sampling certifies.
    certified_share: float | None = None
    replications: Replications | None = None


@dataclass(frozen=True)
class Runs:
    """Simulated cascades: the newly active by scenario and period, and how often each node was reached."""

    by_period: Ints
    times_reached: Ints

    @property
    def reaches(self) -> Ints:
        return self.by_period.sum(axis=1)


def run_cascades(
    instance: Instance, seeds: Ints, stream: int, scenarios: int, give_up: Callable[[], bool] = lambda: False
) -> Runs:
    """The first `scenarios` of a stream; fewer, but at least two, if it has to give up."""
    seeds = np.array(seeds, np.int32)

    def run(batch: range) -> Runs:
        runs = Runs(np.zeros((len(batch), LAST_PERIOD + 1), np.int32), np.zeros(instance.size, np.int32))
        keys = instance.keys(stream, batch)
        simulate(instance.starts, instance.arcs, seeds, keys, runs.by_period, runs.times_reached)
        return runs

    batch_size = max(2, _ARCS_PER_BATCH // (len(instance.arcs) + instance.size + 1000))
    parts, times_reached = [], np.zeros(instance.size, np.int64)
    for part in in_parallel(run, batches(scenarios, batch_size)):
        parts.append(part.by_period)
        times_reached += part.times_reached
        if give_up():
            break
    return Runs(np.concatenate(parts), times_reached)


def evaluate(instance: Instance, seeding: Seeding) -> float:
    """The seeds' mean reach on the sample, with no compiled code: slower than `run_cascades`, and equal."""
    seeds = instance.seed_indices(seeding.seeds)
    if len(seeds) != instance.seed_count:
        raise InputError(f"The answer has {count(len(seeds), 'seed')}, not {instance.seed_count:,}.")
    scenarios = range(instance.settings.scenarios)
    return sum(cascade_of(instance, seeds, r, instance.stream).reach for r in scenarios) / len(scenarios)


def margin_of(values: Floats | Ints, quantile: float = 0.975) -> float:
    """How far the true mean may lie above that of `values`, by Student's t."""
    return float(stdtrit(len(values) - 1, quantile) * values.std(ddof=1) / np.sqrt(len(values)))


def estimate_of(values: Floats | Ints) -> Estimate:
    mean, margin = float(values.mean()), margin_of(values)
    return Estimate(mean, mean - margin, mean + margin)


def outlook_of(instance: Instance, seeds: Ints, runs: Runs) -> Outlook:
    reaches = runs.reaches
    periods = int(np.flatnonzero(runs.by_period.any(axis=0)).max(initial=0)) + 1
    so_far = runs.by_period[:, :periods].cumsum(axis=1, dtype=np.int32)
    lows, highs = np.quantile(so_far, [0.1, 0.9], axis=0, method="nearest").tolist()
    least, width = int(reaches.min()), int(np.ptp(reaches)) // _MOST_BINS + 1
    rank = runs.times_reached.copy()
    rank[seeds] += 1
    likely = np.argsort(-rank, kind="stable")[: min(MOST_LIKELY_NODES, np.count_nonzero(rank))]
    return Outlook(
        scenarios=len(reaches),
        reach=estimate_of(reaches),
        period_means=tuple(so_far.mean(axis=0).round(4).tolist()),
        period_lows=tuple(lows),
        period_highs=tuple(highs),
        least_reach=least,
        bin_width=width,
        histogram=tuple(np.bincount((reaches - least) // width).tolist()),
        likely_nodes=instance.network.ids_of(likely),
        chances=tuple((runs.times_reached[likely] / len(reaches)).round(4).tolist()),
    )
