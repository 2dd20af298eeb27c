"""What every method shares: the best seeds so far, and the bounds."""

import contextlib
from collections.abc import Callable, Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from core.arrays import Floats, Ints
from core.influence.draws import Stream
from core.influence.evaluation import Outlook, Seeding, outlook_of, run_cascades
from core.influence.instance import Instance
from core.solving import Interrupted, Monitor, Status
from core.solving.clock import CLOCK

TOLERANCE = 1e-4
# How long a simulation may go on after Stop, so that the answer still has a value and a fresh score.
_GRACE_SECONDS = 0.3


class Search:
    """Totals and bounds passed here are summed over the scenarios, so totals are whole numbers."""

    def __init__(self, instance: Instance, monitor: Monitor[Seeding]) -> None:
        self.instance, self.monitor = instance, monitor
        self.seeds: Ints = np.zeros(0, np.int32)
        self.total = 0.0
        self.bound = np.inf
        self._scenarios = instance.settings.scenarios
        self._totals: dict[frozenset[int], int] = {}

    def offer(self, seeds: Ints | Sequence[int], total: float, *, final: bool = False) -> None:
        """Keep the seeds if they are better, or are the method's `final` word."""
        if final or round(total) > self.total:
            self.seeds, self.total = np.sort(np.array(seeds, np.int32)), round(total)
            seeding = Seeding(self.instance.network.ids_of(self.seeds))
            self.monitor.extras["holdout"] = None
            self.monitor.offer(seeding, self.total / self._scenarios)

    def open(self) -> None:
        """Unless there is an answer already, offer the best-connected nodes."""
        if self.monitor.decision is None:
            self.try_seeds(best_connected(self.instance, self.instance.seed_count))
            self.record()

    def try_seeds(self, seeds: Ints | Sequence[int], *, final: bool = False) -> None:
        """Offer seeds at their simulated value on the sample."""
        self.offer(seeds, self._simulated(np.array(seeds), self._grace()), final=final)

    def confirm(self) -> None:
        """Check the method's own count against a simulation, which shares none of its short cuts."""
        with contextlib.suppress(Interrupted):
            if (total := self._simulated(self.seeds, self.monitor.should_stop)) != self.total:
                raise RuntimeError(f"The seeds reach {total} in all, not {self.total}")

    def _simulated(self, seeds: Ints, give_up: Callable[[], bool]) -> int:
        key = frozenset(seeds.tolist())
        if key not in self._totals:
            runs = run_cascades(self.instance, seeds, self.instance.stream, self._scenarios, give_up)
            if len(runs.by_period) < self._scenarios:
                raise Interrupted
            self._totals[key] = int(runs.by_period.sum(dtype=np.int64))
        return self._totals[key]

    def record(self, bound: float = np.inf, **readings: float) -> None:
        """Count an iteration, with a proved upper bound if there is one."""
        if bound < np.inf:
            bound = min(bound, self.instance.size * self._scenarios)
        self.bound = max(self.total, min(self.bound, float(whole(bound))))
        self.monitor.record(self.total / self._scenarios, self.bound / self._scenarios, step=None, **readings)

    @property
    def status(self) -> Status:
        """That of a method that has run to its end."""
        return "optimal" if self.bound <= self.total * (1 + TOLERANCE) else "heuristic"

    def annotate(self, **facts: Any) -> None:
        """Add to the answer what has been learnt about its seeds."""
        assert self.monitor.decision is not None and self.monitor.value is not None
        self.monitor.offer(replace(self.monitor.decision, **facts), self.monitor.value)

    def score_afresh(self) -> Outlook:
        """Add to the answer how it fares on fresh scenarios, on fewer of them after Stop."""
        instance, answer = self.instance, self.monitor.decision
        if answer is not None and answer.outlook is not None:
            return answer.outlook
        runs = run_cascades(instance, self.seeds, Stream.FRESH, instance.settings.holdout, self._grace())
        outlook = outlook_of(instance, self.seeds, runs)
        self.monitor.extras["holdout"] = asdict(outlook.reach)
        self.annotate(outlook=outlook)
        return outlook

    def _grace(self) -> Callable[[], bool]:
        deadline = CLOCK.now() + _GRACE_SECONDS
        return lambda: self.monitor.should_stop() and CLOCK.now() > deadline


def whole(bound: float | Floats) -> Floats:
    """Round a bound on a whole number down, allowing for floating-point error."""
    return np.floor(np.asarray(bound) * (1 + 1e-9) + 1e-4)


def best_connected(instance: Instance, how_many: int) -> Ints:
    return largest(np.diff(instance.starts), how_many)


def largest(scores: Floats | Ints, how_many: int) -> Ints:
    """The positions of the largest scores, in order; the earliest among equals."""
    if len(scores) <= max(how_many, 300):
        return np.argsort(-scores, kind="stable")[:how_many]
    contenders = np.flatnonzero(scores >= np.partition(scores, -how_many)[-how_many])
    return contenders[np.argsort(-scores[contenders], kind="stable")[:how_many]]
