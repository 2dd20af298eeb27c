"""Many solves at once: the best pair at every failure probability, and sweeps over one setting."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from core.backup.instance import Instance, build_instance
from core.backup.pairs import PairSearch
from core.backup.problem import run
from core.backup.settings import Settings
from core.network import Network
from core.solving import Interrupted, Monitor, OnProgress, Progress, Status, Stop


@dataclass(frozen=True)
class Reign:
    """A pair, whose F is `nearer` + ρ · `farther`, and the probabilities at which it is best."""

    pair: tuple[int, ...]
    nearer: float
    farther: float
    start: float = 0.0
    end: float = 1.0

    def value(self, failure: float) -> float:
        return self.nearer + failure * self.farther


def line_of(instance: Instance) -> Reign:
    """For the instance's own pair. Sites have no nodes, so theirs is empty."""
    nearer, farther = np.sort(instance.own_distances(), axis=0) @ instance.demands
    return Reign(instance.pair or (), float(nearer), float(farther))


def reigns(
    network: Network, settings: Settings, *, on_progress: OnProgress | None = None, stop: Stop | None = None
) -> tuple[Reign, ...] | None:
    """The lower envelope of all pairs' lines, exactly: solve where the best two known lines cross."""
    instance = build_instance(network, settings)

    def best_at(failure: float) -> Reign:
        return line_of(replace(instance, pair=search.best(instance.demands, failure), sites=None))

    try:
        search = PairSearch(instance, Monitor(stop=stop))
        current, ahead = best_at(0.0), [best_at(1.0)]
        found = []
        while ahead:
            following, slack = ahead[-1], 1e-10 * current.value(1)
            if following.value(1) >= current.value(1) - slack:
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
            result = run(network, each, stop=stop)
            if result.value is None or (stop is not None and stop.is_set()):
                return readings
            readings += (Reading(value, method, each.failure, result.value, result.status, result.seconds),)
            if on_progress is not None:
                on_progress(Progress(readings, fraction=len(readings) / (len(values) * len(methods))))
    return readings
