"""Lazy greedy: add the seed that gains most, k times."""

from collections.abc import Iterator

import numpy as np

from core.influence.sample import Sample
from core.influence.search import Search, largest
from core.solving import Status

_SHORTLIST = 96


def greedy_seeds(sample: Sample, how_many: int) -> Iterator[tuple[int, float, float]]:
    """Each seed in turn, with the total reached so far and a bound on what `how_many` seeds can reach.

    Gains only fall, so just a shortlist is kept up to date until an outsider's old gain could win.
    """
    unreached = [block.sizes.copy() for block in sample.blocks]
    seeds: list[int] = []
    total = 0.0
    while True:
        gains = sample.prices(lambda place, _: unreached[place])
        gains[seeds] = -1
        shortlist = largest(gains, min(_SHORTLIST, len(gains) - len(seeds)))
        cover, groups = sample.cover(shortlist, lambda place, _: unreached[place])
        columns: list[int] = []
        while len(columns) < len(shortlist):
            gains[shortlist] = cover.gains(columns)[1]
            best = int(gains[shortlist].argmax())
            if gains[shortlist[best]] < gains.max():
                break
            bound = total + np.maximum(gains[largest(gains, how_many)], 0).sum()
            columns.append(best)
            seeds.append(int(shortlist[best]))
            total += gains[seeds[-1]]
            yield seeds[-1], total, bound
            if len(seeds) == how_many:
                return
        missed = cover.hits(columns) == 0
        for weights, own in zip(unreached, groups, strict=True):
            weights *= missed.take(own)


def solve_greedy(search: Search, sample: Sample | None = None) -> Status:
    instance, monitor = search.instance, search.monitor
    seeds, reached = [], 0.0
    for seed, total, bound in greedy_seeds(sample or Sample(instance, monitor), instance.seed_count):
        monitor.check()
        seeds.append(seed)
        reached = total
        monitor.say(f"Chose seed {len(seeds):,} of {instance.seed_count:,}")
        search.record(bound)
    # As a yardstick it reports its own seeds, even if the opening ones were better.
    search.offer(seeds, reached, final=sample is None)
    search.record()
    return search.status
