"""What seeds achieve, by plain simulation: on the sample, and on fresh scenarios."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from countermove.arrays import Floats, Ints
from countermove.errors import InputError
from countermove.problems.influence.allowance import SeedCount
from countermove.problems.influence.cascade import times_reached
from countermove.problems.influence.draws import simulate, simulate_in_turn
from countermove.problems.influence.instance import Instance
from countermove.problems.influence.parallel import batches, in_parallel
from countermove.text import count, listing

# Later periods are counted with this one.
LAST_PERIOD = 40
MOST_LIKELY_NODES = 600
_MOST_BINS = 40
_ARCS_PER_BATCH = 3_000_000
_ARCS_SIDE_BY_SIDE = 500_000


@dataclass(frozen=True)
class Estimate:
    """A mean with its 95 % interval."""

    mean: float
    low: float
    high: float


@dataclass(frozen=True)
class Outlook:
    """How seeds fare on fresh scenarios. Reach is in nodes, or in value if that is the objective."""

    scenarios: int
    reach: Estimate
    # Reach by the end of each period: the mean, and the 10th and 90th percentiles.
    period_means: tuple[float, ...]
    period_lows: tuple[int | float, ...]
    period_highs: tuple[int | float, ...]
    # Scenarios by final reach, in bins of `bin_width` from `least_reach`.
    least_reach: int | float
    bin_width: int | float
    histogram: tuple[int, ...]
    # The seeds and the nodes most often reached, each with its chance.
    likely_nodes: tuple[str, ...]
    chances: tuple[float, ...]
    # The mean number of nodes reached, whatever the objective.
    nodes_reached: float | None = None


@dataclass(frozen=True)
class Replications:
    """On independent samples: the proved bound on each one's optimum, and the seeds' reach on it."""

    optima: tuple[float, ...]
    reaches: tuple[float, ...]
    # With 95 % confidence, no seeds are expected to reach over this much more.
    gap: float


@dataclass(frozen=True)
class Ranked:
    """A seed, and what it `adds` to those ranked before it."""

    seed: str
    cost: float
    adds: float
    # The best node to take its place alone, and what that loses on the sample.
    stand_in: str | None = None
    loss: float | None = None


@dataclass(frozen=True)
class CurvePoint:
    """What is spent and reached once `seed` has joined those before it."""

    seed: str
    spent: float
    reach: float


@dataclass(frozen=True)
class Advice:
    """The seeds in order, and what more would buy. Reach is measured on the fresh scenarios."""

    ranking: tuple[Ranked, ...]
    # How many of the first in `ranking` had to be seeds.
    required: int
    # The ranked seeds and then the best further ones; and the same for going by followers.
    curve: tuple[CurvePoint, ...]
    best_connected: tuple[CurvePoint, ...]
    # The seeds' reach less that of the best-connected nodes, scenario by scenario.
    lead: Estimate
    # Each node's chance of being reached, in the network's order.
    chances: tuple[float, ...]
    # What there was no time for, of "order", "further seeds", "stand-ins" and "fresh scenarios".
    unfinished: tuple[str, ...] = ()


@dataclass(frozen=True)
class Seeding:
    """An answer: the seeds, and what is known of them. `outlook` is None while a run is under way."""

    seeds: tuple[str, ...]
    outlook: Outlook | None = None
    # The share of the true optimum that reverse sampling certifies.
    certified_share: float | None = None
    replications: Replications | None = None
    advice: Advice | None = None
    # The size of the sample, which the settings may have left open.
    scenarios: int | None = None


@dataclass(frozen=True)
class Runs:
    """Simulated cascades: the reach gained by scenario and period, and how often each node was reached."""

    by_period: Floats
    times_reached: Ints

    @property
    def reaches(self) -> Floats:
        return self.by_period.sum(axis=1)


def run_cascades(
    instance: Instance, seeds: Ints, stream: int, scenarios: int, give_up: Callable[[], bool] = lambda: False
) -> Runs:
    """The first `scenarios` of a stream; fewer, but at least two, if it has to give up."""
    arguments = (np.array(seeds, np.int32),)
    return Runs(*_run(instance, simulate, arguments, LAST_PERIOD + 1, stream, scenarios, give_up))


def run_in_turn(
    instance: Instance, seeds: Ints, counted: int, stream: int, scenarios: int, give_up: Callable[[], bool]
) -> tuple[Floats, Ints]:
    """By scenario, what each seed adds to those before it; and how often the first `counted` reach a node."""
    arguments = (np.array(seeds, np.int32), counted)
    return _run(instance, simulate_in_turn, arguments, len(seeds), stream, scenarios, give_up)


def _run(
    instance: Instance,
    spread: Callable[..., None],
    arguments: tuple[object, ...],
    width: int,
    stream: int,
    scenarios: int,
    give_up: Callable[[], bool],
) -> tuple[Floats, Ints]:
    rules = (instance.starts, instance.arcs, instance.campaign.weights, instance.last_period)

    def run(batch: range) -> tuple[Floats, Ints]:
        gains, times = np.zeros((len(batch), width)), np.zeros(instance.size, np.int32)
        spread(*rules, *arguments, instance.keys(stream, batch), gains, times)
        return gains * instance.campaign.unit, times

    batch_size = max(2, _ARCS_PER_BATCH // (len(instance.arcs) + instance.size + 1000))
    parts, all_times = [], np.zeros(instance.size, np.int64)
    for gains, times in in_parallel(run, batches(scenarios, batch_size)):
        parts.append(gains)
        all_times += times
        if give_up():
            break
    return np.concatenate(parts), all_times


def broken_rule(instance: Instance, seeds: Ints) -> str:
    """Why the campaign could not use these seeds, or nothing. It need not spend all it has."""
    campaign, settings, labels = instance.campaign, instance.settings, instance.network.labels
    if len(missing := np.setdiff1d(campaign.must, seeds)):
        return f"{listing([labels[node] for node in missing])} must be among the seeds."
    if len(barred := np.intersect1d(campaign.never, seeds)):
        return f"{listing([labels[node] for node in barred])} may never be among the seeds."
    if campaign.allowance.after(np.setdiff1d(seeds, campaign.fixed)).left >= 0:
        return ""
    if settings.budget is None:
        return f"That is {count(len(seeds), 'seed')}, not {settings.seed_count:,}."
    return f"The seeds cost {campaign.costs[seeds].sum():.12g}, over the budget of {settings.budget:.12g}."


def evaluate(instance: Instance, seeding: Seeding) -> float:
    """The seeds' mean reach on the sample, with no compiled code: slower than `run_cascades`, and equal."""
    seeds, campaign, scenarios = instance.seed_indices(seeding.seeds), instance.campaign, instance.scenarios
    if fault := broken_rule(instance, seeds):
        raise InputError(fault)
    if (
        isinstance(campaign.allowance, SeedCount)
        and len(seeds) < len(campaign.fixed) + campaign.allowance.left
    ):
        raise InputError(f"The answer has {count(len(seeds), 'seed')}, not {instance.settings.seed_count:,}.")
    parts = batches(scenarios, _ARCS_SIDE_BY_SIDE // (len(instance.arcs) + instance.size))
    times = sum(times_reached(instance, seeds, part) for part in parts)
    return float((times * campaign.weights).sum()) * campaign.unit / scenarios


def margin_of(values: Floats | Ints, quantile: float = 0.975) -> float:
    """How far the true mean may lie above that of `values`, by Student's t."""
    return float(stdtrit(len(values) - 1, quantile) * values.std(ddof=1) / np.sqrt(len(values)))


def estimate_of(values: Floats | Ints) -> Estimate:
    mean, margin = float(values.mean()), margin_of(values)
    return Estimate(mean, mean - margin, mean + margin)


def outlook_of(instance: Instance, seeds: Ints, runs: Runs) -> Outlook:
    reaches = runs.reaches
    periods = int(np.flatnonzero(runs.by_period.any(axis=0)).max(initial=0)) + 1
    so_far = runs.by_period[:, :periods].cumsum(axis=1)
    least, width = _bins_for(instance, reaches)
    is_count = instance.settings.objective == "reach"
    means, ends = so_far.mean(axis=0), np.quantile(so_far, [0.1, 0.9], axis=0, method="nearest")
    lows, highs = (ends.astype(int) if is_count else ends).tolist()
    rank = runs.times_reached.copy()
    rank[seeds] += 1
    likely = np.argsort(-rank, kind="stable")[: min(MOST_LIKELY_NODES, np.count_nonzero(rank))]
    return Outlook(
        scenarios=len(reaches),
        reach=estimate_of(reaches),
        period_means=tuple((means.round(4) if is_count else means).tolist()),
        period_lows=tuple(lows),
        period_highs=tuple(highs),
        least_reach=least,
        bin_width=width,
        histogram=tuple(np.bincount(((reaches - least) // width).astype(int)).tolist()),
        likely_nodes=instance.network.ids_of(likely),
        chances=tuple((runs.times_reached[likely] / len(reaches)).round(4).tolist()),
        nodes_reached=float(runs.times_reached.sum()) / len(reaches),
    )


def _bins_for(instance: Instance, reaches: Floats) -> tuple[float, float]:
    """Where the first bin starts, and the width of each."""
    campaign, least, span = instance.campaign, float(reaches.min()), float(np.ptp(reaches))
    if campaign.is_whole:
        return round(least), (round(span / campaign.unit) // _MOST_BINS + 1) * round(campaign.unit)
    return least, span / (_MOST_BINS - 0.5) if span > 1e-9 * least else campaign.unit
