"""Many solves at once: the best places at every failure probability, and sweeps over one setting."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from countermove.errors import InputError
from countermove.network import Network
from countermove.problems.backup.evaluation import Plan, two_nearest
from countermove.problems.backup.instance import Instance, build_instance
from countermove.problems.backup.pairs import PairSearch
from countermove.problems.backup.problem import PROBLEM, search
from countermove.problems.backup.settings import Settings
from countermove.solving import Interrupted, Monitor, OnProgress, Progress, Result, Solved, Status, Stop
from countermove.solving.sweeps import proved_values

# The end of the slider.
MOST_FAILURE = 0.99


@dataclass(frozen=True)
class BestRange:
    """Facilities whose F is `nearer` + ρ · `farther`, and the probabilities at which they are best."""

    facilities: tuple[int, ...]
    nearer: float
    farther: float
    start: float = 0.0
    end: float = 1.0

    def value(self, failure: float) -> float:
        return self.nearer + failure * self.farther


def line_of(instance: Instance, facilities: tuple[int, ...] = ()) -> BestRange:
    """By default for the user's own pair or sites."""
    distances = instance.distances(facilities) if facilities else instance.own_distances()
    nearer, farther = np.sort(two_nearest(distances, instance.penalty), axis=0) @ instance.demands
    return BestRange(facilities, float(nearer), float(farther))


def best_ranges(
    network: Network, settings: Settings, *, on_progress: OnProgress | None = None, stop: Stop | None = None
) -> tuple[BestRange, ...] | None:
    """The lower envelope of all placements' lines, exactly: solve where the best two known lines cross.

    None if it is stopped, or if the network is too large for proofs.
    """
    instance = build_instance(network, settings)

    def best_at(failure: float) -> BestRange:
        if pairs is not None:
            return line_of(instance, pairs.best(instance.demands, failure))
        result = search(replace(instance, failure=failure), Monitor("exact", stop=stop))
        if result.status != "optimal" or result.decision is None:
            raise Interrupted
        return line_of(instance, tuple(network.indices_of(result.decision.places).tolist()))

    try:
        pairs = (
            PairSearch(instance, Monitor(stop=stop)) if instance.count == 2 and not instance.kept else None
        )
        current, ahead = best_at(0.0), [best_at(MOST_FAILURE)]
        if np.isinf(current.farther):
            # Only where nothing ever fails may a customer lack a backup.
            current = best_at(1e-4)
        found = []
        while ahead:
            following, slack = ahead[-1], 1e-10 * current.value(1)
            if following.value(MOST_FAILURE) >= current.value(MOST_FAILURE) - slack:
                ahead.pop()
                continue
            crossing = (following.nearer - current.nearer) / (current.farther - following.farther)
            between = best_at(crossing)
            if between.value(crossing) < current.value(crossing) - slack:
                ahead.append(between)
                continue
            if crossing > current.start + 1e-9:
                found.append(replace(current, end=crossing))
            current = replace(ahead.pop(), start=found[-1].end if found else 0.0)
    except Interrupted:
        return None
    return (*found, current)


@dataclass(frozen=True)
class Reading:
    """One solve of a sweep."""

    setting: float
    method: str
    failure: float
    value: float
    status: Status
    seconds: float


def sweep(
    network: Network,
    settings: Settings,
    field: str,
    values: tuple[float, ...],
    methods: tuple[str, ...],
    *,
    on_progress: OnProgress | None = None,
    stop: Stop | None = None,
) -> tuple[Reading, ...]:
    """Solve with each method at each value of one setting. The time limit is for each solve."""
    readings: tuple[Reading, ...] = ()
    for method in methods:
        for value in values:
            changes: dict[str, Any] = {field: value, "method": method}
            each = replace(settings, **changes)
            try:
                result = PROBLEM.solve(network, each, stop=stop)
            except InputError:
                # Too few facilities to serve everyone.
                continue
            if result.value is None or (stop is not None and stop.is_set()):
                return readings
            readings += (Reading(value, method, each.failure, result.value, result.status, result.seconds),)
            if on_progress is not None:
                on_progress(Progress(readings, fraction=len(readings) / (len(values) * len(methods))))
    return readings


def other_budgets(solved: Solved[Settings, Plan], seconds: float) -> dict[float, float]:
    """F by the number of facilities, or else by the budget, as far as it is proved in the time."""
    settings, result = solved.settings, solved.result
    is_placing = settings.change == "none"
    now = settings.open_count if is_placing else settings.budget
    if result.status != "optimal" or result.value is None or not now:
        return {}

    def solve(amount: float, seconds_left: float) -> Result[Plan]:
        asked = replace(settings, open_count=int(amount)) if is_placing else replace(settings, budget=amount)
        return PROBLEM.solve(solved.network, replace(asked, method="exact", time_limit=seconds_left))

    counts = [now + more for more in (1, -1, 2, -2, 3, -3)]
    budgets = [now * share for share in (1.25, 0.75, 1.5, 0.5, 0.25, 0)]
    return {now: result.value} | proved_values(counts if is_placing else budgets, solve, seconds)
