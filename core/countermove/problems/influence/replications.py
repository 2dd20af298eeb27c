"""How far seeds can be from the true optimum, judged on independent samples.

On average a sample's optimum is at least the true one. So its excess over the seeds' reach on the same
sample overstates their true gap, and the mean excess over several samples gives a confidence bound.
"""

import contextlib
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from countermove.arrays import Ints
from countermove.problems.influence.draws import Stream
from countermove.problems.influence.evaluation import Replications, Seeding, margin_of
from countermove.problems.influence.exact import solve_exact
from countermove.problems.influence.instance import Instance
from countermove.problems.influence.search import Search
from countermove.solving import Interrupted, Monitor


class _StopWith:
    """A stop signal that is set when `monitor` should stop."""

    def __init__(self, monitor: Monitor[Any]) -> None:
        self.is_set = monitor.should_stop


def replicate(instance: Instance, seeds: Ints, monitor: Monitor[Any]) -> Iterator[Replications]:
    """The bound after each sample from the second on. On Stop it ends, leaving out the unfinished sample."""
    optima, reaches, times = [], [], instance.settings.replications
    with contextlib.suppress(Interrupted):
        for turn in range(times):
            monitor.say(f"Solving independent sample {turn + 1:,} of {times:,}")
            own: Monitor[Seeding] = Monitor(stop=_StopWith(monitor))
            search = Search(replace(instance, stream=Stream.FIRST_REPLICATION + turn), own)
            search.try_seeds(seeds)
            reaches.append(search.mean(search.total))
            solve_exact(search)
            optima.append(search.mean(search.bound))
            if turn:
                excess = np.subtract(optima, reaches)
                yield Replications(
                    tuple(optima), tuple(reaches), float(excess.mean()) + margin_of(excess, 0.95)
                )
