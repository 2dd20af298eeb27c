"""What seeds achieve, by plain simulation: on the sample, and on fresh scenarios."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from countermove.arrays import Floats, Ints
from countermove.errors import InputError
from countermove.problems.influence.allowance import SeedCount
from countermove.problems.influence.cascade import times_reached
from countermove.problems.influence.draws import Stream, simulate, simulate_in_turn
from countermove.problems.influence.goals import SLACK, target_of
from countermove.problems.influence.instance import Instance
from countermove.problems.influence.parallel import batches, in_parallel
from countermove.text import count, listing

# Later periods are counted with this one.
LAST_PERIOD = 40
MOST_LIKELY_NODES = 600
# An estimate of the true reach may use so many fresh scenarios, though fewer were asked for.
MOST_FRESH = 50_000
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
class GroupReach:
    """The share of a group's members that is reached. The nodes whose cell is blank have the name ""."""

    name: str
    members: int
    share: Estimate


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
    # The column that makes the groups, if there is one, and the groups with the least reached first.
    grouped_by: str | None = None
    groups: tuple[GroupReach, ...] = ()

    @property
    def least_reached(self) -> GroupReach | None:
        return next((group for group in self.groups if group.name), None)


@dataclass(frozen=True)
class Alternative:
    """Another plan, on the answer's fresh scenarios."""

    seeds: tuple[str, ...]
    outlook: Outlook
    # Its reach less the answer's, scenario by scenario.
    excess: Estimate


@dataclass(frozen=True)
class Replications:
    """On independent samples: the proved bound on each one's optimum, and the seeds' reach on it."""

    optima: tuple[float, ...]
    reaches: tuple[float, ...]
    # With 95 % confidence, no seeds are expected to reach over this much more.
    gap: float


@dataclass(frozen=True)
class Ranked:
    """A seed, and what it `adds` to those ranked before it; or a blocked node, and what it saves."""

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

    # Where the message starts. For a rumour these are its sources, and `blocked` is the plan.
    seeds: tuple[str, ...]
    outlook: Outlook | None = None
    # The lower confidence bound on the true optimum, or on the seeds' reach, as a share of the upper one.
    certified_share: float | None = None
    replications: Replications | None = None
    advice: Advice | None = None
    # The size of the sample, which the settings may have left open.
    scenarios: int | None = None
    # Its size if it was made of reverse-reachable sets.
    reverse_sets: int | None = None
    blocked: tuple[str, ...] = ()
    # Whether the target and the floor are met on the fresh scenarios, if there is either.
    goal_met: bool | None = None
    # The best seeds found when there is no floor, and the rumour with nobody blocked.
    without_floor: Alternative | None = None
    without_blocks: Alternative | None = None


@dataclass(frozen=True)
class Runs:
    """Simulated cascades: the reach gained by scenario and period, and how often each node was reached."""

    by_period: Floats
    # The members reached, by scenario and group.
    by_group: Floats
    times_reached: Ints

    @property
    def reaches(self) -> Floats:
        return self.by_period.sum(axis=1)


def run_cascades(
    instance: Instance, seeds: Ints, stream: int, scenarios: int, give_up: Callable[[], bool] = lambda: False
) -> Runs:
    """The first `scenarios` of a stream; fewer, but at least two, if it has to give up."""
    groups = instance.groups
    arguments = (np.array(seeds, np.int32), groups.of_node if groups else np.zeros(0, np.int32))
    widths = (LAST_PERIOD + 1, len(groups.names) if groups else 0)
    (by_period, by_group), times = _run(instance, simulate, arguments, widths, stream, scenarios, give_up)
    return Runs(by_period * instance.campaign.unit, by_group, times)


def run_plan(
    instance: Instance, plan: Ints, stream: int, scenarios: int, give_up: Callable[[], bool] = lambda: False
) -> Runs:
    """`run_cascades` for a plan: the nodes to seed or, against a rumour, to block."""
    if instance.settings.has_rumour:
        instance, plan = instance.blocking(plan), instance.campaign.sources
    return run_cascades(instance, plan, stream, scenarios, give_up)


def run_in_turn(
    instance: Instance, seeds: Ints, counted: int, stream: int, scenarios: int, give_up: Callable[[], bool]
) -> tuple[Floats, Ints]:
    """By scenario, what each seed adds to those before it; and how often the first `counted` reach a node."""
    arguments = (np.array(seeds, np.int32), counted)
    (adds,), times = _run(instance, simulate_in_turn, arguments, (len(seeds),), stream, scenarios, give_up)
    return adds * instance.campaign.unit, times


def _run(
    instance: Instance,
    spread: Callable[..., None],
    arguments: tuple[object, ...],
    widths: tuple[int, ...],
    stream: int,
    scenarios: int,
    give_up: Callable[[], bool],
) -> tuple[list[Floats], Ints]:
    """The kernel fills a table of each of the `widths`, with a row for each scenario."""
    rules = (instance.starts, instance.arcs, instance.campaign.weights, instance.last_period)

    def run(batch: range) -> tuple[list[Floats], Ints]:
        tables: list[Floats] = [np.zeros((len(batch), width)) for width in widths]
        times = np.zeros(instance.size, np.int32)
        spread(*rules, *arguments, instance.keys(stream, batch), *tables, times)
        return tables, times

    batch_size = max(2, _ARCS_PER_BATCH // (len(instance.arcs) + instance.size + 1000))
    parts, all_times = [], np.zeros(instance.size, np.int64)
    for tables, times in in_parallel(run, batches(scenarios, batch_size)):
        parts.append(tables)
        all_times += times
        if give_up():
            break
    return [np.concatenate(pieces) for pieces in zip(*parts, strict=True)], all_times


def plan_in(instance: Instance, seeding: Seeding) -> Ints:
    """The nodes that were chosen: the seeds or, against a rumour, those blocked."""
    return instance.seed_indices(seeding.blocked if instance.settings.has_rumour else seeding.seeds)


def broken_rule(instance: Instance, plan: Ints) -> str:
    """Why the campaign could not use this plan, or nothing. It need not spend all it has."""
    campaign, settings, labels = instance.campaign, instance.settings, instance.network.labels
    role = "blocked" if settings.has_rumour else "among the seeds"
    if len(missing := np.setdiff1d(campaign.must, plan)):
        return f"{listing([labels[node] for node in missing])} must be {role}."
    if len(barred := np.intersect1d(campaign.never, plan)):
        return f"{listing([labels[node] for node in barred])} may never be {role}."
    if campaign.allowance.after(np.setdiff1d(plan, campaign.fixed)).left >= 0:
        return ""
    if settings.budget is not None:
        who = "Those blocked" if settings.has_rumour else "The seeds"
        return f"{who} cost {campaign.costs[plan].sum():.12g}, over the budget of {settings.budget:.12g}."
    if settings.has_rumour:
        return f"That is {count(len(plan), 'node')} to block, not {settings.block:,}."
    return f"That is {count(len(plan), 'seed')}, not {settings.seed_count:,}."


def evaluate(instance: Instance, seeding: Seeding) -> float:
    """The answer's value: the seeds' cost under a target, and otherwise the mean reach.

    On the sample no compiled code is used, which is slower than `run_cascades`, and equal. An estimate of the
    true reach is the mean of the answer's fresh scenarios.
    """
    plan, campaign, settings = plan_in(instance, seeding), instance.campaign, instance.settings
    if fault := broken_rule(instance, plan):
        raise InputError(fault)
    if settings.has_rumour:
        if set(seeding.seeds) != set(instance.network.ids_of(campaign.sources)):
            raise InputError("The answer is for other sources of the rumour.")
    elif (
        isinstance(campaign.allowance, SeedCount)
        and len(plan) < len(campaign.fixed) + campaign.allowance.left
    ):
        raise InputError(f"The answer has {count(len(plan), 'seed')}, not {settings.seed_count:,}.")
    cost = float(campaign.costs[plan].sum())
    if instance.is_estimated:
        if not seeding.outlook or not 2 <= seeding.outlook.scenarios <= max(settings.holdout, MOST_FRESH):
            raise InputError("The answer was not scored on fresh scenarios.")
        if settings.has_target:
            return cost
        return float(run_plan(instance, plan, Stream.FRESH, seeding.outlook.scenarios).reaches.mean())
    spread, seeds = (instance.blocking(plan), campaign.sources) if settings.has_rumour else (instance, plan)
    parts = batches(instance.scenarios, _ARCS_SIDE_BY_SIDE // (len(instance.arcs) + instance.size))
    times = np.sum([times_reached(spread, seeds, part) for part in parts], axis=0)
    reach = float((times * campaign.weights).sum()) * campaign.unit / instance.scenarios
    if not meets_goal(instance, times, instance.scenarios):
        raise InputError("The seeds miss the target or the floor on the sample.")
    return cost if settings.has_target else reach


def goal_of(instance: Instance) -> Floats:
    """The least that a plan must reach on average, by row: the weight, then the people of each group."""
    settings, campaign, groups = instance.settings, instance.campaign, instance.groups
    target = target_of(settings, float(campaign.weights.sum()) * campaign.unit) / campaign.unit
    floors: ArrayLike = (
        settings.floor * groups.sizes[groups.named] if groups and settings.floor is not None else []
    )
    return np.append(target, floors) * (1 - SLACK)


def amounts_in(instance: Instance, runs: Runs) -> Floats:
    """By scenario and row, what was reached."""
    groups = instance.groups if instance.settings.floor is not None else None
    return np.column_stack(
        [runs.reaches / instance.campaign.unit, runs.by_group[:, groups.named if groups else []]]
    )


def meets_goal(instance: Instance, times_reached: Ints, scenarios: int) -> bool:
    """Whether reaching each node so often meets the target and the floor, if there is either."""
    goal, groups = goal_of(instance), instance.groups
    by_group: ArrayLike = (
        np.bincount(groups.of_node, times_reached)[groups.named] if groups and len(goal) > 1 else []
    )
    amounts = np.append((times_reached * instance.campaign.weights).sum(), by_group)
    # Other ways of adding up may have differed in the last digits.
    return bool((amounts * (1 + 1e-12) >= goal * scenarios).all())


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
        grouped_by=instance.groups.column if instance.groups else None,
        groups=_reach_by_group(instance, runs),
    )


def _reach_by_group(instance: Instance, runs: Runs) -> tuple[GroupReach, ...]:
    if (groups := instance.groups) is None:
        return ()
    reaches = (
        GroupReach(name, size, estimate_of(reached / size))
        for name, size, reached in zip(groups.names, groups.sizes.tolist(), runs.by_group.T, strict=True)
    )
    return tuple(sorted(reaches, key=lambda group: group.share.mean))


def _bins_for(instance: Instance, reaches: Floats) -> tuple[float, float]:
    """Where the first bin starts, and the width of each."""
    campaign, least, span = instance.campaign, float(reaches.min()), float(np.ptp(reaches))
    if campaign.is_whole:
        return round(least), (round(span / campaign.unit) // _MOST_BINS + 1) * round(campaign.unit)
    return least, span / (_MOST_BINS - 0.5) if span > 1e-9 * least else campaign.unit
